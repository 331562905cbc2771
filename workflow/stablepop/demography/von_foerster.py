"""Von Foerster's equation ∂u/∂t + ∂u/∂a = −μ(a) u, for the density u of a population over age and time.

Ages 0, h, 2h, ... and times 0, h, 2h, ... share one step h. `start` is the density at time 0, in persons
per year of age, and `lx` the survivors to the same exact ages; nobody outlives the last.
"""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, quiet
from stablepop.demography._bounds import non_negative, probability

__all__ = ["births", "density"]


@quiet
def density(start: ArrayLike, lx: ArrayLike, births: ArrayLike) -> Floats:
    """u by (..., time, age), given the `births` per year at each time; exact, whatever the step.

    It is u(a − t, 0) l(a) / l(a − t) where a ≥ t, and B(t − a) l(a) / l(0) elsewhere. Knolle, section 1,
    equations 1-3.
    """
    births, survival = non_negative(births), _survival(lx)
    rows = [non_negative(start) + 0 * survival + 0 * births[..., :1]]
    for time in range(1, births.shape[-1]):
        rows.append(_older(rows[-1], survival, births[..., time]))
    return np.stack(rows, axis=-2)


@quiet
def births(start: ArrayLike, lx: ArrayLike, maternity: ArrayLike, step: float, steps: int) -> Floats:
    """Births per year at times 0 to `steps` × `step`, when B(t) = ∫ m(a) u(a, t) da closes the equation.

    `maternity` is daughters per woman-year at the exact ages. The integral is by trapezoids, so the
    error falls with the square of the `step`. Knolle, section 2, equations 4-5.
    """
    survival = _survival(lx)
    ends = np.ones(survival.shape[-1])
    ends[[0, -1]] = 0.5
    weights = step * ends * non_negative(maternity)
    u = non_negative(start) + 0 * survival * weights
    found = [(weights * u).sum(axis=-1)]
    # The density jumps along a = t unless the start agrees with its own births; trapezoids need its mean.
    u[..., 0] = (u[..., 0] + found[0]) / 2
    for _ in range(steps):
        u = _older(u, survival, 0)
        u[..., 0] = (weights * u).sum(axis=-1) / non_negative(1 - weights[..., 0])
        found.append(u[..., 0].copy())
    return np.stack(found, axis=-1)


def _survival(lx: ArrayLike) -> Floats:
    """From each age to the next."""
    lx = non_negative(lx)
    following = np.concatenate([lx[..., 1:], 0 * lx[..., :1]], axis=-1)
    return np.where(lx == 0, 0, probability(following / lx))


def _older(u: Floats, survival: Floats, newborn: ArrayLike) -> Floats:
    later = np.roll(u * survival, 1, axis=-1)
    later[..., 0] = newborn
    return later
