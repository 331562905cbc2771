"""The tables in an Excel workbook."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any
from zipfile import ZipFile

import numpy as np

from stablepop.errors import InputError
from stablepop.sources.document import Document
from stablepop.sources.table.header import find_header
from stablepop.sources.table.sheet import HEAD_ROWS, Block, Sheet
from stablepop.sources.table.words import text_of

_BLOCK_ROWS = 20_000


def is_workbook(document: Document) -> bool:
    """Other zip archives have been opened before a reader sees them."""
    return document.head.startswith(b"PK\x03\x04")


def holds_sheets(document: Document) -> bool:
    """A Word document is the same kind of archive."""
    with document.open() as stream, _reading(document), ZipFile(stream) as archive:
        return any(name.startswith("xl/") for name in archive.namelist())


def unread_format(document: Document) -> str:
    """What the document is, if it is a spreadsheet of a kind that is not read."""
    suffix = document.path.suffix.lower()
    if document.head.startswith(b"\xd0\xcf\x11\xe0") and (document.named or suffix.startswith(".xl")):
        return "an Excel file of the old kind (.xls), or one with a password"
    if is_workbook(document) and (b"opendocument.spreadsheet" in document.head or suffix == ".ods"):
        return "an OpenDocument spreadsheet (.ods)"
    return "a binary Excel workbook (.xlsb)" if is_workbook(document) and suffix == ".xlsb" else ""


def sheets(document: Document) -> Iterator[Sheet]:
    """Each sheet with a header. Its blocks can be read until the next one is asked for."""
    import openpyxl

    with document.open() as stream:
        with _reading(document):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        for tab in book.worksheets:
            with _reading(document):
                tab.reset_dimensions()  # some programs state a wrong size
                rows = tab.iter_rows(values_only=True)
                head = list(islice(rows, HEAD_ROWS))
            if header := find_header([[text_of(cell) for cell in row] for row in head]):
                below = enumerate(chain(head[header.data_row :], rows), header.data_row + 1)
                blocks = _blocks(document, below, len(header.columns))
                yield Sheet(document.name, document.source, header, blocks, header.row + 1, tab=tab.title)


def _blocks(document: Document, rows: Iterator[tuple[int, Any]], width: int) -> Iterator[Block]:
    filled = ((line, row) for line, row in rows if any(cell is not None for cell in row))
    while True:
        with _reading(document):
            part = list(islice(filled, _BLOCK_ROWS))
        if not part:
            return
        cells = [
            [row[position] if position < len(row) else None for _, row in part] for position in range(width)
        ]
        yield Block(np.array([line for line, _ in part]), cells)


@contextmanager
def _reading(document: Document) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"cannot be read as an Excel workbook ({error})", file=document.name, remedy="Save it again."
        ) from None
