"""How complete a shard's registered deaths are: what `quality` lists, and `correct_deaths` divides by."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.demography import completeness, variable_r
from stablepop.demography._arrays import shares
from stablepop.demography.ages import pool
from stablepop.demography.completeness import Balance
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.settings.declarations import declarations
from stablepop.stages.batch import Batch, Shard, Tables, by_age, stack, stack_tables
from stablepop.stages.batch.by_age import stationary_weights
from stablepop.stages.batch.conditions import enforce
from stablepop.stages.batch.intervals import Intervals, intervals
from stablepop.stages.batch.sorting import split_by

# Ages are overstated most among the oldest, and the open group enters every estimate.
_OPEN_AGE = 85
_FEWEST_GROUPS = 5
_FEWEST_DEATHS = 500
_SHORTEST_INTERVAL = 2
_MOST_OFF_THE_LINE, _MOST_UNEVEN = 0.2, 0.08
_MOST_GAP = np.log(1.15)
# Falling fertility passes for missed deaths and hardly bends Brass's line, so only the young may fit roughly.
_YOUNG, _MOST_UNEVEN_IF_YOUNG, _MOST_UNEVEN_IF_OLD = 0.35, 0.15, 0.01
_KEYS = ["location", "year", "sex"]
_LABELS = ("location", "year", "name", "kind", "period_years", "date")


def estimates(shard: Shard, sex: str, settings: Settings) -> Tables:
    """`completeness` and `completeness_by_age` of one sex, with the marks of the conditions that fail."""
    between = low, high = settings["completeness_fit_ages"]
    if len(range(-(-max(low, 5) // 5) * 5, min(high, _OPEN_AGE), 5)) < _FEWEST_GROUPS:
        raise InputError(
            f"fewer than {_FEWEST_GROUPS} five-year groups of the ages 5-{_OPEN_AGE - 1} lie between these",
            place="completeness_fit_ages",
            remedy="Give two rising ages, such as [30, 70].",
        )
    registering = [batch["location"][batch.has(f"deaths_{sex}")] for batch in shard]
    places = pd.unique(np.concatenate([np.empty(0, dtype=object), *registering]))
    if not len(places):
        return {}
    own = (batch.take(pd.Index(batch["location"]).isin(places)) for batch in shard)
    with np.errstate(all="ignore"):
        grouped = [some for batch in own for some in _in_fives(batch, sex)]
        one = stack_tables(_one_census(batch, sex, between) for batch in grouped)
        two = stack_tables(_two_censuses(each, sex, between) for each in intervals(grouped, sex, _OPEN_AGE))
    if not (one and two):
        return one or two
    summary = two["completeness"].merge(one["completeness"], "outer", _KEYS, suffixes=("", "_alone"))
    for age in ("first_age", "last_age"):
        summary[age] = summary[age].fillna(summary.pop(f"{age}_alone"))
    # Two counts show what one cannot: how far the growth of the ages is from being equal.
    unequal = np.abs(np.log(summary["brass"] * summary["slope"])) > _MOST_GAP
    failed = summary[["few_deaths_between", "counts_too_close", "few_deaths_in_year"]].eq(True).any(axis=1)
    summary["not_stable"] = summary["not_stable"].eq(True) | (unequal & ~failed)
    detail = two["completeness_by_age"].merge(one["completeness_by_age"], "outer", [*_KEYS, "age"])
    return {"completeness": summary, "completeness_by_age": detail}


def within_conditions(found: Tables) -> pd.DataFrame:
    """The table `completeness` of `estimates`, empty where a method does not hold."""
    summary = {"completeness": found.get("completeness", stack([]))}
    return enforce(declarations()["quality"], summary)["completeness"]


def by_population(shard: Shard, sex: str, found: pd.DataFrame, column: str) -> pd.DataFrame:
    """For each population with registered deaths, the mean of a column over the intervals that it lies in."""
    rows = pd.concat(batch.table(date=batch.dates)[batch.has(f"deaths_{sex}")] for batch in shard)
    spans = found.reindex(columns=["location", "start", "end", column]).dropna()
    pairs = rows.merge(spans, on="location")
    within = pairs[pairs["date"].between(pairs["start"], pairs["end"])]
    return within.groupby(["location", "year"], as_index=False)[[column]].mean()


def divisors(batch: Batch, sex: str) -> np.ndarray:
    """What `correct_deaths` has divided the deaths by; 1 where they are as registered."""
    return batch.fields.get(f"deaths_divisor_{sex}", np.ones(len(batch)))


def _in_fives(batch: Batch, sex: str) -> Iterator[Batch]:
    """The counts as registered, in five-year groups up to the age from which a curve stands in for them."""
    if len(batch.classes) < 2 or not (batch := batch.having(f"population_{sex}")):
        return
    counted_to = 5 * np.isfinite(batch[f"given_groups_{sex}"][:, :-1]).sum(axis=1)
    fitted = by_age.fitted_from(batch, sex)[:, 0]
    tops = np.fmin(np.where(fitted > 0, fitted, np.nan), counted_to).clip(
        5, min(batch.classes[-1], _OPEN_AGE)
    )
    for rows in split_by(tops // 5):
        some, ages = batch.take(rows), np.arange(0, int(tops[rows[0]]) + 1, 5)
        dates = (f"start_date_{sex}", f"end_date_{sex}")
        fields = {name: some[name] for name in (*_LABELS, *dates) if name in some}
        for size in (f"population_{sex}", f"population_start_{sex}", f"population_end_{sex}"):
            if size in some:
                fields[size] = by_age.counts(some, size, ages)
        if f"deaths_{sex}" in some:
            deaths, lived = (pool(some[f"{name}_{sex}"], some.ages, ages) for name in ("deaths", "exposure"))
            deaths *= divisors(some, sex)[:, None]
            rates = deaths / lived.clip(1e-100)
            fields |= {
                f"deaths_{sex}": deaths,
                f"mx_{sex}": rates,
                f"nLx_{sex}": stationary_weights(rates, ages),
            }
        if len(ages) > 1:
            yield Batch(ages, ages, 5, fields)


def _fitted(ages: np.ndarray, between: tuple[int, int]) -> np.ndarray:
    return (ages >= max(between[0], 5)) & (ages < min(between[1], ages[-1]))


def _line(balance: Balance, fitted: np.ndarray) -> np.ndarray:
    return np.where(fitted, balance.intercept[:, None] + balance.slope[:, None] * balance.death_rate, np.nan)


def _one_census(batch: Batch, sex: str, between: tuple[int, int]) -> Tables:
    ages, fitted = batch.ages, _fitted(batch.ages, between)
    if f"deaths_{sex}" not in batch or fitted.sum() < _FEWEST_GROUPS:
        return {}
    batch = batch.having(f"deaths_{sex}")
    yearly = batch[f"deaths_{sex}"] / batch["period_years"][:, None]
    brass, generations = completeness.one_census(batch[f"population_{sex}"], yearly, ages, between)
    few = batch[f"deaths_{sex}"][:, fitted].sum(axis=1) < _FEWEST_DEATHS
    young = shares(batch[f"population_{sex}"])[:, ages < 15].sum(axis=1) >= _YOUNG
    from_childhood = generations.ratios[:, _fitted(ages, (0, between[1]))]
    exactly = from_childhood.std(axis=1) <= _MOST_UNEVEN_IF_OLD * from_childhood.mean(axis=1)
    stable = np.where(young, generations.misfit <= _MOST_UNEVEN_IF_YOUNG, exactly)
    stable &= brass.misfit <= _MOST_OFF_THE_LINE
    summary = batch.table(
        sex=sex,
        brass=brass.completeness,
        preston_coale=generations.completeness,
        brass_growth=brass.intercept,
        first_age=ages[fitted][0],
        last_age=ages[fitted][-1] + 4,
        few_deaths_in_year=few,
        not_stable=~few & ~stable,
    )
    detail = batch.table(
        sex=sex,
        age=ages[None, 1:-1],
        brass_death_rate=brass.death_rate[:, 1:-1],
        brass_entry_rate=brass.entry_rate[:, 1:-1],
        brass_line=_line(brass, fitted)[:, 1:-1],
        preston_coale=generations.ratios[:, 1:-1],
    )
    return {"completeness": summary, "completeness_by_age": detail}


def _two_censuses(interval: Intervals, sex: str, between: tuple[int, int]) -> Tables:
    ages, rows = interval.opening.classes, interval.registered
    fitted = _fitted(ages, between)
    if not rows.any() or fitted.sum() < _FEWEST_GROUPS:
        return {}
    first, second, years = interval.first[rows], interval.second[rows], (interval.end - interval.start)[rows]
    deaths, unknown = interval.deaths[rows], interval.years_unknown[rows]
    recorded = deaths[:, fitted].sum(axis=1) * (years - unknown)
    # The rates of the years that are known stand in for the others, whose population was another.
    at_risk = variable_r.mean_population(first, second) / interval.observed[rows]
    deaths = deaths * np.where((unknown[:, None] >= 1) & np.isfinite(at_risk), at_risk, 1)
    balance, extinct, combined, census_ratio = completeness.two_censuses(
        first, second, deaths, ages, years, between
    )
    few, close = recorded < _FEWEST_DEATHS, years < _SHORTEST_INTERVAL
    apart = ~few & ~close & ~(np.abs(np.log(census_ratio)) <= _MOST_GAP)
    able, straight = ~few & ~close & ~apart, balance.misfit <= _MOST_OFF_THE_LINE
    opening = interval.opening.take(rows)
    summary = opening.table(
        sex=sex,
        start=interval.start[rows],
        end=interval.end[rows],
        first_age=ages[fitted][0],
        last_age=ages[fitted][-1] + 4,
        growth_balance=balance.completeness,
        extinct_generations=extinct.completeness,
        combined=combined.completeness,
        census_ratio=census_ratio,
        intercept=balance.intercept,
        slope=balance.slope,
        few_deaths_between=few & ~close,
        counts_too_close=close,
        counts_unlike=apart,
        off_the_line=able & ~straight,
        ratios_not_level=able & ~(extinct.misfit <= _MOST_UNEVEN),
        combined_not_level=able & straight & ~(combined.misfit <= _MOST_UNEVEN),
    )
    detail = opening.table(
        sex=sex,
        age=ages[None, 1:-1],
        death_rate=balance.death_rate[:, 1:-1],
        entry_less_growth=balance.entry_rate[:, 1:-1],
        line=_line(balance, fitted)[:, 1:-1],
        extinct_generations=extinct.ratios[:, 1:-1],
        combined=combined.ratios[:, 1:-1],
    )
    return {"completeness": summary, "completeness_by_age": detail}
