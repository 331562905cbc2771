"""Text that is not UTF-8. Numbers read alike in all code pages, so only names are at stake."""

import re
from enum import Enum

_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_SMALL = "áàâãäåæçéèêëíìîïñóòôõöøúùûüýðþœß"
_CAPITAL = _SMALL[:-1].upper()
_USUAL = re.compile(f"[\x00-\x7f{_SMALL}{_CAPITAL}\xa0–—‘’“”…°º‰]*")
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0]{3}"  # another script
    r"|[^\x00-\x7f\w\xa0–—‘’“”…°‰]|[¹²³¼½¾ƒªµˆ\x81-\x9f]"
    r"|[a-zA-Z][‘“”…°‰][a-z]|[a-zA-Z][–—][a-z]|[a-z][À-ÞŒŠŽŸ]"  # a sign or capital within a word
    r"|^[^\x00-\x7f]{2}$"
)


class Guess(Enum):
    SAFE = "safe"
    DOUBTFUL = "doubtful"
    GARBLED = "garbled"


def decode(cell: bytes) -> tuple[str, Guess]:
    """UTF-8 if it can be, else the Western code page in which the cell reads as words."""
    try:
        return cell.decode(), Guess.SAFE
    except UnicodeDecodeError:
        readings = [cell.decode(page, "replace") for page in _WESTERN_PAGES]
    windows, *others = readings
    if not _GARBLED.search(windows):
        return windows, Guess.SAFE if _USUAL.fullmatch(windows) else Guess.DOUBTFUL
    for text in others:
        if _USUAL.fullmatch(text) and not _GARBLED.search(text):
            return text, Guess.DOUBTFUL
    return windows, Guess.GARBLED
