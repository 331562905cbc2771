"""The result tables of a run, as `analyse` and `load` give them."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from stablepop import declarations
from stablepop.build import publishing
from stablepop.build.job import Failure, explain
from stablepop.errors import InputError, did_you_mean, plural
from stablepop.manifest import read_manifest
from stablepop.stages.verdict import tally


class Results:
    """One DataFrame per result table, as attributes (`results.indicators`) or by name (`results["roots"]`).

    Iterating gives the names of the tables. `manifest` holds the versions, settings and inputs behind them.
    """

    def __init__(
        self, tables: Mapping[str, pd.DataFrame | Callable[[], pd.DataFrame]], manifest: dict[str, Any]
    ) -> None:
        self._tables = dict(tables)
        self.manifest = manifest

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            raise KeyError(self._why_absent(name))
        if callable(table := self._tables[name]):
            table = self._tables[name] = table()
        return table

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._tables:
            raise AttributeError(self._why_absent(name))
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __dir__(self) -> list[str]:
        return ["manifest", *self._tables]

    def __repr__(self) -> str:
        indicators, problems = self.indicators, self.problems
        line = plural(len(indicators), "population")
        if len(indicators):
            first, last = indicators["year"].min(), indicators["year"].max()
            years = f"{first}" if first == last else f"{first}-{last}"
            line += f" in {plural(indicators['location'].nunique(), 'location')}, {years}"
        return f"<stablepop results: {line}; {tally(problems)}>\nTables: {', '.join(self)}"

    def _why_absent(self, name: str) -> str:
        for analysis in declarations.analyses():
            if name in declarations.declarations()[analysis].tables:
                return f"the table '{name}' comes from the analysis '{analysis}', which was not run"
        return f"there is no table '{name}'. {did_you_mean(name, self) or 'Tables: ' + ', '.join(self)}"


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
    return Results({name: partial(_read, folder, name, written) for name in manifest["tables"]}, manifest)


def _read(folder: Path, name: str, manifest: bytes) -> pd.DataFrame:
    path = folder / "tables" / f"{name}.parquet"
    try:
        if (folder / "manifest.json").read_bytes() == manifest:
            return pd.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}", file=path, remedy="Run `stablepop run` again.") from None
    raise InputError("was rebuilt after it was opened", file=folder, remedy="Call `load` again.")
