"""How families come about: rules for stopping, and the monthly chance of conception."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, non_negative, per_age, probability, quiet

__all__ = [
    "Families",
    "Fecundability",
    "fit_fecundability",
    "long_run_rate",
    "monthly_rates",
    "sons_needed",
    "stopping_rule",
]


class Families(NamedTuple):
    sizes: Floats
    """The shares of couples with 0, 1, ... children, on the last axis."""
    mean: Floats
    variance: Floats
    share_of_boys: Floats
    """The mean over families of their own share. Among all children no rule changes it."""


class Fecundability(NamedTuple):
    """A beta law of the monthly chance of conception among couples."""

    a: Floats
    b: Floats
    mean: Floats
    variance: Floats


@quiet
def stopping_rule(p_boy: ArrayLike, boys: int = 1, girls: int = 0, limit: int = 100) -> Families:
    """The families of couples who stop with at least so many `boys` and `girls`, or at `limit` children.

    `p_boy` is the chance that a birth is a boy. Keyfitz (1968), equations 17.1.1-17.1.6 and table 17.2.
    """
    from scipy.stats import binom

    if min(boys, girls) < 0 or boys + girls < 1 or limit < 1:
        raise ValueError("the rule must ask for at least one child, and the limit allow one")
    p, n = probability(per_age(p_boy)), np.arange(1, limit + 1)
    complete = n >= boys + girls
    last_is_boy = complete * p * binom.pmf(boys - 1, n - 1, p)
    last_is_girl = complete * (1 - p) * binom.pmf(girls - 1, n - 1, 1 - p)
    sons = np.arange(limit + 1)
    giving_up = ((sons < boys) | (limit - sons < girls)) * binom.pmf(sons, limit, p)

    sizes = np.concatenate([0 * p, last_is_boy + last_is_girl], axis=-1)
    sizes[..., -1] += giving_up.sum(axis=-1)
    mean = (sizes[..., 1:] * n).sum(axis=-1)
    variance = (sizes[..., 1:] * (n - mean[..., None]) ** 2).sum(axis=-1)
    share = ((last_is_boy * boys + last_is_girl * (n - girls)) / n).sum(axis=-1)
    return Families(sizes, mean, variance, share + (giving_up * sons).sum(axis=-1) / limit)


@quiet
def sons_needed(death: ArrayLike, risk: ArrayLike) -> Floats:
    """The fewest sons, each with the chance `death` of dying young, who all die with at most that `risk`.

    ln(risk) / ln(death), rounded up. Keyfitz (1968), section 17.1.
    """
    death, risk = probability(death), probability(risk)
    # Rounding must not add a son where the ratio is a whole number.
    sons = np.maximum(np.ceil(np.abs(np.log(risk) / np.log(death)) - 1e-9), 1)
    return np.where(risk == 1, 0 * death, np.where(death == 0, 1 + 0 * risk, sons))


@quiet
def fit_fecundability(mean_wait: ArrayLike, variance_wait: ArrayLike) -> Fecundability:
    """The beta law from the months to conception, counted from 1: a = 2v / (v − m² + m), b = (m − 1)(a − 1).

    NaN unless v exceeds m (m − 1), the variance of couples who are all alike. The months less one then
    follow `scipy.stats.betanbinom(1, a, b)`. Keyfitz (1968), equations 17.2.1-17.2.7.
    """
    m, v = floats(mean_wait), floats(variance_wait)
    a = np.where((m > 1) & (v > m * (m - 1)), 2 * v / (v - m * (m - 1)), np.nan)
    b = (m - 1) * (a - 1)
    return Fecundability(a, b, a / (a + b), a * b / ((a + b) ** 2 * (a + b + 1)))


@quiet
def long_run_rate(
    p: ArrayLike, sterile_months: ArrayLike, loss: ArrayLike = 0, sterile_months_after_loss: ArrayLike = 0
) -> Floats:
    """Births per woman and month in the long run: p / (1 + p s + π s′).

    In a month at risk, `p` is the chance of a conception that ends in a birth and `loss` (π) that of one
    that does not. They are followed by s and s′ sterile months, the book's h − 1 and w − 1. Keyfitz
    (1968), equations 17.3.8 and 17.3.16.
    """
    p, loss = _chances(p, loss)
    return p / (1 + p * non_negative(sterile_months) + loss * non_negative(sterile_months_after_loss))


@quiet
def monthly_rates(
    p: ArrayLike, sterile_months: int, months: int, loss: ArrayLike = 0, sterile_months_after_loss: int = 0
) -> Floats:
    """The chance of a conception that ends in a birth in each of the first `months`, on the last axis.

    The woman starts at risk, and the chances tend to the `long_run_rate` of the same arguments. Keyfitz
    (1968), equations 17.3.10 and 17.3.15.
    """
    if min(sterile_months, sterile_months_after_loss) < 0:
        raise ValueError("the sterile months cannot be negative")
    p, loss = _chances(p, loss)
    rates = np.zeros((*p.shape, months))
    rates[..., :1] = p[..., None]
    for month in range(1, months):
        for chance, sterile in ((1 - p - loss, 0), (p, sterile_months), (loss, sterile_months_after_loss)):
            if month > sterile:
                rates[..., month] += chance * rates[..., month - sterile - 1]
    return rates


def _chances(p: ArrayLike, loss: ArrayLike) -> tuple[Floats, Floats]:
    p, loss = probability(p), probability(loss)
    return np.where(p + loss <= 1, p, np.nan), loss
