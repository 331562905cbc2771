"""The kin of chosen years: lost to death, of both sexes, and under the rates as they changed."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.demography import graduation, kinship, leslie
from stablepop.demography._arrays import ratio
from stablepop.demography.ages import pool
from stablepop.demography.life_table import Sex
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, by_age, problems, stack, stack_tables, timeline
from stablepop.stages.batch.chunks import in_chunks
from stablepop.stages.batch.descent import EVERY, LINES_AT_ONCE, by_single_age

_AGES = np.arange(101)
_LOCATIONS_AT_ONCE = 32
_OF_BOTH_SEXES = {
    "mother": "parents",
    "grandmother": "grandparents",
    "great_grandmother": "great_grandparents",
    "daughters": "children",
    "granddaughters": "grandchildren",
    "sisters": "siblings",
    "nieces": "nieces_and_nephews",
    "aunts": "aunts_and_uncles",
}


class _Rates(NamedTuple):
    """One sex's matrix, with its first row taken apart as `kinship.network` needs it."""

    survival: np.ndarray
    fertility: np.ndarray
    newborn: np.ndarray


def tables(shard: Shard, settings: Settings) -> Tables:
    rows = timeline.index(shard, "period_years")
    chosen = timeline.in_years(rows, settings["kin"]["years"], "kin.years")
    batches = (batch for batch, _ in timeline.batches(shard, chosen))
    fixed = in_chunks(batches, lambda batch: _fixed(batch, settings), LINES_AT_ONCE)
    history = rows[rows["year"] <= rows["location"].map(chosen.groupby("location")["year"].max())]
    history = history.assign(wanted=history.index.isin(chosen.index))
    changing = stack(_changing(shard, alike, settings) for alike in _with_one_calendar(history))
    without = rows["location"][~rows["location"].isin(chosen["location"])].unique()
    notes = problems(without, None, "no_kin_year", "No population with a matrix starts in `kin.years`.")
    return stack_tables([fixed, {"kin_changing": changing, "problems": notes}])


def _rates(batch: Batch, sex: Sex, settings: Settings, later_by: int = 0) -> _Rates:
    table, fertility = by_single_age(batch, sex, settings["split_method"])
    L = pool(table.nLx, np.arange(table.nLx.shape[1]), _AGES)
    fertility = np.pad(fertility, ((0, 0), (later_by, 0)))[:, : len(_AGES)]
    first_row, survival = leslie.build(L, fertility, 0)
    girls = 1 / (1 + batch["sex_ratio_at_birth"])
    return _Rates(survival, first_row / L[:, :1], L[:, 0] * (girls if sex == "female" else 1 - girls))


def _fixed(batch: Batch, settings: Settings) -> Tables:
    women = _rates(batch, "female", settings)
    line = kinship.network(*(part[:, None, None] for part in women), every=EVERY)
    found = {"kin_lost": _rows(batch, line, settings).drop(columns=["living", "mean_age"])}
    men, fathers = batch.has("mx_male"), by_age.counts(batch, "fertility_male").sum(axis=1) > 0
    notes = [batch.problems(~men, "no_male_mortality", "Kin of both sexes need the men's death rates.")]
    parts = []
    for rows, gap in ((men & fathers, None), (men & ~fathers, settings["kin"]["fathers_older_by"])):
        if not (some := batch.take(rows)):
            continue
        if gap is not None:
            some = some.adding({"fertility_male": some["fertility_female"]})
            message = (
                f"There is no fertility by age of father, so men take the women's rates {gap} years later."
            )
            notes.append(some.problems(True, "fathers_assumed", message, sex="male"))
        sexes = zip(women, _rates(some, "male", settings, gap or 0), strict=True)
        both = kinship.network(*(np.stack([m, f[rows]], axis=1)[:, None] for f, m in sexes), every=EVERY)
        both = {kind: _with_total(each) for kind, each in both.items()}
        for position, sex in enumerate(("male", "female", "both")):
            own = _rows(some, both, settings, position)
            parts.append(own.assign(sex=sex, kin=own["kin"].replace(_OF_BOTH_SEXES)))
    return found | {"kin_both_sexes": stack(parts), "problems": stack(notes)}


def _with_total(kin: kinship.Relatives) -> kinship.Relatives:
    """With the two sexes together as a third."""
    living, ages, deaths, lost = (
        np.concatenate([values, values.sum(axis=-2, keepdims=True)], axis=-2)
        for values in (kin.living, np.nan_to_num(kin.mean_age) * kin.living, kin.deaths, kin.lost)
    )
    return kinship.Relatives(living, ratio(ages, living), deaths, lost)


def _with_one_calendar(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The rows of a few locations at a time, whose periods are the same."""
    periods, calendars = rows[["year", "period_years", "date", "wanted"]].to_numpy(float), defaultdict(list)
    for own in rows.groupby("location").indices.values():
        calendars[periods[own].tobytes()].append(own)
    for alike in calendars.values():
        for start in range(0, len(alike), _LOCATIONS_AT_ONCE):
            yield rows.iloc[np.concatenate(alike[start : start + _LOCATIONS_AT_ONCE])].reset_index(drop=True)


def _changing(shard: Shard, rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """At the start of the middle year of each `wanted` period."""
    size, periods = len(_AGES), rows[rows["location"] == rows["location"][0]].sort_values("date")
    known = np.empty((len(rows), 3 * size + 1))
    for batch, own in timeline.batches(shard, rows):
        known[own.index] = np.column_stack([*_rates(batch, "female", settings), _women(batch, settings)])
    known = known.reshape(-1, len(periods), 1, known.shape[-1])[:, periods.index]
    wanted, first = rows[rows["wanted"]], rows["year"].min()
    elapsed = (wanted["year"] + wanted["period_years"] // 2 - first).to_numpy()
    # Each year's rates lie on a straight line between those of the periods around its middle.
    at = np.interp(first + np.arange(elapsed.max() + 1) + 0.5, periods["date"], np.arange(len(periods)))
    before, after = (known[:, side(at).astype(int)] for side in (np.floor, np.ceil))
    yearly = before + (at % 1)[:, None, None] * (after - before)
    survival, fertility, newborn, women = np.split(yearly, [size, 2 * size, 2 * size + 1], axis=-1)
    years = elapsed[: periods["wanted"].sum()].tolist()
    found = kinship.network(survival, fertility, newborn[..., 0], population=women, years=years, every=EVERY)
    keys = Batch(_AGES, _AGES, 1, {name: wanted[name].to_numpy() for name in ("location", "year")})
    return _rows(keys, found, settings, years_known=elapsed, no_earlier_rates=keys["year"] == first)


def _women(batch: Batch, settings: Settings) -> np.ndarray:
    """By single age; NaN where they are not counted. The open group bears no children, and is left out."""
    if "population_female" not in batch:
        return np.full((len(batch), len(_AGES)), np.nan)
    women = batch["population_female"]
    if batch.step > 1:
        women = graduation.split_groups(women, batch.classes, settings["split_method"])
    return np.pad(women[:, :-1], ((0, 0), (0, len(_AGES))))[:, : len(_AGES)]


def _rows(
    batch: Batch, found: dict[str, kinship.Relatives], settings: Settings, sex: int = 0, **more: np.ndarray
) -> pd.DataFrame:
    focal_ages, kinds = _AGES[::EVERY], settings["kin"]["kinds"]
    columns = np.concatenate([np.array(found[kind])[..., sex, :] for kind in kinds], axis=-1)
    return batch.table(
        focal_age=np.tile(focal_ages, len(kinds))[None],
        kin=np.repeat(kinds, len(focal_ages))[None],
        **dict(zip(kinship.Relatives._fields, columns.reshape(len(columns), len(batch), -1), strict=True)),
        **more,
    )
