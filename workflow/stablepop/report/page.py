"""The figures and the page, from a folder of result tables."""

from pathlib import Path
from typing import Any

from markupsafe import Markup

from stablepop.report import answer
from stablepop.report.reading import Reading
from stablepop.settings import Settings


def write(folder: Path, settings: Settings, manifest: dict[str, Any], cores: int) -> None:
    reading = Reading(folder, settings)
    (folder / "figures").mkdir(exist_ok=True)
    page = Markup('<!doctype html><meta charset="utf-8"><h1>{}</h1><p>{}</p>').format(
        answer.question(reading), Markup(" ").join(answer.sentences(reading))
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
