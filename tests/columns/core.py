"""The life tables, the matrix, its roots and the stable population."""

from math import exp, log, pi

import numpy as np

from columns.plain import SEXES, LifeTable, by_age, dominant, shares, survival, years_lived_by_the_dying
from columns.registry import each

LIFE_TABLE = ("mx", "ax", "qx", "lx", "dx", "nLx", "Tx", "ex")


@each("life_tables")
def life_tables(p):
    for own in p.sexes:
        for row in by_age(own.ages, **{name: getattr(own.table, name) for name in LIFE_TABLE}):
            yield {"sex": own.sex} | row


def both_sexes(p):
    """The life table of the pooled counts, whose a is the mean of the two sexes' rules."""
    ages = p.world.ages
    m = sum(own.counts.deaths for own in p.sexes) / sum(own.counts.exposure for own in p.sexes)
    return LifeTable(m, np.mean([years_lived_by_the_dying(m, ages, sex) for sex in SEXES], axis=0), ages)


@each("indicators")
def totals(p):
    f = p.female
    yield {
        "period_years": p.n,
        "age_step": p.n,
        **{f"population_{own.sex}": sum(own.persons) for own in p.sexes},
        **{f"e0_{own.sex}": sum(own.L) for own in p.sexes},
        "e0_both": both_sexes(p).ex[0],
        "sex_ratio_at_birth": p.sex_ratio_at_birth,
        "tfr": p.n * sum(f.fertility),
        "grr": p.n * sum(f.own_births),
        "nrr": f.nrr,
    }


@each("matrices")
def matrices(p):
    f = p.female
    return by_age(
        p.classes, fertility_rate=f.fertility, net_maternity=f.phi, first_row=f.A[0], survival=survival(f.A)
    )


@each("indicators")
def growth(p):
    f = p.female
    second = f.matrix_roots[1]
    yield {
        "lambda": f.root,
        "r_matrix": log(f.root) / p.n,
        "r_lotka": f.r,
        "generation_time": f.generation_time,
        "damping_ratio": f.root / exp(p.n * second.real),
        "wave_period": 2 * pi / second.imag,
    }


def root_rows(method, roots):
    for rank, r in enumerate(roots, 1):
        yield {"method": method, "rank": rank, "real": r.real, "imag": r.imag}


@each("roots")
def roots(p):
    yield from root_rows("matrix", p.female.matrix_roots)
    yield from root_rows("lotka", p.female.lotka_roots)


@each("age_structure")
def age_structure(p):
    f = p.female
    return by_age(
        p.classes, population=f.persons, observed=shares(f.persons), stable=f.w, reproductive_value=f.v
    )


@each("indicators")
def stable(p):
    f = p.female
    replacing = f.A.copy()
    replacing[0] /= f.nrr
    w, v = dominant(replacing)[1], dominant(replacing.T)[1]
    births, deaths = shares(f.persons) @ f.own_births, sum(f.deaths) / sum(f.exposure)
    yield {
        "dissimilarity": p.delta(f.persons, f.w),
        "dissimilarity_broad": p.delta(f.persons, f.w, [0, 15, 30, 45]),
        "momentum": v @ shares(f.persons) / (v @ w),
        "stable_equivalent": f.v @ f.persons / (f.v @ f.w),
        "birth_rate_intrinsic": f.birth_rate(f.r),
        "death_rate_intrinsic": f.birth_rate(f.r) - f.r,
        "birth_rate_observed": births,
        "death_rate_observed": deaths,
        "r_observed": births - deaths,
    }
