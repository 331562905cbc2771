"""Life tables for each sex, and the first columns of `indicators`."""

import numpy as np
import pandas as pd

from stablepop.demography import life_table
from stablepop.demography.life_table import LifeTable, Sex
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, age_label, stack, widths

_SEXES: tuple[Sex, ...] = ("female", "male")
_COLUMNS = ("mx", "ax", "qx", "lx", "dx", "nLx", "Tx", "ex")


def run(batch: Batch, settings: Settings) -> Output:
    tables = {sex: _life_table(batch, sex, settings) for sex in _SEXES if f"mx_{sex}" in batch}
    if not tables:
        return Output({}, {})
    labels = {name: batch[name] for name in ("name", "region", "aggregate", "period_years", "kind")}
    measures = {f"e0_{sex}": table.ex[:, 0] for sex, table in tables.items()}
    for sex in _SEXES:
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
            "problems": stack(_constant_hazard(batch, sex, table) for sex, table in tables.items()),
        },
    )


def _life_table(batch: Batch, sex: Sex, settings: Settings) -> LifeTable:
    return life_table.un(batch[f"mx_{sex}"], batch.ages, sex, batch["infant_rule"][0])


def _constant_hazard(batch: Batch, sex: Sex, table: LifeTable) -> pd.DataFrame:
    found = table.constant_hazard.any(axis=-1)
    messages = [
        f"A constant hazard stands in for the method's own rule at ages {', '.join(age_label(batch.ages, x) for x in np.flatnonzero(row))}."
        for row in table.constant_hazard[found]
    ]
    return batch.problems(
        found,
        "constant_hazard",
        messages,
        sex=sex,
        age=batch.ages[table.constant_hazard[found].argmax(axis=-1)],
    )
