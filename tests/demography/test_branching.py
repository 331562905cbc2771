"""The extinction of a line, against Keyfitz's chapter 18, Lotka's tables and closed forms."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import poisson

from stablepop.demography import branching, family_size

counts = st.lists(st.integers(0, 50), min_size=1, max_size=7).filter(any)


def test_keyfitz1968_table_18_1(case):
    pi = case.inputs.pi
    wide = branching.generating_function(pi, 5, case.inputs.s)
    near = branching.generating_function(pi, 9, case.inputs.s_near_one)
    case.check(**{f"f{n}": wide[:, n] for n in range(1, 6)})
    case.check(**{f"f{n}_near_one": near[:, n] for n in range(5, 10)})
    case.check(extinction=branching.extinction(pi), extinct_by_13=branching.generating_function(pi, 13)[-1])


def test_keyfitz1968_table_18_2(case):
    case.check(**{f"row_{k}": branching.descendants(case.inputs.pi, 1, 6, founders=k) for k in range(2, 10)})


def test_keyfitz1968_table_18_3(case):
    case.check(**{f"generation_{n}": branching.descendants(case.inputs.pi, n, 9) for n in range(2, 14)})


def test_keyfitz1968_table_18_4(case):
    case.check(extinction_two_parameter=branching.geometric_extinction(case.inputs.pi0, case.inputs.pi1))


def test_keyfitz1968_table_18_5(case):
    given = case.inputs
    g, children = given.girl_births / given.all_births * given.survival, given.children.astype(int)
    women = family_size.spread_open_group(given.women_hundreds, excess=children[-1] - 7)
    pi = family_size.thin(women / women.sum(), g)
    by_size = family_size.thin(np.eye(10)[children[1:]], g)
    case.check(
        g=by_size[0, 1],
        no_daughter=by_size[:, 0],
        one_daughter=by_size[:, 1],
        pi0=pi[0],
        pi1=pi[1],
        extinction=branching.geometric_extinction(pi[0], pi[1]),
    )


def test_keyfitz1968_section_18_3_sensitivity(case):
    pi, shift, s = case.inputs.pi, case.inputs.shift, np.array([0.5, 0.52])
    effect = branching.sensitivity(pi)
    case.check(
        extinction=branching.extinction(pi),
        slope=1 - 1 / effect[0],
        shift_1_to_0=shift * (effect[0] - effect[1]),
        shift_9_to_8=shift * (effect[8] - effect[9]),
        s_minus_f=s - branching.generating_function(pi, 1, s)[:, 1],
    )


def test_lotka1939_table_18(case):
    given, number = case.inputs, np.arange(150)
    children = family_size.Geometric(given.p1, given.gamma).shares(len(number))
    sons = family_size.thin(children, given.alpha)
    case.check(
        p0=children[0],
        pi0=sons[0],
        pi1=sons[1],
        Gamma=family_size.fit_geometric(sons).ratio,
        mean_children=children @ number,
        mean_sons=sons @ number,
        extinction=branching.extinction(sons),
        pi2_over_p2=sons[2] / children[2],
        mean_sons_cut=[family_size.thin(children[: n + 1], given.alpha)[:11] @ number[:11] for n in (20, 15)],
    )
    assert_allclose(branching.geometric_extinction(*sons[:2]), branching.extinction(sons), rtol=1e-13)


def test_lotka1939_table_19(case):
    children = family_size.Geometric(case.inputs.p1, case.inputs.gamma).shares(150)
    joint = family_size.thin(np.diag(children), case.inputs.alpha)
    case.check(joint=joint[1:10, :10].T, pi_v=joint.sum(axis=0)[1:11], p_n=children[1:10])


def test_geometric_descendants_follow_lotkas_equation_343():
    pi = family_size.Geometric(0.2, 0.6).shares(120)
    growth, q, number = (0.2 / 0.4**2) ** 6, 0.5 / 0.6, np.arange(1, 40)
    expected = growth * ((1 - q) / (growth - q)) ** 2 * ((growth - 1) / (growth - q)) ** (number - 1)
    assert_allclose(branching.descendants(pi, 6, 40)[1:], expected, rtol=1e-12)


def test_the_root_keeps_its_digits_near_a_mean_of_one():
    # With at most two successors the root is π0 / π2.
    more = 0.25 + np.array([1e-3, 1e-7, 1e-11])
    pi = np.stack([0.25 + 0 * more, 0.75 - more, more], axis=-1)
    assert_allclose(branching.extinction(pi), 0.25 / more, rtol=1e-15)


def test_poisson_lines_die_out_by_lamberts_function():
    from scipy.special import lambertw

    m = np.array([1.1, 2, 6])
    found = branching.extinction(poisson.pmf(np.arange(60), m[:, None]))
    assert_allclose(found, -lambertw(-m * np.exp(-m)).real / m, rtol=1e-12)


def test_certain_fates_and_bad_populations():
    pi = [[1, 0, 0], [0, 1, 0], [0, 1, 1], [1, 1, 0], [1, 2, 1], [0, 0, 0], [1, -1, 3], [np.nan, 1, 1]]
    expected = [1, 0, 0, 1, 1, np.nan, np.nan, np.nan]
    assert_array_equal(branching.extinction(pi), expected)
    none, one = [1, 0, 0, 0.5, 0.5, 0.7, -0.1, np.nan], [0, 1, 0.5, 0.5, 0.25, 0.7, 0.5, 0.5]
    assert_array_equal(branching.geometric_extinction(none, one), expected)


@given(counts)
def test_extinction_is_the_fixed_point_that_the_generations_rise_to(offspring):
    q, by_generation = branching.extinction(offspring), branching.generating_function(offspring, 8)
    assert_allclose(branching.generating_function(offspring, 1, q)[1], q, atol=1e-14)
    assert (np.diff(by_generation) >= -1e-15).all() and by_generation[-1] <= q + 1e-14
    assert_allclose(branching.descendants(offspring, 8, 3)[0], by_generation[-1], atol=1e-14)
    assert (q == 1 or np.isclose(q, 1)) == (
        offspring[0] > 0 and np.arange(len(offspring)) @ offspring <= sum(offspring)
    )
