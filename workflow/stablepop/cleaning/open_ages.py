"""The age groups and the open age that each sex's counts bear, which in small populations may be few."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stablepop.cleaning import old_ages, plausibility
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.mortality import Mortality
from stablepop.demography.life_table import Sex, outlives
from stablepop.stages.batch import HIGH_OPEN_AGE, LOWEST_OPEN_AGE, RARE_AGE

SET_ASIDE = -1

_FEW_DEATHS = 5


def first_gap(dying: Mapping[Sex, Mortality], ages: np.ndarray) -> np.ndarray:
    """By population, the first of these ages that lacks a rate while an older one has it; else infinity."""
    gaps = []
    for each in dying.values():
        rated = np.isfinite(each.on(ages).rates)
        gap = ~rated & np.logical_or.accumulate(rated[:, ::-1], axis=1)[:, ::-1] & (ages < HIGH_OPEN_AGE)
        gaps.append(np.where(gap, ages, np.inf).min(axis=1))
    return np.min(gaps, axis=0)


def report_coarser_sex(dying: Mapping[Sex, Mortality], report: Reporter) -> None:
    """The sexes share their age groups, so one that closes early changes the life table of the other."""
    coarsest = min(dying, key=lambda sex: dying[sex].ages[-1])
    top = dying[coarsest].ages[-1]
    for sex, own in dying.items():
        message = f"The open age is lowered from {own.ages[-1]} to {top}, that of the sex `{coarsest}`."
        report.add(
            own.ages[-1] > top and not own.extended_from, "open_age_lowered", message, sex=sex, age=top
        )


def find(dying: Mapping[Sex, Mortality], ages: np.ndarray, extends: bool, report: Reporter) -> np.ndarray:
    """By population and sex, the position of the open age in `ages`, or SET_ASIDE.

    A population is set aside only if all its sexes are.
    """
    highest = np.column_stack([each.highest_open() for each in dying.values()])
    low = (highest < len(ages) - 1) & ((highest < 1) | (ages[highest] < LOWEST_OPEN_AGE))
    for (sex, each), own in zip(dying.items(), low.T, strict=True):
        _report_unusable(each, own, low.all(axis=1), sex, report)

    # Among the very old, the sexes may as well close together.
    lowest = np.where(low, len(ages) - 1, highest).min(axis=1, keepdims=True)
    found = np.where(low, SET_ASIDE, np.where(ages[lowest] >= RARE_AGE, lowest, highest))
    for column, (sex, each) in enumerate(dying.items()):
        kept = np.flatnonzero(~low[:, column])
        own = each.take(kept) if low[:, column].any() else each
        mended = closes_roughly(own, highest[kept, column]) & extends
        plausibility.check_mortality(own, highest[kept, column], mended, sex, report.take(kept))
        _report_lowered(
            each, (highest[:, column] < len(ages) - 1) & ~low[:, column], found[:, column], sex, report
        )
    return found


def closes_roughly(dying: Mortality, position: np.ndarray | int) -> np.ndarray:
    """Whether a counted open group at this position rests on a handful of deaths, or on lowered ages."""
    if dying.deaths is None or dying.extended_from:
        return np.zeros(len(dying.rates), dtype=bool)
    return (position < len(dying.ages) - 1) | (dying.deaths[:, -1] < _FEW_DEATHS)


def close(dying: Mortality, ages: np.ndarray, sex: str, report: Reporter) -> tuple[Mortality, np.ndarray]:
    """Pooled from the last of `ages`. Where that gives absurdly long lives, a curve gives the open rate.

    Also says in which populations it does.
    """
    pooled, age = dying.on(ages), ages[-1]
    left, reaching = 1 / pooled.rates[:, -1], np.exp(-pooled.rates[:, :-1] @ np.diff(ages))
    absurd = closes_roughly(dying, len(ages) - 1) & outlives(age, left, reaching) & (age >= LOWEST_OPEN_AGE)
    if not absurd.any():
        return pooled, absurd
    report.add(
        absurd,
        "implausible",
        lambda row: (
            f"{dying.files[row]}: the few deaths at {age}+ would give those who reach that age "
            f"{left[row]:.0f} more years, so a curve fitted to the deaths from age 50 closes the table."
        ),
        sex=sex,
        age=age,
    )
    rates = pooled.rates.copy()
    rates[absurd, -1] = 1 / old_ages.life_expectancy(dying.take(np.flatnonzero(absurd)), age)
    return replace(pooled, rates=rates), absurd


def _report_unusable(
    dying: Mortality, own: np.ndarray, all_sexes: np.ndarray, sex: str, report: Reporter
) -> None:
    empty = ~np.isfinite(dying.rates) & (dying.ages < LOWEST_OPEN_AGE)
    age = dying.ages[empty.argmax(axis=1)]

    def message(row: int) -> str:
        cause = (
            f"nobody is at risk at age {age[row]}, so it has no death rate"
            if empty[row].any()
            else "the old ages have no deaths to close the life table with"
        )
        return f"{dying.files[row]}: {cause}. Pool years with the setting `pool_years`, or add up places."

    report.add(all_sexes & empty.any(axis=1), "empty_age", message, sex=sex, age=lambda row: age[row])
    report.add(all_sexes, "no_deaths", message, sex=sex)
    report.add(own, "sex_set_aside", message, sex=sex)


def _report_lowered(
    dying: Mortality, lowered: np.ndarray, used: np.ndarray, sex: str, report: Reporter
) -> None:
    ages = dying.ages
    report.add(
        lowered,
        "open_age_lowered",
        lambda row: (
            f"{dying.files[row]}: the top ages lack persons or deaths, so the open age is lowered "
            f"from {ages[-1]} to {ages[used[row]]}."
        ),
        sex=sex,
        age=lambda row: ages[used[row]],
    )
