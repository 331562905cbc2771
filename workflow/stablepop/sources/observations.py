"""The table of observations that every reader gives, and what travels with it.

A reader translates and never computes: it gives each value under its measure, in persons or per
person-year, with explicit age bounds. Choosing between measures, meeting on an age grid and judging
values belong to the `clean` stage.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

SEXES: tuple[Literal["female"], Literal["male"]] = ("female", "male")
BOTH = "both"
ALL_SEXES = (*SEXES, BOTH)
"""Both sexes together are given only for a series that the file lacks by sex, and never for births."""

MEASURES = (
    "population",  # persons on the row's `day`; without one, at mid-year or the mean over a period
    "population_start",  # persons as the period opens; also closes the period before
    "population_end",  # persons as the period closes, where that differs from the next opening count
    "exposure",  # person-years lived in the period
    "deaths",  # count in the period
    "death_rate",  # per person-year
    "life_table_rate",  # mx of a publisher's smoothed life table, the last resort
    "births",  # children of both sexes in the period, by age of the parent whose sex the row has
    "birth_exposure",  # person-years that the publisher of the births divides them by
    "fertility_rate",  # children of both sexes per person-year of the parent
    "sex_ratio_at_birth",  # boys per girl; sex female, age 0, width OPEN
    "women_by_parity",  # women by children ever born; `age` holds the number of children
    "qx",  # a life table's probability of dying within the age group
    "lx",  # a life table's survivors at the group's lower bound, on any radix
)

OPEN = -1
"""The width of a group with no upper bound."""

UNKNOWN_AGE = -1
"""The age of persons or events whose age is not known; its width is OPEN."""

STRADDLING = -1
"""The `day` of a one-year period that is written as two calendar years, such as 2017/18."""


@dataclass(frozen=True)
class Origin:
    """Where observations come from, and what follows from that."""

    file: str  # as shown to the user; `archive.zip/member` inside an archive
    source: str  # the entry of `sources` that led to the file
    publisher: str  # a key of `publishers` in the declarations
    counted: bool  # registered events, not a model's output
    projection: bool = False
    infant_rule: str = "andreev-kingkade"


class Place(NamedTuple):
    """What a reader knows of a location."""

    name: str
    region: str = ""
    aggregate: bool = False


class Note(NamedTuple):
    """A reader's finding. Its code's declared severity says whether the population is set aside."""

    location: str
    year: int | None  # None stands for all years of the location
    code: str
    message: str
    sex: str | None = None
    age: int | None = None


@dataclass
class Chunk:
    """Some observations of one origin. A series may run on from one chunk into the next."""

    origin: Origin
    rows: pd.DataFrame
    places: dict[str, Place]
    notes: list[Note] = field(default_factory=list)


@dataclass(frozen=True)
class Selection:
    """What the run asks for. Readers may skip the rest to save time; `clean` filters in any case.

    A reader that skips years keeps the count that closes the last period, and one that skips
    locations still lists them in `Chunk.places`.
    """

    location: Callable[[str, Place], bool] = lambda code, place: not place.aggregate
    year: Callable[[int], bool] = lambda year: True


EVERYTHING = Selection(location=lambda code, place: True)


def observations(
    *,
    location: ArrayLike,
    year: ArrayLike,
    sex: ArrayLike,
    measure: ArrayLike,
    age: ArrayLike,
    width: ArrayLike,
    value: ArrayLike,
    period_years: ArrayLike = 1,
    day: ArrayLike = 0,
) -> pd.DataFrame:
    """Rows of observations in their fixed types. Any column but `value` may be one value for all rows.

    `year` is the first of the period. A NaN value says that the source marks the cell as missing,
    which is not the same as zero. `day` dates a `population` within its year, from 1 for 1 January to 365 or
    366; 0 says that it has no date. Pass `location`, `sex` and `measure` as Categoricals where speed matters.
    """
    values = np.asarray(value, dtype=np.float64)
    size = len(values)

    def whole(column: ArrayLike) -> np.ndarray:
        return np.broadcast_to(np.asarray(column).astype(np.int16, casting="same_value"), size).copy()

    def labels(column: ArrayLike, allowed: tuple[str, ...] | None = None) -> pd.Categorical:
        if isinstance(column, str):
            found = pd.Categorical.from_codes(np.zeros(size, np.int8), [column])
        else:
            found = pd.Categorical(column)
        if allowed is None:
            return found
        found = found.set_categories(allowed)
        if (found.codes < 0).any():
            raise ValueError(f"a reader gave a label outside {allowed}")
        return found

    return pd.DataFrame(
        {
            "location": labels(location),
            "year": whole(year),
            "period_years": whole(period_years),
            "day": whole(day),
            "sex": labels(sex, ALL_SEXES),
            "measure": labels(measure, MEASURES),
            "age": whole(age),
            "width": whole(width),
            "value": values,
        },
        copy=False,
    )
