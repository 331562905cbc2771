"""Death rates by five-year group, and the standards that they are compared on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stablepop.demography import ages, standardise
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, by_age, timeline


class Grouped(NamedTuple):
    """Death rates and their person-years, which are NaN where unknown, in groups with these lower bounds."""

    mx: np.ndarray
    population: np.ndarray
    bounds: np.ndarray

    def on(self, bounds: np.ndarray) -> "Grouped":
        deaths, population = (
            ages.pool(x, self.bounds, bounds) for x in (self.mx * self.population, self.population)
        )
        first = self.mx[..., np.searchsorted(self.bounds, bounds)]
        return Grouped(np.divide(deaths, population, out=first, where=population > 0), population, bounds)


class Standards(NamedTuple):
    """Those of the setting `mortality`, by sex. A population of the run is the standard of its own sexes."""

    direct: dict[str, Grouped]
    indirect: dict[str, Grouped]

    @classmethod
    def of(cls, shards: Sequence[Shard], settings: Settings) -> "Standards":
        return cls(*(_find(shards, settings, f"{kind}_standard") for kind in cls._fields))

    def death_rates(self, batch: Batch, sex: str) -> dict[str, np.ndarray]:
        """The `crude`, `direct` and `indirect` rates; NaN for want of a population or a standard."""
        own = grouped(batch, sex)
        rates = {"crude": standardise.direct(own.mx, own.population)}
        rates |= dict.fromkeys(self._fields, np.full(len(batch), np.nan))
        if sex in self.direct:
            own, standard = beside(batch, sex, self.direct[sex])
            rates["direct"] = standardise.direct(own.mx, standard.population)
        if sex in self.indirect:
            own, standard = beside(batch, sex, self.indirect[sex])
            deaths = (own.mx * own.population).sum(axis=-1)
            rates["indirect"] = standardise.indirect(deaths, own.population, standard.mx, standard.population)
        return rates


def grouped(batch: Batch, sex: str, bounds: np.ndarray | None = None) -> Grouped:
    """Registered deaths over their exposure where there are any, else the rates on the population.

    The groups are the five-year ones among the batch's, or those of them that `bounds` has too. Where a
    group has no people, its finer rates are weighted by the life table.
    """
    classes = batch.classes if len(batch.classes) else batch.ages
    bounds = classes[classes % 5 == 0] if bounds is None else np.intersect1d(classes, bounds)
    population = batch.fields.get(f"population_{sex}", np.full((len(batch), len(classes)), np.nan))
    deaths = ages.pool(by_age.death_rates(batch, sex, classes) * population, classes, bounds)
    population = ages.pool(population, classes, bounds)
    if (counted := batch.has(f"deaths_{sex}", f"exposure_{sex}")[:, None]).any():
        deaths = np.where(counted, ages.pool(batch[f"deaths_{sex}"], batch.ages, bounds), deaths)
        population = np.where(counted, ages.pool(batch[f"exposure_{sex}"], batch.ages, bounds), population)
    mx = np.divide(deaths, population, out=by_age.death_rates(batch, sex, bounds), where=population > 0)
    return Grouped(mx, population, bounds)


def beside(batch: Batch, sex: str, standard: Grouped) -> tuple[Grouped, Grouped]:
    """A batch's rates and a standard, on the groups that both have."""
    own = grouped(batch, sex, standard.bounds)
    return own, standard.on(own.bounds)


def _find(shards: Sequence[Shard], settings: Settings, key: str) -> dict[str, Grouped]:
    name = settings[key].strip()
    if published := _published().get(name):
        return dict.fromkeys(TABLE_SEXES, published)
    rows = timeline.named(timeline.index_all(shards), name)
    if len(rows):
        one = timeline.first(shards, rows)
        rates: dict[str, Grouped] = {
            sex: grouped(one, sex) for sex in TABLE_SEXES if one.has(f"nLx_{sex}")[0]
        }
        if found := {sex: each for sex, each in rates.items() if each.population.sum() > 0}:
            return found
    raise InputError(
        f"the run has no population '{name}' with death rates and counts by age",
        place=f"mortality.{key}",
        remedy="Give a location and a year that `locations` and `years` include, such as `SWE 2015`.",
    )


def _published() -> dict[str, Grouped]:
    # United States males in 1964: Keyfitz (1968), table 1.3.
    thousands = [10555, 10341, 9371, 8188, 6279, 5432, 5434, 5916, 6007]
    thousands += [5517, 5084, 4358, 3653, 2857, 2289, 1520, 791, 398]
    deaths = [66249, 5314, 4926, 10792, 11614, 9799, 11754, 17804, 28027]
    deaths += [41098, 61328, 81835, 102084, 121225, 135642, 126801, 97707, 83779]
    men, who = 1000.0 * np.array(thousands), standardise.WHO_STANDARD.astype(float)
    return {
        "keyfitz": Grouped(deaths / men, men, 5 * np.arange(len(men))),
        "who": Grouped(np.full(len(who), np.nan), who, 5 * np.arange(len(who))),
    }
