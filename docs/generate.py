"""Write the reference pages and config/config.yaml from the declarations. Run it with `make docs`."""

import json
import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import yaml

from stablepop import settings
from stablepop.paths import ROOT
from stablepop.settings import declarations

MARK = "<!-- Written by `make docs` from the declarations: edit those. -->"

RESULTS = """\
    results/report.html     the page: one file that works offline
    results/tables/         every table as Parquet, and most as CSV; comparison tables and the books' tables
                            README.md says where to start, and datapackage.json describes each column
    results/figures/        PNG and PDF
    results/manifest.json   format version, package versions, settings, each input's origin and SHA-256
    results/intermediate/   one folder per step; private to the workflow

`stablepop.load(directory)` opens a build and `stablepop.analyse(source)` computes one in memory. Both give an
object with one DataFrame per table. Rates are per year and unscaled, populations are persons, and nothing is
rounded. Parquet files carry each column's unit and meaning. No cell is infinite or outside its column's
range, and where a method does not hold its cells are empty and `problems` has a note. These columns recur:"""


def pages() -> dict[str, str]:
    """The text of each generated file, by its path from the root."""
    writers = {
        "config/config.yaml": _config,
        "docs/settings.md": _settings,
        "docs/results.md": _results,
        "docs/problems.md": _problems,
        "docs/methods.md": _methods,
    }
    return {path: "\n\n".join(write()).rstrip() + "\n" for path, write in writers.items()}


def _table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def _title(declaration: declarations.Declaration) -> str:
    return f"{declaration.title} (`{declaration.name}`)" if declaration.optional else declaration.title


def _config() -> Iterator[str]:
    yield "# Every setting, at its default. A config needs only the ones that it changes."
    defaults = settings.resolve({}) | {"analyses": ["all"]}
    for key, rule in settings.schema()["properties"].items():
        yield "\n".join(_config_lines(key, rule, defaults.get(key), ""))


def _config_lines(key: str, rule: Mapping[str, Any], value: Any, indent: str) -> Iterator[str]:
    choices = f" One of: {', '.join(map(str, rule['enum']))}." if "enum" in rule else ""
    comment = f"{indent}# "
    yield from textwrap.wrap(
        rule.get("description", "") + choices, 110, initial_indent=comment, subsequent_indent=comment
    )
    if "properties" in rule and isinstance(value, dict):
        yield f"{indent}{key}:"
        for child, child_rule in rule["properties"].items():
            yield from _config_lines(child, child_rule, value.get(child), indent + "  ")
    else:
        nested = isinstance(value, list | dict)
        text = yaml.safe_dump(
            {key: value}, default_flow_style=None if nested else False, sort_keys=False, width=110
        )
        yield textwrap.indent(text.rstrip(), indent)


def _settings() -> Iterator[str]:
    yield f"# Settings\n\n{MARK}"
    yield (
        "Settings come from a YAML file (`--config`), from flags, which win, or from the keywords of "
        "`stablepop.analyse`. An unknown key is refused and the nearest one named. "
        "[config/config.yaml](../config/config.yaml) has them all at their defaults."
    )
    for declaration in declarations.declarations().values():
        if declaration.settings:
            yield f"## {_title(declaration)}"
            yield _table(["Setting", "Default", "Meaning"], _setting_rows(declaration.settings, ""))


def _setting_rows(rules: Mapping[str, Any], prefix: str) -> Iterator[list[str]]:
    for key, rule in rules.items():
        if "description" in rule or "default" in rule:
            choices = f" One of {', '.join(f'`{each}`' for each in rule['enum'])}." if "enum" in rule else ""
            default = (
                "" if "properties" in rule or rule.get("default") is None else json.dumps(rule["default"])
            )
            yield [
                f"`{prefix}{key}`",
                default and f"`{default.replace(chr(34), '')}`",
                rule.get("description", "") + choices,
            ]
        yield from _setting_rows(rule.get("properties", {}), f"{prefix}{key}.")
        for part, mark in (("items", "[]"), ("additionalProperties", ".NAME")):
            if isinstance(rule.get(part), dict):
                yield from _setting_rows(rule[part].get("properties", {}), f"{prefix}{key}{mark}.")


def _results() -> Iterator[str]:
    yield f"# Results\n\n{MARK}"
    yield RESULTS
    seen = ("location", "year", "sex", "age", "width")
    life_tables = declarations.tables()["life_tables"].columns
    yield _columns({name: life_tables[name] for name in seen})
    for name, table in declarations.tables().items():
        owners = [each for each in declarations.declarations().values() if name in each.tables]
        origin = f" From the analysis `{owners[0].name}`." if owners[0].optional else ""
        keys = ", ".join(f"`{key}`" for key in table.keys)
        yield f"## `{name}`\n\n{table.description} Keyed by {keys}.{origin}"
        added = {
            column: f" From `{owner.name}`."
            for owner in owners[1:]
            if owner.optional
            for column in owner.tables[name].columns
        }
        own = {
            key: column
            for key, column in table.columns.items()
            if column != life_tables.get(key) or key not in seen
        }
        yield _columns(own, added)


def _columns(columns: Mapping[str, declarations.Column], notes: Mapping[str, str] | None = None) -> str:
    rows = (
        [f"`{name}`", each.unit, _range(each), each.description + (notes or {}).get(name, "")]
        for name, each in columns.items()
    )
    return _table(["Column", "Unit", "Range", "Meaning"], rows)


def _range(column: declarations.Column) -> str:
    if column.range is None:
        return ""
    low, high = (f"{bound:g}".replace("-", "−") if math.isfinite(bound) else "" for bound in column.range)
    return (
        f"{low} to {high}" if low and high else f"from {low}" if low else f"up to {high}" if high else "any"
    )


def _problems() -> Iterator[str]:
    yield f"# Problems\n\n{MARK}"
    yield (
        "Each finding is a row of the table `problems`, whose message says where and what to mend. "
        "`stablepop check` shows those of the input without building, and `--strict` fails on any error "
        "or warning. A note is not in `flags`, and does not count as a flag."
    )
    for severity, heading in (
        ("error", "Errors: the population is set aside"),
        ("warning", "Warnings: it is computed and flagged"),
        ("note", "Notes: nothing is wrong with the data"),
    ):
        found = sorted(
            (code, each.meaning)
            for code, each in declarations.problems().items()
            if each.severity == severity
        )
        yield f"## {heading}"
        yield _table(["Code", "Meaning"], ([f"`{code}`", meaning] for code, meaning in found))


def _methods() -> Iterator[str]:
    yield f"# Methods\n\n{MARK}"
    yield (
        "x is the lower bound of an age group and n its width; m, q, l, L, T and e are life-table "
        "columns, f is fertility and K the observed population. [The books](books.md) gives the sources in "
        "full. A name in brackets is that of an optional analysis."
    )
    for declaration in declarations.declarations().values():
        if declaration.methods:
            yield f"## {_title(declaration)}\n\n{declaration.summary}".strip()
            yield "\n".join(
                f"- **{each.name}.** {each.formula} ({each.source})" for each in declaration.methods
            )
        if declaration.conditions:
            rows = ([f"`{code}`", each.problem.meaning] for code, each in declaration.conditions.items())
            yield _table(["Note", "Condition"], rows)


if __name__ == "__main__":
    for path, text in pages().items():
        (ROOT / path).write_text(text, encoding="utf-8")
