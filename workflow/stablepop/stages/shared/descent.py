"""Descent through one sex, by single age: what `kin` and `fathers` both rest on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from stablepop.demography import graduation, kin, leslie, life_table
from stablepop.demography.life_table import Sex
from stablepop.stages.batch import Batch

LINES_AT_ONCE = 2000
"""Populations that are few enough to be spread over single ages together."""

# An orphan in the usual statistics is a child below this age.
_ADULT = 18
_OLDEST_FOCAL = 100
_EVERY = 5


class Line:
    """One sex's rates by single age, and the kin that descent through that sex gives."""

    def __init__(self, batch: Batch, sex: Sex, method: graduation.Method) -> None:
        rule, ratio = batch["infant_rule"][0], batch["sex_ratio_at_birth"]
        # The open group's rates are carried on to 100, so that the ages of old kin do not stop at its bound.
        ages = np.arange(max(batch.ages[-1], _OLDEST_FOCAL) + 1)
        mx = batch[f"mx_{sex}"]
        if len(batch.ages) <= batch.ages[-1]:
            mx = graduation.split_death_rates(mx, batch.ages, sex, rule, method)
        fertility = batch[f"fertility_{sex}"]
        if batch.step > 1:
            fertility = graduation.split_fertility(fertility, batch.classes, method)
        self.batch = batch
        self.table = life_table.un(mx[:, np.minimum(ages, batch.ages[-1])], ages, sex, rule)
        self.matrix = leslie.build(
            self.table.nLx,
            fertility[:, np.minimum(ages, batch.classes[-1])],
            ratio if sex == "female" else 1 / ratio,
        )
        self.root = leslie.dominant_root(self.matrix)
        self.parents = kin.ages_of_mothers(self.matrix, self.root)
        self.focal_ages = np.arange(0, min(batch.ages[-1], _OLDEST_FOCAL) + 1, _EVERY)
        self.kin = kin.expected(self.matrix, every=_EVERY, mothers=self.parents)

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
        """At each focal age, for a parent who was alive at the birth."""
        return np.minimum(self.kin["mother"].living[:, : len(self.focal_ages)], 1)

    def parent_alive_in_childhood(self) -> np.ndarray:
        """The same over all children in the stable population."""
        alive, parents = [], self.parents
        nobody_born = leslie.Leslie(np.zeros_like(parents), self.matrix.survival)
        for _ in range(_ADULT):
            alive.append(parents.sum(axis=-1))
            parents = leslie.advance(nobody_born, parents)
        children = leslie.stable_vector(self.matrix, self.root)[:, :_ADULT]
        return np.minimum((np.stack(alive, axis=-1) * children).sum(axis=-1) / children.sum(axis=-1), 1)
