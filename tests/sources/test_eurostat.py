import numpy as np
import pytest

import stablepop
from publisher_files import (
    DEATHS,
    FERTILITY,
    MOTHERS,
    POPULATION,
    chunks_of,
    delimited,
    eurostat_tsv,
    observed,
    save,
)
from stablepop.errors import InputError
from stablepop.sources.observations import OPEN, UNKNOWN_AGE

AGE_CODES = ["Y_LT1", *(f"Y{age}" for age in range(1, 100)), "Y_OPEN"]


def deaths(folder, years, rows):
    return save(folder, "estat_demo_magec.tsv", eurostat_tsv("sex,age,geo", years, rows))


def test_the_open_age_follows_the_last_age_with_a_value(tmp_path):
    rows = {"F,Y_LT1,EL": [5, 4], "F,Y1,EL": [": p", "3.0 e"], "F,Y_OPEN,EL": [9, 8], "F,UNK,EL": [2, 0]}
    values = observed(deaths(tmp_path, [2000, 2001], rows))["GRC"].droplevel(["measure", "sex"])
    assert values[2000].to_dict() == {(UNKNOWN_AGE, OPEN): 2, (0, 1): 5, (1, OPEN): 9}
    assert values[2001].to_dict() == {(0, 1): 4, (1, 1): 3, (2, OPEN): 8}


def test_a_gap_is_missing_and_not_zero(tmp_path):
    rows = {"F,Y_LT1,UK": [5], "F,Y1,UK": [":"], "F,Y2,UK": [3]}
    np.testing.assert_array_equal(observed(deaths(tmp_path, [2000], rows))["GBR"], [5, np.nan, 3, np.nan])


def test_flags_and_a_wrong_total_become_notes(tmp_path):
    rows = {"Y_LT1,F,SE": ["5 b", "5 ep"], "Y_OPEN,F,SE": [5, 5], "TOTAL,F,SE": [10, 12]}
    (chunk,) = chunks_of(save(tmp_path, "a.tsv", eurostat_tsv("age,sex,geo", [2000, 2010], rows)))
    assert {(note.code, note.year) for note in chunk.notes} == {
        (code, year)
        for code, count in (("series_break", 2000), ("provisional", 2010), ("total_differs", 2010))
        for year in (count - 1, count)
    }


def test_places_keep_their_borders(tmp_path):
    geo = {"DE": [1, 2], "DE_TOT": [3, 2], "FR": [4, 4], "FX": [5, 5], "EU27_2020": [6, 6], "EE": [7, 7]}
    path = deaths(tmp_path, [1990, 1991], {f"F,Y_LT1,{code}": cells for code, cells in geo.items()})
    values = observed(path).dropna().groupby("location").agg(list).to_dict()
    assert values == {"DEUTW": [1], "DEU": [3, 2], "FRA": [4, 4], "FX": [5, 5], "EST": [7, 7]}
    assert chunks_of(path)[0].places["EU27_2020"].aggregate


def test_a_group_of_mothers_stands_in_only_for_missing_single_ages(tmp_path):
    rows = {f"Y{age},COMPLET,SE": [0.05, ":" if age == 47 else 0.05] for age in MOTHERS}
    groups = ["Y10-14", "Y15-19", "Y45-49", "Y_GE50"]
    rows |= {f"{group},COMPLET,SE": [0.01, 0.01] for group in groups}
    values = observed(save(tmp_path, "a.tsv", eurostat_tsv("age,agedef,geo", [2000, 2001], rows)))["SWE"]
    values = values.droplevel(["measure", "sex"])
    assert list(values[2000].index) == [(10, 5), *((age, 1) for age in range(15, 50)), (50, 5)]
    assert list(values[2001].index) == [(10, 5), *((age, 1) for age in range(15, 45)), (45, 5), (50, 5)]


@pytest.mark.parametrize(
    "table",
    [
        [
            ["TIME", "GEO", "AGE", "SEX", "UNIT", "Value", "Flag and Footnotes"],
            [2016, "Greece", "Less than 1 year", "Females", "Number", "1,234", "p"],
            [2016, "Greece", "Open-ended age class", "Females", "Number", "5 678", ""],
        ],
        [
            ["STRUCTURE", "STRUCTURE_ID", "age: Age", "sex: Sex", "geo: Place", "TIME_PERIOD", "OBS_VALUE"],
            ["dataflow", "ESTAT:DEMO_PJAN(1.0)", "Y_LT1: Under 1", "F: Females", "EL: Greece", 2016, 1234],
            ["dataflow", "ESTAT:DEMO_PJAN(1.0)", "Y_OPEN: Open", "F: Females", "EL: Greece", 2016, 5678],
        ],
    ],
)
def test_labels_read_like_codes(tmp_path, table):
    values = observed(save(tmp_path, "demo_pjan_1_Data.csv", delimited(table)))
    assert values["GRC", 2016, "population_start", "female"].to_dict() == {(0, 1): 1234, (1, OPEN): 5678}


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("estat_demo_mager.tsv", {"F,Y1,SE": [1]}, "a Eurostat data set other than"),
        ("a.tsv", {"T,Y1,SE": [1]}, "only both sexes together"),
        ("a.tsv", {"F,Y1,SE": ["many"]}, "line 2: 'many' under '2000' is not a number"),
        ("a.tsv", {"F,Y1,SE": [1], "F,Y1,SE ": [2]}, "two different values for SWE, 2000, age Y1"),
    ],
)
def test_what_cannot_be_used_says_why(tmp_path, name, rows, cause):
    with pytest.raises(InputError, match=cause):
        chunks_of(save(tmp_path, name, eurostat_tsv("sex,age,geo", [2000], rows)))


def test_population_deaths_and_births_give_a_single_age_matrix(tmp_path):
    sizes = {f"{age},F,SE": [n - 10, n + 10] for age, n in zip(AGE_CODES, POPULATION, strict=True)}
    births = {
        f"Y{age},{sex},SE": [share * rate * POPULATION[age]]
        for age, rate in zip(MOTHERS, FERTILITY, strict=True)
        for sex, share in (("F", 0.48), ("M", 0.52), ("T", 1))
    }
    births |= {"Y10-14,T,SE": [0], "Y_GE50,T,SE": [POPULATION[50:55].sum() / 1000]}
    save(tmp_path, "1.tsv", eurostat_tsv("age,sex,geo", [2000, 2001], sizes))
    save(tmp_path, "2.tsv", eurostat_tsv("age,sex,geo", [2000], births))
    deaths(tmp_path, [2000], {f"F,{age},SE": [d] for age, d in zip(AGE_CODES, DEATHS, strict=True)})
    results = stablepop.analyse(tmp_path, analyses=[])
    found = results.indicators[["year", "age_step", "tfr", "sex_ratio_at_birth"]].to_numpy(float)
    np.testing.assert_allclose(found, [[2000, 1, FERTILITY.sum() + 5 / 1000, 52 / 48]], rtol=1e-12)
    np.testing.assert_allclose(results.life_tables["mx"], DEATHS / POPULATION, rtol=1e-12)
