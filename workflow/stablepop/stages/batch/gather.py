"""Put the parts that the stages give together into result tables, in their declared form."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from stablepop.settings.declarations import Table
from stablepop.stages.batch import Tables, stack
from stablepop.stages.batch.sorting import combine

DTYPES = {"float": "float64", "int": "int64", "optional int": "Int64", "text": "str", "bool": "bool"}


def gather(parts: Iterable[Tables], declared: Mapping[str, Table]) -> Tables:
    """Every `declared` table, sorted by its keys, from each stage's tables in the order of the workflow.

    A part with columns of its own is joined on the keys; one with the table's columns adds rows. The
    parts may be those of one shard or of all. `indicators` needs the parts of `problems` for its flags.
    """
    parts = list(parts)
    tables = {
        name: _merge([part[name] for part in parts if name in part and len(part[name])], name, table)
        for name, table in declared.items()
    }
    if "indicators" in tables and len(tables["indicators"]):
        tables["indicators"]["flags"] = _flags(
            tables["indicators"], stack(part["problems"] for part in parts if "problems" in part)
        )
    return {name: conform(frame, declared[name]) for name, frame in tables.items()}


def conform(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The declared columns, in their order and types, with the rows sorted by the keys."""
    frame = frame.reindex(columns=list(table.columns))
    for (name, column), found in zip(table.columns.items(), frame.dtypes, strict=True):
        if str(found) != DTYPES[column.type]:
            frame[name] = frame[name].astype(DTYPES[column.type])
    key = combine(*(_ranks(frame[key]) for key in table.keys))
    if (key[1:] < key[:-1]).any():
        frame = frame.take(np.argsort(key, kind="stable"))
    return frame.reset_index(drop=True)


def _ranks(column: pd.Series) -> np.ndarray:
    """Integers that sort as the column does, with empty cells first."""
    return column.to_numpy() if column.dtype == np.int64 else pd.factorize(column, sort=True)[0]


def _merge(parts: list[pd.DataFrame], name: str, table: Table) -> pd.DataFrame:
    merged = pd.DataFrame()
    for part in parts:
        if undeclared := set(part) - set(table.columns):
            raise KeyError(f"table {name} has undeclared columns {sorted(undeclared)}")
        if name == "problems" or set(part) & set(merged) - set(table.keys) or not len(merged):
            merged = stack([merged, part])
        else:
            merged = merged.merge(part, on=list(table.keys), how="left", validate="one_to_one")
    return merged.copy(deep=False)


def _flags(indicators: pd.DataFrame, problems: pd.DataFrame) -> list[str]:
    """The codes of each population's warnings; one without a year holds for all years."""
    codes: dict[tuple[str, int], set[str]] = {}
    if len(problems):
        warnings = problems[problems["severity"] == "warning"]
        for location, year, code in zip(
            *(warnings[c].fillna(-1 if c == "year" else "").tolist() for c in ("location", "year", "code")),
            strict=True,
        ):
            codes.setdefault((location, year), set()).add(code)
    return [
        ",".join(sorted({*codes.get((location, year), ()), *codes.get((location, -1), ())}))
        for location, year in zip(indicators["location"].tolist(), indicators["year"].tolist(), strict=True)
    ]
