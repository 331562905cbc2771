"""From a publisher's codes to the location that all sources share."""

from stablepop.sources import locations
from stablepop.sources.observations import Place

_FIRST_UN_AGGREGATE = 900


def country(label: str | int) -> tuple[str, Place] | None:
    found = locations.find(label)
    return (found.code, Place(found.name, found.region)) if found else None


def un_location(m49: int, name: str, iso3: str = "") -> tuple[str, Place]:
    """A country under its ISO3 code, and any other location of the UN's under its number."""
    if m49 >= _FIRST_UN_AGGREGATE and not iso3:
        return str(m49), Place(name or str(m49), aggregate=True)
    return country(iso3 or m49) or (iso3 or str(m49), Place(name or iso3 or str(m49)))
