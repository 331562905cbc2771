"""Tables whose columns have types: Parquet files and DataFrames."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from stablepop.errors import InputError
from stablepop.sources.files import limits
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.tables.cube import Site
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.grid import Block, Grid
from stablepop.sources.tables.outline import HEAD_ROWS, outline
from stablepop.sources.tables.words import text_of

_BLOCK_ROWS = 500_000


def is_parquet(document: Document) -> bool:
    return document.head.startswith(b"PAR1")


def grids(document: Document, given: Description) -> Iterator[Grid]:
    with document.open() as stream:
        with _reading(document):
            file = pq.ParquetFile(stream)
            names = [name.replace("__index_level_0__", "") for name in file.schema_arrow.names]
            first = next(file.iter_batches(HEAD_ROWS, use_threads=False), None)
            head = [column.to_pylist() for column in first.columns] if first else []
        if grid := _grid(Site(document.name, document.source), [names], head, _blocks(document, file), given):
            yield grid


def frame_grid(frame: pd.DataFrame, site: Site, given: Description) -> Grid | None:
    """Rows are counted from 1, whatever the index."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns = [frame.index.get_level_values(name) for name in levels] + [each for _, each in frame.items()]
    depth = frame.columns.nlevels
    names = [
        [*(levels if level == depth - 1 else [""] * len(levels)), *frame.columns.get_level_values(level)]
        for level in range(depth)
    ]
    head = [[None if _is_missing(cell) else cell for cell in islice(each, HEAD_ROWS)] for each in columns]
    block = Block(np.arange(1, len(frame) + 1), list(map(_of_series, columns)))
    return _grid(site, names, head, [block], given)


def records_grid(content: object, site: Site, given: Description) -> Grid | None:
    """JSON that is a list of records, alone or under `value` as in OData."""
    records = content.get("value") if isinstance(content, dict) else content
    if not (isinstance(records, list) and records and all(isinstance(each, dict) for each in records)):
        return None
    limits.check_cells(site.file, len(records) * len({name for each in records for name in each}))
    return frame_grid(pd.DataFrame(records, dtype=object), replace(site, line_word="record"), given)


def _grid(
    site: Site,
    names: Sequence[Sequence[object]],
    head: list[list[object]],
    blocks: Iterable[Block],
    given: Description,
) -> Grid | None:
    rows = [[text_of(cell) for cell in row] for row in (*names, *zip(*head, strict=True))]
    found = outline(rows, given, body=len(names))
    return Grid(site, found, blocks, [None] * len(rows)) if found else None


def _blocks(document: Document, file: pq.ParquetFile) -> Iterator[Block]:
    first = 1
    with _reading(document):
        for batch in file.iter_batches(_BLOCK_ROWS, use_threads=False):
            batch.validate(full=True)
            yield Block(np.arange(first, first := first + len(batch)), list(map(_of_array, batch.columns)))


def _of_series(column: pd.Series | pd.Index) -> pa.Array | Sequence[object]:
    kind = column.dtype.categories.dtype if isinstance(column.dtype, pd.CategoricalDtype) else column.dtype
    if isinstance(kind, pd.StringDtype) or (kind.kind in "iuf" and not isinstance(kind, pd.SparseDtype)):
        array = pa.array(column, from_pandas=True)
        return _of_array(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array)
    return [None if _is_missing(cell) else cell for cell in column]


def _is_missing(cell: object) -> bool:
    # pandas raises on a signalling NaN.
    return cell.is_nan() if isinstance(cell, Decimal) else pd.isna(cell) is True


def _of_array(cells: pa.Array) -> pa.Array | Sequence[object]:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if pa.types.is_integer(cells.type):
        return cells
    if pa.types.is_floating(cells.type):
        return cells.cast(pa.float64())
    if cells.type in (pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary()):
        return cells.cast(pa.string())
    return cells.to_pylist()


@contextmanager
def _reading(document: Document) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = f"is a Parquet file that is cut off or damaged ({text_of(error)[:120]})"
        raise InputError(cause, file=document.name, remedy=DOWNLOAD_AGAIN) from None
