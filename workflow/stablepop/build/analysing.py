"""A job of several optional analyses, which share its start and its reading.

Each keeps its tables in a folder of its own beside the job's receipt, with a key of what they were made
from, and is computed again only when that has changed.
"""

import hashlib
import shutil
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from stablepop.build.job import EXPECTED, importing
from stablepop.build.records import CONTENTS, MADE, how_made, sizes, write_record


def run(receipt: str, populations: str | list[str], analyses: Mapping[str, Mapping[str, Any]]) -> None:
    """`analyses` gives each one's `settings` and `code`. A list of `populations` is that of all shards."""
    home = Path(receipt).parent
    files = [Path(populations)] if isinstance(populations, str) else list(map(Path, populations))
    part = files[0].parent.name if isinstance(populations, str) else "all"
    # A shard's last step follows any other, so its date tells of them all.
    inputs = [
        (file.parent.name, (home.parent / "stable" / file.parent.name / CONTENTS).stat().st_mtime_ns)
        for file in files
    ]
    computed, written = [], []
    for name, params in analyses.items():
        folder = home.parent / name / part
        key = hashlib.sha256(repr((inputs, params)).encode()).hexdigest()
        if how_made(folder).get("key") != key:
            _compute(name, files, folder, params["settings"], key)
            computed.append(name)
        written += [folder / file for file in (MADE, *how_made(folder)["files"])]
    write_record(Path(receipt), {"computed": computed, "files": sizes(written, home)})


@cache
def _analysis() -> Callable[..., list[Path]]:
    """Imported late, since a job may find nothing to compute."""
    with importing():
        from stablepop.build import computing

    return computing.analysis


def _compute(name: str, files: list[Path], folder: Path, settings: Mapping[str, Any], key: str) -> None:
    (folder / MADE).unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        written = _analysis()(name, files, folder, settings)
    except EXPECTED:
        raise
    except Exception as error:
        raise RuntimeError(f"in the analysis {name}, {type(error).__name__}: {error}") from error
    write_record(folder / MADE, {"key": key, "files": sizes(written, folder)})
