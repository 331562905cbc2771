import pandas as pd
import pytest

import stablepop
from stablepop.locations import find
from stablepop.paths import RESOURCES


@pytest.fixture(scope="module")
def results():
    return stablepop.analyse("bundled", analyses=[])


@pytest.fixture(scope="module")
def estimates(results):
    return results.indicators.query("kind == 'estimate'").set_index(["location", "year"])


def published(reference, name, estimates):
    table = pd.read_csv(reference / f"data/wpp2024-published/{name}.txt", sep="\t", index_col="country_code")
    return pd.Series(
        [table.at[find(code).m49, str(year)] for code, year in estimates.index], index=estimates.index
    )


def test_every_country_and_tenth_year_is_computed(results):
    table = results.indicators
    assert len(table) == 187 * 16
    assert set(table["year"]) == set(range(1950, 2101, 10))
    assert ((table["kind"] == "projection") == (table["year"] > 2020)).all()
    assert table[["e0_female", "e0_male", "r_lotka", "dissimilarity"]].notna().all(axis=None)
    assert table["sex_ratio_at_birth"].round(6).between(1.0, 1.2).all()


def test_japan_1960_is_as_far_from_stable_as_keyfitz_found(estimates):
    assert estimates.at[("JPN", 1960), "dissimilarity_broad"] == pytest.approx(18.9, abs=0.3)


@pytest.mark.parametrize(("column", "name"), [("e0_female", "e0F"), ("e0_male", "e0M")])
def test_life_expectancy_is_the_published_one(reference, estimates, column, name):
    error = (estimates[column] - published(reference, name, estimates)).abs()
    assert (error <= 0.05).mean() >= 0.95


def test_fertility_is_as_close_as_the_caveat_says(reference, estimates):
    error = (estimates["tfr"] / published(reference, "tfr", estimates) - 1).abs()
    assert (error.quantile([0.5, 0.9, 0.99, 1]) <= [0.006, 0.019, 0.044, 0.37]).all()
    error = (estimates["sex_ratio_at_birth"] - published(reference, "sexRatio", estimates)).abs()
    assert (error.quantile([0.5, 0.99]).round(6) <= [0.003, 0.08]).all()


def test_the_resources_are_small():
    assert sum(path.stat().st_size for path in RESOURCES.rglob("*") if path.is_file()) <= 2_000_000


def test_the_example_runs_without_a_problem():
    results = stablepop.analyse(RESOURCES / "example.csv", analyses=[])
    assert len(results.indicators) == 4
    assert results.problems.empty
