import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, numbers, population

seeds = st.integers(0, 10_000)
grids = st.sampled_from([ABRIDGED, SINGLE])
few = settings(max_examples=5)
TABLES = ("indicators", "life_tables", "matrices", "roots", "age_structure")
SIZES = ["population_female", "population_male", "stable_equivalent"]


@few
@given(seeds, grids, st.floats(1e-3, 1e4))
def test_scaling_a_population_changes_no_rate(seed, ages, factor):
    frame = population(ages=ages, seed=seed)
    scaled = frame.assign(**{name: frame[name] * factor for name in ("population", "deaths", "births")})
    before, after = analyse(frame).indicators, analyse(scaled).indicators
    assert_allclose(
        numbers(after.drop(columns=SIZES)), numbers(before.drop(columns=SIZES)), rtol=1e-9, atol=1e-14
    )
    assert_allclose(after[SIZES], before[SIZES] * factor, rtol=1e-12)


@few
@given(seeds, st.sampled_from([np.r_[0:101:5], SINGLE]))
def test_a_stable_population_has_no_dissimilarity(seed, ages):
    rates = as_rates(population(ages=ages, seed=seed))
    stable = analyse(rates).age_structure.stable
    indicators = analyse(rates.assign(population=1e7 * stable)).indicators
    assert_allclose(indicators[["dissimilarity", "dissimilarity_broad"]], 0, atol=1e-10)
    assert_allclose(indicators.stable_equivalent, 1e7)


@few
@given(seeds, grids)
def test_neighbours_and_row_order_change_nothing(seed, ages):
    own = population(ages=ages, seed=seed, sexes=("female", "male"))
    others = [
        population("Eastland", ages=ages, seed=seed + 1, sexes=("female", "male")),
        population("Westland"),
    ]
    broken = changed(population("Southland", ages=ages), "0", deaths=-1)
    alone, together = (
        analyse(own),
        analyse(pd.concat([own, *others, broken]).sample(frac=1, random_state=seed)),
    )
    for name in TABLES:
        found = getattr(together, name).query("location == 'Northland'").reset_index(drop=True)
        assert_frame_equal(found, getattr(alone, name), check_exact=True)


@few
@given(seeds, grids)
def test_rates_and_counts_agree(seed, ages):
    frame = population(ages=ages, seed=seed)
    columns = ["e0_female", "nrr", "r_lotka", "dissimilarity", "momentum", "birth_rate_observed"]
    assert_allclose(
        analyse(as_rates(frame)).indicators[columns], analyse(frame).indicators[columns], rtol=1e-10
    )


def test_observed_rates_are_events_over_persons():
    frame = population()
    row = analyse(frame).indicators.iloc[0]
    assert row.birth_rate_observed == pytest.approx(frame.births.sum() / 2.05 / frame.population.sum())
    assert row.death_rate_observed == pytest.approx(frame.deaths.sum() / frame.population.sum())
    assert row.birth_rate_intrinsic - row.death_rate_intrinsic == pytest.approx(row.r_lotka)
