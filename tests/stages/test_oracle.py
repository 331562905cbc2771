"""WPP 2019 through the workflow, against the UN and the R packages MortCast, demogR, popbio and popdemo."""

import subprocess
import sys

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stablepop
from stablepop import locations

KEYS = ["location", "year"]


@pytest.fixture(scope="module")
def results(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wpp2019")
    arguments = [
        "run",
        reference / "data/wpp2019",
        "--directory",
        folder,
        "--analyses",
        "none",
        "--no-report",
    ]
    subprocess.run([sys.executable, "-m", "stablepop", *arguments], check=True)
    return stablepop.load(folder)


def oracle(reference, name):
    return pd.read_csv(reference / "oracle" / name, keep_default_na=False).set_index(KEYS)


def test_indicators_and_second_root(reference, results):
    expected = oracle(reference, "wpp2019.csv").drop(columns=["lotka_r2_real", "lotka_r2_imag"])
    second = results.roots.query("method == 'matrix' and rank == 2").set_index(KEYS).add_prefix("matrix_r2_")
    found = results.indicators.set_index(KEYS).join(second).loc[expected.index, expected.columns]
    assert_allclose(found, expected, rtol=0, atol=1e-8)


def test_matrix_and_vectors(reference, results):
    expected = oracle(reference, "wpp2019_vectors.csv")
    names = {"first_row": "F", "survival": "P", "stable": "w", "reproductive_value": "v"}
    found = results.matrices.merge(results.age_structure, on=[*KEYS, "age"]).pivot(
        index=KEYS, columns="age", values=list(names)
    )
    found.columns = [f"{names[name]}_{age}" for name, age in found.columns]
    assert_allclose(found.loc[expected.index, expected.columns], expected, rtol=0, atol=1e-8)


def test_net_reproduction_rates_are_those_that_the_un_publishes(reference, results):
    published = pd.read_csv(reference / "oracle/peers/un_wpp2019_published.csv")
    published["location"] = [locations.find(code).code for code in published.un_code]
    expected = published.set_index(KEYS).nrr
    gaps = (results.indicators.set_index(KEYS).nrr.loc[expected.index] - expected).abs()
    assert gaps.count() == 201 * 14
    # Rounding to three decimals alone leaves a median gap of 0.00025.
    assert gaps.median() < 0.00035
    assert (gaps < 0.001).mean() > 0.96
    assert gaps.max() < 0.012


def test_every_country_and_period_is_computed(results):
    indicators = results.indicators
    assert (indicators.location.nunique(), len(indicators)) == (201, 201 * 30)
    assert indicators.dissimilarity.notna().all()
    assert ((indicators.kind == "projection") == (indicators.year >= 2020)).all()
    assert not (results.problems.severity == "error").any()
