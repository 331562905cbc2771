"""Put a finished build in place of the last one, so that no failure leaves a mixture of the two.

A build is written to a staging folder. Renaming that folder to `.next` commits it; what follows is a few
renames that anyone may finish, as the next run and `load` do after a kill.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from stablepop.errors import InputError

PUBLISHED = ("tables", "figures", "report.html", "manifest.json")
"""What a build replaces under `results/`, in the order of replacing."""

_LOCK = "intermediate/.publishing.lock"


def check_ours(results: Path) -> None:
    """Refuse a folder in which publishing would delete what something else has made."""
    present = [results / name for name in PUBLISHED if os.path.lexists(results / name)]
    with suppress(OSError):
        if (results / _LOCK).exists() or b'"stablepop"' in (results / "manifest.json").read_bytes():
            return
    if foreign := [path for path in present if not path.is_dir() or any(path.iterdir())]:
        raise InputError(
            "was not made by stablepop, and a build would replace it",
            file=foreign[0],
            remedy="Move it, or choose another `--directory`.",
        )


@contextmanager
def staging(results: Path) -> Iterator[Path]:
    """An empty folder for the new build, which is removed unless `publish` takes it."""
    finish(results)
    check_ours(results)
    home = results / "intermediate" / "report"
    for abandoned in home.glob("staging-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(dir=home, prefix="staging-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "build")
        folder.mkdir()
        yield folder


def keep_in_history(results: Path, staged: Path, created: str) -> None:
    """Have the present build's manifest and indicators move to `history/` when `staged` is published."""
    number = max((_number(path) for path in _history(results)), default=0) + 1
    kept = staged / "history" / f"{number:04}-{re.sub(r'[^0-9TZ]', '', created)}"
    kept.mkdir(parents=True)
    shutil.copy2(results / "manifest.json", kept)
    shutil.copy2(results / "tables" / "indicators.parquet", kept)


def publish(results: Path, staged: Path, keep_builds: int) -> None:
    # What the new build lacks is marked, since after a kill it cannot be told from what has been moved.
    for name in PUBLISHED:
        if not (staged / name).exists():
            (staged / f"{name}.absent").touch()
    staged.rename(results / ".next")
    finish(results)
    history = _history(results)
    for path in history[: max(0, len(history) - keep_builds)]:
        shutil.rmtree(path)


def finish(results: Path) -> None:
    """Move a committed build into place, if there is one. Safe to interrupt and to repeat."""
    new = results / ".next"
    if not new.is_dir():
        return
    (results / "intermediate").mkdir(exist_ok=True)
    with FileLock(results / _LOCK):
        for kept in new.glob("history/*"):
            (results / "history").mkdir(exist_ok=True)
            kept.rename(results / "history" / kept.name)
        for name in PUBLISHED:
            source, target, absent = new / name, results / name, new / f"{name}.absent"
            if os.path.lexists(target) and (source.is_dir() or absent.exists()):
                target.rename(new / f"{name}.old")
            if source.exists():
                source.replace(target)
        shutil.rmtree(new, ignore_errors=True)


def _history(results: Path) -> list[Path]:
    return sorted((path for path in results.glob("history/*-*") if _number(path)), key=_number)


def _number(kept: Path) -> int:
    match = re.fullmatch(r"(\d+)-\d{8}T\d{6}Z", kept.name)
    return int(match[1]) if match else 0
