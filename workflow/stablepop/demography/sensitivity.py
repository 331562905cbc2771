"""How the growth of the stable population answers to a small change at one age."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import Floats, floats, per_age, quiet, sum_above

__all__ = ["Sensitivity", "of_dominant_root", "of_intrinsic_rate"]


class Sensitivity(NamedTuple):
    """By class: derivatives with respect to fertility and to the survival ratio, and their elasticities."""

    fertility: Floats
    survival: Floats
    fertility_elasticity: Floats
    survival_elasticity: Floats


@slips.checked(matrix=slips.leslie)
@quiet
def of_dominant_root(matrix: leslie.Leslie, root: ArrayLike | None = None) -> Sensitivity:
    """∂λ/∂m[i, j] = v[i] w[j] / v·w for the first row and the survival ratios, and (m / λ) times that.

    The elasticities sum to 1; over the step they are ∂r/∂ln m for r = ln(λ) / step.
    Caswell (2001), chapter 9.
    """
    root = leslie.dominant_root(matrix) if root is None else floats(root)
    w, v = leslie.stable_vector(matrix, root), leslie.reproductive_value(matrix, root)
    to_first_row = w / (v * w).sum(axis=-1, keepdims=True)
    to_survival = to_first_row * np.concatenate([v[..., 1:], v[..., -1:]], axis=-1)
    return Sensitivity(
        to_first_row,
        to_survival,
        to_first_row * floats(matrix.first_row) / root[..., None],
        to_survival * floats(matrix.survival) / root[..., None],
    )


@slips.checked(
    nLx=slips.pooled, fertility=slips.birth_rates, sex_ratio_at_birth=slips.sex_ratio, r=slips.rate
)
@quiet
def of_intrinsic_rate(
    nLx: ArrayLike, fertility: ArrayLike, sex_ratio_at_birth: ArrayLike, midpoints: ArrayLike, r: ArrayLike
) -> Sensitivity:
    """Derivatives of Lotka's r, per year, to each fertility rate f and to each ratio P = L[x+n] / L[x].

    Since r may be 0, its elasticities are taken as ∂r/∂ln f = φ exp(−r a) / A_r and ∂r/∂ln P, the sum
    of those over the older classes. They follow by differentiating ψ(r) = 1.
    """
    L, a = floats(nLx), floats(midpoints)
    discounted = L * np.exp(-per_age(r) * a) / (1 + per_age(sex_ratio_at_birth))
    to_fertility = discounted / (discounted * floats(fertility) * a).sum(axis=-1, keepdims=True)
    relative = to_fertility * floats(fertility)
    older, to_survival = np.zeros(relative.shape), np.zeros(relative.shape)
    older[..., :-1] = sum_above(relative)[..., 1:]
    to_survival[..., :-1] = np.where(older[..., :-1] == 0, 0, older[..., :-1] * L[..., :-1] / L[..., 1:])
    return Sensitivity(to_fertility, to_survival, relative, older)
