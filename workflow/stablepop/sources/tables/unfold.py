"""Unfold a cube to cells: say which measure each number is of, and give it all its labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from stablepop.errors import quoted
from stablepop.sources.tables.amounts import Amounts
from stablepop.sources.tables.cells import KEYS, Cells, end_to_end
from stablepop.sources.tables.cube import Column, Labels, combined, constant
from stablepop.sources.tables.description import Ask, Description
from stablepop.sources.tables.keys import Keyed
from stablepop.sources.tables.phrases import MEASURES, OTHER, Facts, facts

_LABELS = (*KEYS, "name", "region", "country", "code", "province", "place", "kind")
_ALL_ROWS = slice(None)

Rows = np.ndarray | slice
Layout = dict[str, list[tuple[Rows, list[int]]]]
"""By measure: some rows of the cube, and the columns in which they hold it."""


def measures_of(table: Keyed, given: Description) -> Layout:
    """The measure "" is that of numbers of which nothing says what they are."""
    cube, dimensions = table.cube, table.dimensions.get("measure", [])
    down = [each for each in dimensions if not each.across]
    parts: list[tuple[Rows, list[str]]] = [(_ALL_ROWS, [])]
    if down:
        key = combined(down, len(cube.lines))
        alike = [np.flatnonzero(key == each) for each in np.unique(key)]
        parts = [(each, [own.at(each[0]) for own in down]) for each in alike]
    found = [
        (
            rows,
            [
                _joined([*(each.at(at) for each in dimensions if each.across), *said])
                for at in range(len(cube.columns))
            ],
        )
        for rows, said in parts
    ]
    meaning = _meanings({name for _, names in found for name in names}, table, given)
    layout: Layout = defaultdict(list)
    for rows, names in found:
        columns = defaultdict(list)
        for position, name in enumerate(names):
            if (meaning[name] != OTHER and not np.isnan(cube.columns[position].numbers[rows]).all()) or (
                meaning[name] in MEASURES and table.tidy
            ):
                columns[meaning[name]].append(position)
        for name, positions in columns.items():
            layout[name].append((rows, positions))
    return layout


def _joined(said: Sequence[str]) -> str:
    """The measure of a number from those of its labels, such as `Deaths` and `per 1,000`."""
    named = [each for each in said if each in MEASURES]
    if OTHER in said or not named:
        return OTHER if OTHER in said else "rate" * ("rate" in said)
    return Facts(measures=(named[0], "rate")).measure if "rate" in said else named[0]


def _meanings(found: set[str], table: Keyed, given: Description) -> dict[str, str]:
    """What each measure that the labels name is read as, given the title and the description."""
    named = found & set(MEASURES)
    titled = table.fixed["measure"].text if "measure" in table.fixed else ""
    in_percent = any(each.percent for each in table.title.lines) and not table.dimensions.get("measure")
    meaning = {name: name for name in found} | {
        "": titled * (not in_percent or titled not in ("population", "deaths", "births"))
    }
    events = {*named, titled, table.fixed["topic"].text if "topic" in table.fixed else ""}
    rates = {_joined([name, "rate"]) for name in events if name} & {"death_rate", "fertility_rate"}
    meaning["rate"] = rates.pop() if len(rates) == 1 else OTHER if named else ""
    if not table.tidy and named & {"qx", "lx"} and "population" not in named:
        # These are the life table's own deaths and years lived.
        meaning |= dict.fromkeys(("deaths", "exposure"), OTHER)
    if not meaning[""] and named:
        meaning[""] = OTHER
    present = {meaning[name] for name in found} - {OTHER}
    if not given.measure:
        per_head = bool(given.unit) and all(facts(unit).measure == "rate" for unit in given.unit)
        only_events = per_head and present in ({"deaths"}, {"births"})
        return {
            name: _joined([each, "rate"]) if only_events and each in present else each
            for name, each in meaning.items()
        }
    if given.measure in present or "" in found:
        unnamed = {""} - (set() if given.measure not in named else {""})
        return {
            name: given.measure
            if name in unnamed
            else each
            if each in (given.measure, "sex_ratio_at_birth")
            else OTHER
            for name, each in meaning.items()
        }
    if len(present) > 1:
        cause = (
            f"the description gives the measure {given.measure}, but the table has "
            f"{' and '.join(sorted(present))}"
        )
        raise table.cube.site.question(
            None, Ask(cause, "columns", f"{{HEADING: {given.measure}}}", "in place of `measure`")
        )
    return {
        name: given.measure if each in present or not present else OTHER for name, each in meaning.items()
    }


def unfold(table: Keyed, layout: Layout, amounts: Amounts) -> Iterator[Cells]:
    """Measures that lie in the same rows, and in columns with the same labels, share their cells."""
    dimensions = [each for role in (*_LABELS, "further", "series") for each in table.dimensions.get(role, ())]
    across = combined((each for each in dimensions if each.across), len(table.cube.columns))
    groups = defaultdict(list)
    for measure, parts in layout.items():
        for _, columns in parts:
            _check_distinct(table, measure, columns, across)
        shape = tuple((id(rows), *across[columns].tolist()) for rows, columns in parts)
        groups[shape].append(measure)
    for measures in groups.values():
        yield _cells(
            table,
            {name: [(rows, at) for rows, own in layout[name] for at in own] for name in measures},
            amounts,
        )


def _cells(table: Keyed, pieces: dict[str, list[tuple[Rows, int]]], amounts: Amounts) -> Cells:
    """`pieces` are, by measure, the rows and column of each run of numbers. They go end to end."""
    first = next(iter(pieces.values()))
    lines = [table.cube.lines[rows] for rows, _ in first]

    def long(role: str, own: list[tuple[Rows, int]] = first) -> list[Labels]:
        return [_long(each, own, lines) for each in table.dimensions.get(role, ())]

    def fixed(role: str) -> str:
        return table.fixed[role].text if role in table.fixed else ""

    size = sum(map(len, lines))
    parents = {text for each in long("parent") for text in each.used()}
    cells = Cells(
        table.cube.site,
        lines[0] if len(lines) == 1 else np.concatenate(lines),
        {
            role: _first_label(long(role), fixed(role), size)
            for role in _LABELS
            if role in table.dimensions or fixed(role)
        },
        [],
        table.tidy,
        long("further") + long("series"),
        parent=parents.pop() if len(parents) == 1 else fixed("parent"),
    )
    for measure, own in pieces.items():
        column = _one([table.cube.columns[at].take(rows) for rows, at in own])
        cells.values.append(
            amounts.values(cells, measure, column, _first_label(long("power", own), "", size))
        )
    return cells


def _check_distinct(table: Keyed, measure: str, columns: list[int], across: np.ndarray) -> None:
    seen: dict[int, int] = {}
    for position in columns:
        if (first := seen.setdefault(int(across[position]), position)) != position:
            one, other = (table.cube.columns[at].heading for at in (first, position))
            cause = f"the columns {quoted(one)} and {quoted(other)} both give {measure}"
            example = f"{{{table.cube.columns[position].number}: ignore}}"
            hint = "by its heading or number; or say what it holds, such as `deaths` or `population female`"
            raise table.cube.site.question(table.cube.heading_line, Ask(cause, "columns", example, hint))


def _long(dimension: Labels, pieces: list[tuple[Rows, int]], lines: list[np.ndarray]) -> Labels:
    if dimension.across:
        codes = np.repeat(dimension.codes[[at for _, at in pieces]], list(map(len, lines)))
    else:
        parts = [dimension.codes[rows] for rows, _ in pieces]
        codes = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return replace(dimension, codes=codes)


def _first_label(dimensions: list[Labels], otherwise: str, size: int) -> Labels:
    dimensions = [*dimensions, constant("", otherwise, size)] if otherwise or not dimensions else dimensions
    if len(dimensions) == 1:
        return dimensions[0]
    merged = end_to_end(dimensions)
    codes = merged.codes.reshape(len(dimensions), size)
    return replace(merged, codes=codes[(codes != 0).argmax(axis=0), np.arange(size)])


def _one(columns: list[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    return Column(
        "",
        np.concatenate([each.numbers for each in columns]),
        end_to_end([each.odd for each in columns]),
        frozenset().union(*(each.decimal_marks for each in columns)),
    )
