"""The YAML declarations beside the code: the one source of settings, columns, problems and methods.

They feed the config schema, the rules, Parquet metadata, the docs and the page. Nothing heavy is
imported here, since Snakemake reads this module on every start.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

import yaml

from stablepop.paths import PACKAGE

CORE_STAGES = ("life_table", "matrix", "roots", "stable")
"""The steps between `clean` and the analyses, in order."""

SHARED_COLUMNS = PACKAGE / "settings/keys.yaml"

_CORE = (
    "sources/tables/tables",
    "settings/run",
    "cleaning/clean",
    *(f"stages/{stage}" for stage in CORE_STAGES),
    "report/exports/exports",
    "sources/live",
    "sources/publishers/publishers",
    "report/report",
)


@dataclass(frozen=True)
class Column:
    label: str
    unit: str
    description: str
    type: Literal["float", "int", "optional int", "text", "bool"] = "float"
    digits: int = 3
    """Decimals to show. Stored values are never rounded."""
    range: tuple[float, float] | None = None
    """The lowest and highest possible value. A cell outside them, or infinite, is emptied."""


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, Column]
    description: str = ""
    keys: tuple[str, ...] = ("location", "year")
    csv: bool = False


@dataclass(frozen=True)
class Problem:
    severity: Literal["error", "warning", "note"]
    meaning: str


@dataclass(frozen=True)
class Condition:
    """When a method holds. Its code is that of the note which says where it does not."""

    holds: str
    """Completes the words "The method holds only where"."""
    empties: Mapping[str, list[str]]
    """The columns that rest on it, by table."""

    @property
    def problem(self) -> Problem:
        columns = "; ".join(
            f"{', '.join(f'`{column}`' for column in columns)} in `{table}`"
            for table, columns in self.empties.items()
        )
        return Problem("note", f"The method holds only where {self.holds}. Left empty: {columns}.")


@dataclass(frozen=True)
class Method:
    name: str
    formula: str
    source: str


@dataclass(frozen=True)
class Publisher:
    title: str
    citation: str
    licence: str
    caveat: str = ""


@dataclass(frozen=True)
class Panel:
    """A chart of one table in the page: of one population, of one location's years, or of all rows."""

    title: str
    caption: str
    table: str
    x: str
    y: list[str]
    kind: Literal["line", "bar", "scatter"] = "line"
    scope: Literal["population", "location", "all"] = "population"
    by: str = ""
    where: Mapping[str, Any] = field(default_factory=dict)
    log: bool = False
    """Whether y has a logarithmic axis."""
    axis: str = ""
    """The title of y, where its columns' units do not make one."""
    unit: str = ""
    """The unit of y, where that depends on the rows that `where` picks."""


@dataclass(frozen=True)
class Declaration:
    name: str
    path: Path
    title: str
    optional: bool
    summary: str = ""
    scope: Literal["shard", "all"] = "shard"
    needs: tuple[str, ...] = ()
    """Fields of a batch without which a population is left out of this stage."""
    also_needs: str = ""
    """What to say is missing where an analysis has its fields and still gives no row."""
    uses: tuple[str, ...] = ()
    """Settings of other declarations that this stage reads."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    problems: Mapping[str, Problem] = field(default_factory=dict)
    conditions: Mapping[str, Condition] = field(default_factory=dict)
    publishers: Mapping[str, Publisher] = field(default_factory=dict)
    methods: tuple[Method, ...] = ()
    panels: tuple[Panel, ...] = ()

    @property
    def module(self) -> str:
        """Where a core stage or an analysis has its `run`."""
        return f"stablepop.{'analyses' if self.optional else 'stages'}.{self.name}"


@cache
def declarations() -> dict[str, Declaration]:
    """All declarations by name: the core in the order of the workflow, then the analyses."""
    core = [PACKAGE / f"{name}.yaml" for name in _CORE]
    optional = sorted((PACKAGE / "analyses").rglob("*.yaml"), key=lambda path: path.stem)
    return {path.stem: _read(path, optional=path in optional) for path in [*core, *optional]}


def analyses() -> list[str]:
    return [name for name, declaration in declarations().items() if declaration.optional]


def tables(chosen: Iterable[str] | None = None) -> dict[str, Table]:
    """The result tables with the `chosen` analyses on (all by default), with the columns that those add."""
    names = set(analyses() if chosen is None else chosen)
    merged: dict[str, Table] = {}
    for declaration in declarations().values():
        if declaration.optional and declaration.name not in names:
            continue
        for name, table in declaration.tables.items():
            base = merged.get(name, table)
            shared = {key: _shared_columns()[key] for key in base.keys if key in _shared_columns()}
            merged[name] = replace(base, columns={**shared, **base.columns, **table.columns})
    # Keys lead, and the flags close the row.
    return {
        name: replace(
            table,
            columns={
                key: table.columns[key]
                for key in (*table.keys, *sorted(table.columns, key=lambda column: column == "flags"))
            },
        )
        for name, table in merged.items()
    }


@cache
def table(name: str) -> Table:
    """A table with the columns of all analyses."""
    return tables()[name]


@cache
def problems() -> dict[str, Problem]:
    return {code: problem for each in declarations().values() for code, problem in each.problems.items()}


def publishers() -> dict[str, Publisher]:
    return {key: publisher for each in declarations().values() for key, publisher in each.publishers.items()}


def _load(path: Path) -> Any:
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def _shared_columns() -> dict[str, Column]:
    return {name: _column(column) for name, column in _load(SHARED_COLUMNS).items()}


def _read(path: Path, *, optional: bool) -> Declaration:
    raw = _load(path)
    conditions = {code: Condition(**condition) for code, condition in raw.get("conditions", {}).items()}
    parsed: dict[str, Any] = {
        "needs": tuple(raw.get("needs", ())),
        "uses": tuple(raw.get("uses", ())),
        "tables": {name: _table(table) for name, table in raw.get("tables", {}).items()},
        "problems": {code: Problem(**problem) for code, problem in raw.get("problems", {}).items()}
        | {code: condition.problem for code, condition in conditions.items()},
        "conditions": conditions,
        "publishers": {key: Publisher(**publisher) for key, publisher in raw.get("publishers", {}).items()},
        "methods": tuple(Method(**method) for method in raw.get("methods", ())),
        "panels": tuple(Panel(**panel) for panel in raw.get("panels", ())),
    }
    return Declaration(name=path.stem, path=path, optional=optional, **(raw | parsed))


def _column(raw: dict[str, Any]) -> Column:
    return Column(**{**raw, "range": tuple(map(float, raw["range"])) if "range" in raw else None})


def _table(raw: dict[str, Any]) -> Table:
    columns = {
        name: _shared_columns()[name] if column is None else _column(column)
        for name, column in raw.get("columns", {}).items()
    }
    return Table(**{**raw, "columns": columns, "keys": tuple(raw.get("keys", Table.keys))})
