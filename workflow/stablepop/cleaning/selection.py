"""Which locations and years a run asks for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import PurePath

import numpy as np

from stablepop import locations
from stablepop.addresses import source_names
from stablepop.cleaning import ranking
from stablepop.errors import InputError, did_you_mean
from stablepop.locations import is_called
from stablepop.settings import Settings, named_labels, year_spans, years_read
from stablepop.sources.observations import Chunk, Origin, Place, Selection
from stablepop.sources.publishers import eurostat_geo


def in_years(years: np.ndarray, settings: Settings) -> np.ndarray:
    spans = year_spans(settings["years"])
    chosen = np.full(len(years), not spans)
    for first, last in spans:
        chosen |= (years >= first) & (years <= last)
    return chosen


@dataclass
class Met:
    """What some chunks have held, before the selection."""

    places: dict[str, Place] = field(default_factory=dict)
    origins: set[Origin] = field(default_factory=set)
    found: bool = False
    """Whether any of it was asked for."""


class Selector:
    """Lets through the observations that the settings ask for, and knows at the end what was never found."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._members = [str(member) for members in settings["groups"].values() for member in members]
        self._named = named_labels(settings)
        self._places: dict[str, Place] = {}
        self._origins: set[Origin] = set()
        self._divided = eurostat_geo.divided(settings)
        spans = years_read(settings)
        own = [settings[key] for key in ("locations", "aggregates", "years")]
        self.deciding = (*own, self._named, self._members, self._divided, spans)
        """All by which it chooses."""
        self.selection = Selection(
            location=cache(self._wanted),
            year=lambda year: not spans or any(first <= year <= last for first, last in spans),
        )

    def select(self, chunks: Iterable[Chunk], met: Met) -> Iterator[Chunk]:
        for chunk in chunks:
            met.places |= chunk.places
            met.origins.add(chunk.origin)
            chunk = self._select(chunk)
            met.found |= bool(in_years(chunk.rows["year"].to_numpy(), self._settings).any() or chunk.notes)
            yield chunk

    def check(self, parts: Sequence[Met]) -> None:
        """Refuse a setting that names what no part of the input has."""
        for met in parts:
            self._places |= met.places
            self._origins |= met.origins
        self._check_labels()
        if not any(met.found for met in parts):
            raise self._nothing_found()
        self._check_ranking()

    def _wanted(self, code: str, place: Place) -> bool:
        if any(self._means(label, code, place) for label in (*self._named, *self._members)):
            return True
        return not self._settings["locations"] and (self._settings["aggregates"] or not place.aggregate)

    def _means(self, label: str, code: str, place: Place) -> bool:
        if label in self._divided and not place.aggregate and eurostat_geo.is_region(code, of=label):
            return True
        return is_called(label, code, place.name)

    def _select(self, chunk: Chunk) -> Chunk:
        places = {code: place for code, place in chunk.places.items() if self.selection.location(code, place)}
        rows = chunk.rows
        location = rows["location"].cat
        keep = np.array([code in places for code in location.categories], dtype=bool)[location.codes]
        if self._settings["years"]:
            years = list(filter(self.selection.year, rows["year"].unique().tolist()))
            # A count of any year may be the nearest one to a period that is asked for.
            counts = rows["measure"].isin(("population", "population_start")).to_numpy()
            keep &= rows["year"].isin(years).to_numpy() | counts
        notes = [
            note
            for note in chunk.notes
            if note.location in places and (note.year is None or self.selection.year(note.year))
        ]
        return replace(chunk, rows=rows if keep.all() else rows[keep], places=places, notes=notes)

    def _check_labels(self) -> None:
        known = [text for code, place in self._places.items() for text in (code, place.name)]
        for setting, labels in (("locations", self._named), ("groups", self._members)):
            for label in labels:
                if not any(self._means(label, code, place) for code, place in self._places.items()):
                    hint = "" if locations.codes_of(label) else did_you_mean(label, known)
                    remedy = hint or "`stablepop check` lists the locations of a source."
                    raise InputError(f"the input has no location '{label}'", place=setting, remedy=remedy)
        for group in self._settings["groups"]:
            if group in self._places:
                raise InputError(
                    f"'{group}' is a location of the input", place="groups", remedy="Rename the group."
                )

    def _check_ranking(self) -> None:
        sources = source_names(self._settings)
        for entry in self._settings["prefer"]:
            if entry not in sources and not any(ranking.names(entry, origin) for origin in self._origins):
                known = sorted({*sources, *(PurePath(origin.file).name for origin in self._origins)})
                remedy = did_you_mean(entry, known) or "Give a source, or a file or folder within one."
                raise InputError(f"'{entry}' names no file that is read", place="prefer", remedy=remedy)

    def _nothing_found(self) -> InputError:
        sources = ", ".join(source_names(self._settings))
        if self._places and not any(self.selection.location(*item) for item in self._places.items()):
            return InputError(
                "holds aggregates only", file=sources, remedy="Set `aggregates: true` to compute them."
            )
        if self._settings["years"]:
            cause = f"no data for the years {self._settings['years']}"
            return InputError(cause, file=sources, remedy="`stablepop check` lists the years of a source.")
        return InputError("holds no population, deaths or births by age and sex", file=sources)
