"""Draw the figures in a process of their own, beside the rest of `report`.

Importing seaborn and drawing take as long as the tables, the exports and the page together.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from stablepop.report.saved import Drawn, Saved
from stablepop.report.view import Reading
from stablepop.settings import Settings


@contextmanager
def aside(folder: Path, settings: Settings, cores: int) -> Iterator[Callable[[], Drawn | None]]:
    """Gives the call that starts the drawing, once `folder` has its tables. On one core the page draws."""
    if cores < 2 or not settings["report"]:
        yield lambda: None
        return
    with ProcessPoolExecutor(1, initializer=_follow_job) as pool:
        pool.submit(_load)
        yield lambda: pool.submit(_draw, folder, settings)


def _draw(folder: Path, settings: Settings) -> list[Saved]:
    from stablepop.report import figures

    return figures.write(Reading(folder, settings), folder / "figures")


def _load() -> None:
    # The process ends after a few figures, so its garbage can wait.
    gc.disable()
    import_module("stablepop.report.figures")


def _follow_job() -> None:
    """The job answers an interrupt, and this process must not outlive a job that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end() -> None:
        if job := multiprocessing.parent_process():
            job.join()
            os._exit(1)

    threading.Thread(target=end, daemon=True).start()
