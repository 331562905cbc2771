"""A table that is ready to be written in any format."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop.settings.declarations import Column

_SILENT_UNITS = ("text", "label", "code", "codes", "year", "position", "ratio", "yes or no", "as printed")


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    note: str
    frame: pd.DataFrame
    """With the column names of its CSV file."""
    headings: Sequence[str]
    digits: np.ndarray
    """Decimals to show, for each column or each cell; `PLAIN` for a year, which has no separator."""
    labels: int
    """How many leading columns say what a row is."""
    defined: Sequence[tuple[str, Column]]
    """The measures in it, by name."""

    def decimals(self) -> list[list[int]]:
        return np.broadcast_to(self.digits, self.frame.shape).tolist()

    def cells(self) -> list[list[object]]:
        """Plain values by row, with None for an empty one."""
        return self.frame.astype(object).where(self.frame.notna(), None).to_numpy().tolist()


PLAIN = -1


def heading(column: Column) -> str:
    return column.label if column.unit in _SILENT_UNITS else f"{column.label} ({column.unit})"


def digits_of(column: Column) -> int:
    return column.digits if column.type == "float" else PLAIN


def listing(
    name: str, title: str, note: str, frame: pd.DataFrame, columns: list[Column], labels: int
) -> Sheet:
    """A sheet in which each column is a declared one."""
    digits = np.array([digits_of(column) for column in columns])
    defined = list(zip(frame.columns, columns, strict=True))
    return Sheet(name, title, note, frame, [heading(column) for column in columns], digits, labels, defined)
