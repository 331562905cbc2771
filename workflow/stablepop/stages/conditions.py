"""Empty the cells that a stage's declaration does not allow, and give the reason as a note.

A stage computes freely, and marks the rows where a declared condition fails in a column named by the
condition's code. A column's range is the last guard, against what no condition foresaw.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import declarations
from stablepop.declarations import Column, Declaration, Table
from stablepop.stages.batch import Tables, problems, stack

_ROUNDING = 1e-9
"""A value this near its range has only been rounded out of it, and takes the bound."""

_LARGEST = np.finfo(float).max


def enforce(declaration: Declaration, tables: Tables) -> Tables:
    """A stage's tables for whole locations, without the marks, and with the notes among its `problems`."""
    kept = dict(tables)
    notes: list[pd.DataFrame] = []
    failed = defaultdict(list)
    for name, frame in tables.items():
        if name == "problems" or not len(frame):
            continue
        table = declarations.table(name)
        kept[name] = frame = frame.copy(deep=False)
        for code, condition in declaration.conditions.items():
            if code not in frame:
                continue
            # Parts of a table that lack the mark were joined as NaN.
            fails = frame.pop(code).eq(True).to_numpy()
            failed[code].append(_places(frame, table).assign(fails=fails))
            for column in frame.columns.intersection(condition.empties[name]):
                frame[column] = frame[column].mask(fails)
        notes += _guard(frame, name, table)
    notes += [_note(stack(places), code) for code, places in failed.items()]
    return kept | {"problems": stack([tables.get("problems", stack([])), *notes])}


def _guard(frame: pd.DataFrame, name: str, table: Table) -> Iterator[pd.DataFrame]:
    for key in frame.select_dtypes("float").columns.intersection(list(table.columns)):
        values, (low, high) = frame[key].to_numpy(), _bounds(table.columns[key])
        if not (np.fmin.reduce(values) < low or np.fmax.reduce(values) > high):
            continue
        outside = (values < low - _ROUNDING) | (values > high + _ROUNDING)
        frame[key] = np.where(outside, np.nan, values.clip(low, high))
        rows = _places(frame, table)[outside].drop_duplicates(["location", "year", "sex"])
        message = f"`{key}` in `{name}` left its possible range, and is empty there."
        yield problems(
            rows["location"], rows["year"], "out_of_range", message, sex=rows["sex"], age=rows["age"]
        )


def _bounds(column: Column) -> tuple[float, float]:
    low, high = column.range or (-np.inf, np.inf)
    return max(low, -_LARGEST), min(high, _LARGEST)


def _places(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """What each row is about. In a table across locations, its first key stands for the location."""
    return frame.reindex(columns=["year", "sex", "age"]).assign(location=frame[table.keys[0]])


def _note(places: pd.DataFrame, code: str) -> pd.DataFrame:
    """One row for a population, or for a location if the same holds in all its several years."""
    failing = places[places["fails"]]
    if not len(failing):
        return stack([])
    failing = failing.assign(sex=failing["sex"].map({"female": 1, "male": 2}))
    found = failing.groupby(["location", "year"], dropna=False).agg(
        first=("sex", "min"), last=("sex", "max"), age=("age", "min")
    )
    found["sex"] = (
        found.pop("first").where(lambda first: first == found["last"]).map({1: "female", 2: "male"})
    )
    found = found.drop(columns="last").reset_index()
    alike = found.groupby(["location", "sex", "age"], dropna=False)["year"].transform("count")
    years = found["location"].map(places.groupby("location")["year"].nunique())
    found = found.assign(year=found["year"].mask((alike == years) & (years > 1))).drop_duplicates()
    message = declarations.problems()[code].meaning
    return problems(found["location"], found["year"], code, message, sex=found["sex"], age=found["age"])
