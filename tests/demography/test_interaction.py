"""Interacting populations, against Keyfitz's chapter 12 and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from stablepop.demography import interaction

PREY_AND_PREDATOR = [0.5, -0.3], [[0, -0.02], [0.001, 0]]


def test_keyfitz1968_table_12_1(case):
    given = case.inputs
    paths = interaction.linear_path(list(given.A.values()), list(given.N0.values()), given.t, step=given.step)
    for name, path in zip(given.A, paths, strict=True):
        case.check(**{f"{name}_N1": path[:, 0], f"{name}_N2": path[:, 1]})


def test_keyfitz1968_table_12_3(case):
    systems, start = list(case.inputs.A.values()), case.inputs.N0_I
    found = interaction.stability(systems)
    case.check(
        root1_real=found.roots[:, 0].real,
        root2_real=found.roots[:, 1].real,
        root1_imag=found.roots[:, 0].imag,
        I_coefficients=interaction.linear_modes(systems[0], start).coefficients.real.ravel(),
        I_exact_N1_at_50=interaction.linear_path(systems[0], start, [50])[0, 0],
    )
    # The eight classes of table 12.2, in its order.
    assert found.kind.tolist() == [
        *("stable node", "unstable node", "saddle", "stable focus", "unstable focus", "centre"),
        *("stable degenerate node", "unstable degenerate node"),
    ]
    assert found.stable.tolist() == [True, False, False, True, False, False, True, False]


def test_keyfitz1968_table_12_4(case):
    sizes = np.stack([case.inputs.x, np.ones_like(case.inputs.x)], axis=-1)
    for key, a in {"a_half": 0.5, "a_one": 1}.items():
        case.check(**{key: interaction.volterra_invariant([0, -a], [[0, 0], [a, 0]], sizes)})


def test_a_repeated_root_has_a_path_but_no_sum_of_exponentials():
    rates, t = [[-0.02, 1], [0, -0.02]], np.array([0, 10, 50])
    expected = np.exp(-0.02 * t)[:, None] * np.stack([3 + 2 * t, 2 + 0 * t], axis=-1)
    assert_allclose(interaction.linear_path(rates, [3, 2], t), expected, rtol=1e-12)
    assert np.isnan(interaction.linear_modes(rates, [3, 2]).coefficients).all()


def test_modes_add_up_to_the_path():
    rng = np.random.default_rng(1)
    rates, start = rng.normal(0, 0.05, (20, 4, 4)), rng.uniform(1, 9, (20, 4))
    roots, coefficients = interaction.linear_modes(rates, start)
    path = interaction.linear_path(rates, start, [7])
    assert_allclose(np.matvec(coefficients, np.exp(7 * roots)), path[:, 0], atol=1e-11)


def test_prey_and_predator_circle_their_centre():
    found = interaction.equilibria(*PREY_AND_PREDATOR)
    assert found.feasible.tolist() == [True, False, False, True]
    assert found.stability.kind.tolist() == ["saddle", "", "", "centre"]
    assert_allclose(found.sizes[3], [0.3 / 0.001, 0.5 / 0.02])
    assert_allclose(found.stability.roots[3].imag, np.sqrt(0.5 * 0.3) * np.array([1, -1]))

    path = interaction.volterra_path(*PREY_AND_PREDATOR, [900, 5], np.arange(0, 101, 10))
    invariant = interaction.volterra_invariant(*PREY_AND_PREDATOR, path)
    assert np.ptp(path[:, 0]) > 100
    assert_allclose(invariant, invariant[0], rtol=1e-12)


@given(st.floats(0.1, 0.9) | st.floats(1.1, 3), st.sampled_from([1, 1e-9, 1e-16]))
def test_competitors_coexist_if_each_checks_itself_more_than_the_other(rivalry, unit):
    found = interaction.equilibria([0.1, 0.1], -unit * np.array([[1, rivalry], [rivalry, 1]]))
    both = 0.1 / (1 + rivalry)
    assert_allclose(found.sizes * unit, [[0, 0], [0.1, 0], [0, 0.1], [both, both]])
    assert found.stability.stable.tolist() == [False, rivalry > 1, rivalry > 1, rivalry < 1]


def test_one_species_follows_the_logistic():
    t = np.array([0, 1, 30, 400])
    path = interaction.volterra_path([0.03], [[-0.03 / 200]], [4], t)
    assert_allclose(path[:, 0], 200 / (1 + 49 * np.exp(-0.03 * t)), rtol=1e-13)


def test_three_species_agree_with_scipy():
    rng = np.random.default_rng(2)
    r, effects = rng.uniform(0.2, 1, 3), -rng.uniform(0.1, 1, (3, 3))
    start, times = [0.1, 2, 0], [1, 5, 20]
    other = solve_ivp(
        lambda _, n: n * (r + effects @ n), (0, 20), start, "DOP853", times, rtol=1e-12, atol=1e-30
    )
    assert_allclose(interaction.volterra_path(r, effects, start, times), other.y.T, rtol=1e-9)


def test_an_explosion_or_a_gap_spares_its_neighbours():
    # N′ = N² from 1 is 1 / (1 − t).
    paths = interaction.volterra_path([0], [[[1]], [[-1]], [[np.nan]]], [1], [0.5, 2])
    assert_allclose(paths[..., 0], [[2, np.nan], [1 / 1.5, 1 / 3], [np.nan, np.nan]])
    assert_array_equal(paths[1], interaction.volterra_path([0], [[-1]], [1], [0.5, 2]))

    rates = np.array([[[-1, 0], [0, -2]], [[np.nan, 0], [0, 1]], [[0, 0], [0, -1]]])
    assert interaction.stability(rates).kind.tolist() == ["stable node", "", "neutral"]
    for values in (
        interaction.linear_path(rates, [1, 1], [1]),
        interaction.linear_modes(rates, [1, 1]).coefficients,
    ):
        assert np.isnan(values).any(axis=(1, 2)).tolist() == [False, True, False]


def test_wrong_shapes_and_times_are_refused():
    with pytest.raises(ValueError, match="square"):
        interaction.stability([[1, 2, 3]])
    with pytest.raises(ValueError, match="multiple"):
        interaction.linear_path([[1]], [1], [2.5], step=1)
    with pytest.raises(ValueError, match="rise"):
        interaction.volterra_path([1], [[-1]], [1], [2, 1])
