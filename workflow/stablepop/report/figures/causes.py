"""The figure of what Δ comes from: across locations or years, and by age for a few populations."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from stablepop.report.figures import canvas
from stablepop.report.figures.canvas import COLOURS, Drawing, short
from stablepop.report.view import CAUSES, Reading, number, period, when

_LOCATIONS = 30
_COLOURS = dict(zip(CAUSES, (COLOURS[0], COLOURS[2], COLOURS[4], "#b8bdc4"), strict=True))


def causes(reading: Reading) -> Drawing | None:
    rows = reading.causes(reading.cross_section).query("since < year")
    if rows.empty:
        return None
    if len(rows) == 1:
        figure = canvas.blank(3.3)
        whole, *by_age = figure.subplots(1, 2)
        years = reading.causes(reading.ranked[reading.ranked["location"] == rows["location"].iloc[0]])
        _over_time(whole, years)
        examples, caption = rows, ""
    else:
        largest = [rows[cause].idxmax() for cause in ("fertility", "migration", "mortality")]
        examples = rows.loc[list(dict.fromkeys([*largest, *rows.index[::-1]]))[:3]]
        figure = canvas.blank(5.4 if len(examples) == 3 else 4)
        grid = figure.add_gridspec(len(examples), 2)
        whole = figure.add_subplot(grid[:, 0])
        by_age = [figure.add_subplot(grid[down, 1]) for down in range(len(examples))]
        _across_locations(whole, rows)
        chosen = "Those on the right include the largest parts of fertility, migration and mortality. "
        caption = chosen if len(rows) > len(examples) else ""
    groups = reading.of(examples, "causes_by_age", ["age", "width", "excess", *CAUSES])
    for ax, row in zip(by_age, examples.itertuples(), strict=True):
        _by_age(ax, groups[(groups["location"] == row.location) & (groups["year"] == row.year)])
        subject = f"{short(row.name, 22)}, {period(row.year, row.period_years)}"
        ax.set_title(f"{subject}, Δ = {number(row.dissimilarity, 1)}")
    by_age[-1].set_xlabel("Age (years)")
    figure.legend(*whole.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    caption += (
        "Bars below zero work against the others. Migration is a residual, which also holds errors in the "
        "data and crises between the dates; inherited is what is left of the ages at the start."
    )
    return Drawing(figure, "Causes of the distance from stability", caption)


def _across_locations(ax: Axes, rows: pd.DataFrame) -> None:
    shown = rows.tail(_LOCATIONS)
    places = np.arange(len(shown))
    _pile(ax, shown, "dissimilarity", places - 0.38, places + 0.38, lying=True)
    dated = shown["year"].nunique() > 1
    names = [short(row.name, 24) + f", {row.year}" * dated for row in shown.itertuples()]
    # Text draws several times faster than a tick for each name.
    for place, name in enumerate(names):
        ax.text(-0.02, place, name, size=7, ha="right", va="center", transform=ax.get_yaxis_transform())
    ax.spines["left"].set_visible(False)
    ax.set(yticks=[], ylim=(-0.6, len(shown) - 0.4), xlabel="Parts of Δ (percentage points)")
    some = (
        f"The {len(shown)} least stable of {len(rows):,}"
        if len(shown) < len(rows)
        else f"{len(rows)} locations"
    )
    ax.set_title(f"{some}, {when(shown)}")


def _over_time(ax: Axes, rows: pd.DataFrame) -> None:
    years = rows["year"].to_numpy()
    half = 0.42 * np.diff(years).min() if len(years) > 1 else 0.42
    _pile(ax, rows, "dissimilarity", years - half, years + half)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.set_xlabel("Year" if (rows["period_years"] == 1).all() else "First year of the period")
    ax.set(ylabel="Parts of Δ (percentage points)", title=short(rows["name"].iloc[0], 40))


def _by_age(ax: Axes, groups: pd.DataFrame) -> None:
    ages, widths = groups["age"].to_numpy(), groups["width"].ffill().fillna(5).to_numpy(float)
    _pile(ax, groups, "excess", ages + 0.06 * widths, ages + 0.94 * widths)
    ax.margins(x=0.01)
    ax.set_ylabel("Observed less stable\n(percentage points)")
    ax.locator_params(nbins=7, steps=[1, 2, 5, 10])


def _pile(
    ax: Axes, rows: pd.DataFrame, total: str, left: np.ndarray, right: np.ndarray, lying: bool = False
) -> None:
    """The causes piled up on either side of zero, and a dot at their `total`."""
    turn = slice(None, None, -1 if lying else 1)
    above, below = np.zeros((2, len(rows)))
    for cause, colour in _COLOURS.items():
        part = rows[cause].to_numpy(float)
        start = np.where(part < 0, below, above)
        corners = np.array([[left, left, right, right], [start, start + part, start + part, start]])
        # One collection draws many times faster than a patch for each bar.
        ax.add_collection(PolyCollection(list(corners[turn].T), color=colour, lw=0, label=cause.capitalize()))
        above, below = above + part.clip(min=0), below + part.clip(max=0)
    dots = [(left + right) / 2, rows[total]][turn]
    ax.plot(*dots, "o", color="#1d232b", markersize=1.5 if len(rows) > 40 else 2.6, label="Sum")
    (ax.axvline if lying else ax.axhline)(0, color="#555555", lw=0.6)
