"""Values in the wrong unit, which set a population aside, and unlikely ones, which flag it."""

import numpy as np

from stablepop.stages.batch import age_label
from stablepop.stages.cleaning.fertility import Fertility
from stablepop.stages.cleaning.findings import Reporter
from stablepop.stages.cleaning.mortality import Mortality


def check_mortality(dying: Mortality, open_position: np.ndarray, sex: str, report: Reporter) -> None:
    expectancy = _rough_life_expectancy(dying, open_position)
    young = (dying.ages > 0) & (dying.ages < 70) & (np.arange(len(dying.ages)) < open_position[:, None])
    # No war or famine has kept rates this high, while a factor of 100 or 1,000 lifts the lowest above it.
    too_high = (np.where(young, dying.rates, 0).sum(axis=1) > 0.3 * young.sum(axis=1)) | (expectancy < 1)
    if dying.deaths is None:
        too_high |= (dying.rates > 10).any(axis=1)
        high, low = "Are they per 1,000? Give rates per person-year.", "Give rates per person-year."
    else:
        high = "Is the population in thousands? Give both in persons."
        low = "Are the deaths in thousands? Give both in persons."
    for where, verdict in ((too_high, f"far too high. {high}"), (expectancy > 150, f"far too low. {low}")):
        report.add(
            where,
            "wrong_unit",
            lambda row, verdict=verdict: f"{dying.files[row]}: the death rates are {verdict}",
            sex=sex,
        )
    report.add(
        (expectancy < 15) | (expectancy > 100),
        "implausible",
        lambda row: f"{dying.files[row]}: life expectancy is about {expectancy[row]:.0f} years.",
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
        (total > 25, "wrong_unit", high),
        ((total > 0) & (total < 0.02), "wrong_unit", low),
        ((total > 0) & (total < 0.5) | (total > 10), "implausible", "Check the units."),
    ):
        report.add(
            where,
            code,
            lambda row, remedy=remedy: f"{files[row]}: total fertility is {total[row]:.4g}. {remedy}",
            sex=sex,
        )
    ages = np.arange(born.rates.shape[1])
    odd = (born.rates > 0) & ((ages < 10) | ((ages >= 70) & (sex == "female")))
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


def _rough_life_expectancy(dying: Mortality, open_position: np.ndarray) -> np.ndarray:
    """At constant hazards, and with the highest rate from each population's open age on in its open group."""
    position = np.arange(len(dying.ages))
    rates = np.where(np.isfinite(dying.rates), dying.rates, 0)
    closed = position < open_position[:, None]
    widths = np.where(closed, np.append(np.diff(dying.ages), 0), 0)
    hazard = np.cumsum(rates * widths, axis=1)
    lived = np.where(rates > 0, -np.expm1(-rates * widths) / rates, widths) * np.exp(rates * widths - hazard)
    last = np.where(closed, 0, np.nan_to_num(dying.rates, nan=0)).max(axis=1)
    return lived.sum(axis=1) + np.exp(-hazard[:, -1]) / last
