"""Observations set down on disk as they are read, to be taken up again by whole locations."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, field
from itertools import groupby
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources.observations import ALL_SEXES, MEASURES, Chunk, Note, Origin, Place

SMALL_SHARD, LARGE_SHARD = 600_000, 1_600_000
"""Observations to a shard: some 1,400 and 3,700 populations by single ages.

Below the first, its jobs mostly start. Above the second, they take much memory and a revision is slow.
"""

_FEW = SMALL_SHARD // 10

_NUMBERS = ("year", "period_years", "age", "width", "value", "day")
_LABELS = {"sex": ALL_SEXES, "measure": MEASURES}
_RECORD = np.dtype(
    {"names": [*_NUMBERS, *_LABELS], "formats": ["i2", "i2", "i2", "i2", "f8", "i2", "i1", "i1"]},
)


class _Span(NamedTuple):
    file: Path
    start: int
    rows: int


@dataclass
class _Holding:
    """What one origin gives for one location."""

    place: Place
    spans: list[_Span] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    checksum: int = 0

    @property
    def rows(self) -> int:
        return sum(span.rows for span in self.spans)


class Spill:
    def __init__(self) -> None:
        self._origins: dict[Origin, dict[str, _Holding]] = defaultdict(dict)
        self.rows = 0

    def add(self, path: Path, chunks: Iterable[Chunk]) -> None:
        """Set the chunks down in a new file, each while the next is read."""
        with path.open("wb") as file, ThreadPoolExecutor(1) as writer:
            adding = writer.submit(lambda: None)
            for chunk in chunks:
                adding.result()
                adding = writer.submit(self._add, chunk, path, file)
            adding.result()

    def contents(self) -> list[Any]:
        """What a spill of one file holds, in a form that JSON keeps."""
        return [
            (
                astuple(origin),
                [
                    (code, each.place, [span[1:] for span in each.spans], each.notes, each.checksum)
                    for code, each in held.items()
                ],
            )
            for origin, held in self._origins.items()
        ]

    def restore(self, path: Path, contents: list[Any]) -> None:
        """Add the file of another spill, given its `contents`."""
        for origin, held in contents:
            for code, place, spans, notes, checksum in held:
                holding = self._holding(Origin(*origin), code, Place(*place))
                holding.spans += [_Span(path, *span) for span in spans]
                holding.notes += [Note(*note) for note in notes]
                holding.checksum = (holding.checksum + checksum) % 2**64
                self.rows += sum(rows for _, rows in spans)

    def shards(self, count: int, apart: Container[str] = ()) -> dict[str, list[str]]:
        """The locations of each shard that has any, by their codes alone. Those `apart` have one more."""
        shards = defaultdict(list)
        for location in sorted({location for held in self._origins.values() for location in held}):
            number = int(hashlib.sha256(location.encode()).hexdigest(), 16) % count
            shards[count if location in apart else number].append(location)
        return {str(number): shards[number] for number in sorted(shards)}

    def of_small_files(self) -> set[str]:
        """The locations that no large file has, if they are few: a user's own, beside a publisher's."""
        rows = {origin: sum(each.rows for each in held.values()) for origin, held in self._origins.items()}
        large = {code for origin, held in self._origins.items() if rows[origin] > _FEW for code in held}
        rest = [
            (code, each)
            for held in self._origins.values()
            for code, each in held.items()
            if code not in large
        ]
        return {code for code, _ in rest} if sum(each.rows for _, each in rest) <= _FEW else set()

    def fitting_count(self, at_once: int, before: int = 0) -> int:
        """How many shards suit this input: the fewest that keep `at_once` jobs busy, within their sizes.

        A new number moves all locations, so the one from `before` stays while it is near to fitting.
        """
        fewest, most = (max(1, math.ceil(self.rows / size)) for size in (LARGE_SHARD, SMALL_SHARD))
        if fewest / 1.25 <= before <= most * 1.5:
            return before
        return min(most, math.ceil(fewest / at_once) * at_once)

    def digest(self, locations: Sequence[str]) -> str:
        """The same for the same observations, in whatever order and chunks they came."""
        facts = [
            (
                origin,
                [
                    (code, each.place, sorted(map(repr, each.notes)), each.checksum)
                    for code, each in own.items()
                ],
            )
            for origin, own in self._of(locations)
        ]
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def chunks(self, locations: Sequence[str]) -> Iterator[Chunk]:
        for origin, own in self._of(locations):
            records = _read([span for each in own.values() for span in each.spans])
            counts = [each.rows for each in own.values()]
            columns = {
                "location": pd.Categorical.from_codes(np.repeat(np.arange(len(own)), counts), list(own)),
                **{name: records[name].copy() for name in _NUMBERS},
                **{name: pd.Categorical.from_codes(records[name].copy(), _LABELS[name]) for name in _LABELS},
            }
            places = {code: each.place for code, each in own.items()}
            notes = [note for each in own.values() for note in each.notes]
            yield Chunk(origin, pd.DataFrame(columns, copy=False), places, notes)

    def _of(self, locations: Sequence[str]) -> Iterator[tuple[Origin, dict[str, _Holding]]]:
        for origin, held in self._origins.items():
            if own := {location: held[location] for location in locations if location in held}:
                yield origin, own

    def _holding(self, origin: Origin, location: str, place: Place) -> _Holding:
        holding = self._origins[origin].setdefault(location, _Holding(place))
        holding.place = place
        return holding

    def _add(self, chunk: Chunk, path: Path, file: IO[bytes]) -> None:
        held, written = self._origins[chunk.origin], file.tell() // _RECORD.itemsize
        for location, place in chunk.places.items():
            self._holding(chunk.origin, location, place)
        for note in chunk.notes:
            held[note.location].notes.append(note)
        if not len(rows := chunk.rows):
            return
        records = np.empty(len(rows), _RECORD)
        for name in _NUMBERS:
            records[name] = rows[name].to_numpy()
        for name in _LABELS:
            records[name] = rows[name].array.codes
        codes = rows["location"].array.codes
        if np.count_nonzero(np.diff(codes)) >= len(chunk.places):
            order = np.argsort(codes, kind="stable")
            records, codes = records[order], codes[order]
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        counts, sums = np.diff(starts, append=len(codes)), np.add.reduceat(_hashes(records), starts)
        locations = rows["location"].array.categories[codes[starts]]
        for location, start, count, total in zip(
            locations.tolist(), starts.tolist(), counts.tolist(), sums.tolist(), strict=True
        ):
            holding = held[location]
            holding.spans.append(_Span(path, written + start, count))
            holding.checksum = (holding.checksum + total) % 2**64
        file.write(records.view(np.uint8).data)
        self.rows += len(records)


def _read(spans: list[_Span]) -> np.ndarray:
    parts = []
    for path, own in groupby(spans, lambda span: span.file):
        with path.open("rb") as file:
            for span in own:
                file.seek(span.start * _RECORD.itemsize)
                parts.append(file.read(span.rows * _RECORD.itemsize))
    return np.frombuffer(b"".join(parts), _RECORD)


def _hashes(records: np.ndarray) -> np.ndarray:
    words = records.view([("key", "u8"), ("value", "u8"), ("labels", "u4")])
    mixed = np.ones(len(records), dtype=np.uint64)
    for name in ("labels", "key", "value"):
        mixed = pd.util.hash_array(mixed + words[name])
    return mixed
