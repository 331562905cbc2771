"""The share of deaths that is registered, from how the deaths by age fit one count of persons or two.

Counts are by age groups of one width, whose lower bounds are `ages`; the last is open. Deaths and migrants
are per year. The groups that start from the first age of `between` and below the second enter each fit.
Every method takes the share to be the same at those ages, and measures it against the persons counted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import variable_r
from stablepop.demography._arrays import Bools, Floats, floats, per_age, quiet, ratio, sum_above

__all__ = ["Balance", "Generations", "OneCensus", "TwoCensuses", "one_census", "two_censuses"]


class Balance(NamedTuple):
    """The line through the rates of those aged x and over. Its slope is true over registered deaths."""

    completeness: Floats
    intercept: Floats
    slope: Floats
    misfit: Floats
    """The root mean square of the fitted points' distances from the line, over their standard deviation."""
    death_rate: Floats
    entry_rate: Floats
    """Less the growth rate, where there are two counts. NaN in the first group and the open one."""


class Generations(NamedTuple):
    """The persons that the deaths at higher ages imply, over those counted."""

    completeness: Floats
    misfit: Floats
    """The standard deviation of the fitted `ratios`, over their mean."""
    ratios: Floats
    """By age; NaN in the open group."""


class TwoCensuses(NamedTuple):
    growth_balance: Balance
    """Its completeness is relative to the fuller census."""
    extinct_generations: Generations
    combined: Generations
    """Extinct generations, once the first census is brought to the coverage of the second."""
    census_ratio: Floats
    """The first census's coverage over the second's."""


class OneCensus(NamedTuple):
    brass: Balance
    """Its intercept is the growth rate."""
    preston_coale: Generations
    """At Brass's growth rate."""


@quiet
def two_censuses(
    first: ArrayLike,
    second: ArrayLike,
    deaths: ArrayLike,
    ages: ArrayLike,
    years: ArrayLike,
    between: tuple[float, float] = (15, 75),
    *,
    migrants: ArrayLike = 0.0,
    open_expectancy: ArrayLike | None = None,
) -> TwoCensuses:
    """From two counts `years` apart, of a population that is closed but for its net `migrants`.

    General growth balance (Hill 1987), synthetic extinct generations (Bennett and Horiuchi 1981), and the
    two combined (Hill, You and Choi 2009). `open_expectancy` is by default that of the counts.
    """
    first, second, deaths, migrants = np.broadcast_arrays(*map(floats, (first, second, deaths, migrants)))
    fitted = _fitted(ages, between)
    gained = (second - first) / per_age(years) - migrants
    balance = _balance(first, second, deaths, gained, ages, fitted)
    drift = balance.intercept * floats(years)

    def generations(opening: Floats) -> Generations:
        mean = variable_r.mean_population(opening, second)
        r = variable_r.growth_rates(opening, second, years) - np.where(migrants == 0, 0, migrants / mean)
        return _generations(mean, r, deaths, ages, fitted, open_expectancy)

    return TwoCensuses(
        balance._replace(completeness=balance.completeness * np.exp(-np.abs(drift) / 2)),
        generations(first),
        generations(first / per_age(np.exp(drift))),
        np.exp(drift),
    )


@quiet
def one_census(
    population: ArrayLike,
    deaths: ArrayLike,
    ages: ArrayLike,
    between: tuple[float, float] = (15, 75),
    *,
    open_expectancy: ArrayLike | None = None,
) -> OneCensus:
    """From one count, of a population that is closed and stable.

    Brass's (1975) growth balance, and Preston, Coale, Trussell and Weinstein (1980).
    """
    population, deaths = np.broadcast_arrays(floats(population), floats(deaths))
    fitted = _fitted(ages, between)
    brass = _balance(population, population, deaths, np.zeros_like(deaths), ages, fitted)
    r = np.broadcast_to(per_age(brass.intercept), deaths.shape)
    return OneCensus(brass, _generations(population, r, deaths, ages, fitted, open_expectancy))


def _fitted(ages: ArrayLike, between: tuple[float, float]) -> Bools:
    ages = floats(ages)
    fitted = (ages >= between[0]) & (ages < min(between[1], ages[-1])) & (ages > ages[0])
    if len(np.unique(np.diff(ages))) != 1:
        raise ValueError("the age groups must be of one width; pool 0 with 1-4")
    if fitted.sum() < 2:
        raise ValueError(f"fewer than two closed groups lie between the ages {between[0]} and {between[1]}")
    return fitted


def _balance(
    first: Floats, second: Floats, deaths: Floats, gained: Floats, ages: ArrayLike, fitted: Bools
) -> Balance:
    above = variable_r.mean_population(sum_above(first), sum_above(second))
    entering = np.full(above.shape, np.nan)
    entering[..., 1:-1] = variable_r.mean_population(first[..., :-2], second[..., 1:-1]) / np.diff(ages)[0]
    death_rate, entry_rate = ratio(sum_above(deaths), above), ratio(entering - sum_above(gained), above)
    x, y = floats(death_rate[..., fitted]), floats(entry_rate[..., fitted])
    # Both rates have errors, so the line is the reduced major axis and not that of least squares.
    slope = ratio(y.std(axis=-1), x.std(axis=-1))
    intercept = y.mean(axis=-1) - slope * x.mean(axis=-1)
    misfit = (y - per_age(slope) * x).std(axis=-1) / y.std(axis=-1)
    return Balance(ratio(1, slope), intercept, slope, misfit, death_rate, entry_rate)


def _generations(
    counted: Floats, r: Floats, deaths: Floats, ages: ArrayLike, fitted: Bools, expectancy: ArrayLike | None
) -> Generations:
    if expectancy is None:
        expectancy = variable_r.open_expectancy(counted, r, ages)
    widths, z = np.diff(floats(ages)), r[..., -1] * floats(expectancy)
    factor = variable_r.growth_factor(r, ages)
    dying = deaths / factor
    # This is a series in z, which turns negative where the open group shrinks very fast.
    per_death = np.exp(z) - z**2 / 6
    dying[..., -1] *= np.where(per_death > 0, per_death, np.nan)
    # The factor is that of a group's middle, and these persons are at its lower bound.
    reaching = sum_above(dying) * factor * np.exp(r * np.append(widths, 0) / 2)
    ratios = np.full(reaching.shape, np.nan)
    ratios[..., :-1] = ratio(widths * (reaching[..., :-1] + reaching[..., 1:]) / 2, counted[..., :-1])
    within = floats(ratios[..., fitted])
    return Generations(within.mean(axis=-1), within.std(axis=-1) / within.mean(axis=-1), ratios)
