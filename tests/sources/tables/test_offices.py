"""Offices' downloads as they are, against values that were read from them separately."""

import re
from functools import cache

import pandas as pd
import pytest

import stablepop
from stablepop.errors import InputError

# What a file does not state.
US = {"location": "USA"}
FACTS = {
    "korea_kosis/101": {
        "location": "Korea",
        "columns": {"연령별": "age"},
        "labels": {
            **{
                f"생존자({word}) (명)": f"lx {sex}"
                for word, sex in (("전체", "total"), ("남자", "male"), ("여자", "female"))
            },
            **{f"{age}이상": f"{age}+" for age in (85, 95, 100)},
        },
    },
    "nz_statsnz/TABLECODE": {"measure": "population"},
    "nz_statsnz/rc13_bths": {"measure": "births"},
    "nz_statsnz/rc13_dths": {"measure": "deaths"},
    "nz_statsnz/rc13_pop": {"measure": "population"},
    "canada_statcan/13100418": {"unit": "per 1000"},
    "mexico_inegi/poblacion": {"year": 2020},
    "us_cdc_wonder": US,
    "us_census": US | {"labels": {0: "total", 1: "male", 2: "female", 999: "total"}},
    "uk_ons/populations": {"location": "England & Wales"},
    "spain_ine/example": {"location": "Soria (Total)", "year": 2005},
    "spain_ine/mortalityRate": {"location": "Spain", "unit": "per 1000"},
    "japan_estat": {
        "encoding": "shift-jis",
        "columns": {
            "都道府県名": "province",
            "年齢5歳階級": "age",
            "西暦（年）": "year",
            "人口（総数）": "population",
            "人口（男）": "population male",
            "人口（女）": "population female",
        },
        "labels": {"総数": "total", **{f"{age}歳以上": f"{age}+" for age in (70, 80, 85, 86)}},
    },
    "textbook/Sweden": {"unit": "thousands"},
    "textbook/sweden_data": {
        "location": "Sweden",
        "year": 1993,
        "sex": "female",
        "columns": {1: "age", 2: "population", 3: "ignore", 4: "fertility_rate"},
    },
    "textbook/TAS": {"location": "Tasmania", "year": 2016},
    "idb/age_specific": {"unit": "per 1000"},
}
# The readers of other publishers are tested in files of their own.
FOLDERS = (
    r"korea|nz_|austr|germ|canada|mex|us_|uk_|fran|spain|braz|japan|text|undata|gap|owid|idb|who/who|wpp/"
    r"|eurostat/.*xlsx"
)
NAMES = {"Korea": "KOR", "Russian Federation": "RUS", "World": "900", "France métropolitaine": "FX"}


@pytest.fixture(scope="module")
def folder(reference):
    return reference / "data" / "tables"


@pytest.fixture(scope="module")
def expected(folder):
    table = pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False)
    return table[table["path"].str.match(FOLDERS)].astype({"value": float})


def facts_of(path):
    return next((facts for start, facts in FACTS.items() if path.startswith(start)), {})


def source(folder, path, **more):
    return {"file": folder / path, **facts_of(path), **more}


@cache
def read(folder, path):
    return stablepop.read(source(folder, path), aggregates=True)


def population_of(table, row):
    """The rows of the place, year and sex that an expected value is of."""
    place = table["location"].isin([row.location, NAMES.get(row.location)]) | (table["name"] == row.location)
    year = re.search(r"\d{4}", row.year)
    return table[place & ((table["year"] == int(year[0])) if year else True)]


def unit_of(row):
    """Some expected values are in their file's own unit."""
    if row.note.startswith("thousands"):
        return 1000
    return 0.001 if row.note == "per 1,000" and row.measure != "tfr" else 1


def test_every_value(folder, expected):
    wrong, checked = [], 0
    for row in expected[
        ~expected["measure"].isin(["e0"]) & ~expected["path"].str.contains(" + ", regex=False)
    ].itertuples():
        if row.measure == "tfr" and re.match("gapminder|textbook/Sweden|mexico", row.path):
            continue  # of several measures, or of rates without a unit: the next tests have them
        table = population_of(read(folder, row.path), row)
        measure = {"population_1jan": "population", "tfr": "fertility_rate"}.get(row.measure, row.measure)
        if row.year == "2024.06":
            table = table[table["date"].dt.month == 6]
        if row.year.startswith("31.12") or row.measure == "population_1jan":
            assert (table["date"].dt.strftime("%d.%m") == ("31.12" if row.year[2] == "." else "01.01")).all()
        sex = (
            "female"
            if measure in ("births", "sex_ratio_at_birth")
            else row.sex
            if row.sex in ("female", "male")
            else "both"
        )
        own = table[(table["measure"] == measure) & (table["sex"] == sex)]
        if row.age_from != "all":
            width = 0 if row.age_to == "open" else int(row.age_to) - int(row.age_from) + 1
            own = own[own["age"] == int(row.age_from)]
            assert measure == "lx" or own["width"].fillna(0).tolist() == [width], row
        elif "stated ages" in row.note:
            own = own[own["age"].notna()]
        found = (own["value"] * (own["width"].fillna(1) if row.measure == "tfr" else 1)).sum()
        wanted = row.value * unit_of(row)
        if row.note == "sex is the child's":
            same = expected[(expected["path"] == row.path) & (expected["age_from"] == row.age_from)]
            wanted = same["value"].sum()
        checked += 1
        # The values have eight decimals. One is a published total, of groups that are rounded to hundreds.
        rounding = 50 * len(own) if row.note == "file is in thousands" and row.age_from == "all" else 5e-9
        if found != pytest.approx(wanted, rel=1e-8, abs=rounding):
            wrong.append((row.path, row.measure, row.age_from, wanted, found))
    assert not wrong
    assert checked > 90


def test_boys_and_girls_give_the_sex_ratio(folder, expected):
    path = "undata/UNdata_Export_20160304_232915853.csv"
    totals = expected.query("path == @path and age_from == 'all'").set_index("sex")["value"]
    ratio = read(folder, path).query("year == 2010 and measure == 'sex_ratio_at_birth'")["value"].item()
    assert ratio == pytest.approx(totals["male"] / totals["female"], rel=1e-12)


def test_rates_without_a_unit_yield_to_the_counts_until_it_is_given(folder, expected):
    row = next(expected.query("path.str.startswith('mexico_conapo') and measure == 'tfr'").itertuples())
    assert set(read(folder, row.path)["measure"]) == {"births"}
    rates = population_of(stablepop.read(source(folder, row.path, unit="per 1000")), row).query(
        "measure == 'fertility_rate'"
    )
    assert (rates["value"] * rates["width"]).sum() == pytest.approx(row.value, rel=1e-6)


GAPMINDER = "gapminder/ddf--datapoints--{}--by--global--time--age5yearinterval--freq{}.csv"
BESIDE = {
    "gapminder": [
        GAPMINDER.format(name, "--gender" * (name != "births")) for name in ("population", "deaths", "births")
    ],
    "wpp/WPP2017_MORT": ["wpp/WPP2017_POP_F15_3_ANNUAL_POPULATION_BY_AGE_FEMALE.csv"],
    "nz_statsnz/rc13_pop9616_rnd.csv + nz_statsnz/VSB": ["nz_statsnz/rc13_dths9716_rr3.csv"],
}
# Its life table has years lived alone; the other closes at 75+ with 1/m, which stablepop extends instead.
NOT_COMPARABLE = ("textbook/sweden_data", "australia_abs")


def test_life_expectancy_and_total_fertility(folder, expected):
    wrong = []
    several = expected["path"].str.contains(r" \+ |gapminder|textbook/Sweden")
    rows = expected[(expected["measure"] == "e0") | ((expected["measure"] == "tfr") & several)]
    for row in rows[~rows["path"].str.startswith(NOT_COMPARABLE)].itertuples():
        paths = {
            *row.path.split(" + "),
            *next((more for start, more in BESIDE.items() if row.path.startswith(start)), []),
        }
        sources = [
            source(folder, path, **({"zero": "absent"} if "rc13" in path else {})) for path in sorted(paths)
        ]
        year = re.search(r"\d{4}", row.year)
        results = stablepop.analyse(sources, analyses=[], aggregates=True, years=year and year[0])
        column = "tfr" if row.measure == "tfr" else f"e0_{'female' if row.sex == 'female' else 'both'}"
        found = population_of(results.indicators, row)[column].tolist()
        if found != [pytest.approx(row.value, abs=0.01 if row.measure == "tfr" else 0.15)]:
            wrong.append((row.path, column, row.value, found))
    assert not wrong
    assert len(rows) > 20


def test_a_file_that_lacks_a_fact_names_it_and_the_line_to_add(folder, expected):
    for path in expected["path"][~expected["path"].str.contains(" + ", regex=False)].unique():
        if needed := set(facts_of(path)) - {"location"}:
            if needed == {"unit"} and path.startswith("textbook"):
                continue  # nothing shows that its counts are thousands
            with pytest.raises(InputError, match=rf"\n +- file: .*\n(.*\n)* +({'|'.join(needed)}|measure): "):
                stablepop.read(folder / path)


def test_publishers_are_cited(folder):
    results = stablepop.analyse(
        [
            folder / "undata/UNdata_Australia_pop.csv",
            folder / "who/who-lt.csv.gz",
            folder / "wpp/WPP2015_MORT_F17_3_ABRIDGED_LIFE_TABLE_FEMALE.XLS",
        ],
        analyses=[],
    )
    assert results.manifest["publishers"] == ["undata", "who_gho", "wpp2015"]
    zambia = results.indicators.query("location == 'ZMB'").set_index("year")["kind"]
    assert (zambia[2010], zambia[2015]) == ("estimate", "projection")


def test_boys_under_tidy_headings_are_not_taken_for_fathers(folder):
    frames = []
    for name, measure in (
        ("pop9616_rnd", "population"),
        ("dths9716_rr3", "deaths"),
        ("bths9716_rr3", "births"),
    ):
        frame = pd.read_csv(folder / f"nz_statsnz/rc13_{name}.csv", encoding="cp1252").drop(columns="rc13")
        frames.append(
            frame.rename(
                columns={"rc13desc": "location", "age_grp": "age", "age_grp_mother": "age", "count": measure}
            )
        )
    sources = [{"file": frame, "zero": "absent"} for frame in frames]
    row = stablepop.analyse(
        sources, analyses=[], years=2016, locations=["Manawatu-Wanganui Region"]
    ).indicators.iloc[0]
    assert (row["tfr"], row["dissimilarity"]) == (
        pytest.approx(2.052, abs=0.001),
        pytest.approx(6.5, abs=0.05),
    )
    assert "births_by_sex_of_child" in row["flags"]
