"""The numbers that cleaning estimates, against plain calculations from the formulas in docs/methods.md."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate
from scipy.interpolate import PchipInterpolator

from columns import kin, splitting
from columns.mortality import greatest_likelihood
from columns.plain import Counts, LifeTable, OneSex, pooled, solve
from made_up import ABRIDGED, analyse, as_rates, population

HALVED = 5e-6
"""A slope is found by ten halvings of 0.14 and a straight line, which can miss a rate by this share."""


def women(ages):
    frame = population(ages=np.array(ages), seed=3)
    counts = Counts(*frame[["population", "population", "deaths", "births"]].fillna(0).to_numpy().T)
    return frame, OneSex("female", counts, list(ages), 5 if ages[2] > 2 else 1, 1 / 2.05)


def years_left(hazard, age):
    """By solving for the survivors and their person-years."""
    path = integrate.solve_ivp(
        lambda x, y: [-hazard(x) * y[0], y[0]], (age, 180), [1, 0], rtol=1e-11, atol=1e-13
    )
    return path.y[1, -1]


def on_curve(hazard, bounds):
    return np.array([*hazard((bounds[:-1] + bounds[1:]) / 2), 1 / years_left(hazard, bounds[-1])])


def stationary(m, bounds):
    """Person-years at constant hazards."""
    return -np.diff([*np.exp(-np.cumsum([0, *(m[:-1] * np.diff(bounds))])), 0]) / m


@pytest.mark.parametrize("ages", [ABRIDGED[ABRIDGED <= 70], np.arange(81)], ids=["groups", "single"])
def test_the_extension_of_counts(ages):
    frame, own = women(ages)
    top, recent = ages[-1], slice(-1 - 5 // own.n, -1)
    size = own.persons[-1] / sum(own.persons[recent])
    closed = solve(
        lambda b: kin.hazard(b, own.midpoints[recent]) @ own.persons[recent] - sum(own.deaths[recent]),
        0.04,
        0.18,
    )
    fine = np.array([top - 5, *np.arange(top, 120, 2.5)])
    opened = solve(lambda b: kin.open_rate(b, fine, size) - own.table.mx[-1], 0.04, 0.18)
    above = np.arange(top, 101, own.n)
    mx = np.append(own.table.mx[:-1], on_curve(lambda x: kin.hazard((closed + 2 * opened) / 3, x), above))

    L = stationary(mx, [*ages[:-1], *above])[len(ages) - 1 - 5 // own.n :]
    L, x = L[5 // own.n :] / sum(L[: 5 // own.n]), np.append(above[:-1] + own.n / 2, 102.5) - (top - 2.5)
    r = solve(lambda r: L @ np.exp(-r * x) - size)

    results = analyse(frame)
    assert_allclose(results.life_tables.mx, mx, rtol=HALVED)
    spread = results.age_structure.query("age >= @top").population
    assert_allclose(spread, sum(own.persons[recent]) * L * np.exp(-r * x), rtol=1e-5)


def test_the_extension_of_rates_alone():
    frame, own = women(ABRIDGED[ABRIDGED <= 75])
    slope = solve(lambda b: kin.hazard(b, 72.5) - own.table.mx[-2], 0.04, 0.18)
    found = analyse(as_rates(frame).drop(columns="population")).life_tables.query("age >= 75").mx
    assert_allclose(found, on_curve(lambda x: kin.hazard(slope, x), np.arange(75, 101, 5)), rtol=HALVED)


@pytest.mark.parametrize(("top", "open_age"), [(100, None), (90, 110)])
def test_kannistos_closure_of_counts(top, open_age):
    frame, own = women(ABRIDGED[top >= ABRIDGED])

    def hazard(x, level, slope):
        return 1 / (1 + np.exp(-level - slope * (x - 80)))

    fitted = slice(-5, -1)
    data = own.midpoints[fitted], own.table.mx[fitted], own.persons[fitted] / 1e5
    parameters = greatest_likelihood(hazard, [-2.5, 0.1], *data)
    bounds = np.arange(80, (open_age or top) + 1, 5)
    curve = on_curve(lambda x: hazard(x, *parameters), bounds)
    results = analyse(frame, old_age_closure="kannisto", open_age=open_age)
    assert_allclose(results.life_tables.mx, [*own.table.mx[:17], *curve], rtol=1e-7)

    # The open group's persons take the ages of a table that starts there. The deaths are the curve's.
    above = results.life_tables.query("age >= @top")
    m = above.mx.to_numpy()
    constant_hazard = 5 + 1 / m[0] - 5 / (1 - np.exp(-5 * m[0]))
    lived = LifeTable(m, [constant_hazard, *above.ax[1:]][:-1], [*above.age]).nLx
    persons = np.append(own.persons[16:-1], own.persons[-1] * lived / lived.sum())
    deaths = sum(own.deaths[:16]) + curve @ persons
    assert results.indicators.death_rate_observed[0] == pytest.approx(deaths / sum(own.persons), rel=1e-7)


def test_a_closure_that_fails_keeps_the_deaths():
    frame, _ = women(ABRIDGED[ABRIDGED <= 90])
    frame.loc[15:, "deaths"] = frame.population[15:] * np.linspace(0.3, 0.2, 5)
    row = analyse(frame, old_age_closure="kannisto", open_age=110).indicators.iloc[0]
    assert "closure_failed" in row["flags"]
    assert row.death_rate_observed == pytest.approx(frame.deaths.sum() / frame.population.sum())


def test_single_ages_from_five_year_groups():
    frame, own = women(ABRIDGED)
    results = analyse(frame, age_step=1, analyses=["uncertainty"])
    persons, mx = np.array([*splitting.fifths(own.persons[:-1]), own.persons[-1]]), splitting.death_rates(own)
    assert_allclose(results.age_structure.population, persons, rtol=1e-9)
    assert_allclose(results.life_tables.mx, mx, rtol=1e-9)
    assert_allclose(results.matrices.fertility_rate, 2.05 * splitting.fertility(own), rtol=1e-9)
    # Splitting makes no new events, and so leaves their chance as it was.
    whole = analyse(frame, analyses=["uncertainty"]).indicators
    assert_allclose(results.indicators[["nrr_se", "r_lotka_se"]], whole[["nrr_se", "r_lotka_se"]], rtol=0.01)
    assert results.indicators.death_rate_observed[0] == pytest.approx(whole.death_rate_observed[0])


def test_five_year_groups_from_ten_year_ones():
    bounds = [0, 1, 5, *range(15, 96, 10)]
    frame, fives = population(ages=np.array(bounds), seed=3), list(range(0, 96, 5))
    results = analyse(frame)

    def halves(counts):
        running = np.cumsum([0, *counts])
        return np.diff([*PchipInterpolator(bounds, running[:-1])([0, 1, *fives[1:]]), running[-1]])

    persons, deaths = halves(frame.population), halves(frame.deaths)
    assert_allclose(results.age_structure.population, pooled(persons, [0, 1, *fives[1:]], fives), rtol=1e-9)
    assert_allclose(results.life_tables.mx, deaths / persons, rtol=1e-9)
    fertility = (frame.births / frame.population).fillna(0).to_numpy()
    assert_allclose(results.matrices.fertility_rate[1:-1], np.repeat(fertility[2:-1], 2))


def test_the_infant_rule_of_coale_and_demeny():
    frames = [population(f"m{m0}", sexes=("female", "male")) for m0 in (0.1, 0.11)]
    for frame, m0 in zip(frames, (0.1, 0.11), strict=True):
        frame.loc[frame.age == "0", "deaths"] = m0 * frame.population
    found = analyse(*frames, infant_rule="coale-demeny").life_tables.query("age < 5").ax
    below = [0.053 + 0.28, 1.522 - 0.1518, 0.045 + 0.2684, 1.651 - 0.2816]
    assert_allclose(found, [*below, 0.35, 1.361, 0.33, 1.352])
