"""Tell remote sources from local ones, and keep secrets out of what is shown or stored.

The settings hold each address without its secrets, so no later step can give one away. Only a download
asks for the address in full.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike, fspath
from typing import Any, Self

NAMED_SOURCES = ("bundled", "wpp2024", "eurostat:countries", "eurostat:regions", "hmd:all", "hfd:all")
HIDDEN = "***"

_SCHEME = r"[A-Za-z][A-Za-z0-9+]+://"
# The second form is a password with an unescaped `/`, `?` or `#`, which no port follows.
_LOGIN = re.compile(rf"^(\s*{_SCHEME})(?:[^/?#:\[]*:(?!\d*(?:[/?#]|$))[^@]*@|)(?:[^/?#]*@)?")
_PARAMETER = re.compile(r"(?<=[?&;#])(?:([^=&;#]*)=(?=[^=&#]))?([^&#]+)")

# A key can go by any name, so a value is hidden unless its name or its brevity shows it to be a filter.
_FILTER = re.compile(
    r"(?i)format(version)?|compress(ed)?|lang|locale|labels?|detail|version|download|export|output|get"
    r"|file(name)?|sheet|gid|table|data(set|filter|martid)|dimensionatobservation|c(\[|%5B)\w+(\]|%5D)"
    r"|(start|end|since|until|last)?_?(time|period|time_?period|years?)"
    r"|geo(level)?|country|locations?|region|sex|age|agedef|unit|freq|indic_de|indicator|variant"
)
_NESTED = re.compile(r"(?i)[=@]|%3D|%40")
_BRIEF = re.compile(r"(?i)\w{1,4}([,+:]\w{1,4})*|false")
_SECRET = re.compile(r"(?i)token|key|secret|pass|pw|pin|sig|auth|cred|session|user|login")


class Address(str):
    """An address that reads, prints and pickles as its text without secrets."""

    full: str

    def __new__(cls, shown: str, full: str) -> Self:
        address = super().__new__(cls, shown)
        address.full = full
        return address

    def __deepcopy__(self, _: Any) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def name_of(source: str | Mapping[str, Any]) -> str:
    """The path, address or name in an entry of `sources`, which may be a description of a file."""
    return source if isinstance(source, str) else source["file"]


def source_names(settings: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys(map(name_of, settings["sources"])))


def publisher_of(source: str) -> str | None:
    """The first word of a named source that downloads, such as `hmd` of `hmd:SWE,NOR`."""
    match = re.match(r"wpp2024$|(?i:eurostat|hmd|hfd)(?=:)", source)
    return match[0].lower() if match else None


def is_remote(source: str) -> bool:
    return bool(publisher_of(source)) or source.lower().startswith(("http://", "https://"))


def path_as_source(path: PathLike[str]) -> str:
    """A path as text that cannot be taken for the name of a source: `Path("./wpp2024")` drops its dot."""
    text = fspath(path)
    return f"./{text}" if text == "bundled" or publisher_of(text) else text


def in_full(address: str) -> str:
    return address.full if isinstance(address, Address) else address


def joined(base: str, path: str, query: str = "", *, up: bool = False) -> str:
    """An address in full under a base address, or in the folder above it, with that one's login and query."""
    folder, _, own = in_full(base).partition("?")
    folder = folder.rstrip("/")
    if up and folder.count("/") > 2:
        folder = folder.rpartition("/")[0]
    both = "&".join(filter(None, (query, own)))
    return f"{folder}/{path}" + (f"?{both}" if both else "")


def identity(address: str) -> str:
    """A digest that tells addresses apart. A password, which could be guessed from it, is left out."""
    text = re.sub(r"^([^/]*//[^/:]*):[^/?#]*@", r"\1@", in_full(address))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def without_login(value: Any) -> Any:
    """Text, or settings of any depth, with `user:password@`, tokens and keys taken out of each address."""
    return each_text(value, _shown)


def censored(text: str) -> str:
    """A message or a command line without the secrets of the addresses in it."""
    return re.sub(rf"{_SCHEME}\S*[^\s'\":,.\]]", lambda match: _shown(match[0]), text)


def mistyped(source: str) -> str:
    """A source that is nothing known, without what would be secret if it was meant as an address."""
    path, mark, query = re.sub(r"[^/\\:]*:[^/\\]*@", "", source).partition("?")
    return path + _PARAMETER.sub(_shown_parameter, mark + query)


def with_secrets_hidden(settings: dict[str, Any]) -> dict[str, Any]:
    """The settings with an `Address` in the place of each address that has a secret."""
    sources = [in_full(text) for text in texts(settings.get("sources"))]
    shown = {full: full for full in sources if _shown(full) == full}
    for full in sources:
        # Two sources may differ in nothing but what is hidden.
        name, number = _shown(full), 1
        while full not in shown and name in shown.values():
            name, number = f"{_shown(full)}#{number + 1}", number + 1
        shown.setdefault(full, name)

    def hide(text: str) -> str:
        full = in_full(text)
        name = shown.get(full) or _shown(full)
        return text if name == full else Address(name, full)

    def mention(text: str) -> str:
        """Pins and `prefer` name a source by its address or its end, or a file within it."""
        if text in shown.values():
            return text
        for full in sorted(shown, key=len, reverse=True):
            for given in (full, _LOGIN.sub(r"\1", full)):
                if shown[full] != full and text.startswith(given):
                    return shown[full] + text.removeprefix(given)
            if "?" in text and text == full.rpartition("/")[2]:
                return shown[full].rpartition("/")[2]
        return text if text.startswith(tuple(shown.values())) else _shown(text)

    return {
        key: each_text(value, mention if key in ("checksums", "prefer") else hide)
        for key, value in settings.items()
    }


def each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {each_text(key, change): each_text(each, change) for key, each in value.items()}
    if isinstance(value, list):
        return [each_text(each, change) for each in value]
    return change(value) if isinstance(value, str) else value


def texts(value: Any) -> Iterable[str]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts(each)
    elif isinstance(value, str):
        yield value


def _shown(text: str) -> str:
    if not _LOGIN.match(text):
        return str(text)
    path, rest = re.split(r"(?=[?#]|;[^/]*=|\Z)", _LOGIN.sub(r"\1", text), maxsplit=1)
    return path + _PARAMETER.sub(_shown_parameter, rest)


def _shown_parameter(match: re.Match[str]) -> str:
    name, value = match[1] or "", match[2]
    is_filter = _FILTER.fullmatch(name) and not _NESTED.search(value)
    is_brief = _BRIEF.fullmatch(value) and not _SECRET.search(name)
    is_empty = not name and re.fullmatch(r"[a-z_]{1,15}=", value)
    if is_filter or is_brief or is_empty:
        return match[0]
    return f"{name}={HIDDEN}" if name else HIDDEN
