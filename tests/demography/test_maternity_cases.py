"""Cumulants of net maternity and its three curves, against Keyfitz's chapters 5 and 6."""

import numpy as np

from keyfitz import from_age_0, united_states
from stablepop.demography import lotka, maternity, moments
from stablepop.demography.maternity import CURVES


def corrected(phi, midpoints):
    return moments.sheppard(moments.cumulants(phi, midpoints), 5)


def check_cumulants(case, phi, midpoints):
    case.check(R0=moments.raw(phi, midpoints)[0])
    case.check(**{f"kappa{k}": value for k, value in enumerate(corrected(phi, midpoints), 1)})


def check_periods(case, phi, midpoints):
    roots, cumulants = lotka.roots(phi, 5), corrected(phi, midpoints)
    case.check(
        mu=cumulants[0],
        T=lotka.generation_time(phi, midpoints, roots[0].real),
        A_r=lotka.mean_age_of_mothers(phi, midpoints, roots[0].real),
        period=2 * np.pi / roots[1].imag,
        criterion=maternity.skew_criterion(cumulants) ** 2,
    )


def check_areas(case):
    given = case.inputs
    case.check(
        **{curve: maternity.areas(curve, given.R0, given.mu, given.var, given.age) for curve in CURVES}
    )


def check_moments(case):
    phi, midpoints = from_age_0(case.inputs)
    mean, variance = corrected(phi, midpoints)[:2]
    case.check(R0=moments.raw(phi, midpoints)[0], mu=mean, var=variance)


def test_keyfitz1968_table_5_5_canada_1965(case):
    check_cumulants(case, *from_age_0(case.inputs))


def test_keyfitz1968_table_5_5_us_1964(case):
    us = united_states(case.inputs)
    check_cumulants(case, us.phi, us.midpoints)


def test_keyfitz1968_table_6_1(case):
    cumulants = np.stack([case.inputs.mu, case.inputs.var], axis=-1)
    case.check(A_r_normal=moments.mean_at_rate(cumulants, case.inputs.r_x1000 / 1000))


def test_keyfitz1968_table_6_2(case):
    case.check(density=maternity.density("hadwiger", 1, case.inputs.mu, case.inputs.var, case.inputs.age))


def test_keyfitz1968_table_6_3_canada_1965(case):
    check_periods(case, *from_age_0(case.inputs))


def test_keyfitz1968_table_6_3_us_1964(case):
    us = united_states(case.inputs)
    check_periods(case, us.phi, us.midpoints)


def test_keyfitz1968_table_6_4_canada_1965(case):
    check_areas(case)


def test_keyfitz1968_table_6_4_france_1959_63(case):
    check_areas(case)


def test_keyfitz1968_table_6_4_sweden_1793_97(case):
    check_areas(case)


def test_keyfitz1968_table_6_4_venezuela_1963(case):
    check_areas(case)


def test_keyfitz1968_table_6_4_moments_france_1959_63(case):
    check_moments(case)


def test_keyfitz1968_table_6_4_moments_sweden_1793_97(case):
    check_moments(case)


def test_keyfitz1968_table_6_4_moments_venezuela_1963(case):
    check_moments(case)
    case.check(r_x1000=1000 * lotka.real_root(*from_age_0(case.inputs)))


def test_keyfitz1968_table_6_5(case):
    given = case.inputs
    cumulants = {curve: maternity.cumulants(curve, given.mu, given.var) for curve in ("wicksell", "hadwiger")}
    cumulants["observed"] = np.stack([given.mu, given.var, given.kappa3, given.kappa4], axis=-1)
    for name, each in cumulants.items():
        case.check(**dict(zip((f"beta1_{name}", f"beta2_{name}"), moments.pearson(each), strict=True)))


def test_keyfitz1968_table_6_6(case):
    given, midpoints = case.inputs, case.inputs.age + 2.5
    schedules = {name: getattr(given, f"phi_{name}") for name in (*CURVES, "observed")}
    for name, phi in schedules.items():
        for rates in ("nonpositive", "positive"):
            case.check(**{f"psi_{rates}_{name}": lotka.psi(phi, midpoints, getattr(given, f"r_{rates}"))})
    cumulants = corrected(list(schedules.values()), midpoints)
    case.check(
        **dict(zip(("mu", "var", "kappa3", "kappa4"), cumulants.T, strict=True)),
        **dict(zip(("beta1", "beta2"), moments.pearson(cumulants), strict=True)),
        closed_form_psi_at_minus_0_1=[
            maternity.psi(curve, given.R0, given.mu, given.var_raw, -0.1) for curve in CURVES
        ],
    )


def test_keyfitz1968_table_6_7(case):
    cumulants = np.stack([case.inputs.mu, case.inputs.var, case.inputs.kappa3], axis=-1)
    case.check(criterion=maternity.skew_criterion(cumulants) ** 2)
    assert maternity.best_curve(cumulants).tolist() == ["wicksell", "wicksell", "wicksell", "hadwiger"]


def test_keyfitz1968_table_6_8(case):
    given, us = case.inputs, united_states(case.inputs)
    years = {
        1964: (us.phi.sum(), *moments.cumulants(us.phi, us.midpoints, 2)),
        1963: (np.exp(given.ln_R0_1963), given.mu_1963, given.var_sheppard_1963 + 25 / 12),
    }
    for year, parameters in years.items():
        case.check(**{f"{curve}_{year}": maternity.root(curve, *parameters, wave=1) for curve in CURVES})
    case.check(ungraduated_1964=lotka.roots(us.phi, 5)[1])


def test_keyfitz1968_example_6_2_normal_root(case):
    case.check(r=maternity.root("normal", case.inputs.R0, case.inputs.mu, case.inputs.var).real)


def test_keyfitz1968_example_6_4_damping(case):
    given = case.inputs
    hadwiger = maternity.least_damping_variance(np.exp(given.r * given.mu), 2 * np.pi / given.mu)
    case.check(
        sd_normal=np.sqrt(maternity.least_damping_variance(given.R0, given.v)),
        var_hadwiger=hadwiger,
        sd_hadwiger=np.sqrt(hadwiger),
    )


def test_keyfitz1968_example_6_5_hadwiger_ordinates(case):
    ordinates = maternity.density(
        "hadwiger", case.inputs.R0, case.inputs.mu, case.inputs.var, case.inputs.age
    )
    case.check(ordinates=ordinates, cubic_area=ordinates @ [-1, 13, 13, -1] * 5 / 24)


def test_keyfitz1968_example_6_5_real_roots(case):
    given = case.inputs
    roots = {
        curve: 1000 * maternity.root(curve, np.exp(given.ln_R0), given.mu, given.var).real for curve in CURVES
    }
    case.check(**roots, gap=roots["normal"] - roots["wicksell"])
