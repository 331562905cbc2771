"""Keyfitz's iterated life table, which gives back the observed rates in a population that is growing."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import childhood, life_table
from stablepop.demography._arrays import Bools, Floats, floats, quiet
from stablepop.demography.ages import pool
from stablepop.demography.life_table import LifeTable

__all__ = ["implied_rates", "keyfitz", "local_growth"]

_ROUNDS = 200
_ONE_RATE_FROM = 60
# The correction for growth is of first order. Beside a nearly empty group it is held within these.
_FASTEST_GROWTH = 0.1
_LARGEST_CORRECTION = 1.25


def suits(ages: ArrayLike) -> bool:
    """Whether the ages are 0, 1-4, 5-9, ... or single ones, and close at 15 or later."""
    x = np.asarray(ages)
    grids = (np.r_[0, 1, 5 : x[-1] + 1 : 5], np.arange(x[-1] + 1))
    return bool(x[-1] >= 15) and any(np.array_equal(x, grid) for grid in grids)


@slips.checked(mx=slips.death_rates)
@quiet
def keyfitz(mx: ArrayLike, ages: ArrayLike, population: ArrayLike) -> LifeTable:
    """The life table whose `implied_rates`, at the population's `local_growth`, are the observed `mx`.

    `population` is by 0-4, 5-9, ...; its last group is open and may start below the table's. The table's
    own `mx` differ from the observed ones, in the open group by the factor 1 + 5r/12. The reason is
    `no_convergence` where the rounds do not settle. Keyfitz (1968), sections 1.2 and 10.4.
    """
    ages, observed, counts = _checked(ages), floats(mx), floats(population)
    shape = np.broadcast_shapes(observed.shape[:-1], counts.shape[:-1])
    observed = np.broadcast_to(observed, (*shape, observed.shape[-1])).reshape(-1, observed.shape[-1])
    counts = np.broadcast_to(counts, (*shape, counts.shape[-1])).reshape(-1, counts.shape[-1])
    fives, n = 5 * np.arange(counts.shape[-1]), np.diff(ages)
    group = np.minimum(ages // 5, len(fives) - 1)

    rates, ax, growth = observed.copy(), np.full(observed.shape, np.nan), np.zeros(observed.shape)
    # Once unsound a group keeps its constant hazard, or the rounds could swing between the two rules.
    unsound = np.zeros(observed.shape, dtype=bool)
    rows = np.arange(len(observed))
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        table = life_table.from_ax(rates[rows], ax[rows], ages)
        growth[rows] = local_growth(counts[rows], pool(table.nLx, ages, fives))[:, group]
        a = _ax(table.lx, table.dx, ages)
        unsound[rows, :-1] |= _is_unsound(a, table.mx[:, :-1], ages)
        a = np.where(unsound[rows, :-1], life_table.constant_hazard_ax(table.mx[:, :-1], n), a)
        correction = np.nan_to_num(table.mx / implied_rates(table, ages, growth[rows]), nan=1.0)
        correction = np.clip(correction, 1 / _LARGEST_CORRECTION, _LARGEST_CORRECTION)
        better = observed[rows] * np.where(unsound[rows], 1, correction)
        moving = (np.abs(better - table.mx) > 1e-11 * better).any(axis=-1)
        moving |= (np.abs(a - table.ax[:, :-1]) > 1e-10).any(axis=-1)
        rates[rows], ax[rows, :-1] = better, np.where(unsound[rows, :-1], np.nan, a)
        rows = rows[moving]

    # Growth makes the open group younger than the table's, so its observed rate is too low.
    rates[:, -1] *= 1 + 5 * growth[:, -1] / 12
    rates[rows] = np.nan
    table = life_table.from_ax(rates, ax, ages)
    table = table._replace(
        reason=np.where(np.isin(np.arange(len(rates)), rows), "no_convergence", table.reason)
    )
    return table._replace(**{name: x.reshape((*shape, *x.shape[1:])) for name, x in table._asdict().items()})


@quiet
def person_years(lx: ArrayLike, ages: ArrayLike) -> Floats:
    """L of the closed groups from the survivors, on any radix, by the rules of the iterated table.

    The hyperbola under 5, the trapezoid at 5-9, and from 10 the cubic
    L = (n/2)(l[x] + l[x+n]) + (n/24)(d[x+n] − d[x−n]). Keyfitz (1968), equations 1.1.11 and 10.4.4.
    """
    lx, ages = floats(lx), _checked(ages)
    dx = -np.diff(lx, axis=-1, append=0)
    return np.diff(ages) * lx[..., 1:] + _ax(lx / lx[..., :1], dx, ages) * dx[..., :-1]


@slips.checked(nLx=slips.pooled)
@quiet
def local_growth(population: ArrayLike, nLx: ArrayLike) -> Floats:
    """The growth rate per year that each of the groups 0-4, 5-9, ... shows against its neighbours.

    r = 0.1 ln[(K[x−5] / L[x−5]) / (K[x+5] / L[x+5])], within 0 and 0.1. It is 0 under 5 and beside an
    empty group, and from 60 it is one mean. Keyfitz (1968), equation 1.2.7.
    """
    births = floats(population) / floats(nLx)
    inner = 0.1 * np.log(births[..., :-2] / births[..., 2:])
    r = np.zeros_like(births)
    r[..., 1:-1] = np.where(np.isfinite(inner), np.clip(inner, 0, _FASTEST_GROWTH), 0)
    old = min(_ONE_RATE_FROM // 5, r.shape[-1] - 2)
    r[..., old:] = r[..., old:-1].mean(axis=-1, keepdims=True)
    return r


@quiet
def implied_rates(table: LifeTable, ages: ArrayLike, growth: ArrayLike) -> Floats:
    """The rates that the table gives where the population of each group grows at `growth` a year.

    M′ = [d − (n r / 24)(d[x+n] − d[x−n])] / [L − (n r / 24)(L[x+n] − L[x−n])]: the first-order form of
    Keyfitz (1968), equation 1.2.4, which his table 1.3 follows. The first and last groups keep m.
    """
    tilt = (floats(growth) * np.append(np.diff(floats(ages)), 0) / 24)[..., 1:-1]
    deaths, exposure = (x[..., 1:-1] - tilt * (x[..., 2:] - x[..., :-2]) for x in (table.dx, table.nLx))
    return np.concatenate([table.mx[..., :1], deaths / exposure, table.mx[..., -1:]], axis=-1)


def _checked(ages: ArrayLike) -> np.ndarray:
    if not suits(ages):
        raise ValueError("the iterated table needs the ages 0, 1, 5, 10, ... or single ages, to 15 or more")
    return np.asarray(ages).astype(int)


def _ax(lx: Floats, dx: Floats, ages: np.ndarray) -> Floats:
    n, five, ten = np.diff(ages), *np.searchsorted(ages, [5, 10])
    a = np.broadcast_to(n / 2, dx[..., :-1].shape).copy()
    a[..., :five] = childhood.hyperbola(lx[..., 1], lx[..., five]).ax(ages[: five + 1])
    before, after = dx[..., ten - 1 : -2], dx[..., ten + 1 :].copy()
    # The open group's deaths stand for those of one more group only where they are few. Capped so, the
    # rule gives both the male table 1.3 and the female table 2.2, which the book leaves unexplained.
    after[..., -1] = np.minimum(after[..., -1], before[..., -1])
    a[..., ten:] += n[-1] / 24 * (after - before) / dx[..., ten:-1]
    return np.where(dx[..., :-1] == 0, n / 2, a)


def _is_unsound(a: Floats, m: Floats, ages: np.ndarray) -> Bools:
    """Whether a is out of range or, from age 5, more than halfway there from a constant hazard's."""
    n = np.diff(ages)
    constant, highest = life_table.constant_hazard_ax(m, n), np.minimum(n, 1 / m)
    margin = np.where(ages[:-1] < 5, 0, 0.5)
    return ~((a > margin * constant) & (a < highest - margin * (highest - constant)))
