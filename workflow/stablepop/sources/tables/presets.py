"""The publishers in `presets.yaml`, and Eurostat's workbooks and JSON-stat."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain

import numpy as np
import pandas as pd

from stablepop.paths import PACKAGE
from stablepop.sources.files.document import Document
from stablepop.sources.observations import Origin
from stablepop.sources.publishers import labels
from stablepop.sources.tables.cube import Cube
from stablepop.sources.tables.description import Description, described
from stablepop.sources.tables.times import is_time
from stablepop.sources.tables.words import load, plain


@dataclass(frozen=True)
class Publisher:
    key: str = "user"
    counted: bool = True
    description: Description = field(default_factory=Description)
    only: dict[str, str] = field(default_factory=dict)

    def origin(self, document: Document, cube: Cube) -> Origin:
        if self.key != "wpp":
            return Origin(document.name, document.source, self.key, self.counted)
        revision = re.search(r"World Population Prospects:? (?:The )?(\d{4})", " ".join(chain(*cube.title)))
        return labels.wpp_origin(document, int(revision[1]) if revision else None)

    def wanted(self, cube: Cube) -> Cube:
        """Without the rows of other variants."""
        for heading, pattern in self.only.items():
            if each := next((each for each in cube.dimensions if each.heading == heading), None):
                cube = cube.keep(each, each.where(re.compile(pattern, re.IGNORECASE).fullmatch))
        return cube


def publisher_of(cells: Iterable[str]) -> Publisher:
    """By the cells of a table's title and headings."""
    texts = list(cells)
    present = set(map(plain, texts))
    for entry, publisher in _known():
        if present >= set(map(plain, entry.get("headings", ()))) and (
            "title" not in entry or any(re.match(entry["title"], text) for text in texts)
        ):
            return publisher
    return Publisher()


@cache
def _known() -> list[tuple[dict, Publisher]]:
    return [
        (
            entry,
            Publisher(
                entry["publisher"],
                entry.get("counted", False),
                described(entry["description"], ""),
                entry.get("only", {}),
            ),
        )
        for entry in load(PACKAGE / "sources/tables/presets.yaml")
    ]


def eurostat_set(cube: Cube) -> str:
    """The code of the data set, if the cube is Eurostat's."""
    title = " ".join(cell for line in cube.title for cell in line)
    found = re.search(r"\[([a-z]+_[\w$]+)\]", title)
    return found[1] if found and re.search(r"\[ESTAT\]|Eurostat", title) else ""


def eurostat_cells(cubes: Sequence[Cube]) -> pd.DataFrame:
    """A row for each number, with a column for each dimension, the fixed ones above the table too."""
    frames = []
    for cube in cubes:
        fixed = {
            line[0]: line[1]
            for line in cube.title
            if len(line) == 2 and not re.match(r"(?i)data ?set|last |extracted|source", line[0])
        }
        for position, column in enumerate(cube.columns):
            own = {
                each.meant if each.meant == "flags" or "/" in each.heading else each.name: (
                    each.at(position)
                    if each.across
                    else np.array([each.ids.get(text, text) for text in each.texts])[each.codes]
                )
                for each in cube.dimensions
                if each.name and not (each.across and each.texts == ["", "value"])
            }
            flags = {"flags": column.flags.each(column.flags.texts, str)} if column.flags else {}
            frames.append(pd.DataFrame(fixed | own | flags | {"value": column.numbers}))
    table = pd.concat(frames, ignore_index=True).dropna(subset="value")
    year = next(
        (name for name in table if table[name].astype(str).head(5).map(is_time).all() and name != "value"),
        "year",
    )
    return table.rename(columns={year: "year"})
