"""A column of values by age, as observations."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources.observations import OPEN, SEXES
from stablepop.sources.table.age_groups import LEFT_OUT, NONE, Layout, layout
from stablepop.sources.table.labels import Form
from stablepop.sources.table.rows import BOTH, Rows
from stablepop.sources.table.sheet import Values
from stablepop.sources.table.words import quoted

FERTILITY = ("births", "fertility_rate")
_WRITE_RANGES = "Add what is missing, or write the ages as ranges, such as 0-4 and 85+."
# Real populations have at least half as many aged 0-4 as 5-9, and at most a third as many infants.
_LEAST_CHILD_RATIO = 0.4
# From this age a row that is left off most likely had nobody in it.
_RARE_AGE = 100


class Measured(NamedTuple):
    """Observations, each from a row of the table."""

    measure: str
    rows: np.ndarray
    sex: np.ndarray
    age: np.ndarray
    width: np.ndarray
    value: np.ndarray


def by_age(table: Rows, values: Values) -> Measured:
    measure, filled = values.column.field, values.filled()
    rows, sex = _rows_and_sexes(table, values, filled)
    lower = table.age.each([age.lower for age in table.ages], np.int16)
    series = table.location_year(rows) << 1 | sex
    order = np.argsort(series << 8 | (lower[rows] + 1), kind="stable")
    rows, sex, series = rows[order], sex[order], series[order]
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    ends = np.append(starts[1:], len(rows))[: len(starts)]
    states = table.age.codes[rows].astype(np.int32) << 1 | filled[rows]

    # Thousands of populations share a few patterns of labels and empty cells.
    known: dict[tuple[bytes, bool], tuple[Layout, np.ndarray]] = {}
    widths = np.empty(len(rows), np.int16)

    def lay_out(start: int, end: int, open_last: bool = False) -> Layout:
        state = states[start:end]
        if (key := (state.tobytes(), open_last)) not in known:
            ages = [table.ages[code] for code in state >> 1]
            found = layout(ages, (state & 1).astype(bool).tolist(), measure in FERTILITY, open_last)
            known[key] = found, np.array(found.widths, np.int16)
        found, widths[start:end] = known[key]
        return found

    layouts = [lay_out(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    if any(max(each.too_wide, each.wide_first, each.bare_last) > NONE for each, _ in known.values()):
        bounds = _Bounds(table, values, rows, starts, ends, lower[rows], widths, layouts)
        for index in bounds.ending_early():
            lay_out(starts[index], ends[index], open_last=True)
        bounds.report()
    used = widths != LEFT_OUT
    rows = rows[used]
    return Measured(measure, rows, sex[used], lower[rows], widths[used], values.numbers[rows])


def _rows_and_sexes(table: Rows, values: Values, filled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    has_age = table.age.each([age.form not in (Form.TOTAL, Form.UNREADABLE) for age in table.ages], bool)
    rows = table.kept[has_age[table.kept]]
    if values.column.sex:
        return rows, np.full(len(rows), SEXES.index(values.column.sex), np.int8)
    sex = table.sex[rows]
    both = (sex == BOTH) & filled[rows]
    if both.any():
        population = table.location_year(rows)
        if values.column.field in FERTILITY:
            # Children of both sexes by age of mother are often put on the rows for both sexes.
            moved = ~np.isin(population, population[(sex == 0) & filled[rows]])
            sex = np.where(moved & (sex == 0), BOTH, np.where(moved & (sex == BOTH), 0, sex)).astype(np.int8)
        else:
            table.note(
                rows[both & ~np.isin(population, population[(sex < BOTH) & filled[rows]])],
                "sexes_combined",
                lambda row: (
                    f"{quoted(values.column.text)} is given for both sexes together only. "
                    "Give the females on rows of their own."
                ),
            )
    return rows[sex < BOTH], sex[sex < BOTH]


class _Bounds:
    """Judges the series that give lower bounds alone against the other series of their location."""

    def __init__(
        self,
        table: Rows,
        values: Values,
        rows: np.ndarray,
        starts: np.ndarray,
        ends: np.ndarray,
        lower: np.ndarray,
        widths: np.ndarray,
        layouts: list[Layout],
    ) -> None:
        self._table, self._values, self._rows, self._widths = table, values, rows, widths
        series = pd.DataFrame([each[1:] for each in layouts], columns=Layout._fields[1:])
        for name in ("too_wide", "wide_first", "bare_last"):
            series[name] = np.where(series[name] == NONE, NONE, series[name] + starts)
        filled = values.filled()[rows]
        is_open = table.age.each([age.form is Form.OPEN for age in table.ages], bool)[rows]
        self._series = series.assign(
            location=table.place.codes[rows[starts]],
            year=table.year[rows[starts]],
            end=ends,
            top=np.maximum.reduceat(np.where(filled, lower, NONE), starts),
            marked_open=np.maximum.reduceat(np.where(is_open, lower, NONE), starts),
            has_row_one=np.logical_or.reduceat(lower == 1, starts)
            & ~np.logical_or.reduceat(lower == 2, starts),
        ).query("top >= 0")

    def ending_early(self) -> list[int]:
        """Series with an open group of their own: all of the location's stop there, before the rows do."""
        series = self._series
        empty_rows = np.where(series["bare_last"] == NONE, 0, series["end"] - series["bare_last"] - 1)
        early = (
            (empty_rows > 0)
            & (self._widths[series["bare_last"]] != OPEN)
            & (series["marked_open"] != series["top"])
        )
        peers = series.assign(early=early).groupby("location")
        early &= peers["early"].transform("all") & (peers["top"].transform("nunique") == 1)
        early &= (empty_rows > 1) | (peers["top"].transform("size") > 2)
        self._note(
            series["bare_last"][early], "open_age_assumed", "is the last with a value and is taken as open."
        )
        return series.index[early].tolist()

    def report(self) -> None:
        series, code = self._series, "age_bounds_unclear"
        peers = series.groupby("location")
        self._note(series["too_wide"], code, "would make a wider group than the ages around it.")

        first = series["wide_first"].to_numpy()
        others = peers["top"].transform("size") - 1
        infants = (others > 0) & (2 * peers["splits_infants"].transform("sum") >= others)
        if self._values.column.field in ("population", "exposure"):
            counts = self._values.numbers[self._rows]
            used = np.flatnonzero(self._widths != LEFT_OUT)
            following = used[np.minimum(np.searchsorted(used, first, "right"), len(used) - 1)]
            few = (counts[first] < _LEAST_CHILD_RATIO * counts[following]) & (self._widths[following] == 5)
            infants = (infants & series["has_row_one"]) | few
        else:
            infants |= (others == 0) & series["has_row_one"]
        self._note(first[infants], code, "would stand for 0-4, but it seems that age 1 is missing.")

        last = series["bare_last"].to_numpy()
        is_open = (self._widths[last] == OPEN) & (series["top"] < _RARE_AGE)
        same_year = series.groupby(["location", "year"])["top"].transform("max")
        cut = is_open & (series["top"] < np.maximum(same_year, peers["marked_open"].transform("max")))
        self._note(last[cut], code, "would be open, but the location's other rows go on to higher ages.")
        lower = is_open & ~cut & (series["top"] < peers["top"].transform("median"))
        self._note(
            last[lower], "open_age_assumed", "is taken as open, though other years go on to higher ages."
        )

    def _note(self, positions: np.ndarray | pd.Series, code: str, text: str) -> None:
        table, column = self._table, self._values.column
        table.note(
            self._rows[np.asarray(positions[positions != NONE])],
            code,
            lambda row: (
                f"for {quoted(column.text)}, the age {quoted(table.age.at(row))} {text} {_WRITE_RANGES}"
            ),
            column.sex,
        )
