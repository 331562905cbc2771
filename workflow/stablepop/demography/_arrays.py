"""Array types and the few manipulations that every subject needs."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

_P = ParamSpec("_P")
_R = TypeVar("_R")


def quiet(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Let a population that cannot be computed turn into NaN without a warning about the whole batch."""

    @wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return wrapper


def floats(values: ArrayLike) -> Floats:
    # One memory layout, since the order of a sum, and so its last digit, follows the layout.
    return np.asarray(values, dtype=np.float64, order="C")


def per_age(values: ArrayLike) -> Floats:
    """One value per population, shaped to broadcast over ages."""
    return floats(values)[..., None]


def shares(values: ArrayLike) -> Floats:
    values = floats(values)
    return values / values.sum(axis=-1, keepdims=True)


def non_negative(values: ArrayLike) -> Floats:
    """NaN in place of an impossible value, so that only its own population is lost."""
    values = floats(values)
    return np.where(values >= 0, values, np.nan)


def probability(values: ArrayLike) -> Floats:
    values = non_negative(values)
    return np.where(values <= 1, values, np.nan)


@quiet
def distribution(counts: ArrayLike) -> Floats:
    """Counts or shares along the last axis, as shares; NaN if one is negative."""
    return shares(non_negative(counts))


def ratio(above: ArrayLike, below: ArrayLike) -> Floats:
    """NaN, not infinity, where there is nothing `below`."""
    return floats(above) / np.where(floats(below) > 0, below, np.nan)


def class_midpoints(values: ArrayLike, step: float) -> Floats:
    """Of values by classes of `step` years from age 0."""
    return step * (np.arange(np.shape(values)[-1], dtype=np.float64) + 0.5)


def sum_above(values: Floats) -> Floats:
    """The sum from each age upward."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def product_below(values: Floats) -> Floats:
    """The product over all younger ages: 1 at the first."""
    return np.concatenate([np.ones_like(values[..., :1]), np.cumprod(values[..., :-1], axis=-1)], axis=-1)


def check_choice(kind: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise ValueError(f"there is no {kind} {given!r}; there are {', '.join(choices)}")


def first_reason(reasons: dict[str, Bools]) -> Texts:
    """For each population the first name whose condition holds, or an empty string."""
    return np.select(list(reasons.values()), list(reasons), default="")
