"""What `clean` finds wrong, and which populations it sets aside."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stablepop.settings import declarations
from stablepop.stages.batch import problems, stack


class Finding(NamedTuple):
    code: str
    message: str
    age: int | None = None


class Findings:
    """Findings about numbered populations. An error sets its population aside and closes its record."""

    def __init__(self, location: np.ndarray, year: np.ndarray) -> None:
        self._location, self._year = location, year
        self._found: list[tuple[np.ndarray, bool, pd.DataFrame]] = []
        self.failed = np.zeros(len(year), dtype=bool)

    def add(
        self,
        populations: np.ndarray,
        code: str,
        message: str | Sequence[str],
        *,
        sex: Any = None,
        age: Any = None,
        note: bool = False,
    ) -> None:
        """With `note`, a warning is known to be harmless for these populations."""
        if not len(populations):
            return
        rows = problems(self._location[populations], self._year[populations], code, message, sex=sex, age=age)
        rows = rows.assign(severity="note") if note else rows
        error = declarations.problems()[code].severity == "error"
        # What follows from a first error is noise: a negative count also gives an absurd rate.
        fresh = ~self.failed[populations]
        # An unused measure may be the very reason for a later error, so it is kept beside it.
        self._found.append((populations[fresh], error or code == "measure_unused", rows[fresh]))
        self.failed[populations] |= error

    def withdraw(self, where: np.ndarray) -> None:
        """Leave these populations out, with no finding but their errors."""
        self._found = [
            (about[stay], kept, rows[stay])
            for about, kept, rows in self._found
            for stay in [~where[about] | (rows["severity"] == "error").to_numpy()]
        ]

    def table(self) -> pd.DataFrame:
        return stack(rows if kept else rows[~self.failed[about]] for about, kept, rows in self._found)


class Reporter:
    """Findings about some of the populations, given as masks over just those."""

    def __init__(self, findings: Findings, populations: np.ndarray) -> None:
        self._findings, self._populations = findings, populations

    def __len__(self) -> int:
        return len(self._populations)

    @property
    def failed(self) -> np.ndarray:
        return self._findings.failed[self._populations]

    def take(self, rows: np.ndarray) -> "Reporter":
        return Reporter(self._findings, self._populations[rows])

    def add(
        self,
        where: Any,
        code: str,
        message: Any,
        *,
        sex: str | None = None,
        age: Any = None,
        note: bool = False,
    ) -> None:
        """`message` and `age` are each one value for all, or a function of a population's row."""
        rows = np.flatnonzero(np.broadcast_to(where, len(self)))
        message, age = ([each(row) for row in rows] if callable(each) else each for each in (message, age))
        self._findings.add(self._populations[rows], code, message, sex=sex, age=age, note=note)
