"""Publishers' own files, from end to end, against the figures that they publish."""

import pandas as pd
import pytest

import stablepop
from publisher_files import observed
from stablepop.locations import find


@pytest.fixture(scope="module")
def data(reference):
    return reference / "data"


def indicators(*sources, **settings):
    return stablepop.analyse(list(sources), analyses=[], **settings).indicators.set_index(
        ["location", "year"]
    )


def published_un(data, name):
    table = pd.read_csv(data / "wpp2024-published" / f"{name}.txt", sep="\t").set_index("country_code")
    return lambda code, year: table.loc[find(code).m49, str(year)]


def test_wpp2024_gives_the_published_life_expectancy_and_fertility(data):
    found = indicators(data / "wpp2024", locations=["JPN", "NGA", "BRA"])
    tables = [data / "wpp2024/converted/WPP2024_Life_Table_Abridged_Brazil.csv"]
    tables += (data / "wpp2024").glob("*Abridged*.gz")
    published = pd.concat(map(pd.read_csv, tables)).query("AgeGrpStart == 0")
    published = published.pivot(index=["ISO3_code", "Time"], columns="Sex", values="ex").loc[found.index]
    assert len(found) == 3 + 3 + 74
    assert found["e0_female"].to_numpy() == pytest.approx(published["Female"].to_numpy(), abs=0.05)
    assert found["e0_male"].to_numpy() == pytest.approx(published["Male"].to_numpy(), abs=0.05)
    rates = pd.read_csv(data / "wpp2024/converted/WPP2024_Fertility_by_Age5.csv").groupby("ISO3_code")["ASFR"]
    for code in ("JPN", "NGA"):
        assert found.loc[(code, 2019), "tfr"] == pytest.approx(5 * rates.sum()[code] / 1000, rel=1e-12)
        assert found.loc[(code, 2019), ["r_lotka", "dissimilarity"]].notna().all()


def test_the_data_portal_gives_a_single_age_matrix(data):
    found = indicators(data / "wpp_dataportal").loc[("GBR", 2021)]
    rates = pd.read_csv(data / "wpp_dataportal/un_uk_fert.csv", sep="|", skiprows=1)["Value"]
    assert found["age_step"] == 1
    assert found["tfr"] == pytest.approx(rates.sum() / 1000, rel=1e-12)
    # The export is of the revision before the published one.
    assert found["e0_female"] == pytest.approx(published_un(data, "e0F")("GBR", 2021), abs=0.5)


@pytest.mark.parametrize(("code", "years"), [("NOR", 177), ("SWE", 67), ("USA", 67), ("ITA", 65)])
def test_hmd_counts_give_its_life_expectancy(data, code, years):
    folder = data / "hmd" / code
    found = indicators(*folder.glob("*Deaths_1x1.txt"), *folder.glob("*Population.txt")).loc[code]
    table = pd.read_csv(next(folder.glob("*fltper*")), sep=r"\s+", skiprows=2)
    differences = (found["e0_female"] - table[table["Age"] == "0"].set_index("Year")["ex"]).dropna()
    assert len(differences) == years
    assert differences.abs().max() < 0.1


def test_united_states_1964_grows_as_in_keyfitz(data):
    found = indicators(data / "hmd/USA", data / "hfd", locations=["USA"], years=1964).loc[("USA", 1964)]
    assert found["age_step"] == 1
    assert 0.0154 < found["r_lotka"] < 0.0164


def test_counts_go_before_the_life_tables_beside_them(data):
    found = indicators(data / "hmd/SWE", years="2016,2020").loc["SWE", "mortality_from"]
    assert found.to_dict() == {2016: "deaths", 2020: "life_table_rate"}


def test_old_titles_and_a_spreadsheets_copy_are_read(data):
    assert observed(data / "hmd/SWE_v5")["SWE", 1950, "exposure", "female", 0, 1] == 56455.5
    resaved, original = observed(data / "hmd/resaved"), observed(data / "hmd/NOR/fltper_1x1.txt")
    assert resaved["NOR", 1846].to_dict() == original["NOR", 1846].to_dict()


def test_eurostat_rates_add_up_to_its_total_fertility(data):
    path = data / "eurostat/estat_demo_frate.tsv"
    rates = observed(path)["SWE"].reset_index()
    found = (rates["value"] * rates["width"]).groupby(rates["year"]).sum()
    cells = pd.read_csv(path, sep="\t", index_col=0).loc["A,NR,TOTAL,COMPLET,SE"]
    published = pd.to_numeric(cells.str.split().str[0], errors="coerce").dropna()
    # 35 single ages and two groups of five, each rounded to five decimals.
    assert found.to_numpy() == pytest.approx(published.to_numpy(), abs=45 * 0.5e-5)
