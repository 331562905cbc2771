"""The command line: `stablepop run`, `check` and `init`."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from stablepop.build.job import EXPECTED, explain
from stablepop.cli.arguments import parse


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a step failed or `--strict` met a problem, 2 unusable input or settings."""
    for stream in (sys.stdout, sys.stderr):
        # A scheduler's locale may lack the letters of a location's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        arguments = parse(sys.argv[1:] if argv is None else list(argv))
        return import_module(f"stablepop.cli.{arguments.command}").main(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except EXPECTED as error:
        status, message = explain(error)
    print(f"stablepop: {message}", file=sys.stderr)
    return status
