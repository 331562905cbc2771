"""Find the block of numbers in the first rows of a sheet, and the headings and labels around it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from stablepop.sources.tables.ages import Form, ages, is_age
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.numbers import is_number
from stablepop.sources.tables.phrases import MEASURES, PLACES, Facts, facts
from stablepop.sources.tables.times import is_time
from stablepop.sources.tables.words import either, is_missing, plain

Rows = Sequence[Sequence[str]]

HEAD_ROWS = 120
"""How many rows are looked at."""

_WIDEST = 5000
_MOST_BLANK = 4  # rows between the headings and the numbers
_OF_LABELS = (
    *PLACES,
    *("year", "date", "period_years", "sex", "child", "parent", "age", "width", "kind", "children_ever_born"),
    *("measure", "unit", "power", "further", "identifier"),
)
ROLES = ("ignore", "series", "further", "child", "parent")
"""What `columns` may call a column besides the known headings."""


@dataclass
class Outline:
    """Rows and columns are counted from 0."""

    rows: list[list[str]]
    top: int
    body: int
    """The headings are the rows from `top` up to this one."""
    labels: list[int]
    values: list[int]
    named: int = 0
    """How many keys and measures one row of headings names."""

    @property
    def flags(self) -> list[int]:
        """The columns without a heading that follow one of numbers."""
        after = (column + 1 for column in self.values if column + 1 < len(self.rows[0]))
        return [
            column
            for column in after
            if not (self.heading(column) or column in self.values or column in self.labels)
        ]

    def heading(self, column: int) -> str:
        """The lowest cell above a column; or a key's name above that, as `Age` above `(years)`, if it spans
        no others.
        """
        rows = [row for row in reversed(self.rows[self.top : self.body]) if row[column]]
        if not rows or (lowest := facts(rows[0][column])).key or lowest.measure or lowest.sex or lowest.times:
            return rows[0][column] if rows else ""
        is_unit = re.fullmatch(rf"\(.*|{either('ages.years')}", plain(rows[0][column]))
        if (
            lowest.rest
            and not is_unit
            and any(is_number(row[column]) for row in self.rows[self.body : self.body + 5])
        ):
            return rows[0][column]
        for row in rows[1:]:
            spans = row.count(row[column]) > 1 or (
                row[column + 1 : column + 2] == [""] and rows[0][column + 1]
            )
            if facts(row[column]).key and not spans:
                return row[column]
        return rows[0][column]

    @property
    def score(self) -> tuple[int, int]:
        """By which to choose among the ways of cutting a text into cells."""
        numbers = sum(is_number(row[column]) for row in self.rows[self.body :] for column in self.values)
        return self.named * bool(numbers or self.named > 1), numbers


def outline(head: Rows, given: Description, body: int = 0, top: int = 0) -> Outline | None:
    """None where the rows hold no table. `body` and `top` are given where they are known."""
    width = max(map(len, head), default=0)
    if not 2 <= width <= _WIDEST:
        return None
    rows = [[*row, *[""] * (width - len(row))] for row in head]
    found = _by_names(rows, given)
    if body:
        found = Outline(rows, top, body, [], [], found.named if found else 0)
    elif not (found and _is_keyed(found, given)):
        found = _by_numbers(rows) or (found and replace(found, named=1))
    if found is None:
        return None
    _sort_columns(found, given)
    # A line of the title may spill over the labels' columns.
    while found.body - found.top > 1 and not any(rows[found.top][column] for column in found.values):
        if sum(facts(cell).exact for cell in rows[found.top]) > min(1, len(found.labels) - 1):
            break
        found.top += 1
    return found if found.named or (found.values and len(rows) > 1) else None


def said(heading: str, column: int, given: Description) -> Facts:
    """What a column's heading says, or the description in its place."""
    meant = given.column(heading, column)
    if meant in ROLES:
        return Facts(keys=("remark" if meant == "ignore" else "further",))
    return facts(meant or heading)


def _by_names(rows: list[list[str]], given: Description) -> Outline | None:
    """The row that names most columns, if it names enough of them for a table."""
    best = None
    for number, row in enumerate(rows):
        if sum(bool(re.search(r"[^\W\d]", cell)) for cell in row) < 2:
            continue
        found = [said(cell, column, given) for column, cell in enumerate(row) if cell and not is_number(cell)]
        keys = {"location" if each.key in PLACES else each.key for each in found if each.exact}
        keys &= {"location", "year", "sex", "age"}
        measures = {each.measure for each in found if not (each.rest or each.exact)} & set(MEASURES)
        count = len(keys) + len(measures)
        if (len(keys) >= 3 or (keys and measures)) and (best is None or count > best.named):
            best = Outline(rows, number, number + 1, [], [], count)
        if best and number > best.top + 1 and any(map(is_number, row)):
            break
    if best is None:
        return None
    keyed = [column for column, cell in enumerate(rows[best.top]) if said(cell, column, given).exact]
    keyed = [column for column in keyed if said(rows[best.top][column], column, given).key in _OF_LABELS]
    while best.body < len(rows) and _continues(rows[best.body], rows[best.top], keyed):
        best.body += 1
    others = [column for column in range(1, len(rows[0])) if column not in keyed]
    while best.top and _covers(rows[best.top - 1], others) and not _has_data(rows[best.top - 1]):
        best.top -= 1
    return best


def _continues(row: Sequence[str], names: Sequence[str], keyed: list[int]) -> bool:
    """Whether a row below the names gives more headings, such as units, sexes or years."""
    others = [column for column in range(len(row)) if column not in keyed]
    return (
        _covers(row, others)
        and not _has_data(row)
        and all(
            row[column] in ("", names[column]) or "(" in row[column] or not re.search(r"\d", row[column])
            for column in keyed
        )
    )


def _is_keyed(found: Outline, given: Description) -> bool:
    """Whether years and ages do stand below those names, which a title with commas may also hold."""
    tests = {"year": is_time, "age": lambda cell: ages([cell])[0].form is not Form.UNREADABLE}
    verdicts: dict[str, bool] = {}
    for column in range(len(found.rows[0])):
        heading = said(found.heading(column), column, given)
        cells = [row[column] for row in found.rows[found.body : found.body + 12] if row[column]]
        if heading.exact and heading.key in tests and cells:
            holds = 2 * sum(map(tests[heading.key], cells)) >= len(cells)
            verdicts[heading.key] = holds or verdicts.get(heading.key, False)
    return bool(verdicts) and (all(verdicts.values()) or (any(verdicts.values()) and found.named > 3))


def _by_numbers(rows: list[list[str]]) -> Outline | None:
    """The first run of rows with numbers that is not far shorter than the longest, and the rows above it."""
    runs: list[list[int]] = [[]]
    for number, row in enumerate(rows):
        if _has_data(row) and sum(map(bool, row)) > 1:
            runs[-1].append(number)
        elif _covers(row, range(1, len(row))):
            runs.append([])
    longest = max(map(len, runs))
    if not longest:
        return None
    run = next(each for each in runs if 4 * len(each) >= longest)
    numeric = [column for column in range(1, len(rows[0])) if any(is_number(rows[at][column]) for at in run)]
    body = run[0]
    while body and run[0] - body <= _MOST_BLANK and not _covers(rows[body - 1], numeric):
        body -= 1
    if not body or not _covers(rows[body - 1], numeric):
        # No headings: the labels of rows without numbers may still belong to the table.
        return Outline(rows, run[0], run[0], [], [])
    top = body - 1
    while top:
        # One blank row may lie within the headings.
        step = (
            2
            if top > 1
            and not any(rows[top - 1])
            and sum(bool(rows[top - 2][column]) for column in numeric) > 1
            else 1
        )
        if not _covers(rows[top - step], numeric):
            break
        top -= step
    # The labels' own headings may stand a row lower than those of the numbers.
    cells = [cell for cell in rows[body] if cell] if body < run[0] else []
    return Outline(rows, top, body + bool(cells and all(facts(cell).exact for cell in cells)), [], [])


def _covers(row: Sequence[str], columns: Sequence[int]) -> bool:
    return any(row[column] and not is_missing(row[column]) for column in columns)


def _has_data(row: Sequence[str]) -> bool:
    """Whether a row has numbers other than the years or ages of a row of headings."""
    positions = [column for column, cell in enumerate(row) if cell and is_number(cell)]
    if not positions:
        return False
    cells = list(dict.fromkeys(row[column] for column in positions))
    if positions[0] == 1 and is_age(row[0]):
        return True
    if all(map(is_time, cells)) and all(re.fullmatch(r"\d{4}(\.\d\d?)?", cell) for cell in cells):
        steps = [float(after) - float(before) for before, after in pairwise(cells)]
        return not (all(0 < step <= 40 for step in steps) or all(0 < -step <= 40 for step in steps))
    if cells == ["0"] and sum(map(is_age, row)) > 4 + len(positions):  # 0, 1-4, 5-9
        return False
    if not all(re.fullmatch(r"\d{1,3}", cell) for cell in cells):
        return True
    steps = [int(after) - int(before) for before, after in pairwise(cells) if after != "999"]
    among_groups = sum(map(is_age, row)) > 2 * len(positions)
    return not ((len(steps) >= 3 or among_groups) and set(steps) <= {1, 4, 5, 10})


def _sort_columns(found: Outline, given: Description) -> None:
    """Tell the columns of labels from those of numbers, by their headings and their first cells."""
    sample = _first_with_numbers(found.rows[found.body :]) or found.rows[found.body :]
    kinds: list[str] = []
    cells = [
        [row[column] for row in sample if not is_missing(row[column])] for column in range(len(found.rows[0]))
    ]
    for column, own in enumerate(cells):
        above = [row[column] for row in found.rows[found.top : found.body] if row[column]]
        kind = _kind(
            said(found.heading(column), column, given), [said(cell, -1, given) for cell in above], above, own
        )
        # In a run of ages may stand a heading such as `Open-ended age class`.
        kinds.append(
            kind if kind != "key" else "value" if kinds[-2:] == ["value"] * 2 and not found.named else "label"
        )
    if not {"value", "numbers"} & set(kinds):
        # With no other numbers, `Nombre` is a count, and a measure's column is one whatever it holds.
        kinds = ["value" if kind == "either" else kind for kind in kinds]
    numbers = [column for column, kind in enumerate(kinds) if kind in ("value", "numbers")] or [0]
    first_value = kinds.index("value") if "value" in kinds else None
    # Numbers left of other labels are codes, years or ages, and so are whole ones left of a tidy table's
    # measures.
    edge = max(
        (
            column
            for column in range(numbers[-1] if first_value is None else first_value)
            if kinds[column] == "label"
        ),
        default=0,
    )
    headless = found.top == found.body
    for column, kind in enumerate(kinds):
        heading = found.heading(column)
        if kind == "numbers" and column != numbers[-1]:
            left = first_value is not None and column < first_value
            whole = not any(re.search(r"\d[.,]\d", cell) for cell in cells[column])
            if (
                column <= edge
                or (left and whole and found.named)
                or not (heading or headless or found.values)
            ):
                kind = "label"
        # Labels that stand on rows of their own have no cell beside a number.
        if not (kind or heading or found.values or headless):
            kind = "label"
        if kind == "value" or (kind in ("numbers", "empty") and (heading or headless)):
            found.values.append(column)
        elif kind in ("label", "either") and (
            not found.values or (heading and (found.body - found.top < 2 or found.named))
        ):
            found.labels.append(column)


def _first_with_numbers(rows: list[list[str]]) -> list[list[str]]:
    """Up to a gap, below which the numbers may be those of footnotes."""
    found: list[list[str]] = []
    gap = 0
    for row in rows:
        gap = 0 if any(map(is_number, row)) else gap + 1
        if gap > 2 and len(found) > 4:
            break
        found += [row] * (not gap)
    return found


def _kind(heading: Facts, above: list[Facts], texts: list[str], cells: list[str]) -> str:
    """What a column is by itself.

    `label`, `value` or `either`; `key` for numbers under a heading that mentions one; `numbers` or `empty`
    under a heading that says nothing; and nothing for a column that is not read.
    """
    numeric = 2 * sum(map(is_number, cells)) >= len(cells)
    narrowed = heading.times or heading.age or heading.sex or heading.marks & {"total", "unknown"}
    tells = narrowed or heading.key == "value" or any(map(is_age, texts))
    tells = tells or any(each.measure or each.sex or each.times for each in (heading, *above))
    if heading.key == "remark" and not (heading.rest and numeric and tells):
        return ""
    if heading.key == "name" and numeric and cells:
        return "either"
    if not numeric:
        return "either" if heading.measure in MEASURES and not heading.rest else "label"
    if heading.key in _OF_LABELS and heading.exact:
        return "label"
    # A place such as `Northland Region` heads numbers, and `Age of Mother 9` is no age.
    is_place = heading.rest and heading.key in PLACES and "identifier" not in heading.keys
    if heading.key in _OF_LABELS and not is_place and (not narrowed or "identifier" in heading.keys):
        return "key"
    if tells:
        return "value"
    return "numbers" if cells else "empty" if texts else ""
