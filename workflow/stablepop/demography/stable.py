"""The stable population at a given r, and r inferred from what is known of a stable population.

`nLx` covers all ages, and `midpoints` are the mean ages of its groups, that of the open group included.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie, lotka
from stablepop.demography._arrays import Bools, Floats, floats, per_age, quiet, shares

__all__ = [
    "Rates",
    "Structure",
    "age_distribution",
    "bourgeois_pichat",
    "farr_death_rate",
    "rate_from_birth_rate",
    "rate_from_share",
    "rate_of_least_deaths",
    "replacement_index",
    "stationary_mean_age",
    "structure",
    "total_reproductive_value",
]

# No human population leaves this range of r, and halving it so often gives every digit that matters.
_RATES, _HALVINGS = 0.5, 52


class Structure(NamedTuple):
    """Two shares, their sum over the share between them, and the mean age in years."""

    under_15: Floats
    over_65: Floats
    dependency: Floats
    mean_age: Floats


class Rates(NamedTuple):
    """Of a stable population, per person-year."""

    r: Floats
    birth_rate: Floats


@slips.checked(nLx=slips.pooled, r=slips.rate)
@quiet
def age_distribution(nLx: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """Shares proportional to L exp(−r a), for any r. Keyfitz (1968), equations 7.2.3-8."""
    return shares(floats(nLx) * np.exp(-per_age(r) * floats(midpoints)))


@quiet
def open_group_dominates(nLx: ArrayLike, r: ArrayLike, step: float) -> Bools:
    """Whether the open class shrinks no faster than births do at `r`, so that there is no stable population.

    Its survival per step is that of `leslie.build`.
    """
    L = floats(nLx)
    return L[..., -1] / (L[..., -2] + L[..., -1]) >= np.exp(floats(r) * step)


@quiet
def dependency_ratio(under_15: ArrayLike, over_65: ArrayLike) -> Floats:
    """Persons under 15 or from 65 for each one between, from the two shares."""
    dependent = floats(under_15) + floats(over_65)
    return dependent / (1 - dependent)


@quiet
def structure(population: ArrayLike, ages: ArrayLike, midpoints: ArrayLike) -> Structure:
    """The measures of Keyfitz's article on age and sex, from counts or shares by lower bounds `ages`.

    A share is NaN where its bound is not among the ages.
    """
    share, ages = shares(population), np.asarray(ages)
    young = (share * np.where(15 in ages, ages < 15, np.nan)).sum(axis=-1)
    old = (share * np.where(65 in ages, ages >= 65, np.nan)).sum(axis=-1)
    return Structure(young, old, dependency_ratio(young, old), (share * floats(midpoints)).sum(axis=-1))


@slips.checked(nLx=slips.person_years, birth_rate=slips.rate)
@quiet
def rate_from_birth_rate(nLx: ArrayLike, midpoints: ArrayLike, birth_rate: ArrayLike) -> Floats:
    """The r per year at which the life table has this stable birth rate. Keyfitz (1968), section 7.2."""
    return lotka.real_root(floats(nLx) * per_age(birth_rate), midpoints)


@slips.checked(nLx=slips.pooled)
@quiet
def rate_from_share(nLx: ArrayLike, midpoints: ArrayLike, share: ArrayLike, below: float = 25) -> Floats:
    """The r per year at which the stable population has this `share` under the age `below`.

    From Keyfitz's article on age and sex. NaN where no r between ±0.5 gives the share.
    """
    L, a = np.broadcast_arrays(floats(nLx), floats(midpoints))
    odds, young = floats(share) / (1 - floats(share)), a < below

    def excess(r: Floats) -> Floats:
        persons = L * np.exp(-r[..., None] * a)
        return (persons * young).sum(axis=-1) - odds * (persons * ~young).sum(axis=-1)

    return _rising_root(excess, np.broadcast_shapes(L.shape[:-1], odds.shape))


@slips.checked(nLx=slips.person_years)
@quiet
def rate_of_least_deaths(nLx: ArrayLike, midpoints: ArrayLike) -> Floats:
    """The r per year at which the stable death rate b − r is lowest: where b × mean age = 1.

    Lotka (1939), equations 80-89; Keyfitz (1968), equation 7.2.13.
    """
    L, a = np.broadcast_arrays(floats(nLx), floats(midpoints))

    def excess(r: Floats) -> Floats:
        persons = L * np.exp(-r[..., None] * a)
        return (persons * a).sum(axis=-1) - persons.sum(axis=-1) ** 2

    return _rising_root(excess, L.shape[:-1])


@slips.checked(nLx=slips.person_years)
@quiet
def bourgeois_pichat(nLx: ArrayLike, midpoints: ArrayLike, share: ArrayLike) -> Rates:
    """r and the birth rate, per year, by least squares on ln(share / L) = ln b − r a.

    Give the groups to be fitted, with their shares of the whole population.
    Keyfitz (1968), equations 7.3.1-2.
    """
    y, a = np.broadcast_arrays(np.log(floats(share) / floats(nLx)), floats(midpoints))
    y, centre = np.where(np.isinf(y), np.nan, y), a.mean(axis=-1)
    offset = a - centre[..., None]
    r = -(offset * y).sum(axis=-1) / (offset**2).sum(axis=-1)
    return Rates(r, np.exp(y.mean(axis=-1) + r * centre))


@slips.checked(nLx=slips.pooled)
@quiet
def replacement_index(
    population: ArrayLike,
    nLx: ArrayLike,
    ages: ArrayLike,
    children: tuple[int, int] = (0, 5),
    women: tuple[int, int] = (20, 45),
) -> Floats:
    """J: girls per woman over the same ratio in the life table, near `nrr` in a stable population.

    Each range of ages stops short of its second bound. Lotka (1939), equations 259-266.
    """
    ages = np.asarray(ages)
    if not np.isin([*children, *women], ages).all():
        raise ValueError(f"the ranges {children} and {women} cannot be made from ages {ages.tolist()}")
    young, adult = ((ages >= first) & (ages < end) for first, end in (children, women))
    observed, stationary = (
        (values * young).sum(axis=-1) / (values * adult).sum(axis=-1)
        for values in (floats(population), floats(nLx))
    )
    return np.where(np.isinf(observed), np.nan, observed / stationary)


@slips.checked(matrix=slips.leslie, first_person_years=slips.first_radix)
@quiet
def total_reproductive_value(
    matrix: leslie.Leslie, population: ArrayLike, first_person_years: ArrayLike, step: float
) -> Floats:
    """Fisher's V: the number of newborn girls who would leave as many descendants as the population.

    The first class is worth step √λ / L[0] newborn. Keyfitz (1968), table 3.4.
    """
    root = leslie.dominant_root(matrix)
    total = (leslie.reproductive_value(matrix, root) * floats(population)).sum(axis=-1)
    return total * step * np.sqrt(root) / floats(first_person_years)


@slips.checked(birth_rate=slips.rate)
@quiet
def farr_death_rate(birth_rate: ArrayLike, e0: ArrayLike, weight: ArrayLike = 2 / 3) -> Floats:
    """The stable death rate d by Farr's relation (1 − w) / b + w / d = e0.

    It holds to first order in r when the `weight` is the stationary mean age over e0; Farr took 2/3.
    Lotka (1939), equations 90-98.
    """
    return floats(weight) / (floats(e0) - (1 - floats(weight)) / floats(birth_rate))


@quiet
def stationary_mean_age(ex: ArrayLike, ages: ArrayLike, lag: float = 1) -> Floats:
    """Lotka's short cut to the stationary mean age, in years: the first age a at which a = e(a − lag).

    Life expectancy is taken as linear between `ages`. Lotka (1939), equations 65 and 66.
    """
    ages = floats(ages)
    gap = floats(ex) - (ages + lag)
    crossing = (gap[..., :-1] >= 0) & (gap[..., 1:] < 0)
    found = ages[:-1] + lag + np.diff(ages) * gap[..., :-1] / -np.diff(gap)
    return np.fmin.reduce(np.where(crossing, found, np.nan), axis=-1)


def _rising_root(excess: Callable[[Floats], Floats], shape: tuple[int, ...]) -> Floats:
    """By halving, which takes every population through the same steps."""
    r, reach = np.zeros(shape), _RATES
    enclosed = (excess(r - reach) < 0) & (excess(r + reach) > 0)
    for _ in range(_HALVINGS):
        reach /= 2
        r = r - reach * np.sign(excess(r))
    return np.where(enclosed, r, np.nan)
