"""Linear algebra on the last two axes, in which one bad matrix gives NaN instead of failing its batch."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Bools, Complexes, Floats, floats


def square(matrix: ArrayLike) -> Floats:
    matrix = floats(matrix)
    if matrix.ndim < 2 or matrix.shape[-1] != matrix.shape[-2]:
        raise ValueError(f"the last two axes must hold a square matrix, not the shape {matrix.shape}")
    return matrix


def from_rows(*rows: list[ArrayLike]) -> Floats:
    """The matrices of cells that are each one value, or one per population."""
    cells = np.stack(np.broadcast_arrays(*(floats(cell) for row in rows for cell in row)), axis=-1)
    return cells.reshape(*cells.shape[:-1], len(rows), -1)


def exponential(matrix: Floats) -> Floats:
    from scipy.linalg import expm

    good = _is_finite(matrix)
    return np.where(good[..., None, None], expm(_or_identity(matrix, good)), np.nan)


def solve(matrix: np.ndarray, vector: np.ndarray, worst_condition: float = 1e14) -> np.ndarray:
    good = _is_finite(matrix)
    good = good & (np.linalg.cond(_or_identity(matrix, good)) < worst_condition)
    solution = np.linalg.solve(_or_identity(matrix, good), vector[..., None])[..., 0]
    return np.where(good[..., None], solution, np.nan)


def eigen(matrix: Floats) -> tuple[Complexes, Complexes]:
    """Roots by falling real part, the upper of a conjugate pair first, and their vectors as columns."""
    good = _is_finite(matrix)
    roots, vectors = (part.astype(np.complex128) for part in np.linalg.eig(_or_identity(matrix, good)))
    order = np.lexsort((-roots.imag, -roots.real), axis=-1)
    missing = complex(np.nan, np.nan)
    return (
        np.where(good[..., None], np.take_along_axis(roots, order, axis=-1), missing),
        np.where(good[..., None, None], np.take_along_axis(vectors, order[..., None, :], axis=-1), missing),
    )


def _is_finite(matrix: np.ndarray) -> Bools:
    return np.asarray(np.isfinite(matrix).all(axis=(-2, -1)))


def _or_identity(matrix: np.ndarray, good: Bools) -> np.ndarray:
    return np.where(good[..., None, None], matrix, np.eye(matrix.shape[-1]))
