"""How well ages were reported: preference for digits, the UN's scores, and smoothing.

The indices of digits take counts by single age from 0, and all else takes five-year groups from 0. A range
of `ages` includes both its ends, and must lie below the open group.
"""

from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, check_choice, floats, non_negative, quiet, ratio, shares

__all__ = ["Preference", "Scores", "age_sex_scores", "bachi", "myers", "smooth", "whipple"]

Smoothing = Literal["arriaga", "carrier_farrag", "karup_king_newton", "united_nations", "strong"]

_DIGITS = np.arange(10)
_LARGE_POPULATION = 1e6
_STRONG_DECADES = slice(1, 7)


class Preference(NamedTuple):
    overall: Floats
    """Half the sum of the digits' distances from 10: 0 without preference, and 90 at most."""
    digits: Floats
    """The percentage at ages that end in 0, 1, ..., 9."""


class Scores(NamedTuple):
    age_ratio_male: Floats
    age_ratio_female: Floats
    sex_ratio: Floats
    accuracy: Floats
    """Three times the sex ratio score, plus both age ratio scores."""
    accuracy_adjusted: Floats
    """Less what chance adds in a population of under a million."""


@quiet
def whipple(counts: ArrayLike, ages: tuple[int, int] = (23, 62)) -> Floats:
    """500 times the share of `ages` that end in 0 or 5: 100 without preference, and 500 at most.

    United Nations (1955), Manual II.
    """
    within = _within(counts, *ages, multiple=5)
    return 500 * floats(within[..., -ages[0] % 5 :: 5]).sum(axis=-1) / within.sum(axis=-1)


@quiet
def myers(counts: ArrayLike, ages: tuple[int, int] = (10, 89)) -> Preference:
    """Myers's (1940) blended index, halved. It depends much on the `ages`, which are whole decades."""
    within = _within(counts, *ages, multiple=10)
    position = np.arange(within.shape[-1])
    blended = within * np.minimum(np.minimum(position + 1, position[::-1]), 10)
    return _preference(shares(_by_digit(blended, ages[0])))


@quiet
def bachi(counts: ArrayLike, *, pooled: bool = False) -> Preference:
    """Bachi's (1951) index over the ages 23-77: each digit's share of two windows of 50 ages around it.

    The two shares are averaged, or `pooled` into one as in the Census Bureau's spreadsheets.
    """
    windows = np.stack([_by_digit(_within(counts, first, first + 49), first) for first in range(23, 29)], -2)
    own = (_DIGITS - 23) % 5 + np.array([[0], [1]])
    at_digit, in_all = windows[..., own, _DIGITS], windows.sum(axis=-1)[..., own]
    return _preference(at_digit.sum(-2) / in_all.sum(-2) if pooled else (at_digit / in_all).mean(-2))


@quiet
def age_sex_scores(male: ArrayLike, female: ArrayLike, ages: tuple[int, int] = (0, 74)) -> Scores:
    """The United Nations' (1952) scores of how unevenly five-year groups and their sex ratios run.

    The counts include the open group, since the adjustment rests on the whole population. Give NaN for a
    sex that is not known.
    """
    sexes = np.stack(np.broadcast_arrays(floats(male), floats(female)))
    groups = _within(sexes, ages[0] // 5, ages[1] // 5)
    against_neighbours = ratio(200 * groups[..., 1:-1], groups[..., :-2] + groups[..., 2:])
    men, women = np.abs(against_neighbours - 100).mean(axis=-1)
    sex_ratio = np.abs(np.diff(ratio(100 * groups[0], groups[1]))).mean(axis=-1)
    accuracy, total = 3 * sex_ratio + women + men, sexes.sum(axis=-1).sum(axis=0)
    by_chance = np.where(total < _LARGE_POPULATION, 3500 / np.sqrt(total) - 3.5, 0)
    return Scores(men, women, sex_ratio, accuracy, accuracy - by_chance)


@quiet
def smooth(counts: ArrayLike, method: Smoothing = "arriaga") -> Floats:
    """Five-year groups with misreported ages evened out; NaN where that would make one negative.

    `arriaga`, `carrier_farrag` and `karup_king_newton` share each decade anew between its halves, and
    `strong` first averages neighbouring decades. `united_nations` is a moving average that does not keep the
    total. The open last group, and any that a rule cannot reach, stay as they are. Arriaga, Johnson and
    Jamison (1994); Carrier and Farrag (1959).
    """
    check_choice("smoothing", method, get_args(Smoothing))
    smoothed = non_negative(counts).copy()
    closed = smoothed[..., :-1]
    if closed.shape[-1] < 6:
        raise ValueError("smoothing needs closed five-year groups up to age 30 at least")
    if method == "united_nations":
        windows = np.lib.stride_tricks.sliding_window_view(closed, 5, axis=-1)
        closed[..., 2:-2] = (windows * [-1, 4, 10, 4, -1]).sum(axis=-1) / 16
    else:
        paired = closed.shape[-1] // 2 * 2
        younger, older = closed[..., 0:paired:2], closed[..., 1:paired:2]
        decades = _averaged(younger + older) if method == "strong" else younger + older
        older[...] = _older_halves(decades, older, method)
        younger[...] = decades - older
    return np.where((smoothed >= 0).all(axis=-1, keepdims=True), smoothed, np.nan)


def _averaged(decades: Floats) -> Floats:
    averaged = decades.copy()
    averaged[..., 1:-1] = (decades[..., :-2] + 2 * decades[..., 1:-1] + decades[..., 2:]) / 4
    total = decades[..., _STRONG_DECADES].sum(axis=-1, keepdims=True)
    averaged[..., _STRONG_DECADES] = total * shares(averaged[..., _STRONG_DECADES])
    return averaged


def _older_halves(decades: Floats, given: Floats, method: Smoothing) -> Floats:
    before, own, after = decades[..., :-2], decades[..., 1:-1], decades[..., 2:]
    older = given.copy()
    if method == "carrier_farrag":
        older[..., 1:-1] = own / (1 + (before / after) ** 0.25)
    elif method == "karup_king_newton":
        older[..., 1:-1] = own / 2 - (before - after) / 16
    else:
        older[..., 0] = (decades[..., :3] * [8, 5, -1]).sum(axis=-1) / 24
        older[..., 1:-1] = (-before + 11 * own + 2 * after) / 24
        older[..., -1] = (decades[..., -3:] * [1, -5, 16]).sum(axis=-1) / 24
    return older


def _within(counts: ArrayLike, first: int, last: int, multiple: int = 1) -> Floats:
    counts = floats(counts)
    if not 0 <= first < last < counts.shape[-1]:
        raise ValueError(f"{counts.shape[-1]} counts do not cover the positions {first} to {last}")
    if (last + 1 - first) % multiple:
        raise ValueError(f"the ages {first}-{last} are not a multiple of {multiple} years")
    return non_negative(counts[..., first : last + 1])


def _by_digit(counts: Floats, first: int) -> Floats:
    """The sums by last digit, of whole decades that start at the age `first`."""
    return np.roll(
        counts.reshape(*counts.shape[:-1], counts.shape[-1] // 10, 10).sum(axis=-2), first, axis=-1
    )


def _preference(digits: Floats) -> Preference:
    percent = floats(100 * digits)
    return Preference(np.abs(percent - 10).sum(axis=-1) / 2, percent)
