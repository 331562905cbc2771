"""The period files of the Human Mortality Database, its regional relatives and the Human Fertility Database.

All give a title, a header and padded columns. The title tells the item and the country; where it has
been removed, the file's name and folder do.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.observations import BOTH, OPEN, Chunk, Origin, Place, Selection, observations
from stablepop.sources.publishers import labels
from stablepop.sources.publishers.delimited import Block, Header, find_header
from stablepop.sources.publishers.dimensions import reduced
from stablepop.sources.publishers.labels import Located


class _Item(NamedTuple):
    measure: str
    title: str  # a pattern for what follows the country
    name: str  # a pattern for the end of the file's name
    columns: dict[str, str]  # by sex
    publisher: str = "hmd"


_BY_SEX = {"female": "Female", "male": "Male"}
_STEPS = "[15]x(?:10|1|5)"  # years of age by calendar years
_SQUARES = r" by calendar year(?: and age|, age and birth order) \(Lexis squares"
_LIFE_TABLES = rf"Life tables \(period {_STEPS}\),? *"
_ITEMS = (
    _Item("deaths", rf"Deaths \((period )?{_STEPS}\)", f"Deaths_{_STEPS}", _BY_SEX),
    _Item("exposure", rf"Exposure to risk \((period )?{_STEPS}\)", f"Exposures_{_STEPS}", _BY_SEX),
    _Item("death_rate", rf"Death rates \((period )?{_STEPS}\)", f"Mx_{_STEPS}", _BY_SEX),
    _Item("population_start", r"Population size\W*(\(|Last mod)", "Population5?", _BY_SEX),
    _Item("life_table_rate", _LIFE_TABLES + "Females", f"fltper_{_STEPS}", {"female": "mx"}),
    _Item("life_table_rate", _LIFE_TABLES + "Males", f"mltper_{_STEPS}", {"male": "mx"}),
    _Item("life_table_rate", _LIFE_TABLES + "(Total|Both)", f"bltper_{_STEPS}", {BOTH: "mx"}),
    _Item("fertility_rate", "Period fertility rates" + _SQUARES, "asfrRR(?:bo)?", {"female": "ASFR"}, "hfd"),
    _Item("births", "Live births" + _SQUARES, "(?<!tot)birthsRR(?:bo)?", {"female": "Total"}, "hfd"),
    _Item(
        "birth_exposure", "Female population exposure" + _SQUARES, "exposRR", {"female": "Exposure"}, "hfd"
    ),
    _Item("sex_ratio_at_birth", r"Births\W*(\(|Last mod)", "Births", _BY_SEX),
)
_MORTALITY = ("deaths", "death_rate", "life_table_rate")
_OWN_NAME = re.compile(rf".*(_{_STEPS}|(asfr|births|expos)(RR|TR|VH|VV)(bo)?)\.txt")
_COHORT_NAME = re.compile(rf"(cMx|cExposures|ltcoh)_{_STEPS}")
_CODE_COLUMNS = ("Code", "PopName")
_OWN_COLUMNS = {
    *("", "code", "popname", "year", "age", "female", "male", "total", "asfr", "exposure"),
    *("mx", "qx", "ax", "lx", "dx", "tx", "ex"),
    *(f"{name}{order}" for name in ("asfr", "b") for order in (1, 2, 3, 4, "5p")),
}

WHOLE_COUNTRIES = {"FRATNP": "FRA", "DEUTNP": "DEU", "GBR_NP": "GBR", "NZL_NP": "NZL"}
_PROVINCE = re.compile(r"Canada ?-+ ?(\w.*)")


def recognise(document: Document) -> bool:
    title = _title(document)
    if re.search(r"Last modified:.*(Methods Protocol|MPv\d)|Last modified: \d\d/\d\d/\d{4}", title):
        return not any(find_header(document, sex) for sex in ("sex", "sexo", "sexe"))
    if (
        find_header(document, "PopName", "LDB")
        or "InputDB" in document.path.parts
        or _is_of_cohorts(document)
    ):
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
    if _is_of_cohorts(document):
        return "a table of cohorts by year of birth, where one of periods by calendar year is needed"
    header, (item, _) = _header(document), _identify(document)
    if item is None or (header and any(map(header.has, ("Cohort", "LDB", "Month")))):
        return (
            "an HMD or HFD item that is not needed; those read are Population, Births, Deaths, Exposures, "
            "Mx, fltper, mltper, bltper, asfrRR, birthsRR and exposRR"
        )
    return None


def superseded(documents: list[Document]) -> dict[str, str]:
    """The publisher's archives hold the same data in several groupings, of which the finest is read."""
    names = {each.name for each in documents}
    found = {}
    for each in documents:
        finer = re.sub(r"(?<=_)5(?=x)", "1", re.sub(r"(?<=Population)5|(?<=RR)bo", "", each.name))
        if finer != each.name and finer in names:
            found[each.name] = f"the same data as {finer}"
    periodic = [(each, item) for each in documents if (item := _identify(each)[0]) and _STEPS in item.name]
    places = [_place_key(each, item) for each, item in periodic]
    shortest: dict[str, int] = {}
    by_sex = set()
    for (each, item), place in zip(periodic, places, strict=True):
        if item.measure in _MORTALITY:
            shortest[place] = min(_period(each), shortest.get(place, _period(each)))
            by_sex |= {place} if BOTH not in item.columns else set()
    for (each, item), place in zip(periodic, places, strict=True):
        if _period(each) > shortest.get(place, _period(each)):
            found[each.name] = "by longer periods than another file of the same population"
        elif BOTH in item.columns and place in by_sex and not each.named:
            found[each.name] = "a life table of both sexes, whose mortality another file has by sex"
    return found


def apart(documents: list[Document]) -> list[list[Document]]:
    return [[document] for document in documents]


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    for document in documents:
        yield from _read(document, selection)


def _is_of_cohorts(document: Document) -> bool:
    """They have the columns of the period tables, so only the title or the name tells."""
    if match := re.search(rf"(?i)\((cohort|period) {_STEPS}\)", _title(document)):
        return match[1].lower() == "cohort"
    return bool(_COHORT_NAME.search(document.path.name))


def _period(document: Document) -> int:
    match = re.search(r"[15]x(10|1|5)(?![0-9])", f"{_title(document)} {document.path.name}")
    return int(match[1]) if match else 1


def _place_key(document: Document, item: _Item) -> str:
    """A file that codes its countries in a column, or has no header, goes with those of its source."""
    header = _header(document)
    if header is None or any(map(header.has, _CODE_COLUMNS)):
        return document.source
    return _location(document, item, _identify(document)[1])[0]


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
    origin = Origin(document.name, document.source, _publisher(item, titled), counted=True)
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
    file = reduced(document, header, texts, _OWN_COLUMNS)
    for block in file.blocks(numbers=list(item.columns.values()), labels=texts):
        if code_column:
            positions, found = block.parsed(code_column, _coded, "a country's code")
        else:
            positions = np.zeros(len(block), int)
        rows = pd.concat(list(_rows(block, item, found, positions, selection)), ignore_index=True)
        notes = [] if origin.publisher == "chmd" else labels.unmatched(found, selection, document.name)
        yield Chunk(origin, rows, dict(found), notes + file.notes(dict(found)))


def _publisher(item: _Item, titled: str) -> str:
    """HMD has countries and a few of their parts. Any other place is that of a regional database."""
    if item.publisher == "hfd" or not titled or _titled_location(titled):
        return item.publisher
    return "chmd" if _PROVINCE.fullmatch(titled) else "hmd_relative"


def _rows(
    block: Block, item: _Item, found: list[Located], positions: np.ndarray, selection: Selection
) -> Iterator[pd.DataFrame]:
    years, periods, closing = block.mapped("Year", _year, "a year").T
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
    for sex in values:
        yield observations(
            location=labels.located(found, positions[keep]),
            year=(years - closing)[keep],
            period_years=periods[keep],
            sex=sex,
            measure=pd.Categorical.from_codes(closing[keep], [item.measure, "population_end"]),
            age=ages[keep],
            width=widths[keep],
            value=values[sex][keep],
        )


def _year(label: str) -> tuple[int, int, int] | None:
    """The first year, the number of years, and 1 for `1959-`, which closes the year before in old borders."""
    match = re.fullmatch(r"([1-9][0-9]{3})(?:-([0-9]{4})|([-+]?))", label)
    if not match or int(match[2] or match[1]) < int(match[1]):
        return None
    return int(match[1]), int(match[2] or match[1]) - int(match[1]) + 1, int(match[3] == "-")


def _mothers_age(label: str) -> tuple[int, int] | None:
    """HFD divides the births at `12-` and `55+` by the women of just those ages."""
    return labels.age_group(label.rstrip("-+"))


def _coded(code: str) -> Located | None:
    return (_known_code(code) or (code, Place(code))) if code else None


def _known_code(code: str) -> Located | None:
    if not re.fullmatch(r"[A-Z]{3}[A-Z_]*", code):
        return None
    return labels.known_location(WHOLE_COUNTRIES.get(code, code))


def _titled_location(titled: str) -> Located | None:
    whole = re.sub(r"(?i)^the |,? total( national)? population$", "", titled)
    return labels.known_location(labels.part_of_country(titled) or whole)


def _location(document: Document, item: _Item, titled: str) -> Located:
    prefix = re.split(item.name, document.path.name)[0].strip("._- ")
    named = _known_code(prefix)
    if named and named[0] in labels.PARTS_OF_COUNTRIES:
        return named
    if titled:
        province = _PROVINCE.fullmatch(titled)
        return _titled_location(titled) or named or (titled, Place(province[1] if province else titled))
    folders = [folder for folder in reversed(document.path.parts[:-1]) if folder != "STATS"]
    if found := named or (_known_code(folders[0]) if folders else None):
        return found
    example = f"NOR{'.' * (item.publisher == 'hmd')}{document.path.name}"
    raise InputError(
        "names no country in a title, in its name or in its folder's",
        file=document.name,
        remedy=f"Put the country's code first in the name, as in {example}.",
    )
