"""Moments and cumulants of a schedule by age, such as net maternity or a life table's person-years.

Orders run along the last axis: moments from order 0, cumulants from order 1, in powers of years.
"""

from math import comb, factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, per_age, quiet

__all__ = [
    "Pearson",
    "cumulants",
    "cumulants_of_moments",
    "log_discount",
    "mean_at_rate",
    "pearson",
    "raw",
    "sheppard",
]

# B[k] / k for the Bernoulli numbers B, from order 1.
_SHEPPARD = np.array([0, 1 / 12, 0, -1 / 120, 0, 1 / 252])


class Pearson(NamedTuple):
    """Pearson's β₁ and β₂."""

    skewness: Floats
    kurtosis: Floats


@quiet
def raw(schedule: ArrayLike, midpoints: ArrayLike, order: int = 4) -> Floats:
    """Σ a^k × schedule for k = 0 to `order`, not divided by the total. Lotka (1939), equation 46."""
    terms, sums = floats(schedule), []
    for _ in range(order + 1):
        sums.append(terms.sum(axis=-1))
        terms = terms * floats(midpoints)
    return np.stack(np.broadcast_arrays(*sums), axis=-1)


@quiet
def cumulants_of_moments(moments: ArrayLike) -> Floats:
    """Solves M[n+1] = Σ C(n, j) κ[j+1] M[n−j] for the cumulants κ. Lotka (1939), equation 49."""
    m = floats(moments) / floats(moments)[..., :1]
    found: list[Floats] = []
    for n in range(m.shape[-1] - 1):
        found.append(m[..., n + 1] - sum(comb(n, j) * found[j] * m[..., n - j] for j in range(n)))
    return np.stack(found, axis=-1)


@quiet
def cumulants(schedule: ArrayLike, midpoints: ArrayLike, order: int = 4) -> Floats:
    """The mean, the variance and the higher cumulants, with each group at its midpoint.

    Those of the n-th generation's births are n times those of φ. Keyfitz (1968), equations 5.6.1-5.
    """
    weights = floats(schedule) / floats(schedule).sum(axis=-1, keepdims=True)
    mean = (weights * floats(midpoints)).sum(axis=-1)
    # About the mean, since high moments about 0 cancel.
    found = cumulants_of_moments(raw(weights, floats(midpoints) - mean[..., None], order))
    found[..., 0] = mean
    return found


def sheppard(cumulants: ArrayLike, step: float) -> Floats:
    """Up to six cumulants, corrected for grouping: κ₂ − step² / 12 and κ₄ + step⁴ / 120.

    For a schedule that tails off at both ends, as φ does and a life table does not.
    Keyfitz (1968), table 5.5.
    """
    cumulants = floats(cumulants)
    orders = np.arange(1, cumulants.shape[-1] + 1)
    return cumulants - _SHEPPARD[: len(orders)] * float(step) ** orders


@quiet
def pearson(cumulants: ArrayLike) -> Pearson:
    """Skewness β₁ = κ₃² / κ₂³ and kurtosis β₂ = 3 + κ₄ / κ₂². Keyfitz (1968), table 6.5."""
    _, variance, third, fourth = np.moveaxis(floats(cumulants)[..., :4], -1, 0)
    variance = np.where(variance > 0, variance, np.nan)
    return Pearson(third**2 / variance**3, 3 + fourth / variance**2)


def mean_at_rate(cumulants: ArrayLike, r: ArrayLike) -> Floats:
    """The mean age, in years, of the schedule weighted by exp(−r a): κ₁ − κ₂ r + κ₃ r² / 2 − ...

    Of φ it is the mean age of mothers, and of L that of the stable population, for which the series
    needs five cumulants near r = 0.03. Keyfitz (1968), equation 5.6.10; Lotka (1939), equation 48.
    """
    return _series(floats(cumulants), r, 0)


def log_discount(cumulants: ArrayLike, r: ArrayLike) -> Floats:
    """The logarithm of the schedule's mean of exp(−r a): −κ₁ r + κ₂ r² / 2 − ...

    Of φ it is ln(ψ / nrr), and of L it is −ln(b e0).
    Keyfitz (1968), equations 7.2.11-12; Lotka (1939), equation 64.
    """
    return _series(floats(cumulants), r, 1)


def _series(cumulants: Floats, r: ArrayLike, first_power: int) -> Floats:
    powers = np.arange(cumulants.shape[-1]) + first_power
    return (cumulants * (-per_age(r)) ** powers / [factorial(power) for power in powers]).sum(axis=-1)
