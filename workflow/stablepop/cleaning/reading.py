"""Read the selected observations of all inputs, and note for the manifest what was met on the way."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import pandas as pd
from platformdirs import user_cache_path

from stablepop.addresses import name_of, source_names
from stablepop.cleaning.selection import Met, Selector
from stablepop.settings import Settings
from stablepop.sources.files.document import Part
from stablepop.sources.observations import Chunk
from stablepop.sources.read import read
from stablepop.sources.tables import Run
from stablepop.sources.tables.description import Description, described
from stablepop.stages import fetch


@dataclass
class Reading:
    settings: Settings
    files: list[fetch.Fetched]
    frames: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    run: Run = field(default_factory=Run)
    publishers: set[str] = field(default_factory=set)

    @classmethod
    def fetching(cls, settings: Settings, frames: Mapping[str, pd.DataFrame]) -> Self:
        """For work outside a build, where a cached download is always checked against its server."""
        sources = [source for source in source_names(settings) if source not in frames]
        return cls(settings, fetch.run(sources, settings, user_cache_path("stablepop"), refresh=True), frames)

    def chunks(self) -> Iterator[Chunk]:
        for part, _ in self.parts():
            yield from part.chunks

    def parts(self) -> Iterator[tuple[Part, Met]]:
        """Taking a part's chunks fills its `Met`. A caller that has them from before fills it instead."""
        selector, all_met = Selector(self.settings), []
        self.run.assumed = described(self.settings["assume"], "assume")
        files = [each.file for each in self.files]
        for part in read(files, self.frames, descriptions(self.settings), selector.selection, self.run):
            all_met.append(met := Met())
            yield (
                Part(part.documents, (part.given, selector.deciding), selector.select(part.chunks, met)),
                met,
            )
        selector.check(all_met)
        self.publishers = {origin.publisher for met in all_met for origin in met.origins}

    def facts(self) -> dict[str, Any]:
        """The manifest's entries on the inputs, once the chunks have been read."""
        frames = [_frame_record(name, frame) for name, frame in self.frames.items()]
        return {
            "inputs": [each.record() for each in self.files] + frames,
            "publishers": sorted(self.publishers),
            "ignored_files": [{"file": file, "reason": reason} for file, reason in self.run.ignored.items()],
        }


def descriptions(settings: Settings) -> dict[str, list[Description]]:
    """By source. One that is named without a description has an empty one."""
    found: dict[str, list[Description]] = defaultdict(list)
    for entry in settings["sources"]:
        if (given := described(entry, name_of(entry))) not in found[name_of(entry)]:
            found[name_of(entry)].append(given)
    return found


def _frame_record(name: str, frame: pd.DataFrame) -> dict[str, Any]:
    digest = hashlib.sha256(repr(list(frame.columns)).encode())
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    for column in (*levels, *(each for _, each in frame.items())):
        # Cells of any type may stand among objects, and pandas cannot hash them all.
        cells = pd.Series([ascii(cell) for cell in column]) if column.dtype == object else column
        digest.update(pd.util.hash_pandas_object(cells, index=False).to_numpy().tobytes())
    size = int(frame.memory_usage().sum())
    return {"source": name, "origin": name, "sha256": digest.hexdigest(), "bytes": size}
