"""Projection under fixed or changing rates, for one sex or both.

A schedule is a Leslie matrix for each step: its arrays have the steps on the axis before age. A projected
population has the dates there, the first being the start.
"""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import Floats, floats, per_age, quiet, shares
from stablepop.demography.leslie import Leslie
from stablepop.demography.sexes import BySex

__all__ = ["migrant_ages", "project", "project_sexes", "scale", "schedule", "transition_weights"]


def transition_weights(steps: int, transition: float) -> Floats:
    """The weight of the new rates in each step of a move that takes `transition` steps; 0 is at once.

    w = i (i + 1)(3s − 2i + 2) / (s (s + 1)(s + 2)) in step i = 0, 1, ..., s. Keyfitz (1968), equation 4.1.1.
    """
    s, i = transition, np.arange(steps, dtype=np.float64)
    if s == 0:
        return np.ones(steps)
    return np.where(i < s, i * (i + 1) * (3 * s - 2 * i + 2) / (s * (s + 1) * (s + 2)), 1.0)


@slips.checked(matrix=slips.leslie, target=slips.leslie)
def schedule(matrix: Leslie, steps: int, target: Leslie | None = None, transition: float = 0) -> Leslie:
    """`matrix` in every step, or its elements moving to those of `target` by `transition_weights`.

    `transition` is in steps. Keyfitz (1968), section 4.1.
    """
    weights = np.zeros(steps) if target is None else transition_weights(steps, transition)
    w = weights[:, None]
    return Leslie(
        *(
            (1 - w) * floats(old)[..., None, :] + w * floats(new)[..., None, :]
            for old, new in zip(matrix, matrix if target is None else target, strict=True)
        )
    )


@slips.checked(matrix=slips.leslie)
def scale(matrix: Leslie, fertility: ArrayLike = 1.0, mortality: ArrayLike = 1.0) -> Leslie:
    """The first row times `fertility`, and each chance of dying, 1 − P, times `mortality` but at most 1.

    A factor is one number, or one for each matrix, such as each step of a schedule. The survival of infants
    within the first row stays as it is, and so does a P of 0. Keyfitz (1968), equation 4.3.2.
    """
    survival = floats(matrix.survival)
    changed = np.maximum(survival + (1 - survival) * (1 - per_age(mortality)), 0)
    return Leslie(floats(matrix.first_row) * per_age(fertility), np.where(survival == 0, 0, changed))


@slips.checked(schedule=slips.leslie)
def project(schedule: Leslie, population: ArrayLike, migrants: ArrayLike = 0.0) -> Floats:
    """The population at the start and after each step: K' = M K + b. Keyfitz (1968), sections 2.1 and 14.1.

    `migrants` are net arrivals alive at the end of a step, by age or by step and age. Departures can empty
    a class but not make it negative.
    """
    first_row, survival, arriving, start = np.broadcast_arrays(
        *map(floats, schedule), floats(migrants), floats(population)[..., None, :]
    )
    path = [start[..., 0, :]]
    for step in range(first_row.shape[-2]):
        later = leslie.advance(Leslie(first_row[..., step, :], survival[..., step, :]), path[-1])
        path.append(np.maximum(later + arriving[..., step, :], 0))
    return np.stack(path, axis=-2)


@slips.checked(male=slips.leslie, female=slips.leslie, boys_per_girl=slips.sex_ratio)
def project_sexes(
    male: Leslie,
    female: Leslie,
    males: ArrayLike,
    females: ArrayLike,
    boys_per_girl: ArrayLike,
    *,
    male_migrants: ArrayLike = 0.0,
    female_migrants: ArrayLike = 0.0,
    male_dominance: float = 0.0,
) -> BySex:
    """`project` for males and females, each by its schedule. Keyfitz (1968), equations 14.1.3-14.1.5.

    `boys_per_girl` holds in the first class, on a last axis of steps if it varies: the sex ratio at birth
    times the male over the female L[0]. The share `male_dominance` of the births follows the men's first
    row and the rest the women's; at 0, female dominance, the men's row may be zeros.
    """
    *arrays, ratio = np.broadcast_arrays(
        *map(floats, (*male, *female, male_migrants, female_migrants)),
        *(floats(population)[..., None, :] for population in (males, females)),
        per_age(boys_per_girl),
    )
    rows, survivals, arriving = arrays[0:4:2], arrays[1:4:2], arrays[4:6]
    paths = [[start[..., 0, :]] for start in arrays[6:]]
    for step in range(ratio.shape[-2]):
        men, women = (
            leslie.advance(Leslie(row[..., step, :], survival[..., step, :]), path[-1])
            for row, survival, path in zip(rows, survivals, paths, strict=True)
        )
        boys = ratio[..., step, 0]
        if male_dominance:
            women[..., 0] += male_dominance * (men[..., 0] / boys - women[..., 0])
        men[..., 0] = boys * women[..., 0]
        for path, later, net in zip(paths, (men, women), arriving, strict=True):
            path.append(np.maximum(later + net[..., step, :], 0))
    return BySex(*(np.stack(path, axis=-2) for path in paths))


@quiet
def migrant_ages(population: ArrayLike, midpoints: ArrayLike) -> Floats:
    """Shares of migrants by age where `population` moves at the rates of the usual schedule.

    m(x) = 0.02 exp(−0.1 x) + 0.06 exp(−0.1 (x − 20) − exp(−0.4 (x − 20))) + 0.003: the fundamental
    parameters of Rogers and Castro (1981).
    """
    x = floats(midpoints)
    rates = 0.02 * np.exp(-0.1 * x) + 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20))) + 0.003
    return shares(floats(population) * rates)
