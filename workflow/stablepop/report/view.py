"""The result tables as the report sees them: the years that it shows, and the cross-section it opens with."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.dataset as ds

from stablepop.settings import Settings, declarations
from stablepop.settings.declarations import Column

_HEADLINES = ("dissimilarity", "r_lotka")
"""What the report is about: the first of these that the input allows."""

EXPECTANCIES = ("e0_female", "e0_male", "e0_both")
"""Failing those, the one of these that most populations have."""

CAUSES = ["fertility", "mortality", "migration", "inherited"]
"""The parts of Δ."""

_FULL_COVERAGE = 0.75
"""Share of the best year's locations that a later year needs in order to open the report."""


class Reading:
    """Reads only the rows and columns that are asked for, since a table can outgrow memory."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder, self.settings = folder, settings
        self.declared = declarations.tables(settings["analyses"])
        rows = self.read("indicators", list(self.declared["indicators"].columns))
        rows["name"] = rows["name"].mask(rows["name"] == "").fillna(rows["location"])
        rows[["region", "flags"]] = rows[["region", "flags"]].fillna("")
        projected = rows["kind"] == "projection"
        hidden = projected & ~projected.groupby(rows["location"]).transform("all").astype(bool)
        hidden &= not settings["page"]["projections"]
        self.hidden = rows.loc[hidden, ["location", "year"]]
        self.indicators = rows[~hidden].reset_index(drop=True)

    def dataset(self, table: str) -> ds.Dataset | None:
        path = self.folder / "tables" / f"{table}.parquet"
        return ds.dataset(path) if path.is_file() else None

    def read(
        self, table: str, columns: Sequence[str], where: Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        dataset = self.dataset(table)
        if dataset is None:
            return pd.DataFrame(columns=list(columns))
        scanner = dataset.scanner(list(columns), matching(where or {}), batch_readahead=1, use_threads=False)
        return scanner.to_table().to_pandas(ignore_metadata=True)

    def of(self, populations: pd.DataFrame, table: str, columns: Sequence[str], **where: Any) -> pd.DataFrame:
        """The rows of `table` that belong to `populations`."""
        keys = populations[["location", "year"]]
        where |= {key: keys[key].unique().tolist() for key in keys}
        return self.read(table, [*keys, *columns], where).merge(keys)

    def causes(self, populations: pd.DataFrame) -> pd.DataFrame:
        """Those of the `populations` whose Δ has been split, with the columns of `causes`."""
        if self.headline != "dissimilarity" or "causes" not in self.declared:
            return populations.iloc[:0].reindex(columns=[*populations, *CAUSES, "since", "longest_gap"])
        found = self.of(populations, "causes", [*CAUSES, "since", "longest_gap"])
        return populations.merge(found.dropna())

    def column(self, name: str, table: str = "indicators") -> Column:
        return self.declared[table].columns[name]

    @cached_property
    def places(self) -> pd.DataFrame:
        """Name, region and kind of every location, also of one that only an analysis could take."""
        places = self.indicators.groupby("location")[["name", "region", "aggregate"]].last()
        for name, table in self.declared.items():
            dataset = self.dataset(name)
            if dataset is None or "location" not in table.keys or name in ("problems", "changes"):
                continue
            batches = dataset.to_batches(columns=["location"], batch_readahead=1, use_threads=False)
            codes = {code for batch in batches for code in batch[0].unique().drop_null().to_pylist()}
            for code in codes.difference(places.index):
                places.loc[code] = [code, "", False]
        return places.sort_index()

    @cached_property
    def measures(self) -> list[str]:
        """The indicators that are measured quantities and have a value somewhere."""
        return [
            name
            for name, column in self.declared["indicators"].columns.items()
            if column.type == "float" and self.indicators[name].notna().any()
        ]

    @cached_property
    def headline(self) -> str | None:
        commonest = max(EXPECTANCIES, key=lambda name: self.indicators[name].count())
        return next(
            (name for name in (*_HEADLINES, commonest, *self.measures) if name in self.measures), None
        )

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """The populations that are compared by the headline. Totals are, only where there is nothing else."""
        if self.headline is None:
            return self.indicators.iloc[:0]
        rows = self.indicators.dropna(subset=[self.headline])
        return rows if rows["aggregate"].all() else rows[~rows["aggregate"]]

    @cached_property
    def year(self) -> int | None:
        """The year that the report opens with."""
        counts = (self.ranked if len(self.ranked) else self.indicators)["year"].value_counts().sort_index()
        if counts.empty:
            return None
        if (asked := self.settings["page"]["year"]) is not None:
            return int(min(counts.index, key=lambda year: abs(year - asked)))
        if self.scattered:
            return int(counts.index[-1])
        return int(counts.index[counts >= _FULL_COVERAGE * counts.max()][-1])

    @cached_property
    def scattered(self) -> bool:
        """Whether no year has most of the locations, so that each is compared at its own nearest year."""
        rows = self.ranked
        return len(rows) > 0 and 2 * int(rows["year"].value_counts().max()) <= rows["location"].nunique()

    @cached_property
    def cross_section(self) -> pd.DataFrame:
        """One population of each location, by rising headline."""
        rows = self.ranked
        if rows.empty:
            return rows
        distance = (rows["year"] - self.year).abs()
        nearest = distance.groupby(rows["location"]).idxmin() if self.scattered else rows.index[distance == 0]
        return rows.loc[nearest].sort_values([self.headline, "name"])


def matching(where: Mapping[str, Any]) -> ds.Expression:
    """A filter for the rows that have the given value, or one of a list, in each column."""
    expression = ds.scalar(True)
    for name, value in where.items():
        expression &= ds.field(name).isin(value) if isinstance(value, list) else ds.field(name) == value
    return expression


def period(year: int, length: int) -> str:
    return f"{year}–{year + length}" if length > 1 else str(year)


def when(populations: pd.DataFrame) -> str:
    """The period that some populations share, else the range of their first years."""
    first, last = populations["year"].min(), populations["year"].max()
    return period(first, populations["period_years"].min()) if first == last else f"{first} to {last}"


def number(value: float, digits: int) -> str:
    return "–" if pd.isna(value) else f"{value:z,.{digits}f}".replace("-", "−")
