"""The measures of `resources/printed/tables.yaml` that belong to an age group."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from stablepop.analyses.published.tabulated import STEP, Lacking, OneSex
from stablepop.demography import leslie, maternity, sexes, spectral, stable
from stablepop.demography._arrays import product_below, shares

_CONDENSED_ENDS = {15: 45, 10: 50}
"""The age at which a condensed matrix ends, by the width of its groups."""

_ByAge = dict[str, Callable[[OneSex], np.ndarray]]


def measure(name: str, p: OneSex, age: str, later: OneSex | None) -> float:
    """The figure of a group such as `0`, `15-29`, `55+` or `total`."""
    if name == "death_rate_change" and later:
        before, after = (measure("age_death_rate", each, age, None) for each in (p, later))
        return 100 * (after / before - 1)
    first, end = _bounds(age)
    if name.startswith("condensed_"):
        return p.once(_condensed, end - first)[name][first // int(end - first)]
    bounds = [*(p.whole.ages if name in _OF_AGES else p.whole.classes).tolist(), np.inf]
    if first in bounds and end in bounds:
        start, stop = bounds.index(first), bounds.index(end)
        if name in _SUMS or stop == start + 1:
            return p.once(_ALL[name])[start:stop].sum()
    raise Lacking(f"{p.whole.label} has no age group {age}")


def ending_at(p: OneSex, age: int) -> leslie.Leslie:
    """The matrix of the classes under `age`, in which the last bears the later births too.

    Keyfitz (1968), section 2.1. That they are moved within the first row is inferred from table 3.3.
    """
    size, (first_row, survival) = age // STEP, p.matrix
    last = first_row[size - 1 :] @ product_below(survival[size - 1 :])
    return leslie.Leslie(np.append(first_row[: size - 1], last), np.append(survival[: size - 1], 0))


@cache
def _bounds(age: str) -> tuple[int, float]:
    first, _, last = age.replace("total", "0+").partition("-")
    return (int(first[:-1]), np.inf) if first.endswith("+") else (int(first), int(last or first) + 1)


def _condensed(p: OneSex, width: int) -> dict[str, np.ndarray]:
    matrix, power = ending_at(p, _CONDENSED_ENDS[width]), width // STEP
    starts = np.arange(0, len(matrix.first_row), power)
    small = spectral.condense(leslie.dense(matrix), leslie.stable_vector(matrix), starts, power)
    roots = np.full(len(starts), complex(np.nan, np.nan))
    if np.isfinite(small).all():
        roots = np.array(sorted(np.linalg.eigvals(small), key=lambda root: (-abs(root), -root.imag)))
    return {
        "condensed_first_row": small[0],
        "condensed_subdiagonal": np.diag(small, -1),
        "condensed_root_real": roots.real,
        "condensed_root_imag": roots.imag,
        "condensed_r": np.log(roots[:1].real) / width,
    }


def _values(p: OneSex) -> np.ndarray:
    """Of one person in each class, in newborn."""
    return stable.total_reproductive_value(p.matrix, np.eye(len(p.L)), p.L[0], STEP)


def _fitted(curve: maternity.Curve, p: OneSex) -> np.ndarray:
    return maternity.areas(curve, p.phi.sum(), p.cumulants[0], p.cumulants[1], p.whole.classes)


def _stable_ratios(p: OneSex) -> np.ndarray:
    return sexes.stable_sex_ratios(p.whole.male.L, p.L, p.whole.sex_ratio_at_birth)


_SUMS: _ByAge = {
    "observed_percent": lambda p: 100 * shares(p.persons),
    "stable_percent": lambda p: 100 * p.stable,
    "stable_less_observed": lambda p: 100 * (p.stable - shares(p.persons)),
    "group_population": lambda p: p.persons / 1000,
    "group_value": lambda p: p.once(_values) * p.persons / 1000,
    "men": lambda p: p.whole.male.persons,
    "women": lambda p: p.whole.female.persons,
    "phi": lambda p: p.phi,
    **{f"phi_{curve}": partial(_fitted, curve) for curve in maternity.CURVES},
    "stable_group_matrix": lambda p: p.L * np.exp(-p.roots[0].real * p.whole.midpoints),
    "stable_group_lotka": lambda p: p.L * np.exp(-p.r * p.whole.midpoints),
}
"""By class; a wider group has their sum."""

_OF_CLASSES: _ByAge = {
    # The ratio into the open class is no chance of surviving.
    "subdiagonal": lambda p: np.append(p.matrix.survival[:-2], [np.nan, np.nan]),
    "first_row": lambda p: p.matrix.first_row,
    "reproductive_value": _values,
    "observed_ratio": lambda p: p.whole.male.persons / p.persons,
    "stable_ratio": _stable_ratios,
    "observed_over_stable": lambda p: (
        sexes.sex_ratios(p.whole.male.persons, p.persons, _stable_ratios(p)).observed_over_stable
    ),
    "older_men_per_woman": lambda p: sexes.marriage_squeeze(p.whole.male.persons, p.persons),
}

_OF_AGES: _ByAge = {
    "mortality_ratio": lambda p: p.whole.male.mx / p.mx,
    "age_death_rate": lambda p: 1000 * p.mx,
}
"""With infants apart."""

_ALL = _SUMS | _OF_CLASSES | _OF_AGES
