"""Put the table `problems` into a few lines for a person."""

import pandas as pd


def commonest(problems: pd.DataFrame, limit: int | None = 5) -> list[str]:
    """One line per code, errors and the commonest first, each with its count and first example."""
    groups = sorted(problems.groupby(["severity", "code"]), key=lambda group: (group[0][0], -len(group[1])))
    lines = []
    for (severity, code), rows in groups[:limit]:
        first = rows.iloc[0]
        where = first["location"] if pd.isna(first["year"]) else f"{first['location']} {first['year']}"
        count = f"{len(rows):,} times, first " if len(rows) > 1 else ""
        lines.append(f"  {severity} {code} ({count}{where}): {first['message']}")
    if len(groups) > len(lines):
        lines.append(f"  and {len(groups) - len(lines)} more kinds")
    return lines


def strict_failure(problems: pd.DataFrame) -> str:
    count = "1 problem" if len(problems) == 1 else f"{len(problems):,} problems"
    return "\n".join([f"The run is strict and met {count}:", *commonest(problems)])
