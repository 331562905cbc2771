"""Observations set down on disk as they are read, to be taken up again by whole locations."""

import hashlib
import math
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import IO

import numpy as np
import pandas as pd

from stablepop.sources.observations import ALL_SEXES, MEASURES, Chunk, Note, Origin, Place

SHARD_ROWS = 600_000
"""Observations to a shard: some 1,400 populations by single ages.

Larger shards make a first build faster, since fewer jobs start; smaller ones make a revision cheaper.
"""

_NUMBERS = ("year", "period_years", "age", "width", "value", "day")
_LABELS = {"sex": ALL_SEXES, "measure": MEASURES}
_RECORD = np.dtype(
    {"names": [*_NUMBERS, *_LABELS], "formats": ["i2", "i2", "i2", "i2", "f8", "i2", "i1", "i1"]},
)


@dataclass
class _Holding:
    """What one origin gives for one location."""

    place: Place
    spans: list[tuple[int, int]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    checksum: int = 0


class Spill:
    def __init__(self, file: IO[bytes], chunks: Iterable[Chunk]) -> None:
        self._file, self._reading = file, threading.Lock()
        self._origins: dict[Origin, dict[str, _Holding]] = defaultdict(dict)
        self.rows = 0
        # One chunk is set down while the next is read.
        with ThreadPoolExecutor(1) as writer:
            adding = writer.submit(lambda: None)
            for chunk in chunks:
                adding.result()
                adding = writer.submit(self._add, chunk)
            adding.result()

    def shards(self, count: int) -> dict[str, list[str]]:
        """The locations of each shard that has any. A location's shard follows from its code alone."""
        shards = defaultdict(list)
        for location in sorted({location for held in self._origins.values() for location in held}):
            shards[int(hashlib.sha256(location.encode()).hexdigest(), 16) % count].append(location)
        return {str(number): shards[number] for number in sorted(shards)}

    def fitting_count(self, before: int = 0) -> int:
        """How many shards suit this input. A new number moves all locations, so a near one stays."""
        ideal = max(1, math.ceil(self.rows / SHARD_ROWS))
        return before if ideal / 1.5 <= before <= ideal * 1.5 else ideal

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
            records = self._read([span for each in own.values() for span in each.spans])
            counts = [sum(count for _, count in each.spans) for each in own.values()]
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

    def _add(self, chunk: Chunk) -> None:
        held = self._origins[chunk.origin]
        for location, place in chunk.places.items():
            held.setdefault(location, _Holding(place)).place = place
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
            holding.spans.append((self.rows + start, count))
            holding.checksum = (holding.checksum + total) % 2**64
        self._file.write(records.view(np.uint8).data)
        self.rows += len(records)

    def _read(self, spans: list[tuple[int, int]]) -> np.ndarray:
        with self._reading:
            parts = []
            for start, count in spans:
                self._file.seek(start * _RECORD.itemsize)
                parts.append(self._file.read(count * _RECORD.itemsize))
        return np.frombuffer(b"".join(parts), _RECORD)


def _hashes(records: np.ndarray) -> np.ndarray:
    words = records.view([("key", "u8"), ("value", "u8"), ("labels", "u4")])
    mixed = np.ones(len(records), dtype=np.uint64)
    for name in ("labels", "key", "value"):
        mixed = pd.util.hash_array(mixed + words[name])
    return mixed
