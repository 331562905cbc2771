"""The sheets of a workbook: .xlsx, .xlsb, .xls or .ods."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO
from zipfile import ZipFile

from stablepop.errors import InputError
from stablepop.sources.files import limits
from stablepop.sources.files.document import Document

_OLE = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"
_READ_BYTES = 1 << 22
_FILLED_ROW = re.compile(rb'<(?:\w+:)?c [^>]*?r="[A-Z]+(\d{5,})"[^>]*[^/]>|<(?:\w+:)?c r="[A-Z]+(\d{5,})">')
_FILLED_COLUMN = re.compile(rb'r="([A-Z]{2,})\d+"(?:[^>]*[^/])?>')
_REPEATS = re.compile(
    rb'<table:table |<table:table-row(?:[^>]*number-rows-repeated="(\d+)")?'
    rb'|number-columns-repeated="(\d+)"|value-type='
)


def is_workbook(document: Document) -> bool:
    """Other zip archives are opened before a reader sees them, but a Word document is of the same kind."""
    if document.head.startswith(_OLE):
        return document.named or document.path.suffix.lower().startswith(".xl")
    if not document.head.startswith(_ZIP):
        return False
    with document.open() as stream, _reading(document), ZipFile(stream) as archive:
        names = archive.namelist()
        kind = archive.read("mimetype") if "mimetype" in names else b""
        return b"opendocument.spreadsheet" in kind or any(name.startswith("xl/") for name in names)


def sheets(document: Document) -> Iterator[tuple[str, list[list[object]]]]:
    """Each sheet's name and rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with document.open() as stream, _reading(document):
        limits.check_whole(document.name, stream.seek(0, 2))
        if document.head.startswith(_ZIP):
            _check_extent(document.name, ZipFile(stream))
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            with _reading(document):
                sheet = book.get_sheet_by_name(each.name)
                limits.check_cells(document.name, (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0)
                rows: list = sheet.to_python(skip_empty_area=False)
            yield each.name, rows


def _check_extent(name: str, archive: ZipFile) -> None:
    """A sheet is laid out in full, so one stray cell in a far corner would take all memory."""
    for member in archive.infolist():
        if member.filename == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
            with archive.open(member) as stream:
                limits.check_cells(
                    name, (_ods_cells if member.filename == "content.xml" else _xlsx_cells)(stream)
                )


def _pieces(stream: IO[bytes]) -> Iterator[bytes]:
    """The XML in pieces that end between two tags."""
    rest = b""
    for data in iter(partial(stream.read, _READ_BYTES), b""):
        piece, mark, rest = (rest + data).rpartition(b">")
        yield piece + mark


def _xlsx_cells(stream: IO[bytes]) -> int:
    """At most how many cells lie before the last filled one. Small sheets are not measured closely."""
    rows, columns = 10_000, 26
    for piece in _pieces(stream):
        for letters in set(_FILLED_COLUMN.findall(piece)):
            columns = max(columns, sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1])))
        # Rows come in order, so the last filled cell of a piece has its highest.
        for start in (max(0, len(piece) - 4096), 0):
            if found := _FILLED_ROW.findall(piece, start):
                rows = max(rows, *(int(one or other) for one, other in found))
                break
    return rows * columns if rows > 10_000 else 0


def _ods_cells(stream: IO[bytes]) -> int:
    """The same for OpenDocument, where one element can stand for many rows or columns."""
    most = row = column = widest = 0
    for piece in _pieces(stream):
        for found in _REPEATS.finditer(piece):
            if found[0] == b"<table:table ":
                row = widest = 0
            elif found[0].startswith(b"<"):
                row, column = row + int(found[1] or 1), 0
            elif found[2]:
                column += int(found[2])
            else:
                widest = max(widest, column := column + 1)
                most = max(most, row * widest)
    return most


@contextmanager
def _reading(document: Document) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of calamine's Rust is no Exception
        raise InputError(
            f"cannot be read as a workbook ({str(error)[:120]})",
            file=document.name,
            remedy="Save it again as .xlsx without a password, or as CSV.",
        ) from None
