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
import pyarrow as pa

from stablepop.api import compute
from stablepop.build.job import Failure
from stablepop.build.spill import Spill
from stablepop.cleaning.listing import listing, without_overlaps
from stablepop.cleaning.reading import Reading
from stablepop.cli.arguments import settings_of
from stablepop.csv_files import write_batches
from stablepop.errors import InputError, plural
from stablepop.report import verdict
from stablepop.settings import Settings, declarations
from stablepop.sources.observations import OPEN, Chunk, Origin
from stablepop.sources.tables import Run
from stablepop.sources.tables.account import Account
from stablepop.stages.batch import stack

_SHOWN = 40
"""The most files, and the most single problems, that are listed."""

_SUMMED = ("population", "population_start", "exposure", "deaths", "births", "fertility_rate")


@dataclass
class _Coverage:
    """What one file holds."""

    locations: set[str] = field(default_factory=set)
    years: set[int] = field(default_factory=set)
    groups: dict[str, set[tuple[str, int, int]]] = field(default_factory=lambda: defaultdict(set))

    totals: dict[str, tuple[tuple[str, int, int], pd.Series]] = field(default_factory=dict)
    """By measure, the last year of its first location, and that year's sums by sex."""

    def add(self, rows: pd.DataFrame) -> None:
        self.locations |= set(rows["location"].unique())
        self.years |= set(rows["year"].unique().tolist())
        # A column of births is blank on the men's rows.
        filled = rows.groupby(["measure", "sex"], observed=True)["value"].transform("count") > 0
        kinds = rows.loc[filled, ["measure", "sex", "age", "width"]].drop_duplicates()
        for measure, *group in kinds.to_numpy().tolist():
            self.groups[measure].add(tuple(group))
        for measure, own in rows[rows["measure"].isin(_SUMMED)].groupby("measure"):
            location = self.totals[measure][0][0] if measure in self.totals else own["location"].iloc[0]
            own = own[(own["location"] == location) & own["value"].notna()]
            if len(own):
                self._add_total(
                    str(measure), own, (location, *max(zip(own["year"], own["day"], strict=True)))
                )

    def _add_total(self, measure: str, rows: pd.DataFrame, of: tuple[str, int, int]) -> None:
        rows = without_overlaps(rows[(rows["year"] == of[1]) & (rows["day"] == of[2])], ["sex"])
        years = rows["width"].where(rows["width"] != OPEN, 5) if measure == "fertility_rate" else 1
        sums = (rows["value"] * years).groupby(rows["sex"]).sum()
        known, before = self.totals.get(measure, (of, sums[:0]))
        if of >= known:
            self.totals[measure] = of, sums.add(before, fill_value=0) if of == known else sums

    def lines(self) -> list[str]:
        where = ", ".join(sorted(self.locations)) if len(self.locations) < 6 else ""
        head = f"  {where or plural(len(self.locations), 'location')}; {_years(self.years)}"
        lines = [head]
        for name, groups in self.groups.items():
            lines.append(f"  {_measure(name, groups)}")
            if name in self.totals:
                (location, year, _), sums = self.totals[name]
                shown = ", ".join(
                    f"{value:,.{4 if name == 'fertility_rate' else 12}g} {_whose(name, sex)}"
                    for sex, value in sums.items()
                )
                lines.append(
                    f"    {'total fertility' if name == 'fertility_rate' else 'all ages'}, {location} "
                    f"{year}: {shown}"
                )
        return lines


def main(arguments: Namespace) -> int:
    settings, _ = settings_of(arguments, Path())
    reading = Reading.fetching(settings, {})
    coverage: dict[Origin, _Coverage] = defaultdict(_Coverage)
    core = settings | {"analyses": [], "groups": {}, "pool_regions": False}
    indicator_parts, problem_parts = [], []
    spill = Spill()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            spill.add(Path(scratch, "observations"), _noting(reading.chunks(), coverage))
        finally:
            # Beside a refusal, what was understood shows what is still to be said.
            for line in _files(coverage, reading.run):
                print(line)
        if arguments.write:
            _write(spill, settings, Path(arguments.write), reading)
        for locations in spill.shards(spill.fitting_count(1)).values():
            tables, _ = compute(spill.chunks(locations), core)
            indicator_parts.append(tables["indicators"].filter(["location", "year", "flags", "lambda"]))
            problem_parts.append(tables["problems"])
    indicators, problems = stack(indicator_parts), stack(problem_parts)
    if len(problems):
        problems = verdict.by_severity(problems, "location", "year")
        print("", *_problems(problems), sep="\n")
    if len(indicators):
        print("", *_populations(indicators, problems), sep="\n")
    elif arguments.write or _is_census(coverage, problems, settings):
        print("", "No life table can be computed from these files alone.", sep="\n")
    else:
        raise InputError(verdict.nothing_computed(problems))
    if settings["strict"] and len(faults := verdict.faults(problems)):
        raise Failure(f"The check is strict and met {verdict.tally(faults)}.")
    return 0


def _is_census(coverage: dict[Origin, _Coverage], problems: pd.DataFrame, settings: Settings) -> bool:
    """Whether a run would still have a result, since `quality` needs only a population."""
    counted = any(name.startswith("population") for each in coverage.values() for name in each.groups)
    errors = set(problems.query("severity == 'error'")["code"]) if len(problems) else set()
    return counted and "quality" in settings["analyses"] and errors <= {"no_mortality"}


def _noting(chunks: Iterable[Chunk], coverage: dict[Origin, _Coverage]) -> Iterator[Chunk]:
    for chunk in chunks:
        if len(chunk.rows):
            coverage[chunk.origin].add(chunk.rows)
        yield chunk


def _files(coverage: dict[Origin, _Coverage], run: Run) -> Iterator[str]:
    accounts = defaultdict(list)
    for account in run.accounts:
        accounts[account.file].append(account)
    for origin in list(coverage)[:_SHOWN]:
        title = declarations.publishers()[origin.publisher].title
        yield f"{origin.file}: {title}{', projections' if origin.projection else ''}"
        yield from _understood(accounts.pop(origin.file, []))
        yield from coverage[origin].lines()
    if len(coverage) > _SHOWN:
        yield f"and {len(coverage) - _SHOWN:,} more files"
    for file, own in list(accounts.items())[: max(0, _SHOWN - len(coverage))]:
        if any(account.lines for account in own):
            yield from (f"{file}:", *_understood(own))
    for reason in dict.fromkeys(run.ignored.values()):
        yield f"Not used, {reason}:"
        yield from (f"  {file}" for file, why in run.ignored.items() if why == reason)


def _understood(accounts: list[Account]) -> Iterator[str]:
    """How the first of a file's tables was read, and the names of the others."""
    for account in accounts[:1]:
        others = [f"'{each.tab}'" for each in accounts[1:]]
        more = f", and likewise {', '.join(others[:6])}{', ...' * (len(others) > 6)}" if others else ""
        yield f"  Read so, from the sheet '{account.tab}'{more}:" if account.tab else "  Read so:"
        yield from (f"    {line}" for line in dict.fromkeys(account.lines))


def _write(spill: Spill, settings: Settings, path: Path, reading: Reading) -> None:
    if any(each.file.path.resolve() == path.resolve() for each in reading.files):
        raise InputError("is one of the sources", file=path, remedy="Write to another file.")
    table, _ = listing(
        (chunk for locations in spill.shards(1).values() for chunk in spill.chunks(locations)), settings
    )
    try:
        if path.suffix.lower() == ".parquet":
            table.to_parquet(path, index=False)
        else:
            arrow = pa.Table.from_pandas(table.assign(date=table["date"].dt.date), preserve_index=False)
            write_batches(arrow.schema, arrow.to_batches(), path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", file=path) from None
    print(f"Wrote {plural(len(table), 'row')} to {path}")


def _problems(problems: pd.DataFrame) -> Iterator[str]:
    yield f"{verdict.tally(problems)}:"
    if len(problems) > _SHOWN:
        yield from verdict.commonest(problems, limit=None)
        yield "Narrow --locations or --years to see each one; a run lists all in the table `problems`."
        return
    for row in problems.itertuples():
        where = verdict.place(row.location, row.year) + (f", {row.sex}" if isinstance(row.sex, str) else "")
        yield f"  {row.severity} {row.code} ({where}): {row.message}"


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


def _whose(measure: str, sex: object) -> str:
    """The sex of births is the parent's, and would be taken for the child's."""
    parents = {"female": "to mothers", "male": "to fathers"} if measure == "births" else {}
    return parents.get(str(sex), str(sex))


def _measure(name: str, groups: set[tuple[str, int, int]]) -> str:
    label = name.replace("_", " ")
    known = sorted((age, width) for _, age, width in groups if age >= 0)
    if name in ("sex_ratio_at_birth", "women_by_parity") or not known:
        return label
    sexes = " and ".join(sorted({_whose(name, sex) for sex, _, _ in groups}))
    (first, _), (last, width) = known[0], known[-1]
    widths = sorted({width for _, width in known if width != OPEN})
    by = "single ages" if widths == [1] else f"groups of {'/'.join(map(str, widths))} years"
    return f"{label}: {sexes}, ages {first} to {f'{last}+' if width == OPEN else last + width - 1}, {by}"
