"""Arguments in the wrong unit or of the wrong kind, which would give a wrong number in silence.

A rule takes an argument and the call's other arguments, and gives the populations that slip. Its
docstring is the message. The limits lie far from any human population and from any slip alike.
"""

import inspect
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from stablepop.demography import _CHECKING
from stablepop.demography._arrays import Bools, Floats, floats, quiet

_P = ParamSpec("_P")
_R = TypeVar("_R")
_Call = Mapping[str, Any]
Rule = Callable[[Any, _Call], Bools]

# Survival that is meant to be 1 may pass it by rounding.
_ONE = 1 + 1e-6
_OLD_AGE = 80


def checked(**rules: Rule | tuple[Rule, ...]) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Hold the named arguments to their rules. It must be the outermost decorator.

    A slip in all populations is an error; a slip in some makes those NaN, with a warning.
    """
    pairs = [(name, rule) for name, own in rules.items() for rule in (own if type(own) is tuple else (own,))]

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        signature = inspect.signature(function)

        @wraps(function)
        def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            # The package's own calls pass: `clean` has judged their input, and a batch must not stop.
            caller = sys._getframe(1).f_globals.get("__name__", "")
            if caller.startswith("stablepop.") or not _CHECKING.get():
                return function(*args, **kwargs)
            call = signature.bind(*args, **kwargs)
            for name, rule in pairs:
                if call.arguments.get(name) is not None:
                    _enforce(rule, name, call.arguments, function.__name__)  # type: ignore[arg-type]
            return function(*call.args, **call.kwargs)

        return wrapper

    return decorate


def _enforce(rule: Rule, name: str, call: dict[str, Any], function: str) -> None:
    slips = np.asarray(quiet(rule)(call[name], call))
    if not slips.any():
        return
    message = f"{function}: `{name}` {' '.join(str(rule.__doc__ or 'is in the wrong unit.').split())}"
    if slips.all():
        raise ValueError(message)
    first = np.argwhere(slips)[0].tolist()
    warnings.warn(f"{message} {slips.sum()} of {slips.size} give NaN, the first at {first}.", stacklevel=3)
    value = call[name]
    if hasattr(value, "_fields"):
        call[name] = value._make(_without(part, slips, hasattr(value, "survival")) for part in value)
    else:
        call[name] = _without(value, slips, np.ndim(value) > slips.ndim)


def _without(values: Any, slips: Bools, by_age: bool) -> Floats:
    return np.where(slips[..., None] if by_age else slips, np.nan, values)


def _by_age(values: Any) -> Floats:
    """With 0 for what is not finite: that gives NaN as it is."""
    return np.nan_to_num(np.atleast_1d(floats(values)), posinf=0, neginf=0)


def _ages(call: _Call) -> Floats | None:
    return next((floats(call[name]) for name in ("ages", "midpoints") if name in call), None)


def radix(nLx: Any, _: _Call) -> Bools:
    """holds more years than anybody lives, as on a radix of 100,000. Divide it by its radix."""
    L = _by_age(nLx)
    return np.maximum(L[..., :-1].sum(axis=-1), L[..., 0]) > 150


def radix_from_birth(nLx: Any, call: _Call) -> Bools:
    """holds more years than anybody lives, as on a radix of 100,000. Divide it by its radix."""
    # Some of the ages give no birth rate, only their share of its inverse, on any radix.
    return radix(nLx, call) & (np.nanmin(call["midpoints"]) < 10)


def first_radix(years: Any, call: _Call) -> Bools:
    """holds more years than one step has, as on a radix of 100,000. Divide it by its radix."""
    return floats(years) > call.get("step", 50) * _ONE


def pooled(nLx: Any, call: _Call) -> Bools:
    """rises with age, as it does from 0 to 1-4, but the classes must be of one width. Use `ages.pool`."""
    L, ages = _by_age(nLx)[..., :-1], _ages(call)
    if ages is None:
        return np.any((L[..., 1:] > L[..., :-1] * _ONE) & (L[..., :-1] > 0), axis=-1)
    # Groups of any width will do here, so only ages that deny the narrow first group show a slip.
    if L.shape[-1] < 2 or ages.shape[-1:] < (3,):
        return np.asarray(False)
    even = np.isclose(ages[..., 1] - ages[..., 0], ages[..., 2] - ages[..., 1]).all()
    return even & (L[..., 1] > 2 * L[..., 0]) & (L[..., 0] > 0)


def like_fertility(nLx: Any, call: _Call) -> Bools:
    """has other age groups than `fertility`. Use `ages.pool` to join 0 and 1-4."""
    sizes = {_by_age(nLx).shape[-1], _by_age(call["fertility"]).shape[-1]}
    return np.asarray(len(sizes - {1}) > 1)


def death_rates(mx: Any, call: _Call) -> Bools:
    """is far too high at many ages, as rates per 1,000 are. Give rates per person-year."""
    m, ages = _by_age(mx), _ages(call)
    known = ages is not None and ages.shape == m.shape[-1:]
    # Among a handful of persons one group may have any rate.
    high = (m > (np.where(ages < _OLD_AGE, 1, 10) if known else 1)).sum(axis=-1)  # type: ignore[operator]
    # A whole schedule per 1,000 passes 10 in its open group; the ages of a fitted curve need not.
    beyond = (m > 10).any(axis=-1) | ("midpoints" in call)
    return (high > m.shape[-1] / 5) & (high >= min(2, m.shape[-1])) & beyond


def birth_rates(fertility: Any, _: _Call) -> Bools:
    """is above 3 children a year, as rates per 1,000 are. Give rates per person-year."""
    return _by_age(fertility).max(axis=-1, initial=0) > 3


def net_maternity(phi: Any, _: _Call) -> Bools:
    """sums to over 100 daughters, as with a radix of 100,000 or rates per 1,000. Give it per girl born."""
    return _by_age(phi).sum(axis=-1) > 100


def rate(value: Any, _: _Call) -> Bools:
    """is beyond 1 a year, as a rate per 1,000 is. Give it per person-year."""
    size = np.abs(np.real(value))
    return np.isfinite(size) & (size > 1)


def each_rate(rates: Any, call: _Call) -> Bools:
    """has a rate above 1 a year, as rates per 1,000 are. Give rates per person-year."""
    return np.any(np.broadcast_arrays(*(rate(each, call) for each in rates)), axis=0)


def growth_by_age(r: Any, _: _Call) -> Bools:
    """is beyond 2 a year at most ages, as rates per 1,000 are. Give rates per person-year."""
    return (np.abs(_by_age(r)) > 2).mean(axis=-1) > 0.5


def sex_ratio(ratio: Any, _: _Call) -> Bools:
    """is above 3, as boys per 100 girls are. Give boys per girl, such as 1.05."""
    return np.isfinite(floats(ratio)) & (floats(ratio) > 3)


def chance(value: Any, _: _Call) -> Bools:
    """is above 1, as on a radix of 100,000 or per 1,000. Give it as a share of 1."""
    return np.isfinite(floats(value)) & (floats(value) > _ONE)


def chances(values: Any, _: _Call) -> Bools:
    """is above 1, as on a radix of 100,000 or per 1,000. Give shares of 1."""
    return _by_age(values).max(axis=-1, initial=0) > _ONE


def not_dense(matrix: Any, _: _Call) -> Bools:
    """is a square array, and not a `Leslie`. Use `leslie.from_dense`."""
    if isinstance(matrix, tuple):
        return np.asarray(False)
    shape = matrix.shape if hasattr(matrix, "shape") else (len(matrix), *np.shape(matrix[0]))
    return np.asarray(len(shape) > 1 and shape[-1] == shape[-2])


def survival(matrix: Any, call: _Call) -> Bools:
    """has a survival ratio above 1. Give shares of 1, from person-years in classes of one width."""
    return chances(matrix[1], call)


def not_matrix(roots: Any, _: _Call) -> Bools:
    """is a matrix, and not its roots. `leslie.eigenvalues` gives those."""
    if hasattr(roots, "first_row"):
        return np.asarray(True)
    values = np.asarray(roots)
    if np.iscomplexobj(values) or values.ndim < 2 or not values.shape[-1] == values.shape[-2] > 1:
        return np.asarray(False)
    if values.shape[-1] == 2:
        # Two pairs of real roots look like a matrix, unless one is out of order or ends in 0.
        return np.asarray(((values[..., 0, 0] < values[..., 0, 1]) | (values[..., 1, 1] == 0)).all())
    return np.asarray((values[..., 2:, 0] == 0).all())


leslie = (not_dense, survival)
person_years = (radix, pooled)
