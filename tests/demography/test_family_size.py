"""Family size, stopping rules and conception, against Keyfitz's chapter 17, Lotka and closed forms."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import betanbinom, poisson

from stablepop.demography import conception, family_size


def test_keyfitz1968_table_17_3(case):
    women = case.inputs.women_thousands
    law = family_size.fit_negative_binomial(women, case.inputs.children)
    shares = law.shares(len(women))
    case.check(
        m1=law.shape / law.rate,
        m2=law.shape * (law.shape + 1) / law.rate**2,
        k=law.shape,
        a_over_t=law.rate,
        p0=shares[0],
        fitted=shares * women.sum(),
    )


def test_lotka1939_family_size(case):
    given, registered = case.inputs, np.array([1, case.inputs.correction])
    found = family_size.marital_fertility(
        given.children * registered,
        given.ever_married,
        given.ever_mother * registered,
        given.births_per_girl - 1,
    )
    case.check(
        per_wife=found.per_wife,
        per_mother=found.per_mother,
        sterility=found.sterility,
        replacement_per_wife=found.replacement_per_wife,
        replacement_per_mother=found.replacement_per_mother[1],
    )


def test_keyfitz1968_section_17_1_stopping(case):
    given = case.inputs
    below, share, above = conception.stopping_rule(given.p_boy + np.array([-1e-5, 0, 1e-5])).share_of_boys
    sons = conception.sons_needed(given.child_death, given.risk_no_son)
    case.check(
        mean_size_one_of_each=conception.stopping_rule(given.p_boy, boys=1, girls=1).mean,
        mean_share_boys=share,
        share_slope=(above - below) / 2e-5,
        sons_needed=sons,
        children_needed=conception.stopping_rule(given.p_boy, boys=int(sons)).mean,
    )


def test_keyfitz1968_section_17_2_beta(case):
    law = conception.fit_fecundability(case.inputs.mean_wait, case.inputs.variance_wait)
    case.check(a=law.a, b=law.b, mean_fecundability=law.mean, sd_fecundability=np.sqrt(law.variance))
    waits = betanbinom(1, law.a, law.b, loc=1)
    assert_allclose(waits.stats(), [case.inputs.mean_wait, case.inputs.variance_wait])


def test_keyfitz1968_section_17_3_conception(case):
    given = case.inputs
    rate, half, protected = conception.long_run_rate(
        [given.p, given.p / 2, given.p_protected], given.sterile_months
    )
    # With no return to risk, the monthly rates are those of the first conception.
    first = conception.monthly_rates(given.p_protected, given.months, given.months)
    case.check(
        rate=rate,
        rate_half=half,
        percent_reduction=100 * (1 - half / rate),
        births=given.months * rate,
        half_use_perfectly=(given.months * rate + 2) / 2,
        all_use_half=2 + (given.months - 28) * half,
        no_birth_protected=1 - first.sum(),
        births_protected=given.months * protected,
    )


def test_fits_recover_their_own_laws():
    law = family_size.NegativeBinomial(np.array([0.7, 4]), np.array([0.5, 1.7]))
    assert_allclose(family_size.fit_negative_binomial(law.shares(200)), law)
    law = family_size.Geometric(np.array([0.17, 0.4]), np.array([0.73, 0.6]))
    assert_allclose(family_size.fit_geometric(law.shares(200)), law)


def test_no_negative_binomial_is_as_narrow_as_a_poisson():
    women = [poisson.pmf(np.arange(40), 2), np.eye(40)[2], -np.ones(40), np.zeros(40)]
    assert np.isnan(family_size.fit_negative_binomial(women).shares(5)).all()


def test_progression_ratios():
    assert_allclose(family_size.progression_ratios([10, 30, 45, 15]), [0.9, 2 / 3, 0.25, np.nan])


def test_an_open_group_is_spread():
    law = poisson(np.array([[0.3], [2], [8]]))
    spread = family_size.spread_open_group(np.hstack([law.pmf(range(5)), law.sf(4)]))
    assert_allclose(spread, law.pmf(range(46)), rtol=1e-11)
    assert_allclose(family_size.spread_open_group([1, 2, 8], excess=1.25)[:6], [1, 2, 0, 6, 2, 0])
    totals = family_size.spread_open_group([[1, 0, 8], [1, 0, 0], [1, 2, 8]]).sum(axis=-1)
    assert_allclose(totals, [np.nan, 1, 11])


@given(st.floats(0, 5), st.floats(0, 1))
def test_a_thinned_poisson_is_poisson(mean, chance):
    number = np.arange(50)
    found = family_size.thin(poisson.pmf(number, mean), chance)
    assert_allclose(found, poisson.pmf(number, mean * chance), atol=1e-14)


@pytest.mark.parametrize(("boys", "girls", "limit"), [(1, 0, 4), (0, 2, 5), (1, 1, 6), (2, 1, 7), (3, 3, 4)])
def test_stopping_rules_against_every_sequence_of_births(boys, girls, limit):
    p, sizes, share = 0.6, np.zeros(limit + 1), 0
    for births in product([0, 1], repeat=limit):
        chance = p ** sum(births) * (1 - p) ** (limit - sum(births))
        done = (n for n in range(1, limit) if boys <= sum(births[:n]) <= n - girls)
        size = next(done, limit)
        sizes[size] += chance
        share += chance * sum(births[:size]) / size
    found = conception.stopping_rule(p, boys, girls, limit)
    assert_allclose(found.sizes, sizes, atol=1e-15)
    assert_allclose(found.share_of_boys, share)


def test_waiting_for_boys_is_negative_binomial():
    p = np.array([0.4, 0.512, 1, 1.5])
    found, p = conception.stopping_rule(p, boys=3), np.where(p > 1, np.nan, p)
    assert_allclose([found.mean, found.variance], [3 / p, 3 * (1 - p) / p**2])


def test_sons_needed_are_whole():
    found = conception.sons_needed([0.1, 0.3, 0, 1, 0.5, 0.5, 2], [0.001, 0.05, 0.1, 0.1, 1, 0, 0.1])
    assert_array_equal(found, [3, 3, 1, np.inf, 0, np.inf, np.nan])


def test_monthly_rates_tend_to_the_long_run():
    p, losses = np.array([0.2, 0.05, 0.97]), {"loss": 0.04, "sterile_months_after_loss": 3}
    rates = conception.monthly_rates(p, 9, 1500, **losses)
    assert_allclose(rates[0, :3], [0.2, 0.2 * 0.76, 0.2 * 0.76**2])
    expected = np.where(p < 0.96, p / (0.96 - p + 0.04 * 4 + p * 10), np.nan)
    assert_allclose(rates[:, -1], expected)
    assert_allclose(conception.long_run_rate(p, 9, **losses), expected)


def test_waits_of_like_couples_have_no_beta_law():
    assert np.isnan(conception.fit_fecundability([5, 5, 0.5], [20, 10, 3])).all()
