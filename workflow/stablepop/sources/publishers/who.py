"""The raw files of WHO's Mortality Database: `pop`, the deaths by cause, and `country_codes`.

A row is a country, year and sex. Its ages lie across 26 columns, of which `Frmat` says which are in use.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.errors import InputError, listed
from stablepop.settings import LAST_YEAR
from stablepop.sources.files.document import Document
from stablepop.sources.observations import (
    OPEN,
    SEXES,
    UNKNOWN_AGE,
    Chunk,
    Note,
    Origin,
    Place,
    Selection,
    observations,
)
from stablepop.sources.publishers import labels
from stablepop.sources.publishers.delimited import Block, Header, blocks, find_header, first_cells
from stablepop.sources.publishers.labels import Located

# Column 1 is the total and 26 the unknown ages. Between them, a group stands under its lowest age.
_AGES = np.array([0, 1, 2, 3, 4, *range(5, 96, 5)])
_BY_AGE = [str(number) for number in range(2, 26)]
_FORMATS = np.array(
    [
        np.isin(_AGES, bounds)
        for bounds in (
            _AGES,
            range(86),
            [0, 1, *range(5, 86)],
            range(76),
            [0, 1, *range(5, 76)],
            [0, 1, *range(5, 71)],
            [0, 1, *range(5, 66)],
            [0, 1, *range(5, 76, 10)],
            [0, 1, *range(5, 66, 10)],
            [],
        )
    ]
)
# Causes overlap, and a code means different things by list: A000 is cholera in ICD-10.
_ALL_CAUSES = {
    **dict.fromkeys(("07A", "08A"), "A000"),
    **dict.fromkeys(("07B", "08B"), "B000"),
    **dict.fromkeys(("09A", "09B", "09N"), "B00"),
    **dict.fromkeys(("103", "104", "10M"), "AAA"),
    "09C": "C001",
    "101": "1000",
    "UE1": "CH00",
}
_OLDER_NAMES = {
    "Libya": "LBY",
    "Taiwan": "TWN",
    "Palestin": "PSE",
    "Democratic.*Korea": "PRK",
    "Virgin.*US": "VIR",
}
_UNKNOWN_SEX = -1
_SEXES = {"2": 0, "1": 1, "9": _UNKNOWN_SEX}
_KEYS = ["country", "year", "sex"]


def recognise(document: Document) -> bool:
    return bool(_data_header(document) or _codes_header(document))


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    names: dict[int, str] = {}
    for document in documents:
        if header := _codes_header(document):
            for block in blocks(document, header, numbers=["country"], labels=["name"]):
                names |= zip(block.whole("country", 1, 9999).tolist(), block.mapped("name", str), strict=True)
    for document in documents:
        if header := _data_header(document):
            yield _chunk(document, header, names, selection)


def _data_header(document: Document) -> Header | None:
    header = find_header(document, "Country", "Frmat")
    return header if header and (header.has("Pop1") or header.has("Deaths1")) else None


def _codes_header(document: Document) -> Header | None:
    header = find_header(document, "country", "name")
    if header is None or len(header.names) > 2:
        return None
    numbers = first_cells(document, header, "country")
    return header if numbers and all(len(each) == 4 and each.isdigit() for each in numbers) else None


def _chunk(document: Document, header: Header, names: dict[int, str], selection: Selection) -> Chunk:
    measure = "population" if header.has("Pop1") else "deaths"
    table, unusable = _national_rows(document, header, measure)
    found = {number: _location(number, names) for number in {*table["country"], *unusable["country"]}}
    wanted = [number for number, each in found.items() if selection.location(*each)]

    def selected(rows: pd.DataFrame) -> pd.DataFrame:
        years = labels.selected_years(rows["year"].to_numpy(), selection, measure)
        rows = rows[rows["country"].isin(wanted) & years]
        return rows.assign(location=[found[number][0] for number in rows["country"]])

    table, unusable = selected(table), selected(unusable)
    notes = [
        *labels.unmatched([found[number] for number in wanted if number in names], selection, document.name),
        *(_unnamed(number, document) for number in wanted if number not in names),
        *_unusable_notes(unusable, document),
        *_total_notes(table, document),
    ]
    table = table[table["sex"] != _UNKNOWN_SEX]
    parts = [_by_age(table, measure), *([_sex_ratios(table)] if "births" in table else [])]
    rows = pd.concat(parts, ignore_index=True).astype({"location": "category"})
    origin = Origin(document.name, document.source, "who_mortality", counted=True)
    return Chunk(origin, rows, dict(found.values()), notes)


def _location(number: int, names: dict[int, str]) -> Located:
    if number not in names:
        return f"WHO{number}", Place(f"WHO's country {number}")
    name = str(names[number])
    older = next((code for words, code in _OLDER_NAMES.items() if re.search(words, name)), None)
    return labels.known_location(older or labels.part_of_country(name) or name) or (
        f"WHO{number}",
        Place(name),
    )


def _national_rows(document: Document, header: Header, measure: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of whole countries and all causes; and what the years without such a row have."""
    prefix = "Pop" if measure == "population" else "Deaths"
    values = {f"{prefix}{number}": str(number) for number in range(1, 27)}
    values |= {"Lb": "births"} if header.has("Lb") else {}
    texts = ["Sex", "Admin1", "SubDiv", *(["List", "Cause"] if measure == "deaths" else [])]
    kept, seen = [], []
    for block in blocks(document, header, numbers=["Country", "Year", "Frmat", *values], labels=texts):
        rows = _keys(block)
        whole = rows["part"] == ""
        if measure == "deaths":
            of_all = block.mapped("List", lambda name: _ALL_CAUSES.get(name, "none"))
            whole &= block.mapped("Cause", str) == of_all
        rows["largest"] = block.numbers(f"{prefix}1")
        seen.append(rows.groupby([*_KEYS, "part"], as_index=False)["largest"].max())
        block = block.where(whole.to_numpy())
        columns = {name: block.numbers(column) for column, name in values.items()}
        kept.append(rows.loc[whole, _KEYS].assign(format=block.whole("Frmat", 0, 9), **columns))
    table, every = pd.concat(kept, ignore_index=True), pd.concat(seen)

    # A row that another cause exceeds is not that of all causes, whatever its code.
    largest = every[every["part"] == ""].groupby(_KEYS)["largest"].max()
    if measure == "deaths":
        table = table[~(table["1"] < table.join(largest, on=_KEYS)["largest"])]
    every["has"] = np.where(every["part"] == "", "no row for all causes", "only a part, " + every["part"])
    if table.empty:
        raise InputError(
            f"has no row for a whole country{' and all causes' * (measure == 'deaths')}. It has "
            + listed(sorted(set(every["has"]))),
            file=document.name,
            remedy="Give WHO's file as it was downloaded.",
        )
    usable = pd.MultiIndex.from_frame(every[_KEYS]).isin(pd.MultiIndex.from_frame(table[_KEYS]))
    return table, every[~usable & (every["sex"] != _UNKNOWN_SEX)]


def _keys(block: Block) -> pd.DataFrame:
    admin, division = (
        block.mapped(name, lambda part: "" if part == "NA" else part) for name in ("Admin1", "SubDiv")
    )
    return pd.DataFrame(
        {
            "country": block.whole("Country", 1, 9999),
            "year": block.whole("Year", 1, LAST_YEAR),
            "sex": block.mapped("Sex", _SEXES.get, "1 (male), 2 (female) or 9 (unknown)"),
            "part": np.strings.strip(admin + " " + division),
        }
    )


def _by_age(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    values = table[_BY_AGE].to_numpy()
    # A count outside the stated format shows a finer one.
    rows, columns = np.nonzero(_FORMATS[table["format"]] | (values > 0))
    ages = _AGES[columns]
    widths = np.where(np.diff(rows, append=-1) == 0, np.diff(ages, append=0), OPEN)
    ageless = ~np.isin(np.arange(len(table)), rows)
    unknown = np.where(ageless, table["1"], table["26"])
    some = np.flatnonzero(unknown > 0)
    keys = table.iloc[np.r_[rows, some]]
    return observations(
        location=keys["location"].to_numpy(),
        year=keys["year"],
        sex=pd.Categorical.from_codes(keys["sex"], SEXES),
        measure=measure,
        age=np.r_[ages, np.full(len(some), UNKNOWN_AGE)],
        width=np.r_[widths, np.full(len(some), OPEN)],
        value=np.r_[values[rows, columns], unknown[some]],
    )


def _sex_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """`Lb` holds the live births of the row's sex, at no age of mother."""
    girls, boys = (table[(table["sex"] == sex) & (table["births"] > 0)] for sex in range(2))
    both = girls.merge(boys, on=["location", "year"], suffixes=("_girls", "_boys"))
    return observations(
        location=both["location"].to_numpy(),
        year=both["year"],
        sex="female",
        measure="sex_ratio_at_birth",
        age=0,
        width=OPEN,
        value=both["births_boys"] / both["births_girls"],
    )


def _unnamed(number: int, document: Document) -> Note:
    return Note(
        f"WHO{number}",
        None,
        "unknown_location",
        f"{document.name} gives this country only by WHO's number, {number}. To have its name, code and "
        "region, add WHO's file `country_codes` to the sources.",
    )


def _unusable_notes(unusable: pd.DataFrame, document: Document) -> Iterator[Note]:
    for (code, has), years in unusable.groupby(["location", "has"])["year"]:
        message = f"{document.name} has {has}, in {', '.join(map(str, sorted(set(years))))}. It is not used."
        yield Note(code, None, "measure_unused", message)


def _total_notes(table: pd.DataFrame, document: Document) -> Iterator[Note]:
    for code, year, total in table.loc[table["sex"] == _UNKNOWN_SEX, ["location", "year", "1"]].to_numpy():
        if total > 0:
            message = f"{document.name} has {total:,.10g} of unknown sex, who are left out."
            yield Note(code, year, "measure_unused", message)
    table = table.assign(sum=table[[*_BY_AGE, "26"]].sum(axis=1))
    off = (table["sum"] - table["1"]).abs() > labels.TOTAL_TOLERANCE * table["1"]
    table = table[off & (table["sum"] > 0) & (table["sex"] != _UNKNOWN_SEX)]
    for code, year, sex, ages, total in table[["location", "year", "sex", "sum", "1"]].to_numpy():
        message = labels.total_differs(document.name, year, ages, total, "WHO")
        yield Note(code, year, "total_differs", message, SEXES[sex])
