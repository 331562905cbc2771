"""The analyses `maternity`, `relations` and `waves`."""

from cmath import exp, sinh, sqrt
from functools import cache
from math import log, nan, pi

import numpy as np
from pytest import approx
from scipy import linalg, optimize, stats

from columns.core import root_rows
from columns.plain import age_groups, between, by_age, cumulants, delta, pooled, shares, solve, survival
from columns.registry import each

MATERNITY_GROUPS = [0, *range(10, 56, 5)]


def corrected_cumulants(line):
    """Of net maternity, with Sheppard's corrections."""
    mean, variance, kappa3, kappa4, _ = cumulants(line.phi, line.midpoints)
    return mean, variance - line.n**2 / 12, kappa3, kappa4 + line.n**4 / 120


def best_curve(g):
    return min({"normal": 0, "wicksell": 2, "hadwiger": 3}.items(), key=lambda curve: abs(curve[1] - g))[0]


@cache
def fitted_areas(f):
    mean, variance, *_ = corrected_cumulants(f)
    laws = {
        "normal": stats.norm(mean, variance**0.5),
        "wicksell": stats.gamma(mean**2 / variance, scale=variance / mean),
        "hadwiger": stats.invgauss(variance / mean**2, scale=mean**3 / variance),
    }
    return {name: f.nrr * np.diff([0, *law.cdf(MATERNITY_GROUPS[1:]), 1]) for name, law in laws.items()}


@each("maternity")
def maternity(p):
    f = p.female
    raw = cumulants(f.phi, f.midpoints)
    mean, variance, kappa3, kappa4 = corrected_cumulants(f)
    g = kappa3 * mean / variance**2
    yield {
        **{f"moment_{k}": f.psi(0, power=k) for k in range(5)},
        "mean": mean,
        "variance_raw": raw[1],
        "variance": variance,
        "kappa3": kappa3,
        "kappa4_raw": raw[3],
        "kappa4": kappa4,
        "beta1": kappa3**2 / variance**3,
        "beta2": 3 + kappa4 / variance**2,
        "mean_age_mothers_normal": mean - f.r * variance,
        "skew_criterion": g,
        "best_fit": best_curve(g),
        **{f"misfit_{name}": delta(f.on(f.phi, MATERNITY_GROUPS), x) for name, x in fitted_areas(f).items()},
    }


@each("maternity_fits")
def maternity_fits(p):
    f = p.female
    return by_age(MATERNITY_GROUPS, observed=f.on(f.phi, MATERNITY_GROUPS), **fitted_areas(f))


@each("roots")
def roots_of_the_curves(p):
    f = p.female
    mean, variance, *_ = cumulants(f.phi, f.midpoints)
    curves = {
        "normal": lambda z: (mean - sqrt(mean**2 - 2 * variance * z)) / variance,
        "wicksell": lambda z: mean / variance * (exp(variance * z / mean**2) - 1),
        "hadwiger": lambda z: z / mean + variance * z**2 / (2 * mean**3),
    }
    for name, root in curves.items():
        yield from root_rows(name, [root(complex(log(f.nrr), turn)) for turn in (0, 2 * pi)])


@each("indicators")
def mean_ages_of_mothers(p):
    f = p.female
    yield {"mean_age_net_maternity": f.psi(0, power=1) / f.nrr, "mean_age_mothers_stable": f.parents_age}


def total_value(line, persons):
    """In newborn children."""
    return line.n * line.root**0.5 / line.L[0] * (line.v @ persons)


@each("stable_relations")
def stable_relations(p):
    f = p.female
    first, last = p.world.settings["relations"]["regression_ages"]
    fitted = [i for i, x in enumerate(p.classes) if first <= x <= last]
    line = stats.linregress(f.midpoints[fitted], np.log(shares(f.persons) / f.L)[fitted])

    def under_25(persons):
        return between(shares(persons), p.classes, 0, 25)

    def children_per_woman(persons):
        return between(persons, p.classes, 0, 5) / between(persons, p.classes, 20, 45)

    yield {
        **{f"{name}_stable": value for name, value in f.structure(f.stable_at(f.r)).items()},
        **{f"{name}_observed": value for name, value in f.structure(f.persons).items()},
        "replacement_index": children_per_woman(f.persons) / children_per_woman(f.L),
        "reproductive_value_total": total_value(f, f.persons),
        "r_from_under_25": solve(lambda r: under_25(f.stable_at(r)) - under_25(f.persons)),
        "r_regression": -line.slope,
        "birth_rate_regression": np.exp(line.intercept),
        **{f"life_table_kappa{k}": value for k, value in enumerate(cumulants(f.L, f.mean_ages), 1)},
    }


@each("indicators")
def headline_relations(p):
    (row,) = stable_relations(p)
    yield {name: row[name] for name in row if name.startswith(("mean_age", "dependency", "replacement"))}


@each("stable_at_rate")
def stable_at_rate(p):
    f = p.female
    for r in p.world.settings["relations"]["rates"]:
        b = f.birth_rate(r)
        yield {"r": r, "birth_rate": b, "death_rate": b - r, **f.structure(f.stable_at(r))}


@each("sensitivities")
def sensitivities(p):
    f = p.female
    of_root, P = np.outer(f.v, f.w) / (f.v @ f.w), survival(f.A)
    discount = np.exp(-f.r * f.midpoints) / f.parents_age
    for x in range(np.flatnonzero(f.phi)[-1] + 1):
        later = sum((f.phi * discount)[x + 1 :])
        yield {
            "age": p.classes[x],
            "width": p.n,
            "lambda_fertility": of_root[0, x],
            "lambda_survival": of_root[x + 1, x],
            "lambda_fertility_elasticity": of_root[0, x] * f.A[0, x] / f.root,
            "lambda_survival_elasticity": of_root[x + 1, x] * P[x] / f.root,
            "r_fertility": f.L[x] * f.share_of_births * discount[x],
            "r_survival": later / P[x],
            "r_fertility_elasticity": f.phi[x] * discount[x],
            "r_survival_elasticity": later,
        }


@cache
def births_to_founders(f):
    """G at every half step for 100 years, in a straight line between the whole steps."""
    size = len(f.L)
    whole = [sum(f.persons[x] * f.phi[x + t] / f.L[x] for x in range(size - t)) for t in range(101)]
    return np.interp(np.arange(200 // f.n + 1) / 2, range(101), whole)


def constant(f, r):
    """The Q of a root."""
    G = births_to_founders(f)
    times = np.arange(len(G)) * f.n / 2
    return np.trapezoid(np.exp(-r * times) * G, times) / f.psi(r, power=1)


@each("waves")
def waves(p):
    f = p.female
    for rank, r in enumerate(f.lotka_roots[: 1 + p.world.settings["waves"]["pairs"]], 1):
        Q, newborn = constant(f, r), 1 / f.psi(r, power=1)
        yield {
            "rank": rank,
            "real": r.real,
            "imag": r.imag,
            "period": 2 * pi / r.imag if rank > 1 else nan,
            "residual": approx(0, abs=1e-13),
            "amplitude": 2 * abs(Q) / constant(f, f.r) if rank > 1 else nan,
            "q_real": Q.real,
            "q_imag": Q.imag,
            "q_newborn_real": newborn.real,
            "q_newborn_imag": newborn.imag,
        }


@each("indicators")
def first_wave(p):
    trend, wave, *_ = waves(p)
    yield {
        "wave_period_lotka": wave["period"],
        "wave_amplitude": wave["amplitude"],
        "years_to_converge": log(100) / (trend["real"] - wave["real"]),
    }


@each("births_ahead")
def births_ahead(p):
    f = p.female
    generations = [births_to_founders(f)]
    while generations[-1].any():
        # A mother in class x was born 2x + 1 half steps ago. Births begin at time 0, which counts by half.
        mothers = np.append(generations[-1][0] / 2, generations[-1][1:])
        born = np.zeros(len(mothers))
        for x in np.flatnonzero(f.phi):
            born[2 * x + 1 :] += f.phi[x] * mothers[: -(2 * x + 1)]
        generations.append(born)
    pairs = [(r, constant(f, r)) for r in f.lotka_roots[1 : 1 + p.world.settings["waves"]["leading_pairs"]]]
    for t in range(0, 101, 5):
        born = [generation[2 * t // p.n] for generation in generations]
        trend = constant(f, f.r) * np.exp(f.r * t)
        yield {
            "years_ahead": t,
            "direct": sum(born),
            "leading_roots": trend + sum(2 * (Q * exp(r * t)).real for r, Q in pairs),
            "stable_trend": trend,
            "daughters": born[0],
            "granddaughters": born[1],
            "great_granddaughters": born[2],
            "later_generations": sum(born[3:]),
        }


@each("age_components")
def age_components(p):
    f = p.female
    roots, left, right = linalg.eig(f.A, left=True)

    def part(r):
        i = abs(roots - exp(r * p.n)).argmin()
        h, k = left[:, i].conj(), right[:, i]
        return f.on((k * (h @ f.persons) / (h @ k)).real, p.fives)

    women, stable, wave = f.on(f.persons, p.fives), part(f.matrix_roots[0]), 2 * part(f.matrix_roots[1])
    rows = by_age(p.fives, population=women, stable=stable, first_wave=wave, remainder=women - stable - wave)
    return (row for row in rows if row["age"] < 55)


@each("condensed_matrices")
def condensed_matrices(p):
    f = p.female
    bounds = p.classes[:: 15 // p.n]
    later = np.linalg.matrix_power(f.A, 15 // p.n)
    for i, group in enumerate(age_groups(bounds)):
        start = shares([w * (x // 15 == i) for w, x in zip(f.w, p.classes, strict=True)])
        end = pooled(later @ start, p.classes, bounds)
        yield group | {"first_row": end[0], "survival": end[min(i + 1, len(bounds) - 1)]}


def spread(f, r):
    """The mean of exp(−r t) over a class, against its value at the midpoint."""
    return sinh(r * f.n / 2) / (r * f.n / 2)


def histogram_root(f, near):
    return optimize.newton(lambda r: f.psi(r) * spread(f, r) - 1, near, tol=1e-14)


@each("approximations")
def approximations(p):
    f = p.female
    r_matrix = solve(lambda r: f.psi(r) * np.cosh(r * p.n / 2) - 1)
    yield {
        "r_matrix": r_matrix,
        "r_lotka": f.r,
        "r_histogram": histogram_root(f, f.r).real,
        "r_grouped": optimize.newton(lambda r: f.psi(r) - spread(f, r).real, f.r, tol=1e-14),
        # A difference of two rates that are each good to 1e-15.
        "gap": approx(r_matrix - f.r, rel=0, abs=1e-14),
        "gap_predicted": (f.r * p.n) ** 2 / (8 * f.parents_age),
    }


@each("roots")
def histogram_roots(p):
    return root_rows("histogram", [histogram_root(p.female, r) for r in p.female.lotka_roots[:2]])
