"""`old_age_closure: kannisto`: a logistic curve in place of the oldest death rates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.demography import life_table, mortality_laws
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Batch, stack

_FROM_AGE = 80
# A table that closes early lends the fit younger ages, so that it rests on this many years.
_FITTED_YEARS = 20
# A hazard that takes over 70 years to double describes errors of age, not ageing.
_LEAST_SLOPE = 0.01


def close(batch: Batch, settings: Settings) -> tuple[Batch, pd.DataFrame]:
    """The batch with fitted rates from age 80, or from a lower open age, and up to a higher `open_age`.

    Exposures keep their totals, and deaths become those that the new rates give. The classes stay.
    """
    sexes = [sex for sex in TABLE_SEXES if f"mx_{sex}" in batch]
    if not sexes:
        return batch, stack([])
    old, open_age = batch.ages, batch.ages[-1]
    width = 1 if open_age - old[-2] == 1 else 5
    ages = np.append(old, np.arange(open_age + width, (settings["open_age"] or 0) + 1, width))
    source = np.minimum(np.arange(len(ages)), len(old) - 1)
    first = ages[ages >= min(_FROM_AGE, open_age)][0]
    fields, problems = {}, []
    for sex in sexes:
        mx = batch[f"mx_{sex}"]
        table = life_table.un(mx, old, sex, batch["infant_rule"][0])
        counted = batch.has(f"exposure_{sex}")[:, None]
        law = _fit(mx, old, np.where(counted, batch.fields.get(f"exposure_{sex}", 0), table.nLx))
        curve = np.column_stack([law.hazard(_midpoints(ages)), 1 / law.life_expectancy(ages[-1])])
        sound = (np.asarray(law.slope) >= _LEAST_SLOPE) & np.isfinite(curve).all(axis=-1)
        replaced = sound[:, None] & (ages >= first)
        closed = fields[f"mx_{sex}"] = np.where(replaced, curve, mx[:, source])

        before = batch.fields.get(f"fitted_from_{sex}", np.nan)
        fields[f"fitted_from_{sex}"] = np.fmin(before, np.where(sound, first, np.nan))
        if f"printed_to_{sex}" in batch and batch[f"printed_to_{sex}"][0] >= first:
            fields[f"printed_to_{sex}"] = np.full(len(batch), float(ages[-1]))
        if f"exposure_{sex}" in batch:
            exposure = batch[f"exposure_{sex}"][:, source]
            if len(ages) > len(old):
                above = np.s_[len(old) - 1 :]
                lived = life_table.un(closed[:, above], ages[above], sex).nLx
                exposure[:, above] *= lived / lived.sum(axis=-1, keepdims=True)
            kept = ~replaced & ((ages < open_age) | (len(ages) == len(old)))
            fields[f"exposure_{sex}"] = exposure
            fields[f"deaths_{sex}"] = np.where(kept, batch[f"deaths_{sex}"][:, source], closed * exposure)

        fitted = f"The death rates from age {first} to {ages[-1]}+ are those of a fitted Kannisto curve."
        failed = "No rising Kannisto curve fits the oldest death rates, so they are kept as given" + (
            f", and that of {open_age}+ serves up to {ages[-1]}+." if len(ages) > len(old) else "."
        )
        problems += [
            batch.problems(sound, "old_ages_fitted", fitted, sex=sex, age=first),
            batch.problems(~sound & batch.has(f"mx_{sex}"), "closure_failed", failed, sex=sex, age=first),
        ]
    return replace(batch.adding(fields), ages=ages), stack(problems)


def _fit(mx: np.ndarray, ages: np.ndarray, exposure: np.ndarray) -> mortality_laws.Kannisto:
    used = np.flatnonzero(ages[:-1] >= min(_FROM_AGE, ages[-1] - _FITTED_YEARS))
    if len(used) < 2:
        return mortality_laws.Kannisto(*np.full((2, len(mx)), np.nan))
    return mortality_laws.fit_kannisto(mx[:, used], _midpoints(ages)[used], exposure[:, used])


def _midpoints(ages: np.ndarray) -> np.ndarray:
    return (ages[:-1] + ages[1:]) / 2
