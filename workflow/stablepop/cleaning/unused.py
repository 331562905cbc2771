"""Measures that the input gives and a population does not use: none is passed over in silence."""

from itertools import combinations, product

import numpy as np
import pandas as pd

from stablepop.cleaning.cells import POPULATION
from stablepop.cleaning.fertility import closed_bounds
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.roster import ABSENT, MORTALITY, Roster
from stablepop.cleaning.series import Schedule, SeriesSet
from stablepop.sources.observations import MEASURES, SEXES
from stablepop.stages.batch import problems
from stablepop.stages.batch.sorting import split_by

_COMPARED_TO = 80
_RATIO_ALLOWED = 1.05
_RATES = {"deaths": MORTALITY[1:], "births": ("fertility_rate",)}


def report(
    roster: Roster, series: SeriesSet, chosen: dict[tuple[str, str], np.ndarray], everyone: Reporter
) -> None:
    disputed = {number: f for number, found in series.findings.items() for f in found if f.code == "conflict"}
    for measure, sex in product(MEASURES, SEXES):
        given = roster.series[:, MEASURES.index(measure), SEXES.index(sex)]
        passed_over = (given != ABSENT) & (chosen[measure, sex] == ABSENT)
        everyone.add(
            passed_over & np.isin(given, list(disputed)),
            "measure_unused",
            lambda row, given=given: f"{disputed[given[row]].message} Another measure is used in its place.",
            sex=sex,
        )
        if measure in _RATES:
            no_rate = np.all([chosen[rate, sex] == ABSENT for rate in _RATES[measure]], axis=0)
            message = f"The {measure} have no population for the whole period to be divided by."
            everyone.add(passed_over & no_rate, "measure_unused", message, sex=sex)


def spare_years(roster: Roster, spare: np.ndarray, pooled: int, codes: np.ndarray) -> pd.DataFrame:
    """One row for each location, naming its years that lie beyond its mortality and what they hold."""
    given, found = _given(roster), {}
    rows = np.flatnonzero(spare)
    for own in (rows[alike] for alike in split_by(roster.location[rows])):
        runs = np.split(roster.year[own], np.flatnonzero(np.diff(roster.year[own]) > 1) + 1)
        years = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
        measures = _named(given[own].any(axis=0))
        found[codes[roster.location[own[0]]]] = (
            f"No life table is made for {years}. It needs death rates, or deaths with a population; "
            f"the input has {measures}.{_pooling(pooled)}"
        )
    return problems(list(found), None, "years_incomplete", list(found.values()))


def _pooling(years: int) -> str:
    if years == 1:
        return ""
    return f" `pool_years` needs mortality in {years} years running, and rates on the same age groups."


def _given(roster: Roster) -> np.ndarray:
    """By population and measure, whether any sex has it."""
    given = (roster.series != ABSENT).any(axis=2)
    given[:, POPULATION] |= np.any([each.before != ABSENT for each in roster.counts], axis=0)
    return given


def _named(given: np.ndarray) -> str:
    """These measures in a user's words, to whom a count on any date is a population."""
    names = (name.removesuffix("_start").removesuffix("_end") for name in np.array(MEASURES)[given])
    return ", ".join(dict.fromkeys(names))


def report_no_mortality(roster: Roster, without: np.ndarray, pooled: int, everyone: Reporter) -> None:
    everyone.add(without & (pooled > 1), "no_mortality", f"No period starts in this year.{_pooling(pooled)}")
    given = _given(roster)
    has_deaths = given[:, MEASURES.index("deaths")]
    everyone.add(
        without & has_deaths,
        "no_mortality",
        "The deaths have no population to be divided by. Give one under the same `year` as theirs, or "
        "counts at both ends of their period.",
    )
    everyone.add(
        without,
        "no_mortality",
        lambda row: f"There are no deaths or death rates, only {_named(given[row])}.",
    )


def compare_sizes(sizes: list[Schedule], sex: str, report: Reporter) -> None:
    """A population's several measures of size, each as persons at mid-period."""
    for one, other in combinations(sizes, 2):
        ratio = np.nansum(one.values, axis=1) / np.nansum(other.values, axis=1)
        report.add(
            np.abs(np.log(ratio)) > np.log(_RATIO_ALLOWED),
            "measures_disagree",
            lambda row, one=one, other=other, ratio=ratio: (
                f"{one.files[row]}: the population is {ratio[row]:.3g} times that of {other.files[row]}, "
                "among the mid-period count, the mean of two counts and the exposure per year of the period."
            ),
            sex=sex,
        )


def compare(
    used: np.ndarray, spare: Schedule, measure: str, files: np.ndarray, sex: str, report: Reporter
) -> None:
    """Rates that were given beside counts, against the rates `used` by single year of age from 0.

    Publishers divide by other person-years than the mean of two counts, so only a clear gap is a finding.
    """
    bounds = closed_bounds(spare) if measure == "fertility_rate" else spare.ages
    bounds = bounds[bounds <= min(used.shape[1], _COMPARED_TO)]
    if len(bounds) < 2:
        return
    given = np.nansum(spare.values[:, : len(bounds) - 1] * np.diff(bounds), axis=1)
    ratio = given / np.nansum(used[:, bounds[0] : bounds[-1]], axis=1)
    report.add(
        np.abs(np.log(ratio)) > np.log(_RATIO_ALLOWED),
        "measures_disagree",
        lambda row: (
            f"{spare.files[row]}: {measure} is on the whole {ratio[row]:.3g} times what the counts of "
            f"{files[row]} give. The counts are used; rank the files with the setting `prefer` to choose."
        ),
        sex=sex,
    )
