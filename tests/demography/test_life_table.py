import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from stablepop.demography import life_table

AGES = np.r_[0, 1, 5:90:5]


def base(**rates):
    mx = np.r_[0.02, 0.001, 0.0003 + 0.00004 * np.exp(0.095 * AGES[2:])]
    for name, rate in rates.items():
        mx[int(name[1:]) == AGES] = rate
    return mx


@given(st.lists(st.one_of(st.just(0.0), st.floats(1e-9, 5)), min_size=18, max_size=18), st.floats(0.01, 5))
def test_any_rates_give_a_sound_table(closed, last):
    table = life_table.un([*closed, last], AGES, "male")
    assert ((table.ax[:-1] > 0) & (table.ax[:-1] < np.diff(AGES))).all()
    assert ((table.qx >= 0) & (table.qx <= 1)).all()
    assert (np.diff(table.lx) <= 0).all()
    assert table.dx.sum() == pytest.approx(1)
    assert_allclose(table.dx, table.mx * table.nLx, rtol=1e-9)
    assert_allclose(table.Tx, table.ex * table.lx, rtol=1e-9)


def test_high_old_age_rate_takes_a_constant_hazard():
    table = life_table.from_ax(base(m80=0.6), np.r_[0.1, 1.5, np.full(17, 2.5)], AGES)
    assert table.qx[-2] == pytest.approx(1 - np.exp(-3))
    assert AGES[table.constant_hazard].tolist() == [80]


def test_life_expectancy_is_continuous_as_a_rate_goes_to_zero():
    rates = np.r_[0, np.logspace(-12, -5, 400)]
    e0 = life_table.un([base(m25=rate) for rate in rates], AGES, "female").ex[:, 0]
    assert e0[0] == pytest.approx(life_table.un(base(m25=1e-8), AGES, "female").ex[0], abs=1e-5)
    assert np.abs(np.diff(e0)).max() < 2e-4


@pytest.mark.parametrize(("rate", "expectancy"), [(0.125, 8), (0.5, 2)])
def test_open_group_keeps_its_rate(rate, expectancy):
    table = life_table.un(base(m85=rate), AGES, "female")
    assert (table.qx[-1], table.ex[-1]) == (1, expectancy)


def test_unusable_rates_are_named():
    table = life_table.un([base(), base(m85=0), base(m30=-0.1), base(m30=np.nan)], AGES, "female")
    assert table.reason.tolist() == ["", "no_deaths_in_open_group", "negative_rate", "missing_rate"]
    assert np.isfinite(table.ex[0]).all() and np.isnan(table.ex[1:]).all()


@pytest.mark.parametrize("bounds", [np.r_[20:90:5], np.r_[10:100:10], [5, 7, 20, 21, 60]])
def test_constant_rate_gives_its_inverse_on_any_grid(bounds):
    assert_allclose(life_table.un(np.full(len(bounds), 0.02), bounds, "female").ex, 50)
