"""The counts around the middle of a period, for populations that have no size of their own."""

from typing import NamedTuple

import numpy as np

from stablepop.cleaning.cells import POPULATION, START, Cells, days_in

ABSENT = -1

_LONGEST_GAP = 20
"""Years between two counts, beyond which the one says little about the ages of the other."""


class Around(NamedTuple):
    """By population: two series or ABSENT, and their dates. One count alone is both."""

    before: np.ndarray
    after: np.ndarray
    first: np.ndarray
    last: np.ndarray


def around(
    keys: Cells, sex: int, location: np.ndarray, start: np.ndarray, end: np.ndarray, alone: np.ndarray
) -> Around:
    """The nearest count on each side of each period's middle; else, or if `alone`, one within the period."""
    counts = np.flatnonzero(
        np.isin(keys.measure, [POPULATION, START]) & (keys.period == 1) & (keys.sex == sex)
    )
    day, year = keys.day[counts], keys.year[counts]
    within = np.select(
        [keys.measure[counts] == START, day > 0, day < 0], [0, (day - 1) / days_in(year), 1], 0.5
    )
    # Locations lie far apart on one line of time, between two ends that belong to none.
    order = np.argsort(line := keys.location[counts] * 1e5 + year + within, kind="stable")
    counts, dates = np.r_[ABSENT, counts[order], ABSENT], np.r_[np.nan, (year + within)[order], np.nan]
    places, middle = np.r_[np.nan, keys.location[counts[1:-1]], np.nan], (start + end) / 2
    sides = np.stack(
        [
            np.searchsorted(line[order], location * 1e5 + middle, "right"),
            np.searchsorted(line[order], location * 1e5 + middle, "left") + 1,
        ]
    )
    when = np.where(places[sides] == location, dates[sides], np.nan)
    paired = (when[1] - when[0] <= _LONGEST_GAP) & ~alone
    distance = np.nan_to_num(np.abs(when - middle), nan=np.inf)
    # The count that opens a later year is that year's own, unless events need it.
    distance[1, alone & (when[1] >= end)] = np.inf
    nearest = np.where(
        distance.min(axis=0) <= (end - start) / 2, np.choose(distance.argmin(axis=0), sides), 0
    )
    before, after = np.where(paired, sides, nearest)
    return Around(counts[before], counts[after], dates[before], dates[after])
