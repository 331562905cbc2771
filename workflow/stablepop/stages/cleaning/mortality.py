"""Death rates on given age groups, from counts or from rates, and the highest open age that they bear."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from stablepop.demography.ages import pool
from stablepop.demography.life_table import Sex
from stablepop.stages.cleaning.ends import EXTREME_AGE, LOWEST_OPEN_AGE
from stablepop.stages.cleaning.findings import Reporter
from stablepop.stages.cleaning.series import Schedule


@dataclass(frozen=True)
class Mortality:
    """Death rates by age, with the person-years that weigh them when groups are merged."""

    ages: np.ndarray
    rates: np.ndarray
    weights: np.ndarray
    files: np.ndarray
    deaths: np.ndarray | None = None
    fitted_from: np.ndarray | None = None
    observed: bool = True
    """Whether the weights are a population's, and not a life table's."""

    def take(self, rows: np.ndarray) -> "Mortality":
        deaths, fitted = (None if part is None else part[rows] for part in (self.deaths, self.fitted_from))
        parts = {name: getattr(self, name)[rows] for name in ("rates", "weights", "files")}
        return replace(self, deaths=deaths, fitted_from=fitted, **parts)

    def on(self, ages: np.ndarray) -> "Mortality":
        if np.array_equal(ages, self.ages):
            return self
        weights = pool(self.weights, self.ages, ages)
        if self.deaths is not None:
            deaths = pool(self.deaths, self.ages, ages)
            return replace(self, ages=ages, rates=deaths / weights, weights=weights, deaths=deaths)
        rates = pool(np.nan_to_num(self.rates) * self.weights, self.ages, ages) / weights
        # An unmerged group keeps its rate to the last digit; one without persons follows its life table.
        first = np.searchsorted(self.ages, ages)
        whole = np.diff(first, append=len(self.ages)) == 1
        stationary = stationary_weights(self.rates, self.ages)
        by_table = pool(np.nan_to_num(self.rates) * stationary, self.ages, ages) / pool(
            stationary, self.ages, ages
        )
        rates = np.where(whole, self.rates[:, first], np.where(rates > 0, rates, by_table))
        return replace(self, ages=ages, rates=rates, weights=weights)

    def highest_open(self) -> np.ndarray:
        """The position of the last age with a rate at all ages below it and deaths above it; −1 if none."""
        sound = np.isfinite(self.rates)
        below = np.logical_and.accumulate(np.c_[np.ones(len(sound), dtype=bool), sound[:, :-1]], axis=1)
        if self.deaths is None:
            above = _any_above(self.rates > 0)
        else:
            above = _any_above(self.deaths > 0) & _any_above(self.weights > 0)
        return (below & above).sum(axis=1) - 1


def from_counts(deaths: Schedule, exposure: Schedule, sex: str, report: Reporter) -> Mortality:
    ages = np.intersect1d(deaths.ages, exposure.ages)
    dying, living = pool(deaths.values, deaths.ages, ages), pool(exposure.values, exposure.ages, ages)
    nobody = (ages >= EXTREME_AGE) & ~_any_above((dying > 0) | (living > 0))
    for name, values, schedule in (("deaths", dying, deaths), ("population", living, exposure)):
        report_blanks(replace(schedule, ages=ages, values=np.where(nobody, 0, values)), name, sex, report)
    dying, living = np.nan_to_num(dying), np.nan_to_num(living)
    for values, schedule in ((dying, deaths), (living, exposure)):
        if schedule.stops:
            values[:, -1] = np.nan
    return Mortality(ages, dying / living, living, deaths.files, dying)


def from_rates(rates: Schedule, exposure: Schedule | None, sex: str, report: Reporter) -> Mortality:
    observed = exposure is not None and not exposure.stops and bool(np.isin(rates.ages, exposure.ages).all())
    if exposure and observed:
        weights = np.nan_to_num(pool(exposure.values, exposure.ages, rates.ages))
        nobody = weights == 0
    else:
        weights, nobody = (
            stationary_weights(rates.values, rates.ages),
            np.zeros(rates.values.shape, dtype=bool),
        )
    # Tables by single age run on past the last survivor, and leave the rates there blank or at zero.
    nobody |= (rates.ages >= EXTREME_AGE) & (rates.ages[-1] - rates.ages[-2] == 1)
    report_blanks(replace(rates, values=np.where(nobody, 0, rates.values)), "death_rate", sex, report)
    report.add(
        (rates.values[:, -1] == 0) & ~nobody[:, -1] & (weights[:, -1] == 0),
        "no_deaths",
        lambda row: (
            f"{rates.files[row]}: the death rate at {rates.ages[-1]}+ is 0, so lives would never end. "
            "Give a positive rate there, or a population by age with which the group can be merged."
        ),
        sex=sex,
        age=rates.ages[-1],
    )
    weights = weights if rates.stops else np.where(np.isnan(rates.values), 0, weights)
    return Mortality(rates.ages, rates.values, weights, rates.files, observed=observed)


def report_blanks(schedule: Schedule, measure: str, sex: str, report: Reporter) -> None:
    blank = np.isnan(schedule.values)
    blank[:, -1] &= not schedule.stops
    schedule.report_first(
        blank, "missing_age", lambda age: f"{measure} has no value at age {age}.", sex, report
    )


def report_coarser_sex(by_sex: Mapping[Sex, Mortality], report: Reporter) -> None:
    """The sexes share their age groups, so one that closes early changes the life table of the other."""
    for (sex, own), (other_sex, other) in permutations(by_sex.items(), 2):
        report.add(
            own.ages[-1] > other.ages[-1],
            "open_age_lowered",
            f"The open age is lowered from {own.ages[-1]} to {other.ages[-1]}, that of the {other_sex}s.",
            sex=sex,
            age=other.ages[-1],
        )


def common_open_age(by_sex: Mapping[Sex, Mortality], ages: np.ndarray, report: Reporter) -> np.ndarray:
    """For each population, the position in `ages` of the highest open age that all its sexes bear."""
    highest = np.full(len(report), len(ages) - 1)
    for sex, mortality in by_sex.items():
        own = mortality.highest_open()
        _report_lowered(mortality, own, sex, report)
        highest = np.minimum(highest, own)
    return highest


def _report_lowered(mortality: Mortality, position: np.ndarray, sex: str, report: Reporter) -> None:
    ages, files = mortality.ages, mortality.files
    lowered = position < len(ages) - 1
    too_low = lowered & ((position < 1) | (ages[position] < LOWEST_OPEN_AGE))
    empty = ~np.isfinite(mortality.rates)
    first_empty = np.where(empty.any(axis=1), ages[empty.argmax(axis=1)], ages[-1])
    report.add(
        too_low & (first_empty < LOWEST_OPEN_AGE),
        "empty_age",
        lambda row: (
            f"{files[row]}: nobody is at risk at age {first_empty[row]}, so it has no death rate. "
            "Pool years or places."
        ),
        sex=sex,
        age=lambda row: first_empty[row],
    )
    report.add(
        too_low,
        "no_deaths",
        lambda row: (
            f"{files[row]}: the old ages have no deaths to close the life table with. Pool years or places."
        ),
        sex=sex,
    )
    report.add(
        lowered,
        "open_age_lowered",
        lambda row: (
            f"{files[row]}: the top ages lack persons or deaths, so the open age is lowered "
            f"from {ages[-1]} to {ages[position[row]]}."
        ),
        sex=sex,
        age=lambda row: ages[position[row]],
    )


def _any_above(found: np.ndarray) -> np.ndarray:
    return np.logical_or.accumulate(found[:, ::-1], axis=1)[:, ::-1]


def stationary_weights(rates: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Person-years per birth at constant hazards; none where the rate is blank, or zero in the open group."""
    m, n = np.nan_to_num(rates), np.diff(ages)
    alive = np.exp(-np.cumsum(np.c_[np.zeros(len(m)), m[:, :-1] * n], axis=1))
    closed = np.where(m[:, :-1] > 0, -np.expm1(-m[:, :-1] * n) / m[:, :-1], n)
    return np.where(np.isnan(rates), 0, alive * np.c_[closed, np.where(m[:, -1] > 0, 1 / m[:, -1], 0)])
