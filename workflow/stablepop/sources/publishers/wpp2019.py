"""The five-year tables of the UN's R packages, wpp2015 to wpp2024: countries and ages down, periods across.

The layout is recognised by content, but only a file's name tells its measure and sex.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.observations import BOTH, OPEN, Chunk, Origin, Selection, observations
from stablepop.sources.publishers import wpp_revisions
from stablepop.sources.publishers.delimited import Header, find_header
from stablepop.sources.publishers.dimensions import Reduced, reduced
from stablepop.sources.publishers.labels import age_group, located, un_location, unmatched, wpp_origin

_PERIOD = 5
_TOP_AGE = 100
_TOP_AGE_2017 = 80

_SERIES = {
    "mxf": ("death_rate", "female"),
    "mxm": ("death_rate", "male"),
    "mxb": ("death_rate", BOTH),
    "popf": ("population_start", "female"),
    "popm": ("population_start", "male"),
    "popfprojmed": ("population_start", "female"),
    "popmprojmed": ("population_start", "male"),
    "sexratio": ("sex_ratio_at_birth", "female"),
    "percentasfr": ("fertility_rate", "female"),
}
_TOTAL_FERTILITY = ("tfr", "tfrprojmed")


@dataclass(frozen=True)
class _Wide:
    codes: np.ndarray  # M49, by row
    names: dict[int, str]
    ages: np.ndarray
    widths: np.ndarray
    years: np.ndarray
    values: np.ndarray  # rows by years
    file: Reduced


def recognise(document: Document) -> bool:
    header = find_header(document, "country_code")
    if header is None or not (header.has("name") or header.has("country")) or header.has("sex"):
        return False
    return header.has("location_type") or bool(_years(header))


def unused(document: Document) -> str | None:
    header = find_header(document, "country_code")
    if header and any(year % _PERIOD for year in _years(header).values()):
        return "a yearly table of a later R package of the UN's; take its five-year tables or the CSV files"
    if _item(document) in (*_SERIES, *_TOTAL_FERTILITY):
        return None
    return (
        "a table of the UN's R package other than mxF, mxM, mxB, popF, popM, tfr, percentASFR, sexRatio "
        "and their medium projections, which are known by these names, with or without a closing 5"
    )


def superseded(documents: list[Document]) -> dict[str, str]:
    by_sex = {each.path.parent for each in documents if _item(each) in ("mxf", "mxm")}
    return {
        each.name: "death rates of both sexes, which its folder has by sex"
        for each in documents
        if _item(each) == "mxb" and not each.named and each.path.parent in by_sex
    }


def apart(documents: list[Document]) -> list[list[Document]]:
    folders = defaultdict(list)
    for document in documents:
        folders[document.path.parent].append(document)
    return list(folders.values())


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    ends = [_last_estimate(each) for each in documents]
    revisions = wpp_revisions.possible(list(zip(documents, map(_header, documents), ends, strict=True)))
    # Tables that fit no revision have been cut or mixed, and are treated like those of 2019.
    revision, alike = revisions.copy().pop() if len(revisions) == 1 else None, revisions or {2019}
    last_estimate = wpp_revisions.LAST_ESTIMATES[max(alike)]
    totals = [each for each in documents if _item(each) in _TOTAL_FERTILITY]
    patterns = [each for each in documents if _item(each) == "percentasfr"]
    if bool(totals) != bool(patterns):
        raise InputError(
            "fertility rates need both tfr and percentASFR",
            file=(totals or patterns)[0].name,
            remedy="Give both, by five-year period: in wpp2024 they are tfr5 and percentASFR55.",
        )
    for document in documents:
        if document in totals:
            continue
        measure, sex = _SERIES[_item(document)]
        table = _read_table(document, selection, by_age=measure != "sex_ratio_at_birth")
        if measure == "fertility_rate":
            table = _fertility(table, [_read_table(each, selection, by_age=False) for each in totals])
        elif measure == "population_start":
            table = replace(table, values=table.values * 1000)
        origin = wpp_origin(document, revision)
        origin = replace(origin, infant_rule=wpp_origin(document, min(alike)).infant_rule)
        # The count that closes the last estimated period is itself an estimate.
        projected = table.years - _PERIOD * (measure == "population_start") >= last_estimate
        for projection in (False, True):
            if (columns := projected == projection).any():
                part = replace(table, years=table.years[columns], values=table.values[:, columns])
                chunk = _chunk(part, replace(origin, projection=projection), measure, sex, selection)
                yield replace(chunk, rows=_open_at_last_value(chunk.rows)) if max(alike) <= 2017 else chunk


def _last_estimate(document: Document) -> int | None:
    """Population and total fertility have their estimates and projections in separate tables."""
    years, item = _years(_header(document)).values(), _item(document)
    return {
        **dict.fromkeys(("popf", "popm"), max(years)),
        **dict.fromkeys(("popfprojmed", "popmprojmed"), min(years) - _PERIOD),
        "tfr": max(years) + _PERIOD,
        "tfrprojmed": min(years),
    }.get(item)


def _item(document: Document) -> str:
    """The later packages end the names of their five-year tables in 5."""
    return document.path.stem.lower().rstrip("5").replace("medium", "med")


def _header(document: Document) -> Header:
    header = find_header(document, "country_code")
    if header is None or not _years(header):
        raise InputError("has no columns of years", file=document.name, remedy=DOWNLOAD_AGAIN)
    return header


def _years(header: Header) -> dict[str, int]:
    # R writes 1950-1955 as X1950.1955 unless told not to.
    matches = (re.fullmatch(r"x?(\d{4})(?:[-–.]\d{4})?", name) for name in header.names)
    return {match[0]: int(match[1]) for match in matches if match}


def _read_table(document: Document, selection: Selection, *, by_age: bool) -> _Wide:
    header = _header(document)
    counts = _item(document).startswith("pop")
    years = {
        column: year
        for column, year in _years(header).items()
        if selection.year(year) or (counts and selection.year(year - _PERIOD))
    }
    name = "name" if header.has("name") else "country"
    parts = []
    names: dict[int, str] = {}
    file = reduced(document, header, ["country_code", "age"], ["name", "country", *_years(header)])
    for block in file.blocks(numbers=["country_code", *years], labels=[name, *["age"] * by_age]):
        codes = block.whole("country_code", 1, 99_999)
        positions, labels = block.labels(name)
        unique, first = np.unique(codes, return_index=True)
        names |= {code: labels[at] for code, at in zip(unique.tolist(), positions[first], strict=True)}
        if by_age:
            ages, widths = block.mapped("age", _age_group, "an age group").T
        else:
            ages, widths = np.zeros_like(codes), np.full_like(codes, OPEN)
        values = np.array([block.numbers(column) for column in years]).reshape(len(years), len(block))
        parts.append((codes, ages, widths, values.T))
    codes, ages, widths, values = map(np.concatenate, zip(*parts, strict=True))
    if _item(document).startswith("mx"):
        top = pd.Series(ages).groupby(codes).transform("max").to_numpy()
        widths = np.where((ages == top) & (ages >= _TOP_AGE), OPEN, widths)
    return _Wide(codes, names, ages, widths, np.array(list(years.values()), int), values, file)


def _age_group(label: str) -> tuple[int, int] | None:
    """Death rates are labelled by their lower bounds alone: 0, 1, 5, 10, ..."""
    group = age_group(label)
    if group and label.isdigit():
        return group[0], {0: 1, 1: 4}.get(group[0], _PERIOD)
    return group


def _fertility(pattern: _Wide, totals: list[_Wide]) -> _Wide:
    """Rates per woman-year from total fertility and its percentages by age."""
    total = np.full_like(pattern.values, np.nan)
    for table in totals:
        row_of = {code: row for row, code in enumerate(table.codes.tolist())}
        rows = np.array([row_of.get(code, -1) for code in pattern.codes.tolist()])
        _, here, there = np.intersect1d(pattern.years, table.years, return_indices=True)
        total[:, here] = np.where(rows[:, None] < 0, np.nan, table.values[rows][:, there])
    given = ~np.isnan(total).all(axis=0)
    rates = total * pattern.values / 100 / pattern.widths[:, None]
    return replace(pattern, years=pattern.years[given], values=rates[:, given])


def _chunk(table: _Wide, origin: Origin, measure: str, sex: str, selection: Selection) -> Chunk:
    unique, positions = np.unique(table.codes, return_inverse=True)
    found = [un_location(code, table.names[code]) for code in unique.tolist()]
    keep = np.array([selection.location(*each) for each in found])[positions]
    location = located(found, positions[keep])
    periods = len(table.years)
    rows = observations(
        location=pd.Categorical.from_codes(np.tile(location.codes, periods), dtype=location.dtype),
        year=np.repeat(table.years, len(location)),
        period_years=_PERIOD,
        sex=sex,
        measure=measure,
        age=np.tile(table.ages[keep], periods),
        width=np.tile(table.widths[keep], periods),
        value=table.values[keep].T.ravel(),
    )
    notes = unmatched(found, selection, origin.file) + table.file.notes(dict(found))
    return Chunk(origin, rows, dict(found), notes)


def _open_at_last_value(rows: pd.DataFrame) -> pd.DataFrame:
    """Where WPP 2017 closes at 80+ or 85+, it keeps the label 80-84 or 85 and leaves the ages above empty."""
    given = rows["age"].where(rows["value"].notna())
    top = given.groupby([rows["location"], rows["year"]], observed=True).transform("max")
    closes = top >= _TOP_AGE_2017
    rows.loc[closes & (rows["age"] == top), "width"] = OPEN
    return rows[~(closes & (rows["age"] > top))].reset_index(drop=True)
