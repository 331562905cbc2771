"""The workflow's figures, for chosen populations and in a notebook."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from functools import partial
from io import BytesIO
from typing import Any, TypeAlias

from matplotlib.figure import Figure

from stablepop.errors import InputError, did_you_mean
from stablepop.notebook import display
from stablepop.notebook.population import Population, as_year, holding
from stablepop.notebook.shown import Chosen
from stablepop.notebook.tables import Tables
from stablepop.report import figures
from stablepop.report.figures import canvas
from stablepop.report.figures import causes as figures_causes
from stablepop.report.figures import pyramid as figures_pyramid
from stablepop.report.view import Reading

Locations: TypeAlias = str | int | Iterable[str | int] | None

_SCREEN_DPI = 110


class Plots:
    """Each method gives a Matplotlib figure, which shows itself in a notebook and has `savefig`.

    `locations` is a code or name, or a list of them, and by default all. Without a `year`, several
    locations are drawn in the year that the page opens with, and a single one in all its years.
    """

    def __init__(self, results: Tables) -> None:
        self._results = results

    def pyramid(self, location: str | int, year: int | None = None) -> Figure:
        """Both sexes by age, observed against stable. The males come from the analysis `sexes`."""
        one = Population(self._results, location, year)
        reading = Chosen(self._results, {"location": one.location, "year": one.year}, projections=True)
        return _drawn(figures_pyramid.pyramid, reading, "fertility, for a stable population")

    def ages(self, locations: Locations = None, year: int | None = None) -> Figure:
        """Observed and stable female ages; of many populations, the three most and the three least stable."""
        return _drawn(figures.ages, self._in(locations, year), "fertility and a population by age")

    def causes(self, locations: Locations = None, year: int | None = None) -> Figure:
        """The parts of Δ that come from fertility, mortality and migration, in all and by age."""
        needs = "the analysis `causes`, and a year of the same location that is whole steps earlier"
        return _drawn(figures_causes.causes, self._around(locations, year), needs)

    def trends(self, locations: Locations = None, *, indicator: str | None = None) -> Figure:
        """Δ, or another column of `indicators`, over time."""
        reading = _about(self._around(locations, None), indicator)
        return _drawn(figures.trends, reading, "a location with two years or more")

    def heat_map(
        self, locations: Locations = None, year: int | None = None, *, indicator: str | None = None
    ) -> Figure:
        """Δ, or another column of `indicators`, by location and year, in the order of one `year`."""
        return _drawn(figures.heat_map, _about(self._around(locations, year), indicator), "two populations")

    def growth(self, locations: Locations = None, year: int | None = None) -> Figure:
        """Intrinsic against observed growth."""
        return _drawn(figures.growth, self._in(locations, year), "fertility and a population by age")

    def roots(self, locations: Locations = None, year: int | None = None) -> Figure:
        """The roots of the matrix in the complex plane."""
        return _drawn(figures.roots, self._in(locations, year), "fertility")

    def life_tables(
        self, locations: Locations = None, year: int | None = None, *, sex: str | None = None
    ) -> Figure:
        """Death rates and survivors by age; of many populations, the extremes and the quartiles."""
        reading = self._in(locations, year)
        sexes = [each for each in ("female", "male", "both") if f"e0_{each}" in reading.measures]
        if sex is not None and sex not in sexes:
            raise InputError(f"there is no life table of the sex {sex!r}", remedy=f"Choose from {sexes}.")
        reading.headline = f"e0_{sex or sexes[0]}" if sexes else None
        return _drawn(figures.life_tables, reading, "a life table")

    def __repr__(self) -> str:
        return f"<stablepop figures: {', '.join(name for name in vars(Plots) if name[0] != '_')}>"

    def _in(self, locations: Locations, year: int | None) -> Reading:
        """That year alone."""
        where, year = self._where(locations, year)
        if year is None:
            return Chosen(self._results, where)
        return Chosen(self._results, where | {"year": year}, projections=True)

    def _around(self, locations: Locations, year: int | None) -> Reading:
        """All years, opening with that one."""
        where, year = self._where(locations, year)
        if year is None:
            return Chosen(self._results, where)
        reading = Chosen(self._results, where, year=year)
        if (reading.hidden["year"] == year).any() and not (reading.indicators["year"] == year).any():
            return Chosen(self._results, where, year=year, projections=True)
        return reading

    def _where(self, locations: Locations, year: int | None) -> tuple[dict[str, Any], int | None]:
        """The chosen locations, and the first year of the period that holds `year`."""
        rows, where = self._results.indicators, {}
        if locations is not None:
            labels = (
                [locations]
                if isinstance(locations, str) or not isinstance(locations, Iterable)
                else locations
            )
            # Each must have the year, or it would be left out in silence.
            where["location"] = [Population(self._results, label, year).location for label in labels]
            rows = rows[rows["location"].isin(where["location"])]
        if rows.empty:
            raise InputError("there is no population to draw", remedy="See the table `problems`.")
        if year is None:
            return where, None
        year = as_year(year)
        firsts = holding(rows, year)["year"]
        if firsts.empty:
            span = f"They run from {rows['year'].min()} to {rows['year'].max()}."
            raise InputError(f"the results have no population in {year}", remedy=span)
        if locations is not None and firsts.nunique() > 1:
            raise InputError(
                f"the periods that hold {year} begin in different years", remedy="Draw each alone."
            )
        return where, int(firsts.mode().max())


def _about(reading: Reading, indicator: str | None) -> Reading:
    if indicator is not None:
        if indicator not in reading.measures:
            remedy = did_you_mean(indicator, reading.measures) or 'See `describe("indicators")`.'
            raise InputError(f"no indicator '{indicator}' has values here", remedy=remedy)
        reading.headline = indicator
    return reading


def _drawn(make: Callable[[Reading], canvas.Drawing | None], reading: Reading, needs: str) -> Figure:
    with canvas.style():
        if reading.headline is None or (drawing := make(reading)) is None:
            raise InputError(f"this figure needs {needs}")
        # Ticks are made on the first drawing, and take the style of that moment.
        drawing.figure.draw_without_rendering()
    # Without pyplot a notebook knows no way to show a figure, and with it the caption would be lost.
    vars(drawing.figure).update(caption=drawing.caption, _repr_mimebundle_=partial(_shown, drawing))
    return drawing.figure


def _shown(drawing: canvas.Drawing, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
    image = BytesIO()
    with canvas.style():
        drawing.figure.savefig(image, format="png", dpi=2 * _SCREEN_DPI)
    png, width = b64encode(image.getvalue()).decode(), round(_SCREEN_DPI * drawing.figure.get_figwidth())
    html = display.figure_html(png, width, drawing.title, drawing.caption)
    return {"text/html": html, "image/png": png}, {"image/png": {"width": width}}
