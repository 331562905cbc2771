"""What the settings ask of sound populations: a closure of old ages, an open age, single ages."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.cleaning.mortality import Mortality
from stablepop.demography import life_table
from stablepop.demography.ages import pool
from stablepop.settings import Settings
from stablepop.stages.batch import HIGH_OPEN_AGE, TABLE_SEXES, Batch, stack

_BY_CLASS = ("population", "population_start", "population_end", "fertility", "births")


def reshape(batch: Batch, settings: Settings) -> tuple[Batch, pd.DataFrame]:
    # The two optional steps are imported on demand, since most runs need neither.
    found = []
    if settings["old_age_closure"] == "kannisto" and len(batch.ages):
        from stablepop.cleaning.closure import close

        batch, problems = close(batch, settings)
        found.append(problems)
    if (open_age := settings["open_age"]) is not None and len(batch.ages):
        # A low open group is far from stationary, so it is pooled only once everything is computed.
        late = open_age < HIGH_OPEN_AGE and settings["old_age_closure"] != "none"
        batch, problems = _open_at(batch, open_age, late)
        found.append(problems)
    if settings["age_step"] == 1 and batch.step == 5 and len(batch.classes):
        from stablepop.cleaning.splitting import split

        batch, problems = split(batch, settings)
        found.append(problems)
    return batch, stack(found)


def _open_at(batch: Batch, open_age: int, late: bool) -> tuple[Batch, pd.DataFrame]:
    ages, classes = batch.ages[batch.ages <= open_age], batch.classes[batch.classes <= open_age]
    ages = batch.ages if len(ages) < 2 else ages
    message = f"The ages have no bound at {open_age}, so the open age is {ages[-1]}."
    problems = batch.problems(ages[-1] != open_age, "open_age_lowered", message, age=ages[-1])
    if late:
        own = {sex: batch.printed(ages, sex)[-1] for sex in TABLE_SEXES if f"mx_{sex}" in batch}
        return batch.adding(
            {f"printed_to_{sex}": np.full(len(batch), float(own[sex])) for sex in own}
        ), problems
    fields = dict(batch.fields)
    for sex in TABLE_SEXES:
        if f"mx_{sex}" in batch:
            fields |= _mortality_on(batch, ages, sex)
        for name in (name for part in _BY_CLASS if (name := f"{part}_{sex}") in batch):
            # Fertility is summed too: the rare births above the open age keep their total.
            fields[name] = pool(batch[name], batch.classes, classes)
    return replace(batch, ages=ages, classes=classes, fields=fields), problems


def _mortality_on(batch: Batch, ages: np.ndarray, sex: life_table.Sex) -> dict[str, np.ndarray]:
    rates = batch[f"mx_{sex}"]
    # Counts are summed, as a publisher would. Rates follow their own life table, which keeps its e0.
    if (weights := batch.fields.get(f"exposure_{sex}")) is None:
        weights = life_table.un(rates, batch.ages, sex, batch["infant_rule"][0]).nLx
    pooled = Mortality(batch.ages, rates, weights, batch["location"]).on(ages)
    counts = {
        name: pool(batch[name], batch.ages, ages)
        for name in (f"deaths_{sex}", f"exposure_{sex}")
        if name in batch
    }
    return {f"mx_{sex}": pooled.rates, **counts}
