"""From a source to its files. Snakemake calls this on every start, so nothing heavy is imported."""

import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from stablepop.addresses import NAMED_SOURCES, mistyped, publisher_of
from stablepop.errors import InputError, did_you_mean
from stablepop.paths import RESOURCES
from stablepop.settings import Settings
from stablepop.sources.files import limits

_BUILD_FILES = ("intermediate", "manifest.json", "logs")
_WHO = re.compile(r"(?i)(mort_)?pop(\.zip)?|morticd\w+(\.\w+)*")


class InputFile(NamedTuple):
    """A file on disk, the source as the user wrote it, and the path or address to show for the file.

    `name` equals `source` where the user named this very file. `aliases` are the Eurostat data sets that
    a download's redirects and headers named, and `note` is a sentence on the file for the manifest.
    """

    path: Path
    source: str
    name: str
    aliases: tuple[str, ...] = ()
    note: str = ""


def expand(source: str) -> list[InputFile]:
    """The files of `bundled`, of a file, or of a folder and all below it, in sorted order."""
    if source == "bundled":
        paths = sorted(RESOURCES.glob("bundled/*.parquet"))
        return [InputFile(path, source, f"bundled/{path.name}") for path in paths]
    root = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser fails on `~$book.xlsx`)
    files = []
    try:
        if root.is_file():
            # WHO's files give countries by number, and the list of these lies beside them.
            lists = sorted(root.parent.glob("*country_codes*")) if _WHO.fullmatch(root.name) else []
            beside = [InputFile(path.absolute(), source, str(path)) for path in lists if path.is_file()]
            return [InputFile(root.absolute(), source, source), *beside[:1]]
        if not root.is_dir():
            raise _not_found(source, root)
        for path in _walk(root, set()):
            files.append(InputFile(path.absolute(), source, str(source / path.relative_to(root))))
            limits.check_files(source, len(files))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=error.filename or source) from None
    if not files:
        raise InputError("the folder holds no files", file=source)
    return files


def deciding(source: str, settings: Settings) -> dict[str, Any]:
    """The settings that decide which files a named source downloads."""
    publisher = str(publisher_of(source))
    years = ["years", "pool_years"]
    keys = {"wpp2024": [*years, "age_step"], "eurostat": [*years, "locations", "groups"]}.get(publisher, [])
    if source.partition(":")[2].strip().lower() == "all":
        keys = ["locations", "groups"]
    return {key: settings[key] for key in (publisher, *keys)}


def can_write(folder: Path) -> bool:
    """Found by trying, since permissions say little on a network's file system."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def is_hidden(name: str) -> bool:
    """Whether a file or folder is one that systems and spreadsheets leave behind."""
    return name.startswith((".", "~$")) or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if is_hidden(path.name):
            continue
        if path.is_file():
            yield path
        elif path.is_dir():
            if path.resolve() not in seen and not _is_build(path):
                yield from _walk(path, seen)
        elif not path.exists():
            raise InputError("is a link that leads nowhere", file=path, remedy="Mend or remove it.")


def _is_build(folder: Path) -> bool:
    return folder.name == "results" and any((folder / name).exists() for name in _BUILD_FILES)


def _not_found(source: str, path: Path) -> InputError:
    if path.exists():
        return InputError("is neither a file nor a folder", file=source, remedy="Save it as a file first.")
    beside = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
    remedy = did_you_mean(path.name, [*NAMED_SOURCES, *beside])
    if re.fullmatch(r"[A-Z]{3}[A-Z_]{0,4}", path.name):
        remedy = f'Join countries by commas alone, and quote them in a config: "hmd:SWE,{path.name}".'
    elif mistyped(source) != source or re.search(r"(?i)(ht|f)tps?:", source):
        remedy = "An address begins with https:// or http://, and is given as text."
    return InputError(
        "there is no such file or folder",
        file=mistyped(source),
        remedy=remedy or f"A source is a file, a folder, a URL or one of {', '.join(NAMED_SOURCES)}.",
    )
