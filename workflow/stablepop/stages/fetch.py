"""Find the files behind each source, download the remote ones, and take their checksums."""

import atexit
import hashlib
import json
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from stablepop.addresses import each_text, identity, is_remote, publisher_of, without_login
from stablepop.checksums import sha256
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import Settings
from stablepop.sources import files
from stablepop.sources.files import InputFile, can_write
from stablepop.sources.publishers import wpp2024


class Fetched(NamedTuple):
    file: InputFile
    sha256: str
    size: int

    def record(self) -> dict[str, Any]:
        """The file's entry in the manifest."""
        return {
            "source": self.file.source,
            "origin": self.file.name,
            "sha256": self.sha256,
            "bytes": self.size,
            **({"note": self.file.note} if self.file.note else {}),
        }

    def entry(self, path: Path) -> dict[str, Any]:
        """All that another process needs to read the file, which it finds at `path`."""
        return {**self.record(), "path": str(path), "aliases": list(self.file.aliases)}

    @classmethod
    def from_entry(cls, entry: dict[str, Any], base: Path = Path()) -> Self:
        more = tuple(entry["aliases"]), entry.get("note", "")
        file = InputFile(base / entry["path"], entry["source"], entry["origin"], *more)
        return cls(file, entry["sha256"], entry["bytes"])


def run(sources: Sequence[str], settings: Settings, downloads: Path, *, refresh: bool) -> list[Fetched]:
    """The files of all `sources`. Remote ones are kept in `downloads`, unless the settings name a folder.

    That is a mere cache, for which a temporary folder stands in where it cannot be written.
    """
    pins = {key: pin.lower().removeprefix("sha256:") for key, pin in settings["checksums"].items()}
    found: dict[Path, Fetched] = {}
    pinned = set()
    for source in dict.fromkeys(sources):
        if is_remote(source):
            chosen = settings["download"]["folder"]
            folder = Path(chosen).expanduser() if chosen else _writable(downloads)
            fetched = _remote(source, settings, folder, pins, refresh=refresh)
        else:
            fetched = [_with_checksum(file) for file in files.expand(source)]
        if source == "wpp2024" and source in pins:
            fetched = _as_pinned(fetched, pins[source])
        for each in fetched:
            pinned |= _check_pins(each.file.name, each.sha256, pins)
            # A file that is named by itself may have a description, which its folder lacks.
            other = found.setdefault(path := each.file.path.resolve(), each).file
            if each.file.name == each.file.source and other.name != other.source:
                found[path] = each
        if source in pins and source not in pinned:
            pinned |= _check_pins(source, _joint_checksum(fetched), pins)
    for key in pins.keys() - pinned:
        names = [*sources, *(each.file.name for each in found.values())]
        remedy = did_you_mean(key, names) or "Name a source as in `sources`, or a file as in the manifest."
        raise InputError(
            f"'{key}' is not among the inputs", file="settings", place="checksums", remedy=remedy
        )
    for note in dict.fromkeys(each.file.note for each in found.values() if each.file.note):
        print(note, file=sys.stderr)
    return list(found.values())


def _remote(
    source: str, settings: Settings, folder: Path, pins: dict[str, str], *, refresh: bool
) -> list[Fetched]:
    """Which files a named source has may take a login and several requests to learn, so a list is kept."""
    if not publisher_of(source):
        return _download(source, settings, folder, pins, refresh=refresh)
    asked = each_text([source, files.deciding(source, settings), pins], identity)
    listed = folder / f"{identity(json.dumps(asked))}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        kept = [Fetched.from_entry(entry, folder) for entry in json.loads(listed.read_bytes())]
        if not refresh and all(sha256(each.file.path) == each.sha256 for each in kept):
            return kept
    fetched = _download(source, settings, folder, pins, refresh=refresh)
    with suppress(OSError):  # A shared folder of downloads may be read-only.
        listed.write_text(json.dumps([each.entry(each.file.path.relative_to(folder)) for each in fetched]))
    return fetched


def _download(
    source: str, settings: Settings, folder: Path, pins: dict[str, str], *, refresh: bool
) -> list[Fetched]:
    from stablepop.sources.files.download import Downloads
    from stablepop.sources.files.web import Web
    from stablepop.sources.publishers import eurostat_api, hmd_site

    sites = {"wpp2024": wpp2024, "eurostat": eurostat_api, "hmd": hmd_site, "hfd": hmd_site}
    web, accept = Web(settings["download"]), partial(_check_pins, pins=pins)
    with Downloads(without_login(source), folder, web, refresh, accept) as downloads:
        publisher = publisher_of(source)
        own = sites[publisher].files(downloads, settings) if publisher else [downloads.get(source)]
    return [_with_checksum(file) for file in own]


@cache
def _writable(folder: Path) -> Path:
    """The folder, or a passing one where that cannot be written, as a home on a cluster's node may not."""
    if can_write(folder):
        return folder
    print(f"{folder} cannot be written, so downloads are not kept. Set `download.folder`.", file=sys.stderr)
    passing = tempfile.mkdtemp(prefix="stablepop-")
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return Path(passing)


def _as_pinned(fetched: list[Fetched], pin: str) -> list[Fetched]:
    """A pin of WPP's main files alone still holds, and keeps out the corrections as it does any change."""
    *main, last = fetched
    if wpp2024.CORRECTIONS not in last.file.name or _joint_checksum(main) != pin:
        return fetched
    note = (
        f"{wpp2024.NOT_APPLIED}, since `checksums` pins wpp2024 without them. "
        f"With them its checksum is {_joint_checksum(fetched)}."
    )
    return [each._replace(file=each.file._replace(note=note)) for each in main]


def _with_checksum(file: InputFile) -> Fetched:
    try:
        return Fetched(file, sha256(file.path), file.path.stat().st_size)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=file.name) from None


def _joint_checksum(fetched: list[Fetched]) -> str:
    """Of a source with several files: the SHA-256 of their sorted checksums, one on each line."""
    if len(fetched) == 1:
        return fetched[0].sha256
    return hashlib.sha256("".join(sorted(f"{each.sha256}\n" for each in fetched)).encode()).hexdigest()


def _check_pins(name: str, found: str, pins: dict[str, str]) -> set[str]:
    """The keys of `checksums` that mean this file."""
    keys = {name, re.split(r"[/\\]", name)[-1]} & pins.keys()
    for key in keys:
        if pins[key] != found:
            raise InputError(
                f"has the checksum {found}, but is pinned to {pins[key]}",
                file=name,
                remedy="If the change is expected, put the new one under `checksums`.",
            )
    return keys
