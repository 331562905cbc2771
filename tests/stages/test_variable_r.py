"""The analysis `variable_r`, on a simulated population, on Sweden, and against the UN's migration."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import made_up
import simulated
import stablepop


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
