"""Failures that a user can mend, shown without a traceback, and the wording that messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """Unusable input or settings. The message gives the file, the place in it, the cause and the remedy."""

    def __init__(self, cause: str, *, file: object = "", place: str = "", remedy: str = "") -> None:
        where = ", ".join(part for part in (str(file), place) if part)
        text = f"{where}: {cause}" if where else cause
        super().__init__(f"{text.rstrip('.')}. {remedy}" if remedy else text)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the nearest choice, or nothing where none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f"Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """A cell for a message."""
    return f"'{text[:40]}…'" if len(text) > 41 else f"'{text}'"


def listed(texts: Sequence[str], most: int = 12) -> str:
    """The first cells for a message, and how many follow."""
    return ", ".join(map(quoted, texts[:most])) + f" and {len(texts) - most:,} more" * (len(texts) > most)
