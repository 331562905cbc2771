"""The Leslie matrix, its roots and its stable vectors.

Roots come from the fertile block and vectors from recurrences: general eigenvector routines fail on
the full matrix, which is reducible.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._aberth import matrix_roots
from stablepop.demography._arrays import (
    Bools,
    Complexes,
    Floats,
    Ints,
    Texts,
    first_reason,
    floats,
    per_age,
    product_below,
    quiet,
    shares,
)
from stablepop.demography.lotka import real_root

__all__ = [
    "Leslie",
    "advance",
    "build",
    "damping_ratio",
    "dense",
    "diagnose",
    "dominant_root",
    "eigenvalues",
    "from_dense",
    "growth_rates",
    "is_primitive",
    "momentum",
    "reproductive_value",
    "stable_equivalent",
    "stable_vector",
]

# Dense blocks are solved this many cells at a time, so that memory does not grow with the batch.
_CELLS_AT_ONCE = 2_000_000
# Up to this many classes a general routine is as fast as the polynomial.
_SMALL_BLOCK = 15
_LARGEST_RESIDUAL = 1e-13


class Leslie(NamedTuple):
    """A Leslie matrix as two arrays by age class, of one length.

    `survival[..., x]` carries class x into the next. Its last entry is the corner of the matrix,
    which keeps the open class in itself: 0 where nobody outlives the last class.
    """

    first_row: Floats
    survival: Floats


@slips.checked(nLx=slips.person_years, fertility=slips.birth_rates, sex_ratio_at_birth=slips.sex_ratio)
@quiet
def build(
    nLx: ArrayLike, fertility: ArrayLike, sex_ratio_at_birth: ArrayLike, *, open_ended: bool = True
) -> Leslie:
    """The female matrix of person-years and of children of both sexes per woman-year, in equal classes.

    P[x] = L[x+n] / L[x] and F[x] = (L[0] / 2)(f[x] + P[x] f[x+n]) / (1 + sex ratio at birth). The last
    two P are T[ω] / T[ω−n], unless the last class is not `open_ended` and nobody outlives it.
    Keyfitz (1968), equations 2.1.1-2.1.9.
    """
    L, f = np.broadcast_arrays(floats(nLx), floats(fertility))
    survival = np.zeros(L.shape)
    survival[..., :-1] = L[..., 1:] / L[..., :-1]
    if open_ended:
        survival[..., -2:] = L[..., -1:] / (L[..., -2:-1] + L[..., -1:])
    survival[L == 0] = 0
    f_next = np.concatenate([f[..., 1:], f[..., -1:]], axis=-1)
    first_row = L[..., :1] / 2 * (f + survival * f_next) / (1 + per_age(sex_ratio_at_birth))
    return Leslie(first_row, survival)


@slips.checked(matrix=slips.leslie)
def dense(matrix: Leslie) -> Floats:
    """The square matrix, on the last two axes."""
    first_row, survival = _parts(matrix)
    size = first_row.shape[-1]
    square = np.zeros((*first_row.shape, size))
    square[..., 0, :] = first_row
    square[..., np.arange(1, size), np.arange(size - 1)] = survival[..., :-1]
    square[..., -1, -1] += survival[..., -1]
    return square


def from_dense(square: ArrayLike) -> Leslie:
    """The inverse of `dense`: a square array or DataFrame, whose cell [i, j] leads from class j to i."""
    square = floats(square)
    if square.ndim < 2 or square.shape[-1] != square.shape[-2]:
        raise ValueError(f"a Leslie matrix is square on its last two axes, not of the shape {square.shape}")
    size = square.shape[-1]
    classes = np.arange(size)
    # One class alone has no cell for a corner.
    survival = square[..., np.minimum(classes + 1, size - 1), classes] * (size > 1)
    matrix = Leslie(square[..., 0, :].copy(), survival)
    if (stray := np.nan_to_num(square) != np.nan_to_num(dense(matrix))).any():
        raise ValueError(
            f"the cell {np.argwhere(stray)[0].tolist()} is not 0, but a Leslie matrix has only a first row, "
            "the cells below the diagonal and a last corner; is it transposed?"
        )
    return matrix


@slips.checked(matrix=slips.leslie)
def advance(matrix: Leslie, population: ArrayLike) -> Floats:
    """The population one step later. Keyfitz (1968), equation 2.1.10."""
    first_row, survival = _parts(matrix)
    survivors = survival * floats(population)
    later = np.roll(survivors, 1, axis=-1)
    later[..., 0] = (first_row * floats(population)).sum(axis=-1)
    later[..., -1] += survivors[..., -1]
    return later


@slips.checked(matrix=slips.not_dense)
@quiet
def diagnose(matrix: Leslie) -> Texts:
    """Why a matrix has no stable population, or an empty string where it has one."""
    first_row, survival = _parts(matrix)
    return first_reason(
        {
            "invalid_matrix": ~_is_valid(matrix),
            "survival_above_1": slips.survival((first_row, survival), {}),
            "no_births": _fertile_size(matrix) == 0,
            "open_group_dominates": (survival[..., -1] >= dominant_root(matrix)) & (first_row[..., -1] == 0),
        }
    )


@slips.checked(matrix=slips.leslie)
def is_primitive(matrix: Leslie) -> Bools:
    """Whether every population converges to the stable one: the fertile classes have no common period.

    Keyfitz (1968), section 3.2.
    """
    fertile = _coefficients(matrix) > 0
    period = np.gcd.reduce(fertile * np.arange(1, fertile.shape[-1] + 1), axis=-1)
    return (period == 1) | _open_class_breeds(matrix)


@slips.checked(matrix=slips.leslie)
@quiet
def dominant_root(matrix: Leslie) -> Floats:
    """λ, the growth factor per step: the positive root of the fertile block.

    Keyfitz (1968), equations 3.2.2-3.2.4 (method A).
    """
    coefficients = _coefficients(matrix)
    root = np.exp(real_root(coefficients, np.arange(1, coefficients.shape[-1] + 1)))
    root = np.where(_is_valid(matrix), root, np.nan)
    # The characteristic equation is then not a sum over ages at childbearing.
    recurrent = _open_class_breeds(matrix) & ~np.isnan(root)
    if recurrent.any():
        root[recurrent] = np.linalg.eigvals(dense(_take(matrix, recurrent))).real.max(axis=-1)
    return root


@slips.checked(matrix=slips.leslie)
@quiet
def eigenvalues(matrix: Leslie) -> Complexes:
    """All roots of the fertile block, per step, padded with NaN to the number of classes.

    The positive root comes first, then the others by falling modulus; equal moduli go by rising
    frequency, and of a conjugate pair the upper member comes first. Older classes add only zeros, and
    the corner. Keyfitz (1968), equation 2.1.12 and section 3.2.
    """
    first_row, survival = _parts(matrix)
    sizes = np.where(_is_valid(matrix), _fertile_size(matrix), 0).reshape(-1)
    classes = first_row.shape[-1]
    flat = Leslie(first_row.reshape(-1, classes), survival.reshape(-1, classes))
    roots = np.full(flat.first_row.shape, complex(np.nan, np.nan))
    for size in np.unique(sizes[sizes > 0]):
        rows = np.flatnonzero(sizes == size)
        for some in np.array_split(rows, -(-len(rows) * size**2 // _CELLS_AT_ONCE)):
            block = Leslie(flat.first_row[some, :size], flat.survival[some, :size])
            if size < classes:
                block.survival[:, -1] = 0
            roots[some, :size] = _in_order(_all_roots(block))
    return roots.reshape(first_row.shape)


@slips.checked(roots=slips.not_matrix)
@quiet
def growth_rates(roots: ArrayLike, step: float) -> Complexes:
    """`eigenvalues` as rates per year, r = Log(λ) / step: one of each conjugate pair, then NaN.

    A negative root has the imaginary part π / step. Keyfitz (1968), equations 3.4.1-3.4.2.
    """
    roots = np.asarray(roots, dtype=np.complex128)
    upper = roots.imag >= 0
    rates = (np.log(np.abs(roots)) + 1j * np.abs(np.angle(roots))) / step
    rates = np.where(upper, rates, complex(np.nan, np.nan))
    return np.take_along_axis(rates, np.argsort(~upper, axis=-1, kind="stable"), axis=-1)


@slips.checked(roots=slips.not_matrix)
@quiet
def damping_ratio(roots: ArrayLike) -> Floats:
    """The dominant root over the next modulus among `eigenvalues`, per step; 1 means no convergence.

    Caswell (2001), chapter 4.
    """
    moduli = np.abs(np.asarray(roots))
    return np.maximum(moduli[..., 0] / moduli[..., 1], 1.0)


@slips.checked(matrix=slips.leslie)
@quiet
def stable_vector(matrix: Leslie, root: ArrayLike | None = None) -> Floats:
    """Shares of the stable population: the right vector of the dominant `root`, summing to 1.

    Keyfitz (1968), equations 3.2.5-3.2.6.
    """
    survival = _parts(matrix).survival
    root = dominant_root(matrix) if root is None else floats(root)
    vector = product_below(survival / root[..., None])
    vector[..., -1] *= np.where(root > survival[..., -1], root / (root - survival[..., -1]), np.nan)
    return shares(vector)


@slips.checked(matrix=slips.leslie)
@quiet
def reproductive_value(matrix: Leslie, root: ArrayLike | None = None) -> Floats:
    """The left vector of the dominant `root`, 1 in the first class. Keyfitz (1968), equation 3.2.14."""
    first_row, survival = _parts(matrix)
    root = dominant_root(matrix) if root is None else floats(root)
    value = np.empty(first_row.shape)
    value[..., -1] = np.where(first_row[..., -1] == 0, 0, first_row[..., -1] / (root - survival[..., -1]))
    for x in range(first_row.shape[-1] - 2, -1, -1):
        value[..., x] = (first_row[..., x] + survival[..., x] * value[..., x + 1]) / root
    return value / value[..., :1]


@slips.checked(matrix=slips.leslie)
@quiet
def stable_equivalent(matrix: Leslie, population: ArrayLike, root: ArrayLike | None = None) -> Floats:
    """The size, in persons, of the stable population with the same future: v·K / v·w.

    Keyfitz (1968), table 3.5.
    """
    root = dominant_root(matrix) if root is None else root
    value = reproductive_value(matrix, root)
    return (value * floats(population)).sum(axis=-1) / (value * stable_vector(matrix, root)).sum(axis=-1)


@slips.checked(matrix=slips.leslie)
@quiet
def momentum(matrix: Leslie, population: ArrayLike, nrr: ArrayLike) -> Floats:
    """The final over the present population when the first row is divided by `nrr` at once.

    It is the `stable_equivalent` of that matrix, which is stationary, over the population.
    """
    replacement = Leslie(floats(matrix.first_row) / per_age(nrr), matrix.survival)
    return stable_equivalent(replacement, population) / floats(population).sum(axis=-1)


def _parts(matrix: Leslie) -> Leslie:
    first_row, survival = floats(matrix.first_row), floats(matrix.survival)
    if first_row.shape[-1] != survival.shape[-1]:
        raise ValueError(
            f"the first row has {first_row.shape[-1]} classes and survival {survival.shape[-1]}; "
            "end survival with the corner of the matrix, 0 if the last class is closed"
        )
    return Leslie(*np.broadcast_arrays(first_row, survival))


def _take(matrix: Leslie, rows: Bools) -> Leslie:
    return Leslie(*(part[rows] for part in _parts(matrix)))


def _is_valid(matrix: Leslie) -> Bools:
    first_row, survival = _parts(matrix)
    return np.all(np.isfinite(first_row) & np.isfinite(survival) & (first_row >= 0) & (survival >= 0), -1)


@quiet
def _coefficients(matrix: Leslie) -> Floats:
    """Of the characteristic equation: the first row times survival to each class."""
    first_row, survival = _parts(matrix)
    return first_row * product_below(survival)


def _fertile_size(matrix: Leslie) -> Ints:
    fertile = _coefficients(matrix) > 0
    return (fertile * np.arange(1, fertile.shape[-1] + 1)).max(axis=-1)


def _open_class_breeds(matrix: Leslie) -> Bools:
    return (_coefficients(matrix)[..., -1] > 0) & (_parts(matrix).survival[..., -1] > 0)


def _all_roots(blocks: Leslie) -> Complexes:
    """From the characteristic polynomial, and as eigenvalues where it has no such form or fails its check."""
    roots = np.full(blocks.first_row.shape, complex(np.nan, np.nan))
    powers, plain = np.arange(1, blocks.first_row.shape[-1] + 1), ~_open_class_breeds(blocks)
    if len(powers) > _SMALL_BLOCK:
        coefficients = _coefficients(blocks)[plain]
        root = np.exp(real_root(coefficients, powers))[:, None]
        roots[plain] = root * matrix_roots(coefficients / root**powers, _LARGEST_RESIDUAL)
    failed = np.isnan(roots).any(axis=-1)
    roots[failed] = np.linalg.eigvals(dense(_take(blocks, failed)))
    return roots


def _in_order(roots: Complexes) -> Complexes:
    # Moduli that tie in theory differ in their last digits, by amounts that vary with the library.
    relative = np.round(np.abs(roots) / np.abs(roots).max(axis=-1, keepdims=True), 11)
    order = np.lexsort((-roots.imag, np.abs(np.angle(roots)), -relative), axis=-1)
    return np.take_along_axis(roots, order, axis=-1)
