"""The commands' arguments, and the settings that they add up to with a config file."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from stablepop import settings as settings_module
from stablepop.addresses import NAMED_SOURCES, censored, is_remote, path_as_source, source_names
from stablepop.errors import InputError, did_you_mean

_FLAGS = ("locations", "years", "analyses", "report", "strict", "refresh", "shards")
"""The arguments that stand for the setting of their name."""

_CONFIGS = ("config.yaml", "config/config.yaml")


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(censored(message))


def parse(argv: list[str]) -> Namespace:
    parser = _Parser(
        prog="stablepop",
        description="Life tables, Leslie matrices, roots and stable populations by country and year.",
        epilog="Exit status: 0 done, 1 a step failed or --strict met a problem, 2 bad input or settings.",
    )
    parser.add_argument("--version", action="version", version=f"stablepop {metadata.version('stablepop')}")
    commands = parser.add_subparsers(dest="command", required=True)
    parsers = {
        name: commands.add_parser(name, help=text, description=f"{text.capitalize()}.", allow_abbrev=False)
        for name, text in (
            ("run", "build the tables, the figures and the report"),
            ("check", "show what the sources hold and what is wrong with them, and build nothing"),
            ("init", "write a commented config and a small example input"),
        )
    }
    _add_input(parsers["run"])
    _add_run(parsers["run"])
    _add_input(parsers["check"])
    parsers["check"].add_argument(
        "--write", metavar="FILE", help="save what was read as one tidy table (.csv or .parquet)"
    )
    parsers["init"].add_argument(
        "--from",
        dest="files",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="describe these downloads in the config, in place of the example",
    )
    parsers["init"].add_argument(
        "directory", nargs="?", default=".", metavar="DIR", help="where (default: here)"
    )
    if not argv or argv[0] not in parsers:
        return parser.parse_args(argv or ["--help"])
    own, passed = _split(argv[1:], parsers["run"]) if argv[0] == "run" else (argv[1:], [])
    return parsers[argv[0]].parse_intermixed_args(own, Namespace(command=argv[0], passed=passed))


def settings_of(arguments: Namespace, directory: Path) -> tuple[dict[str, Any], Path | None]:
    """The flags over the config over the defaults, with paths that hold in `directory`; and the config used.

    Without `--config`, the directory's own config is used if there is one.
    """
    config = Path(arguments.config) if arguments.config else None
    if config and "://" in arguments.config:
        raise InputError("`--config` takes a file, and not an address")
    if config and "=" in config.name and not config.exists():
        raise InputError(
            "`--config` takes a file", remedy=f"Write `{config.name.replace('=', ': ')}` in one."
        )
    for source in arguments.sources:
        if source.endswith((".yaml", ".yml")) and not is_remote(source):
            shown = censored(source)
            raise InputError("holds settings, not data", file=shown, remedy=f"Write `--config {shown}`.")
    if config is None:
        config = next((directory / name for name in _CONFIGS if (directory / name).is_file()), None)
    given = settings_module.read(config) if config else {}
    flags = {key: value for key in _FLAGS if (value := getattr(arguments, key, None)) is not None}
    if arguments.assume:
        flags["assume"] = given.get("assume", {}) | settings_module.facts(arguments.assume)
    if arguments.sources:
        flags["sources"] = arguments.sources
    settings = settings_module.resolve(given | flags, "command line")
    for name in set(NAMED_SOURCES) & set(source_names(settings)):
        if Path(name).exists() and Path(name).resolve() != directory.resolve():
            print(f"'{name}' means the named source. For the folder here, write ./{name}", file=sys.stderr)
    bases = [Path()] if arguments.sources or not config else [config.parent, Path(), directory]
    moved = {source: _relocated(source, bases, directory) for source in source_names(settings)}
    settings["sources"] = [
        moved[each] if isinstance(each, str) else each | {"file": moved[each["file"]]}
        for each in settings["sources"]
    ]
    settings["prefer"] = [_following(name, moved) for name in settings["prefer"]]
    settings["checksums"] = {_following(name, moved): pin for name, pin in settings["checksums"].items()}
    if file := settings_module.map_file(settings):
        from stablepop.report.page import geojson

        file = settings["page"]["map"] = _relocated(
            file, [(config or Path()).parent, Path(), directory], directory
        )
        geojson.read(file if is_remote(file) else str(directory / file))
    return settings, config


def unknown_option(option: str) -> InputError:
    parser = ArgumentParser()
    _add_input(parser)
    _add_run(parser)
    hint = did_you_mean(option.partition("=")[0], parser._option_string_actions)
    return InputError(
        f"neither stablepop nor Snakemake has the option {censored(option)}", remedy=hint or "See --help."
    )


def _add_input(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="a file, folder, archive or URL, or bundled (the default), wpp2024, eurostat:countries, "
        "eurostat:regions, hmd:SWE,NOR, hfd:SWE,NOR, hmd:all or hfd:all; several add up",
    )
    add(
        "--config",
        metavar="FILE",
        help="settings (default: config.yaml or config/config.yaml, if there is one)",
    )
    add("--locations", metavar="A,B", help="ISO codes, UN codes, names or labels (default: all)")
    add("--years", metavar="YEARS", help="such as 1950-2020 or 1950,1980-1990 (default: all)")
    add(
        "--assume",
        action="append",
        metavar="KEY=VALUE",
        help="a fact for every table that lacks it, such as location=Iceland; may be repeated",
    )
    add(
        "--strict", action="store_true", default=None, help="fail on any error or warning; notes do not count"
    )


def _add_run(parser: ArgumentParser) -> None:
    parser.epilog = "Any other option, and everything after --, goes to Snakemake."
    add = parser.add_argument
    add("-d", "--directory", default=".", metavar="DIR", help="write to DIR/results/ (default: here)")
    add("--analyses", metavar="all|none|A,B", help="the optional analyses (default: all)")
    add(
        "--no-report",
        dest="report",
        action="store_false",
        default=None,
        help="no figures or page, only tables",
    )
    add("--refresh", action="store_true", default=None, help="ask remote sources whether they have changed")
    add(
        "-c",
        "--cores",
        type=lambda text: _count(text, "all"),
        metavar="N",
        help="jobs at once (default: all cores)",
    )
    add(
        "--shards",
        type=lambda text: _count(text, "auto"),
        metavar="N",
        help="parts to split the locations into",
    )
    add("--profile", metavar="NAME", help="slurm, or any Snakemake profile")
    add("-n", "--dry-run", action="store_true", help="show what would run")
    add("-v", "--verbose", action="store_true", help="show Snakemake's own log")


def _count(text: str, word: str) -> int | str:
    if text != word and not (text.isdecimal() and int(text)):
        raise ArgumentTypeError(f"'{text}' is neither '{word}' nor a whole number from 1")
    return text if text == word else int(text)


def _split(argv: list[str], parser: ArgumentParser) -> tuple[list[str], list[str]]:
    """Our arguments, and Snakemake's: any option that is not ours, with the words that follow it."""
    own: list[str] = []
    passed: list[str] = []
    side = own
    for position, word in enumerate(argv):
        if word == "--":
            return own, passed + argv[position + 1 :]
        if word.startswith("-") and not word[1:2].isdigit():
            option = word.partition("=")[0] if word.startswith("--") else word[:2]
            side = own if option in parser._option_string_actions else passed
        side.append(word)
    return own, passed


def _relocated(source: str, bases: list[Path], directory: Path) -> str:
    """A local source as seen from `directory`: relative if it lies there, so that both can be moved."""
    if source == "bundled" or is_remote(source):
        return source
    paths = [base / os.path.expanduser(source) for base in bases]  # noqa: PTH111 (Path fails on `~$book.xlsx`)
    path = next(filter(os.path.exists, paths), paths[0])
    path, home = path.parent.resolve() / path.name, directory.resolve()
    if path.name == ".." or not path.is_relative_to(home):
        return os.path.normpath(path)
    relative = path_as_source(path.relative_to(home))
    return f"./{relative}" if relative.startswith("~") else relative


def _following(name: str, moved: dict[str, str]) -> str:
    """A setting's mention of a source, or of a file in one, after the source's path was rewritten."""
    for old, new in moved.items():
        if old != new and Path(name).is_relative_to(old) and (Path(name) == Path(old) or Path(old).parts):
            return str(Path(new) / Path(name).relative_to(old))
    return name
