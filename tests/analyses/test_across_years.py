"""The analyses `cohorts`, `logistic` and `model_life_tables`, and that no shard affects another."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import linregress

import made_up
import stablepop
from stablepop.cleaning import clean
from stablepop.cleaning.reading import Reading
from stablepop.settings import declarations, resolve
from stablepop.stages import pipeline
from stablepop.stages.batch.gather import conform

LOCATIONS = ["BGR", "FRA", "IND", "JPN", "KOR", "NGA", "SWE"]
ANALYSES = ["cohorts", "logistic", "model_life_tables"]


@pytest.fixture(scope="module")
def results():
    groups = {"mine": {"locations": ["Europe", "Japan"], "years": "1970-2100"}}
    return stablepop.analyse(locations=LOCATIONS, analyses=ANALYSES, model_life_tables={"groups": groups})


def test_under_unchanging_rates_cohorts_have_the_period_table_whatever_the_age_groups():
    grids = [made_up.ABRIDGED, made_up.ABRIDGED[:-3]]
    frames = [made_up.population(year=1900 + 10 * i, ages=grids[i % 2]) for i in range(12)]
    results = made_up.analyse(*frames, analyses=["cohorts"])
    assert_allclose(results.cohorts.e0_cohort[:3], results.cohorts.e0_period[:3], atol=0.1)
    assert results.cohorts.followed_to[3:].tolist() == list(range(80, 0, -10))
    assert results.cohort_life_tables.age.max() == 85


def test_a_cohort_says_where_projected_rates_begin(results):
    women = results.cohorts.query("location == 'SWE' and sex == 'female'").set_index("year")
    assert women.projected_from[[1950, 2010, 2030]].tolist() == [70, 10, 0]
    assert women.e0_period[1950] < women.e0_cohort[1950] < women.e0_period[2030]
    rate = (
        results.life_tables.query("location == 'SWE' and sex == 'female' and age == 40").set_index("year").mx
    )
    met = results.cohort_life_tables.query(
        "location == 'SWE' and sex == 'female' and age == 40 and year == 1950"
    )
    assert met.mx.item() == pytest.approx(0.75 * rate[1990] + 0.25 * rate[2000])


def test_a_logistic_is_fitted_to_estimates_and_a_missing_ceiling_is_named(results):
    fits = results.logistic_fits.set_index("location")
    assert (fits.last_year == 2020).all() and (fits.dates == 8).all()
    assert fits.reason[["BGR", "JPN", "NGA"]].tolist() == ["not_growing", "", "no_ceiling"]
    named = results.problems.query("code == 'no_ceiling'")
    assert named.location.tolist() == fits.index[fits.ceiling.isna()].tolist() and (named.year == 2020).all()


def test_a_logistic_population_returns_its_curve_and_at_its_ceiling_stationary_births():
    base, years = made_up.population(sexes=("female", "male")), [1950, 1970, 1990, 2010, 3000]
    frames = []
    for year in years:
        factor = 1e6 / (1 + np.exp(-0.04 * (year + 0.5 - 1980))) / base.population.sum()
        frames.append(
            base.assign(
                year=year, **{name: factor * base[name] for name in ("population", "deaths", "births")}
            )
        )
    results = made_up.analyse(*frames, analyses=["logistic"])
    assert_allclose(results.logistic_fits[["ceiling", "rate", "midpoint"]], [[1e6, 0.04, 1980]])
    last = results.indicators.iloc[-1]
    e0 = (last.e0_female + 1.05 * last.e0_male) / 2.05
    assert results.logistic_paths.births_implied.iloc[-1] == pytest.approx(1e6 / e0, rel=1e-4)
    assert_allclose(results.logistic_paths.births, [frame.births.sum() for frame in frames])


def test_a_chosen_group_is_regressed_on_its_own_estimates(results):
    tables = results.life_tables.query(
        "location in ['BGR', 'FRA', 'SWE', 'JPN'] and 1970 <= year <= 2020 and sex == 'male'"
    )
    expected = linregress(tables.query("age == 10").ex, tables.query("age == 60").qx)
    (fit,) = results.model_life_table_fits.query(
        "group == 'mine' and sex == 'male' and age == 60"
    ).itertuples()
    assert fit.tables == 24
    assert_allclose(
        [fit.intercept, fit.slope, fit.correlation], [expected.intercept, expected.slope, expected.rvalue]
    )
    model = results.model_life_tables.query("group == 'mine' and sex == 'male' and age == 60")
    assert_allclose(model.qx, expected.intercept + expected.slope * model.e10)
    assert set(results.model_life_table_fits.group) == {"all", "Africa", "Asia", "Europe", "mine"}


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_planted_outlier_is_found_at_its_age(scale):
    frames = [made_up.population(f"Place {seed}", seed=seed) for seed in range(12)]
    frames[3].loc[frames[3].age == "20-24", "deaths"] *= 3
    results = made_up.analyse(*frames, analyses=["model_life_tables"], model_life_tables={"scale": scale})
    worst = results.model_life_table_outliers.nlargest(1, "largest_residual").iloc[0]
    assert (worst.location, worst.at_age, worst.outlier) == ("Place 3", 20, True)


@pytest.mark.parametrize(
    ("group", "message"),
    [({"locations": ["Northlnd"]}, "Did you mean 'Northland'"), ({"years": 2000}, "three life tables")],
)
def test_a_wrong_group_is_explained(group, message):
    with pytest.raises(ValueError, match=message):
        made_up.analyse(
            made_up.population(), analyses=ANALYSES, model_life_tables={"groups": {"mine": group}}
        )


def test_one_date_says_what_is_missing():
    assert set(made_up.analyse(made_up.population(), analyses=ANALYSES).manifest["skipped_analyses"]) == set(
        ANALYSES
    )


def shard_of(locations, settings):
    shard, _ = clean.run(Reading.fetching(settings | {"locations": locations}, {}).chunks(), settings)
    for name in declarations.CORE_STAGES:
        fields, _ = pipeline.run_core(name, shard, settings)
        shard = [batch.adding(new) for batch, new in zip(shard, fields, strict=True)]
    return shard


def test_results_do_not_depend_on_the_shards():
    settings = resolve({"projection": {"scenarios": {"like_sweden": {"target": "SWE"}}}})
    whole, split = (
        [shard_of(part, settings) for part in parts]
        for parts in ([LOCATIONS], [LOCATIONS[1:], LOCATIONS[:1]])
    )
    for analysis in (*ANALYSES, "projection", "variable_r"):
        one, several = (pipeline.run_analysis(analysis, shards, settings).tables for shards in (whole, split))
        for name, table in declarations.declarations()[analysis].tables.items():
            declared = declarations.tables()[name]
            assert len(one[name]) and set(table.columns) <= set(one[name])
            pd.testing.assert_frame_equal(
                conform(one[name], declared), conform(several[name], declared), check_exact=True
            )
