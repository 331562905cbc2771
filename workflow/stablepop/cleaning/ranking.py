"""The setting `prefer`: of the sources that give a population, the best one's cells."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from stablepop.cleaning.cells import END, START, TIMELESS, Cells, joined
from stablepop.sources.observations import MEASURES, Origin
from stablepop.stages.batch.sorting import combine

# A ranked source wins all measures of a family, so that its deaths never meet another's death rates.
_FAMILIES = (
    ("population", "population_start", "population_end", "exposure"),
    ("deaths", "death_rate", "life_table_rate", "qx", "lx"),
    ("births", "birth_exposure", "fertility_rate"),
)
_FAMILY = np.array([MEASURES.index(next((f[0] for f in _FAMILIES if m in f), m)) for m in MEASURES])


def names(entry: str, origin: Origin) -> bool:
    """Whether an entry of `prefer` is the origin's source, or ends the path of its file or of a folder."""
    file, parts = PurePath(origin.file), PurePath(entry).parts
    ends_path = any(path.parts[-len(parts) :] == parts for path in (file, *file.parents))
    return ends_path or PurePath(entry) == PurePath(origin.source)


def keep_preferred(cells: Cells, origins: list[Origin], prefer: Sequence[str]) -> Cells:
    """For each population, sex and family of measures, only the cells of the best source that has values."""
    last = len(prefer)
    rank_of = np.array(
        [next((at for at, entry in enumerate(prefer) if names(entry, each)), last) for each in origins], int
    )
    cells, unclosed = _with_closing_counts(cells, rank_of)
    # A count that its own source does not close is no size, so it yields to any other.
    ranks = rank_of[cells.origin] + unclosed * (last + 1)
    claims = np.where(np.isnan(cells.value), np.maximum(ranks, last), ranks)

    # The best source of events sets the period. Counts at a date can serve a period of any length.
    date = combine(cells.location, cells.year)
    events = ~np.isin(cells.measure, TIMELESS)
    of_events = np.where(events, claims, last)
    in_period = _least(of_events, combine(date, cells.period)) == _least(of_events, date)
    keep = in_period | (~events & (cells.period == 1))

    family = combine(date, cells.period, _FAMILY[cells.measure], cells.sex)
    return cells.take(keep & (ranks == _least(claims, family)))


def _least(values: np.ndarray, key: np.ndarray) -> np.ndarray:
    return pd.Series(values).groupby(key).transform("min").to_numpy()


def _with_closing_counts(cells: Cells, rank_of: np.ndarray) -> tuple[Cells, np.ndarray]:
    """Each opening count also closes its own source's period before, whoever wins the period that it opens.

    Also says which cells are opening counts that nothing of their rank closes.
    """
    counts = cells.take((cells.measure == START) & ~np.isnan(cells.value))
    copies = replace(counts, year=counts.year - counts.period, measure=np.full_like(counts.measure, END))
    both = joined(cells, copies)
    key = combine(both.location, both.year, both.period, both.sex, rank_of[both.origin])
    own = np.arange(len(key)) < len(cells.value)
    opens, closes = both.measure == START, both.measure == END
    keep = own | (np.isin(key, key[opens]) & ~np.isin(key, key[closes & own]))
    return both.take(keep), (opens & ~np.isin(key, key[closes]))[keep]
