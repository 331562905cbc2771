"""Tables that set locations side by side: the ranking, each indicator by year, and a user's own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import locations
from stablepop.cleaning.selection import in_years
from stablepop.errors import InputError, did_you_mean
from stablepop.locations import called
from stablepop.report.exports.sheet import PLAIN, Sheet, digits_of, heading, listing
from stablepop.report.view import Reading, period, when
from stablepop.settings import Settings, checks
from stablepop.settings.declarations import Column

_RANK = Column("Rank", "position", "1 has the lowest value; equal values share a rank.", "int")
_BESIDE_THE_RANK = ("dissimilarity_broad", "r_lotka", "r_observed", "nrr", "momentum", "e0_female", "e0_male")
_OF_CHANCE = ("dissimilarity_se", "dissimilarity_by_chance")
_KEYS = ["location", "year"]


def sheets(reading: Reading) -> Iterator[Sheet]:
    """The user's come first, so that a mistake in one is met before any work is done."""
    for name, wanted in reading.settings["comparisons"].items():
        yield _own(reading, name, wanted)
    if len(reading.cross_section):
        yield _ranking(reading)
    for name in reading.settings["by_year"]:
        rows = _with_columns(reading, reading.indicators, [name]).dropna(subset=[name])
        if len(rows):
            column = _column(reading, name)
            rows = rows.sort_values(["aggregate", "name", "location"], kind="stable")
            note = f"{column.description} {_projected(rows)}".strip()
            yield _across(reading, f"{name}_by_year", f"{heading(column)} by year", note, rows, [name])


def _ranking(reading: Reading) -> Sheet:
    rows, by = reading.cross_section, str(reading.headline)
    wanted = dict.fromkeys([by, *_BESIDE_THE_RANK, *_OF_CHANCE])
    measures = [name for name in wanted if name in rows and rows[name].notna().any()]
    names = ["name", "location", *(["region"] if (rows["region"] != "").any() else []), "year", *measures]
    names += ["flags"] if (rows["flags"] != "").any() else []
    frame = rows[names].copy()
    frame.insert(0, "rank", rows[by].rank(method="min").astype(int))
    title = f"Ranking by {reading.column(by).label[0].lower()}{reading.column(by).label[1:]}, {when(rows)}"
    note = f"Lowest first. {reading.column(by).description} {_projected(rows)}".strip()
    return listing("ranking", title, note, frame, [_RANK, *map(reading.column, names)], labels=2)


def _own(reading: Reading, name: str, wanted: Settings) -> Sheet:
    place = f"comparisons.{name}"
    rows = reading.read("indicators", [*_KEYS, "name", "region", "kind", "period_years"])
    rows["name"] = rows["name"].mask(rows["name"] == "").fillna(rows["location"])
    codes = _codes(rows.drop_duplicates("location").set_index("location"), wanted, place)
    rows = rows[rows["location"].isin(codes)]
    available = rows["year"]
    if wanted["years"]:
        rows = rows[in_years(rows["year"].to_numpy(), wanted)]
    else:
        rows = rows.merge(reading.indicators[_KEYS])
    if rows.empty and len(available):
        raise InputError(
            f"its locations have no population in {wanted['years']}",
            place=f"{place}.years",
            remedy=f"They run from {available.min()} to {available.max()}.",
        )
    by = (wanted["order"] or "").removeprefix("-")
    shown = [column for column in wanted["columns"] if column not in ("name", *_KEYS)]
    rows = _with_columns(reading, rows, [*shown, by] if by else shown)
    position = pd.Index(codes).get_indexer(rows["location"])
    rows = rows.iloc[np.lexsort([rows["year"], position])]
    if by:
        rows = _ordered(rows, by, wanted["order"].startswith("-"), wanted["years_across"])
    title, top = wanted["title"] or name, wanted["top"]
    if wanted["years_across"] and shown:
        rows = rows[rows["location"].isin(rows["location"].unique()[:top])]
        units = f"{heading(_column(reading, shown[0]))}. " if len(shown) == 1 else ""
        return _across(reading, name, title, f"{units}{_projected(rows)}".strip(), rows, shown)
    rows, names = rows.iloc[:top], ["name", *_KEYS, *shown]
    return listing(name, title, _projected(rows), rows[names], [_column(reading, c) for c in names], labels=3)


def _codes(places: pd.DataFrame, wanted: Settings, place: str) -> list[str]:
    """The listed locations in their order, then those of the regions by name; all where none is asked for."""
    places = places.sort_values("name", kind="stable")
    if not (wanted["locations"] or wanted["regions"]):
        return places.index.tolist()
    names = places["name"].to_dict()
    codes = [called(label, names, f"{place}.locations") for label in wanted["locations"]]
    subregions = {each.code: each.subregion for each in locations.all_locations()}
    within = {
        code: {region, subregions.get(code, "")} - {""}
        for code, region in places["region"].fillna("").items()
    }
    for region in wanted["regions"]:
        members = [code for code, own in within.items() if region.casefold() in map(str.casefold, own)]
        if not members:
            known = sorted(set().union(*within.values()))
            remedy = did_you_mean(region, known) or f"Its regions are: {', '.join(known) or 'none'}."
            raise InputError(f"the input has no region '{region}'", place=f"{place}.regions", remedy=remedy)
        codes += members
    return list(dict.fromkeys(codes))


def _ordered(rows: pd.DataFrame, by: str, falling: bool, by_last_year: bool) -> pd.DataFrame:
    key = rows[by]
    if by_last_year:
        key = key.where(rows["year"] == rows["year"].max()).groupby(rows["location"]).transform("last")
    return rows.loc[key.sort_values(ascending=not falling, kind="stable").index]


def _column(reading: Reading, name: str) -> Column:
    table, column = checks.columns(reading.settings["analyses"])[name]
    return reading.column(column, table)


def _with_columns(reading: Reading, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    wanted = list(dict.fromkeys([*_KEYS, "name", "aggregate", "kind", "period_years", *names]))
    sources = checks.columns(reading.settings["analyses"])
    rows = rows[[name for name in wanted if name in rows]]
    for name in (name for name in wanted if name not in rows):
        table, column = sources[name]
        more = reading.read(table, list(dict.fromkeys([*_KEYS, column])))
        rows = rows.merge(more[_KEYS].assign(**{name: more[column]}), how="left", on=_KEYS)
    return rows


def _across(
    reading: Reading, name: str, title: str, note: str, rows: pd.DataFrame, shown: list[str]
) -> Sheet:
    """One row a location, in the order of `rows`, and a column for each measure and year."""
    places = rows.drop_duplicates("location")
    lengths = rows.groupby("year")["period_years"].agg(["min", "max"])
    spans = {year: period(year, low if low == high else 1) for year, low, high in lengths.itertuples()}
    columns = {measure: _column(reading, measure) for measure in shown}
    parts = [places[["name", "location"]].set_index(places["location"])]
    headings = [reading.column(label).label for label in parts[0]]
    digits = [PLAIN, PLAIN]
    for measure, column in columns.items():
        wide = rows.pivot(index="location", columns="year", values=measure).reindex(places["location"])
        prefix, lead = (f"{measure}_", f"{heading(column)} ") if len(shown) > 1 else ("", "")
        headings += [lead + spans[year] for year in wide]
        digits += [digits_of(column)] * wide.shape[1]
        parts.append(wide.add_prefix(prefix))
    frame = pd.concat(parts, axis=1).reset_index(drop=True)
    return Sheet(name, title, note, frame, headings, np.array(digits), 2, list(columns.items()))


def _projected(rows: pd.DataFrame) -> str:
    years = rows.loc[rows["kind"] == "projection", "year"]
    return f"It includes projections, the first for {years.min()}." if len(years) else ""
