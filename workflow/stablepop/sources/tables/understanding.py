"""The one path from a cube to cells, or a question where it leaves something open."""

from dataclasses import dataclass, replace

import numpy as np

from stablepop.errors import did_you_mean, quoted
from stablepop.sources.tables import further, yearbook
from stablepop.sources.tables.account import DOCUMENTED, Account, doubts_about, tell, unused
from stablepop.sources.tables.ages import is_age
from stablepop.sources.tables.amounts import Amounts
from stablepop.sources.tables.arrange import SECTION, arranged, chosen
from stablepop.sources.tables.cells import Cells
from stablepop.sources.tables.cube import Labels, combined
from stablepop.sources.tables.description import Ask, Description, Question, in_yaml
from stablepop.sources.tables.keys import Keyed, keyed
from stablepop.sources.tables.locate import locate
from stablepop.sources.tables.opening import Found
from stablepop.sources.tables.phrases import COUNTS, FERTILITY, MEASURES, RATES, WITHOUT_AGE, facts
from stablepop.sources.tables.unfold import Layout, measures_of, unfold

_FAMILIES = ({"deaths", "death_rate", "qx", "lx"}, set(FERTILITY))
# No schedule per person-year has this share of its rates above 1, and every one per 100 or 1,000 has.
_SHARE_ABOVE_ONE = 0.15


class NoAges(Question):
    """A table that is not by age. In a workbook it is one of the sheets that hold other things."""


@dataclass
class Understood:
    cells: list[Cells]
    tidy: bool
    doubts: list[tuple[str, str]]
    """The code and message of each finding about the whole table."""


def understand(found: Found, assumed: Description, account: Account) -> Understood:
    cube, publisher, given = found
    if publisher.key == "undata":
        given = given.over(yearbook.described(cube))
    cube = publisher.wanted(arranged(cube, given))
    cube = chosen(chosen(cube, dict(given.where), needed=True), dict(assumed.where), needed=False)
    if meant := given.column("sheet"):
        sheet = Labels.of("sheet", [cube.site.tab] * len(cube.columns), across=True)
        cube = replace(cube, dimensions=[*cube.dimensions, replace(sheet, meant=meant)])
    if not cube.columns or not len(cube.lines):
        raise NoAges(cube.site.file, [_ask_values(cube.site.place(cube.heading_line), bool(len(cube.lines)))])
    table = keyed(cube, given, assumed)
    locate(table)
    layout = measures_of(table, given)
    tell(table, layout, account)
    _check_complete(table, layout)
    doubts = doubts_about(table, layout)
    marks = frozenset().union(
        *(
            cube.columns[at].decimal_marks
            for parts in layout.values()
            for _, columns in parts
            for at in columns
        )
    )
    amounts = Amounts(given, assumed, _titled_powers(table, layout, given, doubts), marks)
    parts = []
    for cells in unfold(table, layout, amounts):
        if not (cells := _in_known_units(cells, set(layout), doubts)).values:
            continue
        cells = further.with_total_age(further.reduced(_with_widths(cells), account.lines), account.lines)
        if publisher.key == "undata":
            cells = yearbook.one_series(cells)
            cells.labels["sex"] = replace(cells.get("sex"), meant="child")
        doubts += unused(cells, account)
        parts += further.by_year(replace(cells, further=[]))
    return Understood(parts, table.tidy, list(dict.fromkeys(doubts)))


def _ask_values(place: str, has_rows: bool) -> Ask:
    cause = (
        "no column holds population, deaths or births" if has_rows else "has a header but no numbers below it"
    )
    return Ask(
        cause,
        "columns",
        "{HEADING: MEASURE}",
        "such as population or deaths; a column's number serves too",
        place,
    )


def _check_complete(table: Keyed, layout: Layout) -> None:
    cube, asks = table.cube, []
    unknown = [each.name for each in table.dimensions.get("further", ()) if not each.across] + table.unread
    unknown += [column.heading for column in cube.columns] if "" in layout else []
    unknown = [
        name
        for name in unknown
        if facts(name).rest and not facts(name).measure and not name.startswith(SECTION)
    ]
    hints = " ".join(
        f"{quoted(name)}: {near}" for name in unknown[:8] if (near := did_you_mean(name, DOCUMENTED))
    )

    def lacks(role: str) -> bool:
        return role not in table.dimensions and role not in table.fixed

    def why(role: str) -> str:
        return f" ({table.title.doubts[role]})" if role in table.title.doubts else ""

    without_age = lacks("age") and bool(set(layout) - WITHOUT_AGE or not layout)
    if without_age:
        likely = max(cube.dimensions, key=lambda each: sum(map(is_age, each.texts[:400])))
        name = likely.name if any(map(is_age, likely.texts[:400])) else "HEADING"
        hint = "the heading or number of the column of ages; others may be year, sex, location or ignore"
        asks.append(
            Ask("no column or row of headings holds ages", "columns", f"{{{in_yaml(name)}: age}}", hint)
        )
    if "" in layout:
        hint = (
            f"one of "
            f"{', '.join(name for name in MEASURES if name not in ('birth_exposure', 'women_by_parity'))}"
        )
        asks.append(Ask(f"nothing says what the numbers are{why('measure')}", "measure", "MEASURE", hint))
    elif not layout:
        found = ", ".join(map(quoted, table.unread[:8]))
        ask = _ask_values("", bool(cube.numbered().any()))
        asks.append(
            ask._replace(cause=f"{ask.cause}; it has {found}") if found and cube.numbered().any() else ask
        )
    if lacks("year"):
        asks.append(
            Ask(
                f"nothing says which year it is of{why('year')}", "year", "YEAR", "such as 2020, or 2015-2020"
            )
        )
    if "women_by_parity" in layout and lacks("children_ever_born") and lacks("age"):
        asks.append(Ask("there is no column children_ever_born", "columns", "{HEADING: children_ever_born}"))
    if asks:
        asks[-1] = asks[-1]._replace(cause=f"{asks[-1].cause} ({hints})" if hints else asks[-1].cause)
        asks[0] = asks[0]._replace(place=cube.site.place(cube.heading_line))
        raise (NoAges if without_age else Question)(cube.site.file, asks)


def _titled_powers(
    table: Keyed, layout: Layout, given: Description, doubts: list[tuple[str, str]]
) -> dict[str, int]:
    """The title's unit, where there is one measure that it can be of."""
    powers = {}
    for kind, measures in (("counts", COUNTS), ("rates", RATES)):
        own = [name for name in layout if name in measures and name != "sex_ratio_at_birth"]
        if kind not in table.fixed or not own or given.unit:
            continue
        if len(own) == 1:
            powers[kind] = int(table.fixed[kind].text)
        elif "power" not in table.dimensions:
            cause = f"the title gives a unit, which may be that of {' or of '.join(own)}"
            if not table.tidy:
                ask = Ask(
                    cause,
                    "unit",
                    "thousands" if kind == "counts" else "per 1000",
                    "for all; for one, `columns: {HEADING: population (thousands)}`",
                )
                raise table.cube.site.question(None, ask)
            message = (
                f"{cause}, and is not applied. If it holds, put it in the column's name, as in 'population "
                f"(thousands)'."
            )
            doubts.append(("unit_in_title", f"{table.cube.site.where(table.cube.heading_line)}: {message}"))
    return powers


def _in_known_units(cells: Cells, measures: set[str], doubts: list[tuple[str, str]]) -> Cells:
    """A unit is never guessed.

    Rates that cannot be per person yield to other measures, or are asked about.
    """
    kept = []
    for each in cells.values:
        checked = each.measure in ("death_rate", "fertility_rate", "qx") and (
            not cells.tidy or facts(each.heading).measure == "rate"
        )
        positive = each.numbers[each.numbers > 0] if checked else np.empty(0)
        if (positive > 1).sum() <= max(2, _SHARE_ABOVE_ONE * len(positive)):
            kept.append(each)
            continue
        cause = f"{each.measure} runs up to {positive.max():,.6g}, and the table gives no unit"
        ask = Ask(cause, "unit", "per 1000", "or per 100, or per 100000")
        others = next(family for family in _FAMILIES if each.measure in family) & measures - {
            "death_rate",
            "qx",
            "fertility_rate",
        }
        if not others:
            raise cells.site.question(None, ask)
        doubts.append(
            (
                "not_read",
                (
                    f"{cells.site.where(None)}: {cause}, so it is not read. To use it, give the file `unit: "
                    f"per 1000` or the like."
                ),
            )
        )
    return replace(cells, values=kept)


def _with_widths(cells: Cells) -> Cells:
    """Ages that are a lower bound and a width, as `stablepop.read` gives them, as one label."""
    if "width" not in cells.labels or "age" not in cells.labels:
        return cells
    age, width = cells.labels["age"], cells.labels.pop("width")
    _, first, positions = np.unique(
        combined((age, width), len(cells)), return_index=True, return_inverse=True
    )

    def label(lower: str, years: str) -> str:
        lower, years = lower.removesuffix(".0"), years.removesuffix(".0")
        if not lower.isdecimal():
            return lower or "unknown"
        return f"[{lower}, {int(lower) + int(years)})" if years.isdecimal() and int(years) else f"{lower}+"

    labels = Labels.of("", (label(age.at(row), width.at(row)) for row in first.tolist()))
    cells.labels["age"] = replace(age, codes=labels.codes[positions], texts=labels.texts)
    return cells
