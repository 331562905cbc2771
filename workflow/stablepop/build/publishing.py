"""Put a finished build in place of the last one, so that no failure leaves a mixture of the two.

A build is written to a staging folder. Renaming that folder to `.next` commits it; what follows is a few
renames that anyone may finish, as the next run and `load` do after a kill. The old build is moved
aside whole before any of the new one comes in, so one that Windows will not let go of can be put back.
"""

import os
import re
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stablepop.build import lock
from stablepop.build.job import Failure
from stablepop.errors import InputError

PUBLISHED = ("tables", "figures", "report.html", "manifest.json")
"""What a build replaces under `results/`, in the order of replacing."""

_LOCK = "intermediate/.publishing.lock"
_LOCK_SECONDS = 60
# Virus scanners and synchronised folders hold a new file for a moment.
_WAITS = (0.1, 0.3, 0.6, 1.0)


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
    _move(staged, results / ".next")
    finish(results)
    history = _history(results)
    for path in history[: max(0, len(history) - keep_builds)]:
        shutil.rmtree(path, ignore_errors=True)


def finish(results: Path) -> None:
    """Move a committed build into place, if there is one. Safe to interrupt and to repeat.

    If the old build cannot be moved, it stays whole, the new one is given up, and a Failure says why.
    """
    new = results / ".next"
    if not new.is_dir():
        return
    (results / "intermediate" / "report").mkdir(parents=True, exist_ok=True)
    (results / _LOCK).touch()
    with lock.at(results / _LOCK, lifetime=_LOCK_SECONDS):
        if not new.is_dir():
            return
        _move_aside(results)
        for kept in new.glob("history/*"):
            (results / "history").mkdir(exist_ok=True)
            _move(kept, results / "history" / kept.name)
        for name in PUBLISHED:
            if (new / name).exists():
                _move(new / name, results / name)
        _discard(results)


def is_whole(results: Path) -> bool:
    """Whether the published files are all of one build, be it the old one or a committed one."""
    new = results / ".next"
    return not any(new.glob("*.old")) or not any((new / name).exists() for name in PUBLISHED)


def _move_aside(results: Path) -> None:
    new = results / ".next"
    waiting = [name for name in PUBLISHED if (new / name).exists() or (new / f"{name}.absent").exists()]
    for name in waiting:
        try:
            if os.path.lexists(results / name):
                _move(results / name, new / f"{name}.old")
        except OSError as error:
            if len(waiting) == len(PUBLISHED):
                for old in list(new.glob("*.old")):
                    _move(old, results / old.stem)
                _discard(results)
            raise Failure(
                f"{_in_use(results / name)} cannot be replaced ({error.strerror}). If it is open in Excel or "
                "another program, close it, and run again."
            ) from None


def _in_use(target: Path) -> Path:
    """Windows refuses to move a folder that holds an open file, but does not say which."""
    for path in filter(Path.is_file, sorted(target.rglob("*"))):
        try:
            path.open("r+b").close()
        except OSError:
            return path
    return target


def _move(source: Path, target: Path) -> None:
    for wait in _WAITS:
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(wait)
    source.rename(target)


def _discard(results: Path) -> None:
    """NFS keeps a deleted file while any host has it open, so the name `.next` is freed first."""
    waste = results / "intermediate" / "report" / f"staging-{uuid.uuid4().hex[:8]}"
    _move(results / ".next", waste)
    shutil.rmtree(waste, ignore_errors=True)


def _history(results: Path) -> list[Path]:
    return sorted((path for path in results.glob("history/*-*") if _number(path)), key=_number)


def _number(kept: Path) -> int:
    match = re.fullmatch(r"(\d+)-\d{8}T\d{6}Z", kept.name)
    return int(match[1]) if match else 0
