"""Joint survival and annuities, against Keyfitz's section 1.1, closed forms and quadrature."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import quad

from stablepop.demography import annuities, life_table

AGES = np.array([0, 1, *range(5, 101, 5)])


def makeham(x):
    return np.exp(-0.001 * x - 3e-5 / 0.1 * np.expm1(0.1 * x))


def test_keyfitz1968_example_1_1_joint_survival(case):
    couples = annuities.joint_survival(case.inputs.female_l20_l60, case.inputs.male_l25_l65)
    *alive, neither = np.array(couples)[:, 1]
    case.check(couple_widow_widower=alive, percent=100 * np.array(alive) / (1 - neither))


def test_constant_forces_have_closed_forms():
    delta = np.log1p([[0], [0.04], [-0.01]])
    both = annuities.joint_survival(np.exp(-0.02 * AGES), 5 * np.exp(-0.03 * AGES)).both
    found = annuities.present_values(both, AGES, [0, 0.04, -0.01])
    every_age = np.ones(len(AGES))
    assert_allclose(found.annuity, every_age / (0.05 + delta))
    assert_allclose(found.insurance, every_age * 0.05 / (0.05 + delta))
    assert_allclose(found.premium, 0.05)


def test_without_interest_the_annuity_is_life_expectancy():
    table = life_table.un(0.001 + 3e-5 * np.exp(0.1 * (AGES + 2.5)), AGES, "female")
    found = annuities.present_values(table.lx, AGES, 0, table.nLx)
    assert_allclose(found.annuity, table.ex)
    assert_allclose(found.insurance, 1)


def test_makehams_law_by_quadrature():
    exact = quad(lambda t: 1.04**-t * makeham(65 + t) / makeham(65), 0, 70)[0]
    single = np.arange(65, 111)
    assert_allclose(annuities.present_values(makeham(single), single, 0.04).annuity[0], exact, rtol=1e-3)
    nLx = [quad(makeham, *bounds)[0] for bounds in zip(AGES, [*AGES[1:], 140], strict=True)]
    assert_allclose(annuities.present_values(makeham(AGES), AGES, 0.04, nLx).annuity[14], exact, rtol=1e-4)


def test_a_curve_may_reach_zero_but_not_rise():
    found = annuities.present_values([[1, 1, 0, 0], [1, 0.5, 0.6, 0.1]], [0, 10, 20, 30], 0).annuity
    assert_allclose(found[0], [15, 5, np.nan, np.nan])
    assert np.isnan(found[1, 0])


def test_an_annuity_that_does_not_converge_is_nan():
    assert np.isnan(annuities.present_values(np.exp(-0.01 * AGES), AGES, -0.05).annuity).all()
