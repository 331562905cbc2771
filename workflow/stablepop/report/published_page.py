"""What the page shows of the books' tables: the same years first, near years apart, then the chosen."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop import printed
from stablepop.printed import PrintedTable
from stablepop.report.published import decimals, grid_of, parts, reasons
from stablepop.report.reading import number
from stablepop.settings import Settings

_LINES, _COLUMNS = 40, 12
"""How much of a table of chosen populations the page shows."""
_BANDS = {"within 1%": 0.01, "1 to 5% apart": 0.05, "further apart": np.inf}
_MOST_TICKS, _MOST_NAMES = 7, 3


class Section(NamedTuple):
    name: str
    title: str
    citation: str
    note: str
    frame: pd.DataFrame
    """Text that is ready to be shown."""


class Point(NamedTuple):
    x: float
    y: float
    band: int
    label: str


class Plot(NamedTuple):
    """Printed against recomputed figures, on logarithmic axes that run from 0 to 1."""

    points: list[Point]
    ticks: list[tuple[float, str]]
    left_out: int


class Books(NamedTuple):
    figures: int
    exact_figures: int
    near_figures: int
    bands: dict[str, int]
    """How many of the exact figures lie how far from the printed ones."""
    furthest: str
    """The populations in the last band, if they are few."""
    plot: Plot | None
    sources: str
    exact: list[Section]
    near: list[Section]
    chosen: list[Section]


def describe(folder: Path, settings: Settings) -> Books | None:
    quoted = list(parts(folder, "published")) if "published" in settings["analyses"] else []
    if not quoted:
        return None
    rows = pd.concat([own for _, own in quoted], ignore_index=True)
    rows["digits"] = decimals(rows)
    rows["apart"] = _apart(rows)
    rows["band"] = np.searchsorted(list(_BANDS.values()), rows["apart"])
    exact, near = rows[rows["match"] == "exact"], rows[~rows["match"].isin(["exact", "no data"])]
    return Books(
        figures=len(rows),
        exact_figures=len(exact),
        near_figures=len(near),
        bands={name: int((exact["band"] == band).sum()) for band, name in enumerate(_BANDS)},
        furthest=_few(exact.loc[exact["band"] == len(_BANDS) - 1, "population"]),
        plot=_plot(exact),
        sources=_sources(rows[rows["match"] != "exact"]),
        exact=list(_sections(exact)),
        near=list(_sections(near)),
        chosen=[_chosen(table, own) for table, own in parts(folder, "book_tables")],
    )


def _apart(rows: pd.DataFrame) -> pd.Series:
    """The difference beyond the printed figure's rounding, as a share of it. Words agree or do not."""
    beyond = (rows["difference"].abs() - 0.5 * 10.0 ** -rows["digits"]).clip(lower=0)
    words = pd.Series(np.where(rows["printed_word"] == rows["recomputed_word"], 0, np.inf), rows.index)
    return (beyond / rows["printed"].abs()).mask(beyond == 0, 0).fillna(words)


def _plot(exact: pd.DataFrame) -> Plot | None:
    visible = exact["recomputed"].abs() >= 0.5 * 10.0 ** -exact["digits"]
    rows = exact[visible & (exact["printed"] * exact["recomputed"] > 0)]
    if not len(rows):
        return None
    # The worst are drawn last, so that none is hidden.
    rows = rows.sort_values("apart")
    sizes = np.log10(rows[["printed", "recomputed"]].abs().to_numpy())
    low, high = int(np.floor(sizes.min() - 0.1)), int(np.ceil(sizes.max() + 0.1))
    names = rows[["population", "sex", "age_group"]].assign(
        measure=rows["measure"].map(lambda name: printed.measures()[name].label)
    )
    labels = (
        rows["table"].map(lambda name: printed.tables()[name].source + ". ")
        + [", ".join(filter(None, each)) for each in names.to_numpy()]
        + (": printed " + _text(rows, "printed") + ", recomputed " + _text(rows, "recomputed"))
    )
    x, y = ((sizes - low) / (high - low)).T.tolist()
    powers = [power for power in range(low, high + 1) if power % -((low - high) // _MOST_TICKS) == 0]
    ticks = [((power - low) / (high - low), _power_of_ten(power)) for power in powers]
    return Plot(list(map(Point, x, y, rows["band"].tolist(), labels)), ticks, len(exact) - len(rows))


def _few(names: pd.Series) -> str:
    found = names.unique().tolist()
    return _listed(found) if 0 < len(found) <= _MOST_NAMES else ""


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _power_of_ten(power: int) -> str:
    if abs(power) <= 3:
        return number(10.0**power, max(-power, 0))
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _sections(rows: pd.DataFrame) -> Iterator[Section]:
    for name, own in rows.groupby("table", sort=False):
        yield _beside(printed.tables()[str(name)], own.reset_index(drop=True))


def _beside(table: PrintedTable, rows: pd.DataFrame) -> Section:
    """Each printed line with the recomputed one under it. The rows are all exact, or none is."""
    grid, exact = grid_of(table, rows), rows["match"].iloc[0] == "exact"
    was, now = (grid.of(_text(rows, name), "") for name in ("printed", "recomputed"))
    # Where populations stand across, what each was recomputed from goes into the note.
    named = not exact and "population" in table.down
    used = grid.of("from " + rows["used"].str.split(" against ").str[0], "")
    # A label that all lines share goes into the note, to leave a phone room for the figures.
    shared = grid.labels.columns[grid.labels.nunique() == 1].intersection(["Population", "Sex"])
    labels, body = grid.labels.drop(columns=shared), []
    for line, label in enumerate(labels.to_numpy()):
        source = next(filter(None, used[line])) if named else "recomputed"
        body += [[*label, "printed", *was[line]], [*[""] * len(label), source, *now[line]]]
    frame = pd.DataFrame(body, columns=[*labels, "Figures", *grid.headings])
    subject = ", ".join(filter(None, grid.labels[shared].iloc[0]))
    note = " ".join(filter(None, [subject and f"{subject}.", *_remarks(table, rows, exact)]))
    return Section(table.name, table.title, table.source, note, frame)


def _remarks(table: PrintedTable, rows: pd.DataFrame, exact: bool) -> Iterator[str]:
    yield table.note
    if not exact:
        used = rows["used"].str.split(" against ")
        if "population" not in table.down:
            yield f"Recomputed from {', '.join(used.str[0].unique())}."
        elif table.against in ("standard", "fertility") and (paired := rows["against"] != "").any():
            yield f"The columns use {', '.join(used[paired].str[-1].unique())}."
        yield _sources(rows)
    for note, own in rows[rows["note"] != ""].groupby("note", sort=False):
        names = own["against" if table.against == "fertility" else "population"]
        yield f"{_few(names) or f'{names.iloc[0]} and others'}: {note}."
    yield f"All figures are in `tables/published/{table.name}.csv`."


def _sources(rows: pd.DataFrame) -> str:
    """Which named sources have the printed years of these figures, the most useful first."""
    names = rows["exact_source"].str.split(", ").explode()
    found = [f"`{name}`" for name in names[names != ""].value_counts().index]
    if not found:
        return "No named source has the printed years."
    if len(found) > _MOST_NAMES + 1:
        found[_MOST_NAMES:] = ["others, which the column `exact_source` names"]
    count = (rows["exact_source"] != "").sum()
    share = "" if count == len(rows) else f" of {count:,} of these {len(rows):,} figures"
    return f"The printed years{share} are in the source{'s' * (len(found) > 1)} {_listed(found)}."


def _chosen(table: PrintedTable, rows: pd.DataFrame) -> Section:
    grid = grid_of(table, rows)
    values = pd.DataFrame(
        grid.of(_text(rows.assign(digits=decimals(rows)), "value"), ""), columns=grid.headings
    )
    frame = pd.concat([grid.labels, values], axis=1)
    shown = frame.iloc[:_LINES, : grid.labels.shape[1] + _COLUMNS]
    where = "Only the first are shown; all are" if shown.shape != frame.shape else "These lines are also"
    remarks = [table.note, reasons(rows, "A dash means that"), f"{where} in `tables/books/{table.name}.csv`."]
    return Section(table.name, table.title, f"After {table.source}", " ".join(filter(None, remarks)), shown)


def _text(rows: pd.DataFrame, column: str) -> pd.Series:
    numbers = [
        number(each, max(digits, 0)) for each, digits in zip(rows[column], rows["digits"], strict=True)
    ]
    return rows["word" if column == "value" else f"{column}_word"].fillna(pd.Series(numbers, rows.index))
