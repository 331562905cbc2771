"""The figures and the page, from a folder of result tables."""

import json
import re
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from stablepop import declarations
from stablepop.paths import RESOURCES
from stablepop.report import answer, charts, figures, findings, published_page
from stablepop.report.packing import pack, pack_numbers, shown
from stablepop.report.reading import Reading, when
from stablepop.settings import Settings

_WEB = Path(__file__).parent / "web"
_SCRIPTS = ("dom", "data", "state", "map", "ranking", "traces", "charts", "profile", "main")
_LABELS = ("year", "period_years", "age_step", "kind", "flags")

_FIXED_BYTES = 6_400_000
"""Allowance for the charting library, the figures and the text."""


def write(folder: Path, settings: Settings, manifest: dict[str, Any], cores: int) -> None:
    """Write `figures/` and `report.html` into `folder`, from its `tables/`."""
    reading = Reading(folder, settings)
    # Reading and deflating release the interpreter, so they go on beside the drawing.
    with ThreadPoolExecutor(1) as pool:
        packing = pool.submit(_data, reading)
        if cores < 2:
            packing.result()
        drawn = figures.write(reading, folder / "figures")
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
        figures=drawn,
        published=published_page.describe(folder, settings),
        problems=findings.problems(reading),
        set_aside=findings.set_aside(reading),
        changes=findings.changes(reading),
        manifest=manifest,
        publishers=[declarations.publishers()[key] for key in manifest["publishers"]],
        settings=yaml.safe_dump(dict(manifest["settings"]), sort_keys=False, allow_unicode=True),
        style=_inline(_WEB / "style.css") + _inline(_WEB / "published.css"),
        library=_inline(files("plotly") / "package_data" / "plotly.min.js"),
        scripts=[_inline(_WEB / f"{name}.js") for name in _SCRIPTS],
    )
    (folder / "report.html").write_text(text, encoding="utf-8")


def _size_limit(populations: int) -> float:
    """Bytes: 9.5 MB for up to 3,000 populations, rising to 28 MB, so that the page can be mailed."""
    return min(9.5e6 + 600 * max(populations - 3_000, 0), 28e6)


def _data(reading: Reading) -> dict[str, Any]:
    """Everything that the page's scripts read."""
    rows, places, columns = reading.indicators, reading.places, reading.declared["indicators"].columns
    wanted = [name for chart in charts.declared(reading) for name in (chart.panel.x, chart.panel.by)]
    names = dict.fromkeys([*_LABELS, *reading.measures, *(name for name in wanted if name in columns)])
    packed = {name: pack(rows[name], columns[name], spare=2 if columns[name].digits else 0) for name in names}
    packed["location"] = pack_numbers(places.index.get_indexer(rows["location"]), 0)
    budget = _size_limit(len(rows)) - _FIXED_BYTES - len(json.dumps(packed))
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
        "world": _world(reading),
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


def _world(reading: Reading) -> dict[str, Any] | None:
    """The map, where it has at least two of the locations."""
    world = json.loads((RESOURCES / "map" / "world.json").read_text(encoding="utf-8"))
    return world if reading.places.index.isin([*world["shapes"], *world["dots"]]).sum() > 1 else None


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
    environment = Environment(
        loader=FileSystemLoader(_WEB),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "prose": lambda text: Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text)))),
        "count": lambda count, noun: f"{count:,} {noun}{'' if count == 1 else 's'}",
        "base64": lambda content: b64encode(content).decode(),
    }
    return environment


def _inline(file: Any) -> Markup:
    return Markup(file.read_text(encoding="utf-8"))
