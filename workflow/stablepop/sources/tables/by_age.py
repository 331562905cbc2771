"""A column of values by age, as observations."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources.observations import OPEN
from stablepop.sources.tables.age_groups import LEFT_OUT, NONE, Layout, finest, layout
from stablepop.sources.tables.ages import OLDEST, Age, Form
from stablepop.sources.tables.bounds import Bounds
from stablepop.sources.tables.cells import Values
from stablepop.sources.tables.phrases import COUNTS, FERTILITY
from stablepop.sources.tables.rows import BOTH, Rows

_TOLERANCE = 0.005


class Measured(NamedTuple):
    """Observations, each from a row of the table."""

    measure: str
    rows: np.ndarray
    sex: np.ndarray
    age: np.ndarray
    width: np.ndarray
    value: np.ndarray

    def take(self, chosen: np.ndarray | slice) -> "Measured":
        return Measured(self.measure, *(each[chosen] for each in self[1:]))


def by_age(table: Rows, values: Values, *, absent_is_zero: bool) -> Measured:
    measure, filled = values.measure, values.filled()
    is_fertility, tidy = measure in FERTILITY, table.cells.tidy
    absent_is_zero &= measure in (*COUNTS, "fertility_rate")
    if absent_is_zero or not tidy or measure in ("qx", "lx"):
        table = replace(table, ages=_as_groups(table, values, absent_is_zero))
    rows, sex = _rows_and_sexes(table, values, filled)
    sums = np.flatnonzero(
        (table.age.each([age.form is Form.TOTAL for age in table.ages], bool) & filled)[rows]
    )
    totals = pd.Series(values.numbers[rows[sums]], table.location_year(rows[sums]) << 2 | sex[sums])
    aged = table.age.each([age.lower >= 0 or age.form is Form.UNKNOWN for age in table.ages], bool)[rows]
    rows, sex = (rows, sex) if aged.all() else (rows[aged], sex[aged])
    lower = table.age.each([age.lower for age in table.ages], np.int16)
    series = table.location_year(rows) << 2 | sex
    key = series << 8 | (lower[rows] + 1)
    if (key[1:] < key[:-1]).any():
        order = np.argsort(key, kind="stable")
        rows, sex, series = rows[order], sex[order], series[order]
    del key
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    ends = np.append(starts[1:], len(rows))[: len(starts)]
    states = table.age.codes[rows].astype(np.int32) << 1 | filled[rows]

    # Thousands of populations share a few patterns of labels and empty cells.
    known: dict[tuple[bytes, bool], tuple[Layout, np.ndarray]] = {}
    widths = np.empty(len(rows), np.int16)

    def lay_out(start: int, end: int, open_last: bool = False) -> Layout:
        state = states[start:end]
        if (key := (state.tobytes(), open_last)) not in known:
            ages, has = [table.ages[code] for code in state >> 1], (state & 1).astype(bool).tolist()
            found = layout(ages, has, is_fertility, open_last)
            own = np.array(found.widths, np.int16)
            if not tidy:
                used = np.flatnonzero(own != LEFT_OUT).tolist()
                own[used] *= np.array(
                    finest([(ages[at].lower, own[at]) for at in used], [has[at] for at in used]), bool
                )
            known[key] = found, own
        found, widths[start:end] = known[key]
        return found

    layouts = [lay_out(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    if any(max(each.too_wide, each.wide_first, each.bare_last) > NONE for each, _ in known.values()):
        bounds = Bounds(table, values, rows, starts, ends, lower[rows], widths, layouts)
        for index in bounds.ending_early():
            lay_out(starts[index], ends[index], open_last=True)
        bounds.report()
    used = widths != LEFT_OUT
    if not used.all():
        rows, sex, series, widths = rows[used], sex[used], series[used], widths[used]
    measured = Measured(measure, rows, sex, lower[rows], widths, values.numbers[rows])
    if not len(rows) or not (absent_is_zero or (len(totals) and measure in COUNTS and not tidy)):
        return measured
    whole = _check_totals(table, measured, series, totals[:0] if tidy or measure not in COUNTS else totals)
    return _with_zeros(table, values, measured, series, whole, absent_is_zero)


def _as_groups(table: Rows, values: Values, all_bounds: bool) -> list[Age]:
    """Numbers alone as groups of their own, where they are single ages or a row that is left out means zero.

    The last stays open only for a count, and where no word for years makes it one age.
    """
    valued = np.bincount(table.age.codes[values.filled()], minlength=len(table.ages)) > 0
    given = [age for age, has in zip(table.ages, valued, strict=True) if has and age.lower >= 0]
    bare = sorted({age.lower for age in given if age.form is Form.BARE})
    steps = [after - before for before, after in pairwise(bare)]
    single = len(steps) >= 9 and steps.count(1) >= 0.6 * len(steps)
    if not single and not (all_bounds and len(bare) > len(given) / 2):
        return table.ages
    above = dict(pairwise(sorted({age.lower for age in given})))
    may_open = values.measure not in FERTILITY and (values.measure in COUNTS or not single)
    may_open &= not any(age.form is Form.OPEN for age in given)

    def group(age: Age, text: str) -> Age:
        if age.form is not Form.BARE:
            return age
        if age.lower == bare[-1] and may_open and (not single or text.isdecimal()):
            return Age(Form.OPEN, age.lower)
        return Age(
            Form.RANGE,
            age.lower,
            1 if single else min(above.get(age.lower, OLDEST) - age.lower, max(steps, default=1)),
        )

    return list(map(group, table.ages, table.age.texts))


def _rows_and_sexes(table: Rows, values: Values, filled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of each sex, and those of both together for a population that lacks them."""
    rows = table.kept
    sex = table.sex[rows]
    keep = sex < BOTH
    if ((sex == BOTH) & filled[rows]).any():
        population = table.location_year(rows)
        aged = table.age.each([age.lower >= 0 for age in table.ages], bool)[rows] & filled[rows]
        female, male, both = (np.isin(population, population[(sex == code) & aged]) for code in range(3))
        if values.measure in FERTILITY:
            # Children of both sexes by age of mother are often put on the rows for both sexes.
            keep = np.where(female, keep, (sex == 1) | (sex == BOTH))
            sex = np.where(sex == BOTH, 0, sex).astype(np.int8)
        else:
            keep |= (sex == BOTH) & both & ~(female | male if table.cells.tidy else female & male)
    return (rows, sex) if keep.all() else (rows[keep], sex[keep])


def _check_totals(table: Rows, measured: Measured, series: np.ndarray, totals: pd.Series) -> np.ndarray:
    """Flag the series that miss their published total. Returns those that meet it exactly."""
    keys, starts, counts = np.unique(series, return_index=True, return_counts=True)
    values = np.nan_to_num(measured.value)
    sums, stated = np.add.reduceat(values, starts), totals.groupby(level=0).max().reindex(keys).to_numpy()
    # Counts that are rounded, to thousands or to threes, may miss it by half a unit each.
    unit = np.gcd.reduce(np.rint(np.clip(values, 0, 2**50)).astype(np.int64))
    off = np.abs(sums - stated) > np.maximum(_TOLERANCE * stated, counts * unit / 2 * (unit > 1))
    at = dict(zip(measured.rows[starts[off]].tolist(), np.flatnonzero(off).tolist(), strict=True))
    table.note(
        measured.rows[starts[off]],
        "total_differs",
        lambda row: (
            f"the ages of {measured.measure} add up to {sums[at[row]]:,.10g}, but the table's total is "
            f"{stated[at[row]]:,.10g}. The ages are used."
        ),
    )
    return keys[np.isclose(sums, stated, rtol=1e-12, atol=0)]


def _with_zeros(
    table: Rows,
    values: Values,
    measured: Measured,
    series: np.ndarray,
    whole: np.ndarray,
    absent_is_zero: bool,
) -> Measured:
    """Zeros for the ages that a series lacks, where the description says so or the total leaves no room for
    more.
    """
    is_whole = np.isin(series, whole)
    bare = table.age.each([age.form is Form.BARE for age in table.ages], bool)[measured.rows]
    blank = is_whole & np.isnan(measured.value) & ~bare & (measured.age >= 0)
    measured.value[blank] = 0
    grid = _grid(table, values)
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    has_value = np.logical_or.reduceat(~np.isnan(measured.value), starts)
    ends = np.where(measured.width == OPEN, OLDEST + 1, measured.age + measured.width) * (measured.age >= 0)
    added = []
    for start, end, some in zip(starts.tolist(), [*starts[1:].tolist(), len(series)], has_value, strict=True):
        if (is_whole[start] or (absent_is_zero and some)) and len(grid):
            covered = (measured.age[start:end, None] < grid[:, 2]) & (ends[start:end, None] > grid[:, 0])
            added += [(start, *group[:2]) for group in grid[~covered.any(axis=0)].tolist()]
    at, age, width = np.array(added, int).reshape(-1, 3).T
    inferred = np.append(measured.rows[blank], measured.rows[at] if not absent_is_zero else at[:0])
    message = (
        f"ages of {measured.measure} without a number are zero, since the others add up to the table's total."
    )
    table.note(inferred, "zero_by_total", lambda row: message)
    zeros = Measured(measured.measure, measured.rows[at], measured.sex[at], age, width, np.zeros(len(at)))
    return Measured(measured.measure, *map(np.concatenate, zip(measured[1:], zeros[1:], strict=True)))


def _grid(table: Rows, values: Values) -> np.ndarray:
    """The lower bound, width and end of the finest groups that the table has for a measure, and of those
    between.
    """
    marked = values.filled() | (values.odd.codes != 0)
    ages = [table.ages[code] for code in np.unique(table.age.codes[marked]).tolist()]
    groups = sorted({age[1:] for age in ages if age.form in (Form.RANGE, Form.OPEN)})
    groups = [group for group, kept in zip(groups, finest(groups, [True] * len(groups)), strict=True) if kept]
    for (lower, width), (upper, _) in list(pairwise(groups)):
        step = 1 if width == 1 and lower else 5
        edges = [lower + width, *range((lower + width) // step * step + step, upper, step), upper]
        groups += [(start, end - start) for start, end in pairwise(edges) if end > start]
    return np.array(
        [(lower, width, OLDEST + 1 if width == OPEN else lower + width) for lower, width in groups], int
    ).reshape(-1, 3)
