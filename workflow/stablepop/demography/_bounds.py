"""Arguments with NaN in place of impossible values, so that only their own population is lost."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, quiet, shares


def non_negative(values: ArrayLike) -> Floats:
    values = floats(values)
    return np.where(values >= 0, values, np.nan)


def probability(values: ArrayLike) -> Floats:
    values = non_negative(values)
    return np.where(values <= 1, values, np.nan)


@quiet
def distribution(counts: ArrayLike) -> Floats:
    """Counts or shares along the last axis, as shares."""
    return shares(non_negative(counts))
