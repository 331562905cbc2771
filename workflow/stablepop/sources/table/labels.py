"""Sexes, years and ages as people write them. Some labels need the others of their column to be clear."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum, auto
from typing import NamedTuple

from stablepop.sources.observations import OPEN, UNKNOWN_AGE
from stablepop.sources.table.words import is_total, plain

OLDEST = 130

_SEX_WORDS = {
    "female": "female females fem woman women girls mujer mujeres femenino femenina femme femmes feminin "
    "feminine",
    "male": "male males masc man men boys hombre hombres varon varones masculino masculina homme hommes "
    "masculin masculine",
    "both": "both total sexes ambos ensemble",
}
_SEXES = {word: sex for sex, words in _SEX_WORDS.items() for word in words.split()}
_LETTERS = {"f": "female", "w": "female", "h": "male", "v": "male", "t": "both", "b": "both"}
_BOTH = re.compile(
    r"(both|ambos|(les )?deux)( sex[eo]s)?|all sexes|persons|people|btsx|mf|m ?[+&/] ?f|combined"
)
_UNKNOWN = re.compile(
    r"(age |edad |sex )?(unk|unknown|not (stated|known|specified|reported)|unspecified|ns|n\.s|\?"
    r"|desconocid[oa]s?|ignorad[oa]s?|no (especificad|declarad)[oa]s?|no consta|sin especificar"
    r"|inconnue?s?|non (declare|precise|determine)e?s?|indetermin(e|ad[oa]))( age)?"
)
_ALL_AGES = re.compile(r"all ages|todas las edades|tous (les )?ages")
_AGE_WORDS = re.compile(
    r"^'|^y(?=[\d_])|(?<![a-z])(years?|yrs?|anos?|ans?|annees?|old|of age|ages?|aged|edad|de|d'|from)"
    r"(?![a-z])|(?<=\d)y$|\bd'"
)
_UPWARD = r"\+|-|plus|p|(?:and|or|&|y|o|et|ou) ?(?:over|older|above|up|more|mas|mayores|plus|\+)|en adelante"
_MONTHS = "jan|ene feb|fev mar apr|abr|avr may|mai jun|juin jul|juil aug|ago|aou sep|set oct nov dec|dic"
_GROUPS_LIKE_DATES = {(1, 4), (5, 9), (10, 14)}


def sex_of_word(word: str) -> str:
    return _SEXES.get(word, "")


def sexes(texts: Sequence[str], column_name: str) -> list[str]:
    """`female`, `male`, `both` or `unknown` for each label, and nothing where it is not clear."""
    labels = [plain(text).strip(" .") for text in texts]
    found = []
    for label in labels:
        if is_total(label) or _BOTH.fullmatch(label):
            found.append("both")
        else:
            found.append(
                "unknown" if _UNKNOWN.fullmatch(label) else _SEXES.get(label, _LETTERS.get(label, ""))
            )
    # M is male beside F, but "mujer" beside H or V.
    meanings = {"male" if each in "fw" else "female" for each in {"f", "w", "h", "v"} & set(labels)}
    if not meanings and plain(column_name) not in ("sexo", "genero"):
        meanings = {"male"}
    m = meanings.pop() if len(meanings) == 1 else ""
    return [m if label == "m" else sex for label, sex in zip(labels, found, strict=True)]


class Period(NamedTuple):
    year: int
    length: int
    certain: bool = True


def periods(texts: Sequence[str]) -> list[Period | None]:
    """`2015-2020` is five years. `2015-2019` is five too if its neighbours show that ends are included."""
    bounds = [_years(plain(text)) for text in texts]
    spans = {each for each in bounds if each and each[1] > each[0]}
    starts, ends = {first for first, _ in spans}, {last for _, last in spans}

    def period(first: int, last: int) -> Period:
        length = last - first
        meets, abuts = last in starts or first in ends, last + 1 in starts or first - 1 in ends
        if length % 5 == 0:
            return Period(first, length or 1, certain=not length or meets or not abuts)
        # Moving periods, such as 2018-2020 and 2019-2021, meet and abut by chance.
        moving = any(first < bound < last for bound in starts | ends)
        if meets != abuts and not moving:
            return Period(first, length + abuts)
        return Period(first, length, certain=False)

    return [period(*each) if each else None for each in bounds]


def _years(label: str) -> tuple[int, int] | None:
    label = re.sub(r" ?(\*+|\(\w\))$", "", label)
    if found := re.fullmatch(r"([12])[ ,.](\d{3})|(\d{1,4})(?:[.,]0+)?|(\d{4})-(?:07-01|06-30)", label):
        year = int("".join(filter(None, found.groups())))
        return year, year
    if found := re.fullmatch(r"(\d{4}) ?(?:-+|/|_|to|a) ?(\d{4}|\d\d)", label):
        first, last = int(found[1]), int(found[2])
        if len(found[2]) == 2:
            last = first + (last - first) % 100
        if 0 <= last - first <= 30:
            return first, last
    return None


class Form(Enum):
    BARE = auto()  # a number alone: a single age or a lower bound
    RANGE = auto()
    OPEN = auto()
    UNKNOWN = auto()
    TOTAL = auto()
    UNREADABLE = auto()


class Age(NamedTuple):
    form: Form
    lower: int = UNKNOWN_AGE
    width: int = OPEN


def ages(texts: Sequence[str]) -> list[Age]:
    labels = [
        " ".join(_AGE_WORDS.sub(" ", plain(text)).replace("_", " ").split()).strip(".*") for text in texts
    ]
    spans = [_span(label) for label in labels]
    ranges = {each for each in spans if each and each[1] > each[0]}
    starts = {first for first, _ in ranges}
    # In 0-5, 5-10, 10-15 the upper bounds are not part of their groups.
    meeting = sum(last in starts for _, last in ranges)
    included = int(meeting <= sum(last + 1 in starts for _, last in ranges))
    last_ages = {last - 1 + included for _, last in ranges}
    if not ranges:
        numbers = {int(label) for label in labels if re.fullmatch("[0-9]{1,3}", label)}
        last_ages = {number for number in numbers if number - 1 in numbers}
    found = []
    for text, label, span in zip(texts, labels, spans, strict=True):
        if is_total(text) or _ALL_AGES.fullmatch(plain(text)):
            age = Age(Form.TOTAL)
        elif _UNKNOWN.fullmatch(plain(text).strip(".")):
            age = Age(Form.UNKNOWN)
        elif span and span[1] > OLDEST:
            age = Age(Form.OPEN, span[0])
        elif span:
            age = Age(Form.RANGE, span[0], max(span[1] - span[0] + included, 1))
        else:
            age = _age(label, last_ages)
        found.append(age if age.lower + max(age.width, 1) <= OLDEST + 1 else Age(Form.UNREADABLE))
    return found


def _span(label: str) -> tuple[int, int] | None:
    if found := re.fullmatch(r"\[?(\d{1,3}) ?(?:-+|to|a|t|~|\.\.| ) ?(\d{1,3})\]?", label):
        first, last = int(found[1]), int(found[2])
        return (first, last) if first <= last else None
    return _group_behind_date(label)


def _age(label: str, last_ages: set[int]) -> Age:
    label = re.sub(r"\b(one|uno?)$", "1", label)
    if found := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?", label):
        return Age(Form.BARE, int(found[1]), 1)
    if found := re.fullmatch(
        r"(?:<|lt|under|below|less than|menos|menor|menores|moins)(?: que)? ?(\d{1,3})", label
    ):
        return Age(Form.RANGE, 0, int(found[1])) if int(found[1]) else Age(Form.UNREADABLE)
    if found := re.fullmatch(
        r"(?:<=|≤) ?(\d{1,3})|(\d{1,3}) (?:and|or|y|o|et|ou) (?:under|less|menos|moins)", label
    ):
        return Age(Form.RANGE, 0, int(found[1] or found[2]) + 1)
    if found := re.fullmatch(
        rf"(\d{{1,3}}) ?(?:{_UPWARD})|(?:>=|≥|ge|\+) ?(\d{{1,3}})|\[(\d{{1,3}})(?:\.0)?, ?inf\)", label
    ):
        return Age(Form.OPEN, int(found[1] or found[2] or found[3]))
    if found := re.fullmatch(r"(?:>|over|above|more than|mas|mayores|plus) ?(\d{1,3})", label):
        # "Over 85" is written for 85+ as often as "over 84" is.
        return Age(Form.OPEN, int(found[1]) + (int(found[1]) in last_ages))
    if (found := re.fullmatch(r"\[(\d{1,3})(?:\.0)?, ?(\d{1,3})(?:\.0)?[)\[]", label)) and int(
        found[2]
    ) > int(found[1]):
        return Age(Form.RANGE, int(found[1]), int(found[2]) - int(found[1]))
    return Age(Form.UNREADABLE)


def _group_behind_date(label: str) -> tuple[int, int] | None:
    """The group that a spreadsheet took for a date, whichever of day and month it put first."""
    label = re.sub(r"[ t]0?0:00(:00)?$", "", label)
    if re.fullmatch(r"[345]\d{4}", label):  # the date's serial number
        label = (date(1899, 12, 30) + timedelta(int(label))).isoformat()
    for number, names in enumerate(_MONTHS.split(), 1):
        label = re.sub(rf"(?<![a-z])(?:{names})[a-z]*\.?", f" {number} ", label)
    if not re.fullmatch(r"[ 0-9/.,-]{3,14}", label) or re.fullmatch(r"[0-9.,]{1,5}|[0-9]+-[0-9]+", label):
        return None
    parts = [int(part) for part in re.findall("[0-9]+", label)]
    if len(parts) == 3:
        year = parts.pop(0 if parts[0] > 31 else 2)
        if year % 100 == 14 and sorted(parts) == [1, 10]:
            parts = [10, 14]
    parts = sorted(14 if part == 2014 else part for part in parts)
    return (parts[0], parts[1]) if tuple(parts) in _GROUPS_LIKE_DATES else None
