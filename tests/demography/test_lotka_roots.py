"""Lotka's complex roots, the other approximations, and the renewal equation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import _aberth, approximations, lotka, maternity, moments, renewal

seeds, steps = st.integers(0, 10_000), st.sampled_from([1, 5])


def schedule(seed, step):
    """Skewed, rough, cut off anywhere from 40 to 60, and for one seed in three with gaps."""
    rng = np.random.default_rng(seed)
    a = np.arange(0, 70, step) + step / 2
    mean, shape = rng.uniform([24, 12], [34, 40])
    phi = (a / mean) ** shape * np.exp(-shape * a / mean + rng.normal(0, rng.uniform(0, 0.4), len(a)))
    phi *= (
        (a > 12)
        & (a < rng.uniform(40, 60))
        & ((rng.random(len(a)) > 0.3) | (seed % 3 > 0) | (abs(a - 28) < 6))
    )
    return phi / phi.sum() * rng.uniform(0.3, 4), a


def count_to_the_right(phi, real, step):
    """Roots with a larger real part and |Im r| < π / step, by the argument principle."""
    path = real + 1j * np.linspace(0, np.pi / step, 6000)
    angles = np.angle(1 - np.exp(-path * step / 2) * np.polyval(phi[::-1], np.exp(-path * step)))
    # The lower half mirrors this one. Along the top ψ is imaginary, so 1 − ψ returns to 1 without winding.
    return round((angles[0] - np.unwrap(angles)[-1] + angles[-1]) / np.pi)


def clear_gaps(roots):
    """Counts of roots, each with a real part that parts so many from the rest."""
    real = roots.real[~np.isnan(roots)]
    return [(2 * k + 1, real[k : k + 2].mean()) for k in np.flatnonzero(-np.diff(real) > 0.002)]


@given(seeds, steps)
def test_no_root_is_missed_by_the_argument_principle(seed, step):
    phi, _ = schedule(seed, step)
    gaps = clear_gaps(lotka.roots(phi, step))
    for count, real in (gaps[0], gaps[len(gaps) // 2], gaps[-1]):
        assert count_to_the_right(phi, real, step) == count


@given(seeds, steps)
def test_roots_are_those_of_the_companion_matrix_without_the_aliases(seed, step):
    phi, a = schedule(seed, step)
    expected = -2 / step * np.log(np.roots(np.r_[-1, np.kron(phi, [1, 0])][::-1]).astype(complex))
    expected = np.sort(expected[(expected.imag > -1e-9) & (expected.imag * step < np.pi - 2e-12)])[::-1]
    found = lotka.roots(phi, step)
    found = found[~np.isnan(found)]
    assert_allclose(found, expected, atol=1e-8)
    assert lotka.residual(phi, a, found).max() < 1e-12


@pytest.mark.parametrize("step", [1, 5])
def test_roots_do_not_depend_on_neighbours(step):
    phi = np.array([schedule(seed, step)[0] for seed in range(60)])
    phi[3], phi[4, 6], phi[5, 6] = 0, np.nan, -1
    together = lotka.roots(phi.reshape(6, 10, -1), step).reshape(60, -1)
    assert np.isnan(together[3:6]).all()
    assert_array_equal(together, [lotka.roots(each, step) for each in phi])


def test_the_companion_matrix_stands_in_where_the_iteration_fails(monkeypatch):
    phi, _ = schedule(1, 1)
    expected = lotka.roots(phi, 1)
    monkeypatch.setattr(_aberth, "_ITERATIONS", 1)
    assert_allclose(lotka.roots(phi, 1), expected, atol=1e-10)


def test_roots_that_fail_their_residual_are_not_given(monkeypatch):
    monkeypatch.setattr(lotka, "_LARGEST_RESIDUAL", 0)
    assert np.isfinite(lotka.roots(schedule(1, 1)[0], 1)).sum() == 1


@pytest.mark.parametrize("last", [1e-6, 1e-12, 1e-30])
def test_a_trace_of_late_fertility_leaves_the_leading_roots_alone(last):
    phi, _ = schedule(2, 1)
    assert_allclose(lotka.roots(np.r_[phi, last], 1)[:2], lotka.roots(phi, 1)[:2], atol=1e-6)


@pytest.mark.parametrize(("step", "age"), [(1, 27), (5, 25)])
def test_a_single_fertile_class_has_waves_that_never_fade(step, age):
    phi, midpoint = 1.3 * np.eye(60)[age // step], age + step / 2
    roots = lotka.roots(phi, step)
    expected = (np.log(1.3) + 2j * np.pi * np.arange(midpoint / step / 2)) / midpoint
    assert_allclose(roots[~np.isnan(roots)], expected, atol=1e-12)
    assert lotka.years_to_converge(roots) == np.inf
    for curve in maternity.CURVES:
        assert_allclose([maternity.root(curve, 1.3, midpoint, 0, wave) for wave in (0, 1)], expected[:2])


def test_years_to_converge():
    assert lotka.years_to_converge([0.01, -0.03 + 0.2j], 1 / np.e) == pytest.approx(25)


@given(seeds, steps)
def test_each_approximation_solves_its_own_equation(seed, step):
    phi, a = schedule(seed, step)
    r = {method: approximations.real_root(phi, step, method) for method in ("matrix", "histogram", "grouped")}
    assert r["matrix"] == pytest.approx(approximations.matrix_roots(phi, step)[0].real, abs=1e-12)
    factor = np.sinh(r["grouped"] * step / 2) / (r["grouped"] * step / 2)
    assert lotka.psi(phi, a, r["grouped"]) == pytest.approx(factor, rel=1e-12)
    # The histogram is the limit of ever finer midpoints.
    fine = np.repeat(phi, 200) / 200, (np.arange(200 * len(a)) + 0.5) * step / 200
    roots = approximations.histogram_roots(phi, step, lotka.roots(phi, step)[:2])
    assert roots[0] == pytest.approx(r["histogram"], abs=1e-12)
    assert_allclose(lotka.psi(*fine, roots), 1, atol=1e-5)


@pytest.mark.parametrize("method", ["matrix", "midpoint", "histogram", "grouped"])
def test_at_replacement_every_approximation_is_zero(method):
    assert approximations.real_root([0, 0, 0, 0.25, 0.5, 0.25], 5, method) == pytest.approx(0, abs=1e-16)


@given(seeds, steps)
def test_the_direct_solution_tends_to_the_sum_over_roots(seed, step):
    phi, a = schedule(3 * seed + 1, step)
    L = step * np.exp(-0.004 * a)
    founders = renewal.births_to_founders(L * (1000 + 200 * np.sin(a / 5)), L, phi)
    roots, times = lotka.roots(phi, step), np.arange(0, 201, step)
    direct = renewal.births(founders, phi, len(times) - 1)
    summed = renewal.from_roots(roots, renewal.coefficients(founders, phi, step, roots), times)
    assert direct[0] == pytest.approx(phi @ (1000 + 200 * np.sin(a / 5)))
    # What remains is the aliased roots' share.
    assert_allclose(summed[times >= 60], direct[times >= 60], rtol=0.02 if step == 5 else 0.002)


@pytest.mark.parametrize("step", [1, 5])
def test_a_stationary_population_has_level_births_and_no_waves(step):
    phi, a = schedule(1, step)
    phi, L = phi / phi.sum(), step * np.exp(-0.004 * a)
    founders = renewal.births_to_founders(700 * L, L, phi)
    assert_allclose(renewal.births(founders, phi, 40), 700, rtol=1e-12)
    q = renewal.coefficients(founders, phi, step, lotka.roots(phi, step)[:3])
    assert_allclose(q, [700, 0, 0], atol=1e-9)


def test_each_generation_is_nrr_times_the_one_before_and_a_mean_age_later():
    phi, a = schedule(1, 1)
    founders, times = np.r_[0, 0, 5, 9, 4, 0.0], np.arange(251)
    born = renewal.births_by_generation(founders, phi, 250, 5)
    assert_allclose(born.sum(axis=0), renewal.births(founders, phi, 250), rtol=1e-12)
    assert_allclose(born[:4].sum(axis=1), 18 * phi.sum() ** np.arange(4))
    assert_allclose(np.diff(moments.cumulants(born[:4], times)[:, 0]), moments.cumulants(phi, a)[0])


def test_ever_born_at_a_constant_number():
    assert renewal.ever_born([30, 30], [1900, 1950]) == 1500


def test_rounding_does_not_decide_whether_a_root_at_the_limit_is_listed():
    # The last two ages give a root with exp(r) near −0.2, whose frequency is π to the last digit.
    age = np.arange(50)
    phi = np.append(np.where(age >= 15, np.exp(-(((age - 28) / 8) ** 2)) / 14, 0), [1e-4, 2e-5])
    found = lotka.roots(phi * (1 + 1e-9 * np.arange(30))[:, None], 1)
    assert len(set(np.isfinite(found).sum(axis=-1))) == 1 and np.nanmax(found.imag) < np.pi
