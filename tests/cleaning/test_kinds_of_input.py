"""Life tables as input, counts on any date, both sexes together, and series that stop early."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from made_up import ABRIDGED, SINGLE, analyse, as_rates, population
from observed import codes, computed, series
from stablepop.cleaning.selection import Met, Selector
from stablepop.demography import life_table
from stablepop.settings import resolve

WOMEN, MEN = (population(sexes=[sex]) for sex in ("female", "male"))
PERSONS, DEATHS = WOMEN.population.to_numpy(), series("deaths", ABRIDGED, WOMEN.deaths)


def count(factor, on=None, **more):
    return series("population", ABRIDGED, PERSONS * factor, on=on, **more)


def table_of(ages, sex="female"):
    return life_table.un(as_rates(population(ages=ages)).death_rate, ages, sex)


@pytest.mark.parametrize("sex", ["male", "both"])
@pytest.mark.parametrize("ages", [ABRIDGED, np.arange(102), ABRIDGED[:-4], np.r_[0:96:5]])
def test_a_life_table_is_given_back(ages, sex):
    table = table_of(ages, sex)
    closed = series("qx", ages[:-1], table.qx[:-1], sex=sex, end=ages[-1])
    for given in (closed, series("qx", ages, table.qx, sex=sex), series("lx", ages, 1e5 * table.lx, sex=sex)):
        results = computed(given)
        assert_allclose(results.life_tables.qx[: len(ages) - 1], table.qx[:-1], rtol=1e-10)
        assert set(results.life_tables.sex) == {sex}


def test_rates_go_before_probabilities_and_those_before_survivors():
    table = table_of(ABRIDGED)
    given = [series(name, ABRIDGED, getattr(table, name)) for name in ("lx", "qx")]
    assert computed(*given).indicators.mortality_from[0] == "qx"
    rates = series("life_table_rate", ABRIDGED, table.mx)
    assert computed(*given, rates).indicators.e0_female[0] == table.ex[0]


def test_a_life_table_ends_where_it_has_nobody_left():
    lx = np.r_[table_of(ABRIDGED).lx[:-2], 0, np.nan]
    assert_frame_equal(*(computed(series("lx", ABRIDGED[:n], lx[:n])).life_tables for n in (None, -2)))


@pytest.mark.parametrize(
    ("measure", "change", "code"),
    [("qx", lambda q: q * 999, "wrong_unit"), ("lx", np.flip, "impossible_value")],
)
def test_an_impossible_life_table_is_set_aside(measure, change, code):
    values = change(getattr(table_of(ABRIDGED), measure))
    assert codes(computed(series(measure, ABRIDGED, values))) == {code}


def test_published_life_tables_keep_their_life_expectancy(reference):
    folder = reference / "data/tables"
    tasmania = pd.read_csv(folder / "textbook/TAS_lt.csv")
    korea = pd.read_excel(folder / "korea_kosis/101_DT_1B41_20140912100836.xlsx", engine="calamine")
    survivors = pd.to_numeric(korea.iloc[1:, -1], errors="coerce").dropna()
    for given, published in (
        (series("qx", tasmania.Age.to_numpy(), tasmania.qx, sex="both"), tasmania.ex[0]),
        (series("lx", tasmania.Age.to_numpy(), tasmania.lx, sex="both"), tasmania.ex[0]),
        (series("lx", ABRIDGED, survivors, sex="both"), 84.59),
    ):
        assert computed(given).indicators.e0_both[0] == pytest.approx(published, abs=0.1)


def test_the_turn_of_the_year_is_the_opening_count():
    opening = [series("population_start", ABRIDGED, PERSONS * f, year=y) for y, f in ((2000, 1), (2001, 1.2))]
    expected = computed(DEATHS, *opening, analyses=["variable_r"])
    for first, last in (("2000-01-01", "2001-01-01"), ("1999-12-31", "2000-12-31")):
        found = computed(DEATHS, count(1, first), count(1.2, last), analyses=["variable_r"])
        for name, table in expected.items():
            assert_frame_equal(found[name], table)


@pytest.mark.parametrize(
    ("counts", "factor", "flag"),
    [
        ({"2000-06-30": 1.1, "2001-06-30": 1.2}, 1.1, ""),
        ({"2000-07-01": 1.1}, 1.1, ""),
        ({"2000-03-15": 1.1}, 1.1, "one_count"),
        ({"2000-01-01": 1.1}, 1.1, "one_count"),
        ({"2000-12-31": 1.1}, 1.1, "one_count"),
        ({f"2000-{month:02}-15": 1 + month / 100 for month in range(1, 13)}, 1.06 + 0.01 * 17 / 30, ""),
        ({"1999-10-01": 1, "2000-10-01": 1.2}, 1 + 0.2 * (0.5 + 92 / 365) / (274 / 366 + 92 / 365), ""),
        ({"1997-01-01": 1, "2007-01-01": 1.2}, 1.07, "population_interpolated"),
    ],
)
def test_the_population_comes_from_the_counts_around_mid_year(counts, factor, flag):
    given = [DEATHS, *(count(each, on) for on, each in counts.items())]
    for years in (None, 2000):
        chunks = Selector(resolve({"years": years})).select(given, Met())
        results = computed(*chunks, years=years)
        assert results.indicators.population_female.tolist() == pytest.approx([PERSONS.sum() * factor])
        assert codes(results, "warning") - {"life_tables_only"} == {flag} - {""} and not codes(
            results, "error"
        )


@pytest.mark.parametrize("on", ["2000-03-15", "2000-12-30"])
def test_the_flag_on_a_single_count_gives_both_dates(on):
    (message,) = computed(DEATHS, count(1, on)).problems.query("code == 'one_count'").message
    assert f"the count of {on} stands for the population of mid-2000," in message


def test_a_long_period_lies_between_its_censuses():
    deaths = series("deaths", ABRIDGED, WOMEN.deaths * 10, period_years=10)
    results = computed(deaths, count(0.9, "2000-04-01"), count(1.1, "2010-04-01"))
    assert results.indicators.population_female[0] == pytest.approx(PERSONS.sum() * 0.995, rel=1e-4)


def test_a_period_of_two_years_takes_the_mean_of_their_mid_year_counts():
    deaths = series("deaths", ABRIDGED, WOMEN.deaths * 2, period_years=2)
    results = computed(deaths, count(0.9), count(1.1, year=2001))
    assert results.indicators.population_female.tolist() == pytest.approx([PERSONS.sum()])


def test_a_count_far_from_the_deaths_does_not_serve():
    assert codes(computed(DEATHS, count(1, "2002-03-15")), "error") == {"no_mortality"}


def test_a_year_between_two_counts_takes_their_mean():
    deaths = series("deaths", ABRIDGED, WOMEN.deaths, day=-1)
    results = computed(deaths, count(0.9), count(1.1, year=2001))
    assert results.indicators.e0_female.tolist() == pytest.approx([table_of(ABRIDGED).ex[0]])


def test_a_sex_ratio_beside_a_census_is_no_period_of_its_own(reference):
    results = analyse(pd.read_csv(reference / "faults/censuses-with-sex-ratio.csv"))
    assert results.indicators.e0_female.tolist() == pytest.approx([71.877], abs=5e-4)


def test_years_with_a_population_or_births_alone_share_one_note():
    counts = [WOMEN.drop(columns=["deaths", "births"]).assign(year=year) for year in (1990, 1997, 1998)]
    frames = [WOMEN, *counts, WOMEN.drop(columns=["deaths", "population"]).assign(year=2003)]
    problems = analyse(*frames).problems
    assert problems.code.tolist() == ["years_incomplete"] and "1990, 1997-1998, 2003" in problems.message[0]
    assert codes(analyse(*frames, years="1990,2000"), "error") == {"no_mortality"}


def test_both_sexes_together_equal_the_pooled_counts_of_the_two():
    by_sex = [series("population", ABRIDGED, each.population, sex=each.sex[0]) for each in (WOMEN, MEN)]
    deaths = series("deaths", ABRIDGED, WOMEN.deaths + MEN.deaths, sex="both")
    total = series("population", ABRIDGED, WOMEN.population + MEN.population, sex="both")
    apart = computed(*by_sex, DEATHS, series("deaths", ABRIDGED, MEN.deaths, sex="male"), deaths, total)
    assert set(apart.life_tables.sex) == {"female", "male"}
    for together in (computed(deaths, total, analyses="all"), computed(deaths, *by_sex, analyses="all")):
        assert set(together.life_tables.sex) == {"both"}
        assert_allclose(together.life_tables.mx, deaths.rows.value / total.rows.value)
        assert together.indicators.e0_both[0] == pytest.approx(apart.indicators.e0_both[0], rel=1e-12)


def test_without_counts_the_two_sexes_are_weighted_as_they_are_born():
    row = analyse(pd.concat([as_rates(WOMEN), as_rates(MEN)]).assign(sex_ratio_at_birth=1.2)).indicators.iloc[
        0
    ]
    assert row.e0_both == pytest.approx((row.e0_female + 1.2 * row.e0_male) / 2.2)
    assert np.isnan(analyse(WOMEN).indicators.e0_both[0])


def test_an_incomplete_series_yields_to_a_complete_one():
    frame = population(ages=SINGLE)
    deaths, complete = (
        series("deaths", SINGLE, frame.deaths),
        series("population", SINGLE, frame.population, file="census"),
    )
    own = series("population", SINGLE, np.where(SINGLE < 85, frame.population * 1.001, np.nan))
    results = computed(deaths, own, complete)
    assert_frame_equal(results.life_tables, computed(deaths, complete).life_tables)
    assert "series_replaced" in codes(results)

    alone = computed(deaths, own)
    assert {"old_ages_fitted", "population_extended"} <= codes(alone, "warning")
    assert alone.indicators.population_female[0] == pytest.approx(frame.population.sum(), rel=0.005)


def test_a_last_age_that_fits_one_year_is_closed(reference):
    table = pd.read_csv(reference / "data/tables/us_cdc_wonder/gender_mortality2016.txt", sep="\t")
    women = table[table.Gender == "Female"][:85]
    counts = {"population": women.Population.astype(float), "deaths": women.Deaths, "age": np.arange(85)}
    row = analyse(pd.DataFrame({"location": "USA", "year": 2016, "sex": "female", **counts})).indicators.iloc[
        0
    ]
    assert 81.1 <= row.e0_female <= 81.4 and "last_age_closed" in row["flags"]


def test_a_location_of_both_sexes_stands_beside_others_and_a_pool_says_why_it_cannot_join_them():
    together = population("Together").drop(columns="births").assign(sex="both")
    results = analyse(population(), together, groups={"Pool": ["Northland", "Together"]})
    assert results.life_tables.groupby("location").sex.first().to_dict() == {
        "Northland": "female",
        "Together": "both",
    }
    (problem,) = results.problems.query("location == 'Pool'").itertuples()
    assert problem.severity == "error" and "no sex in common" in problem.message


def test_locations_may_be_named_like_parts_of_a_population():
    results = analyse(population("Urban"), population("Rural", seed=2))
    assert results.indicators.location.tolist() == ["Rural", "Urban"]
