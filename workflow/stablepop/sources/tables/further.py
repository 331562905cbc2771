"""Further dimensions, such as marital status or the month: each is reduced to its total or summed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.errors import listed, quoted
from stablepop.sources.tables.age_groups import finest
from stablepop.sources.tables.ages import Form, ages
from stablepop.sources.tables.cells import Cells, summed
from stablepop.sources.tables.cube import Labels, combined, determines, repeats
from stablepop.sources.tables.description import Ask, in_yaml
from stablepop.sources.tables.phrases import COUNTS, facts
from stablepop.sources.tables.times import month, times
from stablepop.sources.tables.words import is_total, phrases, plain, without_code

_EVENTS = ("deaths", "births")


def reduced(cells: Cells, done: list[str]) -> Cells:
    """The cells with one number for each key. `done` gets a line for each dimension that was dealt with.

    Dimensions of `series` are left for their publisher's rule to choose among.
    """
    for position in range(len(cells.further)):
        each = cells.further[position]
        if each.meant != "series" and not each.chosen and (total := _total(cells, each)) is not None:
            done.append(f"{each.name}: only its total, {quoted(total or 'no label')}")
            cells = cells.take(each.where(total.__eq__))
            cells.further[position] = replace(cells.further[position], chosen=True)
    for position in range(len(cells.further)):
        each = cells.further[position]
        monthly = _are_months(each) and all(own.measure in _EVENTS for own in cells.values)
        if (monthly or each.chosen) and len(each.used()) > 1 and _splits(cells, each):
            done.append(f"{each.name}: the sum of {'the months' if monthly else listed(each.used())}")
            cells = _summed(_flag_short_years(cells, each, 12) if monthly else cells, position)
    if (cells.further or not cells.tidy) and not any(each.meant == "series" for each in cells.further):
        _check_single(cells)
    return cells


def by_year(cells: Cells) -> list[Cells]:
    """With the events of months or quarters summed to years."""
    year = cells.get("year")
    parts = times(year.texts)
    if not any(each and each.months for each in parts) or not any(
        each.measure in _EVENTS for each in cells.values
    ):
        return [cells]
    events = replace(cells, values=[each for each in cells.values if each.measure in _EVENTS])
    others = replace(cells, values=[each for each in cells.values if each.measure not in _EVENTS])
    whole = year.renamed(
        [
            str(each.first) if each and each.months else text
            for each, text in zip(parts, year.texts, strict=True)
        ]
    )
    events = replace(events, labels=events.labels | {"year": whole}, further=[year])
    in_months = year.each([bool(each and each.months) for each in parts], bool)
    # A year's own figure goes before its months.
    events = events.take(~in_months | ~np.isin(whole.codes, whole.codes[~in_months]))
    length = min(len(each.months) for each in parts if each and each.months)
    in_months = events.further[0].each([bool(each and each.months) for each in parts], bool)
    events = _summed(_flag_short_years(events, events.further[0], 12 // length, in_months), 0)
    return [events, others] if others.values else [events]


def with_total_age(cells: Cells, done: list[str]) -> Cells:
    """An age that cannot be read, such as 999, is the total if its numbers are the sum of the others."""
    counts = next((each.numbers for each in cells.values if each.measure in COUNTS), None)
    if cells.tidy or counts is None or "age" not in cells.labels:
        return cells
    age = cells.labels["age"]
    groups, sums = ages(age.texts), np.bincount(age.codes, np.nan_to_num(counts), len(age.texts))
    readable = [code for code, each in enumerate(groups) if each.lower >= 0 or each.form is Form.UNKNOWN]
    total = sums[readable][finest([groups[code][1:] for code in readable], [True] * len(readable))].sum()
    texts = list(age.texts)
    for code, each in enumerate(groups):
        if (
            code
            and each.form is Form.UNREADABLE
            and len(readable) > 4
            and abs(sums[code] - total) < 0.001 * total
        ):
            done.append(f"age: {quoted(texts[code])} is the sum of the others")
            texts[code] = "total"
    return replace(cells, labels=cells.labels | {"age": age.renamed(texts)})


def narrowing(cells: Cells) -> list[Labels]:
    """The dimensions that hold one part of a population and not its total, such as the married alone."""
    return [
        each
        for each in cells.further
        if len(texts := each.used(cells.numbered())) == 1
        and not each.chosen
        and not _says_total(texts[0])
        and (
            facts(each.meant).key == "further"
            or "parts" in facts(texts[0]).marks
            or (not each.meant and facts(texts[0]).measures)
        )
    ]


def _splits(cells: Cells, dimension: Labels) -> bool:
    """Whether rows with the same keys differ in this dimension."""
    rows = cells.numbered()
    return not determines(cells.key()[rows], dimension.codes[rows])


def _says_total(text: str) -> bool:
    words = plain(without_code(text)).split()
    return (
        is_total(without_code(text))
        or (bool(words) and words[0] in phrases("all"))
        or facts(text).sex == "both"
    )


def _total(cells: Cells, dimension: Labels) -> str | None:
    """The label that stands for all the others: by its word, or since its numbers are their sum."""
    rows = cells.numbered()
    texts = dimension.used(rows)
    if len(texts) + (not dimension.codes[rows].all()) < 2:
        return None
    worded = [text for text in texts if _says_total(text)]
    known = facts(dimension.meant).key == "further" and not cells.tidy
    if not (worded and known) and not _splits(cells, dimension):
        return None
    counts = next((each.numbers for each in cells.values if each.measure in COUNTS), None)
    if counts is None:
        plainly = [text for text in worded if not facts(text).rest] or worded
        return plainly[0] if len(plainly) == 1 else None
    counts = np.nan_to_num(counts)
    largest = dimension.texts[int(np.bincount(dimension.codes, counts).argmax())]
    plainly = [text for text in worded if not facts(text).rest and "parts" not in facts(text).marks]
    if len(plainly) == 1 or largest in worded:
        return largest if largest in worded else plainly[0]
    if len(texts) + (not largest) < 3:
        return None
    positions = pd.factorize(cells.key())[0]
    is_largest = dimension.where(largest.__eq__)
    own, others = np.bincount(positions, counts * is_largest), np.bincount(positions, counts * ~is_largest)
    both = (own > 0) & (others > 0)
    agree = np.abs(own - others)[both] <= 0.001 * own[both]
    return largest if len(agree) > 2 and agree.mean() > 0.8 else None


def _are_months(dimension: Labels) -> bool:
    texts = dimension.used()
    by_number = "month" in facts(dimension.meant).keys
    return bool(texts) and all(
        month(plain(text))
        or (time and len(time.months or ()) == 1)
        or (by_number and text.isdecimal() and int(text) <= 12)
        for text, time in zip(texts, times(texts), strict=True)
    )


def _flag_short_years(cells: Cells, part: Labels, needed: int, among: np.ndarray | None = None) -> Cells:
    year = combined((cells.get("location"), cells.get("year")), len(cells))
    parts = (
        pd.Series(np.where(cells.numbered(), part.codes, np.nan))
        .groupby(year)
        .transform("nunique")
        .to_numpy()
    )
    message = (
        f"the year has fewer than {needed} of its {'months' if needed == 12 else 'parts'}, so its events "
        f"are not whole."
    )
    return cells.flagged("year_incomplete", message, (parts < needed) & (True if among is None else among))


def _summed(cells: Cells, position: int) -> Cells:
    dimension = cells.further[position]
    for each in cells.values:
        if each.measure not in COUNTS:
            raise cells.site.error(
                None,
                f"{each.measure} cannot be summed over {quoted(dimension.name)}",
                "Give `where` one label.",
            )
    # A column of codes goes with its labels, and would keep the rows apart.
    apart = [
        each
        for each in cells.further
        if not determines(combined([dimension], len(cells)) + cells.key() * len(dimension.texts), each.codes)
        or (each.chosen and not determines(dimension.codes, each.codes))
    ]
    key = pd.factorize(cells.key())[0] * 2**31 + pd.factorize(combined(apart, len(cells)))[0]
    return summed(cells, key)


def _check_single(cells: Cells) -> None:
    """A few rows that repeat their keys are for `clean` to judge. Many show a dimension that has no total."""
    rows = cells.numbered()
    key = cells.key()[rows]
    twice = repeats(key)
    if twice.mean() <= (0.5 if cells.tidy else 0.02) or all(
        determines(key, np.nan_to_num(each.numbers[rows])) for each in cells.values
    ):
        return

    def rank(each: Labels) -> tuple[int, bool, int]:
        left = repeats(pd.factorize(key)[0] * len(each.texts) + each.codes[rows]).sum()
        return left, all(text.isdecimal() for text in each.texts[1:]), len(each.texts)

    dimension = min(cells.further, key=rank, default=None)
    if dimension is None or rank(dimension)[0] == twice.sum():
        if cells.tidy:
            return
        first, second = np.flatnonzero(rows)[key == key[twice][0]][:2]
        cause = (
            f"repeats the place, year, sex and age of "
            f"{cells.site_of(first).place(int(cells.lines[first]))}, as many rows do"
        )
        hint = "for the column that tells them apart; or give each table a file or sheet of its own"
        raise cells.site_of(second).question(
            int(cells.lines[second]), Ask(cause, "columns", "{HEADING: further}", hint)
        )
    texts, name = dimension.used(rows), in_yaml(dimension.name)
    if dimension.name == "sheet":
        cause = f"the sheets {listed(texts)} give the same years and ages"
        ask = Ask(cause, "sheet", in_yaml(texts[0]), "or, if each is a place, `columns: {sheet: location}`")
    else:
        cause = f"{quoted(dimension.name)} has the labels {listed(texts)}, and no total"
        every = f"[{', '.join(map(in_yaml, texts))}]" if len(texts) <= 6 else '"*"'
        # Only the parts of a known dimension are sure to add up.
        if facts(dimension.meant).key == "further":
            labels, hint = every, "which sums them; or one label"
        else:
            labels, hint = (
                in_yaml(texts[0]),
                f"or {every}, to sum them; or, if they are places, `columns: {{{name}: location}}`",
            )
        ask = Ask(cause, "where", f"{{{name}: {labels}}}", hint)
    raise cells.site.question(None, ask)
