"""Death rates and persons beyond the age at which the input stops, or closes too early."""

from dataclasses import replace

import numpy as np

from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.mortality import Mortality, from_rates
from stablepop.cleaning.plausibility import UNIT_HINT
from stablepop.cleaning.series import Schedule
from stablepop.demography import _old_ages, life_table
from stablepop.demography.ages import pool
from stablepop.demography.life_table import InfantRule, Sex
from stablepop.stages.batch import HIGH_OPEN_AGE, LOWEST_OPEN_AGE
from stablepop.stages.batch.by_age import stationary_weights

_EXTENDED_TO = 100
# The curve starts from the last five years of age, or from twenty where those have fewer deaths than this.
_ENOUGH_DEATHS = 50
_WEIGHT_OF_OPEN_GROUP = 2 / 3
# Death rates rise by less than this from one closed group to the next.
_MOST_RISE = 2


def closes_early(ages: np.ndarray) -> bool:
    """Whether these are human ages with a low open group, and fine enough below it to carry on from."""
    return bool(LOWEST_OPEN_AGE <= ages[-1] < HIGH_OPEN_AGE and ages[-1] - ages[-2] <= 10)


def extend(dying: Mortality, sex: str, report: Reporter, *, stationary: bool = False) -> Mortality:
    """With the rates of a fitted curve in place of the open group's, which is NaN where the input stops.

    A `stationary` rate is a life table's own. Counts keep their totals in the old open group.
    """
    old, last = dying.ages, len(dying.ages) - 1
    ages = _extended(old)
    law = _old_ages.curve(_slope(dying, stationary))
    curve = np.column_stack([law.hazard(_mean_ages(ages)[last:-1]), 1 / law.life_expectancy(ages[-1])])
    # Without deaths there is no curve, and the open age is lowered as in any table that lacks them.
    curve = np.nan_to_num(curve)
    report.add(
        curve[:, -1] > 0,
        "old_ages_fitted",
        lambda row: (
            f"{dying.files[row]}: the death rates by age end below {old[-1]}, so a fitted curve carries "
            f"them on to {ages[-1]}+."
        ),
        sex=sex,
        age=old[-1],
    )
    _report_false_open(dying, sex, report)
    rates = np.c_[dying.rates[:, :last], curve]
    weights = stationary_weights(rates, ages)
    if dying.observed:
        weights = _carried_on(dying.weights, old, weights, ages)
    deaths = dying.deaths
    if deaths is not None:
        fitted = curve * weights[:, last:]
        scale = np.where(np.isnan(deaths[:, -1]), 1, deaths[:, -1] / fitted.sum(axis=1))
        scale = np.where(np.isfinite(scale), scale, 0)
        deaths = np.c_[deaths[:, :last], fitted * scale[:, None]]
    return replace(dying, ages=ages, rates=rates, weights=weights, deaths=deaths, extended_from=old[-1])


def extend_size(size: Schedule, dying: Mortality) -> Schedule:
    """With the open group's persons by age, as far as the life table goes."""
    old = size.ages
    ages = _extended(old)
    ages = ages[ages <= max(old[-1], dying.ages[-1])]
    bounds = np.union1d(dying.ages, ages)
    rates = dying.rates[:, np.searchsorted(dying.ages, bounds, "right") - 1]
    lived = pool(stationary_weights(rates, bounds), bounds, ages)
    return replace(size, ages=ages, values=_carried_on(size.values, old, lived, ages), stops=False)


def life_expectancy(dying: Mortality, age: int) -> np.ndarray:
    """Years left at `age` on the curve that gives the counted deaths from age 50."""
    assert dying.deaths is not None
    old = dying.ages >= 50
    deaths = dying.deaths[:, old].sum(axis=1)
    slope = _old_ages.slope_of_closed_groups(deaths, _mean_ages(dying.ages)[old], dying.weights[:, old])
    return _old_ages.curve(slope).life_expectancy(age)


def report_size(size: Schedule, sex: str, report: Reporter) -> None:
    age = size.ages[-1]
    text = f"from age {age} is estimated" if size.stops else f"aged {age}+ is spread over its ages"
    report.add(
        True,
        "population_extended",
        lambda row: f"{size.files[row]}: the population {text} with the life table.",
        sex=sex,
        age=age,
    )


def from_life_table(
    table: Schedule, measure: str, exposure: Schedule | None, sex: Sex, rule: InfantRule, report: Reporter
) -> Mortality:
    """The death rates whose own life table has the given `qx` or `lx`, closed by a fitted curve."""
    q = table.values[:, :-1] if measure == "qx" else 1 - table.values[:, 1:] / table.values[:, :-1]
    for cells, code, text in (
        (q > 1, "wrong_unit", "qx is over 1 at age {}. Is it per 1,000?" + UNIT_HINT),
        (q < 0, "impossible_value", "lx rises after age {}, which cannot be."),
    ):
        table.report_first(cells, code, text.format, sex, report)
    guess = np.c_[-np.log1p(-q) / np.diff(table.ages), np.full(len(q), np.nan)]
    dying = extend(from_rates(replace(table, values=guess), exposure, sex, report), sex, report)
    return replace(dying, rates=life_table.rates_giving(q, dying.rates, dying.ages, sex, rule))


def _report_false_open(dying: Mortality, sex: str, report: Reporter) -> None:
    """Lower bounds alone do not say whether a table was cut off after a closed group."""
    age, width, (before, rate) = dying.ages[-1], dying.ages[-1] - dying.ages[-2], dying.rates[:, -2:].T
    enough = dying.deaths is None or dying.deaths[:, -1] >= _ENOUGH_DEATHS
    report.add(
        (width > 1) & enough & (rate < _MOST_RISE * before) & (age + 1 / rate > _EXTENDED_TO),
        "implausible",
        lambda row: (
            f"{dying.files[row]}: the death rate at {age}+ is as low as one of {age}-{age + width - 1}. "
            "If that is the last group, write it so."
        ),
        sex=sex,
        age=age,
    )


def _extended(ages: np.ndarray) -> np.ndarray:
    width = 1 if ages[-1] - ages[-2] == 1 else 5
    above = np.arange(ages[-1] // width * width + width, _EXTENDED_TO + 1, width)
    return np.append(ages, above) if ages[-1] < HIGH_OPEN_AGE else ages


def _mean_ages(ages: np.ndarray) -> np.ndarray:
    return ages + np.append(np.diff(ages), 5) / 2


def _recent(ages: np.ndarray, years: int = 5) -> np.ndarray:
    """Which groups are closed and reach into the last `years` below the open age."""
    return np.append(ages[1:] > ages[-1] - years, False)


def _slope(dying: Mortality, stationary: bool) -> np.ndarray:
    ages, rate, recent = dying.ages, dying.rates[:, -1], _recent(dying.ages)
    deaths = dying.rates if dying.deaths is None else dying.deaths
    few = np.nansum(deaths[:, recent], axis=1) <= (0 if dying.deaths is None else _ENOUGH_DEATHS)
    wide = _recent(ages, 20)
    exposure = (dying.weights * (recent | few[:, None]))[:, wide]
    events = np.nansum(dying.rates[:, wide] * exposure, axis=1)
    closed = _old_ages.slope_of_closed_groups(events, _mean_ages(ages)[wide], exposure)
    if not (stationary or dying.observed) or np.isnan(rate).all():
        return closed
    ratio = None if stationary else dying.weights[:, -1] / dying.weights[:, recent].sum(axis=1)
    rate = np.where(np.isfinite(rate), rate, np.nan)
    opened = _old_ages.slope_of_open_group(rate, np.r_[ages[recent][0], ages[-1]], ratio)
    both = closed + (opened - closed) * (1 if stationary else _WEIGHT_OF_OPEN_GROUP)
    return np.where(np.isnan(both), np.fmax(closed, opened), both)


def _carried_on(persons: np.ndarray, old: np.ndarray, lived: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """The open group's persons by the new `ages`. If unknown, they survive from cohorts like the last."""
    last, recent = len(old) - 1, np.flatnonzero(_recent(old))
    lived = np.c_[lived[:, recent].sum(axis=1), lived[:, last:]]
    below = persons[:, recent].sum(axis=1)
    total = np.where(np.isnan(persons[:, -1]), below * lived[:, 1:].sum(axis=1) / lived[:, 0], persons[:, -1])
    mean_ages = np.r_[(old[recent[0]] + old[-1]) / 2, _mean_ages(ages)[last:]]
    tail = total[:, None] * _old_ages.open_shares(lived, mean_ages, total / below)
    return np.c_[persons[:, :last], np.nan_to_num(tail)]
