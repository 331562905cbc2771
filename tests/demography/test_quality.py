"""Age reporting and the completeness of deaths, against other packages and populations of known faults."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simulated import observe
from stablepop.demography import completeness, quality

METHODS = ["arriaga", "carrier_farrag", "karup_king_newton", "united_nations", "strong"]


@pytest.fixture
def peers(reference):
    return lambda name: pd.read_csv(reference / "oracle/peers" / f"{name}.csv")


def agree(found, expected):
    assert_allclose(found, np.asarray(expected, dtype=float), rtol=1e-9)


def test_digit_preference_is_that_of_demotools(peers):
    counts = dict(list(peers("heaping_inputs").groupby("population")["count"]))
    for row in peers("heaping").to_dict("records"):
        own, ages = counts[row["population"]], (row["age_min"], row["age_max"])
        if row["index"] == "whipple":
            agree(quality.whipple(own, ages), 100 * row["value"])
            continue
        pooled = row["index"] == "bachi_pooled"
        found = quality.myers(own, ages) if row["index"] == "myers" else quality.bachi(own, pooled=pooled)
        agree(found.overall, row["value"])
        agree(found.digits, [row[f"digit_{digit}"] for digit in range(10)])


def test_age_and_sex_scores_are_those_of_demotools(peers):
    counts = dict(list(peers("age_groups_inputs").groupby(["population", "sex"])["count"]))
    for row in peers("age_sex_scores").to_dict("records"):
        sexes = (counts.get((row["population"], sex), np.nan) for sex in ("male", "female"))
        found = quality.age_sex_scores(*sexes, (0, row["age_max"] + 4))
        agree(found, [row[name] for name in found._fields])


@pytest.mark.parametrize("method", METHODS)
def test_smoothing_is_that_of_demotools(peers, method):
    rows = peers("age_groups_inputs").merge(peers("smoothing"))
    for _, own in rows.groupby(["population", "sex"]):
        agree(quality.smooth(own["count"], method), own[method])


def test_completeness_from_two_censuses_is_that_of_ddm(peers):
    inputs, by_age = peers("completeness_inputs"), peers("completeness_by_age")
    for row in peers("completeness").itertuples():
        own = inputs[inputs.population == row.population]
        years, between = (own.date2 - own.date1).iloc[0], (row.age_min, row.age_max + 5)
        given = {"migrants": own.migrants, "open_expectancy": own.e_open.iloc[0]}
        line, extinct, combined, census_ratio = completeness.two_censuses(
            own.pop1, own.pop2, own.deaths, own.age, years, between, **given
        )
        agree([line.intercept, line.slope, census_ratio], [row.intercept, row.slope, row.census_ratio])
        agree([each.completeness for each in (line, extinct, combined)], [row.ggb, row.seg, row.ggb_seg])
        points = by_age[by_age.population == row.population]
        found = np.c_[line.death_rate, line.entry_rate, extinct.ratios][points.age // 5]
        agree(found, points[["death_rate", "entry_less_growth", "seg_ratio"]])


def test_completeness_from_one_census_is_that_of_carnevalis_scripts(peers):
    inputs = peers("one_census_inputs")
    for name, rows in peers("one_census").groupby("population"):
        own = inputs[inputs.population == name]
        brass, generations = completeness.one_census(
            own["count"], own.deaths, own.age, (5, 70), open_expectancy=own.e_open.iloc[0]
        )
        agree([brass.intercept, brass.completeness], rows[["brass_growth", "brass_completeness"]].iloc[0])
        agree(generations.ratios[rows.age // 5], rows.preston_coale_ratio)


def test_the_indices_run_from_no_preference_to_one_digit():
    level, heaped = np.ones(100), np.arange(100) % 10 == 0
    assert_allclose(quality.whipple([level, heaped]), [100, 500])
    for index in (quality.myers, quality.bachi):
        assert_allclose(index([level, heaped]).overall, [0, 90], atol=1e-12)
    assert quality.myers(200 - np.arange(100)).overall < 0.01


@pytest.mark.parametrize("method", METHODS)
def test_smoothing_keeps_a_straight_line_and_evens_out_a_sawtooth(method):
    line = 5000 - 100.0 * np.arange(17)
    assert_allclose(quality.smooth(line, method), line, rtol=1e-4)
    errors = quality.smooth(line + 400 * (-1) ** np.arange(17), method) - line
    assert np.abs(errors[2:14]).max() < 1


def test_smoothing_gives_no_negative_count():
    spike = np.where(np.arange(17) == 8, 1000.0, 1)
    smoothed = quality.smooth([spike, np.ones(17)], "united_nations")
    assert np.isnan(smoothed[0]).all()
    assert_array_equal(smoothed[1], 1)


@pytest.mark.parametrize("years", [5, 10])
@pytest.mark.parametrize("share", [0.4, 0.75, 1])
def test_two_censuses_recover_a_known_completeness(share, years):
    true = observe(5, years)
    found = completeness.two_censuses(true.first, true.second, share * true.deaths, true.ages, years)
    assert_allclose([each.completeness for each in found[:3]], share, rtol=0.02)


def test_a_short_first_census_misleads_extinct_generations_alone():
    true = observe(5, 10)
    full, found = (
        completeness.two_censuses(coverage * true.first, true.second, 0.7 * true.deaths, true.ages, 10)
        for coverage in (1, 0.95)
    )
    assert found.census_ratio == pytest.approx(0.95, abs=0.005)
    assert found.growth_balance.completeness == pytest.approx(full.growth_balance.completeness, abs=0.005)
    assert found.combined.completeness == pytest.approx(full.combined.completeness, abs=0.005)
    assert found.extinct_generations.completeness > 0.8


def test_known_migrants_are_allowed_for():
    true = observe(5, 5, migration=0.02)
    counts = (true.first, true.second, 0.7 * true.deaths, true.ages, 5)
    found = completeness.two_censuses(*counts, migrants=true.migration * true.population)
    assert_allclose([each.completeness for each in found[:3]], 0.7, rtol=0.02)
    assert completeness.two_censuses(*counts).extinct_generations.misfit > 0.05


def test_a_population_is_the_same_alone_and_beside_an_empty_one():
    true = observe(5, 10)
    alone = completeness.one_census(true.population, true.deaths, true.ages)
    both = completeness.one_census([true.population, 0 * true.population], true.deaths, true.ages)
    for one, two in zip(alone, both, strict=True):
        assert_array_equal(two.completeness, [one.completeness, np.nan])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: quality.whipple(np.ones(21)), "do not cover"),
        (lambda: quality.myers(np.ones(100), (10, 84)), "multiple of 10"),
        (lambda: quality.smooth(np.ones(17), "spline"), "no smoothing 'spline'"),
        (lambda: completeness.one_census(np.ones(4), np.ones(4), [0, 1, 5, 10]), "one width"),
        (lambda: completeness.one_census(np.ones(4), np.ones(4), [0, 5, 10, 15]), "fewer than two"),
    ],
)
def test_unfit_ages_are_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize(("persons", "allowed"), [(250_000, 3.5), (1_000_000, 0), (1_200_000, 0)])
def test_chance_is_allowed_for_below_a_million_persons(persons, allowed):
    groups = np.full(20, persons / 40)
    scores = quality.age_sex_scores(groups, groups)
    assert scores[-2] - scores[-1] == pytest.approx(allowed)


def test_an_open_group_that_collapses_implies_no_negative_persons():
    ages, first = np.arange(0, 90, 5), np.full(18, 100.0)
    second = np.r_[first[:-1], 1e-3]
    found = completeness.two_censuses(first, second, np.full(18, 0.01), ages, 5, open_expectancy=6)
    assert not any((each.ratios < 0).any() for each in found[1:3])
