"""Reading a user's table in tests, without the stages that follow."""

import io

import pandas as pd

from stablepop.sources import tables
from stablepop.sources.files.document import Document
from stablepop.sources.observations import EVERYTHING
from stablepop.sources.tables.description import described
from stablepop.sources.tables.opening import Source


def document(content, name="table.csv"):
    data = content.encode() if isinstance(content, str) else content
    return Document(name, name, lambda: io.BytesIO(data))


class Read:
    """The observations of one or more files' content, or of a DataFrame."""

    def __init__(self, *contents, name="table.csv", assume=None, **description):
        given = described(description, name)
        sources = [
            Source(document(b"", "frame"), given, each)
            if isinstance(each, pd.DataFrame)
            else Source(document(each, name), given)
            for each in contents
        ]
        self.run = tables.Run(described(assume or {}, "assume"))
        self.chunks = [chunk for part in tables.read(sources, EVERYTHING, self.run) for chunk in part.chunks]
        self.rows = {row for chunk in self.chunks for row in chunk.rows.drop(columns="day").itertuples(False)}
        self.values = {row[:-1]: row.value for row in self.rows if row.value == row.value}
        self.notes = [note for chunk in self.chunks for note in chunk.notes]
        self.codes = {note.code for note in self.notes}
        self.places = {code: place for chunk in self.chunks for code, place in chunk.places.items()}

    def series(self, measure="population", sex="female"):
        """Values by lower bound and width."""
        return {key[-2:]: value for key, value in self.values.items() if key[3:5] == (sex, measure)}


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
