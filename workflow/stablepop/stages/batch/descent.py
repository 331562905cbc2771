"""Descent through one sex, by single age: what `kin` and `fathers` both rest on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from stablepop.demography import _old_ages, graduation, kin, leslie, life_table, lotka
from stablepop.demography.ages import pool
from stablepop.demography.life_table import LifeTable, Sex
from stablepop.stages.batch import LOWEST_OPEN_AGE, Batch, by_age

LINES_AT_ONCE = 2000
"""Populations that are few enough to be spread over single ages together."""

# An orphan in the usual statistics is a child below this age.
_ADULT = 18
_OLDEST_FOCAL = 100
EVERY = 5
"""Years between the focal ages that are listed."""


def by_single_age(batch: Batch, sex: Sex, method: graduation.Method) -> tuple[LifeTable, np.ndarray]:
    """One sex's life table and fertility."""
    rule, own = batch["infant_rule"][0], by_age.own_ages(batch, sex)
    # The rates are carried on to 100, so that the ages of old kin do not stop at the open group's bound.
    ages, mx = np.arange(max(own[-1], _OLDEST_FOCAL) + 1), batch[f"mx_{sex}"][:, : len(own)]
    if len(own) <= own[-1]:
        mx = graduation.split_death_rates(mx, own, sex, rule, method)
    if LOWEST_OPEN_AGE <= own[-1] < ages[-1]:
        mx = np.c_[mx[:, :-1], _ageing(batch, sex, ages[own[-1] :])]
    fertility = batch[f"fertility_{sex}"]
    if batch.step > 1:
        fertility = graduation.split_fertility(fertility, batch.classes, method)
    table = life_table.un(mx[:, np.minimum(ages, mx.shape[1] - 1)], ages, sex, rule)
    return table, fertility[:, np.minimum(ages, batch.classes[-1])]


class Line:
    """One sex's rates by single age, and the kin that descent through that sex gives."""

    def __init__(self, batch: Batch, sex: Sex, method: graduation.Method) -> None:
        self.batch = batch
        self.table, fertility = by_single_age(batch, sex, method)
        ages, ratio = np.arange(fertility.shape[1]), batch["sex_ratio_at_birth"]
        ratio = ratio if sex == "female" else 1 / ratio
        self.matrix = leslie.build(self.table.nLx, fertility, ratio)
        self.parents = kin.ages_of_mothers(self.matrix)
        phi = lotka.net_maternity(self.table.nLx, fertility, ratio)
        self.discount = np.exp(-lotka.real_root(phi, ages + 0.5)[:, None] * (ages + 0.5))
        self.at_birth = phi * self.discount
        """Shares of the stable population's births by the parent's age at the birth."""
        self.focal_ages = np.arange(0, min(batch.ages[-1], _OLDEST_FOCAL) + 1, EVERY)
        self.kin = kin.expected(self.matrix, every=EVERY, mothers=self.parents)

    def rows(self, names: Mapping[str, str]) -> pd.DataFrame:
        """The table of kin, for these kinds under these names."""
        count, able = len(self.focal_ages), ~np.isnan(self.parents[:, 0])
        columns = {
            column: np.concatenate([getattr(self.kin[kind], column)[able, :count] for kind in names], axis=-1)
            for column in kin.Kin._fields
        }
        return self.batch.take(able).table(
            focal_age=np.tile(self.focal_ages, len(names))[None],
            kin=np.repeat(list(names.values()), count)[None],
            **columns,
        )

    def parent_alive(self) -> np.ndarray:
        """At each exact focal age, for a parent who was alive at the birth: Lotka (1939), equation 297."""
        # The parent is in the middle of a year of age at the birth, and so again on each birthday.
        middle = self.table.nLx.copy()
        middle[:, -1] = self.table.lx[:, -1] * -np.expm1(-self.table.mx[:, -1]) / self.table.mx[:, -1]
        return self._alive(middle, self.focal_ages)

    def parent_alive_in_childhood(self) -> np.ndarray:
        """The same over all children in the stable population, each half a year past a birthday."""
        children = (self.table.nLx * self.discount)[:, :_ADULT]
        alive = self._alive(self.table.lx, np.arange(_ADULT) + 1)
        return (alive * children).sum(axis=-1) / children.sum(axis=-1)

    def _alive(self, survivors: np.ndarray, later: np.ndarray) -> np.ndarray:
        """The chance of being among the `survivors` at so many ages above that of the birth."""
        size = survivors.shape[-1]
        beyond = survivors[:, -1:] * np.exp(-self.table.mx[:, -1:] * np.arange(1, later[-1] + 1))
        survivors = np.c_[survivors, beyond]
        weights = self.at_birth / np.where(self.at_birth == 0, 1, self.table.nLx)
        alive = [(weights * survivors[:, years : years + size]).sum(axis=-1) for years in later]
        return np.minimum(np.stack(alive, axis=-1), 1)


def _ageing(batch: Batch, sex: Sex, ages: np.ndarray) -> np.ndarray:
    """Death rates at the single `ages` of the open group, the last being open, that give its death rate."""
    below, size = batch.ages[batch.ages <= ages[0] - 5][-1], None
    if f"exposure_{sex}" in batch:
        # The counted persons are mostly younger than a life table's, which lowers their rate.
        _, recent, above = pool(batch[f"exposure_{sex}"], batch.ages, [0, below, ages[0]]).T
        size = above / recent.clip(1e-9)
    slope = _old_ages.slope_of_open_group(batch[f"mx_{sex}"][:, -1], np.array([below, ages[0]]), size)
    curve = _old_ages.curve(slope)
    return np.c_[curve.hazard(ages[:-1] + 0.5), 1 / curve.life_expectancy(ages[-1])]
