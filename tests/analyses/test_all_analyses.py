"""All analyses together, on small and awkward input."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import observed
import stablepop
from made_up import ABRIDGED, analyse, as_rates, population
from stablepop.paths import RESOURCES
from stablepop.settings import declarations

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

BOTH = ("female", "male")


def years(**options):
    return pd.concat(population(year=2000 + k, sexes=BOTH, **options) for k in range(5))


HEALTHY = years()
INPUTS = {
    "females": HEALTHY.query("sex == 'female'"),
    "males": HEALTHY.query("sex == 'male'").drop(columns="births"),
    "death rates": as_rates(HEALTHY).drop(columns=["population", "fertility_rate"]),
    "no deaths": HEALTHY.drop(columns="deaths"),
    "no births": HEALTHY.assign(births=0 * HEALTHY.births),
    "one fertile class": HEALTHY.assign(births=HEALTHY.births * (HEALTHY.age == "25-29")),
    "open at 60": years(ages=ABRIDGED[ABRIDGED <= 60]),
    "zero cells": HEALTHY.assign(deaths=HEALTHY.deaths * ~HEALTHY.age.isin(["5-9", "20-24"])),
}


@pytest.mark.parametrize("source", [RESOURCES / "example.csv", HEALTHY], ids=["example", "five years"])
def test_a_small_healthy_table_has_no_problems(source):
    results = stablepop.analyse(source)
    assert (results.problems.severity == "note").all()
    assert "20 years" in results.manifest["skipped_analyses"]["logistic"][0]


@pytest.mark.parametrize("name", INPUTS)
def test_an_analysis_gives_finite_rows_or_is_skipped(name):
    results = analyse(INPUTS[name], analyses="all")
    for analysis in results.manifest["settings"]["analyses"]:
        own = set(declarations.declarations()[analysis].tables) - {"indicators"}
        tables = [getattr(results, table) for table in own]
        assert any(map(len, tables)) != (analysis in results.manifest["skipped_analyses"]), analysis
        assert not any(np.isinf(table.select_dtypes("float")).any(axis=None) for table in tables), analysis


def test_a_life_table_of_both_sexes_is_analysed_and_pooled_as_one_of_a_sex_would_be():
    given = population()
    chunks = [
        observed.series(name, ABRIDGED, given[name].to_numpy(), sex="both")
        for name in ("deaths", "population")
    ]
    results = observed.computed(*chunks, analyses=["mortality", "uncertainty"], groups={"Pool": ["X"]})
    assert_allclose(results.mortality.death_rate_crude, [given.deaths.sum() / given.population.sum()] * 2)
    assert_allclose(
        results.death_rate_errors.death_rate_crude_se,
        [given.deaths.sum() ** 0.5 / given.population.sum()] * 2,
    )


def test_males_alone_give_what_they_give_beside_females():
    chosen = ["cohorts", "variable_r"]
    alone, together = (analyse(frame, analyses=chosen) for frame in (INPUTS["males"], HEALTHY))
    for table in ("cohort_life_tables", "variable_r_ages"):
        expected = getattr(together, table).query("sex == 'male'").reset_index(drop=True)
        pd.testing.assert_frame_equal(getattr(alone, table), expected)


def test_five_years_of_events_give_the_same_rates_and_smaller_errors():
    year = population(sexes=BOTH)
    period = year.assign(location="Period", year="2000-2005", deaths=5 * year.deaths, births=5 * year.births)
    results = analyse(year, period, analyses=["mortality", "uncertainty"])
    rates = results.mortality.select_dtypes("float").to_numpy()
    assert_allclose(rates[2:], rates[:2], rtol=1e-6)
    for errors in (results.indicators.filter(regex="_se$"), results.death_rate_errors.iloc[::2, 3:]):
        assert_allclose(errors.iloc[0], np.sqrt(5) * errors.iloc[1])
