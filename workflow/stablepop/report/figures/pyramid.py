"""The population pyramid: both sexes, observed against stable."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from stablepop.report.figures import canvas
from stablepop.report.figures.canvas import BLUE, COLOURS, GREY, RED, Drawing, short
from stablepop.report.view import Reading, number, period

_SIDES = {"Males": (-1, COLOURS[2]), "Females": (1, BLUE)}


def pyramid(reading: Reading) -> Drawing | None:
    """Of the first population."""
    chosen = reading.indicators.head(1)
    row, sexes = chosen.iloc[0], _shares(reading, chosen)
    if sexes["Females"][["observed", "stable"]].isna().all(axis=None):
        return None
    figure = canvas.blank(4, 5.4)
    ax = figure.subplots()
    for name, rows in sexes.items():
        side, colour = _SIDES[name]
        widths = rows["width"].ffill().to_numpy(float)
        edges = np.append(rows["age"], rows["age"].iloc[-1] + widths[-1])
        looks: dict[str, dict[str, Any]] = {
            "observed": {"fill": True, "color": colour, "alpha": 0.4, "lw": 0},
            "stable": {"baseline": None, "color": RED, "lw": 1.3},
        }
        for kind, look in looks.items():
            if rows[kind].notna().all():
                shares = side * 100 * rows[kind] / widths
                ax.stairs(shares, edges, orientation="horizontal", label=f"{name}, {kind}", **look)
        ax.text(
            0.5 + 0.48 * side,
            0.97,
            name,
            transform=ax.transAxes,
            ha="left" if side < 0 else "right",
            va="top",
        )
    reach = 1.03 * np.abs(ax.dataLim.intervalx).max()
    ax.axvline(0, color="white" if len(sexes) > 1 else GREY, lw=0.8, zorder=1.5)
    ax.set(xlim=(-reach if len(sexes) > 1 else 0, reach), ylim=(0, ax.dataLim.y1), ylabel="Age (years)")
    ax.set_xlabel(f"Share of {'both sexes' if len(sexes) > 1 else 'females'} (% per year of age)")
    ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]))
    ax.xaxis.set_major_formatter(lambda value, _: f"{round(abs(value), 6):g}")
    delta = f", female Δ = {number(row['dissimilarity'], 1)}" * pd.notna(row["dissimilarity"])
    ax.set_title(f"{short(row['name'], 40)}, {period(row['year'], row['period_years'])}{delta}")
    keys = {"observed": Patch(color=GREY, alpha=0.5, lw=0), "stable": Line2D([], [], color=RED, lw=1.3)}
    drawn = [kind for kind in keys if sexes["Females"][kind].notna().all()]
    figure.legend(
        [keys[kind] for kind in drawn], map(str.capitalize, drawn), loc="outside lower center", ncols=2
    )
    caption = "The open age group is drawn as wide as the one before it."
    if len(sexes) == 1:
        caption += " Males are drawn where the input has them and the analysis sexes was run."
    return Drawing(figure, "Observed and stable ages by sex", caption)


def _shares(reading: Reading, chosen: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each sex's ages as shares of both, or those of females alone."""
    women = reading.of(chosen, "age_structure", ["age", "width", "observed", "stable"])
    men = reading.of(chosen, "sex_ratios", ["age", "stable", "share_observed_male", "share_stable_male"])
    if women.empty or men.empty:
        return {"Females": women}
    # The males are in five-year groups, and the two tables may close at different ages.
    bounds = np.intersect1d(women["age"], men["age"])
    females = _pooled(women, bounds, ["observed", "stable"])
    males = _pooled(men, bounds, ["share_observed_male", "share_stable_male"])
    observed = (chosen["population_male"] / chosen["population_female"]).iloc[0]
    # The stable sex ratio of the first group sets the size of all stable males.
    per_woman = np.array([observed, men["stable"].iloc[0] * females[0, 1] / males[0, 1]])
    if (np.isnan(males * per_woman) & ~np.isnan(females)).any():
        return {"Females": women}
    groups = pd.DataFrame({"age": bounds, "width": np.diff(bounds, append=np.nan)})
    shares = {"Males": males * per_woman / (1 + per_woman), "Females": females / (1 + per_woman)}
    return {sex: groups.assign(observed=own[:, 0], stable=own[:, 1]) for sex, own in shares.items()}


def _pooled(rows: pd.DataFrame, bounds: np.ndarray, columns: list[str]) -> np.ndarray:
    return np.add.reduceat(rows[columns].to_numpy(float), np.searchsorted(rows["age"], bounds))
