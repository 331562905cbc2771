"""What the text around a table says: the keys that have one label, the measure and its unit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from stablepop.sources.tables import times
from stablepop.sources.tables.ages import is_age
from stablepop.sources.tables.cube import Cube
from stablepop.sources.tables.phrases import LEGEND, MEASURES, OTHER, PLACES, Facts, facts, sexes
from stablepop.sources.tables.places import country_of
from stablepop.sources.tables.words import is_total

_PAIR = re.compile(r"([^:=]{2,60}?) ?[:=] ?(\S.*)")
_LEADING_NAME = re.compile(r"[A-Z][a-z]+(?: [A-Z][a-z]+)*(?= [a-z])")
_SEGMENT = re.compile(r"\s*(?:[,:;.()\[\]]| [-–—] | (?:in|of|for|en|de|du|di|i|van)(?: the)? |\b\d{4}\b)\s*")


class Found(NamedTuple):
    text: str
    where: str


class Title(NamedTuple):
    facts: dict[str, Found]
    """By role. The `date` is a month and day as `12-31`, and a `power` is that of `counts` or of `rates`."""
    doubts: dict[str, str]
    """By role, why the text does not settle it."""
    narrowing: list[str]
    """Lines such as `Marital status: Married`."""
    lines: list[Facts]


def read(cube: Cube, captions: Sequence[str]) -> Title:
    """`captions` are labels that all numbers share.

    They go before the sheet's name, and that before the title.
    """
    found: dict[str, Found] = {}
    doubts: dict[str, str] = {}
    pairs = list(_pairs(cube.title))
    lines = [line for line in map(" ".join, cube.title) if not _is_stamp(line)]
    levels = [(_of_lines(list(captions), doubts), "a label of all rows or columns")]
    levels += [(_of_lines([cube.site.tab], doubts), "the sheet's name")]
    levels += [(_of_pairs(pairs), "the title"), (_of_lines(lines, doubts), "the title")]
    for own, where in levels:
        found = {role: Found(text, where) for role, text in own.items()} | found
    if any(len({facts(cell).measure for cell in row} & set(MEASURES)) > 1 for row in cube.title):
        # Tables side by side: no one measure holds for all.
        found.pop("measure", None)
    if is_age(cube.site.tab):
        found.setdefault("age", Found(cube.site.tab, "the sheet's name"))
    for role, text in _of_pairs(_pairs([line] for line in cube.footer)).items():
        found.setdefault(role, Found(text, "a footnote"))
    for before, line in pairwise(["", *cube.footer]):
        if facts(before).key == "unit" and facts(before).exact and (power := facts(line).power) < 0:
            found.setdefault("rates", Found(str(power), "a footnote"))
    # A table with nothing above it may say below what it counts.
    if not cube.title and (
        measure := _of_lines([line for line in cube.footer[:2] if not _is_stamp(line)], {}).get("measure")
    ):
        found.setdefault("measure", Found(measure, "the text below"))
    narrowing = [
        f"{key}: {text}" for key, text in pairs if facts(key).key == "further" and not _is_whole(text)
    ]
    return Title(found, doubts, narrowing, [facts(_without_countries(line)) for line in (*captions, *lines)])


def key_to_sexes(lines: Sequence[str]) -> dict[str, str]:
    """The codes that a line such as `1=Male, 2=Female` explains."""
    found: dict[str, str] = {}
    for line in lines:
        pairs = LEGEND.findall(line)
        meanings = dict(zip((code for code, _ in pairs), sexes([word for _, word in pairs], ""), strict=True))
        if {"female", "male"} <= set(meanings.values()):
            found |= {code: sex for code, sex in meanings.items() if sex}
    return found


def _without_countries(line: str) -> str:
    """So that the United States are no table by state."""
    for part in filter(country_of, _SEGMENT.split(line)):
        line = line.replace(part, "")
    return line


def _is_whole(text: str) -> bool:
    return is_total(text) or "total" in facts(text).marks or times.is_time(text)


def _is_stamp(line: str) -> bool:
    """Whether a line tells of the file, as its source or the day of its download, and not of the table."""
    said = facts(line)
    return "©" in line or "stamp" in said.marks or facts(line.partition(":")[0]).key == "remark"


def _pairs(lines: Iterable[list[str]]) -> Iterator[tuple[str, str]]:
    for cells in lines:
        match = _PAIR.fullmatch(cells[0]) if len(cells) == 1 else None
        key, text = match.groups() if match else (cells[0], cells[1]) if len(cells) == 2 else ("", "")
        if facts(key).keys and not facts(key).rest:
            yield key, text


def _of_pairs(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, text in pairs:
        heading = facts(key)
        if "year" in heading.keys and times.is_time(text):
            found.setdefault("year", text)
        elif heading.key in ("sex", "child") and (sex := sexes([text], key)[0]):
            found.setdefault("sex", sex)
        elif heading.key == "age" and (is_age(text) or is_total(text)):
            found.setdefault("age", text)
        elif heading.key in PLACES and not _is_whole(text) and len(text) < 60 and not re.search("[,;]", text):
            found.setdefault("location", text)
    return found


def _of_lines(texts: list[str], doubts: dict[str, str]) -> dict[str, str]:
    lines = list(map(facts, texts))
    found: dict[str, str] = {}

    def settle(role: str, candidates: Sequence[str], shown: Sequence[str] = ()) -> None:
        if len(distinct := list(dict.fromkeys(filter(None, candidates)))) == 1:
            found[role] = distinct[0]
        elif distinct:
            doubts[role] = f"the title names {' and '.join(list(dict.fromkeys(shown))[:3] or distinct[:3])}"

    settle("sex", [each.sex for each in lines if len(each.sex) > 1])
    settle("parent", [each.parent for each in lines])
    settle("counts", [str(each.power) for each in lines if each.power > 0])
    settle("rates", [str(each.power) for each in lines if each.power < 0 and not each.percent])
    written = [text for each in lines for text in each.times]
    # A longer span is that of a whole series, of which this table is a part.
    dated = [
        (text, time)
        for text, time in zip(written, times.times(written), strict=True)
        if time and time.last - time.first <= 10
    ]
    # A year and a day of that year are one time.
    finest = [
        text
        for text, time in dated
        if time
        and not any(other and other.day and not time.day and other[:2] == time[:2] for _, other in dated)
    ]
    settle("year", finest)
    days = [each.day for each in lines]
    days += [
        time.day
        for each in lines
        if "population" in each.measures
        for time in times.times(each.times)
        if time
    ]
    settle("date", ["{}-{}".format(*day) for day in days if day])
    parts = [part for text in texts for part in ([text] if country_of(text) else _SEGMENT.split(text))]
    parts += [match[0] for text in texts[:1] if (match := _LEADING_NAME.match(text))]
    settle("location", list({code: part for part in parts if (code := country_of(part))}.values()))
    settle("measure", _measures(lines, "rates" in found))
    settle("topic", [topic for each in lines for topic in each.topics])
    return found


def _measures(lines: list[Facts], per_head: bool) -> list[str]:
    """The measures that some lines name. Rates go before their events, and those before the population."""
    named: list[str] = []
    for each in lines:
        # `Percentage of the population` is no population, but `Population and median age` is.
        own = each.measures[: each.measures.index(OTHER)] if OTHER in each.measures else each.measures
        if set(each.measures) & set(MEASURES) and not own:
            return []
        named += own
    for kinds in (
        ("qx", "death_rate", "fertility_rate", "sex_ratio_at_birth", "lx"),
        ("deaths", "births"),
        MEASURES,
    ):
        if found := [name for name in named if name in kinds]:
            rate = ("rate",) * (per_head or "rate" in named)
            return [
                measure for name in found if (measure := Facts(measures=(name, *rate)).measure) in MEASURES
            ]
    return []
