"""The stable population, and how far the observed one is from it."""

import numpy as np
import pandas as pd

from stablepop.demography import ages, leslie
from stablepop.demography._arrays import shares
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, by_age, stack, widths


def run(batch: Batch, settings: Settings) -> Output:
    matrix, root, r = by_age.matrix(batch), batch["lambda"], batch["r_lotka"]
    stable, value = leslie.stable_vector(matrix, root), leslie.reproductive_value(matrix, root)
    dominated = np.isnan(stable[:, 0])
    birth_rate = np.where(dominated, np.nan, by_age.stable_birth_rate(batch, "female", r))
    indicators = {"birth_rate_intrinsic": birth_rate, "death_rate_intrinsic": birth_rate - r}
    bounds = batch.printed(batch.classes)
    structure = {
        "stable": ages.pool(stable, batch.classes, bounds),
        "reproductive_value": value[:, : len(bounds)],
    }
    problems = [
        batch.problems(
            dominated,
            "open_group_dominates",
            f"The open group {batch.classes[-1]}+ shrinks more slowly than births do, "
            "so no age structure is stable.",
        )
    ]
    if "population_female" in batch:
        women = batch["population_female"]
        shown = structure["population"] = ages.pool(women, batch.classes, bounds)
        structure["observed"] = shares(shown)
        indicators |= _observed_rates(batch)
        indicators["stable_equivalent"] = leslie.stable_equivalent(matrix, women, root)
        indicators["momentum"] = leslie.momentum(matrix, women, batch["nrr"])
        for name, groups in (
            ("dissimilarity", settings["dissimilarity_groups"]),
            ("dissimilarity_broad", by_age.BROAD_GROUPS),
        ):
            indicators[name] = by_age.dissimilarity(shown, structure["stable"], bounds, groups)
            problems.append(_merged_groups(batch, name, groups))
    return Output(
        {"stable": stable, "reproductive_value": value},
        {
            "indicators": batch.table(**indicators),
            "age_structure": batch.table(age=bounds[None], width=widths(bounds), **structure),
            "problems": stack(problems),
        },
    )


def _merged_groups(batch: Batch, indicator: str, groups: list[int]) -> pd.DataFrame:
    classes = batch.printed(batch.classes)
    lost = np.setdiff1d(groups, classes)
    if not len(lost):
        return stack([])
    code = "low_open_age" if lost[0] > classes[-1] else "groups_merged"
    bounds = ", ".join(map(str, lost))
    message = (
        f"The ages, open at {classes[-1]}, have no bound at {bounds}: {indicator} is taken over fewer groups."
    )
    if code == "low_open_age" and len(classes) == len(batch.classes):
        message += " It may be too high or too low, since one death rate stands for the whole open group."
    return batch.problems(True, code, message, sex="female", age=lost[0])


def _observed_rates(batch: Batch) -> dict[str, np.ndarray]:
    """Crude female rates: the schedules behind the intrinsic rates, on the observed ages."""
    share = shares(batch["population_female"])
    births = (share * batch["fertility_female"]).sum(axis=-1) / (1 + batch["sex_ratio_at_birth"])
    if "deaths_female" in batch:
        deaths = batch["deaths_female"].sum(axis=-1) / batch["exposure_female"].sum(axis=-1)
    else:
        deaths = (share * by_age.death_rates(batch, "female", batch.classes)).sum(axis=-1)
    return {"birth_rate_observed": births, "death_rate_observed": deaths, "r_observed": births - deaths}
