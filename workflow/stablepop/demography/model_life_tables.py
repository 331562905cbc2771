"""Model life tables: what a collection of tables says of one whose level alone is known."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, Ints, floats, per_age, quiet
from stablepop.demography._matrices import solve

__all__ = ["Regression", "blend_weights", "predict", "regress", "studentised_residuals"]


class Regression(NamedTuple):
    """q = intercept + slope × level at each age, with what is needed to judge it."""

    intercept: Floats
    slope: Floats
    correlation: Floats
    intercept_se: Floats
    slope_se: Floats
    residual_deviation: Floats
    """The standard deviation of q about the line, on n − 2 degrees of freedom like the standard errors."""
    mean_level: Floats
    tables: Ints
    """How many tables have the age."""


@quiet
def regress(qx: ArrayLike, level: ArrayLike) -> Regression:
    """Least squares of `qx` on `level`, such as e10, over the tables on the axis before age.

    A NaN leaves its table out at that age. Fewer than three tables, or one level in all, give NaN.
    Keyfitz (1968), section 4.2 and table 4.6.
    """
    q, e = np.broadcast_arrays(floats(qx), per_age(level))
    known = np.isfinite(q) & np.isfinite(e)

    def total(values: Floats) -> Floats:
        return np.where(known, values, 0).sum(axis=-2, keepdims=True)

    count = known.sum(axis=-2, keepdims=True)
    n = np.where(count >= 3, count, np.nan)
    mean_q, mean_e = total(q) / n, total(e) / n
    dq, de = q - mean_q, e - mean_e
    # Equal levels leave rounding errors about their mean, not zeros.
    spread = np.where(total(de**2) > 1e-20 * total(e**2), total(de**2), np.nan)
    slope = total(dq * de) / spread
    deviation = np.sqrt(total((dq - slope * de) ** 2) / (n - 2))
    columns = (
        mean_q - slope * mean_e,
        slope,
        slope * np.sqrt(spread / total(dq**2)),
        deviation * np.sqrt(1 / n + mean_e**2 / spread),
        deviation / np.sqrt(spread),
        deviation,
        mean_e,
        count,
    )
    return Regression._make(column[..., 0, :] for column in columns)


def predict(fit: Regression, level: ArrayLike) -> Floats:
    """The model's q at each `level`, on the axis before age. A straight line can leave the range 0 to 1.

    Keyfitz (1968), section 4.2.
    """
    return fit.intercept[..., None, :] + fit.slope[..., None, :] * per_age(level)


@quiet
def studentised_residuals(fit: Regression, qx: ArrayLike, level: ArrayLike) -> Floats:
    """How far each table of the fit lies from the line through the others, in standard errors.

    A table is left out of its own yardstick, so an outlier shows even in a small group. Needs four tables.
    These are the usual externally studentised residuals of least squares.
    """
    n, deviation, slope_se, mean = (
        floats(x)[..., None, :] for x in (fit.tables, fit.residual_deviation, fit.slope_se, fit.mean_level)
    )
    leverage = 1 / n + ((per_age(level) - mean) * slope_se / deviation) ** 2
    internal = (floats(qx) - predict(fit, level)) / (deviation * np.sqrt(1 - leverage))
    return internal * np.sqrt(np.where(n > 3, n - 3, np.nan) / np.maximum(n - 2 - internal**2, 1e-12))


@quiet
def blend_weights(levels: ArrayLike, target: ArrayLike) -> Floats:
    """Weights, summing to 1, with which k tables blend to the k − 1 `target` values, such as e10 and q0.

    `levels` has a row of those values for each table. Blending the tables' q with the weights meets a
    life expectancy only nearly. NaN where the tables do not differ. Keyfitz (1968), equations 4.2.1-4.2.3.
    """
    levels = floats(levels)
    system = np.swapaxes(levels[..., :-1, :] - levels[..., -1:, :], -1, -2)
    weights = solve(system, floats(target) - levels[..., -1, :])
    return np.concatenate([weights, 1 - weights.sum(axis=-1, keepdims=True)], axis=-1)
