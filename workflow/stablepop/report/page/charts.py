"""The page's charts and their numbers, thinned to some years where the page would grow too large."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from stablepop.report.page.packing import pack, pack_numbers, shown
from stablepop.report.view import CAUSES, Reading, matching
from stablepop.settings.declarations import Panel, declarations

_BLOCK_ROWS = 60_000
"""Rows that the browser unpacks at once, at most; it takes only the blocks of the chosen locations."""
_SAMPLE_ROWS = 10_000
"""Rows that are packed on trial, to judge the size of all."""
_POINTS = 6_000
"""Rows that a chart of all locations can draw without delay."""
_STRIDES = (1, 2, 5, 10, 20, 25, 50, 100, 0)
"""Keep years that are multiples of one of these, and each location's opening year; 0 keeps that alone."""
_LOOKS = ("title", "caption", "table", "x", "y", "kind", "scope", "by", "log", "axis")

# The profile's own charts. Those of a kind that panels lack are drawn by name in `web/traces.js`.
_PROFILE = {
    "ages": Panel(
        "Observed and stable ages",
        "Δ measures the gap. The open age group is drawn as wide as the one before it.",
        "age_structure",
        "age",
        ["observed", "stable"],
    ),
    "delta": Panel(
        "Distance from stability",
        "Δ is 0 for a stable population. It rises as rates change, or migration bends the ages.",
        "indicators",
        "year",
        ["dissimilarity", "dissimilarity_by_chance"],
        scope="location",
    ),
    "causes_by_age": Panel(
        "Causes of the gap by age",
        "Why each age group, at its lower bound, has more or fewer women than the stable population.",
        "causes_by_age",
        "age",
        [*CAUSES, "excess"],
        kind="bar",
    ),
    "causes": Panel(
        "Causes of Δ",
        "The parts add up to Δ; one below zero works against the others. Migration is a residual, "
        "which also holds errors in the data and crises between the dates.",
        "causes",
        "year",
        [*CAUSES, "dissimilarity"],
        kind="bar",
        scope="location",
    ),
    "growth": Panel(
        "Intrinsic and observed growth",
        "The growth that the rates lead to, and what they give with the ages as they are.",
        "indicators",
        "year",
        ["r_lotka", "r_observed"],
        scope="location",
    ),
    "roots": Panel(
        "Roots of the matrix",
        "The rightmost is the lasting growth. Each pair is a wave; those on the left fade first.",
        "roots",
        "real",
        ["imag"],
        kind="scatter",
        where={"method": "matrix"},
    ),
}
_AHEAD = "births_ahead"
"""A table whose first panel belongs in the profile, whichever analysis declares it."""
_WEIGHTS = {
    "ages": 20.0,
    "males": 10.0,
    "stationary": 10.0,
    "causes_by_age": 6.0,
    "causes": 6.0,
    "roots": 3.0,
}
"""Claims on the page's size, against 1 for any other chart."""


@dataclass(frozen=True)
class Chart:
    id: str
    panel: Panel
    owner: str | None
    """The declaration under whose title it stands; empty for the profile, None for rows of the pyramid."""


def declared(reading: Reading) -> list[Chart]:
    charts = [Chart(name, panel, "") for name, panel in _PROFILE.items()]
    charts += _of_pyramid(reading)
    for name, declaration in declarations().items():
        if not declaration.optional or name in reading.settings["analyses"]:
            charts += [Chart(f"{name}-{i}", panel, name) for i, panel in enumerate(declaration.panels)]
    ahead = next((chart for chart in charts if chart.panel.table == _AHEAD), None)
    # Without a matrix, the life table's charts are all that a profile has.
    promoted = [] if "r_lotka" in reading.measures else ["report"]
    return [
        Chart(
            chart.id,
            _as_built(chart.panel, reading),
            "" if chart is ahead or chart.owner in promoted else chart.owner,
        )
        for chart in charts
        if chart.panel.table in reading.declared
    ]


def _of_pyramid(reading: Reading) -> list[Chart]:
    """What `web/pyramid.js` needs beside `ages`. Life tables stand in where no population is stable."""
    rows = reading.indicators
    unstable = rows.loc[rows["birth_rate_intrinsic"].isna(), "location"].unique().tolist()
    shares = ["share_observed_male", "share_stable_male"]
    panels = {
        "males": Panel("", "", "sex_ratios", "age", shares),
        "ratio_at_0": Panel("", "", "sex_ratios", "age", ["stable"], where={"age": 0}),
    }
    if unstable:
        where = {"location": unstable}
        panels["ratios"] = Panel("", "", "sex_ratios", "age", ["observed"], where=where)
        panels["stationary"] = Panel("", "", "life_tables", "age", ["nLx"], by="sex", where=where)
    return [Chart(name, panel, None) for name, panel in panels.items()]


def _as_built(panel: Panel, reading: Reading) -> Panel:
    """Without the columns of analyses that are off."""
    return replace(panel, y=[name for name in panel.y if name in reading.declared[panel.table].columns])


def describe(reading: Reading, locations: pd.Index, budget: float) -> list[dict[str, Any]]:
    """Each chart that has something to show, with its packed rows: about `budget` bytes in all."""
    sources = [_Source(reading, chart, locations) for chart in declared(reading)]
    sources = [source for source in sources if source.has_values()]
    described = {}
    waiting = sum(source.weight for source in sources)
    # The cheapest go first, and leave the rest of their share to the others.
    for source in sorted(sources, key=lambda source: source.full_size() / source.weight):
        described[source.chart.id] = source.describe(budget * source.weight / waiting)
        budget -= len(json.dumps(described[source.chart.id]))
        waiting -= source.weight
    return [described[source.chart.id] for source in sources]


class _Source:
    """The rows of one chart. Those of `indicators` are in the page already."""

    def __init__(self, reading: Reading, chart: Chart, locations: pd.Index) -> None:
        self.reading, self.chart, self.panel, self.locations = reading, chart, chart.panel, locations
        self.weight = _WEIGHTS.get(chart.id, 1.0)
        self.columns = dict(reading.declared[self.panel.table].columns)
        if self.panel.unit:
            self.columns |= {y: replace(self.columns[y], unit=self.panel.unit) for y in self.panel.y}
        names = ["location", "year", self.panel.x, *self.panel.y, self.panel.by]
        names += ["width"] if chart.id == "ages" else []
        self.names = [name for name in dict.fromkeys(names) if name in self.columns]
        self.shared = self.panel.table == "indicators" and not self.panel.where
        self.counts, self.row_bytes = pd.DataFrame(), 0.0
        if not self.shared:
            blocks = self._rows()
            if (first := next(blocks, None)) is not None:
                sample = first.head(_SAMPLE_ROWS)
                self.row_bytes = len(json.dumps(self._block(sample))) / len(sample)
                self.counts = self._count(chain([first], blocks))

    def has_values(self) -> bool:
        if not self.shared:
            return len(self.counts) > 0
        rows = self._drawable(self.reading.indicators)
        return bool(rows["location"].duplicated().any() if self.panel.x == "year" else len(rows))

    def full_size(self) -> float:
        return self.row_bytes * self.counts["rows"].sum() if len(self.counts) else 0.0

    def describe(self, budget: float) -> dict[str, Any]:
        chart = {key: getattr(self.panel, key) for key in _LOOKS} | {
            "id": self.chart.id,
            "owner": self.chart.owner,
            "columns": {name: shown(self.columns[name]) for name in self.names},
            "blocks": None,
            "note": "",
        }
        if self.shared:
            return chart
        limit = _POINTS if self.panel.scope == "all" else budget / self.row_bytes
        kept, chart["note"] = self._thinned(limit)
        chart["blocks"] = [self._block(rows) for rows in self._rows(kept)]
        return chart

    def _thinned(self, limit: float) -> tuple[pd.DataFrame, str]:
        counts = self.counts
        if counts["rows"].sum() <= limit or "year" not in counts:
            return counts, ""
        distance = (counts["year"] - (self.reading.year or counts["year"].max())).abs()
        opening = distance == distance.groupby(counts.get("location", [0] * len(counts))).transform("min")
        for stride in _STRIDES:
            kept = counts[opening | (counts["year"] % stride == 0 if stride else False)]
            if kept["rows"].sum() <= limit:
                break
        if len(kept) == len(counts):
            return counts, ""
        years = f"one year in {stride}" if stride else "one year of each location"
        return kept, f"To keep the page small, it holds {years}; the table {self.panel.table} has all."

    def _count(self, blocks: Iterable[pd.DataFrame]) -> pd.DataFrame:
        """The number of drawable rows of each shown population."""
        keys = [name for name in ("location", "year") if name in self.columns]
        parts = [
            rows.groupby(keys, dropna=False).size().reset_index(name="rows")
            if keys
            else pd.DataFrame({"rows": [len(rows)]})
            for rows in blocks
        ]
        counts = pd.concat(parts, ignore_index=True)
        if len(keys) == 2:
            hidden = pd.MultiIndex.from_frame(self.reading.hidden)
            counts = counts[~pd.MultiIndex.from_frame(counts[keys]).isin(hidden)]
        return counts

    def _rows(self, kept: pd.DataFrame | None = None) -> Iterator[pd.DataFrame]:
        dataset = self.reading.dataset(self.panel.table)
        if dataset is None:
            return
        where = dict(self.panel.where)
        keys = None if kept is None or "year" not in kept else kept.drop(columns="rows").drop_duplicates()
        if keys is not None and keys["year"].notna().all():
            where.setdefault("year", keys["year"].unique().tolist())
        for batch in dataset.to_batches(
            columns=self.names,
            filter=matching(where),
            batch_size=_BLOCK_ROWS,
            batch_readahead=1,
            use_threads=False,
        ):
            rows = self._drawable(batch.to_pandas(ignore_metadata=True))
            rows = rows if keys is None else rows.merge(keys)
            if len(rows):
                yield rows

    def _drawable(self, rows: pd.DataFrame) -> pd.DataFrame:
        x, *ys = (rows[name].notna().to_numpy() for name in (self.panel.x, *self.panel.y))
        drawable = x & np.any(ys, axis=0)
        return rows if drawable.all() else rows[drawable]

    def _block(self, rows: pd.DataFrame) -> dict[str, Any]:
        # Small values on a log axis, and values with few digits, would be drawn as steps.
        fewest = 2 if self.panel.kind == "bar" else 3
        packed = {
            name: pack(
                rows[name], self.columns[name], int(self.panel.log or self.columns[name].digits < fewest)
            )
            for name in self.names
            if name != "location"
        }
        if "location" not in rows:
            return {"columns": packed}
        index = self.locations.get_indexer(rows["location"])
        packed["location"] = pack_numbers(index, 0)
        return {"first": int(index.min()), "last": int(index.max()), "columns": packed}
