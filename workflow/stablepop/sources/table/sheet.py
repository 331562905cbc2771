"""A table as any kind of file gives it, and its columns gathered into arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from stablepop.errors import InputError
from stablepop.sources import limits
from stablepop.sources.table.code_pages import Guess
from stablepop.sources.table.header import COUNTS, VALUES, Column, Header
from stablepop.sources.table.numbers import MARKS, Numbers
from stablepop.sources.table.words import quoted, text_of

HEAD_ROWS = 60
"""How far down a header is looked for."""


class Block(NamedTuple):
    """Some rows: their numbers as the user counts them, and the cells of each column of the header."""

    lines: np.ndarray
    cells: Sequence[pa.Array | Sequence[object]]


@dataclass
class Sheet:
    file: str
    source: str
    header: Header
    blocks: Iterable[Block]
    header_line: int | None = None
    tab: str = ""  # its name in a workbook
    line_word: str = "row"
    separator: str = ""
    guesses: dict[str, Guess] = field(default_factory=dict)
    """Texts whose code page is not certain."""

    def place(self, line: int | None) -> str:
        parts = (self.tab and f"sheet '{self.tab}'", "" if line is None else f"{self.line_word} {line}")
        return ", ".join(filter(None, parts))

    def where(self, line: int | None) -> str:
        return ", ".join(filter(None, (self.file, self.place(line))))

    def error(self, line: int | None, cause: str, remedy: str = "") -> InputError:
        return InputError(cause, file=self.file, place=self.place(line), remedy=remedy)


@dataclass
class Labels:
    """A column of text, as each row's position in `texts`. Position 0 is the empty cell."""

    column: Column
    codes: np.ndarray
    texts: list[str]

    def each(self, of_text: Sequence[object], dtype: type) -> np.ndarray:
        """For each row, what is given for its text."""
        return np.array(of_text, dtype)[self.codes]

    def at(self, row: int) -> str:
        return self.texts[self.codes[row]]


@dataclass
class Values:
    column: Column
    numbers: np.ndarray  # persons, or rates per person
    unreadable: dict[int, str]

    def filled(self) -> np.ndarray:
        filled = ~np.isnan(self.numbers)
        filled[list(self.unreadable)] = True
        return filled


@dataclass
class Cells:
    sheet: Sheet
    lines: np.ndarray
    labels: dict[str, Labels]
    values: list[Values]

    def error(self, row: int, cause: str, remedy: str = "") -> InputError:
        return self.sheet.error(int(self.lines[row]), cause, remedy)


def gather(sheet: Sheet, used: dict[int, Column]) -> Cells:
    """The columns at these positions."""
    numbers = {position: Numbers() for position, column in used.items() if column.field in VALUES}
    texts: dict[int, dict[str, int]] = {position: {"": 0} for position in used if position not in numbers}
    codes: dict[int, list[np.ndarray]] = {position: [np.empty(0, np.int32)] for position in texts}
    lines, size = [np.empty(0, np.int32)], 0
    for block in sheet.blocks:
        lines.append(block.lines.astype(np.int32))
        limits.check_rows(sheet.file, size := size + len(block.lines))
        for position, reader in numbers.items():
            reader.add(block.cells[position])
        for position, known in texts.items():
            codes[position].append(_encode(block.cells[position], known))
    labels = {
        used[position].field: Labels(used[position], np.concatenate(codes.pop(position)), list(known))
        for position, known in texts.items()
    }
    pa.default_memory_pool().release_unused()  # Arrow would keep the blocks' memory for itself
    cells = Cells(sheet, np.concatenate(lines), labels, [])
    marks = set().union(*(reader.decimal_marks for reader in numbers.values()))
    cells.values = [_settle(cells, used[position], reader, marks) for position, reader in numbers.items()]
    return cells


def _encode(cells: pa.Array | Sequence[object], known: dict[str, int]) -> np.ndarray:
    if isinstance(cells, pa.Array):
        encoded = cells.dictionary_encode(null_encoding="encode")
        distinct, positions = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    else:
        seen: dict[str, int] = {}
        as_text = (cell if isinstance(cell, str) else text_of(cell) for cell in cells)
        positions = np.fromiter((seen.setdefault(text, len(seen)) for text in as_text), np.int32)
        distinct = list(seen)
    return np.array([known.setdefault(text_of(cell), len(known)) for cell in distinct], np.int32)[positions]


def _settle(cells: Cells, column: Column, reader: Numbers, marks_in_table: set[str]) -> Values:
    """Decide 1.234 and 1,234 by the column's other cells, else by the other columns, and apply the unit."""
    numbers = reader.values()
    marks = reader.decimal_marks or marks_in_table
    # No rate per person reaches a thousand, and one per 1,000 so seldom that it needs a witness.
    may_be_grouped = column.field in COUNTS or column.power < -3 or (column.power == -3 and len(marks) == 1)
    for mark in MARKS if may_be_grouped else "":
        rows = reader.undecided(mark)
        if not len(rows) or marks == {mark}:
            continue
        # A spreadsheet that separates cells by commas does not write decimal commas.
        if len(marks) == 1 or (not marks and mark == cells.sheet.separator and not column.power):
            numbers[rows] = np.rint(numbers[rows] * 1000)
            continue
        row = int(rows.min())
        text = f"{numbers[row]:.3f}".replace(".", mark)
        raise cells.error(
            row,
            f"{quoted(text)} under {quoted(column.text)} is ambiguous: its "
            f"{'point' if mark == '.' else 'comma'} may be a decimal mark or a thousands separator",
            f"Write {text.replace(mark, '')} and the rest without separators, or {text}0 if it has decimals.",
        )
    if column.power:
        with np.errstate(over="ignore"):
            numbers = numbers * 10**column.power if column.power > 0 else numbers / 10**-column.power
    return Values(column, numbers, reader.unreadable)
