"""The long tables of the analysis `published`, laid out as in the books."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop import declarations, printed
from stablepop.printed import PrintedTable
from stablepop.report.exports_sheet import PLAIN, Sheet, digits_of, heading, listing
from stablepop.report.reading import number
from stablepop.settings import Settings

_PAGE_LINES, _PAGE_COLUMNS = 60, 12
"""How much of a table of chosen populations the page shows."""


class Section(NamedTuple):
    title: str
    citation: str
    note: str
    frame: pd.DataFrame
    """Text that is ready to be shown."""


class _Grid(NamedTuple):
    labels: pd.DataFrame
    headings: list[str]
    cells: np.ndarray
    """For each line and column, the position of its row in the long table, or -1."""

    def of(self, values: pd.Series, blank: object) -> np.ndarray:
        return np.append(values.to_numpy(dtype=object), np.array([blank], dtype=object))[self.cells]


def compared(folder: Path) -> Iterator[Sheet]:
    """Each printed table, a figure a row, beside its recomputed values."""
    declared = declarations.tables()["published"].columns
    for table, rows in _parts(folder, "published"):
        unused = ["table", "cell"]
        unused += [] if rows["printed_word"].notna().any() else ["printed_word", "recomputed_word"]
        frame = rows.drop(columns=unused)
        yield listing(table.name, table.title, table.note, frame, [declared[name] for name in frame], 1)


def all_compared(folder: Path) -> Iterator[Sheet]:
    """One sheet of all printed figures that have a recomputed value, if any has."""
    rows = _read(folder, "published")
    if len(rows) and len(rows := rows[rows["match"] != "no data"]):
        declared = declarations.tables()["published"].columns
        for name in ("printed", "recomputed"):
            rows[name] = rows[name].astype(object).fillna(rows[f"{name}_word"])
        frame = rows.drop(
            columns=["cell", "printed_word", "recomputed_word", "location", "year", "why_empty"]
        )
        note = "The files under published/ also list the figures that the input cannot give, and why."
        sheet = listing("published", "Printed and recomputed", note, frame, [declared[c] for c in frame], 2)
        digits = np.where(sheet.digits == PLAIN, PLAIN, _digits(rows).to_numpy()[:, None])
        yield replace(sheet, digits=digits)


def rebuilt(folder: Path) -> Iterator[Sheet]:
    """Each table in its book's layout, for the chosen populations."""
    for table, rows in _parts(folder, "book_tables"):
        grid = _grid(table, rows)
        values = grid.of(rows["value"].astype(object).fillna(rows["word"]), np.nan)
        frame = pd.concat([grid.labels, pd.DataFrame(values, columns=grid.headings).infer_objects()], axis=1)
        labels = grid.labels.shape[1]
        digits = np.pad(grid.of(_digits(rows), PLAIN).astype(int), [(0, 0), (labels, 0)])
        defined = [(name, printed.measures()[name]) for name in rows["measure"].unique()]
        note = f"After {table.source}. {table.note} {_reasons(rows, 'Empty where')}".strip()
        yield Sheet(table.name, table.title, note, frame, list(frame), digits, labels, defined)


def sections(folder: Path, settings: Settings) -> list[Section]:
    """For each table, the printed lines that the input covers with their recomputed ones, then the chosen."""
    if "published" not in settings["analyses"]:
        return []
    quoted, chosen = (
        {table.name: rows for table, rows in _parts(folder, name)} for name in ("published", "book_tables")
    )
    found = []
    for name, table in printed.tables().items():
        covered = name in quoted and (quoted[name]["match"] != "no data").any()
        parts = [_beside(table, quoted[name])] if covered else []
        parts += [_chosen(table, chosen[name])] if name in chosen else []
        if len(parts) == 2 and list(table.across) == ["measure"]:
            frame = pd.concat([parts[0].frame, parts[1].frame.assign(Figures="input")]).fillna("")
            note = f"{parts[0].note} The chosen populations follow.{parts[1].note.removeprefix(table.note)}"
            parts = [parts[0]._replace(frame=frame.reset_index(drop=True), note=note)]
        found += parts
    return found


def _beside(table: PrintedTable, rows: pd.DataFrame) -> Section:
    grid, found = _grid(table, rows), rows["match"] != "no data"
    covered = grid.of(found, False).astype(bool)
    lines, columns = covered.any(axis=1), covered.any(axis=0)
    was, now = (
        grid.of(_text(rows, name, f"{name}_word"), "")[lines][:, columns]
        for name in ("printed", "recomputed")
    )
    labels = grid.labels[lines].to_numpy()
    # Where populations stand across, what each was recomputed from goes into the note.
    down = "population" in table.down
    own = (
        "from\N{NO-BREAK SPACE}" + rows["location"] + "\N{NO-BREAK SPACE}" + rows["year"].astype(str)
    ).mask(rows["match"] == "exact", "recomputed")
    sources = grid.of(own.where(found, ""), "")[lines]
    body = []
    for line, label in enumerate(labels):
        source = next(filter(None, sources[line])) if down else "recomputed"
        body += [[*label, "printed", *was[line]], [*[""] * len(label), source, *now[line]]]
    frame = pd.DataFrame(body, columns=[*grid.labels, "Figures", *np.array(grid.headings)[columns]])
    shown = grid.cells[lines][:, columns]
    remarks = [*_remarks(table, rows, found), _reasons(rows.iloc[shown[shown >= 0]], "A dash means that")]
    note = " ".join([*filter(None, remarks), f"All figures are in `tables/published/{table.name}.csv`."])
    return Section(table.title, table.source, note, frame)


def _remarks(table: PrintedTable, rows: pd.DataFrame, found: pd.Series) -> Iterator[str]:
    yield table.note
    counts = rows.loc[found, "match"].value_counts()
    kinds = "; ".join(f"{kind}: {count}" for kind, count in counts.items())
    yield f"The input gives {found.sum()} of the {len(rows)} figures ({kinds}), each under the printed one."
    rows = rows[found]
    if "population" not in table.down:
        yield f"Recomputed from {', '.join(rows['used'].unique())}."
    elif table.against in ("standard", "fertility"):
        others = rows.loc[rows["against"] != "", "used"].str.split(" against ").str[-1].unique()
        yield f"The columns use {', '.join(others)}." if len(others) else ""
    for note, own in rows[rows["note"] != ""].groupby("note", sort=False):
        names = own["against" if table.against == "fertility" else "population"].unique()
        yield f"{', '.join(names) if len(names) < 4 else f'{names[0]} and others'}: {note}."


def _chosen(table: PrintedTable, rows: pd.DataFrame) -> Section:
    grid = _grid(table, rows)
    values = pd.DataFrame(grid.of(_text(rows, "value", "word"), ""), columns=grid.headings)
    frame = pd.concat([grid.labels, values], axis=1)
    shown = frame.iloc[:_PAGE_LINES, : grid.labels.shape[1] + _PAGE_COLUMNS]
    where = "Only the first are shown; all are" if shown.shape != frame.shape else "These lines are also"
    remarks = [
        table.note,
        _reasons(rows, "A dash means that"),
        f"{where} in `tables/books/{table.name}.csv`.",
    ]
    note = " ".join(filter(None, remarks))
    return Section(f"{table.title}: chosen populations", f"After {table.source}", note, shown)


def _grid(table: PrintedTable, rows: pd.DataFrame) -> _Grid:
    names = {name: heading(column) for name, column in printed.measures().items()}
    rows = rows.assign(measure=rows["measure"].map(names))
    # A table can print one population twice, as with and without adjusted births.
    rows["repeat"] = rows.groupby([*table.down, *table.across]).cumcount()
    line, column = (
        rows.groupby(keys, sort=False).ngroup().to_numpy()
        for keys in ([*table.down, "repeat"], [*table.across])
    )
    cells = np.full((line.max() + 1, column.max() + 1), -1)
    cells[line, column] = np.arange(len(rows))
    declared = declarations.tables()["published"].columns
    labels = rows.iloc[np.unique(line, return_index=True)[1]][list(table.down)].reset_index(drop=True)
    tops = rows.iloc[np.unique(column, return_index=True)[1]][list(table.across)].to_numpy()
    lead = "Fertility of " if table.against == "fertility" else ""
    headings = [lead + " on ".join(filter(None, top)) for top in tops]
    return _Grid(labels.rename(columns=lambda name: declared[name].label), headings, cells)


def _digits(rows: pd.DataFrame) -> pd.Series:
    return rows["measure"].map({name: digits_of(column) for name, column in printed.measures().items()})


def _text(rows: pd.DataFrame, value: str, word: str) -> pd.Series:
    numbers = [number(each, max(digits, 0)) for each, digits in zip(rows[value], _digits(rows), strict=True)]
    return rows[word].fillna(pd.Series(numbers, rows.index))


def _reasons(rows: pd.DataFrame, lead: str) -> str:
    reasons = rows.loc[rows["why_empty"] != "", "why_empty"].unique()
    more = ", and the like" if len(reasons) > 3 else ""
    return f"{lead} {'; '.join(reasons[:3])}{more}." if len(reasons) else ""


def _read(folder: Path, name: str) -> pd.DataFrame:
    path = folder / "tables" / f"{name}.parquet"
    return pd.read_parquet(path) if path.is_file() else pd.DataFrame()


def _parts(folder: Path, name: str) -> Iterator[tuple[PrintedTable, pd.DataFrame]]:
    rows = _read(folder, name)
    for table in printed.tables().values() if len(rows) else ():
        if len(own := rows[rows["table"] == table.name]):
            yield table, own.reset_index(drop=True)
