"""Put the table `problems` into a few lines for a person."""

from typing import Any

import pandas as pd

from stablepop.errors import plural


def place(location: Any, year: Any) -> str:
    return location if pd.isna(year) else f"{location} {year}"


def commonest(problems: pd.DataFrame, limit: int | None = 5) -> list[str]:
    """One line per code, errors and the commonest first, each with its count and first example."""
    groups = sorted(problems.groupby(["severity", "code"]), key=lambda group: (group[0][0], -len(group[1])))
    lines = []
    for (severity, code), rows in groups[:limit]:
        first = rows.iloc[0]
        where = place(first["location"], first["year"])
        count = f"{len(rows):,} times, first " if len(rows) > 1 else ""
        lines.append(f"  {severity} {code} ({count}{where}): {first['message']}")
    if len(groups) > len(lines):
        lines.append(f"  and {len(groups) - len(lines)} more kinds")
    return lines


def strict_failure(problems: pd.DataFrame) -> str:
    return "\n".join([f"The run is strict and met {plural(len(problems), 'problem')}:", *commonest(problems)])


def nothing_computed(problems: pd.DataFrame) -> str:
    if not len(problems):
        return "No population could be computed: the input has no deaths or death rates by age."
    return "\n".join(["No population could be computed:", *commonest(problems)])


def counts(indicators: pd.DataFrame, problems: pd.DataFrame) -> dict[str, int]:
    """Populations computed, flagged and set aside. An error for all years of a location counts once."""
    errors = (
        problems.loc[problems["severity"] == "error", ["location", "year"]] if len(problems) else problems
    )
    return {
        "computed": len(indicators),
        "locations": int(indicators["location"].nunique()),
        "flagged": int((indicators["flags"] != "").sum()),
        "set_aside": len(errors.drop_duplicates()),
    }
