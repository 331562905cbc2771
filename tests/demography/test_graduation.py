import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from stablepop.demography import ages, graduation, life_table, standardise

METHODS = ("sprague", "greville", "beers")
AGES = np.r_[0, 1, 5:90:5]
amounts = st.one_of(st.just(0.0), st.floats(1e-6, 1e7))


def middle(totals, method):
    return graduation.split(totals, method)[..., 10:15]


def test_keyfitz1968_table_10_2(case):
    for method in METHODS:
        assert_allclose(middle(1000 + np.eye(5), method).T - 200, getattr(case.inputs, method), atol=1e-12)
        years = middle(case.inputs.population_10_to_30, method)
        case.check(**{f"single_years_{method}": years, f"fifths_of_age_22_{method}": middle(years, method)})


def test_keyfitz1968_table_10_2_multipliers(case):
    for method in METHODS:
        years = middle(case.inputs.population_10_to_34, method)
        case.check(**{f"{method}_single_years": years, f"{method}_fifths_22": middle(years, method)})


def test_keyfitz1968_example_1_1_rates(case):
    given = case.inputs
    K32, D32 = middle([given.K_20_to_40, given.D_20_to_40], "greville")[:, 2]
    table = life_table.un([given.D32_rounded / given.K32_rounded, 1], [32, 33], "male")
    deaths = np.array([given.male_deaths, given.deaths_total - given.male_deaths])
    people = np.array([given.male_population, given.population_total - given.male_population])
    case.check(
        K32=K32,
        D32=D32,
        M32=table.mx[0],
        q32=table.qx[0],
        crude_death_rate=standardise.direct(deaths / people, people),
        male_crude_per_1000=1000 * standardise.direct(deaths / people, people * [1, 0]),
        male_life_table_rate_per_1000=1000 / given.male_e0,
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_cubic_is_recovered_at_every_age_the_ends_included(method):
    x = np.arange(40)
    single = 5000 - 90 * x + 3 * x**2 - 0.05 * x**3
    assert_allclose(graduation.split(single.reshape(-1, 5).sum(axis=-1), method), single, rtol=1e-12)


@given(st.lists(amounts, min_size=1, max_size=12), st.sampled_from(METHODS))
def test_parts_are_never_negative_and_keep_their_totals(totals, method):
    parts = graduation.split(totals, method)
    assert (parts >= 0).all()
    assert_allclose(parts.reshape(-1, 5).sum(axis=-1), totals, rtol=1e-9)


@given(st.lists(st.tuples(st.sampled_from([1, 2, 4, 5, 5, 5, 10]), amounts), min_size=2, max_size=12))
def test_groups_of_any_widths_keep_their_totals(groups):
    widths, totals = np.array(groups).T
    bounds = np.r_[0, np.cumsum(widths[:-1])].astype(int)
    single = graduation.split_groups(totals, bounds)
    assert_allclose(ages.pool(single, np.arange(bounds[-1] + 1), bounds), totals, rtol=1e-9)


@pytest.mark.parametrize("bounds", [AGES, np.r_[0:90:5], np.r_[0, 2, 5:90:5], np.r_[0:5, 5:90:5]])
@given(st.lists(st.one_of(st.just(0.0), st.floats(1e-6, 0.2)), min_size=21, max_size=21))
def test_split_death_rates_keep_the_survivors(bounds, rates):
    mx = np.r_[rates[: len(bounds) - 1], 0.3]
    single = life_table.un(graduation.split_death_rates(mx, bounds, "male"), np.arange(86), "male")
    assert_allclose(single.lx[bounds], life_table.un(mx, bounds, "male").lx, rtol=1e-7)
    assert single.mx[-1] == 0.3


def test_split_death_rates_recover_a_smooth_schedule():
    x = np.arange(86)
    true = life_table.un(0.001 + 0.00004 * np.exp(0.095 * x), x, "female")
    grouped = ages.pool(true.dx, x, AGES) / ages.pool(true.nLx, x, AGES)
    assert_allclose(graduation.split_death_rates(grouped, AGES, "female")[5:], true.mx[5:], rtol=0.01)


def test_a_first_group_of_five_years_is_split_by_its_own_years_lived():
    bounds = np.r_[0:90:5]
    mx = np.r_[0.02, 0.001 + 0.00004 * np.exp(0.095 * bounds[1:])]
    q = life_table.un(graduation.split_death_rates(mx, bounds, "female"), np.arange(86), "female").qx
    hazard = -np.log1p(-q[:5])
    # Infants who die are taken to live 0.2 years, and older children 2.5.
    years = np.average([0.2, 2.5], weights=[hazard[0], hazard[1:].sum()])
    assert years == pytest.approx(life_table.un(mx, bounds, "female").ax[0])
