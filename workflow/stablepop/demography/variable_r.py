"""The stable relations in any population, by a growth rate for each age: Preston and Coale (1982).

S(a) is the integral of the growth rate r from birth to age a, and N(a) = B exp(−S(a)) p(a) in a closed
population. For an open one, pass as `r` the growth rate less the rate of net immigration. `ages` are lower
bounds of any widths. Growth within the open last group is weighed as if survival fell in a straight line.
Rates and events are per year, and the equations are numbered as in the article.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import life_table
from stablepop.demography._arrays import Floats, floats, per_age, quiet, shares, sum_above
from stablepop.demography.life_table import LifeTable

__all__ = [
    "Durations",
    "by_duration",
    "completeness",
    "growth_factor",
    "growth_rates",
    "life_expectancy",
    "life_table_from_deaths",
    "mean_population",
    "net_migration",
    "net_reproduction_rate",
    "open_expectancy",
    "population_from_deaths",
    "population_from_life_table",
]

_GOMPERTZ_SLOPE = 0.1
_OLDEST_AGE = 110
_OPEN_GROUP_STEPS = 12


class Durations(NamedTuple):
    """What awaits an entrant to a state, such as marriage, at the period's rates of exit."""

    expectancy: Floats
    """Years in the state."""
    exit_probability: Floats
    """The chance of leaving it in the given way."""


@quiet
def mean_population(first: ArrayLike, second: ArrayLike) -> Floats:
    """The geometric mean of two counts, to go with `growth_rates`; beside a zero, the plain mean."""
    first, second = floats(first), floats(second)
    return np.where((first == 0) | (second == 0), (first + second) / 2, np.sqrt(first) * np.sqrt(second))


@quiet
def growth_rates(first: ArrayLike, second: ArrayLike, years: ArrayLike) -> Floats:
    """Growth per year at each age between two counts `years` apart: ln(second / first) / years.

    Beside a zero it is the change over the plain mean, ±2 / years, so that an empty cohort takes from one
    age what it gives to the next. Between two zeros it is 0.
    """
    first, second = floats(first), floats(second)
    change = np.where((first == 0) | (second == 0), 2 * np.sign(second - first), np.log(second / first))
    return change / per_age(years)


@slips.checked(r=slips.growth_by_age)
@quiet
def growth_factor(r: ArrayLike, ages: ArrayLike, open_expectancy: ArrayLike = 0.0) -> Floats:
    """exp(−S) at the middle of each group, with S counted from the first age: equations 3 and 3a.

    In the open group it is the mean over those living there, whose life expectancy is `open_expectancy`.
    """
    r, widths = floats(r), np.diff(floats(ages))
    factor = np.exp(-_cumulated(r, widths) - r * np.append(widths, 0) / 2)
    z = 2 * r[..., -1] * floats(open_expectancy)
    # The closed form cancels near 0.
    factor[..., -1] *= np.where(np.abs(z) < 1e-4, 1 - z / 3 + z**2 / 12, 2 * (z + np.expm1(-z)) / z**2)
    return factor


@slips.checked(r=slips.growth_by_age)
@quiet
def open_expectancy(population: ArrayLike, r: ArrayLike, ages: ArrayLike) -> Floats:
    """Life expectancy at the open age, in years, from counts alone.

    It is that of Gompertz's law, with mortality rising by a tenth a year, which gives the same ratio of
    person-years above the open age to those of the five years (or one group) below. It ends by age 110.
    """
    from scipy.special import exp1

    population, r, ages = floats(population), floats(r), floats(ages)
    below = min(np.searchsorted(ages, ages[-1] - 5), len(ages) - 2)
    span = ages[-1] - ages[below]
    # With z the hazard over its slope, the person-years above an age are proportional to E₁(z).
    z = np.geomspace(500, 1e-5, 2000)
    shares_above = exp1(z) / exp1(z * np.exp(-_GOMPERTZ_SLOPE * span))
    expectancies = np.minimum(np.exp(z) * exp1(z) / _GOMPERTZ_SLOPE, max(_OLDEST_AGE - ages[-1], span))

    closed = (population / growth_factor(r, ages))[..., below:-1].sum(axis=-1)
    at_bound = population[..., -1] * np.exp(_cumulated(r, np.diff(ages))[..., -1])
    expectancy = np.zeros(at_bound.shape)
    for _ in range(_OPEN_GROUP_STEPS):
        above = at_bound / growth_factor(r[..., -1:], ages[-1:], expectancy)[..., 0]
        expectancy = np.where(above == 0, 0, np.interp(above / (above + closed), shares_above, expectancies))
    return expectancy


@slips.checked(nLx=slips.pooled, r=slips.growth_by_age)
def population_from_life_table(
    nLx: ArrayLike, r: ArrayLike, ages: ArrayLike, open_expectancy: ArrayLike = 0.0
) -> Floats:
    """Persons in each group for one yearly birth: L exp(−S), equations 3-5."""
    return floats(nLx) * growth_factor(r, ages, open_expectancy)


@slips.checked(r=slips.growth_by_age)
@quiet
def net_reproduction_rate(births: ArrayLike, r: ArrayLike, ages: ArrayLike) -> Floats:
    """The net reproduction rate without a life table: Σ v exp(S), equation 9.

    v is the share of `births` by age of mother, and `r` the female growth rates from age 0.
    """
    return (shares(births) / growth_factor(r, ages)).sum(axis=-1)


@slips.checked(r=slips.growth_by_age)
@quiet
def life_expectancy(population: ArrayLike, r: ArrayLike, ages: ArrayLike) -> Floats:
    """Life expectancy at each of `ages` from two counts alone, in years; NaN at the first age.

    The life table's person-years are proportional to N exp(S), and its survivors to their mean over the
    two groups that meet at an age. Immigration passes for longer life.
    """
    widths, last = np.diff(floats(ages)), open_expectancy(population, r, ages)
    L = floats(population) / growth_factor(r, ages, last)
    survivors = (L[..., :-2] + L[..., 1:-1]) / (widths[:-1] + widths[1:])
    expectancy = np.full(L.shape, np.nan)
    expectancy[..., 1:-1] = sum_above(L)[..., 1:-1] / np.where(survivors > 0, survivors, np.nan)
    expectancy[..., -1] = np.where(last > 0, last, np.nan)
    return expectancy


@slips.checked(r=slips.growth_by_age)
@quiet
def population_from_deaths(
    deaths: ArrayLike, r: ArrayLike, ages: ArrayLike, open_expectancy: ArrayLike, ax: ArrayLike | None = None
) -> Floats:
    """Persons in each group, from the yearly `deaths` at that age and above: equations 10 and 11.

    `ax` are the years lived in a group by those who die in it; half its width by default.
    """
    L = _stationary(deaths, r, ages, open_expectancy, ax)[1]
    return population_from_life_table(L, r, ages, open_expectancy)


@slips.checked(r=slips.growth_by_age)
@quiet
def life_table_from_deaths(
    deaths: ArrayLike, r: ArrayLike, ages: ArrayLike, open_expectancy: ArrayLike, ax: ArrayLike | None = None
) -> LifeTable:
    """The life table whose deaths are proportional to D exp(S).

    It needs no population at risk, so it is right even where a fixed share of the deaths is missed.
    """
    dying, L, ax = _stationary(deaths, r, ages, open_expectancy, ax)
    return life_table.from_ax(dying / L, ax, ages)


@quiet
def completeness(
    from_deaths: ArrayLike, counted: ArrayLike, ages: ArrayLike, between: tuple[float, float] = (15, 75)
) -> Floats:
    """The share of deaths that is registered, relative to the share of persons counted: equation 17.

    It is `population_from_deaths` over the counted population, both summed over the groups that start
    from the first age of `between` and below the second.
    """
    inside = (floats(ages) >= between[0]) & (floats(ages) < between[1])
    return floats(floats(from_deaths)[..., inside]).sum(-1) / floats(floats(counted)[..., inside]).sum(-1)


@slips.checked(nLx=slips.pooled)
@quiet
def net_migration(
    first: ArrayLike, second: ArrayLike, nLx: ArrayLike, ages: ArrayLike, years: ArrayLike
) -> Floats:
    """Net immigration per person-year in each closed group, as what growth and mortality leave unexplained.

    This is equation 20, i = r + d ln(N / L) / da, summed along cohorts so that it holds for counts any
    number of `years` apart. A cohort's rate is placed at its mean age in the interval, and ages beyond
    the youngest and the oldest cohort take theirs. Every error in the data shows as migration.
    """
    first, second, L = (x[..., :-1] for x in np.broadcast_arrays(floats(first), floats(second), floats(nLx)))
    ages, t = floats(ages), per_age(years)
    middle = (ages[:-1] + ages[1:]) / 2
    # Where the interval is no whole number of groups, the two counts share the rest, and their errors cancel.
    rest = t % (ages[-1] - ages[-2]) / 2
    start, end = _between(first / L, middle, middle + rest - t), _between(second / L, middle, middle + rest)
    youngest = np.append(middle, np.nan)[np.searchsorted(middle, middle[0] + t - rest - 1e-9)]
    oldest = np.where(rest > 0, middle[-2:][0], middle[-1])
    at = np.where(youngest <= oldest, np.clip(middle + t / 2 - rest, youngest, oldest), np.nan)
    younger, older, weight = _neighbours(growth_rates(start, end, years), middle, at)
    rates = younger + weight * (older - younger)
    return np.concatenate([rates, np.full_like(rates[..., :1], np.nan)], axis=-1)


@slips.checked(r=slips.growth_by_age)
@quiet
def by_duration(
    stock: ArrayLike, exits: ArrayLike, entries: ArrayLike, r: ArrayLike, durations: ArrayLike
) -> Durations:
    """The expected stay in a state and the chance of one way out, with duration in place of age.

    `stock` holds the members by duration and `r` their growth rates; `exits` are yearly by duration, and
    `entries` yearly in all. Equations 21-23: Σ stock exp(S) / entries and Σ exits exp(S) / entries.
    """
    last = open_expectancy(stock, r, durations)
    years = (floats(stock) / growth_factor(r, durations, last)).sum(axis=-1)
    leaving = _stationary(exits, r, durations, last, None)[0].sum(axis=-1)
    return Durations(years / floats(entries), leaving / floats(entries))


def _cumulated(r: Floats, widths: Floats) -> Floats:
    """S at each lower bound."""
    return np.concatenate([np.zeros_like(r[..., :1]), np.cumsum(r[..., :-1] * widths, axis=-1)], axis=-1)


def _stationary(
    deaths: ArrayLike, r: ArrayLike, ages: ArrayLike, open_expectancy: ArrayLike, ax: ArrayLike | None
) -> tuple[Floats, Floats, Floats]:
    """Deaths, person-years and a of the life table whose radix is the yearly births that the deaths imply."""
    r, widths, last = floats(r), np.diff(floats(ages)), floats(open_expectancy)
    n = np.append(widths, 0)
    a = np.where(n > 0, n / 2 if ax is None else floats(ax), 0)
    dying = floats(deaths) * np.exp(_cumulated(r, widths) + r * a)
    z = 2 * r[..., -1] * last
    dying[..., -1] *= np.where(z == 0, 1, -z / np.expm1(-z))
    L = a * dying
    L[..., :-1] += widths * sum_above(dying)[..., 1:]
    L[..., -1] = dying[..., -1] * last
    return dying, L, a


def _between(counts: Floats, grid: Floats, at: Floats) -> Floats:
    """Counts interpolated geometrically, or in a straight line beside a zero."""
    lower, upper, weight = _neighbours(counts, grid, at)
    return np.where(lower * upper > 0, lower * (upper / lower) ** weight, lower + weight * (upper - lower))


def _neighbours(values: Floats, grid: Floats, at: Floats) -> tuple[Floats, Floats, Floats]:
    """The values on either side of each point, held level beyond the grid, and the weight of the upper."""
    position = np.broadcast_to(np.interp(at, grid, np.arange(len(grid))), values.shape)
    known = np.nan_to_num(position)
    lower, upper = (np.take_along_axis(values, side(known).astype(int), -1) for side in (np.floor, np.ceil))
    return lower, upper, position - np.floor(position)
