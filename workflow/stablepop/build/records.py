"""The small JSON files through which jobs tell one another what they made."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from stablepop.checksums import sha256
from stablepop.settings.declarations import CORE_STAGES

STATE = Path(".snakemake", "stablepop")
"""What belongs to a working directory and not to its results."""

MADE = "made.json"
"""In a folder that a job makes again only when it must: the key of what it was made from, and its files."""

CONTENTS = "contents.json"
"""In a job's folder: its rows of each result table, by location."""

FIELDS = "fields.parquet"
"""In a core stage's folder: what it adds to the batches."""


def state_file(name: str, results: Path) -> Path:
    """A working directory has several folders of results when the workflow is a module."""
    return STATE / f"{name}-{hashlib.sha256(bytes(results)).hexdigest()[:8]}"


def remember_build(results: Path) -> None:
    """Note which build Snakemake's records describe."""
    state_file("build", results).write_text(sha256(results / "manifest.json"))


def is_other_build(results: Path) -> bool:
    """Whether `results` holds another build than the remembered one, as a restored backup does."""
    manifest, remembered = results / "manifest.json", state_file("build", results)
    return manifest.exists() and not (remembered.exists() and remembered.read_text() == sha256(manifest))


def read_record(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())


def write_record(path: Path, record: dict[str, Any]) -> None:
    """All of it or nothing."""
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
    partial.replace(path)


def sizes(files: Iterable[Path], base: Path) -> dict[str, int]:
    """A record's entry `files`: what a job made beside its declared output, relative to that one's folder."""
    return {_relative(file, base): file.stat().st_size for file in files}


def _relative(file: Path, base: Path) -> str:
    try:
        return os.path.relpath(file, base)
    except ValueError:  # on another drive of Windows
        return str(file.absolute())


def how_made(folder: Path) -> dict[str, Any]:
    """The folder's `MADE`, if all that it lists is still there."""
    record = folder / MADE
    return read_record(record) if record.exists() and is_intact(record) else {}


def is_intact(record: Path) -> bool:
    """Whether the `files` of a record are still as it lists them. A record that is not there lists none."""
    if not record.exists():
        return True
    try:
        files = read_record(record)["files"]
        return all((record.parent / name).stat().st_size == size for name, size in files.items())
    except (OSError, ValueError, KeyError):
        return False


def remove_broken_stages(results: Path) -> None:
    """Snakemake empties a job's folder before it notes the job as begun. A run that is killed in between
    leaves a part of the old folder, which would pass for a new one.
    """
    for folder in [each for stage in CORE_STAGES for each in results.glob(f"intermediate/{stage}/*/")]:
        try:
            parts = [f"{table}.parquet" for table in read_record(folder / CONTENTS)["rows"]]
            whole = all((folder / name).exists() for name in (".snakemake_timestamp", FIELDS, *parts))
        except (OSError, ValueError):
            whole = False
        if not whole:
            shutil.rmtree(folder, ignore_errors=True)
