"""The rows of a table that hold data, each with its location, period, sex and age."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from stablepop.errors import quoted
from stablepop.sources.observations import ALL_SEXES, SEXES, STRADDLING, Note
from stablepop.sources.tables import times
from stablepop.sources.tables.ages import Age, Form, ages
from stablepop.sources.tables.cells import Cells
from stablepop.sources.tables.code_pages import Guess
from stablepop.sources.tables.cube import Labels
from stablepop.sources.tables.description import Ask, ask_encoding, in_yaml
from stablepop.sources.tables.phrases import WITHOUT_AGE, facts
from stablepop.sources.tables.words import is_missing, is_total, plain

BOTH, UNKNOWN_SEX, UNCLEAR_SEX = 2, 3, 4
_SEX_CODES = {name: code for code, name in enumerate((*ALL_SEXES, "unknown"))}
_AGES = "0, 1-4, 85+, unknown or total"
_MOST_GROUPS = 25


@dataclass
class Rows:
    """Arrays run over all rows of `cells`; `kept` are those with data. Notes bear the user's labels."""

    cells: Cells
    kept: np.ndarray
    place: Labels
    year: np.ndarray
    period_years: np.ndarray
    day: np.ndarray
    """That of a population's count."""
    sex: np.ndarray
    age: Labels
    ages: list[Age]  # for each text of `age`
    projection: np.ndarray
    notes: list[Note] = field(default_factory=list)

    def locations(self) -> dict[str, int]:
        """Each label in use, with its first row."""
        first = np.full(len(self.place.texts), -1)
        first[self.place.codes[self.kept[::-1]]] = self.kept[::-1]
        return {text: row for text, row in zip(self.place.texts, first.tolist(), strict=True) if row >= 0}

    def location_year(self, rows: np.ndarray) -> np.ndarray:
        key = (self.place.codes[rows].astype(np.int64) << 14 | self.year[rows]) << 5 | self.period_years[rows]
        return key << 9 | np.maximum(self.day[rows], 0) if self.day.any() else key

    def note(self, rows: np.ndarray, code: str, message: Callable[[int], str]) -> None:
        """A finding for each location and year among the rows, about its first one."""
        for row in rows[np.unique(self.location_year(rows), return_index=True)[1]].tolist():
            sex = SEXES[self.sex[row]] if self.sex[row] < BOTH else None
            age = self.ages[self.age.codes[row]].lower
            text = f"{self.cells.where(row)}: {message(row)}"
            self.notes.append(
                Note(self.place.at(row), int(self.year[row]), code, text, sex, age if age >= 0 else None)
            )


def find_rows(cells: Cells) -> Rows:
    place, year, sex, age = map(cells.get, ("location", "year", "sex", "age"))
    if not cells.tidy:
        # An office leaves the label of a total empty.
        place, age = (replace(each, texts=["Total", *each.texts[1:]]) for each in (place, age))
    spans, groups = times.times(year.texts), ages(age.texts)
    has_number = cells.numbered()
    has_age = age.each([each.form is not Form.UNREADABLE for each in groups], bool)
    has_year = year.each([each is not None for each in spans], bool)
    is_sum = age.each([each.form is Form.TOTAL for each in groups], bool)

    keep = has_number | has_age | (("age" not in cells.labels) & has_year)
    keep &= ~age.each([each.form is Form.PART for each in groups], bool) | cells.tidy
    if not has_year.all():
        keep &= ~year.where(is_total) & (has_year | (year.codes != 0) | cells.tidy)
        # A grand total has that word in some column, or no label at all, and neither year nor age.
        says_total = np.any([each.where(is_total) for each in cells.labels.values()], axis=0)
        keep &= has_year | has_age | ~(says_total | (place.codes + year.codes + age.codes == 0))
        keep &= has_year | (~is_sum & (has_number | (year.codes == 0)))
    if not (keep & has_number).any():
        raise _no_numbers(cells, keep)
    kept = np.flatnonzero(keep).astype(np.int32)

    if not cells.tidy:
        _check_codes(cells, kept, spans, groups)
    first_year, lengths, unsure = _periods(cells, kept, spans)
    of_blank = (
        UNCLEAR_SEX if cells.tidy and "sex" in cells.labels and sex.heading and not sex.across else BOTH
    )
    sexes = sex.each([of_blank, *(_SEX_CODES.get(text, UNCLEAR_SEX) for text in sex.texts[1:])], np.int8)
    day, projection = _days(cells, spans, lengths), _projections(cells, kept)
    rows = Rows(cells, kept, _one_spelling(place), first_year, lengths, day, sexes, age, groups, projection)
    _check_places(rows)
    rows.note(
        unsure,
        "period_assumed",
        lambda row: (
            f"the period {quoted(year.at(row))} is taken to be {lengths[row]} years long. Give its "
            f"length as period_years."
        ),
    )
    for code, flag in cells.flags.items():
        rows.note(kept[flag.codes[kept] != 0], code, flag.at)
    by_sex = [each.filled() for each in cells.values if each.measure not in WITHOUT_AGE]
    if by_sex:
        _check_sexes_and_ages(rows, kept[(np.any(by_sex, axis=0) & ~is_sum)[kept]])
    return rows


def _check_codes(cells: Cells, kept: np.ndarray, spans: list[times.Time | None], groups: list[Age]) -> None:
    """An office may number its years or its age groups, and explain the numbers elsewhere."""
    asks = []
    year, age = cells.get("year"), cells.get("age")
    if numbers := [text for text, time in zip(year.texts, spans, strict=True) if time and time.first < 1000]:
        asks.append((f"the years under {quoted(year.name)} seem to be codes", numbers, "YEAR"))
    whole_life = any(each.measure in ("population", "deaths", "exposure") for each in cells.values)
    bare = [
        text
        for text, each in zip(age.texts, groups, strict=True)
        if each.form is Form.BARE and text.isdecimal()
    ]
    top = max((each.lower for each in groups), default=0)
    if whole_life and len(bare) == sum(each.lower >= 0 for each in groups) > 12 and top <= _MOST_GROUPS:
        asks.append(
            (
                f"the ages under {quoted(age.name)} end at {top}, so they seem to be codes of groups",
                bare,
                "AGE",
            )
        )
    if asks:
        labels = ", ".join(f"{in_yaml(text)}: {what}" for _, texts, what in asks for text in texts[:3])
        cause = "; ".join(cause for cause, _, _ in asks)
        raise cells.site.question(
            int(cells.lines[kept[0]]), Ask(cause, "labels", f"{{{labels}}}", "and so on for each")
        )


def _check_sexes_and_ages(rows: Rows, valued: np.ndarray) -> None:
    cells, sex, age = rows.cells, rows.cells.get("sex"), rows.age
    codes = rows.sex[valued]
    unclear = valued[codes == UNCLEAR_SEX]
    if len(unclear) and not (codes < BOTH).any():
        labels = ", ".join(f"{in_yaml(text)}: SEX" for text in sex.used(unclear)[:4])
        ask = Ask(_unclear_sex(sex.at(unclear[0])), "labels", f"{{{labels}}}", "each female, male or total")
        raise cells.site_of(unclear[0]).question(int(cells.lines[unclear[0]]), ask)
    rows.note(
        unclear,
        "unreadable_cell",
        lambda row: (
            f"{_unclear_sex(sex.at(row))}. Write female, male or total{_or_label(sex.at(row), 'SEX')}."
        ),
    )
    unknown = valued[codes == UNKNOWN_SEX]
    counted = unknown[np.any([each.numbers[unknown] > 0 for each in cells.values], axis=0)]
    rows.note(counted, "unknown_sex", lambda row: "rows of unknown sex are left out.")
    unreadable = age.each([each.form in (Form.UNREADABLE, Form.PART) for each in rows.ages], bool)[valued]
    odd = valued[unreadable & (codes != UNKNOWN_SEX) & ((codes != BOTH) | (not (codes < BOTH).any()))]
    # An office's label is the same for all its populations, so there would be none to go on with.
    if not cells.tidy and 2 * len(np.unique(rows.location_year(odd))) > len(
        np.unique(rows.location_year(valued))
    ):
        labels = ", ".join(f"{in_yaml(text)}: AGE" for text in age.used(odd)[:4])
        ask = Ask(
            f"{quoted(age.at(odd[0]))} is not an age",
            "labels",
            f"{{{labels}}}",
            _AGES + "; or `ignore` for a row of something else",
        )
        raise cells.site_of(odd[0]).question(int(cells.lines[odd[0]]), ask)
    rows.note(
        odd,
        "unreadable_cell",
        lambda row: (
            f"{quoted(age.at(row)) if age.codes[row] else 'an empty cell'} is not an age. Write it as "
            f"{_AGES}{_or_label(age.at(row), 'AGE')}."
        ),
    )


def _or_label(text: str, example: str) -> str:
    return (
        f"; or say so in `sources`, as `labels: {{{in_yaml(text)}: {example}}}`, or with `ignore`"
        if text
        else ""
    )


def _unclear_sex(text: str) -> str:
    if plain(text) == "m":
        return f"the sex {quoted(text)} is ambiguous: it may be male or mujer"
    return f"{quoted(text) if text else 'an empty cell'} is not a sex"


def _no_numbers(cells: Cells, keep: np.ndarray) -> Exception:
    for each in cells.values:
        for row in np.flatnonzero(each.unreadable() & keep)[:1]:
            cause = f"{quoted(each.odd.at(row))} under {quoted(each.heading)} is not a number, and no cell is"
            return cells.error(row, cause, "Write the numbers alone, and their unit in the header.")
    remedy = "If they are formulas, open the workbook in a spreadsheet and save it." if cells.site.tab else ""
    return cells.site.error(None, "has a header but no numbers below it", remedy)


def _one_spelling(place: Labels) -> Labels:
    """Labels that differ in case alone, under the spelling that most rows have."""
    usual: dict[str, int] = {}
    for code in np.argsort(-np.bincount(place.codes, minlength=len(place.texts)), kind="stable").tolist():
        usual.setdefault(place.texts[code].casefold(), code)
    return replace(place, codes=place.each([usual[text.casefold()] for text in place.texts], np.int32))


def _periods(
    cells: Cells, kept: np.ndarray, spans: list[times.Time | None]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's first year and length of period, and the rows whose length is assumed."""
    year, periods = cells.get("year"), times.periods(spans, inclusive=not cells.tidy)
    for row in kept[year.each([each is None for each in periods], bool)[kept]][:1]:
        if not year.codes[row]:
            raise cells.error(
                row, "an empty cell is not a year", "Write it as 2020, or a period as 2015-2020."
            )
        hint = "or a period as 2015-2020, a date as 2020-03-15, or `ignore`"
        ask = Ask(
            f"{quoted(year.at(row))} is not a year", "labels", f"{{{in_yaml(year.at(row))}: YEAR}}", hint
        )
        raise cells.site_of(row).question(int(cells.lines[row]), ask)
    first = year.each([each.year if each else 0 for each in periods], np.int16)
    lengths = year.each([each.length if each else 0 for each in periods], np.int8)
    unsure = year.each([each is not None and not each.certain for each in periods], bool)
    if stated := cells.labels.get("period_years"):
        numbers = [
            int(found[1]) if (found := re.fullmatch(r"(\d\d?)(\.0| ?y\w*)?", text)) else 0
            for text in stated.texts
        ]
        given, length = stated.codes != 0, stated.each(numbers, np.int8)
        is_span = year.each([bool(each and each.last > each.first) for each in spans], bool)
        wrong = given & ((length < 1) | (length > 31) | (is_span & (np.abs(length - lengths) > 1)))
        for row in kept[wrong[kept]][:1]:
            cause = f"{quoted(stated.at(row))} cannot be the length in years of {quoted(year.at(row))}"
            raise cells.error(row, cause, "Give a whole number up to 31 that agrees with the period.")
        lengths, unsure = np.where(given, length, lengths), unsure & ~given
    rows = kept[unsure[kept]]
    # The length turns counts of events into rates, so that a wrong guess would be 25% off.
    if any(each.measure in ("deaths", "births") for each in cells.values):
        two_years = year.where(lambda text: re.search(r"\d{4}\D+\d{4}", text))[rows] & (lengths[rows] == 1)
        for row in rows[(lengths[rows] % 5 == 4) | (two_years & (not cells.tidy))][:1]:
            start, span = int(first[row]), int(lengths[row])
            cause = f"the period {quoted(year.at(row))} is ambiguous: it may be {span} or {span + 1} years"
            if cells.tidy:
                raise cells.error(
                    row,
                    cause,
                    f"Write {start}-{start + span + 1} for {span + 1} years, or add a column period_years.",
                )
            ask = Ask(cause, "period_years", str(span + 1), f"or {span}")
            raise cells.site_of(row).question(int(cells.lines[row]), ask)
    return first, lengths, rows


def _days(cells: Cells, spans: list[times.Time | None], lengths: np.ndarray) -> np.ndarray:
    """Each row's day of the year, 0 where it has none, or STRADDLING."""
    year, date = cells.get("year"), cells.get("date")
    stated = [
        (int(text.partition("-")[0]), int(text.partition("-")[2])) if text else None for text in date.texts
    ]
    days = np.array(
        [
            [
                0 if not time else STRADDLING if time.last > time.first else times.day_of_year(time, each)
                for each in stated
            ]
            for time in spans
        ],
        np.int16,
    )
    if not days.any():
        return np.zeros(len(cells), np.int16)
    day = days[year.codes, date.codes]
    return np.where((lengths == 1) | ((day > 0) & (not cells.tidy)), day, 0).astype(np.int16)


def _projections(cells: Cells, kept: np.ndarray) -> np.ndarray:
    kind = cells.labels.get("kind")
    if kind is None:
        return np.zeros(len(cells), bool)
    projected = kind.where(
        lambda text: plain(text).startswith(("proj", "proy")) or "projection" in facts(text).marks
    )
    known = projected | kind.where(lambda text: is_missing(text) or plain(text).startswith(("estim", "obs")))
    for row in kept[~known[kept]][:1]:
        raise cells.error(row, f"{quoted(kind.at(row))} is not a kind", "Write estimate or projection.")
    return projected


def _check_places(rows: Rows) -> None:
    cells, kept, place = rows.cells, rows.kept, rows.place
    for label, row in rows.locations().items():
        guess = cells.site.guesses.get(label)
        if not label:
            remedy = "Fill it in. If it was Namibia's NA, have pandas read with keep_default_na=False."
            raise cells.error(row, "the location is empty", remedy)
        if guess is Guess.GARBLED:
            raise cells.site.question(int(cells.lines[row]), ask_encoding(label))
        if guess:
            text = f"{cells.where(row)}: the encoding of {quoted(label)} is a guess."
            remedy = "Save the file as UTF-8 ('CSV UTF-8' in Excel), or name its `encoding` in `sources`."
            rows.notes.append(Note(label, None, "encoding_assumed", f"{text} {remedy}"))
    # Two places of one name, or a finer place in another column, must not pass for one population.
    for other in (
        cells.labels[name]
        for name in ("province", "code", "country", "region")
        if cells.tidy and name in cells.labels
    ):
        given = kept[other.codes[kept] != 0]
        codes = _one_spelling(other).codes[given]
        one = np.zeros(len(place.texts), np.int32)
        one[place.codes[given[::-1]]] = codes[::-1]
        for row in given[codes != one[place.codes[given]]][:1]:
            both = f"{quoted(other.texts[one[place.codes[row]]])} and {quoted(other.at(row))}"
            raise cells.error(
                row,
                f"the location {quoted(place.at(row))} has both {both} under {quoted(other.heading)}",
                "Give each population a label of its own in a column named location.",
            )
