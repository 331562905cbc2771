"""The analysis `projection`: its limits are the core's indicators."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import made_up
import stablepop

BOTH = ("female", "male")
SCENARIOS = {
    "fixed": {},
    "replacement": {"target": "replacement"},
    "gradual": {"target": "replacement", "transition": 30},
    "like_japan": {"target": "Japan", "target_year": 1980, "transition": 25},
    "fewer_births": {"fertility_change": [-20, -20]},
    "fewer_deaths": {"mortality_change": -10},
    "arrivals": {"migrants": 100_000},
}


def analyse(*frames, **projection):
    return made_up.analyse(*frames, analyses=["projection"], projection=projection)


@pytest.fixture(scope="module")
def results():
    projection = {"horizon": 1000, "ages_every": 5, "scenarios": SCENARIOS}
    return stablepop.analyse(locations="JPN,NGA", analyses=["projection"], projection=projection)


def path(results, scenario, column):
    rows = results.projections.query("scenario == @scenario")
    return rows.pivot(index="years_ahead", columns="location", values=column)


def indicator(results, name, year=2020):
    return results.indicators.query("year == @year").set_index("location")[name]


def test_the_base_is_the_last_estimate(results):
    assert set(results.projections.year) == {2020}
    assert_allclose(path(results, "gradual", "population_male").loc[0], indicator(results, "population_male"))


@pytest.mark.parametrize("scenario", ["fixed", "replacement", "gradual", "like_japan", "fewer_births"])
def test_dissimilarity_goes_from_the_indicator_to_zero(results, scenario):
    delta = path(results, scenario, "dissimilarity")
    assert_allclose(delta.loc[0], indicator(results, "dissimilarity"))
    assert_allclose(delta.loc[1000], 0, atol=1e-6)


def test_the_limit_under_replacement_is_the_momentum(results):
    at_once, gradual = (path(results, name, "relative_size").loc[1000] for name in ("replacement", "gradual"))
    assert_allclose(at_once, indicator(results, "momentum"), rtol=1e-8)
    assert gradual.NGA > at_once.NGA and gradual.JPN < at_once.JPN


def test_both_sexes_come_to_grow_by_the_root_of_the_final_rates(results):
    for sex in BOTH:
        own, other = (path(results, name, f"population_{sex}") for name in ("fixed", "like_japan"))
        assert_allclose(own.loc[1000] / own.loc[995], indicator(results, "lambda"))
        assert_allclose(other.loc[1000] / other.loc[995], indicator(results, "lambda", 1980).JPN)


def test_the_stationary_sex_ratio_is_that_of_births_times_lives(results):
    lives = indicator(results, "e0_male") / indicator(results, "e0_female")
    expected = indicator(results, "sex_ratio_at_birth") * lives
    assert_allclose(path(results, "replacement", "sex_ratio").loc[1000], expected)


def test_percentage_changes_compound_to_the_middle_of_each_step(results):
    ages = results.projection_ages.query("location == 'NGA'").set_index(["scenario", "years_ahead", "age"])
    women, men = ages.population_female, ages.population_male
    assert women["fewer_births", 5, 0] / women["fixed", 5, 0] == pytest.approx(0.8**0.5)
    assert men["fewer_births", 10, 0] / men["fixed", 10, 0] == pytest.approx(0.8**1.5, rel=1e-3)
    deaths = {name: men[name, 0, 60] - men[name, 5, 65] for name in ("fixed", "fewer_deaths")}
    assert deaths["fewer_deaths"] / deaths["fixed"] == pytest.approx(0.9**0.5)


def test_migrants_add_to_each_sex_and_hold_a_shrinking_population_steady(results):
    for sex in BOTH:
        fixed, arrivals = (path(results, name, f"population_{sex}") for name in ("fixed", "arrivals"))
        assert_allclose(arrivals.loc[5] - fixed.loc[5], 5 * 50_000)
        assert arrivals.JPN[1000] == pytest.approx(arrivals.JPN[950], rel=1e-4)


def test_a_target_on_other_age_groups_and_without_men():
    single = made_up.population("Single", ages=made_up.SINGLE, sexes=BOTH)
    grouped = made_up.population("Grouped", ages=made_up.ABRIDGED[:-3], seed=1)
    scenarios = {"grouped": {"target": "Grouped"}, "own": {"target": "Single", "target_rates": "fertility"}}
    results = analyse(single, grouped, horizon=600, scenarios=scenarios)
    women, men = (path(results, "grouped", f"population_{sex}") for sex in BOTH)
    assert_allclose(women.loc[600] / women.loc[595], indicator(results, "lambda", 2000).Grouped, rtol=1e-6)
    assert men.Single.notna().all() and men.Grouped.isna().all()
    own = path(results, "own", "relative_size").Single
    assert own[600] / own[595] == pytest.approx(indicator(results, "lambda", 2000).Single ** 5)


def test_base_years_can_be_chosen():
    frames = [made_up.population(year=year) for year in (1990, 2000, 2010)]
    for choice, years in (
        ("all", [1990, 2000, 2010]),
        ("1985-2005", [1990, 2000]),
        (1990, [1990]),
        (1980, []),
    ):
        results = analyse(*frames, base_years=choice)
        assert results.projections.year.unique().tolist() == years
    assert "base_years" in results.manifest["skipped_analyses"]["projection"][0]


def test_departures_that_empty_a_class_are_reported():
    results = analyse(made_up.population(), scenarios={"exodus": {"migration_rate": -0.05}})
    (message,) = results.problems.query("code == 'emigration_empties_class'").message
    assert "'exodus'" in message and (results.projection_ages.population_female >= 0).all()


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"target": "Nortland"}, "Did you mean 'Northland'"),
        ({"target": "replacment"}, "Did you mean 'replacement'"),
        ({"target": "Northland", "target_year": 1900}, "'Northland' in 1900"),
        ({"fertility_change": -100}, "fertility_change"),
        ({"transition": 30}, "no `target`"),
        ({"migrants": np.inf}, "migrants"),
    ],
)
def test_a_wrong_scenario_is_explained(scenario, message):
    with pytest.raises(ValueError, match=message):
        analyse(made_up.population(), scenarios={"mine": scenario})


def test_single_ages_and_groups_give_nearly_one_path():
    frames = [
        made_up.population(name, ages=ages) for name, ages in (("A", made_up.SINGLE), ("B", made_up.ABRIDGED))
    ]
    results = analyse(
        pd.concat(frames), horizon=100, scenarios={"x": {"fertility_change": -3, "migration_rate": 0.002}}
    )
    size = path(results, "x", "relative_size")
    assert_allclose(size.A, size.B, rtol=0.015)
