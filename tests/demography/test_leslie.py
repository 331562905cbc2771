import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import _aberth, ages, leslie, life_table, lotka, sensitivity
from stablepop.demography.leslie import Leslie

seeds = st.integers(0, 2**32 - 1)
steps = st.sampled_from([1, 5])


def random_schedules(seed, step, count=6):
    rng = np.random.default_rng(seed)
    x = np.arange(0, 101, step)
    mx = rng.uniform(1e-4, 2e-2, (count, 1)) + rng.uniform(1e-5, 1e-4, (count, 1)) * np.exp(0.095 * x)
    fertile = (x >= 15) & (x < rng.choice([40, 45, 50, 55], (count, 1)))
    fertility = rng.uniform(0.01, 0.3, (count, len(x))) * fertile
    return x, life_table.un(mx, x, "female").nLx, fertility, rng.uniform(1e3, 1e6, mx.shape)


@given(seeds, steps)
def test_vectors_belong_to_the_dominant_root(seed, step):
    _, L, fertility, _ = random_schedules(seed, step)
    matrix = leslie.build(L, fertility, 1.05)
    root, square = leslie.dominant_root(matrix)[:, None], leslie.dense(matrix)
    w, v = leslie.stable_vector(matrix), leslie.reproductive_value(matrix)
    assert_allclose(np.einsum("pij,pj->pi", square, w), root * w, rtol=1e-12)
    assert_allclose(np.einsum("pi,pij->pj", v, square), root * v, rtol=1e-12)
    assert_allclose(leslie.eigenvalues(matrix)[:, :1], root, rtol=1e-12)


@given(seeds, steps)
def test_a_stable_population_stays_where_it_is(seed, step):
    _, L, fertility, _ = random_schedules(seed, step)
    matrix = leslie.build(L, fertility, 1.05)
    population = 1e6 * leslie.stable_vector(matrix)
    assert_allclose(ages.dissimilarity(leslie.advance(matrix, population), population), 0, atol=1e-11)
    assert_allclose(leslie.stable_equivalent(matrix, population), 1e6, rtol=1e-12)


@given(seeds)
def test_momentum_is_the_limit_of_the_projection(seed):
    _, L, fertility, population = random_schedules(seed, 5)
    matrix, nrr = leslie.build(L, fertility, 1.05), lotka.net_maternity(L, fertility, 1.05).sum(-1)
    square = leslie.dense(Leslie(matrix.first_row / nrr[:, None], matrix.survival))
    final = np.einsum("pij,pj->p", np.linalg.matrix_power(square, 2048), population)
    assert_allclose(leslie.momentum(matrix, population, nrr), final / population.sum(-1), rtol=1e-10)


@given(seeds, steps)
def test_lotkas_root_solves_his_equation(seed, step):
    x, L, fertility, _ = random_schedules(seed, step)
    phi, a = lotka.net_maternity(L, fertility, 1.05), x + step / 2
    r = lotka.real_root(phi, a)
    assert_allclose((phi * np.exp(-r[:, None] * a)).sum(-1), 1, rtol=1e-13)
    assert_allclose(r * lotka.generation_time(phi, a, r), np.log(phi.sum(-1)), atol=1e-13)


@pytest.mark.parametrize("nrr", [1, 1 + 1e-13, 1 - 1e-10])
def test_generation_time_at_replacement_is_the_mean_age(nrr):
    phi, a = nrr * np.array([0.25, 0.5, 0.25]), [20, 30, 40]
    assert lotka.generation_time(phi, a, lotka.real_root(phi, a)) == pytest.approx(30, abs=1e-8)


@given(seeds, steps)
def test_a_broken_neighbour_changes_nothing(seed, step):
    _, L, fertility, population = random_schedules(seed, step)
    fertility[1], fertility[2, 3], L[3, 2] = 0, -1, np.nan
    together, alone = leslie.build(L, fertility, 1.05), leslie.build(L[0], fertility[0], 1.05)
    for function in (
        leslie.dominant_root,
        leslie.eigenvalues,
        leslie.stable_vector,
        leslie.reproductive_value,
    ):
        assert_array_equal(function(together)[0], function(alone))
        assert np.isnan(function(together)[1:4]).all()
    assert leslie.stable_equivalent(together, population)[0] == leslie.stable_equivalent(alone, population[0])
    assert leslie.diagnose(together)[:4].tolist() == ["", "no_births", "invalid_matrix", "invalid_matrix"]


def test_last_survival_ratios_use_the_open_group():
    assert_allclose(leslie.build([9, 3, 2], [0, 0, 0], 1.05).survival[-2:], 0.4)


def test_reducible_matrix_has_ordered_roots_and_positive_vectors():
    matrix = Leslie([0.5, 1, 0], [0.5, 0.8, 0])
    assert_allclose(leslie.eigenvalues(matrix), [1, -0.5, np.nan])
    assert_allclose(leslie.stable_vector(matrix), np.array([1, 0.5, 0.4]) / 1.9)
    assert_allclose(leslie.reproductive_value(matrix), [1, 1, 0])
    assert leslie.is_primitive(matrix)


def test_one_fertile_class_gives_the_positive_root_and_no_convergence():
    matrix = Leslie([0, 0, 4], [0.5, 0.5, 0])
    roots = leslie.eigenvalues(matrix)
    assert_allclose(roots, np.exp(2j * np.pi / 3 * np.array([0, 1, -1])))
    assert leslie.damping_ratio(roots) == pytest.approx(1)
    assert not leslie.is_primitive(matrix)
    found = sensitivity.of_dominant_root(matrix)
    assert_allclose(found.fertility_elasticity, [0, 0, 1 / 3])
    assert_allclose(found.survival_elasticity, [1 / 3, 1 / 3, 0])


def test_an_immortal_last_class_is_named_and_stops_nobody():
    matrix = Leslie([0.5, 1, 0], [[0.5, 0.8, 1], [0.5, 0.8, 0]])
    assert leslie.diagnose(matrix).tolist() == ["open_group_dominates", ""]
    assert np.isnan(leslie.stable_vector(matrix)).all(axis=-1).tolist() == [True, False]


def test_births_in_the_open_class_count():
    matrix = Leslie([0, 1.5], [0.5, 0.25])  # λ² − λ/4 − 3/4 = 0
    assert leslie.dominant_root(matrix) == pytest.approx(1)
    assert_allclose(leslie.eigenvalues(matrix), [1, -0.75])
    assert_allclose(leslie.reproductive_value(matrix), [1, 2])


def hard_matrices():
    """By single ages: smooth and ragged fertility, with gaps, and with a tail of very few births."""
    rng = np.random.default_rng(1)
    x, L, ragged, _ = random_schedules(1, 1, 40)
    smooth = 0.1 * np.exp(-(((x - rng.uniform(24, 32, (40, 1))) / rng.uniform(5, 9, (40, 1))) ** 2))
    gaps = ragged * (rng.random(ragged.shape) < 0.2)
    gaps[:, 30] = 0.1
    return leslie.build(np.tile(L, (3, 1)), np.vstack([smooth * (ragged > 0), ragged, gaps]), 1.05)


def fertile_eigenvalues(square):
    size = np.flatnonzero(square[0])[-1] + 1
    return np.linalg.eigvals(square[:size, :size])


def test_roots_by_single_age_are_the_eigenvalues():
    matrix = hard_matrices()
    for square, roots in zip(leslie.dense(matrix), leslie.eigenvalues(matrix), strict=True):
        expected = fertile_eigenvalues(square)
        size = len(expected)
        # LAPACK misses the smallest roots of the smooth schedules by up to 4e-8, which Newton's step mends.
        law = np.poly1d([1, *(-square[0] * np.cumprod([1, *np.diag(square, -1)]))[:size]])
        gaps = np.abs(roots[:size, None] / (expected - law(expected) / law.deriv()(expected)) - 1)
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-8
        assert (roots[:size].imag == 0).sum() == (expected.imag == 0).sum() and np.isnan(roots[size:]).all()


def test_roots_that_fail_their_check_are_found_as_eigenvalues(monkeypatch):
    monkeypatch.setattr(_aberth, "_ITERATIONS", 1)
    matrix = hard_matrices()
    for square, roots in zip(leslie.dense(matrix), leslie.eigenvalues(matrix), strict=True):
        assert_allclose(np.sort(roots[~np.isnan(roots)]), np.sort(fertile_eigenvalues(square)), rtol=1e-12)


def test_the_polynomial_gives_nearly_all_roots_by_single_age(monkeypatch):
    general, eigvals = [], np.linalg.eigvals
    monkeypatch.setattr(np.linalg, "eigvals", lambda squares: general.extend(squares) or eigvals(squares))
    assert len(leslie.eigenvalues(hard_matrices())) > 10 * len(general)


def test_roots_by_single_age_do_not_depend_on_the_batch():
    matrix = hard_matrices()
    alone = [
        leslie.eigenvalues(Leslie(*parts)) for parts in zip(*(part[::10] for part in matrix), strict=True)
    ]
    assert_array_equal(alone, leslie.eigenvalues(matrix)[::10])
