"""All observations as one sorted set of arrays, with repeated cells merged."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from stablepop.sources.observations import MEASURES, Chunk, Origin
from stablepop.stages.batch.sorting import combine, run_starts

POPULATION, START, END = (MEASURES.index(f"population{part}") for part in ("", "_start", "_end"))
SIZES = [POPULATION, START, END]
SEX_RATIO, QX, LX = map(MEASURES.index, ("sex_ratio_at_birth", "qx", "lx"))
TIMELESS = [*SIZES, SEX_RATIO]
"""Measures that take the period of the events beside them."""

PARTIAL = ("births", "birth_exposure", "fertility_rate", "sex_ratio_at_birth", "women_by_parity")
"""Measures that need not span all ages."""


@dataclass(frozen=True)
class Cells:
    """One entry per observation. `location`, `measure`, `sex` and `origin` are positions in their lists."""

    location: np.ndarray
    year: np.ndarray
    period: np.ndarray
    measure: np.ndarray
    sex: np.ndarray
    age: np.ndarray
    width: np.ndarray
    value: np.ndarray
    origin: np.ndarray
    day: np.ndarray
    """Positive for a count on a day of its own; negative in a year that straddles two calendar years."""

    def take(self, rows: np.ndarray) -> "Cells":
        return Cells(*(getattr(self, column.name)[rows] for column in fields(self)))

    def series_key(self) -> np.ndarray:
        return combine(*self.series_columns())

    def series_columns(self) -> tuple[np.ndarray, ...]:
        dated = (np.maximum(self.day, 0),) if self.day.any() else ()
        return self.location, self.year, self.period, self.measure, self.sex, *dated


def joined(*parts: Cells) -> Cells:
    return Cells(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Cells)))


def days_in(year: np.ndarray) -> np.ndarray:
    return 365 + ((year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0)))


def collect(chunks: Sequence[Chunk], codes: pd.Index, origins: list[Origin]) -> Cells:
    position = {origin: index for index, origin in enumerate(origins)}
    parts = [
        (
            codes.get_indexer(rows["location"].cat.categories).astype(np.int32)[rows["location"].cat.codes],
            rows["year"].to_numpy(),
            rows["period_years"].to_numpy(),
            rows["measure"].cat.codes.to_numpy(),
            rows["sex"].cat.codes.to_numpy(),
            rows["age"].to_numpy(),
            rows["width"].to_numpy(),
            rows["value"].to_numpy(),
            np.full(len(rows), position[chunk.origin], dtype=np.int32),
            rows["day"].to_numpy(),
        )
        for chunk in chunks
        if len(rows := chunk.rows)
    ]
    if not parts:
        return Cells(*(np.empty(0, dtype=np.int64) for _ in fields(Cells)))
    cells = Cells(*map(np.concatenate, zip(*parts, strict=True)))
    _settle_dates(cells, np.flatnonzero(cells.day > 0))
    return cells


def _settle_dates(cells: Cells, dated: np.ndarray) -> None:
    """Counts at the turn or the middle of a year become the measures that say so, and lose their day."""
    day, length = cells.day[dated], days_in(cells.year[dated])
    counts = cells.measure[dated] == POPULATION
    turn = counts & ((day == 1) | (day >= length))
    # 30 June and 1 July are followed by 184 and 183 days.
    own = counts & ~turn & ~np.isin(length - day, (183, 184))
    cells.measure[dated[turn]] = START
    cells.year[dated[turn & (day > 1)]] += 1
    cells.period[dated[own]] = 1
    cells.day[dated[~own]] = 0


def merge_repeats(cells: Cells) -> tuple[Cells, Cells, Cells]:
    """The cells in order, each once; then the two sides of every disagreement about a cell."""
    key = combine(cells.series_key(), cells.age, cells.width)
    order = np.argsort(key, kind="stable")
    starts = run_starts(key[order])
    if len(starts) == len(key):
        nothing = cells.take(order[:0])
        return cells.take(order), nothing, nothing
    # A value goes before a blank, and the order of the rows decides nothing.
    cells = cells.take(np.lexsort((cells.value, cells.origin, np.isnan(cells.value), key)))
    first = np.repeat(starts, np.diff(starts, append=len(key)))
    differs = ~np.isclose(cells.value, cells.value[first], rtol=1e-9, atol=0) & ~np.isnan(cells.value)
    return cells.take(starts), cells.take(first[differs]), cells.take(differs)
