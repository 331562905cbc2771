"""Death rates of a whole population, with and without the effect of its ages."""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, quiet, shares

__all__ = ["WHO_STANDARD", "direct", "indirect"]

WHO_STANDARD = np.ravel(
    [
        [88569, 86870, 85970, 84670, 82171, 79272, 76073],
        [71475, 65877, 60379, 53681, 45484, 37187, 29590],
        [22092, 15195, 9097, 4398, 1500, 400, 50],
    ]
)
"""The WHO World Standard Population 2000-2025 (Ahmad and others, 2001), per million, at 0-4, ..., 100+."""
WHO_STANDARD.flags.writeable = False


@quiet
def direct(mx: ArrayLike, standard_population: ArrayLike) -> Floats:
    """The rates `mx` on the standard's ages, per person-year: Σ K′ M / Σ K′.

    With a population's own ages as the standard this is its crude rate. Keyfitz (1968), section 1.1.
    """
    return (floats(mx) * shares(standard_population)).sum(axis=-1)


@quiet
def indirect(
    deaths: ArrayLike, population: ArrayLike, standard_mx: ArrayLike, standard_population: ArrayLike
) -> Floats:
    """The standard's crude rate times observed over expected deaths, per person-year: d′ D / Σ K M′.

    `deaths` is one yearly total for each population. Keyfitz (1968), section 1.1 and table 1.1.
    """
    expected = (floats(population) * floats(standard_mx)).sum(axis=-1)
    return direct(standard_mx, standard_population) * floats(deaths) / expected
