"""What stands in `tables/` beside the tables: `README.md` for people and `datapackage.json` for programs."""

import json
import math
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from stablepop.settings import declarations
from stablepop.settings.declarations import Column, Table

FIRST_TABLES = {
    "indicators": "How stable is each population, how fast does it grow, and how long do its people live?",
    "life_tables": "What are the death rates, survivors and life expectancy at each age?",
    "age_structure": "What are the observed ages, and the stable ones?",
    "matrices": "What are the fertility rates and the Leslie matrix?",
    "problems": "Why is a population missing or flagged, or a cell empty?",
}
"""The tables that most people want, and what each answers."""

_LAID_OUT = {
    "comparisons.xlsx": "The comparison tables and the books' tables, as one workbook.",
    "comparisons": "The ranking, and each main indicator by location and year.",
    "books": "The books' tables for your populations.",
    "published": "The books' printed figures beside the recomputed ones.",
    "latex": "The workbook's tables for a paper; `all.tex` holds them all.",
}
_TYPES = {"float": "number", "int": "integer", "optional int": "integer", "text": "string", "bool": "boolean"}
_MEDIA = {"csv": "text/csv", "parquet": "application/vnd.apache.parquet"}


def write(folder: Path, manifest: dict[str, Any]) -> None:
    """Describe the tables that `folder` holds. The same tables give the same bytes."""
    declared = declarations.tables(manifest["settings"]["analyses"])
    publishers = [declarations.publishers()[key] for key in manifest["publishers"]]
    package: dict[str, Any] = {
        "$schema": "https://datapackage.org/profiles/2.0/datapackage.json",
        "name": "stablepop-results",
        "title": "Life tables, Leslie matrices, roots and stable populations",
        "description": "The result tables of a run of stablepop. README.md says where to start.",
        "resources": [_resource(folder, name, declared[name]) for name in _in_order(declared)],
    }
    if publishers:
        package["sources"] = [
            {"title": each.title, "citation": each.citation, "licence": each.licence} for each in publishers
        ]
    text = json.dumps(package, indent=1, ensure_ascii=False, allow_nan=False)
    (folder / "datapackage.json").write_text(f"{text}\n", encoding="utf-8")
    (folder / "README.md").write_text(_readme(folder, manifest, declared, publishers), encoding="utf-8")


def _in_order(declared: dict[str, Table]) -> list[str]:
    return list(dict.fromkeys([*FIRST_TABLES, *declared]))


def _file(folder: Path, name: str) -> str:
    return f"{name}.csv" if (folder / f"{name}.csv").is_file() else f"{name}.parquet"


def _resource(folder: Path, name: str, table: Table) -> dict[str, Any]:
    path = _file(folder, name)
    form = path.rpartition(".")[2]
    schema: dict[str, Any] = {"fields": [_field(*item, form == "csv") for item in table.columns.items()]}
    if name != "problems" and _always_filled(folder / f"{name}.parquet", len(table.keys)):
        schema["primaryKey"] = list(table.keys)
    resource = {"name": name, "description": table.description, "type": "table", "path": path}
    resource |= {"format": form, "mediatype": _MEDIA[form]}
    if form == "csv":
        # Readers of version 1 of the standard know a table by its profile.
        resource |= {"encoding": "utf-8", "profile": "tabular-data-resource"}
    return {**resource, "schema": schema}


def _field(name: str, column: Column, bounded: bool) -> dict[str, Any]:
    field = {"name": name, "type": _TYPES[column.type], "title": column.label, "unit": column.unit}
    # Frictionless takes an empty cell of a Parquet file for NaN, which no range holds.
    bounds = {
        side: int(bound) if bound.is_integer() else bound
        for side, bound in zip(("minimum", "maximum"), column.range or (), strict=False)
        if bounded and math.isfinite(bound)
    }
    return {**field, "description": column.description, **({"constraints": bounds} if bounds else {})}


def _always_filled(path: Path, leading: int) -> bool:
    """Whether the first columns have no empty cell, which a primary key may not have."""
    metadata = pq.read_metadata(path)
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    found = [group.column(column).statistics for group in groups for column in range(leading)]
    return all(each is not None and each.null_count == 0 and each.min != "" for each in found)


def _readme(
    folder: Path,
    manifest: dict[str, Any],
    declared: dict[str, Table],
    publishers: list[declarations.Publisher],
) -> str:
    rows = {name: entry["rows"] for name, entry in manifest["tables"].items()}

    def link(name: str) -> str:
        return f"[{_file(folder, name)}]({_file(folder, name)})"

    lines = [
        "# Result tables",
        "",
        "Start with these five.",
        "",
        "| Table | Question | Rows |",
        "|---|---|--:|",
    ]
    lines += [f"| {link(name)} | {question} | {rows[name]:,} |" for name, question in FIRST_TABLES.items()]
    lines += [
        "",
        "A population is a `location` and a `year`, the first of its period; `indicators` has the names.",
        "Rates are per person-year, life tables have radix 1, and nothing is rounded.",
        "Every table is also a Parquet file, and some are only that.",
        "[datapackage.json](datapackage.json) gives each column's meaning, type and unit, as a Frictionless "
        "Data Package.",
        'In Python, `stablepop.load("path/to/results")` opens them all.',
    ]
    if laid_out := [name for name in _LAID_OUT if (folder / name).exists()]:
        lines += ["", "## Laid out for reading", "", "| Where | What it holds |", "|---|---|"]
        paths = {name: name + "/" * (folder / name).is_dir() for name in laid_out}
        lines += [f"| [{path}]({path}) | {_LAID_OUT[name]} |" for name, path in paths.items()]
    others = [name for name in declared if name not in FIRST_TABLES]
    if filled := [name for name in others if rows[name]]:
        lines += [
            "",
            "## The other tables",
            "",
            "| Subject | Table | What it holds | Rows |",
            "|---|---|---|--:|",
        ]
        subjects = {
            name: each.title
            for each in reversed(declarations.declarations().values())
            for name in each.tables
        }
        for name in filled:
            described = declared[name].description.replace("|", r"\|")
            lines.append(f"| {subjects[name]} | {link(name)} | {described} | {rows[name]:,} |")
    if empty := [f"`{name}`" for name in others if not rows[name]]:
        lines += ["", f"These have no rows in this build: {', '.join(empty)}."]
    if publishers:
        lines += [
            "",
            "## Sources",
            "",
            *(f"- {each.citation} Licence: {each.licence}" for each in publishers),
        ]
    return "\n".join([*lines, ""])
