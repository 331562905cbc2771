"""Birth, death and immigration as chance events: the spread of a population about its expected size.

Individuals are independent and their rates are known, so the variances measure chance alone. `birth`
and `death` are per person-year, `immigration` is persons per year, and `t` is in years.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import Floats, check_choice, floats, non_negative, probability, quiet
from stablepop.demography._matrices import from_rows
from stablepop.demography.interaction import linear_path
from stablepop.demography.leslie import Leslie

__all__ = [
    "JointMoments",
    "Moments",
    "distribution",
    "extinction",
    "leslie_moments",
    "moments",
    "sex_ratio_moments",
    "two_sex_moments",
]


class Moments(NamedTuple):
    mean: Floats
    variance: Floats


class JointMoments(NamedTuple):
    """Means with the groups on the last axis, and covariances with them on the last two."""

    mean: Floats
    covariance: Floats


@quiet
def moments(
    birth: ArrayLike, death: ArrayLike, t: ArrayLike, start: ArrayLike = 1, immigration: ArrayLike = 0
) -> Moments:
    """The mean and variance of the size at `t`, from `start` persons; equal rates take the limit.

    With g = exp((λ − μ) t) and h = (g − 1) / (λ − μ), they are n g + ν h and n (λ + μ) g h + ν h (1 + λ h).
    Keyfitz (1968), equations 16.2.11-16.2.13.
    """
    birth, death, t, start, immigration = map(non_negative, (birth, death, t, start, immigration))
    descendants, h = start * np.exp((birth - death) * t), _years_lived(birth, death, t)
    return Moments(
        descendants + immigration * h,
        descendants * (birth + death) * h + immigration * h * (1 + birth * h),
    )


@quiet
def distribution(
    birth: ArrayLike,
    death: ArrayLike,
    t: ArrayLike,
    size: int,
    start: ArrayLike = 1,
    immigration: ArrayLike = 0,
) -> Floats:
    """The chances of 0, 1, ..., `size` − 1 persons at `t`, on the last axis; `start` is a whole number.

    A binomial number k of the first lines is left, and the persons beyond one in each are negative
    binomial with the index k + ν / λ. No deaths give Yule's process. Keyfitz (1968), equations 16.1.9
    and 16.2.11-16.2.12.
    """
    from scipy.stats import binom

    given = (non_negative(each)[..., None] for each in (birth, death, t, start, immigration))
    birth, death, t, start, immigration = np.broadcast_arrays(*given)
    h = _years_lived(birth, death, t)
    odds = birth * h
    lasting = np.minimum(np.exp((birth - death) * t) / (1 + odds), 1)
    # Written without ν / λ, so that immigration without births gives its Poisson limit.
    log_no_immigrants = -immigration * h * np.where(odds > 0, np.log1p(odds) / odds, 1)
    chances = np.zeros((*h.shape[:-1], size))
    for lines in range(int(min(size - 1, np.nanmax(start, initial=0))) + 1):
        further = np.arange(size - lines - 1)
        ratios = ((lines + further) * odds + immigration * h) / (1 + odds) / (further + 1)
        logs = np.concatenate([log_no_immigrants - lines * np.log1p(odds), np.log(ratios)], axis=-1)
        chances[..., lines:] += binom.pmf(lines, start, lasting) * np.exp(np.cumsum(logs, axis=-1))
    return chances


@quiet
def extinction(birth: ArrayLike, death: ArrayLike, t: ArrayLike = np.inf, start: ArrayLike = 1) -> Floats:
    """The chance that the descendants of `start` persons have died out by `t`; in the end, min(1, μ / λ)^n.

    It ignores age, and so lies far from `branching.extinction`. Keyfitz (1968), equation 16.2.14.
    """
    birth, death, t, start = map(non_negative, (birth, death, t, start))
    by_then = death / (birth + 1 / _years_lived(birth, death, t))
    in_the_end = np.where(death == 0, 0 * birth, np.minimum(death / birth, 1))
    return np.where(np.isinf(t), in_the_end, by_then) ** start


@quiet
def two_sex_moments(
    boys: ArrayLike,
    girls: ArrayLike,
    male_death: ArrayLike,
    female_death: ArrayLike,
    start: ArrayLike,
    times: ArrayLike,
) -> JointMoments:
    """The moments of [males, females] at each of `times`, from the `start` of [males, females].

    `boys` and `girls` are births per female and year. Keyfitz (1968), equations 16.3.6-16.3.10.
    """
    bm, bf, dm, df = map(non_negative, (boys, girls, male_death, female_death))
    # The two means, the males' variance, the covariance and the females' variance.
    rates = from_rows(
        [-dm, bm, 0, 0, 0],
        [0, bf - df, 0, 0, 0],
        [dm, bm, -2 * dm, 2 * bm, 0],
        [0, 0, 0, bf - df - dm, bm],
        [0, bf + df, 0, 0, 2 * (bf - df)],
    )
    path = linear_path(rates, non_negative(start) @ np.eye(2, 5), times)
    return JointMoments(path[..., :2], path[..., [[2, 3], [3, 4]]])


@quiet
def sex_ratio_moments(sexes: JointMoments) -> Moments:
    """The mean and variance of males per female, by the delta method: for small relative variances.

    Keyfitz (1968), equations 16.5.1-16.5.2.
    """
    mean, covariance = floats(sexes.mean), floats(sexes.covariance)
    females = mean[..., 1]
    ratio = mean[..., 0] / females
    of_males, shared, of_females = (covariance[..., i, j] / females**2 for i, j in ((0, 0), (0, 1), (1, 1)))
    return Moments(ratio * (1 + of_females) - shared, of_males - 2 * ratio * shared + ratio**2 * of_females)


@slips.checked(matrix=slips.leslie)
@quiet
def leslie_moments(
    matrix: Leslie, population: ArrayLike, steps: int, births: Literal["poisson", "binomial"] = "poisson"
) -> JointMoments:
    """The moments of the age classes after `steps`, from a known `population`, by Pollard's recursion.

    Survival is binomial and independent of births. `binomial` births allow one daughter in a step, and
    so need a first row of at most 1. Keyfitz (1968), equations 16.4.1-16.4.3.
    """
    check_choice("law of births", births, ("poisson", "binomial"))
    first_row, survival = non_negative(matrix.first_row), probability(matrix.survival)
    spread = first_row * (1 - probability(first_row)) if births == "binomial" else first_row
    expected, noise = Leslie(first_row, survival), Leslie(spread, survival * (1 - survival))
    carry = leslie.dense(expected)
    mean = non_negative(population) + 0 * carry.sum(axis=-1)
    identity = np.eye(mean.shape[-1])
    covariance = 0 * mean[..., None] * identity
    for _ in range(steps):
        covariance = carry @ covariance @ carry.mT + leslie.advance(noise, mean)[..., None] * identity
        mean = leslie.advance(expected, mean)
    return JointMoments(mean, covariance)


def _years_lived(birth: Floats, death: Floats, t: Floats) -> Floats:
    """By one person and their descendants up to `t`: (exp(r t) − 1) / r."""
    r = birth - death
    return np.where(r == 0, t, np.expm1(r * t) / r)
