"""One table, written in many forms and read back."""

import csv
import io
from contextlib import suppress
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stablepop
from stablepop.errors import InputError
from stablepop.paths import RESOURCES
from stablepop.sources.observations import OPEN
from stablepop.sources.publishers import delimited
from stablepop.sources.tables import observe
from table_files import Read, workbook

GROUPS = [(0, 1), (1, 4), *((age, 5) for age in range(5, 85, 5)), (85, OPEN)]
MEASURES = ("population", "deaths", "fertility_rate")
PLACES = {"NAM": ["NA", "516", "Namibia", "NAM"], "Córdoba, sur": ["Córdoba, sur"]}
LANGUAGES = [
    (
        ["location", "year", "sex", "age", *MEASURES],
        ["female", "male", "Both sexes"],
        "{} to {}",
        "<1",
        "85 and over",
    ),
    (["Place", "Time", "Gender", "AgeGroup", "Pop.", "Number of deaths", "ASFR"], "FMT", "{}-{}", "0", "85+"),
    (
        ["Lugar", "Año", "Sexo", "Grupo de edad", "Población", "Defunciones", "Tasa de fecundidad"],
        "MHT",
        "De {} a {} años",
        "Menos de 1 año",
        "85 y más",
    ),
    (
        ["Lieu", "Année", "Sexe", "Groupe d'âge", "Population", "Décès", "Taux de fécondité"],
        ["Femmes", "Hommes", "Ensemble"],
        "{} à {} ans",
        "Moins d'un an",
        "85 ans ou plus",
    ),
]
DATES = [
    ("01-Apr", "05-Sep", "Oct-14"),
    ("4-Jan", "9-May", "14-Oct"),
    ("2026-01-04", "2026-05-09", "2014-10-01"),
    ("01/04/2026", "05/09/2026", "01/10/2014"),
    ("46026", "46151", "41913"),
]


def truth(seed):
    generator = np.random.default_rng(seed)
    values = {}
    for code in PLACES:
        for sex in ("female", "male"):
            for age, width in GROUPS:
                key = (code, 2020, 1, sex)
                values[*key, "population", age, width] = float(generator.integers(10**6, 2 * 10**6)) / (
                    1 if age < 80 else 4
                )
                values[*key, "deaths", age, width] = float(generator.integers(0, 5000))
                if sex == "female" and 15 <= age < 50:
                    values[*key, "fertility_rate", age, width] = generator.integers(1, 3000) / 10**4
    return values


@st.composite
def tables(draw):
    """The true values, and rows of cells that hold them."""
    values = truth(draw(st.integers(0, 999)))
    names, sexes, between, infants, oldest = draw(st.sampled_from(LANGUAGES))
    ages = [infants, *(between.format(age, age + width - 1) for age, width in GROUPS[1:-1]), oldest]
    style = draw(st.sampled_from(["words", "bounds", "dates"]))
    if style == "bounds":
        ages = [age for age, _ in GROUPS]
    elif style == "dates":
        ages[1:4] = draw(st.sampled_from(DATES))
    case, totals = draw(st.sampled_from([str, str.upper, str.lower])), draw(st.booleans())
    rows = []
    for code, labels in PLACES.items():
        label = draw(st.sampled_from(labels))
        for sex, word in zip(("female", "male"), sexes, strict=False):
            for age, group in zip(ages, GROUPS, strict=True):
                cells = [values.get((code, 2020, 1, sex, measure, *group)) for measure in MEASURES]
                rows.append([label, 2020, case(word), age, *cells])
            rows += [[label, 2020, word, "Total", 1e8, 1e5, None], [None] * 7] * totals
        rows += [[label, 2020, sexes[2], age, 5e6, 1e4, None] for age in ages] * totals
    draw(st.randoms(use_true_random=True)).shuffle(rows)
    order = draw(st.permutations(range(7)))
    return values, [[row[position] for position in order] for row in [list(map(case, names)), *rows]]


def as_text(cell, thousands, decimal):
    if not isinstance(cell, float):
        return "" if cell is None else cell
    text = f"{cell:,.4f}".removesuffix(".0000")
    return text.translate({ord(","): thousands, ord("."): decimal})


@settings(max_examples=40)
@given(
    tables(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
    st.sampled_from(",;\t|"),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), ("'", ".")]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)
def test_text_in_any_form(written, encoding, separator, marks, line_end, framed):
    values, rows = written
    text = io.StringIO()
    text.write(f"Population, by age and sex{line_end * 2}" * framed)
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end)
    writer.writerows([as_text(cell, *marks) for cell in row] for row in rows)
    text.write(f"{line_end}Source: civil register, 2021" * framed)
    found = Read(text.getvalue().encode(encoding))
    assert found.values == values
    assert not found.notes


@settings(max_examples=6)
@given(tables())
def test_workbooks_parquet_and_frames(written):
    values, rows = written
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    sheets = workbook(Notes=[["Made for a test"]], Data=[["A title"], [], *rows])
    for content in (
        frame,
        frame.astype("category"),
        frame.set_index(rows[0][:2]),
        frame.to_parquet(),
        sheets,
    ):
        found = Read(content)
        assert found.values == values
        assert not found.notes


@pytest.fixture(scope="module")
def example():
    return (RESOURCES / "example.csv").read_bytes()


def test_blocks_change_nothing_and_lines_are_counted_across_them(example, monkeypatch):
    whole = Read(example).values
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 700)
    monkeypatch.setattr(observe, "CHUNK_ROWS", 50)
    lines = example.splitlines()
    lines[30:30] = [b"", b'"A remark\nin two lines"']
    assert Read(b"\n".join(lines)).values == whole
    lines[100] = lines[100].replace(b",,", b"x,,")
    assert "line 102" in Read(b"\n".join(lines)).notes[0].message


def test_a_messy_workbook_gives_the_clean_results(example, tmp_path):
    frame = pd.read_csv(io.BytesIO(example)).astype(object)
    dates = {"1-4": datetime(2026, 1, 4), "5-9": datetime(2026, 9, 5), "10-14": datetime(2014, 10, 1)}
    frame["age"] = [dates.get(age, age) for age in frame["age"]]
    frame["population"] /= 1000
    sheets = {}
    for sex, part in frame.rename(columns={"population": "Population (thousands)"}).groupby("sex"):
        part = part.drop(columns="sex")
        part.loc[part.duplicated(["location", "year"]), ["location", "year"]] = None
        sheets[sex] = [part.columns, *part.where(part.notna(), None).to_numpy()]
    (path := tmp_path / "messy.xlsx").write_bytes(workbook(**sheets))
    clean = stablepop.analyse(RESOURCES / "example.csv", analyses=[])
    pd.testing.assert_frame_equal(
        stablepop.analyse(path, analyses=[]).indicators, clean.indicators, rtol=1e-10
    )


@settings(max_examples=100)
@given(st.sampled_from(["text", "text", "text", "parquet", "workbook"]), st.randoms(use_true_random=True))
def test_damage_gives_a_message_or_a_result(damageable, kind, random):
    content = bytearray(damageable[kind])
    pieces = [b'"', b",", b"\n", b";", b"\x00", b"\xff", b"-", b"+", b"999999", b"1e999", b"total", b".", b""]
    for _ in range(random.randint(1, 6)):
        start = random.randrange(len(content) + 1)
        content[start : start + random.choice([0, 1, 3, 40])] = random.choice(pieces)
    with suppress(InputError):
        for chunk in Read(bytes(content)).chunks:
            assert set(chunk.rows["location"]) <= set(chunk.places)


@pytest.fixture(scope="module")
def damageable(example):
    text = b"\n".join(example.splitlines()[:24])
    frame = pd.read_csv(io.BytesIO(text))
    return {
        "text": text,
        "parquet": frame.to_parquet(),
        "workbook": workbook(Data=[frame.columns, *frame.values]),
    }
