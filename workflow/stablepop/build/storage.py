"""What a job leaves for a shard: the fields that it adds, and its parts of the result tables, as Parquet."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from stablepop.build.records import CONTENTS, FIELDS, write_record
from stablepop.settings import declarations
from stablepop.stages.batch import Batch, Shard, Tables
from stablepop.stages.batch.gather import gather

POPULATIONS = "populations.parquet"

Fields = Mapping[str, np.ndarray]

_GROUP_ROWS = 8192
"""A part's row groups hold whole locations and at least these rows, so that a few can be read alone."""


def write_populations(folder: Path, shard: Shard) -> None:
    grids = [{"ages": b.ages.tolist(), "classes": b.classes.tolist(), "step": int(b.step)} for b in shard]
    _write_arrays(folder / POPULATIONS, [batch.fields for batch in shard], grids)


def write_fields(folder: Path, fields: Sequence[Fields]) -> None:
    _write_arrays(folder / FIELDS, fields, [{} for _ in fields])


def read_shard(populations: Path, stages: Sequence[str] = ()) -> Shard:
    """The cleaned populations, with the fields that these `stages` have added."""
    added = [populations.parents[2] / stage / populations.parent.name / FIELDS for stage in stages]
    files = [_Arrays(path) for path in (populations, *added)]
    return [
        Batch(np.array(grid["ages"], int), np.array(grid["classes"], int), grid["step"], _Stored(files, row))
        for row, grid in enumerate(files[0].batches)
    ]


def write_tables(folder: Path, tables: Tables, **facts: Any) -> list[Path]:
    """Write each part in its declared types and order, and `CONTENTS`. Gives the files."""
    declared, rows = declarations.tables(), {}
    for name, frame in tables.items():
        if not len(frame):
            continue
        table = declared[name]
        own = {key: column for key, column in table.columns.items() if key in frame or key in table.keys}
        frame = gather([{name: frame}], {name: replace(table, columns=own)})[name]
        counts = frame.groupby("location", sort=False).size() if table.keys[0] == "location" else None
        rows[name] = (
            {"": len(frame)} if counts is None else dict(zip(counts.index, counts.tolist(), strict=True))
        )
        _write_part(folder / f"{name}.parquet", frame, list(rows[name].values()))
    write_record(folder / CONTENTS, {"rows": rows, **facts})
    return [folder / CONTENTS, *(folder / f"{name}.parquet" for name in rows)]


def parquet_writer(path: Path, schema: pa.Schema) -> pq.ParquetWriter:
    """Computed numbers hardly compress, so only the labels and whole numbers are coded and compressed."""
    coded = [field.name for field in schema if not pa.types.is_floating(field.type)]
    compression = {field.name: "snappy" if field.name in coded else "none" for field in schema}
    return pq.ParquetWriter(
        path, schema, use_dictionary=coded, compression=compression, write_statistics=coded
    )


def _write_part(path: Path, frame: pd.DataFrame, counts: list[int]) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False)
    with parquet_writer(path, table.schema) as writer:
        start = 0
        for end in np.cumsum(counts):
            if end - start >= _GROUP_ROWS or end == len(table):
                writer.write_table(table[start:end])
                start = end


def _write_arrays(path: Path, batches: Sequence[Fields], facts: Sequence[dict[str, Any]]) -> None:
    """A row per batch and a column per field, each cell an array laid flat; shapes are in the metadata."""
    layout = [
        {**fact, "fields": {name: [values.dtype.str, values.shape] for name, values in fields.items()}}
        for fields, fact in zip(batches, facts, strict=True)
    ]
    columns = {}
    for name in dict.fromkeys(name for fields in batches for name in fields):
        cells = [_flat(fields[name]) if name in fields else None for fields in batches]
        filled = [cell for cell in cells if cell is not None]
        offsets = np.cumsum([0, *(0 if cell is None else len(cell) for cell in cells)])
        values = np.concatenate(filled)
        columns[name] = pa.LargeListArray.from_arrays(offsets, pa.array(values))
    table = pa.table(columns, metadata={"batches": json.dumps(layout)})
    pq.write_table(table, path, use_dictionary=False, compression="none", write_statistics=False)


def _flat(values: np.ndarray) -> np.ndarray:
    flat = values.ravel()
    return flat.view(flat.real.dtype) if flat.dtype.kind == "c" else flat


class _Arrays:
    """A file of `_write_arrays`. A step needs few of a shard's fields, so each is read on demand."""

    def __init__(self, path: Path) -> None:
        self._path, self._metadata = path, pq.read_metadata(path)
        self.batches: list[dict[str, Any]] = json.loads(self._metadata.metadata[b"batches"])
        self._read: dict[str, list[Any]] = {}

    def field(self, name: str) -> list[Any]:
        """Its array in each batch."""
        if name not in self._read:
            with pq.ParquetFile(self._path, metadata=self._metadata, pre_buffer=False) as file:
                column = file.read([name], use_threads=False)[name]
            forms = [batch["fields"].get(name) for batch in self.batches]
            self._read[name] = [form and _shaped(column[row].values, *form) for row, form in enumerate(forms)]
        return self._read[name]


class _Stored(Mapping[str, np.ndarray]):
    """One batch's fields in several files, of which a later one overrules an earlier."""

    def __init__(self, files: Sequence[_Arrays], row: int) -> None:
        self._files, self._row = {name: file for file in files for name in file.batches[row]["fields"]}, row

    def __getitem__(self, name: str) -> np.ndarray:
        return self._files[name].field(name)[self._row]

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


def _shaped(cell: pa.Array, dtype: str, shape: list[int]) -> np.ndarray:
    flat = cell.to_numpy(zero_copy_only=False, writable=True)
    return (flat.view(dtype) if np.dtype(dtype).kind == "c" else flat.astype(dtype, copy=False)).reshape(
        shape
    )
