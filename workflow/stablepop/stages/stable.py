"""The stable population, and how far the observed one is from it."""

import numpy as np
import pandas as pd

from stablepop.demography import ages, leslie, lotka
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, stack, widths

BROAD_GROUPS = [0, 15, 30, 45]
"""The groups of Keyfitz's table 3.2."""


def run(batch: Batch, settings: Settings) -> Output:
    matrix, root, r = leslie.Leslie(batch["first_row"], batch["survival"]), batch["lambda"], batch["r_lotka"]
    stable, value = leslie.stable_vector(matrix, root), leslie.reproductive_value(matrix, root)
    birth_rate = lotka.intrinsic_birth_rate(batch["L"], batch.mean_ages(), r)
    indicators = {"birth_rate_intrinsic": birth_rate, "death_rate_intrinsic": birth_rate - r}
    structure = {"stable": stable, "reproductive_value": value}
    problems = [
        batch.problems(
            np.isnan(stable[:, 0]),
            "open_group_dominates",
            f"The open group {batch.classes[-1]}+ shrinks more slowly than births do, "
            "so no age structure is stable.",
        )
    ]
    if "population_female" in batch:
        women = batch["population_female"]
        structure |= {"population": women, "observed": women / women.sum(axis=-1, keepdims=True)}
        indicators |= _observed_rates(batch)
        indicators["stable_equivalent"] = leslie.stable_equivalent(matrix, women, root)
        indicators["momentum"] = leslie.momentum(matrix, women, batch["phi"].sum(axis=-1))
        for name, groups in (
            ("dissimilarity", settings["dissimilarity_groups"]),
            ("dissimilarity_broad", BROAD_GROUPS),
        ):
            indicators[name] = dissimilarity(women, stable, batch.classes, groups)
            problems.append(_merged_groups(batch, name, groups))
    return Output(
        {"stable": stable, "reproductive_value": value},
        {
            "indicators": batch.table(**indicators),
            "age_structure": batch.table(age=batch.classes[None], width=widths(batch.classes), **structure),
            "problems": stack(problems),
        },
    )


def dissimilarity(
    first: np.ndarray, second: np.ndarray, classes: np.ndarray, groups: list[int]
) -> np.ndarray:
    """Δ between two distributions by class, over those of the `groups` whose bounds the classes have."""
    bounds = np.intersect1d(groups, classes)
    return ages.dissimilarity(ages.pool(first, classes, bounds), ages.pool(second, classes, bounds))


def _merged_groups(batch: Batch, indicator: str, groups: list[int]) -> pd.DataFrame:
    lost = np.setdiff1d(groups, batch.classes)
    if not len(lost):
        return stack([])
    code = "low_open_age" if lost[0] > batch.classes[-1] else "groups_merged"
    bounds = ", ".join(map(str, lost))
    message = (
        f"The ages, open at {batch.classes[-1]}, have no bound at {bounds}: "
        f"{indicator} is taken over fewer groups, which can only lower it."
    )
    return batch.problems(True, code, message, sex="female", age=lost[0])


def _observed_rates(batch: Batch) -> dict[str, np.ndarray]:
    """Crude female rates: the schedules behind the intrinsic rates, on the observed ages."""
    women = batch["population_female"]
    share = women / women.sum(axis=-1, keepdims=True)
    births = (share * batch["fertility_female"]).sum(axis=-1) / (1 + batch["sex_ratio_at_birth"])
    if "deaths_female" in batch:
        deaths = batch["deaths_female"].sum(axis=-1) / batch["exposure_female"].sum(axis=-1)
    else:
        dying = ages.pool(batch["mx_female"] * batch["nLx_female"], batch.ages, batch.classes)
        deaths = (share * np.divide(dying, batch["L"], out=np.zeros_like(dying), where=batch["L"] > 0)).sum(
            axis=-1
        )
    return {"birth_rate_observed": births, "death_rate_observed": deaths, "r_observed": births - deaths}
