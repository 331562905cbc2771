"""The mathematics, as functions of NumPy arrays, in one module per subject.

The last axis of an array is age and the leading axes are populations, so one call does any number of
them. A population that cannot be computed gives NaN and never stops its neighbours. Ages are lower
bounds in years, rates are per year, and the radix is 1. Each module's `__all__` is its public part.

An argument in the wrong unit, such as rates per 1,000, raises a `ValueError`, except within `unchecked`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

__all__ = [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]

_CHECKING = ContextVar("checking", default=True)


@contextmanager
def unchecked() -> Iterator[None]:
    """Take arguments as they are, such as survival ratios that hold immigrants, or the rates of animals."""
    token = _CHECKING.set(False)
    try:
        yield
    finally:
        _CHECKING.reset(token)


def __getattr__(name: str) -> ModuleType:
    # Imported on demand, so that a job which needs no SciPy does not wait for it.
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "unchecked"]
