"""The job of `fetch`."""

from pathlib import Path

from stablepop.addresses import source_names
from stablepop.build import secrets
from stablepop.build.records import sizes, write_record
from stablepop.settings import Settings
from stablepop.stages import fetch


def run(output: str, settings: Settings, *, refresh: bool) -> None:
    folder, settings = Path(output).parent, secrets.unpacked(settings)
    # The later jobs read the downloads, so no temporary folder may stand in for this one.
    downloads = Path(settings["download"]["folder"] or folder / "downloads")
    settings["download"]["folder"] = str(downloads)
    fetched = fetch.run(source_names(settings), settings, downloads, refresh=refresh)
    inputs = [each.entry(_portable(each.file.path)) for each in fetched]
    files = sizes((each.file.path.resolve() for each in fetched), folder.resolve())
    write_record(Path(output), {"inputs": inputs, "files": files})


def _portable(path: Path) -> Path:
    """Relative where it can be, so that a directory may be moved without a rebuild."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
