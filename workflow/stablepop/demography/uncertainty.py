"""Chance variation of rates that come from counted events, to first order.

Individuals are taken as independent, so these variances say nothing of errors in registration.
Life tables are by lower bounds `ages`, the last group being open, with radix 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import lotka, stable
from stablepop.demography._arrays import Floats, floats, per_age, quiet, shares, sum_above

__all__ = [
    "Reproduction",
    "direct_rate_variance",
    "ex_elasticity",
    "ex_variance",
    "indirect_rate_variance",
    "qx_variance",
    "reproduction_variance_from_births",
    "reproduction_variance_from_deaths",
    "simulate_survivors",
    "survivors_covariance",
]


class Reproduction(NamedTuple):
    """Variances of the net reproduction rate, Lotka's r and the intrinsic birth rate."""

    nrr: Floats
    r: Floats
    birth_rate: Floats


@slips.checked(qx=slips.chances)
@quiet
def qx_variance(qx: ArrayLike, deaths: ArrayLike) -> Floats:
    """q² (1 − q) / D for D counted deaths, and 0 where nobody died. Keyfitz (1968), equation 15.1.12."""
    q = floats(qx)
    return _relative_variance(deaths) * q**2 * (1 - q)


@slips.checked(lx=slips.chances)
def survivors_covariance(lx: ArrayLike, births: ArrayLike) -> Floats:
    """Of the numbers alive at two ages x ≤ y in a cohort of so many `births`: births × l[y] (1 − l[x]).

    The ages take the last two axes. Keyfitz (1968), equations 15.1.6-7 and 15.1.17.
    """
    first, second = floats(lx)[..., :, None], floats(lx)[..., None, :]
    return per_age(births)[..., None] * np.minimum(first, second) * (1 - np.maximum(first, second))


@slips.checked(qx=slips.chances)
@quiet
def ex_elasticity(
    lx: ArrayLike, qx: ArrayLike, ax: ArrayLike, ex: ArrayLike, ages: ArrayLike, at: float = 0
) -> Floats:
    """∂ln e(at) / ∂ln q[y] for each group y: −(q[y] / e(at))(l[y] / l(at))(n − a[y] + e(y+n)).

    Keyfitz (1968), equation 15.1.16.
    """
    ages, lx, ex = floats(ages), floats(lx), floats(ex)
    if at not in ages:
        raise ValueError(f"{at} is not among the ages {ages.tolist()}")
    start = ages == at
    return -floats(qx) * (ages >= at) * lx * _years_lost(ages, ax, ex) / (lx * ex)[..., start]


@quiet
def ex_variance(
    lx: ArrayLike,
    ax: ArrayLike,
    ex: ArrayLike,
    ages: ArrayLike,
    qx_variance: ArrayLike,
    open_deaths: ArrayLike = np.inf,
) -> Floats:
    """Var e(x) = Σ over y ≥ x of (l[y] / l[x])² (n − a[y] + e(y+n))² Var q[y], in years².

    Keyfitz (1968), equation 15.1.15. The open group adds (l[ω] / l[x])² e(ω)² / `open_deaths`, since
    e(ω) is the inverse of a death rate; he leaves this out, as does the default.
    """
    lx, ex = floats(lx), floats(ex)
    terms = (lx * _years_lost(floats(ages), ax, ex)) ** 2 * floats(qx_variance)
    terms[..., -1] = (lx * ex)[..., -1] ** 2 * _relative_variance(open_deaths)
    return sum_above(terms) / lx**2


@quiet
def direct_rate_variance(events: ArrayLike, exposure: ArrayLike, standard_population: ArrayLike) -> Floats:
    """Of a directly standardised rate: Σ w² D / K².

    w are the standard's shares, D the events and K their person-years. Keyfitz (1968), section 15.1.
    """
    events = floats(events)
    weights = shares(standard_population)
    return (weights**2 * np.where(events == 0, 0, events / floats(exposure) ** 2)).sum(axis=-1)


@quiet
def indirect_rate_variance(rate: ArrayLike, events: ArrayLike) -> Floats:
    """Of a crude or indirectly standardised `rate`: rate² / all `events`. Keyfitz (1968), section 15.1."""
    return floats(rate) ** 2 * _relative_variance(events)


@slips.checked(phi=slips.net_maternity, r=slips.rate, birth_rate=slips.rate)
@quiet
def reproduction_variance_from_births(
    phi: ArrayLike,
    midpoints: ArrayLike,
    daughters: ArrayLike,
    r: ArrayLike,
    birth_rate: ArrayLike,
    mean_age: ArrayLike,
) -> Reproduction:
    """With Poisson counts of `daughters` by age of mother, and the life table taken as exact.

    Var nrr = Σ φ² / B, Var r = Σ (φ exp(−r a))² / (B A_r²) and Var b = (b Ā)² Var r, Ā being the stable
    population's `mean_age`. Keyfitz (1968), equations 15.2.1-4.
    """
    terms = floats(phi) ** 2 * _relative_variance(daughters)
    of_r = lotka.psi(terms, midpoints, 2 * floats(r)) / lotka.mean_age_of_mothers(phi, midpoints, r) ** 2
    return Reproduction(terms.sum(axis=-1), of_r, (floats(birth_rate) * floats(mean_age)) ** 2 * of_r)


@slips.checked(qx=slips.chances, nLx=slips.person_years, daughters=slips.birth_rates, r=slips.rate)
@quiet
def reproduction_variance_from_deaths(
    qx: ArrayLike,
    ax: ArrayLike,
    nLx: ArrayLike,
    deaths: ArrayLike,
    daughters: ArrayLike,
    ages: ArrayLike,
    midpoints: ArrayLike,
    mean_ages: ArrayLike,
    r: ArrayLike,
) -> Reproduction:
    """What counted `deaths` add to `reproduction_variance_from_births`; Keyfitz (1968) leaves it out.

    Each measure is a weighted sum of L to first order, and each q moves its own L and all later ones.
    All arrays are by the life table's `ages`: `daughters` per woman-year, and the `midpoints` and
    `mean_ages` of the class that holds each group.
    """
    q, L, F = floats(qx), floats(nLx), floats(daughters)
    phi, share = L * F, stable.age_distribution(L, mean_ages, r)
    on_r = phi * np.exp(-per_age(r) * floats(midpoints))
    on_r = on_r / (on_r * floats(midpoints)).sum(axis=-1, keepdims=True)
    mean_age = (share * floats(mean_ages)).sum(axis=-1, keepdims=True)
    on_birth_rate = per_age(lotka.intrinsic_birth_rate(L, mean_ages, r)) * (mean_age * on_r - share)

    n, closed = np.diff(floats(ages)), np.s_[..., :-1]
    unlived = n - floats(ax)[closed]
    of_q, of_open = qx_variance(q, deaths)[closed], _relative_variance(floats(deaths)[..., -1])

    def variance(on_log_L: Floats) -> Floats:
        own = on_log_L[closed] * unlived / (n - unlived * q[closed])
        later = np.where(q[closed] == 1, 0, sum_above(on_log_L)[..., 1:] / (1 - q[closed]))
        return ((own + later) ** 2 * of_q).sum(axis=-1) + on_log_L[..., -1] ** 2 * of_open

    return Reproduction(variance(phi), variance(on_r), variance(on_birth_rate))


@slips.checked(qx=slips.chances)
def simulate_survivors(qx: ArrayLike, births: ArrayLike, seed: int | np.random.Generator) -> Floats:
    """The numbers alive at each age in cohorts of so many `births`, with binomial deaths age by age.

    Give `births` one element for each cohort wanted. Keyfitz (1968), table 15.1.
    """
    generator, q = np.random.default_rng(seed), floats(qx)
    sound = ((q >= 0) & (q <= 1)).all(axis=-1, keepdims=True)
    alive = [np.asarray(births, dtype=np.int64) + np.zeros(q.shape[:-1], dtype=np.int64)]
    for dying in np.moveaxis(np.where(sound, q, 0), -1, 0)[:-1]:
        alive.append(alive[-1] - generator.binomial(alive[-1], dying))
    return np.where(sound, np.stack(alive, axis=-1), np.nan)


def cohort_person_years(survivors: ArrayLike, ages: ArrayLike) -> Floats:
    """Years lived in each group by a simulated cohort, of which nobody outlives the last group.

    Infants who die live a quarter of a year; then the trapezoid, and from 20 a cubic through four ages.
    The rule is inferred from Keyfitz (1968), table 15.1.
    """
    alive, ages = floats(survivors), floats(ages)
    n = np.diff(ages, append=2 * ages[-1] - ages[-2])
    dying = -np.diff(alive, append=0)
    lived = n * (alive - dying * np.where((ages == 0) & (n == 1), 0.75, 0.5))
    padded = np.pad(dying, [(0, 0)] * (dying.ndim - 1) + [(1, 1)])
    return lived + (ages >= 20) * n / 24 * (padded[..., 2:] - padded[..., :-2])


def _relative_variance(count: ArrayLike) -> Floats:
    return np.where(floats(count) == 0, 0, 1 / floats(count))


def _years_lost(ages: Floats, ax: ArrayLike, ex: Floats) -> Floats:
    """By one more death in each closed group."""
    lost = np.zeros(ex.shape)
    lost[..., :-1] = np.diff(ages) - floats(ax)[..., :-1] + ex[..., 1:]
    return lost
