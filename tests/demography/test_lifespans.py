"""Disparity and Arriaga's gaps, against the R packages LifeIneq and LEdecomp, and in closed form."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from stablepop.demography import life_table, lifespans


@pytest.fixture(scope="module")
def tables(reference):
    return dict(iter(pd.read_csv(reference / "oracle/peers/life_tables_inputs.csv").groupby("population")))


def test_disparity_is_that_of_lifeineq(reference, tables):
    for name, expected in pd.read_csv(reference / "oracle/peers/lifespan_disparity.csv").groupby(
        "population"
    ):
        t = tables[name]
        found = pd.DataFrame(lifespans.disparity(t.lx, t.ax, t.ex, t.age)._asdict(), t.age)
        assert_allclose(found.loc[expected.age], expected[found.columns], rtol=1e-9)


def test_gaps_are_those_of_ledecomp(reference, tables):
    for names, expected in pd.read_csv(reference / "oracle/peers/arriaga.csv").groupby(["from", "to"]):
        columns = [tables[name][column] for name in names for column in ("lx", "ex")]
        assert_allclose(lifespans.arriaga(*columns), expected.arriaga, rtol=0, atol=1e-9)
        assert_allclose(lifespans.arriaga(*columns, symmetric=True), expected.symmetric, rtol=0, atol=1e-9)


def test_a_constant_hazard_has_an_entropy_of_one_and_a_gini_of_a_half():
    ages = np.arange(2000)
    table = life_table.from_ax(np.full(len(ages), 0.01), np.full(len(ages), 0.5), ages)
    found = lifespans.disparity(table.lx, table.ax, table.ex, ages)
    assert_allclose([each[[0, 50]] for each in found], [[100, 100], [1, 1], [0.5, 0.5]], rtol=1e-4)


def test_ages_that_nobody_reaches_spoil_nothing():
    # All die at 15; or half at 5 and half at 25.
    alike = {"lx": [1, 1, 0], "ex": [15, 5, np.nan]}
    apart = {"lx": [1, 0.5, 0.5], "ex": [15, 15, 5]}
    assert lifespans.disparity(**alike, ax=[5, 5, np.nan], ages=[0, 10, 20]).gini[0] == 0
    assert lifespans.disparity(**apart, ax=[5, 5, 5], ages=[0, 10, 20]).gini[0] == pytest.approx(10 / 30)
    assert_allclose(lifespans.arriaga(*alike.values(), *apart.values()), [-10, 10, 0])
    assert_allclose(lifespans.arriaga(*apart.values(), *alike.values()), [5, -5, 0])
