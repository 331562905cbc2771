"""Crude and standardised death rates, and the curves of Gompertz and Makeham."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stablepop.demography import ages, mortality_laws, standardise
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, stack
from stablepop.stages.life_table import SEXES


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


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    own = settings["mortality"]
    first, last = own["fit_ages"]
    if last - first < 20:
        raise InputError(
            f"{first} to {last} is too short to fit a curve",
            place="mortality.fit_ages",
            remedy="Give a lower and an upper age at least 20 years apart.",
        )
    direct, indirect = (find_standard(shards, own, key) for key in ("direct_standard", "indirect_standard"))
    parts = []
    for shard in shards:
        for batch in shard:
            for sex in SEXES:
                if some := batch.having(f"nLx_{sex}"):
                    rates = _rates(some, sex, direct.get(sex), indirect.get(sex))
                    parts.append(some.table(sex=sex, **rates, **_fits(some, sex, first, last)))
    return {"mortality": stack(parts)}


def grouped(batch: Batch, sex: str, bounds: np.ndarray | None = None) -> Grouped:
    """Registered deaths over their exposure where there are any, else the rates on the population.

    The groups are the five-year ones among the batch's, or those of them that `bounds` has too. Where a
    group has no people, its finer rates are weighted by the life table.
    """
    classes = batch.classes if len(batch.classes) else batch.ages
    bounds = classes[classes % 5 == 0] if bounds is None else np.intersect1d(classes, bounds)
    population = batch.fields.get(f"population_{sex}", np.full((len(batch), len(classes)), np.nan))
    deaths = ages.pool(stationary_rates(batch, sex, classes) * population, classes, bounds)
    population = ages.pool(population, classes, bounds)
    if (counted := batch.has(f"deaths_{sex}", f"exposure_{sex}")[:, None]).any():
        deaths = np.where(counted, ages.pool(batch[f"deaths_{sex}"], batch.ages, bounds), deaths)
        population = np.where(counted, ages.pool(batch[f"exposure_{sex}"], batch.ages, bounds), population)
    mx = np.divide(deaths, population, out=stationary_rates(batch, sex, bounds), where=population > 0)
    return Grouped(mx, population, bounds)


def stationary_rates(batch: Batch, sex: str, bounds: np.ndarray) -> np.ndarray:
    """Death rates in wider groups, weighted by the life table's person-years."""
    mx, nLx = batch[f"mx_{sex}"], batch[f"nLx_{sex}"]
    lived, first = ages.pool(nLx, batch.ages, bounds), mx[:, np.searchsorted(batch.ages, bounds)]
    return np.divide(ages.pool(mx * nLx, batch.ages, bounds), lived, out=first, where=lived > 0)


def find_standard(shards: Sequence[Shard], settings: Settings, key: str) -> dict[str, Grouped]:
    """A standard for each sex: a published one, or that sex in a population of the run."""
    name = settings[key].strip()
    if published := _published().get(name):
        return dict.fromkeys(SEXES, published)
    location, _, year = name.rpartition(" ")
    found: dict[str, Grouped] = {}
    for batch in (batch for shard in shards for batch in shard):
        for row in np.flatnonzero(batch["year"] == int(year)):
            if location.strip().casefold() in (
                batch[label][row].casefold() for label in ("location", "name")
            ):
                one = batch.take([row])
                for sex in SEXES:
                    if one.has(f"nLx_{sex}")[0] and (rates := grouped(one, sex)).population.sum() > 0:
                        found[sex] = rates
        if found:
            return found
    raise InputError(
        f"the run has no population '{name}' with death rates and counts by age",
        place=f"mortality.{key}",
        remedy="Give a location and a year that `locations` and `years` include, such as `SWE 2015`.",
    )


def _rates(batch: Batch, sex: str, direct: Grouped | None, indirect: Grouped | None) -> dict[str, np.ndarray]:
    own = grouped(batch, sex)
    rates = {
        "crude": standardise.direct(own.mx, own.population),
        "life_table": 1 / batch[f"ex_{sex}"][:, 0],
        **dict.fromkeys(("direct", "indirect"), np.full(len(batch), np.nan)),
    }
    if direct:
        own = grouped(batch, sex, direct.bounds)
        rates["direct"] = standardise.direct(own.mx, direct.on(own.bounds).population)
    if indirect:
        own = grouped(batch, sex, indirect.bounds)
        deaths, standard = (own.mx * own.population).sum(axis=-1), indirect.on(own.bounds)
        rates["indirect"] = standardise.indirect(deaths, own.population, standard.mx, standard.population)
    return {f"death_rate_{kind}": values for kind, values in rates.items()}


def _fits(batch: Batch, sex: str, first: int, last: int) -> dict[str, np.ndarray]:
    bounds = batch.ages
    used = np.flatnonzero((bounds[:-1] >= first) & (bounds[1:] <= last))
    gompertz = makeham = mortality_laws.Makeham(*np.full((3, len(batch)), np.nan))
    if len(used) >= 4:
        data = (
            batch[f"mx_{sex}"][:, used],
            (bounds[used] + bounds[used + 1]) / 2,
            batch[f"nLx_{sex}"][:, used],
        )
        gompertz, makeham = mortality_laws.fit_gompertz(*data), mortality_laws.fit_makeham(*data)
    slope = np.asarray(gompertz.slope)
    return {
        "gompertz_level": np.asarray(gompertz.level),
        "gompertz_slope": slope,
        "doubling_time": np.log(2) / np.where(slope > 1e-9, slope, np.nan),
        **{f"makeham_{name}": np.asarray(values) for name, values in makeham._asdict().items()},
    }
