"""Inputs that close early or come in wide groups, against the same populations in full."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stablepop
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, labels, population
from observed import cleaned, codes
from stablepop.demography import ages, leslie
from stablepop.stages.batch.by_age import exposure

BASE = population()
MAIN = ["e0_female", "nrr", "r_lotka", "momentum", "birth_rate_intrinsic", "death_rate_observed"]


def counts(source, **settings):
    """A function from age groups to the women's counts of a publisher's populations, as a user's table."""
    batch = cleaned(source, **settings)
    persons = exposure(batch, "female") / batch["period_years"][:, None]
    births = batch["fertility_female"][:, batch.ages // 5] * persons
    columns = {"population": persons, "deaths": batch["mx_female"] * persons, "births": births}

    def table(bounds):
        pooled = {name: ages.pool(values, batch.ages, bounds) for name, values in columns.items()}
        return batch.table(sex="female", age=np.array([labels(bounds)]), sex_ratio_at_birth=1.05, **pooled)

    return table


@pytest.fixture(scope="module")
def japan():
    return counts("bundled", locations="JPN", years=2020)


def test_wpp2019_closed_at_70_comes_near_the_full_data(reference):
    table = counts(reference / "data/wpp2019", years="1950-2015")
    full, closed = (analyse(table(bounds)).indicators for bounds in (ABRIDGED, ABRIDGED[ABRIDGED <= 70]))
    assert len(full) == len(closed) == 201 * 14 and closed["flags"].str.contains("old_ages_fitted").all()
    assert not closed["flags"].str.contains("implausible")[~full["flags"].str.contains("implausible")].any()
    errors = (closed[["e0_female", "dissimilarity"]] - full[["e0_female", "dissimilarity"]]).abs()
    assert (errors.quantile(0.9) < 1.5).all()


@pytest.mark.parametrize("form", [pd.DataFrame, as_rates])
def test_an_ageing_population_closed_at_70_is_extended(japan, form):
    frame = form(japan(ABRIDGED[:-6]))
    full, closed, old = analyse(japan(ABRIDGED)), analyse(frame), analyse(frame, old_age_closure="none")
    # The curve cannot see Japan's outsized cohort at 70-74, which lowers the open group's rate.
    for name, within in (("e0_female", 1.1), ("dissimilarity", 0.5)):
        assert closed.indicators[name][0] == pytest.approx(full.indicators[name][0], abs=within)
    assert closed.matrices.age.max() == closed.life_tables.age.max() == 100
    assert closed.age_structure.population.sum() == pytest.approx(frame.population.sum())
    assert old.life_tables.ex.iloc[-1] == pytest.approx(
        1 / as_rates(japan(ABRIDGED[:-6])).death_rate.iloc[-1]
    )


@pytest.mark.parametrize(("slope", "growth"), [(0.09, 0.03), (0.14, -0.015)])
def test_a_stable_population_on_the_curve_is_recovered(slope, growth):
    x = (np.arange(1300) + 0.5) / 10
    hazard = 1 / (1 + 3 / 7 * np.exp(-slope * (x - 110)))
    alive = np.exp(-(np.cumsum(hazard) - hazard / 2) / 10)
    persons, bounds = 1e4 * alive * np.exp(-growth * x), np.arange(71)
    given = {"population": persons, "deaths": persons * hazard}
    given = {name: np.add.reduceat(values, 10 * bounds) for name, values in given.items()}
    births = np.where((bounds >= 15) & (bounds < 50), 0.06 * given["population"], 0)
    results = analyse(population(ages=bounds).assign(births=births, **given))
    assert results.indicators.e0_female[0] == pytest.approx(alive.sum() / 10, abs=0.03)
    assert_allclose(
        results.age_structure.population[70:95],
        np.add.reduceat(persons, 10 * np.arange(96))[70:95],
        rtol=0.02,
    )


def test_an_extension_keeps_the_deaths_that_were_counted(japan):
    frame = japan(ABRIDGED[:-6])
    rate = analyse(frame).indicators.death_rate_observed[0]
    assert rate == pytest.approx(frame.deaths.sum() / frame.population.sum())


def test_a_population_that_closes_before_its_death_rates_is_spread_by_them(japan):
    rates, persons = as_rates(japan(ABRIDGED)), japan(ABRIDGED[:-6]).drop(columns=["deaths", "births"])
    results = analyse(rates.drop(columns="population"), persons)
    assert "population_extended" in codes(results, "warning")
    # A smooth spread misses the outsized cohort at 70-74.
    assert results.indicators.dissimilarity[0] == pytest.approx(
        analyse(rates).indicators.dissimilarity[0], abs=0.6
    )


@pytest.mark.parametrize("bounds", [ABRIDGED, SINGLE])
def test_a_low_open_age_pools_the_finished_tables(bounds):
    frame = population(ages=bounds)
    full, pooled = analyse(frame, dissimilarity_groups=list(range(0, 71, 5))), analyse(frame, open_age=70)
    assert_allclose(*(each.indicators[[*MAIN, "dissimilarity"]] for each in (pooled, full)), rtol=1e-12)
    last, table = pooled.life_tables.iloc[-1], full.life_tables.query("age >= 70")
    assert (last.age, last.qx) == (70, 1)
    assert [last.nLx, last.dx, last.mx] == pytest.approx(
        [table.nLx.sum(), table.dx.sum(), table.dx.sum() / table.nLx.sum()]
    )
    matrix = leslie.dense(
        leslie.Leslie(pooled.matrices.first_row.to_numpy(), pooled.matrices.survival.to_numpy())
    )
    stable = pooled.age_structure.stable.to_numpy()
    assert_allclose(matrix @ stable, pooled.indicators["lambda"][0] * stable)


def test_a_low_open_age_does_not_raise_the_dissimilarity(reference):
    row = analyse(pd.read_csv(reference / "faults/low-open-age-raises-delta.csv"), open_age=70).indicators
    assert [row.e0_female[0], row.dissimilarity[0]] == pytest.approx([85.7, 27.3], abs=0.05)


@pytest.mark.parametrize("form", [pd.DataFrame, as_rates])
@pytest.mark.parametrize("bounds", [np.r_[0, 1, 5:96:10], np.r_[0:81:10]])
def test_ten_year_groups_are_split_for_the_matrix(japan, bounds, form):
    frame = japan(bounds)
    full, split = (analyse(each).indicators.iloc[0] for each in (japan(ABRIDGED), form(frame)))
    assert split.population_female == pytest.approx(frame.population.sum())
    assert split.tfr == pytest.approx(10 * (frame.births / frame.population).sum())
    assert split.e0_female == pytest.approx(full.e0_female, abs=0.5)
    assert split.dissimilarity == pytest.approx(full.dissimilarity, abs=0.5)


def test_totals_need_no_matrix():
    frame = population(ages=np.r_[0, 15, 30, 50, 65])
    row = analyse(frame).indicators.iloc[0]
    assert row.population_female == pytest.approx(frame.population.sum()) and np.isnan(row.nrr)
    assert row.tfr == pytest.approx((frame.births / frame.population)[1:3] @ [15, 20])


def test_rates_in_groups_may_run_on_past_the_last_survivor(reference):
    results = stablepop.analyse(reference / "data/tables/hmd/Mx_5x1.txt", analyses=[], strict=True)
    e0 = results.indicators.set_index("year").e0_female
    assert len(e0) == 91 and e0[1965] == pytest.approx(75.17, abs=0.1)


def test_sound_counts_of_the_hmd_raise_no_flag(reference):
    results = stablepop.analyse(reference / "data/hmd/SWE", analyses=[], strict=True)
    assert "open_age_lowered" in codes(results, "note")


def test_an_absurd_open_group_is_reported_however_few_reach_it(reference):
    """Overstated ages gave the men of 110 another 66 years. One death in ten person-years is only chance."""
    folders = [reference / "data/hmd" / code for code in ("USA", "SWE")]
    found = stablepop.analyse(folders, years="1952,2016", analyses=[]).problems.query("code == 'implausible'")
    assert sorted(found[["location", "year", "sex", "severity"]].to_numpy().tolist()) == [
        ["SWE", 2016, "male", "note"],
        ["USA", 1952, "female", "warning"],
        ["USA", 1952, "male", "warning"],
    ]


@pytest.mark.parametrize("form", [pd.DataFrame, as_rates])
def test_births_at_5_to_14_go_to_the_girls_from_10(form):
    frame = changed(population(ages=np.r_[0, 1, 5:96:10]), "5-14", births=500)
    results = analyse(form(frame))
    rates = results.matrices.set_index("age").fertility_rate
    assert rates[5] == 0 and "implausible" not in codes(results)
    assert rates[10] == pytest.approx(2 * 500 / frame.population[2])


@pytest.mark.parametrize("top", [65, 75])
def test_a_last_group_that_is_not_open_shows_in_its_death_rate(japan, top):
    bounds = np.r_[0, 1, 5 : top + 1 : 5]
    cut, pooled = japan(ABRIDGED)[: len(bounds)].assign(age=bounds), japan(bounds).assign(age=bounds)
    assert (
        f"as low as one of {top}-{top + 4}"
        in analyse(cut).problems.query("code == 'implausible'").message.item()
    )
    assert "implausible" not in codes(analyse(pooled))
