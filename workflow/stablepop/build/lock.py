"""One run at a time in a directory. The system frees the lock when its process ends, however it ends.

Where the file system has no locks, as on some NFS and Lustre mounts, a marker file stands in for one.
"""

import atexit
import errno
import sys
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from stablepop.build.job import Failure, identity
from stablepop.build.records import STATE

_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


def hold() -> None:
    """Take the working directory for the rest of this process, if it has not done so yet."""
    _taken(STATE.absolute())


def at(path: Path, *, lifetime: float | None = None) -> BaseFileLock:
    """A lock that works on this file system.

    A marker is broken when its process has ended on this host, or once it is `lifetime` seconds old.
    """
    if _has_locks(path.parent):
        return FileLock(path, thread_local=False)
    with warnings.catch_warnings(action="ignore"):  # that a marker may expire while it is held
        return SoftFileLock(path.with_suffix(".marker"), thread_local=False, lifetime=lifetime)


def _has_locks(folder: Path) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in _NO_LOCKS
    return True


@cache
def _taken(folder: Path) -> BaseFileLock:
    folder.mkdir(parents=True, exist_ok=True)
    lock, owner = at(folder / "run.lock"), folder / "run.owner"
    try:
        lock.acquire(blocking=False)
    except Timeout:
        who = ""
        with suppress(OSError):
            host, _, pid = owner.read_text(encoding="utf-8").rpartition(":")
            who = f" (process {pid} on {host})"
        remedy = "Wait for it to end, or choose another directory."
        if isinstance(lock, SoftFileLock):
            remedy += f" If it was killed on another host, delete {lock.lock_file}."
        raise Failure(
            f"Another run is already running in {folder.parents[1]}{who} and holds its lock. {remedy}"
        ) from None
    atexit.register(lock.release)
    owner.write_text(identity(), encoding="utf-8")
    return lock
