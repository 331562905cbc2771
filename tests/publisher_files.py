"""One made-up population, written in each publisher's layout, and the forms in which people save files."""

import bz2
import csv
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd

from stablepop.sources.files import expand
from stablepop.sources.observations import Selection
from stablepop.sources.read import read
from stablepop.sources.tables import Run
from stablepop.sources.tables.description import Description

AGES = np.arange(101)
POPULATION = np.round(60_000 * np.exp(-((AGES / 65) ** 4)))
DEATHS = np.ceil(POPULATION * (0.0004 + 0.00003 * np.exp(0.095 * AGES) + 0.01 * (AGES == 0)))
MOTHERS = np.arange(15, 50)
FERTILITY = np.round(0.13 * np.exp(-(((MOTHERS - 29) / 8) ** 2)), 5)

UN_PLACES = {516: ("NAM", "NA", "Namibia"), 384: ("CIV", "CI", "Côte d'Ivoire"), 900: ("", "", "World")}


def chunks_of(*sources, selection=None, ignored=None):
    files = [file for source in sources for file in expand(str(source))]
    run = Run(ignored={} if ignored is None else ignored)
    parts = read(files, {}, {file.source: [Description()] for file in files}, selection or Selection(), run)
    return [chunk for part in parts for chunk in part.chunks]


def observed(*sources, **options):
    """The values that the readers give, by location, year, measure, sex, age and width."""
    rows = pd.concat([chunk.rows for chunk in chunks_of(*sources, **options)])
    rows = rows.astype({"location": str, "measure": str, "sex": str})
    return rows.set_index(["location", "year", "measure", "sex", "age", "width"])["value"].sort_index()


def wpp_table(columns, rows, *, places=UN_PLACES, years=(2019,), variants=("Medium",)):
    table = [["LocID", "ISO3_code", "ISO2_code", "LocTypeID", "Location", "Variant", "Time", *columns]]
    for code, (iso3, iso2, name) in places.items():
        place = [code, iso3, iso2, 4 if iso3 else 1, name]
        table += [[*place, variant, year, *row] for variant in variants for year in years for row in rows]
    return table


def wpp_tables(**options):
    """By the UN's file name without `WPP2024_` and its ending. Men die a fifth faster."""
    ages = ["AgeGrpStart", "AgeGrpSpan"]
    spans = [(age, 1 if age < 100 else -1) for age in AGES.tolist()]
    groups = [(age, 5 if age < 100 else -1) for age in range(0, 101, 5)]
    abridged = [(0, 1), (1, 4), *groups[1:]]

    def pooled(counts, bounds):
        return np.add.reduceat(counts, [age for age, _ in bounds])

    def sizes(bounds):
        rows = [
            [*group, n / 1000, n / 1000] for group, n in zip(bounds, pooled(POPULATION, bounds), strict=True)
        ]
        return wpp_table([*ages, "PopMale", "PopFemale"], rows, **options)

    def rates(bounds, *sexes):
        mx = pooled(DEATHS, bounds) / pooled(POPULATION, bounds)
        factor = {"Female": 1, "Male": 1.2, "Total": 1.1}
        rows = [[s, *group, m * factor[s], 1] for s in sexes for group, m in zip(bounds, mx, strict=True)]
        return wpp_table(["Sex", *ages, "mx", "qx"], rows, **options)

    def fertility(width):
        means = FERTILITY.reshape(-1, width).mean(axis=1)
        rows = [[age, width, rate * 1000, 1] for age, rate in zip(MOTHERS[::width], means, strict=True)]
        return wpp_table([*ages, "ASFR", "PASFR"], rows, **options, variants=("High", "Medium"))

    deaths = [[*group, 1.2 * d / 1000, d / 1000] for group, d in zip(spans, DEATHS, strict=True)]
    return {
        "PopulationBySingleAgeSex_Medium_1950-2023": sizes(spans),
        "PopulationByAge5GroupSex_Medium": sizes(groups),
        "DeathsBySingleAgeSex_Medium_1950-2023": wpp_table(
            [*ages, "DeathMale", "DeathFemale"], deaths, **options
        ),
        "Life_Table_Abridged_Medium_1950-2023": rates(abridged, "Male", "Female", "Total"),
        "Life_Table_Complete_Medium_Female_1950-2023": rates(spans, "Female"),
        "Life_Table_Complete_Medium_Male_1950-2023": rates(spans, "Male"),
        "Life_Table_Complete_Medium_Both_1950-2023": rates(spans, "Total"),
        "Fertility_by_Age1": fertility(1),
        "Fertility_by_Age5": fertility(5),
        "Demographic_Indicators_Medium": wpp_table(["NRR", "SRB"], [[1.1, 103.5]], **options),
    }


def delimited(table, delimiter=",", quote_all=False):
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(table)
    return text.getvalue()


def padded(title, table):
    rows = "".join("".join(f"{cell:>12}" for cell in row) + "\n" for row in table)
    return f"{title}\tLast modified: 01 Aug 2024;  Methods Protocol: v6 (2017)\n\n{rows}" if title else rows


def eurostat_tsv(dimensions, years, rows):
    """`rows` has the cells of each year under the codes of a series."""
    header = [f"freq,unit,{dimensions}\\TIME_PERIOD", *(f"{year} " for year in years)]
    lines = [[f"A,NR,{codes}", *(f"{cell} " for cell in cells)] for codes, cells in rows.items()]
    return delimited([header, *lines], "\t")


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def tarred(members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return gzip.compress(content.getvalue(), mtime=0)


PACKINGS = {
    "": lambda name, data: data,
    ".gz": lambda name, data: gzip.compress(data, mtime=0),
    ".bz2": lambda name, data: bz2.compress(data),
    ".xz": lambda name, data: lzma.compress(data, preset=0),
    ".zip": lambda name, data: zipped({f"data/{name}": data, f"__MACOSX/._{name}": b"\0\5"}),
    ".gz.zip": lambda name, data: zipped({f"{name}.gz": gzip.compress(data, mtime=0)}),
    ".tar.gz": lambda name, data: tarred({f"./data/{name}": data, "README": b"Some words."}),
}


def save(folder, name, text, *, encoding="utf-8", newline="\n", packing=""):
    path = folder / f"{name}{packing}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(PACKINGS[packing](name, text.replace("\n", newline).encode(encoding)))
    return path
