"""All roots of a renewal polynomial, by Aberth's simultaneous iteration.

Over its positive root, the characteristic equation of a Leslie matrix is u^n = Σ c[j] u^(n−1−j), with weights
c that sum to 1. With u = exp((r − r₁) step / 2), Lotka's equation is the same with every second weight 0.
The other roots lie within the unit circle, and are negative or come in conjugate pairs. Following one member
of each pair costs a fraction of the eigenvalues of a matrix. Every row starts from its own weights alone,
so its roots do not depend on its neighbours.
"""

import numpy as np

from stablepop.demography._arrays import Complexes, Floats, Ints

_ITERATIONS = 40
# Convergence is at least quadratic, so the step after one this small would be lost in rounding.
_SETTLED = 1e-7
_PRODUCT_ERROR = 1e-10
# Roots held at a time: few enough to stay in the processor's cache.
_ROOTS_AT_ONCE = 8_000
# Most negative roots lie between two of these, each in a gap of its own.
_NEGATIVE = -np.concatenate([np.linspace(1.001, 0.3, 40), np.geomspace(0.28, 1e-4, 23), [0]])


def upper_roots(weights: Floats, tolerance: float) -> Complexes:
    """Lotka's m upper roots for each row of m + 1 `weights`; NaN for a row that fails its check.

    By Descartes' rule the only real root is 1.
    """
    roots = _solve(weights, 2, np.empty((len(weights), 0)), tolerance)
    if (failed := np.isnan(roots).any(axis=-1)).any():
        roots[failed] = _from_companion(weights[failed], tolerance)
    return roots


def matrix_roots(weights: Floats, tolerance: float) -> Complexes:
    """A matrix's n roots for each row of n `weights`; NaN for a row that fails its check."""
    roots = np.full(weights.shape, complex(np.nan, np.nan))
    crossed = np.diff(_polynomial(weights.T, 1, _NEGATIVE[:, None])[0].T < 0, axis=-1)
    counts, size = crossed.sum(axis=-1), weights.shape[1]
    for count in np.intersect1d(counts, range(size - 1, -1, -2)):
        rows = np.flatnonzero(counts == count)
        gaps = np.nonzero(crossed[rows])[1].reshape(len(rows), count)
        found = _solve(weights[rows], 1, (_NEGATIVE[gaps] + _NEGATIVE[gaps + 1]) / 2, tolerance)
        roots[rows] = np.c_[np.ones(len(rows)), found, found[:, count:].conj()]
    # Vieta's product also tells two small roots from one that was found twice.
    whole = np.abs(np.log(np.abs(roots)).sum(axis=-1) - np.log(weights[:, -1])) < _PRODUCT_ERROR
    return np.where(whole[:, None], roots, complex(np.nan, np.nan))


def _solve(weights: Floats, stride: int, negative: Floats, tolerance: float) -> Complexes:
    """The negative roots, from their guesses, and then the upper ones. Weights are `stride` powers apart."""
    reals = negative.shape[1]
    roots = np.hstack([negative, _on_circle(weights, stride, reals)])
    at_once = _ROOTS_AT_ONCE // max(roots.shape[1], 1)
    for start in range(0, len(roots), at_once):
        rows = slice(start, start + at_once)
        found = _iterate(weights[rows].T, stride, roots[rows].T.copy(), reals)
        roots[rows] = _checked(weights[rows].T, stride, found, reals, tolerance).T
    return roots


def _on_circle(weights: Floats, stride: int, reals: int) -> Complexes:
    """Guesses at the upper roots."""
    degrees = stride * np.arange(weights.shape[1]) + 1
    # Most roots lie near the circle on which the last weights that matter balance the leading term.
    mattering = weights >= 1e-3 * weights.max(axis=-1, keepdims=True)
    last = (mattering * np.arange(len(degrees))).max(axis=-1, keepdims=True)
    radius = np.take_along_axis(weights, last, axis=-1) ** (1 / degrees[last])
    pairs = (degrees[-1] - 1 - reals) // 2
    return radius * np.exp(2j * np.pi * np.arange(1, pairs + 1) / (2 * pairs + 1 + (reals > 0)))


def _iterate(weights: Floats, stride: int, roots: Complexes, reals: int) -> Complexes:
    """From here on the populations run along the last axis. The first `reals` roots stay real."""
    degree = stride * (len(weights) - 1) + 1
    place, row = np.indices(roots.shape).reshape(2, -1)
    for _ in range(_ITERATIONS):
        u = roots[place, row]
        value, slope = _polynomial(weights.take(row, axis=1), stride, u)
        newton = value / slope
        step = newton / (1 - newton * _repulsion(u, roots, row, reals))
        roots[place, row] = u - np.where(place < reals, step.real, step)
        moving = np.abs(newton) > _SETTLED / degree * np.abs(u)
        place, row = place[moving], row[moving]
        if not len(row):
            break
    return roots.real + 1j * np.abs(roots.imag)


def _repulsion(u: Complexes, roots: Complexes, row: Ints, reals: int) -> Complexes:
    """Σ 1 / (u − z) over all other roots z. It only steers, so single precision will do."""
    others = np.vstack([np.ones_like(roots[:1]), roots, roots[reals:].conj()])
    x, y = (part.astype(np.float32).take(row, axis=1) for part in (others.real, others.imag))
    x -= u.real.astype(np.float32)
    y -= u.imag.astype(np.float32)
    # The floor makes a root's own term 0.
    squares = x * x
    squares += y * y
    squares += np.float32(1e-30)
    x /= squares
    y /= squares
    # Python's sum adds in one order, however many roots still move.
    return np.asarray(1j * sum(y) - sum(x))


def _polynomial(weights: Floats, stride: int, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Value and slope by Horner's rule in u^stride; the weights run along the first axis."""
    power, value = u**stride, u - weights[0]
    slope = np.zeros_like(value)
    for weight in weights[1:]:
        slope = slope * power + value
        value = value * power - weight
    return value, stride * u ** (stride - 1) * slope + power ** (len(weights) - 1)


def _checked(weights: Floats, stride: int, roots: Complexes, reals: int, tolerance: float) -> Complexes:
    """NaN unless each is a root by its residual, and none stands twice: together they have Vieta's sum."""
    terms = _polynomial(-weights, stride, np.abs(roots))[0]
    small = np.abs(_polynomial(weights, stride, roots)[0]) <= tolerance * terms
    total = 1 + roots.real.sum(axis=0) + roots[reals:].real.sum(axis=0)
    return np.where(small.all(axis=0) & (np.abs(total - weights[0]) < 1e-6), roots, complex(np.nan, np.nan))


def _from_companion(weights: Floats, tolerance: float) -> Complexes:
    m = weights.shape[1] - 1
    companion = np.tile(np.eye(2 * m + 1, k=-1), (len(weights), 1, 1))
    companion[:, 0, ::2] = weights
    roots = np.linalg.eigvals(companion).astype(np.complex128)
    upper = np.take_along_axis(roots, np.argsort(-roots.imag, axis=-1)[:, :m], axis=-1).T
    value, slope = _polynomial(weights.T, 2, upper)
    return _checked(weights.T, 2, upper - value / slope, 0, tolerance).T
