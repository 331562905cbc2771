"""Each measure of `resources/printed/tables.yaml`, by the convention and in the unit of its table."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stablepop.demography import (
    ages,
    approximations,
    cross,
    leslie,
    lotka,
    maternity,
    moments,
    projection,
    sexes,
    stable,
    standardise,
)
from stablepop.demography._arrays import quiet, shares
from stablepop.stages.batch import age_label
from stablepop.stages.books.population import STEP, Lacking, OneSex, Population
from stablepop.stages.shared.by_age import BROAD_GROUPS, dissimilarity

_PROJECTED_YEARS = 100


@quiet
def measure(name: str, population: Population, sex: str, age: str, against: Population | None) -> float | str:
    """One figure. Without a sex it is the women's, or one of both sexes. Raises `Lacking`."""
    own = population.male if sex == "male" else population.female
    if against is not None:
        value = _OF_TWO[name](own, against.male if sex == "male" else against.female)
    elif name in _BY_AGE:
        bounds, values = _BY_AGE[name](own)
        labels = [age_label(bounds, position) for position in range(len(bounds))]
        if age not in labels:
            raise Lacking(f"{population.label} has no age group {age}")
        value = values[labels.index(age)]
    else:
        value = _OF_ONE[name](own)
    if not (value if isinstance(value, str) else np.isfinite(value)):
        raise Lacking(f"it is not defined at the rates and ages of {population.label}")
    return value if isinstance(value, str) else float(value)


def _total_value(p: OneSex) -> np.ndarray:
    return stable.total_reproductive_value(p.matrix, p.persons, p.L[0], STEP)


def _goodman(p: OneSex) -> sexes.Rates:
    girls, boys = p.birth_rate(p.r), p.whole.male.birth_rate(p.r)
    return sexes.Rates(p.whole.sex_ratio_at_birth * girls, girls, boys - p.r, girls - p.r)


def _projected_sex_ratio(p: OneSex) -> np.ndarray:
    male, s, steps = p.whole.male, p.whole.sex_ratio_at_birth, _PROJECTED_YEARS // STEP
    survivors = leslie.build(male.L, 0.0, s, open_ended=False)
    men, women = projection.project_sexes(
        projection.schedule(survivors, steps),
        projection.schedule(p.matrix, steps),
        male.persons,
        p.persons,
        s * male.L[0] / p.L[0],
    )
    return men[-1].sum() / women[-1].sum()


_OF_ONE: dict[str, Callable[[OneSex], Any]] = {
    "crude_death_rate": lambda p: 1000 * standardise.direct(p.class_mx, p.persons),
    "life_table_death_rate": lambda p: 1000 / p.L.sum(),
    "e0": lambda p: p.L.sum(),
    "dissimilarity": lambda p: ages.dissimilarity(p.persons, p.stable),
    "dissimilarity_broad": lambda p: dissimilarity(p.persons, p.stable, p.whole.classes, BROAD_GROUPS),
    "population": lambda p: p.persons.sum() / 1000,
    "total_value": lambda p: _total_value(p) / 1000,
    "stable_value": lambda p: stable.total_reproductive_value(p.matrix, p.stable, p.L[0], STEP),
    "stable_equivalent": lambda p: leslie.stable_equivalent(p.matrix, p.persons) / 1000,
    "r1": lambda p: p.roots[0].real,
    "r2_real": lambda p: p.roots[1].real,
    "r2_imag": lambda p: p.roots[1].imag,
    "crude_growth": lambda p: 1000 * standardise.direct(p.own_births - p.class_mx, p.persons),
    "r": lambda p: 1000 * p.r,
    "nrr": lambda p: p.phi.sum(),
    "mean": lambda p: p.cumulants[0],
    "variance": lambda p: p.cumulants[1],
    "kappa3": lambda p: p.cumulants[2],
    "kappa4": lambda p: p.cumulants[3],
    "mothers_age_normal": lambda p: moments.mean_at_rate(p.cumulants[:2], p.r),
    "mothers_age": lambda p: p.mothers_age,
    "generation_time": lambda p: lotka.generation_time(p.phi, p.whole.midpoints, p.r),
    "wave_period": lambda p: 2 * np.pi / lotka.roots(p.phi, STEP)[1].imag,
    "criterion": lambda p: maternity.skew_criterion(p.cumulants) ** 2,
    "best_fit": lambda p: str(maternity.best_curve(p.cumulants)),
    "birth_rate": lambda p: 1000 * p.birth_rate(p.r),
    "death_rate": lambda p: 1000 * (p.birth_rate(p.r) - p.r),
    "r_matrix": lambda p: 1000 * p.roots[0].real,
    "r_lotka": lambda p: 1000 * p.r,
    "gap": lambda p: 1000 * (p.roots[0].real - p.r),
    "predicted_gap": lambda p: 1000 * approximations.root_shift(p.r, p.mothers_age, STEP, "matrix"),
    "male_death_rate": lambda p: 1000 * np.asarray(_goodman(p).male_death),
    "goodman_birth_rate": lambda p: 1000 * np.asarray(_goodman(p).boys),
    "karmel_birth_rate": lambda p: 1000 * p.whole.male.birth_rate(p.r),
    "sex_ratio": lambda p: p.whole.male.persons.sum() / p.persons.sum(),
    "ultimate_sex_ratio": lambda p: sexes.ultimate_ratio(_goodman(p)),
    "projected_sex_ratio": _projected_sex_ratio,
}


def _broad(p: OneSex, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.array(BROAD_GROUPS), 100 * ages.pool(values, p.whole.classes, BROAD_GROUPS)


def _stable_ratios(p: OneSex) -> np.ndarray:
    return sexes.stable_sex_ratios(p.whole.male.L, p.L, p.whole.sex_ratio_at_birth)


_BY_AGE: dict[str, Callable[[OneSex], tuple[np.ndarray, np.ndarray]]] = {
    "observed_percent": lambda p: _broad(p, shares(p.persons)),
    "stable_percent": lambda p: _broad(p, p.stable),
    "stable_less_observed": lambda p: _broad(p, p.stable - shares(p.persons)),
    "observed_ratio": lambda p: (p.whole.classes, p.whole.male.persons / p.persons),
    "stable_ratio": lambda p: (p.whole.classes, _stable_ratios(p)),
    "observed_over_stable": lambda p: (
        p.whole.classes,
        sexes.sex_ratios(p.whole.male.persons, p.persons, _stable_ratios(p)).observed_over_stable,
    ),
    "mortality_ratio": lambda p: (p.whole.ages, p.whole.male.mx / p.mx),
}


def _shared_classes(p: OneSex, other: OneSex, rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rates of `p` and its persons, on the classes that `other` has too."""
    bounds = np.intersect1d(p.whole.classes, other.whole.classes)
    events, persons = ages.pool([rates * p.persons, p.persons], p.whole.classes, bounds)
    return np.where(persons > 0, events / persons, rates[: len(bounds)]), persons


def _indirect(p: OneSex, standard: OneSex) -> np.ndarray:
    mx, persons = _shared_classes(p, standard, p.class_mx)
    return standardise.indirect(mx @ persons, persons, *_shared_classes(standard, p, standard.class_mx))


def _direct_growth(p: OneSex, standard: OneSex) -> np.ndarray:
    growth, _ = _shared_classes(p, standard, p.own_births - p.class_mx)
    return standardise.direct(growth, _shared_classes(standard, p, standard.class_mx)[1])


def _crossed(mortality: OneSex, fertility: OneSex) -> cross.Measures:
    size = len(mortality.L)
    births = np.pad(fertility.own_births, (0, size))[:size]
    return cross.measures(mortality.L, births, STEP, mortality.whole.midpoints)


def _ageing(base: OneSex, mortality: OneSex, fertility: OneSex) -> np.ndarray:
    return _crossed(mortality, fertility).mean_age - _crossed(base, base).mean_age


_OF_TWO: dict[str, Callable[[OneSex, OneSex], Any]] = {
    "indirect_death_rate": lambda p, standard: 1000 * _indirect(p, standard),
    "standardised_growth": lambda p, standard: 1000 * _direct_growth(p, standard),
    "by_mortality": lambda p, later: _ageing(p, later, p),
    "by_fertility": lambda p, later: _ageing(p, p, later),
    "by_both": lambda p, later: _ageing(p, later, later),
    "under_15": lambda p, other: 100 * _crossed(p, other).under_15,
    "dependency": lambda p, other: 100 * _crossed(p, other).dependency,
    "over_65": lambda p, other: 100 * _crossed(p, other).over_65,
    "mean_age": lambda p, other: _crossed(p, other).mean_age,
    "crossed_r": lambda p, other: 1000 * _crossed(p, other).r,
}
