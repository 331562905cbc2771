"""Each column of values as observations, with what is wrong with its cells."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.errors import quoted
from stablepop.sources.observations import OPEN
from stablepop.sources.tables.ages import Form, ages
from stablepop.sources.tables.by_age import Measured, by_age
from stablepop.sources.tables.cells import Values
from stablepop.sources.tables.description import in_yaml
from stablepop.sources.tables.rows import Rows


def measures(table: Rows, *, absent_is_zero: bool) -> Iterator[Measured]:
    for values in table.cells.values:
        read = {"sex_ratio_at_birth": _sex_ratio, "women_by_parity": _parity}.get(values.measure)
        measured = read(table, values) if read else by_age(table, values, absent_is_zero=absent_is_zero)
        _note_unreadable(table, values, measured.rows)
        yield measured


def _note_unreadable(table: Rows, values: Values, rows: np.ndarray) -> None:
    if len(values.odd.texts) > 1:
        table.note(
            rows[values.unreadable()[rows]],
            "unreadable_cell",
            lambda row: (
                f"{quoted(values.odd.at(row))} under {quoted(values.heading)} is not a number. Write "
                f"the number alone, "
                f"or leave the cell empty. If it means zero, give the file `zero: "
                f"[{in_yaml(values.odd.at(row))}]` in `sources`."
            ),
        )


def _of_females(
    measure: str, rows: np.ndarray, age: np.ndarray, width: np.ndarray, values: Values
) -> Measured:
    return Measured(measure, rows, np.zeros(len(rows), np.int8), age, width, values.numbers[rows])


def _sex_ratio(table: Rows, values: Values) -> Measured:
    """Each distinct value of a location and year, on whichever rows it stands."""
    rows = table.kept[values.filled()[table.kept]]
    repeats = pd.DataFrame({"of": table.location_year(rows), "value": values.numbers[rows]}).duplicated()
    rows = rows[~repeats.to_numpy()]
    return _of_females("sex_ratio_at_birth", rows, np.zeros(len(rows), int), np.full(len(rows), OPEN), values)


def _parity(table: Rows, values: Values) -> Measured:
    parity = table.cells.labels.get("children_ever_born", table.age)
    groups = ages(parity.texts)
    rows = table.kept[values.filled()[table.kept] & (table.sex[table.kept] != 1)]
    table.note(
        rows[parity.each([each.form is Form.UNREADABLE for each in groups], bool)[rows]],
        "unreadable_cell",
        lambda row: f"{quoted(parity.at(row))} is not a number of children. Write it as 0, 1 or 10+.",
    )
    rows = rows[parity.each([each.form not in (Form.UNREADABLE, Form.TOTAL) for each in groups], bool)[rows]]
    # Where several ages have their distribution, the oldest has the families that are most nearly complete.
    lower = table.age.each([each.lower for each in table.ages], int)[rows]
    frame = pd.DataFrame({"of": table.location_year(rows), "parity": parity.codes[rows], "age": lower})
    by_ages = frame.assign(again=frame.duplicated(["of", "parity"])).groupby("of")
    rows = rows[
        (~by_ages["again"].transform("any") | (lower == by_ages["age"].transform("max"))).to_numpy(bool)
    ]
    children, width = (parity.each([each[part] for each in groups], int)[rows] for part in (1, 2))
    return _of_females("women_by_parity", rows, children, width, values)
