"""Eurostat's population, deaths, births and fertility rates by age."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.errors import InputError
from stablepop.settings import LAST_YEAR
from stablepop.sources.files.document import Document
from stablepop.sources.observations import (
    ALL_SEXES,
    OPEN,
    Chunk,
    Note,
    Origin,
    Place,
    Selection,
    observations,
)
from stablepop.sources.publishers import eurostat_sets, labels
from stablepop.sources.publishers.dimensions import is_total, no_total
from stablepop.sources.publishers.eurostat_ages import TOTAL, age_group, column, without_overlap
from stablepop.sources.publishers.eurostat_layouts import (
    FLAGS,
    Layout,
    cells,
    dimension_ids,
    flag_bits,
    layout,
)
from stablepop.sources.publishers.labels import Located

_OF_MOTHERS = ("births", "fertility_rate")
_KEYS = ("geo", "age", "sex")
# What stands for the total in a dimension that has none, by code or label.
_WHOLE = {
    "freq": "a|annual",
    "unit": "nr|number|per|persons?",
    "agedef": "complet|age in completed years",
    "indic_de": r"lbirth|live births\W+total|deathrate|age.specific death rate.*",
}

_CODES = {  # by folded code or label
    "el": "GRC",
    "uk": "GBR",
    "xk": "XKX",
    "fx": "FX",
    "france (metropolitan)": "FX",
    "metropolitan france": "FX",
    "de_tot": "DEU",
    "germany including former gdr": "DEU",
}
_AGGREGATE = re.compile(r"(EU|EA|EEA|EFTA)([0-9_].*)?|Euro(pean (Union|Economic|Free Trade)| area).*")
_WEST_UNTIL_1990 = re.compile(r"DE|Germany( \(until 1990.*)?")
_UNITED = 1991

_FLAG_NOTES = {
    "series_break": {"b": "a break in the series", "d": "differing in definition"},
    "provisional": {
        "p": "provisional",
        "e": "estimated",
        "i": "imputed",
        "u": "of low reliability",
        "f": "a forecast",
    },
}


def recognise(document: Document) -> bool:
    return layout(document) is not None


def unused(document: Document) -> str | None:
    form = layout(document)
    assert form
    return None if _is_telling(form) else refusal(form.data_set, document)


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    # The regional sets repeat the countries, often as of another date, so the national ones go first.
    forms = [(each, form) for each in documents if (form := layout(each))]
    national: dict[str, set[tuple[str, int]]] = defaultdict(set)
    for document, form in sorted(forms, key=lambda each: "_r_" in each[1].data_set):
        found = _chunk(cells(document, form), form.data_set, document, selection)
        measure = eurostat_sets.MEASURES.get(form.data_set, "")
        keys = labels.location_years(found.rows)
        if "_r_" not in form.data_set:
            national[measure].update(keys[found.rows["measure"] == measure].unique())
        elif given := national[measure]:
            found.rows = found.rows[~keys.isin(given)]
            found.notes = [note for note in found.notes if (note.location, note.year) not in given]
        yield found


def refusal(data_set: str, document: Document) -> str | None:
    """What a data set is, if it is not read. Where the file states none, its name has to."""
    return eurostat_sets.refusal(eurostat_sets.stated(data_set) or eurostat_sets.named(document))


def chunk(table: pd.DataFrame, data_set: str, document: Document, selection: Selection) -> Chunk:
    """The observations in one of Eurostat's data sets, from whatever kind of file.

    `table` has a column for every dimension, under its id or label and with codes or labels; `year`,
    `value`; and perhaps `flags`, as text. `data_set` is the code as the file states it, or empty.
    """
    if reason := refusal(data_set, document):
        raise InputError(f"cannot be used: it is {reason}", file=document.name)
    table = table[table["value"].notna()]
    flags = table["flags"].astype(object).fillna("") if "flags" in table else pd.Series("", table.index)
    table = table.assign(flags=flags.map({text: flag_bits(text) for text in flags.unique()}).astype(int))
    code = eurostat_sets.stated(data_set) or eurostat_sets.named(document)
    return _chunk(table.astype({"year": int}), code, document, selection)


def _is_telling(form: Layout) -> bool:
    """Whether a renamed TSV file's dimensions, which Eurostat orders differently in each set, name it."""
    orders = (["age", "sex", "geo"], ["sex", "age", "geo"], ["age", "agedef", "geo"])
    others = [name for name in form.dimensions if name not in ("freq", "unit")]
    return not form.data_set and not form.long and others in orders


def _measure(dimensions: list[str], ages: list[tuple[int, int]]) -> str:
    """That of a renamed TSV file."""
    if "agedef" in dimensions:
        return "fertility_rate"
    if not any(0 <= age < 10 for age, _ in ages):
        return "births"
    return "population_start" if dimensions.index("age") < dimensions.index("sex") else "deaths"


def _at_totals(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    """The cells at the total of every further dimension, with the keys under their ids."""
    ids = dimension_ids(name for name in table if name not in ("year", "value", "flags"))
    if lacking := sorted({"age", "geo"} - set(ids.values())):
        raise InputError(
            f"lacks the dimension {lacking[0]}", file=document.name, remedy="Download it by place and age."
        )
    if table.empty:
        raise InputError("has no values", file=document.name, remedy="Choose other years or places.")
    keys = ["year", *(name for name in ids if ids[name] in _KEYS)]
    for name, key in ids.items():
        if key in _KEYS or (key not in _WHOLE and _describes(table, name, keys)):
            continue
        positions, found = pd.factorize(table[name], use_na_sentinel=False)
        texts = ["" if pd.isna(label) else str(label).strip() for label in found]
        if any(texts):
            keep = np.array([is_total(text, _WHOLE.get(key, "")) for text in texts])[positions]
            if not keep.any():
                raise no_total(name, texts, document, _WHOLE.get(key, "total").split("|")[0].upper())
            table = table[keep]
    return table[[name for name in table if name in (*ids, "year", "value", "flags")]].rename(columns=ids)


def _describes(table: pd.DataFrame, name: str, keys: list[str]) -> bool:
    """Whether a column varies only with one key, as a country's name does with its code."""
    return table[name].nunique() > 1 and any(table.groupby(key)[name].nunique().max() == 1 for key in keys)


def _by_sex_where_given(table: pd.DataFrame, ages: list[tuple[int, int]]) -> pd.DataFrame:
    """Both sexes together stay only for a place and year that has neither by age."""
    both = table["sex"].to_numpy() == labels.BOTH_SEXES
    by_age = np.array([age >= 0 for age, _ in ages])[table["column"]]
    series = table["place"].to_numpy() * (LAST_YEAR + 1) + table["year"].to_numpy()
    return table[~both | ~np.isin(series, series[~both & by_age])]


def _chunk(table: pd.DataFrame, data_set: str, document: Document, selection: Selection) -> Chunk:
    table = _at_totals(table, document)
    table["column"], names = pd.factorize(table["age"])
    ages = [age_group(str(name), document) for name in names]
    measure = eurostat_sets.MEASURES[data_set] if data_set else _measure(list(table), ages)
    if "sex" not in table:
        table["sex"] = "T"
    positions, names = pd.factorize(table["sex"])
    table["sex"] = np.array([_sex(str(name).strip(), document) for name in names])[positions]
    found, table = _with_locations(table)
    keep = np.array([selection.location(*each) for each in found])[table["place"]]
    table = table[keep & labels.selected_years(table["year"].to_numpy(), selection, measure)]
    if measure not in _OF_MOTHERS:
        table = _by_sex_where_given(table, ages)

    wide = _by_age(table, ages, found, document)
    parts = []
    if measure == "births":
        parts.append(_sex_ratios(wide, found))
        wide = _both_sexes(wide)
    elif measure == "fertility_rate":
        wide = wide.rename(index={labels.BOTH_SEXES: 0}, level="sex")
    resolved = without_overlap(wide, of_mothers=measure in _OF_MOTHERS)
    parts.append(_rows(resolved, measure, found))
    notes = [
        *_flag_notes(table, measure, found, selection, document.name),
        *_total_notes(resolved, column(wide, TOTAL), measure, found, selection, document.name),
    ]
    if measure == "deaths" and not data_set:
        message = (
            f"{document.name} is taken for Eurostat's demo_magec. Only the code in its name tells that from "
            "demo_mager, by age reached: give the file its name again."
        )
        notes += [Note(code, None, "data_set_assumed", message) for code, _ in found]
    origin = Origin(document.name, document.source, "eurostat", counted=True)
    rows = pd.concat(parts, ignore_index=True).astype({"location": "category"})
    return Chunk(origin, rows, dict(found), notes)


def _sex(label: str, document: Document) -> int:
    if (position := labels.sex_position(label)) is None:
        raise InputError(f"{label[:40]!r} is not one of Eurostat's sexes", file=document.name, place="sex")
    return position


def _location(label: str) -> Located:
    if _AGGREGATE.fullmatch(label):
        return label, Place(label, aggregate=True)
    plain = _CODES.get(label.lower(), re.sub(r"\s*(\*|\(.*)", "", label))
    return labels.known_location(plain) or (label, Place(label))


def _with_locations(table: pd.DataFrame) -> tuple[list[Located], pd.DataFrame]:
    """The locations, and the table with each row's position among them as `place`.

    DE is West Germany until 1990, and DE_TOT is all Germany throughout.
    """
    positions, names = pd.factorize(table["geo"])
    found = [_location(str(name).strip()) for name in names]
    years = table["year"].to_numpy()
    is_de = np.array([bool(_WEST_UNTIL_1990.fullmatch(str(name))) for name in names])[positions]
    is_total = np.array([code == "DEU" for code, _ in found])[positions] & ~is_de
    twice = is_de & (years >= _UNITED) & np.isin(years, years[is_total])
    if (west := is_de & (years < _UNITED)).any():
        positions = np.where(west, len(found), positions)
        found.append(_location("DEUTW"))
    return found, table.assign(place=positions)[~twice]


def _by_age(
    table: pd.DataFrame, ages: list[tuple[int, int]], found: list[Located], document: Document
) -> pd.DataFrame:
    """A row for each place, year and sex, and a column for each lower bound and width."""
    groups = list(dict.fromkeys(ages))
    table = table.assign(column=np.array([groups.index(age) for age in ages])[table["column"]])
    keys = ["place", "year", "sex", "column"]
    table = table.drop_duplicates([*keys, "value"])
    if (twice := table.duplicated(keys)).any():
        cell = table[twice].iloc[0]
        raise InputError(
            f"has two different values for {found[cell['place']][0]}, {cell['year']}, age {cell['age']}",
            file=document.name,
            remedy="Download one data set into each file.",
        )
    wide = table.pivot(index=keys[:3], columns="column", values="value").reindex(columns=range(len(groups)))
    return wide.set_axis(pd.MultiIndex.from_tuples(groups), axis="columns")


def _of_sex(wide: pd.DataFrame, sex: int) -> pd.DataFrame:
    return wide[wide.index.get_level_values("sex") == sex].droplevel("sex")


def _both_sexes(births: pd.DataFrame) -> pd.DataFrame:
    """Births on the mothers' rows, whatever the child's sex."""
    girls, boys, both = (_of_sex(births, sex) for sex in range(3))
    together = both.combine_first(girls + boys)
    return together.set_index(pd.Index(np.zeros(len(together), int), name="sex"), append=True)


def _sex_ratios(births: pd.DataFrame, found: list[Located]) -> pd.DataFrame:
    summed = (
        without_overlap(births, of_mothers=True).groupby(["place", "year", "sex"])["value"].sum(skipna=False)
    )
    totals = pd.Series(column(births, TOTAL), births.index).combine_first(summed).to_frame("value")
    girls, boys = _of_sex(totals, 0), _of_sex(totals, 1)
    ratios = (boys / girls.where(girls > 0)).dropna().reset_index()
    return _rows(ratios.assign(sex=0, age=0, width=OPEN), "sex_ratio_at_birth", found)


def _rows(table: pd.DataFrame, measure: str, found: list[Located]) -> pd.DataFrame:
    return observations(
        location=labels.located(found, table["place"].to_numpy(int)),
        sex=pd.Categorical.from_codes(table["sex"].to_numpy(int), ALL_SEXES),
        measure=measure,
        year=table["year"].to_numpy(int),
        age=table["age"].to_numpy(int),
        width=table["width"].to_numpy(int),
        value=table["value"].to_numpy(float),
    )


def _years_concerned(year: int, measure: str, selection: Selection) -> list[int]:
    return list(filter(selection.year, (year - 1, year) if measure == "population_start" else (year,)))


def _flag_notes(
    table: pd.DataFrame, measure: str, found: list[Located], selection: Selection, file: str
) -> Iterator[Note]:
    flagged = table.loc[table["flags"] > 0, ["place", "year", "flags"]].drop_duplicates()
    for (place, year), bits in flagged.groupby(["place", "year"])["flags"].agg(np.bitwise_or.reduce).items():
        for code, meanings in _FLAG_NOTES.items():
            if said := [words for letter, words in meanings.items() if bits >> FLAGS.index(letter) & 1]:
                message = f"Eurostat marks values of {year} in {file} as {' and '.join(said)}."
                for each in _years_concerned(int(year), measure, selection):
                    yield Note(found[place][0], each, code, message)


def _total_notes(
    resolved: pd.DataFrame,
    totals: np.ndarray,
    measure: str,
    found: list[Located],
    selection: Selection,
    file: str,
) -> Iterator[Note]:
    values = resolved["value"] * (resolved["width"] if measure == "fertility_rate" else 1)
    sums = np.bincount(resolved["series"], values.fillna(0), minlength=len(totals))
    off = np.abs(sums - totals) > labels.TOTAL_TOLERANCE * totals
    for row in resolved[off[resolved["series"]]].drop_duplicates("series").itertuples():
        message = labels.total_differs(file, row.year, sums[row.series], totals[row.series], "Eurostat")
        for year in _years_concerned(row.year, measure, selection):
            yield Note(found[row.place][0], year, "total_differs", message, ALL_SEXES[row.sex])
