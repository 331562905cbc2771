"""For analyses that look across a location's years, which may lie in batches with different age groups."""

from collections.abc import Iterator
from functools import reduce

import numpy as np
import pandas as pd

from stablepop.demography import ages
from stablepop.stages.batch import Batch, Shard


def index(shard: Shard) -> pd.DataFrame:
    """One row per population, by location and year: its `batch` and `row`, `kind`, and mid-period `date`."""
    columns = [
        {
            "batch": np.full(len(batch), position),
            "row": np.arange(len(batch)),
            "date": batch["year"] + batch["period_years"] / 2,
            **{name: batch[name] for name in ("location", "year", "kind")},
        }
        for position, batch in enumerate(shard)
    ]
    table = pd.DataFrame({name: np.concatenate([part[name] for part in columns]) for name in columns[0]})
    return table.sort_values(["location", "year"], ignore_index=True)


def batches(shard: Shard, rows: pd.DataFrame) -> Iterator[tuple[Batch, pd.DataFrame]]:
    """The populations that some `rows` of the index name, batch by batch, with those rows."""
    for position, some in rows.groupby("batch"):
        yield shard[position].take(some["row"].to_numpy()), some


def shared(*bounds: np.ndarray) -> np.ndarray:
    """The finest age groups that all these can be pooled into."""
    return reduce(np.intersect1d, bounds)


def survivorship(batch: Batch, sex: str, bounds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The life table's l and L by these lower bounds; NaN where the sex has no life table."""
    if f"lx_{sex}" not in batch:
        return (np.full((len(batch), len(bounds)), np.nan),) * 2
    return (
        batch[f"lx_{sex}"][:, np.searchsorted(batch.ages, bounds)],
        ages.pool(batch[f"nLx_{sex}"], batch.ages, bounds),
    )
