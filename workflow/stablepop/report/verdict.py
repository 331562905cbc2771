"""Put the table `problems` into a few lines for a person."""

from typing import Any

import pandas as pd

from stablepop.errors import plural

SEVERITIES = ("error", "warning", "note")
"""Gravest first. An error sets a population aside, a warning flags it, and a note only informs."""


def faults(problems: pd.DataFrame) -> pd.DataFrame:
    """The rows that a reader should look at, and that `strict` fails on: all but the notes."""
    return problems[problems["severity"] != "note"] if len(problems) else problems


def by_severity(problems: pd.DataFrame, *then: str) -> pd.DataFrame:
    """The rows with the gravest first, and otherwise in the order of the columns `then`."""
    ranked = problems.assign(rank=problems["severity"].map(SEVERITIES.index))
    return ranked.sort_values(["rank", *then], kind="stable").drop(columns="rank")


def tally(problems: pd.DataFrame) -> str:
    """Such as "2 problems and 5 notes"."""
    serious = len(faults(problems))
    notes = len(problems) - serious
    return plural(serious, "problem") + (f" and {plural(notes, 'note')}" if notes else "")


def place(location: Any, year: Any) -> str:
    return location if pd.isna(year) else f"{location} {year}"


def commonest(problems: pd.DataFrame, limit: int | None = 5) -> list[str]:
    """One line per code, errors and the commonest first, each with its count and first example."""
    groups = sorted(
        problems.groupby(["severity", "code"]),
        key=lambda group: (SEVERITIES.index(str(group[0][0])), -len(group[1])),
    )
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
    """Why a strict run fails; empty if it passes."""
    found = faults(problems)
    return "\n".join([f"The run is strict and met {tally(found)}:", *commonest(found)]) if len(found) else ""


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
