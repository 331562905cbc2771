"""Tables whose columns have types: Parquet files and DataFrames."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from stablepop.errors import InputError
from stablepop.sources.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.table.header import Header, find_header
from stablepop.sources.table.sheet import Block, Sheet
from stablepop.sources.table.words import text_of

_BLOCK_ROWS = 500_000


def is_parquet(document: Document) -> bool:
    return document.head.startswith(b"PAR1")


def sheets(document: Document) -> Iterator[Sheet]:
    with document.open() as stream:
        with _reading(document):
            file = pq.ParquetFile(stream)
            names = file.schema_arrow.names
        if header := _header(name.replace("__index_level_0__", "") for name in names):
            yield Sheet(document.name, document.source, header, _blocks(document, file))


def frame_sheet(frame: pd.DataFrame, source: str) -> Sheet:
    """Rows are counted from 1, whatever the index."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns = [frame.index.get_level_values(name) for name in levels] + [each for _, each in frame.items()]
    names = [
        *levels,
        *(" ".join(map(str, each)) if isinstance(each, tuple) else each for each in frame.columns),
    ]
    header = _header(names)
    if header is None:
        raise InputError(
            "is not a table by location, year, sex and age",
            file=source,
            remedy="Give it those columns, and population, deaths or births.",
        )
    return Sheet(
        source, source, header, [Block(np.arange(1, len(frame) + 1), list(map(_of_series, columns)))]
    )


def _header(names: Iterable[object]) -> Header | None:
    return find_header([[text_of(name) for name in names]])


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
