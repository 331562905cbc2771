"""The parts of a build that need no Snakemake."""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from stablepop import csv_files
from stablepop.api import compute
from stablepop.build import digests, gathering, storage
from stablepop.build.changes import changes
from stablepop.build.spill import Spill
from stablepop.cleaning import clean
from stablepop.cleaning.reading import Reading
from stablepop.settings import declarations, resolve
from stablepop.sources.observations import Chunk, Place
from stablepop.stages import pipeline

SETTINGS = resolve({"locations": "JPN,NGA,NAM,FRA,BRA,IND,QAT", "analyses": []})


@pytest.fixture(scope="module")
def chunks():
    return list(Reading.fetching(SETTINGS, {}).chunks())


@pytest.fixture
def spilled(tmp_path_factory):
    def spilled(chunks):
        spill = Spill()
        spill.add(tmp_path_factory.mktemp("spill") / "observations", chunks)
        return spill

    return spilled


def test_shards_gathered_in_small_blocks_give_the_tables_of_one_process(
    chunks, spilled, tmp_path, monkeypatch
):
    monkeypatch.setattr(gathering, "BLOCK_ROWS", 40)
    monkeypatch.setattr(storage, "_GROUP_ROWS", 500)
    spill, stages = spilled(chunks), ("clean", *declarations.CORE_STAGES)
    shards = spill.shards(3)
    for name, locations in shards.items():
        for stage in stages:
            (tmp_path / stage / name).mkdir(parents=True)
        shard, tables = clean.run(spill.chunks(locations), SETTINGS)
        storage.write_populations(tmp_path / "clean" / name, shard)
        storage.write_tables(tmp_path / "clean" / name, tables)
        for position, stage in enumerate(stages[1:], 1):
            shard = storage.read_shard(tmp_path / "clean" / name / storage.POPULATIONS, stages[1:position])
            fields, tables = pipeline.run_core(stage, shard, SETTINGS)
            storage.write_fields(tmp_path / stage / name, fields)
            storage.write_tables(tmp_path / stage / name, tables)
    parts = [gathering.parts_in(tmp_path / stage / name for name in shards) for stage in stages]
    expected, _ = compute(chunks, SETTINGS)
    for name, table in declarations.tables([]).items():
        gathering.write_table(tmp_path, name, table, gathering.gathered(name, table, parts))
        pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / f"{name}.parquet"), expected[name], obj=name)


def test_a_digest_follows_the_values_and_not_their_order(chunks, spilled):
    def recut(chunk):
        rows = chunk.rows.sample(frac=1, random_state=0).reset_index(drop=True)
        revised = rows.index[rows["location"] == "JPN"][:1]
        rows.loc[revised, "value"] = np.nextafter(rows.loc[revised, "value"], np.inf)
        return [replace(chunk, rows=rows[:100]), replace(chunk, rows=rows[100:], notes=[])]

    first, second = spilled(chunks), spilled(part for chunk in chunks for part in recut(chunk))
    assert first.digest(["FRA", "NAM"]) == second.digest(["FRA", "NAM"])
    assert first.digest(["FRA", "JPN"]) != second.digest(["FRA", "JPN"])


@pytest.mark.parametrize(
    ("rows", "at_once", "before", "count"),
    [
        (3e5, 16, 0, 1),
        (12e6, 2, 0, 8),
        (12e6, 6, 0, 12),
        (12e6, 1000, 0, 20),
        (12.1e6, 2, 20, 20),
        (12.1e6, 1000, 8, 8),
        (24e6, 2, 8, 16),
        (3e6, 2, 20, 2),
    ],
)
def test_the_number_of_shards_follows_input_and_cores_but_not_small_changes(rows, at_once, before, count):
    spill = Spill()
    spill.rows = rows
    assert spill.fitting_count(at_once, before) == count


def test_a_small_file_beside_a_large_one_gets_a_shard_of_its_own(chunks, spilled, monkeypatch):
    monkeypatch.setattr("stablepop.build.spill._FEW", 500)
    first = chunks[0]
    rows = first.rows[first.rows["location"] == "JPN"][:300]

    def small(code):
        own = rows.assign(location=pd.Categorical([code] * len(rows)))
        return Chunk(replace(first.origin, file=f"{code}.csv"), own, {code: Place(code)})

    spill = spilled([first, small("JPN"), small("Kanto")])
    assert spill.shards(3, spill.of_small_files()) == spilled([first]).shards(3) | {"3": ["Kanto"]}
    assert not spilled([first, small("Kanto"), small("Kansai")]).of_small_files()


def test_a_stage_depends_on_the_code_that_it_imports_and_on_no_other_stage():
    names = {f"{path.parent.name}/{path.name}" for path in digests.files_of("matrix")}
    assert {
        "stages/matrix.py",
        "demography/leslie.py",
        "demography/_arrays.py",
        "stages/matrix.yaml",
    } <= names
    assert not names & {
        "stages/stable.py",
        "cleaning/clean.py",
        "page/__init__.py",
        "stages/stable.yaml",
    }
    assert "wpp2019.py" in {path.name for path in digests.files_of("clean")}


def test_changes_tell_added_removed_and_revised_values(tmp_path):
    keys = {"location": ["A", "B"], "year": 2000}
    pd.DataFrame({**keys, "e0": [70, 80.0], "tfr": [2, np.nan]}).to_parquet(tmp_path / "old")
    new = {"location": ["B", "C"], "year": 2000, "e0": [81, 60.0], "tfr": np.nan, "name": "x"}
    pd.DataFrame(new).to_parquet(tmp_path / "new")
    found = pa.concat_tables(changes(tmp_path / "old", tmp_path / "new", declarations.tables()["changes"]))
    assert [tuple(row.values()) for row in found.to_pylist()] == [
        ("A", 2000, "e0", "removed", 70, None),
        ("A", 2000, "tfr", "removed", 2, None),
        ("B", 2000, "e0", "revised", 80, 81),
        ("C", 2000, "e0", "added", None, 60),
    ]


def test_csv_keeps_every_digit_and_formulas_as_text(tmp_path, monkeypatch):
    frame = pd.DataFrame({"=name": ["=1+1", "@x", "-2", "NA", 'Côte "d", x'], "r": -0.1 / 3})
    assert csv_files.write_csv(frame, tmp_path / "a.csv")
    header, *rows = csv.reader((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines())
    assert header == ["'=name", "r"]
    assert [row[0] for row in rows] == ["'=1+1", "'@x", "'-2", "NA", 'Côte "d", x']
    assert float(rows[0][1]) == -0.1 / 3
    monkeypatch.setattr(csv_files, "EXCEL_ROWS", 5)
    assert not csv_files.write_csv(frame, tmp_path / "b.csv") and not (tmp_path / "b.csv").exists()
