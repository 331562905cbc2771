"""Where each series really ends: its last rows may be blank, or not as open as they are written."""

import numpy as np

from stablepop.cleaning.cells import LX, PARTIAL, QX, SIZES, Cells
from stablepop.sources.observations import MEASURES, OPEN
from stablepop.stages.batch import LOWEST_OPEN_AGE
from stablepop.stages.batch.sorting import combine, run_starts

EXTREME_AGE = 100
"""From here on a blank cell may mean that nobody is left."""

_WHOLE_LIFE = np.array([measure not in PARTIAL for measure in MEASURES])
_COUNTS = [*SIZES, *map(MEASURES.index, ("exposure", "deaths"))]
_DEATH_RATES = [*map(MEASURES.index, ("death_rate", "life_table_rate"))]
# Below this age a true open group holds over twice the persons or deaths of the single age before it, and
# has 1.4 times its death rate. Smaller counts than the last figure are too erratic to tell.
_TELLING_BELOW, _MOST_COUNT, _MOST_RATE, _FEWEST = 95, 1.4, 1.2, 30


def without_incomplete(cells: Cells) -> tuple[Cells, Cells]:
    """Drop each series that lacks ages which another file's has. Also gives one cell of each such."""
    nothing = cells.take(np.arange(0))
    # Only a series that several files start from age 0 can have a rival, and most runs have none.
    infants = cells.take(np.flatnonzero((cells.age == 0) & _WHOLE_LIFE[cells.measure]))
    once = np.unique(combine(key := infants.series_key(), infants.origin), return_index=True)[1]
    shared = once[1:][key[once[1:]] == key[once[:-1]]]
    if not len(shared):
        return cells, nothing
    rows = np.flatnonzero(np.isin(cells.location, infants.location[shared]) & (cells.age >= 0))
    rows = rows[_WHOLE_LIFE[cells.measure[rows]]]
    series = combine(*(column[rows] for column in cells.series_columns()))
    order = np.argsort(key := combine(series, cells.origin[rows]), kind="stable")
    rows, starts = rows[order], run_starts(key[order])

    def some(found: np.ndarray) -> np.ndarray:
        return np.logical_or.reduceat(found, starts)

    age, blank, series = cells.age[rows], np.isnan(cells.value[rows]), series[order][starts]
    # A file with a few ages only refines or patches the other, and stays.
    rival = some((age == 0) & ~blank) & some(age >= LOWEST_OPEN_AGE)
    complete = rival & some(cells.width[rows] == OPEN) & ~some(blank & (age < EXTREME_AGE))
    yields = rival & ~complete & np.isin(series, series[complete])
    if not yields.any():
        return cells, nothing
    # Its persons of unknown age go with it.
    everywhere = combine(cells.series_key(), cells.origin)
    first = rows[starts[yields]]
    return cells.take(~np.isin(everywhere, everywhere[first])), cells.take(first)


def without_silent_rows(cells: Cells) -> Cells:
    """Drop the rows of a life table that say nothing of its rates: blanks, q = 1 and l = 0."""
    tables = np.flatnonzero((cells.measure == QX) | (cells.measure == LX))
    if not len(tables):
        return cells
    own = cells.take(tables)
    silent = np.isnan(own.value) | (own.value == (own.measure == QX))
    series = own.series_key()
    keep = np.ones(len(cells.value), dtype=bool)
    keep[tables[silent & np.isin(series, series[~silent])]] = False
    return cells.take(keep)


def given_lengths(cells: Cells, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The lengths of sorted series without a run of blanks at the top. One blank is a missing value."""
    last = starts + lengths - 1
    lengths = lengths.copy()
    for series in np.flatnonzero(np.isnan(cells.value[last]) & _WHOLE_LIFE[cells.measure[last]]):
        end = np.flatnonzero(~np.isnan(cells.value[starts[series] : last[series]]))[-1] + 1
        if lengths[series] - end > 1 and LOWEST_OPEN_AGE <= cells.age[starts[series] + end] < EXTREME_AGE:
            lengths[series] = end
    return lengths


def close_false_open(cells: Cells, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Give its width to each last group whose value shows that it is not open. Says which series had one."""
    last = starts + lengths - 1
    before = np.maximum(last - 1, starts)
    measure, age, value, width = cells.measure[last], cells.age[last], cells.value, cells.width[before]
    ratio = value[last] / value[before]
    fits = np.isin(measure, _COUNTS) & (ratio < _MOST_COUNT) & (value[last] >= _FEWEST)
    fits |= np.isin(measure, _DEATH_RATES) & (ratio < _MOST_RATE) & (ratio > 1 / _MOST_RATE)
    fits &= (width == 1) & (age >= LOWEST_OPEN_AGE) & (age < _TELLING_BELOW) & (ratio != 1)
    is_open = (cells.width[last] == OPEN) & (width > 0)
    closed = is_open & (fits | (measure == QX))
    cells.width[last[closed]] = width[closed]
    return is_open & fits
