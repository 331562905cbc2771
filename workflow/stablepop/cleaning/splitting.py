"""`age_step: 1` on five-year groups: every measure by single age."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.demography import graduation
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Batch, stack


def split(batch: Batch, settings: Settings) -> tuple[Batch, pd.DataFrame]:
    """The batch by single age. Counts, total fertility and the survivors at the old bounds are kept."""
    if batch.step == 1:
        return batch, stack([])
    method, ages, classes = settings["split_method"], batch.ages, batch.classes
    new = {"counted_width": batch.counted_width}
    for sex in TABLE_SEXES:
        for name in (f"population_{sex}", f"population_start_{sex}", f"population_end_{sex}"):
            if name in batch:
                new[name] = graduation.split_groups(batch[name], classes, method)
        if (mx := f"mx_{sex}") in batch:
            new[mx] = graduation.split_death_rates(batch[mx], ages, sex, batch["infant_rule"][0], method)
            new[f"fitted_from_{sex}"] = np.zeros(len(batch))
        if (deaths := f"deaths_{sex}") in batch:
            exposure = graduation.split_groups(batch[f"exposure_{sex}"], ages, method)
            new[f"exposure_{sex}"] = exposure
            new[deaths] = graduation.spread(batch[deaths], ages, new[mx] * exposure)
        if (fertility := f"fertility_{sex}") in batch:
            new[fertility] = graduation.split_fertility(batch[fertility], classes, method)
        if (births := f"births_{sex}") in batch:
            parents = np.nan_to_num(new.get(f"population_{sex}", 1.0), nan=1.0)
            new[births] = graduation.spread(batch[births], classes, new[fertility] * parents)
    message = f"Five-year groups were split by {method.title()}'s multipliers: the single ages are estimates."
    single = replace(batch.adding(new), ages=_single(ages), classes=_single(classes), step=1)
    return single, batch.problems(True, "ages_split", message)


def _single(bounds: np.ndarray) -> np.ndarray:
    return np.arange(bounds[-1] + 1) if len(bounds) else bounds
