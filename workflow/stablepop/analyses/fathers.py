"""Births by age of father: male intrinsic rates, mixed dominance, and kin in the male line."""

import numpy as np

from stablepop.demography import kin, lotka, sexes
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, by_age
from stablepop.stages.batch.chunks import in_chunks
from stablepop.stages.batch.descent import LINES_AT_ONCE, Line

_MALE_KIN = {
    "mother": "father",
    "grandmother": "grandfather",
    "great_grandmother": "great_grandfather",
    "daughters": "sons",
    "granddaughters": "grandsons",
    "sisters": "brothers",
    "nieces": "nephews",
    "aunts": "uncles",
    "cousins": "cousins",
}


def run(shard: Shard, settings: Settings) -> Tables:
    return in_chunks(shard, lambda batch: _tables(batch, settings), LINES_AT_ONCE)


def _tables(batch: Batch, settings: Settings) -> Tables:
    fertility, s = batch["fertility_male"], batch["sex_ratio_at_birth"]
    # The share of boys is 1 / (1 + girls per boy).
    phi = lotka.net_maternity(by_age.person_years(batch, "male"), fertility, 1 / s)
    r = lotka.real_root(phi, batch.midpoints)
    generation_time = lotka.generation_time(phi, batch.midpoints, r)
    birth_rate = by_age.stable_birth_rate(batch, "male", r)

    men = Line(batch, "male", settings["split_method"])
    posthumous = kin.posthumous_share((men.at_birth * men.table.mx).sum(axis=-1))
    father_alive = (1 - posthumous[:, None]) * men.parent_alive()
    mother_alive = np.full(father_alive.shape, np.nan)
    if "lambda" in batch:
        mother_alive = Line(batch, "female", settings["split_method"]).parent_alive()
    lost = kin.orphans(mother_alive, father_alive)
    return {
        "fathers": batch.table(
            tfr_male=batch.step * fertility.sum(axis=-1),
            nrr_male=phi.sum(axis=-1),
            r_male=r,
            generation_time_male=generation_time,
            birth_rate_intrinsic_male=birth_rate,
            death_rate_intrinsic_male=birth_rate - r,
            **_with_women(batch, phi, r, generation_time, settings["fathers"]["male_dominance"]),
            posthumous_share=posthumous,
            paternal_orphanhood=1 - (1 - posthumous) * men.parent_alive_in_childhood(),
        ),
        "paternal_kin": men.rows(_MALE_KIN),
        "paternal_orphanhood": batch.table(
            focal_age=men.focal_ages[None], paternal=lost.paternal, both=lost.both
        ),
    }


def _with_women(
    batch: Batch, phi: np.ndarray, r: np.ndarray, generation_time: np.ndarray, dominance: float
) -> dict[str, np.ndarray]:
    names = ("r_mixed", "r_joint", "nrr_male_implied", "ultimate_ratio_fathers", "ultimate_ratio_both")
    if "lambda" not in batch:
        return dict.fromkeys(names, np.full(len(batch), np.nan))

    def sex_ratio(growth: np.ndarray) -> np.ndarray:
        girls, boys = (by_age.stable_birth_rate(batch, sex, growth) for sex in ("female", "male"))
        return batch["sex_ratio_at_birth"] * girls / boys

    mixed = lotka.real_root(dominance * phi + (1 - dominance) * batch["phi"], batch.midpoints)
    joint = sexes.joint_rate(r, batch["r_lotka"], generation_time, batch["generation_time"], dominance)
    implied = sexes.implied_nrr(batch["r_lotka"], generation_time)
    return dict(zip(names, (mixed, joint, implied, sex_ratio(r), sex_ratio(mixed)), strict=True))
