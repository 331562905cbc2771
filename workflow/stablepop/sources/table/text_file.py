"""A table in delimited text. Regular blocks go through Arrow, and others line by line."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from stablepop.sources.delimited import whole_lines
from stablepop.sources.document import Document
from stablepop.sources.table.code_pages import Guess, decode
from stablepop.sources.table.header import find_header
from stablepop.sources.table.sheet import HEAD_ROWS, Block, Sheet
from stablepop.sources.table.words import is_total, quoted, text_of

_SEPARATORS = ",;\t| "
_REMARK = re.compile(r"(?i)#|(sources?|notes?|fuentes?|notas?) ?:")
_BLOCK_ROWS = 50_000


class _Shape(NamedTuple):
    """The most and the fewest cells of a row."""

    most: int
    fewest: int


def sheets(document: Document) -> Iterator[Sheet]:
    head = document.head
    if document.wide_encoding:
        head = head.decode(document.wide_encoding, "replace").encode()
    head = b"\n".join(head.removeprefix(b"\xef\xbb\xbf").splitlines())
    best = None
    for separator in _SEPARATORS:
        try:
            records = list(islice(_records(head, separator), HEAD_ROWS))
        except csv.Error:
            continue
        rows = [[text_of(decode(cell.encode("latin-1"))[0]) for cell in row] for _, _, row in records]
        header = find_header(rows)
        # Split at its spaces, a sentence on deaths by age and sex would pass for a header.
        if header and separator == " " and sum(not each.field for each in header.columns) > 1:
            continue
        if header and (best is None or header.score > best[0].score):
            best = header, separator, records
        if best and best[0].score >= 5:
            break
    if best:
        header, separator, records = best
        sheet = Sheet(
            document.name,
            document.source,
            header,
            (),
            records[header.row][0],
            line_word="line",
            separator=separator,
        )
        # Some programs end every row but the header with a separator.
        lengths = Counter(len(row) for _, _, row in records[header.data_row :] if row)
        width = max([len(header.columns), *(length for length, _ in lengths.most_common(1))])
        # Where rows are written in full, a short one has lost a cell or is cut off.
        short = sum(count for length, count in lengths.items() if 2 < length < len(header.columns))
        in_full = separator == " " or (short <= 1 and lengths.total() >= 10)
        shape = _Shape(width, len(header.columns) if in_full else 0)
        sheet.blocks = _blocks(document, sheet, records[header.data_row - 1][1], shape)
        yield sheet


def _records(text: bytes, separator: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row with its first and last line. Latin-1 carries the bytes until the cells are decoded."""
    lines = io.StringIO(text.decode("latin-1"))
    stripped = (line.strip(" \n") + "\n" for line in lines) if separator == " " else lines
    reader = csv.reader(stripped, delimiter=separator, skipinitialspace=True)
    last = 0
    for row in reader:
        yield last + 1, (last := reader.line_num), row


def _blocks(document: Document, sheet: Sheet, header_lines: int, shape: _Shape) -> Iterator[Block]:
    for line, text in _whole_records(document):
        if line <= header_lines:
            above = text.split(b"\n", header_lines - line + 1)
            if len(above) <= header_lines - line + 1:
                continue
            line, text = header_lines + 1, above[-1]
        if not (text := text.rstrip(b"\n\x1a")):
            continue
        block = _regular(sheet, text, line, shape.most)
        yield from [block] if block else _irregular(sheet, text, line, shape)


def _whole_records(document: Document) -> Iterator[tuple[int, bytes]]:
    """Runs of lines, joined where a quoted cell goes on from one into the next."""
    runs = whole_lines(document)
    for line, text in runs:
        yield line, text + (next(runs, (0, b""))[1] if text.count(b'"') % 2 else b"")


def _regular(sheet: Sheet, text: bytes, first_line: int, width: int) -> Block | None:
    """The block, if each of its lines is one row of the usual width."""
    separator, named = sheet.separator, len(sheet.header.columns)
    if separator == " " or (b'"' in text and f'{separator} "'.encode() in text):
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.binary())),
        )
    except pa.ArrowInvalid:
        return None
    beyond = (cell for column in table.columns[named:] for cell in column.unique().to_pylist())
    if table.num_rows != text.count(b"\n") + 1 or any(cell.strip() for cell in beyond):
        return None
    cells = [_decoded(sheet, column.combine_chunks()) for column in table.columns[:named]]
    return Block(np.arange(first_line, first_line + table.num_rows), cells)


def _irregular(sheet: Sheet, text: bytes, first_line: int, shape: _Shape) -> Iterator[Block]:
    named = len(sheet.header.columns)
    rows = _checked_rows(sheet, text, first_line, shape)
    while part := list(islice(rows, _BLOCK_ROWS)):
        columns = ([row[position].encode("latin-1") for _, row in part] for position in range(named))
        cells = [_decoded(sheet, pa.array(column, pa.binary())) for column in columns]
        yield Block(np.array([line for line, _ in part]), cells)


def _checked_rows(
    sheet: Sheet, text: bytes, first_line: int, shape: _Shape
) -> Iterator[tuple[int, list[str]]]:
    named, last = len(sheet.header.columns), 0
    unclosed = "a quotation mark opens a cell and is not closed", "Close or remove it."
    try:
        for first, last, row in _records(text, sheet.separator):
            line = first_line + first - 1
            if last > first and any(
                "\n" in cell and cell.count(sheet.separator) >= named - 1 for cell in row
            ):
                raise sheet.error(line, *unclosed)
            if not row or _REMARK.match(row[0]):
                continue
            beyond = len(row) > shape.most or "".join(row[named:]).strip()
            if beyond or (len(row) < shape.fewest and not any(map(is_total, row))):
                if sum(bool(re.fullmatch(r"[-+0-9., ]+", cell)) for cell in row) < 2:
                    continue  # a footnote
                shown = decode(sheet.separator.join(row).encode("latin-1"))[0]
                raise sheet.error(
                    line,
                    f"has {len(row)} cells where the header has {named}: {quoted(text_of(shown))}",
                    "Put quotation marks around a number or name that holds the separator."
                    if beyond
                    else "Write NA for each empty cell, and check that the file is not cut off.",
                )
            yield line, row + [""] * (named - len(row))
    except csv.Error:
        raise sheet.error(first_line + last, *unclosed) from None


def _decoded(sheet: Sheet, cells: pa.Array) -> pa.Array:
    try:
        return cells.cast(pa.string())
    except pa.ArrowInvalid:
        encoded = cells.dictionary_encode()
    readings = [decode(cell) for cell in encoded.dictionary.to_pylist()]
    sheet.guesses |= {text_of(text): guess for text, guess in readings if guess is not Guess.SAFE}
    return pa.array([text for text, _ in readings], pa.string()).take(encoded.indices)
