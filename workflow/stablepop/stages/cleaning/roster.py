"""The populations of a run, and the series that each one is computed from."""

from dataclasses import dataclass

import numpy as np

from stablepop.settings import Settings
from stablepop.sources.observations import MEASURES, SEXES
from stablepop.stages.cleaning.series import SeriesSet
from stablepop.stages.selection import in_years

ABSENT = -1

_POPULATION, _START, _END = (MEASURES.index(f"population{part}") for part in ("", "_start", "_end"))
_SIZES = [_POPULATION, _START, _END]


@dataclass(frozen=True)
class Roster:
    """One entry per location and year, in order."""

    location: np.ndarray
    year: np.ndarray
    period: np.ndarray
    other_period: np.ndarray
    """A second length of period that the input gives for the same year, or 0."""
    series: np.ndarray
    """By population, measure and sex: the number of the series, or ABSENT."""


def enrol(series: SeriesSet, settings: Settings) -> Roster:
    keys = series.keys
    date = _date(keys.location, keys.year)
    dates, first, population = np.unique(date, return_index=True, return_inverse=True)

    # A count at a date has no period of its own: it takes that of the events beside it.
    events = ~np.isin(keys.measure, _SIZES)
    period = np.zeros(len(dates), dtype=np.int64)
    np.maximum.at(period, population[events], keys.period[events])
    has_events = period > 0
    np.maximum.at(period, population[~has_events[population]], keys.period[~has_events[population]])
    a_census = (keys.measure == _POPULATION) & (keys.period == 1) & (period[population] > 1)
    fits = (keys.period == period[population]) | (keys.measure == _START)
    other_period = np.zeros(len(dates), dtype=np.int64)
    other_period[population[~fits & ~a_census]] = keys.period[~fits & ~a_census]

    table = np.full((len(dates), len(MEASURES), len(SEXES)), ABSENT)
    table[population[fits], keys.measure[fits], keys.sex[fits]] = np.flatnonzero(fits)
    counts = np.full((len(dates), len(SEXES)), ABSENT)
    single = (keys.measure == _POPULATION) & (keys.period == 1)
    counts[population[single], keys.sex[single]] = np.flatnonzero(single)

    # The count that opens the next period closes this one; two censuses around a period do the same.
    after = np.minimum(np.searchsorted(dates, dates + period), len(dates) - 1)
    follows = (dates[after] == dates + period)[:, None]
    closing = np.where(follows, table[after, _START], ABSENT)
    between = follows & (period > 1)[:, None] & (counts != ABSENT) & (counts[after] != ABSENT)
    between &= (table[:, _POPULATION] == ABSENT) & (table[:, _START] == ABSENT)
    table[:, _START] = np.where(between, counts, table[:, _START])
    closing = np.where(between, counts[after], closing)
    table[:, _END] = np.where(table[:, _END] == ABSENT, closing, table[:, _END])

    # A count that only closes the last period is not a population of its own.
    closes = np.zeros(len(dates), dtype=bool)
    closes[after[(closing != ABSENT).any(axis=1)]] = True
    spent = closes & ~has_events & (table[:, _END] == ABSENT).all(axis=1)
    spent &= (table[:, _POPULATION] == ABSENT).all(axis=1) | np.isin(
        np.arange(len(dates)), after[between.any(axis=1)]
    )
    year = keys.year[first].astype(np.int64)
    keep = ~spent & in_years(year, settings)
    return Roster(keys.location[first][keep], year[keep], period[keep], other_period[keep], table[keep])


def choose(roster: Roster, counted: np.ndarray, sound: np.ndarray) -> dict[tuple[str, str], np.ndarray]:
    """By measure and sex, the series that each population uses.

    `counted` and `sound` say which series are registered events, and which are free of findings. Rates
    that counts displace come under `spare_` names, to be compared with them.

    Registered events go before a publisher's rates, and those before modelled events, whose rounding
    spoils small countries. A smoothed life table is the last resort.
    """
    chosen: dict[tuple[str, str], np.ndarray] = {}
    for position, sex in enumerate(SEXES):
        given = {measure: roster.series[:, index, position] for index, measure in enumerate(MEASURES)}
        has = {measure: series != ABSENT for measure, series in given.items()}
        bounded = has["population_start"] & has["population_end"]
        size = has["population"] | has["exposure"] | bounded
        deaths = has["deaths"] & size & (counted[given["deaths"]] | ~has["death_rate"])
        births = has["births"] & (size | has["birth_exposure"])
        births &= counted[given["births"]] | ~has["fertility_rate"]
        used = has | {
            "population_start": bounded,
            "population_end": bounded,
            "deaths": deaths,
            "death_rate": has["death_rate"] & ~deaths,
            "life_table_rate": has["life_table_rate"] & ~deaths & ~has["death_rate"],
            "births": births,
            "birth_exposure": has["birth_exposure"] & births,
            "fertility_rate": has["fertility_rate"] & ~births,
        }
        chosen |= {(measure, sex): np.where(used[measure], given[measure], ABSENT) for measure in MEASURES}
        for rate, events in (("death_rate", deaths), ("fertility_rate", births)):
            chosen[f"spare_{rate}", sex] = np.where(events & sound[given[rate]], given[rate], ABSENT)
    return chosen


def _date(location: np.ndarray, year: np.ndarray) -> np.ndarray:
    """Location and year as one number, to which years can be added."""
    return (location.astype(np.int64) << 20) + year
