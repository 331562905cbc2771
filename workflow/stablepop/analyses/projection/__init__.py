"""Each base population, projected under the scenarios of the settings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stablepop.analyses.projection.unusual import unusual_years
from stablepop.demography import ages, leslie, lotka, projection, stable
from stablepop.demography._arrays import quiet
from stablepop.demography.leslie import Leslie
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, Tables, by_age, stack_tables, timeline, widths
from stablepop.stages.batch.chunks import in_chunks

# A schedule holds every step's matrix, so only this many populations are projected together.
_AT_ONCE = 100
_YEARS_PER_CHANGE = 5


class _Rates(NamedTuple):
    """What a projection needs of a population's rates. The men's L is NaN where it is not given."""

    L_female: np.ndarray
    L_male: np.ndarray
    fertility: np.ndarray
    sex_ratio: np.ndarray

    def matrices(self) -> tuple[Leslie, Leslie, np.ndarray]:
        """The female and the male matrix, and the boys for each girl in the first class."""
        return (
            leslie.build(self.L_female, self.fertility, self.sex_ratio),
            leslie.build(self.L_male, 0, self.sex_ratio),
            self.sex_ratio * self.L_male[:, 0] / self.L_female[:, 0],
        )


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    own = settings["projection"]
    targets = {name: _target(shards, name, scenario) for name, scenario in own["scenarios"].items()}

    def scenarios(batch: Batch) -> Tables:
        return stack_tables(_scenario(batch, name, target, settings) for name, target in targets.items())

    parts = []
    for shard in filter(None, shards):
        rows = timeline.in_years(timeline.index(shard), own["base_years"], "projection.base_years")
        parts.append(in_chunks((batch for batch, _ in timeline.batches(shard, rows)), scenarios, _AT_ONCE))
        parts.append({"problems": unusual_years(shard, rows)})
    return stack_tables(parts)


def _target(shards: Sequence[Shard], name: str, scenario: Settings) -> Batch | None:
    """The one population whose rates a scenario moves to, if it names one."""
    label, year = scenario["target"], scenario["target_year"]
    if label is None and (scenario["transition"] or year is not None):
        raise InputError(
            "there is no `target` to move to",
            place=f"projection.scenarios.{name}",
            remedy="Name `replacement` or a location.",
        )
    if label in (None, "replacement"):
        return None
    index = timeline.index_all(shards)
    rows = timeline.named(index, label)
    rows = timeline.latest(rows) if year is None else rows[rows["year"] == year]
    if len(rows):
        return timeline.first(shards, rows)
    known = {*index["location"], *index["name"]} - {str(label)}
    raise InputError(
        f"the run has no population, mortality and fertility of '{label}'" + (f" in {year}" if year else ""),
        place=f"projection.scenarios.{name}.target",
        remedy=did_you_mean(str(label), ["replacement", *sorted(known)])
        or "Name `replacement` or a location, and keep it among `locations` and its year among `years`.",
    )


def _rates(batch: Batch, classes: np.ndarray) -> _Rates:
    L, L_male = (by_age.person_years(batch, sex, classes) for sex in SEXES)
    fertility = batch["fertility_female"]
    if len(classes) < len(batch.classes):
        fertility = np.where(L == 0, 0, ages.pool(fertility * batch["L"], batch.classes, classes) / L)
    return _Rates(L, L_male, fertility, batch["sex_ratio_at_birth"])


def _final_rates(own: _Rates, other: _Rates | None, scenario: Settings) -> _Rates:
    if scenario["target"] == "replacement":
        nrr = lotka.net_maternity(own.L_female, own.fertility, own.sex_ratio).sum(axis=-1)
        return own._replace(fertility=own.fertility / nrr[:, None])
    if other and scenario["target_rates"] != "mortality":
        own = own._replace(fertility=other.fertility, sex_ratio=other.sex_ratio)
    if other and scenario["target_rates"] != "fertility":
        own = own._replace(
            L_female=other.L_female, L_male=np.where(np.isnan(other.L_male), own.L_male, other.L_male)
        )
    return own


def _factors(percent: float | list[float], steps: int, step: int) -> np.ndarray:
    """What changes by `percent` in every five years, or in each of the first few, comes to at mid-step."""
    changes = percent if isinstance(percent, list) else [percent] * (steps * step // _YEARS_PER_CHANGE)
    cumulated = np.append(0, np.cumsum(np.log1p(np.array(changes) / 100)))
    periods = (np.arange(steps) + 0.5) * step / _YEARS_PER_CHANGE
    return np.exp(np.interp(periods, np.arange(len(cumulated)), cumulated))


def _migrants(start: np.ndarray, classes: np.ndarray, steps: int, scenario: Settings) -> np.ndarray:
    """Net arrivals by sex, population, step and age. Each sex has half of the `migrants`."""
    step = classes[1]
    yearly = scenario["migrants"] / 2 + scenario["migration_rate"] * start.sum(axis=-1)
    arriving = yearly[..., None] * projection.migrant_ages(start, classes + step / 2)
    return step * arriving[..., None, :] * _factors(scenario["migration_change"], steps, step)[:, None]


@quiet
def _scenario(batch: Batch, name: str, target: Batch | None, settings: Settings) -> Tables:
    scenario = settings["projection"]["scenarios"][name]
    classes = timeline.common_ages(batch.classes, *([target.classes] if target else []))
    step = int(classes[1])
    steps, transition = settings["projection"]["horizon"] // step, scenario["transition"] / step

    own = _rates(batch, classes)
    female, male, boys = own.matrices()
    final = _final_rates(own, _rates(target, classes) if target else None, scenario).matrices()
    changes = [_factors(scenario[f"{rates}_change"], steps, step) for rates in ("fertility", "mortality")]
    schedules = (
        projection.scale(projection.schedule(female, steps, final[0], transition), *changes),
        projection.scale(projection.schedule(male, steps, final[1], transition), *changes),
    )
    boys = boys[:, None] + projection.transition_weights(steps, transition) * (final[2] - boys)[:, None]

    women, men = (by_age.counts(batch, f"population_{sex}", classes) for sex in SEXES)
    start = np.stack([women, np.where(np.isnan(own.L_male), np.nan, men)])
    migrants = _migrants(start, classes, steps, scenario)
    men, women = projection.project_sexes(
        schedules[1],
        schedules[0],
        start[1],
        start[0],
        boys,
        male_migrants=migrants[1],
        female_migrants=migrants[0],
    )
    paths = np.stack([women, men])
    # Men who cannot be projected leave the totals to the women at every date.
    paths[1, np.isnan(paths[1]).any(axis=(-2, -1))] = np.nan

    emptied = ((paths[:, :, 1:] == 0) & (migrants < 0)).any(axis=(0, -1))
    messages = [
        f"In the scenario '{name}' departures first empty an age class after {step * (first + 1)} years. "
        "From then on fewer leave than the scenario says."
        for first in emptied[emptied.any(axis=-1)].argmax(axis=-1)
    ]
    # The rates that led to each date; at the start, the population's own.
    in_force = Leslie(
        *(np.concatenate([a[:, None], b], axis=1) for a, b in zip(female, schedules[0], strict=True))
    )
    return {
        **_tables(batch, name, classes, paths, in_force, settings),
        "problems": batch.problems(emptied.any(axis=-1), "emigration_empties_class", messages),
    }


def _tables(
    batch: Batch, name: str, classes: np.ndarray, paths: np.ndarray, in_force: Leslie, settings: Settings
) -> Tables:
    step, horizon = classes[1], settings["projection"]["horizon"]
    ahead, detailed = (
        np.union1d(np.arange(0, horizon, settings["projection"][key]), horizon)
        for key in ("every", "ages_every")
    )
    women, men = paths[:, :, ahead // step]
    limit = leslie.stable_vector(Leslie(*(part[:, ahead // step] for part in in_force)))
    everyone = women + np.nan_to_num(men)
    structure = stable.structure(everyone, classes, classes + step / 2)
    total, groups = women.sum(axis=-1), by_age.printed_groups(batch, settings["dissimilarity_groups"])
    fewest = np.minimum(total, everyone[..., (classes >= 15) & (classes < 65)].sum(axis=-1))
    summary = batch.table(
        scenario=name,
        years_ahead=ahead[None],
        date=batch.dates[:, None] + ahead,
        population_female=total,
        population_male=men.sum(axis=-1),
        relative_size=total / total[:, :1],
        dissimilarity=by_age.dissimilarity(women, limit, classes, groups),
        under_15=structure.under_15,
        over_65=structure.over_65,
        dependency=structure.dependency,
        sex_ratio=men.sum(axis=-1) / total,
        died_out=(fewest < 1) & (fewest <= everyone.sum(axis=-1) / 100),
    )
    females, males = paths[:, :, detailed // step].reshape(2, len(batch), -1)
    return {
        "projections": summary,
        "projection_ages": batch.table(
            scenario=name,
            years_ahead=np.repeat(detailed, len(classes))[None],
            age=np.tile(classes, len(detailed))[None],
            width=np.tile(widths(classes), len(detailed)),
            population_female=females,
            population_male=males,
        ),
    }
