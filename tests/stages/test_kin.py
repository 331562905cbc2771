import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stablepop
from made_up import analyse, as_rates, population
from stablepop.demography import kin
from stablepop.demography.leslie import Leslie

DEMOKIN = {
    "mother": ["m"],
    "grandmother": ["gm"],
    "great_grandmother": ["ggm"],
    "daughters": ["d"],
    "granddaughters": ["gd"],
    "sisters": ["os", "ys"],
    "nieces": ["nos", "nys"],
    "aunts": ["oa", "ya"],
    "cousins": ["coa", "cya"],
}
KEYS = ["location", "year", "focal_age", "kin"]


@pytest.fixture(scope="module")
def oracle(reference):
    """DemoKin's results, with older and younger kin added up."""
    table = pd.read_csv(reference / "oracle" / "kin.csv").rename(columns={"age_focal": "focal_age"})
    table["kin"] = table.kin.map({code: kind for kind, codes in DEMOKIN.items() for code in codes})
    sums = table.assign(ages=table.living * table.mean_age).groupby(KEYS)[["living", "ages"]].sum()
    return sums.assign(mean_age=sums.ages / sums.living)[["living", "mean_age"]]


def test_the_matrices_of_the_oracle_give_its_kin(reference, oracle):
    for key, given in pd.read_csv(reference / "oracle" / "kin_inputs.csv").groupby(["location", "year"]):
        for kind, found in kin.expected(Leslie(given.f, given.p), every=5).items():
            assert_allclose(np.transpose(found), oracle.loc[key].xs(kind, level="kin"), rtol=0, atol=1e-6)


def test_a_table_of_the_oracles_rates_gives_its_kin(reference, oracle):
    grouped = stablepop.analyse(
        reference / "data" / "wpp2019", locations="IND,SWE,USA", years="1950,2015", analyses=[]
    )
    rates = grouped.life_tables.query("sex == 'female'")[["location", "year", "sex", "age", "mx"]]
    rows = grouped.indicators[["location", "year", "sex_ratio_at_birth"]]
    rows = rows.merge(pd.DataFrame({"age": range(101)}), how="cross").merge(rates, how="left")
    rows = rows.merge(grouped.matrices[["location", "year", "age", "fertility_rate"]], how="left").ffill()
    results = analyse(rows.rename(columns={"mx": "death_rate"}), analyses=["kin"], infant_rule="coale-demeny")
    assert_allclose(results.kin.set_index(KEYS), oracle, rtol=0, atol=1e-6)


def test_split_groups_give_the_kin_of_the_single_ages():
    grouped, single = (
        analyse(population(ages=ages), analyses=["kin"]) for ages in (np.r_[0, 1, 5:101:5], np.arange(101))
    )
    assert grouped.kin[KEYS].equals(single.kin[KEYS]) and len(grouped.kin) == 21 * 9
    assert_allclose(grouped.kin.living, single.kin.living, rtol=0.02, atol=0.005)


def test_higher_mortality_shows_in_its_own_year():
    years = [as_rates(population(year=year)) for year in (2000, 2001, 2002)]
    years[2]["death_rate"] *= 2
    results = analyse(*years, analyses=["kin"])
    first, second, third = results.indicators.maternal_orphanhood
    assert first == second and third == pytest.approx(2 * first, rel=0.05)
    by_age = results.orphanhood.query("year == 2000").maternal
    assert by_age[1] < first < by_age[3]


def test_mothers_alone_in_one_year_are_rows_of_the_full_run():
    years = [population(year=2000 + seed, seed=seed) for seed in range(3)]
    full = analyse(*years, analyses=["kin"]).kin.query("year == 2001 and kin == 'mother'")
    some = analyse(*years, analyses=["kin"], years=2001, kin={"kinds": ["mother"]}).kin
    pd.testing.assert_frame_equal(some, full.reset_index(drop=True), check_exact=True)
    assert some.mean_age[:12].is_monotonic_increasing and some.mean_age.nunique() > 12


def test_a_low_open_age_does_not_cap_the_ages_of_kin():
    table = analyse(population(ages=np.r_[0, 1, 5:80:5]), analyses=["kin"]).kin
    assert table.focal_age.max() == 75
    assert table.query("kin == 'mother' and focal_age == 60").mean_age.item() > 80
