"""Fertility by the matrix's age classes, from births or rates in any age groups."""

from dataclasses import dataclass, replace

import numpy as np

from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.mortality import report_blanks
from stablepop.cleaning.series import Schedule

_YEARS = 160
_MAIN_AGES = (15, 50)
YOUNGEST_PARENT = 10


@dataclass(frozen=True)
class Fertility:
    """Rates by single year of age from 0, with the person-years that weigh them in a wider class."""

    rates: np.ndarray
    weights: np.ndarray | None
    births: np.ndarray | None

    def take(self, rows: np.ndarray) -> "Fertility":
        weights, births = (None if part is None else part[rows] for part in (self.weights, self.births))
        return Fertility(self.rates[rows], weights, births)

    def rates_by(self, classes: np.ndarray, step: int) -> np.ndarray:
        rates = _in_classes(self.rates, classes, step)
        if self.weights is None:
            mean = rates.mean(axis=-1)
        else:
            weights = _in_classes(self.weights, classes, step)
            mean = np.where(weights.sum(-1) > 0, (rates * weights).sum(-1) / weights.sum(-1), rates.mean(-1))
        # A rate that holds for the whole class is kept to the last digit.
        return np.where((rates == rates[..., :1]).all(axis=-1), rates[..., 0], mean)

    def total(self, by_class: np.ndarray, step: int) -> np.ndarray:
        """Children per parent: from the rates `by_class` as far as they go, and by year of age beyond."""
        total = step * by_class.sum(axis=1) + self.rates[:, by_class.shape[1] * step :].sum(axis=1)
        return np.where(np.isfinite(total), total, np.nan)

    def births_by(self, classes: np.ndarray, step: int) -> np.ndarray | None:
        return None if self.births is None else _in_classes(self.births, classes, step).sum(axis=-1)


def is_by_single_age(schedule: Schedule) -> bool:
    """Wider groups at the rare ages under 15 and over 49 do not count against it."""
    single = np.diff(closed_bounds(schedule)) == 1
    main = (schedule.ages[:-1] >= _MAIN_AGES[0]) & (schedule.ages[:-1] < _MAIN_AGES[1])
    return bool(single[:-1][main].all() if main.any() else single.all())


def from_rates(rates: Schedule, exposure: Schedule | None, sex: str, report: Reporter) -> Fertility:
    by_year = _by_year(_complete(rates, "fertility_rate", sex, report))
    return Fertility(by_year, None if exposure is None else _per_year(exposure, by_year.shape[1]), None)


def from_births(
    births: Schedule, at_risk: Schedule, exposure: Schedule | None, sex: str, report: Reporter
) -> Fertility:
    """`at_risk` are the person-years that the births are divided by, and `exposure` those of all ages."""
    births = _complete(births, "births", sex, report)
    bounds = closed_bounds(births)
    years = _per_year(at_risk, _span(births))
    in_groups = np.add.reduceat(years[:, : bounds[-1]], bounds[:-1], axis=1)
    counts = births.values
    if (np.diff(bounds) == 1).any():
        counts, in_groups = _around_empty_ages(counts, in_groups, bounds[:-1] // 5)
    # Births in the population's open group are the matrix's concern, not a fault of the count.
    stray = (counts > 0) & (in_groups == 0) & ((bounds[:-1] < at_risk.ages[-1]) | (at_risk.end is not None))
    births.report_first(
        stray, "empty_age", lambda age: f"age {age} has births and no population.", sex, report
    )
    rates = _by_year(replace(births, values=np.where(counts > 0, counts / in_groups, 0)))
    weights = None if exposure is None else _per_year(exposure, rates.shape[1])
    return Fertility(rates, weights, rates * years)


def _around_empty_ages(
    births: np.ndarray, years: np.ndarray, fives: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where an age has births and nobody in it, each age takes the sums of its five-year group."""
    stray = (births > 0) & (years == 0)
    if not stray.any():
        return births, years
    together = fives[:, None] == fives
    pooled = stray @ together
    return np.where(pooled, births @ together, births), np.where(pooled, years @ together, years)


def report_wide_groups(schedule: Schedule, step: int, sex: str, report: Reporter) -> None:
    bounds = closed_bounds(schedule)
    straddles = (bounds[:-1] // step != (bounds[1:] - 1) // step) & (bounds[1:] > _MAIN_AGES[0])
    wide = straddles & (bounds[:-1] < _MAIN_AGES[1]) & (schedule.values > 0)
    schedule.report_first(
        wide,
        "fertility_spread",
        lambda ages: f"the fertility of ages {ages} is taken to be the same in each class within them.",
        sex,
        report,
    )


def _complete(schedule: Schedule, measure: str, sex: str, report: Reporter) -> Schedule:
    """With no fertility outside the ages that have values. A blank at the main ages is a missing value."""
    given = ~np.isnan(schedule.values)
    within = (
        np.logical_or.accumulate(given, axis=1) & np.logical_or.accumulate(given[:, ::-1], axis=1)[:, ::-1]
    )
    bounds = closed_bounds(schedule)
    needed = within | _is_needed(bounds)
    report_blanks(replace(schedule, values=np.where(needed, schedule.values, 0)), measure, sex, report)
    first, end = bounds[within.argmax(axis=1)], bounds[len(schedule.ages) - within[:, ::-1].argmax(axis=1)]
    report.add(
        (first > 15) | (end < 45),
        "fertility_ages_short",
        lambda row: (
            f"{schedule.files[row]}: {measure} covers the ages {first[row]}-{end[row] - 1} only, and is "
            "taken to be 0 at the others. If that is right, write 0 there."
        ),
        sex=sex,
    )
    return _without_children(replace(schedule, values=np.nan_to_num(schedule.values)), measure)


def _without_children(schedule: Schedule, measure: str) -> Schedule:
    """With the fertility of a group such as 5-14 at its ages from 10."""
    bounds = closed_bounds(schedule)
    above = int(np.searchsorted(bounds, YOUNGEST_PARENT))
    if not 0 < above < len(schedule.ages) or bounds[above] == YOUNGEST_PARENT:
        return schedule
    values = np.insert(schedule.values, above - 1, 0, axis=1)
    if measure == "fertility_rate":
        values[:, above] *= (bounds[above] - bounds[above - 1]) / (bounds[above] - YOUNGEST_PARENT)
    return replace(schedule, ages=np.insert(schedule.ages, above, YOUNGEST_PARENT), values=values)


def on_common_groups(parts: list[Schedule], *, per_year: bool) -> list[Schedule]:
    """On the bounds of them all, and 0 at the rare ages that only others have. Counts are spread evenly."""
    bounds = np.unique(np.concatenate([closed_bounds(part) for part in parts]))
    found = []
    for part in parts:
        own = closed_bounds(part)
        source = np.clip(np.searchsorted(own, bounds[:-1], "right") - 1, 0, len(own) - 2)
        values = part.values[:, source] * (1 if per_year else np.diff(bounds) / np.diff(own)[source])
        found.append(np.where((bounds[:-1] >= own[0]) & (bounds[:-1] < own[-1]), values, np.nan))
    zero = np.isnan(found) & ~np.isnan(found).all(axis=0) & ~_is_needed(bounds)
    return [
        replace(part, ages=bounds[:-1], end=bounds[-1], values=values)
        for part, values in zip(parts, np.where(zero, 0, found), strict=True)
    ]


def _is_needed(bounds: np.ndarray) -> np.ndarray:
    return (bounds[1:] > 20) & (bounds[:-1] < 40)


def closed_bounds(schedule: Schedule) -> np.ndarray:
    """An open last group is as wide as the one before, and `under 20` is the five years below 20."""
    ages = schedule.ages
    end = schedule.end or ages[-1] + (min(ages[-1] - ages[-2], 5) if len(ages) > 1 else 5)
    bounds = np.append(ages, min(end, _YEARS))
    if bounds[0] == 0 and 13 <= bounds[1] <= 20:
        bounds[0] = (bounds[1] - 1) // 5 * 5
    return bounds


def _span(schedule: Schedule) -> int:
    """Years of age up to the end of the last five-year class with fertility."""
    return int(-(-closed_bounds(schedule)[-1] // 5) * 5)


def _by_year(schedule: Schedule) -> np.ndarray:
    bounds = closed_bounds(schedule)
    values = np.zeros((len(schedule.values), _span(schedule)))
    values[:, bounds[0] : bounds[-1]] = np.repeat(schedule.values, np.diff(bounds), axis=1)
    return values


def _per_year(counts: Schedule, years: int) -> np.ndarray:
    """Counts spread evenly over the years of their closed groups."""
    bounds = counts.ages if counts.end is None else np.append(counts.ages, min(counts.end, _YEARS))
    widths = np.diff(bounds)
    spread = np.zeros((len(counts.values), max(years, bounds[-1])))
    spread[:, bounds[0] : bounds[-1]] = np.repeat(
        np.nan_to_num(counts.values[:, : len(widths)]) / widths, widths, axis=1
    )
    return spread[:, :years]


def _in_classes(by_year: np.ndarray, classes: np.ndarray, step: int) -> np.ndarray:
    """By population, class and year within it."""
    years = len(classes) * step
    padded = np.pad(by_year[:, :years], ((0, 0), (0, max(0, years - by_year.shape[1]))))
    return padded.reshape(len(by_year), len(classes), step)
