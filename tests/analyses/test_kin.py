import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import simulated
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
    # The split cannot restore the step in fertility at 15, which shows in the rarest kin.
    assert_allclose(grouped.kin.living, single.kin.living, rtol=0.02, atol=0.0003)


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


def test_orphanhood_is_lotkas_integral():
    """Of rates that are known at every age, on a grid twenty times finer than the product's."""
    ages, fine = np.arange(101), simulated.FINE
    survival = np.exp(-(np.cumsum(simulated.HAZARD) - simulated.HAZARD / 2) / fine)
    counts = {
        "population": survival,
        "deaths": simulated.HAZARD * survival,
        "births": simulated.FERTILITY * survival,
    }
    counts = {name: np.add.reduceat(1e5 * values, ages * fine) for name, values in counts.items()}
    results = analyse(population(ages=ages).assign(**counts), analyses=["kin"])
    discount = np.exp(-results.indicators.r_lotka[0] * simulated.AGE)
    bearing = (simulated.FERTILITY * discount)[: 50 * fine]
    alive = np.correlate(survival, bearing, "valid")
    lost = 1 - alive / alive[0]
    assert_allclose(results.orphanhood.maternal[:13], lost[: 65 * fine : 5 * fine], rtol=0.002, atol=1e-12)
    under_18 = np.average((lost[:-1] + lost[1:])[: 18 * fine] / 2, weights=(survival * discount)[: 18 * fine])
    assert results.indicators.maternal_orphanhood[0] == pytest.approx(under_18, rel=0.002)


@pytest.mark.parametrize(("step", "within"), [(1, 5e-6), (5, 5e-5)])
def test_swedens_orphanhood_is_that_of_a_separate_calculation(reference, step, within):
    """Groups are split first. Fertility that stayed level within them would give 0.00496."""
    sources = [reference / "data/hmd/SWE", reference / "data/hfd/birthsRR.txt"]
    results = stablepop.analyse(sources, locations="SWE", years=2016, analyses="kin", age_step=step)
    assert results.indicators.maternal_orphanhood.item() == pytest.approx(0.00488, abs=within)


def test_mothers_go_on_ageing_within_the_open_group():
    full, closed = (
        stablepop.analyse(locations="JPN,SWE,IND", years=2020, analyses="kin", open_age=age)
        .kin.query("kin == 'mother' and focal_age <= 80")
        .living
        for age in (None, 85)
    )
    # One death rate cannot say how steeply mortality rises above 85. In Sweden it is steeper than the curve.
    assert_allclose(closed, full, atol=0.005)


def test_a_woman_of_80_has_next_to_no_chance_of_a_living_mother(reference):
    found = stablepop.analyse(reference / "faults/kin-open-at-85.csv", open_age=85, analyses="kin").kin
    assert found.query("kin == 'mother' and focal_age == 80").living.item() == pytest.approx(0.002, abs=5e-4)


def test_a_low_open_age_does_not_cap_the_ages_of_kin():
    table = analyse(population(ages=np.r_[0, 1, 5:80:5]), analyses=["kin"], old_age_closure="none").kin
    assert table.focal_age.max() == 75
    assert table.query("kin == 'mother' and focal_age == 60").mean_age.item() > 80
