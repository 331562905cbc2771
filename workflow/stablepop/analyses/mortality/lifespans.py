"""The tables of `mortality` on lifespans: their disparity, and gaps in life expectancy by age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.demography import lifespans
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, by_age, problems, stack, timeline
from stablepop.stages.batch.sorting import split_by_rows
from stablepop.stages.pipeline import Mapped

_DISPARITY_FROM = (0, 10, 65)
_ABRIDGED = np.r_[0, 1, 5:131:5]


class LifeTables(NamedTuple):
    """One sex's, by location and year. l and e are at the `_ABRIDGED` ages; NaN where no group starts."""

    location: np.ndarray
    year: np.ndarray
    lx: np.ndarray
    ex: np.ndarray

    @classmethod
    def of(cls, batches: Shard, sex: str) -> "LifeTables":
        parts = [(np.empty(0, object), np.empty(0, int), *np.empty((2, 0, len(_ABRIDGED))))]
        for batch in batches:
            if some := batch.having(f"ex_{sex}"):
                starts = pd.Index(by_age.own_ages(some, sex)).get_indexer(_ABRIDGED)
                lx, ex = (np.where(starts < 0, np.nan, some[f"{x}_{sex}"][:, starts]) for x in ("lx", "ex"))
                parts.append((some["location"], some["year"], lx, ex))
        joined = cls(*map(np.concatenate, zip(*parts, strict=True)))
        order = np.lexsort((joined.year, pd.factorize(joined.location, sort=True)[0]))
        return cls(*(column[order] for column in joined))

    def take(self, rows: np.ndarray) -> "LifeTables":
        """Row −1 is a blank one."""
        blank = (np.array([None]), np.array([np.nan]), *np.full((2, 1, len(_ABRIDGED)), np.nan))
        columns = (np.concatenate(pair) for pair in zip(self, blank, strict=True))
        return LifeTables(*(column[rows] for column in columns))

    def find(self, location: np.ndarray, year: np.ndarray) -> np.ndarray:
        keys = pd.MultiIndex.from_arrays([self.location, self.year])
        return keys.get_indexer(pd.MultiIndex.from_arrays([location, year]))


def disparity(batch: Batch, sex: str) -> pd.DataFrame:
    bounds = by_age.own_ages(batch, sex)
    lx, ax, ex = (batch[f"{name}_{sex}"][:, : len(bounds)] for name in ("lx", "ax", "ex"))
    found = lifespans.disparity(lx, np.c_[ax[:, :-1], ex[:, -1]], ex, bounds)
    shown = np.flatnonzero(np.isin(bounds[:-1], _DISPARITY_FROM))
    columns = {name: values[:, shown] for name, values in found._asdict().items()}
    return batch.table(sex=sex, age=bounds[None, shown], **columns)


def references(
    shards: Sequence[Shard], label: str | int | None
) -> tuple[dict[str, LifeTables], pd.DataFrame]:
    """The reference's tables by sex, and a finding if the run has none of that label."""
    with_tables = Mapped(shards, lambda shard: [batch for batch in shard if len(batch.ages)])
    batches: Shard = []
    if any(with_tables):
        for number, rows in timeline.reference(timeline.index_all(with_tables), label).groupby("shard"):
            batches += [batch for batch, _ in timeline.batches(with_tables[number], rows)]
    message = f"The setting `cross.reference` names '{label}', which has no life table in this run."
    absent = problems([str(label)] if label and not batches else [], None, "no_reference", message)
    return {sex: LifeTables.of(batches, sex) for sex in TABLE_SEXES}, absent


def gaps(shard: Shard, reference: dict[str, LifeTables]) -> pd.DataFrame:
    tables = {sex: LifeTables.of(shard, sex) for sex in TABLE_SEXES}
    others = {sex: tables[other] for sex, other in zip(SEXES, reversed(SEXES), strict=True)}
    return stack(
        _gaps(own, sex, others.get(sex, LifeTables.of([], sex)), reference[sex])
        for sex, own in tables.items()
        if len(own.year)
    )


def _gaps(own: LifeTables, sex: str, other: LifeTables, reference: LifeTables) -> pd.DataFrame:
    count = len(own.year)
    follows = np.append(False, own.location[1:] == own.location[:-1])
    distances = np.abs(own.year[:, None] - reference.year)
    bases = {
        "other_sex": other.take(other.find(own.location, own.year)),
        "previous": own.take(np.where(follows, np.arange(count) - 1, -1)),
        "reference": reference.take(distances.argmin(axis=1) if distances.size else np.full(count, -1)),
    }
    parts = {name: _arriaga(base, own) for name, base in bases.items()}
    compared = np.any([~np.isnan(part[:, :1]) for part in parts.values()], axis=0)
    row, group = np.nonzero(compared & ~np.isnan(own.lx))
    ends = np.append(np.where(row[1:] == row[:-1], _ABRIDGED[group[1:]], np.nan), np.nan)[: len(row)]
    return pd.DataFrame(
        {
            "location": pd.array(own.location, dtype="str").take(row),
            "year": own.year[row],
            "sex": sex,
            "age": _ABRIDGED[group],
            "width": ends - _ABRIDGED[group],
            **{name: part[row, group] for name, part in parts.items()},
            "previous_year": bases["previous"].year[row],
            "reference_location": pd.array(bases["reference"].location, dtype="str").take(row),
            "reference_year": bases["reference"].year[row],
        },
        copy=False,
    )


def _arriaga(base: LifeTables, own: LifeTables) -> np.ndarray:
    """Over the groups that both tables have; NaN at the other ages."""
    shared, parts = ~np.isnan(base.lx + own.lx), np.full(own.lx.shape, np.nan)
    for rows in split_by_rows(shared.astype(np.int64)):
        cells = np.ix_(rows, shared[rows[0]])
        if shared[rows[0]].any():
            parts[cells] = lifespans.arriaga(base.lx[cells], base.ex[cells], own.lx[cells], own.ex[cells])
    return parts
