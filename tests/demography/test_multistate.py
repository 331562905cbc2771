"""Several states, against Keyfitz's sections 13.3 to 14.3 and the one-state models they collapse to."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import poisson

from stablepop.demography import interaction, leslie, life_table, lotka, multistate
from stablepop.demography.leslie import Leslie

REGIONS = Leslie(
    np.array([[0, 0.9, 0.6, 0], [0.1, 0.5, 0.3, 0]]),
    np.array([[0.95, 0.9, 0.8, 0.3], [0.99, 0.97, 0.9, 0.5]]),
)


def test_keyfitz1968_table_13_7(case):
    given = case.inputs
    girls, women = given.population
    rates = multistate.rate_matrix(
        given.deaths / given.population, [0, given.births / women], [[[0]]], [given.reaching_15 / girls]
    )
    rounded = given.rounded_matrix.reshape(2, 2)
    roots, coefficients = interaction.linear_modes(rounded, given.starts)
    stable = coefficients[..., 0].real
    case.check(
        matrix=rates.ravel(),
        roots=roots.real,
        stable_share_under_15=stable[0, 0] / stable[0].sum(),
        stable_equivalent=stable.sum(axis=-1),
    )
    for n, path in enumerate(interaction.linear_path(rounded, given.starts, given.t), start=1):
        young, old = path.T
        case.check(**{f"A_{n}": young, f"B_{n}": old, f"percent_{n}": 100 * young / (young + old)})


def test_keyfitz1968_table_13_8(case):
    given = case.inputs
    rates = multistate.marriage_rates(
        marriage=[given.marriage_rate, given.low_marriage_rate],
        boys=given.bm_married,
        girls=given.bf_married,
        single_male_death=given.dm,
        single_female_death=given.df,
        husband_death=given.dm_married,
        wife_death=given.df_married,
    )
    men, women, couples = np.moveaxis(interaction.linear_path(rates, given.start, given.t), -1, 0)
    roots, coefficients = interaction.linear_modes(rates, given.start)
    stable = coefficients[0, :, 0].real
    ratio = (men + couples) / (women + couples)
    case.check(
        roots=roots[0].real,
        stable_sex_ratio=(stable[0] + stable[2]) / (stable[1] + stable[2]),
        single_men=men[0],
        single_women=women[0],
        couples=couples[0],
        sex_ratio=ratio[0],
        low_root=roots[1, 0].real,
        low_total_200=(men + women + 2 * couples)[1, -1],
        low_sex_ratio_200=ratio[1, -1],
    )


@pytest.mark.parametrize("timing", ["end", "start", "start_with_origin_rates"])
def test_regional_blocks_are_those_of_equation_14_1_2(timing):
    moves = np.zeros((2, 2, 4))
    moves[0, 1] = [0.1, 0.3, 0.2, 0.05]
    (R, S), M, one = leslie.dense(REGIONS), np.diag(moves[0, 1]), np.eye(4)
    arriving, staying = {
        "end": (M @ S, (one - M) @ S),
        "start": (R @ M, S @ (one - M)),
        "start_with_origin_rates": (S @ M, S @ (one - M)),
    }[timing]
    expected = np.block([[R, arriving], [0 * one, staying]])
    assert_allclose(multistate.block_matrix(REGIONS, moves, timing=timing), expected)


def test_states_with_the_same_rates_add_up_to_their_leslie_matrix():
    one = Leslie(REGIONS.first_row[0], REGIONS.survival[0])
    moves = multistate.parity_moves(np.full((3, 4), 0.4))
    matrix = multistate.block_matrix(one, moves, timing="start", newborn_state=0)
    root, shares = multistate.stable_state(matrix, 3)
    assert_allclose(root, leslie.dominant_root(one), rtol=1e-13)
    assert_allclose(shares.sum(axis=0), leslie.stable_vector(one), rtol=1e-13)
    assert_allclose(shares[:, 0] / shares[:, 0].sum(), [1, 0, 0])
    assert_allclose(shares[:, 2] / shares[:, 2].sum(), [0.36, 0.48, 0.16])


def test_the_faster_of_two_closed_regions_takes_all():
    root, shares = multistate.stable_state(multistate.block_matrix(REGIONS, np.zeros((2, 2, 1))), 2)
    assert_allclose(root, leslie.dominant_root(REGIONS).max(), rtol=1e-13)
    assert_allclose(shares, [leslie.stable_vector(REGIONS)[0], np.zeros(4)], atol=1e-14)


def test_a_periodic_matrix_has_its_stable_state():
    assert_allclose(multistate.stable_state([[0, 8], [0.5, 0]], 1).shares, [[0.8, 0.2]])


def test_impossible_moves_spoil_only_their_population():
    moves = np.array([0.1, 1.2, -0.1])[:, None, None, None] * np.ones((2, 2, 4))
    found = multistate.stable_state(multistate.block_matrix(REGIONS, moves), 2)
    assert np.isnan(found.root).tolist() == [False, True, True]
    alone = multistate.stable_state(multistate.block_matrix(REGIONS, moves[0]), 2)
    assert_array_equal(found.shares[0], alone.shares)
    table = multistate.state_table(
        np.array([0.02, 0.02, 0.02, 0])[:, None, None], moves[[0, 1, 2, 0]], range(4)
    )
    assert np.isnan(table.nLx).any(axis=(1, 2)).tolist() == [False, False, True, True]


def test_parity_is_poisson_where_all_orders_share_a_rate():
    ages, fertility = np.array([0, 15, 25, 40, 50]), np.array([0, 0.1, 0.08, 0.01, 0])
    mx = np.array([0.004, 0.002, 0.003, 0.006, 0.04])
    table = multistate.state_table(mx, multistate.parity_moves(np.tile(fertility, (6, 1))), ages)
    plain = life_table.from_ax(mx, np.full(5, np.nan), ages)
    assert_allclose(table.lx.sum(axis=0), plain.lx, rtol=1e-13)
    assert_allclose(table.nLx.sum(axis=0), plain.nLx, rtol=1e-13)
    assert_allclose(table.lx[:, -1] / plain.lx[-1], [*poisson.pmf(range(5), 2.3), poisson.sf(4, 2.3)])


def test_moves_both_ways_settle_at_their_balance():
    moves = np.array([[0, 0.3], [0.1, 0]])[..., None] * np.ones(2)
    table = multistate.state_table(0.01, moves, [0, 5], start=[0, 200])
    assert_allclose(table.lx[0, 1], np.exp(-0.05) * 0.75 * (1 - np.exp(-0.4 * 5)))
    assert_allclose(table.nLx[0].sum(), 0.75 * (1 / 0.01 - 1 / 0.41))


def test_rates_by_age_and_parity_follow_equations_13_5_1_and_2():
    d, b, e = np.array([0.01, 0.02]), np.array([[0.03, 0.2], [0.05, 0.1]]), 1 / 15
    rates = multistate.rate_matrix(d, b / 2, multistate.parity_moves(b), [e], newborn_state=0)
    expected = [
        [0.015 - 0.01 - e - 0.03, 0.1, 0.025, 0.05],
        [e, -0.02 - 0.2, 0, 0],
        [0.03, 0, -0.01 - e, 0],
        [0, 0.2, e, -0.02],
    ]
    assert_allclose(rates, expected)


def test_decrements_of_constant_forces():
    ages, forces = np.array([0, 10, 30, 70]), np.array([[0.01], [0.03]]) * np.ones(4)
    table = life_table.from_ax(forces.sum(axis=0), np.full(4, np.nan), ages)
    found = multistate.decrements(table, forces * 1234)
    assert_allclose(found.dx, forces * table.nLx)
    assert_allclose(found.eventual, forces / 0.04)
    assert_allclose(found.lx_without, np.exp(-forces[::-1] * ages))


def test_pupils_and_teachers_grow_by_knolles_equation():
    class_size, retention = np.array([30, 40]), np.array([0.9, 0.8, 0.5])
    matrix = multistate.school_matrix(class_size, 0.3, 0.05, retention)
    serving = np.cumprod([1, *retention])
    r = lotka.real_root(class_size[:, None] * 0.3 * 0.05 * serving, [2, 3, 4, 5])
    assert_allclose(leslie.dominant_root(matrix), np.exp(r))
    later = leslie.advance(matrix, [900, 200, 10, 20, 30])
    assert_allclose(later[0], [30 * (10 + 9 + 16 + 15), 270, 10, 9, 16])
