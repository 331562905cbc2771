"""Split labels that say several things, such as `Deaths, females 2020`, into one dimension for each."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from stablepop.sources.tables.cube import Labels
from stablepop.sources.tables.phrases import MEASURES, OTHER, Facts, facts, sexes
from stablepop.sources.tables.words import without_code


class Split(NamedTuple):
    parts: dict[str, Labels]
    """By role. `further` has the words that are left."""
    unread: list[str]


def split(dimension: Labels, used: list[str], taken: Collection[str], *, tidy: bool) -> Split:
    """`taken` are the keys that other dimensions give, and which here can only narrow a label's meaning."""
    said = {text: _facts(text) for text in used}
    numbers = {each.age for each in said.values() if each.age}
    # A number alone may be a footnote's or count the columns, unless the same words come with several.
    stems = Counter(each._replace(age="") for each in said.values() if each.age)
    by_age = "age" not in taken and (
        (len(numbers) > 2 and max(stems.values()) > 2) or not all(map(str.isdecimal, numbers))
    )
    letters = (
        any(len(each.sex) == 1 for each in said.values())
        and len({each.sex for each in said.values()} - {""}) < 2
    )
    for text, each in said.items():
        spare = [each.age * (not by_age), *each.times[("year" not in taken) :]]
        spare.append(each.sex * (("sex" in taken and each.sex != "both") or (letters and len(each.sex) == 1)))
        said[text] = each._replace(
            age=each.age * by_age,
            times=each.times[: "year" not in taken],
            sex=each.sex * (not spare[-1] and "sex" not in taken),
            rest=" ".join(filter(None, (each.rest, *spare))),
        )
    is_unit = facts(dimension.meant).key == "unit"
    unread = [] if dimension.chosen or is_unit else _unread(said, tidy)
    measures = {text: OTHER if text in unread else each.measure for text, each in said.items()}
    # Beside `Population`, the columns `Males` and `Females` are of the population too.
    if set(measures.values()) - {OTHER, ""} == {"population"}:
        measures = {text: measure or "population" for text, measure in measures.items()}
    kept = {text: each for text, each in said.items() if measures[text] != OTHER}
    by_sex = dict(zip(kept, sexes([each.sex for each in kept.values()], ""), strict=True))
    columns = {
        "measure": measures,
        "power": {text: str(each.power or "") for text, each in kept.items()},
        "year": {text: "".join(each.times) for text, each in kept.items()},
        "date": {text: "{}-{}".format(*each.day) if each.day else "" for text, each in kept.items()},
        "sex": by_sex,
        "age": {text: each.age for text, each in kept.items()},
        "parent": {text: each.parent for text, each in kept.items()},
        "further": {text: text * bool(each.rest and not is_unit) for text, each in kept.items()},
    }
    for text, each in kept.items():
        if "unknown" in each.marks and (role := "age" if by_age and numbers and not each.age else "sex"):
            columns[role][text] = "unknown"
    parts = {
        role: dimension.renamed([of_text.get(text, "") for text in dimension.texts])
        for role, of_text in columns.items()
        if any(of_text.values())
    }
    if "further" in parts:
        # Its labels are the words that are left, and a message shows a whole label for each.
        whole = {each.rest: text for text, each in reversed(kept.items()) if each.rest}
        rests = [whole.get(kept[text].rest, "") if text in kept else "" for text in dimension.texts]
        parts["further"] = replace(dimension.renamed(rests), meant="")
    return Split(parts, [text for text, measure in measures.items() if measure == OTHER])


def _facts(text: str) -> Facts:
    said = min(facts(text), facts(without_code(text)), key=lambda each: len(each.rest))
    marks = said.marks & {"parts", "projection"}
    return said._replace(rest=said.rest or (text if marks else ""))


def _unread(said: dict[str, Facts], tidy: bool) -> list[str]:
    """The labels with words that are not known, beside labels that say the same without them."""

    def tells(each: Facts) -> bool:
        return bool(each.measure or each.sex or each.age or each.times or each.key == "value")

    clear = [each for each in said.values() if not each.rest and each.measure != OTHER and tells(each)]
    named = {each.measure for each in clear}
    any_measure = named & set(MEASURES)
    unread = []
    for text, each in said.items():
        if each.measure in MEASURES:
            passed = bool(each.rest) and (each.measure in named or (tidy and bool(clear)))
        elif each.rest:
            passed = bool(clear) or any(other.measure in MEASURES for other in said.values())
        else:
            # `Women` beside `Births` is another quantity, and `Value` beside it says nothing.
            is_part = each.sex or each.age or each.times or each.marks & {"total", "unknown"}
            passed = (
                bool(any_measure)
                and not each.measure
                and not (is_part and any_measure == {"population"} and not tidy)
            )
        unread += [text] * passed
    return unread
