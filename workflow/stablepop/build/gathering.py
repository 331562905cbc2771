"""Join the parts that the jobs left into result tables, a block of locations at a time.

The rows and their order are those of `stages.gather`, and memory does not grow with the input.
"""

import json
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from stablepop.build import storage
from stablepop.build.records import CONTENTS, read_record
from stablepop.csv_files import EXCEL_ROWS, write_batches
from stablepop.settings import declarations
from stablepop.settings.declarations import Table
from stablepop.stages.batch import stack
from stablepop.stages.batch.gather import DTYPES, gather

BLOCK_ROWS = 250_000


class Part:
    """What one job gave to one table: rows sorted by location."""

    def __init__(self, path: Path, rows: dict[str, int]) -> None:
        self.path, self.rows = path, rows
        self._locations, self._starts = list(rows), [0, *accumulate(rows.values())]

    def between(self, first: str, last: str) -> dict[str, int]:
        """The row counts of the part's locations from `first` to `last`."""
        own = self._locations[bisect_left(self._locations, first) : bisect_right(self._locations, last)]
        return {location: self.rows[location] for location in own}

    def read(self, first: str, last: str) -> pa.Table:
        start = self._starts[bisect_left(self._locations, first)]
        end = self._starts[bisect_right(self._locations, last)]
        with pq.ParquetFile(self.path, pre_buffer=False) as file:
            bounds = [0, *accumulate(file.metadata.row_group(g).num_rows for g in range(file.num_row_groups))]
            groups = range(bisect_right(bounds, start) - 1, bisect_left(bounds, end))
            return file.read_row_groups(groups, use_threads=False).slice(
                start - bounds[groups[0]], end - start
            )


Stage = dict[str, list[Part]]
"""The parts that the jobs of one stage gave, by table."""


def parts_in(folders: Iterable[Path]) -> Stage:
    stage: Stage = {}
    for folder in folders:
        for name, rows in read_record(folder / CONTENTS)["rows"].items():
            stage.setdefault(name, []).append(Part(folder / f"{name}.parquet", rows))
    return stage


def gathered(name: str, table: Table, stages: Sequence[Stage]) -> Iterator[pa.Table]:
    """The table's rows in their final order."""
    givers = [stage[name] for stage in stages if name in stage]
    schema = schema_of(table)
    for first, last in _blocks(part for parts in givers for part in parts):
        if len(givers) == 1 and name != "indicators" and first:
            yield _interleaved(givers[0], first, last, schema)
            continue
        needed = (name, "problems") if name == "indicators" else (name,)
        frames = [{each: _frame(stage.get(each, []), first, last) for each in needed} for stage in stages]
        yield pa.Table.from_pandas(gather(frames, {name: table})[name], schema, preserve_index=False)


def write_table(folder: Path, name: str, table: Table, blocks: Iterable[pa.Table]) -> dict[str, object]:
    """Write Parquet, and CSV where that is declared and fits a spreadsheet. Gives the manifest's entry."""
    path, rows = folder / f"{name}.parquet", 0
    with storage.parquet_writer(path, schema_of(table)) as writer:
        for block in blocks:
            writer.write_table(block)
            rows += len(block)
    entry: dict[str, object] = {"rows": rows}
    if table.csv and rows >= EXCEL_ROWS:
        entry["csv_skipped"] = "more rows than a spreadsheet takes"
    elif table.csv and (rows or name in declarations.tables([])):
        # An analysis that was passed over keeps its Parquet file, for programs, and clutters no further.
        with pq.ParquetFile(path) as file:
            write_batches(file.schema_arrow, file.iter_batches(use_threads=False), path.with_suffix(".csv"))
    return entry


def schema_of(table: Table) -> pa.Schema:
    """The table's columns, each with its label, unit and description as metadata."""
    types = _types()
    fields = [
        types.field(each.type)
        .with_name(name)
        .with_metadata({"label": each.label, "unit": each.unit, "description": each.description})
        for name, each in table.columns.items()
    ]
    for_pandas = types.pandas_metadata
    entries = {entry["name"]: entry for entry in for_pandas["columns"]}
    for_pandas["columns"] = [
        entries[each.type] | {"name": name, "field_name": name} for name, each in table.columns.items()
    ]
    return pa.schema(fields, {"pandas": json.dumps(for_pandas), "description": table.description})


@cache
def _types() -> pa.Schema:
    """A column of each declared type. Asking pandas for every table takes longer than writing most."""
    frame = pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in DTYPES.items()})
    return pa.Schema.from_pandas(frame, preserve_index=False)


def blocks_of(rows: Mapping[str, int], size: int) -> Iterator[tuple[str, str]]:
    """The first and last location of each run that has about `size` rows."""
    first, count, locations = None, 0, sorted(rows)
    for location in locations:
        first, count = location if first is None else first, count + rows[location]
        if count >= size or location == locations[-1]:
            yield first, location
            first, count = None, 0


def _blocks(parts: Iterable[Part]) -> Iterator[tuple[str, str]]:
    rows: Counter[str] = Counter()
    for part in parts:
        rows.update(part.rows)
    return blocks_of(rows, BLOCK_ROWS)


def _frame(parts: list[Part], first: str, last: str) -> pd.DataFrame:
    tables = [part.read(first, last) for part in parts if part.between(first, last)]
    return pa.concat_tables(tables, promote_options="default").to_pandas() if tables else stack([])


def _interleaved(parts: list[Part], first: str, last: str, schema: pa.Schema) -> pa.Table:
    """The rows of one stage need no join and no sort: each location's run is only put in its place."""
    runs = {}
    for part in parts:
        if counts := part.between(first, last):
            rows, start = part.read(first, last), 0
            columns = [
                rows[f.name] if f.name in rows.schema.names else pa.nulls(len(rows), f.type) for f in schema
            ]
            rows = pa.table(columns, schema=schema)
            for location, count in counts.items():
                runs[location], start = rows.slice(start, count), start + count
    return pa.concat_tables(runs[location] for location in sorted(runs))
