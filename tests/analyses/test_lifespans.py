"""The tables of lifespan disparity and of gaps in life expectancy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from made_up import ABRIDGED, SINGLE, analyse, labels, population

BOTH = ("female", "male")


def of_peers(reference, **places):
    rates = pd.read_csv(reference / "oracle/peers/life_tables_inputs.csv").groupby("population")
    for name, location in places.items():
        own, (_, year, sex) = rates.get_group(name), name.split("_")
        where = {"location": location, "year": int(year), "sex": sex}
        yield pd.DataFrame(where | {"age": labels(own.age.tolist()), "death_rate": own.mx})


def test_single_ages_give_the_r_packages_figures(reference):
    places = {"sweden_1950_female": "SWE", "sweden_2019_female": "SWE"}
    places |= {"usa_2019_female": "USA", "usa_2019_male": "USA"}
    found = analyse(*of_peers(reference, **places), analyses=["mortality"], cross={"reference": "USA"})
    gaps = found.life_expectancy_gaps.query("sex == 'female' and year == 2019").set_index("location")
    expected = pd.read_csv(reference / "oracle/peers/arriaga.csv").groupby(["from", "to"])
    for base, location, column in [
        ("sweden_1950_female", "SWE", "previous"),
        ("usa_2019_female", "SWE", "reference"),
        ("usa_2019_male", "USA", "other_sex"),
    ]:
        parts = expected.get_group((base, {"SWE": "sweden", "USA": "usa"}[location] + "_2019_female")).arriaga
        own = gaps.loc[location]
        assert_allclose(own[column], np.add.reduceat(parts.to_numpy(), own.age), rtol=0, atol=1e-9)
    expected = pd.read_csv(reference / "oracle/peers/lifespan_disparity.csv").set_index(["population", "age"])
    own = found.lifespan_disparity.query("location == 'SWE' and year == 2019").set_index("age")
    columns = ["e_dagger", "entropy", "gini"]
    assert_allclose(own[columns], expected.loc["sweden_2019_female"].loc[own.index, columns], rtol=1e-9)


def test_the_parts_sum_to_each_gap_whatever_the_age_groups():
    found = analyse(
        population("A", 2000, SINGLE, BOTH, seed=1),
        population("A", 2003, ABRIDGED[:-3], seed=2),
        population("A", 2010, ABRIDGED, BOTH, seed=3),
        population("B", 2002, np.arange(0, 91, 5), BOTH, seed=4),
        population("B", 2009, SINGLE[:98], ["male"], seed=5),
        analyses=["mortality"],
        cross={"reference": "B"},
    )
    e0 = found.life_tables.query("age == 0").set_index(["location", "year", "sex"]).ex
    for (location, year, sex), rows in found.life_expectancy_gaps.groupby(["location", "year", "sex"]):
        years = {place: e0[place, :, sex].index for place in "AB"}
        bases = {
            "other_sex": (location, year, BOTH[sex == "female"]),
            "previous": (location, max((y for y in years[location] if y < year), default=0), sex),
            "reference": ("B", min(years["B"], key=lambda y: abs(y - year)), sex),
        }
        for column, base in bases.items():
            gap = e0[location, year, sex] - e0.get(base, np.nan)
            assert rows[column].sum(min_count=1) == pytest.approx(gap, abs=1e-10, nan_ok=True)
    assert len(found.life_expectancy_gaps.query("age == 0")) == len(e0)


def test_a_reference_that_the_run_lacks_is_said():
    found = analyse(population(sexes=BOTH), analyses=["mortality"], cross={"reference": "Atlantis"})
    assert found.life_expectancy_gaps.reference.isna().all()
    assert found.problems[["location", "code"]].to_numpy().tolist() == [["Atlantis", "no_reference"]]
