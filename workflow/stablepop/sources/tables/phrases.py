"""What a heading, a label or a line of a title says: its measure, unit, sex, age and time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from stablepop.sources.tables import ages, words
from stablepop.sources.tables.times import Day, is_time, take_times
from stablepop.sources.tables.words import either, plain, tokens, without_code

COUNTS = ("population", "exposure", "deaths", "births", "birth_exposure", "women_by_parity")
RATES = ("death_rate", "fertility_rate", "sex_ratio_at_birth", "qx")
MEASURES = (*COUNTS, *RATES, "lx")
OTHER = "other"
"""A quantity that is known and of no use, such as life expectancy or a percentage."""

FERTILITY = ("births", "fertility_rate")
WITHOUT_AGE = {"sex_ratio_at_birth", "women_by_parity"}
PLACES = ("location", "province", "code", "country", "name", "region")
"""The kinds of heading that can tell the location, best first."""

LEGEND = re.compile(r"\b(\w) ?= ?([^\W\d_]+(?: sex\w+)?)")
"""A code with its meaning, as in `1=Male`."""

_RATE_OF = {"deaths": "death_rate", "births": "fertility_rate"}
_LONGEST_PHRASE = 9
# Here case counts: lx are survivors, and Lx the years that they live.
_SYMBOL = re.compile(r"(?<![A-Za-z])[n15]?[_ ]?([mMqlLdpeTaS])_?(?:\(x(?:, ?n)?\)|x)(?![A-Za-z])")
_SYMBOLS = {"m": "death_rate", "M": "death_rate", "q": "qx", "l": "lx"}
_LETTERS = {"f": "female", "w": "female", "k": "female", "h": "male", "v": "male", "t": "both", "b": "both"}


class Facts(NamedTuple):
    measures: tuple[str, ...] = ()
    """In the order in which they are named; `rate` is one whose events are not."""
    topics: tuple[str, ...] = ()
    """Words such as `mortality`, which name a measure only as a heading."""
    keys: tuple[str, ...] = ()
    sex: str = ""  # or the letter that stands for one
    parent: str = ""
    age: str = ""
    times: tuple[str, ...] = ()
    day: Day | None = None
    power: int = 0
    """The numbers times ten to this power are persons, or rates per person."""
    percent: bool = False
    marks: frozenset[str] = frozenset()
    """Of `total`, `unknown`, `parts`, `projection`, `stamp` and `reached`."""
    rest: str = ""

    @property
    def measure(self) -> str:
        """The one measure that a heading or label names, OTHER, `rate` or nothing."""
        named = set(self.measures) - {"rate"} or set(self.topics if len(self.topics) == 1 else ())
        for leading in ("sex_ratio_at_birth", OTHER, "qx", "lx"):
            if leading in named:
                return leading
        if self.percent and not named & set(RATES):
            return OTHER
        per_head = self.power < 0 or "rate" in self.measures
        if per_head or named & set(RATES):
            named = {_RATE_OF.get(each, each) for each in named} - {"population"}
            return named.pop() if len(named) == 1 else OTHER if named else "rate"
        named = named - {"population"} or named
        return named.pop() if len(named) == 1 else OTHER if named else ""

    @property
    def key(self) -> str:
        """The dimension that a heading names, such as `age` in `Single-Year Ages Code`."""
        if self.measures and "further" not in self.keys:
            return ""
        keys = ["further" if key == "month" else key for key in self.keys]
        order = ("child", "age", "sex", "further", *PLACES, "date", "year")
        return next((key for key in order if key in keys), keys[0] if keys else "")

    @property
    def exact(self) -> bool:
        """Whether it is a key's name and no more."""
        more = (
            self.rest
            or self.measures
            or self.sex
            or self.age
            or self.times
            or self.marks & {"total", "unknown"}
        )
        return len(self.keys) == 1 and not more


@lru_cache(16384)
def facts(text: str) -> Facts:
    if re.fullmatch(r"[0-9]{1,3}(-[0-9]{1,3}|\+)?|", text):
        return Facts(age=text)
    if len(text) == 4 and text.isascii() and text.isdecimal() and is_time(text):
        return Facts(times=(text,))

    text = re.sub(r"^[A-Z][A-Z_\d]+: (?=\w)|(?: \d\d?){2,}$|(?<=Unnamed): \d+.*", "", text[:400])
    text = LEGEND.sub("", text)
    symbol = _SYMBOL.search(text)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<!\d)_|_(?!\d)|(?<=per)(?=\d)", " ", _SYMBOL.sub(" ", text))
    label = re.sub(r"[(\[]\w[)\]]$|\*+$|^([^(]*[a-z]) ?\d\)$", r"\1", plain(spaced))
    marks = {"reached"} if re.search(either("ages.reached"), label) else set()
    found: dict[str, list[str]] = defaultdict(list)
    power, day, age = 0, None, ""
    spans: list[str] = []
    rest: list[str] = []
    if meaning := _meanings().get("".join(tokens(label))):
        found[meaning[0]].append(meaning[1])
    else:
        label, power, per_head = _take_unit(label)
        found["measures"] += ["rate"] * per_head
        label, spans, day = take_times(ages.in_digits(label))
        # In `5-year groups` the number is no age, and a phrase such as `infant deaths` keeps its word.
        if (match := ages.find_age(label)) and not re.match(r"\d-year|infant.? \w", label[match.start() :]):
            label, age = f"{label[: match.start()]} {label[match.end() :]}", match[0].strip()
        rest = _scan(tokens(label), found)
    if symbol:
        found["measures"], rest = [_SYMBOLS.get(symbol[1], OTHER)], []
        found["keys"] = []
    sexes = set(found["sexes"])
    if len(rest) == 1 and not sexes and rest[0] in ("m", *_LETTERS):
        sexes = {rest.pop()}
    return Facts(
        measures=tuple(found["measures"]),
        topics=tuple(dict.fromkeys(found["topics"])),
        keys=tuple(dict.fromkeys(found["keys"])),
        sex="both" if len(sexes) > 1 else "".join(sexes),
        parent="".join(set(found["parents"])) if len(set(found["parents"])) == 1 else "",
        age=age,
        times=tuple(dict.fromkeys(spans)),
        day=day,
        power=power or -2 * ("%" in text),
        percent="%" in text,
        marks=frozenset(marks | set(found["marks"])),
        rest=" ".join(rest),
    )


def sexes(texts: Sequence[str], heading: str) -> list[str]:
    """`female`, `male`, `both` or `unknown` for each label, and nothing where it is not clear."""
    found = [_sex(text) for text in texts]
    letters = _LETTERS | ({"v": "female"} if plain(heading) == "geslacht" else {})
    # M is male beside F, but "mujer" beside H or V.
    meanings = {"male" if letters[each] == "female" else "female" for each in set("fwkhv") & set(found)}
    if not meanings and plain(heading) not in ("sexo", "genero"):
        meanings = {"male"}
    letters["m"] = meanings.pop() if len(meanings) == 1 else ""
    return [letters.get(sex, sex) for sex in found]


def _sex(text: str) -> str:
    if plain(text) in ("?", "u"):
        return "unknown"
    for each in map(facts, dict.fromkeys((text, without_code(text)))):
        if "unknown" in each.marks:
            return "unknown"
        if each.rest or each.age or each.times or each.measures:
            continue
        if each.sex or "total" in each.marks or each.keys == ("value",):
            return each.sex or "both"
    return "both" if re.fullmatch(r"m ?[+&/] ?[fkvw]|h ?[+&/] ?[fm]", plain(text)) else ""


def _scan(parts: list[str], found: dict[str, list[str]]) -> list[str]:
    """Note the meaning of each known phrase, the longest first. Returns the words that are left."""
    meanings, filler = _meanings(), _filler()
    rest, start = [], 0
    while start < len(parts):
        for end in range(min(len(parts), start + _LONGEST_PHRASE), start, -1):
            run = parts[start:end]
            meaning = meanings.get("".join(run))
            if not meaning and run[0] not in filler and run[-1] not in filler:
                meaning = meanings.get("".join(word for word in run if word not in filler))
            # `Age-specific death rates` does not say `age at death`.
            if len(run) > 1 and meanings.get("".join(parts[end - 1 : end + 1]), ("",))[0] == "measures":
                meaning = None if end < len(parts) and meaning and meaning[0] == "keys" else meaning
            # `2a Live births` does not say `alive`.
            if meaning and (run[0] not in filler if len(run) == 1 else "".join(run) not in _single_words()):
                found[meaning[0]].append(meaning[1])
                start = end
                break
        else:
            rest += [] if parts[start] in filler else [parts[start]]
            start += 1
    return rest


@cache
def _filler() -> frozenset[str]:
    return frozenset(map(words.squeezed, words.phrases("filler")))


@cache
def _single_words() -> frozenset[str]:
    groups = (words.group(name).values() for name in ("keys", "measures", "sexes", "parents", "topics"))
    phrases = [tokens(phrase) for each in groups for phrases in each for phrase in phrases]
    return frozenset(parts[0] for parts in phrases if len(parts) == 1) - {
        "".join(parts) for parts in phrases if len(parts) > 1
    }


@cache
def _meanings() -> dict[str, tuple[str, str]]:
    """The group and entry of each phrase, by its letters with and without the filler."""
    entries: list[tuple[tuple[str, str], Iterable[str]]] = [
        ((name, entry), phrases)
        for name in ("keys", "measures", "sexes", "parents", "topics")
        for entry, phrases in words.group(name).items()
    ]
    entries += [(("marks", "total"), words.phrases("all"))]
    entries += [
        (("marks", name), words.phrases(name))
        for name in ("total", "unknown", "parts", "projection", "stamp")
    ]
    entries += [(("keys", "age"), words.phrases("ages.reached"))]
    meanings: dict[str, tuple[str, str]] = {}
    split = [(meaning, tokens(phrase)) for meaning, phrases in entries for phrase in phrases]
    for meaning, parts in split:
        meanings.setdefault("".join(parts), meaning)
    for meaning, parts in split:
        if len(kept := [word for word in parts if word not in _filler()]) > 1:
            meanings.setdefault("".join(kept), meaning)
    return meanings


@cache
def _units() -> list[tuple[re.Pattern[str], int, bool]]:
    """Each unit, with its power of ten and whether it makes a rate."""
    per, of = rf"(?:{either('units.per')}|/) ?", rf" ?{either('units.of')}"
    divisors = {
        -5: rf"100[ ,.']?000|100 ?k\b|{either('units.hundred_thousand')}",
        -4: r"10[ ,.']?000",
        -3: rf"1[ ,.']?000|{either('units.thousand')}",
        -2: rf"100|{either('units.hundred')}",
    }
    thousand = r"1[ ,.]?000(?![ ,.]?\d)"
    multiples = {
        3: rf"{either('units.thousands')}|\b1?[,']?000s\b|'000\b|\(1?[ ,.]?000\)"
        rf"|(?:\b(?:x|in|en|i)|×) ?{thousand}"
        rf"|(?:^|\(){thousand}(?={of})",
        6: either("units.millions"),
    }
    units = [(rf"{per}(?:{each})(?![ ,.]?\d)(?:{of})?", power, True) for power, each in divisors.items()]
    units += [(r"‰|\bpromille\b", -3, True), (rf"\bper{of}", 0, True)]
    units += [(each, power, False) for power, each in multiples.items()]
    return [(re.compile(pattern), power, rate) for pattern, power, rate in units]


def _take_unit(label: str) -> tuple[str, int, bool]:
    for pattern, power, rate in _units():
        rest, count = pattern.subn(" ", label)
        if count:
            return rest, power, rate
    return label, 0, False
