"""The analysis `families`, from a user's table to its results."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import lambertw
from scipy.stats import nbinom, poisson

import stablepop
from book_case import Case
from made_up import population


def parities(women, location="Northland", *, open_ended=True):
    children = [*map(str, range(len(women) - 1)), f"{len(women) - 1}{'+' * open_ended}"]
    keys = {"location": location, "year": 2000, "sex": "female"}
    return pd.DataFrame({**keys, "children_ever_born": children, "women": women, "sex_ratio_at_birth": 1.05})


def analyse(*frames, **families):
    return stablepop.analyse(list(frames), analyses=["families"], families=families)


def codes(results, location):
    return set(results.problems.query("location == @location").code)


@pytest.fixture(scope="module")
def results():
    alike = poisson(4)
    tables = [
        parities([*(1000 * alike.pmf(range(5))), 1000 * alike.sf(4)]),
        parities([1, 2, 1], "Closed", open_ended=False),
        parities([0, 0, 0, 0], "Empty"),
        parities([5, 5, 0, 90], "Lumped"),
        parities([7, 0, 0, 0], "Barren"),
    ]
    return analyse(population(), pd.concat(tables))


def test_peru_as_in_keyfitzs_table_18_5():
    case = Case("keyfitz1968_table_18_5")
    given = case.inputs
    table = parities(given.women_hundreds, "Peru")
    table["sex_ratio_at_birth"] = given.all_births / given.girl_births - 1
    found = analyse(table, open_group_excess=2, survival=given.survival)
    case.check(extinction=found.families.extinction_geometric[0], pi0=found.line_extinction.extinct[0])
    assert found.families.open_group_children[0] == pytest.approx(9)
    assert not codes(found, "PER") & {"large_open_parity", "daughters_all_survive"}


def test_perus_open_group_is_extrapolated_to_the_books_value():
    given = Case("keyfitz1968_table_18_5").inputs
    found = analyse(parities(given.women_hundreds), survival=1)
    assert found.families.open_group_children[0].round() == given.children[-1]


def test_poisson_families_have_closed_forms(results):
    row = results.families.set_index("location").loc["Northland"]
    survival = results.life_tables.query("age == 30").lx.item()
    m = 4 * survival / 2.05
    expected = {
        "women": 1000,
        "mean_children": 4,
        "variance_children": 4,
        "open_group_children": 4 * poisson.sf(3, 4) / poisson.sf(4, 4),
        "misfit_poisson": 0,
        "negative_binomial_shape": np.nan,
        "daughter_survival": survival,
        "mean_daughters": m,
        "extinction": -lambertw(-m * np.exp(-m)).real / m,
    }
    assert_allclose(row[list(expected)].astype(float), list(expected.values()), atol=1e-12)
    extinct = results.line_extinction.query("location == 'Northland'").extinct.to_numpy()
    assert_allclose(extinct, np.exp(m * (np.append(0, extinct[:-1]) - 1)))

    sizes = results.family_sizes.query("location == 'Northland'")
    assert sizes.or_more.tolist() == [False] * 5 + [True]
    assert_allclose(sizes.poisson, sizes.observed)
    assert_allclose(sizes.progression_ratio, [*poisson.sf(range(5), 4) / poisson.sf(range(-1, 4), 4), np.nan])


def test_geometric_families_have_lotkas_closed_forms():
    women = [0.2, *(0.32 * 0.6 ** np.arange(70))]
    found = analyse(parities(women, open_ended=False).assign(sex_ratio_at_birth=0.9), survival=1)
    row, girls = found.families.iloc[0], 1 / 1.9
    # Lotka's equations 327 and 335.
    none, ratio = 0.2 + 0.32 * (1 - girls) / (0.4 + 0.6 * girls), 0.6 * girls / (0.4 + 0.6 * girls)
    assert_allclose([row.extinction, row.extinction_geometric, row.extinction_at_most], none / ratio)
    assert_allclose([row.geometric_ratio, row.misfit_geometric], [0.6, 0], atol=1e-10)
    # The mean is 2 and the variance 4.
    assert_allclose(found.family_sizes.negative_binomial, nbinom.pmf(range(71), 2, 0.5))


def test_the_upper_bound_stops_families_at_the_open_group():
    found = analyse(parities([100, 180, 144, 576]).assign(sex_ratio_at_birth=1), survival=1).families.iloc[0]
    # With at most three children, half of them girls, the equation is a quadratic.
    pi = np.array([100 + 90 + 36 + 72, 90 + 72 + 216, 36 + 216, 72]) / 1000
    assert found.extinction_at_most == pytest.approx(np.roots([pi[3], pi[3] + pi[2], -pi[0]]).max())
    assert found.extinction < found.extinction_at_most


def test_a_closed_table_is_taken_as_it_is(results):
    row = results.families.set_index("location").loc["Closed"]
    assert_allclose([row.mean_children, row.variance_children, row.extinction], [1, 0.5, 1])
    assert np.isnan([row.open_group_children, row.negative_binomial_shape]).all()
    sizes = results.family_sizes.query("location == 'Closed'")
    assert_allclose(sizes.poisson, poisson.pmf([0, 1, 2], 1))
    assert_allclose(sizes.progression_ratio, [0.75, 1 / 3, 0])
    assert row.misfit_poisson == pytest.approx(100 * (0.5 + 0.25 - poisson.pmf([1, 2], 1).sum()))


def test_assumptions_and_unusable_tables_are_reported(results):
    assert results.families.location.tolist() == ["Barren", "Closed", "Northland"]
    assert results.families.extinction[0] == 1
    assert results.indicators["flags"].item() == "large_open_parity"
    assert "daughters_all_survive" in codes(results, "Closed")
    assert "no_family_sizes" in codes(results, "Empty") & codes(results, "Lumped")


def test_a_population_does_not_depend_on_its_neighbours(results):
    alone = analyse(parities([1, 2, 1], "Closed", open_ended=False)).families
    together = results.families.query("location == 'Closed'").reset_index(drop=True)
    pd.testing.assert_frame_equal(alone, together, check_exact=True)


def test_without_the_columns_the_run_goes_on():
    found = analyse(population())
    assert found.families.empty and len(found.indicators) == 1
