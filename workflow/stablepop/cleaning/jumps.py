"""Jumps between a location's neighbouring years, which often betray a broken year."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, problems, stack

_BANDS = ((0, 10), (10, 45), (45, 80))
# With fewer events than this in both years, chance alone can give a large ratio.
_FEWEST_EVENTS = 30

# Even a year after a war or an epidemic stays above this share of the lowest of its neighbours.
_PARTIAL_YEAR = 0.75


class _Level(NamedTuple):
    what: str
    sex: str
    age: int | None
    factor: float  # the ratio between adjacent years that counts as a jump
    drift: float  # the yearly rate of change that is allowed on top, where years lie further apart


def find(shard: Shard) -> pd.DataFrame:
    levels: dict[_Level, list[tuple[np.ndarray, ...]]] = {}
    for batch in shard:
        for level, values, events in _levels(batch):
            columns = (batch["location"], batch["year"], values, np.broadcast_to(events, len(batch)))
            levels.setdefault(level, []).append(columns)
    joined = {level: [*map(np.concatenate, zip(*parts, strict=True))] for level, parts in levels.items()}
    return stack([*(_jumps(level, *columns) for level, columns in joined.items()), _missing_events(joined)])


def _levels(batch: Batch) -> Iterator[tuple[_Level, np.ndarray, np.ndarray | float]]:
    for sex in TABLE_SEXES:
        for first, end in _BANDS if f"mx_{sex}" in batch else ():
            years = np.diff(np.clip(np.append(batch.ages, end), first, end))
            events = batch[f"deaths_{sex}"][:, years > 0].sum(axis=1) if f"deaths_{sex}" in batch else np.inf
            level = _Level(f"Mortality at ages {first}-{end - 1}", sex, first, 5, 0.08)
            yield level, (batch[f"mx_{sex}"] * years).sum(axis=1), events
        if f"population_{sex}" in batch:
            size = batch[f"population_{sex}"].sum(axis=1)
            yield _Level("The population", sex, None, 1.5, 0.1), size, size
    if "fertility_female" in batch:
        events = batch["births_female"].sum(axis=1) if "births_female" in batch else np.inf
        yield (
            _Level("Total fertility", "female", None, 2, 0.05),
            batch.step * batch["fertility_female"].sum(axis=1),
            events,
        )


def _missing_events(levels: dict[_Level, list[np.ndarray]]) -> pd.DataFrame:
    """Years whose old-age mortality and fertility all fall short of those of the two years on each side."""
    parts = []
    for level, (location, year, value, events) in levels.items():
        if level.age == _BANDS[-1][0] or level.what == "Total fertility":
            place = pd.factorize(location)[0] * 100_000 + year
            given, padded = pd.Index(place), np.append(value, np.nan)
            lowest = np.fmin.reduce([padded[given.get_indexer(place + shift)] for shift in (-2, -1, 1, 2)])
            parts.append((location, year, value / lowest, events, np.full(len(year), level.age is not None)))
    if not parts or not any((part[2] < _PARTIAL_YEAR).any() for part in parts):
        return stack([])
    names = ("location", "year", "ratio", "events", "deaths")
    rows = pd.DataFrame(dict(zip(names, map(np.concatenate, zip(*parts, strict=True)), strict=True))).dropna()
    found = rows.groupby(["location", "year"], as_index=False).agg(
        {"ratio": "max", "events": "sum", "deaths": "any"}
    )
    sure = -np.log(found["ratio"]) * np.sqrt(found["events"] / 2) > 4
    found = found[found["deaths"] & (found["ratio"] < _PARTIAL_YEAR) & sure]
    messages = [
        f"All rates are at most {ratio:.0%} of the neighbouring years'. Is part of the year missing?"
        for ratio in found["ratio"]
    ]
    return problems(found["location"].to_numpy(), found["year"].to_numpy(), "events_missing", messages)


def _jumps(
    level: _Level, location: np.ndarray, year: np.ndarray, value: np.ndarray, events: np.ndarray
) -> pd.DataFrame:
    place = pd.factorize(location)[0]
    order = np.lexsort((year, place))
    location, place, year, value, events = (each[order] for each in (location, place, year, value, events))
    adjacent = place[1:] == place[:-1]
    change = np.diff(np.log(value))
    jump = adjacent & (np.abs(change) > np.log(level.factor) + level.drift * (np.diff(year) - 1))
    jump &= np.maximum(events[1:], events[:-1]) >= _FEWEST_EVENTS
    into, out_of = np.append(False, jump), np.append(jump, False)
    # Blame the year that stands out from all its neighbours; in a lasting step, the year after it.
    spike = into & out_of
    first, last = ~np.append(False, adjacent), ~np.append(adjacent, False)
    first_is_odd = first & out_of & ~np.roll(spike, -1)
    odd = spike | first_is_odd | (into & ~np.roll(spike, 1) & (last | ~np.roll(first_is_odd, 1)))
    rows = np.flatnonzero(odd)
    other = np.where(into[rows], rows - 1, rows + 1)
    messages = [
        f"{level.what} is {ratio:.3g} times that of {neighbour}."
        for ratio, neighbour in zip(value[rows] / value[other], year[other], strict=True)
    ]
    return problems(location[rows], year[rows], "jump", messages, sex=level.sex, age=level.age)
