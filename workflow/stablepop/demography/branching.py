"""The descendants of one person, and the extinction of the line, as a Galton-Watson process.

`offspring` holds counts or shares of people by their number of successors 0, 1, 2, ... on the last
axis: of women by daughters who grow up, say, as `family_size.thin` gives them.
"""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, distribution, per_age, probability, quiet, sum_above
from stablepop.demography.lotka import real_root

__all__ = ["descendants", "extinction", "generating_function", "geometric_extinction", "sensitivity"]


@quiet
def extinction(offspring: ArrayLike) -> Floats:
    """The chance that a line dies out in the end: the smallest root of s = f(s) = Σ π[i] s^i.

    It is 1 where the mean is at most 1 and some have no successor. Keyfitz (1968), equation 18.1.3;
    Lotka (1939), equations 313-323.
    """
    pi = distribution(offspring)
    none = pi[..., 0]
    if pi.shape[-1] < 3:
        return np.sign(none)
    # Dividing out the root s = 1 leaves Σ P(more than k) s^k = π[0] over k ≥ 1. That is Lotka's equation
    # in s = exp(−r), and keeps its digits where the two roots meet.
    more = sum_above(pi)[..., 2:]
    root = np.exp(-real_root(more / none[..., None], np.arange(1, pi.shape[-1] - 1)))
    return np.where((none == 0) | (more[..., 0] == 0), np.sign(none), np.minimum(root, 1))


@quiet
def generating_function(offspring: ArrayLike, generations: int, s: ArrayLike = 0) -> Floats:
    """s, f(s), f(f(s)), ... on the last axis, for generations 0 to `generations`.

    At s = 0 these are the chances that the line has died out by each. Keyfitz (1968), equations
    18.1.1-18.1.2 and table 18.1.
    """
    coefficients = np.moveaxis(distribution(offspring), -1, 0)
    values = [probability(s) + 0 * coefficients[0]]
    for _ in range(generations):
        values.append(np.polynomial.polynomial.polyval(values[-1], coefficients, tensor=False))
    return np.stack(values, axis=-1)


@quiet
def descendants(offspring: ArrayLike, generations: int, size: int, founders: int = 1) -> Floats:
    """The chances of 0, 1, ..., `size` − 1 descendants of the `founders` in a generation, on the last axis.

    These are the first coefficients of the iterated generating function, exact whatever the `size`.
    Keyfitz (1968), equations 18.1.4-18.1.5.
    """
    pi = distribution(offspring)
    blank = np.zeros(size) * pi[..., :1]
    series = blank + np.eye(1, size, 1)[0]
    for _ in range(generations):
        composed = blank
        for i in range(pi.shape[-1] - 1, -1, -1):
            composed = _product(composed, series)
            composed[..., 0] += pi[..., i]
        series = composed
    total = blank + np.eye(1, size)[0]
    for _ in range(founders):
        total = _product(total, series)
    return total


@quiet
def geometric_extinction(none: ArrayLike, one: ArrayLike) -> Floats:
    """Lotka's short cut from the shares with no successor and with one: π[0] / (1 − π[1] / (1 − π[0])).

    Exact if the shares from π[1] on are geometric. Keyfitz (1968), equation 18.2.10; Lotka (1939),
    equation 335.
    """
    none, one = probability(none), probability(one)
    more = 1 - none - one
    root = np.where(more > 0, np.minimum(none * (1 - none) / more, 1), np.sign(none))
    return np.where(more > -1e-12, root, np.nan)


@quiet
def sensitivity(offspring: ArrayLike) -> Floats:
    """q^i / (1 − f′(q)) for each number of successors i, q being the chance of `extinction`.

    Moving a small share δ from j to i changes q by δ times entry i less entry j. That fails near a
    mean of 1. Keyfitz (1968), equation 18.3.1.
    """
    pi = distribution(offspring)
    number = np.arange(pi.shape[-1])
    powers = per_age(extinction(pi)) ** number
    slope = (number[1:] * pi[..., 1:] * powers[..., :-1]).sum(axis=-1, keepdims=True)
    return powers / (1 - slope)


def _product(first: Floats, second: Floats) -> Floats:
    """Of two power series, to their own length. An FFT would lose the digits of small chances."""
    size = first.shape[-1]
    result = np.zeros(first.shape)
    for k in range(size):
        result[..., k:] += first[..., k, None] * second[..., : size - k]
    return result
