"""Three curves through net maternity that share its total `nrr`, its `mean` and its `variance`.

Lotka's is the normal, Wicksell's the gamma and Hadwiger's the inverse Gaussian. Fit areas with the
variance corrected by `moments.sheppard`; roots agree with `lotka.roots` best with the raw one.
"""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Complexes, Floats, Texts, check_choice, floats, per_age, quiet

__all__ = [
    "CURVES",
    "areas",
    "best_curve",
    "cumulants",
    "density",
    "least_damping_variance",
    "psi",
    "root",
    "skew_criterion",
]

Curve = Literal["normal", "wicksell", "hadwiger"]
CURVES: tuple[Curve, ...] = get_args(Curve)

# κ₃ in units of variance² / mean, and κ₄ in units of variance³ / mean².
_SHAPE = {"normal": (0, 0), "wicksell": (2, 6), "hadwiger": (3, 15)}


@quiet
def root(curve: Curve, nrr: ArrayLike, mean: ArrayLike, variance: ArrayLike, wave: int = 0) -> Complexes:
    """A root of Lotka's equation under the curve, per year: the real one, or that of the n-th `wave`.

    NaN where the curve has none. Keyfitz (1968), equations 6.2.7, 6.3.11 and 6.4.7.
    """
    check_choice("curve", curve, CURVES)
    z, mean = np.log(floats(nrr)) + 2j * np.pi * wave, floats(mean)
    # Written so that each keeps its limit, z / mean, as the variance goes to 0.
    x = z * floats(variance) / mean**2
    if curve == "normal":
        factor, exists = 2 / (1 + np.sqrt(1 - 2 * x)), (wave != 0) | (x.real <= 0.5)
    elif curve == "wicksell":
        factor, exists = np.where(x == 0, 1, np.expm1(x) / x), np.abs(x.imag) < np.pi
    else:
        factor, exists = 1 + x / 2, x.real > -1
    return np.where(exists & np.isfinite(z), z / mean * factor, complex(np.nan, np.nan))


@quiet
def psi(curve: Curve, nrr: ArrayLike, mean: ArrayLike, variance: ArrayLike, r: ArrayLike) -> np.ndarray:
    """ψ(r) = ∫ φ exp(−r a) da of the curve, for real or complex r. Keyfitz (1968), exhibit 6.1."""
    check_choice("curve", curve, CURVES)
    x = np.asarray(r) * floats(variance) / floats(mean)
    if curve == "normal":
        factor = 1 - x / 2
    elif curve == "wicksell":
        factor = np.where(x == 0, 1, np.log1p(x) / x)
    else:
        factor = 2 / (1 + np.sqrt(1 + 2 * x))
    return floats(nrr) * np.exp(-np.asarray(r) * floats(mean) * factor)


@quiet
def density(curve: Curve, nrr: ArrayLike, mean: ArrayLike, variance: ArrayLike, ages: ArrayLike) -> Floats:
    """Daughters per newborn girl and year of age, at exact `ages`.

    With nrr^n, n mean and n variance it gives the births of the n-th generation by time. Keyfitz (1968),
    equations 6.2.1, 6.3.1 and 6.4.4; Lotka (1939), equation 200.
    """
    from scipy.special import gammaln, xlogy

    check_choice("curve", curve, CURVES)
    a, mean, variance = floats(ages), per_age(mean), _positive(variance)
    shape = mean**2 / variance
    if curve == "normal":
        values = np.exp(-((a - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    elif curve == "wicksell":
        scaled = a * shape / mean
        values = np.exp(xlogy(shape - 1, scaled) - scaled - gammaln(shape)) * shape / mean
    else:
        height = np.where(a == 0, 0, np.sqrt(shape * mean / (2 * np.pi * a**3)))
        values = height * np.exp(-shape * (a - mean) ** 2 / (2 * mean * a))
    return per_age(nrr) * values


@quiet
def areas(curve: Curve, nrr: ArrayLike, mean: ArrayLike, variance: ArrayLike, ages: ArrayLike) -> Floats:
    """The fitted φ in the groups with these lower bounds; the last is open.

    A group from 0 takes in the normal's tail below 0. Keyfitz (1968), table 6.4.
    """
    from scipy.special import gammaincc, log_ndtr, ndtr

    check_choice("curve", curve, CURVES)
    a, mean, variance = floats(ages), per_age(mean), _positive(variance)
    shape = mean**2 / variance
    if curve == "normal":
        above = ndtr(np.where(a == 0, np.inf, mean - a) / np.sqrt(variance))
    elif curve == "wicksell":
        above = gammaincc(shape, a * shape / mean)
    else:
        scale = np.sqrt(shape * mean / a)
        above = ndtr(scale * (1 - a / mean)) - np.exp(2 * shape + log_ndtr(-scale * (1 + a / mean)))
    return per_age(nrr) * np.maximum(-np.diff(above, append=0), 0)


@quiet
def cumulants(curve: Curve, mean: ArrayLike, variance: ArrayLike) -> Floats:
    """The curve's first four cumulants, on the last axis. Keyfitz (1968), exhibit 6.1."""
    check_choice("curve", curve, CURVES)
    mean, variance = np.broadcast_arrays(floats(mean), floats(variance))
    third, fourth = _SHAPE[curve]
    return np.stack([mean, variance, third * variance**2 / mean, fourth * variance**3 / mean**2], axis=-1)


@quiet
def skew_criterion(cumulants: ArrayLike) -> Floats:
    """g = κ₃ κ₁ / κ₂², which is 0 for the normal, 2 for Wicksell's curve and 3 for Hadwiger's.

    The book's tables print its square. Keyfitz (1968), equations 6.5.1-4.
    """
    mean, variance, third = np.moveaxis(floats(cumulants)[..., :3], -1, 0)
    return np.where(variance > 0, third * mean / variance**2, np.nan)


def best_curve(cumulants: ArrayLike) -> Texts:
    """The curve with the nearest `skew_criterion`, and so the nearest real root; empty without a variance.

    Keyfitz (1968), section 6.5.
    """
    g = skew_criterion(cumulants)
    return np.select([g < 1, g < 2.5, g >= 2.5], CURVES, default="")


@quiet
def least_damping_variance(nrr: ArrayLike, frequency: ArrayLike) -> Floats:
    """The variance of φ, in years², above which a wave of this `frequency` shrinks outright: 2 ln(nrr) / v².

    It is the normal curve's; with v = 2π / mean it is Hadwiger's. Keyfitz (1968), equations 6.2.16 and 6.4.9.
    """
    return np.maximum(2 * np.log(floats(nrr)), 0) / floats(frequency) ** 2


def _positive(variance: ArrayLike) -> Floats:
    return np.where(per_age(variance) > 0, per_age(variance), np.nan)
