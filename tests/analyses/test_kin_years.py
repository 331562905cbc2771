"""The tables that `kin.years` asks for."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from made_up import SINGLE, analyse, population

BOTH = ("female", "male")


def kin(*frames, **settings):
    return analyse(*frames, analyses=["kin"], kin=settings)


def living(table, kind, **where):
    rows = table[table.kin == kind]
    return rows[(rows[list(where)] == pd.Series(where)).all(axis=1)].set_index("focal_age").living


@pytest.fixture(scope="module")
def halving():
    """Fertility halves in 2001, and the ages change from single to grouped."""
    early = population(year=2000, sexes=BOTH, ages=SINGLE[:101])
    late = [population(year=year, sexes=BOTH) for year in (2001, 2030)]
    late = [frame.assign(births=frame.births / 2) for frame in late]
    return kin(early, *late, population("Southland"), population("Past", 1990), years="2000,2030")


def test_kin_are_listed_only_on_request():
    results = kin(population(sexes=BOTH))
    assert not (len(results.kin_lost) or len(results.kin_both_sexes) or len(results.kin_changing))


def test_under_changing_rates_the_old_keep_the_kin_of_the_past(halving):
    now, before, after = (
        living(table, "daughters", location="Northland", year=year)
        for table, year in ((halving.kin_changing, 2030), (halving.kin, 2000), (halving.kin, 2030))
    )
    assert now[85] == pytest.approx(before[85], rel=0.005)
    assert now[30] == pytest.approx(after[30], rel=0.005)
    # The rates of 2000 took her from age 30 to 31, and a step bears the mean of its two ages' fertility.
    ages = np.arange(15, 50)
    early = np.average(np.clip(31.5 - ages, 0, 1), weights=np.exp(-(((ages - 28) / 8) ** 2)))
    assert now[60] == pytest.approx(early * before[60] + (1 - early) * after[60], rel=0.005)


def test_what_cannot_be_listed_has_its_reason(halving):
    notes = halving.problems.groupby("code").location.agg(set)
    assert notes["no_kin_year"] == {"Past"} and notes["no_male_mortality"] == {"Southland"}
    assert notes["fathers_assumed"] == {"Northland"}
    assert notes["no_earlier_rates"] == {"Northland", "Southland"}
    assert halving.kin_changing.query("year == 2000").living.isna().all()


def test_fathers_without_rates_are_older_by_the_setting(halving):
    same = kin(
        population(sexes=BOTH, ages=SINGLE[:101]).fillna({"births": 0}),
        years="latest",
        fathers_older_by=0,
        kinds=["mother"],
    )
    newborn = [
        results.kin_both_sexes.query("year == 2000 and kin == 'parents' and focal_age == 0").set_index("sex")
        for results in (same, halving)
    ]
    assert set(same.kin_both_sexes.kin) == {"parents"}
    assert_allclose(newborn[0].living[["female", "male", "both"]], [1, 1, 2])
    assert_allclose((newborn[1].mean_age - newborn[0].mean_age)[["female", "male"]], [0, 3], atol=0.02)


def test_without_a_population_the_mothers_ages_are_projected():
    frames = pd.concat(population(year=year) for year in (2000, 2020))
    rates = frames.assign(
        death_rate=frames.deaths / frames.population, fertility_rate=frames.births / frames.population
    )
    results = kin(rates.drop(columns=["population", "deaths", "births"]), years=2020)
    fixed = results.kin.query("year == 2020")
    assert_allclose(results.kin_changing.living, fixed.living, rtol=1e-9)
    mothers = results.kin_lost.query("kin == 'mother'").lost.to_numpy()
    assert_allclose(mothers, 1 - np.array(living(fixed, "mother", year=2020)), atol=1e-12)
