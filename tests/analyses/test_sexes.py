"""The analyses `sexes` and `fathers`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from made_up import ABRIDGED, SINGLE, analyse, as_rates, population

BOTH = ("female", "male")
ANALYSES = ["sexes", "fathers", "kin"]


def with_fathers(frame, years_older=1):
    """Men have the women's fertility rates, some rows further down."""
    frame = as_rates(frame)
    women = frame.fertility_rate[frame.sex == "female"]
    frame.loc[frame.sex == "male", "fertility_rate"] = women.shift(years_older).to_numpy()
    return frame


@pytest.fixture(scope="module")
def results():
    return analyse(with_fathers(population(sexes=BOTH)), analyses=ANALYSES)


def test_the_ultimate_ratio_is_that_of_the_two_stable_populations(results):
    row, by_age = results.sexes.iloc[0], results.sex_ratios
    assert row.ultimate_ratio_female == pytest.approx(row.boys_per_woman / row.birth_rate_stable_male)
    men = by_age.stable * results.age_structure.stable
    assert row.ultimate_ratio_female == pytest.approx(men.sum(), abs=1e-3)
    assert_allclose(by_age.share_stable_male[:-1] / by_age.share_stable_male[0], men[:-1] / men[0])
    low, high = sorted([row.ultimate_ratio_female, row.ultimate_ratio_male])
    assert low < row.ultimate_ratio_mixed < high


def test_male_rates_are_three_tenths_higher_by_every_index():
    frame = as_rates(population(sexes=BOTH, ages=np.r_[0:101:5]))
    frame.loc[frame.sex == "male", "death_rate"] = 1.3 * frame.death_rate[frame.sex == "female"].to_numpy()
    results = analyse(frame, analyses=["sexes"])
    assert_allclose(results.mortality_ratios.ratio, 1.3)
    assert_allclose(results.sexes.filter(like="mortality_ratio"), np.full((1, 4), 1.3))
    assert_allclose(results.sexes.e0_gap, results.indicators.e0_female - results.indicators.e0_male)
    men, women = (frame.population[frame.sex == sex].to_numpy() for sex in ("male", "female"))
    assert results.sexes.marriage_squeeze[0] == pytest.approx(men[5:7].sum() / women[4:6].sum())


def test_a_stable_population_has_no_gaps():
    frame = as_rates(population(sexes=BOTH, ages=np.r_[0:101:5]))
    first = analyse(frame, analyses=["sexes"])
    women, men = first.age_structure.stable, first.sex_ratios.share_stable_male
    frame["population"] = 1e6 * np.r_[women, men * first.sex_ratios.stable[0] * women[0] / men[0]]
    results = analyse(frame, analyses=["sexes"])
    assert_allclose(results.sexes[["dissimilarity_male", "karmel_gap"]], 0, atol=1e-10)
    assert_allclose(results.sex_ratios.observed_over_stable[:-1], 1)


@pytest.mark.parametrize("bounds", [ABRIDGED, SINGLE, np.r_[0:91:10]])
def test_mortality_alone_gives_its_comparisons(bounds):
    frame = as_rates(population(sexes=BOTH, ages=bounds))[["location", "year", "sex", "age", "death_rate"]]
    results = analyse(frame, analyses=ANALYSES)
    assert results.sexes.e0_gap[0] > 0 and (results.mortality_ratios.ratio > 1).all()
    assert results.sexes[["sex_ratio", "ultimate_ratio_female"]].isna().all(axis=None)


def test_men_with_the_womens_rates_have_the_womens_results():
    women = as_rates(population(ages=SINGLE)).assign(sex_ratio_at_birth=1.0)
    # Without infant deaths the two sexes' life tables are the same too.
    women.loc[0, "death_rate"] = 0
    results = analyse(women, women.assign(sex="male"), analyses=ANALYSES)
    men, women = results.fathers.iloc[0], results.indicators.iloc[0]
    assert_allclose([men.r_male, men.r_mixed, men.r_joint], women.r_lotka)
    assert_allclose([men.nrr_male, men.nrr_male_implied], women.nrr)
    assert_allclose([men.ultimate_ratio_fathers, men.ultimate_ratio_both], 1)
    assert men.birth_rate_intrinsic_male == pytest.approx(women.birth_rate_intrinsic)
    assert_allclose(
        results.paternal_kin.query("kin == 'uncles'").living, results.kin.query("kin == 'aunts'").living
    )
    survive = (1 - men.posthumous_share) * (1 - women.maternal_orphanhood)
    assert men.paternal_orphanhood == pytest.approx(1 - survive)


def test_fathers_have_boys_in_proportion_to_the_sex_ratio(results):
    L = results.life_tables.query("sex == 'male'").nLx.to_numpy()
    fertility = with_fathers(population(sexes=BOTH)).query("sex == 'male'").fertility_rate.fillna(0)
    assert results.fathers.nrr_male[0] == pytest.approx(L @ fertility * 1.05 / 2.05)


def test_older_fathers_with_higher_mortality_leave_more_orphans(results):
    lost = results.paternal_orphanhood.merge(results.orphanhood).query("focal_age <= 60")
    assert (lost.paternal > lost.maternal).all()
    assert lost.paternal[0] == pytest.approx(results.fathers.posthumous_share[0])
    assert_allclose(lost.both, lost.paternal * lost.maternal, atol=1e-15)


def test_female_dominance_gives_the_womens_rate():
    frame = with_fathers(population(sexes=BOTH))
    results = analyse(frame, analyses=ANALYSES, fathers={"male_dominance": 0})
    assert_allclose(results.fathers[["r_mixed", "r_joint"]], results.indicators.r_lotka[0])
    assert_allclose(results.fathers.ultimate_ratio_both, results.sexes.ultimate_ratio_female)
