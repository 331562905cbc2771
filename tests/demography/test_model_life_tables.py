"""Model life tables against Keyfitz's section 4.2 and against SciPy's regression."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import linregress

from stablepop.demography import model_life_tables


def sample_with(count, mean_e, sd_e, mean_q, sd_q, correlation):
    """Tables with exactly the printed moments, since the book does not print the tables themselves."""
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, count), 3, increasing=True))[0] * np.sqrt(count - 1)
    along, across = basis[:, 1:2], basis[:, 2:]
    return mean_q + sd_q * (
        correlation * along + np.sqrt(1 - correlation**2) * across
    ), mean_e + sd_e * along[:, 0]


def test_keyfitz1968_table_4_6(case):
    i = case.inputs
    groups = zip(
        i.tables_per_group.astype(int), i.mean_e10, i.sd_e10, i.mean_q, i.sd_q, i.correlation, strict=True
    )
    fits = [model_life_tables.regress(*sample_with(*group)) for group in groups]
    case.check(
        slope=[fit.slope for fit in fits],
        intercept=[fit.intercept for fit in fits],
        se_slope_q30=[fit.slope_se[3] for fit in fits],
        se_intercept_q30=[fit.intercept_se[3] for fit in fits],
    )
    assert_allclose([fit.correlation for fit in fits], i.correlation)


def test_keyfitz1968_example_4_2_weights(case):
    inputs = case.inputs
    old, new = model_life_tables.blend_weights([[inputs.e10_1800], [inputs.e10_1900]], [inputs.e10_target])
    case.check(weight_1800=old, weight_1900=new)


def test_three_tables_meet_two_targets_unless_they_are_alike():
    levels = np.array([[[45, 0.2], [55, 0.15], [60, 0.05]], [[45, 0.2], [45, 0.2], [60, 0.05]]])
    weights = model_life_tables.blend_weights(levels, [52, 0.14])
    assert_allclose(weights[0] @ levels[0], [52, 0.14])
    assert weights[0].sum() == pytest.approx(1) and np.isnan(weights[1]).all()


def test_regression_and_residuals_are_those_of_the_tables_that_have_the_age():
    random = np.random.default_rng(0)
    e10 = random.uniform(45, 70, 12)
    qx = 0.5 - 0.006 * e10[:, None] + random.normal(0, 0.01, (12, 2))
    qx[-1, 1] = np.nan
    fit, expected = model_life_tables.regress(qx, e10), linregress(e10[:-1], qx[:-1, 1])
    assert fit.tables.tolist() == [12, 11]
    assert_allclose(
        [column[1] for column in fit[:5]],
        [expected.intercept, expected.slope, expected.rvalue, expected.intercept_stderr, expected.stderr],
    )
    # The studentised residual is the t statistic of a term for that table alone.
    design = np.column_stack([np.ones(12), e10, np.arange(12) == 4])
    coefficients, squares, *_ = np.linalg.lstsq(design, qx[:, 0])
    t = coefficients[2] / np.sqrt(squares[0] / 9 * np.linalg.inv(design.T @ design)[2, 2])
    assert model_life_tables.studentised_residuals(fit, qx, e10)[4, 0] == pytest.approx(t)


@pytest.mark.parametrize("e10", [[50.1, 50.1, 50.1], [50, 60, np.nan]])
def test_no_line_without_three_tables_and_two_levels(e10):
    assert np.isnan(model_life_tables.regress([[0.1], [0.2], [0.3]], e10).slope).all()
