"""One dimension of locations, from the several that a table may have, its title and its description."""

import re
from dataclasses import replace

import numpy as np

from stablepop.errors import quoted
from stablepop.locations import find
from stablepop.sources.tables.cube import Labels, combined, determines, repeats
from stablepop.sources.tables.description import Ask, in_yaml, spellings
from stablepop.sources.tables.keys import Keyed
from stablepop.sources.tables.phrases import OTHER, PLACES, facts
from stablepop.sources.tables.places import STATED, country_of
from stablepop.sources.tables.words import is_total, plain, without_code


def locate(table: Keyed) -> None:
    """Give the table its `location`, and the `name`, `region` and `country` that go with it.

    The dimension's `meant` is left as its kind, on which it depends whether `CA` is a country.
    """
    places = [(kind, _shorn(each)) for kind, each in table.places if each.codes.any()] or table.places
    if not places:
        return
    kind, main = _without_other_codes(places)
    for other_kind, other in (pair for pair in places if pair[1] is not main):
        is_code = "identifier" in facts(other.meant).keys
        if other.across != main.across:
            table.dimensions.setdefault("further", []).append(other)
        elif not determines(main.codes, other.codes) and _tells_apart(table, other, main):
            kind, main = (
                (kind, _within(main, other)) if is_code else (_kind_below(other_kind), _within(other, main))
            )
        elif not is_code or other_kind == "code":
            # Of two columns of one kind, the second has the first one's names, or the wider places.
            role = (
                other_kind
                if other_kind != kind
                else "name"
                if determines(other.codes, main.codes)
                else "place"
            )
            table.dimensions.setdefault("place" if role == "location" else role, [other])
    if all(map(str.isdecimal, main.texts[1:])) and not table.tidy:
        _name_codes(table, main)
    if "location" in table.fixed and table.fixed["location"].where == "the description":
        kind, main = kind if len(main.used()) > 1 else STATED, _stated(table, main)
    else:
        table.fixed.pop("location", None)
    table.dimensions["location"] = [replace(main, meant=kind)]


def _name_codes(table: Keyed, codes: Labels) -> None:
    """Places that are numbers take their names from a column of words that goes with them one to one."""
    for each in (*(each for _, each in table.places), *table.dimensions.get("further", ())):
        worded = (
            each.across == codes.across and len(each.texts) > 1 and not any(map(str.isdecimal, each.texts))
        )
        if (
            worded
            and len(codes.texts) > 2
            and determines(codes.codes, each.codes)
            and determines(each.codes, codes.codes)
        ):
            table.dimensions["name"] = [each]
            return


def _kind_below(kind: str) -> str:
    return kind if kind in ("country", "code") else "province"


def _shorn(place: Labels) -> Labels:
    """`Canada` of `Canada, place of residence`."""

    def short(text: str) -> str:
        name, comma, tail = re.sub(r"(?<=[a-z])(?: \d\d?){2,}$", "", text).rpartition(", ")
        return name if comma and facts(tail).key in PLACES and facts(tail).exact and " " in tail else text

    return place.renamed([short(text) if ", " in text else text for text in place.texts])


def _without_other_codes(places: list[tuple[str, Labels]]) -> tuple[str, Labels]:
    """The best dimension. Codes that contradict the countries' names are not ISO's: FIPS has CH for China."""
    by_kind = dict(reversed(places))
    if places[0][0] == "code" and "country" in by_kind and by_kind["country"].across == places[0][1].across:
        codes, names = by_kind["code"], by_kind["country"]
        for row in np.unique(codes.codes, return_index=True)[1].tolist():
            one, other = find(codes.at(row)), find(names.at(row))
            if one and other and one != other:
                return "country", names
    return places[0]


def _tells_apart(table: Keyed, place: Labels, main: Labels) -> bool:
    """Whether many rows differ in nothing but this place."""
    keys = [each for role, own in table.dimensions.items() if role != "further" for each in own]
    further = [
        each
        for each in table.dimensions.get("further", ())
        if each.across == place.across and not determines(each.codes, place.codes)
    ]
    others = [each for each in (main, *keys, *further) if each.across == place.across]
    return bool(repeats(combined(others, len(place.codes))).mean() > 0.1)


def _within(fine: Labels, coarse: Labels) -> Labels:
    """The finer place, or the wider one on a row of its total. A name that occurs twice gets both."""
    _, first, positions = np.unique(
        combined((fine, coarse), len(fine.codes)), return_index=True, return_inverse=True
    )
    pairs = [(fine.at(row), coarse.at(row)) for row in first.tolist()]
    counts = np.bincount(fine.codes[first])
    names = Labels.of(
        "",
        (
            wide if not own or is_total(own) else own if counts[code] == 1 else f"{own} ({wide})"
            for (own, wide), code in zip(pairs, fine.codes[first].tolist(), strict=True)
        ),
    )
    return replace(fine, codes=names.codes[positions], texts=names.texts)


def _stated(table: Keyed, place: Labels) -> Labels:
    """The description's location is the table's only place, the sum of those chosen, one of them or their
    total.
    """
    stated, texts = table.fixed["location"].text, place.used()
    code = country_of(stated)
    same = [text for text in texts if plain(stated) in spellings(text) or (code and code == country_of(text))]
    totals = [text for text in texts if is_total(without_code(text))]
    if len(texts) == 1 or place.chosen:
        table.dimensions.setdefault("further", []).append(place)
        for role in ("name", "country", "code", "province", "place"):
            table.dimensions.pop(role, None)
        return place.renamed([stated] * len(place.texts))
    if same:
        table.dimensions.setdefault("measure", []).append(
            place.renamed([OTHER * (text not in same) for text in place.texts])
        )
    elif len(totals) != 1:
        cause = (
            f"the description gives the location {quoted(stated)}, but {quoted(place.name)} has "
            f"{len(texts)} places"
        )
        example = f"{{{in_yaml(place.name)}: {in_yaml(texts[0])}}}"
        raise table.cube.site.question(
            None, Ask(cause, "where", example, 'or "*" for their sum; or remove `location`')
        )
    return place.renamed([stated if text in (same or totals) else text for text in place.texts])
