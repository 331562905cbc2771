"""The rows of a table as observations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources.observations import ALL_SEXES, Chunk, Note, Origin, Place, Selection, observations
from stablepop.sources.tables.by_age import Measured
from stablepop.sources.tables.measures import measures
from stablepop.sources.tables.places import Identity
from stablepop.sources.tables.rows import Rows

CHUNK_ROWS = 1_000_000


class Table(NamedTuple):
    rows: Rows
    origin: Origin
    first_rows: dict[str, int]  # by label of location
    doubts: list[tuple[str, str]]
    absent_is_zero: bool


def observed(table: Table, identities: Mapping[str, Identity], selection: Selection) -> Iterator[Chunk]:
    rows = table.rows
    places = {
        each.code: _described(rows, each, table.first_rows[label]) for label, each in identities.items()
    }
    codes = pd.Index(list(places))
    of_text = [identities[text].code if text in identities else None for text in rows.place.texts]
    location = codes.get_indexer(of_text)
    wanted = np.array([code is not None and selection.location(code, places[code]) for code in of_text])
    rows.kept = rows.kept[wanted[rows.place.codes[rows.kept]]]
    years = np.flatnonzero(np.bincount(rows.year[rows.kept])).tolist()
    chosen = np.isin(rows.year, [year for year in years if selection.year(year)])
    # A mark on one row holds for the whole year.
    projected = np.unique(rows.location_year(rows.kept[rows.projection[rows.kept]]))

    def chunk(measured: Measured, projection: bool) -> Chunk:
        at, is_count = measured.rows, measured.measure == "population"
        day = rows.day[at] if is_count else np.minimum(rows.day[at], 0)
        found = observations(
            location=pd.Categorical.from_codes(location[rows.place.codes[at]], codes),
            year=rows.year[at],
            period_years=np.where(day > 0, 1, rows.period_years[at]),
            day=day,
            sex=pd.Categorical.from_codes(measured.sex, ALL_SEXES),
            measure=measured.measure,
            age=measured.age,
            width=measured.width,
            value=measured.value,
        )
        return Chunk(replace(table.origin, projection=projection), found, places)

    # Other years are dropped last, since they help to tell which ages a year lacks.
    for measured in measures(rows, absent_is_zero=table.absent_is_zero):
        for start in range(0, len(measured.rows), CHUNK_ROWS):
            # A count of any year may serve the years that are asked for.
            needed = chosen[measured.rows[start : start + CHUNK_ROWS]] | (measured.measure == "population")
            part = start + np.flatnonzero(needed)
            is_projected = (
                np.isin(rows.location_year(measured.rows[part]), projected)
                if len(projected)
                else np.zeros(len(part), bool)
            )
            for projection in (False, True):
                if len(own := part[is_projected == projection]):
                    whole = slice(own[0], own[-1] + 1)
                    yield chunk(
                        measured.take(whole if whole.stop - whole.start == len(own) else own), projection
                    )

    notes = [note._replace(location=identities[note.location].code) for note in rows.notes]
    for label, identity in identities.items():
        notes += [Note(identity.code, None, code, message) for code, message in table.doubts]
        if identity.doubt:
            where = rows.cells.where(table.first_rows[label])
            notes.append(Note(identity.code, None, "country_assumed", f"{where}: {identity.doubt}"))
    nothing = observations(location="", year=0, sex="female", measure="population", age=0, width=1, value=[])
    yield Chunk(table.origin, nothing, places, notes)


def _described(rows: Rows, identity: Identity, row: int) -> Place:
    """The place, with the name and region that the table gives it."""
    labels, place, kind = rows.cells.labels, identity.place, rows.place.meant
    name, region, country = (
        labels[role].at(row) if role in labels else "" for role in ("name", "region", "country")
    )
    if kind == "province":
        region = region or country
    elif kind == "code" and place.name == identity.code:
        name = name or country
    return place._replace(name=name or place.name, region=region or place.region)
