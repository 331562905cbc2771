"""The long tables of the analysis `published`, laid out as in the books."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.analyses.published import printed
from stablepop.analyses.published.printed import PrintedTable
from stablepop.report.exports.sheet import PLAIN, Sheet, digits_of, heading, listing
from stablepop.settings import declarations


class Grid(NamedTuple):
    labels: pd.DataFrame
    headings: list[str]
    cells: np.ndarray
    """For each line and column, the position of its row in the long table, or -1."""

    def of(self, values: pd.Series | list[str], blank: object) -> np.ndarray:
        return np.append(np.asarray(values, dtype=object), np.array([blank], dtype=object))[self.cells]


def compared(folder: Path) -> Iterator[Sheet]:
    """Each printed table, a figure a row, beside its recomputed values."""
    declared = _columns()
    for table, rows in parts(folder, "published"):
        unused = ["table", "cell"]
        unused += [] if rows["printed_word"].notna().any() else ["printed_word", "recomputed_word"]
        frame = rows.drop(columns=unused)
        yield listing(table.name, table.title, table.note, frame, [declared[name] for name in frame], 1)


def all_compared(folder: Path) -> Iterator[Sheet]:
    """One sheet of all printed figures that have a recomputed value, if any has."""
    rows = _read(folder, "published")
    if len(rows) and len(rows := rows[rows["match"] != "no data"]):
        declared = _columns()
        for name in ("printed", "recomputed"):
            rows[name] = rows[name].astype(object).fillna(rows[f"{name}_word"])
        frame = rows.drop(
            columns=["cell", "printed_word", "recomputed_word", "location", "year", "why_empty"]
        )
        note = "The files under published/ also list the figures that the input cannot give, and why."
        sheet = listing("published", "Printed and recomputed", note, frame, [declared[c] for c in frame], 2)
        digits = np.where(sheet.digits == PLAIN, PLAIN, decimals(rows).to_numpy()[:, None])
        yield replace(sheet, digits=digits)


def rebuilt(folder: Path) -> Iterator[Sheet]:
    """Each table in its book's layout, for the chosen populations."""
    for table, rows in parts(folder, "book_tables"):
        grid = grid_of(table, rows)
        values = grid.of(rows["value"].astype(object).fillna(rows["word"]), np.nan)
        frame = pd.concat([grid.labels, pd.DataFrame(values, columns=grid.headings).infer_objects()], axis=1)
        labels = grid.labels.shape[1]
        digits = np.pad(grid.of(decimals(rows), PLAIN).astype(int), [(0, 0), (labels, 0)])
        defined = [(name, printed.measures()[name]) for name in rows["measure"].unique()]
        note = f"After {table.source}. {table.note} {reasons(rows, 'Empty where')}".strip()
        yield Sheet(table.name, table.title, note, frame, list(frame), digits, labels, defined)


def grid_of(table: PrintedTable, rows: pd.DataFrame) -> Grid:
    names = {name: heading(column) for name, column in printed.measures().items()}
    keys = {key: rows[key].tolist() for key in (*table.down, *table.across)}
    if "measure" in keys:
        keys["measure"] = [names[name] for name in keys["measure"]]
    down, across = (zip(*(keys[key] for key in side), strict=True) for side in (table.down, table.across))
    lines: dict[tuple[object, ...], int] = {}
    tops: dict[tuple[str, ...], int] = {}
    # A table can print one population twice, as with and without adjusted births.
    seen: Counter[object] = Counter()
    places = []
    for label, top in zip(down, across, strict=True):
        seen[label, top] += 1
        places.append(
            (lines.setdefault((*label, seen[label, top]), len(lines)), tops.setdefault(top, len(tops)))
        )
    cells = np.full((len(lines), len(tops)), -1)
    cells[tuple(np.transpose(places))] = np.arange(len(rows))
    declared = _columns()
    labels = pd.DataFrame([line[:-1] for line in lines], columns=[declared[key].label for key in table.down])
    lead = "Fertility of " if table.against == "fertility" else ""
    joint = " on " if "against" in table.across else ", "
    return Grid(labels, [lead + joint.join(filter(None, top)) for top in tops], cells)


def decimals(rows: pd.DataFrame) -> pd.Series:
    """Those of each row's printed figure, or else of its measure."""
    if "printed" not in rows:
        return pd.Series(
            [digits_of(printed.measures()[name]) for name in rows["measure"].tolist()], rows.index
        )
    figures = {name: printed.tables()[name].figures() for name in rows["table"].unique()}
    cells = zip(rows["table"].tolist(), rows["cell"].tolist(), strict=True)
    return pd.Series([figures[name][cell - 1].digits for name, cell in cells], rows.index)


def reasons(rows: pd.DataFrame, lead: str) -> str:
    found = rows.loc[rows["why_empty"] != "", "why_empty"].unique()
    more = ", and the like" if len(found) > 3 else ""
    return f"{lead} {'; '.join(found[:3])}{more}." if len(found) else ""


def _read(folder: Path, name: str) -> pd.DataFrame:
    path = folder / "tables" / f"{name}.parquet"
    return pd.read_parquet(path) if path.is_file() else pd.DataFrame()


def parts(folder: Path, name: str) -> Iterator[tuple[PrintedTable, pd.DataFrame]]:
    rows = _read(folder, name)
    for table in printed.tables().values() if len(rows) else ():
        if len(own := rows[rows["table"] == table.name]):
            yield table, own.reset_index(drop=True)


@cache
def _columns() -> Mapping[str, declarations.Column]:
    return declarations.tables()["published"].columns
