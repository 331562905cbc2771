"""Cohort life tables from surfaces whose cohorts are known."""

import numpy as np
from numpy.testing import assert_allclose

from stablepop.demography import cohorts, life_table

AGES = np.arange(61)
PERIOD = life_table.un(0.002 * np.exp(0.07 * AGES), AGES, "female")


def follow(mx, dates, born, max_gap=np.inf):
    lived = cohorts.dates_lived(born, AGES, PERIOD.ax[0])
    return cohorts.from_periods(mx, np.broadcast_to(PERIOD.ax, mx.shape), AGES, dates, lived, max_gap)


def test_under_unchanging_rates_a_cohort_has_the_period_table():
    table = follow(np.tile(PERIOD.mx, (8, 1)), 1900.5 + 10 * np.arange(8), [1900.5])
    assert_allclose(table.ex[0], PERIOD.ex)
    assert_allclose(table.lx[0], PERIOD.lx)


def test_a_cohort_crosses_two_lexis_squares_at_each_age():
    mx = PERIOD.mx * np.random.default_rng(0).uniform(0.5, 1.5, (2, 70, 61))
    table, x = follow(mx, 1900.5 + np.arange(70), [1900.5, 1903.5]), AGES[1:]
    assert_allclose(table.mx[:, 1, 1:], (mx[:, 3 + x, x] + mx[:, 4 + x, x]) / 2)
    assert_allclose(table.mx[:, 1, 0], (1 - PERIOD.ax[0]) * mx[:, 3, 0] + PERIOD.ax[0] * mx[:, 4, 0])


def test_a_cohort_is_followed_to_the_first_gap_or_the_last_year():
    dates = np.r_[1900:1921, 1930:1971] + 0.5
    table = follow(np.tile(PERIOD.mx, (len(dates), 1)), dates, [1900.5, 1930.5], max_gap=5)
    assert np.isfinite(table.qx).sum(axis=-1).tolist() == [20, 40]
    assert_allclose(table.lx[1, :40], PERIOD.lx[:40])
    assert np.isnan(table.ex).all()
