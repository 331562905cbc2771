"""Exports of the UN Population Division's Data Portal, from its API or its pages: one value in each row."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources import labels
from stablepop.sources.delimited import Block, Header, blocks, find_header, first_cells
from stablepop.sources.document import Document
from stablepop.sources.observations import OPEN, SEXES, Chunk, Origin, Selection, observations

_INDICATORS = {
    "population": r"population by [15]-year age groups",
    "deaths": r"deaths by [15]-year age groups",
    "death_rate": r"age.specific mortality rate",
    "fertility_rate": r"fertility rates by age of mother",
    "sex_ratio_at_birth": r"sex ratio at birth",
}
_OF_MOTHERS = ("fertility_rate", "sex_ratio_at_birth")
_USED = "population, deaths, death rates or fertility rates by age, or the sex ratio at birth"

# The API's name for a column, then that of the pages.
_INDICATOR = ("Indicator", "IndicatorName")
_TIME = ("TimeLabel", "Time")
_AGE = ("AgeLabel", "Age")


def recognise(document: Document) -> bool:
    return find_header(document, "IndicatorId", "LocationId") is not None


def unused(document: Document) -> str | None:
    header = _header(document)
    name = _column(header, _INDICATOR)
    first = first_cells(document, header, name)
    if not first or any(map(_measure, first)):
        return None
    if any(any(block.parsed(name, _measure, "")[1]) for block in blocks(document, header, labels=[name])):
        return None
    return f"a Data Portal export without {_USED}"


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    for document in documents:
        yield from _read(document, selection)


def _header(document: Document) -> Header:
    header = find_header(document, "IndicatorId", "LocationId")
    assert header
    return header


def _column(header: Header, names: tuple[str, ...]) -> str:
    return next(filter(header.has, names), names[0])


def _measure(indicator: str) -> str:
    return next((key for key, words in _INDICATORS.items() if re.match(words, indicator.lower())), "")


def _read(document: Document, selection: Selection) -> Iterator[Chunk]:
    header = _header(document)
    indicator, time, age = (_column(header, names) for names in (_INDICATOR, _TIME, _AGE))
    texts = [indicator, time, age, "Location", "Iso3", "Variant", "Sex", "EstimateMethod"]
    held, usable = set(), set()
    for block in blocks(document, header, numbers=["LocationId", "Value"], labels=texts):
        positions, measures = block.parsed(indicator, _measure, "")
        median = block.mapped("Variant", labels.is_medium)
        for measure in filter(None, dict.fromkeys(measures)):
            held.add(measure)
            part = block.where(median & (np.array(measures) == measure)[positions])
            if len(part) and measure not in _OF_MOTHERS:
                part = part.where(part.mapped("Sex", labels.sex_position, "a sex") != labels.BOTH_SEXES)
            if not len(part):
                continue
            usable.add(measure)
            projected = part.mapped("EstimateMethod", lambda method: method.lower() == "projection")
            for projection in np.unique(projected).tolist():
                origin = Origin(document.name, document.source, "un_data_portal", False, projection)
                yield _chunk(part.where(projected == projection), origin, measure, time, age, selection)
    if lacking := sorted(held - usable):
        raise InputError(
            f"gives {lacking[0].replace('_', ' ')} for both sexes only, or not for the median variant",
            file=document.name,
            remedy="Export it with the sexes Female and Male and the variant Median.",
        )


def _chunk(block: Block, origin: Origin, measure: str, time: str, age: str, selection: Selection) -> Chunk:
    codes, first, positions = np.unique(
        block.whole("LocationId", 0, 10**9), return_index=True, return_inverse=True
    )
    found = []
    for code, row in zip(codes.tolist(), first, strict=True):
        iso3 = block.label("Iso3", row)
        # The portal has letter codes for aggregates too, such as WLD.
        iso3 = iso3 if labels.known_location(code) or labels.known_location(iso3) or code < 900 else ""
        found.append(labels.un_location(code, block.label("Location", row), iso3))
    years = block.mapped(time, labels.year, "a year")
    values = block.numbers("Value")
    if measure == "sex_ratio_at_birth":
        ages, widths = np.zeros_like(years), np.full_like(years, OPEN)
        values = np.where(values > 10, values / 100, values)  # per 100 girls or per girl
    else:
        ages, widths = block.mapped(age, _age_group, "an age group").T
    sexes = np.zeros_like(years) if measure in _OF_MOTHERS else block.mapped("Sex", labels.sex_position)
    keep = np.array([selection.location(*each) for each in found])[positions]
    keep &= labels.selected_years(years, selection, measure) & (widths != 0)
    rows = observations(
        location=labels.located(found, positions[keep]),
        year=years[keep],
        sex=pd.Categorical.from_codes(sexes[keep], SEXES),
        measure=measure,
        age=ages[keep],
        width=widths[keep],
        value=values[keep] / (1000 if measure == "fertility_rate" else 1),
    )
    return Chunk(origin, rows, dict(found), labels.unmatched(found, selection, origin.file))


def _age_group(label: str) -> tuple[int, int] | None:
    """From the label, since AgeEnd is 1 for both age 0 and age 1. A total gets the width 0."""
    return (0, 0) if label.lower() == "total" else labels.age_group(label)
