"""Tell remote sources from local ones, and keep passwords out of what is shown or stored."""

import re
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any

NAMED_SOURCES = ("bundled", "wpp2024")


def name_of(source: str | Mapping[str, Any]) -> str:
    """The path, address or name in an entry of `sources`, which may be a description of a file."""
    return source if isinstance(source, str) else source["file"]


def source_names(settings: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys(map(name_of, settings["sources"])))


def is_remote(source: str) -> bool:
    return source == "wpp2024" or source.lower().startswith(("http://", "https://"))


def path_as_source(path: PathLike[str]) -> str:
    """A path as text that cannot be taken for the name of a source: `Path("./wpp2024")` drops its dot."""
    text = fspath(path)
    return f"./{text}" if text in NAMED_SOURCES else text


def without_login(value: Any) -> Any:
    """Text, or settings of any depth, with `user:password@` taken out of each address."""
    if isinstance(value, dict):
        return {without_login(key): without_login(each) for key, each in value.items()}
    if isinstance(value, list):
        return [without_login(each) for each in value]
    return re.sub(r"(?i)^(https?://)[^/?#]*@", r"\1", value) if isinstance(value, str) else value
