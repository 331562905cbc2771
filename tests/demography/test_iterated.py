import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

from book_case import Case
from keyfitz import from_age_0
from stablepop.demography import ages, childhood, graduation, iterated, life_table, lotka, maternity

AGES = np.r_[0, 1, 5:90:5]
FIVES = np.r_[0:90:5]
US = Case("keyfitz1968_table_1_3")
RATES = US.inputs.deaths / US.inputs.population
COUNTS = ages.pool(US.inputs.population, AGES, FIVES)


def test_keyfitz1968_table_1_3(case):
    table, radix = iterated.keyfitz(RATES, AGES, COUNTS), case.inputs.radix
    growth = iterated.local_growth(COUNTS, ages.pool(table.nLx, AGES, FIVES))[AGES // 5]
    case.check(
        nqx=table.qx,
        lx=radix * table.lx,
        ndx=radix * table.dx,
        nLx=radix * table.nLx,
        nmx=table.mx,
        nax=table.ax,
        Tx=radix * table.Tx,
        ex=table.ex,
        nrx=growth,
        nMx=RATES,
    )


def test_keyfitz1968_example_1_2_local_rate(case):
    # Only the neighbours of 25-29 enter, so any value serves between them.
    (K20, K30), (L20, L30) = case.inputs.K_20_30, case.inputs.L_20_30
    r = iterated.local_growth([K20, 1, K30], [L20, 1, L30])[1]
    table = life_table.from_survivors(US.expected("lx"), US.expected("nLx"), AGES)
    unrounded = iterated.keyfitz(RATES, AGES, COUNTS)
    assert_allclose(1e5 * table.lx[5:9], case.inputs.l_20_25_30_35)
    implied = iterated.implied_rates(table, AGES, r)[6]
    assert implied == pytest.approx(iterated.implied_rates(unrounded, AGES, r)[6], abs=2.2e-6)
    case.check(
        r=r,
        exp_minus_10r=np.exp(-10 * r),
        exp_minus_5r=np.exp(-5 * r),
        exp_5r=np.exp(5 * r),
        M_prime=implied,
        first_term=implied + r,
    )


def test_keyfitz1968_table_2_2_survival(case):
    lx = case.inputs.radix * np.cumprod(np.r_[1, 1 - case.inputs.nqx[:-1]])
    L = ages.pool(iterated.person_years(lx, AGES), AGES[:-1], FIVES[:-1])
    case.check(nLx_0_to_45=L[:10], L50=L[10], l20=lx[5], l60=lx[13])
    ratios, printed = L[10:] / L[9:-1], case.raw["printed"]["survival_45_to_75"]
    assert_allclose(ratios[:-1], printed[:-1], rtol=0, atol=case.raw["tolerance"]["survival_45_to_75"])
    # The book's rule at 80-84 is unknown. The case's recomputed ratio is a plain cubic's, 1.5% above the
    # print; ours is the trapezoid's, whose ratio the case gives as 0.68841 against the printed 0.68817.
    assert ratios[-1] == pytest.approx(0.68841, abs=case.raw["tolerance"]["survival_45_to_75"])


def test_keyfitz1968_section_10_2_interpolation(case):
    # The book interpolates in three earlier examples, which are here computed from their own inputs.
    netherlands = from_age_0(Case("keyfitz1968_table_5_1").inputs)
    rates, r = case.inputs.r, lotka.real_root(*netherlands)
    psi = lotka.psi(*netherlands, rates)
    case.check(r_quadratic=np.polyfit(psi, rates, 2).sum(), r_linear=np.interp(1, psi[::-1], rates[::-1]))
    # The book says that the parabola gives the root to seven decimals; it does to six.
    assert r == pytest.approx(case.expected("r_quadratic"), abs=5e-7)
    case.check(psi_slope=np.polyval(np.polyder(np.polyfit(rates, psi, 2)), r))
    # It puts the slope that it prints within 0.01 of the mean age of mothers.
    mothers = lotka.mean_age_of_mothers(*netherlands, r)
    assert mothers == pytest.approx(-case.raw["printed"]["psi_slope"], abs=0.01)

    canada = Case("keyfitz1968_example_6_5_hadwiger_ordinates").inputs
    curve = "hadwiger", canada.R0, canada.mu, canada.var
    ordinates = maternity.density(*curve, np.linspace(25, 30, 11))
    case.check(simpson=integrate.simpson(ordinates, dx=0.5))
    case.check(simpson=maternity.areas(*curve, [0, 25, 30])[1])

    table = iterated.keyfitz(RATES, AGES, COUNTS)
    lx, mx = (dict(zip(AGES, column, strict=True)) for column in (1e5 * table.lx, table.mx))
    trapezoid, bend = 2.5 * (lx[60] + lx[65]), 2 * lx[30] - lx[25] - lx[35]
    case.check(
        mu50_three_point=(lx[45] - lx[55]) / (10 * lx[50]),
        mu50_four_point=(lx[45] / 3 + lx[50] / 2 - lx[55] + lx[60] / 6) / (5 * lx[50]),
        mu50_mean_of_rates=(mx[45] + mx[50]) / 2,
        L60_trapezoid=trapezoid,
        L60_correction=1e5 * iterated.person_years(table.lx, AGES)[13] - trapezoid,
        leave_one_out_error=[bend, bend, -bend / 2],
    )


def test_keyfitz1968_example_1_1_e1_decomposition(case):
    for year in (1930, 1964):
        l1, l70, T1, T70 = getattr(case.inputs, f"l1_l70_T1_T70_{year}")
        table = life_table.from_survivors([l1, l70], [T1 - T70, T70], [1, 70])
        found = {"e1": table.ex[0], "e70": table.ex[1], "a_1_to_70": table.ax[0], "l70_over_l1": table.lx[1]}
        case.check(**{f"{key}_{year}": value for key, value in found.items()})


def test_keyfitz1968_example_1_2_infant_q0(case):
    (deaths, later), (earlier, births) = case.inputs.infant_deaths_1964_1965, case.inputs.births_1963_1964
    cohort = childhood.cohort_q0(deaths, later, births, case.inputs.separation_factor)
    period = childhood.period_q0(deaths, births, earlier, case.inputs.separation_factor)
    case.check(
        q0_cohort=cohort,
        q0_period=period,
        q0_no_separation=childhood.period_q0(deaths, births, earlier, 0),
        percent_above_cohort=100 * (cohort / case.inputs.q0_table_1_3 - 1),
        percent_above_period=100 * (period / case.inputs.q0_table_1_3 - 1),
    )


def test_keyfitz1968_example_10_4_hyperbola(case):
    for year in (1962, 1964):
        curve = childhood.hyperbola(*getattr(case.inputs, f"l1_l5_{year}"))
        found = dict(zip(("a", "b", "L0", "L1_4"), (*curve, *curve.person_years([0, 1, 5])), strict=True))
        case.check(**{f"{key}_{year}": value for key, value in found.items()})
    case.check(l10_1962=childhood.hyperbola(*case.inputs.l1_l5_1962).survival([10])[0])


def test_keyfitz1968_example_10_4_singapore(case):
    curve = childhood.hyperbola(*case.inputs.l1_l5 / case.inputs.radix)
    infants, children = curve.death_rates([0, 1, 5], case.inputs.r)
    case.check(M0=infants, M1_4=children)


def test_keyfitz1968_table_10_6(case):
    births, radix = case.inputs.births_1965_back_to_1960, case.inputs.radix
    curve = childhood.from_births(case.inputs.deaths_0, case.inputs.deaths_1_4, births)
    l1, l5 = radix * curve.survival([1, 5])
    deaths = childhood.expected_deaths(curve, births)
    case.check(
        l1=l1,
        l5=l5,
        a=curve.a,
        b=curve.b,
        Lx=radix * curve.person_years(np.arange(6)),
        expected_deaths_0=deaths[0],
        expected_deaths_1_4=np.append(deaths[1:, 0], 0) + np.append(0, deaths[1:, 1]),
    )


@given(
    st.lists(st.one_of(st.just(0.0), st.floats(1e-9, 5)), min_size=18, max_size=18),
    st.lists(st.one_of(st.just(0.0), st.floats(1, 1e7)), min_size=18, max_size=18),
)
def test_any_rates_and_counts_give_a_sound_table(closed, counts):
    table = iterated.keyfitz([*closed, 0.3], AGES, counts)
    assert table.reason == ""
    assert ((table.ax[:-1] > 0) & (table.ax[:-1] < np.diff(AGES))).all()
    assert ((table.qx >= 0) & (table.qx <= 1)).all()
    assert_array_equal(table.qx[:-1] == 0, np.array(closed) == 0)
    assert_allclose(table.dx, table.mx * table.nLx, rtol=1e-9)


def test_a_stationary_population_keeps_its_rates():
    stationary = iterated.keyfitz(RATES, AGES, np.zeros(18))
    table = iterated.keyfitz(RATES, AGES, ages.pool(stationary.nLx, AGES, FIVES))
    assert_allclose(table.mx, RATES, rtol=1e-9)


def test_single_ages_agree_with_the_book_as_its_four_programs_did():
    single = graduation.split_death_rates(RATES, AGES, "male")
    assert iterated.keyfitz(single, np.arange(86), COUNTS).ex[0] == pytest.approx(66.9, abs=0.04)


def test_a_population_does_not_depend_on_its_neighbours():
    table = iterated.keyfitz([RATES, 4 * RATES, np.nan * RATES], AGES, COUNTS)
    assert_array_equal(table.ex[0], iterated.keyfitz(RATES, AGES, COUNTS).ex)
    assert table.reason.tolist() == ["", "", "missing_rate"]


def test_other_age_groups_are_refused():
    with pytest.raises(ValueError, match="needs the ages"):
        iterated.keyfitz(RATES[1:], FIVES, COUNTS)
