"""Lotka's equation and its finite approximations, against Keyfitz's chapters 5 and 11 and Lotka."""

import numpy as np

from keyfitz import from_age_0, united_states
from stablepop.demography import (
    approximations,
    leslie,
    lotka,
    maternity,
    moments,
    renewal,
    sexes,
    stable,
    variable_r,
)


def test_keyfitz1968_table_5_1(case):
    phi, midpoints = from_age_0(case.inputs)
    case.check(
        psi_wide=lotka.psi(phi, midpoints, case.inputs.r_wide),
        psi_near_zero=lotka.psi(phi, midpoints, case.inputs.r_near_zero),
        r=lotka.real_root(phi, midpoints),
    )


def test_keyfitz1968_table_5_3(case):
    us = united_states(case.inputs)
    for name, phi in (("conventional", us.phi), ("by_sex", case.inputs.phi_by_sex)):
        nrr, (mean, variance) = lotka.psi(phi, us.midpoints, 0), moments.cumulants(phi, us.midpoints, 2)
        found = {
            "R0": nrr,
            "ln_R0": np.log(nrr),
            "mu": mean,
            "var_raw": variance,
            "1000r_normal": 1000 * maternity.root("normal", nrr, mean, variance).real,
            "1000r": 1000 * lotka.real_root(phi, us.midpoints),
        }
        case.check(**{f"{name}_{key}": value for key, value in found.items()})


def test_keyfitz1968_example_5_3_iteration(case):
    us = united_states(case.inputs)
    iterates = [case.inputs.r_start]
    for _ in range(2):
        iterates.append(iterates[-1] + np.log(lotka.psi(us.phi, us.midpoints, iterates[-1])) / 27.5)
    mean, variance, third = moments.sheppard(moments.cumulants(us.phi, us.midpoints, 3), 5)
    case.check(
        iterate_1=iterates[1],
        iterate_2=iterates[2],
        r_method_B=approximations.real_root(us.phi, 5, "midpoint"),
        r_method_A=approximations.real_root(us.phi, 5, "matrix"),
        r_point=maternity.root("normal", us.phi.sum(), mean, 0).real,
        r_normal_sheppard_x1000=1000 * maternity.root("normal", us.phi.sum(), mean, variance).real,
        skew_term_x1e6=-1e6 * moments.log_discount([0, 0, third], us.r) / mean,
    )


def test_keyfitz1968_example_5_6_generation_length(case):
    phi, midpoints = from_age_0(case.inputs)
    r = lotka.real_root(phi, midpoints)
    mothers = lotka.mean_age_of_mothers(phi, midpoints, r)
    mean, variance, third = moments.sheppard(moments.cumulants(phi, midpoints, 3), 5)
    case.check(
        r=r,
        mu=mean,
        A_r=mothers,
        mean_of_mu_and_A_r=(mean + mothers) / 2,
        T=lotka.generation_time(phi, midpoints, r),
        kappa3_r2_over_12=third * r**2 / 12,
        R0_squared=np.convolve(phi, phi).sum(),
        mean_generations_1_2_3=mean * np.arange(1, 4),
        var_generations_1_2_3=variance * np.arange(1, 4),
    )


def test_keyfitz1968_table_5_8(case):
    us = united_states(case.inputs)
    roots = lotka.roots(us.phi, 5)
    q = case.inputs.initial_births * renewal.cohort_coefficients(us.phi, 5, roots)
    case.check(
        r1=roots[0].real,
        r2=roots[1],
        r4=roots[2],
        Q1=q[0].real,
        Q2=q[1],
        Q4=q[2],
        phi=us.phi[2:],
        A_r=lotka.mean_age_of_mothers(us.phi, us.midpoints, us.r),
        mu=lotka.mean_age_of_mothers(us.phi, us.midpoints, 0),
    )


def test_keyfitz1968_table_5_9(case):
    us, t = united_states(case.inputs), case.inputs.t
    roots = lotka.roots(us.phi, 5)
    q = case.inputs.initial_births * renewal.cohort_coefficients(us.phi, 5, roots)
    path = [case.inputs.initial_age_0_4 * np.eye(18)[0]]
    for _ in range(40):
        path.append(leslie.advance(us.matrix, path[-1]))
    case.check(
        one_term=renewal.from_roots(roots[:1], q[:1], t),
        three_terms=renewal.from_roots(roots[:2], q[:2], t),
        five_terms=renewal.from_roots(roots[:3], q[:3], t),
        matrix_from_t_5=np.array(path)[t[1:].astype(int) // 5, 0] / 5,
    )


def test_keyfitz1968_example_7_1_ever_born(case):
    births, years = case.inputs.births, case.inputs.year
    case.check(
        two_points=renewal.ever_born(births[[0, -1]], years[[0, -1]]) / 1e9,
        five_points=renewal.ever_born(births, years) / 1e9,
    )


def test_keyfitz1968_table_11_1(case):
    gap = approximations.root_shift(case.inputs.r_B_x1000 / 1000, case.inputs.A_r, 5, "matrix")
    case.check(predicted_gap=1000 * gap)


def check_methods_a_and_b(case):
    phi, midpoints = from_age_0(case.inputs)
    r = lotka.real_root(phi, midpoints)
    case.check(
        r_A_x1000=1000 * approximations.real_root(phi, 5, "matrix"),
        r_B_x1000=1000 * r,
        A_r=lotka.mean_age_of_mothers(phi, midpoints, r),
    )


def test_keyfitz1968_table_11_1_canada_1965(case):
    check_methods_a_and_b(case)
    case.check(r2_A=approximations.matrix_roots(from_age_0(case.inputs)[0], 5)[1])


def test_keyfitz1968_table_11_1_netherlands_1965(case):
    check_methods_a_and_b(case)


def test_keyfitz1968_table_11_2(case):
    given, ages = case.inputs, np.arange(60, 80, 5)
    case.check(
        midpoint=1 / lotka.intrinsic_birth_rate(given.L_60_to_75[1:2], [67.5], given.r),
        corrected=approximations.stable_groups(given.L_60_to_75, ages + 2.5, given.r, 5)[1],
        cubic=approximations.stable_groups_cubic(given.l_60_to_75, ages, given.r)[1],
        single_years=1 / lotka.intrinsic_birth_rate(given.L1_65_to_69, np.arange(65.5, 70), given.r),
    )


def test_keyfitz1968_table_11_3(case):
    given = case.inputs
    matrix = approximations.StableParameters(
        given.r_x1000 / 1000, given.b_x1000 / 1000, given.K_0_20_40, given.mean_age, given.T
    )
    shift = approximations.root_shift(matrix.r, given.T, 5, "matrix")
    found = approximations.matrix_to_midpoint(matrix, [2.5, 22.5, 42.5], shift, given.var_age)
    case.check(
        r_x1000=1000 * found.r,
        b_x1000=1000 * found.birth_rate,
        K_0_20_40=found.groups,
        mean_age=found.mean_age,
        T=found.generation_time,
    )


def test_keyfitz1968_table_11_4_mexico_1960(case):
    phi = [0.0]
    for mean in case.inputs.u[:-1]:
        phi.append(2 * mean - phi[-1])
    midpoint, matrix = lotka.roots(phi, 5), approximations.matrix_roots(phi, 5)
    histogram = approximations.histogram_roots(phi, 5, midpoint)
    for name, roots in (("B", midpoint), ("C", histogram), ("A", matrix)):
        case.check(**{f"r1_{name}": roots[0].real, f"r2_{name}": roots[1]})


def test_keyfitz1968_example_11_1_grouping_factor(case):
    case.check(factor=approximations.grouping_factor(case.inputs.r, 5))


def test_keyfitz1968_example_11_1_survival_ratio(case):
    L, lx, r = case.inputs.L_35_to_50, case.inputs.l_35_to_55, case.inputs.r
    plain = approximations.survival_under_growth(L, 0, 5)[1]
    corrected = [
        approximations.survival_under_growth(L, r, 5, side)[1] for side in ("older", "younger", "both")
    ]
    # Equation 11.1.18 is the book's short cut to the last of these, through q.
    corrected.append(plain * (1 + 5 / 48 * r * np.dot([-1, -1, 1, 1], 1 - lx[1:] / lx[:-1])))
    groups = approximations.stable_groups_cubic(lx, np.arange(35, 60, 5), r)
    case.check(
        uncorrected=plain,
        factors=np.array(corrected) / plain,
        corrected=corrected,
        cubic=np.exp(5 * r) * groups[2] / groups[1],
    )


def test_keyfitz1968_example_11_4_Q_constant(case):
    us = united_states(case.inputs)
    founders = renewal.births_to_founders(us.women, us.L, us.phi)
    q = renewal.coefficients(founders, us.phi, 5, [us.r], half_steps=False)
    mothers = lotka.mean_age_of_mothers(us.phi, us.midpoints, us.r)
    now, soon, late = renewal.from_roots([us.r], q, [0, 5, 100])
    projected = np.linalg.matrix_power(leslie.dense(us.matrix), 20) @ us.women
    case.check(
        V=now * mothers,
        A_r=mothers,
        Q1=q[0].real,
        growth_5_years=soon / now,
        births_at_100=late,
        matrix_births_at_100=renewal.births_to_founders(projected, us.L, us.phi)[0],
        matrix_V=stable.total_reproductive_value(us.matrix, us.women, us.L[0], 5),
        matrix_stable_equivalent=leslie.stable_equivalent(us.matrix, us.women),
    )


def test_keyfitz1968_exhibit_11_1(case):
    given, r = case.inputs, case.inputs.r_B_x1000 / 1000
    corrected = np.array([given.mu, given.var, given.kappa3, given.kappa4])
    mothers = moments.mean_at_rate(corrected - moments.sheppard(np.zeros(4), 5), r)
    for key, method in (("A", "matrix"), ("C", "histogram"), ("B_with_grouping_correction", "grouped")):
        case.check(**{key: 1000 * (r + approximations.root_shift(r, mothers, 5, method))})


def test_lotka1939_birth_ratio(case):
    earlier = case.inputs.birth_rate_1900 * case.inputs.population_1900
    generation = 28.5
    r = variable_r.growth_rates([earlier], [case.inputs.births_1928], generation)[0]
    case.check(births_1900=earlier, ratio=sexes.implied_nrr(r, generation))


def test_lotka1939_generations(case):
    given, n = case.inputs, case.inputs.generation
    births = given.N * maternity.density("normal", given.R0**n, n * given.mu1, n * given.mu2, [given.t])[:, 0]
    case.check(births=births, total=births.sum(), percent=100 * births / births.sum())


def test_lotka1939_intrinsic_rate(case):
    nrr, mean, variance = case.inputs.R0, case.inputs.mu1, case.inputs.mu2
    point, normal = maternity.root("normal", nrr, mean, [0, variance]).real
    case.check(ln_R0=point * mean, r_164=np.expm1(point * mean) / mean, r_163=point, r_167=normal)
