"""What a table holds and what a column means, from the declarations."""

from textwrap import fill
from typing import NamedTuple

import pandas as pd

from stablepop.errors import InputError, did_you_mean
from stablepop.notebook.tables import Tables
from stablepop.report.guide import FIRST_TABLES
from stablepop.settings import declarations


class Meaning(NamedTuple):
    table: str
    column: str
    label: str
    unit: str
    description: str

    def __repr__(self) -> str:
        return f"{self.table}.{self.column}: {self.label} ({self.unit})\n{fill(self.description, 90)}"


class Glossary(pd.DataFrame):
    """Shown whole, where pandas would cut off each description."""

    def _repr_html_(self) -> str:
        from stablepop.notebook import display

        return display.glossary_html(self)

    def __repr__(self) -> str:
        return self.to_string()


def describe(results: Tables, name: str | None) -> Meaning | pd.DataFrame:
    declared = declarations.tables(results.manifest["settings"]["analyses"])
    declared = {table: declared[table] for table in results}
    if name is None:
        sizes = results.manifest["tables"]
        rows = [(table, sizes[table]["rows"], each.description) for table, each in declared.items()]
        return Glossary(pd.DataFrame(rows, columns=["table", "rows", "description"]).set_index("table"))
    meanings = [
        Meaning(table, column, each.label, each.unit, each.description)
        for table in declared
        for column, each in declared[table].columns.items()
    ]
    if name in declared:
        own = pd.DataFrame([each for each in meanings if each.table == name])
        return Glossary(own.drop(columns="table").set_index("column"))
    found = [each for each in meanings if name in (each.column, f"{each.table}.{each.column}")]
    if not found:
        raise InputError(_why_unknown(name, [*declared, *(each.column for each in meanings)]))
    # The tables that every run has come first, so that a name means the same whatever the analyses.
    core = [each for table in (*FIRST_TABLES, "roots") for each in found if each.table == table]
    if core:
        return core[0]
    if len({each[2:] for each in found}) > 1:
        choices = ", ".join(f"'{each.table}.{name}'" for each in found)
        raise InputError(f"'{name}' differs between tables", remedy=f"Choose from {choices}.")
    return found[0]


def _why_unknown(name: str, known: list[str]) -> str:
    for analysis in declarations.analyses():
        for table, each in declarations.declarations()[analysis].tables.items():
            if name == table or name in each.columns:
                return f"'{name}' comes from the analysis '{analysis}', which was not run"
    return f"there is no table or column '{name}'. {did_you_mean(name, known)}".rstrip()
