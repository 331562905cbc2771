"""What `clean` makes of awkward and of faulty populations."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import stablepop
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, labels, numbers, population

BASE = population()
RATES = as_rates(BASE)
GOOD = population("Goodland", seed=1)
MAIN = ["e0_female", "nrr", "r_lotka", "dissimilarity", "momentum"]


def assert_same(found, expected):
    assert_allclose(found.indicators[MAIN], expected.indicators[MAIN], rtol=1e-10)


def test_sound_input_has_no_problem():
    results = analyse(BASE)
    assert results.problems.empty and results.indicators["flags"].tolist() == [""]


@pytest.mark.parametrize(
    ("frame", "code", "words"),
    [
        (changed(RATES, "30-34", death_rate=-0.01), "impossible_value", "death_rate at age 30-34 is -0.01"),
        (changed(RATES, "20-24", fertility_rate=-0.1), "impossible_value", "20-24"),
        (changed(BASE, "70-74", population=-5), "impossible_value", "70-74"),
        (BASE[BASE.age != "35-39"], "missing_age", "35-39"),
        (BASE[BASE.age != "0"], "missing_age", "age 0"),
        (BASE.iloc[:10], "missing_age", "45+"),
        (BASE.iloc[5:], "missing_age", "0-19"),
        (changed(BASE, "60-64", deaths=np.nan), "missing_age", "60-64"),
        (changed(BASE, "100+", deaths=np.nan), "missing_age", "100+"),
        (changed(RATES, "95-99", death_rate=np.nan), "missing_age", "95-99"),
        (changed(RATES, "60-64", population=np.nan), "missing_age", "60-64"),
        (changed(BASE.astype(object), "5-9", deaths=Decimal("sNaN")), "missing_age", "5-9"),
        (BASE.assign(deaths=[[1], *BASE.deaths[1:]]), "unreadable_cell", "row 1"),
        (changed(BASE, "25-29", births=np.nan), "missing_age", "25-29"),
        (BASE.replace({"age": {"60-64": "60-66"}}), "overlapping_ages", "60-66 and 65-69"),
        (pd.concat([BASE, changed(BASE, "5-9", deaths=1)]), "conflict", "5-9"),
        (changed(BASE, "10-14", population=0, deaths=0), "empty_age", "age 10"),
        (changed(RATES, "100+", death_rate=0).drop(columns="population"), "no_deaths", "100+"),
        (BASE.assign(deaths=0), "no_deaths", "no deaths"),
        (RATES.assign(fertility_rate=RATES.fertility_rate * 1000), "wrong_unit", "per 1,000"),
        (RATES.assign(death_rate=RATES.death_rate * 1000), "wrong_unit", "per 1,000"),
        (RATES.assign(death_rate=RATES.death_rate * 100), "wrong_unit", "per person-year"),
        (BASE.assign(population=BASE.population / 1000), "wrong_unit", "population in thousands"),
        (BASE.assign(deaths=BASE.deaths / 1000), "wrong_unit", "deaths in thousands"),
        (BASE.assign(births=BASE.births / 1000), "wrong_unit", "births in thousands"),
        (BASE.assign(sex_ratio_at_birth=105), "wrong_unit", "boys per girl"),
        (BASE.drop(columns="deaths"), "no_mortality", "population"),
        (BASE.drop(columns="population"), "no_mortality", "no population"),
    ],
)
def test_a_faulty_population_is_set_aside_and_the_rest_computed(frame, code, words):
    results = analyse(frame, GOOD)
    assert results.indicators.location.tolist() == ["Goodland"]
    assert set(results.life_tables.location) == set(results.roots.location) == {"Goodland"}
    problem = results.problems.query("code == @code").iloc[0]
    assert (problem.location, problem.year, problem.severity) == ("Northland", 2000, "error")
    assert words in problem.message


@pytest.mark.parametrize(
    ("frame", "flags", "empty"),
    [
        (BASE.drop(columns="sex_ratio_at_birth"), "sex_ratio_assumed", []),
        (BASE.assign(births=BASE.births * 0), "no_births", MAIN[2:]),
        (population(ages=np.r_[0, 1, 5:71:5]), "old_ages_fitted", []),
        (population(ages=np.r_[0, 1, 5:41:5]), "measure_unused", MAIN[1:]),
        (population(ages=np.r_[0:101:5]), "infants_pooled", []),
        (population(ages=np.r_[0, 2, 5:101:5]), "infants_pooled", []),
        (population(ages=np.r_[0, 1, 5, 15:96:10]), "wide_groups_split", []),
        (population(ages=np.r_[0, 1, 5, 15, 50, 65, 85]), "irregular_ages", MAIN[1:]),
        (BASE.assign(births=BASE.births / 2.05), "births_disagree", []),
        (changed(RATES, "100+", death_rate=1), "rates_like_probabilities", []),
        (changed(BASE, "15-19", births=np.nan), "fertility_ages_short", []),
        (BASE.assign(births=BASE.births * 10), "implausible", []),
        (changed(RATES, "60-64", death_rate=0.9), "implausible", []),
        (BASE.assign(exposure=BASE.population * 1.2), "measures_disagree", []),
        (pd.concat([BASE, population(ages=ABRIDGED[:-3], sexes=["male"])]), "open_age_lowered", []),
    ],
)
def test_a_doubtful_population_is_computed_and_flagged(frame, flags, empty):
    results = analyse(frame)
    row = results.indicators.iloc[0]
    assert flags in row["flags"].split(",") and "error" not in set(results.problems.severity)
    assert [name for name in MAIN if np.isnan(row[name])] == empty


@pytest.mark.parametrize(
    ("frame", "code", "empty"),
    [
        (BASE.drop(columns="births"), "life_tables_only", MAIN[1:]),
        (RATES.drop(columns="population"), "no_population", MAIN[3:]),
        (changed(BASE, "100+", deaths=0), "open_age_lowered", []),
        (BASE[BASE.age != "100+"], "old_ages_fitted", []),
    ],
)
def test_what_casts_no_doubt_is_a_note(frame, code, empty):
    results = analyse(frame, strict=True)
    row = results.indicators.iloc[0]
    assert row["flags"] == "" and code in set(results.problems.code)
    assert [name for name in MAIN if np.isnan(row[name])] == empty


@pytest.mark.parametrize("ages", [np.r_[0:101:5], np.r_[0, 2, 5:101:5], np.r_[0, 1, 5:86:5]])
def test_other_groups_give_nearly_the_life_expectancy_of_single_ages(ages):
    grouped, single = (analyse(population(ages=each)).indicators.e0_female[0] for each in (ages, SINGLE))
    assert grouped == pytest.approx(single, abs=0.3)


def test_zero_and_fractional_deaths_are_accepted():
    counts = {"age": ["0", "1-4", "5-9", "10+"], "deaths": [3, 0, 0.4, 9], "population": [500, 2000, 900, 60]}
    table = analyse(pd.DataFrame({"location": "Isle", "year": 2000, "sex": "female", **counts})).life_tables
    assert table.qx[1] == 0 and table.ex[3] == pytest.approx(60 / 9)


@pytest.mark.parametrize("blank", [0, np.nan])
def test_empty_top_ages_lower_the_open_age(blank):
    frame = changed(population(ages=SINGLE), ["108", "109", "110+"], deaths=blank, population=blank)
    results = analyse(frame)
    assert results.life_tables.age.max() == results.age_structure.age.max() == 107
    assert results.problems.message.str.contains("107").any()
    assert_same(results, analyse(frame.iloc[:108].replace({"age": {"107": "107+"}})))


def test_an_open_group_without_deaths_is_merged():
    frame = changed(BASE, "100+", deaths=0)
    last = analyse(frame).life_tables.iloc[-1]
    assert (last.age, last.ex) == (95, pytest.approx(frame.population[-2:].sum() / frame.deaths[-2:].sum()))


def test_single_ages_give_a_single_age_matrix_unless_groups_are_asked_for():
    single = population(ages=SINGLE)
    assert analyse(single).matrices.age.tolist() == SINGLE.tolist()
    for frame in (single, as_rates(single)):
        assert_same(analyse(frame, age_step=5), analyse(population(ages=np.r_[ABRIDGED, 105, 110])))


def test_measures_meet_on_the_finest_common_grid():
    mixed = [
        population(ages=SINGLE).drop(columns=["deaths", "births"]),
        BASE.drop(columns=["population", "births"]),
        population(ages=np.r_[0, 15:51:5]).drop(columns=["population", "deaths"]),
    ]
    assert_same(analyse(*mixed), analyse(BASE))


def test_a_shorter_population_shortens_the_matrix_and_not_the_life_table():
    short = population(ages=np.r_[0:86:5])[["location", "year", "sex", "age", "population"]]
    results = analyse(RATES.drop(columns="population"), short)
    assert (results.life_tables.age.max(), results.matrices.age.max()) == (100, 85)
    assert results.indicators.e0_female[0] == analyse(RATES).indicators.e0_female[0]


def test_open_age_equals_input_that_closes_there():
    assert_same(analyse(BASE, open_age=85), analyse(population(ages=ABRIDGED[:-3])))


def test_life_expectancy_from_rates_does_not_depend_on_the_open_age():
    rates = as_rates(population(ages=SINGLE))
    assert analyse(rates, open_age=70).indicators.e0_female[0] == pytest.approx(
        analyse(rates).indicators.e0_female[0]
    )


def test_unknown_ages_are_spread_and_flagged():
    unknown = BASE.iloc[:1].assign(age="unknown", deaths=BASE.deaths.sum() / 4, population=np.nan)
    results = analyse(BASE, unknown)
    assert results.indicators["flags"][0] == "unknown_age"
    assert_same(results, analyse(BASE.assign(deaths=BASE.deaths * 1.25)))


def test_repeated_rows_and_subtotals_are_not_added_in():
    subtotal = population(ages=np.r_[0, 5, 85]).iloc[[0, 2]]
    assert_same(analyse(BASE, BASE, subtotal), analyse(BASE))
    wrong = analyse(GOOD, BASE, subtotal.assign(deaths=subtotal.deaths * 2))
    assert set(wrong.problems.code) == {"conflict"}


def test_a_period_divides_its_events_by_its_years():
    period = BASE.assign(year="2000-2005", deaths=BASE.deaths * 5, births=BASE.births * 5)
    results = analyse(period)
    assert results.indicators[["year", "period_years"]].to_numpy().tolist() == [[2000, 5]]
    assert_same(results, analyse(BASE))
    counts = BASE.drop(columns=["deaths", "births", "sex_ratio_at_birth"])
    censuses = [
        counts.assign(year=str(year), population=BASE.population * f)
        for year, f in ((2000, 0.9), (2005, 1.1))
    ]
    between = analyse(period.drop(columns="population"), *censuses)
    assert between.problems.empty
    assert_same(between, results)
    middle = analyse(period.drop(columns="population"), counts.assign(year="2002"))
    assert middle.problems.empty
    assert_same(middle, results)


@pytest.mark.parametrize(("ages", "step"), [(ABRIDGED, 5), (SINGLE, 1)])
def test_a_single_fertile_age_is_as_wide_as_its_row(ages, step):
    frame = as_rates(population(ages=ages)).assign(
        age=ages, fertility_rate=np.where(ages == 25, 2 / step, np.nan)
    )
    row = analyse(frame).indicators.iloc[0]
    assert (row.age_step, row.tfr) == (step, 2) and "fertility_ages_short" in row["flags"]


def test_a_life_cycle_of_four_years_gives_its_matrix():
    rates = {"age": [0, 1, 2, 3], "death_rate": 0.2, "fertility_rate": [0, 1, 1.5, 0], "population": 10}
    results = analyse(
        pd.DataFrame({"location": "Pond", "year": 2000, "sex": "female", **rates}), analyses="all"
    )
    person_years = results.life_tables.nLx
    assert results.matrices.survival[1] == pytest.approx(0.9 / 1.1)
    assert results.indicators.nrr[0] == pytest.approx((person_years[1] + 1.5 * person_years[2]) / 2.05)


def test_ages_may_be_intervals():
    intervals = pd.IntervalIndex.from_breaks([*ABRIDGED, np.inf], closed="left")
    assert_same(analyse(BASE.assign(age=intervals)), analyse(BASE))


def test_ages_sorted_as_text_give_the_same_table():
    assert_frame_equal(analyse(BASE.sort_values("age")).life_tables, analyse(BASE).life_tables)


def test_the_world_is_neither_computed_nor_pooled_with_its_parts():
    frames = [
        population(name, seed=seed) for seed, name in enumerate(("World", "Europe", "France", "Namibia"))
    ]
    sizes = analyse(*frames, pool_regions=True).indicators.set_index("location").population_female
    france, namibia = (frame.population.sum() for frame in frames[2:])
    assert sizes.to_dict() == pytest.approx(
        {"Africa": namibia, "Europe": france, "FRA": france, "NAM": namibia}
    )


def test_rates_that_contradict_the_counts_beside_them_are_flagged():
    both = BASE.assign(death_rate=RATES.death_rate, fertility_rate=RATES.fertility_rate)
    assert analyse(both).problems.empty
    for column in ("death_rate", "fertility_rate"):
        results = analyse(both.assign(**{column: both[column] * 1.3}))
        assert results.indicators["flags"][0] == "measures_disagree"
        assert_same(results, analyse(BASE))


@pytest.mark.parametrize(("form", "code"), [(pd.DataFrame, "conflict"), (as_rates, "measures_disagree")])
def test_sources_that_disagree_need_a_ranking(tmp_path, form, code):
    revised = form(BASE.assign(deaths=BASE.deaths * 1.2))
    pd.concat([BASE, GOOD]).to_parquet(tmp_path / "old.parquet")
    revised.to_parquet(tmp_path / "new.parquet")
    problem = stablepop.analyse(tmp_path, analyses=[]).problems.iloc[0]
    assert problem.code == code and all(
        word in problem.message for word in ("old.parquet", "new.parquet", "prefer")
    )
    for name, frame in (("new.parquet", revised), ("old.parquet", BASE)):
        assert_same(stablepop.analyse(tmp_path, analyses=[], prefer=[name]), analyse(GOOD, frame))


@pytest.mark.parametrize("broken", [2000, 2001, 2002, 2003])
def test_a_broken_year_is_flagged_against_its_neighbours(broken):
    young = RATES.age.isin(labels(np.r_[10:46:5]))
    odd = RATES.assign(death_rate=RATES.death_rate.where(~young, RATES.death_rate / 100))
    indicators = analyse(
        *((odd if year == broken else RATES).assign(year=year) for year in range(2000, 2004))
    ).indicators
    assert indicators.year[indicators["flags"].str.contains("jump")].tolist() == [broken]


def test_selection_names_what_the_input_lacks():
    results = analyse(BASE, GOOD, GOOD.assign(year=2010), years="2010", locations="northland,Goodland")
    assert results.indicators[["location", "year"]].to_numpy().tolist() == [["Goodland", 2010]]
    assert results.problems[["location", "year", "code"]].to_numpy().tolist() == [
        ["Northland", 2010, "no_data"]
    ]
    with pytest.raises(ValueError, match="Did you mean 'Northland'"):
        analyse(BASE, locations=["Nortland"])
    with pytest.raises(ValueError, match="no data for the years 1990"):
        analyse(BASE, years=1990)


def test_a_group_equals_the_sum_of_its_members():
    both = ("female", "male")
    members = [population("A", sexes=both), population("B", ages=SINGLE, sexes=both, seed=1)]
    summed = population("AB", sexes=both)
    counts = ["population", "deaths", "births"]
    summed[counts] += population(sexes=both, seed=1)[counts]
    results = analyse(*members, members[0].assign(year=2010), groups={"AB": ["A", "B"]})
    pooled = results.indicators.query("location == 'AB'")
    assert pooled["aggregate"].tolist() == [True]
    assert_allclose(numbers(pooled), numbers(analyse(summed).indicators), rtol=1e-10)
    assert results.problems[["location", "year", "code"]].to_numpy().tolist() == [
        ["AB", 2010, "group_incomplete"]
    ]


def test_a_pool_names_the_members_that_lack_something():
    members = [
        population("Norway"),
        population("Sweden", seed=1).drop(columns="births"),
        as_rates(population("Italy")).drop(columns="population"),
    ]
    results = analyse(*members, pool_regions=True)
    messages = results.problems.query("location == 'Europe'").set_index("code").message
    assert "ITA" in messages["region_incomplete"] and "SWE" in messages["measure_unused"]
    assert np.isnan(results.indicators.tfr[0])


def test_a_region_of_one_country_has_its_rates():
    indicators = stablepop.analyse(
        "bundled", locations="NZL", years=2000, pool_regions=True, analyses=[]
    ).indicators
    assert indicators.location.tolist() == ["NZL", "Oceania"]
    country, region = (indicators[[*MAIN, "e0_male", "population_female"]].iloc[row] for row in (0, 1))
    assert_frame_equal(region.to_frame(0), country.to_frame(0), rtol=1e-10)


@pytest.mark.parametrize(
    ("boys", "severity"), [(1.03, "note"), (1.07, "note"), (1.02, "warning"), (1.16, "warning")]
)
def test_an_assumed_sex_ratio_is_flagged_unless_the_children_bear_it_out(boys, severity):
    women = BASE.drop(columns="sex_ratio_at_birth")
    men = women.drop(columns="births").assign(sex="male", population=boys * women.population)
    (problem,) = analyse(women, men).problems.itertuples()
    assert (problem.code, problem.severity) == ("sex_ratio_assumed", severity)
    assert f"{boys:.3f} boys per girl" in problem.message
