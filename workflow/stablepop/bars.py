"""Progress bars within one process: of `analyse`, and of a download."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

_WANTED: ContextVar[bool | None] = ContextVar("wanted", default=None)
_PATIENCE, _TICK = 2.0, 0.5
"""Seconds before a run counts as long, and between two readings of its clock."""


@contextmanager
def shown(wanted: bool | None) -> Iterator[None]:
    """Bars are drawn, or not; with None, where somebody is watching."""
    token = _WANTED.set(wanted)
    try:
        yield
    finally:
        _WANTED.reset(token)


def hidden() -> bool:
    if (wanted := _WANTED.get()) is not None:
        return not wanted
    # A notebook's stream is no terminal, but it draws a line over again as one does.
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return not (in_notebook or (sys.stderr is not None and sys.stderr.isatty()))


@contextmanager
def steps(total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call with the name of each step as it begins."""
    if hidden():
        yield lambda step: None
        return
    begun: list[str] = []
    over = threading.Event()
    looks = "{desc:<18} {bar:30} {n}/{total} steps, {elapsed}"
    delay = 0 if _WANTED.get() else _PATIENCE
    bar = tqdm(total=total, bar_format=looks, delay=delay, mininterval=0, miniters=0, leave=False)

    def begin(step: str) -> None:
        bar.set_description_str(step, refresh=False)
        bar.update(1 if begun else 0)
        begun.append(step)

    def tick() -> None:
        while not over.wait(_TICK):
            bar.update(0)

    # One step may take most of the run, so the clock goes on by itself.
    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    try:
        yield begin
    finally:
        over.set()
        clock.join()
        bar.close()
