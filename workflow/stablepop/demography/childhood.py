"""Survival under age 5: Keyfitz's hyperbola, and births as the exposure."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._arrays import Floats, floats, per_age, quiet

__all__ = ["Hyperbola", "cohort_q0", "from_births", "hyperbola", "period_q0"]

_ROUNDS = 200


class Hyperbola(NamedTuple):
    """Survivors l(x) = (a x + b) / (x + b), with b in years. Keyfitz (1968), equations 10.4.3-10.4.6."""

    a: Floats
    b: Floats

    @quiet
    def survival(self, ages: ArrayLike) -> Floats:
        x, b = floats(ages), per_age(self.b)
        return (per_age(self.a) * x + b) / (x + b)

    @quiet
    def ax(self, bounds: ArrayLike) -> Floats:
        """Years lived between successive `bounds` by those who die there."""
        x, n = floats(bounds)[:-1], np.diff(floats(bounds))
        c = (x + per_age(self.b)) / n
        # Where the curve is all but a straight line the closed form cancels, and its series takes over.
        return n * np.where(np.abs(c) > 1e4, 0.5 - 1 / (6 * c), c * (1 + c) * np.log1p(1 / c) - c)

    def person_years(self, bounds: ArrayLike) -> Floats:
        """Years lived between successive `bounds`, per birth."""
        lx = self.survival(bounds)
        return np.diff(floats(bounds)) * lx[..., 1:] - self.ax(bounds) * np.diff(lx, axis=-1)

    @quiet
    def death_rates(self, bounds: ArrayLike, r: ArrayLike = 0.0) -> Floats:
        """The rates that a population growing at `r` a year shows between successive `bounds`."""
        edges, r = floats(bounds), per_age(r)
        nodes, weights = np.polynomial.legendre.leggauss(64)
        ages = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
        alive = self.survival(ages.ravel()) * np.exp(-r * ages.ravel())
        living = (alive.reshape(*alive.shape[:-1], *ages.shape) * weights).sum(axis=-1) * np.diff(edges) / 2
        return -np.diff(self.survival(edges) * np.exp(-r * edges), axis=-1) / living - r


@slips.checked(l1=slips.chance, l5=slips.chance)
@quiet
def hyperbola(l1: ArrayLike, l5: ArrayLike) -> Hyperbola:
    """The hyperbola through l0 = 1, l1 and l5. b is positive where 0 < l1 − l5 < 4 (1 − l1).

    Keyfitz (1968), equations 10.4.3-10.4.6.
    """
    infants, children = 1 - floats(l1), floats(l1) - floats(l5)
    b = 5 * children / (4 * infants - children)
    return Hyperbola(1 - infants * (1 + b), b)


def expected_deaths(curve: Hyperbola, births: ArrayLike) -> Floats:
    """A year's deaths under 5 on the last two axes: by age 0, ..., 4, and by younger and older cohort.

    `births` are those of the year and of the five before it, latest first. Keyfitz (1968), equations
    10.4.8-10.4.9.
    """
    births, ages = floats(births), np.arange(6)
    lx, nLx = curve.survival(ages), curve.person_years(ages)
    return np.stack([births[..., :-1] * (lx[..., :-1] - nLx), births[..., 1:] * (nLx - lx[..., 1:])], axis=-1)


@quiet
def from_births(infant_deaths: ArrayLike, deaths_1_to_4: ArrayLike, births: ArrayLike) -> Hyperbola:
    """The hyperbola that gives a year's registered deaths under 5 from the births behind them.

    `births` are those of the year and of the five before it, latest first. Keyfitz (1968), table 10.6.
    """
    births = floats(births)
    q0, q1 = floats(infant_deaths) / births[..., 0], floats(deaths_1_to_4) / births[..., 0]
    for _ in range(_ROUNDS):
        expected = expected_deaths(hyperbola(1 - q0, (1 - q0) * (1 - q1)), births).sum(axis=-1)
        change0 = floats(infant_deaths) / expected[..., 0]
        change1 = floats(deaths_1_to_4) / expected[..., 1:].sum(axis=-1)
        q0, q1 = q0 * change0, q1 * change1
    q0 = np.where(np.abs(change0 - 1) + np.abs(change1 - 1) < 1e-8, q0, np.nan)
    return hyperbola(1 - q0, (1 - q0) * (1 - q1))


@quiet
def cohort_q0(deaths: ArrayLike, next_deaths: ArrayLike, births: ArrayLike, separation: ArrayLike) -> Floats:
    """The chance of dying under 1 for a year's births, from infant deaths in that year and the next.

    `separation` is the share of a year's infant deaths among those born the year before. Keyfitz (1968),
    section 1.2.
    """
    f = floats(separation)
    return ((1 - f) * floats(deaths) + f * floats(next_deaths)) / floats(births)


@quiet
def period_q0(deaths: ArrayLike, births: ArrayLike, past_births: ArrayLike, separation: ArrayLike) -> Floats:
    """The same for a calendar year, from its infant deaths and the births of that year and the one before.

    Keyfitz (1968), section 1.2.
    """
    f = floats(separation)
    return floats(deaths) / (f * floats(past_births) + (1 - f) * floats(births))
