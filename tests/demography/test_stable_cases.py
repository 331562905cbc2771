"""Stable relations and their variances, against Keyfitz's chapters 7 and 15, his article and Lotka."""

import numpy as np
from numpy.testing import assert_allclose

from keyfitz import united_states
from stablepop.demography import ages, cross, lotka, maternity, moments, stable, uncertainty


def birth_rate_by_series(e0, cumulants, r):
    return np.exp(-moments.log_discount(cumulants, r)) / e0


def test_keyfitz1968_table_7_1(case):
    L = case.inputs.L
    L = np.append(L, L[-1] * np.cumprod(case.inputs.survival_ratios_from_45))
    classes = 5 * np.arange(len(L))
    shares = stable.age_distribution(L, classes + 2.5, case.inputs.r)
    case.check(percent=100 * ages.pool(shares, classes, classes[:12]))


def test_keyfitz1968_table_7_4(case):
    us, r = united_states(case.inputs), case.inputs.r_x1000 / 1000
    b, intrinsic = (lotka.intrinsic_birth_rate(us.L, us.midpoints, rate) for rate in (r, us.r))
    case.check(
        b_x1000=1000 * b,
        d_x1000=1000 * (b - r),
        mean_age=stable.structure(
            stable.age_distribution(us.L, us.midpoints, r), us.ages, us.midpoints
        ).mean_age,
        A_r=lotka.mean_age_of_mothers(us.phi, us.midpoints, r),
        intrinsic_b_d_r_x1000=1000 * np.array([intrinsic, intrinsic - us.r, us.r]),
    )


def test_keyfitz1968_table_7_5(case):
    share, L = case.inputs.share, case.inputs.L_over_radix
    r, b = stable.bourgeois_pichat(L, case.inputs.age + 2.5, share)
    case.check(log_ratio=np.log(share / L), intercept=np.log(b), slope=-r, b_x1000=1000 * b)


def test_keyfitz1968_example_7_4_decomposition(case):
    given, printed = case.inputs, case.raw["printed"]
    singly = given.base, given.new_fertility_only, given.new_mortality_only
    effects = cross.decompose(*singly, given.base + printed["total"])
    case.check(
        fertility=effects.fertility,
        mortality=effects.mortality,
        final=given.base + sum(effects),
        fertility_percent=100 * effects.fertility / sum(effects),
    )
    assert_allclose(effects.interaction, given.interaction, atol=1e-12)
    # The final rate as printed is 0.1 too low, all of which would pass for interaction.
    misprinted = cross.decompose(*singly, printed["final"])
    assert_allclose(misprinted, [printed["fertility"], printed["mortality"], -0.1])


def test_keyfitz1968_example_7_4_mean_age_change(case):
    given = case.inputs
    # The slope of the mean age in r is the same series, one order up, with its sign changed.
    higher = np.diag([given.kappa2, given.kappa3, given.kappa4])
    terms = -moments.mean_at_rate(higher, (given.r_1960 + given.r_1965) / 2) * (given.r_1965 - given.r_1960)
    case.check(terms=terms, total=terms.sum())


def test_keyfitz1968_example_7_4_zero_mortality(case):
    classes = np.arange(1000)
    shares = stable.age_distribution(np.ones(1000), classes + 0.5, case.inputs.r)
    case.check(
        percent_under_5=100 * shares[:5].sum(),
        mean_age=stable.structure(shares, classes, classes + 0.5).mean_age,
        percent_fewer_births=100 * (1 - case.inputs.R0 / case.inputs.GRR),
    )


def test_keyfitz1968_table_15_1(case):
    lived = uncertainty.cohort_person_years(case.inputs.lx, case.inputs.age)
    # e0 is 74.005 exactly, which the book rounds upward.
    case.check(Lx=lived, ex=np.floor(100 * np.cumsum(lived[::-1])[::-1] / case.inputs.lx + 0.5) / 100)


def test_keyfitz1968_table_15_3(case):
    age, q, births = case.inputs.age, case.inputs.qx, case.inputs.births
    lx = np.append(1, np.cumprod(1 - q))
    dx, lived = -np.diff(lx), uncertainty.cohort_person_years(lx[:-1], age)
    ax, ex = (lived - np.diff(age, append=90) * lx[1:]) / dx, np.cumsum(lived[::-1])[::-1] / lx[:-1]
    covariance = uncertainty.survivors_covariance(lx, births)
    found = {
        "lx": births * lx[:-1],
        "var_lx": covariance.diagonal()[:-1],
        "dx": births * dx,
        "var_dx": np.diff(np.diff(covariance, axis=0), axis=1).diagonal(),
        "ex": ex,
        "var_ex": uncertainty.ex_variance(lx[:-1], ax, ex, age, uncertainty.qx_variance(q, births * dx)),
    }
    case.check(**{key: values[np.isin(age, case.inputs.report_age)] for key, values in found.items()})


def test_keyfitz1968_table_15_4(case):
    covariance = uncertainty.survivors_covariance(case.inputs.lx_per_100 / 100, 100)
    spread = np.sqrt(covariance.diagonal())
    first, second = np.searchsorted(case.inputs.age, case.inputs.pairs).T
    case.check(correlation=covariance[first, second] / (spread[first] * spread[second]))


def test_keyfitz1968_section_15_1_elasticity(case):
    given, unused = case.inputs, np.nan
    elasticity = uncertainty.ex_elasticity(
        ages=[30, 40, 45],
        lx=[given.l30, given.l40, unused],
        qx=[unused, given.q40, unused],
        ax=[unused, given.a40, unused],
        ex=[given.e30, unused, given.e45],
        at=30,
    )
    case.check(elasticity=elasticity[1])


def test_keyfitz1968_section_15_2_variance_of_b(case):
    # The ratio is the same for any births.
    variance = uncertainty.reproduction_variance_from_births(
        [0.5, 0.5], [22.5, 27.5], [100, 80], 0, case.inputs.b, case.inputs.stable_mean_age
    )
    case.check(
        db_dr=np.sqrt(variance.birth_rate / variance.r), variance_ratio=variance.birth_rate / variance.r
    )


def test_keyfitz_age_sex_table_1_decomposition(case):
    def from_sweden(table):
        return cross.decompose(table[1, 1], table[1, 0], table[0, 1], table[0, 0])

    def mean_of_directions(table):
        effects = from_sweden(table)
        return np.abs(np.array(effects[:2]) + effects.interaction / 2)

    young = case.inputs.percent_under_15
    case.check(
        under_15_from_sweden=from_sweden(young)[:2],
        under_15_from_venezuela=np.abs(from_sweden(young[::-1, ::-1])[:2]),
        dependency_mean=mean_of_directions(case.inputs.dependency_ratio),
        mean_age_mean=mean_of_directions(case.inputs.mean_age),
    )


def test_keyfitz_age_sex_table_1_dependency(case):
    ratio = stable.dependency_ratio(case.inputs.percent_under_15 / 100, case.inputs.percent_65_plus / 100)
    case.check(dependency_ratio=100 * ratio)


def test_keyfitz_age_sex_table_1_us_mortality(case):
    mean_ages = np.append(case.inputs.age[:-1] + 2.5, 90)
    shares = stable.age_distribution(case.inputs.L, mean_ages, case.inputs.r_per_1000 / 1000)
    found = stable.structure(shares, case.inputs.age, mean_ages)
    case.check(
        percent_under_15=100 * found.under_15,
        dependency_ratio=100 * found.dependency,
        percent_65_plus=100 * found.over_65,
        mean_age=found.mean_age,
    )


def test_lotka1939_birth_rate_series(case):
    given = case.inputs
    case.check(
        b_own=birth_rate_by_series(given.L0, given.cumulants, given.r),
        b_borrowed=birth_rate_by_series(given.L0, given.borrowed_cumulants, given.r),
    )


def test_lotka1939_farr_formula(case):
    b, e0 = case.inputs.b, case.inputs.L0
    weight = moments.cumulants_of_moments([e0, case.inputs.L1])[0] / e0
    case.check(
        weight_d=weight,
        d=stable.farr_death_rate(b, e0, weight),
        d_three_quarters=stable.farr_death_rate(b, e0, 0.75),
    )


def test_lotka1939_intrinsic_birth_rate(case):
    given = case.inputs

    def birth_rates(nrr):
        r, first = maternity.root("normal", nrr, given.mu1, given.mu2).real, nrr / given.L0
        second = first * (1 - r * given.mu1) / (1 - r * given.cumulants[0])
        exact = birth_rate_by_series(given.L0, given.cumulants, r)
        return {"b_145": exact, "b_169": first, "b_170": second, "b_171": (first + second) / 2}

    case.check(**birth_rates(given.R0))
    # All four are misprints for that R0. As printed they follow from one that rounds to 1.168.
    for key, printed in case.raw["printed"].items():
        assert birth_rates(1.1675)[key] - 5e-6 < printed < birth_rates(1.1685)[key] + 5e-6, key


def test_lotka1939_table_1(case):
    b = birth_rate_by_series(case.inputs.L0, case.inputs.cumulants, case.inputs.r)
    case.check(b_per_1000=1000 * b, d_per_1000=1000 * (b - case.inputs.r))


def test_lotka1939_table_5(case):
    cumulants = moments.cumulants_of_moments(case.inputs.moments)
    case.check(**{f"lambda{k}": values for k, values in enumerate(cumulants.T, 1)})


def test_lotka1939_table_6(case):
    # Each ratio is the mean age of a^n p(a).
    pairs = np.lib.stride_tricks.sliding_window_view(case.inputs.moments, 2, axis=-1)
    case.check(ratio=moments.cumulants_of_moments(pairs)[..., 0])


def test_lotka1939_table_7(case):
    given = case.inputs
    # Under de Moivre's law survival falls in a line to 0 at twice the life expectancy.
    age = np.linspace(0, 2 * given.L0[6], 11)
    case.check(
        rule_65=stable.stationary_mean_age(given.e, given.age, lag=0),
        rule_66=stable.stationary_mean_age(given.e, given.age),
        de_moivre=stable.stationary_mean_age((age[-1] - age) / 2, age, lag=0),
        lambda1=moments.cumulants_of_moments(np.stack([given.L0, given.L1], axis=-1))[:, 0],
    )


def test_lotka1939_table_13(case):
    """The life table is not printed, so each group is spread evenly about its printed mean age."""
    given, spread = case.inputs, np.linspace(-0.5, 0.5, 201)[1::2]
    women = given.mean_age_women + np.ptp(given.women_ages) * spread
    for key, children in (
        ("J_births", 0 * spread),
        ("J_under_5", given.mean_age_children + np.ptp(given.child_ages) * spread),
    ):
        L, groups = np.ones(201), np.repeat([0, 1, 2], [100, 100, 1])
        shares = stable.age_distribution(L, np.r_[children, women, 50], given.r)
        case.check(**{key: stable.replacement_index(shares, L, groups, (0, 1), (1, 2))})
