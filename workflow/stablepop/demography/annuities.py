"""The survival of two lives, and the value of payments that depend on survival."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography._arrays import Floats, floats, non_negative, per_age, probability, quiet, sum_above

__all__ = ["JointSurvival", "PresentValues", "joint_survival", "present_values"]


class JointSurvival(NamedTuple):
    """The chances of who is alive, by duration."""

    both: Floats
    first_only: Floats
    second_only: Floats
    neither: Floats


class PresentValues(NamedTuple):
    """For a person alive at each exact age."""

    annuity: Floats
    """Of 1 a year, paid continuously for life."""
    insurance: Floats
    """Of 1 paid at death."""
    premium: Floats
    """The continuous payment per year that buys the insurance."""


@quiet
def joint_survival(first: ArrayLike, second: ArrayLike) -> JointSurvival:
    """Two independent lives, from each one's survivors at their present age and at the same durations after.

    Keyfitz (1968), section 1.1.
    """
    one, two = (probability(lx / lx[..., :1]) for lx in (non_negative(first), non_negative(second)))
    return JointSurvival(one * two, one * (1 - two), (1 - one) * two, (1 - one) * (1 - two))


@quiet
def present_values(
    lx: ArrayLike, ages: ArrayLike, interest: ArrayLike, nLx: ArrayLike | None = None
) -> PresentValues:
    """The life annuity ∫ v^t l(x + t) dt / l(x), v = 1 / (1 + `interest`), with insurance and premium.

    `lx` may be any survival curve, such as `JointSurvival.both`. Its force is taken as constant in each
    group, and the last goes on in the open group. Given a life table's `nLx`, each group holds those
    person-years instead, so that the annuity without interest is its `ex`. Keyfitz (1968), section 1.1.
    """
    from scipy.special import exprel

    lx, ages, delta = non_negative(lx), floats(ages), np.log1p(per_age(interest))
    n = np.diff(ages)
    if len(n) < 1 or (n <= 0).any() or lx.shape[-1] != len(ages):
        raise ValueError("ages must be two or more rising lower bounds, one for each of the survivors")
    force = non_negative(np.log(lx[..., :-1] / lx[..., 1:]) / n)
    # No constant force empties a group: its deaths are spread evenly, and its years centre on a third.
    emptied = np.isinf(force)
    discount = np.where(emptied, np.exp(-delta * n / 3), exprel(-(force + delta) * n) / exprel(-force * n))
    if nLx is None:
        lived = lx[..., :-1] * n * np.where(emptied, 0.5, exprel(-force * n))
        open_force = force[..., -1:]
    else:
        person_years = non_negative(nLx)
        lived, open_force = person_years[..., :-1], lx[..., -1:] / person_years[..., -1:]
    in_open_group = lx[..., -1:] / non_negative(open_force + delta)
    paid = np.where(lx == 0, 0, np.concatenate([lived * discount, in_open_group], axis=-1))
    weight = np.exp(-delta * (ages - ages[0]))
    annuity = sum_above(paid * weight) / (lx * weight)
    insurance = 1 - delta * annuity
    return PresentValues(annuity, insurance, insurance / annuity)
