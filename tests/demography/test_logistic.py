"""The logistic population against Keyfitz's chapter 9 and Lotka's tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import curve_fit

from stablepop.demography import logistic, maternity, moments, sexes, variable_r
from stablepop.demography.logistic import Curve


def keyfitz_curve(a, b, c):
    """He writes a / (1 + b exp(−c t)), with t counted from 1800."""
    return Curve(a, c, 1800 + np.log(b) / c)


def lotka_curve(inputs):
    return Curve(getattr(inputs, "N_inf", 1.0), inputs.r_initial, inputs.t0)


def stable_birth_rate(inputs):
    """Lotka's equation 64."""
    return np.exp(-moments.log_discount(inputs.cumulants, inputs.r_initial)) / inputs.L0


def test_keyfitz1968_table_9_1(case):
    year, millions = case.inputs.year, case.inputs.census_thousands / 1000
    fit = logistic.fit(year, millions)
    ceiling, rate, midpoint = fit.curve
    case.check(
        a_millions=ceiling,
        b=np.exp(rate * (midpoint - 1800)),
        c=rate,
        fitted_thousands=1000 * logistic.total(fit.curve, year),
        sum_squares=fit.sum_squares,
        sum_squares_at_start=(
            (logistic.total(keyfitz_curve(*case.inputs.start_abc), year) - millions) ** 2
        ).sum(),
    )


def test_keyfitz1968_table_9_1_to_1960(case):
    i = case.inputs
    case.check(fitted_thousands=1000 * logistic.total(keyfitz_curve(i.a_millions, i.b, i.c), i.year))


def test_keyfitz1968_section_9_3_births(case):
    i = case.inputs
    curve = keyfitz_curve(i.a_millions, i.b, i.c)
    N = logistic.derivatives(curve, [1900], 2)[0]
    first, both = (logistic.births_series(terms, i.e0, [0, i.variance]) for terms in (N[:1], N))
    canada = logistic.births_series(np.eye(3), i.canada_e0, [0, i.canada_variance])
    case.check(
        inflection_year=curve.midpoint,
        N_1970_thousands=1000 * logistic.total(curve, [1970])[0],
        N2_1900=N[2],
        first_term=first,
        second_term=first - both,
        B_1865_millions=both,
        canada_coef_N=canada[0],
        canada_coef_N2=-canada[2],
        canada_births_thousands=canada[0] * i.canada_N_1965_thousands,
    )


def test_keyfitz1968_section_9_4_hyperbola(case):
    case.check(te=logistic.hyperbola_end(case.inputs.years, case.inputs.population))
    assert np.isnan(logistic.hyperbola_end([1900, 1950], [5, 4]))


def test_lotka1939_table_2(case):
    i, curve = case.inputs, lotka_curve(case.inputs)
    case.check(
        mean_age_row3=moments.mean_at_rate(i.cumulants, logistic.growth_rate(curve, i.years_row3)),
        mean_age_row4=moments.mean_at_rate(i.cumulants_row4, logistic.growth_rate(curve, i.years_row4)),
    )


def test_lotka1939_table_8(case):
    # The nth derivative times (1 + u)^(n + 1) / u is a polynomial in u = exp(−t).
    u = np.linspace(0.2, 3, 30)
    N = logistic.derivatives(Curve(1.0, 1.0, 0.0), -np.log(u), 7)
    found = {n: np.polyfit(u, N[:, n] * (1 + u) ** (n + 1) / u, n - 1).round(6) for n in (3, 4, 5, 7)}
    case.check(order3=found[3], order4=found[4], order5=found[5], order7_third=found[7][2])


def test_lotka1939_table_9(case):
    i, curve = case.inputs, lotka_curve(case.inputs)
    N = logistic.derivatives(curve, i.year, 5)
    birth_rate, _ = logistic.vital_rate_curves(curve, i.L0, i.cumulants[0], stable_birth_rate(i))
    case.check(
        first_component=logistic.births_series(N[:, :2], i.L0, i.cumulants) / N[:, 0],
        six_terms=logistic.births_series(N, i.L0, i.cumulants) / N[:, 0],
        shifted_logistic=1 / i.L0 + logistic.total(birth_rate, i.year),
    )


def test_lotka1939_table_10(case):
    i = case.inputs
    b, d = logistic.vital_rate_curves(lotka_curve(i), i.L0, i.cumulants[0], stable_birth_rate(i))
    b_initial, b_final = 1 / i.L0 + logistic.total(b, [-np.inf, np.inf])
    case.check(
        b_initial=b_initial,
        b_final=b_final,
        d_initial=1 / i.L0 + d.ceiling,
        centre_B=i.t0 - i.cumulants[0],
        centre_b=b.midpoint,
        centre_D=i.t0 + i.L0 - i.cumulants[0],
        centre_d=d.midpoint,
    )


def test_lotka1939_table_12(case):
    i = case.inputs
    r = logistic.growth_rate(lotka_curve(i), i.year)
    ratios = {"ratio_mu1": i.B / i.B_lag_mu1, "ratio_T": i.B / i.B_lag_T}
    case.check(r=r, T=-moments.log_discount([i.mu1, i.mu2], r) / r, **ratios)
    for name, nrr in {**ratios, "R0": i.R0}.items():
        case.check(**{f"rho_from_{name}": maternity.root("normal", nrr, i.mu1, i.mu2).real})


def test_lotka1939_birth_ratio_wrong_lag(case):
    i = case.inputs
    rho = variable_r.growth_rates(i.B_lagged[:, None], i.B_1920, i.lag)[:, 0]
    case.check(rho=rho, R0=sexes.implied_nrr(rho, i.T))


def test_lotka1939_table_12_births(case):
    i = case.inputs
    N = logistic.derivatives(lotka_curve(i), [i.year, i.year - i.mu1] + i.cumulants[0], 5)
    now, before = np.log(logistic.births_series(N, i.L0, [0, *i.cumulants[1:]]))
    case.check(ln_B=now, ln_B_lag_mu1=before)


@given(st.floats(0.015, 0.12), st.floats(1940, 2030), st.floats(2, 10), st.sampled_from([1, 10]))
def test_an_exact_logistic_is_recovered(rate, midpoint, digits, spacing):
    curve, dates = Curve(10**digits, rate, midpoint), np.arange(1950, 2021, spacing)
    assert_allclose(logistic.fit(dates, logistic.total(curve, dates)).curve, curve, rtol=1e-6)


def test_the_fit_and_its_interval_are_scipys():
    dates = np.arange(1950, 2021, 10)
    totals = logistic.total(Curve(50, 0.04, 1985), dates) * np.random.default_rng(0).normal(1, 0.01, 8)
    (inverse, *rest), covariance = curve_fit(
        lambda t, u, c, t0: 1 / u / (1 + np.exp(-c * (t - t0))), dates, totals, (0.02, 0.04, 1985)
    )
    margin = 2.570582 * np.sqrt(covariance[0, 0])  # Student's t on five degrees of freedom
    fit = logistic.fit(dates, totals)
    assert_allclose(fit.curve, [1 / inverse, *rest], rtol=1e-6)
    assert_allclose(
        [fit.ceiling_low, fit.ceiling_high], [1 / (inverse + margin), 1 / (inverse - margin)], 1e-4
    )


def test_a_series_without_a_ceiling_says_why_and_leaves_its_neighbours_alone():
    t = np.arange(20.0)
    good = np.where(t < 13, logistic.total(Curve(9, 0.3, 6), t) + 0.05 * np.sin(t), np.nan)
    series = {
        "": [good],
        "no_ceiling": [np.exp(0.03 * t), 1 / (30 - t), np.exp(0.001 * t) + 0.01 * (-1) ** (t // 2)],
        "not_growing": [np.ones(20), 50 - t],
        "too_few_dates": [np.where(t < 3, good, np.nan), t * np.nan],
    }
    fit = logistic.fit(t, [each for kind in series.values() for each in kind])
    assert fit.reason.tolist() == [reason for reason, kind in series.items() for _ in kind]
    assert np.isnan(fit.curve.ceiling[1:]).all()
    assert_array_equal([part[0] for part in fit.curve], logistic.fit(t[:13], good[:13]).curve)


@pytest.mark.parametrize(("step", "rate"), [(1, 0.03), (5, 0.03), (5, 0.1)])
def test_the_births_add_up_to_the_total(step, rate):
    ages = np.arange(0, 300, step) + step / 2
    L = step * np.exp(-0.05 - 0.0004 * (np.exp(0.09 * np.minimum(ages, 85)) - 1))
    last = 85 // step
    L[last:] = L[last - 1] * np.exp(-0.15 * step * np.arange(1, len(ages) - last + 1))
    curve, pooled = Curve(1e6, rate, 2000.0), np.append(L[:last], L[last:].sum())
    for date in (1950, 2000, 2080):
        born = logistic.births(curve, date - ages, pooled, step)
        assert born @ L == pytest.approx(logistic.total(curve, [date])[0], rel=1e-6)
