from io import BytesIO

import numpy as np
import pandas as pd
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
from stablepop.sources.files.document import Document
from stablepop.sources.observations import OPEN, UNKNOWN_AGE, Selection
from stablepop.sources.publishers import eurostat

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
        ("a.tsv", {"F,Y1,SE": ["many"]}, "line 2: 'many' under '2000' is not a number"),
        ("a.tsv", {"F,Y1,SE": [1], "F,Y1,SE ": [2]}, "two different values for SWE, 2000, age Y1"),
    ],
)
def test_what_cannot_be_used_says_why(tmp_path, name, rows, cause):
    with pytest.raises(InputError, match=cause):
        chunks_of(save(tmp_path, name, eurostat_tsv("sex,age,geo", [2000], rows)))


def sdmx(flow, dimensions, rows):
    header = ["DATAFLOW", "LAST UPDATE", "freq", *dimensions, "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
    return delimited([header, *([flow, "01/02/25", "A", *row[:-1], "SE", 2000, row[-1], ""] for row in rows)])


def document(name, text="", *aliases):
    return Document(name, name, lambda: BytesIO(text.encode()), aliases=aliases)


@pytest.mark.parametrize(
    ("data_set", "dimension", "whole", "part"),
    [
        ("fagec", "indic_de", "LBIRTH", "NMAR"),
        ("fordagec", "ord_brth", "TOTAL", "1"),
        ("fagec", "new", "T", "A"),
    ],
)
@pytest.mark.parametrize("form", ["tsv", "csv"])
def test_a_further_dimension_is_reduced_to_its_total_or_stops(
    tmp_path, form, data_set, dimension, whole, part
):
    def births(**counts):
        tsv = eurostat_tsv(f"age,{dimension},geo", [2000], {f"Y30,{k},SE": [n] for k, n in counts.items()})
        flow = f"ESTAT:DEMO_{data_set.upper()}$DEFAULTVIEW(1.0)"
        csv = sdmx(flow, ["age", dimension], [["Y30", *each] for each in counts.items()])
        path = save(tmp_path, *((f"demo_{data_set}.tsv", tsv) if form == "tsv" else ("a.csv", csv)))
        return observed(path).dropna().to_dict()

    assert births(**{part: 4, whole: 10}) == {("SWE", 2000, "births", "female", 30, 1): 10}
    with pytest.raises(
        InputError, match=f"'{dimension}' lacks '(LBIRTH|TOTAL)' and has only '{part}', 'UNK'"
    ):
        births(**{part: 4, "UNK": 1})


@pytest.mark.parametrize(
    "text",
    [
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,sex,Sexe,age,Classe,geo,Pays,TIME_PERIOD,Temps,OBS_VALUE\n"
        "dataflow,ESTAT:DEMO_MAGEC(1.0),Décès,F,Femmes,TOTAL,Total,SE,Suède,2000,,5\n"
        "dataflow,ESTAT:DEMO_MAGEC(1.0),Décès,F,Femmes,Y_LT1,Moins de 1 an,SE,Suède,2000,,5\n",
        "TIME,GEO,GEO_LABEL,SEX,AGE,Group,Value\n2000,SE,Sweden,F,TOTAL,Total,5\n2000,SE,Sweden,F,Y_LT1,Infants,5\n",
    ],
)
def test_a_column_of_labels_is_no_dimension(tmp_path, text):
    values = observed(save(tmp_path, "demo_magec.csv", text)).dropna()
    assert values.to_dict() == {("SWE", 2000, "deaths", "female", 0, 1): 5}


def test_both_sexes_stay_only_where_there_is_neither(tmp_path):
    rows = {"T,Y_LT1,SE": [9, 8], "F,Y_LT1,SE": [4, ":"], "F,TOTAL,SE": [4, 3]}
    assert observed(deaths(tmp_path, [2000, 2001], rows))["SWE"].dropna().to_dict() == {
        (2000, "deaths", "female", 0, 1): 4,
        (2001, "deaths", "both", 0, 1): 8,
    }


def test_a_life_table_gives_its_death_rates(tmp_path):
    rows = {"DEATHRATE,F,Y_LT1,SE": [0.01], "DEATHRATE,F,Y_GE1,SE": [0.02], "LIFEXP,F,Y_LT1,SE": [50]}
    path = save(tmp_path, "demo_mlifetable.tsv", eurostat_tsv("indic_de,sex,age,geo", [2000], rows))
    assert observed(path)["SWE", 2000, "life_table_rate", "female"].to_dict() == {
        (0, 1): 0.01,
        (1, OPEN): 0.02,
    }


API = "https://example.org/eurostat/api/dissemination/sdmx/2.1/data/"
DEATHS_TSV = eurostat_tsv("sex,age,geo", [2000], {"F,Y_LT1,SE": ["5 i"]})


@pytest.mark.parametrize(
    "name",
    [
        API + "{}/A.NR...NO?format=TSV",
        API + "{}/",
        API + "{}/?format=TSV&compressed=true",
        "https://example.org/sdmx/3.0/data/dataflow/ESTAT/{}/1.0",
        "https://example.org/get?file=data%2F{}.tsv.gz",
        "https://example.org/files/{}/latest",
        "downloads/estat_{}.tsv.gz",
        "{}__custom_123_tabular.tsv",
    ],
)
def test_no_other_data_set_passes_for_deaths_by_completed_age(name):
    for other in ("demo_mager", "DEMO_MAGER", "demo_new", "hlth_cd_aro"):
        assert other.lower() in eurostat.unused(document(name.format(other), DEATHS_TSV))
    (chunk,) = eurostat.read([document(name.format("demo_magec"), DEATHS_TSV)], Selection())
    assert [(note.code, "as imputed" in note.message) for note in chunk.notes] == [("provisional", True)]


@pytest.mark.parametrize("asked", [API + "demo_magec", "https://example.org/latest"])
@pytest.mark.parametrize(
    "alias", ["/sdmx/2.1/data/demo_mager/A.NR...NO", "/a/demo_mager/", "estat_demo_mager.tsv"]
)
def test_the_name_under_which_a_server_sends_a_file_counts(asked, alias):
    assert "by age reached" in eurostat.unused(document(asked, DEATHS_TSV, alias))


def test_only_a_folder_named_like_a_data_set_counts():
    assert "by age reached" in eurostat.unused(document("demo_mager.zip/data.tsv", DEATHS_TSV))
    (chunk,) = eurostat.read([document("demo_files/data.tsv", DEATHS_TSV)], Selection())
    assert "data_set_assumed" in {note.code for note in chunk.notes}


def test_rows_of_another_data_set_stop_the_run(tmp_path):
    first, second = (
        sdmx(f"ESTAT:DEMO_{c}(1.0)", ["sex", "age"], [["F", "Y1", 3]]) for c in ("MAGEC", "MAGER")
    )
    with pytest.raises(InputError, match=r"line 3: .*DEMO_MAGER.* is not demo_magec"):
        chunks_of(save(tmp_path, "a.csv", first + second.partition("\n")[2]))


@pytest.mark.parametrize("flow", ["OECD:DEATHS(1.0)", ""])
def test_another_offices_sdmx_is_not_claimed(flow):
    assert not eurostat.recognise(document("a.csv", sdmx(flow, ["sex", "age"], [["F", "Y1", 3]])))


def test_a_table_from_any_kind_of_file_goes_by_the_same_rules():
    table = pd.DataFrame(
        {
            "Time frequency": "Annual",
            "Demographic indicator": [
                "Live births - total",
                "Live births - in marriage",
                "Live births - total",
            ],
            "Age class": ["30 years", "30 years", "31 years"],
            "GEO (Labels)": "Greece",
            "year": 2000,
            "value": [10, 4, np.nan],
            "flags": ["b", None, None],
        }
    )
    chunk = eurostat.chunk(table, "Live births [demo_fagec__custom_1]", document("a.xlsx"), Selection())
    assert chunk.rows.dropna()[["location", "age", "value"]].to_numpy().tolist() == [["GRC", 30, 10]]
    assert [note.code for note in chunk.notes] == ["series_break"]
    with pytest.raises(InputError, match="by age reached"):
        eurostat.chunk(table, "DEMO_FAGER", document("demo_fagec.xlsx"), Selection())


def test_births_by_sex_alone_give_the_sex_ratio(tmp_path):
    rows = {"TOTAL,F,SE": [200], "TOTAL,M,SE": [212], "TOTAL,T,SE": [412]}
    (chunk,) = chunks_of(save(tmp_path, "demo_fasec.tsv", eurostat_tsv("age,sex,geo", [2000], rows)))
    assert chunk.rows[["measure", "value"]].to_numpy().tolist() == [["sex_ratio_at_birth", 1.06]]
    assert not chunk.notes


def test_a_regional_set_yields_its_countries_to_the_national_one(tmp_path):
    rows = {"F,Y_LT1,SE": [6], "F,Y_LT1,SE11": [2], "F,Y_LT1,NO": [3]}
    regional = save(tmp_path, "demo_r_magec.tsv", eurostat_tsv("sex,age,geo", [2000], rows))
    values = observed(regional, deaths(tmp_path, [2000], {"F,Y_LT1,SE": [5]})).dropna()
    assert values.groupby("location").agg(list).to_dict() == {"SWE": [5], "SE11": [2], "NOR": [3]}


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
