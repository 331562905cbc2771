"""Cohort life tables, read along the diagonals of period ones in the Lexis diagram.

Dates are in calendar years, and the life table is that of Keyfitz (1968), section 1.1.
"""

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import life_table
from stablepop.demography._arrays import Floats, floats, quiet
from stablepop.demography.life_table import LifeTable

__all__ = ["dates_lived", "from_periods"]


def dates_lived(born: ArrayLike, ages: ArrayLike, infant_ax: ArrayLike) -> Floats:
    """The date whose period rate a cohort meets in each group: its mean date of birth plus the mid-age.

    Deaths in the first group come early, `infant_ax` years after birth. The open group counts as wide as
    the one below it.
    """
    ages = floats(ages)
    widths = np.diff(ages)
    dates = floats(born)[..., None] + ages + np.append(widths, widths[-1]) / 2
    dates[..., 0] = floats(born) + floats(infant_ax)
    return dates


@slips.checked(mx=slips.death_rates)
@quiet
def from_periods(
    mx: ArrayLike, ax: ArrayLike, ages: ArrayLike, dates: ArrayLike, lived: ArrayLike, max_gap: float = np.inf
) -> LifeTable:
    """The life tables of cohorts, from period `mx` and `ax` with rising `dates` on the axis before age.

    `lived`, from `dates_lived`, has a row for each cohort, and so has the result. Each rate is interpolated
    in a straight line between the two periods around its date, which for single years and ages is the mean
    of the two Lexis squares that the cohort crosses. A cohort is followed until its date leaves the periods
    or falls between two more than `max_gap` years apart; then it is NaN, as are all its `Tx` and `ex`.
    """
    dates, lived = floats(dates), floats(lived)
    position = np.interp(lived, dates, np.arange(len(dates)), left=np.nan, right=np.nan)
    lower, upper = (side(np.nan_to_num(position)).astype(int) for side in (np.floor, np.ceil))
    weight = np.where(dates[upper] - dates[lower] <= max_gap, position - lower, np.nan)
    group = np.arange(lived.shape[-1])
    m, a = (
        (1 - weight) * x[..., lower, group] + weight * x[..., upper, group] for x in map(floats, (mx, ax))
    )

    followed = np.logical_and.accumulate(~np.isnan(m), axis=-1)
    # Any rate will do for the ages not reached, since nothing that depends on it is kept.
    table = life_table.from_ax(np.where(followed, m, 1.0), a, ages)
    known = dict.fromkeys(("mx", "ax", "qx", "lx", "dx", "nLx"), followed)
    known |= dict.fromkeys(("Tx", "ex"), followed[..., -1:])
    return table._replace(
        **{name: np.where(where, getattr(table, name), np.nan) for name, where in known.items()},  # type: ignore[arg-type, unused-ignore]
        constant_hazard=table.constant_hazard & followed,
    )
