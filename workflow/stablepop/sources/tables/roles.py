"""Tell what a dimension is by its labels, with its heading as a second witness."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from stablepop.sources.tables.ages import Form, ages, is_age
from stablepop.sources.tables.cube import Labels
from stablepop.sources.tables.phrases import MEASURES, PLACES, Facts, facts, sexes
from stablepop.sources.tables.places import country_of
from stablepop.sources.tables.times import is_time, times
from stablepop.sources.tables.words import is_total, without_code

MIXED = "mixed"
"""Labels that each say several things, such as `Deaths, females 2020`."""

FURTHER = "further"

UNREADABLE = (False,)
"""The strength of a key that only its heading vouches for."""

_BY_HEADING = ("period_years", "width", "kind", "children_ever_born", "power", "remark")
_SAMPLE = 400


class Role(NamedTuple):
    name: str
    strength: tuple[float, ...] = ()
    """Of several dimensions with one role, the strongest has it."""


def role(dimension: Labels, texts: Sequence[str]) -> Role:
    """`texts` are the labels that have numbers."""
    heading, texts = facts(dimension.meant), texts[:_SAMPLE]
    if dimension.meant in ("series", "flags", FURTHER):
        return Role(dimension.meant)
    if dimension.meant == "ignore":
        return Role("remark")
    # Beside a row of headings may stand any text.
    named = heading.key if heading.exact and not (dimension.across and heading.key not in PLACES) else ""
    plainly = "identifier" not in heading.keys

    def as_key(name: str, *keys: str) -> Role:
        witnessed = heading.key in (name, *keys)
        alone = not any(map(is_total, texts))
        return Role(
            name,
            (
                bool(texts),
                name != "age" or sum(map(is_age, texts)) > 2,
                witnessed,
                heading.parent != "male",
                bool(named),
                plainly,
                alone,
                len(texts) > 1,
            ),
        )

    if named in _BY_HEADING:
        return Role(named)
    # Under the project's own heading, Urban and Rural are places too.
    if named in PLACES and (dimension.meant.casefold() == "location" or not _are_parts(texts)):
        return Role(named, (2,))
    if not texts:
        return Role("remark")
    found = sexes(texts, dimension.meant)
    by_sex = heading.key in ("sex", "child", "parent")
    if all(found) and (by_sex or {"female", "male"} <= set(found) or _in_words(texts, found)):
        return as_key("sex", "child", "parent")
    # A year of birth is a further dimension, and a month with its year is not.
    in_months = heading.key == FURTHER and any(each and each.months for each in times(texts))
    if (
        _share(texts, is_time) >= 0.8
        and (plainly or heading.key == "year")
        and (heading.key != FURTHER or in_months)
    ):
        return as_key("year") if named != "date" else Role("date")
    if _are_ages(texts, heading) and not any(map(_says_more_than_age, texts)):
        return as_key("age")
    is_key = named in ("year", "sex", "age", "child", "parent")
    # Under a key's name, a few odd labels are faults to report.
    plain = is_key and any(
        map({"year": is_time, "age": is_age}.get(named, lambda text: sexes([text], "")[0]), texts)
    )
    if not (plain and _share(texts, lambda text: facts(text).measure) < 0.5) and _are_mixed(
        texts, heading, dimension.across
    ):
        return Role(FURTHER if heading.key == FURTHER and not dimension.across else MIXED)
    if is_key:
        return Role("sex" if by_sex else named, UNREADABLE)
    if heading.key in ("age", "") and _are_ages(texts, heading, patiently=True):
        return as_key("age")
    if by_sex and not dimension.across:
        return Role("sex", UNREADABLE)
    if heading.key in PLACES and not _are_parts(texts):
        return Role("code" if heading.key == "country" and not plainly else heading.key, (plainly,))
    return Role(FURTHER)


def look_like_places(dimension: Labels, texts: Sequence[str]) -> bool:
    """Whether the labels of a dimension that no heading explains show it to be one of places."""
    texts = [without_code(text) for text in texts[:_SAMPLE]]
    return may_be_places(dimension, texts) and (
        any(country_of(text) for text in texts)
        or _share(texts, lambda text: set(facts(text).keys) & set(PLACES) and facts(text).rest) > 0.5
    )


def may_be_places(dimension: Labels, texts: Sequence[str]) -> bool:
    worded = _share(texts[:_SAMPLE], lambda text: re.search(r"[^\W\d]", text))
    return facts(dimension.meant).key in ("", "identifier") and worded > 0.5 and not _are_parts(texts)


def _share(texts: Sequence[str], holds: Callable[[str], object]) -> float:
    own = [text for text in texts if not is_total(text) and "unknown" not in facts(text).marks]
    return sum(bool(holds(text)) for text in own) / max(len(own), 1)


def _are_parts(texts: Sequence[str]) -> bool:
    """Whether labels divide a place's population, as urban and rural do."""
    return (
        len(texts) < 12
        and _share(texts, lambda text: "parts" in facts(text).marks and not facts(text).rest) >= 0.5
    )


def _in_words(texts: Sequence[str], found: Sequence[str]) -> bool:
    return any(sex in ("female", "male") and len(text) > 2 for text, sex in zip(texts, found, strict=True))


def _are_ages(texts: Sequence[str], heading: Facts, *, patiently: bool = False) -> bool:
    """With `patiently`, words that all labels share are passed over."""
    read = [age for age in ages(texts if patiently else list(filter(is_age, texts))) if age.lower >= 0]
    others = [
        text for text in texts if not is_total(text) and not (facts(text).measure and not facts(text).age)
    ]
    # Only among other ages is 1 April a group that a spreadsheet made a date of.
    if len(read) < 0.6 * len(others) - 1 or len(read) <= sum(map(is_time, filter(is_age, texts))):
        return False
    if heading.key == "age":
        return True
    if heading.key in (FURTHER, *PLACES, "identifier"):
        return False
    if sum(age.form is not Form.BARE for age in read) > 0.3 * len(read):
        return True
    # Numbers alone may count rows or regions. Ages begin with birth or with childbearing.
    bounds = sorted({age.lower for age in read})
    worded = not any(text.isdecimal() for text in texts) and not patiently
    regular = len(bounds) > 4 and {after - before for before, after in pairwise(bounds)} <= {1, 4, 5, 10}
    return worded or (regular and (bounds[0] == 0 or 10 <= bounds[0] <= 15) and bounds[-1] >= 40)


def _says_more_than_age(text: str) -> bool:
    said = facts(text)
    return bool(said.age and (said.measure in MEASURES or said.sex or said.times)) and not is_age(text)


def _are_mixed(texts: Sequence[str], heading: Facts, across: bool) -> bool:
    def tells(text: str) -> bool:
        said = facts(text)
        return bool(
            said.measure or said.times or said.day or said.power or (across and said.key == "value")
        ) or (said.sex in ("female", "male", "both") or bool(said.sex and said.age))

    if heading.key in ("measure", "unit") or _share(texts, tells) >= 0.5:
        return True
    if {"female", "male"} <= {facts(text).sex for text in texts if not facts(text).rest}:
        return True
    return (
        across
        and any(
            (facts(text).measure in MEASURES or facts(text).key == "value") and not facts(text).rest
            for text in texts
        )
    ) or (across and all(map(is_total, texts)))
