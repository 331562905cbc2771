"""What the page shows of the books' tables: the same years first, near years apart, then the chosen."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.analyses.published import printed
from stablepop.analyses.published.printed import PrintedTable
from stablepop.report.exports.published import decimals, grid_of, parts, reasons
from stablepop.report.view import number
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
    headings: list[str]
    lines: list[list[str]]
    labels: int
    """How many leading columns say what a line is."""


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
    subjects = rows[["table", "measure", "population", "sex", "age_group"]].to_numpy()
    labels = [
        f"{printed.tables()[table].source}. {', '.join(filter(None, who))}. "
        f"{printed.measures()[measure].label}: printed {was}, recomputed {now}"
        for (table, measure, *who), was, now in zip(
            subjects, _text(rows, "printed"), _text(rows, "recomputed"), strict=True
        )
    ]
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
    used = grid.of([f"from {each.partition(' against ')[0]}" for each in rows["used"].tolist()], "")
    # A label that all lines share goes into the note, to leave a phone room for the figures.
    shared = [name for name in ("Population", "Sex") if len(set(grid.labels.get(name, ()))) == 1]
    labels, body = grid.labels.drop(columns=shared), []
    for line, label in enumerate(labels.to_numpy()):
        source = next(filter(None, used[line])) if named else "recomputed"
        body += [[*label, "printed", *was[line]], [*[""] * len(label), source, *now[line]]]
    headings = [*labels, "Figures", *grid.headings]
    subject = ", ".join(filter(None, (grid.labels[name][0] for name in shared)))
    note = " ".join(filter(None, [subject and f"{subject}.", *_remarks(table, rows, exact)]))
    return Section(table.name, table.title, table.source, note, headings, body, labels.shape[1] + 1)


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
    # A build of the first release does not say.
    if "exact_source" not in rows or rows["exact_source"].isna().all():
        return ""
    each = list(filter(None, rows["exact_source"].tolist()))
    counts = Counter(name for names in each for name in names.split(", "))
    found = [f"`{name}`" for name, _ in counts.most_common()]
    if not found:
        return "No named source has the printed years."
    if len(found) > _MOST_NAMES + 1:
        found[_MOST_NAMES:] = ["others, which the column `exact_source` names"]
    share = "" if len(each) == len(rows) else f" of {len(each):,} of these {len(rows):,} figures"
    return f"The printed years{share} are in the source{'s' * (len(found) > 1)} {_listed(found)}."


def _chosen(table: PrintedTable, rows: pd.DataFrame) -> Section:
    grid = grid_of(table, rows)
    values = grid.of(_text(rows.assign(digits=decimals(rows)), "value"), "")
    shown = values[:_LINES, :_COLUMNS]
    lines = np.hstack([grid.labels.to_numpy()[:_LINES], shown]).tolist()
    where = "Only the first are shown; all are" if shown.shape != values.shape else "These lines are also"
    remarks = [table.note, reasons(rows, "A dash means that"), f"{where} in `tables/books/{table.name}.csv`."]
    note, headings = " ".join(filter(None, remarks)), [*grid.labels, *grid.headings[:_COLUMNS]]
    return Section(
        table.name, table.title, f"After {table.source}", note, headings, lines, grid.labels.shape[1]
    )


def _text(rows: pd.DataFrame, column: str) -> list[str]:
    names = ("word" if column == "value" else f"{column}_word", column, "digits")
    return [
        word if isinstance(word, str) else number(value, max(digits, 0))
        for word, value, digits in zip(*(rows[name].tolist() for name in names), strict=True)
    ]
