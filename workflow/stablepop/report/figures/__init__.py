"""The figures for a paper. Each function draws one, or nothing where the results do not allow it."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stablepop.report.figures import canvas, causes
from stablepop.report.figures.canvas import BLUE, COLOURS, GREY, RED, Drawing, short
from stablepop.report.page.units import as_shown
from stablepop.report.saved import Saved
from stablepop.report.view import EXPECTANCIES, Reading, number, period, when

_HEAT_ROWS, _HEAT_COLUMNS = 80, 3
_REGIONS = 24


def write(reading: Reading, folder: Path) -> list[Saved]:
    folder.mkdir(exist_ok=True)
    if reading.headline is None:
        return []
    with canvas.style():
        drawn = ((name, make(reading)) for name, make in makers(reading.headline).items())
        return [canvas.save(drawing, folder, name) for name, drawing in drawn if drawing]


def makers(headline: str) -> dict[str, Callable[[Reading], Drawing | None]]:
    """By file name. Each is also a method of `results.plot`."""
    return {
        "observed_and_stable_ages": ages,
        "causes_of_dissimilarity": causes.causes,
        f"{headline}_over_time": trends,
        f"{headline}_heat_map": heat_map,
        "intrinsic_and_observed_growth": growth,
        "roots": roots,
        "life_tables": life_tables,
    }


def ages(reading: Reading) -> Drawing | None:
    if reading.headline != "dissimilarity":
        return None
    rows = _compared(reading)
    chosen = rows if len(rows) <= 6 else pd.concat([rows.head(3), rows.tail(3)])
    structure = reading.of(chosen, "age_structure", ["age", "width", "observed", "stable"])
    figure, axes = _grid(len(chosen), 3, 2.1)
    for ax, row in zip(axes, chosen.itertuples(), strict=True):
        one = structure[(structure["location"] == row.location) & (structure["year"] == row.year)]
        width = one["width"].fillna(row.age_step).to_numpy(float)
        edges = np.append(one["age"], one["age"].iloc[-1] + width[-1])
        ax.stairs(
            100 * one["observed"] / width, edges, fill=True, color=BLUE, alpha=0.4, lw=0, label="Observed"
        )
        ax.stairs(100 * one["stable"] / width, edges, baseline=None, color=RED, lw=1.3, label="Stable")
        delta = number(row.dissimilarity, reading.column("dissimilarity").digits)
        if pd.notna(error := getattr(row, "dissimilarity_se", math.nan)):
            delta += f" ± {number(error, 1)}"
        ax.set_title(f"{short(row.name, 30)}\n{period(row.year, row.period_years)}, Δ = {delta}")
        ax.margins(x=0)
    axes[0].legend()
    figure.supxlabel("Age (years)")
    figure.supylabel("Women (% per year of age)")
    order = "The three most stable populations are above, the three least stable below. "
    caption = (order if len(rows) > 6 else "") + "The open age group is drawn as wide as the one before it."
    if chosen.filter(["dissimilarity_se"]).notna().any(axis=None):
        caption += " ± gives the standard error of Δ, from chance in the counts."
    return Drawing(figure, "Observed and stable ages", caption)


def trends(reading: Reading) -> Drawing | None:
    measure = str(reading.headline)
    rows, label = _as_shown(reading, reading.ranked, measure)
    if not rows["location"].duplicated().any():
        return None
    title = f"{reading.column(measure).label} over time"
    if rows["location"].nunique() <= len(COLOURS):
        figure, axes = _grid(1, 1, 3.4, canvas.WIDTH)
        _by_colour(axes[0], rows, "year", measure, "location", lines=True)
        caption = "One line for each location."
    else:
        regions = _regions(rows, _REGIONS)
        figure, axes = _grid(regions.nunique(), 4 if regions.nunique() > 9 else 3, 2.1, canvas.WIDTH)
        for ax, (region, some) in zip(axes, rows.groupby(regions), strict=True):
            lines = [one.to_numpy(float) for _, one in some.groupby("location")[["year", measure]]]
            ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=0.45))
            alone = some.drop_duplicates("location", keep=False)
            ax.plot(alone["year"], alone[measure], ".", color=GREY, markersize=2)
            # A median of the few locations with early data would pass for the region's.
            full = some[2 * some.groupby("year")["year"].transform("size") >= len(lines)]
            sns.lineplot(
                full, x="year", y=measure, estimator="median", errorbar=None, color=BLUE, lw=2, ax=ax
            )
            ax.set_title(f"{short(region, 32)} ({len(lines)})", fontsize=8)
        caption = (
            "Grey lines are locations, counted in brackets. "
            "The blue line is their median, in the years that at least half of them have."
        )
    for ax in axes:
        ax.set(xlabel="", ylabel="")
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 2.5, 5, 10]))
    if measure == "dissimilarity":
        axes[0].set_ylim(0, 1.05 * rows[measure].max() or 1)
    figure.supxlabel("Year" if (rows["period_years"] == 1).all() else "First year of the period")
    figure.supylabel(label)
    return Drawing(figure, title, caption)


def heat_map(reading: Reading) -> Drawing | None:
    measure = str(reading.headline)
    rows, label = _as_shown(reading, reading.ranked, measure)
    if len(rows) < 2:
        return None
    values = rows.pivot(index="location", columns="year", values=measure)
    nearest = values.iloc[:, np.argsort(np.abs(values.columns - reading.year), kind="stable")]
    values = values.loc[nearest.bfill(axis="columns").iloc[:, 0].sort_values(kind="stable").index]
    caption = (
        f"Locations are ordered by their value in or nearest to {reading.year}. Grey cells have no value."
    )
    if len(values) > (most := _HEAT_ROWS * _HEAT_COLUMNS):
        caption += f" Of {len(values):,} locations, {most} are shown, evenly spaced in that order."
        values = values.iloc[np.linspace(0, len(values) - 1, most).round().astype(int)]
    count = min(math.ceil(len(values) / 45), _HEAT_COLUMNS)
    height = math.ceil(len(values) / count)
    inches = min(height * (0.2 if count == 1 else 0.125), 8.4)
    figure = canvas.blank(1.1 + inches)
    axes = figure.subplots(1, count, squeeze=False)[0]
    norm = Normalize(0 if measure == "dissimilarity" else rows[measure].min(), rows[measure].max())
    colours = colormaps["YlGnBu"].with_extremes(bad="#d9d9d9")
    labelled = _spaced(values.columns, 12 if count == 1 else 4)
    for position, ax in enumerate(axes):
        part = values.iloc[position * height : (position + 1) * height]
        # Seaborn's heat map draws the whole figure once for each axes, to measure its labels.
        mesh = ax.pcolormesh(part, norm=norm, cmap=colours, rasterized=values.size > 5_000)
        size, letters = (7, 40) if count == 1 else (5.5, 25)
        for row, name in enumerate(reading.places.loc[part.index, "name"]):
            where = ax.get_yaxis_transform()
            ax.text(
                -0.02, row + 0.5, short(name, letters), size=size, ha="right", va="center", transform=where
            )
        ax.set_xticks(values.columns.get_indexer(labelled) + 0.5, labelled, fontsize=size + 0.5)
        ax.set(yticks=[], ylim=(height, 0))
        ax.xaxis.tick_top()
        ax.spines[:].set_visible(False)
    bar = figure.colorbar(mesh, ax=axes, location="bottom", shrink=0.45, aspect=35, pad=0.12 / inches)
    bar.set_label(label)
    return Drawing(figure, f"{reading.column(measure).label} by location and year", caption)


def growth(reading: Reading) -> Drawing | None:
    rows = _compared(reading).dropna(subset=["r_lotka", "r_observed"])
    if rows.empty:
        return None
    rows, across = _as_shown(reading, rows, "r_observed")
    rows, up = _as_shown(reading, rows, "r_lotka")
    rows = rows.assign(x=rows["r_observed"], y=rows["r_lotka"])
    figure, (ax,) = _grid(1, 1, 4.4, canvas.WIDTH)
    ax.axline((0, 0), slope=1, color=GREY, lw=0.8, ls="--", zorder=0)
    _zero_lines(ax)
    if rows["location"].nunique() == 1 and len(rows) > 1:
        rows = rows.sort_values("year")
        ax.plot(rows["x"], rows["y"], color=GREY, lw=0.6, zorder=1)
        dots = ax.scatter(rows["x"], rows["y"], c=rows["year"], cmap="viridis", s=18)
        figure.colorbar(dots, label="Year", ticks=MaxNLocator(integer=True, steps=[1, 2, 5, 10]), aspect=35)
    elif len(rows) <= len(COLOURS):
        # A few points could leave the dashed line out of view.
        ax.update_datalim(rows[["x", "x"]].to_numpy())
        _by_colour(ax, rows, "x", "y", "location")
    else:
        _by_colour(ax, rows.assign(name=_regions(rows, len(COLOURS))), "x", "y", "name")
        gap = rows["y"] - rows["x"]
        _label(
            ax, rows.loc[[gap.idxmin(), gap.idxmax(), *rows[["x", "y"]].agg(["idxmin", "idxmax"]).stack()]]
        )
    ax.set(xlabel=across, ylabel=up, title=_subject(rows))
    caption = (
        "A stable population lies on the dashed line. "
        "One below it grows faster than its rates can sustain, because of its ages."
    )
    return Drawing(figure, "Intrinsic against observed growth", caption)


def roots(reading: Reading) -> Drawing | None:
    rows = _compared(reading)
    rows = rows[rows["age_step"] == rows["age_step"].mode().max()]
    found = reading.of(rows, "roots", ["rank", "real", "imag"], method="matrix")
    found = found[np.isfinite(found["real"])]
    if found.empty:
        return None
    step = int(rows["age_step"].iloc[0])
    # A negative λ has the imaginary part π / step, and no conjugate.
    paired = (found["imag"] > 0) & ~np.isclose(step * found["imag"], np.pi)
    found = pd.concat([found, found[paired].assign(imag=lambda pairs: -pairs["imag"])])
    found = found.sort_values("rank", ascending=False, kind="stable")
    factor = np.exp(step * (found["real"] + 1j * found["imag"]).to_numpy())
    kinds = ["Dominant root", "Second root", "Further roots"]
    found, across = _as_shown(reading, found, "real", "roots")
    found = found.assign(x=factor.real, y=factor.imag, kind=np.take(kinds, found["rank"].clip(upper=3) - 1))
    figure = canvas.blank(3.7)
    left, right = figure.subplots(1, 2)
    circle = np.exp(np.linspace(0, 2j * np.pi, 200))
    left.plot(circle.real, circle.imag, color=GREY, lw=0.8, ls="--")
    for ax, some, x, y in ((left, found, "x", "y"), (right, found[found["rank"] <= 3], "real", "imag")):
        _zero_lines(ax)
        looks = {"s": 8, "alpha": 0.55} if len(rows) > 12 else {"s": 26}
        sns.scatterplot(
            some, x=x, y=y, hue="kind", hue_order=kinds, palette=[RED, BLUE, GREY], style="kind",
            style_order=kinds, markers=["D", "o", "X"], linewidth=0, legend=ax is left, ax=ax, **looks,
        )  # fmt: skip
    left.set_aspect("equal", "datalim")
    left.set(
        title=f"λ, per step of {step} year{'s' * (step > 1)}", xlabel="Real part", ylabel="Imaginary part"
    )
    right.set(title="r = Log(λ) / step, the first three", xlabel=across)
    right.set_ylabel(_axis(reading, "imag", "roots"))
    right.locator_params(axis="x", nbins=6)
    figure.suptitle(_subject(rows), x=0.01, ha="left", size=8.5)
    left.get_legend().remove()
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3, markerscale=1.5)
    caption = "A root inside the dashed unit circle, or with r left of zero, fades with time."
    return Drawing(figure, "Roots of the matrix in the complex plane", caption)


def life_tables(reading: Reading) -> Drawing | None:
    """Drawn where there is no stable population to show."""
    if reading.headline not in EXPECTANCIES:
        return None
    rows, sex = _compared(reading), str(reading.headline).removeprefix("e0_")
    rows = rows.merge(reading.of(rows, "life_tables", [], sex=sex, age=0))
    if rows.empty:
        return None
    chosen = rows.iloc[np.unique(np.linspace(0, len(rows) - 1, 5).round().astype(int))]
    tables = reading.of(chosen, "life_tables", ["age", "mx", "lx"], sex=sex)
    figure = canvas.blank(3.6)
    axes = figure.subplots(1, 2)
    for row, colour, dashes in zip(chosen.itertuples(), COLOURS, ["-", "--", "-.", ":", "-"], strict=False):
        one = tables[(tables["location"] == row.location) & (tables["year"] == row.year)]
        label = f"{short(row.name, 26)}, {period(row.year, row.period_years)}"
        axes[0].plot(one["age"], one["mx"].where(one["mx"] > 0), dashes, color=colour, lw=1.2)
        axes[1].plot(one["age"], one["lx"], dashes, color=colour, lw=1.2, label=label)
    axes[0].set(yscale="log", xlabel="Age (years)", ylabel=_axis(reading, "mx", "life_tables"))
    axes[0].yaxis.set_major_formatter("{x:g}")
    axes[0].minorticks_off()
    axes[1].set(ylim=(0, 1.02), xlabel="Age (years)", ylabel=_axis(reading, "lx", "life_tables"))
    lines = list(axes[1].lines)
    figure.legend(lines, [str(line.get_label()) for line in lines], loc="outside lower center", ncols=3)
    caption = "The lowest and highest life expectancy and the quartiles. " if len(rows) > 5 else ""
    title = "Life tables of both sexes" if sex == "both" else f"{sex.capitalize()} life tables"
    return Drawing(figure, title, caption + "Each age group stands at its lower bound.")


def _compared(reading: Reading) -> pd.DataFrame:
    """The locations in the opening year, or the years of the only location, by rising headline."""
    several = len(reading.cross_section) > 1
    return reading.cross_section if several else reading.ranked.sort_values([reading.headline, "year"])


def _subject(rows: pd.DataFrame) -> str:
    count = rows["location"].nunique()
    return f"{short(rows['name'].iloc[0], 50) if count == 1 else f'{count:,} locations'}, {when(rows)}"


def _regions(rows: pd.DataFrame, most: int) -> pd.Series:
    if (rows["region"] == "").all() or rows["region"].nunique() > most:
        return pd.Series("All locations", rows.index)
    return rows["region"].replace("", "No region")


def _grid(count: int, across: int, height: float, width: float = 0) -> tuple[Figure, list[Axes]]:
    """Axes that share their scales. A lone one is taller."""
    across = 2 if count == 4 else min(count, across)
    down = math.ceil(count / across)
    height = max(min(height * down + 0.3, 9.5), 3)
    figure = canvas.blank(height, width or (4.5 if count == 1 else canvas.WIDTH))
    axes = list(figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).flat)
    for position in range(count, len(axes)):
        axes[position].remove()
        axes[position - across].tick_params(labelbottom=True)
    return figure, axes[:count]


def _by_colour(ax: Axes, rows: pd.DataFrame, x: str, y: str, by: str, lines: bool = False) -> None:
    """Each group with a colour and a marker of its own, and a legend of their names."""
    groups = rows.sort_values(["name", "year"]).groupby(by, sort=False)
    handles = []
    for (_, some), colour, marker in zip(groups, COLOURS, "os^DvPX*", strict=False):
        if lines:
            every = math.ceil(len(some) / 20)
            marker = "" if every > 1 and len(groups) == 1 else marker
            sns.lineplot(some, x=x, y=y, estimator=None, color=colour, marker=marker, markevery=every, ax=ax)
        else:
            sns.scatterplot(some, x=x, y=y, color=colour, marker=marker, s=24, linewidth=0.3, ax=ax)
        handles.append(ax.lines[-1] if lines else ax.collections[-1])
    names = [short(name, 32) for name in groups["name"].first()]
    ax.figure.legend(handles, names, loc="outside upper center", ncols=4 if len(names) == 4 else 3)


def _label(ax: Axes, rows: pd.DataFrame) -> None:
    """Name points, but for those whose name would cover another."""
    taken: list[np.ndarray] = []
    ax.autoscale_view()
    for row in rows.itertuples():
        place = (ax.transData + ax.transAxes.inverted()).transform((row.x, row.y))
        if not any((np.abs(place - other) < (0.25, 0.035)).all() for other in taken):
            taken.append(place)
            side, shift = ("right", -5) if place[0] > 0.8 else ("left", 5)
            box = {"facecolor": "white", "alpha": 0.7, "pad": 0.5, "lw": 0}
            looks = {"textcoords": "offset points", "ha": side, "va": "center", "size": 6.5, "bbox": box}
            ax.annotate(short(row.name, 28), (row.x, row.y), (shift, 0), **looks)  # type: ignore[arg-type]


def _zero_lines(ax: Axes) -> None:
    ax.axhline(0, color="#cccccc", lw=0.6, zorder=0)
    ax.axvline(0, color="#cccccc", lw=0.6, zorder=0)


def _spaced(years: pd.Index, most: int) -> pd.Index:
    """Evenly spaced years to label, round ones where the years allow."""
    stride = math.ceil(len(years) / most)
    if stride > 1 and (np.diff(years) == 1).all():
        return years[
            years % next(step for step in (2, 5, 10, 20, 25, 50, 100, stride) if step >= stride) == 0
        ]
    return years[::-stride][::-1]


def _as_shown(
    reading: Reading, rows: pd.DataFrame, name: str, table: str = "indicators"
) -> tuple[pd.DataFrame, str]:
    """The rows with one column in the page's unit, and the title of its axis."""
    column, factor = as_shown(reading.column(name, table))
    return rows.assign(**{name: factor * rows[name]}), f"{column.label} ({column.unit})"


def _axis(reading: Reading, name: str, table: str) -> str:
    column = reading.column(name, table)
    return f"{column.label} ({column.unit})"
