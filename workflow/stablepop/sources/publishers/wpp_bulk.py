"""The bulk CSV files of World Population Prospects, from the revision of 2022 on: the medium variant.

Columns tell the kinds of file apart, but for the four kinds of population, which differ only by name.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.errors import InputError, listed
from stablepop.settings import LAST_YEAR
from stablepop.sources.files.document import Document
from stablepop.sources.observations import ALL_SEXES, OPEN, Chunk, Note, Selection, observations
from stablepop.sources.publishers import labels
from stablepop.sources.publishers.delimited import Block, Header, blocks, first_cells, header_of, require
from stablepop.sources.publishers.dimensions import reduced


class _Kind(NamedTuple):
    measure: str
    columns: tuple[str, ...]  # female and male; one column alone is female, unless the file has `Sex`
    scale: float
    companions: tuple[str, ...]  # by which the kind is still known when its own column is renamed


_KINDS = (
    _Kind("death_rate", ("mx",), 1, ("qx", "ex")),
    _Kind("fertility_rate", ("ASFR",), 1e-3, ("PASFR",)),
    _Kind("deaths", ("DeathFemale", "DeathMale"), 1e3, ("DeathTotal",)),
    _Kind("population", ("PopFemale", "PopMale"), 1e3, ("PopTotal",)),
    _Kind("sex_ratio_at_birth", ("SRB",), 1e-2, ("NRR", "TPopulation1July")),
)
_OWN_COLUMNS = ("SortOrder", "LocID", "ISO3_code", "LocTypeID", "VarID", "MidPeriod", "AgeGrpStart")
# A table cut down to a few columns is still in thousands, and must not pass for a user's own in persons.
_REMNANTS = (("PASFR", "Births"), ("ASFR", "Births", "Time", "AgeGrp"))
_THOUSANDS = ("PopFemale", "DeathFemale")
_AS_PUBLISHED = (
    "Give the UN's columns their names again. For a table of your own, name them as `stablepop init` does "
    "and state the UN's units, as in 'births (thousands)'."
)
_KEYS = ("LocID", "Variant", "Time", "AgeGrpStart", "AgeGrpSpan")
_DESCRIPTIONS = ("Notes", "ISO3_code", "ISO2code", "SDMXcode", "LocTypeName", "Location", "AgeGrp")
_COUNTRY_TYPE = 4
_FIRST_REVISION, _LATEST_REVISION = 2022, 2024


def recognise(document: Document) -> bool:
    header = _header(document)
    return _is_notes(document) or bool(header and (_kind(header) or header.has("VarID")))


def unused(document: Document) -> str | None:
    if _is_notes(document):
        return "the UN's notes on its tables"
    header = _header(document)
    assert header
    kind, name = _kind(header), document.path.name.lower()
    if (_revision(document) or _LATEST_REVISION) < _FIRST_REVISION:
        return "a CSV file of a WPP revision before 2022, which is read from the UN's R package instead"
    if kind is None or (kind.measure == "population" and not any("age" in each for each in header.names)):
        return "a WPP table without population, deaths or fertility by age"
    if "percentage" in name:
        return "a WPP table of percentages, not of persons"
    others = {cell.lower() for cell in first_cells(document, header, "Variant") if not labels.is_medium(cell)}
    if "othervariants" in name or any(f"_{variant}_" in name for variant in others):
        return "a WPP table of other variants than the medium one"
    return None


def superseded(documents: list[Document]) -> dict[str, str]:
    mains = [each for each in documents if not _is_update(each)]
    tables = [each for each in mains if _is_life_table(each)]
    both = [each for each in tables if _is_of_both_sexes(each)]
    by_sex = {each.source for each in tables if each not in both}
    reason = "a life table of both sexes, which its source has by sex"
    found = {each.name: reason for each in both if each.source in by_sex}
    read = {_table_name(each) for each in mains if each.name not in found}
    for each in filter(_is_update, documents if mains else ()):
        if _table_name(each) not in read:
            found[each.name] = "the UN's correction of a table that is not read"
    return found


def apart(documents: list[Document]) -> list[list[Document]]:
    tables = defaultdict(list)
    for document in documents:
        tables[_table_name(document)].append(document)
    return list(tables.values())


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    """The files of one table."""
    mains = (chunk for each in documents if not _is_update(each) for chunk in _read(each, selection))
    updates = [chunk for each in documents if _is_update(each) for chunk in _read(each, selection)]
    yield from updates if all(map(_is_update, documents)) else _corrected(mains, updates)


def _is_update(document: Document) -> bool:
    return document.path.stem.lower().endswith("_update")


def _table_name(document: Document) -> str:
    """What a table's files of estimates, projections and corrections have in common."""
    return re.sub(r"_medium|_update$|_\d{4}-\d{4}", "", document.path.stem.lower())


def _corrected(chunks: Iterable[Chunk], updates: list[Chunk]) -> Iterator[Chunk]:
    """The UN leaves its files as they are. A correction replaces their rows of its locations and years."""
    corrected = {key for update in updates for key in labels.location_years(update.rows).unique()}
    replaced = set()
    for chunk in chunks:
        if corrected:
            keys = labels.location_years(chunk.rows)
            replaced.update(keys[outdated := keys.isin(corrected)].unique())
            chunk = replace(chunk, rows=chunk.rows[~outdated])
        yield chunk
    for update in updates:
        if replaced and len(rows := update.rows[labels.location_years(update.rows).isin(replaced)]):
            yield replace(update, rows=rows)


def _is_life_table(document: Document) -> bool:
    header = _header(document)
    return bool(header and header.has("mx", "Sex"))


def _is_of_both_sexes(document: Document) -> bool:
    header = _header(document)
    assert header
    return {labels.sex_position(cell) for cell in first_cells(document, header, "Sex")} == {
        labels.BOTH_SEXES
    } and all(
        (block.mapped("Sex", labels.sex_position, "a sex") == labels.BOTH_SEXES).all()
        for block in blocks(document, header, labels=["Sex"])
    )


def _is_notes(document: Document) -> bool:
    return bool(re.fullmatch(r"(?i)wpp\d{4}_\w+_notes\.csv", document.path.name))


def _header(document: Document) -> Header | None:
    """`loc_id` and `Loc ID` are `LocID`, as R and spreadsheets may have left it."""
    for number, line in enumerate(document.lines, 1):
        if re.search(r"loc.?id|var.?id|age.?grp|asfr|female", line.lower()) and "\0" not in line:
            header = header_of(line, number)
            names = [re.sub(r"[ ._]", "", name).replace("iso3code", "iso3_code") for name in header.names]
            if _is_theirs(header := replace(header, names=names), document):
                return header
    return None


def _is_theirs(header: Header, document: Document) -> bool:
    if any(map(header.has, ("LocID", "AgeGrpStart", "VarID"))) and sum(map(header.has, _OWN_COLUMNS)) >= 2:
        return True
    in_their_words = header.has("Time", "AgeGrp") or re.match(r"WPP20\d\d_", document.path.name)
    if in_their_words and any(map(header.has, _THOUSANDS)):
        return True
    return any(header.has(*each) for each in _REMNANTS)


def _kind(header: Header) -> _Kind | None:
    return next((kind for kind in _KINDS if any(map(header.has, kind.columns + kind.companions))), None)


def _revision(document: Document) -> int | None:
    """From the file's name, or from that of its folder or archive if such files can be of that revision."""
    if match := re.search(r"(?i)wpp_?(20\d\d)", document.path.name):
        return int(match[1])
    above = [int(year) for year in re.findall(r"(?i)wpp_?(20\d\d)", document.name)]
    return above[-1] if above and above[-1] >= _FIRST_REVISION else None


def _population_measure(document: Document) -> str | None:
    name = document.path.name.lower()
    if "exposure" in name:
        return "exposure"
    if "1jan" in name or "january" in name:
        return "population_start"
    return "population" if "populationby" in name or "july" in name else None


def _read(document: Document, selection: Selection) -> Iterator[Chunk]:
    header = _header(document)
    kind = header and _kind(header)
    assert header and kind
    undated = kind.measure == "population" and not _population_measure(document)
    if kind.measure == "population":
        kind = kind._replace(measure=_population_measure(document) or "population")
    numbers = ["LocID", "Time", *kind.columns, *filter(header.has, ["LocTypeID"])]
    if kind.measure != "sex_ratio_at_birth":
        numbers += ["AgeGrpStart", "AgeGrpSpan"]
    texts = ["Variant", *filter(header.has, ["Location", "ISO3_code"])]
    if kind.measure == "death_rate":
        texts.append("Sex")
    require(document, header, [*numbers, *texts], _AS_PUBLISHED)
    revision = _revision(document)
    origin = labels.wpp_origin(document, revision)
    file = reduced(document, header, [*_KEYS, *{"Sex"} & {*texts}], _DESCRIPTIONS)
    by_sex = "Sex" in texts and not _is_of_both_sexes(document)
    known: dict[int, labels.Located] = {}
    variants = set()
    for block in file.blocks(numbers=numbers, labels=texts):
        variants.update(block.labels("Variant")[1])
        block = block.where(block.mapped("Variant", labels.is_medium))
        if len(block) and by_sex:
            block = block.where(block.mapped("Sex", labels.sex_position, "a sex") != labels.BOTH_SEXES)
        if not len(block):
            continue
        met = len(known)
        found, positions = _locations(block, known)
        new = list(known.values())[met:]
        notes = labels.unmatched(new, selection, document.name) + file.notes(dict(new))
        if undated:
            notes += [_undated(code, document) for code, place in new if selection.location(code, place)]
        years = block.whole("Time", 1, LAST_YEAR)
        keep = np.array([selection.location(*each) for each in found])[positions]
        keep &= labels.selected_years(years, selection, kind.measure)
        if kind.measure == "sex_ratio_at_birth":
            keep &= ~np.isnan(block.numbers("SRB"))
        # The count that closes the last estimated year is itself an estimate.
        projected = years - (kind.measure == "population_start") >= (revision or _LATEST_REVISION)
        for projection in (False, True):
            part = keep & (projected == projection)
            if part.any() or not projection:
                rows = _rows(block.where(part), kind, labels.located(found, positions[part]), years[part])
                yield Chunk(replace(origin, projection=projection), rows, dict(found), notes)
                notes = []
    if not known:
        raise InputError(
            f"has no rows for the medium variant, only for {listed(sorted(set(variants)))}",
            file=document.name,
        )


def _locations(block: Block, known: dict[int, labels.Located]) -> tuple[list[labels.Located], np.ndarray]:
    """The block's locations, and each row's position among them. New ones are added to `known`."""
    codes = block.whole("LocID", 0, 10**9)
    positions, unique = pd.factorize(codes)
    columns = block.table.column_names
    for code in unique.tolist():
        if code not in known:
            row = int((codes == code).argmax())
            name, iso3 = (
                block.label(each, row) if each in columns else "" for each in ("Location", "ISO3_code")
            )
            is_country = "LocTypeID" in columns and block.numbers("LocTypeID")[row] == _COUNTRY_TYPE
            # R writes an aggregate's empty code as NA.
            known[code] = labels.un_location(code, name, "" if iso3 == "NA" else iso3, is_country=is_country)
    return [known[code] for code in unique.tolist()], positions


def _rows(block: Block, kind: _Kind, location: pd.Categorical, years: np.ndarray) -> pd.DataFrame:
    if kind.measure == "sex_ratio_at_birth":
        ages, widths = np.zeros_like(years), np.full_like(years, OPEN)
    else:
        ages = block.whole("AgeGrpStart", 0, labels.LAST_AGE)
        widths = block.whole("AgeGrpSpan", OPEN, labels.LAST_AGE)
        if not widths.all():
            raise block.error(int((widths == 0).argmax()), "AgeGrpSpan is 0")
    times = len(kind.columns)
    if kind.measure == "death_rate":
        sexes = block.mapped("Sex", labels.sex_position).astype(np.int8)
    else:
        sexes = np.repeat(np.arange(times, dtype=np.int8), len(block))
    return observations(
        location=pd.Categorical.from_codes(np.tile(location.codes, times), dtype=location.dtype),
        year=np.tile(years, times),
        sex=pd.Categorical.from_codes(sexes, ALL_SEXES),
        measure=kind.measure,
        age=np.tile(ages, times),
        width=np.tile(widths, times),
        value=np.concatenate([block.numbers(column) for column in kind.columns]) * kind.scale,
    )


def _undated(code: str, document: Document) -> Note:
    return Note(
        code,
        None,
        "population_date_assumed",
        f"{document.name} is taken to hold the population on 1 July. Only the UN's file name tells that "
        "from 1 January, exposure or percentages: give the file its name again.",
    )
