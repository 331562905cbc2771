"""Standard errors, against the spread of the results of seeded simulations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stablepop
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, population

ERRORS = ["e0_female_se", "e0_male_se", "nrr_se", "r_lotka_se", "birth_rate_intrinsic_se"]
RUNS = 1000
# A standard deviation of so many runs has a relative error of 1 / sqrt(2 RUNS); this is four of those.
CHANCE = 4 / np.sqrt(2 * RUNS)


def copies(true, rng, persons=None):
    """Poisson counts at the rates of `true`, among its own persons or the given rows of them."""
    runs = true.loc[np.tile(true.index, RUNS)].reset_index(drop=True)
    scale = 1 if persons is None else persons.ravel() / runs.population
    return runs.assign(
        location=np.repeat([f"Run {k}" for k in range(RUNS)], len(true)),
        population=scale * runs.population,
        deaths=rng.poisson(scale * runs.deaths),
        births=np.where(runs.births.isna(), np.nan, rng.poisson(scale * runs.births.fillna(0))),
    )


def town(women, **options):
    true = population(**options)
    true[["population", "deaths", "births"]] *= women / true.population.sum()
    return true


@pytest.mark.parametrize(
    ("ages", "deaths", "sex_ratio"),
    [(ABRIDGED[ABRIDGED <= 85], 1, 1.05), (ABRIDGED[ABRIDGED <= 85], 6, 1.0512), (SINGLE[:86], 3, 1.05)],
)
def test_standard_errors_are_the_spread_of_simulated_counts(ages, deaths, sex_ratio):
    """With more `deaths`, mortality makes much of the error of reproduction. A round ratio is not counted.

    The copies keep their person-years whatever their deaths, which a real cohort does not. Their spread of
    an infant's q thus lies below Keyfitz's binomial error: by 3% at q = 0.2, and by 6% at 0.34.
    """
    true = population(ages=ages).assign(sex_ratio_at_birth=sex_ratio)
    true["deaths"] *= np.where(ages < 45, deaths, 1)
    rng = np.random.default_rng(1)
    runs = copies(true, rng)
    if sex_ratio != 1.05:
        births = runs.groupby("location", sort=False).births.sum().to_numpy(int)
        runs["sex_ratio_at_birth"] = np.repeat(
            births / rng.binomial(births, 1 / (1 + sex_ratio)) - 1, len(true)
        )
    simulated = analyse(runs, analyses=["mortality"])
    found = analyse(true, analyses=["uncertainty"])

    for name in ("e0_female", "nrr", "r_lotka", "birth_rate_intrinsic", "dissimilarity"):
        assert found.indicators[f"{name}_se"][0] == pytest.approx(
            simulated.indicators[name].std(), rel=CHANCE
        )
    for name in ("death_rate_crude", "death_rate_direct", "death_rate_indirect"):
        assert found.death_rate_errors[f"{name}_se"][0] == pytest.approx(
            simulated.mortality[name].std(), rel=CHANCE
        )
    spread = simulated.life_tables.groupby("age")[["qx", "ex"]].std()
    assert_allclose(found.life_table_errors[["qx_se", "ex_se"]], spread, rtol=CHANCE)


@pytest.mark.parametrize("women", [5_000, 200_000])
def test_chance_alone_gives_the_mean_dissimilarity_of_stable_populations_drawn_at_random(women):
    """The stable population's own Δ is 0, where Δ bends, so this also tries the standard error there."""
    true, rng = town(women, ages=np.arange(0, 86, 5)), np.random.default_rng(2)
    found = analyse(true, analyses=["uncertainty"])
    stable = found.age_structure.stable.to_numpy()
    drawn = analyse(copies(true, rng, rng.multinomial(women, stable, RUNS))).indicators.dissimilarity
    assert found.indicators.dissimilarity_by_chance[0] == pytest.approx(drawn.mean(), rel=CHANCE)

    counts = ["population", "deaths", "births"]
    true[counts] = true[counts].mul(women * stable / true.population, axis="index")
    error = analyse(true, analyses=["uncertainty"]).indicators.dissimilarity_se[0]
    assert error == pytest.approx(analyse(copies(true, rng)).indicators.dissimilarity.std(), rel=2 * CHANCE)


def test_errors_carry_the_curve_that_extends_old_ages():
    true = town(20_000, ages=ABRIDGED[ABRIDGED <= 70], seed=3)
    found, simulated = (
        analyse(true, analyses=["uncertainty"]),
        analyse(copies(true, np.random.default_rng(3))),
    )
    for name in ("e0_female", "dissimilarity"):
        spread = simulated.indicators[name].std()
        assert found.indicators[f"{name}_se"][0] == pytest.approx(spread, rel=1.5 * CHANCE)


def test_a_towns_errors_are_those_of_its_poisson_copies(reference):
    row = stablepop.analyse(reference / "faults/standard-errors.csv", analyses="uncertainty").indicators
    assert_allclose(row[["nrr_se", "r_lotka_se"]], [[0.0324, 0.00125]], rtol=0.01)


@pytest.mark.parametrize(
    ("settings", "first"), [({"old_age_closure": "kannisto", "open_age": 110}, 80), ({"age_step": 1}, 0)]
)
def test_ages_that_were_fitted_or_split_have_no_error_of_their_own(settings, first):
    results = analyse(population(ages=ABRIDGED[ABRIDGED <= 90]), analyses=["uncertainty"], **settings)
    errors = results.life_table_errors
    assert errors[["qx_se", "ex_se"]].isna().eq(errors.age >= first, axis="index").all(axis=None)
    assert "deaths_fitted" in results.problems.code.tolist() and results.indicators.e0_female_se[0] > 0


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


def test_a_sex_that_closes_lower_has_the_errors_of_its_own_table():
    both = population(sexes=("female", "male"))
    both.loc[(both.sex == "male") & both.age.isin(["90-94", "95-99", "100+"]), "deaths"] = 0
    together, alone = (
        analyse(frame, analyses=["uncertainty"]).life_table_errors.query("sex == 'male'")
        for frame in (both, both.query("sex == 'male'").drop(columns="births"))
    )
    assert together.age.max() == 85
    assert_allclose(together[["qx_se", "ex_se"]], alone[["qx_se", "ex_se"]], rtol=1e-6)
