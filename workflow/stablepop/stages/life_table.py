"""Life tables for each sex, and the first columns of `indicators`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop.demography import ages, iterated, life_table
from stablepop.demography.life_table import LifeTable, Sex
from stablepop.settings import Settings
from stablepop.sources.observations import BOTH, SEXES
from stablepop.stages.batch import DEFAULT_SEX_RATIO, TABLE_SEXES, Batch, Output, age_label, stack, widths

_COLUMNS = ("mx", "ax", "qx", "lx", "dx", "nLx", "Tx", "ex")
_LIKELY_E0 = (15, 100)
# Mean ages at death in an open group: one that only chance or overstated ages give, and one past any life.
_ODD_LIFE, _ABSURD_LIFE = 115, 123


def run(batch: Batch, settings: Settings) -> Output:
    tables, problems = {}, []
    for sex in (sex for sex in TABLE_SEXES if f"mx_{sex}" in batch):
        table = _un(batch, sex)
        if settings["life_table"] == "keyfitz":
            table, not_iterated = _iterate(batch, sex, table)
            problems.append(not_iterated)
        tables[sex] = table
        problems += [_constant_hazard(batch, sex, table), *_implausible(batch, sex, table)]
    if not tables:
        return Output({}, {})
    labels = {name: batch[name] for name in ("name", "region", "aggregate", "period_years", "kind")}
    measures = {f"e0_{sex}": table.ex[:, 0] for sex, table in tables.items()}
    if BOTH not in tables and len(tables) == len(SEXES):
        measures["e0_both"] = _of_both_sexes(batch, *(measures[f"e0_{sex}"] for sex in SEXES))
    for sex in SEXES:
        if f"total_{sex}" in batch:
            measures[f"population_{sex}"] = batch[f"total_{sex}"]
    return Output(
        {
            f"{name}_{sex}": getattr(table, name)
            for sex, table in tables.items()
            for name in ("ax", "qx", "lx", "nLx", "ex")
        },
        {
            "indicators": batch.table(**labels, age_step=batch.step, **measures),
            "life_tables": stack(_rows(batch, sex, table) for sex, table in tables.items()),
            "problems": stack(problems),
        },
    )


def _un(batch: Batch, sex: Sex) -> LifeTable:
    mx, rule = batch[f"mx_{sex}"], batch["infant_rule"][0]
    top = len(batch.printed(batch.ages, sex)) - 1
    if top == len(batch.ages) - 1 or (mx[:, top:] != mx[:, -1:]).any():
        return life_table.un(mx, batch.ages, sex, rule)
    # This sex closes lower than the other, and has the table that it would have alone.
    own = life_table.un(mx[:, : top + 1], batch.ages[: top + 1], sex, rule)
    beyond = ((0, 0), (0, len(batch.ages) - top))
    ax = np.pad(own.ax[:, :top], beyond, constant_values=np.nan)
    table = life_table.from_ax(mx, ax, batch.ages)
    return table._replace(constant_hazard=np.pad(own.constant_hazard[:, :top], beyond))


def _rows(batch: Batch, sex: Sex, table: LifeTable) -> pd.DataFrame:
    bounds = batch.printed(batch.ages, sex)
    columns = {name: getattr(table, name)[:, : len(bounds)] for name in _COLUMNS}
    if len(bounds) < len(batch.ages):
        lx, Tx, ex = (columns[name][:, -1] for name in ("lx", "Tx", "ex"))
        for name, last in {"mx": 1 / ex, "ax": ex, "qx": ex / ex, "dx": lx, "nLx": Tx}.items():
            columns[name] = np.c_[columns[name][:, :-1], last]
    return batch.table(sex=sex, age=bounds[None], width=widths(bounds), **columns)


def _of_both_sexes(batch: Batch, female: np.ndarray, male: np.ndarray) -> np.ndarray:
    """Life expectancy from the pooled counts, or else that of a cohort of newborn girls and boys."""
    boys = batch.fields.get("sex_ratio_at_birth", DEFAULT_SEX_RATIO)
    weighted = (female + boys * male) / (1 + boys)
    if not all(f"exposure_{sex}" in batch for sex in SEXES):
        return weighted
    deaths = sum(batch[f"mx_{sex}"] * batch[f"exposure_{sex}"] for sex in SEXES)
    with np.errstate(all="ignore"):
        rates = deaths / (batch["exposure_female"] + batch["exposure_male"])
    pooled = life_table.un(rates, batch.ages, "both", batch["infant_rule"][0]).ex[:, 0]
    # A few deaths, or a lopsided sex ratio, can carry the pooled table beyond both sexes' own.
    return np.where((pooled - female) * (pooled - male) <= 0, pooled, weighted)


def _implausible(batch: Batch, sex: Sex, table: LifeTable) -> Iterator[pd.DataFrame]:
    e0 = table.ex[:, 0]
    odd = (e0 < _LIKELY_E0[0]) | (e0 > _LIKELY_E0[1])
    yield batch.problems(odd, "implausible", [f"Life expectancy is {e:.0f} years." for e in e0[odd]], sex=sex)
    top = len(batch.printed(batch.ages, sex)) - 1
    age, left = batch.ages[top], table.ex[:, top]
    # An open group that starts past 110 is judged by its years left alone.
    dying_at = min(age, 110) + left
    serious = life_table.outlives(age, left, table.lx[:, top]) | (dying_at > _ABSURD_LIFE)
    odd = ~odd & (serious | (dying_at > _ODD_LIFE))
    messages = [
        f"The death rate at {age}+ gives those who reach that age {e:.0f} more years." for e in left[odd]
    ]
    found = batch.problems(odd, "implausible", messages, sex=sex, age=age)
    yield found.assign(severity=np.where(serious[odd], "warning", "note")) if odd.any() else found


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
    shown = table.constant_hazard[:, : len(batch.printed(batch.ages, sex)) - 1]
    found = shown.any(axis=-1)
    groups = shown[found]
    labels = np.array([age_label(batch.ages, x) for x in range(len(batch.ages))])
    messages = [
        f"A constant hazard stands in for the method's own rule at ages {', '.join(labels[: len(row)][row])}."
        for row in groups
    ]
    return batch.problems(found, "constant_hazard", messages, sex=sex, age=batch.ages[groups.argmax(axis=-1)])
