"""Life tables for each sex, and the first columns of `indicators`."""

import numpy as np
import pandas as pd

from stablepop.demography import ages, iterated, life_table
from stablepop.demography.life_table import LifeTable, Sex
from stablepop.settings import Settings
from stablepop.sources.observations import BOTH, SEXES
from stablepop.stages.batch import DEFAULT_SEX_RATIO, TABLE_SEXES, Batch, Output, age_label, stack, widths

_COLUMNS = ("mx", "ax", "qx", "lx", "dx", "nLx", "Tx", "ex")


def run(batch: Batch, settings: Settings) -> Output:
    tables, problems = {}, []
    for sex in (sex for sex in TABLE_SEXES if f"mx_{sex}" in batch):
        table = life_table.un(batch[f"mx_{sex}"], batch.ages, sex, batch["infant_rule"][0])
        if settings["life_table"] == "keyfitz":
            table, not_iterated = _iterate(batch, sex, table)
            problems.append(not_iterated)
        tables[sex] = table
        problems.append(_constant_hazard(batch, sex, table))
    if not tables:
        return Output({}, {})
    labels = {name: batch[name] for name in ("name", "region", "aggregate", "period_years", "kind")}
    measures = {f"e0_{sex}": table.ex[:, 0] for sex, table in tables.items()}
    if BOTH not in tables and len(tables) == len(SEXES):
        measures["e0_both"] = _of_both_sexes(batch, *(measures[f"e0_{sex}"] for sex in SEXES))
    for sex in SEXES:
        if f"population_{sex}" in batch:
            measures[f"population_{sex}"] = batch[f"population_{sex}"].sum(axis=-1)
    rows = (
        batch.table(
            sex=sex,
            age=batch.ages[None],
            width=widths(batch.ages),
            **{name: getattr(table, name) for name in _COLUMNS},
        )
        for sex, table in tables.items()
    )
    return Output(
        {
            f"{name}_{sex}": getattr(table, name)
            for sex, table in tables.items()
            for name in ("ax", "qx", "lx", "nLx", "ex")
        },
        {
            "indicators": batch.table(**labels, age_step=batch.step, **measures),
            "life_tables": stack(rows),
            "problems": stack(problems),
        },
    )


def _of_both_sexes(batch: Batch, female: np.ndarray, male: np.ndarray) -> np.ndarray:
    """Life expectancy from the pooled counts, or else that of a cohort of newborn girls and boys."""
    if all(f"deaths_{sex}" in batch for sex in SEXES):
        deaths, exposure = (
            batch[f"{name}_female"] + batch[f"{name}_male"] for name in ("deaths", "exposure")
        )
        with np.errstate(all="ignore"):
            return life_table.un(deaths / exposure, batch.ages, "both", batch["infant_rule"][0]).ex[:, 0]
    boys = batch.fields.get("sex_ratio_at_birth", DEFAULT_SEX_RATIO)
    return (female + boys * male) / (1 + boys)


def _iterate(batch: Batch, sex: Sex, fallback: LifeTable) -> tuple[LifeTable, pd.DataFrame]:
    """Keyfitz's table where it can be made, and a finding for each population that keeps the `fallback`."""
    table, made = fallback, np.zeros(len(batch), dtype=bool)
    counts, bounds = f"population_{sex}", batch.classes
    if counts not in batch:
        counts, bounds = f"exposure_{sex}", batch.ages
    counted = batch.has(counts)
    causes = np.where(counted, "did not converge", "needs the population by age")
    if not iterated.suits(batch.ages):
        causes = np.full(len(batch), "needs the ages 0, 1-4, 5-9, ... or single ages")
    elif counted.any():
        population = ages.pool(batch[counts], bounds, bounds[bounds % 5 == 0])
        own = iterated.keyfitz(batch[f"mx_{sex}"], batch.ages, population)
        made = counted & (own.reason == "")
        table = LifeTable._make(np.where(made, a.T, b.T).T.copy() for a, b in zip(own, fallback, strict=True))
    failed = ~made & (fallback.reason == "")
    messages = [f"The iterated table {cause}, so the life table `un` stands in." for cause in causes[failed]]
    return table, batch.problems(failed, "not_iterated", messages, sex=sex)


def _constant_hazard(batch: Batch, sex: Sex, table: LifeTable) -> pd.DataFrame:
    found = table.constant_hazard.any(axis=-1)
    groups = table.constant_hazard[found]
    labels = np.array([age_label(batch.ages, x) for x in range(len(batch.ages))])
    messages = [
        f"A constant hazard stands in for the method's own rule at ages {', '.join(labels[row])}."
        for row in groups
    ]
    return batch.problems(found, "constant_hazard", messages, sex=sex, age=batch.ages[groups.argmax(axis=-1)])
