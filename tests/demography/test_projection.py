"""Projection against Keyfitz's tables 4.2, 14.1 and 14.2, and against the theorems of its limits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import ages, leslie, projection
from stablepop.demography.leslie import Leslie

seeds = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def from_square(square):
    return Leslie(square[0], np.append(np.diagonal(square, -1), 0))


def padded(values, size=18):
    return np.pad(values, (0, size - len(values)))


def random_matrix(random, *shape):
    first_row = random.uniform(0.1, 0.6, (*shape, 8)) * [0, 1, 1, 1, 1, 0, 0, 0]
    return Leslie(first_row, random.uniform(0.85, 1, (*shape, 8)) * [1, 1, 1, 1, 1, 1, 0.5, 0.5])


def test_keyfitz1968_table_4_2(case):
    mexico, united_states = from_square(case.inputs.M0), from_square(case.inputs.M1)
    paths = {
        s: projection.project(
            projection.schedule(mexico, 8, united_states, s), case.inputs.population_thousands
        )[1:]
        for s in range(3, 9)
    }
    for s in (3, 5, 7):
        groups = ages.pool(paths[s], range(0, 45, 5), [0, 5, 10, 15, 20, 25, 35])
        case.check(**{f"groups_s{s}": groups, f"total_s{s}": groups.sum(axis=-1)})
    case.check(
        total_2000_s3_to_s8=[path[-1].sum() for path in paths.values()],
        lambda1_M0=leslie.dominant_root(mexico),
        weights_s7_times_84=np.round(84 * projection.transition_weights(8, 7), 12),
    )


def test_keyfitz1968_table_14_1(case):
    inputs, L = case.inputs, case.inputs.male_Lx
    female = Leslie(padded(inputs.female_first_row), padded(inputs.female_survival))
    male = Leslie(padded(inputs.male_coefficients) * L[0] / L, padded(L[1:] / L[:-1]))
    boys = inputs.sex_ratio_at_birth * L[0] / inputs.female_5L0
    case.check(s=boys)
    for dominance in (1, 0.5, 0):
        men, women = projection.project_sexes(
            projection.schedule(male, 16),
            projection.schedule(female, 16),
            inputs.male_Kx_thousands,
            padded(inputs.female_Kx_thousands_to_59),
            boys,
            male_dominance=dominance,
        )
        case.check(**{f"D{dominance}_males": men[4::4].sum(-1), f"D{dominance}_females": women[8::4].sum(-1)})


@given(seeds)
def test_replacement_ends_at_the_momentum(random):
    matrix, population = random_matrix(random, 3), random.uniform(1, 100, (3, 8))
    nrr = (matrix.first_row[:, 1:] * np.cumprod(matrix.survival, axis=-1)[:, :-1]).sum(axis=-1)
    target = projection.scale(matrix, fertility=1 / nrr)
    path = projection.project(projection.schedule(matrix, 200, target), population)
    assert_allclose(path[:, -1].sum(-1) / population.sum(-1), leslie.momentum(matrix, population, nrr))
    assert_allclose(ages.dissimilarity(path[:, -1], leslie.stable_vector(target)), 0, atol=1e-8)


@given(seeds)
def test_constant_migration_follows_the_geometric_series(random):
    matrix, (population, migrants) = random_matrix(random), random.uniform(1, 100, (2, 8))
    M, eye = leslie.dense(matrix), np.eye(8)
    power = np.linalg.matrix_power(M, 10)
    expected = power @ population + np.linalg.solve(eye - M, (eye - power) @ migrants)
    assert_allclose(projection.project(projection.schedule(matrix, 10), population, migrants)[-1], expected)


@given(seeds)
def test_populations_under_the_same_changing_rates_forget_their_past(random):
    first, second = projection.project(random_matrix(random, 100), random.uniform(1, 100, (2, 8)))
    ratios = (first / second)[:, :5]
    assert (np.diff(ratios.max(axis=-1)) < 1e-12).all() and (np.diff(ratios.min(axis=-1)) > -1e-12).all()
    assert ages.dissimilarity(first[-1], second[-1]) < 1e-6


def test_under_female_dominance_men_do_not_affect_women():
    random = np.random.default_rng(0)
    female, male = (projection.schedule(random_matrix(random, 2), 5) for _ in range(2))
    start = random.uniform(1, 100, (2, 2, 8))
    men, women = projection.project_sexes(
        male, female, start[1], start[0], [[1.04], [1.1]], female_migrants=3.0
    )
    assert_array_equal(women, projection.project(female, start[0], 3.0))
    assert_allclose(men[:, 1:, 0], [[1.04], [1.1]] * (women[:, 1:, 0] - 3))


def test_percentage_changes_scale_births_and_deaths():
    changed = projection.scale(Leslie([0, 2.0, 1.0], [0.9, 0.2, 0]), fertility=[0.5, 1], mortality=[0.5, 2])
    assert_allclose(changed.first_row, [[0, 1, 0.5], [0, 2, 1]])
    assert_allclose(changed.survival, [[0.95, 0.6, 0], [0.8, 0, 0]])


def test_departures_stop_at_an_empty_class():
    path = projection.project(projection.schedule(Leslie([0, 1.0], [1.0, 0]), 1), [10, 3], -5)
    assert_array_equal(path[-1], [0, 5])


@pytest.mark.parametrize("transition", [0.4, 1, 4.6, 30])
def test_a_transition_rises_from_the_old_rates_to_the_new(transition):
    weights = projection.transition_weights(40, transition)
    assert weights[0] == 0 and weights[-1] == 1 and (np.diff(weights) >= 0).all()


def test_migrants_peak_where_rogers_and_castro_say():
    midpoints = np.arange(0, 80, 0.01)
    shares = projection.migrant_ages(np.ones(len(midpoints)), midpoints)
    # The labour curve alone peaks at μ + ln(λ / α) / λ.
    assert midpoints[shares.argmax()] == pytest.approx(20 + np.log(4) / 0.4, abs=0.2)
    assert shares.sum() == pytest.approx(1)
