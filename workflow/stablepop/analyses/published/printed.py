"""The printed tables under `resources/printed/`: their figures, layouts and measures."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

import yaml

from stablepop.paths import RESOURCES
from stablepop.settings.declarations import Column

FOLDER = RESOURCES / "printed"


class Figure(NamedTuple):
    place: str
    period: str
    measure: str
    printed: str
    sex: str = ""
    age: str = ""
    against: str = ""
    against_period: str = ""
    note: str = ""

    @property
    def digits(self) -> int:
        return len(self.printed.partition(".")[2])


@dataclass(frozen=True)
class PrintedTable:
    name: str
    title: str
    source: str
    note: str
    needs: Literal["mortality", "reproduction", "both sexes", "couple"] = "reproduction"
    """`both sexes` is their mortality, and `couple` is that with the women's fertility."""
    down: Sequence[str] = ("population", "sex")
    across: Sequence[str] = ("measure",)
    against: Literal["", "standard", "fertility", "next"] = ""
    reach: Sequence[int] = (0, 0)
    unprinted: Sequence[str] = ()

    def figures(self) -> list[Figure]:
        with (FOLDER / f"{self.name}.csv").open(encoding="utf-8", newline="") as file:
            return [Figure(**row) for row in csv.DictReader(file)]

    def fields(self, sex: str) -> tuple[str, ...]:
        """The fields of a batch that a line of this sex needs."""
        return {
            "mortality": (f"mx_{sex}",),
            "reproduction": (f"mx_{sex}", f"fertility_{sex}"),
            "both sexes": ("mx_female", "mx_male"),
            "couple": ("mx_female", "mx_male", "fertility_female"),
        }[self.needs]


@cache
def tables() -> dict[str, PrintedTable]:
    return {name: PrintedTable(name, **table) for name, table in _index()["tables"].items()}


@cache
def measures() -> dict[str, Column]:
    return {name: Column(**column) for name, column in _index()["measures"].items()}


def registers() -> dict[str, tuple[str, int, int]]:
    """A place's code in HMD and HFD, and the first year of each."""
    return _index()["registers"]


def years_of(period: str) -> tuple[int, int]:
    """The first and the last year of `1964` or `1959-61`."""
    first, _, last = period.partition("-")
    return int(first), int(first) + (int(last or first) - int(first)) % 100


@cache
def _index() -> dict[str, Any]:
    text = (FOLDER / "tables.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
