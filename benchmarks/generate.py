"""Generated data in the layout of the UN's WPP 2024 bulk files. No figure in them is real.

Each location goes through a demographic transition of its own: Siler mortality and a gamma-shaped
fertility schedule, with yearly noise, and the population that those rates lead to.

    python benchmarks/generate.py FOLDER --locations 237 [--grouped]
"""

import argparse
import gzip
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from stablepop.paths import RESOURCES

YEARS, AGES, MOTHERS = np.arange(1950, 2101), np.arange(101), np.arange(15, 50)
_SPANS = {"1950-2023": YEARS <= 2023, "2024-2100": YEARS > 2023}
_OPTIONS = {"quoting_style": "none", "quoting_header": "none"}

Tables = dict[str, tuple[np.ndarray, dict[str, Any]]]
"""By the name of a file, which years it has and its columns."""


def generate(folder: Path, locations: int, revised: int | None = None, grouped: bool = False) -> None:
    """Write the files by single ages, or `grouped` by five years.

    The location numbered `revised` gets 2% more deaths and births.
    """
    folder.mkdir(parents=True, exist_ok=True)
    codes = pd.read_csv(RESOURCES / "locations.csv", keep_default_na=False).query("iso3 != ''")
    places = [*zip(codes["m49"], codes["iso3"], strict=True), *((10_000 + n, "") for n in range(locations))]
    with ProcessPoolExecutor() as pool:
        made = pool.map(partial(_location, revised=revised, grouped=grouped), range(locations), places)
        for number, members in enumerate(made):
            for name, member in members.items():
                with (folder / f"WPP2024_{name}.csv.gz").open("ab" if number else "wb") as file:
                    file.write(member)


def _location(number: int, place: tuple[int, str], revised: int | None, grouped: bool) -> dict[str, bytes]:
    """The location's rows of each file, as a gzip member."""
    random = np.random.default_rng(number)
    scale = 1.02 if number == revised else 1
    progress = 1 / (1 + np.exp(-(YEARS[:, None] - random.uniform(1930, 2030)) / random.uniform(12, 30)))
    mx = {sex: scale * level * _mortality(progress, random) for sex, level in (("Female", 1), ("Male", 1.25))}
    fertility = scale * _fertility(progress, random)
    ratio = random.uniform(103, 107)
    persons = _population(mx, fertility, ratio / 100) * 10 ** random.uniform(1, 3.5)

    tables = (_grouped_tables if grouped else _single_tables)(persons, mx, fertility)
    totals = {"TPopulation1July": persons.sum(axis=(0, 2))[:, None].round(3), "SRB": round(ratio, 1)}
    tables["Demographic_Indicators_Medium"] = (YEARS > 0, totals)
    return {name: _member(number, place, YEARS[years], columns) for name, (years, columns) in tables.items()}


def _single_tables(persons: np.ndarray, mx: dict[str, np.ndarray], fertility: np.ndarray) -> Tables:
    tables = {}
    for span, years in _SPANS.items():
        tables[f"PopulationBySingleAgeSex_Medium_{span}"] = (
            years,
            _by_age(AGES) | _persons(persons[:, years]),
        )
        for code, sex in ((2, "Female"), (1, "Male")):
            columns = {"SexID": code, "Sex": sex, **_by_age(AGES), **_life_table(mx[sex][years])}
            tables[f"Life_Table_Complete_Medium_{sex}_{span}"] = (years, columns)
    births = _births(fertility, persons[0][:, MOTHERS])
    return tables | {"Fertility_by_Age1": (YEARS > 0, _by_age(MOTHERS) | births)}


def _grouped_tables(persons: np.ndarray, mx: dict[str, np.ndarray], fertility: np.ndarray) -> Tables:
    """The abridged life tables have both sexes and their total in one file."""
    fives, abridged, mothers = AGES[::5], np.insert(AGES[::5], 1, 1), MOTHERS[::5]
    pooled = partial(np.add.reduceat, axis=-1)
    women = pooled(persons[0][:, MOTHERS], mothers - MOTHERS[0])
    rates = pooled(fertility * persons[0][:, MOTHERS], mothers - MOTHERS[0]) / women
    tables = {
        "PopulationByAge5GroupSex_Medium": (YEARS > 0, _by_age(fives) | _persons(pooled(persons, fives))),
        "Fertility_by_Age5": (YEARS > 0, _by_age(mothers) | _births(rates, women)),
    }
    deaths, lived = pooled(persons * np.array(list(mx.values())), abridged), pooled(persons, abridged)
    by_sex = [*(deaths / lived), deaths.sum(axis=0) / lived.sum(axis=0)]
    labels = {"SexID": np.repeat([2, 1, 3], len(abridged)), "Sex": np.repeat([*mx, "Total"], len(abridged))}
    labels |= {name: np.tile(values, 3) for name, values in _by_age(abridged).items()}
    for span, years in _SPANS.items():
        each = [_life_table(own[years], np.diff(abridged, append=101)) for own in by_sex]
        columns = {name: np.hstack([table[name] for table in each]) for name in each[0]}
        tables[f"Life_Table_Abridged_Medium_{span}"] = (years, labels | columns)
    return tables


def _persons(persons: np.ndarray) -> dict[str, Any]:
    female, male = persons.round(3)
    return {"PopMale": male, "PopFemale": female, "PopTotal": (female + male).round(3)}


def _births(fertility: np.ndarray, women: np.ndarray) -> dict[str, Any]:
    shares = 100 * fertility / fertility.sum(axis=1, keepdims=True)
    return {
        "ASFR": (1000 * fertility).round(3),
        "PASFR": shares.round(3),
        "Births": (fertility * women).round(3),
    }


def _mortality(progress: np.ndarray, random: np.random.Generator) -> np.ndarray:
    childhood = 0.15 * np.exp(-4 * progress - 1.2 * AGES)
    background = 0.005 * np.exp(-3.5 * progress)
    senescence = 1.5e-4 * np.exp(-3 * progress + (0.085 + 0.025 * progress) * AGES)
    noise = random.lognormal(0, 0.02, (len(YEARS), len(AGES)))
    return (childhood + background + senescence / (1 + senescence)) * noise


def _fertility(progress: np.ndarray, random: np.random.Generator) -> np.ndarray:
    low, high = random.uniform(1.3, 2), random.uniform(4.5, 7)
    shape = (MOTHERS - 13.0) ** (4 + 2 * progress) * np.exp(-(MOTHERS - 13) / (3.1 - 0.6 * progress))
    total = (high + (low - high) * progress) * random.lognormal(0, 0.02, progress.shape)
    return total * shape / shape.sum(axis=1, keepdims=True)


def _population(mx: dict[str, np.ndarray], fertility: np.ndarray, ratio: float) -> np.ndarray:
    """By sex, year and age, from one birth of each sex in the first year."""
    survival = np.exp(-np.array(list(mx.values())))
    persons = np.empty_like(survival)
    persons[:, 0] = np.cumprod(survival[:, 0], axis=-1) * np.exp(-0.02 * AGES)
    for year in range(1, len(YEARS)):
        alive = persons[:, year - 1] * survival[:, year - 1]
        persons[:, year, 1:] = alive[:, :-1]
        persons[:, year, -1] += alive[:, -1]
        births = fertility[year] @ persons[0, year, MOTHERS]
        persons[:, year, 0] = births * np.array([1, ratio]) / (1 + ratio)
    return persons


def _life_table(mx: np.ndarray, widths: Any = 1) -> dict[str, Any]:
    """All of the UN's columns, so that the files have their real width; only `mx` is read."""
    px = np.exp(-mx * widths)
    lx = 1e5 * np.cumprod(px, axis=1) / px
    Lx = lx * (1 - px) / mx
    Tx = Lx[:, ::-1].cumsum(axis=1)[:, ::-1]
    columns = {"mx": mx, "qx": 1 - px, "px": px, "lx": lx, "dx": lx * (1 - px), "Lx": Lx, "Sx": px, "Tx": Tx}
    rounded = {name: values.round(8 if name[0] in "mqpS" else 3) for name, values in columns.items()}
    return {**rounded, "ex": (Tx / lx).round(4), "ax": np.full(mx.shape, 0.5) * widths}


def _by_age(ages: np.ndarray) -> dict[str, Any]:
    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])
    spans = [
        f"{age}-{age + width - 1}" if width > 1 else str(age) for age, width in zip(ages, widths, strict=True)
    ]
    labels = np.where(ages == 100, "100+", spans)
    return {"AgeGrp": labels, "AgeGrpStart": ages, "AgeGrpSpan": np.where(ages == 100, -1, widths)}


def _member(number: int, place: tuple[int, str], years: np.ndarray, own: dict[str, Any]) -> bytes:
    code, iso3 = place
    columns = {"SortOrder": number + 1, "LocID": code, "Notes": "", "ISO3_code": iso3, "ISO2_code": ""}
    columns |= {"SDMX_code": code, "LocTypeID": 4, "LocTypeName": "Country/Area", "ParentID": 900}
    columns |= {
        "Location": f"Generated {number + 1}",
        "VarID": 2,
        "Variant": "Medium",
        "Time": years[:, None],
    }
    columns |= {"MidPeriod": years[:, None] + 0.5, **own} if "AgeGrp" in own else own
    shape = np.broadcast_shapes(*map(np.shape, columns.values()))
    table = pa.table({name: _column(np.asarray(values), shape) for name, values in columns.items()})
    text = pa.BufferOutputStream()
    csv.write_csv(table, text, csv.WriteOptions(include_header=number == 0, **_OPTIONS))
    return gzip.compress(text.getvalue(), compresslevel=3, mtime=0)


def _column(values: np.ndarray, shape: tuple[int, ...]) -> pa.Array:
    positions = np.broadcast_to(np.arange(values.size).reshape(values.shape), shape).ravel()
    return pa.array(values.ravel()).take(positions)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--locations", type=int, default=237)
    parser.add_argument("--revised", type=int, help="the number of a location to revise, from 0")
    parser.add_argument("--grouped", action="store_true", help="by five-year groups, not single ages")
    generate(**vars(parser.parse_args()))
