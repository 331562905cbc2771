"""The table `changes`: how the indicators differ from those of the build before."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from stablepop.build.gathering import blocks_of, schema_of
from stablepop.settings.declarations import Table
from stablepop.stages.batch.gather import conform

_KEYS = ["location", "year"]
_BLOCK_POPULATIONS = 20_000

_ROUNDING = {"rtol": 1e-12, "atol": 1e-15}
"""Another processor or library may move the last digits, which is no revision."""


def changes(old: Path, new: Path, table: Table) -> Iterator[pa.Table]:
    """One row for each number of `indicators` that is in only one of the two files, or differs."""
    populations: Counter[str] = Counter()
    for path in (old, new):
        populations |= Counter(pq.read_table(path, columns=["location"])["location"].to_pylist())
    for first, last in blocks_of(populations, _BLOCK_POPULATIONS):
        before, after = _numbers(old, first, last).align(_numbers(new, first, last))
        was, now = before.to_numpy(float, na_value=np.nan), after.to_numpy(float, na_value=np.nan)
        rows, columns = np.nonzero(~np.isclose(was, now, equal_nan=True, **_ROUNDING))
        was, now = was[rows, columns], now[rows, columns]
        found = after.index[rows].to_frame(index=False)
        found = found.assign(
            indicator=after.columns[columns],
            change=np.select([np.isnan(was), np.isnan(now)], ["added", "removed"], "revised"),
            old=was,
            new=now,
        )
        if len(found):
            yield pa.Table.from_pandas(conform(found, table), schema_of(table), preserve_index=False)


def _numbers(path: Path, first: str, last: str) -> pd.DataFrame:
    frame = pd.read_parquet(path, filters=[("location", ">=", first), ("location", "<=", last)])
    return frame.set_index(_KEYS).select_dtypes("number").replace([np.inf, -np.inf], np.nan)
