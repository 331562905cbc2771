import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize

from stablepop.demography import mortality_laws as laws
from stablepop.demography import standardise

X = np.arange(32.5, 90, 5)


def test_keyfitz1968_table_10_4(case):
    s, g, c = case.inputs.s, case.inputs.g, case.inputs.c
    law = laws.Makeham(-np.log(g) * np.log(c), np.log(c), -np.log(s))
    lx = law.survival(case.inputs.age)
    case.check(lx=case.inputs.radix * lx)
    assert_allclose(laws.through_survivors(lx, case.inputs.age), law, rtol=1e-9)


def test_keyfitz1968_table_10_5(case):
    law = laws.through_survivors([case.inputs.radix, *case.inputs.l20_l40], [0, 20, 40])
    lx = case.inputs.radix * law.survival(case.inputs.age)
    case.check(g=np.exp(-law.level / law.slope), c=np.exp(law.slope), lx=lx)


@given(st.floats(1e-6, 1e-4), st.floats(0.06, 0.13), st.floats(1e-5, 0.01))
def test_each_fit_recovers_its_own_curve(level, slope, constant):
    for fit, law in (
        (laws.fit_gompertz, laws.Makeham(level, slope)),
        (laws.fit_makeham, laws.Makeham(level, slope, constant)),
        (laws.fit_kannisto, laws.Kannisto(level, slope)),
    ):
        assert_allclose(fit(law.hazard(X), X), law, rtol=1e-6)


def test_makeham_on_counts_with_a_zero_agrees_with_a_general_optimiser():
    exposure = np.linspace(900, 100, len(X))
    deaths = np.array([3, 0, 4, 3, 6, 7, 8, 14, 15, 20, 19, 17])

    def loss(p):
        mean = exposure * (np.exp(p[2]) + np.exp(p[0] + p[1] * X))
        return (mean - deaths * np.log(mean)).sum()

    best = optimize.minimize(loss, [-10, 0.1, -6], method="Nelder-Mead", tol=1e-11).x
    fit = laws.fit_makeham(deaths / exposure, X, exposure)
    assert_allclose(fit, [np.exp(best[0]), best[1], np.exp(best[2])], rtol=1e-5)


def test_makeham_is_gompertz_where_its_constant_would_be_negative():
    mx = laws.Makeham(5e-5, 0.09, -5e-4).hazard(X)
    assert_array_equal(laws.fit_makeham(mx, X), laws.fit_gompertz(mx, X))


@pytest.mark.parametrize("fit", [laws.fit_gompertz, laws.fit_makeham, laws.fit_kannisto])
def test_rates_without_a_fit_give_nan_and_spare_their_neighbour(fit):
    good = laws.Makeham(3e-5, 0.1, 0.001).hazard(X)
    found = np.array(fit([good, 0 * good, np.nan * good, -good, good * (X[-1] == X)], X))
    assert_array_equal(found[:, 0], fit(good, X))
    assert np.isnan(found[:, 1:]).all()


@pytest.mark.parametrize("age", [55, 85, 120])
def test_kannisto_life_expectancy_is_the_integral_of_survival(age):
    def survival(x):
        return ((1 + 1e-5 * np.exp(0.11 * age)) / (1 + 1e-5 * np.exp(0.11 * x))) ** (1 / 0.11)

    exact = integrate.quad(survival, age, 200)[0]
    assert laws.Kannisto(1e-5, 0.11).life_expectancy(age) == pytest.approx(exact, rel=1e-8)


def test_standardised_rates_remove_the_effect_of_ages():
    standard, rates, old = np.array([3.0, 1.0]), np.array([0.01, 0.05]), np.array([100.0, 300.0])
    assert standardise.direct(2 * rates, standard) == pytest.approx(0.04)
    assert standardise.indirect(2 * rates @ old, old, rates, standard) == pytest.approx(0.04)
    assert standardise.WHO_STANDARD.sum() == pytest.approx(1e6)
