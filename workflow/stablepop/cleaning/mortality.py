"""Death rates on given age groups, from counts or from rates."""

from dataclasses import dataclass, replace

import numpy as np

from stablepop.cleaning.ends import EXTREME_AGE
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.series import Schedule, zero_hint
from stablepop.demography import graduation
from stablepop.demography._arrays import shares
from stablepop.demography.ages import pool
from stablepop.stages.batch.by_age import stationary_weights


@dataclass(frozen=True)
class Mortality:
    """Death rates by age, with the person-years that weigh them when groups are merged."""

    ages: np.ndarray
    rates: np.ndarray
    weights: np.ndarray
    files: np.ndarray
    deaths: np.ndarray | None = None
    extended_from: int | None = None
    """The age from which a curve gives the rates, which are then not the deaths over the weights."""
    observed: bool = True
    """Whether the weights are a population's, and not a life table's."""
    is_split: bool = False

    def take(self, rows: np.ndarray) -> "Mortality":
        parts = {name: getattr(self, name)[rows] for name in ("rates", "weights", "files")}
        return replace(self, deaths=None if self.deaths is None else self.deaths[rows], **parts)

    def on(self, ages: np.ndarray) -> "Mortality":
        if np.array_equal(ages, self.ages):
            return self
        weights = pool(self.weights, self.ages, ages)
        deaths = None if self.deaths is None else pool(self.deaths, self.ages, ages)
        if deaths is not None and self.extended_from is None:
            return replace(self, ages=ages, rates=deaths / weights, weights=weights, deaths=deaths)
        events = np.nan_to_num(self.rates) * self.weights
        if self.deaths is not None:
            events = np.where(self.ages < self.extended_from, self.deaths, events)
        rates = pool(events, self.ages, ages) / weights
        # An unmerged group keeps its rate to the last digit; one without persons follows its life table.
        first = np.searchsorted(self.ages, ages)
        whole = np.diff(first, append=len(self.ages)) == 1
        stationary = stationary_weights(self.rates, self.ages)
        by_table = pool(np.nan_to_num(self.rates) * stationary, self.ages, ages) / pool(
            stationary, self.ages, ages
        )
        rates = np.where(whole, self.rates[:, first], np.where(rates > 0, rates, by_table))
        return replace(self, ages=ages, rates=rates, weights=weights, deaths=deaths)

    def highest_open(self) -> np.ndarray:
        """The position of the last age with a rate at all ages below it and deaths above it; −1 if none."""
        sound = np.isfinite(self.rates)
        below = np.logical_and.accumulate(np.c_[np.ones(len(sound), dtype=bool), sound[:, :-1]], axis=1)
        if self.deaths is None or self.extended_from:
            above = _any_above(self.rates > 0)
        else:
            above = _any_above(self.deaths > 0) & _any_above(self.weights > 0)
        return (below & above).sum(axis=1) - 1

    def held_to(self, ages: np.ndarray) -> "Mortality":
        """With the open group's rate at each of the further `ages`, which keeps its life expectancy."""
        if len(ages) == len(self.ages):
            return self
        last, source = len(self.ages) - 1, np.minimum(np.arange(len(ages)), len(self.ages) - 1)
        rates = self.rates[:, source]
        share = np.c_[np.ones((len(rates), last)), shares(stationary_weights(rates[:, last:], ages[last:]))]
        deaths = None if self.deaths is None else self.deaths[:, source] * share
        return replace(self, ages=ages, rates=rates, weights=self.weights[:, source] * share, deaths=deaths)

    def split(self, ages: np.ndarray) -> "Mortality":
        """In finer groups, each old one keeping its person-years and its deaths."""
        weights = graduation.split_wide(self.weights, self.ages, ages)
        events = self.rates * self.weights
        deaths = graduation.split_wide(np.where(np.isfinite(events), events, 0), self.ages, ages)
        source = np.searchsorted(self.ages, ages, "right") - 1
        whole = np.bincount(source)[source] == 1
        rates = np.where(whole | (weights == 0), self.rates[:, source], deaths / weights)
        counted = None if self.deaths is None else graduation.split_wide(self.deaths, self.ages, ages)
        return replace(self, ages=ages, rates=rates, weights=weights, deaths=counted, is_split=True)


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
    # Tables by single age, or to over 100, run on past the last survivor with blanks or zeros.
    if rates.ages[-1] > EXTREME_AGE or rates.ages[-1] - rates.ages[-2] == 1:
        nobody |= rates.ages >= EXTREME_AGE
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
        blank,
        "missing_age",
        lambda age: f"{measure} has no value at age {age}.{zero_hint(measure)}",
        sex,
        report,
    )


def _any_above(found: np.ndarray) -> np.ndarray:
    return np.logical_or.accumulate(found[:, ::-1], axis=1)[:, ::-1]
