"""Cells as text, and the words that mean the same in any column."""

import re
import unicodedata
from contextlib import suppress
from datetime import date

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_MISSING = re.compile(r"[.:-]*|n ?[/.]? ?[ad]\.?|nan|null|none|missing|#n/[ad]|<na>|\\n|s/d")
_TOTAL = re.compile(
    r"((grand|sub|sous)[ -]?)?(totals?|totales|totaux)\b.*|.*\btotal|sum|suma|all|todos|todas|tous"
    r"|ensemble|_t"
)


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
    letters = unicodedata.normalize("NFKD", _DASHES.sub("-", text.casefold().replace("’", "'")))
    return "".join(each for each in letters if not unicodedata.combining(each))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(plain(text)))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(plain(text).strip(" .:*")))


def quoted(text: str) -> str:
    """A cell for a message."""
    return f"'{text[:40]}…'" if len(text) > 41 else f"'{text}'"
