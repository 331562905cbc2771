"""The logistic curve of a total population, and the births behind it.

Here the last axis is time. Births are those of a closed population under one life table.
"""

from math import comb, factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._arrays import Floats, Texts, first_reason, floats, per_age, quiet
from stablepop.demography._matrices import solve

__all__ = [
    "Curve",
    "Fit",
    "VitalRateCurves",
    "births",
    "births_series",
    "derivatives",
    "fit",
    "growth_rate",
    "hyperbola_end",
    "total",
    "vital_rate_curves",
]

_FIT_STEPS = 200
# Growth longer ago than this is too slight or too smooth to echo in the births.
_YEARS_REMEMBERED = 800


class Curve(NamedTuple):
    """N(t) = ceiling / (1 + exp(−rate (t − midpoint)))."""

    ceiling: Floats
    rate: Floats
    """Growth per year while the population is still small."""
    midpoint: Floats
    """The date of half the ceiling and of the fastest increase."""


class Fit(NamedTuple):
    curve: Curve
    ceiling_low: Floats
    ceiling_high: Floats
    """A 95% interval, if the errors were independent. They are not, so the true one is wider."""
    sum_squares: Floats
    reason: Texts
    """Why the rest is NaN: `too_few_dates`, `not_growing` or `no_ceiling`; empty where it is not."""


class VitalRateCurves(NamedTuple):
    """Each rate per person-year is 1 / e0 plus its curve."""

    birth_rate: Curve
    death_rate: Curve


@quiet
def total(curve: Curve, dates: ArrayLike) -> Floats:
    """The population at each date. Keyfitz (1968), equation 9.2.1."""
    return per_age(curve.ceiling) / (1 + np.exp(-_elapsed(curve, dates)))


@quiet
def growth_rate(curve: Curve, dates: ArrayLike) -> Floats:
    """N′ / N per year: rate × (1 − N / ceiling). Lotka (1939), equation 119."""
    return per_age(curve.rate) / (1 + np.exp(_elapsed(curve, dates)))


@quiet
def derivatives(curve: Curve, dates: ArrayLike, order: int) -> Floats:
    """N, N′, ... up to `order`, on a new last axis. Lotka (1939), equation 124, by Eulerian numbers."""
    filled, empty = (1 / (1 + np.exp(sign * _elapsed(curve, dates))) for sign in (-1, 1))
    found = [filled]
    for n in range(1, order + 1):
        eulerian = (
            sum((-1) ** j * comb(n + 1, j) * (k + 1 - j) ** n for j in range(k + 1)) for k in range(n)
        )
        terms = (
            (-1) ** k * number * filled ** (k + 1) * empty ** (n - k) for k, number in enumerate(eulerian)
        )
        found.append(per_age(curve.rate) ** n * sum(terms))
    return per_age(curve.ceiling)[..., None] * np.stack(found, axis=-1)


@quiet
def fit(dates: ArrayLike, totals: ArrayLike) -> Fit:
    """The logistic of least squares through each series of totals; a NaN is left out. Needs no start values.

    What is fitted is N′ = c N − k N², which passes smoothly through the exponential at k = 0. There is a
    ceiling c / k only if both are positive and the 95% interval of k / c lies above 0. Needs four dates.
    Keyfitz (1968), section 9.2.
    """
    from scipy.special import stdtrit

    t, N = np.broadcast_arrays(floats(dates), floats(totals))
    used = np.isfinite(t) & np.isfinite(N) & (N > 0)
    count = used.sum(axis=-1)
    centre, size = (_sum(np.where(used, x, 0)) / count for x in (t, N))
    span = np.sqrt(_sum(np.where(used, (t - centre[..., None]) ** 2, 0)) / count)
    x, y = (
        np.where(used, (t - centre[..., None]) / span[..., None], 0),
        np.where(used, N / size[..., None], 0),
    )

    # Of a start that is nearly exponential and one that has levelled off, the better end is kept.
    trend = _sum(x * np.log(np.where(used, y, 1))) / count
    starts = [(np.zeros_like(trend), trend + k, np.full_like(trend, k)) for k in (0.1, 1.0)]
    ends, errors = _least_squares(np.stack([np.stack(start, axis=-1) for start in starts]), x, y, used)
    second = errors[1] < errors[0] * (1 - 1e-9)
    parameters, error = np.where(second[..., None], ends[1], ends[0]), np.where(second, errors[1], errors[0])

    level, c, k = np.moveaxis(parameters, -1, 0)
    gradient = np.stack([np.zeros_like(c), -k / c**2, 1 / c], axis=-1)
    normal = _normal_equations(parameters, x, y, used)[0]
    variance = error / (count - 3) * (gradient * solve(normal, gradient)).sum(axis=-1)
    margin = stdtrit(np.maximum(count - 3, 1), 0.975) * np.sqrt(variance)
    room = c / k / np.exp(level) - 1
    reason = first_reason(
        {
            "too_few_dates": (count < 4) | ~(span > 0),
            "not_growing": ~(trend > 1e-12),
            # An exact exponential leaves a k of rounding errors, and a margin no larger.
            "no_ceiling": ~((c > 0) & (room > 0) & (k / c > np.maximum(margin, 1e-9))),
        }
    )
    ceiling, rate, midpoint, low, high, squares = (
        np.where(reason == "", value, np.nan)
        for value in (
            size * c / k,
            c / span,
            centre + span * np.log(room) / c,
            size / (k / c + margin),
            size / (k / c - margin),
            error * size**2,
        )
    )
    return Fit(Curve(ceiling, rate, midpoint), low, high, squares, reason)


@slips.checked(nLx=slips.person_years)
@quiet
def births(curve: Curve, date: ArrayLike, nLx: ArrayLike, step: float) -> Floats:
    """Yearly births at one `date` for each curve: the solution of N(t) = Σ B(t − a) L(a) over the mid-ages a.

    `nLx` is by classes `step` years wide; the open one is spread at the matrix's last survival ratio. The
    sum is inverted exactly, since `births_series` diverges for steep curves. Keyfitz (1968), section 9.1.
    """
    L = floats(nLx)
    lags, closed = round(_YEARS_REMEMBERED / step), L.shape[-1] - 1
    kept = np.where(L[..., -1] == 0, 0, L[..., -1] / (L[..., -2] + L[..., -1]))
    # Taking `kept` times the class below from each class cancels the open group's endless tail.
    kernel = L[..., :-1].copy()
    kernel[..., 1:] -= kept[..., None] * L[..., :-2]
    # The births that follow, step by step, once the population has risen by one person for good.
    response = np.zeros((*L.shape[:-1], closed + lags))
    for lag in range(lags):
        echo = (kernel[..., :0:-1] * response[..., lag + 1 : lag + closed]).sum(axis=-1)
        response[..., closed + lag] = ((1 - kept if lag else 1) - echo) / kernel[..., 0]
    past = total(curve, per_age(date) + step / 2 - step * np.arange(lags + 1))
    return (response[..., closed:] * -np.diff(past, axis=-1)).sum(axis=-1) + past[..., -1] / L.sum(axis=-1)


def births_series(derivatives: ArrayLike, e0: ArrayLike, cumulants: ArrayLike) -> Floats:
    """Yearly births behind any smooth total, from its `derivatives` N, N′, ... on the last axis.

    e0 B = N + λ₁ N′ + (λ₁² − λ₂) N″ / 2 + ..., λ being the `cumulants` of age in the stationary population.
    The series is better with the derivatives taken λ₁ years later and 0 in place of λ₁. Lotka (1939),
    equations 106-109; two cumulants then give Keyfitz's (1968) equation 9.1.14.
    """
    N, cumulants = floats(derivatives), floats(cumulants)
    c = [np.ones(cumulants.shape[:-1])]
    for n in range(N.shape[-1] - 1):
        c.append(floats(sum(comb(n, j) * (-1) ** j * cumulants[..., j] * c[n - j] for j in range(n + 1))))
    return sum(c[n] * N[..., n] / factorial(n) for n in range(len(c))) / floats(e0)


@slips.checked(initial_birth_rate=slips.rate)
@quiet
def vital_rate_curves(
    curve: Curve, e0: ArrayLike, mean_age: ArrayLike, initial_birth_rate: ArrayLike
) -> VitalRateCurves:
    """The birth and the death rate of a logistic population, each as 1 / e0 plus a falling logistic.

    `mean_age` is that of the stationary population, and `initial_birth_rate` that of the stable one which
    grows at the curve's rate. An approximation: Lotka (1939), equations 132 and 133.
    """
    rate, e0 = floats(curve.rate), floats(e0)
    excess = floats(initial_birth_rate) - 1 / e0
    shift = excess * e0 / rate
    return VitalRateCurves(
        Curve(excess, -rate, curve.midpoint - (shift - floats(mean_age))),
        Curve(excess - rate, -rate, curve.midpoint - (shift - e0 + floats(mean_age) - e0)),
    )


@quiet
def hyperbola_end(dates: ArrayLike, totals: ArrayLike) -> Floats:
    """The date at which N = a / (end − t) through the first and last totals is infinite; NaN without growth.

    Keyfitz (1968), equation 9.4.2.
    """
    t, N = floats(dates), floats(totals)
    rise = np.where(N[..., -1] > N[..., 0], N[..., -1] - N[..., 0], np.nan)
    return t[..., -1] + N[..., 0] * (t[..., -1] - t[..., 0]) / rise


def _elapsed(curve: Curve, dates: ArrayLike) -> Floats:
    return per_age(curve.rate) * (floats(dates) - per_age(curve.midpoint))


def _sum(values: Floats) -> Floats:
    # In order, so that the zeros which pad a short series leave its last digit alone.
    return np.cumsum(values, axis=-1)[..., -1]


def _normal_equations(parameters: Floats, x: Floats, y: Floats, used: np.ndarray) -> tuple[Floats, ...]:
    """JᵀJ, Jᵀe and eᵀe for 1 / N = exp(−level − c x) + k (1 − exp(−c x)) / c."""
    level, c, k = (parameters[..., i, None] for i in range(3))
    own, spent = np.exp(-level - c * x), -np.expm1(-c * x) / c
    inverse = own + k * spent
    N = np.where(inverse > 0, 1 / inverse, np.nan)
    slopes = (own, x * own - k * (x * np.exp(-c * x) - spent) / c, -spent)
    J = np.stack([np.where(used, N**2 * slope, 0) for slope in slopes], axis=-2)
    e = np.where(used, y - N, 0)
    return _sum(J[..., :, None, :] * J[..., None, :, :]), _sum(J * e[..., None, :]), _sum(e**2)


def _least_squares(parameters: Floats, x: Floats, y: Floats, used: np.ndarray) -> tuple[Floats, Floats]:
    """Levenberg and Marquardt's method on all series at once, which SciPy's takes one by one."""
    normal, pull, error = _normal_equations(parameters, x, y, used)
    damping, moving = np.full(error.shape, 1e-3), np.isfinite(error)
    for _ in range(_FIT_STEPS):
        step = solve(normal * (1 + damping[..., None, None] * np.eye(3)), pull)
        new_normal, new_pull, new_error = _normal_equations(parameters + step, x, y, used)
        better = moving & (new_error <= error)
        parameters = np.where(better[..., None], parameters + step, parameters)
        normal = np.where(better[..., None, None], new_normal, normal)
        pull, error = np.where(better[..., None], new_pull, pull), np.where(better, new_error, error)
        damping = np.where(better, damping / 10, damping * 10)
        moving &= (np.abs(step).max(axis=-1) > 1e-12) & (damping < 1e12)
        if not moving.any():
            break
    return parameters, error
