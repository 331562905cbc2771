"""Which labels of a table are countries. CA is Canada beside FR, and a province beside TX."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from stablepop.errors import quoted
from stablepop.locations import Location, all_locations, find, fold
from stablepop.sources.observations import Place
from stablepop.sources.publishers.labels import PARTS_OF_COUNTRIES
from stablepop.sources.tables.words import group, is_total, without_code

# The codes of one country's provinces that are also ISO codes of countries.
_PROVINCE_CODES = [
    set(codes.split())
    for codes in (
        "al ar az ca co de ga id il in ky la ma md me mn mo ms mt nc ne pa sc sd tn va",  # United States
        "nl nu pe sk",  # Canada
        "al am ba es ma mg ms mt pa pe pr ro rs sc se to",  # Brazil
    )
]
_OFTEN_PROVINCES = {"georgia", "granada"}
_ALSO_PROVINCES = _OFTEN_PROVINCES | {
    "mexico",
    "luxembourg",
    "niger",
    "sanmartin",
    "santalucia",
    "santaelena",
}
# Provinces numbered from 1, or with two letters each, hit a country's code less often than this.
_SHARE_OF_CODES = {"number": 0.8, "two letters": 0.8, "three letters": 0.5}
_WORLD = {"world", "mundo", "monde", "europa", "afrique", "asie", "oceanie"}

STATED, UNHEADED = "stated", "unheaded"
"""The kinds of a location that a title or description gives, and of one in a dimension that no heading
explains.
"""


class Identity(NamedTuple):
    code: str
    place: Place
    doubt: str = ""


def country_of(text: str) -> str:
    """The code of the country that a text is the name of, in English, Spanish, French or its own language."""
    name = fold(text)
    found = find(text) if len(name) > 3 and name not in _ALSO_PROVINCES - {"mexico"} else None
    return found.code if found else _own_names().get(name, "")


@cache
def _own_names() -> dict[str, str]:
    parts = {fold(name): code for code, name in PARTS_OF_COUNTRIES.items()}
    return parts | {fold(name): code for code, names in group("countries").items() for name in names}


def identify(labels: Collection[str], company: Collection[str], field: str) -> dict[str, Identity]:
    """Each label's location. `company` are all labels that it is seen with, in a column named `field`."""
    own = {label: None for label in company if not is_total(without_code(label))}
    countries = {} if field == "province" else {label: match for label in own if (match := find(label))}
    doubtful: set[str] = set()
    if field not in ("code", "country", STATED):
        countries, doubtful = _likely(list(own), countries)

    sharing = defaultdict(list)
    for label, country in countries.items():
        sharing[country.code].append(label)
    regions = _WORLD | {fold(name) for each in all_locations() for name in (each.region, each.subregion)}
    found = {}
    for label in labels:
        # Under a heading, a name in another language is the user's own label.
        if (
            label not in countries
            and field in (STATED, UNHEADED)
            and (code := country_of(without_code(label)))
        ):
            found[label] = Identity(code, Place(label, getattr(find(code), "region", "")))
        elif label not in countries:
            aggregate = bool(own) if label not in own else bool(countries) and fold(label) in regions
            found[label] = Identity(label, Place(PARTS_OF_COUNTRIES.get(label, label), aggregate=aggregate))
        if label in found:
            continue
        country, doubt = countries[label], ""
        alike = sorted(set(sharing[country.code]) & set(labels))
        if len({fold(each).lstrip("0") for each in alike}) > 1 and field not in ("code", "country"):
            doubt = f"{' and '.join(map(quoted, alike))} are all taken to be {country.name}."
        elif label in doubtful:
            doubt = f"{quoted(label)} is taken to be {country.name}."
        remedy = " Name the column 'country' if that is right, and 'province' if it is not."
        found[label] = Identity(country.code, Place(country.name, country.region), doubt and doubt + remedy)
    return found


def _likely(labels: list[str], countries: dict[str, Location]) -> tuple[dict[str, Location], set[str]]:
    """Those matches that the other labels bear out, and the ones among them that nothing confirms."""
    by_form = defaultdict(list)
    for label in labels:
        by_form[_form(label)].append(label)
    kept: dict[str, Location] = {}
    doubtful = set()
    for form, alike in by_form.items():
        matched = [label for label in alike if label in countries]
        if form == "name":
            among_countries = 2 * len(countries) > len(labels)
            matched = [label for label in matched if among_countries or fold(label) not in _ALSO_PROVINCES]
        elif len(matched) < _SHARE_OF_CODES[form] * len(alike):
            continue
        if _may_be_provinces(form, matched):
            if len(countries) < len(labels) and 2 * (len(countries) - len(matched)) < len(labels) - len(
                matched
            ):
                continue
            doubtful.update(matched)
        kept |= {label: countries[label] for label in matched}
    confirmed = any(label not in doubtful for label in kept)
    return kept, {label for label in doubtful if not confirmed or _form(label) != "name"}


def _form(label: str) -> str:
    if re.fullmatch(r"[0-9]+(\.0)?", label):
        return "number"
    return {2: "two letters", 3: "three letters"}.get(len(fold(label)), "name")


def _may_be_provinces(form: str, labels: list[str]) -> bool:
    folded = set(map(fold, labels))
    if form == "number":
        return all(len(label.removesuffix(".0")) < 3 for label in labels)
    if form == "two letters":
        return any(folded <= codes for codes in _PROVINCE_CODES)
    return folded <= _OFTEN_PROVINCES
