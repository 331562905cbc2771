"""The two sexes together: their ratios, their mortality, and which of them determines the births.

A sex ratio is males per female, and males come first among arguments and results. Rates are per year.
`male_dominance` is the share of births that follows the number of men.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import interaction, standardise
from stablepop.demography._arrays import Floats, floats, per_age, product_below, quiet, ratio, shares
from stablepop.demography.leslie import Leslie

__all__ = [
    "BySex",
    "Rates",
    "SexRatios",
    "aggregative_ratio",
    "implied_nrr",
    "joint_rate",
    "karmel_gap",
    "marriage_squeeze",
    "mean_ratio",
    "mixed_dominance",
    "path",
    "reconcile",
    "sex_ratios",
    "stable_sex_ratios",
    "ultimate_ratio",
    "ultimate_ratio_geometric",
]


class Rates(NamedTuple):
    """A population without ages: boys and girls born per parent and year, and each sex's death rate.

    In the formulas they are Keyfitz's bm, bf, dm and df.
    """

    boys: ArrayLike
    girls: ArrayLike
    male_death: ArrayLike
    female_death: ArrayLike


class SexRatios(NamedTuple):
    observed: Floats
    stable: Floats
    observed_over_stable: Floats


class BySex(NamedTuple):
    """Persons of each sex."""

    males: Floats
    females: Floats


@slips.checked(sex_ratio_at_birth=slips.sex_ratio)
@quiet
def stable_sex_ratios(male_nLx: ArrayLike, female_nLx: ArrayLike, sex_ratio_at_birth: ArrayLike) -> Floats:
    """The sex ratio by age in a stable population, whatever its growth: s L* / L.

    Keyfitz, The demographic meaning of age and sex, table 1a.
    """
    return per_age(sex_ratio_at_birth) * ratio(male_nLx, female_nLx)


@quiet
def sex_ratios(males: ArrayLike, females: ArrayLike, stable: ArrayLike) -> SexRatios:
    """Observed sex ratios against `stable` ones; wars, migration and undercount move their quotient from 1.

    Keyfitz, The demographic meaning of age and sex, table 2.
    """
    observed = ratio(males, females)
    return SexRatios(observed, floats(stable), ratio(observed, stable))


@quiet
def mean_ratio(male_mx: ArrayLike, female_mx: ArrayLike, weights: ArrayLike) -> Floats:
    """The weighted mean of male over female death rates, over the ages at which women die.

    Keyfitz, The demographic meaning of age and sex, equation 1.
    """
    none = floats(female_mx) == 0
    return standardise.direct(np.where(none, 0, ratio(male_mx, female_mx)), np.where(none, 0, weights))


@quiet
def aggregative_ratio(male_mx: ArrayLike, female_mx: ArrayLike, population: ArrayLike) -> Floats:
    """Deaths at male rates over deaths at female rates in one `population`: Σ P M* / Σ P M.

    Keyfitz, The demographic meaning of age and sex, table 3.
    """
    return ratio(standardise.direct(male_mx, population), standardise.direct(female_mx, population))


@quiet
def marriage_squeeze(males: ArrayLike, females: ArrayLike, groups_older: int = 1) -> Floats:
    """By the women's age group, the men `groups_older` than they are per woman. The last group is open.

    Keyfitz, The demographic meaning of age and sex.
    """
    males, females = np.broadcast_arrays(floats(males), floats(females))
    older = np.full(males.shape, np.nan)
    older[..., : max(males.shape[-1] - 1 - groups_older, 0)] = males[..., groups_older:-1]
    return ratio(older, females)


@quiet
def karmel_gap(observed_over_stable: ArrayLike, phi: ArrayLike, generation_time: ArrayLike) -> Floats:
    """The male less the female intrinsic rate, per year, without births by age of father: −ln H / T.

    H is the harmonic mean of `sex_ratios`' quotient, weighted by net maternity. Parents are taken to be of
    one age, and the sign is often wrong. Keyfitz (1968), equation 13.1.3.
    """
    weights = shares(phi)
    mean = np.where(weights == 0, 0, ratio(weights, observed_over_stable)).sum(axis=-1)
    return np.log(mean) / floats(generation_time)


@quiet
def ultimate_ratio(rates: Rates, male_dominance: ArrayLike = 0.0) -> Floats:
    """The limit of the sex ratio when births follow D M + (1 − D) F.

    The positive root of D bf x² + [bf + dm − df − D (bm + bf)] x − (1 − D) bm; NaN if there is none.
    Keyfitz (1968), equations 13.2.6, 13.2.7 and 13.2.16.
    """
    bm, bf, dm, df = map(floats, rates)
    D = floats(male_dominance)
    return _positive_root(D * bf, bf + dm - df - D * (bm + bf), (1 - D) * bm)


@quiet
def ultimate_ratio_geometric(rates: Rates) -> Floats:
    """The limit of the sex ratio when births follow √(M F). Keyfitz (1968), equation 13.2.13."""
    bm, bf, dm, df = map(floats, rates)
    return _positive_root(bf, dm - df, bm) ** 2


@slips.checked(sex_ratio_at_birth=slips.sex_ratio)
def reconcile(rates: Rates, sex_ratio_at_birth: ArrayLike) -> Rates:
    """The rates with bm / bf made the sex ratio at birth and their sum kept. Keyfitz (1968), 13.2.18-19."""
    s = floats(sex_ratio_at_birth)
    girls = (floats(rates.boys) + floats(rates.girls)) / (1 + s)
    return rates._replace(boys=s * girls, girls=girls)


@slips.checked(rates=slips.each_rate)
@quiet
def path(
    rates: Rates, males: ArrayLike, females: ArrayLike, years: int, male_dominance: ArrayLike | None = None
) -> BySex:
    """Males and females now and after each of the `years`, on the last axis.

    Without a fixed `male_dominance` the scarcer sex counts for more: D = F / (M + F) at the start of each
    year. Keyfitz (1968), equation 13.2.17 and table 13.5.
    """
    fixed = 0.0 if male_dominance is None else male_dominance
    bm, bf, dm, df, men, women, _ = np.broadcast_arrays(*map(floats, (*rates, males, females, fixed)))
    sizes = [np.stack([men, women], axis=-1)]
    for _ in range(years):
        D = shares(sizes[-1])[..., 1] if male_dominance is None else floats(male_dominance)
        cells = np.stack([D * bm - dm, (1 - D) * bm, D * bf, (1 - D) * bf - df], axis=-1)
        change = cells.reshape(*cells.shape[:-1], 2, 2)
        sizes.append(interaction.linear_path(change, sizes[-1], [1.0])[..., 0, :])
    return BySex(*np.moveaxis(np.stack(sizes, axis=-1), -2, 0))


@slips.checked(male=slips.leslie, female=slips.leslie)
def mixed_dominance(male: Leslie, female: Leslie, male_dominance: ArrayLike) -> Leslie:
    """A matrix with the roots of the two-sex one: its polynomial is D times the men's + (1 − D) the women's.

    NaN where an open class bears children and survives. Keyfitz (1968), equations 14.1.5-14.1.7.
    """
    terms = []
    for matrix in (male, female):
        first_row, survival = map(floats, matrix)
        endless = first_row[..., -1:] * survival[..., -1:] > 0
        terms.append(np.where(endless, np.nan, first_row * product_below(survival)))
    D = per_age(male_dominance)
    mixed = D * terms[0] + (1 - D) * terms[1]
    return Leslie(mixed, np.ones_like(mixed) * (np.arange(mixed.shape[-1], 0, -1) > 1))


@quiet
def joint_rate(
    r_male: ArrayLike,
    r_female: ArrayLike,
    generation_time_male: ArrayLike,
    generation_time_female: ArrayLike,
    male_dominance: ArrayLike = 0.5,
) -> Floats:
    """One intrinsic rate for both sexes, per year, when the share `male_dominance` of generations is male.

    The mean of the two rates, weighted also by generation times: Pollard's at 1/2, and otherwise Yntema's.
    Keyfitz (1968), equations 13.2.20-13.2.22.
    """
    D = floats(male_dominance)
    men, women = D * floats(generation_time_male), (1 - D) * floats(generation_time_female)
    return (men * floats(r_male) + women * floats(r_female)) / (men + women)


@slips.checked(r=slips.rate)
def implied_nrr(r: ArrayLike, generation_time: ArrayLike) -> Floats:
    """The net reproduction that one sex needs to grow at the other's `r`: exp(r T). Lotka (1939), 341-342."""
    return np.exp(floats(r) * floats(generation_time))


def _positive_root(a: Floats, b: Floats, c: Floats) -> Floats:
    """Of a x² + b x = c, in the form that does not cancel."""
    spread = np.sqrt(b**2 + 4 * a * c)
    root = np.where(b > 0, 2 * c / (b + spread), (spread - b) / (2 * a))
    return np.where(np.isfinite(root) & (root > 0), root, np.nan)
