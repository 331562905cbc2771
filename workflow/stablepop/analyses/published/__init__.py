"""Keyfitz's cross-national tables: recomputed beside the printed figures, and for chosen populations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stablepop.analyses.published import printed
from stablepop.analyses.published.conventions import measure
from stablepop.analyses.published.matching import Catalogue, Match, exact_sources
from stablepop.analyses.published.printed import Figure, PrintedTable
from stablepop.analyses.published.tabulated import History, Lacking, Population, classes_of
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, Tables

_FERTILITY_COLUMNS = 8
"""The most populations whose fertility is crossed with the mortality of each chosen one."""

_Find = Callable[[str, str, tuple[str, ...]], Match | None]
_Histories = dict[str, History]


class _Cell(NamedTuple):
    """A figure to compute, from one population or two."""

    table: PrintedTable
    figure: Figure
    matches: list[Match]
    unmatched: str = ""


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    catalogue = Catalogue(shards)
    if not len(catalogue.rows):
        return {}
    chosen = catalogue.chosen(settings["published"])

    @cache
    def find(place: str, period: str, fields: tuple[str, ...]) -> Match | None:
        return catalogue.find(place, period, fields, settings["published"]["near_years"])

    tables = printed.tables().values()
    quoted = [_printed_cell(table, figure, find) for table in tables for figure in table.figures()]
    standards = {table.name: _standards(table, find, chosen) for table in tables}
    wanted = {(match, *cell.table.reach) for cell in quoted for match in cell.matches}
    wanted |= {(match, *table.reach) for table in tables for match in (*chosen, *standards[table.name])}
    histories = _load(shards, catalogue, wanted)
    own = (
        cell for table in tables for cell in _chosen_cells(table, chosen, standards[table.name], histories)
    )
    return {
        "published": _numbered(_compared(cell, histories) for cell in quoted),
        "book_tables": _numbered(_rebuilt(cell, histories) for cell in own),
    }


def _printed_cell(table: PrintedTable, figure: Figure, find: _Find) -> _Cell:
    named = [(figure.place, figure.period), (figure.against, figure.against_period)]
    matches = []
    for place, period in named if figure.against else named[:1]:
        if (match := find(place, period, table.fields(figure.sex))) is None:
            return _Cell(table, figure, [], f"the input has nothing for {place} in or near {period}")
        matches.append(match)
    if table.against == "next" and figure.against:
        apart = np.mean(printed.years_of(figure.against_period)) - np.mean(printed.years_of(figure.period))
        if matches[1].middle - matches[0].middle != apart:
            return _Cell(table, figure, [], f"the input's nearest dates are not {apart:g} years apart")
    return _Cell(table, figure, matches)


def _standards(table: PrintedTable, find: _Find, chosen: list[Match]) -> list[Match]:
    """The book's standards as far as the input has them, else the first chosen population."""
    if table.against != "standard":
        return []
    found = (find(f.against, f.against_period, table.fields(f.sex)) for f in table.figures() if f.against)
    return list(dict.fromkeys(filter(None, found))) or chosen[:1]


def _load(shards: Sequence[Shard], catalogue: Catalogue, reaches: Iterable[tuple[Any, ...]]) -> _Histories:
    """The periods of each match, and those within so many years before and after."""
    wanted: dict[str, set[int]] = defaultdict(set)
    for match, before, after in reaches:
        wanted[match.location].update(range(match.years[0] + before, match.years[-1] + after + 1))
    periods: dict[str, dict[int, Batch]] = defaultdict(dict)
    for number in catalogue.rows.loc[catalogue.rows["location"].isin(wanted), "shard"].unique():
        for batch in shards[int(number)]:
            for row, (code, year) in enumerate(zip(batch["location"], batch["year"].tolist(), strict=True)):
                if year in wanted.get(code, ()) and len(classes_of(batch)):
                    periods[code][year] = batch.take([row])
    return {code: History(catalogue.names[code] or code, own) for code, own in periods.items()}


def _population(match: Match, histories: _Histories) -> Population:
    return histories[match.location].population(match.years)


def _chosen_cells(
    table: PrintedTable, chosen: list[Match], standards: list[Match], histories: _Histories
) -> Iterator[_Cell]:
    """The printed table's columns and age groups, for each chosen population that has what it needs."""
    figures = table.figures()
    # Printed populations can differ in their age groups; the first one's are taken.
    groups = dict.fromkeys(each.age for each in figures if each[:2] == figures[0][:2])
    figures += [figures[0]._replace(age=age, measure=name) for name in table.unprinted for age in groups]
    shape = {(each.age, each.measure): each for each in figures if each.age in groups}.values()
    printed_sexes = {each.sex for each in figures}
    for sex in SEXES if table.needs == "mortality" or "male" in printed_sexes else printed_sexes:
        able = [each for each in chosen if all(map(_population(each, histories).has, table.fields(sex)))]
        if table.against == "fertility":
            last = list({each.location: each for each in able}.values())
            able = last if len(last) > 1 else able
            for figure, match, other in product(shape, able, able[:_FERTILITY_COLUMNS]):
                yield _Cell(table, figure, [match, other])
            continue
        later = {each: [next_] for each, next_ in pairwise(able) if each.location == next_.location}
        for match, figure in product(able, shape):
            partners = [[other] for other in later.get(match, []) if table.against == "next"]
            partners += [[other] for other in standards]
            for others in partners if figure.against else [[]]:
                yield _Cell(table, figure._replace(sex=sex), [match, *others])


def _computed(cell: _Cell, histories: _Histories) -> tuple[dict[str, Any], float, str | None]:
    """The columns that both tables have, and the figure as a number and as a word."""
    figure, why = cell.figure, cell.unmatched
    value: float | str = np.nan
    if cell.matches:
        own, *other = (_population(match, histories) for match in cell.matches)
        try:
            value = measure(figure.measure, own, figure.sex, figure.age, other[0] if other else None)
        except Lacking as lacking:
            why = str(lacking)
    columns = {
        "table": cell.table.name,
        "sex": figure.sex,
        "age_group": figure.age,
        "measure": figure.measure,
        "unit": printed.measures()[figure.measure].unit,
        "location": cell.matches[0].location if cell.matches else None,
        "year": cell.matches[0].years[0] if cell.matches else None,
        "why_empty": why,
    }
    return (columns, np.nan, value) if isinstance(value, str) else (columns, value, None)


def _compared(cell: _Cell, histories: _Histories) -> dict[str, Any]:
    figure = cell.figure
    columns, value, word = _computed(cell, histories)
    is_word = printed.measures()[figure.measure].type == "text"
    number = np.nan if is_word else float(figure.printed)
    marks = {
        "near year": any(match.near_year for match in cell.matches),
        "different territory": any(match.other_territory for match in cell.matches),
    }
    how = ", ".join(mark for mark, holds in marks.items() if holds) or "exact"
    return columns | {
        "population": f"{figure.place} {figure.period}",
        "against": f"{figure.against} {figure.against_period}".strip(),
        "printed": number,
        "recomputed": value,
        "difference": value - number,
        "printed_word": figure.printed if is_word else None,
        "recomputed_word": word,
        "match": "no data" if columns["why_empty"] else how,
        "used": " against ".join(match.label for match in cell.matches),
        "note": figure.note,
        "exact_source": _exact_source(
            cell.table.fields(figure.sex), *figure[:2], figure.against, figure.against_period
        ),
    }


@cache
def _exact_source(fields: tuple[str, ...], place: str, period: str, against: str, against_period: str) -> str:
    found = [exact_sources(place, period, fields)]
    found += [exact_sources(against, against_period, fields)] if against else []
    return ", ".join(dict.fromkeys(name for each in found for name in each)) if all(found) else ""


def _rebuilt(cell: _Cell, histories: _Histories) -> dict[str, Any]:
    columns, value, word = _computed(cell, histories)
    against = cell.matches[1].label if len(cell.matches) > 1 else ""
    return columns | {"population": cell.matches[0].label, "against": against, "value": value, "word": word}


def _numbered(rows: Iterable[dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows)
    return frame.assign(cell=frame.groupby("table").cumcount() + 1) if len(frame) else frame
