"""Write the reference pages and config/config.yaml from the declarations. Run it with `make docs`."""

import json
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import yaml

from stablepop import settings
from stablepop.paths import ROOT
from stablepop.settings import declarations

MARK = "<!-- Written by `make docs` from the declarations: edit those. -->"

RESULTS = """\
This page lists every table of results and each of its columns. Most work needs only `indicators`, which has
one row for each population, that is, for each location and year.

```python
import stablepop

results = stablepop.analyse("bundled", locations="Japan", years=2020, analyses=[])
print(results.indicators.e0_female[0].round(1))  # 87.7
```

`stablepop.analyse(source)` computes the tables in memory. `stablepop run` writes them to these files, which
`stablepop.load(directory)` opens. Either way you get an object with one DataFrame for each table.

    results/report.html     the page: one file that works offline
    results/tables/         every table as Parquet, and most as CSV; comparison tables and the books' tables
                            README.md says where to start, and datapackage.json describes each column
    results/figures/        PNG and PDF
    results/manifest.json   format version, package versions, settings, each input's origin and SHA-256
    results/intermediate/   one folder per step; private to the workflow

Rates are per year and unscaled, populations are persons, and nothing is rounded. Parquet files carry each
column's unit and meaning, and a table with more rows than a worksheet can hold has no CSV file. No cell is
infinite or outside its column's range. Where a method does not hold, its cells are empty and the table
`problems` has a note."""

SETTINGS = """\
This page lists every setting with its default. A config is a YAML file with only the settings that you want
to change. This one computes two countries from 1990 on, with one of the optional analyses:

```yaml
locations: [Japan, Nigeria]
years: 1990-
analyses: [kin]
kin:
  years: latest
```

Save it as `config.yaml` where you call `stablepop run`, or name it with `--config`. A dotted name below, such
as `kin.years`, is written nested, as here. [Options on the command line](running.md#commands-and-options)
overrule the config, and in Python the settings are keywords of `stablepop.analyse`. An unknown setting is
refused, and the nearest one is named. [config/config.yaml](../config/config.yaml) has them all."""

PROBLEMS = """\
Whatever stablepop finds wrong, adjusts or leaves empty becomes a row of the table `problems`, with a code and
a message that says where it is and what to mend. This page explains the codes, in alphabetical order within
each of three severities: [errors](#errors), [warnings](#warnings) and [notes](#notes).

```python
import stablepop

results = stablepop.analyse("bundled", locations="Qatar", years="1960,1970", analyses=[])
print(results.problems[["location", "year", "severity", "code", "message"]])
print(results.problems.severity[0])  # warning
```

`stablepop check` shows the problems of the input without building anything. With `--strict`, any error or
warning makes the command fail."""

SEVERITIES = {
    "error": "The population is *set aside*: it gets no results, and the others are computed as usual.",
    "warning": "The population is computed and *flagged*: the code stands in its column `flags`.",
    "note": "Nothing is wrong with the data. A note is not in `flags`, and does not fail `--strict`.",
}

METHODS = """\
This page gives the formula and the source of each calculation, so that you can check or cite it. To learn how
life expectancy was computed, for example, read [Life tables](#life-tables) under `un`, which is the default
of the setting `life_table`. [The books](books.md) gives the main sources in full.

Throughout, x is the lower bound of an age group and n its width; m, q, l, L, T and e are the columns of the
life table; f is fertility, and K the observed population.

The steps of every run come first. The optional analyses follow, each with its name in brackets. Where a
section ends in a table, that lists the cases in which a method does not hold: its cells are then empty, and
`problems` has the note that the table names."""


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
    if declaration.name == "report":
        return "The report"  # Its declared title heads the page's first charts, not its settings.
    return f"{declaration.title} (`{declaration.name}`)" if declaration.optional else declaration.title


def _link(heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{heading}](#{anchor})"


def _contents(sections: Iterable[declarations.Declaration]) -> str:
    return "\n".join(f"- {_link(_title(each))}" for each in sections)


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
    yield SETTINGS
    sections = [each for each in declarations.declarations().values() if each.settings]
    yield _contents(sections)
    for declaration in sections:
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
    yield "## The tables"
    yield "The first row's tables come with every run. The setting `analyses` chooses among the other rows."
    yield _table(["Analysis", "What it gives", "Tables"], _table_rows())
    yield "## Columns that recur"
    seen = ("location", "year", "sex", "age", "width")
    life_tables = declarations.tables()["life_tables"].columns
    yield _columns({name: life_tables[name] for name in seen})
    for name, table in declarations.tables().items():
        owners = [each for each in declarations.declarations().values() if name in each.tables]
        origin = f" From the analysis `{owners[0].name}`." if owners[0].optional else ""
        keys = ", ".join(f"`{key}`" for key in table.keys)
        yield f"## `{name}`\n\n{table.description} A row is identified by {keys}.{origin}"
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


def _table_rows() -> Iterator[list[str]]:
    every = declarations.declarations().values()
    core = {name: None for each in every if not each.optional for name in each.tables}
    yield [
        "(none needed)",
        "Indicators, life tables, Leslie matrices, their roots and the stable ages.",
        ", ".join(_link(f"`{name}`") for name in core),
    ]
    for each in every:
        if each.optional:
            own = ", ".join(_link(f"`{name}`") for name in each.tables if name not in core)
            yield [f"`{each.name}`", each.summary, own]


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
    yield PROBLEMS
    for severity, effect in SEVERITIES.items():
        found = sorted(
            (code, each.meaning)
            for code, each in declarations.problems().items()
            if each.severity == severity
        )
        yield f"## {severity.capitalize()}s\n\n{effect}"
        yield _table(["Code", "Meaning"], ([f"`{code}`", meaning] for code, meaning in found))


def _methods() -> Iterator[str]:
    yield f"# Methods\n\n{MARK}"
    yield METHODS
    yield _contents(each for each in declarations.declarations().values() if each.methods)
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
