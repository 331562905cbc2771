"""The settings `life_table`, `old_age_closure` and `age_step: 1`, from a user's table to the results."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from book_case import Case
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, population
from stablepop.demography import ages, life_table
from stablepop.demography.mortality_laws import Kannisto

RATES = as_rates(population())
OLD = ["80-84", "85-89", "90-94", "95-99", "100+"]
CLOSED = {"old_age_closure": "kannisto"}


def codes(results):
    return set(results.problems.code)


def test_keyfitz_gives_table_1_3():
    case = Case("keyfitz1968_table_1_3")
    counts = {"population": case.inputs.population, "deaths": case.inputs.deaths}
    men = pd.DataFrame({"location": "USA", "year": 1964, "sex": "male", "age": case.inputs.age, **counts})
    table = analyse(men, life_table="keyfitz").life_tables
    case.check(nqx=table.qx, nLx=1e5 * table.nLx, nmx=table.mx, nax=table.ax, ex=table.ex)


@pytest.mark.parametrize(
    "frame",
    [RATES[["location", "year", "sex", "age", "death_rate"]], population(ages=np.r_[0:90:5])],
    ids=["no population", "infants not apart"],
)
def test_keyfitz_falls_back_and_says_so(frame):
    results = analyse(frame, life_table="keyfitz")
    assert "not_iterated" in codes(results)
    pd.testing.assert_frame_equal(results.life_tables, analyse(frame).life_tables)


@pytest.mark.parametrize("bounds", [ABRIDGED, SINGLE])
def test_keyfitz_takes_ages_without_deaths(bounds):
    frame = changed(population(ages=bounds), ["1-4", "10-14", "3", "12"], deaths=0)
    results = analyse(frame, life_table="keyfitz")
    assert "not_iterated" not in codes(results)
    assert_array_equal(results.life_tables.qx == 0, frame.deaths == 0)
    assert results.indicators.e0_female[0] == pytest.approx(analyse(frame).indicators.e0_female[0], abs=0.1)


def test_the_open_rate_is_kept_unless_a_closure_is_asked_for():
    frame = changed(RATES, "100+", death_rate=0.5)
    assert analyse(frame).life_tables.ex.iloc[-1] == 2
    closed = analyse(frame, **CLOSED)
    assert closed.life_tables.ex.iloc[-1] != 2
    assert "old_ages_fitted" in closed.indicators["flags"][0]


def test_closure_carries_a_logistic_curve_on_to_the_open_age():
    law = Kannisto(2e-5, 0.1)
    frame = changed(RATES, OLD, death_rate=[*law.hazard([82.5, 87.5, 92.5, 97.5]), 0.9])
    table = analyse(frame, **CLOSED, open_age=120).life_tables.set_index("age")
    assert_allclose(table.mx.loc[80:115], law.hazard(np.arange(82.5, 120, 5)), rtol=1e-7)
    assert table.ex[120] == pytest.approx(law.life_expectancy(120))
    assert_array_equal(table.mx.loc[:75], frame.death_rate[:17])


@pytest.mark.parametrize("bounds", [np.r_[0, 1, 5:90:5], np.arange(91)])
def test_closure_of_counts_comes_near_the_full_table(bounds):
    closed = analyse(population(ages=bounds), **CLOSED, open_age=110)
    assert closed.life_tables.age.max() == 110
    full = analyse(population(ages=SINGLE)).indicators
    assert closed.indicators.e0_female[0] == pytest.approx(full.e0_female[0], abs=0.15)


def test_falling_old_age_rates_are_kept_and_flagged():
    falling = np.array([1.1, 0.9, 0.7, 0.6, 0.5])
    frames = [changed(RATES, OLD, death_rate=f * falling).assign(location=f"x{f}") for f in (1, 1.001)]
    results = analyse(*frames, RATES, **CLOSED, open_age=110)
    flags, e0 = results.indicators["flags"], results.indicators.e0_female
    assert flags.str.contains("closure_failed").tolist() == [False, True, True]
    assert_array_equal(results.life_tables.query("location == 'x1'").mx[-7:], [*falling, 0.5, 0.5])
    assert e0[1] == pytest.approx(e0[2], abs=0.001)


@pytest.mark.parametrize(("form", "method"), [(pd.DataFrame, "sprague"), (as_rates, "beers")])
def test_splitting_keeps_the_groups_and_comes_near_the_single_ages(form, method):
    single, frame = population(ages=np.arange(101)), population()
    # Births at the plain mean of the single rates: weighting by the population's waves cannot be undone.
    fertility = ages.pool((single.births / single.population).fillna(0), np.arange(101), ABRIDGED) / 5
    frame = form(frame.assign(births=fertility * frame.population))
    grouped, split = analyse(frame), analyse(frame, age_step=1, split_method=method)
    true = analyse(single).indicators
    assert (split.indicators.age_step[0], codes(split) - codes(grouped)) == (1, {"ages_split"})
    assert_allclose(split.life_tables.lx[ABRIDGED], grouped.life_tables.lx)
    women = ages.pool(split.age_structure.population, np.arange(101), np.r_[0:101:5])
    assert_allclose(women, grouped.age_structure.population)
    assert split.indicators.tfr[0] == pytest.approx(grouped.indicators.tfr[0])
    assert split.indicators.r_lotka[0] == pytest.approx(true.r_lotka[0], abs=1e-4)
    assert split.indicators.e0_female[0] == pytest.approx(true.e0_female[0], abs=0.05)


def test_mortality_alone_is_closed_and_split():
    frame = RATES[["location", "year", "sex", "age", "death_rate"]]
    table = analyse(frame, **CLOSED, open_age=110, age_step=1).life_tables
    assert table.age.tolist() == SINGLE.tolist()
    assert table.lx[75] == pytest.approx(life_table.un(frame.death_rate, ABRIDGED, "female").lx[16])
