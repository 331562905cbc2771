"""The cross of mortality with fertility, and the decomposition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from made_up import ABRIDGED, SINGLE, analyse, as_rates, population

MEASURES = ["under_15", "over_65", "dependency", "mean_age", "r"]
PARTS = ["fertility", "mortality", "interaction"]
KEYS = ["location", "year"]
MIXED = [
    population("Alba", 1990, seed=1),
    population("Alba", 2000, SINGLE, seed=2),
    population("Alba", 2010, ABRIDGED[ABRIDGED <= 85], seed=3),
    population("Borea 2", 2003, SINGLE[:91], seed=4),
]


def crossed(*frames, **settings):
    return analyse(*frames, analyses=["cross", "relations"], cross=settings)


def pairs(results, against):
    rows = results.decomposition.query("against == @against and measure == 'r'")
    return [tuple(row) for row in rows[[*KEYS, "base_location", "base_year"]].to_numpy()]


@pytest.fixture(scope="module")
def mixed():
    return crossed(*MIXED, populations=["alba 1990", "Alba 2000", "Alba", "Borea 2"])


def test_the_diagonal_is_each_populations_own_stable_form(mixed):
    diagonal = mixed.cross.query("location == fertility_location and year == fertility_year")
    assert len(mixed.cross) == 16
    assert_allclose(diagonal.r, mixed.indicators.r_lotka, rtol=1e-12)
    assert_allclose(
        diagonal[MEASURES[:4]], mixed.stable_relations[[f"{m}_stable" for m in MEASURES[:4]]], rtol=1e-12
    )


def test_the_parts_are_differences_in_the_cross_and_add_up(mixed):
    table = mixed.cross.set_index([*KEYS, "fertility_location", "fertility_year"])
    for row in mixed.decomposition.itertuples():
        base, own, y = (row.base_location, row.base_year), (row.location, row.year), table[row.measure]
        assert row.fertility == pytest.approx(y[(*base, *own)] - y[(*base, *base)])
        assert row.mortality == pytest.approx(y[(*own, *base)] - y[(*base, *base)])
        assert row.difference == pytest.approx(y[(*own, *own)] - y[(*base, *base)])
    assert_allclose(
        mixed.decomposition[PARTS].sum(axis=1), mixed.decomposition.difference, rtol=0, atol=1e-14
    )


def test_by_default_the_location_with_most_years_is_the_reference_in_its_nearest_year(mixed):
    assert pairs(mixed, "previous") == [("Alba", 2000, "Alba", 1990), ("Alba", 2010, "Alba", 2000)]
    assert pairs(mixed, "reference") == [("Borea 2", 2003, "Alba", 2000)]


def test_a_reference_may_be_one_year_and_go_by_any_name():
    results = crossed(*MIXED[:2], population("SWE", 1950), population("SWE", 1990), reference="Suecia 1950")
    assert [pair[2:] for pair in pairs(results, "reference")] == [("SWE", 1950)] * 3


def test_a_change_in_one_schedule_is_put_down_to_it_alone():
    first = as_rates(population())
    second = first.assign(year=2005, fertility_rate=first.fertility_rate * 0.7)
    third = second.assign(year=2010, death_rate=second.death_rate * 0.7)
    parts = crossed(first, second, third).decomposition.set_index("year")
    assert_allclose(parts.loc[2005, ["mortality", "interaction"]], 0, atol=1e-14)
    assert_allclose(parts.loc[2010, ["fertility", "interaction"]], 0, atol=1e-14)
    assert (parts.difference.abs() > 1e-4).all()


@pytest.mark.parametrize("reference", ["Five", "One"])
def test_the_same_fertility_at_another_step_has_no_effect(reference):
    five, one = as_rates(population("Five")), as_rates(population("One", ages=SINGLE, seed=1))
    one["fertility_rate"] = np.repeat(five.fertility_rate.to_numpy(), np.diff(ABRIDGED, append=len(SINGLE)))
    parts = crossed(five, one, reference=reference).decomposition
    assert len(parts) == len(MEASURES)
    assert_allclose(parts[["fertility", "interaction"]], 0, atol=1e-12)


def test_what_is_named_but_absent_is_reported_and_nothing_stands_in():
    results = crossed(*MIXED, reference="Japan", populations=["Alba", "Alba 1850"])
    assert set(results.problems.query("code == 'not_in_cross'").location) == {"Japan", "Alba 1850"}
    assert not pairs(results, "reference") and pairs(results, "previous") and len(results.cross) == 1
    assert crossed(*MIXED, populations=["Japan"]).cross.empty


def test_the_usual_set_suits_any_input():
    def chosen(*frames):
        return set(crossed(*frames).cross[KEYS].itertuples(index=False, name=None))

    assert chosen(population()) == {("Northland", 2000)}
    years = chosen(*(population(year=year) for year in range(2000, 2009)))
    assert {year for _, year in years} == {2000, 2002, 2004, 2006, 2008}
    keyfitz = {"VEN", "USA", "MDG", "GBR", "SWE"}
    assert {code for code, _ in chosen(*map(population, [*keyfitz, "JPN"]))} == keyfitz
    many = crossed(*(population(f"Place {k}", seed=k) for k in range(9)))
    assert set(many.cross.location) == set(many.indicators.sort_values("r_lotka").location[::2])
