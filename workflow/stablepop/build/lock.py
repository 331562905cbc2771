"""One run at a time in a directory. The system frees the lock when its process ends, however it ends."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from stablepop.build.job import Failure, identity
from stablepop.build.records import STATE


def hold() -> None:
    """Take the working directory for the rest of this process, if it has not done so yet."""
    _taken(STATE.absolute())


@cache
def _taken(folder: Path) -> BaseFileLock:
    folder.mkdir(parents=True, exist_ok=True)
    lock, owner = FileLock(folder / "run.lock", thread_local=False), folder / "run.owner"
    try:
        lock.acquire(blocking=False)
    except Timeout:
        who = ""
        with suppress(OSError):
            host, _, pid = owner.read_text().rpartition(":")
            who = f" (process {pid} on {host})"
        raise Failure(
            f"Another run is already running in {folder.parents[1]}{who} and holds its lock. "
            "Wait for it to end, or choose another directory."
        ) from None
    owner.write_text(identity())
    return lock
