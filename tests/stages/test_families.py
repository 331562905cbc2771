"""The analysis `families`, from a user's table to its results."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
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
    lotkas = 1000 * np.array([0.2, 0.32, 0.192, 0.288])  # geometric from 1 on, with the ratio 0.6
    tables = [
        parities(lotkas),
        parities([1, 2, 1], "Closed", open_ended=False),
        parities([0, 0, 0, 0], "Empty"),
        parities([5, 5, 1, 90], "Lumped"),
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


def test_geometric_families_have_lotkas_closed_forms(results):
    row = results.families.set_index("location").loc["Northland"]
    survival = results.life_tables.query("age == 30").lx.item()
    g = survival / 2.05
    none, ratio = 0.2 + (1 - g) * 0.32 / (1 - (1 - g) * 0.6), g * 0.6 / (1 - (1 - g) * 0.6)
    expected = {
        "women": 1000,
        "mean_children": 2,
        "variance_children": 4,
        "open_group_children": 4.5,
        "geometric_ratio": 0.6,
        "misfit_geometric": 0,
        "negative_binomial_shape": 2,
        "daughter_survival": survival,
        "mean_daughters": 2 * g,
        "extinction": min(none / ratio, 1),
    }
    assert_allclose(row[list(expected)].astype(float), list(expected.values()), atol=1e-12)
    assert results.line_extinction.query("location == 'Northland'").extinct.iloc[0] == pytest.approx(none)

    sizes = results.family_sizes.query("location == 'Northland'")
    assert sizes.or_more.tolist() == [False, False, False, True]
    assert_allclose(sizes.progression_ratio, [0.8, 0.6, 0.6, np.nan])
    for name, law in {"poisson": poisson(2), "negative_binomial": nbinom(2, 0.5)}.items():
        assert_allclose(sizes[name], [*law.pmf([0, 1, 2]), law.sf(2)])


def test_a_growing_line_may_last():
    # Lotka's equation 335, with half the children counted: π0 = 0.1 + 0.09 / 0.6 and Γ = 0.4 / 0.6.
    table = parities([100, 180, 144, 576]).assign(sex_ratio_at_birth=1)
    found = analyse(table, survival=1, generations=60)
    row = found.families.iloc[0]
    assert_allclose(
        [row.extinction, row.extinction_geometric, found.line_extinction.extinct[59]], 0.375, 1e-8
    )
    # With at most three children the equation is a quadratic.
    pi = np.array([100 + 90 + 36 + 72, 90 + 72 + 216, 36 + 216, 72]) / 1000
    assert row.extinction_at_most == pytest.approx(np.roots([pi[3], pi[3] + pi[2], -pi[0]]).max())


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
