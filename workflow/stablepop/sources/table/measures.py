"""Each column of values as observations, with what is wrong with its cells."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.sources.observations import OPEN
from stablepop.sources.table import labels
from stablepop.sources.table.by_age import Measured, by_age
from stablepop.sources.table.labels import Form
from stablepop.sources.table.rows import Rows
from stablepop.sources.table.sheet import Values
from stablepop.sources.table.words import quoted


def measures(table: Rows) -> Iterator[Measured]:
    for values in table.cells.values:
        read = {"sex_ratio_at_birth": _sex_ratio, "women": _parity}.get(values.column.field, by_age)
        measured = read(table, values)
        _note_unreadable(table, values, measured.rows)
        if measured.measure == "births":
            _note_sons(table, measured)
        yield measured


def _note_unreadable(table: Rows, values: Values, rows: np.ndarray) -> None:
    if values.unreadable:
        table.note(
            rows[np.isin(rows, list(values.unreadable))],
            "unreadable_cell",
            lambda row: (
                f"{quoted(values.unreadable[row])} under {quoted(values.column.text)} is not a number. "
                "Write the number alone, or leave the cell empty."
            ),
            values.column.sex,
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
    parity = table.cells.labels["children_ever_born"]
    groups = labels.ages(parity.texts)
    rows = table.kept[values.filled()[table.kept] & (table.sex[table.kept] != 1)]
    table.note(
        rows[parity.each([each.form is Form.UNREADABLE for each in groups], bool)[rows]],
        "unreadable_cell",
        lambda row: f"{quoted(parity.at(row))} is not a number of children. Write it as 0, 1 or 10+.",
    )
    rows = rows[parity.each([each.form not in (Form.UNREADABLE, Form.TOTAL) for each in groups], bool)[rows]]
    # Where several ages have their distribution, the oldest has the families that are most nearly complete.
    ages = table.age.each([each.lower for each in table.ages], int)[rows]
    frame = pd.DataFrame({"of": table.location_year(rows), "parity": parity.codes[rows], "age": ages})
    by_ages = frame.assign(again=frame.duplicated(["of", "parity"])).groupby("of")
    rows = rows[
        (~by_ages["again"].transform("any") | (ages == by_ages["age"].transform("max"))).to_numpy(bool)
    ]
    children, width = (parity.each([each[part] for each in groups], int)[rows] for part in (1, 2))
    return _of_females("women_by_parity", rows, children, width, values)


def _note_sons(table: Rows, births: Measured) -> None:
    """Fathers are older than mothers. Births that follow the mothers' ages in a sex ratio are sons."""
    if not (births.value[births.sex == 1] > 0).any():
        return
    population = table.location_year(births.rows)
    counts = pd.Series(births.value).groupby([population, births.age, births.sex]).sum().unstack(fill_value=0)
    counts = counts.reindex(columns=[0, 1], fill_value=0)
    totals = counts.groupby(level=0).transform("sum")
    apart = (counts[0] / totals[0] - counts[1] / totals[1]).abs().groupby(level=0).sum() / 2
    ratio = (totals[1] / totals[0]).groupby(level=0).first()
    sons = apart.index[(apart < 0.03) & ratio.between(1.005, 1.25)]
    table.note(
        births.rows[np.isin(population, sons) & (births.sex == 1) & (births.value > 0)],
        "births_by_sex_of_child",
        lambda row: (
            "the births on the male rows look like sons, not like children by age of father. If so, "
            "fertility comes out at half its level: put children of both sexes on the female rows."
        ),
    )
