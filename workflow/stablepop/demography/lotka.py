"""Net maternity and the real root of Lotka's equation."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, per_age, quiet, shares

__all__ = ["generation_time", "intrinsic_birth_rate", "net_maternity", "real_root"]

_NEWTON_STEPS = 60


def net_maternity(nLx: ArrayLike, fertility: ArrayLike, sex_ratio_at_birth: ArrayLike) -> Floats:
    """Daughters per newborn girl in each age group: φ = L f / (1 + sex ratio at birth).

    `fertility` is children of both sexes per woman-year. The sum is the net reproduction rate.
    Keyfitz (1968), table 2.1.
    """
    return floats(nLx) * floats(fertility) / (1 + per_age(sex_ratio_at_birth))


@quiet
def real_root(phi: ArrayLike, midpoints: ArrayLike) -> Floats:
    """The intrinsic growth rate r, per year: the real root of Σ φ exp(−r a) = 1, a being `midpoints`.

    NaN where φ is nowhere positive or somewhere negative. Keyfitz (1968), equation 5.3.2 (method B).
    """
    log_phi, a = np.broadcast_arrays(np.log(floats(phi)), floats(midpoints))
    r = np.zeros(log_phi.shape[:-1])
    moving = np.ones(r.shape, dtype=bool)
    # ln Σ φ exp(−r a) is convex and falling, so Newton's method converges from anywhere.
    for _ in range(_NEWTON_STEPS):
        exponent = log_phi - r[..., None] * a
        largest = exponent.max(axis=-1)
        terms = np.exp(exponent - largest[..., None])
        total = terms.sum(axis=-1)
        step = (largest + np.log(total)) * total / (terms * a).sum(axis=-1)
        # A settled population is left alone, so that its last digit does not depend on its neighbours.
        r = np.where(moving, r + step, r)
        moving &= np.abs(step) > 1e-12 * (1 + np.abs(r))
        if not moving.any():
            break
    return np.where(moving, np.nan, r)


@quiet
def generation_time(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """The mean length of a generation, in years: ln(nrr) / r, and the mean age of φ at r = 0.

    `r` is the real root of `phi`. Keyfitz (1968), equation 5.6.6.
    """
    weights, a, r = shares(phi), floats(midpoints), floats(r)
    # ln(nrr) = −ln Σ (φ / nrr) exp(−r a), which in this form keeps its digits as r goes to 0.
    log_nrr = -np.log1p((weights * np.expm1(-r[..., None] * a)).sum(axis=-1))
    far = np.log(floats(phi).sum(axis=-1))
    return np.where(r == 0, (weights * a).sum(axis=-1), np.where(np.abs(far) > 0.1, far, log_nrr) / r)


@quiet
def intrinsic_birth_rate(nLx: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """Births per person-year in the stable population: b = 1 / Σ L exp(−r a). Its death rate is b − r.

    `nLx` covers all ages. Keyfitz (1968), equations 7.2.3-7.2.8.
    """
    return 1 / (floats(nLx) * np.exp(-per_age(r) * floats(midpoints))).sum(axis=-1)
