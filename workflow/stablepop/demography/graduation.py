"""Single ages from age groups."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import life_table
from stablepop.demography._arrays import Floats, check_choice, floats, quiet
from stablepop.demography.life_table import InfantRule, Sex

__all__ = ["split", "split_death_rates", "split_fertility", "split_groups"]

Method = Literal["sprague", "beers", "greville"]

# Each row makes one fifth of a group from five adjacent groups, in ten-thousandths. The panels are for the
# first group, the second, and a middle one; the last two groups take the first two in reverse.
_SPRAGUE = [
    [
        [3616, -2768, 1488, -336, 0],
        [2640, -960, 400, -80, 0],
        [1840, 400, -320, 80, 0],
        [1200, 1360, -720, 160, 0],
        [704, 1968, -848, 176, 0],
    ],
    [
        [336, 2272, -752, 144, 0],
        [80, 2320, -480, 80, 0],
        [-80, 2160, -80, 0, 0],
        [-160, 1840, 400, -80, 0],
        [-176, 1408, 912, -144, 0],
    ],
    [
        [-128, 848, 1504, -240, 16],
        [-16, 144, 2224, -416, 64],
        [64, -336, 2544, -336, 64],
        [64, -416, 2224, 144, -16],
        [16, -240, 1504, 848, -128],
    ],
]
_BEERS = [
    [
        [3333, -1636, -210, 796, -283],
        [2595, -780, 130, 100, -45],
        [1924, 64, 184, -256, 84],
        [1329, 844, 54, -356, 129],
        [819, 1508, -158, -284, 115],
    ],
    [
        [404, 2000, -344, -128, 68],
        [93, 2268, -402, 28, 13],
        [-108, 2272, -248, 112, -28],
        [-198, 1992, 172, 72, -38],
        [-191, 1468, 822, -84, -15],
    ],
    [
        [-117, 804, 1570, -284, 27],
        [-20, 160, 2200, -400, 60],
        [50, -280, 2460, -280, 50],
        [60, -400, 2200, 160, -20],
        [27, -284, 1570, 804, -117],
    ],
]
_GREVILLE_MIDDLE = [
    [-117, 804, 1570, -284, 27],
    [-19, 156, 2206, -404, 61],
    [48, -272, 2448, -272, 48],
    [61, -404, 2206, 156, -19],
    [27, -284, 1570, 804, -117],
]
_PANELS = {"sprague": _SPRAGUE, "beers": _BEERS, "greville": [*_BEERS[:2], _GREVILLE_MIDDLE]}


@quiet
def split(totals: ArrayLike, method: Method = "sprague") -> Floats:
    """Five parts for each of a run of equal, closed groups; they add up to it and are never negative.

    The middle multipliers are those of Keyfitz (1968), table 10.1. The two groups at each end take
    Sprague's or Beers's end panels; Beers's serve for Greville too. A group to which the multipliers give
    a negative part, and any of fewer than five groups, follows a monotone cubic through the running total.
    """
    check_choice("method", method, _PANELS)
    totals = floats(totals)
    size = totals.shape[-1]
    parts = _monotone_fifths(totals)
    if size >= 5:
        first, second, middle = np.array(_PANELS[method]) / 10_000
        panels = np.stack([first, second, *[middle] * (size - 4), second[::-1, ::-1], first[::-1, ::-1]])
        start = np.clip(np.arange(size) - 2, 0, size - 5)
        multiplied = np.zeros_like(parts)
        for k in range(5):
            multiplied += totals[..., start + k, None] * panels[..., k]
        parts = np.where((multiplied >= 0).all(axis=-1, keepdims=True), multiplied, parts)
    return parts.reshape(*totals.shape[:-1], 5 * size)


@quiet
def spread(totals: ArrayLike, ages: ArrayLike, pattern: ArrayLike) -> Floats:
    """Each group's total shared among its single ages in proportion to `pattern`, or evenly if that is 0.

    `pattern` and the result run over single ages up to the open group, which stays whole.
    """
    ages = np.asarray(ages)
    n = np.append(np.diff(ages), 1)
    within = np.repeat(np.add.reduceat(floats(pattern), ages - ages[0], axis=-1), n, axis=-1)
    share = np.where(within > 0, floats(pattern) / within, np.repeat(1 / n, n))
    return np.repeat(floats(totals), n, axis=-1) * share


def split_groups(totals: ArrayLike, ages: ArrayLike, method: Method = "sprague") -> Floats:
    """Counts by single age from counts in groups of any widths. The last group is open and stays whole.

    The pattern is that of `split` as far as the groups make up five-year ones, and even beyond. Keyfitz
    (1968), section 10.3.
    """
    totals, ages = floats(totals), np.asarray(ages)
    if totals.shape[-1:] != ages.shape:
        raise ValueError(f"{totals.shape[-1]} values were given for {len(ages)} ages")
    fives = np.arange(ages[0], ages[-1] + 1, 5)
    fives = fives[np.logical_and.accumulate(np.isin(fives, ages))]
    closed = np.add.reduceat(totals, np.searchsorted(ages, fives), axis=-1)[..., :-1]
    pattern = np.ones((*totals.shape[:-1], ages[-1] - ages[0] + 1))
    pattern[..., : fives[-1] - ages[0]] = split(closed, method)
    return spread(totals, ages, pattern)


def split_wide(totals: ArrayLike, ages: ArrayLike, finer: ArrayLike) -> Floats:
    """Rows of counts in `finer` groups, under a monotone cubic through their running total.

    Both sets of lower bounds end with the same open group, which stays whole. Fritsch and Butland (1984).
    """
    from scipy.interpolate import PchipInterpolator

    totals, ages, finer = floats(totals), np.asarray(ages), np.asarray(finer)
    running = np.cumsum(
        np.c_[np.zeros(len(totals)), np.where(np.isfinite(totals), totals, 0)[:, :-1]], axis=1
    )
    parts = np.maximum(np.diff(PchipInterpolator(ages, running, axis=1)(finer), axis=1), 0)
    source = np.searchsorted(ages, finer, "right") - 1
    whole = np.bincount(source)[source] == 1
    return np.where(whole | (totals[:, source] == 0), totals[:, source], np.c_[parts, totals[:, -1]])


def split_fertility(fertility: ArrayLike, ages: ArrayLike, method: Method = "sprague") -> Floats:
    """Rates per person-year by single age, whose mean over each group is its own: `split_groups` of n f."""
    return split_groups(floats(fertility) * np.append(np.diff(floats(ages)), 1), ages, method)


@slips.checked(mx=slips.death_rates)
@quiet
def split_death_rates(
    mx: ArrayLike,
    ages: ArrayLike,
    sex: Sex,
    infant_rule: InfantRule = "andreev-kingkade",
    method: Method = "sprague",
) -> Floats:
    """Death rates by single age whose life table `un` has the survivors of the grouped one at its bounds.

    `ages` start at 0 and include 5. From 5 the multipliers split each group's hazard, −ln(1 − q). Below
    it the hazard falls geometrically after infancy, at the pace that gives the group's own a. Single ages
    and the open group keep their rates.
    """
    mx, ages = floats(mx), np.asarray(ages)
    if ages[0] != 0 or 5 not in ages:
        raise ValueError("the ages must start at 0 and have a bound at 5")
    table, five = life_table.un(mx, ages, sex, infant_rule), int(np.searchsorted(ages, 5))
    hazard = -np.log1p(-np.minimum(table.qx, 1 - 1e-15))
    pattern = np.concatenate(
        [_childhood_pattern(table.ax, ages), split_groups(hazard[..., five:], ages[five:], method)], axis=-1
    )
    q = -np.expm1(-spread(hazard, ages, pattern))
    single = q / (1 - q / 2)
    # The infant rule is in terms of m0 itself, and moves it so little that a few rounds settle it.
    for _ in range(8):
        a0 = life_table.infant_ax(single[..., 0], sex, infant_rule)
        single[..., 0] = q[..., 0] / (1 - (1 - a0) * q[..., 0])
    kept = np.append(np.diff(ages) == 1, True)
    single[..., ages[kept]] = table.mx[..., kept]
    return single


def _childhood_pattern(ax: Floats, ages: np.ndarray) -> Floats:
    """Shares of the hazard under 5 by single age, as far as the groups leave them open."""
    ratios = np.linspace(0.05, 1, 96)
    falling = ratios[:, None] ** np.arange(4)
    mean_years = falling @ np.arange(0.5, 4) / falling.sum(axis=-1)
    # Coale and Demeny's a at 1-4 and the infant rules' a lie near these, where no group gives its own.
    child, infant = 1.5, 0.2
    at_1_to_4 = ax[..., 1] if ages[1] == 1 and ages[2] == 5 else np.full(ax.shape[:-1], child)
    older = np.interp(at_1_to_4, mean_years, ratios)[..., None] ** np.arange(4)
    older /= older.sum(axis=-1, keepdims=True)
    after_infancy = 1 + child * (ages[1] - 1) / 4
    infants = np.clip((after_infancy - ax[..., :1]) / (after_infancy - infant), 0.05, 0.95)
    pooled = older[..., : max(ages[1] - 1, 1)].sum(axis=-1, keepdims=True)
    return np.concatenate([pooled * infants / (1 - infants), older], axis=-1)


def _monotone_fifths(totals: Floats) -> Floats:
    """Fifths under Hermite's cubic, with harmonic means as the slopes (Fritsch and Butland, 1984)."""
    below, above = totals[..., :-1], totals[..., 1:]
    inner = np.where(below + above > 0, 2 * below * (above / (below + above)), 0)
    lower, upper = totals.copy(), totals.copy()
    lower[..., 1:], upper[..., :-1] = inner, inner
    if totals.shape[-1] > 1:
        lower[..., 0] = (3 * totals[..., 0] - upper[..., 0]) / 2
        upper[..., -1] = (3 * totals[..., -1] - lower[..., -1]) / 2
    t = np.linspace(0, 1, 6)
    return (
        totals[..., None] * np.diff(t**2 * (3 - 2 * t))
        + lower[..., None] * np.diff(t * (1 - t) ** 2)
        + upper[..., None] * np.diff(t**2 * (t - 1))
    )
