"""How results and a population show themselves. The templates escape all text."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from stablepop.notebook.population import Population, nearest_to_now
from stablepop.notebook.tables import Tables
from stablepop.report.guide import FIRST_TABLES
from stablepop.report.markup import templates
from stablepop.report.verdict import by_severity, tally
from stablepop.report.view import number, period
from stablepop.settings import declarations

_LEADING = ("dissimilarity", "r_lotka", "nrr", "tfr", "momentum", "e0_female", "e0_male", "e0_both")
_MORE = ("r_observed", "lambda", "generation_time", "damping_ratio", "population_female", "population_male")
_PARTS = ("life_table", "matrix", "roots", "ages", "indicators", "problems")
_LINES = 6


def results_html(results: Tables, summary: str) -> str:
    latest, declared = nearest_to_now(results.indicators), declarations.table("indicators").columns
    names = [name for name in _LEADING if name in latest and latest[name].notna().any()]
    names = [name for name in names if name != "e0_both" or "e0_female" not in names]
    first = [
        [row["name"] or row["location"], period(row["year"], row["period_years"])]
        + [number(row[name], declared[name].digits) for name in names]
        for _, row in latest.head(_LINES).iterrows()
    ]
    tables = declarations.tables()
    sizes = {name: entry["rows"] for name, entry in results.manifest["tables"].items()}
    kinds = by_severity(results.problems).groupby(["severity", "code"], sort=False).size()
    return _render(
        "results",
        summary=summary,
        columns={name: declared[name] for name in names},
        first=first,
        locations=len(latest),
        leading=[(name, sizes[name], question) for name, question in FIRST_TABLES.items()],
        others=[
            (name, sizes[name], tables[name].description) for name in results if name not in FIRST_TABLES
        ],
        problems=[(*kind, count, declarations.problems().get(kind[1])) for kind, count in kinds.items()],
    )


def population_html(population: Population) -> str:
    problems = population.problems
    return _render(
        "population",
        title=population.indicators.name,
        figures=_figures(population),
        tally=tally(problems),
        problems=problems[["severity", "code", "message"]].to_numpy().tolist(),
        parts=_PARTS,
    )


def population_text(population: Population) -> str:
    lines = [f"  {name:<18}{value:>14}  {column.unit}" for name, column, value in _figures(population)]
    head = f"<stablepop population: {population.indicators.name}; {tally(population.problems)}>"
    return "\n".join([head, *lines, f"Parts: {', '.join(_PARTS)}"])


def glossary_html(frame: pd.DataFrame) -> str:
    return _render("glossary", headings=[frame.index.name, *frame], rows=frame.itertuples())


def figure_html(png: str, width: int, title: str, caption: str) -> str:
    return _render("figure", png=png, width=width, title=title, caption=caption)


def _figures(population: Population) -> list[tuple[str, declarations.Column, str]]:
    declared, values = declarations.table("indicators").columns, population.indicators
    names = [name for name in (*_LEADING, *_MORE) if pd.notna(values.get(name))]
    return [(name, declared[name], number(values[name], declared[name].digits)) for name in names]


def _render(macro: str, **values: Any) -> str:
    return str(getattr(_macros(), macro)(**values))


@cache
def _macros() -> Any:
    return templates(Path(__file__).parent).get_template("display.html.jinja").module
