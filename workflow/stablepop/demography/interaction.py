"""Populations that act on each other: linear systems, Lotka-Volterra systems, equilibria and stability.

The last axis is the species or group. In a matrix, the cell [i, j] is the effect of j on i. A path has
its times on the axis before the last.
"""

from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import (
    Bools,
    Complexes,
    Floats,
    Texts,
    first_reason,
    floats,
    non_negative,
    quiet,
)
from stablepop.demography._matrices import eigen, exponential, solve, square

__all__ = [
    "Equilibria",
    "Modes",
    "Stability",
    "equilibria",
    "linear_modes",
    "linear_path",
    "stability",
    "volterra_invariant",
    "volterra_path",
]

# Rounding splits a double root by about the square root of the machine's precision.
_SAME_ROOT = 1e-7
_ZERO_ROOT = 1e-12
_TAYLOR_ORDER = 20


class Modes(NamedTuple):
    """N_i(t) = Σ_j `coefficients`[..., i, j] exp(`roots`[..., j] t); the roots go by falling real part."""

    roots: Complexes
    coefficients: Complexes


class Stability(NamedTuple):
    roots: Complexes
    """Per year, by falling real part."""
    kind: Texts
    stable: Bools
    """Whether every small disturbance dies away."""


class Equilibria(NamedTuple):
    """One row for each set of species present, from none to all; `sizes` has the species last."""

    sizes: Floats
    feasible: Bools
    """Whether every species of the set has a positive size."""
    stability: Stability


@quiet
def linear_path(rates: ArrayLike, start: ArrayLike, times: ArrayLike, *, step: float | None = None) -> Floats:
    """The solution of N′ = A N at `times`, in years: exp(A t) N(0), which also holds for repeated roots.

    With a `step`, the rates act once in each step: (I + step A)^(t / step) N(0). Nothing keeps a size
    from turning negative. Keyfitz (1968), equations 12.1.1 and 14.1.13.
    """
    rates, times = square(rates), _times(times)
    if step is None:
        carry = exponential(rates[..., None, :, :] * times[:, None, None])
    else:
        counts = np.round(times / step)
        if step <= 0 or not np.allclose(counts * step, times):
            raise ValueError(f"the step must be positive and every time a multiple of it, not of {step}")
        once = np.eye(rates.shape[-1]) + step * rates
        carry = np.stack([np.linalg.matrix_power(once, int(count)) for count in counts], axis=-3)
    return np.matvec(carry, floats(start)[..., None, :])


@quiet
def linear_modes(rates: ArrayLike, start: ArrayLike) -> Modes:
    """The solution of N′ = A N as a sum of exponentials; the first column is the stable equivalent.

    The coefficients are NaN where a repeated root needs a term in t exp(λt). Keyfitz (1968), equations
    12.1.6-12.1.7.
    """
    roots, vectors = eigen(square(rates))
    weights = solve(vectors, floats(start), worst_condition=1 / _SAME_ROOT)
    return Modes(roots, vectors * weights[..., None, :])


@quiet
def stability(jacobian: ArrayLike) -> Stability:
    """The kind of an equilibrium, from the derivatives of the rates of change there: A, if they are linear.

    A `saddle`, or a `stable` or `unstable` `node`, `degenerate node` (a repeated root) or `focus`
    (cycles). The roots cannot decide a non-linear system at a `centre` (undamped cycles) or a `neutral`
    point (a zero root). Keyfitz (1968), table 12.2; Lotka (1939), part I, equations 4-22.
    """
    jacobian = square(jacobian)
    roots = eigen(jacobian)[0]
    scale = np.abs(roots).max(axis=-1, keepdims=True)
    rising, falling = roots.real > _ZERO_ROOT * scale, roots.real < -_ZERO_ROOT * scale
    waves = np.abs(roots.imag) > _SAME_ROOT * scale
    repeated = (np.abs(np.diff(roots, axis=-1)) <= 2 * _SAME_ROOT * scale).any(axis=-1)
    stable, unstable = falling.all(axis=-1), rising.any(axis=-1)
    kind = first_reason(
        {
            "": np.isnan(scale[..., 0]),
            "saddle": unstable & falling.any(axis=-1),
            "stable focus": stable & waves.any(axis=-1),
            "stable degenerate node": stable & repeated,
            "stable node": stable,
            "unstable focus": unstable & waves.any(axis=-1),
            "unstable degenerate node": unstable & repeated,
            "unstable node": unstable,
            "centre": (waves & ~falling).any(axis=-1),
            "neutral": ~stable,
        }
    )
    return Stability(roots, kind, stable)


@quiet
def equilibria(growth: ArrayLike, effects: ArrayLike) -> Equilibria:
    """All 2^k equilibria of k species with N′ = N (r + A N), and their stability.

    `growth` is r, per year, and `effects` is A, per year and individual. The sets count in binary with
    the first species fastest: none, the first, the second, both. A set that has no single equilibrium
    gives NaN. Keyfitz (1968), sections 12.2-12.3.
    """
    r, effects = floats(growth)[..., None, :], square(effects)[..., None, :, :]
    identity = np.eye(effects.shape[-1])
    present = np.array(list(product([False, True], repeat=len(identity))))[:, ::-1]
    among = present[:, :, None] & present[:, None, :]
    # Absent species get the equation N = 0, scaled like the others so as not to spoil the condition.
    scale = np.abs(np.where(among, effects, 0)).max(axis=(-2, -1), keepdims=True)
    sizes = solve(np.where(among, effects, identity * np.where(scale > 0, scale, 1) * ~among), -r * present)
    sizes = np.where(present, sizes, sizes * 0) + 0.0
    # Species that are present do not grow at their equilibrium, by its definition.
    invasion = np.where(present, 0, r + np.matvec(effects, sizes))
    jacobian = sizes[..., None] * effects + identity * invasion[..., None]
    feasible = np.asarray(np.where(present, sizes > 0, sizes == 0).all(axis=-1))
    return Equilibria(sizes, feasible, stability(jacobian))


@quiet
def volterra_path(growth: ArrayLike, effects: ArrayLike, start: ArrayLike, times: ArrayLike) -> Floats:
    """The solution of N′ = N (r + A N) at rising `times`, in years; NaN once a population has exploded.

    Each population takes its own steps along its Taylor series, where SciPy's solvers would tie a
    batch to one step and fail with its worst member. Keyfitz (1968), equations 12.2.1 and 12.3.1.
    """
    r, effects, gaps = floats(growth), square(effects), np.diff(_times(times), prepend=0)
    if (gaps < 0).any():
        raise ValueError("times must rise from 0")
    sizes = non_negative(start) + 0 * (r + effects.sum(axis=-1))
    path = []
    for gap in gaps:
        left = np.full((*sizes.shape[:-1], 1), gap)
        while (moving := left > 0).any():
            series = _taylor_series(r, effects, sizes)
            reach = [(1e-16 / np.abs(series[k])) ** (1 / k) for k in (_TAYLOR_ORDER - 1, _TAYLOR_ORDER)]
            step = np.minimum(left, np.minimum(*reach).min(axis=-1, keepdims=True))
            step = np.where(step > 0, step, np.nan)
            factor = np.polynomial.polynomial.polyval(step, series, tensor=False)
            sizes, left = np.where(moving, sizes * factor, sizes), left - step
        path.append(sizes)
    return np.stack(path, axis=-2)


@quiet
def volterra_invariant(growth: ArrayLike, effects: ArrayLike, sizes: ArrayLike) -> Floats:
    """N₁^c N₂^a exp(−d N₁ − b N₂), which is constant on each cycle of prey and predator.

    For `growth` = [a, −c] and `effects` = [[0, −b], [d, 0]]; NaN where a species acts on itself.
    Keyfitz (1968), equation 12.2.4.
    """
    r, effects, sizes = floats(growth), square(effects), non_negative(sizes)
    if effects.shape[-1] != 2:
        raise ValueError("the invariant is that of two species")
    prey, predators = sizes[..., 0], sizes[..., 1]
    powers = prey ** -r[..., 1] * predators ** r[..., 0]
    value = powers * np.exp(effects[..., 0, 1] * predators - effects[..., 1, 0] * prey)
    return np.where((effects[..., 0, 0] == 0) & (effects[..., 1, 1] == 0), value, np.nan)


def _times(times: ArrayLike) -> Floats:
    times = floats(times)
    if times.ndim != 1 or not len(times) or not np.isfinite(times).all():
        raise ValueError("times must be a list of one or more finite numbers, the same for all populations")
    return times


def _taylor_series(r: Floats, effects: Floats, sizes: Floats) -> Floats:
    """Coefficients of N(t) / N(0) on the first axis, from those of the growth rate r + A N."""
    series, rate = [np.ones_like(sizes)], [r + np.matvec(effects, sizes)]
    for k in range(1, _TAYLOR_ORDER + 1):
        series.append(reduce(np.add, map(np.multiply, series, reversed(rate))) / k)
        rate.append(np.matvec(effects, sizes * series[-1]))
    return np.array(series)
