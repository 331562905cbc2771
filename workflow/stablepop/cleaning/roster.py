"""The populations of a run, and the series that each one is computed from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop.cleaning.cells import END, POPULATION, SEX_RATIO, SIZES, START, TIMELESS
from stablepop.cleaning.counts import ABSENT, Around, around
from stablepop.cleaning.selection import in_years
from stablepop.cleaning.series import SeriesSet
from stablepop.settings import Settings
from stablepop.sources.observations import ALL_SEXES, BOTH, MEASURES

MORTALITY = ("deaths", "death_rate", "life_table_rate", "qx", "lx")
FERTILITY = ("births", "fertility_rate")

Chosen = dict[tuple[str, str], np.ndarray]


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
    middle: np.ndarray
    """The date that the population's size refers to."""
    counts: list[Around]
    """By sex, the counts that give a size to the populations that have none."""


def enrol(series: SeriesSet, settings: Settings) -> Roster:
    keys = series.keys
    date = _date(keys.location, keys.year)
    dates, earliest, population = np.unique(date, return_index=True, return_inverse=True)

    # A count at a date has no period of its own: it takes that of the events beside it.
    events = ~np.isin(keys.measure, TIMELESS)
    period = np.zeros(len(dates), dtype=np.int64)
    np.maximum.at(period, population[events], keys.period[events])
    has_events = period > 0
    np.maximum.at(period, population[~has_events[population]], keys.period[~has_events[population]])
    straddles = np.isin(np.arange(len(dates)), population[events & (keys.day < 0)])
    fits = (keys.period == period[population]) & (keys.day <= 0)
    fits &= (keys.measure != POPULATION) | (keys.day < 0) | ~straddles[population]
    at_a_date = np.isin(keys.measure, [START, END]) | (~events & (keys.period == 1))
    other_period = np.zeros(len(dates), dtype=np.int64)
    other_period[population[~fits & ~at_a_date]] = keys.period[~fits & ~at_a_date]

    table = np.full((len(dates), len(MEASURES), len(ALL_SEXES)), ABSENT)
    ratios = np.flatnonzero(keys.measure == SEX_RATIO)
    table[population[ratios], SEX_RATIO, keys.sex[ratios]] = ratios
    table[population[fits], keys.measure[fits], keys.sex[fits]] = np.flatnonzero(fits)

    def count(measure: int, years_on: np.ndarray | int, length: np.ndarray | int = 1) -> np.ndarray:
        """By population and sex, the series some years on that is given for periods of this length."""
        own = np.flatnonzero((keys.measure == measure) & (keys.day <= 0))
        given = pd.Index(_slot(date[own], keys.period[own], keys.sex[own]))
        wanted = [_slot(dates + years_on, length, sex) for sex in range(len(ALL_SEXES))]
        return np.append(own, ABSENT)[np.column_stack([given.get_indexer(each) for each in wanted])]

    # The count that opens the next period closes this one. Five-yearly counts, which are the UN's on
    # 1 July, never pair with yearly ones.
    size, start, end = (table[:, measure] for measure in SIZES)
    following = count(START, period, period)
    end[:] = np.where(end == ABSENT, following, end)
    # Failing those, yearly counts give a longer period its size: at both ends, or in its middle.
    for first, last in (
        (count(START, 0), count(START, period)),
        (count(POPULATION, 0), count(POPULATION, period)),
    ):
        bound = (
            (size == ABSENT) & ((start == ABSENT) | (end == ABSENT)) & (first != ABSENT) & (last != ABSENT)
        )
        start[bound], end[bound] = first[bound], last[bound]
    lacking = (size == ABSENT) & (end == ABSENT) & (period > 1)[:, None]
    # The middle of an even period lies between two mid-year counts, which are both used if they are there.
    lacking &= (period % 2 == 1)[:, None] | (count(POPULATION, period // 2 - 1) == ABSENT)
    size[lacking] = count(POPULATION, period // 2)[lacking]

    # A count that only serves another period is not a population of its own.
    lent = np.concatenate([size[lacking], end.ravel(), following.ravel()])
    spent = np.isin(np.arange(len(dates)), population[lent[lent != ABSENT]])
    spent &= ~has_events & (end == ABSENT).all(axis=1) & ((size == ABSENT) | np.isin(size, lent)).all(axis=1)
    keep = ~spent & in_years(keys.year[earliest], settings)
    location, year = keys.location[earliest][keep], keys.year[earliest][keep].astype(np.int64)

    # Any counts around a period serve where those have given it no size.
    sized = (size != ABSENT) | ((start != ABSENT) & (end != ABSENT))
    sized |= table[:, MEASURES.index("exposure")] != ABSENT
    opening, alone = year + straddles[keep] / 2, ~has_events[keep]
    published = series.trait("publisher", "user") != "user"
    counts, middle = [], opening + period[keep] / 2
    for sex, own in enumerate(sized[keep].T):
        found = around(keys, sex, np.where(own, ABSENT, location), opening, opening + period[keep], alone)
        # A publisher's last yearly count only closes the year before: the next release will have its pair.
        waits = (found.before == found.after) & (found.first == opening) & published[found.before]
        waits &= count(START, -1)[keep, sex] != ABSENT
        found = found._replace(
            before=np.where(waits, ABSENT, found.before), after=np.where(waits, ABSENT, found.after)
        )
        middle = np.where(alone & (found.before != ABSENT), found.first, middle)
        counts.append(found)
    return Roster(location, year, period[keep], other_period[keep], table[keep], middle, counts)


def choose(roster: Roster, counted: np.ndarray, sound: np.ndarray, stops: np.ndarray) -> Chosen:
    """By measure and sex, the series that each population uses.

    `counted`, `sound` and `stops` say which series are registered events, which are free of findings, and
    which lack their oldest ages. Rates that counts displace come under `spare_` names, to be compared.

    Registered events go before a publisher's rates, and those before modelled events, whose rounding
    spoils small countries. A smoothed life table is the last resort. Likewise a registered population goes
    before a modelled one. Counts on other dates are too rough to displace a rate. Both sexes together serve
    only where a sex has no mortality of its own.
    """
    chosen: Chosen = {}
    sized: list[np.ndarray] = []
    dying: list[np.ndarray] = []
    for position, sex in enumerate(ALL_SEXES):
        given = {measure: roster.series[:, index, position] for index, measure in enumerate(MEASURES)}
        has = {measure: series != ABSENT for measure, series in given.items()}
        counts, wanted = roster.counts[position], ~np.all(dying, axis=0) if sex == BOTH else np.True_
        has = {measure: found & wanted for measure, found in has.items()}
        bounded = has["population_start"] & has["population_end"]
        has["population"] &= ~(stops[given["population"]] & bounded & ~stops[given["population_start"]])
        registered = bounded & counted[given["population_start"]]
        registered |= (has["population"] & counted[given["population"]]) | counted[given["exposure"]]
        for measure in ("population", "exposure", "population_start"):
            has[measure] &= counted[given[measure]] | ~registered
        bounded &= has["population_start"]
        size = has["population"] | has["exposure"] | bounded
        estimated = counts.before != ABSENT
        if sex == BOTH:
            estimated = estimated | np.all(sized, axis=0)
        rates = np.any([has[measure] for measure in MORTALITY[1:]], axis=0)
        deaths = (
            has["deaths"] & (size | (estimated & ~rates)) & (counted[given["deaths"]] | ~has["death_rate"])
        )
        births = has["births"] & (size | has["birth_exposure"] | (estimated & ~has["fertility_rate"]))
        births &= counted[given["births"]] | ~has["fertility_rate"]
        used = has | {
            "population_start": bounded,
            "population_end": bounded,
            "deaths": deaths,
            "births": births,
            "birth_exposure": has["birth_exposure"] & births,
            "fertility_rate": has["fertility_rate"] & ~births,
        }
        found = deaths
        for measure in MORTALITY[1:]:
            used[measure], found = has[measure] & ~found, has[measure] | found
        sized.append(size | estimated)
        dying.append(found)
        chosen |= {(measure, sex): np.where(used[measure], given[measure], ABSENT) for measure in MEASURES}
        chosen["count_before", sex] = np.where(wanted, counts.before, ABSENT)
        chosen["count_after", sex] = np.where(wanted, counts.after, ABSENT)
        for rate, events in (("death_rate", deaths), ("fertility_rate", births)):
            chosen[f"spare_{rate}", sex] = np.where(events & sound[given[rate]], given[rate], ABSENT)
    return chosen


def _date(location: np.ndarray, year: np.ndarray) -> np.ndarray:
    """Location and year as one number, to which years can be added."""
    return (location.astype(np.int64) << 20) + year


def _slot(date: np.ndarray, period: np.ndarray | int, sex: np.ndarray | int) -> np.ndarray:
    return (date << 16 | period) << 2 | sex
