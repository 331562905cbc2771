"""Cohort life tables, as far as each location's years allow."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.demography import cohorts, life_table
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Shard, Tables, by_age, problems, timeline, widths

_Columns = dict[str, np.ndarray]


def run(shard: Shard, settings: Settings) -> Tables:
    parts = [
        _follow(periods, period, bounds, sex, settings["cohorts"])
        for sex in TABLE_SEXES
        for periods, period, bounds in _locations(shard, sex)
    ]
    if not parts:
        return {}
    tables = {
        name: pd.DataFrame({column: np.concatenate([each[column] for each in some]) for column in some[0]})
        for name, some in zip(("cohorts", "cohort_life_tables"), zip(*parts, strict=True), strict=True)
    }
    gapped = tables["cohorts"].dropna(subset="interpolated_from")["location"].unique()
    message = (
        "The input lacks some years, so the cohorts' rates there are interpolated, and marked as such. "
        "A crisis in those years is missed, and one beside them is spread over them."
    )
    return tables | {"problems": problems(gapped, None, "years_interpolated", message)}


def _locations(shard: Shard, sex: str) -> Iterator[tuple[_Columns, _Columns, np.ndarray]]:
    """Each location's periods by date and their life tables, on the age groups that all its years share."""
    shard = [some for batch in shard if (some := batch.having(f"lx_{sex}"))]
    if not shard:
        return
    rows = (
        timeline.index(shard, "period_years")
        .sort_values(["location", "date"])
        .drop_duplicates(["location", "date"])
    )
    alike = defaultdict(list)
    for location, positions in rows.groupby("location")["batch"].unique().items():
        alike[tuple(timeline.common_ages(*(shard[position].ages for position in positions)))].append(location)
    for grid, locations in alike.items():
        bounds, some = np.array(grid), rows[rows["location"].isin(locations)].reset_index(drop=True)
        if len(bounds) < 2:
            continue
        lx, nLx = np.empty((2, len(some), len(bounds)))
        for batch, own in timeline.batches(shard, some):
            lx[own.index] = by_age.survivors(batch, sex, bounds)
            nLx[own.index] = by_age.person_years(batch, sex, bounds)
        table = life_table.from_survivors(lx, nLx, bounds)
        labels = {
            name: some[name].to_numpy() for name in ("location", "year", "date", "period_years", "kind")
        }
        for own in some.groupby("location").indices.values():
            period = {"mx": table.mx[own], "ax": table.ax[own], "e0": table.ex[own, 0]}
            yield {name: values[own] for name, values in labels.items()}, period, bounds


def _follow(
    periods: _Columns, period: _Columns, bounds: np.ndarray, sex: str, settings: Settings
) -> tuple[_Columns, _Columns]:
    """The rows of both tables for one location and sex."""
    born = np.unique(periods["year"] // settings["every"], return_index=True)[1]
    lived = cohorts.dates_lived(periods["date"][born], bounds, period["ax"][born, 0])
    table = cohorts.from_periods(
        period["mx"], period["ax"], bounds, periods["date"], lived, settings["max_gap"]
    )
    followed = np.isfinite(table.qx)
    projected = followed & (lived > periods["date"][periods["kind"] == "estimate"].max(initial=-np.inf))
    interpolated = followed & np.logical_or.accumulate(_across_gaps(periods, lived), axis=-1)

    def first_age(marked: np.ndarray) -> np.ndarray:
        return np.where(marked.any(axis=-1), bounds[marked.argmax(axis=-1)], np.nan)

    def keys(rows: np.ndarray) -> _Columns:
        labels = {name: periods[name][born[rows]] for name in ("location", "year")}
        return {**labels, "sex": np.full(len(rows), sex, dtype=object)}

    some = np.flatnonzero(followed[:, 0])
    summary = {
        "followed_to": np.append(bounds, np.nan)[followed.sum(axis=-1)],
        "projected_from": first_age(projected),
        "interpolated_from": first_age(interpolated),
        "e0_cohort": table.ex[:, 0],
        "e0_period": period["e0"][born],
    }
    cohort, group = np.nonzero(followed)
    return (
        keys(some) | {name: values[some] for name, values in summary.items()},
        {
            **keys(cohort),
            "age": bounds[group],
            "width": widths(bounds)[0, group],
            "projected": projected[followed],
            "interpolated": interpolated[followed],
            **{name: getattr(table, name)[followed] for name in ("mx", "qx", "lx", "nLx", "ex")},
        },
    )


def _across_gaps(periods: _Columns, dates: np.ndarray) -> np.ndarray:
    """Which `dates` lie between the middles of two periods that do not meet."""
    gaps = periods["year"][1:] > (periods["year"] + periods["period_years"])[:-1]
    return np.r_[False, gaps, False][np.searchsorted(periods["date"], dates)]
