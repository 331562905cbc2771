"""A cube: a block of numbers, with columns of labels beside it and rows of labels above it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.tables.code_pages import Guess
from stablepop.sources.tables.description import Ask, Question


@dataclass
class Site:
    """Where a table stands, for messages."""

    file: str
    source: str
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

    def question(self, line: int | None, *asks: Ask) -> Question:
        return Question(self.file, [asks[0]._replace(place=self.place(line)), *asks[1:]])


@dataclass(frozen=True)
class Labels:
    """A dimension's labels, as a position in `texts` for each row or each column. Position 0 is no label."""

    heading: str
    codes: np.ndarray
    texts: list[str]
    across: bool = False
    """Whether they run over the columns of numbers, not the rows."""
    name: str = ""
    """How a description calls the dimension: by its heading, else as `column 3` or `row 7`."""
    meant: str = ""
    """The heading as a description or the file's format explains it."""
    ids: dict[str, str] = field(default_factory=dict)
    """The file's own code for a label."""
    chosen: bool = False
    """Whether `where` names its labels."""

    @classmethod
    def of(cls, heading: str, cells: Iterable[str], *, across: bool = False, name: str = "") -> Self:
        known = {"": 0}
        codes = np.array([known.setdefault(cell, len(known)) for cell in cells], np.int32)
        return cls(heading, codes, list(known), across, name or heading, heading)

    def each(self, of_text: Sequence[object], dtype: type) -> np.ndarray:
        """For each row or column, what is given for its text."""
        given: np.ndarray = np.array(of_text, dtype)
        if len(given) and (given == given[0]).all():
            return np.full(len(self.codes), given[0])
        return given.take(self.codes)

    def where(self, holds: Callable[[str], object]) -> np.ndarray:
        return self.each([bool(holds(text)) for text in self.texts], bool)

    def at(self, position: int) -> str:
        return self.texts[self.codes[position]]

    def take(self, positions: np.ndarray | slice) -> Self:
        return replace(self, codes=self.codes[positions])

    def used(self, among: np.ndarray | None = None) -> list[str]:
        """The labels that occur, in the file's order."""
        occurs = np.zeros(len(self.texts), bool)
        occurs[self.codes if among is None else self.codes[among]] = True
        return [self.texts[code] for code in np.flatnonzero(occurs).tolist() if code]

    def pruned(self) -> Self:
        """Without the texts that do not occur, which would mislead where labels are judged together."""
        used = set(self.used())
        return self.renamed([text if text in used else "" for text in self.texts])

    def renamed(self, texts: Sequence[str]) -> Self:
        """With a new text for each old one. Those that become equal are one label."""
        if list(texts) == self.texts:
            return self
        merged = Labels.of("", texts)
        return replace(self, codes=merged.codes[self.codes], texts=merged.texts)


class Column(NamedTuple):
    """A column of numbers. A cell that is no plain number has its text in `odd`."""

    heading: str
    numbers: np.ndarray
    odd: Labels
    decimal_marks: frozenset[str] = frozenset()
    """Those that cells of one possible reading show."""
    number: int = 0  # in the file, from 1
    flags: Labels | None = None
    """The letters in a column without a heading that follows it."""

    def take(self, rows: np.ndarray | slice) -> "Column":
        flags = self.flags and self.flags.take(rows)
        return self._replace(numbers=self.numbers[rows], odd=self.odd.take(rows), flags=flags)


@dataclass
class Cube:
    site: Site
    lines: np.ndarray
    """The rows' numbers as the user counts them."""
    dimensions: list[Labels]
    columns: list[Column]
    title: list[list[str]] = field(default_factory=list)
    """The filled cells of each line above the table."""
    footer: list[str] = field(default_factory=list)
    heading_line: int | None = None

    def numbered(self) -> np.ndarray:
        """Which rows have a number."""
        found = np.zeros(len(self.lines), bool)
        for column in self.columns:
            found |= ~np.isnan(column.numbers)
        return found

    def take(self, rows: np.ndarray) -> "Cube":
        if rows.all():
            return self
        return replace(
            self,
            lines=self.lines[rows],
            dimensions=[each if each.across else each.take(rows).pruned() for each in self.dimensions],
            columns=[column.take(rows) for column in self.columns],
        )

    def keep(self, dimension: Labels, kept: np.ndarray) -> "Cube":
        """Some of the rows, or of the columns if the dimension runs across."""
        if not dimension.across:
            return self.take(kept)
        dimensions = [each.take(kept).pruned() if each.across else each for each in self.dimensions]
        return replace(self, dimensions=dimensions, columns=list(compress(self.columns, kept)))


def combined(dimensions: Iterable[Labels], size: int) -> np.ndarray:
    """One number for each combination of labels."""
    key, span = np.zeros(size, np.int64), 1
    for each in dimensions:
        if (span := span * len(each.texts)) >= 2**62:
            key, found = pd.factorize(key)
            span = len(found) * len(each.texts)
        key = key * len(each.texts) + each.codes
    return key


def repeats(key: np.ndarray) -> np.ndarray:
    """Which entries share their value with another."""
    return pd.Series(key).duplicated(keep=False).to_numpy()


def determines(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether equal entries of the one array always go with equal entries of the other."""
    positions, found = pd.factorize(one)
    last = np.zeros(len(found), other.dtype)
    last[positions] = other
    return bool((last[positions] == other).all())


def constant(heading: str, text: str, size: int) -> Labels:
    """A dimension with one label."""
    return replace(Labels.of(heading, [text]), codes=np.full(size, int(bool(text)), np.int8))
