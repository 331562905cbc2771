"""CSV files that are safe to open in a spreadsheet."""

import codecs
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

EXCEL_ROWS = 1_048_576
"""The rows of a worksheet, its header included."""

_FORMULA = re.compile(r"^(\s*[=+\-@]|[\t\r])")


def write_csv(table: pd.DataFrame | pa.Table, path: Path) -> bool:
    """Write UTF-8 with every digit, and say whether the table was short enough to be written.

    Text that a spreadsheet would take for a formula gets a leading apostrophe. A frame's index is left out.
    """
    if len(table) >= EXCEL_ROWS:
        return False
    if isinstance(table, pd.DataFrame):
        table = pa.Table.from_pandas(table.rename(columns=str), preserve_index=False)
    write_batches(table.schema, table.to_batches(), path)
    return True


def write_batches(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: Path) -> None:
    """As `write_csv`, for a table that comes in parts."""
    names = _as_text(pa.array(schema.names, pa.string())).to_pylist()
    with path.open("wb") as file:
        csv.write_csv(pa.table([[]] * len(names), names=names), file)
        for batch in batches:
            columns = [_as_text(column) for column in batch.columns]
            csv.write_csv(pa.table(columns, names=names), file, csv.WriteOptions(include_header=False))


def mark_for_excel(folder: Path) -> None:
    """Start every CSV file with a byte-order mark, without which Excel takes UTF-8 for its own code page."""
    for path in list(folder.rglob("*.csv")):
        marked = path.with_suffix(".marked")
        with path.open("rb") as source, marked.open("wb") as target:
            target.write(codecs.BOM_UTF8)
            shutil.copyfileobj(source, target)
        marked.replace(path)


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    # Most columns repeat a few harmless labels.
    if not any(map(_FORMULA.match, pc.unique(column).drop_null().to_pylist())):
        return column
    return pc.replace_substring_regex(column, _FORMULA.pattern, r"'\1")
