"""Years, periods and dates as people write them."""

import calendar
import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from stablepop.sources.tables.words import either, group, plain

Day = tuple[int, int]
"""A month, and a day of it."""

_YEAR = r"(?:1[6-9]|2[01])\d\d"
_NAMED_DAYS = {"start": (1, 1), "middle": (7, 1), "end": (12, 31)}
_LONGEST = 30


class Time(NamedTuple):
    """A label of time: calendar years, perhaps narrowed to some months of the first or to a day."""

    first: int
    last: int
    months: range | None = None
    day: Day | None = None


class Period(NamedTuple):
    year: int
    length: int
    certain: bool = True


def times(texts: Sequence[str]) -> list[Time | None]:
    labels = [
        re.sub(r" ?(\*+|\(\w{1,2}\)|(?<=\d{4})[per]|(?<=\d{4} )\d\)?|(?<=\d{4})\d\))$", "", plain(text))
        for text in texts
    ]
    found = [_time(label) for label in labels]
    # 2010-11 is a period, and a month beside 2010-01.
    short = [re.fullmatch(r"(\d{4})[-/](0[1-9]|1[0-2])", label) for label in labels]
    several = max(Counter(each[1] for each in short if each).values(), default=0) > 2
    if several or any(
        each and (time is None or time.months) for each, time in zip(short, found, strict=True)
    ):
        found = [
            _months(int(each[1]), int(each[2])) if each else time
            for each, time in zip(short, found, strict=True)
        ]
    # In 1/7/2020 only another label can show which number is the day.
    slashed = [re.fullmatch(r"(\d\d?)[/-](\d\d?)[/-](\d{4})", label) for label in labels]
    orders = {int(each[1]) > 12 for each in slashed if each and max(int(each[1]), int(each[2])) > 12}
    for position, each in enumerate(slashed):
        if each and (each[1] == each[2] or len(orders) == 1):
            day, month = (each[1], each[2]) if True in orders else (each[2], each[1])
            found[position] = _dated(int(each[3]), int(month), int(day))
    return found


def is_time(text: str) -> bool:
    """Whether a label by itself is a year of our era of statistics, or a part or span of such years."""
    time = times([text])[0]
    return bool(
        (time and re.fullmatch(_YEAR, str(time.first))) or re.fullmatch(rf"\d\d?/\d\d?/{_YEAR}", text)
    )


def periods(spans: Sequence[Time | None], *, inclusive: bool) -> list[Period | None]:
    """`2015-2020` is five years. `2015-2019` is five too if its neighbours show that ends are included.

    Where nothing shows it, `inclusive` says whether they are, as in the offices' `2017-2019`.
    """
    longer = {each[:2] for each in spans if each and each.last > each.first}
    starts, ends = {first for first, _ in longer}, {last for _, last in longer}

    def period(first: int, last: int) -> Period:
        length = last - first
        meets, abuts = last in starts or first in ends, last + 1 in starts or first - 1 in ends
        if length % 5 == 0:
            return Period(first, length or 1, certain=not length or meets or not abuts)
        # Moving periods, such as 2018-2020 and 2019-2021, meet and abut by chance.
        moving = any(first < bound < last for bound in starts | ends)
        if meets != abuts and not moving:
            return Period(first, length + abuts)
        return Period(first, length + 1) if inclusive and length > 1 else Period(first, length, certain=False)

    return [period(*each[:2]) if each else None for each in spans]


def day_of_year(time: Time, stated: Day | None) -> int:
    """The day of a count, from 1; 0 where it has none. `stated` is the date that is given apart from the
    year.

    In a month or quarter, a stated first or last day holds for each of them; otherwise the count is at its
    middle.
    """
    year, day = time.first, time.day or stated
    if time.months and not time.day:
        first, last = (_ordinal(year, (time.months[0], 1)), _ordinal(year, (time.months[-1], 31)))
        return first if day and day[1] == 1 else last if day and day[1] >= 28 else (first + last) // 2
    return _ordinal(year, day) if day and year else 0


def month(word: str) -> int | None:
    """The number of a month's name, or of its first three or more letters."""
    word = word.rstrip(".")
    # Mar is March, though one language begins November so.
    votes = Counter(
        number for name, number in _month_names().items() if len(word) > 2 and name.startswith(word)
    )
    return next((number for number, count in votes.items() if 2 * count > votes.total()), None)


def take_times(text: str) -> tuple[str, list[str], Day | None]:
    """A plain text without the years and dates in it; those; and a day that it gives without a year."""
    found: list[str] = []

    def take(match: re.Match[str]) -> str:
        readable = is_time(match[0])
        found.extend([match[0]] if readable else re.findall(_YEAR, match[0]))
        return " " if readable else re.sub(_YEAR, " ", match[0])

    has_digits = re.search(r"\d", text)
    text = _anywhere().sub(take, text) if has_digits else text
    for name, day in _NAMED_DAYS.items():
        text, count = re.subn(either(f"days.{name}"), " ", text)
        if count:
            return text, found, day
    if (end := re.search(rf"{either('days.last')} ?([a-z]+)", text)) and (number := month(end[1])):
        return text.replace(end[0], " "), found, (number, calendar.monthrange(2001, number)[1])
    if not has_digits:
        return text, found, None
    for match in re.finditer(
        rf"{_day_and_month()}|(?<![\d.])(?:1\.1|31\.12|30\.0?6|0?1\.0[17])\.(?!\d)", text
    ):
        if each := _time(f"{match[0]}{'' if match[0][-2].isdigit() and match[0][-1] == '.' else ' '}2000"):
            return text.replace(match[0], " "), found, each.day
    return text, found, None


@cache
def _month_names() -> dict[str, int]:
    return {name: int(number) for number, names in group("months").items() for name in names}


@cache
def _month() -> str:
    names = {name[:end] for name in _month_names() for end in (3, 4, None)}
    return rf"(?<![a-z])(?:{'|'.join(sorted(names, key=lambda name: (-len(name), name)))})(?![a-z])\.?"


@cache
def _day_and_month() -> str:
    day = r"(?<!\d)\d\d?(?:st|nd|rd|th|er|o|°|\.)?(?!\w)"
    return rf"{day}[ -](?:de |of )?{_month()}|{_month()} {day}"


@cache
def _anywhere() -> re.Pattern[str]:
    return re.compile(
        rf"(?:(?:{_day_and_month()}),?[ -](?:de )?|(?<![\d.-])\d\d?[./]\d\d?[./]"
        rf"|{_month()},?[ -](?:de )?|(?<![\d.,]))"
        rf"{_YEAR}(?:-\d\d-\d\d| ?(?:-|to|a) ?{_YEAR}|[-/_](?:\d\d)?\d\d| ?[mqk]\d\d?|jj00)?(?![.,]?\d)"
    )


@lru_cache(8192)
def _time(label: str) -> Time | None:
    if found := re.fullmatch(r"([12])[ ,.](\d{3})|(\d{1,4})(?:[.,]0+|jj00)?", label):
        year = int("".join(filter(None, found.groups())))
        return Time(year, year)
    if found := re.fullmatch(r"(\d{4}) ?(?:-+|/|_|to|a) ?(\d{4}|\d\d)", label):
        first, last = int(found[1]), int(found[2])
        if len(found[2]) == 2:
            last = first + (last - first) % 100
        if 0 <= last - first <= _LONGEST:
            return Time(first, last)
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d)[-/.](\d\d)(?:[ t][\d:.]+z?)?", label):
        return _dated(*map(int, found.groups()))
    if found := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})", label):
        return _dated(*map(int, reversed(found.groups())))
    if found := re.fullmatch(r"(\d{4})(?:[ -]?mm?|[-/.])(\d\d?)", label):
        # A spreadsheet takes 2024.10 for the number 2024.1.
        return _months(int(found[1]), 10 if label.endswith(".1") else int(found[2]))
    if found := re.fullmatch(r"(\d{4})[ -]?(?:[qkt]|kw0)([1-4])", label):
        return _months(int(found[1]), 3 * int(found[2]) - 2, 3)
    return _in_words(label)


def _in_words(label: str) -> Time | None:
    """`1 January 2020`, `Jun., 2015` or `2020, 1er janvier`."""
    parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th|er|o)\b|\b(de|of)\b", " ", label))
    years = [int(part) for part in parts if part.isdigit() and len(part) == 4]
    days = [int(part) for part in parts if part.isdigit() and len(part) < 3]
    months = [number for part in parts if (number := month(part))]
    if len(years) != 1 or len(months) != 1 or len(parts) != 2 + len(days[:1]):
        return None
    return _dated(years[0], months[0], days[0]) if days else _months(years[0], months[0])


def _months(year: int, first: int, count: int = 1) -> Time | None:
    return Time(year, year, range(first, first + count)) if year and 1 <= first <= 12 else None


def _dated(year: int, number: int, day: int) -> Time | None:
    exists = year and 1 <= number <= 12 and 1 <= day <= calendar.monthrange(year, number)[1]
    return Time(year, year, day=(number, day)) if exists else None


def _ordinal(year: int, day: Day) -> int:
    return date(year, day[0], min(day[1], calendar.monthrange(year, day[0])[1])).timetuple().tm_yday
