"""Array types and the few manipulations that every subject needs."""

from collections.abc import Callable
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


def sum_above(values: Floats) -> Floats:
    """The sum from each age upward."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def product_below(values: Floats) -> Floats:
    """The product over all younger ages: 1 at the first."""
    return np.concatenate([np.ones_like(values[..., :1]), np.cumprod(values[..., :-1], axis=-1)], axis=-1)


def first_reason(reasons: dict[str, Bools]) -> Texts:
    """For each population the first name whose condition holds, or an empty string."""
    return np.select(list(reasons.values()), list(reasons), default="")
