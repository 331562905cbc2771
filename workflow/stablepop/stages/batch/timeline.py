"""Populations by location and year, wherever they lie among batches with different age groups."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
import pandas as pd

from stablepop.locations import is_called
from stablepop.settings import year_spans
from stablepop.stages.batch import Batch, Shard, stack

_USUAL_REFERENCE = "SWE"


def index(shard: Shard, *fields: str) -> pd.DataFrame:
    """One row per population, by location and year: its `batch` and `row`, labels, `date` and `fields`."""
    columns = [
        {
            "batch": np.full(len(batch), position),
            "row": np.arange(len(batch)),
            "date": batch.dates,
            **{name: batch[name] for name in ("location", "year", "name", "kind", *fields)},
        }
        for position, batch in enumerate(shard)
    ]
    table = pd.DataFrame({name: np.concatenate([part[name] for part in columns]) for name in columns[0]})
    return table.sort_values(["location", "year"], ignore_index=True)


def index_all(shards: Sequence[Shard], *fields: str) -> pd.DataFrame:
    """The `index` of a whole run, with each population's `shard`."""
    parts = (index(shard, *fields).assign(shard=number) for number, shard in enumerate(shards) if shard)
    return stack(parts).sort_values(["location", "year"], ignore_index=True)


def named(rows: pd.DataFrame, label: str | int) -> pd.DataFrame:
    """The rows that a user's label means: all years of one location, or one year, as in `Sweden 1950`."""
    text, names = str(label).strip(), dict(zip(rows["location"], rows["name"], strict=True))
    codes = [text] if text in names else [code for code in names if is_called(text, code, names[code])]
    if not codes and (dated := re.fullmatch(r"(.*\S)\s+([0-9]{1,4})", text)):
        rows = named(rows, dated[1])
        return rows[rows["year"] == int(dated[2])]
    return rows[rows["location"].isin(codes[:1])]


def reference(rows: pd.DataFrame, label: str | int | None) -> pd.DataFrame:
    """The rows that the setting `cross.reference` means: if empty, Sweden or the location with most years."""
    if label:
        return named(rows, label)
    years = rows.groupby("location").size()
    return rows[rows["location"] == (_USUAL_REFERENCE if _USUAL_REFERENCE in years.index else years.idxmax())]


def latest(rows: pd.DataFrame) -> pd.DataFrame:
    """Each location's last estimate, or its first year if all are projections."""
    rank = rows["year"].where(rows["kind"] == "estimate", -rows["year"])
    return rows.loc[rank.groupby(rows["location"]).idxmax()]


def in_years(rows: pd.DataFrame, years: object, setting: str) -> pd.DataFrame:
    """The rows that a `setting` asks for: `latest`, `all`, or years such as `1950,2000-2020`."""
    if years == "latest":
        return latest(rows)
    if years == "all":
        return rows
    spans = year_spans(years, setting)
    return rows[np.any([rows["year"].between(first, last) for first, last in spans], axis=0)]


def batches(shard: Shard, rows: pd.DataFrame) -> Iterator[tuple[Batch, pd.DataFrame]]:
    """The populations that some `rows` of the index name, batch by batch, with those rows."""
    for position, some in rows.groupby("batch"):
        yield shard[position].take(some["row"].to_numpy()), some


def first(shards: Sequence[Shard], rows: pd.DataFrame) -> Batch:
    """The population of the first of these rows of `index_all`."""
    shard, batch, row = rows[["shard", "batch", "row"]].iloc[0].tolist()
    return shards[shard][batch].take([row])


def common_ages(*bounds: np.ndarray) -> np.ndarray:
    """The finest age groups that all these can be pooled into."""
    return reduce(np.intersect1d, bounds)
