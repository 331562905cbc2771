"""The distribution of family size, and the laws fitted to it.

`women` holds counts or shares of women by their number of children 0, 1, 2, ... on the last axis.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._arrays import (
    Floats,
    distribution,
    floats,
    non_negative,
    per_age,
    probability,
    product_below,
    quiet,
    sum_above,
)
from stablepop.demography.lotka import real_root

__all__ = [
    "Geometric",
    "MaritalFertility",
    "NegativeBinomial",
    "fit_geometric",
    "fit_negative_binomial",
    "marital_fertility",
    "progression_ratios",
    "spread_open_group",
    "thin",
]

# The most children above the bound of an open group.
_TAIL = 40


class NegativeBinomial(NamedTuple):
    """Poisson births whose mean varies among women as a gamma law: Keyfitz's k and a/t."""

    shape: Floats
    rate: Floats

    @quiet
    def shares(self, size: int) -> Floats:
        """Of 0, 1, ... children, the last of the `size` groups being open."""
        from scipy.special import betainc

        shape, rate, children = per_age(self.shape), per_age(self.rate), np.arange(size)
        shape, rate = (np.where((shape > 0) & (rate > 0), part, np.nan) for part in (shape, rate))
        ratios = (shape + children) / (children + 1) / (1 + rate)
        shares = np.exp(-shape * np.log1p(1 / rate)) * product_below(ratios)
        shares[..., -1:] = betainc(size - 1, shape, 1 / (1 + rate)) if size > 1 else 1
        return shares


class Geometric(NamedTuple):
    """Lotka's law: the share with n ≥ 1 children is `one` × `ratio`^(n − 1), and the rest are childless."""

    one: Floats
    ratio: Floats

    @quiet
    def shares(self, size: int) -> Floats:
        """Of 0, 1, ... children, the last of the `size` groups being open."""
        ratio = probability(per_age(self.ratio))
        mothers = non_negative(per_age(self.one)) / (1 - ratio)
        # Where all are mothers, rounding may put their share just above 1.
        mothers = np.where(mothers < 1 + 1e-12, np.minimum(mothers, 1), np.nan)
        at_least = np.concatenate([1 + 0 * mothers, mothers * ratio ** np.arange(size - 1)], axis=-1)
        return -np.diff(at_least, axis=-1, append=0) + 0.0


class MaritalFertility(NamedTuple):
    """Children of both sexes, as they are and as replacement needs them, and the share of wives with none."""

    per_wife: Floats
    per_mother: Floats
    sterility: Floats
    replacement_per_wife: Floats
    replacement_per_mother: Floats


@quiet
def fit_negative_binomial(women: ArrayLike, children: ArrayLike | None = None) -> NegativeBinomial:
    """The law with the observed mean m and variance v: k = m² / (v − m) and a/t = m / (v − m).

    NaN unless v exceeds m, which it seldom does where families are planned. `children` values the
    groups where they are not 0, 1, 2, ... Keyfitz (1968), equations 17.2.8-17.2.13.
    """
    share = distribution(women)
    number = np.arange(share.shape[-1]) if children is None else non_negative(children)
    mean = (share * number).sum(axis=-1)
    excess = (share * (number - mean[..., None]) ** 2).sum(axis=-1) - mean
    # A Poisson law's own variance passes or misses its mean by rounding alone.
    rate = np.where(excess > 1e-9 * mean, mean / excess, np.nan)
    return NegativeBinomial(mean * rate, rate)


@quiet
def fit_geometric(women: ArrayLike) -> Geometric:
    """The law with the observed mean and share childless, which is that of greatest likelihood.

    Lotka (1939), equations 310-312, who drew it by least squares through the logarithms.
    """
    share = distribution(women)
    mothers = share[..., 1:].sum(axis=-1)
    ratio = np.where(mothers == 0, 0, 1 - mothers / (share * np.arange(share.shape[-1])).sum(axis=-1))
    return Geometric(mothers * (1 - ratio), ratio)


@quiet
def progression_ratios(women: ArrayLike) -> Floats:
    """Of women with at least n children, the share who have another; NaN in the last group.

    Lotka (1939), equation 309.
    """
    at_least = sum_above(non_negative(women))
    return np.concatenate([at_least[..., 1:] / at_least[..., :-1], at_least[..., :1] * np.nan], axis=-1)


@quiet
def spread_open_group(women: ArrayLike, excess: ArrayLike | None = None) -> Floats:
    """`women` with the last, open group spread over its bound and the next 40 numbers of children.

    The group is the tail of the Poisson law that gives its size against the group before; NaN if that
    one is empty. Given their mean `excess` over the bound, its women are put on the nearest whole
    numbers instead, as in Keyfitz (1968), table 18.5.
    """
    women, above = non_negative(women), np.arange(_TAIL + 1)
    if excess is not None:
        mean = non_negative(per_age(excess))
        tail = np.maximum(1 - np.abs(above - np.where(mean <= _TAIL, mean, np.nan)), 0)
    else:
        # Each number n holds c / n times the women of the one before, so the tail's shares sum to 1 by
        # Lotka's equation in c = exp(−r). A geometric tail would be far too long where fertility is high.
        bound = women.shape[-1] - 1
        weights = women[..., [bound - 1]] / women[..., -1:] / np.cumprod(bound + above, dtype=float)
        tail = weights * np.exp(-per_age(real_root(weights, above + 1)) * (above + 1))
        tail = np.where(women[..., -1:] == 0, 0, tail)
    spread = women[..., -1:] * tail
    closed = women[..., :-1] + 0 * spread[..., :1]
    return np.concatenate([closed, spread], axis=-1)


@quiet
def thin(women: ArrayLike, chance: ArrayLike) -> Floats:
    """The same women by the number of children who count, each doing so with this `chance`.

    For a female line, that is the share of girls among births times their survival to motherhood.
    Keyfitz (1968), exhibit 18.1; Lotka (1939), equations 324-326.
    """
    women, chance = non_negative(women), probability(per_age(chance))
    counted = 0 * women * chance
    # Horner's rule for the generating function Σ women[n] (1 − g + g s)^n.
    for n in range(women.shape[-1] - 1, -1, -1):
        gained = chance * counted[..., :-1]
        counted *= 1 - chance
        counted[..., 1:] += gained
        counted[..., 0] += women[..., n]
    return counted


@slips.checked(sex_ratio_at_birth=slips.sex_ratio)
@quiet
def marital_fertility(
    children: ArrayLike, ever_married: ArrayLike, ever_mother: ArrayLike, sex_ratio_at_birth: ArrayLike
) -> MaritalFertility:
    """Family sizes from what a newborn girl can expect: `children` of both sexes, marriage, a first birth.

    Each is a sum of person-years times rates. All births are taken to be to wives. Lotka (1939),
    equations 271-274 and 282-284.
    """
    children, wives, mothers = non_negative(children), probability(ever_married), probability(ever_mother)
    needed = 1 + floats(sex_ratio_at_birth)
    sterility = probability(1 - mothers / wives)
    return MaritalFertility(children / wives, children / mothers, sterility, needed / wives, needed / mothers)
