"""The analysis `variable_r`, on a simulated population, on Sweden, and against the UN's migration."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import made_up
import simulated
import stablepop

FIVES = np.arange(0, 101, 5)


def rows(seen, year, **columns):
    keys = {"location": "Northland", "year": str(year), "sex": "female", "age": made_up.labels(seen.ages)}
    return pd.DataFrame(keys | columns)


def analyse(*frames, **settings):
    return made_up.analyse(*frames, analyses=["variable_r"], **settings)


def two_censuses(seen, registered=1.0):
    events = {
        "deaths": 10 * registered * seen.deaths,
        "births": np.where(seen.births > 0, 10 * seen.births, np.nan),
    }
    return (
        rows(seen, 2000, population=seen.first),
        rows(seen, 2010, population=seen.second),
        rows(seen, "2000-2010", **events),
    )


def test_two_censuses_and_the_deaths_between_give_a_known_completeness():
    seen = simulated.observe(5, 10)
    (found,) = analyse(*two_censuses(seen, registered=0.7)).variable_r.itertuples()
    assert (found.start, found.end, found.registered_deaths) == (2000, 2010, True)
    assert found.completeness == pytest.approx(0.7, abs=0.007)
    assert found.nrr_variable_r == pytest.approx(seen.nrr, rel=0.01)
    assert found.e0_from_deaths == pytest.approx(seen.ex[0], abs=0.25)
    assert found.e0 > seen.ex[0] + 4


def test_known_migration_is_recovered_between_mid_year_populations():
    dates = {year: simulated.observe(1, 1, migration=0.01, start=year - 2000) for year in (2000, 2003)}
    results = analyse(
        *(rows(seen, year, population=seen.population, deaths=seen.deaths) for year, seen in dates.items())
    )
    truth = dates[2000].migration
    assert_allclose(results.variable_r_ages.net_migration_rate[2:70], truth[2:70], atol=0.0002)
    migrants = np.mean([truth @ seen.population for seen in dates.values()])
    assert results.variable_r.net_migrants.item() == pytest.approx(migrants, rel=0.02)


def test_populations_alone_give_life_expectancy_whatever_their_age_groups():
    single, grouped = simulated.observe(1, 7, open_age=100), simulated.observe(5, 7, open_age=80)
    results = analyse(
        rows(single, 2000, population=single.first), rows(grouped, 2007, population=grouped.second)
    )
    (found,) = results.variable_r.itertuples()
    assert (found.start, found.end) == (2000.5, 2007.5)
    assert found.e10_from_counts == pytest.approx(single.ex[10], abs=0.4)
    assert np.isnan([found.e0, found.completeness, found.net_migrants, found.nrr_variable_r]).all()
    assert results.variable_r_ages.age.tolist() == grouped.ages.tolist()


def test_growth_rates_explain_what_the_stable_population_does_not():
    results = analyse(*two_censuses(simulated.observe(5, 10)))
    (found,) = results.variable_r.itertuples()
    assert found.dissimilarity_stable == pytest.approx(results.indicators.dissimilarity.item())
    assert found.dissimilarity_variable_r < found.dissimilarity_stable / 5


def test_empty_cells_leave_every_result_finite():
    first = made_up.changed(made_up.population(year=2000), "90-94", population=0, deaths=0)
    second = made_up.changed(made_up.population(year=2005), "85-89", population=0, deaths=0)
    results = analyse(first, second, variable_r={"closed_within": 1})
    assert np.isfinite(made_up.numbers(results.variable_r)).all() and len(results.variable_r) == 1


def projected_without_migration(years, groups=FIVES, sizes=1):
    """The American women of 1950 at their own rates: yearly counts, each cohort scaled by `sizes`."""
    single = stablepop.analyse(locations="USA", years=1950, age_step=1, analyses=[])
    matrix, mx = single.matrices, single.life_tables.query("sex == 'female'").mx.to_numpy()
    women, frames = sizes * single.age_structure.population.to_numpy(), []
    for year in range(1950, 1951 + max(years)):
        counts = {
            "population": women,
            "deaths": mx * women,
            "births": matrix.fertility_rate.to_numpy() * women,
        }
        counts = {name: np.add.reduceat(values, groups) for name, values in counts.items()}
        keys = {"location": "Closed", "year": year, "sex": "female", "age": made_up.labels(groups)}
        frames += [pd.DataFrame(keys | counts)] * (year - 1950 in years)
        alive = matrix.survival.to_numpy() * women
        women = np.r_[matrix.first_row @ women, alive[:-2], alive[-2:].sum()]
    return frames


@pytest.mark.parametrize("settings", [{}, {"age_step": 1}, {"age_step": 1, "groups": {"Pool": ["Closed"]}}])
def test_yearly_counts_in_five_year_groups_are_paired_five_years_apart(settings):
    found = analyse(*projected_without_migration(range(8)), **settings).variable_r.tail(3)
    assert found.year.tolist() == [1950, 1951, 1952] and (found.end - found.start == 5).all()
    assert (found.net_migration_rate.abs() < 5e-5).all() and (found.years_unknown == 0).all()
    assert_allclose(found.nrr_with_migration, found.nrr, rtol=0.005)


@pytest.mark.parametrize(
    ("later", "code"),
    [(1, "short_interval"), (3, "short_interval"), (7, "uneven_interval"), (10, "years_between_unknown")],
)
def test_dates_that_cannot_show_migration_leave_it_empty_and_say_why(later, code):
    results = analyse(*projected_without_migration([0, later]))
    assert results.variable_r[["net_migrants", "nrr_with_migration"]].isna().all(axis=None)
    assert results.variable_r_ages.net_migration_rate.isna().all()
    assert results.problems.set_index("code").severity[code] == "note"


@pytest.mark.parametrize("groups", [np.r_[0:101:10], np.r_[0, 1, 5:96:10]])
def test_groups_that_were_split_show_no_migration(groups):
    results = analyse(*projected_without_migration([0, 5], groups))
    assert results.variable_r[["net_migrants", "nrr_with_migration", "e10_from_counts"]].isna().all(axis=None)
    assert "wide_groups" in results.problems.code.tolist()


@pytest.mark.parametrize("groups", [FIVES, np.arange(101)])
def test_a_small_cohort_between_two_censuses_empties_the_life_expectancy_that_it_distorts(groups):
    sizes = np.where((np.arange(101) >= 25) & (np.arange(101) < 30), 0.7, 1)
    results = analyse(*projected_without_migration([0, 10], groups, sizes))
    found = results.variable_r_ages.set_index("age").ex_from_counts
    true = results.life_tables.query("year == 1950").set_index("age").ex
    assert np.isnan(found[35]) and "uneven_cohorts" in results.problems.code.tolist()
    kept = found.loc[5:70].dropna()
    assert len(kept) > len(found.loc[5:70]) / 2
    assert_allclose(kept, true[kept.index], rtol=0.04)


def test_death_rates_between_two_counts_make_those_years_known():
    frames = projected_without_migration(range(11))
    between = (made_up.as_rates(frame).drop(columns="population") for frame in frames[1:-1])
    (found,) = analyse(frames[0], *between, frames[-1]).variable_r.itertuples()
    assert found.years_unknown == 0 and abs(found.net_migration_rate) < 5e-5


def test_yearly_periods_between_their_own_counts_are_chained(reference):
    source, chosen = reference / "data/hmd/SWE", {"years": "2000-2004", "analyses": ["variable_r"]}
    single, grouped = (stablepop.analyse(source, age_step=step, **chosen).variable_r for step in (1, 5))
    assert grouped[["start", "end"]].drop_duplicates().to_numpy().tolist() == [[2000, 2005]]
    assert_allclose(grouped.net_migrants, single.groupby("sex").net_migrants.mean(), rtol=0.05)


@pytest.mark.parametrize("migration", [-0.01, 0.01])
def test_migrants_empty_what_assumes_a_closed_population(migration):
    results = analyse(*two_censuses(simulated.observe(5, 10, migration=migration)))
    assert results.variable_r[["completeness", "e10_from_counts", "e0_from_deaths"]].isna().all(axis=None)
    assert {"open_population", "adults_migrate"} <= set(results.problems.code)


def test_completeness_is_found_above_the_ages_of_migration_and_however_low_it_is():
    frames = two_censuses(simulated.observe(5, 10, migration=0.01), registered=0.3)
    found = analyse(*frames, variable_r={"completeness_ages": [50, 75]}).variable_r
    assert found.completeness.item() == pytest.approx(0.3, abs=0.01)


def test_one_date_says_what_is_missing():
    results = analyse(made_up.population())
    assert results.manifest["skipped_analyses"] == {"variable_r": ["counts of one location at two dates"]}


def test_ages_in_the_wrong_order_are_refused():
    with pytest.raises(ValueError, match=r"variable_r\.completeness_ages"):
        analyse(made_up.population(), variable_r={"completeness_ages": [60, 15]})


def test_swedens_reproduction_is_near_the_ordinary_once_migration_is_allowed_for(reference):
    sources = [reference / "data/hmd/SWE", reference / "data/hfd/birthsRR.txt"]
    results = stablepop.analyse(sources, locations="SWE", years="1950-2016", analyses=["variable_r"])
    women = results.variable_r.query("sex == 'female'").set_index("year")
    closed, allowed = (
        (women[name] / women.nrr - 1).abs() for name in ("nrr_variable_r", "nrr_with_migration")
    )
    assert len(women) == 67 and closed.mean() > 0.1
    assert allowed.mean() < 0.01 and allowed.max() < 0.03
    # Preston and Coale's own estimates, made with registered migration.
    assert_allclose(women.nrr_with_migration.loc[1973:1977], [0.889, 0.896, 0.849, 0.809, 0.792], atol=0.01)


def test_the_residual_is_the_migration_that_the_un_assumed(reference):
    folder, codes = reference / "data/wpp2019", {"AUS": 36, "CAN": 124, "MEX": 484, "PHL": 608, "USA": 840}
    results = stablepop.analyse(folder, locations=list(codes), years=2005, analyses=["variable_r"])
    assumed = pd.read_csv(folder / "migration.txt", sep="\t", index_col="country_code")["2005-2010"]
    found = results.variable_r.groupby("location").net_migrants.sum()
    assert_allclose(5 * found / 1000, assumed[list(codes.values())], rtol=0.15)


def test_two_censuses_with_yearly_deaths_between_make_one_interval():
    seen = simulated.observe(5, 10)
    yearly = (simulated.observe(5, 1, start=year) for year in range(10))
    deaths = (rows(seen, 2000 + year, deaths=0.7 * each.deaths) for year, each in enumerate(yearly))
    frame = pd.concat([*deaths, *two_censuses(seen)[:2]]).groupby(["year", "age"], as_index=False).first()
    (found,) = analyse(frame).variable_r.itertuples()
    assert found.end - found.start == 10 and found.completeness == pytest.approx(0.7, abs=0.015)
