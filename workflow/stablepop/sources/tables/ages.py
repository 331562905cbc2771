"""Ages as people write them. Some labels need the others of their column to be clear."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from stablepop.sources.observations import OPEN, UNKNOWN_AGE
from stablepop.sources.tables import times
from stablepop.sources.tables.words import either, is_total, plain, without_code

OLDEST = 130

_GROUPS_LIKE_DATES = {(1, 4), (5, 9), (10, 14)}
_WORD = re.compile(r"[^\W\d_]+")


class Form(Enum):
    BARE = auto()  # a number alone: a single age or a lower bound
    RANGE = auto()
    OPEN = auto()
    UNKNOWN = auto()
    TOTAL = auto()
    PART = auto()  # of the first year, in days or months
    UNREADABLE = auto()


class Age(NamedTuple):
    form: Form
    lower: int = UNKNOWN_AGE
    width: int = OPEN


class _Written(NamedTuple):
    """A label by itself. `how` is a key of `_shapes`, or says that the label has no number."""

    how: str
    first: int = 0
    last: int = 0


def ages(texts: Sequence[str]) -> list[Age]:
    written = [_written(text) for text in texts]
    if any(each is None and text for each, text in zip(written, texts, strict=True)):
        shorn = _without_common_words(texts)
        written = [each or _written(text) for each, text in zip(written, shorn, strict=True)]
    ranges = {each[1:] for each in written if each and each.how == "to" and each.last > each.first}
    starts = {first for first, _ in ranges}
    # In 0-5, 5-10, 10-15 the upper bounds are not part of their groups.
    meeting = sum(last in starts for _, last in ranges)
    included = int(meeting <= sum(last + 1 in starts for _, last in ranges))
    last_ages = {last - 1 + included for _, last in ranges}
    if not ranges:
        numbers = {each.first for each in written if each and each.how == "bare"}
        last_ages = {number for number in numbers if number - 1 in numbers}
    found = [_age(each, included, last_ages) if each else Age(Form.UNREADABLE) for each in written]
    return [age if age.lower + max(age.width, 1) <= OLDEST + 1 else Age(Form.UNREADABLE) for age in found]


def is_age(text: str) -> bool:
    """Whether a label by itself is a number of years or a group of them."""
    written = _written(text)
    return written is not None and written.how in _shapes() and written.first <= OLDEST


def in_digits(text: str) -> str:
    """A plain text with `under one year` as `under 1 year`."""
    return re.sub(rf"({either('ages.under')} ?){either('ages.one')}", r"\g<1>1", text.replace(" & ", " and "))


def find_age(text: str) -> re.Match[str] | None:
    """The longest part of a plain text that reads as an age."""
    if not re.search(r"\d", text):
        return re.search(either("ages.infant"), text)
    return max(_anywhere().finditer(text), key=lambda found: len(found[0]), default=None)


def _age(written: _Written, included: int, last_ages: set[int]) -> Age:
    how, first, last = written
    if how in ("to", "until"):
        width = max(last - first + (included if how == "to" else 0), 1)
        return Age(Form.OPEN, first) if last > OLDEST else Age(Form.RANGE, first, width)
    return {
        "bare": Age(Form.BARE, first, 1),
        "under": Age(Form.RANGE, 0, first) if first else Age(Form.UNREADABLE),
        "up_to": Age(Form.RANGE, 0, first + 1),
        "open": Age(Form.OPEN, first),
        # "Over 85" is written for 85+ as often as "over 84" is.
        "over": Age(Form.OPEN, first + (first in last_ages)),
        "total": Age(Form.TOTAL),
        "unknown": Age(Form.UNKNOWN),
        "part": Age(Form.PART),
    }[how]


@cache
def _shapes() -> dict[str, str]:
    word = {name: either(f"ages.{name}") for name in ("to", "until", "under", "up_to", "over", "from")}
    years = rf"(?:[ _-]?{either('ages.years')})*"
    number = rf"(?<![\d.,])(\d{{1,3}})(?:[.,]0+)?(?![.,]?\d){years}"
    return {
        "until": rf"{number} ?(?:{word['until']}|- ?<) ?{number}|\[(\d+)(?:\.0)?, ?(\d+)(?:\.0)?[)\[]",
        "to": rf"{number} ?(?:-+|~|_|\.\.|{word['to']}) ?{number}",
        "up_to": rf"{number} ?{either('ages.and_under')}{years}"
        rf"|(?:<=|≤|{word['up_to']}|^-(?= ?1\d)) ?{number}",
        "open": rf"{number}[ _]?(?:\+|{either('ages.and_over')}|[-_]$){years}"
        rf"|(?:>=|≥|\+|{word['from']})[ _]?{number}|\[(\d+)(?:\.0)?, ?inf\)",
        "under": rf"(?:<|{word['under']})[ _]?{number}",
        "over": rf"(?:>|{word['over']})[ _]?{number}",
        "bare": number,
    }


@cache
def _anywhere() -> re.Pattern[str]:
    return re.compile("|".join([*_shapes().values(), either("ages.infant")]))


@cache
def _whole() -> re.Pattern[str]:
    """A label that is one of the shapes, in the group of that name."""
    shapes = "|".join(f"(?P<{how}>{shape})" for how, shape in _shapes().items())
    return re.compile(rf"(?:{either('ages.years')}[ _:]*)*?(?:{shapes})")


@lru_cache(8192)
def _written(text: str) -> _Written | None:
    if not text or len(text) > 200:
        return None
    # The usual labels need none of the languages' patterns, which are slow to compile.
    if found := re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3})|(\+))?", text):
        first, last = int(found[1]), int(found[2] or 0)
        if found[2]:
            return _Written("to", first, last) if first <= last else None
        return _Written("open" if found[3] else "bare", first)
    if not re.search(r"\D", text):
        return _Written("to", *group) if (group := _group_behind_date(text)) else None
    label = re.sub(r" ?(\*+|\([a-z\d]\)|\[[a-z\d]\])$", "", plain(text)).strip(" .'")
    if re.search(either("ages.shorter"), label):
        return _Written("part") if re.search(r"\d", label) else None
    if re.fullmatch(either("ages.infant"), label):
        return _Written("under", 1)
    if not re.search(r"\d", label) and (
        is_total(label) or re.search(f"(?:^|, ){either('all')} (?!{either('unknown')})", label)
    ):
        return _Written("total")
    # The codes of SDMX and of WHO run their words together.
    label = re.sub(r"^(?:agegroup_)?(?:age|years|y)_?(?=lt|ge\d|\d)", "", label)
    label = re.sub(r"^\[(.*)\]$", r"\1", re.sub(r"^(\d+) (\d+)$", r"\1-\2", label))
    if re.search(r"\d", label := in_digits(label)) and (found := _whole().fullmatch(label)):
        numbers = [int(each) for each in found.groups() if each and each.isdecimal()][-2:]
        how = next(name for name, part in found.groupdict().items() if part)
        if how in ("to", "until"):
            return _Written(how, *numbers) if numbers[0] <= numbers[1] - (how == "until") else None
        return _Written(how, numbers[-1])
    if group := _group_behind_date(label):
        return _Written("to", *group)
    if re.search(rf"^\?$|{either('unknown')}(?: \w+)?$", label):
        return _Written("unknown")
    if is_total(label):
        return _Written("total")
    if (shorn := without_code(text)) != text and (written := _written(shorn)):
        return written
    # A footnote's digit may follow the label.
    return (
        _written(shorn)
        if (shorn := re.sub(r"(?<=[^\W\d]) ?\d$|(?<=[a-z] \d\d) \d$", "", text)) != text
        else None
    )


def _without_common_words(texts: Sequence[str]) -> list[str]:
    """The labels without the words that most of them have, such as an unknown language's word for years."""
    numbered = [plain(text) for text in texts if re.search(r"\d", text)]
    counts = Counter(word for label in numbered for word in set(_WORD.findall(label)))
    common = {word for word, count in counts.items() if count > max(2, len(numbered) / 2)}
    known = "|".join(either(f"ages.{name}") for name in ("to", "until"))
    common = {word for word in common if not re.fullmatch(known, word)}
    return [
        " ".join(_WORD.sub(lambda word: "" if word[0] in common else word[0], plain(text)).split()).strip(
            ",:; "
        )
        for text in texts
    ]


def _group_behind_date(label: str) -> tuple[int, int] | None:
    """The group that a spreadsheet took for a date, whichever of day and month it put first."""
    label = re.sub(r"[ t]0?0:00(:00)?$", "", label)
    if re.fullmatch(r"[345]\d{4}", label):  # the date's serial number
        label = (date(1899, 12, 30) + timedelta(int(label))).isoformat()
    label = re.sub(r"[a-z]{3,}\.?", lambda word: f" {times.month(word[0]) or word[0]} ", label)
    if not re.fullmatch(r"[ 0-9/.,-]{3,14}", label) or re.fullmatch(r"[0-9.,]{1,5}|[0-9]+-[0-9]+", label):
        return None
    parts = [int(part) for part in re.findall("[0-9]+", label)]
    if len(parts) == 3:
        year = parts.pop(0 if parts[0] > 31 else 2)
        if year % 100 == 14 and sorted(parts) == [1, 10]:
            parts = [10, 14]
    parts = sorted(14 if part == 2014 else part for part in parts)
    return (parts[0], parts[1]) if tuple(parts) in _GROUPS_LIKE_DATES else None
