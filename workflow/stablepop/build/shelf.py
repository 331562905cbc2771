"""What earlier runs have read, so that a file which has not changed is not read again."""

import hashlib
import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

from stablepop.build.records import MADE, how_made, sizes, write_record
from stablepop.build.spill import Spill
from stablepop.cleaning.reading import Reading
from stablepop.cleaning.selection import Met
from stablepop.sources.files.document import Document, Part
from stablepop.sources.observations import Origin, Place

_ROWS, _FOUND = "observations", "found.json"


class Shelf:
    """A folder for each part of the input, named by all that decides what the part gives."""

    def __init__(self, folder: Path, reading: Reading, code: str) -> None:
        self._folder, self._reading, self._code = folder, reading, code
        self._checksums = {each.file.path: each.sha256 for each in reading.files}
        self._used: set[Path] = set()

    def observations(self) -> Spill:
        """Those of all inputs. What they no longer need leaves the shelf."""
        self._reading.run.recall = self._recall
        spill = Spill()
        for part, met in self._reading.parts():
            folder = self._place(part.documents, part.given)
            kept = self._kept(folder, partial(_read, part, met, folder / _ROWS))
            spill.restore(folder / _ROWS, kept["spill"])
            met.places = {code: Place(*place) for code, place in kept["places"].items()}
            met.origins, met.found = {Origin(*origin) for origin in kept["origins"]}, kept["found"]
        for folder in set(self._folder.iterdir()) - self._used:
            shutil.rmtree(folder, ignore_errors=True)
        return spill

    def _recall(self, document: Document, given: object, find: Callable[[], Any]) -> Any:
        return self._kept(self._place([document], given), find)

    def _place(self, documents: Sequence[Document], given: object) -> Path:
        about = [
            (each.name, each.source, each.named, each.aliases, each.file and self._checksums[each.file])
            for each in documents
        ]
        return self._folder / hashlib.sha256(repr((about, given, self._code)).encode()).hexdigest()[:24]

    def _kept(self, folder: Path, find: Callable[[], Any]) -> Any:
        self._used.add(folder)
        if not how_made(folder):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / MADE).unlink(missing_ok=True)
            # A reader's notes may hold NumPy's numbers.
            (folder / _FOUND).write_text(json.dumps(find(), default=lambda number: number.item()), "utf-8")
            write_record(folder / MADE, {"files": sizes(folder.glob("[!.]*"), folder)})
        return json.loads((folder / _FOUND).read_bytes())


def _read(part: Part, met: Met, path: Path) -> dict[str, Any]:
    spill = Spill()
    spill.add(path, part.chunks)
    origins = list(map(astuple, met.origins))
    return {"spill": spill.contents(), "places": met.places, "origins": origins, "found": met.found}
