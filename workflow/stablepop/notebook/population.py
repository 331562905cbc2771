"""One location in one year, as labelled pandas objects."""

from collections.abc import Iterator

import pandas as pd

from stablepop.demography import leslie
from stablepop.errors import InputError
from stablepop.locations import called, is_called
from stablepop.notebook.tables import Tables
from stablepop.report.verdict import by_severity
from stablepop.report.view import period
from stablepop.settings import declarations


class Population:
    """One location in one year or period. The matrix, its roots and the ages are those of females.

    Its rows of any other result table are there by that table's name: `population["kin"]`.
    """

    def __init__(self, results: Tables, location: str | int, year: int | None = None) -> None:
        self._results = results
        self.location = code_of(results, location)
        row = _row(results, self.location, year)
        self.year, self.name = int(row["year"]), row["name"] or self.location
        self.indicators: pd.Series = row.rename(self._title(row))
        """Everything that is one number."""

    @property
    def life_table(self) -> pd.DataFrame:
        """By sex and age, with radix 1: `life_table.loc["female"]` is one sex's."""
        return self["life_tables"]

    @property
    def matrix(self) -> pd.DataFrame:
        """The square Leslie matrix, whose cell leads from the column's age class to the row's."""
        rows = self["matrices"]
        square = leslie.dense(leslie.Leslie(rows["first_row"], rows["survival"])) if len(rows) else None
        return pd.DataFrame(square, rows.index.rename("to_age"), rows.index.rename("from_age"), float)

    @property
    def roots(self) -> pd.DataFrame:
        """Yearly rates by method and rank: `roots.loc["matrix"]` has one of each pair of the matrix's."""
        rows = self["roots"]
        methods = rows.index.get_level_values("method")
        return pd.concat([rows[methods == "matrix"], rows[methods != "matrix"]])

    @property
    def ages(self) -> pd.DataFrame:
        """By age: persons, their `observed` and `stable` shares, and reproductive value."""
        return self["age_structure"]

    @property
    def problems(self) -> pd.DataFrame:
        """The gravest first, with those that hold for all years of the location."""
        return _problems(self._results, self.location, self.year).drop(columns=["location", "year"])

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            absent = name not in self._results
            raise KeyError(self._results._why_absent(name) if absent else f"'{name}' is not by population")
        if name == "problems":
            return self.problems
        rows = self._results._of_location(name, self.location)
        rows = rows[rows["year"] == self.year].drop(columns=["location", "year"])
        keys = list(declarations.table(name).keys[2:])
        return rows.set_index(keys) if keys else rows.reset_index(drop=True)

    def __iter__(self) -> Iterator[str]:
        declared = declarations.tables()
        return (name for name in self._results if declared[name].keys[:2] == ("location", "year"))

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        from stablepop.notebook import display

        return display.population_text(self)

    def _repr_html_(self) -> str:
        from stablepop.notebook import display

        return display.population_html(self)

    def _title(self, row: pd.Series) -> str:
        return f"{self.name}, {period(self.year, row['period_years'])}"


def code_of(results: Tables, label: str | int) -> str:
    """The location that a code or name means, also one that was set aside."""
    places = results.indicators.drop_duplicates("location", keep="last")
    names = {code: code for code in results.problems["location"].dropna().unique()}
    names |= dict(zip(places["location"], places["name"].fillna(""), strict=True))
    code = called(label, names, "")
    alike = [each for each in names if is_called(str(label), each, names[each])]
    if code != str(label) and len(alike) > 1:
        raise InputError(f"'{label}' may be {' or '.join(alike)}", remedy="Give the code.")
    return code


def _row(results: Tables, code: str, year: int | None) -> pd.Series:
    rows = results.indicators[results.indicators["location"] == code]
    year = None if year is None else as_year(year)
    found = nearest_to_now(rows) if year is None else holding(rows, year)
    problems = _problems(results, code, year)
    errors = problems[problems["severity"] == "error"]
    # Where periods overlap, an earlier one must not stand in for one that was set aside.
    if len(found) and (year in (None, found["year"].iloc[0]) or errors["year"].isna().all()):
        return found.iloc[0]
    if len(errors):
        subject = code if year is None else f"{code} {year}"
        raise InputError(f"{subject} was set aside: {errors['message'].iloc[0]}")
    years = rows["year"].tolist()
    listed = ", ".join(map(str, years if len(years) <= 16 else [*years[:3], "...", *years[-2:]]))
    cause = f"the results have no population of {code}" + f" in {year}" * (year is not None)
    raise InputError(cause, remedy=f"Its years are {listed}." if years else "See the table `problems`.")


def nearest_to_now(rows: pd.DataFrame) -> pd.DataFrame:
    """Of rows of `indicators`, each location's latest estimate, or else its first projection."""
    estimates = rows[rows["kind"] != "projection"].drop_duplicates("location", keep="last")
    return pd.concat([estimates, rows]).drop_duplicates("location").sort_index()


def holding(rows: pd.DataFrame, year: int) -> pd.DataFrame:
    """Of rows of `indicators`, each location's last period that holds the year."""
    within = (rows["year"] <= year) & (year < rows["year"] + rows["period_years"])
    return rows[within].drop_duplicates("location", keep="last")


def as_year(year: object) -> int:
    """Also from text, or from the float that a row of numbers makes of it."""
    text = str(year).removesuffix(".0")
    if not text.isdecimal():
        raise InputError(f"{year!r} is not a year", remedy="Give one year, such as 2000.")
    return int(text)


def _problems(results: Tables, code: str, year: int | None) -> pd.DataFrame:
    rows = results._of_location("problems", code)
    rows = rows if year is None else rows[rows["year"].fillna(year) == year]
    return by_severity(rows).reset_index(drop=True)
