"""The Leslie matrix taken apart: by its roots, by generations, and into wider age groups.

`roots` are `leslie.eigenvalues`, per step, or some of them; they must be distinct. They take the axis
before age in the results.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import ages, leslie
from stablepop.demography._arrays import Complexes, Floats, floats, quiet, shares, sum_above
from stablepop.demography.leslie import Leslie

__all__ = [
    "Split",
    "Vectors",
    "by_generation",
    "cohen_distance",
    "components",
    "condense",
    "expand",
    "split",
    "vectors",
]


class Split(NamedTuple):
    """Three parts that add up to a population."""

    stable: Floats
    first_wave: Floats
    remainder: Floats


class Vectors(NamedTuple):
    """By root and class."""

    right: Complexes
    left: Complexes


@slips.checked(matrix=slips.leslie, roots=slips.not_matrix)
@quiet
def vectors(matrix: Leslie, roots: ArrayLike) -> Vectors:
    """The right vectors k, 1 in the first class, and the left vectors h, scaled so that h·k = 1.

    Keyfitz (1968), equations 3.2.5-6 and 3.2.13-15.
    """
    first_row, survival = (floats(part)[..., None, :] for part in matrix)
    roots = np.asarray(roots, dtype=np.complex128)
    ratios = survival / roots[..., None]
    right = np.concatenate([np.ones_like(ratios[..., :1]), np.cumprod(ratios[..., :-1], axis=-1)], axis=-1)
    left = np.empty_like(right)
    left[..., -1] = np.where(first_row[..., -1] == 0, 0, first_row[..., -1] / (roots - survival[..., -1]))
    for x in range(right.shape[-1] - 2, -1, -1):
        left[..., x] = (first_row[..., x] + survival[..., x] * left[..., x + 1]) / roots
    # The terms of the characteristic equation sum to 1, so h k is their sum from an age up, and also 1 less
    # their sum below it. For a small root they are large and cancel, so the smaller side is taken.
    terms = np.where(first_row == 0, 0, first_row * right / roots[..., None])
    below, size = np.cumsum(terms, axis=-1)[..., :-1], np.abs(terms)
    smaller_below = 1 + np.cumsum(size, axis=-1)[..., :-1] < sum_above(size)[..., 1:]
    left[..., 0] = 1
    left[..., 1:] = np.where(smaller_below, (1 - below) / right[..., 1:], left[..., 1:])
    right[..., -1] /= 1 - ratios[..., -1]
    return Vectors(right, left / _dot(left, right)[..., None])


@slips.checked(matrix=slips.leslie, roots=slips.not_matrix)
@quiet
def components(matrix: Leslie, roots: ArrayLike) -> Complexes:
    """The spectral components Z = k h, on the last two axes; the fertile block's power t is Σ λ^t Z.

    Keyfitz (1968), equations 3.2.27-34.
    """
    right, left = vectors(matrix, roots)
    return right[..., :, None] * left[..., None, :]


@slips.checked(matrix=slips.leslie, roots=slips.not_matrix)
@quiet
def expand(matrix: Leslie, roots: ArrayLike, population: ArrayLike) -> Complexes:
    """Z K: the part of a population, in persons by class, that each root multiplies at every step.

    Keyfitz (1968), equations 3.2.17-26.
    """
    right, left = vectors(matrix, roots)
    return right * _dot(left, floats(population)[..., None, :])[..., None]


@slips.checked(matrix=slips.leslie, roots=slips.not_matrix)
@quiet
def split(matrix: Leslie, roots: ArrayLike, population: ArrayLike) -> Split:
    """A population as its stable part, the wave of the second root and its conjugate, and the rest.

    The wave swells with age, so the split says little beyond the fertile ages. Keyfitz (1968), table 3.8.
    """
    roots = np.asarray(roots)[..., :2]
    parts, second = expand(matrix, roots, population).real, roots[..., 1:]
    wave = np.where(np.isnan(second), 0, parts[..., 1, :] * np.where(second.imag == 0, 1, 2))
    return Split(parts[..., 0, :], wave, floats(population) - parts[..., 0, :] - wave)


@slips.checked(matrix=slips.leslie)
@quiet
def cohen_distance(matrix: Leslie, population: ArrayLike) -> Floats:
    """D1: the gaps of the shares n from their stable equivalent, in all steps to come. Cohen (1979).

    It adds the absolute values of y = Σ [(A / λ)^t n − (v·n / v·w) w], and is NaN where that has no limit.
    """
    root = leslie.dominant_root(matrix)
    stable, survival = leslie.stable_vector(matrix, root), floats(matrix.survival) / root[..., None]

    def transient(vector: Floats) -> Floats:
        return vector - stable * leslie.stable_equivalent(matrix, vector, root)[..., None]

    # y − A y / λ is the first gap. That fixes y, class by class, but for a multiple of w.
    total = transient(shares(population))
    for x in range(1, total.shape[-1]):
        total[..., x] += survival[..., x - 1] * total[..., x - 1]
    total[..., -1] /= 1 - survival[..., -1]
    return np.where(leslie.is_primitive(matrix), np.abs(transient(total)).sum(axis=-1), np.nan)


@slips.checked(matrix=slips.leslie)
def by_generation(matrix: Leslie, population: ArrayLike, steps: int, generations: int) -> Floats:
    """The population after so many `steps`, with an axis before age for its first `generations`.

    Generation 0 is the survivors of those alive at the start. Keyfitz (1968), tables 5.6 and 5.7.
    """
    first_row, survival, population = np.broadcast_arrays(*map(floats, (*matrix, population)))
    each = Leslie(first_row[..., None, :], survival[..., None, :])
    persons = np.zeros((*population.shape[:-1], generations, population.shape[-1]))
    persons[..., 0, :] = population
    for _ in range(steps):
        persons = leslie.advance(each, persons)
        persons[..., 0] = np.roll(persons[..., 0], 1, axis=-1)
        persons[..., 0, 0] = 0
    return persons


@quiet
def condense(square: ArrayLike | Leslie, stable: ArrayLike, starts: ArrayLike, power: int) -> Floats:
    """A `power` of a square or Leslie matrix over wider groups, which begin at the classes `starts`.

    Classes count by their `stable` shares, so the dominant root survives, and no other. For groups of
    three classes the power is 3. Keyfitz (1968), equations 2.2.1-3.
    """
    stable = floats(stable)
    classes = np.arange(stable.shape[-1])
    weights = ages.pool(np.eye(len(classes)), classes, starts).T * stable[..., None, :]
    moved = weights
    for _ in range(power):
        if isinstance(square, Leslie):
            moved = leslie.advance(Leslie(*(floats(part)[..., None, :] for part in square)), moved)
        else:
            moved = moved @ floats(square).swapaxes(-1, -2)
    sizes = weights.sum(axis=-1, keepdims=True)
    return np.where(sizes == 0, 0, ages.pool(moved, classes, starts) / sizes).swapaxes(-1, -2)


def _dot(left: np.ndarray, right: np.ndarray) -> Complexes:
    # A small root's right vector may overflow past the fertile ages, where the left one is 0.
    return np.where(left == 0, 0, left * right).sum(axis=-1)
