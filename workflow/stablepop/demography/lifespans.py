"""How unequal lifespans are, and the ages at which two life expectancies part."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, quiet, sum_above

__all__ = ["Disparity", "arriaga", "disparity"]


class Disparity(NamedTuple):
    """For those alive at each age: the years that a death cuts off, those over e, and Gini's coefficient."""

    e_dagger: Floats
    entropy: Floats
    gini: Floats


@quiet
def disparity(lx: ArrayLike, ax: ArrayLike, ex: ArrayLike, ages: ArrayLike) -> Disparity:
    """The spread of the years that remain, from a life table's columns. The last group is open.

    e† = Σ d [e(x) + (a / n)(e(x+n) − e(x))] / l (Vaupel and Canudas-Romo 2003), the entropy is e† / e
    (Keyfitz 1977), and Gini's coefficient is the mean difference between two lives over 2e (Shkolnikov,
    Andreev and Begun 2003). All who die in a group are taken to die at one age, so wide groups understate
    Gini's.
    """
    lx, ages = floats(lx), floats(ages)
    ax, ex = (np.where(lx == 0, 0, column) for column in (floats(ax), floats(ex)))
    outliving = _next(lx)
    lost = ex + ax / np.diff(ages, append=np.inf) * (_next(ex) - ex)
    e_dagger = sum_above((lx - outliving) * lost) / lx
    # Two lives differ by the span between successive ages at death whenever just one of them outlives it.
    spans = outliving * (_next(ages + ax) - ages - ax)
    gini = (sum_above(spans) - sum_above(spans * outliving) / lx) / (lx * ex)
    return Disparity(e_dagger, e_dagger / ex, gini)


def arriaga(
    base_lx: ArrayLike, base_ex: ArrayLike, lx: ArrayLike, ex: ArrayLike, *, symmetric: bool = False
) -> Floats:
    """The years that each group's mortality adds to e less the base's e, at the first age. Arriaga (1984).

    His direct and indirect effects come to g(x) − g(x+n), with g = l′ (e − e′) and a prime for the base, so
    the parts of wider groups are the sums of the finer ones. If `symmetric`, l′ is the mean of the two
    tables' l, and swapping the tables only changes the sign.
    """
    base, own = (column / column[..., :1] for column in (floats(base_lx), floats(lx)))
    # Ages that one table does not reach have no e to compare, and count with the last that both do.
    gap = np.where(base * own == 0, 0, floats(ex) - floats(base_ex))
    remaining = ((base + own) / 2 if symmetric else base) * gap
    return remaining - _next(remaining)


def _next(values: Floats) -> Floats:
    """Each group's value for the next older one; 0 after the last."""
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)
