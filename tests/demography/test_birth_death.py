"""Birth and death processes, against Keyfitz's chapter 16, the forward equations and a simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import expm

from stablepop.demography import birth_death
from stablepop.demography.leslie import Leslie

rates = st.sampled_from([0, 0.05, 0.05 + 1e-13, 0.1])


def test_keyfitz1968_table_16_2(case):
    given = case.inputs
    mean, variance = birth_death.moments(given.birth_rate, given.death_rate, given.t, given.n0)
    pure = birth_death.moments(given.birth_rate - given.death_rate, 0, 100, given.n0).variance
    case.check(mean=mean, variance=variance, pure_birth_variance_100=pure, variance_ratio=variance[-1] / pure)


def test_keyfitz1968_section_16_2_extinction(case):
    given = case.inputs
    yule = birth_death.distribution(np.log(given.R0), 0, given.generations, given.n + 1, given.n0)
    case.check(yule_probability=yule[-1], extinction=birth_death.extinction(given.b / 1000, given.d / 1000))


def test_keyfitz1968_table_16_3(case):
    def columns(start, times):
        given = case.inputs
        per_year = np.array([given.bm, given.bf, given.dm, given.df]) / 1000
        mean, covariance = birth_death.two_sex_moments(*per_year, start, times)
        males, shared, _, females = covariance.reshape(-1, 4).T
        return [*mean.T, males, shared, females, shared / np.sqrt(males * females)]

    keys = ["mean_males", "mean_females", "var_males", "covariance", "var_females", "correlation"]
    case.check(**dict(zip(keys, columns([0, 1], case.inputs.t), strict=True)))
    case.check(table_16_4=np.ravel(columns([100, 100], [50])))


@given(rates, rates, st.sampled_from([0, 0.3]), st.integers(0, 4))
def test_the_distribution_solves_the_forward_equations(birth, death, immigration, start):
    n = np.arange(80)
    up, down = birth * n + immigration, death * n
    expected = expm(6 * (np.diag(up[:-1], -1) + np.diag(down[1:], 1) - np.diag(up + down)))[:, start]
    assert_allclose(birth_death.distribution(birth, death, 6, 80, start, immigration), expected, atol=1e-13)
    mean = expected @ n
    found = birth_death.moments(birth, death, 6, start, immigration)
    assert_allclose(found, [mean, expected @ (n - mean) ** 2], atol=1e-9)
    if not immigration:
        assert_allclose(birth_death.extinction(birth, death, 6, start), expected[0], atol=1e-13)


def test_extinction_in_the_end():
    found = birth_death.extinction([0.02, 0.01, 0.01, 0, 0.01, -1], [0.01, 0.01, 0.02, 0, 0, 0], start=3)
    assert_allclose(found, [1 / 8, 1, 1, 0, 0, np.nan])
    assert_allclose(birth_death.extinction(0.02, 0.01, [0, 1e6]), [0, 0.5])


def test_a_bad_population_spares_its_neighbours():
    found = birth_death.distribution([0.1, np.nan, 0.1, -0.1], 0.05, 3, 9, start=[2, 2, 2.5, 2])
    assert np.isnan(found).all(axis=-1).tolist() == [False, True, True, True]
    assert_allclose(found[0], birth_death.distribution(0.1, 0.05, 3, 9, start=2), rtol=0)


@pytest.mark.parametrize("births", ["poisson", "binomial"])
def test_pollards_recursion_agrees_with_a_simulation(births):
    rng, runs = np.random.default_rng(3), 100_000
    first_row, survival = np.array([0.1, 0.8, 0.4]), np.array([0.9, 0.7, 0.3])
    people = np.tile([20, 10, 5], (runs, 1))
    for _ in range(4):
        born = rng.poisson(people * first_row) if births == "poisson" else rng.binomial(people, first_row)
        alive = rng.binomial(people, survival)
        people = np.stack([born.sum(axis=1), alive[:, 0], alive[:, 1] + alive[:, 2]], axis=1)
    mean, covariance = birth_death.leslie_moments(Leslie(first_row, survival), [20, 10, 5], 4, births)
    variance = np.diag(covariance)
    # Within four standard errors.
    assert (np.abs(people.mean(axis=0) - mean) < 4 * np.sqrt(variance / runs)).all()
    error = np.sqrt((np.outer(variance, variance) + covariance**2) / runs)
    assert (np.abs(np.cov(people.T) - covariance) < 4 * error).all()


def test_the_sex_ratio_of_normal_counts_by_quadrature():
    sexes = birth_death.two_sex_moments(0.0185, 0.0172, 0.012, 0.011, [9_000, 10_000], [50])
    z, w = np.polynomial.hermite_e.hermegauss(20)
    grid, weights = np.reshape(np.meshgrid(z, z), (2, -1)), np.outer(w, w).ravel() / (2 * np.pi)
    ratio = np.divide(*(sexes.mean.T + np.linalg.cholesky(sexes.covariance[0]) @ grid))
    mean, variance = birth_death.sex_ratio_moments(sexes)
    # The delta method drops terms of the order of the squared relative variance, here 1.5e-8.
    assert_allclose(mean, weights @ ratio, atol=2e-7, rtol=0)
    assert_allclose(variance, weights @ (ratio - weights @ ratio) ** 2, atol=2e-7, rtol=0)
