"""What is said of a table that was understood: its account for `check`, and doubts for `problems`."""

import calendar
from dataclasses import dataclass, field

from stablepop.errors import did_you_mean, quoted
from stablepop.sources.tables import further
from stablepop.sources.tables.cells import Cells
from stablepop.sources.tables.keys import Keyed
from stablepop.sources.tables.phrases import FERTILITY, MEASURES, WITHOUT_AGE, facts
from stablepop.sources.tables.unfold import Layout

DOCUMENTED = (
    "location",
    "year",
    "sex",
    "age",
    *MEASURES,
    "name",
    "region",
    "kind",
    "period_years",
    "children_ever_born",
)
_UNITS = {3: "thousands", 6: "millions"}


@dataclass
class Account:
    """How a table was understood, for `check` and `init`."""

    file: str
    tab: str
    lines: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    """What has one label, under the keys of a description."""
    placed: bool = False


def tell(table: Keyed, layout: Layout, account: Account) -> None:
    numbered = table.cube.numbered()
    for role in ("location", "year", "sex", "age"):
        for each in table.dimensions.get(role, ()):
            texts = each.used(None if each.across else numbered)
            shown = (
                ", ".join(map(quoted, texts))
                if len(texts) <= 3
                else f"{quoted(texts[0])} to {quoted(texts[-1])}, {len(texts):,} labels"
            )
            account.lines.append(
                f"{role}: {shown}, from {each.name if not each.heading else quoted(each.name)}"
            )
        if role in table.fixed:
            account.lines.append(f"{role}: {quoted(table.fixed[role].text)}, from {table.fixed[role].where}")
            account.facts[role] = table.fixed[role].text
    account.placed = "location" in table.dimensions or "location" in table.fixed
    if measures := [name for name in layout if name]:
        titled = "measure" not in table.dimensions and "measure" in table.fixed
        account.lines.append(
            f"measure: {', '.join(measures)}" + (f", from {table.fixed['measure'].where}" if titled else "")
        )
        account.facts |= {"measure": measures[0]} if len(measures) == 1 else {}
    if "population" in layout and "date" in table.fixed:
        month, day = map(int, table.fixed["date"].text.split("-"))
        account.facts["date"] = f"{day} {calendar.month_name[month]}"
        account.lines.append(f"date: {account.facts['date']}, from {table.fixed['date'].where}")
    powers = {
        int(text)
        for each in table.dimensions.get("power", ())
        for text in each.used()
        if text.lstrip("-").isdecimal()
    }
    powers |= {int(table.fixed[kind].text) for kind in ("counts", "rates") if kind in table.fixed}
    if units := [
        _UNITS.get(power) or f"per {10**-power}"
        for power in sorted(powers)
        if power in _UNITS or -7 < power < 0
    ]:
        account.lines.append(f"unit: {', '.join(units)}")
    if table.unread:
        account.lines.append(
            f"not read: {', '.join(map(quoted, table.unread[:8]))}{', ...' * (len(table.unread) > 8)}"
        )


def doubts_about(table: Keyed, layout: Layout) -> list[tuple[str, str]]:
    cube = table.cube
    where = cube.site.where(cube.heading_line)
    doubts = [_part_only(where, line) for line in table.title.narrowing]
    if table.guessed:
        message = (
            f"the labels of {table.guessed} are taken for places. If they are not, give the table its "
            f"`location`."
        )
        doubts.append(("places_assumed", f"{where}: {message}"))
    if table.tidy:
        doubts += [_ignored(where, name) for name in table.unread]
    elif odd := [
        text for text in table.unread if facts(text).rest and facts(text).measure not in ("other", "rate")
    ]:
        doubts.append(
            ("not_read", f"{where}: not read: {', '.join(map(quoted, odd[:8]))}{', ...' * (len(odd) > 8)}.")
        )
    headings = [each.meant for each in cube.dimensions if not each.across]
    if set(layout) & {"deaths", "death_rate", "qx", *FERTILITY} and any(
        "reached" in facts(text).marks for text in headings
    ):
        doubts.append(
            (
                "age_reached",
                f"{where}: the ages are those reached in the year, half a year above completed ages.",
            )
        )
    if set(layout) - set(FERTILITY) - WITHOUT_AGE and "sex" not in {*table.dimensions, *table.fixed}:
        message = "no sex is named, so the table is taken to be of both. If it is not, give its `sex`."
        doubts.append(("sexes_combined", f"{where}: {message}"))
    return doubts


def _ignored(where: str, name: str) -> tuple[str, str]:
    return (
        "column_ignored",
        f"{where}: the column {quoted(name)} is not read. {did_you_mean(name, DOCUMENTED)}".strip(),
    )


def _part_only(where: str, what: str) -> tuple[str, str]:
    return "part_only", f"{where}: the table holds only {quoted(what)}, which is taken for the whole."


def unused(cells: Cells, account: Account) -> list[tuple[str, str]]:
    """No dimension is dropped unseen."""
    where = cells.site.where(None)
    parts = further.narrowing(cells)
    doubts = [
        _part_only(where, f"{each.heading}: {each.used()[0]}".lstrip(": "))
        for each in parts
        if not cells.tidy
    ]
    for each in cells.further:
        dealt_with = (
            each.chosen
            or each.meant == "series"
            or any(line.startswith(f"{each.name}: ") for line in account.lines)
        )
        if each.heading and not each.across and not dealt_with:
            texts = each.used()
            account.lines.append(
                f"{each.name}: "
                + (f"only {quoted(texts[0])}" if len(texts) == 1 else "not needed to tell the rows apart")
            )
            doubts += [_ignored(where, each.heading)] * cells.tidy
    return doubts
