import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from book_case import Case
from made_up import SINGLE, analyse, as_rates, population
from stablepop.demography.mortality_laws import Makeham
from stablepop.demography.standardise import WHO_STANDARD

BOTH = ("female", "male")


def mortality(*frames, **settings):
    return analyse(*frames, analyses=["mortality"], mortality=settings).mortality


def test_the_united_states_row_of_table_1_1():
    given = Case("keyfitz1968_table_1_3").inputs
    counts = {"age": given.age, "population": given.population, "deaths": given.deaths}
    men = pd.DataFrame({"location": "USA", "year": 1964, "sex": "male", **counts})
    row = analyse(men, life_table="keyfitz", analyses=["mortality"]).mortality.iloc[0]
    Case("keyfitz1968_example_1_1_rates").check(
        male_crude_per_1000=1000 * row.death_rate_crude,
        male_life_table_rate_per_1000=1000 * row.death_rate_life_table,
    )
    # These men are the default indirect standard.
    assert row.death_rate_indirect == pytest.approx(row.death_rate_crude, rel=1e-12)


def test_the_default_direct_standard_is_the_whos():
    frame = population(ages=np.r_[0:90:5])
    weights = np.r_[WHO_STANDARD[:17], WHO_STANDARD[17:].sum()] / WHO_STANDARD.sum()
    assert mortality(frame).death_rate_direct[0] == pytest.approx(weights @ (frame.deaths / frame.population))


def test_a_population_of_the_run_is_the_standard_for_each_sex():
    standard = population("Old Town", sexes=BOTH, ages=SINGLE)
    other = population("Twice", sexes=BOTH, ages=np.r_[0:90:5])
    other["deaths"] *= 2
    table = mortality(standard, other, direct_standard="old town 2000", indirect_standard="Old Town 2000")
    crude = table.death_rate_crude[:2].to_numpy()
    assert_allclose(table.death_rate_direct, np.r_[crude, 2 * crude])
    assert_allclose(table.death_rate_indirect, np.r_[crude, 2 * crude])


@pytest.mark.parametrize("label", ["SWE", "Sweden", "752"])
def test_a_standard_is_named_like_any_location(label):
    row = mortality(population("Sweden"), direct_standard=f"{label} 2000").iloc[0]
    assert row.death_rate_direct == pytest.approx(row.death_rate_crude)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"direct_standard": "Southland 2000"}, "mortality.direct_standard: the run has no population"),
        ({"indirect_standard": "who"}, "indirect_standard"),
        ({"fit_ages": [80, 40]}, "mortality.fit_ages"),
    ],
)
def test_unusable_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        mortality(population(), **settings)


@pytest.mark.parametrize("width", [1, 5, 10])
def test_rates_alone_give_the_fits_and_the_direct_rate(width):
    law, bounds = Makeham(3e-5, 0.09, 0.002), np.r_[0:101:width]
    frame = as_rates(population(ages=bounds))[["location", "year", "sex", "age"]]
    row = mortality(frame.assign(death_rate=law.hazard(bounds + width / 2))).iloc[0]
    assert_allclose([row.makeham_level, row.makeham_slope, row.makeham_constant], law, rtol=1e-6)
    smooth = WHO_STANDARD @ law.hazard(np.arange(2.5, 105, 5)) / WHO_STANDARD.sum()
    assert row.death_rate_direct == pytest.approx(smooth, rel=0.1)
    assert np.isnan([row.death_rate_crude, row.death_rate_indirect]).all()
