"""The intervals between a location's counts, with the mean rates of the periods that lie in them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.demography import ages, variable_r
from stablepop.stages.batch import Batch, Shard, by_age, timeline

_MARKS = ("step", "split", "top", "counted", "bounded", "dying", "registered")


class Intervals(NamedTuple):
    """What is known between two dates, by the classes of `opening`. What the input lacks is NaN."""

    opening: Batch
    """The location and year of each interval's first population."""
    start: np.ndarray
    end: np.ndarray
    years_unknown: np.ndarray
    """Years of the interval for which the input has no mortality."""
    split: np.ndarray
    """Whether the persons were counted in groups wider than the classes."""
    projected: np.ndarray
    registered: np.ndarray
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


def intervals(shard: Shard, sex: str, open_age: int) -> Iterator[Intervals]:
    """A period between its own two counts, or a mid-period population up to the next of its location.

    Dates that are closer than an age group is wide are paired one group apart, where the input allows.
    """
    shard = [_marked(batch, sex) for batch in shard if len(batch.classes) > 1]
    shard = [some for batch in shard if (some := batch.where(batch["counted"] | batch["dying"]))]
    if not shard:
        return
    rows = timeline.index(shard, "period_years", "start", "end", *_MARKS)
    pairs = _pairs(rows[rows["counted"]])
    members = _members(rows, pairs)
    grids = members.groupby("opening").agg(step=("step", "max"), top=("top", "min"))
    grids["top"] = grids["top"].clip(upper=open_age) // grids["step"] * grids["step"]
    for (step, top), alike in grids[grids["top"] > 0].groupby(["step", "top"]):
        own = members[members["opening"].isin(alike.index)]
        yield _measured(shard, pairs.loc[alike.index], own, sex, np.arange(0, top + 1, step))


def _marked(batch: Batch, sex: str) -> Batch:
    """With `_MARKS`, and the dates of the counts behind each population."""
    counted = batch.has(f"population_start_{sex}")
    start = batch.fields.get(f"start_date_{sex}", batch["year"])
    end = batch.fields.get(f"end_date_{sex}", batch["year"] + batch["period_years"])
    # Above these ages the persons are spread by a model, whose growth rates would say nothing.
    top, fitted = batch.printed(batch.classes, sex)[-1], by_age.fitted_from(batch, sex)[:, 0]
    return batch.adding(
        {
            "start": np.where(counted, start, batch.dates),
            "end": np.where(counted, end, batch.dates),
            # Single ages that were split from groups do not show the sizes of their cohorts.
            "step": np.minimum(batch.counted_width, 5).astype(int),
            "split": batch.counted_width > 5,
            "top": np.where(fitted > 0, np.minimum(fitted, top), top).astype(int),
            "counted": batch.has(f"population_{sex}"),
            "bounded": counted & (end > start),
            "dying": batch.has(f"nLx_{sex}"),
            "registered": batch.has(f"deaths_{sex}"),
        }
    )


def _pairs(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that open an interval, with its `start` and `end` and the row that has its `last` count."""
    # The years between two censuses all rest on those two.
    rows = rows.drop_duplicates(["location", "start", "end"]).assign(last=lambda rows: rows.index)
    bounded = rows["bounded"]
    following = rows.groupby("location")[["start", "last", "step"]].shift(-1)
    pairs = rows.assign(
        end=rows["end"].where(bounded, following["start"]),
        last=rows["last"].where(bounded, following["last"]),
        step=rows["step"].where(bounded, np.maximum(rows["step"], following["step"])),
    ).query("end > start")

    short = pairs[pairs["end"] - pairs["start"] < pairs["step"]]
    keys = ["location", "bounded", "day"]
    closing = rows.assign(day=rows["end"].round(2)).drop_duplicates(keys).set_index(keys)[["end", "last"]]
    wider = (
        short[keys[:2]].assign(day=(short["start"] + short["step"]).round(2)).join(closing, on=keys).dropna()
    )
    pairs.loc[wider.index, ["end", "last"]] = wider[["end", "last"]]
    # A location's last few dates lie in the intervals before them, and open none of their own.
    reached = wider["end"].reindex(pairs.index).groupby(pairs["location"]).ffill()
    spare = pairs.index.isin(short.index.difference(wider.index)) & (pairs["end"] <= reached)
    return pairs[~spare].astype({"last": int})


def _members(rows: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """For each interval, by its `opening` row, the rows with its counts and those whose middle lies in it."""
    # Locations lie far apart on one line of time.
    offset = pd.Series(1e5 * pd.factorize(rows["location"])[0])
    line = np.maximum.accumulate((offset + rows["date"]).to_numpy())
    first = np.minimum(np.searchsorted(line, offset[pairs.index] + pairs["start"]), pairs.index)
    beyond = np.maximum(np.searchsorted(line, offset[pairs.index] + pairs["end"], "right"), pairs["last"] + 1)
    sizes = np.asarray(beyond - first)
    members = rows.loc[np.repeat(beyond - sizes.cumsum(), sizes) + np.arange(sizes.sum())]
    return members.assign(
        opening=np.repeat(pairs.index, sizes), last=np.repeat(pairs["last"].to_numpy(), sizes)
    )


def _measured(
    shard: Shard, pairs: pd.DataFrame, members: pd.DataFrame, sex: str, classes: np.ndarray
) -> Intervals:
    known: dict[str, np.ndarray] = {}
    opens, closes = (members.index == members[name] for name in ("opening", "last"))
    members = members.reset_index(drop=True)
    for batch, own in timeline.batches(shard, members):
        for name, values in _at_date(batch, sex, classes).items():
            known.setdefault(name, np.empty((len(members), values.shape[1])))[own.index] = values
    _, firsts, of = np.unique(members["opening"], return_index=True, return_inverse=True)
    start, end, bounded = (pairs[name].to_numpy() for name in ("start", "end", "bounded"))
    year, period, dying = (members[name].to_numpy() for name in ("year", "period_years", "dying"))
    inside = (np.minimum(year + period, end[of]) - np.maximum(year, start[of])).clip(0)

    sizes = np.diff(firsts, append=len(members))

    def total(values: np.ndarray) -> np.ndarray:
        # Most intervals have a member or two, for which `np.add.reduceat` is slow.
        sums = values[firsts].astype(float)
        for member in range(1, sizes.max()):
            sums[sizes > member] += values[firsts[sizes > member] + member]
        return sums

    def average(values: np.ndarray, weights: np.ndarray | float = 1.0) -> np.ndarray:
        weights = np.where(np.isnan(values), 0, inside[:, None] * weights)
        return total(np.nan_to_num(values) * weights) / total(weights)

    within = bounded[:, None]
    first, second = known["start"][opens], np.where(within, known["end"][closes], known["start"][closes])
    mean = variable_r.mean_population(first, second)
    observed = np.where(within, average(known["persons"]), mean)
    registered = (total(dying) > 0) & (total(dying & ~members["registered"].to_numpy()) == 0)

    def events(rate: str, persons: np.ndarray) -> np.ndarray:
        at_risk = np.where(np.isnan(known["persons"]), mean[of], known["persons"])
        # The floor keeps the rate of a group in which nobody lived.
        return average(known[rate], at_risk.clip(1e-100)) * persons

    labels = {name: pairs[name].to_numpy() for name in ("location", "year")}
    return Intervals(
        Batch(classes, classes, int(classes[1]), labels),
        start.astype(float),
        end.astype(float),
        years_unknown=(end - start - total(inside * dying)).clip(0),
        split=total(members["split"].to_numpy()) > 0,
        projected=total((members["kind"] == "projection").to_numpy()) > 0,
        registered=registered,
        first=first,
        second=second,
        observed=observed,
        deaths=events("death_rate", np.where(registered[:, None], observed, mean)),
        births=events("fertility", observed),
        **{name: average(known[name]) for name in ("lx", "nLx", "stable")},
        nrr=average(known["nrr"])[:, 0],
    )


def _at_date(batch: Batch, sex: str, classes: np.ndarray) -> dict[str, np.ndarray]:
    """The population, its rates and its life table."""
    persons = by_age.counts(batch, f"population_{sex}")
    weights = np.where(batch["counted"][:, None], persons, by_age.person_years(batch, sex)).clip(1e-100)
    at_risk = ages.pool(weights, batch.classes, classes)

    def pooled(rates: np.ndarray) -> np.ndarray:
        return ages.pool(rates * weights, batch.classes, classes) / at_risk

    death_rate = pooled(by_age.death_rates(batch, sex, batch.classes))
    if f"deaths_{sex}" in batch:
        yearly = ages.pool(batch[f"deaths_{sex}"], batch.ages, classes) / batch["period_years"][:, None]
        death_rate = np.where(batch["registered"][:, None], yearly / at_risk, death_rate)
    of_women = {
        "fertility": pooled(by_age.counts(batch, "fertility_female")),
        "stable": by_age.counts(batch, "stable", classes),
        "nrr": batch.fields.get("nrr", np.full(len(batch), np.nan))[:, None],
    }
    start, pooled_persons = (
        by_age.counts(batch, f"population_{name}", classes) for name in (f"start_{sex}", sex)
    )
    return {
        "persons": pooled_persons,
        "start": np.where(np.isnan(start), pooled_persons, start),
        "end": by_age.counts(batch, f"population_end_{sex}", classes),
        "death_rate": death_rate,
        "lx": by_age.survivors(batch, sex, classes),
        "nLx": by_age.person_years(batch, sex, classes),
        **{name: values if sex == "female" else np.nan * values for name, values in of_women.items()},
    }
