"""From a source to its files. Snakemake calls this on every start, so nothing heavy is imported."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from stablepop.addresses import NAMED_SOURCES
from stablepop.errors import InputError, did_you_mean
from stablepop.paths import RESOURCES
from stablepop.sources import limits

_BUILD_FILES = ("intermediate", "manifest.json", "logs")


class InputFile(NamedTuple):
    """A file on disk, the source as the user wrote it, and the path or address to show for the file.

    `name` equals `source` where the user named this very file.
    """

    path: Path
    source: str
    name: str


def expand(source: str) -> list[InputFile]:
    """The files of `bundled`, of a file, or of a folder and all below it, in sorted order."""
    if source == "bundled":
        paths = sorted(RESOURCES.glob("bundled/*.parquet"))
        return [InputFile(path, source, f"bundled/{path.name}") for path in paths]
    root = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser fails on `~$book.xlsx`)
    files = []
    try:
        if root.is_file():
            return [InputFile(root.absolute(), source, source)]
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
    return InputError(
        "there is no such file or folder",
        file=source,
        remedy=remedy or "A source is a file, a folder, a URL, `bundled` or `wpp2024`.",
    )
