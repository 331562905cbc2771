"""Net maternity and the roots of Lotka's equation, ψ(r) = Σ φ exp(−r a) = 1."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._aberth import upper_roots
from stablepop.demography._arrays import Complexes, Floats, class_midpoints, floats, per_age, quiet, shares

__all__ = [
    "generation_time",
    "intrinsic_birth_rate",
    "mean_age_of_mothers",
    "net_maternity",
    "psi",
    "real_root",
    "residual",
    "roots",
    "wave_period",
    "years_to_converge",
]

_NEWTON_STEPS = 60
_LARGEST_RESIDUAL = 1e-9
# Real parts that tie in theory differ in their last digits.
_TIE_DECIMALS = 11
# Some strongly damped roots lie so near Im r = π / step that rounding alone would choose their side.
_AT_THE_LIMIT = 1e-12


@slips.checked(
    nLx=(slips.radix, slips.like_fertility), fertility=slips.birth_rates, sex_ratio_at_birth=slips.sex_ratio
)
def net_maternity(nLx: ArrayLike, fertility: ArrayLike, sex_ratio_at_birth: ArrayLike) -> Floats:
    """Daughters per newborn girl in each age group: φ = L f / (1 + sex ratio at birth).

    `fertility` is children of both sexes per woman-year. The sum is the net reproduction rate.
    Keyfitz (1968), table 2.1.
    """
    return floats(nLx) * floats(fertility) / (1 + per_age(sex_ratio_at_birth))


@slips.checked(phi=slips.net_maternity)
@quiet
def real_root(phi: ArrayLike, midpoints: ArrayLike) -> Floats:
    """The intrinsic growth rate r, per year: the real root of Σ φ exp(−r a) = 1, a being `midpoints`.

    NaN where φ is nowhere positive or somewhere negative. Keyfitz (1968), equation 5.3.2 (method B).
    """
    log_phi, a = np.broadcast_arrays(np.log(floats(phi)), floats(midpoints))
    r = np.zeros(log_phi.shape[:-1])
    moving = np.ones(r.shape, dtype=bool)
    # ln Σ φ exp(−r a) is convex and falling, so Newton's method converges from anywhere.
    for _ in range(_NEWTON_STEPS):
        exponent = log_phi - r[..., None] * a
        largest = exponent.max(axis=-1)
        terms = np.exp(exponent - largest[..., None])
        total = terms.sum(axis=-1)
        step = (largest + np.log(total)) * total / (terms * a).sum(axis=-1)
        # A settled population is left alone, so that its last digit does not depend on its neighbours.
        r = np.where(moving, r + step, r)
        moving &= np.abs(step) > 1e-12 * (1 + np.abs(r))
        if not moving.any():
            break
    return np.where(moving, np.nan, r)


@slips.checked(phi=slips.net_maternity, r=slips.rate)
@quiet
def generation_time(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """The mean length of a generation, in years: ln(nrr) / r, and the mean age of φ at r = 0.

    `r` is the real root of `phi`. Keyfitz (1968), equation 5.6.6.
    """
    weights, a, r = shares(phi), floats(midpoints), floats(r)
    # ln(nrr) = −ln Σ (φ / nrr) exp(−r a), which in this form keeps its digits as r goes to 0.
    log_nrr = -np.log1p((weights * np.expm1(-r[..., None] * a)).sum(axis=-1))
    far = np.log(floats(phi).sum(axis=-1))
    return np.where(r == 0, (weights * a).sum(axis=-1), np.where(np.abs(far) > 0.1, far, log_nrr) / r)


@slips.checked(nLx=(slips.radix_from_birth, slips.pooled), r=slips.rate)
@quiet
def intrinsic_birth_rate(nLx: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """Births per person-year in the stable population: b = 1 / Σ L exp(−r a). Its death rate is b − r.

    `nLx` covers all ages. Keyfitz (1968), equations 7.2.3-7.2.8.
    """
    return 1 / (floats(nLx) * np.exp(-per_age(r) * floats(midpoints))).sum(axis=-1)


@quiet
def psi(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> np.ndarray:
    """ψ(r) = Σ φ exp(−r a), for one real or complex `r` per population. Keyfitz (1968), equation 5.2.2."""
    return _discounted(phi, midpoints, r).sum(axis=-1)


@slips.checked(r=slips.rate)
@quiet
def mean_age_of_mothers(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> np.ndarray:
    """A_r = −ψ′(r) / ψ(r), in years: the mean age at childbearing in a population that grows at `r`.

    Keyfitz (1968), equation 5.6.10.
    """
    terms = _discounted(phi, midpoints, r)
    return (terms * floats(midpoints)).sum(axis=-1) / terms.sum(axis=-1)


@quiet
def residual(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> Floats:
    """|ψ(r) − 1| over the sum of the terms' sizes: the relative change in φ that would make `r` exact.

    The check of a root of Keyfitz (1968), equation 5.2.3.
    """
    terms = _discounted(phi, midpoints, r)
    return np.abs(terms.sum(axis=-1) - 1) / np.abs(terms).sum(axis=-1)


@slips.checked(phi=slips.net_maternity)
@quiet
def roots(phi: ArrayLike, step: float) -> Complexes:
    """Every root of Lotka's equation with 0 ≤ Im r < π / step, per year, padded with NaN to `phi`'s length.

    `phi` is by classes of `step` years from age 0. The real root comes first, then one of each conjugate
    pair by falling real part; ties go by rising frequency. Faster waves are aliases of the age grid, and
    are left out although some have a large real part; so is a root within rounding of the limit. The
    equation is a polynomial in exp(r step / 2), and all its roots are found, so none is missed. If one
    fails its `residual`, only the real root is given. Keyfitz (1968), equation 5.2.3 (method B).
    """
    phi = floats(phi)
    flat = phi.reshape(-1, phi.shape[-1])
    midpoints = class_midpoints(flat, step)
    found = np.full(flat.shape, complex(np.nan, np.nan))
    r = real_root(flat, midpoints)
    found[~np.isnan(r), 0] = r[~np.isnan(r)]
    pairs = np.where(np.isnan(r), 0, ((flat > 0) * np.arange(flat.shape[-1])).max(axis=-1))
    for count in np.unique(pairs[pairs > 0]):
        rows = np.flatnonzero(pairs == count)
        weights = _discounted(flat[rows, : count + 1], midpoints[: count + 1], r[rows])
        u = upper_roots(weights, _LARGEST_RESIDUAL)
        rates = np.where(
            u.real > _AT_THE_LIMIT * np.abs(u), r[rows, None] + 2 / step * np.log(u), complex(np.nan, np.nan)
        )
        lag = np.round(r[rows, None] - rates.real, _TIE_DECIMALS)
        found[rows, 1 : count + 1] = np.take_along_axis(rates, np.lexsort((rates.imag, lag)), axis=-1)
    return found.reshape(phi.shape)


@slips.checked(roots=slips.not_matrix)
def wave_period(roots: ArrayLike) -> Floats:
    """Years from crest to crest, 2π / Im r, of `roots` per year; NaN for a real one.

    Keyfitz (1968), section 3.4.
    """
    frequency = np.abs(np.asarray(roots).imag)
    return 2 * np.pi / np.where(frequency > 0, frequency, np.nan)


@slips.checked(roots=slips.not_matrix)
@quiet
def years_to_converge(roots: ArrayLike, fraction: float = 0.01) -> Floats:
    """Years in which the slowest wave shrinks to a `fraction` of its size, measured against the trend.

    ln(1 / fraction) / (r₁ − Re r₂), for ranked `roots` per year; infinite where the wave is not damped.
    Keyfitz (1968), section 3.4.
    """
    real = np.asarray(roots).real
    lag = real[..., 0] - real[..., 1]
    return np.where(np.round(lag, _TIE_DECIMALS) <= 0, np.inf, -np.log(fraction) / lag)


def _discounted(phi: ArrayLike, midpoints: ArrayLike, r: ArrayLike) -> np.ndarray:
    phi = floats(phi)
    # The discount of a root far to the left overflows at ages where nobody is born.
    exponent = -np.asarray(r)[..., None] * np.where(phi == 0, 0, floats(midpoints))
    return phi * np.exp(exponent, out=exponent, where=phi != 0)
