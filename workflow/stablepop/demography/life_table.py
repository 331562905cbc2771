"""Period life tables from death rates."""

from importlib import import_module
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography._arrays import (
    Bools,
    Floats,
    Texts,
    first_reason,
    floats,
    product_below,
    quiet,
    sum_above,
)

__all__ = ["LifeTable", "from_ax", "from_survivors", "infant_ax", "un"]

Sex = Literal["female", "male", "both"]
InfantRule = Literal["coale-demeny", "andreev-kingkade"]

# Pieces of a as a function of m0: (m0 below, intercept, slope).
_INFANT = {
    ("coale-demeny", "female"): [(0.107, 0.053, 2.8), (np.inf, 0.35, 0.0)],
    ("coale-demeny", "male"): [(0.107, 0.045, 2.684), (np.inf, 0.33, 0.0)],
    ("andreev-kingkade", "female"): [
        (0.01724, 0.14903, -2.05527),
        (0.06891, 0.04667, 3.88089),
        (np.inf, 0.31411, 0.0),
    ],
    ("andreev-kingkade", "male"): [
        (0.0230, 0.14929, -1.99545),
        (0.08307, 0.02832, 3.26021),
        (np.inf, 0.29915, 0.0),
    ],
}
_CHILD = {
    "female": [(0.107, 1.522, -1.518), (np.inf, 1.361, 0.0)],
    "male": [(0.107, 1.651, -2.816), (np.inf, 1.352, 0.0)],
}

# Greville's a follows the logarithm of the ratio of the neighbouring rates, so it explodes beside a rate
# near zero. Between these ratios it fades into the constant hazard's a, which keeps e0 continuous.
_GREVILLE_FADES = np.log([500.0, 5000.0])
_ROUNDS = 500


class _Columns(NamedTuple):
    mx: Floats
    ax: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    nLx: Floats
    Tx: Floats
    ex: Floats
    constant_hazard: Bools
    """The groups in which the method's own a was unsound and a constant hazard stands in."""
    reason: Texts
    """Why a population's columns are NaN; empty where they are not."""


class LifeTable(_Columns):
    """Columns by age, with radix 1; `mx` is per person-year, and `ax`, `nLx`, `Tx` and `ex` are in years."""

    ages: np.ndarray | None = None
    """The lower bounds. They are no member of the tuple, which unpacks into the columns alone."""

    def to_frame(self) -> Any:
        """A pandas DataFrame by `age`. A batch has an index level before it for each of its axes."""
        if self.ages is None:
            raise ValueError("this life table was put together by hand: set its `ages` first")
        # Imported here, so that the mathematics can be used without pandas.
        pd = import_module("pandas")
        *batch, _ = shape = np.shape(self.ex)
        index = pd.Index(self.ages, name="age")
        if batch:
            names = ["population"] if len(batch) == 1 else [f"axis_{axis}" for axis in range(len(batch))]
            index = pd.MultiIndex.from_product([*map(range, batch), index], names=[*names, "age"])
        columns = {"width": np.append(np.diff(self.ages), np.nan), **self._asdict()}
        columns["reason"] = np.asarray(self.reason)[..., None]
        return pd.DataFrame({name: np.broadcast_to(x, shape).ravel() for name, x in columns.items()}, index)

    def _with_ages(self, ages: ArrayLike | None) -> Self:
        self.ages = None if ages is None else np.array(ages)
        return self

    def _replace(self, **columns: Any) -> Self:  # type: ignore[override, unused-ignore]
        return super()._replace(**columns)._with_ages(self.ages)


@slips.checked(m0=slips.rate)
def infant_ax(m0: ArrayLike, sex: Sex, infant_rule: InfantRule = "andreev-kingkade") -> Floats:
    """Years lived by those who die under age 1, from the infant death rate.

    Coale and Demeny's rule as adapted by Preston, Heuveline and Guillot (2001), or Andreev and
    Kingkade's (2015). For `both` sexes it is the mean of the two rules.
    """
    if sex == "both":
        return (infant_ax(m0, "female", infant_rule) + infant_ax(m0, "male", infant_rule)) / 2
    if (infant_rule, sex) not in _INFANT:
        raise ValueError(f"no infant rule {infant_rule!r} for sex {sex!r}; there are {sorted(_INFANT)}")
    return _piecewise(floats(m0), _INFANT[infant_rule, sex])


@quiet
def constant_hazard_ax(mx: ArrayLike, width: ArrayLike) -> Floats:
    """Years lived in a closed group by those who die in it at a constant hazard: 1/m − n/(exp(nm) − 1)."""
    n = floats(width)
    z = n * floats(mx)
    # The closed form cancels near 0, where its series is exact to rounding.
    return n * np.where(z < 0.01, 0.5 - z / 12 + z**3 / 720, 1 / z - 1 / np.expm1(z))


@slips.checked(mx=slips.death_rates)
@quiet
def from_ax(mx: ArrayLike, ax: ArrayLike, ages: ArrayLike) -> LifeTable:
    """The life table of given rates and years lived by the dying: q = n m / (1 + (n − a) m).

    The last group is open, with L = l / m, whatever its `ax`. A group in which a leaves (0, n) or q
    leaves [0, 1) takes a constant hazard. Keyfitz (1968), equations 1.1.1-1.1.9.
    """
    mx, n = _rates_and_widths(mx, ages)
    reason = first_reason(
        {
            "missing_rate": np.asarray(~np.isfinite(mx).all(axis=-1)),
            "negative_rate": np.asarray((mx < 0).any(axis=-1)),
            "no_deaths_in_open_group": mx[..., -1] == 0,
        }
    )
    mx = np.where((reason == "")[..., None], mx, np.nan)
    m, last = mx[..., :-1], mx[..., -1:]
    a = floats(ax)[..., :-1]
    unsound = ~((a > 0) & (a < n) & (a * m < 1)) & ~np.isnan(m)
    a = np.where(unsound | np.isnan(m), constant_hazard_ax(m, n), a)
    q = np.where(unsound, -np.expm1(-n * m), n * m / (1 + (n - a) * m))

    qx = np.concatenate([q, last / last], axis=-1)
    lx = np.where(np.isnan(mx), np.nan, product_below(1 - qx))
    lived = np.concatenate([n - (n - a) * q, 1 / last], axis=-1)  # per person entering the group
    nLx = lx * lived
    # By recurrence and not as T / l, which is 0 / 0 once extreme rates have left nobody.
    ex = lived.copy()
    for x in range(len(n) - 1, -1, -1):
        ex[..., x] += (1 - q[..., x]) * ex[..., x + 1]
    return LifeTable(
        mx=mx,
        ax=np.concatenate([a, 1 / last], axis=-1),
        qx=qx,
        lx=lx,
        dx=lx * qx,
        nLx=nLx,
        Tx=sum_above(nLx),
        ex=ex,
        constant_hazard=np.concatenate([unsound, np.zeros_like(last, dtype=bool)], axis=-1),
        reason=reason,
    )._with_ages(ages)


@quiet
def from_survivors(lx: ArrayLike, nLx: ArrayLike, ages: ArrayLike) -> LifeTable:
    """The whole life table of given survivors and person-years, on any radix; the last group is open.

    m = d / L and a = (L − n l[x+n]) / d. Keyfitz (1968), equations 1.1.6-1.1.8.
    """
    lx, nLx = floats(lx), floats(nLx)
    following = np.concatenate([lx[..., 1:], np.zeros_like(lx[..., :1])], axis=-1)
    dx, n = lx - following, np.append(np.diff(floats(ages)), 0)
    return from_ax(dx / nLx, np.where(dx == 0, n / 2, (nLx - n * following) / dx), ages)


@slips.checked(mx=slips.death_rates)
@quiet
def un(mx: ArrayLike, ages: ArrayLike, sex: Sex, infant_rule: InfantRule = "andreev-kingkade") -> LifeTable:
    """The United Nations' life table, from death rates per person-year; the last age group is open.

    a comes from `infant_rule` at age 0 and from Coale and Demeny at 1-4; it is n/2 at 5-14 and at single
    ages, and Greville's 2.5 − (25/12)(m − k), k = 0.1 ln(m[x+5] / m[x−5]), in five-year groups from 15,
    at least 0.97 from 45. Groups of any other width take a constant hazard. These are the rules of the
    life tables of World Population Prospects.
    """
    mx, n = _rates_and_widths(mx, ages)
    x = np.asarray(ages)[:-1]
    ax = np.full_like(mx, np.nan)
    closed = ax[..., :-1]
    even = (n == 1) | ((n == 5) & (x >= 5) & (x < 15))
    closed[..., even] = n[even] / 2

    faded = np.zeros(mx.shape, dtype=bool)
    adult = np.flatnonzero((n == 5) & (x >= 15) & (np.roll(n, 1) == 5) & (x > x[0]))
    if len(adult):
        closed[..., adult], faded[..., adult] = _greville_ax(mx, x, n, adult)

    if x[0] == 0 and n[0] == 1:
        closed[..., 0] = infant_ax(mx[..., 0], sex, infant_rule)
        if len(n) > 1 and n[1] == 4:
            closed[..., 1] = _child_ax(mx[..., 0], sex)
    elif x[0] == 0 and n[0] <= 5:
        closed[..., 0] = _pooled_infant_ax(mx[..., 0], n[0], sex, infant_rule)

    table = from_ax(mx, ax, ages)
    return table._replace(constant_hazard=table.constant_hazard | (faded & ~np.isnan(table.mx)))


@quiet
def rates_giving(
    qx: ArrayLike, mx: ArrayLike, ages: ArrayLike, sex: Sex, infant_rule: InfantRule = "andreev-kingkade"
) -> Floats:
    """Rows of death rates whose table `un` has these probabilities of dying in its first groups.

    `mx` holds first guesses for those groups, and the rates of the others. m = q / (n − (n − a) q) is
    repeated, since a depends on m. Keyfitz (1968), equation 1.1.9.
    """
    qx, mx = floats(qx), floats(mx).copy()
    given = qx.shape[-1]
    n, rows = np.diff(floats(ages))[:given], np.arange(len(mx))
    for _ in range(_ROUNDS):
        q, a = qx[rows], un(mx[rows], ages, sex, infant_rule).ax[:, :given]
        better = q / (n - (n - a) * q)
        moving = (np.abs(better - mx[rows, :given]) > 1e-13 * better).any(axis=-1)
        rows = rows[moving]
        if not len(rows):
            break
        mx[rows, :given] = better[moving]
    return mx


def outlives(age: float, ex: Floats, lx: Floats) -> Bools:
    """Whether an open group lives so far past a mean age of 110 that it adds over a year to e0."""
    return lx * (age + ex - 110) > 1


def _child_ax(m0: Floats, sex: Sex) -> Floats:
    if sex == "both":
        return (_child_ax(m0, "female") + _child_ax(m0, "male")) / 2
    return _piecewise(m0, _CHILD[sex])


def _rates_and_widths(mx: ArrayLike, ages: ArrayLike) -> tuple[Floats, Floats]:
    mx, n = floats(mx), np.diff(floats(ages))
    if len(n) < 1 or (n <= 0).any() or mx.shape[-1:] != (len(n) + 1,):
        raise ValueError("ages must be two or more rising lower bounds, one for each rate on the last axis")
    return mx, n


def _piecewise(m0: Floats, pieces: list[tuple[float, float, float]]) -> Floats:
    return np.select([m0 < below for below, _, _ in pieces], [a + b * m0 for _, a, b in pieces], np.nan)


def _greville_ax(mx: Floats, x: np.ndarray, n: Floats, groups: np.ndarray) -> tuple[Floats, Bools]:
    # A group with no five-year group above it reuses the k before it.
    centre = np.where(np.append(n, 0)[groups + 1] == 5, groups, groups - 1)
    log_ratio = np.where(centre > 0, np.log(mx[..., centre + 1] / mx[..., centre - 1]), np.nan)
    m = mx[..., groups]
    a = 2.5 - 25 / 12 * (m - 0.1 * log_ratio)
    a = np.where(x[groups] >= 45, np.maximum(a, 0.97), a)
    start, end = _GREVILLE_FADES
    weight = np.nan_to_num(np.clip((np.abs(log_ratio) - start) / (end - start), 0, 1), nan=1.0)
    constant = constant_hazard_ax(m, 5)
    return np.where(weight < 1, a + weight * (constant - a), constant), weight > 0


def _pooled_infant_ax(m: Floats, n: float, sex: Sex, infant_rule: InfantRule) -> Floats:
    """a of a first group that holds infants with older children, whose deaths crowd into its first year.

    The infants' share of the deaths is the least-squares line on m(0-4) over the countries of WPP 2019,
    1950-2019.
    """
    infants = np.maximum(0.823 - 3.32 * m, 0.3)
    m0 = infants * n * m
    older = 1 + _child_ax(m0, sex) * (n - 1) / 4
    return infants * infant_ax(m0, sex, infant_rule) + (1 - infants) * older
