"""Tables in HTML or in Excel's XML of 2003, which offices serve under the name .xls."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from stablepop.sources.files import limits
from stablepop.sources.files.document import Document


def is_markup(document: Document) -> bool:
    head = "\n".join(document.lines)
    return "office:spreadsheet" in head or (
        document.path.suffix.lower() == ".xls" and bool(re.match(r"(?is)\s*<.*?(<table|<style)", head))
    )


def sheets(document: Document) -> Iterator[tuple[str, list[list[object]]]]:
    """Each sheet's name and rows.

    The tables of a web page are one sheet, and its other text is rows of one cell.
    """
    parser = _Tables(document.name)
    parser.feed(document.text())
    parser.close()
    for name, cells in parser.sheets.items():
        height, width = (max((at[axis] + 1 for at in cells), default=0) for axis in (0, 1))
        limits.check_cells(document.name, height * width)
        yield name, [[cells.get((row, column)) for column in range(width)] for row in range(height)]


class _Tables(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.sheets: dict[str, dict[tuple[int, int], object]] = {}
        self._file, self._sheet = file, ""
        self._row = self._column = -1
        self._open: tuple[int, int] | None = None
        self._number = self._hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        tag = tag.removeprefix("ss:")

        def whole(name: str, default: int) -> int:
            return int(given[name][:9]) if given.get(name, "").isdecimal() else default

        self._hidden = (
            tag in ("style", "script", "documentproperties", "excelworkbook", "worksheetoptions")
            or self._hidden
        )
        if tag == "worksheet":
            self._sheet, self._row = given.get("name", ""), -1
        elif tag in ("tr", "row"):
            self._row, self._column, self._open = whole("index", self._row + 2) - 1, 0, None
        elif tag in ("td", "th", "cell"):
            cells = self.sheets.setdefault(self._sheet, {})
            column = whole("index", self._column + 1) - 1
            while (self._row, column) in cells:
                column += 1
            height = whole("rowspan", whole("mergedown", 0) + 1)
            width = whole("colspan", whole("mergeacross", 0) + 1)
            limits.check_cells(self._file, len(cells) + height * width)
            cells |= {
                (self._row + down, column + right): "" for down in range(height) for right in range(width)
            }
            self._open, self._column = (self._row, column), column + width
        self._number = tag == "data" and given.get("type") == "Number"
        if tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell"):
            self._open = None
        elif tag in ("style", "script", "documentproperties", "excelworkbook", "worksheetoptions"):
            self._hidden = False

    def handle_data(self, data: str) -> None:
        if self._hidden or not (self._open or data.strip()):
            return
        cells = self.sheets.setdefault(self._sheet, {})
        if not self._open:
            self._row += 1
            cells[self._row, 0] = data
        elif self._number and re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", data):
            cells[self._open] = float(data)
        elif data.strip() or isinstance(cells.get(self._open), str):
            cells[self._open] = f"{cells.get(self._open, '')}{data}"
