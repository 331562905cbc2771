"""`stablepop init`: a commented config and a small example input."""

import re
import shlex
from argparse import Namespace
from pathlib import Path

from stablepop.errors import InputError
from stablepop.paths import RESOURCES, ROOT


def main(arguments: Namespace) -> int:
    directory = Path(arguments.directory).expanduser()
    shipped = (ROOT / "config" / "config.yaml").read_text(encoding="utf-8")
    files = {
        directory / "config.yaml": re.sub(
            r"(?m)^sources:.*(\n\s*- .*)*", "sources: [example.csv]", shipped
        ).encode(),
        directory / "example.csv": (RESOURCES / "example.csv").read_bytes(),
    }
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
    print(f"Put your own figures in its place, or try it as it is: stablepop run{elsewhere}")
    return 0
