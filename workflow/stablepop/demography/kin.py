"""Living kin in one line of descent, and orphanhood, under fixed rates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import Floats, floats, quiet, shares
from stablepop.demography.leslie import Leslie

__all__ = [
    "KINDS",
    "Kin",
    "Orphans",
    "ages_of_mothers",
    "expected",
    "next_ancestor",
    "orphans",
    "posthumous_share",
]

# How many generations up the line starts, and how many it then goes down.
_PLACES = {
    "mother": (1, 0),
    "grandmother": (2, 0),
    "great_grandmother": (3, 0),
    "daughters": (0, 1),
    "granddaughters": (0, 2),
    "sisters": (1, 1),
    "nieces": (1, 2),
    "aunts": (2, 1),
    "cousins": (2, 2),
}
KINDS = tuple(_PLACES)
"""The kin of `expected`. With a male matrix they are father, grandfather, and so on."""

# Few enough populations at a time for their kin to stay in the processor's cache.
_AT_ONCE = 192


class Kin(NamedTuple):
    """One kind of kin, by the age of the focal person."""

    living: Floats
    mean_age: Floats
    """In years, of the lower bounds of their classes; NaN where there are none."""


class Orphans(NamedTuple):
    maternal: Floats
    paternal: Floats
    both: Floats


@slips.checked(matrix=slips.leslie)
@quiet
def ages_of_mothers(matrix: Leslie, root: ArrayLike | None = None) -> Floats:
    """Shares of the births by the mother's class in the stable population: the first row times w.

    Caswell (2019).
    """
    return shares(floats(matrix.first_row) * leslie.stable_vector(matrix, root))


@slips.checked(matrix=slips.leslie)
@quiet
def expected(
    matrix: Leslie, *, step: float = 1, every: int = 1, mothers: ArrayLike | None = None
) -> dict[str, Kin]:
    """The living `KINDS` of a woman in `every` so many classes, from the first; a class is `step` years.

    Each kind is a population k(x+1) = U k(x) + F k*(x), U being survival and k* the kin who bear it. At
    her birth she has the kin that her mother had then, one remove further. `mothers` are the shares of
    births by class, by default `ages_of_mothers`. Caswell (2019), after Goodman, Keyfitz and Pullum (1974).
    """
    mothers = ages_of_mothers(matrix) if mothers is None else shares(mothers)
    parts = np.broadcast_arrays(floats(matrix.first_row), floats(matrix.survival), mothers)
    *shape, size = parts[0].shape
    rows = [part.reshape(-1, size) for part in parts]
    sums = np.full((4, 2, 3, len(rows[0]), len(range(0, size, every))), np.nan)
    valid = np.flatnonzero(np.all([(np.isfinite(part) & (part >= 0)).all(axis=-1) for part in rows], axis=0))
    for start in range(0, len(valid), _AT_ONCE):
        some = valid[start : start + _AT_ONCE]
        first_row, survival, at_birth = (floats(part[some].T)[:, None] for part in rows)
        family = np.zeros((size, 3, len(some)))
        family[0, 0] = 1
        for up in range(4):
            found, family = _follow(family, first_row, survival, at_birth, every, focal=up == 0)
            sums[up][:, :, some] = found
    kin = {}
    for kind, (up, down) in _PLACES.items():
        living, ages = sums[up, :, down].reshape(2, *shape, sums.shape[-1])
        kin[kind] = Kin(living, step * ages / living)
    return kin


def next_ancestor(alive: ArrayLike, mothers: ArrayLike) -> Floats:
    """From the chance by class that one ancestor is `alive`, that of the ancestor one generation above.

    M'(a) = Σ π(x) M(a + x), π being `mothers`, and M being 0 past its last class. Keyfitz, The
    demographic meaning of age and sex, table 5.
    """
    alive, weights = floats(alive), shares(mothers)
    padded = np.concatenate([alive, np.zeros((*alive.shape[:-1], weights.shape[-1] - 1))], axis=-1)
    later = np.lib.stride_tricks.sliding_window_view(padded, weights.shape[-1], axis=-1)
    return np.vecdot(later, weights[..., None, :])


@slips.checked(mother_alive=slips.chance, father_alive=slips.chance)
def orphans(mother_alive: ArrayLike, father_alive: ArrayLike, dependence: ArrayLike = 1.0) -> Orphans:
    """The chances of having lost the mother, the father, and both.

    Both is their product times `dependence`: 1 if parents die independently, and from 1.8 at age 14 to 10
    in infancy in England and Wales in 1921. Lotka (1939), equation 303 and table 15.
    """
    maternal, paternal = 1 - floats(mother_alive), 1 - floats(father_alive)
    both = np.minimum(maternal * paternal * floats(dependence), np.minimum(maternal, paternal))
    return Orphans(maternal, paternal, both)


@slips.checked(death_rate=slips.rate)
def posthumous_share(death_rate: ArrayLike) -> Floats:
    """The share of children born after the father's death: 3/4 of the fathers' yearly `death_rate`.

    Lotka (1939), equation 308.
    """
    return 0.75 * floats(death_rate)


def _follow(
    family: Floats, first_row: Floats, survival: Floats, mothers: Floats, every: int, *, focal: bool
) -> tuple[Floats, Floats]:
    """Carry a woman, her daughters and her granddaughters through the focal person's life.

    The axes are class, those three, and population; sums over the first run in one order in any batch.
    Returns their numbers and summed ages, and the family that the next generation has at its birth.
    """
    size = len(family)
    fertile = np.flatnonzero((first_row + mothers).any(axis=(1, 2)))
    fertile_ages = slice(fertile[0], fertile[-1] + 1)
    classes = np.arange(size)[:, None, None]
    survival = np.repeat(survival, 3, axis=1)
    if focal:
        survival[:, 0] = 1
    # Each cohort keeps its row as it ages, and the window of living classes slides over the rows.
    cohorts = np.concatenate([np.zeros_like(family), family])
    inherited, sums = np.zeros_like(family), []
    for age in range(size):
        now = cohorts[size - age : 2 * size - age]
        if age % every == 0:
            sums.append((now.sum(axis=0), (classes * now).sum(axis=0)))
        if fertile_ages.start <= age < fertile_ages.stop:
            inherited += mothers[age] * now
        cohorts[size - age - 1, 1:] = (first_row[fertile_ages] * now[fertile_ages, :2]).sum(axis=0)
        now *= survival
        now[-2] += now[-1]
    return np.moveaxis(np.array(sums), 0, -1), inherited
