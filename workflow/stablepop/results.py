"""The results of a run, as `analyse` and `load` give them."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from stablepop.build import publishing
from stablepop.build.job import Failure, explain
from stablepop.errors import InputError, plural
from stablepop.manifest import read_manifest
from stablepop.notebook.tables import Stored, Tables
from stablepop.report.verdict import tally

# Each method imports what it needs, so that the tables never wait for Matplotlib.
if TYPE_CHECKING:
    from stablepop.notebook.meanings import Meaning
    from stablepop.notebook.plots import Plots
    from stablepop.notebook.population import Population


class Results(Tables):
    """One DataFrame per result table, as attributes (`results.indicators`) or by name (`results["roots"]`).

    Iterating gives the names of the tables. `manifest` holds the versions, settings and inputs behind them.
    See also `population`, `describe`, `plot` and `report`.
    """

    def population(self, location: str | int, year: int | None = None) -> "Population":
        """One population, with `life_table`, `matrix`, `roots`, `ages`, `indicators` and `problems`.

        `location` is a code or a name. `year` is any year of the period, by default the latest estimate.
        """
        from stablepop.notebook.population import Population

        return Population(self, location, year)

    def describe(self, name: str | None = None) -> "Meaning | pd.DataFrame":
        """A column's `label`, `unit` and `description`, or a DataFrame of these for a table's name.

        A column is named alone or with its table, as "sex_ratios.stable". Without a name it lists the tables.
        """
        from stablepop.notebook.meanings import describe

        return describe(self, name)

    @property
    def plot(self) -> "Plots":
        """The figures, with one method for each, such as `results.plot.pyramid("Peru", 2000)`."""
        from stablepop.notebook.plots import Plots

        return Plots(self)

    def report(self, path: str | PathLike[str] = "report.html") -> Path:
        """Write the page to this file, or into this existing folder, and give its absolute path."""
        from stablepop.notebook.shown import write_page

        return write_page(self, Path(path).expanduser().absolute())

    def __dir__(self) -> list[str]:
        return ["describe", "manifest", "plot", "population", "report", *self]

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return f"<stablepop results: {self._summary()}>\nTables: {', '.join(self)}"

    def _repr_html_(self) -> str:
        from stablepop.notebook import display

        return display.results_html(self, self._summary())

    def _summary(self) -> str:
        indicators = self.indicators
        line = plural(len(indicators), "population")
        if len(indicators):
            first, last = indicators["year"].min(), indicators["year"].max()
            years = f"{first}" if first == last else f"{first}-{last}"
            line += f" in {plural(indicators['location'].nunique(), 'location')}, {years}"
        return f"{line}; {tally(self.problems)}"


def load(directory: str | PathLike[str] = ".") -> Results:
    """Open a finished build, given the directory of the run or its `results` folder.

    Each table is read when it is first used.
    """
    base = Path(directory).expanduser().absolute()
    for candidate in (base / "results", base):
        try:
            publishing.finish(candidate)
        except (Failure, OSError) as error:
            # A reader may lack the right to move files, or have one open. The build in place will do.
            if not publishing.is_whole(candidate):
                raise InputError(f"is half replaced: {explain(error)[1]}", file=candidate) from None
    folder = next((each for each in (base / "results", base) if (each / "manifest.json").is_file()), None)
    if folder is None:
        raise InputError("holds no finished build", file=directory, remedy="Run `stablepop run` there first.")
    manifest = read_manifest(folder)
    written = (folder / "manifest.json").read_bytes()
    tables = {name: Stored(folder, name, written) for name in manifest["tables"]}
    return Results(tables, manifest, folder.parent)
