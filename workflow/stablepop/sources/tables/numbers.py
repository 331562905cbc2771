"""A column of numbers, whatever marks its decimals and thousands."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stablepop.sources.tables.cube import Column, Labels
from stablepop.sources.tables.words import plain, text_of

_UNGROUPED = r"^-?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,3})?$"
_SIMPLE = re.compile(r"[-+]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:e[-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ ',.])(?:[0-9]{2,3}\1)*[0-9]{3}(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
MARKS = ".,"
UNDECIDED = "\0"
"""Stands before the mark in `Column.odd`, where that may be a decimal mark or a thousands separator."""


class Numbers:
    """Gathers a column block by block. A cell such as 1.234 is held as a decimal until `settled`."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._values: list[np.ndarray] = []
        self._odd: dict[str, list[np.ndarray]] = defaultdict(list)
        self._size = 0

    def add(self, cells: pa.Array | Sequence[object]) -> None:
        if not isinstance(cells, pa.Array):
            values = self._one_by_one(cells, np.arange(len(cells)))
        elif pa.types.is_string(cells.type):
            values = self._from_text(cells)
        else:
            values = pc.cast(cells, pa.float64(), safe=False).to_numpy(zero_copy_only=False, writable=True)
        if len(infinite := np.flatnonzero(np.isinf(values))):
            self._odd["inf"].append(self._size + infinite)
            values[infinite] = np.nan
        self._values.append(values)
        self._size += len(values)

    def column(self, heading: str) -> Column:
        codes = np.zeros(self._size, np.int8 if len(self._odd) < 127 else np.int32)
        for code, rows in enumerate(self._odd.values(), 1):
            codes[np.concatenate(rows)] = code
        values, self._values = np.concatenate([np.empty(0), *self._values]), []
        return Column(
            heading, values, Labels(heading, codes, ["", *self._odd]), frozenset(self._decimal_marks)
        )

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
            self._odd[UNDECIDED + mark].append(self._size + rows[either])
        if ((position >= 0) & ~either).any():
            self._decimal_marks.add(mark)
        return values

    def _one_by_one(self, cells: Sequence[object], rows: np.ndarray) -> np.ndarray:
        values = np.full(len(cells), np.nan)
        odd = defaultdict(list)
        known: dict[str, tuple[float, str]] = {}
        for position, (cell, row) in enumerate(zip(cells, (self._size + rows).tolist(), strict=True)):
            if isinstance(cell, float):
                values[position] = cell
            elif isinstance(cell, int | Decimal | np.integer | np.floating) and not isinstance(cell, bool):
                values[position] = float(str(cell))
            elif cell is not None:
                text = cell if isinstance(cell, str) else text_of(cell)
                if text not in known:
                    known[text] = self._parse(text)
                values[position], remark = known[text]
                if remark:
                    odd[remark].append(row)
        for remark, found in odd.items():
            self._odd[remark].append(np.array(found, int))
        return values

    def _parse(self, cell: str) -> tuple[float, str]:
        """The value, and what is odd about the cell: its text if it is no number, or its undecided mark."""
        # A footnote's mark would be taken for a digit.
        text = "" if re.search("[¹²³⁰-⁹]", cell) else _without_flag(plain(text_of(cell)).removeprefix("'"))
        if found := _EITHER.fullmatch(text):
            return float(text.replace(",", ".")), UNDECIDED + found[1]
        if found := _SIMPLE.fullmatch(text):
            self._decimal_marks.update(found[1] or found[2] or "")
            return float(text.replace(",", ".")), ""
        if found := _GROUPED.fullmatch(text):
            self._decimal_marks.update(found[2] or {".": ",", ",": "."}.get(found[1], ""))
            return float(text.replace(found[1], "").replace(",", ".")), ""
        return np.nan, "".join(filter(str.isprintable, cell.replace("\xa0", " "))).strip()


def is_number(text: str) -> bool:
    text = _without_flag(plain(text))
    return bool(_SIMPLE.fullmatch(text) or _GROUPED.fullmatch(text))


def _without_flag(text: str) -> str:
    """Offices mark a provisional or estimated number with stars, or with a letter that stands apart."""
    return re.sub(r"(?<=\d)(?: ?\*+| [bepru]{1,2}| ?[(\[][a-z][)\]])$", "", text)
