"""The finite approximations to Lotka's equation, and corrections for growth within an age group.

Keyfitz's method A is the Leslie matrix, B puts each group's births at its midpoint (`lotka`), and C
spreads them evenly over the group. `phi` is net maternity by classes of `step` years from age 0.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie, lotka
from stablepop.demography._arrays import (
    Complexes,
    Floats,
    check_choice,
    class_midpoints,
    floats,
    per_age,
    quiet,
)

__all__ = [
    "StableParameters",
    "histogram_roots",
    "matrix_roots",
    "matrix_to_midpoint",
    "real_root",
    "root_shift",
    "stable_groups",
    "stable_groups_cubic",
    "survival_under_growth",
]

Method = Literal["matrix", "midpoint", "histogram", "grouped"]

# Each method multiplies ψ by a factor that is 1 + c (r step)² to second order.
_CURVATURE = {"matrix": 1 / 8, "midpoint": 0.0, "histogram": 1 / 24, "grouped": -1 / 24}
_STAGES, _NEWTON_STEPS = 4, 4


class StableParameters(NamedTuple):
    r: Floats
    birth_rate: Floats
    groups: Floats
    """Persons by age group for each birth a year."""
    mean_age: Floats
    generation_time: Floats


@quiet
def grouping_factor(r: ArrayLike, step: float) -> np.ndarray:
    """sinh(x) / x with x = r step / 2: the mean of exp(−r a) over a group, against its midpoint value.

    Keyfitz (1968), equation 11.1.23.
    """
    x = np.asarray(r) * step / 2
    return np.where(x == 0, 1.0, np.sinh(x) / x)


@slips.checked(phi=slips.net_maternity)
@quiet
def real_root(phi: ArrayLike, step: float, method: Method) -> Floats:
    """r per year by method A (`matrix`), B (`midpoint`), C (`histogram`) or B corrected for grouping.

    ψ(r) is multiplied by cosh(r step / 2), 1, `grouping_factor` or its inverse. Keyfitz (1968), equations
    11.1.19-29.
    """
    check_choice("method", method, _CURVATURE)
    midpoints = class_midpoints(phi, step)
    r = lotka.real_root(phi, midpoints)
    for _ in range(0 if method == "midpoint" else 2 * _NEWTON_STEPS):
        x = r * step / 2
        if method == "matrix":
            log_factor, slope = np.log(np.cosh(x)), np.tanh(x)
        else:
            sign = 1 if method == "histogram" else -1
            log_factor, slope = sign * np.log(grouping_factor(r, step)), sign * _log_grouping_slope(x)
        mothers = lotka.mean_age_of_mothers(phi, midpoints, r)
        r = r + (np.log(lotka.psi(phi, midpoints, r)) + log_factor) / (mothers - slope * step / 2)
    return r


@slips.checked(r=slips.rate)
@quiet
def root_shift(r: ArrayLike, mean_age_of_mothers: ArrayLike, step: float, method: Method) -> Floats:
    """By how much a method's real root exceeds the `midpoint` root r, per year, to second order.

    For the matrix, (r step)² / (8 A_r). Keyfitz (1968), exhibit 11.1.
    """
    check_choice("method", method, _CURVATURE)
    return _CURVATURE[method] * (floats(r) * step) ** 2 / floats(mean_age_of_mothers)


@slips.checked(phi=slips.net_maternity)
def matrix_roots(phi: ArrayLike, step: float) -> Complexes:
    """All roots of method A per year, ranked as `lotka.roots` are. Keyfitz (1968), equations 8.1.1-5."""
    phi = floats(phi)
    following, survival = np.zeros(phi.shape), np.ones(phi.shape)
    following[..., :-1], survival[..., -1] = phi[..., 1:], 0
    return leslie.growth_rates(leslie.eigenvalues(leslie.Leslie((phi + following) / 2, survival)), step)


@slips.checked(phi=slips.net_maternity)
@quiet
def histogram_roots(phi: ArrayLike, step: float, midpoint_roots: ArrayLike) -> Complexes:
    """The roots of method C, ψ(r) `grouping_factor` = 1, each followed from one of `lotka.roots`.

    NaN for one that fails its residual. Keyfitz (1968), equation 5.7.5.
    """
    phi, r = floats(phi)[..., None, :], np.asarray(midpoint_roots, dtype=np.complex128)
    midpoints = class_midpoints(phi, step)
    # The factor is brought in by degrees, so that Newton's method stays with the root it starts from.
    for power in np.repeat(np.arange(1, _STAGES + 1) / _STAGES, [2] * (_STAGES - 1) + [_NEWTON_STEPS + 2]):
        value, slope = _psi_and_slope(phi, step, r)
        factor = grouping_factor(r, step) ** power
        slope = slope + value * power * step / 2 * _log_grouping_slope(r * step / 2)
        r = r - (value - 1 / factor) / slope
    value, size = lotka.psi(phi, midpoints, r), lotka.psi(phi, midpoints, r.real)
    return np.where(np.abs(value - 1 / grouping_factor(r, step)) < 1e-9 * size, r, complex(np.nan, np.nan))


@quiet
def matrix_to_midpoint(
    matrix: StableParameters, midpoints: ArrayLike, shift: ArrayLike, age_variance: ArrayLike
) -> StableParameters:
    """A stable population of method A restated for method B, given the `root_shift` between them.

    `age_variance` is that of the stable population's ages. Keyfitz (1968), equations 11.3.1-3.
    """
    r, birth_rate, groups, mean_age, generation_time = map(floats, matrix)
    shift = floats(shift)
    return StableParameters(
        r - shift,
        birth_rate / (1 + shift * mean_age),
        groups * (1 + per_age(shift) * floats(midpoints)),
        mean_age + shift * floats(age_variance),
        generation_time * np.where(shift == 0, 1, r / (r - shift)),
    )


@slips.checked(nLx=slips.pooled, r=slips.rate)
@quiet
def stable_groups(nLx: ArrayLike, midpoints: ArrayLike, r: ArrayLike, step: float) -> Floats:
    """Stable persons for each birth a year, allowing for the slope of survival within each group.

    exp(−r a) [L[x] + (r step / 24)(L[x−n] − L[x+n])]; NaN in the first and last group, which lack a
    neighbour. Keyfitz (1968), equation 11.2.2.
    """
    L, r = floats(nLx), per_age(r)
    return np.exp(-r * floats(midpoints)) * (L + r * step / 24 * (_shifted(L, -1) - _shifted(L, 1)))


@slips.checked(r=slips.rate)
@quiet
def stable_groups_cubic(lx: ArrayLike, ages: ArrayLike, r: ArrayLike) -> Floats:
    """Stable persons for each birth a year, by a cubic through exp(−r x) l(x) at four equally spaced `ages`.

    NaN in the first group and the last two. Keyfitz (1968), equations 11.2.3-5.
    """
    ages = floats(ages)
    y = floats(lx) * np.exp(-per_age(r) * ages)
    return (ages[1] - ages[0]) / 24 * (13 * (y + _shifted(y, 1)) - _shifted(y, -1) - _shifted(y, 2))


@slips.checked(nLx=slips.pooled, r=slips.rate)
@quiet
def survival_under_growth(
    nLx: ArrayLike, r: ArrayLike, step: float, side: Literal["both", "older", "younger"] = "both"
) -> Floats:
    """The ratio s[x] = L[x+n] / L[x], corrected for a population that is younger within each group.

    s[x] [1 + r n (s[x−n] − s[x+n]) / (24 − 10 r n)], or from the neighbour on one `side` alone; NaN where
    a neighbour is lacking. Keyfitz (1968), equations 11.1.15-17.
    """
    s, growth = _shifted(floats(nLx), 1) / floats(nLx), per_age(r) * step
    younger, older = _shifted(s, -1) - s, s - _shifted(s, 1)
    fall = {"younger": younger, "older": older, "both": (younger + older) / 2}[side]
    return s * (1 + growth * fall / (12 - 5 * growth))


def _log_grouping_slope(x: np.ndarray) -> np.ndarray:
    return np.where(np.abs(x) < 1e-4, x / 3, 1 / np.tanh(x) - 1 / x)


def _psi_and_slope(phi: Floats, step: float, r: Complexes) -> tuple[Complexes, Complexes]:
    """By Horner's rule, which spares an exponential at every age."""
    z, half = np.exp(-r * step), np.exp(-r * step / 2)
    value, slope = np.zeros_like(r), np.zeros_like(r)
    for weight in np.trim_zeros(np.moveaxis(phi, -1, 0), "b", axis=0)[::-1]:
        slope = slope * z + value
        value = value * z + weight
    return half * value, -step * half * (value / 2 + z * slope)


def _shifted(values: Floats, by: int) -> Floats:
    """The value `by` groups further up, NaN beyond the ends."""
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(abs(by), abs(by))], constant_values=np.nan)
    return padded[..., abs(by) + by :][..., : values.shape[-1]]
