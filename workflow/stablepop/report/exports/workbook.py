"""The sheets as one Excel workbook, with their contents, sources and definitions."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from io import BytesIO
from math import isfinite
from pathlib import Path
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook

from stablepop.report.exports.sheet import PLAIN, Sheet
from stablepop.settings import declarations

CONTENTS, SOURCES = "Contents", "Sources and definitions"

_WRAPPED = {"text_wrap": True, "valign": "top"}
_HEADING = {**_WRAPPED, "bold": True, "bg_color": "#E9EDF2", "bottom": 1}
_LINK = {**_WRAPPED, "font_color": "#1F4E9E", "underline": 1}
_LINE_POINTS = 15


def write(
    path: Path, sheets: Mapping[str, Sheet], too_large: Mapping[str, Sheet], manifest: dict[str, Any]
) -> None:
    """Both kinds of sheets are keyed by the path of their CSV file, whose stem must suit a worksheet."""
    listed = [
        [Path(file).stem, sheet.title, sheet.note, file if file.endswith(".csv") else ""]
        for file, sheet in sheets.items()
    ]
    listed += [
        ["", sheet.title, "Too large for the workbook and for LaTeX.", file]
        for file, sheet in too_large.items()
    ]
    # Made in memory, so that a full disk gives the usual error and not the library's own.
    with BytesIO() as file:
        with Workbook(file, {"in_memory": True}) as workbook:
            workbook.set_properties({"author": "stablepop"})
            book = _Book(workbook)
            book.prose(CONTENTS, {"Sheet": 30, "Table": 48, "Note": 80, "As CSV": 46}, listed, links=True)
            for name, sheet in sheets.items():
                book.table(Path(name).stem, sheet)
            widths = {"Name": 28, "Label": 42, "Unit or licence": 24, "Meaning": 90}
            book.prose(SOURCES, widths, _sources(list(sheets.values()), manifest))
        path.write_bytes(file.getvalue())


class _Book:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._style = cache(lambda **properties: workbook.add_format(properties))

    def table(self, name: str, sheet: Sheet) -> None:
        """The headings are the first row, so that filters and other programs find them."""
        rows, decimals = sheet.cells(), sheet.decimals()
        widths = [_width(heading, [row[k] for row in rows]) for k, heading in enumerate(sheet.headings)]
        numeric = [not any(isinstance(row[k], str) for row in rows) for k in range(len(widths))]
        page = self._page(name, sheet.headings, widths, numeric)
        page.freeze_panes(1, sheet.labels)
        page.autofilter(0, 0, len(rows), len(widths) - 1)
        for number, (row, digits) in enumerate(zip(rows, decimals, strict=True), 1):
            for column, value in enumerate(row):
                if isinstance(value, str) or (isinstance(value, float) and not isfinite(value)):
                    self._text(page, number, column, str(value))
                elif isinstance(value, float) and digits[column] != PLAIN:
                    shown = f"#,##0.{'0' * digits[column]}".rstrip(".")
                    page.write_number(number, column, value, self._style(num_format=shown))
                elif value is not None:
                    page.write(number, column, value)

    def prose(
        self, name: str, widths: dict[str, int], lines: Iterable[list[str]], links: bool = False
    ) -> None:
        """A worksheet of wrapped text. Not every program fits a row's height to its text, so it is set."""
        page = self._page(name, list(widths), list(widths.values()), [False] * len(widths))
        page.freeze_panes(1, 0)
        for number, texts in enumerate(lines, 1):
            page.set_row(number, _height(texts, list(widths.values())))
            for column, text in enumerate(texts):
                self._text(page, number, column, text, **_WRAPPED)
            if links and texts[0]:
                page.write_url(number, 0, f"internal:'{texts[0]}'!A1", self._style(**_LINK), texts[0])

    def _page(self, name: str, headings: Sequence[str], widths: list[int], numeric: list[bool]) -> Any:
        page = self._workbook.add_worksheet(name)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)
        page.set_row(0, _height(headings, widths))
        for column, (heading, width, right) in enumerate(zip(headings, widths, numeric, strict=True)):
            page.set_column(column, column, width)
            self._text(page, 0, column, heading, align="right" if right else "left", **_HEADING)
        return page

    def _text(self, page: Any, row: int, column: int, text: str, **properties: object) -> None:
        """A cell that is text whatever it looks like, also after it is edited."""
        if not text:
            return
        style = self._style(**properties, quote_prefix=bool(re.match(r"\s*[=+\-@]", text)))
        text = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)
        # The library takes text of the form <r>...</r> for its own markup.
        page.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)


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


def _width(heading: str, values: list[object]) -> int:
    longest = max((len(each) for each in values if isinstance(each, str)), default=0)
    large = max((abs(each) for each in values if isinstance(each, float) and isfinite(each)), default=0)
    word = max(map(len, heading.split()), default=0)
    return min(max(longest + 2, word + 4, len(heading) // 3 + 4, len(f"{large:,.3f}") + 1, 10), 45)


def _height(texts: Sequence[str], widths: list[int]) -> int:
    lines = max(len(wrap(text, width - 3)) for text, width in zip(texts, widths, strict=True))
    return _LINE_POINTS * max(lines, 1) + 3
