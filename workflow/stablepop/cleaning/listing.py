"""All observations as one tidy table, which is what `stablepop.read` and `check --write` give."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from stablepop.cleaning.selection import in_years
from stablepop.settings import Settings, declarations
from stablepop.sources.observations import BOTH, OPEN, SEXES, Chunk
from stablepop.sources.tables.age_groups import finest

COLUMNS = (
    "location",
    "name",
    "year",
    "period_years",
    "date",
    "sex",
    "measure",
    "age",
    "width",
    "value",
    "file",
)
_POPULATION = ["location", "year", "period_years", "date"]


def listing(chunks: Iterable[Chunk], settings: Settings) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the message of each error that a reader found."""
    frames, errors = [], []
    names: dict[str, str] = {}
    for chunk in chunks:
        frames.append(chunk.rows.astype({"location": str}).assign(file=chunk.origin.file))
        names = {code: place.name for code, place in chunk.places.items()} | names
        errors += [
            note.message for note in chunk.notes if declarations.problems()[note.code].severity == "error"
        ]
    table = _with_dates(pd.concat(frames, ignore_index=True).astype({"sex": str, "measure": str}))
    table = table[
        in_years(table["year"].to_numpy(), settings) | table["date"].notna() & _is_near(table, settings)
    ]
    table = _without_seconds(table.drop_duplicates([*_POPULATION, "measure", "sex", "age", "width", "value"]))
    table = without_overlaps(table, [*_POPULATION, "measure", "sex", "file"])
    by_age = table["measure"] != "sex_ratio_at_birth"
    table = table.assign(
        name=table["location"].map(names),
        age=table["age"].astype("Int64").where(by_age & (table["age"] >= 0)),
        width=table["width"].astype("Int64").where(table["width"] != OPEN),
    )
    return table[list(COLUMNS)].reset_index(drop=True), list(dict.fromkeys(errors))


def _with_dates(table: pd.DataFrame) -> pd.DataFrame:
    """Every count as a `population` with its date. The UN's five-yearly counts are of 1 July."""
    opens, closes = ((table["measure"] == f"population_{end}").to_numpy() for end in ("start", "end"))
    length = table["period_years"].to_numpy(int)
    year = table["year"].to_numpy(int) + closes * np.where(length == 1, 0, length)
    start = (year - 1970).astype("datetime64[Y]")
    date = np.select(
        [(opens | closes) & (length > 1), opens, closes, table["day"].to_numpy() > 0],
        [
            (start.astype("datetime64[M]") + 6).astype("datetime64[D]"),
            start.astype("datetime64[D]"),
            (start + 1).astype("datetime64[D]") - 1,
            start.astype("datetime64[D]") + table["day"].to_numpy(int) - 1,
        ],
        np.datetime64("NaT", "D"),
    )
    return table.assign(
        year=year,
        period_years=np.where(opens | closes, 1, length),
        date=date.astype("datetime64[s]"),
        measure=table["measure"].where(~(opens | closes), "population"),
    )


def _is_near(table: pd.DataFrame, settings: Settings) -> np.ndarray:
    """Which counts close a year that is asked for, or open it from the day before."""
    year, date = table["year"].to_numpy(), table["date"].dt
    return (in_years(year - 1, settings) & date.is_year_start) | (
        in_years(year + 1, settings) & date.is_year_end
    )


def _without_seconds(table: pd.DataFrame) -> pd.DataFrame:
    """Without series that have no value, both sexes beside each sex, and a life table's rates beside the
    observed.
    """
    series = [*_POPULATION, "measure", "sex"]
    table = table[table.groupby(series, dropna=False)["value"].transform("count") > 0]

    def beside(rows: pd.Series, keys: list[str]) -> pd.Series:
        return rows.groupby([table[key] for key in keys], dropna=False).transform("any")

    by_sex = np.all([beside(table["sex"] == sex, series[:-1]) for sex in SEXES], axis=0)
    observed = beside(table["measure"] == "death_rate", [*series[:-2], "sex"])
    table = table[~(by_sex & (table["sex"] == BOTH)) & ~(observed & (table["measure"] == "life_table_rate"))]
    return table.assign(measure=table["measure"].replace("life_table_rate", "death_rate"))


def without_overlaps(table: pd.DataFrame, series: list[str]) -> pd.DataFrame:
    """Each series in the order of its ages, on its finest groups."""
    table = table.assign(last=table["age"] < 0).sort_values([*series, "last", "age", "width"])
    starts = np.flatnonzero(np.diff(table.groupby(series, dropna=False).ngroup().to_numpy(), prepend=-1))
    states = np.column_stack([table["age"], table["width"], table["value"].notna()]).astype(np.int16)
    known: dict[bytes, list[bool]] = {}
    keep = np.ones(len(table), bool)
    for start, end in zip(starts.tolist(), [*starts[1:].tolist(), len(table)], strict=False):
        if (key := states[start:end].tobytes()) not in known:
            own = states[start:end].tolist()
            known[key] = finest([(age, width) for age, width, _ in own], [bool(has) for _, _, has in own])
        keep[start:end] = known[key]
    return table[keep]
