"""The figures and the page, from a folder of result tables."""

import json
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment
from markupsafe import Markup

from stablepop.report.exports import published_page
from stablepop.report.markup import templates
from stablepop.report.page import answer, charts, findings, maps
from stablepop.report.page.packing import deflated, pack, pack_numbers, shown
from stablepop.report.saved import Drawn, Saved
from stablepop.report.view import Reading, when
from stablepop.settings import Settings, declarations

_WEB = Path(__file__).parent / "web"
_SCRIPTS = (
    "dom",
    "data",
    "state",
    "saving",
    "map",
    "ranking",
    "traces",
    "pyramid",
    "pairs",
    "charts",
    "profile",
    "main",
)
_LABELS = ("year", "period_years", "age_step", "kind", "flags")

_FIXED_BYTES = 4_200_000
"""Allowance for the charting library, the figures and the text."""

_QUESTIONS = {
    "Where is the population heading?": ("projection", "waves", "logistic"),
    "Why are its ages and its growth as they are?": ("causes", "cross", "variable_r", "relations"),
    "How long do people live?": ("report", "mortality", "sexes", "cohorts", "model_life_tables"),
    "What are families like?": ("kin", "maternity", "families", "fathers"),
    "How far can the numbers be trusted?": ("quality", "uncertainty"),
}
"""The analyses by the reader's question, the most asked first. Any other follows them."""


def write(
    folder: Path, settings: Settings, manifest: dict[str, Any], cores: int, aside: Drawn | None = None
) -> None:
    """Write `report.html` into `folder` from its `tables/`, and `figures/` unless they are drawn `aside`."""
    reading = Reading(folder, settings)
    # Reading and deflating release the interpreter, so they go on beside the drawing.
    with ThreadPoolExecutor(1) as pool:
        packing = pool.submit(_data, reading, manifest["publishers"])
        library = pool.submit(_library)
        if cores < 2:
            packing.result()
        drawn = [] if aside else _draw(reading, folder / "figures")
        data = packing.result()
    ran = [
        each
        for name, each in declarations.declarations().items()
        if not each.optional or (name in settings["analyses"] and name not in manifest["skipped_analyses"])
    ]
    page = _templates().get_template("page.html.jinja")
    text = page.render(
        title=answer.question(reading),
        answer=answer.sentences(reading),
        scope=_scope(reading),
        data=data,
        declarations=declarations.declarations(),
        ran=ran,
        questions=_by_question(ran, data["charts"]),
        published=published_page.describe(folder, settings),
        problems=findings.problems(reading),
        set_aside=findings.set_aside(reading),
        changes=findings.changes(reading),
        manifest=manifest,
        publishers=[declarations.publishers()[key] for key in manifest["publishers"]],
        settings=yaml.safe_dump(dict(manifest["settings"]), sort_keys=False, allow_unicode=True),
        style=_inline(_WEB / "style.css") + _inline(_WEB / "published.css"),
        library=library.result(),
        scripts=[_inline(_WEB / f"{name}.js") for name in _SCRIPTS],
        figures=aside.result() if aside else drawn,
    )
    (folder / "report.html").write_text(text, encoding="utf-8")


def _draw(reading: Reading, folder: Path) -> list[Saved]:
    # A process that leaves the drawing to another is spared the second that seaborn takes to import.
    from stablepop.report import figures

    return figures.write(reading, folder)


def _size_limit(populations: int) -> float:
    """Bytes: 9.5 MB for up to 3,000 populations, rising to 28 MB, so that the page can be mailed."""
    return min(9.5e6 + 600 * max(populations - 3_000, 0), 28e6)


@cache
def _library() -> Markup:
    """plotly.js, deflated: as it comes, it would be half of the page."""
    return Markup(deflated((files("plotly") / "package_data" / "plotly.min.js").read_bytes(), level=1))


def _by_question(
    ran: list[declarations.Declaration], described: list[dict[str, Any]]
) -> dict[str, list[declarations.Declaration]]:
    drawn = {chart["owner"] for chart in described}
    left = {each.name: each for each in ran if (each.optional and each.panels) or each.name in drawn}
    groups = {text: [left.pop(name) for name in names if name in left] for text, names in _QUESTIONS.items()}
    return {text: own for text, own in (groups | {"What else is there?": [*left.values()]}).items() if own}


def _data(reading: Reading, publishers: list[str]) -> dict[str, Any]:
    """Everything that the page's scripts read."""
    rows, places, columns = reading.indicators, reading.places, reading.declared["indicators"].columns
    wanted = [name for chart in charts.declared(reading) for name in (chart.panel.x, chart.panel.by)]
    names = dict.fromkeys([*_LABELS, *reading.measures, *(name for name in wanted if name in columns)])
    packed = {name: pack(rows[name], columns[name], spare=2 if columns[name].digits else 0) for name in names}
    packed["location"] = pack_numbers(places.index.get_indexer(rows["location"]), 0)
    drawn_map = maps.describe(reading, publishers)
    budget = _size_limit(len(rows)) - _FIXED_BYTES - len(json.dumps([packed, drawn_map]))
    order = reading.cross_section["location"].tolist() or places.index.tolist()
    everything = declarations.declarations().values()
    owners = {
        name: _owner(each)
        for each in everything
        if "indicators" in each.tables
        for name in each.tables["indicators"].columns
    }
    return {
        "places": places.reset_index(names="code").to_dict("records"),
        "indicators": packed,
        "measures": {name: shown(columns[name]) | {"owner": owners[name]} for name in reading.measures},
        "charts": charts.describe(reading, places.index, budget),
        "flags": {
            code: {"meaning": problem.meaning, "owner": _owner(each)}
            for each in everything
            for code, problem in each.problems.items()
        },
        "map": drawn_map,
        "opening": {
            "indicator": reading.headline,
            "year": reading.year,
            "location": order[-1] if order else None,
            "nearest": reading.scattered,
        },
    }


def _owner(declaration: declarations.Declaration) -> str:
    """The title of an analysis; nothing for the core."""
    return declaration.title if declaration.optional else ""


def _scope(reading: Reading) -> dict[str, Any]:
    rows = reading.indicators
    return {
        "populations": len(rows),
        "locations": rows["location"].nunique(),
        "years": when(rows) if len(rows) else "",
        "hidden": len(reading.hidden),
        "projected": int((rows["kind"] == "projection").sum()),
    }


def _templates() -> Environment:
    environment = templates(_WEB)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "count": lambda count, noun: f"{count:,} {noun}{'' if count == 1 else 's'}",
        "base64": lambda content: b64encode(content).decode(),
    }
    return environment


def _inline(file: Path) -> Markup:
    return Markup(file.read_text(encoding="utf-8"))
