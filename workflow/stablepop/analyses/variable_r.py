"""Variable-r between successive dates: what the growth rates by age say of each interval."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stablepop.demography import life_table, variable_r
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Shard, Tables, by_age, stack_tables, widths
from stablepop.stages.batch.intervals import Intervals, intervals

# The growth rates of the few who are older are mostly noise, and every younger age would inherit it.
_OPEN_AGE = 90
_LONGEST_LIFE = 120
_MOST_YEARS_UNKNOWN = 4
# Censuses are seldom held on the same day of the year.
_SLACK = 0.02
_MASS_MIGRATION = np.log(2)
_CLOSED_AGES, _LAST_MOTHERS = (0, 75), 40
# Registered deaths may exceed the true ones by a quarter, since the count of persons may fall short too.
_LEAST_MISSED = -0.2
# This share of the survivors is two years of life expectancy at age 10.
_MOST_UNEVEN = 0.03
_LITTLE_AGEING = 60
_BY_AGE_TOO = ("short_interval", "wide_groups", "uneven_interval", "years_between_unknown", "open_population")


def run(shard: Shard, settings: Settings) -> Tables:
    low, high = settings["variable_r"]["completeness_ages"]
    if low >= high:
        raise InputError(
            "the first age must be below the second",
            place="variable_r.completeness_ages",
            remedy="Give two rising ages, such as [15, 75].",
        )
    open_age = max(_OPEN_AGE, settings["dissimilarity_groups"][-1] + 4)
    with np.errstate(all="ignore"):
        return stack_tables(
            _tables(interval, sex, settings) for sex in SEXES for interval in intervals(shard, sex, open_age)
        )


def _tables(interval: Intervals, sex: str, settings: Settings) -> Tables:
    classes, years = interval.opening.classes, interval.end - interval.start
    counts = interval.first, interval.second
    r, mean = variable_r.growth_rates(*counts, years), variable_r.mean_population(*counts)
    table = life_table.from_survivors(interval.lx, interval.nLx, classes)

    implied = variable_r.population_from_life_table(interval.nLx, r, classes, table.ex[:, -1])
    implied *= (mean.sum(axis=-1) / implied.sum(axis=-1))[:, None]
    ex_counts = variable_r.life_expectancy(mean, r, classes)
    # The open group's expectancy is that of the counts, since missing deaths would raise the life table's.
    of_deaths = (interval.deaths, r, classes, np.nan_to_num(ex_counts[:, -1]), table.ax)
    from_deaths = variable_r.population_from_deaths(*of_deaths)
    ex_deaths = variable_r.life_table_from_deaths(*of_deaths).ex
    migration = variable_r.net_migration(*counts, interval.nLx, classes, years)
    migrants = (migration * mean)[:, :-1].sum(axis=-1)
    open_r = r - np.pad(migration[:, :-1], ((0, 0), (0, 1)))

    marks = _failed_conditions(interval, table, settings["variable_r"])
    able = ~(marks["open_population"] | marks["short_interval"] | marks["wide_groups"])[:, None]
    too_long = able & (classes + ex_counts > _LONGEST_LIFE)
    uneven = able & (np.abs(_error_of_survivors(interval)) > _MOST_UNEVEN)

    groups = settings["dissimilarity_groups"]
    at_10 = np.flatnonzero(classes == 10)
    summary = interval.opening.table(
        sex=sex,
        start=interval.start,
        end=interval.end,
        kind=np.where(interval.projected, "projection", "estimate"),
        registered_deaths=interval.registered,
        years_unknown=interval.years_unknown,
        dissimilarity_variable_r=by_age.dissimilarity(interval.observed, implied, classes, groups),
        dissimilarity_stable=by_age.dissimilarity(interval.observed, interval.stable, classes, groups),
        nrr=interval.nrr,
        nrr_variable_r=variable_r.net_reproduction_rate(interval.births, r, classes),
        nrr_with_migration=variable_r.net_reproduction_rate(interval.births, open_r, classes),
        e10=table.ex[:, at_10[0]] if len(at_10) else np.nan,
        e10_from_counts=ex_counts[:, at_10[0]] if len(at_10) else np.nan,
        e0=table.ex[:, 0],
        e0_from_deaths=ex_deaths[:, 0],
        completeness=variable_r.completeness(
            from_deaths, mean, classes, settings["variable_r"]["completeness_ages"]
        ),
        net_migrants=migrants,
        net_migration_rate=migrants / mean.sum(axis=-1),
        **marks,
        life_too_long=too_long[:, at_10].any(axis=-1),
        uneven_cohorts=uneven[:, at_10].any(axis=-1),
    )
    detail = interval.opening.table(
        sex=sex,
        age=classes[None],
        width=widths(classes),
        population=mean,
        growth_rate=r,
        population_implied=implied,
        population_from_deaths=from_deaths,
        ex_from_counts=ex_counts,
        ex_from_deaths=ex_deaths,
        net_migration_rate=migration,
        **{code: marks[code] for code in _BY_AGE_TOO},
        life_too_long=too_long,
        uneven_cohorts=uneven,
    )
    return {"variable_r": summary, "variable_r_ages": detail}


def _error_of_survivors(interval: Intervals) -> np.ndarray:
    """By age, the logarithm of the factor by which uneven cohorts distort the survivors that counts give.

    The method takes the mean of the first and the last cohort to pass through a group for that of them all.
    The second count has each of these cohorts, at the ages above.
    """
    classes = interval.opening.classes
    # Without a life table, the bend of survival at old ages cannot be told from the sizes of cohorts.
    L = np.where(np.isnan(interval.nLx), np.where(classes < _LITTLE_AGEING, 1, np.nan), interval.nLx)
    sizes = np.log(interval.second / L)[:, :-1]
    spans = np.round((interval.end - interval.start) / interval.opening.step).astype(int)
    gaps = np.zeros(L.shape)
    for span in np.unique(spans[(spans > 1) & (spans < sizes.shape[1])]):
        passing = sliding_window_view(sizes[spans == span], span + 1, axis=1)
        ends = (passing[..., 0] + passing[..., -1]) / 2
        gaps[spans == span, : ends.shape[1]] = ends - (passing.sum(axis=-1) - ends) / span
    gaps = np.where(np.isfinite(gaps), gaps, 0)
    return np.pad((gaps[:, :-1] + gaps[:, 1:]) / 2, ((0, 0), (1, 0)))


def _failed_conditions(
    interval: Intervals, table: life_table.LifeTable, settings: Settings
) -> dict[str, np.ndarray]:
    """By the codes of the declaration. What follows from an earlier failure is not marked again."""
    classes, step, years = interval.opening.classes, interval.opening.step, interval.end - interval.start
    short, dying = years < (1 - _SLACK) * step, ~np.isnan(interval.nLx[:, 0])
    # Without a life table nobody is taken to die, and only a cohort that grows betrays migration.
    L = np.where(dying[:, None], interval.nLx, 1)
    gained = step * variable_r.net_migration(interval.first, interval.second, L, classes, years)

    def cumulated(first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        within = (classes >= first) & (classes < min(last, classes[-1]))
        moved, hazard = (np.cumsum(x[:, within], axis=-1) for x in (gained, step * np.nan_to_num(table.mx)))
        return np.where(dying[:, None], moved, moved.clip(0)), hazard

    def is_open(first: int, last: int) -> np.ndarray:
        moved, hazard = cumulated(first, last)
        missed = np.nan_to_num(-(moved * hazard).sum(axis=-1) / (hazard**2).sum(axis=-1)).clip(_LEAST_MISSED)
        left = moved + np.where(interval.registered, missed, 0)[:, None] * hazard
        return ~short & ~((left**2).sum(axis=-1) <= settings["closed_within"] ** 2 * left.shape[-1])

    swept = np.abs(cumulated(0, _LAST_MOTHERS)[0]).max(axis=-1) > _MASS_MIGRATION
    return {
        "short_interval": short,
        "wide_groups": ~short & interval.split,
        "uneven_interval": dying & ~short & (np.abs(years - step * np.round(years / step)) > _SLACK * years),
        "years_between_unknown": dying & (interval.years_unknown > _MOST_YEARS_UNKNOWN),
        "deaths_not_registered": dying & ~interval.registered,
        "open_population": is_open(*_CLOSED_AGES),
        "adults_migrate": interval.registered & is_open(*settings["completeness_ages"]),
        "mass_migration": ~short & swept & ~np.isnan(interval.births[:, 0]),
    }
