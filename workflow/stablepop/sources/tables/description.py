"""What a user says of a file, and the questions that ask for it."""

import codecs
import json
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from stablepop.errors import InputError, did_you_mean, quoted
from stablepop.sources.tables import times
from stablepop.sources.tables.phrases import MEASURES, facts, sexes
from stablepop.sources.tables.words import plain, text_of, without_code

FACTS = ("location", "year", "period_years", "sex", "measure", "date")
_LAYOUT = ("columns", "labels", "where", "sheet", "unit", "zero", "encoding", "decimal")


@dataclass(frozen=True)
class Description:
    """An entry of `sources`, with each value as text. An empty one is not stated."""

    location: str = ""
    year: str = ""
    period_years: str = ""
    sex: str = ""
    measure: str = ""
    date: str = ""
    encoding: str = ""
    decimal: str = ""
    unit: tuple[str, ...] = ()
    zero: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def gives_layout(self) -> bool:
        """Whether it says how the file is to be read, which only the general reader can follow."""
        return any(getattr(self, name) for name in _LAYOUT)

    def over(self, other: "Description") -> "Description":
        """This one, with the other's word where it has none."""
        merged: dict[str, Any] = {}
        for name in (each.name for each in fields(self)):
            own, theirs = getattr(self, name), getattr(other, name)
            merged[name] = {**theirs, **own} if isinstance(own, Mapping) else own or theirs
        return Description(**merged)

    def column(self, heading: str, position: int | None = None) -> str | None:
        """What `columns` calls a heading, or the column at a position that is counted from 0."""
        by_name = {plain(name): meaning for name, meaning in self.columns.items()}
        numbers = () if position is None else (f"column {position + 1}", str(position + 1))
        return next((by_name[name] for name in (*spellings(heading), *numbers) if name in by_name), None)

    def day(self) -> times.Day | None:
        said = facts(self.date)
        dated = times.times(said.times[:1] or [""])[0]
        return said.day or (dated.day if dated else None)


class Ask(NamedTuple):
    """One thing that a table leaves open, and the line of a description that settles it."""

    cause: str
    key: str
    example: str
    hint: str = ""
    place: str = ""


class Question(InputError):
    """A table that can be read once its description says more."""

    def __init__(self, file: str, asks: Sequence[Ask]) -> None:
        self.asks = list(dict.fromkeys(asks))
        text = (
            f"{', '.join(filter(None, (file, asks[0].place)))}: {'; '.join(ask.cause for ask in self.asks)}."
        )
        flags = [f"--assume {ask.key}=..." for ask in self.asks if ask.key in FACTS]
        alternative = f"\nOr give {' '.join(flags)}" if len(flags) == len(self.asks) else ""
        super().__init__(f"{text}\n{lines_to_add(file, self.asks)}{alternative}")


def ask_encoding(garbled: str) -> Ask:
    cause = f"{quoted(garbled)} is in an encoding that cannot be told"
    return Ask(cause, "encoding", "cp1251", "or shift-jis, gbk, euc-kr...; or save the file as UTF-8")


def lines_to_add(file: str, asks: Iterable[Ask]) -> str:
    by_key = {ask.key: ask for ask in reversed(list(asks))}
    lines = [f"{ask.key}: {ask.example}{ask.hint and f'  # {ask.hint}'}" for ask in reversed(by_key.values())]
    entry = f"- file: {in_yaml(file)}\n" + textwrap.indent("\n".join(lines), "  ")
    return f"Say it under `sources` in the config:\n{textwrap.indent(entry, '  ')}"


def in_yaml(text: str) -> str:
    """A text as it has to stand in a config."""
    simple = re.fullmatch(r"[^\W\d_][\w ./-]*\w", text) and len(text) > 5 and plain(text) != "false"
    return text if simple else json.dumps(text, ensure_ascii=False)


def spellings(label: str) -> list[str]:
    """The plain forms by which a user may name a label: whole, and its code or its words alone."""
    words = without_code(re.sub(r"^(\d+) ", r"\1: ", label))
    code = label.removesuffix(words).strip(" :-")
    return [plain(each) for each in dict.fromkeys((label, words, code)) if each]


def described(entry: str | Mapping[str, Any], origin: str) -> Description:
    """The description in an entry of `sources`, or in the setting `assume`."""
    given = {} if isinstance(entry, str) else {key: each for key, each in entry.items() if each is not None}
    given.pop("file", None)
    for key, value in given.items():
        if key == "where":
            given[key] = {text_of(name): _texts(labels) for name, labels in value.items()}
        elif isinstance(value, Mapping):
            given[key] = {text_of(name): text_of(meaning) for name, meaning in value.items()}
        else:
            given[key] = _texts(value) if key in ("unit", "zero", "sheet") else text_of(value)
    return _checked(Description(**given), origin)


def _texts(value: Any) -> tuple[str, ...]:
    return tuple(map(text_of, value if isinstance(value, list) else [value]))


def _checked(given: Description, origin: str) -> Description:
    def refuse(key: str, text: str, remedy: str) -> InputError:
        return InputError(f"{quoted(text)} is not understood", file=origin, place=key, remedy=remedy)

    measure = facts(given.measure).measure
    if given.measure and measure not in MEASURES:
        remedy = did_you_mean(given.measure, MEASURES) or f"Choose from: {', '.join(MEASURES)}."
        raise refuse("measure", given.measure, remedy)
    if given.year and not times.times([given.year])[0]:
        raise refuse("year", given.year, "Write 2020, or a period as 2015-2020.")
    if given.sex and sexes([given.sex], "")[0] not in ("female", "male", "both"):
        raise refuse("sex", given.sex, "Write female, male or both.")
    if given.date and not given.day():
        raise refuse("date", given.date, "Write 1 January, 31 December, mid-year or 2020-03-15.")
    for unit in given.unit:
        if facts(unit).rest or facts(unit).age:
            raise refuse("unit", unit, "Write persons, thousands, millions, per 100, per 1000 or per 100000.")
    if given.encoding:
        try:
            codecs.getincrementaldecoder(given.encoding)
            b"a".decode(given.encoding, "replace")
        except (LookupError, UnicodeError):
            raise refuse("encoding", given.encoding, "Name one such as cp1251, shift-jis or gbk.") from None
    return replace(given, measure=measure)
