"""Standard errors, for the populations whose deaths or births are counts."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from stablepop.analyses.uncertainty import chance
from stablepop.demography import lotka, stable, uncertainty
from stablepop.demography._arrays import shares
from stablepop.demography.ages import pool
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, Tables, stack, stack_tables
from stablepop.stages.batch.by_age import fitted_from, on_curve, own_ages
from stablepop.stages.batch.chunks import in_chunks
from stablepop.stages.batch.standards import Standards, beside

_COUNTS = {"deaths_female", "deaths_male", "deaths_both", "births_female"}
_REPRODUCTION = ("nrr_se", "r_lotka_se", "birth_rate_intrinsic_se")
_ERRORS = ("e0_female_se", "e0_male_se", *_REPRODUCTION, "dissimilarity_se", "dissimilarity_by_chance")
_FEWEST_BIRTHS, _MOST_BY_CHANCE = 3, 50


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    standards, parts = None, []
    for shard in shards:
        if counted := [batch for batch in shard if _COUNTS & set(batch.fields) and len(batch.ages)]:
            standards = standards or Standards.of(shards, settings["mortality"])
            parts.append(
                in_chunks(
                    counted, partial(_tables, standards=standards, groups=settings["dissimilarity_groups"])
                )
            )
    return stack_tables(parts)


def _tables(batch: Batch, standards: Standards, groups: list[int]) -> Tables:
    errors = dict.fromkeys(_ERRORS, np.full(len(batch), np.nan))
    by_age, rates = [], []
    for sex in TABLE_SEXES:
        counted = batch.has(f"deaths_{sex}", f"ex_{sex}")
        if counted.any():
            ex_se, rows = _life_table(batch, sex)
            if f"e0_{sex}_se" in errors:
                errors[f"e0_{sex}_se"] = ex_se[:, 0]
            by_age.append(rows[counted.repeat(len(rows) // len(batch))])
            rates.append(_death_rates(batch.take(counted), sex, standards))
    marks = {}
    if batch.has("r_lotka").any():
        marks["births_not_registered"] = batch.has("r_lotka") & ~batch.has("births_female")
    if batch.has("births_female", "r_lotka").any():
        for name, variance in zip(_REPRODUCTION, _reproduction(batch), strict=True):
            errors[name] = np.sqrt(np.where(batch.has("r_lotka"), variance, np.nan))
        errors["birth_rate_intrinsic_se"][~batch.has("stable")] = np.nan
    if batch.has("births_female", "stable", "population_female").any():
        errors["dissimilarity_se"], errors["dissimilarity_by_chance"] = chance.dissimilarity(batch, groups)
        few = batch.has("stable") & (batch["births_female"].sum(axis=-1) < _FEWEST_BIRTHS)
        marks["too_few_events"] = few | (errors["dissimilarity_by_chance"] > _MOST_BY_CHANCE)
    return {
        "indicators": batch.table(**errors, **marks).dropna(subset=list(errors), how="all"),
        "life_table_errors": stack(by_age),
        "death_rate_errors": stack(rates),
    }


def _life_table(batch: Batch, sex: str) -> tuple[np.ndarray, pd.DataFrame]:
    """The errors of life expectancy, and the rows that go with those of `life_tables`."""
    own, shown = own_ages(batch, sex), batch.printed(batch.ages, sex)
    qx, lx, ax, ex = (batch[f"{name}_{sex}"][:, : len(own)] for name in ("qx", "lx", "ax", "ex"))
    deaths = pool(chance.deaths_behind(batch, sex), batch.ages, own)
    of_q = uncertainty.qx_variance(qx, deaths)
    ex_se = np.sqrt(uncertainty.ex_variance(lx, ax, ex, own, of_q, deaths[:, -1]))
    return ex_se, batch.table(
        sex=sex,
        age=shown[None],
        qx_se=np.sqrt(of_q[:, : len(shown)]) * (shown < shown[-1]),
        ex_se=ex_se[:, : len(shown)],
        deaths_fitted=(shown >= fitted_from(batch, sex)) | (of_q > qx * (1 - qx))[:, : len(shown)],
    )


def _death_rates(batch: Batch, sex: str, standards: Standards) -> pd.DataFrame:
    rates, deaths = standards.death_rates(batch, sex), batch[f"deaths_{sex}"].sum(axis=-1)
    variances = {kind: uncertainty.indirect_rate_variance(rate, deaths) for kind, rate in rates.items()}
    if sex in standards.direct:
        own, standard = beside(batch, sex, standards.direct[sex])
        events, fitted = own.mx * own.population, on_curve(batch, sex, own.bounds)
        # The rates on a curve move together, with the sum of their deaths.
        above = (own.mx * fitted * shares(standard.population)).sum(axis=-1)
        variances["direct"] = uncertainty.direct_rate_variance(
            events * ~fitted, own.population, standard.population
        ) + uncertainty.indirect_rate_variance(above, (events * fitted).sum(axis=-1))
    return batch.table(
        sex=sex, **{f"death_rate_{kind}_se": np.sqrt(each) for kind, each in variances.items()}
    )


def _reproduction(batch: Batch) -> list[np.ndarray]:
    L, r, mean_ages = batch["L"], batch["r_lotka"], batch.mean_ages()
    girls = 1 / (1 + batch["sex_ratio_at_birth"][:, None])
    mean_age = (stable.age_distribution(L, mean_ages, r) * mean_ages).sum(axis=-1)
    birth_rate = lotka.intrinsic_birth_rate(L, mean_ages, r)
    by_age = uncertainty.reproduction_variance_from_births(
        batch["phi"], batch.midpoints, batch["births_female"], r, birth_rate, mean_age
    )
    on_r = 1 / lotka.mean_age_of_mothers(batch["phi"], batch.midpoints, r)
    from_births = [
        variance + on_girls**2 * chance.sex_ratio_variance(batch, batch["births_female"])
        for variance, on_girls in zip(by_age, (batch["nrr"], on_r, birth_rate * mean_age * on_r), strict=True)
    ]
    if "deaths_female" not in batch:
        return from_births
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
