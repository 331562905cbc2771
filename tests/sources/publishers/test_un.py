import gzip
import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import numpy as np
import pytest

import stablepop
from publisher_files import (
    DEATHS,
    FERTILITY,
    POPULATION,
    chunks_of,
    delimited,
    observed,
    save,
    wpp_table,
    wpp_tables,
)
from stablepop.errors import InputError
from stablepop.settings import resolve
from stablepop.sources.observations import OPEN, Selection
from stablepop.sources.publishers.wpp2024 import _addresses

TABLES = wpp_tables()
SIZES = TABLES["PopulationBySingleAgeSex_Medium_1950-2023"]


@pytest.mark.parametrize(
    ("name", "measure", "expected"),
    [
        ("PopulationBySingleAgeSex_Medium_1950-2023", "population", POPULATION),
        ("DeathsBySingleAgeSex_Medium_1950-2023", "deaths", DEATHS),
        ("Life_Table_Complete_Medium_Female_1950-2023", "death_rate", DEATHS / POPULATION),
        ("Fertility_by_Age1", "fertility_rate", FERTILITY),
        ("Demographic_Indicators_Medium", "sex_ratio_at_birth", [1.035]),
    ],
)
def test_bulk_files_give_the_medium_variant_in_plain_units(tmp_path, name, measure, expected):
    values = observed(save(tmp_path, f"WPP2024_{name}.csv", delimited(TABLES[name])))
    assert set(values.index.get_level_values("location")) == {"NAM", "CIV"}
    assert values["NAM", 2019, measure, "female"].to_numpy() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "measure", "notes"),
    [
        ("WPP2024_Population1JanuaryBySingleAgeSex_Medium_1950-2023.csv", "population_start", set()),
        ("WPP2024_PopulationExposureBySingleAgeSex_Medium_1950-2023.csv", "exposure", set()),
        ("renamed.csv", "population", {"population_date_assumed"}),
    ],
)
def test_the_name_dates_a_population(tmp_path, name, measure, notes):
    (chunk,) = chunks_of(save(tmp_path, name, delimited(SIZES)))
    assert set(chunk.rows["measure"]) == {measure}
    assert {note.code for note in chunk.notes} == notes


@pytest.mark.parametrize(("revision", "first"), [(2024, 2024), (2022, 2022)])
def test_projections_start_with_the_revision(tmp_path, revision, first):
    table = wpp_tables(years=range(2021, 2026))["Demographic_Indicators_Medium"]
    estimates, projections = chunks_of(save(tmp_path, f"WPP{revision}_Indicators.csv", delimited(table)))
    assert projections.origin.projection and not estimates.origin.projection
    assert estimates.rows["year"].max() + 1 == projections.rows["year"].min() == first


def test_skipped_locations_are_listed_and_the_closing_count_is_kept(tmp_path):
    table = wpp_tables(years=(2018, 2019, 2020, 2021))["PopulationByAge5GroupSex_Medium"]
    path = save(tmp_path, "WPP2024_Population1JanuaryByAge5GroupSex_Medium.csv", delimited(table))
    (chunk,) = chunks_of(path, selection=Selection(lambda code, _: code == "900", lambda year: year == 2019))
    assert set(zip(chunk.rows["location"], chunk.rows["year"], strict=True)) == {("900", 2019), ("900", 2020)}
    assert {code: place.aggregate for code, place in chunk.places.items()} == {
        "NAM": False,
        "CIV": False,
        "900": True,
    }


@pytest.mark.parametrize("column", ["PopFemale", "LocID", "Time", "AgeGrpStart"])
def test_a_renamed_column_is_named(tmp_path, column):
    with pytest.raises(InputError, match=f"line 1: lacks the column {column}"):
        chunks_of(save(tmp_path, "a.csv", delimited(SIZES).replace(column, "Other", 1)))


def test_respelt_columns_are_read(tmp_path):
    respelt = [[re.sub("(?<=[a-z])(?=[A-Z])", "_", name).lower() for name in SIZES[0]], *SIZES[1:]]
    values = observed(save(tmp_path, "a.csv", delimited(respelt)))
    np.testing.assert_allclose(values["NAM", 2019, "population", "female"], POPULATION)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("a.csv", "Time,AgeGrp,ASFR,Births"),
        ("a.csv", "Year,Age,PASFR,Births"),
        ("a.csv", "Time,AgeGrp,PopMale,PopFemale"),
        ("WPP2024_Deaths.csv", "Year,Age,DeathMale,DeathFemale"),
    ],
)
def test_a_table_cut_down_is_not_read_as_persons(tmp_path, name, columns):
    with pytest.raises(InputError, match=r"lacks the columns LocID.*thousands"):
        chunks_of(save(tmp_path, name, f"Location,{columns}\nJapan,2019,20-24,27.5,80.1\n"))


def test_a_new_country_is_kept_and_reported(tmp_path):
    table = wpp_tables(places={899: ("XNW", "XN", "Newland")})["Fertility_by_Age5"]
    (chunk,) = chunks_of(save(tmp_path, "a.csv", delimited(table)))
    assert set(chunk.rows["location"]) == {"XNW"}
    assert [(note.location, note.code) for note in chunk.notes] == [("XNW", "unknown_location")]


@pytest.mark.parametrize(
    ("name", "table", "cause"),
    [
        ("WPP2024_PopulationByAge5GroupSex_Percentage.csv", "PopulationByAge5GroupSex_Medium", "percentages"),
        ("WPP2024_PopulationByAge5GroupSex_OtherVariants.csv", "PopulationByAge5GroupSex_Medium", "variants"),
    ],
)
def test_a_file_of_no_use_says_why(tmp_path, name, table, cause):
    with pytest.raises(InputError, match=cause):
        chunks_of(save(tmp_path, name, delimited(TABLES[table])))


def test_a_life_table_of_both_sexes_is_read_unless_its_folder_has_one_by_sex(tmp_path):
    for sex, expected in (("Both", {"both"}), ("Female", {"female"})):
        name = f"Life_Table_Complete_Medium_{sex}_1950-2023"
        save(tmp_path, f"WPP2024_{name}.csv", delimited(TABLES[name]))
        assert set(observed(tmp_path).index.get_level_values("sex")) == expected


@pytest.mark.parametrize(
    ("name", "publisher"),
    [("WPP2022_a.csv", "wpp2022"), ("wpp2024/a.csv", "wpp2024"), ("a.csv", "wpp"), ("WPP2030_a.csv", "wpp")],
)
def test_only_its_name_gives_a_bulk_files_revision(tmp_path, name, publisher):
    assert chunks_of(save(tmp_path, name, delimited(SIZES)))[0].origin.publisher == publisher


def test_a_correction_replaces_its_rows_and_adds_none(tmp_path):
    def ratios(name, value, **options):
        save(tmp_path, f"WPP2024_{name}.csv", delimited(wpp_table(["NRR", "SRB"], [[1, value]], **options)))

    namibia = {516: ("NAM", "NA", "Namibia")}
    ratios("Demographic_Indicators_Medium_1950-2023", 104, years=(2018, 2019))
    ratios("Demographic_Indicators_Medium_Update", 102, years=(2019, 2050), places=namibia)
    save(tmp_path, "WPP2024_PopulationBySingleAgeSex_Medium_Update.csv", delimited(SIZES))
    assert list(observed(tmp_path).droplevel([2, 3, 4, 5]).items()) == [
        (("CIV", 2018), 1.04),
        (("CIV", 2019), 1.04),
        (("NAM", 2018), 1.04),
        (("NAM", 2019), 1.02),
    ]


def r_package(folder, **tables):
    for name, (columns, rows) in tables.items():
        table = [["country_code", "name", *columns], *([516, "Namibia", *row] for row in rows)]
        save(folder, f"{name}.txt", delimited(table, "\t"))
    return folder


def test_fertility_of_the_r_package_is_its_total_by_its_pattern(tmp_path):
    r_package(
        tmp_path,
        percentASFR=(["age", "2015-2020", "2020-2025"], [["20-24", 60, 50], ["25-29", 40, 50]]),
        tfr=(["2015-2020", "last.observed"], [[3, 2018]]),
        tfrprojMed=(["2020-2025"], [[2]]),
    )
    estimates, projections = chunks_of(tmp_path)
    assert estimates.rows["value"].tolist() == pytest.approx([0.36, 0.24])
    assert projections.rows["value"].tolist() == pytest.approx([0.2, 0.2])
    assert projections.origin.projection and estimates.origin.infant_rule == "coale-demeny"
    with pytest.raises(InputError, match="need both tfr and percentASFR"):
        chunks_of(tmp_path / "tfr.txt")


def test_wpp2017_closes_at_its_last_value_and_projects_from_2015(tmp_path):
    r_package(
        tmp_path,
        popF=(["age", "1985", "2015"], [["80-84", 9, 6], ["85+", "NA", 4]]),
        mxF=(["age", "2015-2020"], [[80, 0.1], [85, 0.2], [100, "NA"]]),
    )
    values = observed(tmp_path)["NAM"]
    assert values[1985, "population_start", "female"].to_dict() == {(80, OPEN): 9000}
    assert values[2015, "death_rate", "female"].to_dict() == {(80, 5): 0.1, (85, OPEN): 0.2}
    origins = [chunk.origin for chunk in chunks_of(tmp_path)]
    assert [(each.publisher, each.projection) for each in origins] == [("wpp2017", True), ("wpp2017", False)]


@pytest.mark.parametrize(
    ("name", "text", "publisher"),
    [
        ("popF.txt", "country,country_code,age,2015\nNamibia,516,0+,1", "wpp2015"),
        ("popF.txt", "country,country_code,age,2010\nNamibia,516,0+,1", "wpp"),
        ("popF.txt", "country_code,name,age,2015\n516,Namibia,0+,1", "wpp2017"),
        ("popF.txt", "country_code,name,age,2020\n516,Namibia,0+,1", "wpp"),
        ("popF.txt", "country_code,name,age,2020\n947,Sub-Saharan Africa,0+,1", "wpp2019"),
        ("wpp2022/popF.txt", "country_code,name,age,2020\n516,Namibia,0+,1", "wpp2022"),
        ("wpp2017/popF.txt", "country_code,name,age,2020\n516,Namibia,0+,1", "wpp"),
        ("mxF.txt", "country_code,name,age,1950-1955\n900,WORLD,100,1", "wpp2017"),
        ("mxF.txt", "country_code,name,age,1950-1955\n900,World,100,1", "wpp2019"),
        ("mxF.txt", "country_code,name,age,1950-1955\n900,World,100+,1", "wpp"),
    ],
)
def test_the_revision_is_cited_only_where_no_other_fits(tmp_path, name, text, publisher):
    assert chunks_of(save(tmp_path, name, text))[0].origin.publisher == publisher


def test_a_yearly_r_package_is_not_read_as_five_year_periods(tmp_path):
    r_package(tmp_path, sexRatio=(["1950", "1951"], [[1.05, 1.05]]))
    with pytest.raises(InputError, match="yearly table"):
        chunks_of(tmp_path / "sexRatio.txt")


@pytest.mark.parametrize("age_step", ["auto", 1])
def test_downloads_are_in_the_un_index(reference, age_step):
    index = json.dumps(json.loads((reference / "data/wpp2024/downloads.json").read_bytes()))
    for url in _addresses(resolve({"age_step": age_step})):
        assert f'"{unquote(url).removeprefix("https://population.un.org/wpp/")}"' in index


@pytest.mark.parametrize(
    ("years", "spans"),
    [("2019", ["1950-2023"]), ("2030-", ["2024-2100"]), ("2023-2024", ["1950-2023", "2024-2100"])],
)
def test_only_the_years_asked_for_are_downloaded(years, spans):
    urls = _addresses(resolve({"years": years}))
    assert [url[-16:-7] for url in urls if "Life_Table" in url] == spans


@pytest.fixture
def mirror(tmp_path):
    folder = tmp_path / "mirror"
    folder.mkdir()
    for name, table in TABLES.items():
        (folder / f"WPP2024_{name}.csv.gz").write_bytes(gzip.compress(delimited(table).encode()))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.parametrize(("age_step", "step"), [("auto", 5), (1, 1)])
def test_wpp2024_runs_from_a_mirror(mirror, tmp_path, age_step, step):
    results = stablepop.analyse(
        "wpp2024",
        wpp2024={"base_url": mirror},
        download={"folder": tmp_path / "downloads"},
        years=2019,
        age_step=age_step,
        analyses=[],
    )
    found = results.indicators.set_index("location")
    assert found.index.tolist() == ["CIV", "NAM"]
    assert results.problems.empty
    expected = [step, FERTILITY.sum(), POPULATION.sum(), 1.035]
    columns = ["age_step", "tfr", "population_female", "sex_ratio_at_birth"]
    np.testing.assert_allclose(found.loc["NAM", columns].to_numpy(float), expected, rtol=1e-12)
