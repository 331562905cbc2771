"""The same populations in another form give the same tables, so the checks of tests/columns carry over."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columns import worlds
from made_up import ABRIDGED, SINGLE, analyse, as_rates, changed, population
from stablepop.settings import declarations

# These two take another course without counted events.
ANALYSES = sorted(set(declarations.analyses()) - {"published", "uncertainty"})


@pytest.fixture(scope="module")
def counts():
    frame = worlds.single_age().sources()[0].drop(columns="exposure")
    return frame.query("location == 'CAN' and year in (1930, 1940, 1970, 2003, 2004)")


@pytest.fixture(scope="module")
def of_counts(counts):
    return analyse(counts, analyses=ANALYSES)


def differing(first, second):
    """The columns of numbers that are not the same in the rows that both results have."""
    found = set()
    for name in set(first) - {"problems"}:
        keys = list(declarations.tables()[name].keys)
        both = first[name].merge(second[name], on=keys, suffixes=("", " too"))
        for column in first[name].drop(columns=keys).select_dtypes("float"):
            if not np.allclose(both[column], both[f"{column} too"], rtol=1e-8, atol=1e-12, equal_nan=True):
                found.add(f"{name}.{column}")
    return found


def test_rates_give_what_their_counts_give(counts, of_counts):
    found = analyse(as_rates(counts), analyses=ANALYSES)
    assert differing(found, of_counts) == {"indicators.e0_both", "variable_r.completeness"}
    assert found.variable_r.completeness.isna().all() and not found.variable_r.registered_deaths.any()
    shorter = {name for name in set(found) - {"problems"} if len(found[name]) < len(of_counts[name])}
    assert shorter <= {"completeness", "completeness_by_age"}


def test_women_alone_give_what_they_give_beside_men(counts, of_counts):
    found = analyse(counts.query("sex == 'female'"), analyses=ANALYSES)
    of_everyone = ("logistic", "projections.under_15", "projections.over_65", "projections.dependency")
    for name in differing(found, of_counts):
        table, column = name.split(".")
        assert name.startswith(of_everyone) or found[table][column].isna().all(), name
    women, paths = found.indicators, found.logistic_paths
    assert_allclose(paths.population, women.population_female)
    assert_allclose(paths.births, women.birth_rate_observed * women.population_female)
    assert_allclose(found.projections.under_15[0], found.stable_relations.under_15_observed.iloc[-1])


def test_neighbours_with_as_many_other_groups_change_nothing():
    grids = [ABRIDGED[:-1], ABRIDGED[:-1], np.r_[0, 1, 5:91:5, 100]]
    frames = [population(f"Area {i}", ages=ages).fillna(0) for i, ages in enumerate(grids)]
    together = analyse(*frames).life_tables.query("location == 'Area 2'")
    assert_allclose(together[["age", "ex"]], analyse(frames[-1]).life_tables[["age", "ex"]])


def test_a_neighbour_without_births_stops_no_analysis():
    results = analyse(population(), population("Barren").assign(births=0), analyses=["maternity"])
    assert results.maternity.location.tolist() == ["Northland"]
    assert not results.manifest["skipped_analyses"]


@pytest.mark.parametrize("ages", [ABRIDGED, SINGLE], ids=["groups", "single"])
def test_an_open_last_group_of_mothers_is_as_wide_as_the_one_before(ages):
    rates = as_rates(population(ages=ages))
    mothers = rates.dropna().drop(columns=["population", "death_rate"])
    mothers.iloc[-1, mothers.columns.get_loc("age")] = f"{ages[ages < 50][-1]}+"
    found = analyse(rates.drop(columns="fertility_rate"), mothers)
    assert_allclose(found.matrices.fertility_rate, analyse(rates).matrices.fertility_rate)


def test_a_pool_of_rates_has_no_counted_deaths():
    members = [as_rates(population(name, seed=seed)) for seed, name in enumerate("AB")]
    results = analyse(*members, population("C"), groups={"AB": ["A", "B"]}, analyses=["uncertainty"])
    assert results.indicators.dropna(subset="e0_female_se").location.tolist() == ["C"]


def test_a_sex_that_closes_one_group_lower_has_the_table_that_it_would_have_alone():
    women, men = (population(ages=ABRIDGED[:-2], sexes=[sex]) for sex in ("female", "male"))
    men = changed(men, "90+", deaths=0)
    assert_allclose(analyse(women, men).life_tables.query("sex == 'male'").ex, analyse(men).life_tables.ex)
