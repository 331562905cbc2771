"""A digest of all that decides a step's result but its input and settings.

Snakemake sees a change in a rule's script, but not in the modules that the script imports.
"""

import hashlib
import re
from functools import cache
from importlib import metadata
from pathlib import Path

from stablepop.paths import PACKAGE, RESOURCES, ROOT
from stablepop.settings.declarations import CORE_STAGES, SHARED_COLUMNS, declarations

_IMPORT = re.compile(
    r"^[ \t]*(?:from (stablepop[\w.]*) import (\([^)]*\)|.*)|import (stablepop[\w.]*))", re.M
)

_JOBS = {"fetch": "fetching", "clean": "cleaning", "report": "reporting"}


@cache
def of_step(step: str) -> str:
    digest = hashlib.sha256(_libraries().encode())
    for path in [*sorted(files_of(step)), *sorted(ROOT.glob("workflow/scripts/*.py"))]:
        digest.update(f"{path.name}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def files_of(step: str) -> set[Path]:
    """The modules, declarations and resources that a step's job reads."""
    if step not in _JOBS:
        job = "analysing" if declarations()[step].optional else "computing"
        code = _closure(f"stablepop.build.{job}", declarations()[step].module)
        if PACKAGE / "analyses/published/printed.py" in code:
            code |= set((RESOURCES / "printed").iterdir())
        return code | {declarations()[step].path, SHARED_COLUMNS}
    files = _closure(f"stablepop.build.{_JOBS[step]}")
    if step == "clean":
        files |= {
            SHARED_COLUMNS,
            # Its conditions decide which deaths `correct_deaths` may correct.
            declarations()["quality"].path,
            *RESOURCES.glob("location*.csv"),
            *PACKAGE.glob("sources/tables/**/*.yaml"),
        }
        files |= {
            each.path for each in declarations().values() if not each.optional and _concerns_clean(each.name)
        }
    if step == "report":
        files |= {SHARED_COLUMNS, *(each.path for each in declarations().values())}
        for folder in (PACKAGE / "report", RESOURCES):
            files |= {path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}
    return files


def _concerns_clean(name: str) -> bool:
    """Its own declaration, and those that say how severe the readers' findings are."""
    return name == "clean" or (bool(declarations()[name].problems) and name not in CORE_STAGES)


def _closure(*modules: str) -> set[Path]:
    found: set[Path] = set()
    waiting = [path for module in modules if (path := _file(module))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path)
    return found


@cache
def _imports(path: Path) -> list[Path]:
    files = []
    for package, names, module in _IMPORT.findall(path.read_text(encoding="utf-8")):
        members = [f"{package}.{name}" for name in re.findall(r"\w+", re.sub(r"#.*|\bas \w+", "", names))]
        files += [_file(member) or _file(package) for member in members or [module]]
    return [file for file in files if file]


@cache
def _file(module: str) -> Path | None:
    base = PACKAGE.joinpath(*module.split(".")[1:])
    return next((path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None)


@cache
def _libraries() -> str:
    return " ".join(metadata.version(name) for name in ("numpy", "scipy", "pandas", "pyarrow"))
