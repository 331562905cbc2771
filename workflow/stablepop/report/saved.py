"""What the page needs of a figure, apart from the libraries that draw it."""

from concurrent.futures import Future
from typing import NamedTuple


class Saved(NamedTuple):
    name: str
    title: str
    caption: str
    preview: bytes
    """A small PNG for the page."""


Drawn = Future[list[Saved]]
"""Figures that another process is drawing."""
