"""A user's own table: delimited text, Excel, Parquet or a DataFrame. `docs/inputs.md` lists its forms.

A file gives sheets, a sheet's chosen columns are gathered into cells, the cells' labels give rows, and
each column of values gives observations. What cannot be read for certain is a note or an error.
"""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.document import Document
from stablepop.sources.locations import find
from stablepop.sources.observations import SEXES, Chunk, Note, Origin, Place, Selection, observations
from stablepop.sources.table import frames, labels, text_file, workbook
from stablepop.sources.table.columns import choose
from stablepop.sources.table.header import PLACES, Column
from stablepop.sources.table.measures import measures
from stablepop.sources.table.places import Identity, identify
from stablepop.sources.table.rows import Rows, find_rows
from stablepop.sources.table.sheet import Labels, Sheet, gather
from stablepop.sources.table.words import plain, text_of

_CHUNK_ROWS = 1_000_000


class _Table(NamedTuple):
    rows: Rows
    first_rows: dict[str, int]  # by label of location
    doubts: list[tuple[str, str]]


def recognise(document: Document) -> bool:
    if workbook.unread_format(document):
        return True
    if workbook.is_workbook(document) and not workbook.holds_sheets(document):
        return False
    with closing(_sheets(document)) as sheets:
        return next(sheets, None) is not None


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    return _chunks((sheet for document in documents for sheet in _sheets(document)), selection)


def read_frame(frame: pd.DataFrame, source: str) -> Iterator[Chunk]:
    return _chunks([frames.frame_sheet(frame, source)], Selection(location=lambda code, place: True))


def _sheets(document: Document) -> Generator[Sheet, None, None]:
    if kind := workbook.unread_format(document):
        remedy = "Save it as an Excel workbook (.xlsx) without a password, or as CSV."
        raise InputError(f"is {kind}, which cannot be read", file=document.name, remedy=remedy)
    if workbook.is_workbook(document):
        yield from workbook.sheets(document)
    elif frames.is_parquet(document):
        yield from frames.sheets(document)
    else:
        yield from text_file.sheets(document)


def _chunks(sheets: Iterable[Sheet], selection: Selection) -> Iterator[Chunk]:
    tables = [_load(sheet) for sheet in sheets]
    label_sets = {(frozenset(table.first_rows), table.rows.place.column.field) for table in tables}
    while tables:
        table = tables.pop(0)
        own, field = frozenset(table.first_rows), table.rows.place.column.field
        # A file with some of another's locations means the same ones by them.
        wider = [(each, of) for each, of in label_sets if each >= own]
        company = sorted(own.union(*(each for each, _ in wider)))
        stated = {of for _, of in wider} & {"province", "code", "country"}
        field = stated.pop() if field == "location" and len(stated) == 1 else field
        yield from _observations(table, identify(table.first_rows, company, field), selection)


def _load(sheet: Sheet) -> _Table:
    named = _key_in_name(sheet)
    used, doubts = choose(sheet, set(named))
    cells = gather(sheet, used)
    for field, text in named.items():
        cells.labels[field] = Labels(Column(field, field), np.ones(len(cells.lines), np.int8), ["", text])
    rows = find_rows(cells)
    return _Table(rows, rows.locations(), doubts)


def _key_in_name(sheet: Sheet) -> dict[str, str]:
    """The sex, year or country that a sheet is named after, where it has no column for that."""
    name, fields = text_of(sheet.tab), sheet.header.fields
    if "sex" not in fields and labels.sex_of_word(plain(name)):
        return {"sex": name}
    if "year" not in fields and len(name) >= 4 and labels.periods([name])[0]:
        return {"year": name}
    return {"location": name} if not fields & set(PLACES) and len(name) > 2 and find(name) else {}


def _observations(table: _Table, identities: dict[str, Identity], selection: Selection) -> Iterator[Chunk]:
    rows, sheet = table.rows, table.rows.cells.sheet
    places = {
        each.code: _described(rows, each, table.first_rows[label]) for label, each in identities.items()
    }
    codes = pd.Index(list(places))
    of_text = [identities[text].code if text in identities else None for text in rows.place.texts]
    location = codes.get_indexer(of_text)
    wanted = np.array([code is not None and selection.location(code, places[code]) for code in of_text])
    rows.kept = rows.kept[wanted[rows.place.codes[rows.kept]]]
    origins = [
        Origin(sheet.file, sheet.source, "user", counted=True, projection=each) for each in (False, True)
    ]
    years = [year for year in np.unique(rows.year[rows.kept]).tolist() if selection.year(year)]
    chosen = np.isin(rows.year, years)
    # A mark on one row holds for the whole year.
    projected = np.unique(rows.location_year(rows.kept[rows.projection[rows.kept]]))

    # Other years are dropped last, since they help to tell which ages a year lacks.
    for measured in measures(rows):
        for start in range(0, len(measured.rows), _CHUNK_ROWS):
            # A count of any year may serve the years that are asked for.
            needed = chosen[measured.rows[start : start + _CHUNK_ROWS]] | (measured.measure == "population")
            part = start + np.flatnonzero(needed)
            projection = np.isin(rows.location_year(measured.rows[part]), projected)
            for origin in origins:
                if len(own := part[projection == origin.projection]):
                    at = measured.rows[own]
                    found = observations(
                        location=pd.Categorical.from_codes(location[rows.place.codes[at]], codes),
                        year=rows.year[at],
                        period_years=rows.period_years[at],
                        day=rows.day[at],
                        sex=pd.Categorical.from_codes(measured.sex[own], SEXES),
                        measure=measured.measure,
                        age=measured.age[own],
                        width=measured.width[own],
                        value=measured.value[own],
                    )
                    yield Chunk(origin, found, places)

    notes = [note._replace(location=identities[note.location].code) for note in rows.notes]
    for label, identity in identities.items():
        notes += [Note(identity.code, None, code, message) for code, message in table.doubts]
        if identity.doubt:
            where = sheet.where(rows.cells.lines[table.first_rows[label]])
            notes.append(Note(identity.code, None, "country_assumed", f"{where}: {identity.doubt}"))
    nothing = observations(location="", year=0, sex="female", measure="population", age=0, width=1, value=[])
    yield Chunk(origins[0], nothing, places, notes)


def _described(rows: Rows, identity: Identity, row: int) -> Place:
    """The place, with the name and region that the table gives it."""
    others = {field: each for field, each in rows.cells.labels.items() if each.column != rows.place.column}
    name, region, country = (
        others[field].at(row) if field in others else "" for field in ("name", "region", "country")
    )
    place = identity.place
    if rows.place.column.field == "province":
        region = region or country
    elif rows.place.column.field == "code" and place.name == identity.code:
        name = name or country
    return place._replace(name=name or place.name, region=region or place.region)
