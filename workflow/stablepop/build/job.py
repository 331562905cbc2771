"""What surrounds every job: its log, a plain message for an expected failure, and an end with the run's."""

import errno
import gc
import os
import re
import socket
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from stablepop.errors import InputError

RUN = "STABLEPOP_RUN"
"""The variable by which the command line gives its jobs its host and process id."""

_STATUS = "exit status "
_UNLOGGED = 74
"""The exit status of a failed job that could not write its log: `EX_IOERR` of sysexits.h."""
_SIGNAL = re.compile(r"died with <Signals\.SIG(KILL|TERM)|exit status 1(37|43)\b")
_NO_ROOM = (
    "it could not write its log. The disk is full or a quota is used up: free some space and run again."
)


class Failure(Exception):
    """A step that stops for a reason which needs no traceback."""


EXPECTED = (InputError, Failure, OSError, MemoryError, KeyboardInterrupt)


def identity() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


@contextmanager
def job(log: str) -> Iterator[None]:
    """Warnings and the reason for a failure go to `log`, whose last line is the exit status."""
    host, _, pid = os.environ.get(RUN, "").rpartition(":")
    if host == socket.gethostname():
        threading.Thread(target=_end_with, args=(int(pid),), daemon=True).start()
    lines: list[str] = []

    def keep(message: Any, category: Any, filename: str, lineno: int, *_: Any) -> None:
        lines.append(warnings.formatwarning(message, category, filename, lineno).rstrip())

    warnings.showwarning = keep  # type: ignore[assignment]
    try:
        yield
    except EXPECTED as error:
        status, reason = explain(error)
    except Exception:
        status, reason = 1, traceback.format_exc().rstrip()
    else:
        status, reason = 0, ""
    try:
        Path(log).write_text("\n".join([*lines, f"\f{reason}", f"{_STATUS}{status}\n"]), "utf-8", "replace")
    except OSError:
        host, status = "", status and _UNLOGGED
    # The process ends here, and Python's last search for garbage would take a fifth of a small job's time.
    gc.freeze()
    if status:
        if not host:
            print(reason, file=sys.stderr)
        sys.exit(status)


@contextmanager
def importing() -> Iterator[None]:
    """Modules hold no garbage, and Python's searches for some would slow their import."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def outcome(log: Path, errors: Iterable[str] = ()) -> tuple[int, str] | None:
    """The exit status and reason of a job, unless it was ended from outside. `errors` are Snakemake's.

    A job that found no room leaves a log that is cut off, or none and only its exit status.
    """
    try:
        reason, _, status = log.read_text(encoding="utf-8").rpartition(_STATUS)
        return int(status), reason.partition("\f")[2].strip()
    except ValueError:
        # Snakemake leaves an empty log for a job that a signal has ended.
        return None if any(map(_SIGNAL.search, errors)) else (1, _NO_ROOM)
    except OSError:
        return (1, _NO_ROOM) if any(f"{_STATUS}{_UNLOGGED}" in error for error in errors) else None


def explain(error: BaseException) -> tuple[int, str]:
    """The exit status and the message for an `EXPECTED` failure."""
    if isinstance(error, KeyboardInterrupt):
        return 130, "Interrupted."
    if isinstance(error, MemoryError):
        return 1, "Out of memory. Set more `shards`, or use fewer cores."
    if not isinstance(error, OSError):
        return 2 if isinstance(error, InputError) else 1, str(error)
    cause = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    remedy = " The disk is full: free some space and run again." if full else ""
    return 1, f"{error.filename}: {cause}.{remedy}" if error.filename else f"{cause}.{remedy}"


def _end_with(pid: int) -> None:
    """A job of a killed run must not write beside the jobs of the next."""
    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(pid)
        while run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    os._exit(1)
