"""Progress bars within one process: of `analyse`, and of a download."""

import io
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any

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


def bar(**options: Any) -> tqdm:
    """A bar that leaves nothing behind."""
    wanted = _WANTED.get()
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return tqdm(file=_CellLine(), disable=wanted is False, ascii=False, leave=False, **options)
    return tqdm(disable=None if wanted is None else not wanted, leave=False, **options)


@contextmanager
def steps(total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call with the name of each step as it begins."""
    looks = "{desc:<18} {bar:30} {n}/{total} steps, {elapsed}"
    line = bar(
        total=total, bar_format=looks, delay=0 if _WANTED.get() else _PATIENCE, mininterval=0, miniters=0
    )
    if line.disable:
        yield lambda step: None
        return
    over = threading.Event()

    def begin(step: str) -> None:
        finished = 1 if line.desc else 0
        line.set_description_str(step, refresh=False)
        line.update(finished)

    def tick() -> None:
        while not over.wait(_TICK):
            line.update(0)

    # One step may take most of the run, so the clock goes on by itself.
    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    try:
        yield begin
    finally:
        over.set()
        clock.join()
        line.close()


class _CellLine(io.TextIOBase):
    """One output of a notebook's cell, written over. The cell's stream would keep every state of a bar."""

    _output: Any = None

    def write(self, text: str) -> int:
        if text.strip("\r"):
            line = {"text/plain": text.strip()}
            if self._output is None:
                self._output = import_module("IPython.display").display(line, raw=True, display_id=True)
            else:
                self._output.update(line, raw=True)
        return len(text)
