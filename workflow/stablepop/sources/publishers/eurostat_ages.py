"""Eurostat's ages, which mix single years with groups, as series that cover each age once."""

import re

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.files.document import Document
from stablepop.sources.observations import OPEN, UNKNOWN_AGE
from stablepop.sources.publishers import labels

# Ages that are no interval, in the place of a lower bound and a width.
TOTAL, _UNKNOWN, _REST = (-2, 0), (UNKNOWN_AGE, OPEN), (-3, 0)
_FERTILE = range(15, 50)
_GROUP = 5


def age_group(label: str, document: Document) -> tuple[int, int]:
    text = label.strip().lower()
    if text in ("total", "unk", "unknown", "y_open", "open-ended age class"):
        return {"t": TOTAL, "u": _UNKNOWN}.get(text[0], _REST)
    if match := re.fullmatch(r"(?:y_lt|less than )([1-9][0-9]?)(?: years?)?", text):
        return 0, int(match[1])
    text = re.sub(r"^y_ge([0-9]+)$|^([0-9]+) years or over$", r"\1\2+", text)
    if group := labels.age_group(re.sub("^y|^from | years?$", "", text).replace(" to ", "-")):
        return group
    raise InputError(f"{label[:40]!r} is not one of Eurostat's ages", file=document.name, place="age")


def column(wide: pd.DataFrame, age: tuple[int, int]) -> np.ndarray:
    return wide[age].to_numpy() if age in wide else np.full(len(wide), np.nan)


def without_overlap(wide: pd.DataFrame, *, of_mothers: bool) -> pd.DataFrame:
    """Each series on ages that do not overlap: single ages, or their five-year group where one is missing."""
    singles = np.column_stack([column(wide, (age, 1)) for age in range(labels.LAST_AGE)])
    series = np.arange(len(wide))
    grouped = np.zeros(singles.shape, bool)
    parts = []

    def add(rows: np.ndarray, age: np.ndarray | int, width: int, values: np.ndarray) -> None:
        parts.append(pd.DataFrame({"series": rows, "age": age, "width": width, "value": values}))

    for age in range(0, labels.LAST_AGE, _GROUP):
        values = column(wide, (age, _GROUP))
        if of_mothers and age == _FERTILE.stop:
            # Published total fertility counts the rate at "50 or over" five times.
            values = np.where(np.isnan(values), column(wide, (age, OPEN)), values)
        within = singles[:, age : age + _GROUP]
        needed = np.isnan(within).any(axis=1) & ~np.isnan(values)
        # A group without events is five single ages without them.
        within[needed & (values == 0) & ~(within > 0).any(axis=1)] = 0
        needed &= np.isnan(within).any(axis=1)
        grouped[needed, age : age + _GROUP] = True
        add(series[needed], age, _GROUP, values[needed])

    given = grouped | ~np.isnan(singles)
    held = given.any(axis=1)
    top = labels.LAST_AGE - given[:, ::-1].argmax(axis=1)
    every = np.arange(labels.LAST_AGE)
    expected = np.isin(every, _FERTILE) if of_mothers else every < top[:, None]
    rows, ages = np.nonzero((given | expected) & ~grouped & held[:, None])
    add(rows, ages, 1, singles[rows, ages])
    if not of_mothers:
        # The open group starts where the ages with values end, which varies by country and year.
        rest = column(wide, _REST).copy()
        for age in np.unique(top[held]).tolist():
            stated = column(wide, (age, OPEN))
            rest = np.where((top == age) & ~np.isnan(stated), stated, rest)
        add(series[held], top[held], OPEN, rest[held])
    unknown = column(wide, _UNKNOWN)
    some = held & (np.nan_to_num(unknown) != 0)
    add(series[some], *_UNKNOWN, unknown[some])
    return pd.concat(parts, ignore_index=True).join(wide.index.to_frame(index=False), on="series")
