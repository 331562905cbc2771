"""Why a population is not stable: the parts of its past fertility, mortality and migration, and of its start.

Each population is projected from an earlier date in 16 ways, with each of the four causes either as it was
or as in the population's own stable form. A cause's part is its Shapley value: the change that it makes,
averaged over the 24 orders in which the four can be switched on.
"""

from itertools import product
from math import factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import Bools, Floats, Ints, floats, quiet, shares
from stablepop.demography.leslie import Leslie

__all__ = ["Causes", "Split", "split"]

# The 16 projections of so many classes stay in the processor's cache.
_CLASSES_AT_ONCE = 5_000


class Causes(NamedTuple):
    """Four parts that add up to the observed less the stable shares."""

    fertility: Floats
    mortality: Floats
    migration: Floats
    inherited: Floats

    def of_dissimilarity(self) -> "Causes":
        """The parts of Δ over these age groups, in percentage points: 50 Σ sign(observed − stable) × part."""
        sign = np.sign(np.sum(self, axis=0))
        return Causes(*(50 * (sign * part).sum(axis=-1) for part in self))


class Split(NamedTuple):
    """The causes by class, the row that each projection starts from, and the most steps between its dates.

    A population with no earlier one starts from itself, and has inherited all. It is `alone` if no later one
    follows it either.
    """

    causes: Causes
    start: Ints
    longest_gap: Ints
    alone: Bools


class _Rates(NamedTuple):
    """The first row is `births` times `infants`, the person-years of the first class."""

    births: Floats
    infants: Floats
    survival: Floats

    def take(self, rows: Ints | slice) -> "_Rates":
        return _Rates(*(part[rows] for part in self))


class _Past(NamedTuple):
    """One row a step. Migration is a factor, but into an empty class it is a share of the total."""

    rates: _Rates
    factors: Floats
    arrivals: Floats


@slips.checked(matrix=slips.leslie, first_person_years=slips.first_radix)
@quiet
def split(
    matrix: Leslie,
    first_person_years: ArrayLike,
    population: ArrayLike,
    dates: ArrayLike,
    *,
    series: ArrayLike = 0,
    reach: float = np.inf,
    rows: ArrayLike | None = None,
) -> Split:
    """The causes of each population's gap from its stable shares, or of those in `rows` only.

    The arrays have one row a population, in any order, and `first_person_years` is L[0]. `dates` and
    `reach` are in steps. A population's past is the rows of its `series`, such as its location, that lie a
    whole number of steps before it, and at most `reach`. Between two of them survival, L[0] and the first
    row over L[0] move in a straight line, and migration is the factor by age that turns the projected
    population into the observed one. It is a residual: it holds errors in the data too, and all that the
    rates did between the dates.
    """
    population, infants = floats(population), floats(first_person_years)[:, None]
    rates = _Rates(floats(matrix.first_row) / infants, infants, floats(matrix.survival))
    order, steps = _chains(floats(dates), np.broadcast_to(series, len(population)), reach)
    rates, population = rates.take(order), population[order]
    past, ends = _past(rates, population, steps), np.cumsum(steps)

    chosen = np.argsort(order)[slice(None) if rows is None else np.asarray(rows)]
    firsts = np.maximum.accumulate(np.where(steps == 0, np.arange(len(steps)), 0))
    starts = np.maximum(firsts[chosen], np.searchsorted(ends, ends[chosen] - reach))
    lengths = ends[chosen] - ends[starts]
    stable = leslie.stable_vector(Leslie(*(floats(part)[order[chosen]] for part in matrix)))

    parts = np.empty((4, *stable.shape))
    longest_first, at_once = np.argsort(-lengths, kind="stable"), _CLASSES_AT_ONCE // stable.shape[1] + 1
    for first in range(0, len(chosen), at_once):
        some = longest_first[first : first + at_once]
        begun = np.stack([stable[some], shares(population[starts[some]])], axis=1)
        worlds = _project(past, rates.take(chosen[some]), begun, ends[chosen[some]], lengths[some])
        parts[:, some] = _shapley(shares(worlds))
    fertility, inherited, mortality, migration = parts
    steps = np.append(steps, 0)
    gaps = np.maximum.reduceat(steps, np.c_[starts + 1, chosen + 1].ravel())[::2] * (lengths > 0)
    alone = steps[chosen] + steps[chosen + 1] == 0
    return Split(Causes(fertility, mortality, migration, inherited), order[starts], gaps, alone)


def _chains(dates: Floats, series: np.ndarray, reach: float) -> tuple[Ints, Ints]:
    """An order in which each population follows its predecessor, and the steps since that one; 0 if none."""
    whole, phase = np.divmod(np.round(1000 * dates).astype(np.int64), 1000)
    order = np.lexsort((whole, phase, series))
    whole, phase, series = whole[order], phase[order], series[order]
    linked = (series[1:] == series[:-1]) & (phase[1:] == phase[:-1]) & (np.diff(whole) <= reach)
    return order, np.append(0, np.diff(whole) * linked)[: len(order)]


def _past(rates: _Rates, population: Floats, steps: Ints) -> _Past:
    ends, later = np.cumsum(steps), np.repeat(np.arange(len(steps)), steps)
    weight = ((np.arange(len(later)) - (ends - steps)[later] + 0.5) / steps[later])[:, None]
    between = _Rates(*(part[later - 1] + weight * (part[later] - part[later - 1]) for part in rates))

    linked = np.flatnonzero(steps)
    observed, before, projected = population[linked], population[linked - 1], population[linked - 1]
    for left in range(steps.max(initial=0), 0, -1):
        going = steps[linked] >= left
        births, infants, survival = between.take(ends[linked[going]] - left)
        before[going] = projected[going]
        projected[going] = leslie.advance(Leslie(births * infants, survival), before[going])
    factors, arrivals = np.ones(between.survival.shape), np.zeros(between.survival.shape)
    factors[ends[linked] - 1] = np.where(projected > 0, observed / projected, 1)
    arrivals[ends[linked] - 1] = np.where(projected > 0, 0, observed / before.sum(axis=-1, keepdims=True))
    return _Past(between, factors, arrivals)


def _project(past: _Past, own: _Rates, begun: Floats, ends: Ints, lengths: Ints) -> Floats:
    """By population; fertility, start, mortality and migration (0 as if stable, 1 as it was); and class.

    The longest projections come first, and all end together.
    """
    count, _, size = begun.shape
    now = np.broadcast_to(begun[:, None, :, None, None], (count, 2, 2, 2, 2, size)).copy()
    later = now.copy()
    births = np.stack([own.births, own.births], axis=1)
    # What leads into each class, by mortality and migration; the corner of the matrix comes last.
    into = np.empty((count, 2, 2, size + 1))
    into[:, 0, 0] = np.c_[own.infants, own.survival]
    for left in range(lengths[0], 0, -1):
        going = np.count_nonzero(lengths >= left)
        step, old, new, by = ends[:going] - left, now[:going], later[:going], into[:going]
        births[:going, 1], by[:, 1, 0, :1], by[:, 1, 0, 1:] = past.rates.take(step)
        factors = past.factors[step][:, None]
        np.multiply(by[:, :, 0, :-1], factors, out=by[:, :, 1, :-1])
        by[:, :, 1, -1] = by[:, :, 0, -1] * factors[..., -1]

        new[..., 1:] = old[..., :-1]
        new[..., 0] = (old.reshape(going, 2, 8, size) @ births[:going, :, :, None]).reshape(old.shape[:-1])
        new *= by[:, None, None, :, :, :-1]
        new[..., -1] += old[..., -1] * by[:, None, None, :, :, -1]
        if (arrivals := past.arrivals[step]).any():
            new[..., 1, :] += old[..., 1, :].sum(axis=-1, keepdims=True) * arrivals[:, None, None, None]
        now, later = later, now
    return now


def _shapley(worlds: Floats) -> Floats:
    """The value of each of the four axes after the first. A cause that changes nothing gets exactly 0."""
    others = np.array([sum(on) for on in product((0, 1), repeat=3)])
    weights = np.array([factorial(k) * factorial(3 - k) / factorial(4) for k in others])[:, None]
    changes = (np.diff(worlds, axis=axis).reshape(len(worlds), 8, -1) for axis in range(1, 5))
    return np.stack([(weights * change).sum(axis=1) for change in changes])
