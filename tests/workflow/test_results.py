"""`analyse` and `load`. The stored build guards format 1: it must load for as long as that is read."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import stablepop
from runs import provinces
from stablepop.settings import declarations

STORED = Path(__file__).parent / "format_1"


def test_a_build_of_format_1_loads_and_its_columns_live_on():
    results = stablepop.load(STORED)
    assert results.manifest["format_version"] == 1
    assert {"created", "versions", "settings", "inputs"} <= results.manifest.keys()
    today = stablepop.analyse(provinces(), analyses=[])
    for name, entry in results.manifest["tables"].items():
        assert len(results[name]) == entry["rows"]
        assert results[name].dtypes.to_dict().items() <= today[name].dtypes.to_dict().items(), name


def test_a_newer_format_is_refused_by_name(tmp_path):
    manifest = shutil.copytree(STORED, tmp_path / "results") / "manifest.json"
    manifest.write_text(json.dumps({**json.loads(manifest.read_text()), "format_version": 2}))
    with pytest.raises(ValueError, match="format version 2"):
        stablepop.load(tmp_path)


def test_a_folder_without_a_build_is_refused(tmp_path):
    with pytest.raises(ValueError, match="no finished build"):
        stablepop.load(tmp_path)


def test_frames_and_files_add_up(tmp_path):
    table = provinces()
    table.query("year == 2019").to_csv(tmp_path / "2019.csv", index=False)
    mixed = stablepop.analyse([tmp_path / "2019.csv", table.query("year == 2020")], analyses=[])
    pd.testing.assert_frame_equal(mixed.life_tables, stablepop.analyse(table, analyses=[]).life_tables)
    assert "8 populations in 4 locations, 2019-2020" in repr(mixed)
    assert list(mixed) == list(declarations.tables([]))
    with pytest.raises(AttributeError, match="analysis 'kin', which was not run"):
        _ = mixed.kin


def test_strict_raises_on_a_problem():
    with pytest.raises(ValueError, match="strict"):
        stablepop.analyse(provinces(North=-1), analyses=[], strict=True)
