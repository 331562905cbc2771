"""All complex roots of Lotka's equation as a polynomial, by Aberth's simultaneous iteration.

With u = exp((r − r₁) step / 2) and weights c = φ exp(−r₁ a), the equation is u^(2m+1) = Σ c[j] u^(2(m−j)).
By Descartes' rule its only real root is 1, so the others are m conjugate pairs, all within the unit
circle. Following only their upper members costs a fraction of the companion matrix's eigenvalues.
"""

import numpy as np

from stablepop.demography._arrays import Bools, Complexes, Floats

_ITERATIONS = 80
# Convergence is cubic, so the step after one this small would be lost in rounding.
_SETTLED = 1e-7
# Pairs of roots held at a time: few enough to stay in the processor's cache.
_CELLS_AT_ONCE = 100_000


def upper_roots(weights: Floats, tolerance: float) -> Complexes:
    """The m roots above the real axis for each row of m + 1 `weights`; NaN for a row that fails its check."""
    rows, m = len(weights), weights.shape[1] - 1
    chunks = np.array_split(weights, min(rows, -(-rows * m**2 // _CELLS_AT_ONCE)))
    return np.concatenate([_checked(chunk, tolerance) for chunk in chunks])


def _checked(weights: Floats, tolerance: float) -> Complexes:
    roots = _iterate(weights)
    failed = ~_are_all_roots(weights, roots, tolerance)
    if failed.any():
        roots[failed] = _from_companion(weights[failed])
        roots[~_are_all_roots(weights, roots, tolerance)] = complex(np.nan, np.nan)
    return roots


def _iterate(weights: Floats) -> Complexes:
    m = weights.shape[1] - 1
    roots = _starting_points(weights)
    row, column = np.indices(roots.shape).reshape(2, -1)
    for _ in range(_ITERATIONS):
        u = roots[row, column]
        value, slope = _polynomial(weights.T[:, row], u)
        newton = value / slope
        # Every other root repels this one: each pair, its own conjugate and the real root.
        offset = u[:, None] - roots.real[row]
        offset[np.arange(len(u)), column] = 0
        pairs = offset / (offset * offset + (roots.imag**2)[row])
        repulsion = 2 * pairs.sum(axis=-1) + 1 / (2j * u.imag) + 1 / (u - 1)
        roots[row, column] = u - newton / (1 - newton * repulsion)
        moving = np.abs(newton) > _SETTLED / m * np.abs(u)
        row, column = row[moving], column[moving]
        if not len(row):
            break
    return roots.real + 1j * np.abs(roots.imag)


def _starting_points(weights: Floats) -> Complexes:
    m = weights.shape[1] - 1
    degrees = 2 * np.arange(m + 1) + 1
    # Most roots lie near the circle on which the last weights that matter balance the leading term.
    mattering = weights >= 1e-3 * weights.max(axis=-1, keepdims=True)
    last = (mattering * np.arange(m + 1)).max(axis=-1, keepdims=True)
    radius = np.take_along_axis(weights, last, axis=-1) ** (1 / degrees[last])
    return radius * np.exp(2j * np.pi * np.arange(1, m + 1) / degrees[-1])


def _polynomial(weights: Floats, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Value and slope by Horner's rule in u²; the weights run along the first axis."""
    m, square = len(weights) - 1, u * u
    value, slope = u - weights[0], np.zeros_like(u)
    for weight in weights[1:]:
        slope = slope * square + value
        value = value * square - weight
    return value, 2 * u * slope + square**m


def _are_all_roots(weights: Floats, roots: Complexes, tolerance: float) -> Bools:
    """Whether each is a root by its residual, and none stands twice: together they have Vieta's sum."""
    by_power, size = weights.T[..., None], np.abs(roots)
    terms = _polynomial(-by_power, size)[0]
    small = np.abs(_polynomial(by_power, roots)[0]) <= tolerance * terms
    return small.all(axis=-1) & (np.abs(1 + 2 * roots.real.sum(axis=-1) - weights[:, 0]) < 1e-6)


def _from_companion(weights: Floats) -> Complexes:
    m = weights.shape[1] - 1
    companion = np.tile(np.eye(2 * m + 1, k=-1), (len(weights), 1, 1))
    companion[:, 0, ::2] = weights
    roots = np.linalg.eigvals(companion).astype(np.complex128)
    upper = np.take_along_axis(roots, np.argsort(-roots.imag, axis=-1)[:, :m], axis=-1)
    value, slope = _polynomial(weights.T[..., None], upper)
    return upper - value / slope
