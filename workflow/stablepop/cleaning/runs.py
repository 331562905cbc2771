"""The setting `pool_years`: each run of neighbouring years as one period."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from stablepop.cleaning import fertility
from stablepop.cleaning.cells import END, POPULATION, START, TIMELESS, Cells
from stablepop.cleaning.series import Schedule, SeriesSet
from stablepop.demography.ages import pool
from stablepop.sources.observations import MEASURES
from stablepop.stages.batch.sorting import combine, split_by_rows

_SUMMED = ("exposure", "deaths", "births", "birth_exposure")
_COUNTED = ("population", "population_start", "exposure", "deaths")
_OF_PARENTS = ("births", "birth_exposure", "fertility_rate")


def pool_years(series: SeriesSet, years: int) -> None:
    """Put the sums of events, and the means of populations and rates, in place of the yearly events."""
    keys = series.keys
    yearly = (keys.period == 1) & (keys.day <= 0)
    slot = combine(keys.location, keys.measure, keys.sex) * 100_000 + keys.year
    own = np.flatnonzero(yearly & (keys.measure != END))
    following = np.append(own, -1)[
        [pd.Index(slot[own]).get_indexer(slot[own] + on) for on in range(years + 1)]
    ].T
    for number, measure in enumerate(MEASURES):
        # The counts at the turn of each year give the mean population as a trapezoid does.
        weights = np.r_[0.5, np.ones(years - 1), 0.5] if number == START else np.ones(years)
        weights /= 1 if measure in _SUMMED else years
        runs = following[keys.measure[own] == number, : len(weights)]
        runs = runs[(runs >= 0).all(axis=1)]
        first = keys.take(runs[:, 0])
        new = replace(
            first,
            period=first.period * years,
            measure=np.full_like(first.measure, POPULATION if number == START else number),
        )
        fresh = np.flatnonzero(~np.isin(_place(new), _place(series.keys)))
        for rows in (fresh[alike] for alike in split_by_rows(series.block[runs[fresh]])):
            parts = [series.schedule(members) for members in runs[rows].T]
            if (total := _sum(parts, weights, measure)) is not None:
                series.add(new.take(rows), total, runs[rows])
    series.drop(np.flatnonzero(yearly & ~np.isin(keys.measure, TIMELESS)))


def _place(keys: Cells) -> np.ndarray:
    """A number for each series that is the same in any set of keys."""
    sizes = (1 << 20, 1 << 15, 1 << 15, len(MEASURES), 4)
    return np.ravel_multi_index(
        (keys.location, keys.year, keys.period, keys.measure, keys.sex), sizes, mode="clip"
    )


def _sum(parts: list[Schedule], weights: np.ndarray, measure: str) -> Schedule | None:
    """None where the years have no age groups in common."""
    if not all(len(part.ages) for part in parts):
        return None
    if measure in _OF_PARENTS:
        parts = fertility.on_common_groups(parts, per_year=measure == "fertility_rate")
    elif measure in _COUNTED and all(part.ages[0] == 0 for part in parts):
        ages = reduce(np.intersect1d, (part.ages for part in parts))
        parts = [replace(part, ages=ages, values=pool(part.values, part.ages, ages)) for part in parts]
    if not all(np.array_equal(part.ages, parts[0].ages) for part in parts):
        return None
    values = np.tensordot(weights, [part.values for part in parts], 1)
    return replace(parts[0], values=values, stops=any(part.stops for part in parts))
