"""Populations as arrays, on their way from stage to stage, and the result tables made of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stablepop.demography.life_table import Sex
from stablepop.settings import declarations

Tables = dict[str, pd.DataFrame]

TABLE_SEXES: tuple[Sex, ...] = ("female", "male", "both")
"""The sexes that may have a life table."""

LOWEST_OPEN_AGE = 55
"""A life table may close this early, which still clears the fertile ages."""

HIGH_OPEN_AGE = 85
"""From here on the open group is so short-lived that its observed rate serves as its life table's."""

RARE_AGE = 95
"""So few live this long that what is done from here on casts no doubt on a result."""

_HARMLESS_WHEN_RARE = ("open_age_lowered", "constant_hazard", "old_ages_fitted", "population_extended")

DEFAULT_SEX_RATIO = 1.05
"""Boys per girl at birth, where the input gives none."""


def _by_sex(*more: str, **fields: str) -> dict[str, str]:
    sexes = ("female", "male", *more)
    return {f"{name}_{sex}": what.format(sex) for name, what in fields.items() for sex in sexes}


FIELDS = {
    # One value per population; every batch has these. `aggregate` marks a total of other locations.
    **dict.fromkeys(("location", "year", "period_years", "name", "region", "kind", "aggregate"), "a label"),
    **dict.fromkeys(("mortality_from", "fertility_from"), "a label"),
    "date": "a label",
    # The same for all populations of a batch.
    "infant_rule": "an infant rule",
    # Likewise: the open age of a sex's printed tables, where that lies below the batch's.
    **_by_sex("both", printed_to="a printed open age"),
    # One value per population, where the source allows.
    "sex_ratio_at_birth": "a sex ratio at birth",
    # By `Batch.ages`. Deaths and their person-years are kept only where they are registered counts.
    # `both` sexes together are there only where the input lacks one of them.
    **_by_sex("both", mx="{} mortality", deaths="registered {} deaths", exposure="registered {} deaths"),
    # One value per population: the age from which those three are fitted or split, not given. NaN if none.
    **_by_sex("both", fitted_from="fitted {} death rates"),
    # One value per population: the width of the groups in which its persons were counted, if they are split.
    "counted_width": "split age groups",
    # One value per population, whatever its age groups.
    **_by_sex(total="the {} population"),
    "tfr": "female fertility",
    # One value per population: what `correct_deaths` has divided the registered deaths by.
    **_by_sex(deaths_divisor="corrected {} deaths"),
    # Persons at mid-period as the input has them, NaN at the ages that it does not give so finely: by single
    # age to 89, and by five-year group to 85-89 followed by all who are older than the last group given.
    **_by_sex("both", given_ages="the {} population by single age", given_groups="the {} population"),
    # By `Batch.classes`: persons at mid-period, and the two counts that bound the period.
    **_by_sex(population="the {} population"),
    **_by_sex(population_start="a {} count at the start", population_end="a {} count at the end"),
    # One value per population: the dates of those two counts, where they are not the period's bounds.
    **_by_sex(start_date="a dated {} count", end_date="a dated {} count"),
    # By `Batch.classes`: children of both sexes per person-year of the parent, and their registered count.
    **_by_sex(fertility="{} fertility", births="registered births by age of the {} parent"),
    # By children ever born, from 0; `parity_open` says whether the last group has no upper bound.
    "women_by_parity": "women by children ever born",
    "parity_open": "women by children ever born",
    # From `life_table`, by `Batch.ages`.
    **_by_sex("both", **dict.fromkeys(("ax", "qx", "lx", "nLx", "ex"), "{} mortality")),
    # From `matrix`, by `Batch.classes`: the female matrix, its person-years, and net maternity with its sum.
    **dict.fromkeys(("L", "phi", "nrr", "first_row", "survival"), "female mortality and fertility"),
    # From `roots`: one value per population, and the matrix's roots per step.
    **dict.fromkeys(
        ("lambda", "r_lotka", "generation_time", "eigenvalues"),
        "female mortality and fertility above zero, by single ages or five-year groups",
    ),
    # From `stable`, by `Batch.classes`.
    **dict.fromkeys(("stable", "reproductive_value"), "a stable population"),
}
"""Every field that a batch may hold, and what to say is missing where it does not."""


@dataclass(frozen=True)
class Batch:
    """Populations that share their age groups and their set of fields; each field's first axis is theirs.

    A field that the source does not give is absent, and is NaN for a population where it failed.
    """

    ages: np.ndarray
    """Lower bounds of the life table's groups, the last being open. Empty without mortality."""
    classes: np.ndarray
    """Lower bounds 0, step, 2 step, ... of the matrix's classes, the last being open. Each is in `ages`."""
    step: int
    fields: Mapping[str, np.ndarray]

    def __len__(self) -> int:
        return len(self.fields["year"])

    def __getitem__(self, name: str) -> np.ndarray:
        return self.fields[name]

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    @property
    def midpoints(self) -> np.ndarray:
        return self.classes + self.step / 2

    @property
    def dates(self) -> np.ndarray:
        """The middle of each population's year or period; for a count without events, its own date."""
        return self.fields.get("date", self["year"] + self["period_years"] / 2)

    @property
    def counted_width(self) -> np.ndarray:
        """For each population, the step or the wider groups that were split into it."""
        return np.fmax(self.fields.get("counted_width", np.nan), np.full(len(self), self.step))

    def mean_ages(self, sex: str = "female") -> np.ndarray:
        """Midpoints, but in the open class the mean age under a constant hazard: its bound plus e there."""
        ages = np.tile(self.midpoints, (len(self), 1))
        ages[:, -1] = self.classes[-1] + self[f"ex_{sex}"][:, np.searchsorted(self.ages, self.classes[-1])]
        return ages

    def printed(self, bounds: np.ndarray, sex: str = "female") -> np.ndarray:
        """Those of the `ages` or `classes` that the result tables show; the last of them holds the rest."""
        name = f"printed_to_{sex}"
        return bounds[bounds <= self[name][0]] if name in self and len(self) else bounds

    def take(self, rows: ArrayLike | slice) -> "Batch":
        index: Any = rows
        return replace(self, fields={name: values[index] for name, values in self.fields.items()})

    def adding(self, fields: Mapping[str, np.ndarray]) -> "Batch":
        return replace(self, fields={**self.fields, **fields})

    def has(self, *names: str) -> np.ndarray:
        """Which populations have all these fields."""
        found = np.ones(len(self), dtype=bool)
        for name in names:
            if name not in self:
                return np.zeros(len(self), dtype=bool)
            values = self[name]
            if values.dtype.kind in "fc":
                found &= ~np.isnan(values.reshape(len(self), -1)[:, 0] if len(self) else np.empty(0))
        return found

    def having(self, *names: str) -> "Batch":
        return self.where(self.has(*names))

    def where(self, holds: np.ndarray) -> "Batch":
        """The populations for which it `holds`, without a copy if those are all."""
        return self if holds.all() else self.take(holds)

    def table(self, **columns: Any) -> pd.DataFrame:
        """Rows keyed by location and year.

        A column is one value for all, one per population, or (populations, rows); give values that
        only vary along the rows, such as ages, as a single row: `age=batch.classes[None]`.
        """
        arrays = {name: np.asarray(values) for name, values in columns.items()}
        rows = max((values.shape[1] for values in arrays.values() if values.ndim == 2), default=1)
        return pd.DataFrame(
            {
                name: _column(values, (len(self), rows))
                for name, values in {"location": self["location"], "year": self["year"], **arrays}.items()
            },
            copy=False,
        )

    def problems(
        self, where: ArrayLike, code: str, message: str | Sequence[str], *, sex: Any = None, age: Any = None
    ) -> pd.DataFrame:
        """One finding for each population `where` it holds. `message` and `age` may be lists."""
        rows = np.broadcast_to(np.asarray(where, dtype=bool), len(self))
        return problems(self["location"][rows], self["year"][rows], code, message, sex=sex, age=age)


Shard = list[Batch]
"""Whole locations with all their years."""


class Output(NamedTuple):
    """What a core stage makes of a batch: fields for later stages, and parts of result tables."""

    fields: dict[str, np.ndarray]
    tables: Tables


def problems(
    location: Any, year: Any, code: str, message: Any, *, sex: Any = None, age: Any = None
) -> pd.DataFrame:
    """Rows of the table `problems`, one per location given. The code must be declared."""
    severity: Any = declarations.problems()[code].severity
    if not len(location):
        return _NO_ROWS
    if code in _HARMLESS_WHEN_RARE:
        severity = np.where(
            np.broadcast_to(np.array(age, dtype=float), len(location)) >= RARE_AGE, "note", severity
        )
    columns = {"year": year, "sex": sex, "age": age, "severity": severity, "code": code, "message": message}
    return pd.DataFrame({"location": location, **columns}).astype(
        {"year": "Int64", "age": "Int64", "sex": "str"}
    )


def stack(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of several parts of one table."""
    filled = [part for part in parts if len(part)]
    if len(filled) > 1:
        return pd.concat(filled, ignore_index=True)
    return filled[0] if filled else _NO_ROWS


def stack_tables(parts: Iterable[Tables]) -> Tables:
    """The rows of several sets of tables, table by table."""
    parts = list(parts)
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: stack(part[name] for part in parts if name in part) for name in names}


def widths(ages: np.ndarray) -> np.ndarray:
    """The column `width` of these lower bounds, as a single row; the open group has none."""
    return np.append(np.diff(ages), np.nan)[None]


def age_label(ages: np.ndarray, position: int) -> str:
    if position in (-1, len(ages) - 1):
        return f"{ages[-1]}+"
    first, last = ages[position], ages[position + 1] - 1
    return str(first) if first == last else f"{first}-{last}"


_NO_ROWS = pd.DataFrame()
_TEXT = pd.api.types.pandas_dtype("str")


def _column(values: np.ndarray, shape: tuple[int, int]) -> Any:
    values = values.reshape(-1, 1) if values.ndim < 2 else values
    if values.dtype.kind not in "OUT":
        return _repeated(values, shape)
    # Text is converted before it is repeated, which is many times faster.
    text = pd.array(values.ravel(), dtype=_TEXT)
    if values.shape == shape:
        return text
    return text.take(_repeated(np.arange(values.size).reshape(values.shape), shape))


def _repeated(values: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    cells = np.empty(shape, values.dtype)
    cells[:] = values
    return cells.ravel()
