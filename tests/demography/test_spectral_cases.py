"""Condensation, spectral components and generations, against Keyfitz's chapters 2, 3, 5 and 8."""

import numpy as np

from keyfitz import as_leslie, united_states, without_deaths
from stablepop.demography import leslie, spectral
from stablepop.demography.leslie import Leslie


def canada(inputs):
    last = inputs.net_maternity_50_54 / 2 / inputs.subdiagonal.prod()
    return Leslie(np.append(inputs.first_row, last), np.append(inputs.subdiagonal, 0))


def descendants(case, years, generations):
    """The book's matrix stops at 80-84."""
    first_row, survival = united_states(case.inputs).matrix
    matrix = Leslie(first_row[:17], np.append(survival[:16], 0))
    return spectral.by_generation(
        matrix, case.inputs.initial_age_0_4 * np.eye(17)[0], years // 5, generations
    )


def test_keyfitz1968_table_2_5(case):
    cubed, stable = case.inputs.M_cubed, case.inputs.stable_percent
    condensed = spectral.condense(cubed, stable, [0, 3, 6], 1)
    root = leslie.dominant_root(as_leslie(condensed))
    vector = np.linalg.svd(cubed - root * np.eye(9))[2][-1]
    case.check(
        condensed=condensed,
        lambda_15_years=root,
        stable_percent_from_matrix=vector * stable.sum() / vector.sum(),
    )


def test_keyfitz1968_example_3_1_spectral(case):
    M, matrix = case.inputs.M, as_leslie(case.inputs.M)
    roots = leslie.eigenvalues(matrix)
    Z = spectral.components(matrix, roots).real
    power = {t: np.tensordot(roots.real**t, Z, 1) for t in (2, 3, 4, 16, 17)}
    first_class = spectral.expand(matrix, roots, case.inputs.population_thousands)[:, 0].real
    case.check(
        M2=power[2],
        M4=power[4],
        M16=power[16],
        M3_11=power[3][0, 0],
        M17_11_21=power[17][:2, 0],
        roots=roots.real,
        Z1=Z[0],
        Z2=Z[1],
        Z3=Z[2],
        deflated=M - roots[0].real * Z[0],
        characteristic_polynomial=np.poly(roots.real),
        c_thousands=first_class / Z[:, 0, 0],
    )


def test_keyfitz1968_table_3_1(case):
    for name, square in vars(case.inputs).items():
        roots = leslie.eigenvalues(as_leslie(square))
        r = leslie.growth_rates(roots, 10 if name.startswith("taiwan") else 15)[0].real
        case.check(**{f"roots_{name}": np.sort(roots[roots.imag >= 0])[::-1], f"r_{name}": r})


def test_keyfitz1968_table_3_6(case):
    L = case.inputs.nLx[:11]
    matrix = Leslie(case.inputs.characteristic_coefficients * L[0] / L, np.append(L[1:] / L[:-1], 0))
    roots = leslie.eigenvalues(matrix)
    Z = spectral.components(matrix, roots)
    for t in (64, 65):
        case.check(**{f"M{t}_columns_1_2_11": np.tensordot(roots**t, Z, 1).real[:, [0, 1, 10]]})
    for t in (64, 65, 66):
        case.check(**{f"N{t}_column_1_times_1e6": 1e6 * np.tensordot(roots[1:] ** t, Z[1:], 1).real[:, 0]})
    powers = case.inputs.N_powers_64_65_66_rows_1_2
    quadratic = np.append(1, np.linalg.solve(powers[:, 1::-1], -powers[:, 2]))
    case.check(
        lambda1=roots[0].real,
        lambda2=roots[1],
        modulus_ratio=1 / leslie.damping_ratio(roots),
        quadratic=quadratic,
        quadratic_root=np.sort(np.roots(quadratic))[1],
    )


def test_keyfitz1968_table_3_7(case):
    matrix = canada(case.inputs)
    roots = leslie.eigenvalues(matrix)
    right, left = (each[0, :10].real for each in spectral.vectors(matrix, roots))
    Z2, rates = spectral.components(matrix, roots)[1], leslie.growth_rates(roots, 5)
    case.check(
        K1=right * case.inputs.K1_first,
        H1=left / left[0] * case.inputs.H1_first,
        Z2_first_column=Z2[:10, 0],
        Z2_first_row=Z2[0, :10],
        r1=rates[0].real,
        r2=rates[1],
    )


def test_keyfitz1968_table_3_8(case):
    matrix, women = canada(case.inputs), case.inputs.population_thousands
    roots = leslie.eigenvalues(matrix)
    parts = spectral.split(matrix, roots, women)
    case.check(
        dominant=parts.stable,
        second_and_third=parts.first_wave,
        remainder=parts.remainder,
        c1_thousands=parts.stable[0] / case.inputs.K1_first,
        c2_thousands=spectral.expand(matrix, roots, women)[1, 0]
        / spectral.components(matrix, roots)[1, 0, 0],
    )


def test_keyfitz1968_table_5_6(case):
    case.check(year_50=descendants(case, 50, 4), year_100=descendants(case, 100, 7)[1:])


def test_keyfitz1968_table_5_7(case):
    girls = {years: descendants(case, years, 50)[:, 0] for years in (100, 200, 500, 600)}
    ratio = girls[600].sum() / girls[500].sum()
    case.check(
        year_100=girls[100][3:6],
        year_200=girls[200][6:11],
        total_500=girls[500].sum(),
        ratio_600_500=ratio,
        r=np.log(ratio) / 100,
    )


def test_keyfitz1968_example_5_8_fibonacci(case):
    matrix = without_deaths(case.inputs.f_1_2)
    roots = leslie.eigenvalues(matrix)
    terms = (spectral.expand(matrix, roots, [1, 0])[:, 0] * roots ** np.arange(13)[:, None]).real
    case.check(u_1_to_12=terms[1:].sum(axis=1), dominant_term_4=terms[4, 0], dominant_term_7=terms[7, 0])


def test_keyfitz1968_table_8_2(case):
    for name in ("standard", "modified"):
        roots = leslie.eigenvalues(without_deaths(getattr(case.inputs, f"u_{name}")))
        roots = roots[roots.imag >= 0]
        roots = roots[np.argsort(np.abs(np.angle(roots)))]
        rates = leslie.growth_rates(roots, 5)
        found = {
            "lambda1": roots[0].real,
            "lambda_complex": roots[1:-1],
            "lambda10": roots[-1].real,
            "r1": rates[0].real,
            "r_complex": rates[1:-1],
            "r10_real_part": rates[-1].real,
            "periods": 2 * np.pi / rates[1:-1].imag,
        }
        case.check(**{f"{name}_{key}": value for key, value in found.items()})
