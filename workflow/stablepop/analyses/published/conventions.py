"""Each measure of `resources/printed/tables.yaml`, by the convention and in the unit of its table."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stablepop.analyses.published import groups
from stablepop.analyses.published.tabulated import STEP, Lacking, OneSex, Population
from stablepop.demography import (
    ages,
    approximations,
    childhood,
    cross,
    leslie,
    lotka,
    maternity,
    moments,
    sexes,
    stable,
    standardise,
)
from stablepop.demography._arrays import product_below, quiet
from stablepop.sources.observations import SEXES
from stablepop.stages.batch.by_age import BROAD_GROUPS, dissimilarity, exposure

_RADIX = 100_000
_OLD_AGE = 80
_NEED_OLD_AGES = ("life_kappa", "mean_age_", "birth_rate_", "male_growth_", "female_growth_")
"""Measures that mean little if many live in an open group that is taken as five years wide."""

_Measures = dict[str, Callable[[OneSex], Any]]


@quiet
def measure(name: str, population: Population, sex: str, age: str, against: Population | None) -> float | str:
    """One figure. Without a sex it is the women's, or one of both sexes. Raises `Lacking`."""
    own = population.of(sex)
    if name.startswith(_NEED_OLD_AGES) and population.classes[-1] < _OLD_AGE:
        raise Lacking(f"the last group of {population.label} starts before age {_OLD_AGE}")
    # Δ stands beside an age group without belonging to it.
    if age and name not in _OF_ONE:
        value = groups.measure(name, own, age, against.of(sex) if against else None)
    else:
        value = _OF_TWO[name](own, against.of(sex)) if against else _OF_ONE[name](own)
    if not (value if isinstance(value, str) else np.isfinite(value)):
        raise Lacking(f"it is not defined at the rates and ages of {population.label}")
    return value if isinstance(value, str) else float(value)


def _total_value(p: OneSex) -> np.ndarray:
    return stable.total_reproductive_value(p.matrix, p.persons, p.L[0], STEP)


def _goodman(p: OneSex) -> sexes.Rates:
    girls, boys = p.birth_rate(p.r), p.whole.male.birth_rate(p.r)
    return sexes.Rates(p.whole.sex_ratio_at_birth * girls, girls, boys - p.r, girls - p.r)


def _survivors(p: OneSex, age: int) -> float:
    return p.table.lx[np.searchsorted(p.whole.ages, age)]


def _cohort(p: OneSex, last_age: int) -> tuple[float, float]:
    """Survivors and person-years of those aged 0-4 in the period, through the class from `last_age`."""
    ratios, years = [], []
    for position, age in enumerate(range(0, last_age + 1, STEP)):
        later = p.whole.shifted(age).of(p.sex)
        if not np.array_equal(later.whole.classes, p.whole.classes):
            raise Lacking(f"{later.whole.label} has another open age than {p.whole.label}")
        start = _survivors(later, age)
        ratios.append(_survivors(later, age + STEP) / start if age < p.whole.classes[-1] else 0.0)
        years.append(later.L[position] / start)
    return float(np.prod(ratios)), product_below(np.array(ratios)) @ years


def _births(p: Population, sex: str) -> float:
    """In a year, of one sex."""
    p.require("population_female")
    p.require("mx_female")
    women = ages.pool(exposure(p.members[0], "female")[0], p.members[0].ages, p.classes)
    return p.female.own_births @ women * (p.sex_ratio_at_birth if sex == "male" else 1)


def _under_5_by_births(p: OneSex) -> float:
    whole, year = p.whole, p.whole.members[0]
    if len(whole.members) > 1 or year["period_years"][0] > 1 or 1 not in whole.ages:
        raise Lacking("it needs single years, with infants apart")
    births = [_births(whole.shifted(-back), p.sex) for back in range(STEP + 1)]
    whole.require(f"population_{p.sex}")
    infants, children = (p.mx * ages.pool(exposure(year, p.sex)[0], year.ages, whole.ages))[:2]
    return 1 - childhood.from_births(infants, children, births).survival([STEP])[0]


def _nine_roots(p: OneSex) -> np.ndarray:
    """The dominant root, then one of each conjugate pair by falling real part, padded with NaN."""
    roots = leslie.eigenvalues(groups.ending_at(p, 45))
    return np.concatenate(
        [roots[:1], np.sort(roots[roots.imag > 0])[::-1], np.full(4, complex(np.nan, np.nan))]
    )


def _parts(name: str, root: Callable[[OneSex], Any]) -> _Measures:
    return {f"{name}_real": lambda p: p.once(root).real, f"{name}_imag": lambda p: p.once(root).imag}


def _of_pair(pair: int) -> _Measures:
    return _parts(f"lambda{2 * pair}", lambda p: p.once(_nine_roots)[pair])


def _of_curve(curve: maternity.Curve) -> _Measures:
    def pearson(p: OneSex) -> tuple[np.ndarray, np.ndarray]:
        return moments.pearson(maternity.cumulants(curve, *p.cumulants[:2]))

    def wave(p: OneSex) -> np.ndarray:
        mean, raw_variance = moments.cumulants(p.phi, p.whole.midpoints, 2)
        return maternity.root(curve, p.phi.sum(), mean, raw_variance, wave=1)

    return {
        f"beta1_{curve}": lambda p: p.once(pearson)[0],
        f"beta2_{curve}": lambda p: p.once(pearson)[1],
        **_parts(f"{curve}_r2", wave),
    }


def _of_method(method: str, r: Callable[[OneSex], Any]) -> _Measures:
    return {
        f"r_{method}": lambda p: 1000 * r(p),
        f"birth_rate_{method}": lambda p: 1000 * p.birth_rate(r(p)),
        f"mean_age_{method}": lambda p: (
            stable.age_distribution(p.L, p.whole.midpoints, r(p)) @ p.whole.midpoints
        ),
    }


def _life_cumulants(p: OneSex) -> np.ndarray:
    return moments.cumulants(p.L, p.whole.midpoints)


def _life_cumulant(order: int) -> Callable[[OneSex], Any]:
    return lambda p: p.once(_life_cumulants)[order - 1]


def _growth(sex: str, years: int) -> Callable[[OneSex], Any]:
    return lambda p: p.whole.projected[sex][years // STEP] / p.whole.projected[sex][years // STEP - 1]


def _generation_time(p: OneSex) -> np.ndarray:
    return lotka.generation_time(p.phi, p.whole.midpoints, p.r)


_OF_ONE: _Measures = {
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
    "generation_time": _generation_time,
    "wave_period": lambda p: 2 * np.pi / p.lotka_wave.imag,
    "criterion": lambda p: maternity.skew_criterion(p.cumulants) ** 2,
    "best_fit": lambda p: str(maternity.best_curve(p.cumulants)),
    "birth_rate": lambda p: 1000 * p.birth_rate(p.r),
    "death_rate": lambda p: 1000 * (p.birth_rate(p.r) - p.r),
    **_of_method("matrix", lambda p: p.roots[0].real),
    **_of_method("lotka", lambda p: p.r),
    "generation_time_matrix": lambda p: _generation_time(p) * (p.r / p.roots[0].real if p.r else 1),
    "generation_time_lotka": _generation_time,
    "gap": lambda p: 1000 * (p.roots[0].real - p.r),
    "predicted_gap": lambda p: 1000 * approximations.root_shift(p.r, p.mothers_age, STEP, "matrix"),
    "male_death_rate": lambda p: 1000 * np.asarray(_goodman(p).male_death),
    "goodman_birth_rate": lambda p: 1000 * np.asarray(_goodman(p).boys),
    "karmel_birth_rate": lambda p: 1000 * p.whole.male.birth_rate(p.r),
    "sex_ratio": lambda p: p.whole.male.persons.sum() / p.persons.sum(),
    "ultimate_sex_ratio": lambda p: sexes.ultimate_ratio(_goodman(p)),
    "projected_sex_ratio": lambda p: p.whole.projected["male"][-1] / p.whole.projected["female"][-1],
    **{f"{sex}_growth_{years}": _growth(sex, years) for sex in SEXES for years in (5, 50, 100)},
    "survival_to_50": lambda p: _survivors(p, 50),
    "cohort_survival_to_50": lambda p: _cohort(p, 45)[0],
    "cohort_e0": lambda p: _cohort(p, p.whole.classes[-1])[1],
    "under_5_by_census": lambda p: _RADIX * (1 - _survivors(p, STEP)),
    "under_5_by_births": lambda p: _RADIX * _under_5_by_births(p),
    **{f"life_kappa{order}": _life_cumulant(order) for order in range(1, 5)},
    "lambda1": lambda p: p.once(_nine_roots)[0].real,
    **{name: each for pair in range(1, 5) for name, each in _of_pair(pair).items()},
    "beta1": lambda p: moments.pearson(p.cumulants)[0],
    "beta2": lambda p: moments.pearson(p.cumulants)[1],
    **{name: each for curve in maternity.CURVES for name, each in _of_curve(curve).items()},
    **_parts("lotka_r2", lambda p: p.lotka_wave),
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
    return mortality.once(_crossed, fertility).mean_age - base.once(_crossed, base).mean_age


_OF_TWO: dict[str, Callable[[OneSex, OneSex], Any]] = {
    "indirect_death_rate": lambda p, standard: 1000 * _indirect(p, standard),
    "standardised_growth": lambda p, standard: 1000 * _direct_growth(p, standard),
    "by_mortality": lambda p, later: _ageing(p, later, p),
    "by_fertility": lambda p, later: _ageing(p, p, later),
    "by_both": lambda p, later: _ageing(p, later, later),
    "under_15": lambda p, other: 100 * p.once(_crossed, other).under_15,
    "dependency": lambda p, other: 100 * p.once(_crossed, other).dependency,
    "over_65": lambda p, other: 100 * p.once(_crossed, other).over_65,
    "mean_age": lambda p, other: p.once(_crossed, other).mean_age,
    "crossed_r": lambda p, other: 1000 * p.once(_crossed, other).r,
}
