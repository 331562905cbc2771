"""A population as Keyfitz tabulated it: one or more years pooled, in five-year groups to 85+."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from stablepop.demography import ages, iterated, leslie, life_table, lotka, moments
from stablepop.demography.life_table import Sex
from stablepop.stages.batch import FIELDS, Batch
from stablepop.stages.shared import by_age

STEP = 5
_FIVES = np.arange(0, 86, STEP)
_LOWEST_OPEN_AGE = 50


class Lacking(Exception):
    """Why the input cannot give a figure."""


def classes_of(batch: Batch) -> np.ndarray:
    """The book's classes as far as the batch has their bounds; none if they stop short of old age."""
    given = np.isin(_FIVES, np.intersect1d(batch.ages, batch.classes) if len(batch.classes) else batch.ages)
    classes = _FIVES[np.logical_and.accumulate(given)]
    return classes if len(classes) and classes[-1] >= _LOWEST_OPEN_AGE else _FIVES[:0]


class Population:
    """Its members are batches of one row each. Everything is computed when first asked for."""

    def __init__(self, label: str, members: Sequence[Batch]) -> None:
        self.label, self.members = label, members
        self.classes = reduce(np.intersect1d, map(classes_of, members))
        infants = all(1 in each.ages for each in members)
        self.ages = np.union1d(self.classes, [1]) if infants else self.classes
        self.midpoints = self.classes + STEP / 2
        self.female, self.male = OneSex(self, "female"), OneSex(self, "male")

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


@dataclass
class OneSex:
    """One sex of a population, which reproduces through the children of that sex."""

    whole: Population
    sex: Sex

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
    def L(self) -> np.ndarray:
        whole = self.whole
        table = life_table.un(self.mx, whole.ages, self.sex, whole.members[0]["infant_rule"][0])
        # The iteration allows for growth within groups, which the rates of a life table are free of.
        counted = whole.has(f"deaths_{self.sex}") and whole.has(f"population_{self.sex}")
        if counted and iterated.suits(whole.ages):
            own = iterated.keyfitz(self.mx, whole.ages, self.persons)
            table = own if own.reason == "" else table
        return ages.pool(table.nLx, whole.ages, whole.classes)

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
