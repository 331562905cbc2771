"""Each limit that the docs state, from just inside and just outside, with all the populations in two runs."""

import numpy as np
import pandas as pd
import pytest

from columns.plain import LifeTable, solve
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, labels, population
from stablepop.report import verdict

WOMEN, COUPLES = population(), population(sexes=("female", "male"))
RATES, SINGLE_AGES = as_rates(WOMEN), population(ages=SINGLE)
TFR = 5 * RATES.fertility_rate.sum()


def scaled(frame, ages=None, **factors):
    rows = frame.age.isin(frame.age if ages is None else ages)
    return frame.assign(**{name: frame[name] * np.where(rows, by, 1) for name, by in factors.items()})


def years(*frames, apart=1):
    return pd.concat([frame.assign(year=2000 + i * apart) for i, frame in enumerate(frames)])


def with_subtotal(factor):
    under_5 = WOMEN[:2][["population", "deaths"]].sum()
    return pd.concat(
        [WOMEN, WOMEN[:1].assign(age="0-4", population=factor * under_5.population, deaths=under_5.deaths)]
    )


def with_fertility(total):
    return scaled(RATES, fertility_rate=total / TFR).drop(columns="population")


def with_first_group(times):
    """The infants are so many times those that the births give."""
    survivors = WOMEN.births.sum() / 2.05 * 0.993
    return scaled(
        WOMEN, ["0"], **dict.fromkeys(["population", "deaths"], times * survivors / WOMEN.population[0])
    )


def with_last_age(times):
    """Lower bounds that end at 84, with so many times the persons and deaths of age 83."""
    frame = SINGLE_AGES[:85].assign(age=[str(x) for x in range(85)])
    return changed(frame, "84", **(times * frame.loc[83, ["population", "deaths"]]))


def with_deaths_at(bands, times):
    return years(WOMEN, scaled(WOMEN, bands, deaths=times))


def stationary(ages):
    """Counts that the same rates and births would repeat."""
    table = LifeTable.un(as_rates(population(ages=ages)).death_rate.to_numpy(), list(ages), "female")
    frame = population(ages=ages).assign(population=1e5 * table.nLx, deaths=1e5 * table.dx)
    return frame.assign(births=frame.births * 2.05e5 / frame.births.sum())


def with_arrivals(age, times):
    """Five years later one cohort is so many times its survivors."""
    return years(as_rates(STATIONARY), scaled(as_rates(STATIONARY), [age], population=times), apart=5)


def with_slope(slope):
    return RATES.assign(death_rate=0.01 * np.exp(slope * ABRIDGED))


def with_adult_deaths(count):
    return scaled(
        WOMEN, **dict.fromkeys(["population", "deaths", "births"], count / WOMEN.deaths[7:19].sum())
    )


def with_dead_girls(deaths, boys_rate):
    """At 10-14, where the boys' death rate is so many times the girls'."""
    frame = COUPLES.copy()
    girls, boys = frame.index[frame.age == "10-14"]
    frame.loc[[girls, boys], "deaths"] = deaths * np.array(
        [1, boys_rate * frame.population[boys] / frame.population[girls]]
    )
    return frame


def with_unknown(persons):
    return pd.concat([WOMEN, WOMEN[:1].assign(age="unknown", population=persons, deaths=np.nan)])


def with_rounded_subtotal(gap):
    """Each of two small counts may have been rounded by a half."""
    frame = changed(WOMEN, ["0", "1-4"], deaths=20)
    return pd.concat([frame, frame[:1].assign(age="0-4", population=np.nan, deaths=40 + gap)])


def with_rate_of_both(age, times):
    """A death rate for 0-4, at so many times that of one of its parts."""
    rate = times * RATES.death_rate[AGES.index(age)]
    return pd.concat([RATES, RATES[:1].assign(age="0-4", population=np.nan, death_rate=rate)])


def censuses(*dates):
    counts = WOMEN[["location", "year", "sex", "age", "population"]]
    return pd.concat([WOMEN.drop(columns="population"), *(counts.assign(year=year) for year in dates)])


def after_calm_years(frame):
    return years(COUPLES, COUPLES, COUPLES, frame)


def with_years_lost(lost):
    def e0(k):
        return LifeTable.un(k * RATES.death_rate.to_numpy(), list(ABRIDGED), "female").ex[0]

    factor = solve(lambda k: e0(1) - e0(k) - lost, 1, 2)
    return after_calm_years(pd.concat([scaled(WOMEN, deaths=factor), COUPLES.query("sex == 'male'")]))


def with_young_men_dying(times):
    men = WOMEN.assign(sex="male", births=np.nan)
    return pd.concat([WOMEN, scaled(men, AGES[4:8], deaths=times)])


AGES, STATIONARY = labels(ABRIDGED), stationary(ABRIDGED)
LIMITS = {
    # The code, what makes an input from a number, a number that passes and one that does not.
    "high sex ratio": ("implausible", lambda s: WOMEN.assign(sex_ratio_at_birth=s), 1.24, 1.26),
    "low sex ratio": ("implausible", lambda s: WOMEN.assign(sex_ratio_at_birth=s), 0.91, 0.89),
    "sex ratio in per cent": ("wrong_unit", lambda s: WOMEN.assign(sex_ratio_at_birth=s), 1.9, 2.1),
    "share of boys": ("wrong_unit", lambda s: WOMEN.assign(sex_ratio_at_birth=s), 0.62, 0.58),
    "high fertility": ("implausible", with_fertility, 9.9, 10.1),
    "low fertility": ("implausible", with_fertility, 0.51, 0.49),
    "fertility per 1,000": ("wrong_unit", with_fertility, 24.5, 25.5),
    "births in thousands": ("wrong_unit", with_fertility, 0.021, 0.019),
    "deadly age": ("implausible", lambda m: changed(as_rates(SINGLE_AGES), "69", death_rate=m), 0.49, 0.51),
    "last deadly age": (
        "implausible",
        lambda x: changed(as_rates(SINGLE_AGES), x, death_rate=0.6),
        "70",
        "69",
    ),
    "young mothers": ("implausible", lambda x: changed(SINGLE_AGES.fillna(0), x, births=1), "10", "9"),
    "old mothers": ("implausible", lambda x: changed(SINGLE_AGES.fillna(0), x, births=1), "69", "70"),
    "many infants": ("births_disagree", with_first_group, 1.68, 1.72),
    "few infants": ("births_disagree", with_first_group, 1 / 1.68, 1 / 1.72),
    "open rate of 1": ("rates_like_probabilities", lambda m: changed(RATES, "100+", death_rate=m), 0.99, 1),
    "late fertility": ("fertility_ages_short", lambda x: changed(SINGLE_AGES, x, births=np.nan), [], "15"),
    "early end of fertility": (
        "fertility_ages_short",
        lambda x: changed(SINGLE_AGES, [str(a) for a in range(x, 50)], births=np.nan),
        45,
        44,
    ),
    "higher rates": (
        "measures_disagree",
        lambda k: WOMEN.assign(death_rate=k * RATES.death_rate),
        1.04,
        1.06,
    ),
    "lower rates": (
        "measures_disagree",
        lambda k: WOMEN.assign(fertility_rate=k * RATES.fertility_rate),
        0.96,
        0.94,
    ),
    "high subtotal": ("conflict", with_subtotal, 1.004, 1.006),
    "low subtotal": ("conflict", with_subtotal, 0.996, 0.994),
    "sum rounded up": ("conflict", with_rounded_subtotal, 1, 2),
    "sum rounded down": ("conflict", with_rounded_subtotal, -1, -2),
    "rate above its parts": ("conflict", lambda k: with_rate_of_both("0", k), 1.004, 1.006),
    "rate below its parts": ("conflict", lambda k: with_rate_of_both("1-4", k), 0.996, 0.994),
    "unknown ages": ("unknown_age", with_unknown, 0, 1),
    "distant censuses": ("no_mortality", lambda t: censuses(2001 - t // 2, 2001 + t - t // 2), 20, 21),
    "interpolation": ("population_interpolated", lambda t: censuses(1999, 1999 + t), 2, 3),
    "early open age": ("old_ages_fitted", lambda x: population(ages=np.arange(x + 1)), 85, 84),
    "last single age": ("last_age_closed", with_last_age, 1.45, 1.35),
    "empty age": ("ages_grouped", lambda x: changed(SINGLE_AGES, x, population=0, deaths=0), "85", "84"),
    "children's deaths": ("jump", lambda k: with_deaths_at(AGES[:3], k), 4.9, 5.1),
    "adults' deaths": ("jump", lambda k: with_deaths_at(AGES[3:10], 1 / k), 4.9, 5.1),
    "deaths of the old": ("jump", lambda k: with_deaths_at(AGES[10:17], k), 4.9, 5.1),
    "births": ("jump", lambda k: years(WOMEN, scaled(WOMEN, births=k)), 1.95, 2.05),
    "distant births": ("jump", lambda k: years(WOMEN, scaled(WOMEN, births=k), apart=11), 3.25, 3.35),
    "persons": ("jump", lambda k: years(RATES, scaled(RATES, population=k)), 1.48, 1.52),
    "distant persons": ("jump", lambda k: years(RATES, scaled(RATES, population=k), apart=11), 4.0, 4.15),
    "part of a year": (
        "events_missing",
        lambda k: years(WOMEN, scaled(WOMEN, deaths=k, births=k), apart=2),
        0.76,
        0.74,
    ),
}
CONDITIONS = {
    # Arrivals at 20-24 count by half at 15-19 and in full in 11 of the 15 groups below 75.
    "some migrants": (
        "open_population",
        lambda gain: with_arrivals("20-24", np.exp(gain / 0.75**0.5)),
        0.039,
        0.041,
    ),
    "many arrive": ("mass_migration", lambda k: with_arrivals("35-39", k), 1.95, 2.05),
    "many leave": ("mass_migration", lambda k: with_arrivals("10-14", 1 / k), 1.95, 2.05),
    "late arrivals": ("mass_migration", lambda age: with_arrivals(age, 2.5), "40-44", "35-39"),
    "deaths miscounted": (
        "open_population",
        lambda k: years(*[scaled(STATIONARY, deaths=k)] * 2, apart=5),
        0.5,
        3,
    ),
    "years apart": ("years_between_unknown", lambda t: years(*[stationary(SINGLE)] * 2, apart=t), 5, 6),
    "groups apart": ("uneven_interval", lambda t: years(STATIONARY, STATIONARY, apart=t), 10, 9),
    "close dates": ("short_interval", lambda t: years(STATIONARY, STATIONARY, apart=t), 5, 4),
    "slow ageing": ("no_ageing", with_slope, 0.021, 0.019),
    "deaths to fit": ("too_few_to_fit", with_adult_deaths, 20.5, 19.5),
    "few dead girls": ("too_few_deaths", lambda deaths: with_dead_girls(deaths, 10.5), 10, 9),
    "epidemic": ("unusual_base_year", with_years_lost, 1.95, 2.05),
    "dip in births": ("unusual_base_year", lambda k: after_calm_years(scaled(COUPLES, births=k)), 0.81, 0.79),
    "births since": ("unusual_base_year", lambda t: years(WOMEN, scaled(WOMEN, births=0.7), apart=t), 4, 3),
    "deaths since": ("unusual_base_year", lambda t: years(WOMEN, scaled(WOMEN, deaths=1.5), apart=t), 11, 10),
    "war": ("unusual_base_year", with_young_men_dying, 7.9, 8.1),
    "many dead boys": ("too_few_deaths", lambda times: with_dead_girls(9, times), 9.5, 10.5),
}
FINDINGS = {
    # An input, and all that is said of it.
    "complete": (COUPLES, set()),
    "no fertility": (WOMEN.drop(columns="births"), {"life_tables_only"}),
    "no population": (RATES.drop(columns="population"), {"no_population"}),
    "mortality alone": (RATES.drop(columns=["population", "fertility_rate"]), {"life_tables_only"}),
    "men alone": (COUPLES.query("sex == 'male'"), {"life_tables_only"}),
    "exposure between censuses": (
        pd.concat(
            [WOMEN.rename(columns={"population": "exposure"}), censuses(1995, 2005).query("year != 2000")]
        ),
        {"years_incomplete"},
    ),
    "no sex ratio": (WOMEN.drop(columns="sex_ratio_at_birth"), {"sex_ratio_assumed"}),
    "no infants": (population(ages=np.arange(0, 101, 5)), {"infants_pooled"}),
    "closed at 70": (population(ages=ABRIDGED[:16]), {"old_ages_fitted"}),
}


def both_sides(limits):
    for name, (_, make, inside, outside) in limits.items():
        yield make(inside).assign(location=f"{name} inside")
        yield make(outside).assign(location=f"{name} outside")


@pytest.fixture(scope="module")
def codes():
    named = (frame.assign(location=name) for name, (frame, _) in FINDINGS.items())
    cleaned = analyse(*named, *both_sides(LIMITS))
    analysed = analyse(
        *both_sides(CONDITIONS),
        analyses=["variable_r", "mortality", "sexes", "projection"],
        projection={"horizon": 5, "scenarios": {"fixed": {}}},
    )
    problems = pd.concat([cleaned.problems, analysed.problems])
    found = {location: set() for each in (cleaned, analysed) for location in each.indicators.location}
    return found | problems.groupby("location").code.agg(set).to_dict()


@pytest.mark.parametrize("name", LIMITS | CONDITIONS)
def test_a_limit_lies_where_the_docs_say(codes, name):
    code = (LIMITS | CONDITIONS)[name][0]
    assert code not in codes[f"{name} inside"]
    assert code in codes[f"{name} outside"]


@pytest.mark.parametrize("name", FINDINGS)
def test_no_more_is_said_than_is_so(codes, name):
    assert codes[name] == FINDINGS[name][1]


@pytest.mark.parametrize(("label", "age"), [("0", 0), ("5-9", 5)])
def test_an_impossible_value_is_placed_at_its_age(label, age):
    problems = analyse(WOMEN.assign(location="Sound"), changed(WOMEN, label, deaths=-1)).problems
    assert problems[["code", "age"]].to_numpy().tolist() == [["impossible_value", age]]


def test_a_summary_counts_the_kinds_that_it_leaves_out():
    problems = pd.DataFrame({"code": [*"abbc"], "severity": ["note", *["warning"] * 2, "error"]})
    problems = problems.assign(location="A", year=2000, message="Look.")
    error, warning, rest = verdict.commonest(problems, limit=2)
    assert (error, rest) == ("  error c (A 2000): Look.", "  and 1 more kinds")
    assert warning == "  warning b (2 times, first A 2000): Look."
    assert len(verdict.commonest(problems)) == 3
