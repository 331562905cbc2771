"""How chance in the counts of deaths and births carries over to a stable population and to Keyfitz's Δ.

An effect is the change in a result for one standard deviation of one count. The counts are independent,
so a variance is a sum of squared effects. Results are on the axis before age.
"""

import numpy as np

from stablepop.demography._arrays import Bools, Floats, per_age, quiet, shares, sum_above
from stablepop.demography.life_table import LifeTable


@quiet
def on_death_rates(on_log_L: Floats, table: LifeTable, ages: Floats) -> Floats:
    """∂ / ∂ ln m of each group, for results whose ∂ / ∂ ln L is given. A q moves its own L and all later."""
    q, a = table.qx[:, None, :-1], table.ax[:, None, :-1]
    n = np.diff(ages)
    own = on_log_L[..., :-1] * (n - a) / (n - (n - a) * q)
    later = sum_above(on_log_L)[..., 1:] / (1 - q)
    closed = np.where(q < 1, (own + later) * q * np.sqrt(1 - q), 0)
    return -np.concatenate([closed, on_log_L[..., -1:]], axis=-1)


@quiet
def of_deaths(on_log_m: Floats, deaths: Floats, curve: Floats) -> Floats:
    """The effects of each group's deaths. A group without any has none.

    Where `curve` is positive the rates lie on one fitted curve. They move together, by those relative
    amounts, with the sum of their deaths; that one effect comes last.
    """
    own = on_log_m * np.where((deaths > 0) & (curve == 0), deaths**-0.5, 0)[:, None]
    total = (deaths * (curve > 0)).sum(axis=-1, keepdims=True)
    moved = np.nan_to_num(curve * np.sqrt(total) / (deaths * curve).sum(axis=-1, keepdims=True))
    return np.concatenate([own, (on_log_m * moved[:, None]).sum(axis=-1, keepdims=True)], axis=-1)


@quiet
def on_stable_shares(
    stable: Floats, mean_ages: Floats, bearing: Floats, groups: Bools
) -> tuple[Floats, Floats]:
    """∂ / ∂ ln L and ∂ / ∂r of the stable share of each of the `groups`, whose rows say which ages they hold.

    A share is proportional to L exp(−r a). `bearing` is ∂r / ∂ ln L: the share of births over A_r.
    """
    share = (stable[:, None] * groups).sum(axis=-1, keepdims=True)
    direct = stable[:, None] * (groups - share)
    on_r = -(direct * mean_ages[:, None]).sum(axis=-1, keepdims=True)
    return direct + on_r * bearing[:, None], on_r


@quiet
def dissimilarity_variance(gaps: Floats, effects: Floats) -> Floats:
    """Var Δ in squared percentage points, for shares whose `gaps` are normal with these `effects`.

    Δ bends where a gap is 0, so its slope alone would not do. Cov(|X|, |Y|) = Σ h[k] h′[k] ρ^k / k!, with
    h[k] = σ^k times the mean k-th derivative of |X|. Four terms are taken, and the variances are exact.
    """
    from scipy.special import erf

    covariance = np.vecdot(effects[:, :, None], effects[:, None])
    sd = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
    z = np.nan_to_num(gaps / sd).clip(-40, 40)
    sign, bend = erf(z / np.sqrt(2)), np.sqrt(2 / np.pi) * np.exp(-(z**2) / 2)
    correlation = np.nan_to_num(covariance / (sd[:, :, None] * sd[:, None])) * ~np.eye(
        gaps.shape[-1], dtype=bool
    )
    variance = (sd**2 * (1 + z**2 - (z * sign + bend) ** 2)).sum(axis=-1)
    for k, (h, factorial) in enumerate(((sign, 1), (bend, 2), (-z * bend, 6), ((z**2 - 1) * bend, 24)), 1):
        variance += np.vecdot(np.vecdot(correlation**k, (sd * h)[:, None]), sd * h) / factorial
    return np.where(np.isnan(gaps[:, 0]), np.nan, 50**2 * variance.clip(0))


def dissimilarity_by_chance(stable: Floats, persons: Floats, effects: Floats) -> Floats:
    """The mean Δ of so many `persons` drawn from the `stable` shares, estimated with these `effects`."""
    variance = shares(stable) * (1 - shares(stable)) / per_age(persons) + (effects**2).sum(axis=-1)
    return 50 * np.sqrt(2 / np.pi * variance).sum(axis=-1)
