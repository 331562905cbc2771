"""Von Foerster's equation ∂u/∂t + ∂u/∂a = −μ(a) u, for the density u of a population over age and time."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, non_negative, probability, quiet

__all__ = ["density"]


@quiet
def density(start: ArrayLike, lx: ArrayLike, births: ArrayLike) -> Floats:
    """u by (..., time, age), in persons per year of age, at ages and times 0, h, 2h, ... of any one step h.

    `start` is u at time 0 and `lx` the survivors, at the same ages. `births` are per year at each time;
    `renewal.births` gives them from fertility. Exactly, u is u(a − t, 0) l(a) / l(a − t) where a ≥ t,
    and B(t − a) l(a) / l(0) elsewhere. Knolle, section 1, equations 1-3.
    """
    lx, births = non_negative(lx), non_negative(births)
    following = np.concatenate([lx[..., 1:], 0 * lx[..., :1]], axis=-1)
    survival = np.where(lx == 0, 0, probability(following / lx))
    rows = [non_negative(start) + 0 * survival + 0 * births[..., :1]]
    for time in range(1, births.shape[-1]):
        rows.append(np.roll(rows[-1] * survival, 1, axis=-1))
        rows[-1][..., 0] = births[..., time]
    return np.stack(rows, axis=-2)
