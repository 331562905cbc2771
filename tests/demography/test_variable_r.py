"""Variable-r against Preston and Coale's Swedish tables, and against populations whose truth is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import simulated
from stablepop.demography import variable_r


def single_ages(inputs):
    """The rates and ages, with an empty open group after the printed rows."""
    r = np.append(inputs.growth_rate + inputs.net_emigration_rate, 0)
    return r, np.append(inputs.age, inputs.age[-1] + 1)


def anchored(inputs):
    """The younger rows are lost, so the first printed one stands for them."""
    factor = variable_r.growth_factor(*single_ages(inputs))[:-1]
    persons = variable_r.population_from_life_table(np.append(inputs.L, 0), *single_ages(inputs))[:-1]
    return inputs.factor_at_first_age * factor / factor[0], inputs.estimated_at_first_age * persons / persons[
        0
    ]


def rates_behind(step_factors):
    """Rates of five-year groups that give these factors from each mid-age to the next."""
    r = [0.0]
    for factor in step_factors[1:]:
        r.append(-np.log(factor) / 2.5 - r[-1])
    return np.array(r)


def check_five_year_groups(case, r):
    # The paper closes its last group at 105.
    inputs = case.inputs
    r = np.append(r + rates_behind(inputs.migration_column / inputs.migration_constant), 0)
    persons = variable_r.population_from_life_table(np.append(inputs.L_ratio, 0), r, np.arange(0, 110, 5))[
        :-1
    ]
    share = persons / persons.sum()
    case.check(
        ratio_to_first_group=persons / persons[0],
        estimated_share=share,
        estimated_minus_registered=share - inputs.registered_share,
    )
    return persons / persons[0]


def test_prestoncoale1982_table_1(case):
    factor, estimated = anchored(case.inputs)
    error = estimated - case.inputs.registered
    case.check(
        factor=factor,
        estimated=estimated,
        estimated_minus_registered=error,
        proportional_error=error / case.inputs.registered,
    )


def test_prestoncoale1982_table_3_ages_0_25(case):
    case.check(factor=variable_r.growth_factor(*single_ages(case.inputs))[:-1])


def test_prestoncoale1982_table_3_ages_78_99(case):
    factor, estimated = anchored(case.inputs)
    case.check(factor=factor, estimated=estimated, proportional_error=estimated / case.inputs.registered - 1)


def test_prestoncoale1982_table_4(case):
    case.check(sum_of_ratios=check_five_year_groups(case, case.inputs.five_times_growth_rate / 5).sum())


def test_prestoncoale1982_table_5(case):
    check_five_year_groups(case, rates_behind(case.inputs.growth_column / case.inputs.growth_constant))


def test_prestoncoale1982_old_age_errors(case):
    # The growth rates are not printed, and cancel: any will do.
    inputs = case.inputs
    official, direct = variable_r.population_from_life_table(
        [inputs.L_official, inputs.L_direct], np.linspace(0.05, 0.09, 8), inputs.age
    )
    registered = direct / (1 + inputs.error_direct)
    case.check(error_official=official / registered - 1)


def test_prestoncoale1982_coverage_error(case):
    inputs = case.inputs
    r = variable_r.growth_rates([1 - inputs.coverage_change] * 2, [1, 1], inputs.interval)
    case.check(growth_bias=r[0], factor=variable_r.growth_factor(r, [0, 2 * inputs.age])[0])


@pytest.fixture(scope="module", params=[(1, 1), (5, 1), (5, 5), (5, 7), (5, 10), (1, 10)], ids=str)
def spacing(request):
    """The width of the groups and the years between the counts."""
    return request.param


def observe(spacing, **changes):
    seen = simulated.observe(*spacing, **changes)
    seen.r = variable_r.growth_rates(seen.first, seen.second, spacing[1])
    seen.mean = variable_r.mean_population(seen.first, seen.second)
    seen.last = variable_r.open_expectancy(seen.mean, seen.r, seen.ages)
    return seen


def test_a_closed_population_follows_from_its_growth_rates(spacing):
    seen = observe(spacing)
    implied = variable_r.population_from_life_table(seen.nLx, seen.r, seen.ages, seen.last)
    assert_allclose(implied / implied.sum(), seen.mean / seen.mean.sum(), rtol=0.025)
    assert variable_r.net_reproduction_rate(seen.births, seen.r, seen.ages) == pytest.approx(
        seen.nrr, rel=0.01
    )


def test_life_expectancy_comes_from_two_counts_alone(spacing):
    seen = observe(spacing)
    expectancy = variable_r.life_expectancy(seen.mean, seen.r, seen.ages)
    assert np.isnan(expectancy[0])
    # The mean of two counts ten years apart misses up to 0.9% of the wave of births.
    assert_allclose(expectancy[1:], seen.ex[1:], rtol=0.01 * (spacing[1] / 10) ** 2, atol=0.3)


@pytest.mark.parametrize("registered", [1.0, 0.6])
def test_completeness_and_the_true_life_table_come_from_incomplete_deaths(spacing, registered):
    seen = observe(spacing)
    given = (registered * seen.deaths, seen.r, seen.ages, seen.last)
    found = variable_r.completeness(variable_r.population_from_deaths(*given), seen.mean, seen.ages)
    assert found == pytest.approx(registered, rel=0.01)
    assert_allclose(variable_r.life_table_from_deaths(*given).ex, seen.ex, atol=0.25)


def test_known_migration_is_recovered(spacing):
    seen = observe(spacing, migration=0.01)
    found = variable_r.net_migration(seen.first, seen.second, seen.nLx, seen.ages, spacing[1])
    assert np.isnan(found[-1])
    # No cohort of both counts is centred on the first group, which takes the rate of the next.
    measured = (seen.ages >= 5) & (seen.ages < 70)
    assert_allclose(found[measured], seen.migration[measured], atol=0.0015)
    closed, allowed = (
        variable_r.net_reproduction_rate(seen.births, r, seen.ages)
        for r in (seen.r, seen.r - np.nan_to_num(found))
    )
    assert closed > 1.1 * seen.nrr
    assert allowed == pytest.approx(seen.nrr, rel=0.02)


@pytest.mark.parametrize("steps", [1, 2, 3])
def test_uneven_cohorts_do_not_pass_for_migration(steps):
    L, cohorts = np.linspace(5, 1, 12), np.random.default_rng(1).uniform(1, 3, 15)
    found = variable_r.net_migration(
        cohorts[steps:][:12] * L, cohorts[:12] * L, L, np.arange(12) * 5, 5 * steps
    )
    assert_allclose(found[:-1], 0, atol=1e-14)


def test_an_empty_cohort_leaves_the_older_ages_alone():
    first, second = np.full((2, 10), 50.0)
    first[3] = second[4] = first[-1] = second[-1] = 0
    r = variable_r.growth_rates(first, second, 1)
    mean = variable_r.mean_population(first, second)
    assert_array_equal(r, [0, 0, 0, 2, -2, 0, 0, 0, 0, 0])
    assert_allclose(variable_r.growth_factor(r, range(10))[5:], 1)
    assert variable_r.life_expectancy(mean, r, range(10))[6] == pytest.approx(3)
    assert_array_equal(variable_r.net_migration(first, second, np.ones(10), range(10), 1)[:-1], 0)


def test_marriages_by_duration():
    # Constant forces of divorce and death, and marriages that grow by 2% a year.
    divorce, death, r, durations = 0.03, 0.05, 0.02, np.append([0, 0.5], np.arange(1, 100))
    stock = -np.diff(np.append(np.exp(-(divorce + death + r) * durations), 0)) / (divorce + death + r)
    found = variable_r.by_duration(stock, divorce * stock, 1, np.full(len(stock), r), durations)
    assert found.expectancy == pytest.approx(1 / (divorce + death), rel=1e-3)
    assert found.exit_probability == pytest.approx(divorce / (divorce + death), rel=1e-3)


@given(st.integers(0, 2**32 - 1))
def test_each_population_stands_alone_and_zeros_give_no_infinity(seed):
    random = np.random.default_rng(seed)
    first, second, deaths = random.poisson(2, (3, 4, 19)).astype(float)
    first[0, 5] = np.nan
    years, ages = random.uniform(1, 12, 4), np.arange(19) * 5

    def everything(rows):
        r = variable_r.growth_rates(first[rows], second[rows], years[rows])
        mean = variable_r.mean_population(first[rows], second[rows])
        last = variable_r.open_expectancy(mean, r, ages)
        return np.stack(
            [
                variable_r.life_expectancy(mean, r, ages),
                variable_r.population_from_deaths(deaths[rows], r, ages, last),
                variable_r.net_migration(first[rows], second[rows], np.linspace(5, 1, 19), ages, years[rows]),
            ]
        )

    together = everything(slice(None))
    assert not np.isinf(together).any() and np.isfinite(together[1, 1:]).all()
    assert_array_equal(together[:, 2:3], everything(slice(2, 3)))


def test_without_growth_the_deaths_give_the_stationary_population():
    persons = variable_r.population_from_deaths([10, 30, 60], np.zeros(3), [0, 5, 10], 8)
    assert persons.tolist() == pytest.approx([5 * 95, 5 * 75, 8 * 60])
