"""The result tables by name, whether they are in memory or in a finished build."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from stablepop.errors import InputError, did_you_mean
from stablepop.settings import declarations

_T = TypeVar("_T")


@dataclass(frozen=True)
class Stored:
    """A table of a finished build, which is read when it is called."""

    folder: Path
    name: str
    manifest: bytes
    """As it was when the build was opened."""

    def __call__(self, **options: Any) -> pd.DataFrame:
        return self.opened(lambda path: pd.read_parquet(path, **options))

    def opened(self, read: Callable[[Path], _T]) -> _T:
        path = self.folder / "tables" / f"{self.name}.parquet"
        try:
            if (self.folder / "manifest.json").read_bytes() == self.manifest:
                return read(path)
        except (OSError, ValueError) as error:
            remedy = "Run `stablepop run` again."
            raise InputError(f"cannot be read: {error}", file=path, remedy=remedy) from None
        raise InputError("was rebuilt after it was opened", file=self.folder, remedy="Call `load` again.")


class Tables:
    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame | Callable[[], pd.DataFrame]],
        manifest: dict[str, Any],
        directory: Path | None = None,
    ) -> None:
        """`directory` is that of the run, from which the paths in its settings start."""
        self._tables, self._directory = dict(tables), directory or Path.cwd()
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

    def _stored(self, name: str) -> Stored | None:
        """The file of a table that has not been read yet."""
        return table if isinstance(table := self._tables.get(name), Stored) else None

    def _of_location(self, name: str, code: str) -> pd.DataFrame:
        # A build's whole table may outgrow memory.
        if stored := self._stored(name):
            return stored(filters=[("location", "==", code)])
        return self[name][self[name]["location"] == code]

    def _why_absent(self, name: str) -> str:
        for analysis in declarations.analyses():
            if name in declarations.declarations()[analysis].tables:
                return f"the table '{name}' comes from the analysis '{analysis}', which was not run"
        return f"there is no table '{name}'. {did_you_mean(name, self) or 'Tables: ' + ', '.join(self)}"
