"""The curves of Gompertz, Makeham and Kannisto, and their fits to death rates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._arrays import Bools, Floats, floats, per_age, quiet, shares

__all__ = [
    "Kannisto",
    "Makeham",
    "fit_gompertz",
    "fit_kannisto",
    "fit_makeham",
    "through_survivors",
]

_ROUNDS = 200
# No human hazard grows e-fold in a year: a fit that goes there is running after one stray rate.
_STEEPEST = 1.0

_Curve = Callable[[Floats, Floats], tuple[Floats, list[Floats]]]
"""From parameters and ages to the hazard and its derivative by each parameter."""


class Makeham(NamedTuple):
    """The hazard `constant + level exp(slope x)` per year; Gompertz's has no constant.

    Keyfitz (1968), equation 10.4.7, writes the survivors as s^x g^(c^x − 1), with s = exp(−constant),
    c = exp(slope) and g = exp(−level / slope).
    """

    level: ArrayLike
    slope: ArrayLike
    constant: ArrayLike = 0.0

    @quiet
    def hazard(self, ages: ArrayLike) -> Floats:
        return per_age(self.constant) + per_age(self.level) * np.exp(per_age(self.slope) * floats(ages))

    @quiet
    def survival(self, ages: ArrayLike) -> Floats:
        """The share of births that reach each age."""
        x, slope = floats(ages), per_age(self.slope)
        integral = np.where(slope == 0, x, np.expm1(slope * x) / slope)
        return np.exp(-per_age(self.constant) * x - per_age(self.level) * integral)


class Kannisto(NamedTuple):
    """The logistic hazard z / (1 + z) per year, z = `level exp(slope x)` (Thatcher and others, 1998)."""

    level: ArrayLike
    slope: ArrayLike

    @quiet
    def hazard(self, ages: ArrayLike) -> Floats:
        return 1 / (1 + np.exp(-per_age(self.slope) * floats(ages)) / per_age(self.level))

    @quiet
    def life_expectancy(self, age: float) -> Floats:
        """Years left at `age`, for a rising curve."""
        # In terms of survival u, e = ∫ du / μ, with 1 / μ = 1 + w / (1 + z − w) and w = u^slope.
        nodes, weights = np.polynomial.legendre.leggauss(96)
        t = (nodes + 1) / 2
        # u = 1 − cos⁴ crowds the nodes at both ends, where the integrand bends sharply.
        cosine, sine = np.cos(np.pi * t / 2), np.sin(np.pi * t / 2)
        w = (1 - cosine**4) ** per_age(self.slope)
        z = per_age(self.level) * np.exp(per_age(self.slope) * age)
        return 1 + (np.pi * weights * cosine**3 * sine * w / (1 + z - w)).sum(axis=-1)


@quiet
def through_survivors(lx: ArrayLike, ages: ArrayLike) -> Makeham:
    """Gompertz's curve through the survivors at three equally spaced ages, or Makeham's through four.

    Keyfitz (1968), tables 10.4 and 10.5.
    """
    x, logs = floats(ages), np.log(floats(lx))
    if len(x) not in (3, 4) or logs.shape[-1] != len(x) or np.ptp(np.diff(x)) > 1e-9:
        raise ValueError("give the survivors at three or four equally spaced ages")
    n, hazards = x[1] - x[0], -np.diff(logs, axis=-1)
    growing = np.diff(hazards, axis=-1) if len(x) == 4 else hazards
    ratio = growing[..., 1] / growing[..., 0]
    first = growing[..., 0] / (ratio - 1) if len(x) == 4 else growing[..., 0]
    slope = np.log(ratio) / n
    return Makeham(first * slope / (ratio - 1) * np.exp(-slope * x[0]), slope, (hazards[..., 0] - first) / n)


@slips.checked(mx=slips.death_rates)
@quiet
def fit_gompertz(mx: ArrayLike, midpoints: ArrayLike, exposure: ArrayLike = 1.0) -> Makeham:
    """Gompertz's curve by Poisson likelihood, for rates at `midpoints`; NaN where there is no maximum.

    `exposure` is person-years, of the population or of its life table; only its proportions matter.
    `mx` is per person-year. The curve is that of Keyfitz (1968), equation 10.4.7.
    """
    data = _Data.of(mx, midpoints, exposure)
    return data.makeham(_maximise(_makeham, data.flat_start(), data))


@slips.checked(mx=slips.death_rates)
@quiet
def fit_makeham(mx: ArrayLike, midpoints: ArrayLike, exposure: ArrayLike = 1.0) -> Makeham:
    """Makeham's curve, as in `fit_gompertz`. The constant is held at 0 where it would be negative."""
    data = _Data.of(mx, midpoints, exposure)
    gompertz = _maximise(_makeham, data.flat_start(), data)
    found = np.column_stack([gompertz, np.zeros(len(gompertz))])
    gains = (data.weight * (data.mx / _makeham(gompertz, data.x)[0] - 1)).sum(axis=-1) > 1e-12
    found[gains] = _maximise(_makeham, found[gains], data.take(gains))
    # Where the constant dwarfs the rest, Gompertz's fit is too far off: start from the usual slope instead.
    lost = gains & np.isnan(found[:, 0])
    low, high = data.mx[lost].min(axis=-1), data.mx[lost].max(axis=-1)
    start = np.column_stack([np.log(high - low) - 0.1 * data.x.max(), np.full(len(low), 0.1), low])
    found[lost] = _maximise(_makeham, start, data.take(lost))
    found[found[:, 2] < 0] = np.nan
    return data.makeham(found)


@slips.checked(mx=slips.death_rates)
@quiet
def fit_kannisto(mx: ArrayLike, midpoints: ArrayLike, exposure: ArrayLike = 1.0) -> Kannisto:
    """Kannisto's curve, as in `fit_gompertz`. Rates of 0, and above 1, are taken as they are."""
    data = _Data.of(mx, midpoints, exposure)
    return Kannisto(*data.makeham(_maximise(_kannisto, data.flat_start(), data))[:2])


class _Data(NamedTuple):
    """Rates and weights as rows, with ages measured from their middle to keep the parameters apart."""

    mx: Floats
    weight: Floats
    x: Floats
    middle: float
    shape: tuple[int, ...]

    @classmethod
    def of(cls, mx: ArrayLike, midpoints: ArrayLike, exposure: ArrayLike) -> "_Data":
        x = floats(midpoints)
        rates, weight, _ = np.broadcast_arrays(floats(mx), floats(exposure), x)
        rows = floats(np.where(weight == 0, 0, np.where(rates >= 0, rates, np.nan)).reshape(-1, len(x)))
        return cls(rows, shares(weight.reshape(-1, len(x))), x - x.mean(), x.mean(), rates.shape[:-1])

    def take(self, rows: Bools) -> "_Data":
        return self._replace(mx=self.mx[rows], weight=self.weight[rows])

    def flat_start(self) -> Floats:
        mean = (self.mx * self.weight).sum(axis=-1)
        return np.column_stack([np.log(mean), np.zeros(len(mean))])

    def makeham(self, found: Floats) -> Makeham:
        found = np.where(np.abs(found[:, 1:2]) < _STEEPEST, found, np.nan)
        level, slope = np.exp(found[:, 0] - found[:, 1] * self.middle), found[:, 1]
        constant = found[:, 2:].sum(axis=-1) + 0 * slope
        return Makeham(*(values.reshape(self.shape) for values in (level, slope, constant)))


def _makeham(parameters: Floats, x: Floats) -> tuple[Floats, list[Floats]]:
    rising = np.exp(parameters[:, :1] + parameters[:, 1:2] * x)
    if parameters.shape[1] == 2:
        return rising, [rising, rising * x]
    return rising + parameters[:, 2:], [rising, rising * x, np.ones_like(rising)]


def _kannisto(parameters: Floats, x: Floats) -> tuple[Floats, list[Floats]]:
    hazard = 1 / (1 + np.exp(-parameters[:, :1] - parameters[:, 1:2] * x))
    change = hazard * (1 - hazard)
    return hazard, [change, change * x]


def _maximise(curve: _Curve, start: Floats, data: _Data) -> Floats:
    """Fisher's scoring on the Poisson likelihood; a step that loses is halved. NaN if it does not settle."""
    found = np.full(start.shape, np.nan)
    rows, best, step = np.arange(len(start)), start, np.zeros_like(start)
    highest = np.full(len(start), -np.inf)
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        mx, weight, trial = data.mx[rows], data.weight[rows], best + step
        hazard, slopes = curve(trial, data.x)
        likelihood = (weight * (mx * np.log(hazard) - hazard)).sum(axis=-1)
        gained = likelihood >= highest - 1e-14 * np.abs(highest)
        scaled = [weight / hazard * slope for slope in slopes]
        score = np.stack([(each * (mx - hazard)).sum(axis=-1) for each in scaled], axis=-1)
        information = np.array([[(a * b).sum(axis=-1) for a in scaled] for b in slopes]).T
        solvable = np.linalg.det(information) > 0
        onward = np.full(score.shape, np.nan)
        onward[solvable] = np.linalg.solve(information[solvable], score[solvable, :, None])[..., 0]
        # No step changes the hazard more than e²-fold, so that a flat start cannot overshoot far.
        reach = np.abs(onward[:, 0]) + np.abs(onward[:, 1]) * np.abs(data.x).max()
        onward /= np.maximum(reach / 2, 1)[:, None]

        best, highest = np.where(gained[:, None], trial, best), np.where(gained, likelihood, highest)
        step = np.where(gained[:, None], onward, step / 2)
        settled = np.isfinite(highest) & (np.abs(step).max(axis=-1) < 1e-9)
        found[rows[settled]] = (best + step)[settled]
        going = ~settled & np.isfinite(highest) & np.isfinite(step).all(axis=-1)
        rows, best, step, highest = rows[going], best[going], step[going], highest[going]
    return found
