"""What the page says of the problems found, and of what changed since the last build."""

from typing import Any

import pandas as pd

from stablepop.report.page.units import as_shown
from stablepop.report.verdict import by_severity
from stablepop.report.view import Reading, number
from stablepop.settings import declarations

_EXAMPLES = 200
"""Findings listed under each code; the table has all."""
_REVISIONS = 25
_PLACES = 12


def problems(reading: Reading) -> list[dict[str, Any]]:
    """The findings by code, the gravest first."""
    rows = reading.read("problems", ["location", "year", "severity", "code", "message"])
    groups = []
    for (severity, code), some in by_severity(rows, "code").groupby(["severity", "code"], sort=False):
        # Each location's first finding comes before any location's second.
        turn = some.groupby("location", dropna=False).cumcount()
        listed = some.loc[turn.sort_values(kind="stable").index[:_EXAMPLES].sort_values()]
        groups.append(
            {
                "severity": severity,
                "code": code,
                "meaning": declarations.problems()[code].meaning,
                "count": len(some),
                "locations": some["location"].nunique(),
                "rows": [
                    (_name(reading, location), "all" if pd.isna(year) else int(year), message)
                    for location, year, message in listed[["location", "year", "message"]].to_numpy()
                ],
            }
        )
    return groups


def set_aside(reading: Reading) -> int:
    return len(reading.read("problems", ["location", "year"], {"severity": "error"}).drop_duplicates())


def changes(reading: Reading) -> dict[str, Any] | None:
    """The largest revisions, each against its indicator's spread so that units do not decide."""
    rows = reading.read("changes", ["location", "year", "indicator", "old", "new"])
    if rows.empty:
        return None
    columns = declarations.tables()["indicators"].columns
    revised = rows.dropna(subset=["old", "new"])
    spread = revised["indicator"].map(reading.indicators[reading.measures].std())
    scale = spread.where(spread > 0, revised[["old", "new"]].abs().max(axis="columns")).astype(float)
    largest = revised.loc[((revised["new"] - revised["old"]).abs() / scale).nlargest(_REVISIONS).index]
    listed = []
    for location, year, indicator, old, new in largest.to_numpy():
        column, factor = as_shown(columns.get(indicator, declarations.Column(indicator, "", "")))
        old, new = factor * old, factor * new
        digits = next((d for d in range(column.digits, 12) if number(old, d) != number(new, d)), 12)
        values = [number(old, digits), number(new, digits), "+" * (new > old) + number(new - old, digits)]
        listed.append((_name(reading, location), year, column, values))
    kinds = {"revised": revised, "added": rows[rows["old"].isna()], "removed": rows[rows["new"].isna()]}
    return {
        "largest": listed,
        "kinds": [(kind, len(some), _places(reading, some)) for kind, some in kinds.items() if len(some)],
    }


def _places(reading: Reading, rows: pd.DataFrame) -> str:
    names = [_name(reading, location) for location in rows["location"].unique()]
    return "; ".join(names) if len(names) <= _PLACES else f"{len(names):,} locations"


def _name(reading: Reading, location: str) -> str:
    return "" if pd.isna(location) else reading.places["name"].get(location, location)
