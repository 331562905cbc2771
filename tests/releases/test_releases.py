"""What each release promised, as `record.py` wrote it down with that release installed, still holds."""

import json
import runpy
import tarfile
from pathlib import Path

import pandas as pd
import pytest

import stablepop
from runs import CORE, assert_same_tables, command

HERE = Path(__file__).parent
TODAY = runpy.run_path(str(HERE / "record.py"))


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/surface.json")))
def release(request):
    return HERE / request.param


@pytest.fixture
def promised(release):
    return json.loads((release / "surface.json").read_bytes())


@pytest.fixture
def folder(release, tmp_path):
    with tarfile.open(release / "folder.tar.xz") as tar:
        tar.extractall(tmp_path, filter="data")
    return tmp_path


def lost(promised, today):
    return {
        name: gone if name in today else "all"
        for name, items in promised.items()
        if (gone := [item for item in items if item not in today.get(name, ())]) or name not in today
    }


def takes_every_call(old, new):
    """The positional arguments keep their places, all keep their defaults, and a new one is optional."""
    placed = old[: next((n for n, word in enumerate(old) if word.startswith("*")), len(old))]
    names = [word.partition("=")[0] for word in new]
    kept = [word for word in old if word != "*"]
    return (
        names[: len(placed)] == [word.partition("=")[0] for word in placed]
        and all(word in new or word in names for word in kept)
        and all("=" in word or word.startswith("*") or word in kept for word in new)
    )


@pytest.mark.parametrize(
    ("new", "holds"),
    [
        ("a b=1 c=2 * d=3 e=4", True),
        ("a=0 b=1 d=3", True),
        ("a c=2 b=1 * d=3", False),
        ("a * b=1 d=3", False),
        ("a b=2 * d=3", False),
        ("a b * d=3", False),
        ("a b=1 * d=3 e", False),
        ("a b=1", False),
    ],
)
def test_a_changed_signature_is_judged_by_the_calls_that_it_takes(new, holds):
    assert takes_every_call(["a", "b=1", "*", "d=3"], new.split()) == holds


def test_every_function_and_class_takes_the_calls_that_it_took(promised):
    today = TODAY["names"]()
    assert sorted(promised["names"].keys() - today.keys()) == []
    changed = {name: (old, today[name]) for name, old in promised["names"].items()}
    assert not {name: both for name, both in changed.items() if not takes_every_call(*both)}


@pytest.mark.parametrize("part", ["flags", "settings", "tables", "codes"])
def test_nothing_is_gone(promised, part):
    assert not lost(promised[part], TODAY[part]())


def test_its_folder_opens_and_runs_again_with_its_config(folder):
    stored = stablepop.load(folder)
    old = {name: stored[name] for name in stored}
    assert {name: len(table) for name, table in old.items()} == {
        name: entry["rows"] for name, entry in stored.manifest["tables"].items()
    }
    config = (folder / "config.yaml").read_bytes()

    assert {f"{stage} 0" for stage in CORE} < command(folder, "run").jobs
    results = stablepop.load(folder)
    assert (folder / "config.yaml").read_bytes() == config
    settings = stored.manifest["settings"] | {"sources": [folder / "example.csv"]}
    assert_same_tables(folder, stablepop.analyse(**settings))
    for name in ("life_tables", "matrices", "roots", "age_structure"):
        pd.testing.assert_frame_equal(results[name][list(old[name])], old[name], rtol=1e-9, obj=name)
    assert results.manifest["previous_build"] == stored.manifest["created"]
    (kept,) = (folder / "results/history").iterdir()
    assert pd.read_parquet(kept / "indicators.parquet").equals(old["indicators"])
    assert "Nothing has changed" in command(folder, "run").text


@pytest.mark.slow
def test_a_whole_build_has_every_file_that_it_had(promised, folder):
    config = folder / "config.yaml"
    config.write_bytes(config.read_bytes().replace(b"report: false", b"report: true"))
    command(folder, "run", "--analyses", "all")
    assert not lost(promised["paths"], TODAY["paths"](folder))
