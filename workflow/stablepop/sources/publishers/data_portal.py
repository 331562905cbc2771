"""Exports of the UN Population Division's Data Portal, from its API or its pages: one value in each row."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.files.document import Document
from stablepop.sources.observations import ALL_SEXES, BOTH, OPEN, Chunk, Origin, Selection, observations
from stablepop.sources.publishers import labels
from stablepop.sources.publishers.delimited import Block, Header, blocks, find_header, first_cells
from stablepop.sources.publishers.dimensions import is_total, no_total, reduced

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
_DESCRIPTIONS = (
    *(
        "Location",
        "Iso3",
        "Iso2",
        *_INDICATOR,
        "IndicatorDisplayName",
        "IndicatorShortName",
        "Source",
        "Author",
    ),
    *("VariantShortName", "VariantLabel", "EstimateType", "EstimateMethod", *_TIME, *_AGE),
)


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


def apart(documents: list[Document]) -> list[list[Document]]:
    return [[document] for document in documents]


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
    texts += filter(header.has, ["Category"])
    keys = ["IndicatorId", "LocationId", "Variant", "Sex", "Category", time, age]
    file = reduced(document, header, keys, _DESCRIPTIONS)
    chunks: dict[str, list[Chunk]] = {}
    refusals = {}
    for block in file.blocks(numbers=["LocationId", "Value"], labels=texts):
        positions, measures = block.parsed(indicator, _measure, "")
        for measure in filter(None, dict.fromkeys(measures)):
            part = _main_rows(block.where((np.array(measures) == measure)[positions]))
            if isinstance(part, InputError):
                refusals[measure] = part
                continue
            projected = part.mapped("EstimateMethod", lambda method: method.lower() == "projection")
            for projection in np.unique(projected).tolist():
                origin = Origin(document.name, document.source, "un_data_portal", False, projection)
                chunk = _chunk(part.where(projected == projection), origin, measure, time, age, selection)
                chunk.notes += file.notes(chunk.places)
                chunks.setdefault(measure, []).append(chunk)
    for measure in refusals.keys() - chunks.keys():
        raise refusals[measure]
    for own in chunks.values():
        by_sex = any((chunk.rows["sex"] != BOTH).any() for chunk in own)
        for chunk in own:
            yield replace(chunk, rows=chunk.rows[chunk.rows["sex"] != BOTH]) if by_sex else chunk


def _main_rows(block: Block) -> Block | InputError:
    """The rows of the median variant and of all categories, or why there are none."""
    median = block.where(block.mapped("Variant", labels.is_medium))
    if not len(median):
        return no_total("Variant", block.parsed("Variant", str, "")[1], block.document, "Median")
    if "Category" not in block.table.column_names:
        return median
    whole = median.where(median.mapped("Category", lambda label: is_total(label) or not label))
    return (
        whole if len(whole) else no_total("Category", median.parsed("Category", str, "")[1], block.document)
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
    sexes = (
        np.zeros_like(years) if measure in _OF_MOTHERS else block.mapped("Sex", labels.sex_position, "a sex")
    )
    keep = np.array([selection.location(*each) for each in found])[positions]
    keep &= labels.selected_years(years, selection, measure) & (widths != 0)
    rows = observations(
        location=labels.located(found, positions[keep]),
        year=years[keep],
        sex=pd.Categorical.from_codes(sexes[keep], ALL_SEXES),
        measure=measure,
        age=ages[keep],
        width=widths[keep],
        value=values[keep] / (1000 if measure == "fertility_rate" else 1),
    )
    return Chunk(origin, rows, dict(found), labels.unmatched(found, selection, origin.file))


def _age_group(label: str) -> tuple[int, int] | None:
    """From the label, since AgeEnd is 1 for both age 0 and age 1. A total gets the width 0."""
    return (0, 0) if label.lower() == "total" else labels.age_group(label)
