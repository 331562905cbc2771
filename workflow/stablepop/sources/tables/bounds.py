"""Lower bounds alone may hide a lost row. Each series is judged against the others of its location."""

import numpy as np
import pandas as pd

from stablepop.errors import quoted
from stablepop.sources.observations import OPEN
from stablepop.sources.tables.age_groups import LEFT_OUT, NONE, Layout
from stablepop.sources.tables.ages import Form
from stablepop.sources.tables.cells import Values
from stablepop.sources.tables.rows import Rows

_WRITE_RANGES = "Add what is missing, or write the ages as ranges, such as 0-4 and 85+."
# Real populations have at least half as many aged 0-4 as 5-9, and at most a third as many infants.
_LEAST_CHILD_RATIO = 0.4
# From this age a row that is left off most likely had nobody in it.
_RARE_AGE = 100


class Bounds:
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
        if self._values.measure in ("population", "exposure"):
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
        table, heading = self._table, self._values.heading
        table.note(
            self._rows[np.asarray(positions[positions != NONE])],
            code,
            lambda row: f"for {quoted(heading)}, the age {quoted(table.age.at(row))} {text} {_WRITE_RANGES}",
        )
