"""Values in the wrong unit, which set a population aside, and unlikely ones, which flag it."""

from collections.abc import Mapping

import numpy as np

from stablepop.cleaning.ends import EXTREME_AGE
from stablepop.cleaning.fertility import YOUNGEST_PARENT, Fertility
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.mortality import Mortality
from stablepop.cleaning.series import Schedule
from stablepop.stages.batch import DEFAULT_SEX_RATIO, age_label
from stablepop.stages.batch.by_age import stationary_weights

UNIT_HINT = " A file's unit can be given in `sources`, as `unit: thousands` or `unit: per 1000`."

# Migration and changing fertility leave the young children within this factor of what the births give.
_INFANT_RATIO = 1.7
# Standard errors, beyond which a difference of counts is not put down to chance.
_SURE = 4
# A sixth of the lowest crude death rate of any country.
_LOWEST_DEATH_RATE = 0.0002
# A sex ratio at birth that is off by this share moves the net reproduction rate by 1%.
_SEX_RATIO_SLACK = 0.02


def check_mortality(
    dying: Mortality, open_position: np.ndarray, mended: np.ndarray, sex: str, report: Reporter
) -> None:
    """Long lives show no wrong unit where the open group is to be `mended`, unless few die at all."""
    expectancy = _rough_life_expectancy(dying, open_position)
    too_low = expectancy > 150
    young = (dying.ages > 0) & (dying.ages < 70) & (np.arange(len(dying.ages)) < open_position[:, None])
    # No war or famine has kept rates this high, while a factor of 100 or 1,000 lifts the lowest above it.
    too_high = (np.where(young, dying.rates, 0).sum(axis=1) > 0.3 * young.sum(axis=1)) | (expectancy < 1)
    if dying.deaths is None:
        too_high |= (dying.rates > 10).any(axis=1)
        high, low = "Are they per 1,000? Give rates per person-year.", "Give rates per person-year."
    else:
        high = "Is the population in thousands? Give both in persons."
        low = "Are the deaths in thousands? Give both in persons."
        too_low &= ~mended | (dying.deaths.sum(axis=1) < _LOWEST_DEATH_RATE * dying.weights.sum(axis=1))
    for where, verdict in ((too_high, f"far too high. {high}"), (too_low, f"far too low. {low}")):
        report.add(
            where,
            "wrong_unit",
            lambda row, verdict=verdict: f"{dying.files[row]}: the death rates are {verdict}{UNIT_HINT}",
            sex=sex,
        )
    deadly = young & (dying.rates > 0.5)
    first = deadly.argmax(axis=1)
    report.add(
        deadly.any(axis=1) & (expectancy >= 15),
        "implausible",
        lambda row: (
            f"{dying.files[row]}: the death rate at age {age_label(dying.ages, first[row])} is "
            f"{dying.rates[row, first[row]]:.3g} per person-year."
        ),
        sex=sex,
        age=lambda row: dying.ages[first[row]],
    )


def check_fertility(born: Fertility, files: np.ndarray, sex: str, report: Reporter) -> None:
    # Births in the population's open group have no finite rate, and are reported with the matrix.
    total = np.where(np.isfinite(born.rates), born.rates, 0).sum(axis=1)
    if born.births is None:
        high, low = "Are the rates per 1,000? Give them per person-year.", "Give rates per person-year."
    else:
        high = "Is the population in thousands? Give both in persons."
        low = "Are the births in thousands? Give both in persons."
    for where, code, remedy in (
        (total > 25, "wrong_unit", high + UNIT_HINT),
        ((total > 0) & (total < 0.02), "wrong_unit", low + UNIT_HINT),
        ((total > 0) & (total < 0.5) | (total > 10), "implausible", "Check the units."),
    ):
        report.add(
            where,
            code,
            lambda row, remedy=remedy: f"{files[row]}: total fertility is {total[row]:.4g}. {remedy}",
            sex=sex,
        )
    ages = np.arange(born.rates.shape[1])
    odd = (born.rates > 0) & ((ages < YOUNGEST_PARENT) | ((ages >= 70) & (sex == "female")))
    report.add(
        odd.any(axis=1),
        "implausible",
        lambda row: f"{files[row]}: children are born to parents aged {odd[row].argmax()}.",
        sex=sex,
        age=lambda row: odd[row].argmax(),
    )


def check_sex_ratio(ratio: np.ndarray, files: np.ndarray, report: Reporter) -> None:
    for low, high, code, remedy in (
        (0.6, 2.0, "wrong_unit", " Give boys per girl, such as 1.05."),
        (0.9, 1.25, "implausible", ""),
    ):
        report.add(
            (ratio < low) | (ratio > high),
            code,
            lambda row, remedy=remedy: f"{files[row]}: the sex ratio at birth is {ratio[row]:.4g}.{remedy}",
        )


def check_assumed_sex_ratio(women: Schedule | None, men: Schedule | None, report: Reporter) -> None:
    """The usual ratio needs no second look where the children under 5 bear it out."""
    counted = np.full(len(report), np.nan)
    if women and men and 5 in women.ages and 5 in men.ages:
        counted = men.values[:, men.ages < 5].sum(axis=1) / women.values[:, women.ages < 5].sum(axis=1)

    def message(row: int) -> str:
        seen = (
            f" Under age 5 there are {counted[row]:.3f} boys per girl." if np.isfinite(counted[row]) else ""
        )
        return f"No sex ratio at birth is given, so {DEFAULT_SEX_RATIO} is used.{seen}"

    borne_out = np.abs(counted / DEFAULT_SEX_RATIO - 1) <= _SEX_RATIO_SLACK
    report.add(borne_out, "sex_ratio_assumed", message, note=True)
    report.add(~borne_out, "sex_ratio_assumed", message)


def check_probabilities(rates: Schedule, sex: str, report: Reporter) -> None:
    # Among the handful of persons past 100, one death in one year is no surprise.
    report.add(
        (rates.values[:, -1] == 1) & (rates.values[:, :-1] < 1).all(axis=1) & (rates.ages[-1] <= EXTREME_AGE),
        "rates_like_probabilities",
        lambda row: (
            f"{rates.files[row]}: the death rate at {rates.ages[-1]}+ is exactly 1, as a probability "
            "of dying is. If these are probabilities, call them `qx`."
        ),
        sex=sex,
        age=rates.ages[-1],
    )


def check_infants(
    born: Fertility,
    women: Schedule,
    dying: Mortality,
    fields: Mapping[str, np.ndarray],
    files: np.ndarray,
    report: Reporter,
) -> None:
    """The girls of the first age group, against the survivors of as many years' births."""
    bounds = np.intersect1d(women.ages, dying.ages)
    if born.weights is None or len(bounds) < 2 or bounds[1] > 5:
        return
    births = (born.rates * born.weights).sum(axis=1)
    lived = stationary_weights(dying.rates, dying.ages)[:, dying.ages < bounds[1]].sum(axis=1)
    expected = births / fields["period_years"] / (1 + fields["sex_ratio_at_birth"]) * lived
    counted = women.values[:, women.ages < bounds[1]].sum(axis=1)
    gap = np.abs(np.log(counted / expected))
    report.add(
        np.isfinite(gap) & (gap > np.log(_INFANT_RATIO)) & (gap > _SURE * np.sqrt(1 / counted + 1 / births)),
        "births_disagree",
        lambda row: (
            f"{files[row]}: the girls counted under age {bounds[1]} are {counted[row] / expected[row]:.2f} "
            "times those that this fertility gives. It must hold the children of both sexes, once, for the "
            "whole period."
        ),
        sex="female",
        age=0,
    )


def check_swing(start: Schedule, end: Schedule, sex: str, report: Reporter) -> None:
    """The mean of two counts misses the infants' person-years where births rise and fall between them."""
    if min(len(start.ages), len(end.ages)) < 3 or start.ages[2] != 2 or end.ages[2] != 2:
        return
    first, last = start.values[:, :2], end.values[:, :2]
    swing = np.abs(np.log(last / first))
    swing = np.where(swing > _SURE * np.sqrt(1 / first + 1 / last), swing, 0).max(axis=1)
    report.add(
        swing > np.log(1.2),
        "births_swing",
        lambda row: (
            f"{start.files[row]}: the children aged 0 or 1 differ {np.exp(swing[row]):.2f}-fold between the "
            "two counts, whose mean may then miss their person-years. Give `exposure`, such as HMD's "
            "Exposures."
        ),
        sex=sex,
        age=0,
    )


def _rough_life_expectancy(dying: Mortality, open_position: np.ndarray) -> np.ndarray:
    """At constant hazards, and with each population's ages pooled from its own open age."""
    position = np.arange(len(dying.ages))
    rates = np.where(np.isfinite(dying.rates), dying.rates, 0)
    closed = position < open_position[:, None]
    widths = np.where(closed, np.append(np.diff(dying.ages), 0), 0)
    hazard = np.cumsum(rates * widths, axis=1)
    lived = np.where(rates > 0, -np.expm1(-rates * widths) / rates, widths) * np.exp(rates * widths - hazard)
    events = rates * dying.weights if dying.deaths is None or dying.extended_from else dying.deaths
    last = np.where(closed, 0, events).sum(axis=1) / np.where(closed, 0, dying.weights).sum(axis=1)
    last = np.where(last > 0, last, np.where(closed, 0, rates).max(axis=1))
    return lived.sum(axis=1) + np.exp(-hazard[:, -1]) / last
