"""A sheet of cells as any kind of file gives it, and the cube in it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from stablepop.sources.files import limits
from stablepop.sources.tables.ages import is_age
from stablepop.sources.tables.cube import Cube, Labels, Site
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.numbers import Numbers, is_number
from stablepop.sources.tables.outline import HEAD_ROWS, Outline, outline
from stablepop.sources.tables.phrases import facts
from stablepop.sources.tables.words import is_missing, text_of

_BLOCK_ROWS = 20_000
_FOOTER_ROWS = 200
_MOST_TABLES = 300


class Block(NamedTuple):
    """Some rows: their numbers as the user counts them, and the cells of each column."""

    lines: np.ndarray
    cells: Sequence[pa.Array | Sequence[object]]


@dataclass
class Grid:
    site: Site
    outline: Outline
    blocks: Iterable[Block]
    """The rows below the headings."""
    lines: Sequence[int | None]
    """The numbers of the outline's rows."""
    remarks: list[str] = field(default_factory=list)
    """Lines that the blocks pass over."""


def grids_of(site: Site, rows: Sequence[Sequence[object]], given: Description) -> Iterator[Grid]:
    """The tables in rows that are all at hand. One below another shares the title of the first."""
    found = outline([[text_of(cell) for cell in row] for row in rows[:HEAD_ROWS]], given)
    if not found:
        return
    title = [row for row in rows[: found.top] if _filled([row])]
    for start, end in pairwise([found.top, *later_tables(rows, found), len(rows)]):
        # Its own lines take the place of the title's last ones.
        own = _lines_above(rows, start)[-max(len(title), 1) :] if start > found.top else []
        above = [*title[: max(0, len(title) - len(own))], *own] if start > found.top else rows[:start]
        table = [
            *above,
            *rows[start : end - (len(_lines_above(rows, end, blank=True)) if end < len(rows) else 0)],
        ]
        head = [[text_of(cell) for cell in row] for row in table[:HEAD_ROWS]]
        whole = start == found.top and end == len(rows)
        if part := found if whole else outline(head, given, len(above) + found.body - found.top, len(above)):
            lines = range(start - len(above) + 1, end + 1)
            yield Grid(site, part, _blocks(table, lines, part), lines)


def _filled(rows: Sequence[Sequence[object]]) -> list[str]:
    return [text for row in rows for cell in row if (text := text_of(cell))]


def _lines_above(
    rows: Sequence[Sequence[object]], start: int, *, blank: bool = False
) -> list[Sequence[object]]:
    """The rows between a table's headings and the last numbers before them."""
    above = takewhile(
        lambda row: len(cells := _filled([row])) < 2 or not any(map(is_number, cells[1:])),
        rows[start - 1 :: -1],
    )
    return [row for row in above if blank or _filled([row])][::-1]


def later_tables(rows: Sequence[Sequence[object]], found: Outline) -> list[int]:
    """Where the headings of the labels stand again, unless all that stands with them is the same."""
    headings = found.rows[found.top : found.body]
    marks = [
        (at, column, row[column])
        for at, row in enumerate(headings)
        for column in found.labels
        if facts(row[column]).key
    ]
    if not marks:
        return []
    at, column, text = marks[0]
    starts = [
        number - at
        for number in range(found.body + at + 1, len(rows))
        if column < len(row := rows[number]) and isinstance(row[column], str) and text_of(row[column]) == text
    ]

    if len(starts) > _MOST_TABLES:
        return []
    differ = any(
        _filled(rows[start : start + len(headings)]) != _filled(headings) or _lines_above(rows, start)
        for start in starts
    )
    return starts if differ else []


def _blocks(rows: Sequence[Sequence[object]], lines: range, found: Outline) -> Iterator[Block]:
    for start in range(found.body, len(rows), _BLOCK_ROWS):
        part = rows[start : start + _BLOCK_ROWS]
        cells = [
            [row[column] if column < len(row) else None for row in part]
            for column in range(len(found.rows[0]))
        ]
        yield Block(np.array(lines[start : start + len(part)]), cells)


def cube_of(grid: Grid, given: Description) -> Cube:
    found = grid.outline
    numbers = {column: Numbers() for column in found.values}
    texts: dict[int, dict[str, int]] = {column: {"": 0} for column in (*found.labels, *found.flags)}
    codes: dict[int, list[np.ndarray]] = {column: [np.empty(0, np.int32)] for column in texts}
    lines, size = [np.empty(0, np.int32)], 0
    for block in grid.blocks:
        lines.append(block.lines.astype(np.int32))
        limits.check_rows(grid.site.file, size := size + len(block.lines))
        for column, reader in numbers.items():
            reader.add(block.cells[column])
        for column, known in texts.items():
            codes[column].append(_encode(block.cells[column], known))
    labels = {}
    for column, known in texts.items():
        heading = found.heading(column)
        name, meant = heading or f"column {column + 1}", given.column(heading, column) or _corner(heading)[0]
        labels[column] = Labels(
            heading, np.concatenate(codes.pop(column)), list(known), name=name, meant=meant
        )
    flags = {column - 1: labels.pop(column) for column in found.flags}
    dimensions = list(labels.values())
    pa.default_memory_pool().release_unused()  # Arrow would keep the blocks' memory for itself
    headings = found.rows[found.top : found.body]
    columns = [
        reader.column(" ".join(dict.fromkeys(filter(None, (row[column] for row in headings)))))._replace(
            number=column + 1, flags=flags.get(column)
        )
        for column, reader in numbers.items()
    ]
    title = [cells for row in found.rows[: found.top] if (cells := list(filter(None, row)))]
    # A title may stand in the corner of the headings, or run on over them.
    title += [[row[0]] for row in headings if 0 not in found.values and _is_title(row[0])]
    line = grid.lines[found.body - 1] if found.body else None
    cube = Cube(grid.site, np.concatenate(lines), dimensions, columns, title, grid.remarks, line)
    cube = _without_footer(cube)
    cube.dimensions += _across(grid, given, cube.title)
    return cube


def _is_title(text: str) -> bool:
    said = facts(text)
    return bool(said.measures or said.sex or said.times) and not said.key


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


def _corner(heading: str) -> tuple[str, str]:
    """The names of the rows and of the columns in a cell such as `GEO/AGE`."""
    parts = re.split(r" ?[/\\] ?", heading)
    keys = {facts(part).key for part in parts}
    both = (
        len(parts) == len(keys) == 2
        and all(facts(part).exact for part in parts)
        and keys & {"age", "year", "sex"}
    )
    return (parts[0], parts[1]) if both else (heading, "")


def _across(grid: Grid, given: Description, title: list[list[str]]) -> list[Labels]:
    """A dimension for each row of headings, the lowest first.

    A unit that spans the table joins the `title`.
    """
    found = grid.outline
    numbers = [
        n for n in range(found.top, found.body) if any(found.rows[n][column] for column in found.values)
    ]
    rows = [[found.rows[number][column] for column in found.values] for number in numbers]
    for at in reversed(range(len(rows) - 1)):
        if _is_broken(rows[at], rows[at + 1]):
            rows[at : at + 2] = [[" ".join(cells).strip() for cells in zip(*rows[at : at + 2], strict=True)]]
            del numbers[at + 1]
    dimensions: list[Labels] = []
    begins = [False] * len(found.values)
    for position, (number, cells) in enumerate(zip(numbers, rows, strict=True)):
        own = [cell for cell in cells if cell]
        if len(own) == 1 < len(cells) and facts(own[0]).power and len(rows) > 1:
            title.append(own)
        if position < len(rows) - 1:
            cells = _spread(cells, begins, rows[position + 1 :])
        begins = [
            begun or cell != before for begun, cell, before in zip(begins, cells, ["", *cells], strict=False)
        ]
        heading = _name_of_row(found, number)
        labels = Labels.of(heading, cells, across=True, name=heading or f"row {grid.lines[number] or 1}")
        dimensions.insert(0, replace(labels, meant=given.column(labels.name) or heading))
    dimensions = dimensions or [Labels.of("", [""] * len(found.values), across=True, name="row 1")]
    lowest = dimensions[0]
    named = [given.column("", column) or lowest.at(at) for at, column in enumerate(found.values)]
    if not any(name.isdigit() and name in lowest.texts for name in given.columns):
        dimensions[0] = replace(lowest, codes=(renamed := Labels.of("", named)).codes, texts=renamed.texts)
    return [each.renamed([given.column(text) or text for text in each.texts]) for each in dimensions]


def _is_broken(upper: list[str], lower: list[str]) -> bool:
    """Whether labels run on from one row into the next, as `40 and` above `over`."""
    pairs = [(one, other) for one, other in zip(upper, lower, strict=True) if one and other]
    mended = [is_age(f"{one} {other}") and not (is_age(one) and is_age(other)) for one, other in pairs]
    return bool(pairs) and 2 * sum(mended) > len(pairs) and 2 * sum(map(bool, upper)) > len(upper)


def _name_of_row(found: Outline, number: int) -> str:
    """A row of headings may be named by a cell to its left, or by a key's name that spans it from above."""
    for column in (each for each in reversed(found.labels) if each < found.values[0]):
        if cell := found.rows[number][column]:
            if name := _corner(cell)[1] if cell == found.heading(column) else cell:
                return name
            break
    above = (
        {found.rows[number - 1][column] for column in found.values} - {""} if number > found.top else set()
    )
    return name if len(above) == 1 and facts(name := above.pop()).exact and facts(name).key != "value" else ""


def _spread(cells: list[str], begins: list[bool], below: list[list[str]]) -> list[str]:
    """A row of headings with each label over all the columns that it spans, as in merged cells."""
    # Where the row below repeats itself and each round has one label, that may stand anywhere over it.
    for row in below:
        starts = [column for column, cell in enumerate(row) if cell and cell == row[0]]
        rounds = [[cell for cell in cells[start:end] if cell] for start, end in pairwise([*starts, len(row)])]
        if len(rounds) > 1 and all(len(each) == 1 for each in rounds):
            spans = zip(rounds, pairwise([*starts, len(row)]), strict=True)
            return [each[0] for each, (start, end) in spans for _ in range(start, end)]
    spread, last = [], ""
    for cell, begun in zip(cells, begins, strict=True):
        if cell or begun:
            said = facts(cell)
            # A unit need not hold for the next column.
            last = "" if said.power and not (said.measures or said.sex or said.times) else cell
        spread.append(cell or last)
    return spread


def _without_footer(cube: Cube) -> Cube:
    """Below the last number, the table ends at the first row that has fewer labels, or a sentence."""
    numbered = cube.numbered()
    if not numbered.any() or numbered[-1]:
        return cube
    end = len(numbered) - int(numbered[::-1].argmax())

    def labels(row: int) -> list[str]:
        return [text for each in cube.dimensions if (text := each.at(row))]

    def cells(row: int) -> list[str]:
        return [text for column in cube.columns if (text := column.odd.at(row))]

    usual = max(1, min(len(labels(row)) for row in np.flatnonzero(numbered)[-2:].tolist()))
    while end < len(numbered):
        texts = [cell for cell in cells(end) if not is_missing(cell)]
        empty = not labels(end) and not texts
        if (
            (empty and usual < 3)
            or any(len(cell) > 12 for cell in texts)
            or (not empty and len(labels(end)) < usual)
        ):
            break
        end += 1
    below = range(end, min(len(numbered), end + _FOOTER_ROWS))
    footer = [text for row in below if (text := " ".join(labels(row) + cells(row)))]
    return replace(cube.take(np.arange(len(numbered)) < end), footer=[*footer, *cube.footer])
