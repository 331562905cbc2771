"""Which populations of the input stand for a printed one, and which a user has chosen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop import locations
from stablepop.analyses.published.printed import registers, years_of
from stablepop.analyses.published.tabulated import classes_of, label_of
from stablepop.cleaning.selection import in_years
from stablepop.errors import InputError
from stablepop.locations import called
from stablepop.settings import Settings
from stablepop.stages.batch import Shard, stack

_TERRITORIES = {
    "England and Wales": (["GBRTENW"], ["GBRCENW", "GBR"]),
    "Scotland": (["GBR_SCO"], []),
    "West Germany": (["DEUTW"], ["DEU"]),
    "East Germany": (["DEUTE"], ["DEU"]),
    "Czechoslovakia": ([], ["CZE"]),
    "Europe": ([], ["Europe", "908"]),
}
"""Places that are not today's countries: their own codes, and those that overlap them, best first."""

_USUAL = ("USA", "GBR", "SWE", "JPN", "MEX", "VEN")
_FEW = 8
_FIRST_WPP_YEAR = 1950
_SCHEDULES = [f"{name}_{sex}" for name in ("mx", "fertility") for sex in ("female", "male")]


class Match(NamedTuple):
    location: str
    years: tuple[int, ...]
    """The first years of the input's periods."""
    label: str
    middle: float
    near_year: bool = False
    other_territory: bool = False


class Catalogue:
    """What the input holds, a row for each population that can be put in the book's age groups."""

    def __init__(self, shards: Sequence[Shard]) -> None:
        self.rows = stack(
            batch.table(
                **{label: batch[label] for label in ("name", "period_years", "kind", "aggregate")},
                **{field: batch.has(field) for field in _SCHEDULES},
                size=batch["population_female"].sum(axis=-1) if "population_female" in batch else 0.0,
                shard=number,
            )
            for number, shard in enumerate(shards)
            for batch in shard
            if len(classes_of(batch))
        )
        self.names: dict[str, str] = {}
        if len(self.rows):
            self.rows = self.rows.sort_values(["location", "year"], ignore_index=True)
            self.names = dict(zip(self.rows["location"].tolist(), self.rows["name"].tolist(), strict=True))
            self._positions = self.rows.groupby("location").indices
        self._by_name = {name.casefold(): code for code, name in reversed(self.names.items())}

    def find(self, place: str, period: str, fields: Sequence[str], near_years: int) -> Match | None:
        """The best stand-in. One that has the `fields` goes before one of the right territory."""
        country = locations.find(place)
        same, other = _TERRITORIES.get(place, ([country.code] if country else [], []))
        if place != "Europe" and (named := self._by_name.get(place.casefold())):
            same = [*same, named]
        for needed in (fields, ()):
            for code in (code for code in (*same, *other) if code in self.names):
                rows = self._of(code)
                rows = rows[rows[list(needed)].to_numpy().all(axis=1)]
                if match := _nearest(rows, *years_of(period), near_years):
                    return match._replace(other_territory=code not in same)
        return None

    def chosen(self, settings: Settings) -> list[Match]:
        """The populations for the tables in the books' layout, by location and year."""
        codes = [called(label, self.names, "published.locations") for label in settings["locations"]]
        rows = self.rows[in_years(self.rows["year"].to_numpy(), settings)]
        found = []
        for code in dict.fromkeys(codes or sorted(_usual(rows), key=self.names.__getitem__)):
            own = rows[rows["location"] == code]
            own = own if settings["years"] else _recent(own)
            found += [_match(own.iloc[[row]]) for row in range(len(own))]
        if not found:
            raise InputError(
                f"the chosen locations have no population in {settings['years']}",
                place="published.years",
                remedy=f"The input runs from {self.rows['year'].min()} to {self.rows['year'].max()}.",
            )
        return found

    def _of(self, code: str) -> pd.DataFrame:
        return self.rows.iloc[self._positions[code]]


def exact_sources(place: str, period: str, fields: Sequence[str]) -> list[str]:
    """The named sources that together have these `fields` for this very territory and period, if any do."""
    first = years_of(period)[0]
    if "fertility_male" in fields:
        return []
    if first >= _FIRST_WPP_YEAR and place not in _TERRITORIES and locations.find(place):
        return ["wpp2024"]
    if place not in registers():
        return []
    code, *starts = registers()[place]
    needed = 2 if "fertility_female" in fields else 1
    return [f"hmd:{code}", f"hfd:{code}"][:needed] if first >= max(starts[:needed]) else []


def _nearest(rows: pd.DataFrame, first: int, last: int, near_years: int) -> Match | None:
    """The periods that make up these years, else the one with the nearest middle; of two, the earlier."""
    start, length = rows["year"].to_numpy(), rows["period_years"].to_numpy()
    inside = (start >= first) & (start + length <= last + 1)
    if [*start[inside], last + 1] == [first, *(start + length)[inside]]:
        return _match(rows[inside])
    distance = np.abs(start + length / 2 - (first + last + 1) / 2)
    if not len(rows) or distance.min() > near_years:
        return None
    return _match(rows.iloc[[distance.argmin()]])._replace(near_year=True)


def _match(rows: pd.DataFrame) -> Match:
    years, length = tuple(rows["year"].tolist()), int(rows["period_years"].iloc[-1])
    code = rows["location"].iloc[0]
    label = label_of(rows["name"].iloc[0] or code, years, length)
    return Match(code, years, label, (years[0] + years[-1] + length) / 2)


def _usual(rows: pd.DataFrame) -> list[str]:
    places = rows.groupby("location").agg({"aggregate": "any", "fertility_female": "any", "size": "max"})
    if len(places) <= _FEW:
        return places.index.tolist()
    places["usual"] = places.index.isin(_USUAL)
    order = ["aggregate", "fertility_female", "usual", "size"]
    return places.sort_values(order, ascending=[True, False, False, False]).index[: len(_USUAL)].tolist()


def _recent(rows: pd.DataFrame) -> pd.DataFrame:
    """The last year and one about ten before it, among the estimates with fertility if there are any."""
    for wanted in (rows["kind"] == "estimate", rows["fertility_female"]):
        if (kept := wanted[rows.index]).any():
            rows = rows[kept]
    years = rows["year"].to_numpy()
    earlier = [np.abs(years[:-1] - (years[-1] - 10)).argmin()] if len(rows) > 1 else []
    return rows.iloc[[*earlier, -1]]
