"""The sheets as one Excel workbook, with their contents, sources and definitions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite
from pathlib import Path
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from stablepop import declarations
from stablepop.report.exports_sheet import PLAIN, Sheet

CONTENTS, SOURCES = "Contents", "Sources and definitions"

_BOLD, _LINK = Font(name="Calibri", bold=True), Font(name="Calibri", color="1F4E9E", underline="single")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_FILL, _RULE = PatternFill("solid", fgColor="E9EDF2"), Border(bottom=Side("thin"))
_LINE_POINTS = 15


def write(
    path: Path, sheets: Mapping[str, Sheet], too_large: Mapping[str, Sheet], manifest: dict[str, Any]
) -> None:
    """Both kinds of sheets are keyed by the path of their CSV file, whose stem must suit a worksheet."""
    book = Workbook(write_only=True)
    book.properties.creator = "stablepop"
    contents = _Prose(book, CONTENTS, {"Sheet": 30, "Table": 48, "Note": 80, "As CSV": 46})
    for file, sheet in sheets.items():
        name = Path(file).stem
        _table(book, name, sheet)
        contents.add([name, sheet.title, sheet.note, file if file.endswith(".csv") else ""], link=name)
    for file, sheet in too_large.items():
        contents.add(["", sheet.title, "Too large for the workbook and for LaTeX.", file])
    sources = _Prose(book, SOURCES, {"Name": 28, "Label": 42, "Unit or licence": 24, "Meaning": 90})
    for line in _sources(list(sheets.values()), manifest):
        sources.add(line)
    book.save(path)


def _sources(sheets: Sequence[Sheet], manifest: dict[str, Any]) -> Iterator[list[str]]:
    for key in manifest["publishers"]:
        each = declarations.publishers()[key]
        yield ["Source", each.title, each.licence, f"{each.citation} {each.caveat}".strip()]
    for each in manifest["inputs"]:
        yield ["Input", each["origin"], "", f"SHA-256 {each['sha256']}"]
    yield [
        "Built",
        f"stablepop {manifest['versions']['stablepop']}",
        "",
        f"{manifest['created']}; manifest.json has the settings.",
    ]
    for name, column in dict.fromkeys(pair for sheet in sheets for pair in sheet.defined):
        yield [name, column.label, column.unit, column.description.replace("`", "")]


def _table(book: Workbook, name: str, sheet: Sheet) -> None:
    """The headings are the first row, so that filters and other programs find them."""
    page, rows, decimals = _page(book, name), sheet.cells(), sheet.decimals()
    widths = [_width(heading, [row[k] for row in rows]) for k, heading in enumerate(sheet.headings)]
    for k, width in enumerate(widths, 1):
        page.column_dimensions[get_column_letter(k)].width = width
    page.row_dimensions[1].height = _height(sheet.headings, widths)
    page.freeze_panes = f"{get_column_letter(sheet.labels + 1)}2"
    page.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{len(rows) + 1}"
    numeric = [not any(isinstance(row[k], str) for row in rows) for k in range(len(widths))]
    page.append([_heading(page, *each) for each in zip(sheet.headings, numeric, strict=True)])
    for row, digits in zip(rows, decimals, strict=True):
        page.append([_cell(page, *each) for each in zip(row, digits, strict=True)])


def _width(heading: str, values: list[object]) -> int:
    longest = max((len(each) for each in values if isinstance(each, str)), default=0)
    large = max((abs(each) for each in values if isinstance(each, float) and isfinite(each)), default=0)
    word = max(map(len, heading.split()), default=0)
    return min(max(longest + 2, word + 4, len(heading) // 3 + 4, len(f"{large:,.3f}") + 1, 10), 45)


def _page(book: Workbook, name: str) -> Any:
    page = book.create_sheet(name)
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.print_title_rows = "1:1"
    return page


class _Prose:
    """A worksheet of wrapped text. Not every program fits a row's height to its text, so it is set."""

    def __init__(self, book: Workbook, name: str, widths: dict[str, int]) -> None:
        self._page, self._widths, self._rows = _page(book, name), list(widths.values()), 1
        for k, width in enumerate(self._widths, 1):
            self._page.column_dimensions[get_column_letter(k)].width = width
        self._page.freeze_panes = "A2"
        self._page.append([_heading(self._page, text, False) for text in widths])

    def add(self, texts: list[str], link: str = "") -> None:
        cells = [_text(self._page, text) for text in texts]
        for cell in cells:
            cell.alignment = _WRAPPED
        if link:
            cells[0].hyperlink, cells[0].font = Hyperlink("", location=f"'{link}'!A1"), _LINK
        self._rows += 1
        self._page.row_dimensions[self._rows].height = _height(texts, self._widths)
        self._page.append(cells)


def _height(texts: Sequence[str], widths: list[int]) -> int:
    lines = max(len(wrap(text, width - 3)) for text, width in zip(texts, widths, strict=True))
    return _LINE_POINTS * max(lines, 1) + 3


def _heading(page: Any, text: str, numeric: bool) -> Any:
    cell = _text(page, text)
    cell.font, cell.fill, cell.border = _BOLD, _FILL, _RULE
    cell.alignment = Alignment(wrap_text=True, vertical="top", horizontal="right" if numeric else "left")
    return cell


def _cell(page: Any, value: object, digits: int) -> Any:
    if isinstance(value, float) and not isfinite(value):
        value = str(value)
    if isinstance(value, str):
        return _text(page, value) if value else None
    if not isinstance(value, float) or digits == PLAIN:
        return value
    cell = WriteOnlyCell(page, value)
    cell.number_format = f"#,##0.{'0' * digits}".rstrip(".")
    return cell


def _text(page: Any, text: str) -> Any:
    """A cell that is text whatever it looks like, also after it is edited."""
    cell = WriteOnlyCell(page, ILLEGAL_CHARACTERS_RE.sub(" ", text))
    cell.data_type = "s"
    if re.match(r"\s*[=+\-@]", text):
        cell.quotePrefix = True
    return cell
