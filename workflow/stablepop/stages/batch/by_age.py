"""What a batch holds by age, on the groups that a stage asks for: its classes, unless `bounds` are given."""

import numpy as np

from stablepop.demography import ages, lotka
from stablepop.demography.leslie import Leslie
from stablepop.stages.batch import HIGH_OPEN_AGE, Batch

BROAD_GROUPS = [0, 15, 30, 45]
"""The groups of Keyfitz's table 3.2."""


def matrix(batch: Batch) -> Leslie:
    return Leslie(batch["first_row"], batch["survival"])


def counts(batch: Batch, field: str, bounds: np.ndarray | None = None) -> np.ndarray:
    """The sums of a field that is by class; NaN where the batch lacks it."""
    bounds = batch.classes if bounds is None else bounds
    return ages.pool(batch[field], batch.classes, bounds) if field in batch else _blank(batch, bounds)


def person_years(batch: Batch, sex: str, bounds: np.ndarray | None = None) -> np.ndarray:
    """The life table's L; NaN where the sex has none."""
    field, bounds = f"nLx_{sex}", batch.classes if bounds is None else bounds
    return ages.pool(batch[field], batch.ages, bounds) if field in batch else _blank(batch, bounds)


def exposure(batch: Batch, sex: str) -> np.ndarray:
    """Person-years by `ages`: as counted, or each class's population in stationary proportions."""
    if f"exposure_{sex}" in batch:
        return batch[f"exposure_{sex}"]
    stationary = stationary_weights(batch[f"mx_{sex}"], batch.ages)
    lived = counts(batch, f"population_{sex}") * batch["period_years"][:, None]
    scale = lived / ages.pool(stationary, batch.ages, batch.classes).clip(np.finfo(float).tiny ** 0.5)
    return stationary * scale[:, np.searchsorted(batch.classes, batch.ages, side="right") - 1]


def stationary_weights(rates: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Person-years per birth at constant hazards; none where the rate is blank, or zero in the open group."""
    m, n = np.nan_to_num(rates), np.diff(ages)
    alive = np.exp(-np.cumsum(np.c_[np.zeros(len(m)), m[:, :-1] * n], axis=1))
    closed = np.where(m[:, :-1] > 0, -np.expm1(-m[:, :-1] * n) / m[:, :-1], n)
    return np.where(np.isnan(rates), 0, alive * np.c_[closed, np.where(m[:, -1] > 0, 1 / m[:, -1], 0)])


def survivors(batch: Batch, sex: str, bounds: np.ndarray) -> np.ndarray:
    """The life table's l; NaN where the sex has none."""
    field = f"lx_{sex}"
    return batch[field][:, np.searchsorted(batch.ages, bounds)] if field in batch else _blank(batch, bounds)


def death_rates(batch: Batch, sex: str, bounds: np.ndarray) -> np.ndarray:
    """The rates of finer groups, weighted by the life table's person-years; NaN where the sex has none."""
    if f"nLx_{sex}" not in batch:
        return _blank(batch, bounds)
    mx, lived = batch[f"mx_{sex}"], person_years(batch, sex, bounds)
    dying = ages.pool(mx * batch[f"nLx_{sex}"], batch.ages, bounds)
    return np.divide(dying, lived, out=mx[:, np.searchsorted(batch.ages, bounds)].copy(), where=lived != 0)


def fitted_from(batch: Batch, sex: str) -> np.ndarray:
    """As a column, the age from which death rates are not the input's own: 0 if split, NaN if all are."""
    return batch.fields.get(f"fitted_from_{sex}", np.full(len(batch), np.nan))[:, None]


def on_curve(batch: Batch, sex: str, bounds: np.ndarray) -> np.ndarray:
    """Which groups take their death rates from a curve fitted to old ages, or from the sex's open group."""
    own = own_ages(batch, sex)
    held = bounds >= (own[-1] if len(own) < len(batch.ages) else np.inf)
    return held | ((bounds >= fitted_from(batch, sex)) & (fitted_from(batch, sex) > 0))


def own_ages(batch: Batch, sex: str) -> np.ndarray:
    """The batch's `ages`, but for those over which a sex that closes lower only repeats its open rate."""
    printed = batch.printed(batch.ages, sex)
    return printed if len(printed) and printed[-1] >= HIGH_OPEN_AGE else batch.ages


def printed_groups(batch: Batch, groups: list[int]) -> list[int]:
    """Those of the groups of Δ that the indicator itself is taken over."""
    return batch.printed(np.array(groups)).tolist()


def stable_birth_rate(batch: Batch, sex: str, r: np.ndarray) -> np.ndarray:
    """Births per person-year in the stable population of one sex's life table at growth `r`."""
    return lotka.intrinsic_birth_rate(person_years(batch, sex), batch.mean_ages(sex), r)


def dissimilarity(
    first: np.ndarray, second: np.ndarray, classes: np.ndarray, groups: list[int]
) -> np.ndarray:
    """Δ between two distributions by class, over those of the `groups` whose bounds the classes have."""
    bounds = np.intersect1d(groups, classes)
    return ages.dissimilarity(ages.pool(first, classes, bounds), ages.pool(second, classes, bounds))


def _blank(batch: Batch, bounds: np.ndarray) -> np.ndarray:
    return np.full((len(batch), len(bounds)), np.nan)
