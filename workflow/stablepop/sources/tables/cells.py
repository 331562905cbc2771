"""Cells: a cube unfolded, so that each row has all its keys and a number for each of some measures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from stablepop.errors import InputError
from stablepop.sources.tables.cube import Labels, Site, combined, constant
from stablepop.sources.tables.numbers import UNDECIDED
from stablepop.sources.tables.words import is_missing

KEYS = ("location", "year", "period_years", "date", "sex", "age", "width", "children_ever_born")
"""The roles that tell one number of a measure from another."""


class Values(NamedTuple):
    measure: str
    heading: str
    numbers: np.ndarray  # persons, or rates per person
    odd: Labels

    def take(self, rows: np.ndarray) -> "Values":
        return self._replace(numbers=self.numbers[rows], odd=self.odd.take(rows))

    def unreadable(self) -> np.ndarray:
        return self.odd.where(lambda text: not (text.startswith(UNDECIDED) or is_missing(text)))

    def filled(self) -> np.ndarray:
        filled = ~np.isnan(self.numbers)
        return filled | self.unreadable() if len(self.odd.texts) > 1 else filled


@dataclass
class Cells:
    site: Site
    lines: np.ndarray
    labels: dict[str, Labels]
    """By role: the KEYS, the other kinds of place, `kind` and `sheet`."""
    values: list[Values]
    tidy: bool
    further: list[Labels] = field(default_factory=list)
    flags: dict[str, Labels] = field(default_factory=dict)
    """By problem code, a message for some of the rows."""
    parent: str = ""
    """The sex of those whose age it is, in a table of births that says so."""

    def __len__(self) -> int:
        return len(self.lines)

    def key(self, *without: str) -> np.ndarray:
        return combined(
            (self.labels[role] for role in KEYS if role in self.labels and role not in without), len(self)
        )

    def get(self, role: str) -> Labels:
        return self.labels.get(role) or constant("", "", len(self))

    def numbered(self) -> np.ndarray:
        return np.any([~np.isnan(each.numbers) for each in self.values], axis=0)

    def take(self, rows: np.ndarray) -> "Cells":
        if rows.dtype == bool and rows.all():
            return self
        return replace(
            self,
            lines=self.lines[rows],
            labels={role: each.take(rows) for role, each in self.labels.items()},
            values=[each.take(rows) for each in self.values],
            further=[each.take(rows) for each in self.further],
            flags={code: each.take(rows) for code, each in self.flags.items()},
        )

    def flagged(self, code: str, message: str, rows: np.ndarray | None = None) -> "Cells":
        flag = constant("", message, len(self))
        return replace(
            self,
            flags=self.flags | {code: flag if rows is None else replace(flag, codes=rows.astype(np.int8))},
        )

    def site_of(self, row: int) -> Site:
        return replace(self.site, tab=self.labels["sheet"].at(row)) if "sheet" in self.labels else self.site

    def where(self, row: int) -> str:
        return self.site_of(row).where(int(self.lines[row]))

    def error(self, row: int, cause: str, remedy: str = "") -> InputError:
        return self.site_of(row).error(int(self.lines[row]), cause, remedy)


def summed(cells: Cells, key: np.ndarray) -> Cells:
    """One row for each key, with the sum of its rows. A sum that lacks one of its cells is missing."""
    _, first, positions = np.unique(key, return_index=True, return_inverse=True)
    values = []
    for each in cells.values:
        odd = np.zeros(len(first), each.odd.codes.dtype)
        np.maximum.at(odd, positions, np.where(np.isnan(each.numbers), each.odd.codes, 0))
        values.append(
            each._replace(numbers=np.bincount(positions, each.numbers), odd=replace(each.odd, codes=odd))
        )
    return replace(cells.take(first), values=values)


def end_to_end(parts: Sequence[Labels]) -> Labels:
    """One dimension of the rows of several."""
    if len(parts) == 1:
        return parts[0]
    merged = Labels.of("", (text for each in parts for text in each.texts))
    starts = np.cumsum([0, *(len(each.texts) for each in parts)])
    codes = np.concatenate(
        [merged.codes[start + each.codes] for start, each in zip(starts, parts, strict=False)]
    )
    return replace(parts[0], codes=codes, texts=merged.texts)


def stacked(parts: Sequence[Cells]) -> Cells:
    """The cells of several sheets with the same measures, with the sheet as a key."""
    if len(parts) == 1:
        return parts[0]
    sheets = end_to_end([constant("sheet", each.site.tab, len(each)) for each in parts])
    roles = dict.fromkeys(role for each in parts for role in each.labels)
    codes = dict.fromkeys(code for each in parts for code in each.flags)
    return replace(
        parts[0],
        site=replace(parts[0].site, tab=""),
        lines=np.concatenate([each.lines for each in parts]),
        labels={role: end_to_end([each.get(role) for each in parts]) for role in roles} | {"sheet": sheets},
        values=[
            alike[0]._replace(
                numbers=np.concatenate([each.numbers for each in alike]),
                odd=end_to_end([each.odd for each in alike]),
            )
            for alike in zip(*(each.values for each in parts), strict=True)
        ],
        further=[sheets],
        flags={code: end_to_end([each.flags.get(code) or each.get("") for each in parts]) for code in codes},
    )
