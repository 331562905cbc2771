"""Areas so small that ages are empty and years pass without a death."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from made_up import ABRIDGED, SINGLE, analyse, changed, labels, population
from observed import cleaned, codes, computed, series
from stablepop.stages.batch import problems
from stablepop.stages.batch.by_age import exposure

BOTH = ("female", "male")
WOMEN, MEN = (population(sexes=[sex]) for sex in BOTH)
MAIN = ["e0_female", "nrr", "r_lotka", "dissimilarity", "momentum", "population_female"]


def areas(**settings):
    """A hundred areas of 500 to 1,000 persons, each drawn around the counts of one country."""
    countries = cleaned("bundled", years=2020, **settings)
    rng = np.random.default_rng(0)
    drawn = countries.take(rng.integers(len(countries), size=100))
    drawn = drawn.adding({"location": np.array([f"Area {number}" for number in range(100)])})
    scale = rng.uniform(500, 1000, 100) / (drawn["total_female"] + drawn["total_male"])
    fertility = drawn["fertility_female"][:, drawn.ages // drawn.step]
    for sex in BOTH:
        persons = rng.poisson(exposure(drawn, sex) * scale[:, None])
        births = rng.poisson(persons * fertility) if sex == "female" else np.nan
        counts = {
            "population": persons,
            "deaths": rng.poisson(persons * drawn[f"mx_{sex}"]),
            "births": births,
        }
        yield drawn.table(sex=sex, age=np.array([labels(drawn.ages)]), sex_ratio_at_birth=1.05, **counts)


@pytest.mark.parametrize("step", [5, 1])
def test_few_small_areas_are_set_aside(step):
    results = analyse(*areas(age_step=step))
    found = results.indicators
    assert len(found) >= 90 and "out_of_range" not in codes(results)
    absurd = (found[["e0_female", "e0_male"]] > 100).any(axis=1)
    assert found["flags"][absurd].str.contains("implausible").all()


@pytest.mark.parametrize("first", [65, 80])
def test_one_sex_without_old_deaths_leaves_the_other_alone(first):
    old = labels(ABRIDGED[first <= ABRIDGED])
    for frames in ([WOMEN, changed(MEN, old, deaths=0)], [changed(WOMEN, old, deaths=0), MEN]):
        together, alone = analyse(*frames), [analyse(frame) for frame in frames]
        assert_frame_equal(
            together.life_tables, pd.concat([each.life_tables for each in alone], ignore_index=True)
        )
        assert_allclose(together.indicators[MAIN], alone[0].indicators[MAIN], rtol=1e-12)


def test_the_men_of_a_village_do_not_close_its_womens_table(reference):
    results = analyse(pd.read_csv(reference / "faults/men-lower-womens-open-age.csv"))
    assert results.indicators.e0_female[0] == pytest.approx(79.14, abs=0.005)
    lowered = results.problems.query("code == 'open_age_lowered'").set_index("sex").age
    assert lowered.to_dict() == results.life_tables.groupby("sex").age.max().to_dict()


@pytest.mark.parametrize("men", [MEN.assign(deaths=0), changed(MEN, "20-24", population=0, deaths=0)])
def test_one_sex_stands_without_the_other(men):
    results = analyse(WOMEN, men)
    assert_allclose(results.indicators[MAIN], analyse(WOMEN).indicators[MAIN], rtol=1e-12)
    row = results.indicators.iloc[0]
    assert row["flags"] == "sex_set_aside" and np.isnan(row.e0_male)
    assert row.population_male == pytest.approx(men.population.sum())


@pytest.mark.parametrize(("age", "bounds"), [("23", ABRIDGED), ("70", ABRIDGED), ("0", np.r_[0:101:5])])
def test_an_empty_age_falls_back_to_five_year_groups(age, bounds):
    single = changed(population(ages=np.arange(101)), age, population=0)
    sums = {
        name: np.add.reduceat(single[name].fillna(0).to_numpy(), bounds)
        for name in ("population", "deaths", "births")
    }
    results, grouped = analyse(single), analyse(population(ages=bounds).assign(**sums))
    assert results.indicators.age_step[0] == 5 and "ages_grouped" in codes(results, "warning")
    assert_allclose(results.indicators[[*MAIN, "tfr"]], grouped.indicators[[*MAIN, "tfr"]], rtol=1e-10)


def test_an_open_group_that_would_live_absurdly_long_is_closed_by_a_curve():
    frame = changed(WOMEN, labels(ABRIDGED[ABRIDGED >= 80]), deaths=0)
    frame = changed(frame, "75-79", deaths=frame.population[ABRIDGED >= 75].sum() / 70)
    closed, kept = (analyse(frame, old_age_closure=rule) for rule in ("auto", "none"))
    assert kept.life_tables.ex.iloc[-1] == pytest.approx(70) and kept.indicators.e0_female[0] > 100
    assert 5 < closed.life_tables.ex.iloc[-1] < 25
    assert all("implausible" in each.indicators["flags"][0] for each in (closed, kept))


def test_a_lowered_open_age_is_a_note_only_among_the_very_old():
    found = problems(list("ABC"), 2000, "open_age_lowered", "", age=[90, 95, None])
    assert found.severity.tolist() == ["warning", "note", "warning"]


def test_pooled_years_are_a_period_of_their_summed_counts():
    years = [population(year=2000 + seed, sexes=BOTH, seed=seed) for seed in range(4)]
    years[1] = years[1].assign(deaths=0, births=years[1].births.where(years[1].age != "45-49"))
    results = analyse(*years, pool_years=3)
    assert results.indicators[["year", "period_years"]].to_numpy().tolist() == [[2000, 3], [2001, 3]]
    assert codes(results) <= {"births_disagree"}
    total = pd.concat(years[1:])[["population", "deaths", "births"]].groupby(level=0).sum(min_count=1)
    period = analyse(
        years[1].assign(year="2001-2004", period_years=3, **{**total, "population": total.population / 3})
    )
    for found in (results.indicators[1:], analyse(*years, pool_years=3, years=2001).indicators):
        assert_allclose(found[[*MAIN, "e0_male"]], period.indicators[[*MAIN, "e0_male"]], rtol=1e-10)


def test_pooled_years_take_every_yearly_count():
    counts = [
        series("population_start", ABRIDGED, WOMEN.population * f, year=2000 + n)
        for n, f in enumerate((1, 1.2, 1))
    ]
    deaths = [series("deaths", ABRIDGED, WOMEN.deaths, year=year) for year in (2000, 2001)]
    found = computed(*counts, *deaths, pool_years=2).indicators
    assert found.population_female.tolist() == pytest.approx([1.1 * WOMEN.population.sum()])


def test_a_fault_in_one_year_is_not_hidden_in_the_pool():
    years = [
        WOMEN,
        changed(WOMEN, "5-9", deaths=-1).assign(year=2001),
        WOMEN.assign(year=2002),
        WOMEN.assign(year=2003),
    ]
    results = analyse(*years, pool_years=2)
    assert results.indicators.year.tolist() == [2002] and codes(results) == {"impossible_value"}
    assert "`pool_years`" in analyse(WOMEN, pool_years=2).problems.message[0]


@pytest.mark.parametrize(("share", "flagged"), [(0.55, [2002]), (0.9, [])])
def test_a_year_with_part_of_its_events_is_flagged(share, flagged):
    last = WOMEN.assign(year=2002, deaths=WOMEN.deaths * share, births=WOMEN.births * share)
    crisis = WOMEN.assign(year=2000, deaths=WOMEN.deaths * 2)
    found = analyse(WOMEN.assign(year=1999), crisis, WOMEN.assign(year=2001), last).indicators
    assert found.year[found["flags"].str.contains("events_missing")].tolist() == flagged


def test_a_swing_of_births_asks_for_exposures():
    frame = population(ages=SINGLE)
    fewer = frame.population * np.where(SINGLE == 0, 0.6, 1)
    counts = [
        series("population_start", SINGLE, each, year=year)
        for year, each in ((2000, frame.population), (2001, fewer))
    ]
    given = [*counts, series("deaths", SINGLE, frame.deaths)]
    assert codes(computed(*given), "warning") == {"births_swing"}
    assert not codes(computed(*given, series("exposure", SINGLE, fewer)), "warning")
