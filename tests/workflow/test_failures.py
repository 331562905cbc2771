"""Whatever stops an unattended run, the last results stay whole and the next run finishes."""

import os
import shutil
import subprocess

import psutil
import pytest

import stablepop
from file_server import serving
from runs import COMMAND, assert_same_tables, command, edited_code, provinces, published
from stablepop.build.records import remove_broken_stages

pytestmark = pytest.mark.slow

REVISED = provinces(North=1.1)


@pytest.fixture(scope="module")
def server():
    with serving({"data.csv": provinces().to_csv(index=False).encode()}) as server:
        yield server


@pytest.fixture(scope="module")
def first(tmp_path_factory, server):
    directory = tmp_path_factory.mktemp("first")
    (directory / "config.yaml").write_text(
        f"sources: {server.url}/data.csv\nanalyses: none\nreport: false\ndownload: {{retries: 0}}\n"
    )
    command(directory, "run")
    return directory, server.files["data.csv"]


@pytest.fixture
def built(first, server, tmp_path):
    server.files["data.csv"] = first[1]
    server.answers.clear()
    return shutil.copytree(first[0], tmp_path / "run")


@pytest.fixture
def recovering(built, server):
    """A build whose source has been revised. After the test it must be whole, and then come up to date."""
    server.files["data.csv"] = REVISED.to_csv(index=False).encode()
    before = published(built)
    yield built
    assert published(built) == before
    assert len(stablepop.load(built).indicators) == 8
    command(built, "run", "--refresh")
    assert_same_tables(built, stablepop.analyse(REVISED, analyses=[]))
    assert set(stablepop.load(built).changes["location"]) == {"North"}


def test_an_unchanged_source_is_only_asked(built, server):
    before = published(built)
    assert command(built, "run", "--refresh").jobs == {"fetch"}
    assert command(built, "run").jobs == set()
    assert server.answers == [304]
    assert published(built) == before


def test_a_server_error_and_a_cut_off_download(recovering, server):
    for fault, words in ((503, "answered 503"), ("cut", "cut off")):
        server.faults.append(fault)
        run = command(recovering, "run", "--refresh", status=2)
        assert f"{server.url}/data.csv" in run.text and words in run.text


def test_a_failing_stage(recovering, tmp_path):
    environment = edited_code(tmp_path / "copy", "stages/matrix.py", "raise RuntimeError('broken')\n")
    run = command(recovering, "run", "--refresh", env=environment, status=1)
    assert "the step matrix 0 failed: RuntimeError: broken" in run.text


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of files")
def test_a_disk_that_fills_while_the_tables_are_written(recovering):
    resource = pytest.importorskip("resource")
    room = (recovering / "results/tables/life_tables.csv").stat().st_size - 1000

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert "the step report failed" in command(recovering, "run", "--refresh", preexec_fn=fill, status=1).text


@pytest.mark.skipif(os.name == "nt", reason="a launcher stands between this test and the run")
def test_a_second_run_is_refused_and_a_killed_one_needs_no_unlocking(recovering):
    arguments = [*COMMAND, "run", "--refresh"]
    with subprocess.Popen(arguments, cwd=recovering, stderr=subprocess.PIPE, text=True) as running:
        try:
            assert any("life_table" in line for line in running.stderr)
            psutil.Process(running.pid).suspend()
            refusal = command(recovering, "run", status=1).text
        finally:
            running.kill()
    assert "Another run" in refusal and f"process {running.pid}" in refusal


def test_folders_that_a_killed_run_had_half_removed_are_made_again(recovering):
    (recovering / "results/intermediate/matrix/0/fields.parquet").unlink()
    (recovering / "results/intermediate/roots/0/.snakemake_timestamp").unlink()
    remove_broken_stages(recovering / "results")
    left = {folder.parent.name for folder in recovering.glob("results/intermediate/*/0/")}
    assert left == {"clean", "life_table", "stable"}


@pytest.mark.parametrize(
    ("provinces_spoilt", "flags", "status", "words"),
    [
        (["North"], ["--strict"], 1, "strict and met"),
        (["East", "North", "South", "West"], [], 2, "No population"),
    ],
)
def test_a_refused_build_does_not_replace_a_good_one(built, server, provinces_spoilt, flags, status, words):
    before = published(built)
    server.files["data.csv"] = provinces(**dict.fromkeys(provinces_spoilt, -1)).to_csv(index=False).encode()
    run = command(built, "run", "--refresh", *flags, status=status)
    assert words in run.text and "impossible_value" in run.text
    assert published(built) == before
