"""Life tables, Leslie matrices, their roots and stable populations for every country and year.

The public interface is `analyse`, `read`, `load` and the `demography` package; all else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stablepop import demography
    from stablepop.api import analyse, read
    from stablepop.results import load

__all__ = ["analyse", "demography", "load", "read"]


def __getattr__(name: str) -> Any:
    # Imported on demand: Snakemake reads this package on every start and needs no pandas.
    if name == "demography":
        return import_module("stablepop.demography")
    if name in ("analyse", "load", "read"):
        return getattr(import_module("stablepop.results" if name == "load" else "stablepop.api"), name)
    raise AttributeError(f"module 'stablepop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
