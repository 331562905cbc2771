"""The cubes in a file of any type, each with its publisher and all that is said of it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import pandas as pd

from stablepop.errors import InputError, did_you_mean
from stablepop.sources.files.document import Document
from stablepop.sources.tables import frames, stated, tagged, text_file, title, workbook
from stablepop.sources.tables.cube import Cube, Site
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.grid import Grid, cube_of, grids_of
from stablepop.sources.tables.outline import Outline, outline
from stablepop.sources.tables.presets import Publisher, publisher_of
from stablepop.sources.tables.words import plain, text_of

_NOTE_ROWS = 100


class Source(NamedTuple):
    """A file or a DataFrame, and its description."""

    document: Document
    given: Description = Description()
    frame: pd.DataFrame | None = None
    optional: bool = False
    """Whether it was found in a folder, under a name that does not promise data."""


class Found(NamedTuple):
    cube: Cube
    publisher: Publisher
    given: Description


def is_special(document: Document) -> bool:
    """Whether it is of a type that only tables have, whatever its name."""
    return (
        workbook.is_workbook(document)
        or tagged.is_markup(document)
        or stated.is_pc_axis(document)
        or frames.is_parquet(document)
        or (stated.is_json(document) and bool(re.search(rb'"(dimension|value)"\s*:\s*[\[{]', document.head)))
    )


def grid_in(document: Document) -> Outline | None:
    """The table that the first lines of a text hold, if any."""
    if "\0" in "".join(document.lines) or re.match(r"\s*[<{]", "".join(document.lines)):
        return None
    return next((grid.outline for grid in text_file.grids(document, Description())), None)


def cubes(source: Source, assumed: Description) -> Iterator[Found]:
    given = source.given.over(
        replace(Description(), columns=assumed.columns, labels=assumed.labels, sheet=assumed.sheet)
    )
    document = _with_encoding(source.document, given.encoding, assumed.encoding)
    site = Site(document.name, document.source)
    notes: list[str] = []
    grids: Iterator[Grid | None]
    if source.frame is not None:
        grids = iter([frames.frame_grid(source.frame, site, given)])
    elif (book := workbook.is_workbook(document)) or tagged.is_markup(document):
        grids = _sheets(
            site, (workbook if book else tagged).sheets(document), given, bool(source.given.sheet), notes
        )
    elif frames.is_parquet(document):
        grids = frames.grids(document, given)
    elif stated.is_pc_axis(document):
        yield Found(stated.pc_axis(document, given), Publisher(), given)
        return
    elif stated.is_json(document):
        content = stated.json_content(document)
        yield from (Found(cube, Publisher(), given) for cube in stated.json_stat(document, content, given))
        grids = iter([frames.records_grid(content, site, given)])
    else:
        grids = text_file.grids(document, given)
    for grid in filter(None, grids):
        found = grid.outline
        publisher = publisher_of(filter(None, chain(*found.rows[: found.body])))
        own = given.over(publisher.description)
        if publisher.key != "user":
            grid.outline = outline(found.rows, own, found.body, found.top) or found
        cube = cube_of(grid, own)
        legend = title.key_to_sexes([*notes, *map(" ".join, found.rows[: found.body]), *cube.footer])
        yield Found(cube, publisher, own.over(Description(labels=legend)))


def _with_encoding(document: Document, named: str, assumed: str) -> Document:
    if not named:
        is_utf8 = "\ufffd" not in document.head.decode(errors="replace").rstrip("\ufffd") if assumed else True
        return document if is_utf8 or document.wide_encoding else replace(document, encoding=assumed)
    if "\ufffd" in document.head.decode(named, "replace")[:-1] and not is_special(document):
        raise InputError(
            f"is not in the encoding {named}", file=document.name, remedy="Name another, or none."
        )
    return replace(document, encoding=named)


def _sheets(
    site: Site,
    sheets: Iterator[tuple[str, list[list[object]]]],
    given: Description,
    needed: bool,
    notes: list[str],
) -> Iterator[Grid | None]:
    """`notes` gets the first lines of each sheet, where a key to the codes of later ones may stand."""
    wanted, names = set(map(plain, given.sheet)), []
    for name, rows in sheets:
        names.append(name := text_of(name))
        notes += [
            " ".join(map(text_of, row[:8]))
            for row in rows[:_NOTE_ROWS]
            if any("=" in str(cell) for cell in row[:8])
        ]
        if not wanted or plain(name) in wanted:
            yield from grids_of(replace(site, tab=name), rows, given)
    for name in given.sheet if needed else ():
        if plain(name) not in map(plain, names):
            raise site.error(
                None, f"has no sheet '{name}'", did_you_mean(name, names) or f"It has: {', '.join(names)}."
            )
