"""Measures that the input gives and a population does not use: none is passed over in silence."""

import numpy as np

from stablepop.sources.observations import MEASURES, SEXES
from stablepop.stages.cleaning.findings import Reporter
from stablepop.stages.cleaning.roster import ABSENT, Roster
from stablepop.stages.cleaning.series import SeriesSet

_RATES = {"deaths": ("death_rate", "life_table_rate"), "births": ("fertility_rate",)}


def report(
    roster: Roster, series: SeriesSet, chosen: dict[tuple[str, str], np.ndarray], everyone: Reporter
) -> None:
    disputed = {number: f for number, found in series.findings.items() for f in found if f.code == "conflict"}
    for (measure, sex), used in chosen.items():
        given = roster.series[:, MEASURES.index(measure), SEXES.index(sex)]
        passed_over = (given != ABSENT) & (used == ABSENT)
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


def report_no_mortality(roster: Roster, without: np.ndarray, everyone: Reporter) -> None:
    given = (roster.series != ABSENT).any(axis=2)
    has_deaths = given[:, MEASURES.index("deaths")]
    everyone.add(
        without & has_deaths,
        "no_mortality",
        "The deaths have no population to be divided by: give one for mid-period, or counts at both ends.",
    )
    everyone.add(
        without,
        "no_mortality",
        lambda row: f"There are no deaths or death rates, only {', '.join(np.array(MEASURES)[given[row]])}.",
    )
