"""Empty the cells that a stage's declaration does not allow, and give the reason as a note.

A stage computes freely, and marks the rows where a declared condition fails in a column named by the
condition's code. A column's range is the last guard, against what no condition foresaw.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.settings import declarations
from stablepop.settings.declarations import Column, Condition, Declaration, Table
from stablepop.stages.batch import TABLE_SEXES, Tables, problems, stack

_ROUNDING = 1e-9
"""A value this near its range has only been rounded out of it, and takes the bound."""

_LARGEST = np.finfo(float).max


def enforce(declaration: Declaration, tables: Tables) -> Tables:
    """A stage's tables for whole locations, without the marks, and with the notes among its `problems`."""
    kept = {name: frame.copy(deep=False) for name, frame in tables.items() if name != "problems"}
    notes = [tables.get("problems", stack([]))]
    for code, condition in declaration.conditions.items():
        if places := list(_empty(kept, code, condition)):
            notes.append(_notes(stack(places), code, condition.problem.meaning))
    notes += [note for name, frame in kept.items() if len(frame) for note in _guard(frame, name)]
    return kept | {"problems": stack(notes)}


def _empty(tables: Tables, code: str, condition: Condition) -> Iterator[pd.DataFrame]:
    for name, columns in condition.empties.items():
        if name not in tables or code not in tables[name]:
            continue
        frame = tables[name]
        # Parts of a table that lack the mark were joined as NaN.
        fails = frame.pop(code).eq(True).to_numpy()
        if fails.any():
            for column in frame.columns.intersection(columns):
                frame[column] = frame[column].mask(fails)
            yield _places(frame, declarations.table(name), fails)


def _guard(frame: pd.DataFrame, name: str) -> Iterator[pd.DataFrame]:
    table = declarations.table(name)
    for key in frame.select_dtypes("float").columns.intersection(list(table.columns)):
        values, (low, high) = frame[key].to_numpy(), _bounds(table.columns[key])
        if np.fmin.reduce(values) < low or np.fmax.reduce(values) > high:
            outside = (values < low - _ROUNDING) | (values > high + _ROUNDING)
            frame[key] = np.where(outside, np.nan, values.clip(low, high))
            if outside.any():
                message = f"`{key}` in `{name}` left its possible range, and is empty there."
                yield _notes(_places(frame, table, outside), "out_of_range", message)


def _bounds(column: Column) -> tuple[float, float]:
    low, high = column.range or (-np.inf, np.inf)
    return max(low, -_LARGEST), min(high, _LARGEST)


def _places(frame: pd.DataFrame, table: Table, fails: np.ndarray) -> pd.DataFrame:
    """For each population in the table, whether it `fails`, with the sex and the first age if only some do.

    In a table across locations, the first key stands for the location.
    """
    labels = frame.filter([table.keys[0], "year", "sex"])
    # A population's rows mostly lie together, and taking each such run at once spares a large sort.
    runs = np.flatnonzero((labels != labels.shift()).any(axis="columns"))
    ages = np.where(fails, frame.get("age", np.nan), np.nan)
    fails, labels = np.logical_or.reduceat(fails, runs), labels.iloc[runs]
    about = labels.reindex(columns=["year"]).assign(
        location=labels[table.keys[0]],
        fails=fails,
        age=np.fmin.reduceat(ages, runs),
        sex=np.where(
            fails, pd.Index(TABLE_SEXES).get_indexer(labels["sex"]) if "sex" in labels else -1, np.nan
        ),
    )
    found = about.groupby(["location", "year"], dropna=False).agg(
        fails=("fails", "any"), age=("age", "min"), sex=("sex", "min"), other=("sex", "max")
    )
    sex = found["sex"].where(found["sex"] == found.pop("other")).map(dict(enumerate(TABLE_SEXES)))
    return found.assign(sex=sex, age=found["age"].where(found["age"] > 0)).reset_index()


def _notes(places: pd.DataFrame, code: str, message: str) -> pd.DataFrame:
    """One row for a population, or for a location if the same holds in all its several years."""
    found = places[places["fails"]].drop_duplicates(["location", "year"])
    alike = found.groupby(["location", "sex", "age"], dropna=False)["year"].transform("count")
    years = found["location"].map(places.groupby("location")["year"].nunique())
    found = found.assign(year=found["year"].mask((alike == years) & (years > 1))).drop_duplicates()
    return problems(found["location"], found["year"], code, message, sex=found["sex"], age=found["age"])
