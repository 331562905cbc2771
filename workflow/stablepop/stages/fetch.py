"""Find the files behind each source, download the remote ones, and take their checksums."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from stablepop.addresses import is_remote, without_login
from stablepop.checksums import sha256
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import Settings
from stablepop.sources import files, wpp2024
from stablepop.sources.files import InputFile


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
        }


def run(sources: Sequence[str], settings: Settings, downloads: Path, *, refresh: bool) -> list[Fetched]:
    """The files of all `sources`. Remote ones are kept in `downloads`, unless the settings name a folder."""
    folder = Path(settings["download"]["folder"] or downloads).expanduser()
    pins = {key: pin.lower().removeprefix("sha256:") for key, pin in settings["checksums"].items()}
    found: dict[Path, Fetched] = {}
    pinned = set()
    for source in dict.fromkeys(sources):
        if is_remote(source):
            urls = wpp2024.downloads(settings) if source == "wpp2024" else [source]
            own = [_download(url, source, folder, settings, pins, refresh) for url in urls]
        else:
            own = files.expand(source)
        fetched = [_with_checksum(file) for file in own]
        for each in fetched:
            pinned |= _check_pins(each.file.name, each.sha256, pins)
            found.setdefault(each.file.path.resolve(), each)
        if source in pins and source not in pinned:
            pinned |= _check_pins(source, _joint_checksum(fetched), pins)
    for key in pins.keys() - pinned:
        names = [*sources, *(each.file.name for each in found.values())]
        remedy = did_you_mean(key, names) or "Name a source as in `sources`, or a file as in the manifest."
        raise InputError(
            f"'{key}' is not among the inputs", file="settings", place="checksums", remedy=remedy
        )
    return list(found.values())


def _download(
    url: str, source: str, folder: Path, settings: Settings, pins: dict[str, str], refresh: bool
) -> InputFile:
    from stablepop.sources.download import download

    name = without_login(url)
    path = download(
        url,
        name,
        folder,
        settings["download"],
        refresh=refresh,
        accept=lambda found: _check_pins(name, found, pins),
    )
    return InputFile(path, source, name)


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
