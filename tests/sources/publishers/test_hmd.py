from contextlib import ExitStack

import numpy as np
import pytest

import stablepop
from publisher_files import chunks_of, delimited, observed, padded, save, zipped
from stablepop.errors import InputError
from stablepop.sources.files import expand
from stablepop.sources.files.document import documents
from stablepop.sources.observations import OPEN
from stablepop.sources.publishers import hmd

HEADER = ["Year", "Age", "Female", "Male", "Total"]
TABLE = [HEADER, [2000, "110+", 3, 4, 7]]


def test_a_change_of_borders_closes_one_year_and_opens_the_next(tmp_path):
    rows = [["1920-", "110+", 1, ".", 1], ["1920+", "110+", 2, 0, 2]]
    values = observed(save(tmp_path, "a.txt", padded("ItalyPopulation size (abridged)", [HEADER, *rows])))
    assert values.xs("female", level="sex").to_dict() == {
        ("ITA", 1919, "population_end", 110, OPEN): 1,
        ("ITA", 1920, "population_start", 110, OPEN): 2,
    }
    assert np.isnan(values["ITA", 1919, "population_end", "male", 110, OPEN])


@pytest.mark.parametrize(
    ("name", "country", "code"),
    [
        ("a.txt", "The United States of America", "USA"),
        ("a.txt", "U.S.A.", "USA"),
        ("a.txt", "U.K.", "GBR"),
        ("a.txt", "Italy ", "ITA"),
        ("a.txt", "Russia", "RUS"),
        ("a.txt", "Taiwan", "TWN"),
        ("a.txt", "Hong Kong", "HKG"),
        ("a.txt", "Czech Republic", "CZE"),
        ("a.txt", "France, Total Population", "FRA"),
        ("a.txt", "France, Civilian Population", "FRACNP"),
        ("a.txt", "England & Wales, Total Population", "GBRTENW"),
        ("a.txt", "England and Wales, Civilian National Population", "GBRCENW"),
        ("a.txt", "Northern Ireland", "GBR_NIR"),
        ("a.txt", "West Germany", "DEUTW"),
        ("a.txt", "New Zealand -- Non-Maori", "NZL_NM"),
        ("a.txt", "Hokkaido", "Hokkaido"),
        ("NZL_MA.Deaths_1x1.txt", "New Zealand", "NZL_MA"),
        ("GBR_NP.Deaths_1x1.txt", "", "GBR"),
        ("DEUTNP/STATS/Deaths_1x1.txt", "", "DEU"),
    ],
)
def test_the_country_comes_from_title_name_or_folder(tmp_path, name, country, code):
    (chunk,) = chunks_of(save(tmp_path, name, padded(country and f"{country}, Deaths (period 1x1), ", TABLE)))
    assert list(chunk.places) == [code]
    assert bool(chunk.places[code].region) == (len(code) == 3)


def test_a_file_that_names_no_country_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"names no country.*NOR\.Deaths_1x1\.txt"):
        chunks_of(save(tmp_path, "Deaths_1x1.txt", padded("", TABLE)))


def test_a_users_own_table_is_not_taken_for_theirs(tmp_path):
    for name in ("Births.csv", "population.csv"):
        (document,) = documents(expand(str(save(tmp_path, name, delimited(TABLE))))[0], ExitStack())
        assert not hmd.recognise(document)


def test_births_by_sex_give_the_sex_ratio(tmp_path):
    table = [["Year", "Female", "Male", "Total"], [2000, 200, 212, 412]]
    values = observed(save(tmp_path, "a.txt", padded("Norway,  Births (1-year)", table)))
    assert values.to_dict() == {("NOR", 2000, "sex_ratio_at_birth", "female", 0, OPEN): 1.06}


def test_hfd_has_single_ages_at_both_ends_and_its_own_codes(tmp_path):
    title = "Period fertility rates by calendar year and age (Lexis squares, age in completed years (ACY))"
    table = [["Code", "Year", "Age", "ASFR"], ["FRATNP", 2000, "12-", 0.1], ["DEUTE", 2000, "55+", 0.2]]
    assert observed(save(tmp_path, "a.txt", padded(title, table))).to_dict() == {
        ("FRA", 2000, "fertility_rate", "female", 12, 1): 0.1,
        ("DEUTE", 2000, "fertility_rate", "female", 55, 1): 0.2,
    }


def test_a_country_archive_gives_each_item_once(tmp_path):
    life_table = [["Year", "Age", "mx", "qx", "lx", "Lx"], [2000, "110+", 0.7, 1, 2, 3]]
    members = {
        "STATS/Deaths_1x1.txt": padded("Norway, Deaths (period 1x1)", TABLE),
        "STATS/Deaths_5x1.txt": padded("Norway, Deaths (period 5x1)", TABLE),
        "STATS/mltper_1x1.txt": padded("Norway, Life tables (period 1x1), Males", life_table),
        "STATS/Deaths_1x10.txt": padded("Norway, Deaths (period 1x10)", TABLE),
        "STATS/Deaths_lexis.txt": padded("Norway, Deaths (Lexis triangle)", TABLE),
        "STATS/bltper_1x1.txt": padded("Norway, Life tables (period 1x1), Total", life_table),
        "InputDB/NORdeath.txt": "PopName,Area,Year,Sex,Age,Deaths,LDB\nNOR,1,2000,f,0,3,1\n",
    }
    (tmp_path / "NOR.zip").write_bytes(zipped(members))
    ignored = {}
    values = observed(tmp_path / "NOR.zip", ignored=ignored).droplevel(["location", "year", "age", "width"])
    assert list(values.items()) == [
        (("deaths", "female"), 3),
        (("deaths", "male"), 4),
        (("life_table_rate", "male"), 0.7),
    ]
    assert len(ignored) == 5


@pytest.mark.parametrize("steps", ["1x5", "5x5"])
def test_several_years_are_one_period(tmp_path, steps):
    rows = [["1921-1924", "110+", 3, 4, 7], ["1925-1929", "110+", 5, 6, 11]]
    (chunk,) = chunks_of(save(tmp_path, "a.txt", padded(f"Canada, Deaths (period {steps})", [HEADER, *rows])))
    found = chunk.rows.query("sex == 'female'")[["year", "period_years", "value"]]
    assert found.to_numpy().tolist() == [[1921, 4, 3], [1925, 5, 5]]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Mx_1x1.txt", padded("Norway, Death rates (cohort 1x1)", TABLE)),
        ("NOR.Mx_1x1.txt", "Norway, Death rates (cohort 1x1)\n" + padded("", TABLE)),
        ("NOR.cExposures_1x1.txt", padded("", TABLE)),
        ("NOR.cMx_5x1.csv", delimited(TABLE)),
        ("NOR.fltcoh_1x1.txt", padded("", [["Year", "Age", "mx", "qx"], [1900, "110+", 0.7, 1]])),
    ],
)
def test_a_cohort_table_never_passes_for_a_period_table(tmp_path, name, text):
    with pytest.raises(InputError, match="table of cohorts"):
        chunks_of(save(tmp_path, name, text))


@pytest.mark.parametrize(
    ("title", "name", "publisher"),
    [
        ("Canada", "Canada", "hmd"),
        ("Canada-Quebec", "Quebec", "chmd"),
        ("Hokkaido", "Hokkaido", "hmd_relative"),
    ],
)
def test_a_regional_database_is_not_cited_as_hmd(tmp_path, title, name, publisher):
    (chunk,) = chunks_of(save(tmp_path, "a.txt", padded(f"{title}, Deaths (period 1x1)", TABLE)))
    assert ([place.name for place in chunk.places.values()], chunk.origin.publisher) == ([name], publisher)


def test_rates_by_birth_order_give_those_of_all_orders(tmp_path):
    table = [["Year", "Age", "ASFR", "ASFR1", "ASFR5p"], [2000, 30, 0.1, 0.06, 0.04]]
    assert observed(save(tmp_path, "NORasfrRRbo.txt", padded("", table))).tolist() == [0.1]
    save(tmp_path, "NORasfrRR.txt", padded("", [["Year", "Age", "ASFR"], [2000, 30, 0.11]]))
    assert observed(tmp_path).tolist() == [0.11]


def test_the_counts_beside_a_change_of_borders_are_listed_a_day_apart(tmp_path):
    rows = [["1920-", "110+", 1, 1, 2], ["1920+", "110+", 2, 2, 4]]
    path = save(tmp_path, "a.txt", padded("ItalyPopulation size (abridged)", [HEADER, *rows]))
    women = stablepop.read(path).query("sex == 'female'")
    assert dict(zip(women["date"].astype(str), women["value"], strict=True)) == {
        "1919-12-31": 1,
        "1920-01-01": 2,
    }
