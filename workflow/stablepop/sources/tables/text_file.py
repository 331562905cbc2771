"""A table in delimited text. Regular blocks go through Arrow, and others line by line."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from stablepop.errors import quoted
from stablepop.sources.files.document import HEAD_BYTES, Document
from stablepop.sources.publishers.delimited import whole_lines
from stablepop.sources.tables.code_pages import Guess, decode
from stablepop.sources.tables.cube import Site
from stablepop.sources.tables.description import Description, ask_encoding
from stablepop.sources.tables.grid import Block, Grid, grids_of, later_tables
from stablepop.sources.tables.numbers import is_number
from stablepop.sources.tables.outline import HEAD_ROWS, outline
from stablepop.sources.tables.words import is_total, text_of

_SEPARATORS = ",;\t| "
_REMARK = re.compile(r"(?i)#|(sources?|notes?|fuentes?|notas?) ?:")
_BLOCK_ROWS = 50_000
_REMARKS = 200


class _Shape(NamedTuple):
    """How many cells of a row have a meaning, and the most and the fewest that it may have."""

    named: int
    most: int
    fewest: int


def grids(document: Document, given: Description) -> Iterator[Grid]:
    head = document.head
    if document.wide_encoding:
        head = head.decode(document.wide_encoding, "replace").encode()
    lines = head.removeprefix(codecs.BOM_UTF8).splitlines()
    # The last line of a long file's head is cut off.
    head = b"\n".join(lines[: -1 if len(document.head) >= HEAD_BYTES and len(lines) > 2 else None])
    best = None
    for separator in (each for each in _SEPARATORS if each.encode() in head):
        if best and (best[0].named >= 5 or separator == " "):
            break
        try:
            records = list(islice(_records(head, separator), HEAD_ROWS))
        except csv.Error:
            continue
        rows = [[text_of(decode(cell.encode("latin-1"))[0]) for cell in row] for _, _, row in records]
        if separator == " ":
            rows = _with_whole_sentences(rows)
        found = outline(rows, given)
        if found and (best is None or found.score > best[0].score):
            best = found, separator, records
    if not best:
        return
    found, separator, records = best
    site = Site(document.name, document.source, line_word="line", separator=separator)
    headings = [row for _, _, row in records[found.top : found.body]]
    _check_encoding(site, headings, records[found.top][0])
    if len(document.head) < HEAD_BYTES and separator != " " and head.count(b"\n") > found.body:
        with suppress(csv.Error):
            whole = (
                [
                    [decode(cell.encode("latin-1"))[0] for cell in row]
                    for _, _, row in _records(head, separator)
                ]
                if _repeats(head, headings)
                else []
            )
            if later_tables(whole, found):
                yield from grids_of(site, whole, given)
                return
    # Some programs end every row but the header with a separator.
    lengths = Counter(len(row) for _, _, row in records[found.body :] if len(row) > 1)
    usual = max((length for length, _ in lengths.most_common(1)), default=0)
    named = max(map(len, headings), default=usual)
    # Where rows are written in full, a short one has lost a cell or is cut off.
    short = sum(count for length, count in lengths.items() if 2 < length < named)
    in_full = separator == " " or (short <= 1 and lengths.total() >= 10)
    needed = max([named, *(column + 1 for column in (*found.labels, *found.values))])
    found.rows = [(row + [""] * needed)[:needed] for row in found.rows]
    grid = Grid(site, found, (), [first for first, _, _ in records])
    shape = _Shape(needed, max(needed, usual), named if in_full else 0)
    grid.blocks = _blocks(document, grid, records[found.body - 1][1] if found.body else 0, shape)
    yield grid


def _repeats(head: bytes, headings: list[list[str]]) -> bool:
    """A quick look at whether a second table may follow."""
    return any(
        head.count(cell.encode("latin-1")) > 1 for row in headings for cell in row[:4] if len(cell) > 2
    )


def _with_whole_sentences(rows: list[list[str]]) -> list[list[str]]:
    """Split at its spaces, a sentence on deaths by age and sex would pass for a row of headings."""
    lengths = Counter(len(row) for row in rows if any(map(is_number, row))).most_common(1)
    return [row if lengths and len(row) == lengths[0][0] else [" ".join(row)] for row in rows]


def _check_encoding(site: Site, headings: list[list[str]], line: int) -> None:
    readings = [decode(cell.encode("latin-1")) for row in headings for cell in row if cell]
    garbled = [text for text, guess in readings if guess is Guess.GARBLED]
    if 2 * len(garbled) > len(readings):
        raise site.question(line, ask_encoding(garbled[0]))


def _records(text: bytes, separator: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row with its first and last line. Latin-1 carries the bytes until the cells are decoded."""
    lines = io.StringIO(text.decode("latin-1"))
    stripped = (line.strip(" \n") + "\n" for line in lines) if separator == " " else lines
    reader = csv.reader(stripped, delimiter=separator, skipinitialspace=True)
    last = 0
    for row in reader:
        yield last + 1, (last := reader.line_num), row


def _blocks(document: Document, grid: Grid, header_lines: int, shape: _Shape) -> Iterator[Block]:
    for line, text in _whole_records(document):
        if line <= header_lines:
            above = text.split(b"\n", header_lines - line + 1)
            if len(above) <= header_lines - line + 1:
                continue
            line, text = header_lines + 1, above[-1]
        if not (text := text.rstrip(b"\n\x1a")):
            continue
        block = _regular(grid.site, text, line, shape)
        yield from [block] if block else _irregular(grid, text, line, shape)


def _whole_records(document: Document) -> Iterator[tuple[int, bytes]]:
    """Runs of lines, joined where a quoted cell goes on from one into the next."""
    runs = whole_lines(document)
    for line, text in runs:
        yield line, text + (next(runs, (0, b""))[1] if text.count(b'"') % 2 else b"")


def _regular(site: Site, text: bytes, first_line: int, shape: _Shape) -> Block | None:
    """The block, if each of its lines is one row of the usual width."""
    separator, named = site.separator, shape.named
    if separator == " " or (b'"' in text and f'{separator} "'.encode() in text):
        return None
    names = [str(position) for position in range(shape.most)]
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
    cells = [_decoded(site, column.combine_chunks()) for column in table.columns[:named]]
    return Block(np.arange(first_line, first_line + table.num_rows), cells)


def _irregular(grid: Grid, text: bytes, first_line: int, shape: _Shape) -> Iterator[Block]:
    site, named = grid.site, shape.named
    rows = _checked_rows(grid, text, first_line, shape)
    while part := list(islice(rows, _BLOCK_ROWS)):
        columns = ([row[position].encode("latin-1") for _, row in part] for position in range(named))
        cells = [_decoded(site, pa.array(column, pa.binary())) for column in columns]
        yield Block(np.array([line for line, _ in part]), cells)


def _checked_rows(grid: Grid, text: bytes, first_line: int, shape: _Shape) -> Iterator[tuple[int, list[str]]]:
    site, named, last = grid.site, shape.named, 0
    unclosed = "a quotation mark opens a cell and is not closed", "Close or remove it."
    try:
        for first, last, row in _records(text, site.separator):
            line = first_line + first - 1
            if last > first and any(
                "\n" in cell and cell.count(site.separator) >= max(named - 1, 3) for cell in row
            ):
                raise site.error(line, *unclosed)
            beyond = len(row) > shape.most or "".join(row[named:]).strip()
            worded = sum(bool(re.fullmatch(r"[-+0-9., ]+", cell)) for cell in row) < 2
            is_remark = row and (_REMARK.match(row[0]) or (beyond and worded))
            if (is_remark or len(row) == 1) and len(grid.remarks) < _REMARKS:
                grid.remarks.append(text_of(decode(" ".join(row).encode("latin-1"))[0]))
            if is_remark:
                continue
            if not worded and (beyond or (len(row) < shape.fewest and not any(map(is_total, row)))):
                shown = decode(site.separator.join(row).encode("latin-1"))[0]
                raise site.error(
                    line,
                    f"has {len(row)} cells where the header has {named}: {quoted(text_of(shown))}",
                    "Put quotation marks around a number or name that holds the separator."
                    if beyond
                    else "Write NA for each empty cell, and check that the file is not cut off.",
                )
            yield line, row + [""] * (named - len(row))
    except csv.Error:
        raise site.error(first_line + last, *unclosed) from None


def _decoded(site: Site, cells: pa.Array) -> pa.Array:
    try:
        return cells.cast(pa.string())
    except pa.ArrowInvalid:
        encoded = cells.dictionary_encode()
    readings = [decode(cell) for cell in encoded.dictionary.to_pylist()]
    site.guesses |= {text_of(text): guess for text, guess in readings if guess is not Guess.SAFE}
    return pa.array([text for text, _ in readings], pa.string()).take(encoded.indices)
