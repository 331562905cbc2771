"""The rows of a table that hold data, each with its location, period, sex and age."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from stablepop.sources.observations import SEXES, STRADDLING, Note
from stablepop.sources.table import labels
from stablepop.sources.table.code_pages import Guess
from stablepop.sources.table.header import KEYS, PLACES, VALUES, Column, column
from stablepop.sources.table.labels import Age, Form
from stablepop.sources.table.sheet import Cells, Labels
from stablepop.sources.table.words import is_missing, is_total, plain, quoted

BOTH, UNKNOWN_SEX, UNCLEAR_SEX = 2, 3, 4
_SEX_CODES = {"female": 0, "male": 1, "both": BOTH, "unknown": UNKNOWN_SEX, "": UNCLEAR_SEX}
_SAVE_AS_UTF8 = "Save the file as UTF-8 ('CSV UTF-8' in Excel)."


@dataclass
class Rows:
    """Arrays run over all rows of `cells`; `kept` are those with data. Notes bear the user's labels."""

    cells: Cells
    kept: np.ndarray
    place: Labels
    year: np.ndarray
    period_years: np.ndarray
    day: np.ndarray
    sex: np.ndarray
    age: Labels
    ages: list[Age]  # for each text of `age`
    projection: np.ndarray
    notes: list[Note] = field(default_factory=list)

    def locations(self) -> dict[str, int]:
        """Each label in use, with its first row."""
        codes, first = np.unique(self.place.codes[self.kept], return_index=True)
        return {self.place.texts[code]: row for code, row in zip(codes, self.kept[first], strict=True)}

    def location_year(self, rows: np.ndarray) -> np.ndarray:
        return (self.place.codes[rows].astype(np.int64) << 14 | self.year[rows]) << 5 | self.period_years[
            rows
        ]

    def note(self, rows: np.ndarray, code: str, message: Callable[[int], str], sex: str = "") -> None:
        """A finding for each location and year among the rows, about its first one."""
        for row in rows[np.unique(self.location_year(rows), return_index=True)[1]].tolist():
            text = f"{self.cells.sheet.where(self.cells.lines[row])}: {message(row)}"
            own_sex = sex or (SEXES[self.sex[row]] if self.sex[row] < BOTH else None)
            age = self.ages[self.age.codes[row]].lower
            self.notes.append(
                Note(self.place.at(row), int(self.year[row]), code, text, own_sex, age if age >= 0 else None)
            )


def find_rows(cells: Cells) -> Rows:
    size = len(cells.lines)
    blank = Labels(Column(""), np.zeros(size, np.int8), [""])
    place = cells.labels[next(name for name in PLACES if name in cells.labels)]
    year, sex, age = (cells.labels.get(name, blank) for name in KEYS[1:])
    periods, ages = labels.periods(year.texts), labels.ages(age.texts)
    sexes = labels.sexes(sex.texts, sex.column.text)
    has_number = np.any([~np.isnan(each.numbers) for each in cells.values], axis=0)
    has_age = age.each([each.form is not Form.UNREADABLE for each in ages], bool)
    has_year = year.each([each is not None for each in periods], bool)

    keep = ~_repeated_headers(cells, year) & (has_number | has_age | ((age is blank) & has_year))
    keep &= ~year.each([is_total(text) for text in year.texts], bool)
    # A grand total has that word in some column, or no label at all, and neither year nor age.
    says_total = [each.each([is_total(text) for text in each.texts], bool) for each in cells.labels.values()]
    keep &= has_year | has_age | ~(np.any(says_total, axis=0) | (place.codes + year.codes + age.codes == 0))
    keep &= has_year | has_number | (year.codes == 0)
    keep &= has_year | ~age.each([each.form is Form.TOTAL for each in ages], bool) | _is_sparse(year, keep)
    if not (keep & has_number).any():
        raise _no_numbers(cells, keep)
    kept = np.flatnonzero(keep).astype(np.int32)
    place, year, sex = (_filled_down(each, kept) for each in (place, year, sex))
    place = _one_spelling(place)

    first_year, lengths, unsure = _periods(cells, kept, year, periods)
    sex_codes = sex.each([_SEX_CODES[each] for each in sexes], np.int8)
    if sex is blank:
        sex_codes[:] = BOTH
    spans = year.each(
        [bool(re.search(r"\d{4}\D+\d\d(\d\d)?$", t)) and t.count("-") < 2 for t in year.texts], bool
    )
    day = np.where(spans & (lengths == 1), STRADDLING, 0).astype(np.int16)
    rows = Rows(cells, kept, place, first_year, lengths, day, sex_codes, age, ages, _projections(cells, kept))
    _check_places(rows)
    if not (sex_codes[kept] < UNCLEAR_SEX).any():
        raise cells.error(kept[0], _unclear_sex(sex.at(kept[0])))
    rows.note(
        unsure,
        "period_assumed",
        lambda row: (
            f"the period {quoted(year.at(row))} is taken to be {lengths[row]} years long. "
            "Give its length in a column period_years."
        ),
    )
    by_sex = [
        each.filled() for each in cells.values if each.column.field not in ("sex_ratio_at_birth", "women")
    ]
    valued = kept[np.any([np.zeros(size, bool), *by_sex], axis=0)[kept]]
    valued = valued[~age.each([each.form is Form.TOTAL for each in ages], bool)[valued]]
    rows.note(
        valued[sex_codes[valued] == UNCLEAR_SEX], "unreadable_cell", lambda row: _unclear_sex(sex.at(row))
    )
    counted = valued[np.any([each.numbers[valued] > 0 for each in cells.values], axis=0)]
    rows.note(
        counted[sex_codes[counted] == UNKNOWN_SEX],
        "unknown_sex",
        lambda row: "rows of unknown sex are left out.",
    )
    rows.note(
        valued[
            ~has_age[valued]
            & (sex_codes[valued] != UNKNOWN_SEX)
            & ((sex_codes[valued] != BOTH) | (sex is blank))
        ],
        "unreadable_cell",
        lambda row: (
            f"{quoted(age.at(row)) if age.codes[row] else 'an empty cell'} is not an age. "
            "Write it as 0, 1-4, 85+, unknown or total."
        ),
    )
    return rows


def _unclear_sex(text: str) -> str:
    if plain(text) == "m":
        return f"the sex {quoted(text)} is ambiguous: it may be male or mujer. Write female or male."
    return f"{quoted(text) if text else 'an empty cell'} is not a sex. Write female, male or total."


def _no_numbers(cells: Cells, keep: np.ndarray) -> Exception:
    for each in cells.values:
        for row, text in each.unreadable.items():
            if keep[row]:
                cause = f"{quoted(text)} under {quoted(each.column.text)} is not a number, and no cell is"
                return cells.error(row, cause, "Write the numbers alone, and their unit in the header.")
    remedy = (
        "If they are formulas, open the workbook in a spreadsheet and save it." if cells.sheet.tab else ""
    )
    return cells.sheet.error(None, "has a header but no numbers below it", remedy)


def _repeated_headers(cells: Cells, year: Labels) -> np.ndarray:
    """Rows that repeat the header, as where files were joined. Another header would change the meaning."""
    named = year.each([not re.search(r"\d", text) and bool(column(text).field) for text in year.texts], bool)
    for row in np.flatnonzero(named).tolist():
        for each in cells.values:
            found = column(each.unreadable.get(row, ""))
            if (
                found.field in (*KEYS, *VALUES)
                and found[1:] != column(each.column.text)[1:]
                and not each.column.sex
            ):
                cause = (
                    f"a second table starts here, with {quoted(found.text)} under {quoted(each.column.text)}"
                )
                raise cells.error(row, cause, "Give each table a file or sheet of its own.")
    return named


def _is_sparse(key: Labels, rows: np.ndarray) -> bool:
    """Whether a label is written only once for a run of rows, as in merged cells."""
    codes = key.codes[rows]
    if not len(codes) or not codes[0] or 2 * np.count_nonzero(codes) > len(codes):
        return False
    return not ((codes[1:] == codes[:-1]) & (codes[1:] != 0)).any()


def _filled_down(key: Labels, rows: np.ndarray) -> Labels:
    if not _is_sparse(key, rows):
        return key
    codes = key.codes.copy()
    codes[rows] = codes[np.maximum.accumulate(np.where(codes[rows] != 0, rows, 0))]
    return replace(key, codes=codes)


def _one_spelling(place: Labels) -> Labels:
    """Labels that differ in case alone, under the spelling that most rows have."""
    usual: dict[str, int] = {}
    for code in np.argsort(-np.bincount(place.codes, minlength=len(place.texts)), kind="stable").tolist():
        usual.setdefault(place.texts[code].casefold(), code)
    return replace(place, codes=place.each([usual[text.casefold()] for text in place.texts], np.int32))


def _periods(
    cells: Cells, kept: np.ndarray, year: Labels, periods: list[labels.Period | None]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's first year and length of period, and the rows whose length is assumed."""
    for row in kept[year.each([each is None for each in periods], bool)[kept]][:1]:
        cause = f"{quoted(year.at(row)) if year.codes[row] else 'an empty cell'} is not a year"
        raise cells.error(row, cause, "Write it as 2020, or a period as 2015-2020.")
    first = year.each([each.year if each else 0 for each in periods], np.int16)
    lengths = year.each([each.length if each else 0 for each in periods], np.int8)
    unsure = year.each([each is not None and not each.certain for each in periods], bool)
    if stated := cells.labels.get("period_years"):
        numbers = [
            int(found[1]) if (found := re.fullmatch(r"(\d\d?)(\.0)?", text)) else 0 for text in stated.texts
        ]
        given, length = stated.codes != 0, stated.each(numbers, np.int8)
        spans = year.each([bool(re.search(r"\d{4}\D+\d\d", text)) for text in year.texts], bool)
        wrong = given & ((length < 1) | (length > 31) | (spans & (np.abs(length - lengths) > 1)))
        for row in kept[wrong[kept]][:1]:
            cause = f"{quoted(stated.at(row))} cannot be the length in years of {quoted(year.at(row))}"
            raise cells.error(row, cause, "Give a whole number up to 31 that agrees with the period.")
        lengths, unsure = np.where(given, length, lengths), unsure & ~given
    rows = kept[unsure[kept]]
    # The length turns counts of events into rates, so that a wrong guess would be 25% off.
    if any(each.column.field in ("deaths", "births") for each in cells.values):
        for row in rows[lengths[rows] % 5 == 4][:1]:
            start, span = int(first[row]), int(lengths[row])
            raise cells.error(
                row,
                f"the period {quoted(year.at(row))} is ambiguous: it may be {span} or {span + 1} years",
                f"Write {start}-{start + span + 1} for {span + 1} years, or add a column period_years.",
            )
    return first, lengths, rows


def _projections(cells: Cells, kept: np.ndarray) -> np.ndarray:
    kind = cells.labels.get("kind")
    if kind is None:
        return np.zeros(len(cells.lines), bool)
    known = [
        is_missing(text) or plain(text).startswith(("estim", "obs", "proj", "proy")) for text in kind.texts
    ]
    for row in kept[~kind.each(known, bool)[kept]][:1]:
        raise cells.error(row, f"{quoted(kind.at(row))} is not a kind", "Write estimate or projection.")
    return kind.each([plain(text).startswith("pro") for text in kind.texts], bool)


def _check_places(rows: Rows) -> None:
    cells, kept, place = rows.cells, rows.kept, rows.place
    for label, row in rows.locations().items():
        guess = cells.sheet.guesses.get(label)
        if not label:
            remedy = "Fill it in. If it was Namibia's NA, have pandas read with keep_default_na=False."
            raise cells.error(row, "the location is empty", remedy)
        if guess is Guess.GARBLED:
            raise cells.error(row, f"{quoted(label)} is in an encoding that cannot be told", _SAVE_AS_UTF8)
        if guess:
            text = f"{cells.sheet.where(cells.lines[row])}: the encoding of {quoted(label)} is a guess."
            rows.notes.append(Note(label, None, "encoding_assumed", f"{text} {_SAVE_AS_UTF8}"))
    # Two places of one name, or a finer place in another column, must not pass for one population.
    for other in (cells.labels[name] for name in PLACES if name in cells.labels and name != "name"):
        if other.column == place.column:
            continue
        given = kept[other.codes[kept] != 0]
        codes = _one_spelling(other).codes[given]
        one = np.zeros(len(place.texts), np.int32)
        one[place.codes[given[::-1]]] = codes[::-1]
        for row in given[codes != one[place.codes[given]]][:1]:
            both = f"{quoted(other.texts[one[place.codes[row]]])} and {quoted(other.at(row))}"
            raise cells.error(
                row,
                f"the location {quoted(place.at(row))} has both {both} under {quoted(other.column.text)}",
                "Give each population a label of its own in a column named location.",
            )
