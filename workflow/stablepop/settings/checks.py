"""What the settings of comparison tables refer to, checked before anything is read."""

from collections.abc import Iterable, Mapping
from typing import Any

from stablepop import locations
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import declarations


def check(settings: Mapping[str, Any], origin: object, final: bool) -> None:
    """Refuse unknown columns; and unknown locations too where the input is known without reading it."""
    known = columns(settings["analyses"] if final else None)
    for name in settings["by_year"]:
        _check_column(name, known, origin, "by_year")
    named = {"published.locations": settings["published"]["locations"]}
    for key, each in settings["comparisons"].items():
        for name in each["columns"]:
            _check_column(name, known, origin, f"comparisons.{key}.columns")
        if each["order"]:
            _check_column(each["order"].removeprefix("-"), known, origin, f"comparisons.{key}.order")
        named |= {f"comparisons.{key}.{kind}": each[kind] for kind in ("locations", "regions")}
    if final and settings["sources"] == ["bundled"]:
        for place, labels in named.items():
            for label in labels:
                _check_country(str(label), settings, origin, place)


def columns(analyses: Iterable[str] | None = None) -> dict[str, tuple[str, str]]:
    """The table and column behind each name: `table.column`, or a column of the first table that has it."""
    found: dict[str, tuple[str, str]] = {}
    for name, table in declarations.tables(analyses).items():
        for column in table.columns if table.keys == ("location", "year") else ():
            found.setdefault(column, (name, column))
            found[f"{name}.{column}"] = name, column
    return found


def _check_column(name: str, known: Mapping[str, object], origin: object, place: str) -> None:
    if name in known:
        return
    for analysis in declarations.analyses():
        if name in columns([analysis]):
            cause = f"the column '{name}' comes from the analysis '{analysis}', which is not run"
            raise InputError(cause, file=origin, place=place, remedy="Add it to `analyses`.")
    remedy = did_you_mean(name, columns()) or "docs/results.md lists the columns of `indicators`."
    raise InputError(f"there is no column '{name}'", file=origin, place=place, remedy=remedy)


def _check_country(label: str, settings: Mapping[str, Any], origin: object, place: str) -> None:
    countries = locations.all_locations()
    if place.endswith(".regions"):
        kind, known = "region", [name for each in countries for name in (each.region, each.subregion)]
    elif locations.find(label):
        return
    else:
        names = (name for each in countries for name in (each.name, each.code, each.region))
        kind, known = "location", [*settings["groups"], *names]
    if label.casefold() not in map(str.casefold, known):
        cause = f"the input has no {kind} '{label}'"
        raise InputError(cause, file=origin, place=place, remedy=did_you_mean(label, known))
