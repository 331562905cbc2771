"""`stablepop check`: what the sources hold and what is wrong with them."""

import tempfile
import textwrap
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from stablepop import declarations
from stablepop.api import compute
from stablepop.build.job import Failure
from stablepop.build.spill import Spill
from stablepop.cli.arguments import settings_of
from stablepop.errors import InputError, plural
from stablepop.sources.observations import OPEN, Chunk, Origin
from stablepop.stages import verdict
from stablepop.stages.batch import stack
from stablepop.stages.reading import Reading

_SHOWN = 40
"""The most files, and the most single problems, that are listed."""


@dataclass
class _Coverage:
    """What one file holds."""

    locations: set[str] = field(default_factory=set)
    years: set[int] = field(default_factory=set)
    groups: dict[str, set[tuple[str, int, int]]] = field(default_factory=lambda: defaultdict(set))

    def add(self, rows: pd.DataFrame) -> None:
        self.locations |= set(rows["location"].unique())
        self.years |= set(rows["year"].unique().tolist())
        for measure, *group in rows[["measure", "sex", "age", "width"]].drop_duplicates().to_numpy().tolist():
            self.groups[measure].add(tuple(group))

    def lines(self) -> list[str]:
        where = ", ".join(sorted(self.locations)) if len(self.locations) < 6 else ""
        head = f"  {where or plural(len(self.locations), 'location')}; {_years(self.years)}"
        return [head, *(f"  {_measure(name, groups)}" for name, groups in self.groups.items())]


def main(arguments: Namespace) -> int:
    settings, _ = settings_of(arguments, Path())
    reading = Reading.fetching(settings, {})
    coverage: dict[Origin, _Coverage] = defaultdict(_Coverage)
    core = settings | {"analyses": [], "groups": {}, "pool_regions": False}
    indicator_parts, problem_parts = [], []
    with tempfile.TemporaryFile() as file:
        spill = Spill(file, _noting(reading.chunks(), coverage))
        print(*_files(coverage, reading.ignored), sep="\n")
        for locations in spill.shards(spill.fitting_count()).values():
            tables, _ = compute(spill.chunks(locations), core)
            indicator_parts.append(tables["indicators"].filter(["location", "year", "flags", "lambda"]))
            problem_parts.append(tables["problems"])
    indicators, problems = stack(indicator_parts), stack(problem_parts)
    if len(problems):
        problems = verdict.by_severity(problems, "location", "year")
        print("", *_problems(problems), sep="\n")
    if not len(indicators):
        raise InputError(verdict.nothing_computed(problems))
    print("", *_populations(indicators, problems), sep="\n")
    if settings["strict"] and len(faults := verdict.faults(problems)):
        raise Failure(f"The check is strict and met {verdict.tally(faults)}.")
    return 0


def _noting(chunks: Iterable[Chunk], coverage: dict[Origin, _Coverage]) -> Iterator[Chunk]:
    for chunk in chunks:
        if len(chunk.rows):
            coverage[chunk.origin].add(chunk.rows)
        yield chunk


def _files(coverage: dict[Origin, _Coverage], ignored: list[dict[str, str]]) -> Iterator[str]:
    for origin in list(coverage)[:_SHOWN]:
        title = declarations.publishers()[origin.publisher].title
        yield f"{origin.file}: {title}{', projections' if origin.projection else ''}"
        yield from coverage[origin].lines()
    if len(coverage) > _SHOWN:
        yield f"and {len(coverage) - _SHOWN:,} more files"
    for reason in dict.fromkeys(each["reason"] for each in ignored):
        yield f"Not used, {reason}:"
        yield from (f"  {each['file']}" for each in ignored if each["reason"] == reason)


def _problems(problems: pd.DataFrame) -> Iterator[str]:
    yield f"{verdict.tally(problems)}:"
    if len(problems) > _SHOWN:
        yield from verdict.commonest(problems, limit=None)
        yield "Narrow --locations or --years to see each one; a run lists all in the table `problems`."
        return
    for row in problems.itertuples():
        yield f"  {row.severity} {row.code} ({verdict.place(row.location, row.year)}): {row.message}"


def _populations(indicators: pd.DataFrame, problems: pd.DataFrame) -> Iterator[str]:
    by_years = defaultdict(list)
    for location, years in indicators.groupby("location")["year"]:
        by_years[_years(years.tolist())].append(str(location))
    for span, locations in by_years.items():
        yield textwrap.fill(f"{span}: {', '.join(locations)}", 100, subsequent_indent="  ")
    counts = verdict.counts(indicators, problems)
    without = int(indicators["lambda"].isna().sum())
    partly = f" ({without:,} as life tables only)" if without else ""
    yield (
        f"{plural(counts['computed'], 'population')} can be computed{partly}, "
        f"{counts['flagged']:,} flagged, {counts['set_aside']:,} set aside."
    )


def _years(years: Iterable[int]) -> str:
    ordered = sorted(years)
    steps = set(np.diff(ordered).tolist())
    if len(ordered) == 1 or steps == {1}:
        return "-".join(map(str, dict.fromkeys([ordered[0], ordered[-1]])))
    if len(ordered) <= 3:
        return ", ".join(map(str, ordered))
    detail = f"every {steps.pop()} years" if len(steps) == 1 else f"{len(ordered)} of those years"
    return f"{ordered[0]}-{ordered[-1]}, {detail}"


def _measure(name: str, groups: set[tuple[str, int, int]]) -> str:
    label = name.replace("_", " ")
    known = sorted((age, width) for _, age, width in groups if age >= 0)
    if name in ("sex_ratio_at_birth", "women_by_parity") or not known:
        return label
    sexes = " and ".join(sorted({sex for sex, _, _ in groups}))
    (first, _), (last, width) = known[0], known[-1]
    widths = sorted({width for _, width in known if width != OPEN})
    by = "single ages" if widths == [1] else f"groups of {'/'.join(map(str, widths))} years"
    return f"{label}: {sexes}, ages {first} to {f'{last}+' if width == OPEN else last + width - 1}, {by}"
