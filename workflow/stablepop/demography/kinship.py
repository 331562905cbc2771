"""Kin of one sex or both, living and dead, under rates that may change from year to year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import (
    Floats,
    floats,
    non_negative,
    probability,
    product_below,
    quiet,
    shares,
)

__all__ = ["Relatives", "network"]

# For each kind: the kin who bear it, and what it was to the woman's parent at her birth.
_LINKS = {
    "mother": (None, None),
    "grandmother": (None, "mother"),
    "great_grandmother": (None, "grandmother"),
    "daughters": (None, None),
    "granddaughters": ("daughters", None),
    "great_granddaughters": ("granddaughters", None),
    "sisters": ("mother", "daughters"),
    "nieces": ("sisters", "granddaughters"),
    "aunts": ("grandmother", "sisters"),
    "cousins": ("aunts", "nieces"),
}
_KINDS = list(_LINKS)
_MOTHER, _DAUGHTERS = _KINDS.index("mother"), _KINDS.index("daughters")
_GENERATIONS = 3
# A population's kin take up to 2 MB.
_AT_ONCE = 8


def _links(side: int, women_alone: tuple[str, ...]) -> Floats:
    """By kind, and by the sex and the kind through which it comes: 1 or 0."""
    links = np.zeros((len(_KINDS), 2, len(_KINDS)))
    for position, (kind, through) in enumerate(_LINKS.items()):
        if (other := through[side]) is not None:
            links[position, :, _KINDS.index(other)] = 1, kind not in women_alone
    return links


# Siblings are the mother's children. Through the father too, most would be counted twice.
_BORNE = _links(0, women_alone=("sisters", "aunts"))
_INHERITED = _links(1, women_alone=("sisters", "nieces"))


class Relatives(NamedTuple):
    """One kind of kin, by year, their sex and the woman's age."""

    living: Floats
    mean_age: Floats
    """Of the living, in completed years; NaN where there are none."""
    deaths: Floats
    """In the year that has just ended."""
    lost: Floats
    """All deaths since her birth."""


class _Year(NamedTuple):
    """Rates whose last two axes are sex and age."""

    survival: Floats
    fertility: Floats
    newborn: Floats
    parents: Floats


@slips.checked(survival=slips.chances, fertility=slips.birth_rates)
@quiet
def network(
    survival: ArrayLike,
    fertility: ArrayLike,
    newborn: ArrayLike,
    *,
    population: ArrayLike | None = None,
    years: Sequence[int] | None = None,
    every: int = 1,
) -> dict[str, Relatives]:
    """The kin of a woman at the start of each of `years` (positions; all by default), at `every` few ages.

    The last three axes of `survival` and `fertility` are year, sex (women, or men and women) and single age;
    the last age survives in place. `fertility` counts children of both sexes, and `newborn`, by year and sex,
    is the share of them that enters age 0 as each sex. The first year's rates have always held, so one year
    gives the kin of fixed rates. Parents' ages follow the `population` if every year has one, or else a
    projection.

    With both sexes `mother` means parents, `sisters` siblings, and so on. Caswell (2019, 2022); Caswell and
    Song (2021).
    """
    persons = np.nan if population is None else non_negative(population)
    parts = np.broadcast_arrays(
        probability(survival), non_negative(fertility), non_negative(newborn)[..., None], persons
    )
    if parts[0].ndim < 3 or parts[0].shape[-2] > 2:
        raise ValueError("the last three axes must be year, sex (one or two) and age")
    *shape, span, sexes, size = parts[0].shape
    wanted = np.arange(span) if years is None else np.arange(span)[list(years)]
    # From here on women come first, so that they have one place with men or without.
    rows = [part.reshape(-1, span, sexes, size)[:, :, ::-1] for part in parts]
    found = np.empty((len(rows[0]), len(wanted), sexes, len(_KINDS), len(range(0, size, every)), 4))
    for start in range(0, len(found), _AT_ONCE):
        alive, bearing, born, counted = (floats(part[start : start + _AT_ONCE]) for part in rows)
        stable = _stable(alive[:, 0], bearing[:, 0], born[:, 0])
        known = ((counted * bearing).sum(axis=-1) > 0).all(axis=(1, 2), keepdims=True)[..., None]
        ages = np.where(known, counted, _projected(stable, alive, bearing, born))
        rates = _Year(alive, bearing, born[..., :1], shares(ages * bearing))
        first = _Year(*(part[:, 0] for part in rates))
        before = _always(first._replace(parents=shares(stable * first.fertility)))
        # One population at a time, since each year passes over all of its kin.
        for row, (kin, deaths) in enumerate(zip(*before, strict=True)):
            history = [_Year(*(part[row, year] for part in rates)) for year in range(wanted.max())]
            found[start + row] = _through(kin, deaths, history, wanted, every)
    by_kind = np.moveaxis(found[:, :, ::-1].reshape(*shape, *found.shape[1:]), (-3, -1), (0, 1))
    return {
        kind: Relatives(living, summed_ages / living, deaths, lost)
        for kind, (living, summed_ages, deaths, lost) in zip(_KINDS, by_kind, strict=True)
    }


def _stable(survival: Floats, fertility: Floats, newborn: Floats) -> Floats:
    """Both sexes' ages at the women's growth. The last age is too small, but bears no children."""
    root = leslie.dominant_root(leslie.Leslie(newborn[:, 0] * fertility[:, 0], survival[:, 0]))
    return newborn * product_below(survival / root[:, None, None])


def _projected(persons: Floats, survival: Floats, fertility: Floats, newborn: Floats) -> Floats:
    """The ages at the end of each year."""
    ages = np.empty_like(survival)
    for year in range(ages.shape[1]):
        births = (fertility[:, year, :1] * persons[:, :1]).sum(axis=-1)
        ages[:, year, :, 0] = newborn[:, year, :, 0] * births
        ages[:, year, :, 1:] = (survival[:, year] * persons)[..., :-1]
        persons = ages[:, year]
    return ages


def _through(kin: Floats, deaths: Floats, history: list[_Year], wanted: np.ndarray, every: int) -> Floats:
    """Living kin, their summed ages, deaths and losses in the `wanted` years.

    The last axes of `kin` are their sex, their kind, the woman's age and their own.
    """
    size, lost, found = kin.shape[-1], deaths.cumsum(axis=-1), {}
    moments = np.vander(np.arange(size, dtype=float), 2, increasing=True)
    # A window that slides back by a row and a cell makes both ages a year higher, and nothing is copied.
    cells = np.concatenate([np.zeros(len(history) * (size + 1)), kin.ravel()])
    windows = np.lib.stride_tricks.sliding_window_view(cells, kin.size, writeable=True)[:: -(size + 1)]
    for position, window in enumerate(windows):
        kin = window.reshape(kin.shape)
        if position in wanted:
            dead = np.stack([deaths[..., ::every], lost[..., ::every]], axis=-1)
            found[position] = np.concatenate([kin[..., ::every, :] @ moments, dead], axis=-1)
        if position < len(history):
            year, later = history[position], windows[position + 1].reshape(kin.shape)
            at_birth = _at_birth(kin, year.parents)
            births, dying = _live(kin, slice(None), year)
            later[..., 1:, 0], later[..., 0, :], deaths[..., 1:] = births[..., :-1], at_birth, dying[..., :-1]
            lost[..., 1:] = lost[..., :-1] + deaths[..., 1:]
    return np.stack([found[position] for position in wanted])


def _always(year: _Year) -> tuple[Floats, Floats]:
    """Some populations' kin, and the deaths among them, if this year's rates had always held."""
    count, sexes, size = year.survival.shape
    kin = np.zeros((count, sexes, len(_KINDS), size, size))
    deaths = np.zeros(kin.shape[:-1])
    oldest_parent = np.flatnonzero((year.parents > 0).any(axis=(0, 1))).max(initial=0)
    # Each round hands kin down by one more generation, and only the last needs the ages past parenthood.
    for last in [oldest_parent] * (_GENERATIONS - 1) + [size - 1]:
        kin[..., 0, :] = _at_birth(kin, year.parents)
        for age in range(last):
            now, then = slice(age, age + 1), slice(age + 1, age + 2)
            hers = kin[..., now, :].copy()
            kin[..., then, 0], deaths[..., then] = _live(hers, now, year)
            kin[..., then, 1:] = hers[..., :-1]
    return kin, deaths


def _at_birth(kin: Floats, parents: Floats) -> Floats:
    """A newborn has the kin that her parents had, one remove further."""
    *shape, sexes, kinds, _, size = kin.shape
    theirs = (parents[..., None, None, :, :] @ kin).swapaxes(-3, -2).reshape(*shape, sexes, -1, size)
    hers = _INHERITED[:, :sexes].reshape(kinds, -1) @ theirs
    hers[..., _MOTHER, :] = parents
    return hers


def _live(kin: Floats, ages: slice, year: _Year) -> tuple[Floats, Floats]:
    """The year's births and deaths among the kin of women of these `ages`. `kin` is left with the survivors.

    Those of the last age join those who are about to reach it.
    """
    *shape, sexes, kinds, women, size = kin.shape
    events = kin.reshape(*shape, sexes, -1, size) @ np.stack([year.fertility, 1 - year.survival], axis=-1)
    births = _BORNE[:, :sexes].reshape(kinds, -1) @ events[..., 0].reshape(*shape, -1, women)
    births[..., _DAUGHTERS, :] = year.fertility[..., 0, ages]
    kin *= year.survival[..., None, None, :]
    kin[..., -2] += kin[..., -1]
    return year.newborn[..., None] * births[..., None, :, :], events[..., 1].reshape(kin.shape[:-1])
