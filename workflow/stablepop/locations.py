"""Countries and areas, found by any of their codes or names."""

import csv
import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from stablepop.errors import InputError, did_you_mean
from stablepop.paths import RESOURCES


class Location(NamedTuple):
    iso3: str  # empty, like `iso2`, for the Channel Islands
    iso2: str
    m49: int
    name: str
    region: str
    subregion: str

    @property
    def code(self) -> str:
        """The key of the location in every table."""
        return self.iso3 or str(self.m49)


def find(label: str | int) -> Location | None:
    """The location with this ISO code, UN code or name in English, Spanish or French, in any case."""
    text = str(label).strip()
    if number := re.fullmatch(r"([0-9]{1,3})(\.0)?", text):
        return _index().get(str(int(number[1])))
    # Without this, "-4" and "0.4" would fold to Afghanistan's code.
    return None if re.search("[0-9]", text) and not re.search("[A-Za-z]", text) else _index().get(fold(text))


def fold(text: str) -> str:
    """The letters and digits of a name, without case or accents."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("&", "and"))
    return "".join(filter(str.isalnum, re.sub(r"\bst\b(?=\W+\w)", "saint", plain)))


@cache
def all_locations() -> tuple[Location, ...]:
    return tuple(
        Location(iso3, iso2, int(m49), name, region, subregion)
        for iso3, iso2, m49, name, region, subregion in _rows("locations.csv")
    )


@cache
def _index() -> dict[str, Location]:
    index = {}
    for each in all_locations():
        for key in filter(None, map(fold, (each.iso3, each.iso2, str(each.m49), each.name))):
            index[key] = each
    return {alias: index[m49] for m49, alias in _rows("location_aliases.csv")} | index


def _rows(name: str) -> list[list[str]]:
    with (RESOURCES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def is_called(label: str, code: str, name: str) -> bool:
    """Whether a user's label means this location: its code or name, or any code or name of its country."""
    return label.casefold() in (code.casefold(), name.casefold()) or code in codes_of(label)


def called(label: str | int, names: Mapping[str, str], setting: str) -> str:
    """The code that a user's label means, among these codes with their names."""
    text = str(label)
    found = [text] if text in names else [code for code in names if is_called(text, code, names[code])]
    if not found:
        hint = "" if codes_of(text) else did_you_mean(text, [*names, *names.values()])
        remedy = hint or "Check the settings `sources` and `locations`, and the table `problems`."
        raise InputError(f"the results have no location '{text}'", place=setting, remedy=remedy)
    return found[0]


@cache
def codes_of(label: str) -> tuple[str, ...]:
    country = find(label)
    return (country.iso3 or str(country.m49),) if country else ()
