"""Standard errors, against the spread of the results of seeded simulations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, population

ERRORS = ["e0_female_se", "e0_male_se", "nrr_se", "r_lotka_se", "birth_rate_intrinsic_se"]
RUNS = 1000
# A standard deviation of so many runs has a relative error of 1 / sqrt(2 RUNS); this is four of those.
CHANCE = 4 / np.sqrt(2 * RUNS)


@pytest.mark.parametrize(
    ("ages", "deaths"), [(ABRIDGED[ABRIDGED <= 80], 1), (ABRIDGED[ABRIDGED <= 60], 12), (SINGLE[:71], 3)]
)
def test_standard_errors_are_the_spread_of_simulated_counts(ages, deaths):
    """With more `deaths`, mortality makes much of the error of reproduction."""
    true = population(ages=ages)
    true["deaths"] *= np.where(ages < 45, deaths, 1)
    runs, rng = true.loc[np.tile(true.index, RUNS)].reset_index(drop=True), np.random.default_rng(1)
    girls, boys = (rng.poisson(runs.births.fillna(0) * share / 2.05) for share in (1, 1.05))
    runs = runs.assign(
        location=np.repeat([f"Run {k}" for k in range(RUNS)], len(true)),
        deaths=rng.poisson(runs.deaths),
        births=np.where(runs.births.isna(), np.nan, girls + boys),
    )
    totals = pd.DataFrame({"girls": girls, "boys": boys}).groupby(runs.location).transform("sum")
    simulated = analyse(runs.assign(sex_ratio_at_birth=totals.boys / totals.girls), analyses=["mortality"])
    found = analyse(true, analyses=["uncertainty"])

    for name in ("e0_female", "nrr", "r_lotka", "birth_rate_intrinsic"):
        assert found.indicators[f"{name}_se"][0] == pytest.approx(
            simulated.indicators[name].std(), rel=CHANCE
        )
    for name in ("death_rate_crude", "death_rate_direct", "death_rate_indirect"):
        assert found.death_rate_errors[f"{name}_se"][0] == pytest.approx(
            simulated.mortality[name].std(), rel=CHANCE
        )
    spread = simulated.life_tables.groupby("age")[["qx", "ex"]].std()
    assert_allclose(found.life_table_errors[["qx_se", "ex_se"]], spread, rtol=CHANCE)


def test_errors_stay_empty_where_the_source_has_rates():
    counts = population("Counts", sexes=("female", "male"))
    rates = as_rates(counts)
    results = analyse(
        counts,
        rates.assign(location="Rates"),
        rates.assign(location="Births", births=counts.births, fertility_rate=np.nan),
        rates.assign(location="Deaths", deaths=counts.deaths, death_rate=np.nan),
        analyses=["uncertainty"],
    )
    filled = results.indicators.set_index("location")[ERRORS].notna()
    assert filled.loc["Counts"].all() and not filled.loc["Rates"].any()
    assert (
        filled.loc["Deaths"].tolist() == (~filled.loc["Births"]).tolist() == [True, True, False, False, False]
    )
    assert (
        set(results.life_table_errors.location)
        == set(results.death_rate_errors.location)
        == {"Counts", "Deaths"}
    )


def test_a_group_without_deaths_adds_no_error():
    errors = analyse(changed(population(), "5-9", deaths=0), analyses=["uncertainty"]).life_table_errors
    assert errors.set_index("age").qx_se[5] == 0 and (errors.ex_se > 0).all()


def test_the_standard_is_that_of_the_analysis_mortality():
    """On its own ages a population's standardised rates are its crude rate."""
    own = dict.fromkeys(("direct_standard", "indirect_standard"), "Northland 2000")
    row = analyse(population(), analyses=["uncertainty"], mortality=own).death_rate_errors.iloc[0]
    assert_allclose([row.death_rate_direct_se, row.death_rate_indirect_se], row.death_rate_crude_se)
