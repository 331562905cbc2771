"""The analysis `quality` and the settings that smooth ages and correct deaths, from a user's table."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stablepop
from made_up import ABRIDGED, SINGLE, analyse, labels, population
from simulated import AGE, FINE, HAZARD, observe
from stablepop.demography.ages import dissimilarity

BOTH = ("female", "male")
FIVES = np.arange(0, 91, 5)
PYRAMID = 1e5 * np.exp(-0.025 * SINGLE - (SINGLE / 75) ** 5)


def quality(*frames, **settings):
    return analyse(*frames, **{"analyses": ["quality"], **settings})


def flagged(results, code):
    return set(results.problems.query("code == @code").location)


def rounded(counts, share, digit=0):
    """With a `share` of the adults moved to the nearest age that ends in the digit, or five from it."""
    ages = np.arange(len(counts))
    moved = share * counts * ((ages > 12) & (ages < 95))
    return counts - moved + np.bincount((ages - digit + 2) // 5 * 5 * (moved > 0) + digit, moved, len(ages))


def census(location, counts, sex="female", ages=SINGLE, year=2000):
    columns = {"age": labels(ages), "population": np.add.reduceat(counts, ages)}
    return pd.DataFrame({"location": location, "year": year, "sex": sex, **columns})


def registered(location, share, years=10, coverage=1, size=1, **options):
    """Two censuses, and the `share` of the deaths between them that was registered."""
    true = observe(5, years, **options)
    deaths = share * size * true.deaths
    return two_censuses(location, true.ages, coverage * size * true.first, size * true.second, deaths, years)


def two_censuses(location, ages, first, second, deaths, years):
    keys = {"location": location, "sex": "female", "age": labels(ages)}
    columns = [
        {"year": "2000", "population": first},
        {"year": f"{2000 + years}", "population": second},
        {"year": f"2000-{2000 + years}" if years > 1 else "2001", "deaths": years * deaths},
    ]
    return pd.concat(pd.DataFrame(keys | each) for each in columns)


def stable(location, share, r):
    persons = 1e5 * np.exp(-r * AGE - (np.cumsum(HAZARD) - HAZARD / 2) / FINE)
    deaths = np.add.reduceat(share * HAZARD * persons, FIVES * FINE) / FINE
    counts = np.add.reduceat(persons, np.arange(120) * FINE) / FINE
    return census(location, counts, ages=FIVES).assign(deaths=deaths)


def test_a_census_alone_is_judged_and_only_rounding_is_flagged():
    boom = PYRAMID * np.where(np.isin(SINGLE, [25, 30]), 3.5, 1)
    counts = {
        "Exact": PYRAMID,
        "Rough": rounded(PYRAMID, 0.2),
        "Born": rounded(PYRAMID, 0.2, 1),
        "Boom": boom,
    }
    tables = [pd.concat(census(name, each) for name, each in counts.items()), census("All", PYRAMID, "both")]
    results = stablepop.analyse(tables, analyses=["quality"])
    whipple = results.quality.set_index("location").whipple
    assert_allclose(whipple[["Exact", "All", "Rough", "Born"]], [100, 100, 180, 80], atol=0.5)
    assert whipple["Boom"] > 150
    assert flagged(results, "age_heaping") == {"Rough", "Born"}
    assert "1 or 6" in results.problems.query("code == 'age_heaping'").message.iloc[0]


def test_chance_alone_is_not_heaping():
    rng = np.random.default_rng(1)
    results = quality(*(census(f"Isle {n}", rng.poisson(PYRAMID / 2e4)) for n in range(100)))
    assert (results.quality.whipple > 125).sum() > 5
    assert np.std(results.quality.whipple) == pytest.approx(results.quality.whipple_se.mean(), rel=0.15)
    assert not flagged(results, "age_heaping")


@pytest.mark.parametrize("settings", [{}, {"age_step": 1}, {"open_age": 55}, {"smooth_ages": "arriaga"}])
def test_single_ages_are_judged_as_given_beside_grouped_events(settings):
    persons = rounded(population(ages=SINGLE).population.to_numpy(), 0.3)
    events = population().drop(columns="population")
    results = stablepop.analyse([census("Northland", persons), events], analyses=["quality"], **settings)
    assert results.indicators.age_step[0] == settings.get("age_step", 5)
    assert results.quality.whipple[0] == pytest.approx(500 * persons[25:61:5].sum() / persons[23:63].sum())
    assert "age_heaping" in results.indicators["flags"][0]


def test_ages_that_were_split_or_extended_are_not_judged():
    results = quality(
        population("Grouped"),
        population("Early", ages=SINGLE[:76]),
        population("Tens", ages=FIVES[::2]),
        age_step=1,
    )
    table = results.quality.set_index("location")
    assert table.whipple.notna().to_dict() == {"Early": True, "Grouped": False, "Tens": False}
    assert table.age_ratio_score.notna().to_dict() == {"Early": True, "Grouped": True, "Tens": False}
    assert table.bachi.isna().all() and table.myers_last_age["Early"] == 69
    assert flagged(results, "ages_not_single") == {"Grouped", "Tens"}
    assert flagged(results, "single_ages_short") == {"Early"}


def test_smoothing_takes_out_a_sawtooth_and_keeps_the_total():
    true = population(ages=ABRIDGED)
    sawtooth = 1 + 0.15 * (-1) ** (ABRIDGED // 5) * ((ABRIDGED >= 10) & (ABRIDGED < 80))
    rough = true.assign(location="Rough", population=true.population * sawtooth)
    both = [analyse(true, rough, smooth_ages=method) for method in ("none", "arriaga")]
    gaps = [dissimilarity(*each.age_structure.observed.to_numpy().reshape(2, -1)) for each in both]
    assert gaps[0] > 5 and gaps[1] < 0.5
    given, smoothed = (each.indicators for each in both)
    assert_allclose(smoothed.population_female, given.population_female)
    assert list(given["flags"]) == ["", ""] and list(smoothed["flags"]) == ["ages_smoothed"] * 2


def test_ages_that_cannot_be_smoothed_stay_as_given():
    camp = population()
    camp.loc[camp.age == "20-24", ["population", "deaths", "births"]] *= 100
    given, smoothed = (analyse(camp, smooth_ages=method) for method in ("none", "united_nations"))
    assert_allclose(smoothed.age_structure.observed, given.age_structure.observed)
    assert flagged(smoothed, "not_adjusted") and not flagged(smoothed, "ages_smoothed")


def test_known_completeness_is_found_or_left_empty_with_its_reason():
    results = quality(
        registered("Full", 1),
        registered("Half", 0.5),
        registered("Short", 0.5, coverage=0.9),
        registered("Tiny", 0.5, size=0.002),
        registered("Yearly", 0.5, years=1),
        registered("Unlike", 0.5, coverage=0.7),
    )
    table = results.completeness.set_index("location")[["growth_balance", "extinct_generations", "combined"]]
    assert_allclose(table.loc[["Full", "Half"]], [[1] * 3, [0.5] * 3], rtol=0.03)
    assert_allclose(table.loc["Short"], [0.5, np.nan, 0.5], rtol=0.03)
    assert table.loc[["Tiny", "Yearly", "Unlike"]].isna().all(axis=None)
    reasons = {"few_deaths_between": "Tiny", "counts_too_close": "Yearly", "counts_unlike": "Unlike"}
    for code, location in (reasons | {"ratios_not_level": "Short"}).items():
        assert flagged(results, code) == {location}
    assert flagged(results, "deaths_incomplete") == {"Half", "Short"}


def test_brass_holds_for_stable_populations_alone():
    falling = stable("Falling", 0.7, 0.02)
    falling[["population", "deaths"]] *= np.minimum(1, np.exp(0.02 * (FIVES - 45)))[:, None]
    results = quality(stable("Young", 0.7, 0.03), stable("Old", 0.7, 0), falling)
    table = results.completeness.set_index("location")
    assert_allclose(table.loc[["Young", "Old"], ["brass", "preston_coale"]], 0.7, rtol=0.03)
    # Entrants are the mean of two five-year groups, which is a little off where survival bends.
    assert_allclose(table.brass_growth[["Young", "Old"]], [0.03, 0], atol=4e-4)
    assert np.isnan(table.brass["Falling"]) and flagged(results, "not_stable") == {"Falling"}


@pytest.mark.parametrize("method", ["growth_balance", "extinct_generations", "combined", "brass"])
def test_corrected_deaths_give_the_true_life_expectancy(method):
    coverage = 1 if method == "extinct_generations" else 0.9
    frame = stable("Half", 0.5, 0.025) if method == "brass" else registered("Half", 0.5, coverage=coverage)
    tiny = registered("Tiny", 0.5, size=0.002)
    given, corrected = (quality(frame, tiny, correct_deaths=each) for each in ("none", method))
    e0 = [each.life_tables.query("age == 0").ex.to_numpy() for each in (given, corrected)]
    assert e0[0][0] > e0[1][0] + 8 and e0[0][1] == e0[1][1]
    assert e0[1][0] == pytest.approx(observe(5, 10).ex[0], abs=0.5)
    assert (flagged(corrected, "deaths_corrected"), flagged(corrected, "not_adjusted")) == (
        {"Half"},
        {"Tiny"},
    )
    assert not flagged(corrected, "deaths_incomplete")
    pd.testing.assert_frame_equal(corrected.completeness, given.completeness)


def test_censuses_with_one_years_deaths_between_them():
    true, year = observe(5, 10), observe(5, 1, start=7.5)
    keys = {"location": "Northland", "sex": "female", "age": labels(true.ages)}
    counts = [
        pd.DataFrame(keys | {"year": y, "population": n})
        for y, n in ((2000, true.first), (2010, true.second))
    ]
    deaths = pd.DataFrame(keys | {"year": 2008, "deaths": 0.6 * year.deaths})
    results = quality(*counts, deaths, correct_deaths="combined")
    row = results.completeness.dropna(subset="combined").iloc[0]
    assert (row.start, row.end) == (2000.5, 2010.5)
    assert row.combined == pytest.approx(0.6, rel=0.03)
    assert "deaths_corrected" in results.indicators["flags"][0]


def test_a_pool_is_not_corrected_twice():
    members = registered("One", 0.5), registered("Two", 0.8)
    results = quality(*members, correct_deaths="combined", groups={"Both": ["One", "Two"]})
    assert np.ptp(results.life_tables.query("age == 0").ex) < 0.05
    assert flagged(results, "deaths_corrected") == {"One", "Two", "Both"}


def test_too_few_ages_to_fit_are_refused():
    with pytest.raises(ValueError, match="completeness_fit_ages"):
        quality(population(), completeness_fit_ages=[50, 60])


def test_the_tables_hold_other_packages_values(reference):
    def peers(name):
        return pd.read_csv(reference / "oracle/peers" / f"{name}.csv")

    singles, counts = peers("heaping_inputs").groupby("population")["count"], peers("completeness_inputs")
    results = quality(*(census(name, own.to_numpy(), ages=np.arange(len(own))) for name, own in singles))
    indices = (
        peers("heaping").query("age_max in (62, 77, 89)").pivot(index="population", columns="index")["value"]
    )
    assert_allclose(
        results.quality[["whipple", "myers", "bachi"]],
        indices[["whipple", "myers", "bachi"]] * [100, 1, 1],
        rtol=1e-9,
    )
    assert flagged(results, "age_heaping") == {"india_1971_male", "pas_example_male"}

    own = counts.query("population == 'mozambique_female'")
    frame = two_censuses("MOZ", own.age.tolist(), own.pop1, own.pop2, own.deaths, 10)
    found, expected = quality(frame).completeness.iloc[0], peers("completeness").iloc[2]
    assert_allclose(
        [found.growth_balance, found.census_ratio], [expected.ggb, expected.census_ratio], rtol=1e-9
    )
    # The package was given a life expectancy at the open age, which here comes from the counts.
    assert_allclose([found.extinct_generations, found.combined], [expected.seg, expected.ggb_seg], atol=0.04)


def test_italys_wars_are_no_heaping_and_its_register_is_complete(reference):
    results = stablepop.analyse(reference / "data/hmd/ITA", analyses=["quality"])
    assert len(results.quality) > 250
    assert not flagged(results, "age_heaping") | flagged(results, "deaths_incomplete")
    assert results.completeness.extinct_generations.median() == pytest.approx(1, abs=0.03)
