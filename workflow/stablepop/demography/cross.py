"""One population's mortality with another's fertility, and what each contributes to a difference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import lotka, stable
from stablepop.demography._arrays import Floats, floats, quiet

__all__ = ["Effects", "Measures", "decompose", "measures"]


class Measures(NamedTuple):
    """The `stable.Structure` of a stable population, and its r per year."""

    under_15: Floats
    over_65: Floats
    dependency: Floats
    mean_age: Floats
    r: Floats


class Effects(NamedTuple):
    """Three parts that add up to a difference."""

    fertility: Floats
    mortality: Floats
    interaction: Floats


@slips.checked(nLx=slips.person_years, daughters=slips.birth_rates)
@quiet
def measures(nLx: ArrayLike, daughters: ArrayLike, step: float, mean_ages: ArrayLike) -> Measures:
    """The stable population of these person-years and these `daughters` per woman-year.

    Both are by classes of `step` years from 0, and `mean_ages` differs from their midpoints only in the
    open class. The leading axes broadcast, so `nLx[:, None]` with `daughters[None]` gives every pair.
    Where the open class dominates, only r is given. Keyfitz's article on age and sex, table 1.
    """
    L = floats(nLx)
    classes = step * floats(range(L.shape[-1]))
    r = lotka.real_root(L * floats(daughters), classes + step / 2)
    shares = stable.age_distribution(
        L, mean_ages, np.where(stable.open_group_dominates(L, r, step), np.nan, r)
    )
    return Measures(*stable.structure(shares, classes, mean_ages), r)


def decompose(
    base: ArrayLike, new_fertility: ArrayLike, new_mortality: ArrayLike, both: ArrayLike
) -> Effects:
    """The split of `both` − `base`, from a measure with neither, one or both of the schedules replaced.

    Each effect starts from the base. For the mean of the two directions, add half the interaction to
    each. Keyfitz (1968), section 7.4.
    """
    fertility, mortality = floats(new_fertility) - floats(base), floats(new_mortality) - floats(base)
    return Effects(fertility, mortality, floats(both) - floats(base) - fertility - mortality)
