import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate

from stablepop.demography import ages, leslie, lotka, sexes
from stablepop.demography.leslie import Leslie
from stablepop.demography.sexes import Rates

rates = st.builds(Rates, *[st.floats(0.02, 0.04)] * 2, *[st.floats(0.005, 0.015)] * 2)


def test_keyfitz_age_sex_table_1a(case):
    given = case.inputs
    stable = sexes.stable_sex_ratios(given.L_male, given.L_female, given.s)
    case.check(
        observed=sexes.sex_ratios(given.males_thousands, given.females_thousands, stable).observed,
        stable=stable,
        stable_70=sexes.stable_sex_ratios([given.L_male_70], [given.L_female_70], given.s)[0],
    )


def test_keyfitz_age_sex_table_2(case):
    case.check(quotient=sexes.sex_ratios(case.inputs.observed, 1, case.inputs.stable).observed_over_stable)


def test_keyfitz_age_sex_england_1881(case):
    # Δ between a group and all the others is the size of that group's difference.
    printed = case.inputs.observed, case.inputs.stable
    case.check(difference=ages.dissimilarity(*(np.stack([x, 100 - x], axis=-1) for x in printed)))
    # With the older ages as one group Δ is the sum of the five, and no more than the article's 1.4 for all.
    observed, stable = (np.append(x, 100 - x.sum()) for x in printed)
    delta = ages.dissimilarity(observed, stable)
    assert delta == pytest.approx(case.expected("difference").sum()) and delta <= 1.4
    assert ages.dissimilarity(7 * stable, observed / 100) == pytest.approx(delta)


def test_keyfitz_age_sex_mortality_ratio_indices(case):
    men = case.inputs.male_population
    male = case.inputs.male_deaths / men
    case.check(population_weighted=sexes.mean_ratio(male, male / case.inputs.ratio, men))
    deaths = case.inputs.male_deaths
    aggregative = sexes.aggregative_ratio(male, male / case.inputs.ratio, men)
    assert aggregative == pytest.approx(deaths.sum() / (deaths / case.inputs.ratio).sum())


def test_keyfitz1968_section_13_1_karmel(case):
    given = case.inputs
    s, midpoints = given.male_births / given.female_births, given.age + 2.5
    phi = lotka.net_maternity(
        given.female_Lx / 1e5, given.births_by_mother / given.female_Kx_thousands / 1e3, s
    )
    stable = sexes.stable_sex_ratios(given.male_Lx, given.female_Lx, s)
    quotient = sexes.sex_ratios(given.male_Kx_thousands, given.female_Kx_thousands, stable)[-1]
    generation_time = lotka.generation_time(phi, midpoints, lotka.real_root(phi, midpoints))
    case.check(rm_minus_rf_per_1000=1000 * sexes.karmel_gap(quotient, phi, generation_time))


def test_keyfitz1968_section_13_2_male_rates(case):
    for sex in ("female", "male"):
        r = getattr(case.inputs, f"r_{sex}")
        b = lotka.intrinsic_birth_rate(case.inputs.male_Lx / 1e5, case.inputs.age + 2.5, r)
        case.check(**{f"b_at_{sex}_r": 1000 * b, f"d_at_{sex}_r": 1000 * (b - r)})


def test_keyfitz1968_table_13_3(case):
    given = case.inputs
    ratio = sexes.ultimate_ratio(Rates(given.bm, given.bf, given.dm, given.df))
    case.check(ultimate_sex_ratio=ratio, karmel_birth_rate=given.bm / ratio)


def test_keyfitz1968_table_13_4(case):
    given = case.inputs
    s = given.births[0] / given.births[1]
    case.check(
        s=s,
        crude_birth_rates=1000 * given.births / given.population,
        crude_death_rates=1000 * given.deaths / given.population,
        female_dominant=sexes.ultimate_ratio(Rates(s * given.fd_bf, given.fd_bf, given.fd_dm, given.fd_df)),
        male_dominant=sexes.ultimate_ratio(Rates(given.md_bm, given.md_bm / s, given.md_dm, given.md_df), 1),
    )


def test_keyfitz1968_table_13_5(case):
    given = case.inputs
    norway, t, lag = Rates(given.bm, given.bf, given.dm, given.df), given.t.astype(int), given.lag
    for start in ("even", "women_only"):
        first = np.array(sexes.path(norway, *getattr(given, f"start_{start}"), lag, male_dominance=0.5))
        men, women = np.hstack([first[:, :-1], sexes.path(norway, *first[:, -1], 300 - lag)])
        dominance = np.r_[[0.5] * lag, women / (men + women)]
        case.check(**{f"{start}_M": men[t], f"{start}_F": women[t], f"{start}_D": dominance[t]})


def test_keyfitz1968_table_13_6(case):
    bm, bf, s, gap = case.inputs.bm_star, case.inputs.bf, case.inputs.s, case.inputs.dm_minus_df
    both = sexes.reconcile(Rates(bm, bf, gap, 0), s)
    choices = Rates([bm, s * bf, bm, both.boys], [bm / s, bf, bf, both.girls], gap, 0)
    case.check(
        epsilon=both.boys - bm,
        bm_compromise=both.boys,
        bf_compromise=both.girls,
        female_dominant=sexes.ultimate_ratio(choices, 0),
        male_dominant=sexes.ultimate_ratio(choices, 1),
    )


def test_keyfitz1968_table_14_2(case):
    survival = np.r_[np.ones(10), 0]
    male, female = (
        Leslie(getattr(case.inputs, f"{sex}_coefficients"), survival) for sex in ("male", "female")
    )
    roots = leslie.eigenvalues(sexes.mixed_dominance(male, female, case.inputs.D))
    r = leslie.growth_rates(roots, 5)
    case.check(lambda1=roots[:, 0].real, r1=r[:, 0].real, r2_real=r[:, 1].real, r2_imag=r[:, 1].imag)
    case.check(D0_negative_root=roots[-1, 9].real)
    for D, found in zip(case.inputs.D, roots, strict=True):
        pairs = found[found.imag > 0][[0, 1, 3, 2] if D == 0 else slice(None)]
        case.check(**{f"D{D:g}_real": pairs.real, f"D{D:g}_imag": pairs.imag})


def test_lotka1939_male_reproduction(case):
    case.check(R0_male=sexes.implied_nrr(case.inputs.rho, case.inputs.T_male))


@given(rates, st.sampled_from([0, 1e-12, 0.3, 0.5, 1]))
def test_the_ultimate_ratio_is_kept_by_the_path(rates, dominance):
    ratio = sexes.ultimate_ratio(rates, dominance)
    men, women = sexes.path(rates, ratio, 1, 3, dominance)
    assert_allclose(men / women, ratio, rtol=1e-10)


def test_the_geometric_ratio_is_the_limit_of_its_equations():
    bm, bf, dm, df = given = Rates(0.026, 0.023, 0.012, 0.008)

    def change(_, n):
        return np.sqrt(n.prod()) * np.array([bm, bf]) - np.array([dm, df]) * n

    men, women = integrate.solve_ivp(change, (0, 1000), [1, 2], rtol=1e-10).y[:, -1]
    assert sexes.ultimate_ratio_geometric(given) == pytest.approx(men / women, rel=1e-8)


def test_there_is_no_ultimate_ratio_where_women_dwindle_faster_than_men_die():
    assert np.isnan(sexes.ultimate_ratio(Rates(0.01, 0.01, 0.005, 0.03)))


def test_the_joint_rate_gives_the_growth_of_two_generations():
    r = sexes.joint_rate(np.log(1.5) / 32, np.log(1.2) / 27, 32, 27)
    assert np.exp(r * 59) == pytest.approx(1.5 * 1.2)


def test_the_squeeze_sets_women_against_older_men_but_not_the_open_group():
    assert_allclose(sexes.marriage_squeeze([9, 6, 5, 20], [8, 10, 4, 30]), [0.75, 0.5, np.nan, np.nan])


def test_ages_without_female_deaths_are_left_out_of_the_mean_ratio():
    assert sexes.mean_ratio([0.1, 0.2, 0.4], [0, 0.1, 0.1], [5, 1, 1]) == pytest.approx(3)
