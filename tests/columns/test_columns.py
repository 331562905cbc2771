"""Every numeric column of every result table, against a plain calculation from its formula."""

import ast
from importlib import import_module
from math import isnan, nan
from numbers import Real
from pathlib import Path

import pandas as pd
import pytest

import stablepop
from columns import registry, worlds
from stablepop.settings import declarations

CALCULATIONS = sorted(set(Path(__file__).parent.glob("*.py")) - {Path(__file__)})
for path in CALCULATIONS:
    import_module(f"columns.{path.stem}")

# These two compute nothing: they quote the ages of findings, and the indicators of two builds.
TABLES = {name: table for name, table in declarations.tables().items() if name not in ("problems", "changes")}
RELATIVE = 1e-9
OF_LARGEST = 1e-13
"""For a cell that is 0 but for rounding: the share of its column's largest."""


@pytest.fixture(scope="module", params=[worlds.five_year, worlds.single_age])
def world(request):
    world = request.param()
    world.results = stablepop.analyse(world.sources(), **world.given_settings)
    world.settings = world.results.manifest["settings"]
    return world


def expected_rows(world, name):
    rows = [row for calculation in registry.OF_ALL[name] for row in calculation(world)]
    for calculation in registry.OF_ONE[name]:
        rows += [p.key | row for p in world.checked for row in calculation(p)]
    merged = {}
    for row in rows:
        merged.setdefault(tuple(row[key] for key in TABLES[name].keys), {}).update(row)
    return merged


def found_rows(world, name):
    table = world.results[name]
    if registry.OF_ONE[name]:
        table = table.merge(pd.DataFrame(p.key for p in world.checked))
    rows = {tuple(row[key] for key in TABLES[name].keys): row for row in table.to_dict("records")}
    assert len(rows) == len(table), "keys are repeated"
    return rows


def is_empty(cell):
    return cell is None or (isinstance(cell, float) and isnan(cell))


def agrees(found, expected, floor):
    if is_empty(found) or is_empty(expected):
        return is_empty(found) and is_empty(expected)
    if isinstance(expected, Real):
        return abs(found - expected) <= RELATIVE * abs(expected) + floor
    return found == expected


def faults(column, found, expected):
    cells = {key: row.get(column, nan) for key, row in expected.items()}
    if all(map(is_empty, cells.values())):
        yield f"{column}: no calculation in tests/columns gives it a value"
        return
    sizes = [abs(cell) for cell in cells.values() if isinstance(cell, Real) and not is_empty(cell)]
    floor = OF_LARGEST * max(sizes, default=0)
    if wrong := [key for key, cell in cells.items() if not agrees(found[key][column], cell, floor)]:
        key = wrong[0]
        yield f"{column}: {len(wrong)} differ; {key} is {found[key][column]}, not {cells[key]}"


@pytest.mark.parametrize("name", TABLES)
def test_a_table_follows_its_formulas(world, name):
    found, expected = found_rows(world, name), expected_rows(world, name)
    excused = registry.NEED_SINGLE_AGES[name] if world.step > 1 else []
    assert expected or excused, "no calculation in tests/columns gives this table"
    assert found.keys() == expected.keys()
    columns = {column for column, each in TABLES[name].columns.items() if each.type not in ("text", "bool")}
    columns |= {column for row in expected.values() for column in row}
    assert all(is_empty(row[column]) for row in found.values() for column in excused)
    wrong = [fault for column in sorted(columns - set(excused)) for fault in faults(column, found, expected)]
    assert not wrong, "\n".join(wrong)


def test_sound_counts_are_all_computed_and_none_is_flagged(world):
    assert len(world.results.indicators) == len(world.populations)
    assert set(world.results.problems.severity) <= {"note"}


def test_the_calculations_import_nothing_of_stablepop():
    for path in CALCULATIONS:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "stablepop" not in ast.unparse(node), path.name
