"""Standard errors, for the populations whose deaths or births are counts."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from stablepop.demography import lotka, stable, uncertainty
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, Tables, stack, stack_tables
from stablepop.stages.shared.chunks import in_chunks
from stablepop.stages.shared.standards import Standards, beside

_COUNTS = {"deaths_female", "deaths_male", "births_female"}
_REPRODUCTION = ("nrr", "r_lotka", "birth_rate_intrinsic")


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    standards, parts = None, []
    for shard in shards:
        if counted := [batch for batch in shard if _COUNTS & set(batch.fields) and len(batch.ages)]:
            standards = standards or Standards.of(shards, settings["mortality"])
            parts.append(in_chunks(counted, partial(_tables, standards=standards)))
    return stack_tables(parts)


def _tables(batch: Batch, standards: Standards) -> Tables:
    variances = dict.fromkeys(("e0_female", "e0_male", *_REPRODUCTION), np.full(len(batch), np.nan))
    by_age, rates = [], []
    for sex in SEXES:
        counted = batch.has(f"deaths_{sex}", f"ex_{sex}")
        if counted.any():
            of_q, of_e = _life_table(batch, sex)
            variances[f"e0_{sex}"] = of_e[:, 0]
            some = batch.take(counted)
            by_age.append(
                some.table(
                    sex=sex, age=batch.ages[None], qx_se=np.sqrt(of_q[counted]), ex_se=np.sqrt(of_e[counted])
                )
            )
            rates.append(_death_rates(some, sex, standards))
    if batch.has("births_female", "r_lotka").any():
        variances |= zip(_REPRODUCTION, _reproduction(batch), strict=True)
        variances["birth_rate_intrinsic"][~batch.has("stable")] = np.nan
    errors = {f"{name}_se": np.sqrt(values) for name, values in variances.items()}
    return {
        "indicators": batch.table(**errors).dropna(subset=list(errors), how="all"),
        "life_table_errors": stack(by_age),
        "death_rate_errors": stack(rates),
    }


def _life_table(batch: Batch, sex: str) -> tuple[np.ndarray, np.ndarray]:
    deaths, qx, lx, ax, ex = (batch[f"{name}_{sex}"] for name in ("deaths", "qx", "lx", "ax", "ex"))
    of_q = uncertainty.qx_variance(qx, deaths)
    return of_q, uncertainty.ex_variance(lx, ax, ex, batch.ages, of_q, deaths[:, -1])


def _death_rates(batch: Batch, sex: str, standards: Standards) -> pd.DataFrame:
    rates, deaths = standards.death_rates(batch, sex), batch[f"deaths_{sex}"].sum(axis=-1)
    variances = {kind: uncertainty.indirect_rate_variance(rate, deaths) for kind, rate in rates.items()}
    if sex in standards.direct:
        own, standard = beside(batch, sex, standards.direct[sex])
        variances["direct"] = uncertainty.direct_rate_variance(
            own.mx * own.population, own.population, standard.population
        )
    return batch.table(
        sex=sex, **{f"death_rate_{kind}_se": np.sqrt(each) for kind, each in variances.items()}
    )


def _reproduction(batch: Batch) -> list[np.ndarray]:
    L, r, mean_ages = batch["L"], batch["r_lotka"], batch.mean_ages()
    girls = 1 / (1 + batch["sex_ratio_at_birth"][:, None])
    mean_age = (stable.age_distribution(L, mean_ages, r) * mean_ages).sum(axis=-1)
    birth_rate = lotka.intrinsic_birth_rate(L, mean_ages, r)
    from_births = uncertainty.reproduction_variance_from_births(
        batch["phi"], batch.midpoints, batch["births_female"] * girls, r, birth_rate, mean_age
    )
    if "deaths_female" not in batch:
        return list(from_births)
    held_by = np.searchsorted(batch.classes, batch.ages, side="right") - 1
    from_deaths = uncertainty.reproduction_variance_from_deaths(
        batch["qx_female"],
        batch["ax_female"],
        batch["nLx_female"],
        batch["deaths_female"],
        (batch["fertility_female"] * girls)[:, held_by],
        batch.ages,
        batch.midpoints[held_by],
        mean_ages[:, held_by],
        r,
    )
    counted = batch.has("deaths_female")
    return [
        births + np.where(counted, deaths, 0) for births, deaths in zip(from_births, from_deaths, strict=True)
    ]
