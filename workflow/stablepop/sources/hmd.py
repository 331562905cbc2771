"""The period files of the Human Mortality Database and the Human Fertility Database.

Both give a title, a header and padded columns. The title tells the item and the country; where it has
been removed, the file's name and folder do.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources import labels
from stablepop.sources.delimited import Block, Header, blocks, find_header
from stablepop.sources.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.labels import Located
from stablepop.sources.locations import fold
from stablepop.sources.observations import OPEN, SEXES, Chunk, Origin, Place, Selection, observations


class _Item(NamedTuple):
    measure: str
    title: str  # a pattern for what follows the country
    name: str  # a pattern for the end of the file's name
    columns: dict[str, str]  # by sex
    publisher: str = "hmd"


_BY_SEX = {"female": "Female", "male": "Male"}
_SQUARES = r" by calendar year and age \(Lexis squares"
_ITEMS = (
    _Item("deaths", r"Deaths \((period )?[15]x1\)", "Deaths_[15]x1", _BY_SEX),
    _Item("exposure", r"Exposure to risk \((period )?[15]x1\)", "Exposures_[15]x1", _BY_SEX),
    _Item("death_rate", r"Death rates \((period )?[15]x1\)", "(?<!c)Mx_[15]x1", _BY_SEX),
    _Item("population_start", r"Population size\W*(\(|Last mod)", "Population5?", _BY_SEX),
    _Item("life_table_rate", r"Life tables \(period [15]x1\),? *Females", "fltper_[15]x1", {"female": "mx"}),
    _Item("life_table_rate", r"Life tables \(period [15]x1\),? *Males", "mltper_[15]x1", {"male": "mx"}),
    _Item("fertility_rate", "Period fertility rates" + _SQUARES, "asfrRR", {"female": "ASFR"}, "hfd"),
    _Item("births", "Live births" + _SQUARES, "(?<!tot)birthsRR", {"female": "Total"}, "hfd"),
    _Item(
        "birth_exposure", "Female population exposure" + _SQUARES, "exposRR", {"female": "Exposure"}, "hfd"
    ),
    _Item("sex_ratio_at_birth", r"Births\W*(\(|Last mod)", "Births", _BY_SEX),
)
_OWN_NAME = re.compile(r".*(_[15]x(1|5|10)|(asfr|births|expos)(RR|TR|VH|VV)(bo)?)\.txt")
_CODE_COLUMNS = ("Code", "PopName")
_OWN_COLUMNS = {
    *("", "code", "popname", "year", "age", "female", "male", "total", "asfr", "exposure"),
    *("mx", "qx", "ax", "lx", "dx", "tx", "ex"),
}

_WHOLE_COUNTRIES = {"FRATNP": "FRA", "DEUTNP": "DEU", "GBR_NP": "GBR", "NZL_NP": "NZL"}
_PARTS = {  # words of a folded title; the first match counts
    "francecivil": "FRACNP",
    "walescivil": "GBRCENW",
    "englandandwales": "GBRTENW",
    "scotland": "GBR_SCO",
    "northernireland": "GBR_NIR",
    "eastgermany|germanyeast": "DEUTE",
    "westgermany|germanywest": "DEUTW",
    "nonmaori": "NZL_NM",
    "maori": "NZL_MA",
}


def recognise(document: Document) -> bool:
    title = _title(document)
    if re.search(r"Last modified:.*(Methods Protocol|MPv\d)|Last modified: \d\d/\d\d/\d{4}", title):
        return not any(find_header(document, sex) for sex in ("sex", "sexo", "sexe"))
    if find_header(document, "PopName", "LDB") or "InputDB" in document.path.parts:
        return True
    header, (item, _) = _header(document), _identify(document)
    if header and item:
        # A user's own `Births.csv` must not pass for theirs.
        by_age = item.measure != "sex_ratio_at_birth"
        needed = [*item.columns.values(), *["Total"] * (item.columns is _BY_SEX)]
        return header.has(*needed) and header.has("Age") == by_age and set(header.names) <= _OWN_COLUMNS
    # A file under one of their names that holds no table at all is a download gone wrong.
    return bool(_OWN_NAME.fullmatch(document.path.name)) and not find_header(document, "age", "sex")


def unused(document: Document) -> str | None:
    header, (item, _) = _header(document), _identify(document)
    if item is None or (header and any(map(header.has, ("Cohort", "LDB", "Month", "ASFR1", "B1")))):
        return (
            "an HMD or HFD item that is not needed; those read are Population, Births, Deaths, Exposures, "
            "Mx, fltper and mltper (1x1 or 5x1), asfrRR, birthsRR and exposRR"
        )
    return None


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    # The publisher's archives hold each item by single ages and again in groups.
    single = {_without_age_step(each) for each in documents if not _in_groups(each)}
    for document in documents:
        if not (_in_groups(document) and _without_age_step(document) in single):
            yield from _read(document, selection)


def _in_groups(document: Document) -> bool:
    return bool(re.search("_5x1|Population5", document.path.name))


def _without_age_step(document: Document) -> str:
    return re.sub("(?<=_)[15](?=x1)|(?<=Population)5", "", document.name)


def _header(document: Document) -> Header | None:
    header = find_header(document, "Year")
    return header if header and len(header.names) > 1 else None


def _title(document: Document) -> str:
    header = _header(document)
    lines = document.lines[: header.line - 1 if header else 2]
    return " ".join(" ".join(lines).replace('"', " ").split())


def _identify(document: Document) -> tuple[_Item | None, str]:
    """The item, and the words before it in the title."""
    title = _title(document)
    for item in _ITEMS:
        if match := re.search(item.title, title):
            return item, title[: match.start()].strip(" ,;")
    if "last modified" in title.lower():
        return None, ""
    name = document.path.name
    return next((item for item in _ITEMS if re.search(f"{item.name}(?![A-Za-z0-9])", name)), None), ""


def _read(document: Document, selection: Selection) -> Iterator[Chunk]:
    header, (item, titled) = _header(document), _identify(document)
    assert item
    if header is None:
        raise InputError(
            f"is not {item.publisher.upper()} data: it has no header with Year and Age",
            file=document.name,
            remedy=DOWNLOAD_AGAIN,
        )
    origin = Origin(document.name, document.source, item.publisher, counted=True)
    code_column = next(filter(header.has, _CODE_COLUMNS), None)
    texts = ["Year"] if item.measure == "sex_ratio_at_birth" else ["Year", "Age"]
    if code_column:
        texts.append(code_column)
    else:
        found = [_location(document, item, titled)]
        if not selection.location(*found[0]):
            nothing = observations(location=[], year=0, sex=[], measure=[], age=0, width=0, value=[])
            yield Chunk(origin, nothing, dict(found))
            return
    for block in blocks(document, header, numbers=list(item.columns.values()), labels=texts):
        if code_column:
            positions, found = block.parsed(code_column, _coded, "a country's code")
        else:
            positions = np.zeros(len(block), int)
        rows = pd.concat(list(_rows(block, item, found, positions, selection)), ignore_index=True)
        yield Chunk(origin, rows, dict(found), labels.unmatched(found, selection, document.name))


def _rows(
    block: Block, item: _Item, found: list[Located], positions: np.ndarray, selection: Selection
) -> Iterator[pd.DataFrame]:
    years, closing = block.mapped("Year", _year, "a year").T
    if closing.any() and item.measure != "population_start":
        raise block.error(int(closing.argmax()), "only a population can have a year that ends in a minus")
    values = {sex: block.numbers(column) for sex, column in item.columns.items()}
    if item.measure == "sex_ratio_at_birth":
        ages, widths = np.zeros_like(years), np.full_like(years, OPEN)
        values = {"female": values["male"] / np.where(values["female"] > 0, values["female"], np.nan)}
    else:
        parse = _mothers_age if item.publisher == "hfd" else labels.age_group
        ages, widths = block.mapped("Age", parse, "an age").T
    keep = np.array([selection.location(*each) for each in found])[positions]
    keep &= labels.selected_years(years, selection, item.measure)
    for sex in filter(values.__contains__, SEXES):
        yield observations(
            location=labels.located(found, positions[keep]),
            year=(years - closing)[keep],
            sex=sex,
            measure=pd.Categorical.from_codes(closing[keep], [item.measure, "population_end"]),
            age=ages[keep],
            width=widths[keep],
            value=values[sex][keep],
        )


def _year(label: str) -> tuple[int, int] | None:
    """The year, and 1 for `1959-`: the count within the old borders, which closes the year before."""
    match = re.fullmatch(r"([1-9][0-9]{3})([-+]?)", label)
    return (int(match[1]), int(match[2] == "-")) if match else None


def _mothers_age(label: str) -> tuple[int, int] | None:
    """HFD divides the births at `12-` and `55+` by the women of just those ages."""
    return labels.age_group(label.rstrip("-+"))


def _coded(code: str) -> Located | None:
    return (_known_code(code) or (code, Place(code))) if code else None


def _known_code(code: str) -> Located | None:
    if not re.fullmatch(r"[A-Z]{3}[A-Z_]*", code):
        return None
    return labels.known_location(_WHOLE_COUNTRIES.get(code, code))


def _location(document: Document, item: _Item, titled: str) -> Located:
    prefix = re.split(item.name, document.path.name)[0].strip("._- ")
    named = _known_code(prefix)
    if named and named[0] in labels.PARTS_OF_COUNTRIES:
        return named
    if titled:
        part = next((code for words, code in _PARTS.items() if re.search(words, fold(titled))), None)
        whole = re.sub(r"(?i)^the |,? total( national)? population$", "", titled)
        return labels.known_location(part or whole) or named or (titled, Place(titled))
    folders = [folder for folder in reversed(document.path.parts[:-1]) if folder != "STATS"]
    if found := named or (_known_code(folders[0]) if folders else None):
        return found
    example = f"NOR{'.' * (item.publisher == 'hmd')}{document.path.name}"
    raise InputError(
        "names no country in a title, in its name or in its folder's",
        file=document.name,
        remedy=f"Put the country's code first in the name, as in {example}.",
    )
