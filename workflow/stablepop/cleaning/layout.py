"""Populations whose sources give the same measures on the same age groups."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stablepop.cleaning.series import Schedule


@dataclass(frozen=True)
class Layout:
    schedules: Mapping[tuple[str, str], Schedule]  # by measure and sex
    counted: frozenset[tuple[str, str]]
    labels: Mapping[str, np.ndarray]
    count_dates: Mapping[str, tuple[np.ndarray, np.ndarray]]  # of `count_before` and `count_after`, by sex

    def get(self, sex: str, *measures: str) -> Schedule | None:
        return next((self.schedules[m, sex] for m in measures if (m, sex) in self.schedules), None)
