"""`stablepop init`: a commented config, with a small example input or a description of the user's files."""

import json
import re
import shlex
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from stablepop.addresses import NAMED_SOURCES, is_remote, path_as_source
from stablepop.errors import InputError, plural
from stablepop.paths import RESOURCES, ROOT
from stablepop.sources.files import expand

BLANK = "FILL IN"


def main(arguments: Namespace) -> int:
    directory = Path(arguments.directory).expanduser()
    shipped = (ROOT / "config" / "config.yaml").read_text(encoding="utf-8")
    entries = [entry for name in arguments.files or () for entry in _entries(name, directory)]
    sources = "sources:\n" + "\n".join(entries) if entries else "sources: [example.csv]"
    files = {
        directory / "config.yaml": re.sub(r"(?m)^sources:.*(\n\s*- .*)*", lambda _: sources, shipped).encode()
    }
    if not entries:
        files[directory / "example.csv"] = (RESOURCES / "example.csv").read_bytes()
    for path in files:
        if path.exists():
            raise InputError("exists already", file=path, remedy="Move it, or name another directory.")
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a directory: {error.strerror}", file=directory) from None
    for path, content in files.items():
        path.write_bytes(content)
        print(f"Wrote {path}")
    elsewhere = "" if directory == Path() else f" --directory {shlex.quote(str(directory))}"
    if not entries:
        print(f"Put your own figures in its place, or try it as it is: stablepop run{elsewhere}")
        return 0
    config = elsewhere and f" --config {shlex.quote(str(directory / 'config.yaml'))}"
    blanks = sources.count(BLANK)
    first = f"Fill in the {plural(blanks, 'line')} marked {BLANK}. Then see" if blanks else "See"
    print(
        f"{first} how the files are read with `stablepop check{config}`, and build with `stablepop "
        f"run{elsewhere}`."
    )
    return 0


def _entries(name: str, directory: Path) -> Iterator[str]:
    from stablepop.sources.drafts import drafts

    if name in NAMED_SOURCES or is_remote(name):
        yield f"  - {json.dumps(name)}"
        return
    for file in expand(name):
        path = file.path.resolve()
        shown = path.relative_to(home) if path.is_relative_to(home := directory.resolve()) else path
        for lines in drafts(file, path_as_source(PurePosixPath(shown.as_posix())), BLANK):
            yield textwrap.indent("\n".join(lines), "  ")
