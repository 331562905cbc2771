"""Cells as text, and the words of all languages in `languages/`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml

from stablepop.paths import PACKAGE

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")
_PLAIN = str.maketrans({"’": "'", "ø": "o", "æ": "ae", "ð": "d", "þ": "th"} | dict.fromkeys("‐‑‒–—―−〜", "-"))
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_MARKS = re.compile(r"[.:-]*|n ?[/.]? ?[ad]\.?|#n/[ad]|<na>|\\n|: [a-z]{1,3}")


def text_of(cell: object) -> str:
    """A cell as it reads, without what the eye would not see."""
    if cell is None or (isinstance(cell, float) and cell != cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    text = str(cell)
    if re.search("[ÃÂ]|â€", text):
        with suppress(UnicodeError):  # UTF-8 that a spreadsheet opened as Western text and saved again
            text = text.encode("cp1252").decode()
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).split())


def plain(text: str) -> str:
    """In lower case, without accents, and with one kind of dash and apostrophe."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return "".join(each for each in letters if not unicodedata.combining(each))


def tokens(text: str) -> list[str]:
    """The runs of letters and of digits in a plain text."""
    return _TOKEN.findall(text)


def squeezed(text: str) -> str:
    """The letters and digits alone, by which phrases are compared."""
    return "".join(tokens(plain(text)))


def without_code(label: str) -> str:
    """`Oslo` of `0301 Oslo`, and `0-4` of `A04: 0-4`. In `2020 Males` the number is no code."""
    if re.match(r"(19|20)\d\d ", label):
        return label
    return re.sub(r"^(?:[\w.-]{1,20}: |[A-Z]{0,3}\d+[A-Z]?(?: - | |-(?!\d)))(?=\S)", "", label)


def load(path: Path) -> Any:
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def _entries() -> dict[str, list[str]]:
    """The plain phrases of all languages by entry, such as `ages.under`."""
    entries: dict[str, list[str]] = defaultdict(list)
    for path in sorted((PACKAGE / "sources/tables/languages").glob("*.yaml")):
        for entry, text in _flat(load(path)):
            for position, phrase in enumerate(part.strip().casefold() for part in text.split(",")):
                spellings = dict.fromkeys((plain(phrase), plain(phrase.translate(_SPELT_OUT))))
                entries[f"months.{position + 1}" if entry == "months" else entry] += spellings
    return entries


def _flat(entries: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for name, entry in entries.items():
        if isinstance(entry, str):
            yield name, entry
        else:
            yield from ((f"{name}.{inner}", text) for inner, text in entry.items())


def group(name: str) -> dict[str, list[str]]:
    """The entries under one name, such as `female` and `male` under `sexes`."""
    return {key.partition(".")[2]: each for key, each in _entries().items() if key.partition(".")[0] == name}


@cache
def phrases(entry: str) -> frozenset[str]:
    return frozenset(_entries()[entry])


@cache
def either(entry: str) -> str:
    """A regular expression for any phrase of an entry, as whole words."""
    longest_first = sorted(phrases(entry), key=lambda phrase: (-len(phrase), phrase))
    options = "|".join(re.escape(phrase).replace(r"\ ", "[ _]?") for phrase in longest_first)
    return f"(?<![a-z])(?:{options})(?:(?![a-z])|(?<![a-z]))"


@lru_cache(4096)
def is_missing(text: str) -> bool:
    return bool(_MARKS.fullmatch(label := plain(text))) or label in phrases("missing")


def is_total(text: str) -> bool:
    """Whether a label says `total`, alone or at one of its ends, or is a word such as `all`."""
    label = plain(text).strip(" .:*")
    return label in phrases("all") or bool(_total().search(label))


@cache
def _total() -> re.Pattern[str]:
    return re.compile(f"^{either('total')}|{either('total')}$")
