"""Age groups and the distance between two age distributions."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, quiet, shares

__all__ = ["dissimilarity", "pool"]


def pool(values: ArrayLike, ages: ArrayLike, groups: ArrayLike) -> Floats:
    """Sums over wider age groups. `ages` and `groups` are lower bounds, and the last of each is open."""
    values, ages, groups = floats(values), np.asarray(ages), np.asarray(groups)
    if values.shape[-1] != len(ages):
        raise ValueError(f"{values.shape[-1]} values were given for {len(ages)} ages")
    starts = np.searchsorted(ages, groups)
    if starts[0] or (starts[1:] <= starts[:-1]).any() or (ages.take(starts, mode="clip") != groups).any():
        raise ValueError(f"groups {groups.tolist()} cannot be made from ages {ages.tolist()}")
    return np.add.reduceat(values, starts, axis=-1)


@quiet
def dissimilarity(first: ArrayLike, second: ArrayLike) -> Floats:
    """Keyfitz's Δ, in percentage points: half the sum of absolute differences between two sets of shares.

    Counts and shares serve alike. Keyfitz (1968), section 3.1 and table 3.2.
    """
    return 50 * np.abs(shares(first) - shares(second)).sum(axis=-1)
