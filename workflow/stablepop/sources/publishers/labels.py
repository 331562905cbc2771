"""From publishers' labels for places, sexes and ages to the terms that all sources share."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop import locations
from stablepop.settings import LAST_YEAR
from stablepop.sources.files.document import Document
from stablepop.sources.observations import OPEN, Note, Origin, Place, Selection

Located = tuple[str, Place]
"""A location's code, and what is known of it."""

BOTH_SEXES = 2
"""Follows the positions of female and male in `SEXES`."""

LAST_AGE = 150

TOTAL_TOLERANCE = 0.005
"""The share by which ages may miss their published total without a flag."""

_WPP_REVISIONS = (2015, 2017, 2019, 2022, 2024)
_FIRST_UN_AGGREGATE = 900
_SEXES = {
    **dict.fromkeys(("f", "female", "females"), 0),
    **dict.fromkeys(("m", "male", "males"), 1),
    **dict.fromkeys(("t", "total", "both", "both sexes"), BOTH_SEXES),
}

# Their region stays empty, so that pooling a region never adds a country to its own parts.
PARTS_OF_COUNTRIES = {
    "DEUTE": "East Germany",
    "DEUTW": "West Germany",
    "FRACNP": "France, civilian population",
    "FX": "Metropolitan France",
    "GBRTENW": "England and Wales",
    "GBRCENW": "England and Wales, civilian population",
    "GBR_SCO": "Scotland",
    "GBR_NIR": "Northern Ireland",
    "NZL_MA": "New Zealand, Maori",
    "NZL_NM": "New Zealand, non-Maori",
}
_PARTS = {  # words of a folded name; the first match counts
    "francecivil": "FRACNP",
    "walescivil": "GBRCENW",
    "englandandwales": "GBRTENW",
    "scotland": "GBR_SCO",
    "northernireland": "GBR_NIR",
    "eastgermany|germanyeast|germanyformerdemocratic": "DEUTE",
    "westgermany|germanywest(?!berlin)|germanyformerfederal": "DEUTW",
    "nonmaori": "NZL_NM",
    "maori": "NZL_MA",
}


def part_of_country(name: str) -> str | None:
    """The code of the part of a country that a publisher's name for it means."""
    return next((code for words, code in _PARTS.items() if re.search(words, locations.fold(name))), None)


def known_location(label: str | int) -> Located | None:
    """A country by any of its codes or names, or a part of one by its code."""
    if label in PARTS_OF_COUNTRIES:
        return str(label), Place(PARTS_OF_COUNTRIES[str(label)])
    found = locations.find(label)
    return (found.code, Place(found.name, found.region)) if found else None


def un_location(m49: int, name: str, iso3: str = "", *, is_country: bool = False) -> Located:
    """A country under its ISO3 code, and any other location of the UN's under its number."""
    if m49 >= _FIRST_UN_AGGREGATE and not (iso3 or is_country):
        return str(m49), Place(name or str(m49), aggregate=True)
    return known_location(iso3 or m49) or (iso3 or str(m49), Place(name or iso3 or str(m49)))


def wpp_origin(document: Document, revision: int | None) -> Origin:
    """The origin of the estimates in a file of World Population Prospects, whose revision may be unknown."""
    publisher = f"wpp{revision}" if revision in _WPP_REVISIONS else "wpp"
    origin = Origin(document.name, document.source, publisher, counted=False)
    return replace(origin, infant_rule="coale-demeny") if revision and revision <= 2019 else origin


def unmatched(found: Sequence[Located], selection: Selection, file: str) -> list[Note]:
    """A note for each of a publisher's countries that the table of locations lacks."""
    return [
        Note(
            code,
            None,
            "unknown_location",
            f"{file} has '{place.name}' ({code}), which is not a known country or area. It has no region, "
            "and joins other sources only under this code.",
        )
        for code, place in dict(found).items()
        if not (place.aggregate or place.region or code in PARTS_OF_COUNTRIES)
        and selection.location(code, place)
    ]


def location_years(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[["location", "year"]])


def total_differs(file: str, year: int, ages: float, total: float, publisher: str) -> str:
    return (
        f"The ages of {year} in {file} add up to {ages:,.7g}, "
        f"but {publisher}'s total is {total:,.7g}. The ages are used."
    )


def located(found: Sequence[Located], positions: np.ndarray) -> pd.Categorical:
    """The `location` column of rows that point into `found`."""
    used = np.bincount(positions, minlength=len(found)) > 0
    codes = pd.Categorical([code for (code, _), wanted in zip(found, used, strict=True) if wanted])
    return pd.Categorical.from_codes(codes.codes[(np.cumsum(used) - 1)[positions]], dtype=codes.dtype)


def selected_years(years: np.ndarray, selection: Selection, measure: str) -> np.ndarray:
    """Which rows of yearly data to keep. A count on 1 January also closes the year before."""
    wanted = np.zeros(LAST_YEAR + 1, bool)
    for each in np.flatnonzero(np.bincount(years)).tolist():
        wanted[each] = selection.year(each) or (measure == "population_start" and selection.year(each - 1))
    return wanted[years]


def is_medium(variant: str) -> bool:
    """Whether a variant of the UN's is the main one, under any of its names."""
    return locations.fold(variant) in ("medium", "median", "estimates")


def year(label: str) -> int | None:
    match = re.fullmatch(r"([1-9][0-9]{3})(\.0)?", label)
    return int(match[1]) if match else None


def sex_position(label: str) -> int | None:
    return _SEXES.get(label.lower())


def age_group(label: str) -> tuple[int, int] | None:
    """Lower bound and width of `7`, `5-9` or `100+`."""
    match = re.fullmatch(r"([0-9]{1,3})\s*(?:(\+)|[-–]\s*([0-9]{1,3}))?", label)
    if not match or not int(match[1]) <= int(match[3] or match[1]) <= LAST_AGE:
        return None
    return int(match[1]), OPEN if match[2] else int(match[3] or match[1]) - int(match[1]) + 1
