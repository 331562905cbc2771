"""Eurostat's codes of the places that a run asks for."""

import re

from stablepop import locations
from stablepop.addresses import source_names
from stablepop.settings import Settings, named_labels

_OWN_CODES = {"GRC": ["EL"], "GBR": ["UK"], "XKX": ["XK"], "DEU": ["DE", "DE_TOT"], "DEUTW": ["DE"]}


def scope(source: str) -> str:
    """`regions` of `eurostat:regions`, and nothing for another publisher's source."""
    publisher, _, rest = source.lower().partition(":")
    return rest.strip() if publisher == "eurostat" else ""


def codes(label: str) -> list[str]:
    """Those of a country or region; none if the label may be a name of Eurostat's own."""
    country = locations.find(label)
    code = country.code if country else label.upper()
    if not country and not re.fullmatch(r"[A-Z]{2}[A-Z0-9_]*", code):
        return []
    return _OWN_CODES.get(code) or [(country and country.iso2) or code]


def divided(settings: Settings) -> list[str]:
    """The labels in `locations` that also mean a country's regions, since those are a source."""
    if "regions" not in map(scope, source_names(settings)):
        return []
    return list(filter(locations.find, named_labels(settings)))


def is_region(code: str, *, of: str) -> bool:
    """A code of NUTS 1 or 2 begins with its country's two letters, but so does Senegal's with Sweden's."""
    return bool(re.fullmatch(r"[A-Z0-9]{3,4}", code)) and code[:2] in codes(of) and not locations.find(code)
