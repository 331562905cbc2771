"""Variable-r between successive dates: what the growth rates by age say of each interval."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stablepop.demography import ages, life_table, variable_r
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, Tables, stack_tables, widths
from stablepop.stages.shared import by_age, timeline

# The growth rates of the few who are older are mostly noise, and every younger age would inherit it.
_OPEN_AGE = 90
_LONGEST_LIFE = 120


class _Interval(NamedTuple):
    """What is known between two dates, by `classes`. What the input lacks is NaN."""

    opening: Batch
    classes: np.ndarray
    start: np.ndarray
    end: np.ndarray
    projected: np.ndarray
    registered: bool
    first: np.ndarray
    second: np.ndarray
    observed: np.ndarray
    """The population that Δ is taken of."""
    deaths: np.ndarray
    births: np.ndarray
    lx: np.ndarray
    nLx: np.ndarray
    stable: np.ndarray
    nrr: np.ndarray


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
            _tables(interval, sex, settings) for sex in SEXES for interval in _intervals(shard, sex, open_age)
        )


def _intervals(shard: Shard, sex: str, open_age: int) -> Iterator[_Interval]:
    """A period between its own two counts; any other population, up to the next one of its location."""
    shard = [some for batch in shard if (some := batch.having(f"population_{sex}"))]
    if not shard:
        return
    bounded = np.array([f"population_start_{sex}" in batch for batch in shard])
    for batch in (batch for batch, own in zip(shard, bounded, strict=True) if own):
        yield _within(batch, sex, batch.classes[batch.classes <= open_age])

    rows = timeline.index(shard)
    following = rows.groupby("location")[["batch", "row", "date"]].shift(-1).add_prefix("next_")
    pairs = rows.join(following)[~bounded[rows["batch"]] & (following["next_date"] > rows["date"])]
    for (this, later), some in pairs.groupby(["batch", "next_batch"]):
        first = shard[this].take(some["row"].to_numpy())
        second = shard[int(later)].take(some["next_row"].to_numpy(dtype=int))
        classes = timeline.common_ages(first.classes, second.classes)
        if len(classes) > 1:
            yield _across(first, second, sex, classes[classes <= open_age])


def _within(batch: Batch, sex: str, classes: np.ndarray) -> _Interval:
    first, second = (by_age.counts(batch, f"population_{side}_{sex}", classes) for side in ("start", "end"))
    known = _at_date(batch, sex, classes)
    registered = f"deaths_{sex}" in batch
    if not registered:
        known["deaths"] = _rate([known], "deaths") * variable_r.mean_population(first, second)
    start, end = batch["year"], batch["year"] + batch["period_years"]
    return _Interval(
        batch, classes, start, end, batch["kind"] == "projection", registered, first, second, **known
    )


def _across(opening: Batch, closing: Batch, sex: str, classes: np.ndarray) -> _Interval:
    dates = [_at_date(batch, sex, classes) for batch in (opening, closing)]
    first, second = (known["observed"] for known in dates)
    mean = variable_r.mean_population(first, second)
    start, end = opening.dates, closing.dates
    dying = [batch for batch in (opening, closing) if f"mx_{sex}" in batch]
    return _Interval(
        opening,
        classes,
        start,
        end,
        projected=(opening["kind"] == "projection") | (closing["kind"] == "projection"),
        registered=bool(dying) and all(f"deaths_{sex}" in batch for batch in dying),
        first=first,
        second=second,
        observed=mean,
        **{name: _rate(dates, name) * mean for name in ("deaths", "births")},
        **{name: _mean(dates[0][name], dates[1][name]) for name in ("lx", "nLx", "stable", "nrr")},
    )


def _at_date(batch: Batch, sex: str, classes: np.ndarray) -> dict[str, np.ndarray]:
    """The population, its yearly events and its life table."""
    persons = batch[f"population_{sex}"]
    if f"deaths_{sex}" in batch:
        deaths = ages.pool(batch[f"deaths_{sex}"], batch.ages, classes) / batch["period_years"][:, None]
    else:
        deaths = ages.pool(by_age.death_rates(batch, sex, batch.classes) * persons, batch.classes, classes)
    of_women = {
        "births": ages.pool(by_age.counts(batch, "fertility_female") * persons, batch.classes, classes),
        "stable": by_age.counts(batch, "stable", classes),
        "nrr": batch.fields.get("nrr", np.full(len(batch), np.nan)),
    }
    return {
        "observed": ages.pool(persons, batch.classes, classes),
        "deaths": deaths,
        "lx": by_age.survivors(batch, sex, classes),
        "nLx": by_age.person_years(batch, sex, classes),
        **{name: values if sex == "female" else np.nan * values for name, values in of_women.items()},
    }


def _mean(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(first), second, np.where(np.isnan(second), first, (first + second) / 2))


def _rate(dates: list[dict[str, np.ndarray]], events: str) -> np.ndarray:
    """Events per person-year, over the dates that have them."""
    at_risk = [np.where(np.isnan(known[events]), np.nan, known["observed"]) for known in dates]
    persons = _mean(at_risk[0], at_risk[-1])
    return np.where(persons == 0, 0, _mean(dates[0][events], dates[-1][events]) / persons)


def _tables(interval: _Interval, sex: str, settings: Settings) -> Tables:
    classes, years = interval.classes, interval.end - interval.start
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
    ex_counts[classes + ex_counts > _LONGEST_LIFE] = np.nan
    migration = variable_r.net_migration(*counts, interval.nLx, classes, years)
    migrants = (migration * mean)[:, :-1].sum(axis=-1)
    open_r = r - np.pad(migration[:, :-1], ((0, 0), (0, 1)))

    groups = settings["dissimilarity_groups"]
    at_10 = np.flatnonzero(classes == 10)
    summary = interval.opening.table(
        sex=sex,
        start=interval.start,
        end=interval.end,
        kind=np.where(interval.projected, "projection", "estimate"),
        registered_deaths=interval.registered,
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
    )
    return {"variable_r": summary, "variable_r_ages": detail}
