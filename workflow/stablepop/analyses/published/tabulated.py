"""A population as Keyfitz tabulated it: one or more years pooled, in five-year groups to 85+."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property, reduce
from typing import Any

import numpy as np

from stablepop.demography import ages, iterated, leslie, life_table, lotka, moments, projection
from stablepop.demography.life_table import LifeTable, Sex
from stablepop.stages.batch import FIELDS, Batch, by_age

STEP = 5
_FIVES = np.arange(0, 86, STEP)
_LOWEST_OPEN_AGE = 50
_PROJECTED_YEARS = 100


class Lacking(Exception):
    """Why the input cannot give a figure."""


def classes_of(batch: Batch) -> np.ndarray:
    """The book's classes as far as the batch has their bounds; none if they stop short of old age."""
    given = np.isin(_FIVES, np.intersect1d(batch.ages, batch.classes) if len(batch.classes) else batch.ages)
    classes = _FIVES[np.logical_and.accumulate(given)]
    return classes if len(classes) and classes[-1] >= _LOWEST_OPEN_AGE else _FIVES[:0]


class History:
    """A location's periods by their first years, as batches of one row each."""

    def __init__(self, name: str, periods: Mapping[int, Batch]) -> None:
        self.name, self.periods = name, periods
        self._pooled: dict[tuple[int, ...], Population] = {}

    def population(self, years: tuple[int, ...]) -> "Population":
        if years not in self._pooled:
            self._pooled[years] = Population(self, years)
        return self._pooled[years]


def label_of(name: str, years: tuple[int, ...], last_length: int) -> str:
    first, end = years[0], years[-1] + last_length
    # A publisher's period is named by its bounds, as in the rest of the report.
    return f"{name} {first}" if end == first + 1 else f"{name} {first}-{end if last_length > 1 else end - 1}"


class Population:
    """Everything is computed when first asked for."""

    def __init__(self, history: History, years: tuple[int, ...]) -> None:
        self.history, self.years = history, years
        self.members = members = [history.periods[year] for year in years]
        self.label = label_of(history.name, years, int(members[-1]["period_years"][0]))
        self.classes = reduce(np.intersect1d, map(classes_of, members))
        infants = all(1 in each.ages for each in members)
        self.ages = np.union1d(self.classes, [1]) if infants else self.classes
        self.midpoints = self.classes + STEP / 2
        self.female, self.male = OneSex(self, "female"), OneSex(self, "male")

    def shifted(self, by: int) -> "Population":
        """The same location so many years later."""
        years = tuple(year + by for year in self.years)
        for year in years:
            if year not in self.history.periods:
                raise Lacking(f"the input lacks {self.history.name} {year}")
        return self.history.population(years)

    def of(self, sex: str) -> "OneSex":
        return self.male if sex == "male" else self.female

    def require(self, field: str) -> None:
        if not self.has(field):
            what = "births by age of father" if field == "fertility_male" else FIELDS[field]
            raise Lacking(f"{self.label} lacks {what}")

    def has(self, field: str) -> bool:
        return all(each.has(field)[0] for each in self.members)

    @cached_property
    def sex_ratio_at_birth(self) -> float:
        self.require("sex_ratio_at_birth")
        return float(np.mean([each["sex_ratio_at_birth"][0] for each in self.members]))

    @cached_property
    def projected(self) -> dict[str, np.ndarray]:
        """Each sex's total at every step of a century, with births that follow the women."""
        male, female, s = self.male, self.female, self.sex_ratio_at_birth
        survivors = leslie.build(male.L, 0.0, s, open_ended=False)
        men, women = projection.project_sexes(
            projection.schedule(survivors, _PROJECTED_YEARS // STEP),
            projection.schedule(female.matrix, _PROJECTED_YEARS // STEP),
            male.persons,
            female.persons,
            s * male.L[0] / female.L[0],
        )
        return {"male": men.sum(axis=-1), "female": women.sum(axis=-1)}


class OneSex:
    """One sex of a population, which reproduces through the children of that sex."""

    def __init__(self, whole: Population, sex: Sex) -> None:
        self.whole, self.sex = whole, sex
        self._kept: dict[Hashable, Any] = {}

    def once(self, compute: Callable[..., Any], *arguments: Hashable) -> Any:
        """`compute(self, *arguments)`, kept for the other figures that share it."""
        if (key := (compute, arguments)) not in self._kept:
            self._kept[key] = compute(self, *arguments)
        return self._kept[key]

    @cached_property
    def persons(self) -> np.ndarray:
        """By class, as the mean of the years."""
        field, whole = f"population_{self.sex}", self.whole
        whole.require(field)
        counts = [ages.pool(each[field][0], each.classes, whole.classes) for each in whole.members]
        return np.average(counts, axis=0, weights=[each["period_years"][0] for each in whole.members])

    @cached_property
    def mx(self) -> np.ndarray:
        """Observed death rates, with infants apart."""
        return self._pooled(f"mx_{self.sex}", self.whole.ages)

    @cached_property
    def class_mx(self) -> np.ndarray:
        """Those that give the counted deaths, which a curve fitted to old ages need not."""
        rates, whole = self._pooled(f"mx_{self.sex}", self.whole.classes), self.whole
        if not whole.has(f"deaths_{self.sex}"):
            return rates
        deaths, exposure = (
            np.sum(
                [
                    ages.pool(each[f"{name}_{self.sex}"][0], each.ages, whole.classes)
                    for each in whole.members
                ],
                axis=0,
            )
            for name in ("deaths", "exposure")
        )
        return np.divide(deaths, exposure, out=rates, where=exposure > 0)

    @cached_property
    def fertility(self) -> np.ndarray:
        """Children of both sexes per person-year."""
        return self._pooled(f"fertility_{self.sex}", self.whole.classes)

    @cached_property
    def other_per_own(self) -> float:
        """Births of the other sex for each of this one."""
        return self.whole.sex_ratio_at_birth ** (1 if self.sex == "female" else -1)

    @cached_property
    def own_births(self) -> np.ndarray:
        return self.fertility / (1 + self.other_per_own)

    @cached_property
    def table(self) -> LifeTable:
        whole = self.whole
        table = life_table.un(self.mx, whole.ages, self.sex, whole.members[0]["infant_rule"][0])
        # The iteration allows for growth within groups, which the rates of a life table are free of.
        counted = whole.has(f"deaths_{self.sex}") and whole.has(f"population_{self.sex}")
        if counted and iterated.suits(whole.ages):
            own = iterated.keyfitz(self.mx, whole.ages, self.persons)
            table = own if own.reason == "" else table
        return table

    @cached_property
    def L(self) -> np.ndarray:
        return ages.pool(self.table.nLx, self.whole.ages, self.whole.classes)

    @cached_property
    def phi(self) -> np.ndarray:
        return lotka.net_maternity(self.L, self.fertility, self.other_per_own)

    @cached_property
    def r(self) -> np.ndarray:
        return lotka.real_root(self.phi, self.whole.midpoints)

    @cached_property
    def cumulants(self) -> np.ndarray:
        return moments.sheppard(moments.cumulants(self.phi, self.whole.midpoints), STEP)

    @cached_property
    def mothers_age(self) -> np.ndarray:
        return lotka.mean_age_of_mothers(self.phi, self.whole.midpoints, self.r)

    @cached_property
    def matrix(self) -> leslie.Leslie:
        return leslie.build(self.L, self.fertility, self.other_per_own, open_ended=False)

    @cached_property
    def roots(self) -> np.ndarray:
        """The matrix's, per year."""
        return leslie.growth_rates(leslie.eigenvalues(self.matrix), STEP)

    @cached_property
    def stable(self) -> np.ndarray:
        return leslie.stable_vector(self.matrix)

    @cached_property
    def lotka_wave(self) -> complex:
        """The second root of Lotka's equation, per year."""
        return lotka.roots(self.phi, STEP)[1]

    def birth_rate(self, r: np.ndarray) -> np.ndarray:
        return lotka.intrinsic_birth_rate(self.L, self.whole.midpoints, r)

    def _pooled(self, field: str, bounds: np.ndarray) -> np.ndarray:
        """Events over person-years. The life table's stand in where nobody is counted."""
        self.whole.require(field)
        self.whole.require(f"mx_{self.sex}")
        counted = self.whole.has(f"population_{self.sex}") or self.whole.has(f"exposure_{self.sex}")
        sums = np.zeros((2, 2, len(bounds)))
        for each in self.whole.members:
            own = each.ages if field.startswith("mx") else each.classes
            stationary = each[f"nLx_{self.sex}"][0]
            observed = by_age.exposure(each, self.sex)[0] if counted else stationary
            weights = ages.pool([observed, stationary], each.ages, own)
            sums += ages.pool([each[field][0] * weights, weights], own, bounds)
        observed, stationary = sums[0] / sums[1]
        return np.where(np.isfinite(observed), observed, stationary)
