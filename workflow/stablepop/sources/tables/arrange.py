"""Give every row of a cube all its labels, and apply a description's `labels` and `where`.

A label may be written once for many rows, or stand on a row of its own as the heading of a section.
"""

import re
from dataclasses import replace

import numpy as np

from stablepop.errors import InputError, did_you_mean, quoted
from stablepop.sources.tables.ages import Form, ages, is_age
from stablepop.sources.tables.cube import Cube, Labels
from stablepop.sources.tables.description import Description, spellings
from stablepop.sources.tables.phrases import MEASURES, PLACES, facts, sexes
from stablepop.sources.tables.times import is_time
from stablepop.sources.tables.words import is_missing, is_total, plain, text_of, without_code

SECTION = "section"
EVERY = "*"

# Overlapping groups may count each age several times.
_LEAST_SHARE = 0.2
_MOST_WRITTEN = 0.8
_NEVER_FILLED = ("kind", "width", "date", "period_years", "remark")


def arranged(cube: Cube, given: Description) -> Cube:
    cube = replace(cube, dimensions=list(map(_without_codes, cube.dimensions)))
    cube = _without_repeated_headings(cube)
    numbered = cube.numbered()
    count = np.zeros(len(numbered), np.int8)
    for each in (each for each in cube.dimensions if not each.across):
        count += each.codes != 0
    alone, with_data = ~numbered & (count == 1), numbered | (count > 1)
    dimensions: list[Labels] = []
    inner = np.zeros(len(numbered), bool)
    for each in reversed(cube.dimensions):
        dimensions.insert(0, each if each.across else _filled_down(each, with_data, alone, inner))
        inner |= not each.across and each.codes != 0
    cube = _relabelled(replace(cube, dimensions=dimensions), given)
    cube = _with_sections(cube, numbered, alone, count == 0)
    return cube.take(numbered | (count > 0))


def _without_codes(dimension: Labels) -> Labels:
    """SDMX writes `2: Females` under `SEX: Sex`."""
    if not re.match(r"[A-Z][A-Z_\d]+: \w", dimension.heading):
        return dimension
    texts = [text.partition(": ")[2] or text for text in dimension.texts]
    ids = {text: old.partition(": ")[0] for text, old in zip(texts, dimension.texts, strict=True)}
    return replace(dimension.renamed(texts), ids=ids)


def _without_repeated_headings(cube: Cube) -> Cube:
    """Rows that repeat the headings, as where files were joined. Other headings would change the meaning."""
    repeats = np.zeros(len(cube.lines), bool)
    for each in cube.dimensions:
        if not each.across and (key := facts(each.heading).key) in ("year", "age", "sex"):
            again = [
                not re.search(r"\d", text) and facts(text).exact and facts(text).key == key
                for text in each.texts
            ]
            rows = each.each(again, bool)
            repeats |= rows & (2 * np.count_nonzero(rows) < len(rows))
    lowest = next(each for each in cube.dimensions if each.across)
    for row in np.flatnonzero(repeats).tolist():
        for position, column in enumerate(cube.columns):
            text = column.odd.at(row) or text_of(column.numbers[row].item())
            own, new = facts(lowest.at(position)), facts(text)
            if (new.measure in MEASURES or new.sex or new.times or new.age) and new != own:
                cause = f"a second table starts here, with {quoted(text)} under {quoted(column.heading)}"
                raise cube.site.error(
                    int(cube.lines[row]), cause, "Give each table a file or sheet of its own."
                )
    return cube.take(~repeats)


def _filled_down(key: Labels, with_data: np.ndarray, alone: np.ndarray, inner: np.ndarray) -> Labels:
    """A label that is written once for a run of rows, as in merged cells, on each of them.

    `inner` are the rows with a label further right. Without one, a few blanks are more likely totals.
    """
    if np.count_nonzero(key.codes) > _MOST_WRITTEN * len(key.codes) or facts(key.meant).key in _NEVER_FILLED:
        return key
    rows = np.flatnonzero(with_data if key.codes[with_data].any() else with_data | alone)
    codes = key.codes[rows]
    most = _MOST_WRITTEN if inner[rows[codes == 0]].all() else 0.5
    if not codes[:4].any() or np.count_nonzero(codes) > most * len(codes):
        return key
    if ((codes[1:] == codes[:-1]) & (codes[1:] != 0)).any():
        return key
    filled = key.codes.copy()
    filled[rows] = codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(rows)), 0))]
    return replace(key, codes=filled)


def _relabelled(cube: Cube, given: Description) -> Cube:
    """The same text may be a label in several dimensions, as 1 is an age and a sex.

    It changes where that fits.
    """
    if not given.labels:
        return cube
    kinds = [_kind(each) for each in cube.dimensions]
    changes: list[dict[str, str]] = [{} for _ in kinds]
    for old, new in given.labels.items():
        having = {
            at: own
            for at, each in enumerate(cube.dimensions)
            if (own := [text for text in each.texts if _is_called(text, each, old, whole=kinds[at] != "sex")])
        }
        means = (
            "sex"
            if sexes([new], "")[0] in ("female", "male")
            else "age"
            if is_age(new)
            else "year"
            if is_time(new)
            else ""
        )
        fitting = [at for at in having if kinds[at] == (means or "sex")]
        fitting = fitting or [at for at in having if not kinds[at]] or list(having)
        for at in fitting:
            if not (means == "sex" and kinds[at] in ("age", "year")):
                changes[at] |= dict.fromkeys(having[at], new)
    dimensions = [
        each.renamed([change.get(text, text) for text in each.texts])
        for each, change in zip(cube.dimensions, changes, strict=True)
    ]
    cube = replace(cube, dimensions=dimensions)
    for each in dimensions:
        cube = cube.keep(each, ~each.where(lambda text: text == "ignore")) if "ignore" in each.texts else cube
    return cube


def _kind(dimension: Labels) -> str:
    key = facts(dimension.meant).key
    if key in ("sex", "child", "parent", *PLACES):
        return "location" if key in PLACES else "sex"
    texts = dimension.texts[1:400]
    if key == "year" or 2 * sum(map(is_time, texts)) > len(texts):
        return "year"
    return "age" if key == "age" or 2 * sum(map(is_age, texts)) > max(len(texts), 8) else ""


def _is_called(text: str, dimension: Labels, label: str, *, whole: bool = False) -> bool:
    """Whether a user's label means this one: by its text or its code. With `whole`, not by a part of it."""
    forms = [plain(text)] if whole and not without_code(text)[:1].isalpha() else spellings(text)
    forms.append(plain(str(dimension.ids.get(text, text))))
    # A config's 01 may have been read as the number 1.
    return bool(text) and any(plain(label) in (form, form.lstrip("0")) for form in forms)


def _with_sections(cube: Cube, numbered: np.ndarray, alone: np.ndarray, unlabelled: np.ndarray) -> Cube:
    """Rows that head a section become dimensions: one for the sexes, one for the years, and so on."""
    heads: dict[int, str] = {}
    for row in np.flatnonzero(unlabelled & ~numbered).tolist()[:10_000]:
        texts = {text for column in cube.columns if not is_missing(text := column.odd.at(row))}
        heads |= {row: texts.pop()} if len(texts) == 1 else {}
    dimensions = list(cube.dimensions)
    for position, each in enumerate(cube.dimensions):
        if each.across:
            continue
        own = _heads_among_ages(each, cube, numbered, alone) if _is_mostly_ages(each) else None
        if own is not None and len(own):
            labels = Labels.of("", [*each.texts, "total"])
            codes = each.codes.copy()
            codes[own] = np.where(numbered[own], labels.codes[-1], 0)
            dimensions[position] = replace(each, codes=codes, texts=labels.texts)
        elif own is None:
            own = np.flatnonzero(alone & (each.codes != 0))
            if len(own):
                # A label that elsewhere has numbers is a row without any, unless it heads the sections'
                # total.
                new = ~np.isin(each.codes[own], each.codes[numbered])
                own = own[new | (new.any() & each.where(is_total)[own])]
        heads |= {row: each.at(row) for row in own.tolist()}
    return replace(cube, dimensions=dimensions + _sections(heads, len(numbered)))


def _is_mostly_ages(dimension: Labels) -> bool:
    sample = dimension.codes[:2000]
    codes = np.unique(sample).tolist()
    readable = np.zeros(len(dimension.texts), bool)
    readable[codes] = [is_age(dimension.texts[code]) for code in codes]
    return (
        readable.sum() > 2
        and 2 * readable[sample].sum() > len(sample)
        and facts(dimension.meant).key
        not in ("year", "further", "identifier", "children_ever_born", "width", *PLACES)
    )


def _heads_among_ages(age: Labels, cube: Cube, numbered: np.ndarray, alone: np.ndarray) -> np.ndarray:
    """The rows whose label is no age, and after which the ages begin again."""
    forms = [each.form for each in ages(age.texts)]
    plain_total = [
        form is Form.TOTAL and _is_plain_total(text) for text, form in zip(age.texts, forms, strict=True)
    ]
    odd = [
        bool(text) and form in (Form.UNREADABLE, Form.TOTAL)
        for text, form in zip(age.texts, forms, strict=True)
    ]
    if sum(odd) == sum(plain_total):
        return np.empty(0, int)
    rows = np.flatnonzero(age.codes)
    is_odd, total, codes = age.each(odd, bool)[rows], age.each(plain_total, bool)[rows], age.codes[rows]
    if is_odd.all():
        return np.empty(0, int)
    following = np.minimum.accumulate(np.where(is_odd, len(rows), np.arange(len(rows)))[::-1])[::-1]
    restarts = np.append(codes, -1)[following] == codes[~is_odd][0]
    # A total below a section's heading, or above the next one, is the total of the ages.
    is_sum = total & numbered[rows] & (np.append(False, is_odd[:-1]) | np.append(is_odd[1:], True))
    # A label with a number heads a section only if that may be its total. Any other is an age that cannot be
    # read.
    counts = np.nansum([column.numbers[rows] for column in cube.columns], axis=0)
    block = np.cumsum(is_odd)
    below = np.bincount(block, counts * ~is_odd)[block]
    named = age.where(lambda text: facts(text).sex or facts(text).times or facts(text).measure)[rows]
    doubtful = is_odd & numbered[rows] & ~total & ~named & (~restarts | (counts < _LEAST_SHARE * below))
    return rows[is_odd & restarts & ~is_sum & ~np.isin(codes, codes[doubtful]) & (numbered | alone)[rows]]


def _is_plain_total(text: str) -> bool:
    said = facts(text)
    return "age" in said.keys or not (said.sex or said.times or said.measure or said.rest)


def _sections(heads: dict[int, str], size: int) -> list[Labels]:
    said = {text: facts(text) for text in heads.values() if not (is_total(text) and _is_plain_total(text))}
    # Headings such as `Male Malays` are whole in themselves, and none lies within another.
    flat = any(each.sex and (each.rest or each.times or each.measure) for each in said.values())
    kinds = {
        text: () if flat else (bool(each.sex), bool(each.times), bool(each.measure))
        for text, each in said.items()
    }
    levels = list(dict.fromkeys(kinds[heads[row]] for row in sorted(heads) if heads[row] in kinds))
    of_totals = next((each for each in levels if any(each[:1])), levels[-1] if levels else None)
    sections = []
    for depth, level in enumerate(levels):
        # The heading of an outer section ends the inner ones.
        starts = [row for row in sorted(heads) if kinds.get(heads[row], of_totals) in levels[: depth + 1]]
        own = Labels.of(
            "", ["", *(heads[row] * (kinds.get(heads[row], of_totals) == level) for row in starts)]
        )
        codes = np.repeat(own.codes, np.diff([0, *starts, size]))
        sections.append(replace(own, codes=codes, name=f"{SECTION} {depth + 1}" if depth else SECTION))
    return sections


def chosen(cube: Cube, where: dict[str, tuple[str, ...]], *, needed: bool) -> Cube:
    """The part of the cube that `where` names. Unless `needed`, a dimension that it lacks is passed over."""
    for name, wanted in where.items():
        dimension = _named(cube, name, wanted, by_labels=needed)
        if dimension is None:
            if not needed:
                continue
            names = [each.name for each in cube.dimensions if each.name]
            remedy = did_you_mean(name, names) or f"It has: {', '.join(names)}."
            raise cube.site.error(
                None, f"`where` names {quoted(name)}, which the table does not have", remedy
            )
        texts = set(dimension.used()) if wanted == (EVERY,) else set()
        texts = {text for text in texts if not is_total(text)}
        for label in wanted if wanted != (EVERY,) else ():
            exact = {text for text in dimension.texts if plain(text) == plain(label)}
            if not (
                found := exact or {text for text in dimension.texts if _is_called(text, dimension, label)}
            ):
                raise _no_label(cube, dimension, label)
            texts |= found
        dimensions = [replace(each, chosen=True) if each is dimension else each for each in cube.dimensions]
        cube = replace(cube, dimensions=dimensions).keep(dimension, dimension.where(texts.__contains__))
    return cube


def _named(cube: Cube, name: str, wanted: tuple[str, ...], *, by_labels: bool) -> Labels | None:
    def has_labels(each: Labels) -> bool:
        return all(any(_is_called(text, each, label) for text in each.texts) for label in wanted)

    named = [
        each for each in cube.dimensions if plain(name) in (*spellings(each.name), *spellings(each.heading))
    ]
    if named or not by_labels:
        return next(filter(has_labels, named), named[0] if named else None)
    # A dimension without a heading, or under another language's, is known by its labels.
    having = list(filter(has_labels, cube.dimensions))
    having = (
        [each for each in having if _kind(each) == _kind(Labels.of(name, ()))] if len(having) > 1 else having
    )
    return having[0] if len(having) == 1 else None


def _no_label(cube: Cube, dimension: Labels, label: str) -> InputError:
    texts = dimension.used()
    remedy = (
        did_you_mean(label, texts)
        or f"It has: {', '.join(map(quoted, texts[:20]))}{', ...' * (len(texts) > 20)}."
    )
    return cube.site.error(
        None, f"`where` names {quoted(label)}, which {quoted(dimension.name)} does not have", remedy
    )
