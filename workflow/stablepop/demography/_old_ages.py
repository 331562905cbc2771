"""Death rates and persons above the age at which a table closes.

Old-age mortality converges: the lower it is at 70, the faster it rises. So one family of Kannisto's curves
(Thatcher and others, 1998), all with the same hazard at 110, describes it by a slope alone.
"""

from collections.abc import Callable

import numpy as np

from stablepop.demography._arrays import Floats, product_below, quiet, shares
from stablepop.demography.mortality_laws import Kannisto

_MEETING_AGE, _MEETING_HAZARD = 110, 0.7
_SLOPES = (0.04, 0.18)
_FASTEST_GROWTH = 0.08


def curve(slope: Floats) -> Kannisto:
    return Kannisto(_MEETING_HAZARD / (1 - _MEETING_HAZARD) * np.exp(-_MEETING_AGE * slope), slope)


@quiet
def slope_of_closed_groups(deaths: Floats, midpoints: Floats, exposure: Floats) -> Floats:
    """The slope whose curve gives these groups so many `deaths` in all; NaN if they have none."""
    return _solve(lambda slope: (curve(slope).hazard(midpoints) * exposure).sum(axis=-1), deaths)


@quiet
def slope_of_open_group(rate: Floats, ages: np.ndarray, ratio: Floats | None) -> Floats:
    """The slope whose curve gives the observed `rate` from `ages[1]` up; NaN if that is not above 0.

    The open group holds `ratio` times the persons aged `ages[0]` to `ages[1]`, which shows how much
    younger it is than a life table's. Without a ratio it is a life table's.
    """
    bounds = np.r_[ages[0], np.arange(ages[1], _MEETING_AGE + 10, 2.5)]
    midpoints, widths = (bounds[:-1] + bounds[1:]) / 2, np.diff(bounds)

    def mean_rate(slope: Floats) -> Floats:
        hazard = curve(slope).hazard(midpoints)
        lived = product_below(np.exp(-hazard * widths)) * -np.expm1(-hazard * widths) / hazard
        persons = lived[:, 1:] if ratio is None else open_shares(lived, midpoints, ratio)
        return (shares(persons) * hazard[:, 1:]).sum(axis=-1)

    return _solve(mean_rate, rate)


@quiet
def open_shares(nLx: Floats, mean_ages: Floats, ratio: Floats) -> Floats:
    """The shares of all groups but the first, where together they hold `ratio` times its persons.

    They are those of a stable population, L exp(−r x), at the growth r that gives this ratio.
    Keyfitz (1968), section 7.2.
    """
    lived, x = nLx[:, 1:] / nLx[:, :1], mean_ages[1:] - mean_ages[0]
    r = np.zeros((len(lived), 1))
    for _ in range(5):
        persons = lived * np.exp(-r * x)
        step = np.log(persons.sum(axis=-1) / ratio) / (shares(persons) * x).sum(axis=-1)
        r = np.clip(r + np.where(np.isfinite(step), step, 0)[:, None], -_FASTEST_GROWTH, _FASTEST_GROWTH)
    return shares(lived * np.exp(-r * x))


def _solve(falling: Callable[[Floats], Floats], target: Floats) -> Floats:
    """Bisection within the slopes of human populations, and a last straight line."""
    low, width = np.full(len(target), _SLOPES[0]), _SLOPES[1] - _SLOPES[0]
    for _ in range(10):
        width /= 2
        low += width * (falling(low + width) > target)
    above, below = falling(low), falling(low + width)
    return np.where(target > 0, low + width * np.clip((above - target) / (above - below), 0, 1), np.nan)
