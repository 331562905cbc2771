"""What chance in a batch's counts does to its Δ."""

import numpy as np

from stablepop.demography import _chance, ages, life_table, lotka
from stablepop.demography._arrays import quiet, ratio, shares
from stablepop.demography.life_table import LifeTable
from stablepop.stages.batch import Batch, by_age

_MEETING_AGE = 110
"""Fitted curves of old-age mortality meet here, so their errors fade towards it."""


def deaths_behind(batch: Batch, sex: str) -> np.ndarray:
    """By `ages`: as counted, but on a curve that stands although nobody died there, those that it expects."""
    deaths, fitted = batch[f"deaths_{sex}"], by_age.on_curve(batch, sex, batch.ages)
    unseen = fitted & ((deaths * fitted).sum(axis=-1, keepdims=True) == 0)
    return np.where(unseen, batch[f"mx_{sex}"] * batch[f"exposure_{sex}"], deaths)


def sex_ratio_variance(batch: Batch, births: np.ndarray) -> np.ndarray:
    """Of the logarithm of the share of girls. A round ratio is a stated one, and not that of these births."""
    boys = batch["sex_ratio_at_birth"]
    return np.where(np.abs(boys - boys.round(3)) > 1e-9, ratio(boys, births.sum(axis=-1)), 0)


@quiet
def dissimilarity(batch: Batch, groups: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The standard error of Δ, and the mean Δ of a stable population with as many women and these rates."""
    bounds = np.intersect1d(by_age.printed_groups(batch, groups), batch.classes)
    grid = np.union1d(bounds, batch.classes[batch.classes % 5 == 0])
    held = np.searchsorted(bounds, grid, side="right") - 1 == np.arange(len(bounds))[:, None]
    table, stable, women = _table(batch, "female", grid), batch["stable"], batch["population_female"]

    def on_grid(values: np.ndarray) -> np.ndarray:
        return ages.pool(values, batch.classes, grid)

    bearing = batch["phi"] * np.exp(-batch["r_lotka"][:, None] * batch.midpoints)
    mothers = lotka.mean_age_of_mothers(batch["phi"], batch.midpoints, batch["r_lotka"])
    bearing /= mothers[:, None]
    mean_ages = np.nan_to_num(on_grid(stable * batch.mean_ages()) / on_grid(stable))
    # A stable open group is older than the life table's where births fall, and answers more to its deaths.
    stay = 1 / (1 + batch["r_lotka"] * table.ex[:, -1]).clip(0.2)[:, None]
    mean_ages[:, -1:] = grid[-1] + stay * table.ex[:, -1:]
    on_log_L, on_r = _chance.on_stable_shares(on_grid(stable), mean_ages, on_grid(bearing), held)
    on_log_m = _chance.on_death_rates(on_log_L, table, grid)
    on_log_m[..., -1] *= stay
    curve = by_age.on_curve(batch, "female", grid) * (_MEETING_AGE - mean_ages).clip(1)

    def effects(births: np.ndarray, deaths: np.ndarray) -> np.ndarray:
        of_r = np.where(births > 0, bearing**2 / births, 0).sum(axis=-1)
        of_r += sex_ratio_variance(batch, births) / mothers**2
        return np.concatenate(
            [_chance.of_deaths(on_log_m, deaths, curve), on_r * np.sqrt(of_r)[:, None, None]], axis=-1
        )

    births, fertility = batch["births_female"], batch["fertility_female"]
    born = fertility * stable * (births.sum(axis=-1) / (fertility * shares(women)).sum(axis=-1))[:, None]
    deaths = dying = np.zeros(table.mx.shape)
    if "deaths_female" in batch:
        deaths = ages.pool(deaths_behind(batch, "female"), batch.ages, grid)
        dying = table.mx * on_grid(stable) * batch["exposure_female"].sum(axis=-1, keepdims=True)
    observed, limit = (ages.pool(each, batch.classes, bounds) for each in (shares(women), stable))
    return (
        np.sqrt(_chance.dissimilarity_variance(observed - limit, effects(births, deaths))),
        _chance.dissimilarity_by_chance(limit, women.sum(axis=-1), effects(born, dying)),
    )


def _table(batch: Batch, sex: str, bounds: np.ndarray) -> LifeTable:
    return life_table.from_survivors(
        by_age.survivors(batch, sex, bounds), by_age.person_years(batch, sex, bounds), bounds
    )
