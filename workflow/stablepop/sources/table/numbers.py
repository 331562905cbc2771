"""A column of numbers, whatever marks its decimals and thousands."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stablepop.sources.table.words import is_missing, plain, text_of

_UNGROUPED = r"^-?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,3})?$"
_SIMPLE = re.compile(r"[-+]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:e[-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ ',.])(?:[0-9]{2,3}\1)*[0-9]{3}(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
MARKS = ".,"


class Numbers:
    """Gathers a column block by block. A cell such as 1.234 is held as a decimal until `finish`."""

    def __init__(self) -> None:
        self.decimal_marks: set[str] = set()
        """The decimal marks that cells of one possible reading show."""
        self.unreadable: dict[int, str] = {}
        self._values: list[np.ndarray] = []
        self._open: dict[str, list[np.ndarray]] = {mark: [] for mark in MARKS}
        self._size = 0

    def add(self, cells: pa.Array | Sequence[object]) -> None:
        if not isinstance(cells, pa.Array):
            values = self._one_by_one(cells, np.arange(len(cells)))
        elif pa.types.is_string(cells.type):
            values = self._from_text(cells)
        else:
            values = pc.cast(cells, pa.float64(), safe=False).to_numpy(zero_copy_only=False, writable=True)
        for row in np.flatnonzero(np.isinf(values)).tolist():
            self.unreadable[self._size + row] = str(values[row])
            values[row] = np.nan
        self._values.append(values)
        self._size += len(values)

    def undecided(self, mark: str) -> np.ndarray:
        """The rows in which this mark may stand before decimals or between thousands."""
        return np.concatenate([np.empty(0, int), *self._open[mark]])

    def values(self) -> np.ndarray:
        self._values = [np.concatenate([np.empty(0), *self._values])]
        return self._values[0]

    def _from_text(self, cells: pa.Array) -> np.ndarray:
        values = np.full(len(cells), np.nan)
        rows = np.flatnonzero(pc.binary_length(cells).fill_null(0).to_numpy())
        cells = cells.take(rows) if len(rows) < len(cells) else cells
        try:
            values[rows] = self._ungrouped(cells, rows, ".")
        except pa.ArrowInvalid:
            cells = pc.utf8_trim_whitespace(cells)
            simple = pc.match_substring_regex(cells, _UNGROUPED).to_numpy(zero_copy_only=False)
            comma = pc.match_substring(cells, ",").to_numpy(zero_copy_only=False)
            for mark, chosen in ((".", simple & ~comma), (",", simple & comma)):
                values[rows[chosen]] = self._ungrouped(cells.filter(chosen), rows[chosen], mark)
            values[rows[~simple]] = self._one_by_one(cells.filter(~simple).to_pylist(), rows[~simple])
        return values

    def _ungrouped(self, cells: pa.Array, rows: np.ndarray, mark: str) -> np.ndarray:
        with_points = cells if mark == "." else pc.replace_substring(cells, mark, ".")
        values = pc.cast(with_points, pa.float64()).to_numpy()
        position = pc.find_substring(cells, mark).to_numpy()
        either = (position > 0) & (pc.binary_length(cells).to_numpy() - position == 4)
        if either.any():
            either[either] = pc.match_substring_regex(cells.filter(either), f"^{_EITHER.pattern}$").to_numpy(
                False
            )
            self._open[mark].append(self._size + rows[either])
        if ((position >= 0) & ~either).any():
            self.decimal_marks.add(mark)
        return values

    def _one_by_one(self, cells: Sequence[object], rows: np.ndarray) -> np.ndarray:
        values = np.full(len(cells), np.nan)
        either: dict[str, list[int]] = {mark: [] for mark in MARKS}
        known: dict[str, tuple[float | None, str]] = {}
        for position, (cell, row) in enumerate(zip(cells, (self._size + rows).tolist(), strict=True)):
            if cell is None:
                continue
            if isinstance(cell, float | int | Decimal | np.integer | np.floating) and not isinstance(
                cell, bool
            ):
                values[position] = cell if isinstance(cell, float) else float(str(cell))
                continue
            text = cell if isinstance(cell, str) else text_of(cell)
            if text not in known:
                known[text] = self._parse(text)
            value, mark = known[text]
            if value is None:
                self.unreadable[row] = "".join(filter(str.isprintable, text)).strip()
                continue
            values[position] = value
            if mark:
                either[mark].append(row)
        for mark, found in either.items():
            self._open[mark].append(np.array(found, int))
        return values

    def _parse(self, cell: str) -> tuple[float | None, str]:
        """The value, or None for what is no number, and the mark that is left undecided."""
        if re.search("[¹²³⁰-⁹]", cell):  # a footnote's mark, which would be taken for a digit
            return None, ""
        text = plain(text_of(cell)).removeprefix("'")
        if is_missing(text):
            return np.nan, ""
        if found := _EITHER.fullmatch(text):
            return float(text.replace(",", ".")), found[1]
        if found := _SIMPLE.fullmatch(text):
            self.decimal_marks.update(found[1] or found[2] or "")
            return float(text.replace(",", ".")), ""
        if found := _GROUPED.fullmatch(text):
            self.decimal_marks.update(found[2] or {".": ",", ",": "."}.get(found[1], ""))
            return float(text.replace(found[1], "").replace(",", ".")), ""
        return None, ""
