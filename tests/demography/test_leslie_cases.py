"""Keyfitz's chapters 2 and 3, against his printed figures."""

import numpy as np

from stablepop.demography import ages, leslie, lotka
from stablepop.demography.leslie import Leslie


def schedules(inputs):
    """Person-years, fertility and the sex ratio at birth of table 2.1."""
    ratio = inputs.total_births / inputs.female_births - 1
    return inputs.nLx / inputs.radix, inputs.births_both_sexes / inputs.population, ratio


def united_states(inputs):
    return leslie.build(*schedules(inputs), open_ended=False)


def roots_of(polynomial):
    """A matrix without deaths has its first row as its characteristic polynomial."""
    return leslie.eigenvalues(Leslie(-polynomial[1:], np.append(np.ones(len(polynomial) - 2), 0)))


def upper_by_real_part(roots):
    return np.sort(roots[roots.imag > 0])[::-1]


def per_newborn(matrix, L0):
    """The book scales reproductive value to a newborn, not to the first class."""
    return leslie.reproductive_value(matrix) * 5 * np.sqrt(leslie.dominant_root(matrix)) / L0


def test_keyfitz1968_table_2_1(case):
    L, fertility, ratio = schedules(case.inputs)
    phi = lotka.net_maternity(L, fertility, ratio)
    coefficients = united_states(case.inputs).first_row * L / L[0]
    case.check(female_fraction=1 / (1 + ratio), Fx=phi / L, phi=phi, phi_mean=coefficients, R0=phi.sum())


def test_keyfitz1968_table_2_2(case):
    matrix = united_states(case.inputs)
    case.check(first_row=matrix.first_row, subdiagonal=matrix.survival[:-1])


def test_keyfitz1968_table_2_3(case):
    matrix = Leslie(case.inputs.first_row, np.append(case.inputs.subdiagonal, 0))
    path = [case.inputs.population_thousands]
    for _ in range(7):
        path.append(leslie.advance(matrix, path[-1]))
    case.check(projected_thousands=path[1:])


def test_keyfitz1968_table_3_2(case):
    for name in (
        "england_wales_1960_62_male",
        "england_wales_1960_62_female",
        "honduras_1959_61_female",
        "japan_1959_61_female",
    ):
        observed, stable = (getattr(case.inputs, f"{kind}_{name}") for kind in ("observed", "stable"))
        case.check(**{f"delta_{name}": ages.dissimilarity(observed, stable)})
    square = case.inputs.matrix_england_wales_female
    vector = leslie.stable_vector(Leslie(square[0], np.append(np.diag(square, -1), 0)))
    case.check(
        stable_under_45_england_wales_female=vector
        * case.inputs.stable_england_wales_1960_62_female[:3].sum()
    )


def test_keyfitz1968_table_3_3(case):
    for name in ("mexico", "united_states"):
        roots = roots_of(getattr(case.inputs, f"polynomial_{name}"))
        case.check(**{f"lambda1_{name}": roots[0].real, f"complex_roots_{name}": upper_by_real_part(roots)})


def test_keyfitz1968_table_3_4(case):
    value = per_newborn(united_states(case.inputs), case.inputs.nLx[0] / case.inputs.radix)
    aggregate = value * case.inputs.population / 1000
    case.check(
        reproductive_value=value,
        aggregate_thousands=aggregate,
        V_thousands=aggregate.sum(),
        aggregate_scaled_to_printed_V=aggregate / aggregate.sum() * case.raw["printed"]["V_thousands"],
    )


def test_keyfitz1968_table_3_4_males(case):
    L = case.inputs.nLx / 100_000
    first_row = np.pad(case.inputs.characteristic_coefficients, (0, 7)) * L[0] / L
    matrix = Leslie(first_row, np.append(L[1:] / L[:-1], 0))
    value = per_newborn(matrix, L[0])
    men = np.pad(case.inputs.male_population_thousands, (0, 7))
    case.check(
        reproductive_value=value[:11],
        A=value @ leslie.stable_vector(matrix),
        aggregate_thousands=(value * men)[:11],
        V_thousands=value @ men,
        c1_thousands=leslie.stable_equivalent(matrix, men),
    )


def test_keyfitz1968_table_3_5(case):
    young = united_states(case.inputs)
    matrix = Leslie(
        np.pad(young.first_row, (0, 8)), np.r_[young.survival[:-1], case.inputs.survival_45_to_80, 0]
    )
    women = np.pad(case.inputs.population, (0, 8)) / 1000
    value = per_newborn(matrix, case.inputs.nLx[0] / case.inputs.radix)
    equivalent = leslie.stable_equivalent(matrix, women)
    case.check(
        V_thousands=value @ women,
        A=value @ leslie.stable_vector(matrix),
        c1_thousands=equivalent,
        stable_term_100_years_millions=equivalent * leslie.dominant_root(matrix) ** 20 / 1000,
        projected_100_years_millions=(np.linalg.matrix_power(leslie.dense(matrix), 20) @ women).sum() / 1000,
    )


def test_keyfitz1968_example_3_2_roots_us_1964(case):
    matrix = united_states(case.inputs)
    rates = leslie.growth_rates(leslie.eigenvalues(matrix), 5)
    roots = roots_of(case.inputs.polynomial_table_14_2)
    case.check(
        lambda1=leslie.dominant_root(matrix),
        r1=rates[0].real,
        r2=rates[1],
        lambda1_table_14_2=roots[0].real,
        complex_roots=upper_by_real_part(roots),
        negative_root=roots[-1].real,
    )
