"""The analysis `sexes`, and the rates of `fathers`."""

from math import exp, log, nan

import numpy as np

from columns.plain import between, by_age, shares, solve, survival
from columns.registry import each


def stable_men(p):
    """The men's shares when their births grow by the female matrix's root."""
    P, root = survival(p.male.A), p.female.root
    men = [1.0]
    for x in range(len(P) - 2):
        men.append(men[-1] * P[x] / root)
    return shares([*men, men[-1] * P[-2] / (root - P[-1])])


def ultimate_ratio(p, dominance):
    """The sex ratio x at which both sexes grow alike, without ages."""
    r = p.female.r
    girls = p.female.birth_rate(r)
    boys, male_deaths = p.sex_ratio_at_birth * girls, p.male.birth_rate(r) - r

    def excess_growth_of_men(x):
        parents = dominance * x + 1 - dominance
        return (boys * parents / x - male_deaths) - (girls * parents - (girls - r))

    return solve(excess_growth_of_men, 0.5, 2)


@each("sexes")
def sexes(p):
    f, m, s = p.female, p.male, p.sex_ratio_at_birth
    female_rates, male_rates = (
        own.on(own.deaths, p.fives) / own.on(own.exposure, p.fives) for own in p.sexes
    )
    row = {}
    for own in p.sexes:
        weights = own.on(own.exposure, p.fives)
        row[f"mortality_ratio_mean_{own.sex}"] = np.average(male_rates / female_rates, weights=weights)
        row[f"mortality_ratio_aggregative_{own.sex}"] = weights @ male_rates / (weights @ female_rates)
    harmonic_mean = 1 / np.average((s * m.L / f.L) / (m.persons / f.persons), weights=f.phi)
    yield row | {
        "e0_gap": f.table.ex[0] - m.table.ex[0],
        "dissimilarity_male": p.delta(m.persons, stable_men(p)),
        "sex_ratio": sum(m.persons) / sum(f.persons),
        "boys_per_woman": s * f.birth_rate(f.r),
        "birth_rate_stable_male": m.birth_rate(f.r),
        "death_rate_stable_male": m.birth_rate(f.r) - f.r,
        "ultimate_ratio_female": ultimate_ratio(p, 0),
        "ultimate_ratio_mixed": ultimate_ratio(p, 0.5),
        "ultimate_ratio_male": ultimate_ratio(p, 1),
        "marriage_squeeze": between(m.persons, p.classes, 25, 35) / between(f.persons, p.classes, 20, 30),
        "karmel_gap": -log(harmonic_mean) / f.generation_time,
    }


@each("sex_ratios")
def sex_ratios(p):
    f, m = p.sexes
    women, men = f.on(f.persons, p.fives), m.on(m.persons, p.fives)
    stable = p.sex_ratio_at_birth * m.on(m.L, p.fives) / f.on(f.L, p.fives)
    return by_age(
        p.fives,
        observed=men / women,
        stable=stable,
        observed_over_stable=men / women / stable,
        marriage_squeeze=[*(men[1:-1] / women[:-2]), nan, nan],
        share_observed_male=shares(men),
        share_stable_male=m.on(stable_men(p), p.fives),
    )


@each("mortality_ratios")
def mortality_ratios(p):
    women, men, bounds = p.female.table, p.male.table, sorted([1, *p.fives])
    gaps = [women.at("ex", x) - men.at("ex", x) for x in bounds]
    return by_age(bounds, ratio=men.rates(bounds) / women.rates(bounds), ex_gap=gaps)


@each("fathers")
def fathers(p):
    f, m = p.sexes
    D = p.world.settings["fathers"]["male_dominance"]
    mixed = solve(lambda r: D * m.psi(r) + (1 - D) * f.psi(r) - 1)

    def sex_ratio(r):
        return p.sex_ratio_at_birth * sum(m.stable_at(r)) / sum(f.stable_at(r))

    yield {
        "tfr_male": p.n * sum(m.fertility),
        "nrr_male": m.nrr,
        "r_male": m.r,
        "generation_time_male": m.generation_time,
        "birth_rate_intrinsic_male": m.birth_rate(m.r),
        "death_rate_intrinsic_male": m.birth_rate(m.r) - m.r,
        "r_mixed": mixed,
        "r_joint": np.average([m.r, f.r], weights=[D * m.generation_time, (1 - D) * f.generation_time]),
        "nrr_male_implied": exp(f.r * m.generation_time),
        "ultimate_ratio_fathers": sex_ratio(m.r),
        "ultimate_ratio_both": sex_ratio(mixed),
    }
