"""The renewal equation B(t) = G(t) + Σ φ B(t − a): girls born per year, solved directly and by its roots.

`phi` is net maternity by classes of `step` years from age 0, and G, the births to the women alive at
t = 0, is given at t = 0, step, 2 step, ... Mothers' ages are midpoints, as in `lotka.roots`.
"""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import lotka
from stablepop.demography._arrays import Complexes, Floats, class_midpoints, floats, per_age, quiet

__all__ = [
    "births",
    "births_by_generation",
    "births_to_founders",
    "coefficients",
    "cohort_coefficients",
    "ever_born",
    "from_roots",
]


@slips.checked(nLx=slips.pooled)
@quiet
def births_to_founders(population: ArrayLike, nLx: ArrayLike, phi: ArrayLike) -> Floats:
    """G(t) = Σ K[x] φ[x+t] / L[x]: girls born per year to the survivors of today's women.

    The last axis is time, in steps. Keyfitz (1968), equation 11.4.1.
    """
    women, L, phi = np.broadcast_arrays(floats(population), floats(nLx), floats(phi))
    past_births, size = np.where(L == 0, 0, women / L), phi.shape[-1]
    return np.stack([(past_births[..., : size - t] * phi[..., t:]).sum(axis=-1) for t in range(size)], -1)


@slips.checked(phi=slips.net_maternity)
def births(founders: ArrayLike, phi: ArrayLike, steps: int) -> Floats:
    """The direct solution: girls born per year at t = 0, step, ... for so many `steps`.

    `founders` is G. The equation is run forward in half steps, with G linear between its values.
    Keyfitz (1968), equations 5.1.1-3.
    """
    return births_by_generation(founders, phi, steps, 1)[..., 0, :]


@slips.checked(phi=slips.net_maternity)
@quiet
def births_by_generation(founders: ArrayLike, phi: ArrayLike, steps: int, generations: int) -> Floats:
    """`births`, with an axis before time for daughters, granddaughters, ...; the last takes in all later.

    Each generation is the one before, convolved with φ. Lotka (1939), equations 188-213.
    """
    founders, phi = _half_steps(floats(founders)), floats(phi)
    leading = np.broadcast_shapes(founders.shape[:-1], phi.shape[:-1])
    born = np.zeros((2 * steps + 1, generations, *leading))
    known = min(len(born), founders.shape[-1])
    born[:known, 0] = np.moveaxis(np.broadcast_to(founders[..., :known], (*leading, known)), -1, 0)
    fertile = np.trim_zeros(np.moveaxis(np.broadcast_to(phi, (*leading, phi.shape[-1])), -1, 0), "b", axis=0)
    for t in range(len(born)):
        # Births start at t = 0, so that moment has half the weight, as in the trapezoid rule.
        mothers = np.zeros_like(born[t])
        mothers[1:] = born[t, :-1]
        mothers[-1] += born[t, -1]
        later = born[t + 1 :: 2][: len(fertile)]
        later += fertile[: len(later), None] * (mothers if t else mothers / 2)
    return np.moveaxis(born[::2], (0, 1), (-1, -2))


@slips.checked(phi=slips.net_maternity, roots=slips.not_matrix)
@quiet
def cohort_coefficients(phi: ArrayLike, step: float, roots: ArrayLike) -> Complexes:
    """Q = 1 / Σ a φ exp(−r a) of each root, per year, for the descendants of one girl born at t = 0.

    Keyfitz (1968), equation 5.2.23.
    """
    phi = floats(phi)[..., None, :]
    midpoints = class_midpoints(phi, step)
    return 1 / lotka.psi(phi * midpoints, midpoints, np.asarray(roots, dtype=np.complex128))


@slips.checked(phi=slips.net_maternity, roots=slips.not_matrix)
@quiet
def coefficients(
    founders: ArrayLike, phi: ArrayLike, step: float, roots: ArrayLike, *, half_steps: bool = True
) -> Complexes:
    """Q = ∫ exp(−r t) G(t) dt / Σ a φ exp(−r a) of each root, in girls born per year.

    The integral is the trapezoid rule in `half_steps`, with which the sum over roots tends to `births`,
    or in whole steps as in the book. Keyfitz (1968), equations 5.2.21 and 11.4.1.
    """
    founders, spacing = (_half_steps(floats(founders)), step / 2) if half_steps else (floats(founders), step)
    times = spacing * np.arange(founders.shape[-1])
    weights = founders * np.where(times == 0, spacing / 2, spacing)
    return lotka.psi(weights[..., None, :], times, roots) * cohort_coefficients(phi, step, roots)


@slips.checked(roots=slips.not_matrix)
@quiet
def from_roots(roots: ArrayLike, coefficients: ArrayLike, times: ArrayLike) -> Floats:
    """B(t) = Σ Q exp(r t) at `times` in years, from the real root and one of each conjugate pair.

    Roots padded with NaN add nothing. Keyfitz (1968), equations 5.2.5-6.
    """
    roots, q = np.asarray(roots)[..., None, :], np.asarray(coefficients)[..., None, :]
    terms = (q * np.exp(roots * per_age(times))).real
    waves = np.where(np.isnan(roots), 0, terms)[..., 1:]
    return terms[..., 0] + 2 * waves.sum(axis=-1)


@quiet
def ever_born(births: ArrayLike, dates: ArrayLike) -> Floats:
    """All births from the first to the last of `dates`, with yearly `births` growing exponentially between.

    Keyfitz (1968), section 7.1.
    """
    births = floats(births)
    growth = np.log(births[..., 1:] / births[..., :-1])
    mean = births[..., :-1] * np.where(growth == 0, 1, np.expm1(growth) / growth)
    return (mean * np.diff(floats(dates))).sum(axis=-1)


def _half_steps(values: Floats) -> Floats:
    halves = np.repeat(values, 2, axis=-1)
    halves[..., 1::2] /= 2
    halves[..., 1:-1:2] += values[..., 1:] / 2
    return halves
