"""Regions and a user's groups, pooled from their members' counts and cleaned as populations of their own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stablepop.cleaning import clean
from stablepop.demography.ages import pool
from stablepop.locations import is_called
from stablepop.settings import Settings
from stablepop.sources.observations import OPEN, Chunk, Note, Origin, Place, observations
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, Tables, by_age, stack

_ORIGINS = ("mortality_from", "fertility_from")
_MODELLED_FROM = [f"fitted_from_{sex}" for sex in TABLE_SEXES]
_NAMED = 5
"""Members that an inherited flag names."""


class _Key(NamedTuple):
    group: str
    year: int
    period: int


@dataclass
class _Pool:
    """A group's members in one period, and their counts summed by measure and set of age groups."""

    members: set[str] = field(default_factory=set)
    givers: dict[tuple[str, str], set[str]] = field(default_factory=lambda: defaultdict(set))
    sums: dict[tuple[str, str], dict[tuple[int, ...], np.ndarray]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    counted: bool = True
    counted_width: float = 1
    projection: bool = False
    infant_rules: set[str] = field(default_factory=set)
    inherited: dict[str, set[Any]] = field(default_factory=lambda: defaultdict(set))
    """The members' values of the fields that say where their rates come from."""

    def add(self, member: str, key: tuple[str, str], ages: np.ndarray, values: np.ndarray) -> None:
        # Two parts on fixed binary grids add without rounding, so the order of the shards leaves no trace.
        coarse = np.round(values * 2.0**16) / 2.0**16
        parts = np.stack([coarse, np.round((values - coarse) * 2.0**56) / 2.0**56])
        self.sums[key][tuple(ages)] = self.sums[key].get(tuple(ages), 0) + parts
        self.givers[key].add(member)

    def totals(self) -> dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]:
        """The measures that every member gives, on the age groups that all have."""
        totals = {}
        for key, sums in self.sums.items():
            if self.givers[key] == self.members:
                ages = reduce(np.intersect1d, map(np.array, sums))
                totals[key] = ages, sum(pool(parts, own, ages) for own, parts in sums.items()).sum(axis=0)  # type: ignore[union-attr]
        return totals


class Pools:
    """Takes the shards one by one, and gives the pooled populations at the end."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._pools: dict[_Key, _Pool] = defaultdict(_Pool)
        self._names: dict[str, str] = {}
        self._everyone: dict[str, set[str]] = defaultdict(set)
        self._flags: dict[tuple[str, int | None], set[str]] = defaultdict(set)
        self.wanted = bool(settings["groups"] or settings["pool_regions"])

    def add(self, shard: Shard, problems: pd.DataFrame | None = None) -> None:
        """`problems` are those that `clean` found in the shard; a pool inherits its members' warnings."""
        if self.wanted and problems is not None and len(problems):
            for location, year, code in problems.query("severity == 'warning'")[
                ["location", "year", "code"]
            ].to_numpy():
                self._flags[location, None if pd.isna(year) else int(year)].add(code)
        for batch in shard if self.wanted else ():
            self._names |= dict(zip(batch["location"], batch["name"], strict=True))
            with np.errstate(all="ignore"):
                counts = list(_counts(batch))
            members = {place: self._groups_of(*place) for place in set(_places(batch))}
            for place, groups in members.items():
                for group in groups:
                    self._everyone[group].add(place[0])
            for row, place in enumerate(_places(batch)):
                for group in members[place] if counts else ():
                    self._add_member(
                        self._pools[_Key(group, batch["year"][row], batch["period_years"][row])],
                        batch,
                        row,
                        counts,
                    )

    def finish(self) -> tuple[Shard, Tables]:
        if not self.wanted:
            return [], {}
        chunks = [self._chunk(key, self._pools[key]) for key in sorted(self._pools)]
        for group in {*self._settings["groups"], *self._everyone} - {key.group for key in self._pools}:
            note = Note(
                group, None, "group_incomplete", "No member has both a population and mortality to pool."
            )
            chunks.append(
                Chunk(
                    Origin(group, group, "user", False), _rows(_Key(group, 0, 1), {}), _place(group), [note]
                )
            )
        # The members have been ranked, smoothed, corrected, closed and split already.
        done = dict.fromkeys(("old_age_closure", "smooth_ages", "correct_deaths"), "none")
        shard, tables = clean.run(chunks, {**self._settings, "prefer": [], **done})
        shard = [batch.adding(self._inherited(batch)) for batch in shard]
        origins = stack(
            batch.table(**{name: batch[name] for name in _ORIGINS}) for batch in shard if len(batch.ages)
        )
        return shard, tables | {"indicators": origins}

    def _inherited(self, batch: Batch) -> dict[str, np.ndarray]:
        """The members' origins and widest groups, and the lowest ages from which deaths are modelled."""
        keys = map(_Key, batch["location"], batch["year"], batch["period_years"])
        pools = [self._pools[key] for key in keys]
        members = [each.inherited for each in pools]
        origins = {
            name: np.array(
                [
                    ",".join(sorted(each[name])) if own else ""
                    for each, own in zip(members, batch[name], strict=True)
                ],
                dtype=object,
            )
            for name in _ORIGINS
        }
        ages = {
            name: np.array([min(each[name], default=np.nan) for each in members]) for name in _MODELLED_FROM
        }
        ages = {name: np.fmin(age, batch.fields.get(name, np.nan)) for name, age in ages.items()}
        width = np.maximum([each.counted_width for each in pools], batch.counted_width)
        return origins | ages | {"counted_width": width}

    def _flags_of_members(self, key: _Key, members: set[str]) -> Iterator[Note]:
        flagged = defaultdict(list)
        for member in sorted(members):
            for code in {*self._flags.get((member, key.year), ()), *self._flags.get((member, None), ())}:
                flagged[code].append(member)
        for code, some in sorted(flagged.items()):
            more = f" and {len(some) - _NAMED} more" if len(some) > _NAMED else ""
            yield Note(
                key.group,
                key.year,
                code,
                f"Inherited from {', '.join(some[:_NAMED])}{more}; see the rows there.",
            )

    def _groups_of(self, code: str, name: str, region: str, aggregate: bool) -> list[str]:
        groups = self._settings["groups"]
        own = [
            group
            for group, labels in groups.items()
            if any(is_called(str(label), code, name) for label in labels)
        ]
        by_region = self._settings["pool_regions"] and region and not aggregate and region not in groups
        return [*own, region] if by_region else own

    @staticmethod
    def _add_member(
        into: _Pool, batch: Batch, row: int, counts: list[tuple[tuple[str, str], np.ndarray, np.ndarray]]
    ) -> None:
        into.members.add(batch["location"][row])
        into.counted &= all(
            f"{events}_{sex}" in batch or f"{rates}_{sex}" not in batch
            for events, rates in (("deaths", "mx"), ("births", "fertility"))
            for sex in TABLE_SEXES
        )
        for name in (*_ORIGINS, *_MODELLED_FROM):
            if name in batch and not pd.isna(batch[name][row]):
                into.inherited[name].add(batch[name][row])
        into.counted_width = max(into.counted_width, batch.counted_width[row])
        into.projection |= batch["kind"][row] == "projection"
        into.infant_rules.add(batch["infant_rule"][row])
        for key, ages, values in counts:
            if np.isfinite(values[row]).all():
                into.add(batch["location"][row], key, ages, values[row])

    def _chunk(self, key: _Key, pooled: _Pool) -> Chunk:
        notes = list(self._flags_of_members(key, pooled.members))
        if key.group in self._names:
            notes.append(
                Note(key.group, None, "group_incomplete", "A location of the input has the same code.")
            )
        if key.group in self._settings["groups"]:
            labels = map(str, self._settings["groups"][key.group])
            lacking = [
                label
                for label in labels
                if not any(is_called(label, code, self._names[code]) for code in pooled.members)
            ]
            code = "group_incomplete"
        else:
            lacking, code = sorted(self._everyone[key.group] - pooled.members), "region_incomplete"
        if lacking:
            notes.append(
                Note(key.group, key.year, code, f"There are no usable counts for {', '.join(lacking)}.")
            )
        for measure, sex in product(("deaths", "births"), TABLE_SEXES):
            if (givers := pooled.givers.get((measure, sex))) and givers != pooled.members:
                without = ", ".join(sorted(pooled.members - givers))
                message = f"The {measure} are not pooled, since there are none for {without}."
                notes.append(Note(key.group, key.year, "measure_unused", message, sex))
        totals = pooled.totals()
        if not totals:
            message = "The members have no sex in common with both a population and mortality to pool."
            notes.append(Note(key.group, key.year, "no_mortality", message))
        rule = min(pooled.infant_rules)
        origin = Origin(
            f"the pool of {key.group}", key.group, "user", pooled.counted, pooled.projection, rule
        )
        return Chunk(origin, _rows(key, totals), _place(key.group), notes)


def _places(batch: Batch) -> Iterator[tuple[str, str, str, bool]]:
    return zip(batch["location"], batch["name"], batch["region"], batch["aggregate"], strict=True)


def _place(group: str) -> dict[str, Place]:
    return {group: Place(group, aggregate=True)}


def _counts(batch: Batch) -> Iterator[tuple[tuple[str, str], np.ndarray, np.ndarray]]:
    """Measure and sex, ages and values: the events that the rates imply, and the persons behind them."""
    for sex in TABLE_SEXES:
        if f"mx_{sex}" not in batch or not (f"population_{sex}" in batch or f"exposure_{sex}" in batch):
            continue
        exposure = by_age.exposure(batch, sex)
        yield ("exposure", sex), batch.ages, exposure
        yield ("deaths", sex), batch.ages, batch[f"mx_{sex}"] * exposure
        # Counts on other dates do not bound the pool's period.
        bounds = () if f"start_date_{sex}" in batch else ("population_start", "population_end")
        for size in ("population", *bounds):
            if f"{size}_{sex}" in batch:
                yield (size, sex), batch.classes, batch[f"{size}_{sex}"]
        if f"fertility_{sex}" in batch:
            births = batch[f"fertility_{sex}"] * pool(exposure, batch.ages, batch.classes)
            yield ("births", sex), batch.classes, births
            if sex == "female":
                yield (
                    ("girls", sex),
                    np.zeros(1, dtype=int),
                    (births.sum(axis=1) / (1 + batch["sex_ratio_at_birth"]))[:, None],
                )


def _rows(key: _Key, totals: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]) -> pd.DataFrame:
    if girls := totals.pop(("girls", "female"), None):
        with np.errstate(all="ignore"):
            totals["sex_ratio_at_birth", "female"] = (
                girls[0],
                totals["births", "female"][1].sum() / girls[1] - 1,
            )
    cells = [
        (measure, sex, age, width, value)
        for (measure, sex), (ages, values) in totals.items()
        for age, width, value in zip(ages, np.append(np.diff(ages), OPEN), values, strict=True)
    ]
    columns = pd.DataFrame(cells, columns=["measure", "sex", "age", "width", "value"]).astype(
        {"age": int, "width": int}
    )
    return observations(
        location=key.group,
        year=key.year,
        period_years=key.period,
        **{name: columns[name].to_numpy() for name in columns},
    )
