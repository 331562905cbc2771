"""`analyse`, the whole workflow in one process, and `read`, its first step."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from stablepop.addresses import path_as_source
from stablepop.bars import shown, steps
from stablepop.cleaning import clean
from stablepop.cleaning.listing import listing
from stablepop.cleaning.pooling import Pools
from stablepop.cleaning.reading import Reading
from stablepop.errors import InputError
from stablepop.manifest import new_manifest
from stablepop.report.verdict import strict_failure
from stablepop.results import Results
from stablepop.settings import Settings, declarations, resolve
from stablepop.sources.observations import Chunk
from stablepop.stages import pipeline
from stablepop.stages.batch import Tables
from stablepop.stages.batch.gather import gather

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | Mapping[str, Any]


def analyse(
    source: Source | Sequence[Source] | None = None, *, progress: bool | None = None, **settings: Any
) -> Results:
    """Life tables, matrices, roots, stable populations and the chosen analyses, as DataFrames.

    `source` is a file, folder, archive, URL or DataFrame; a description of one, such as `{"file":
    "deaths.csv", "location": "Iceland"}`; `"bundled"` (the default); a download by name, such as `"wpp2024"`,
    `"eurostat:countries"` or `"hmd:SWE"`; or a list of these. Settings are named as in the config, for
    example `locations="JPN,NGA", years="1950-2020", analyses=[]`. Nothing is written but downloads.

    A population that cannot be computed is in `problems` with its reason. Unusable input or settings raise a
    `ValueError` that says what to mend, as does any error or warning with `strict=True`.

    A long run shows its `progress` in a terminal or a notebook; True shows it anywhere, and False nowhere.
    """
    with shown(progress):
        reading = _reading(source, settings)
        resolved = reading.settings
        with steps(len(declarations.CORE_STAGES) + len(resolved["analyses"]) + 2) as begin:
            tables, skipped = compute(reading.chunks(), resolved, begin)
    if resolved["strict"] and (failure := strict_failure(tables["problems"])):
        raise InputError(failure)
    listed = {name: {"rows": len(table)} for name, table in tables.items()}
    return Results(tables, new_manifest(resolved, **reading.facts(), skipped_analyses=skipped, tables=listed))


def read(source: Source | Sequence[Source] | None = None, **settings: Any) -> pd.DataFrame:
    """What the sources hold, before any cleaning, with one row for each number.

    The columns are `location`, `name`, `year`, `period_years`, `date`, `sex`, `measure`, `age`, `width`,
    `value` and `file`. Values are persons, or per person-year. Ages do not overlap and totals are left out;
    an open group has no `width`, and an unknown age no `age`. The table is itself a valid source.

    Sources and settings are those of `analyse`. A cell that cannot be read gives a warning.
    """
    reading = _reading(source, settings)
    table, errors = listing(reading.chunks(), reading.settings)
    if errors:
        warnings.warn("\n".join(errors[:10]), stacklevel=2)
    return table


def _reading(source: Source | Sequence[Source] | None, settings: dict[str, Any]) -> Reading:
    frames: dict[str, pd.DataFrame] = {}
    if source is not None and "sources" in settings:
        raise InputError("the sources are given twice", remedy="Give `source` or `sources`, not both.")
    if source is not None:
        given = source if isinstance(source, list | tuple) else [source]
        settings = settings | {"sources": [_named(each, frames) for each in given]}
    return Reading.fetching(resolve(settings), frames)


def _named(source: object, frames: dict[str, pd.DataFrame]) -> str | dict[str, Any]:
    if isinstance(source, Mapping):
        return {**source, "file": _named(source["file"], frames)} if "file" in source else dict(source)
    if isinstance(source, pd.DataFrame):
        name = f"DataFrame {len(frames) + 1}" if frames else "DataFrame"
        frames[name] = source
        return name
    if isinstance(source, str | PathLike):
        return source if isinstance(source, str) else path_as_source(source)
    raise InputError(
        f"a {type(source).__name__} is not a source",
        remedy="Give a path, a URL, 'bundled', a DataFrame or a description.",
    )


def compute(
    chunks: Iterable[Chunk], settings: Settings, begin: Callable[[str], None] = lambda step: None
) -> tuple[Tables, dict[str, list[str]]]:
    """The result tables of some observations, and what is missing for each analysis that could not run."""
    begin("read and clean")
    shard, found = clean.run(chunks, settings)
    pools = Pools(settings)
    pools.add(shard, found["problems"])
    pooled, found_in_pools = pools.finish()
    shard += pooled
    parts = [found, found_in_pools]
    for name in declarations.CORE_STAGES:
        begin(name)
        fields, tables = pipeline.run_core(name, shard, settings)
        shard = [batch.adding(new) for batch, new in zip(shard, fields, strict=True)]
        parts.append(tables)
    analysed = {}
    for name in settings["analyses"]:
        begin(name)
        analysed[name] = pipeline.run_analysis(name, [shard], settings)
    begin("gather")
    parts += [each.tables for each in analysed.values()]
    skipped = {name: each.missing for name, each in analysed.items() if each.missing}
    return gather(parts, declarations.tables(settings["analyses"])), skipped
