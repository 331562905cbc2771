import gzip
import os
import subprocess
import sys
from pathlib import Path

import pytest

from publisher_files import chunks_of, observed, padded, save, tarred, zipped
from stablepop import settings
from stablepop.errors import InputError
from stablepop.paths import ROOT
from stablepop.sources.files import expand, limits

DEATHS = padded(
    "Norway, Deaths (period 1x1), ",
    [["Year", "Age", "Female", "Male", "Total"], [2000, 0, 3, 4, 7], [2000, "1+", 5, 6, 11]],
)
LOGIN = '\n<!DOCTYPE html>\n<html><body><form action="/Account/Login"></form></body></html>'


def test_a_folder_is_taken_in_order_without_hidden_files_or_builds(tmp_path):
    for name in ("b.csv", "a/z.csv", ".git/x", "~$b.xlsx", "results/manifest.json", "a/results/own.csv"):
        save(tmp_path, name, "x")
    if os.name != "nt":  # where links need a privilege
        (tmp_path / "a" / "loop").symlink_to(tmp_path)
    names = [Path(file.name).relative_to(tmp_path).as_posix() for file in expand(str(tmp_path))]
    assert names == ["a/results/own.csv", "a/z.csv", "b.csv"]


def test_a_mistyped_source_gets_the_nearest_name(tmp_path):
    save(tmp_path, "deaths.csv", "x")
    with pytest.raises(InputError, match=r"no such file.*Did you mean 'deaths\.csv'"):
        expand(str(tmp_path / "deats.csv"))


def test_finding_files_imports_no_tables_library():
    code = "import sys, stablepop.sources.files, stablepop.sources.publishers.wpp2024; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "numpy", "pyarrow"} & set(loaded.split())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("README", "About these files."),
        ("pop.R", "pop <- popF + popM"),
        ("notes.txt", "Fetched in May."),
        ("E0per.txt", padded("Norway, Life expectancy at birth (period, 1x1)", [["Year", "Female", "Male"]])),
        ("cMx_1x1.txt", DEATHS.replace("Deaths (period", "Death rates (cohort")),
    ],
)
def test_what_is_not_data_is_passed_over_in_a_folder_and_refused_by_name(tmp_path, name, text):
    save(tmp_path, "Deaths_1x1.txt", DEATHS)
    other, ignored = save(tmp_path, name, text), {}
    assert observed(tmp_path, ignored=ignored).tolist() == [3, 5, 4, 6]
    assert list(ignored) == [str(other)]
    with pytest.raises(InputError, match=name):
        observed(other)


def test_a_source_without_any_data_is_refused(tmp_path):
    save(tmp_path, "README.md", "Nothing yet.")
    with pytest.raises(InputError, match="holds no population, deaths or births"):
        chunks_of(tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("Mx_1x1.txt", LOGIN, "is a web page, such as a login"),
        ("Mx_1x1.txt", "Access denied.", "is not HMD data"),
        ("Mx_1x1.txt", "", "is not HMD data"),
        ("deaths.csv", "", "is empty"),
        ("Deaths_1x1.txt", DEATHS[:-13], "line 5: has 4 cells where the header has 5.* cut off"),
        ("Deaths_1x1.txt", DEATHS.replace(" 5 ", " five "), "line 5: 'five' under 'female' is not a plain"),
        ("Deaths_1x1.txt", DEATHS[: DEATHS.index("Total") + 6], "has a header but no rows"),
    ],
)
def test_a_broken_data_file_stops_its_folder(tmp_path, name, text, cause):
    save(tmp_path, "NOR.Deaths_1x1.txt", DEATHS)
    save(tmp_path, name, text)
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        chunks_of(tmp_path)


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("member", ["../Deaths_1x1.txt", "/Deaths_1x1.txt", "a\\..\\..\\x.txt", "C:/x.txt"])
def test_an_archive_whose_paths_leave_it_is_refused(tmp_path, pack, member):
    (tmp_path / "data").write_bytes(pack({member: DEATHS.encode()}))
    with pytest.raises(InputError, match=r"data: the path .* leaves the archive"):
        chunks_of(tmp_path / "data")


@pytest.mark.parametrize(
    ("limit", "packing", "cause"),
    [
        ("FILE_BYTES", "", "for one file"),
        ("UNPACKED_BYTES", ".gz", "unpacked"),
        ("UNPACKED_BYTES", ".zip", "unpacked"),
        ("ROWS", "", "1 rows"),
        ("FILES", ".zip", "1 files"),
        ("NESTING", ".gz.zip", "layers deep"),
        ("LINE_BYTES", "", "a line longer"),
    ],
)
def test_past_a_limit_the_file_is_named(tmp_path, monkeypatch, limit, packing, cause):
    path = save(tmp_path, "Deaths_1x1.txt", DEATHS.rstrip(), packing=packing)
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=f"Deaths_1x1.*{cause}"):
        chunks_of(path)


def test_a_decompression_bomb_is_refused_early(tmp_path):
    path = tmp_path / "Deaths_1x1.txt.gz"
    path.write_bytes(gzip.compress(DEATHS.encode()) + gzip.compress(b"\n" * 10**6) * 100)
    with pytest.raises(InputError, match="more than the limit of 300 times its size"):
        chunks_of(path)


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda path: path.stem)
def test_an_example_config_is_valid(path):
    assert settings.read(path)["sources"]
