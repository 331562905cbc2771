"""Identities of the fitted curves, the spectral components, the stable relations and their derivatives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from stablepop.demography import (
    ages,
    cross,
    leslie,
    lotka,
    maternity,
    moments,
    sensitivity,
    spectral,
    stable,
    uncertainty,
)

rates, steps = st.floats(-0.04, 0.05), st.sampled_from([1, 5])


def schedules(step):
    classes = np.arange(0, 91, step)
    a = classes + step / 2
    L = step * np.exp(-0.003 * a - (a / 85) ** 6)
    return classes, a, L, 0.2 * np.exp(-(((a - 28) / 8) ** 2)) * (a > 15) * (a < 50)


@pytest.mark.parametrize(
    ("curve", "law"),
    [
        ("normal", stats.norm(28, 6)),
        ("wicksell", stats.gamma(28**2 / 36, scale=36 / 28)),
        ("hadwiger", stats.invgauss(36 / 28**2, scale=28**3 / 36)),
    ],
)
def test_the_curves_are_scipys_distributions(curve, law):
    bounds, fine = np.arange(0, 60, 5), np.arange(-20, 200, 0.1) + 0.05
    assert_allclose(maternity.density(curve, 1.4, 28, 36, bounds), 1.4 * law.pdf(bounds), atol=1e-14)
    assert_allclose(
        maternity.areas(curve, 1, 28, 36, bounds), np.diff(np.r_[0, law.cdf(bounds[1:]), 1]), atol=1e-14
    )
    cumulants = maternity.cumulants(curve, 28, 36)
    assert_allclose(cumulants, moments.cumulants(law.pdf(fine), fine), atol=1e-7)
    assert maternity.best_curve(cumulants) == curve
    roots = np.array([maternity.root(curve, 1.4, 28, 36, wave) for wave in (0, 1)])
    assert_allclose(lotka.psi(0.14 * law.pdf(fine), fine, roots), 1, atol=1e-9)
    assert_allclose(maternity.psi(curve, 1.4, 28, 36, roots), 1, atol=1e-12)


def test_sheppards_correction_undoes_the_grouping_of_a_normal_curve():
    bounds = np.arange(0, 200, 5)
    grouped = moments.cumulants(maternity.areas("normal", 1, 100, 49, bounds), bounds + 2.5, 6)
    assert_allclose(moments.sheppard(grouped, 5), [100, 49, 0, 0, 0, 0], atol=1e-5)


def test_a_curve_without_a_root_or_a_variance_is_empty():
    assert np.isnan(maternity.root("normal", [0, 1e9], 28, 36)).all()
    for curve in maternity.CURVES:
        assert np.isnan(maternity.areas(curve, 1, 28, [0, -2], [0, 20, 30])).all()
    assert maternity.best_curve([28, -2, 0]) == ""


@pytest.mark.parametrize("step", [1, 5])
def test_spectral_parts_grow_by_their_own_roots(step):
    classes, a, L, f = schedules(step)
    matrix, women = leslie.build(L, f, 1.05), L * (2 + np.sin(a / 4))
    roots = leslie.eigenvalues(matrix)
    parts = spectral.expand(matrix, roots[~np.isnan(roots)], women)
    # The parts of small roots are huge at the older ages, and cancel.
    assert (np.abs(parts.sum(axis=0) - women) < 1e-11 * np.abs(parts).sum(axis=0))[classes < 50].all()
    assert_allclose(parts[:3] @ leslie.dense(matrix).T, roots[:3, None] * parts[:3], atol=1e-10)
    split = spectral.split(matrix, roots, women)
    assert_allclose(split.stable, leslie.stable_equivalent(matrix, women) * leslie.stable_vector(matrix))
    assert_allclose(split.first_wave, (parts[1] + parts[2]).real)


@pytest.mark.parametrize("step", [1, 5])
def test_condensation_keeps_the_dominant_root_and_its_vector(step):
    classes, _, L, f = schedules(step)
    matrix, starts = leslie.build(L, f, 1.05), np.flatnonzero(classes % 15 == 0)
    small = spectral.condense(leslie.dense(matrix), leslie.stable_vector(matrix), starts, 15 // step)
    assert_allclose(spectral.condense(matrix, leslie.stable_vector(matrix), starts, 15 // step), small)
    pooled = ages.pool(leslie.stable_vector(matrix), classes, classes[starts])
    assert_allclose(small @ pooled, leslie.dominant_root(matrix) ** (15 // step) * pooled)


@given(rates, steps)
def test_every_inference_recovers_the_rate_of_a_stable_population(r, step):
    classes, a, L, _ = schedules(step)
    shares, b = stable.age_distribution(L, a, r), lotka.intrinsic_birth_rate(L, a, r)
    assert stable.rate_from_share(L, a, shares[classes < 25].sum()) == pytest.approx(r, abs=1e-14)
    assert stable.rate_from_birth_rate(L, a, b) == pytest.approx(r, abs=1e-14)
    assert_allclose(stable.bourgeois_pichat(L[6:13], a[6:13], shares[6:13]), [r, b], atol=1e-13)
    assert stable.replacement_index(shares, L, classes) == pytest.approx(np.exp(29.5 * r), rel=0.08)


def test_impossible_observations_give_no_rate():
    classes, a, L, _ = schedules(5)
    assert np.isnan(stable.rate_from_share(L, a, [0, 1, np.nan])).all()
    assert np.isnan(stable.bourgeois_pichat(L[:3], a[:3], [0.1, 0, 0.05])).all()
    assert np.isnan(stable.replacement_index(classes < 20, L, classes))
    assert np.isnan(stable.structure(L[:12], classes[:12], a[:12]).dependency)


def test_the_death_rate_is_least_at_the_rate_of_least_deaths():
    _, a, L, _ = schedules(5)
    near = stable.rate_of_least_deaths(L, a) + np.array([-1e-5, 0, 1e-5])
    assert (lotka.intrinsic_birth_rate(L, a, near) - near).argmin() == 1


@given(st.floats(-0.002, 0.02), steps)
def test_a_neutral_change_in_mortality_moves_r_and_leaves_the_ages_alone(hazard, step):
    _, a, L, f = schedules(step)
    before, after = (cross.measures(L * np.exp(-k * a), f / 2.05, step, a) for k in (0, hazard))
    assert after.r == pytest.approx(before.r - hazard, abs=1e-14)
    assert_allclose(after[:4], before[:4], rtol=1e-12)


@pytest.mark.parametrize("step", [1, 5])
def test_sensitivities_are_the_slopes_of_the_roots(step):
    _, a, L, f = schedules(step)
    matrix, nudge = leslie.build(L, f, 1.05), 1e-7 * np.eye(len(a))
    F, P = matrix

    def r(L, f):
        return lotka.real_root(lotka.net_maternity(L, f, 1.05), a)

    def slope(function):
        return (function(nudge) - function(0 * nudge)) / 1e-7

    of_root, of_r = (
        sensitivity.of_dominant_root(matrix),
        sensitivity.of_intrinsic_rate(L, f, 1.05, a, r(L, f)),
    )
    ratios = np.append(L[1:] / L[:-1], 0)
    for found, function in (
        (of_root.fertility, lambda d: leslie.dominant_root(leslie.Leslie(F + d, P))),
        (of_root.survival, lambda d: leslie.dominant_root(leslie.Leslie(F, P + d))),
        (of_r.fertility, lambda d: r(L, f + d)),
        (of_r.fertility_elasticity, lambda d: r(L, f * (1 + d))),
        (of_r.survival, lambda d: r(L[0] * np.cumprod(np.c_[a**0, (ratios + d)[:, :-1]], axis=1), f)),
    ):
        assert_allclose(found, slope(function), atol=1e-6)
    assert_allclose(of_r.survival_elasticity, of_r.survival * ratios)
    assert (of_root.fertility_elasticity + of_root.survival_elasticity).sum() == pytest.approx(1)


def test_simulated_cohorts_have_the_binomial_covariance():
    q = np.array([0.1, 0.2, 0.5, 1])
    alive = uncertainty.simulate_survivors(q, np.full(20_000, 100), seed=1)
    lx = np.r_[1, np.cumprod(1 - q[:-1])]
    assert_allclose(alive.mean(axis=0), 100 * lx, rtol=0.005)
    assert_allclose(np.cov(alive.T), uncertainty.survivors_covariance(lx, 100), atol=0.6)
    assert np.isnan(uncertainty.simulate_survivors([np.nan, 1], 100, seed=1)).all()
