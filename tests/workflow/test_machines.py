"""Clusters, conda and Excel. None is at hand, so their documented behaviour is injected."""

import codecs
import errno
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import stablepop
from runs import assert_same_tables, command, edited_code, provinces
from stablepop import csv_files
from stablepop.build import job
from stablepop.paths import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="imitates a cluster")

HOLDER = """
import errno, fcntl, sys
from stablepop.build import job, lock

def flock(*_):
    raise OSError(getattr(errno, sys.argv[1]), "no locks")

fcntl.flock = flock
try:
    lock.hold()
    print("held", flush=True)
    sys.stdin.read()
except job.Failure as error:
    print(error)
"""


@posix
@pytest.mark.parametrize("error", ["ENOLCK", "ENOSYS"])
def test_without_locks_one_run_goes_ahead_and_a_killed_one_needs_no_unlocking(tmp_path, error):
    command = [sys.executable, "-c", HOLDER, error]

    def another():
        return subprocess.check_output(command, cwd=tmp_path, input="", text=True, stderr=subprocess.STDOUT)

    # What a run on a host with locks leaves behind.
    (tmp_path / ".snakemake/stablepop").mkdir(parents=True)
    (tmp_path / ".snakemake/stablepop/run.lock").touch()
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        try:
            assert first.stdout.readline() == b"held\n"
            refusal = another()
        finally:
            first.kill()
    assert f"process {first.pid}" in refusal and "run.marker" in refusal
    assert another() == "held\n"
    assert not list(tmp_path.rglob("*.marker"))


@pytest.mark.parametrize("written", [None, "", "\fNo space left"])
def test_a_job_that_cannot_write_its_log_blames_the_disk(tmp_path, monkeypatch, written):
    def full(path, *_):
        if written is not None:
            path.write_bytes(written.encode())
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    log = tmp_path / "job.log"
    monkeypatch.delenv(job.RUN, raising=False)
    monkeypatch.setattr(Path, "write_text", full)
    with pytest.raises(SystemExit) as ended, job.job(str(log)):
        raise OSError(errno.ENOSPC, "No space left on device")
    errors = [str(subprocess.CalledProcessError(ended.value.code, "python job.py"))] * (written is None)
    status, reason = job.outcome(log, errors)
    assert status == 1 and "disk is full" in reason


@pytest.mark.parametrize("status", [137, 143, -15])
def test_a_job_that_was_killed_has_no_outcome(tmp_path, status):
    log, errors = tmp_path / "job.log", [str(subprocess.CalledProcessError(status, "python job.py"))]
    assert job.outcome(log, errors) is None
    log.touch()
    assert job.outcome(log, errors) is None


NO_ROOM = """

def _full(path, *arguments, write=Path.write_text, **options):
    if "intermediate" in path.parts:
        raise OSError(errno.EDQUOT, "Disk quota exceeded")
    return write(path, *arguments, **options)


Path.write_text = _full
"""


@pytest.mark.slow
def test_a_run_names_a_used_up_quota_and_then_writes_csv_for_excel(tmp_path):
    provinces().replace("North", "Côte").to_csv(tmp_path / "data.csv", index=False)
    (tmp_path / "config.yaml").write_bytes(
        b"{sources: data.csv, analyses: [], report: false, csv_for_excel: true}"
    )
    environment = edited_code(tmp_path / "copy", "build/job.py", NO_ROOM)
    said = command(tmp_path, "run", env=environment, status=1).text
    assert "quota is used up" in said and "memory" not in said
    command(tmp_path, "run")
    tables = tmp_path / "results/tables"
    assert {path.read_bytes()[:4] for path in tables.rglob("*.csv")} == {codecs.BOM_UTF8 + b'"'}
    assert all(
        "indicators.csv" in (tables / name).read_text("utf-8") for name in ("README.md", "datapackage.json")
    )
    assert "Côte" in (tables / "indicators.csv").read_text(encoding="utf-8-sig")


def test_csv_for_excel_differs_only_by_its_mark(tmp_path):
    path = tmp_path / "comparisons" / "a.csv"
    path.parent.mkdir()
    csv_files.write_csv(pd.DataFrame({"name": ["Côte d'Ivoire"]}), path)
    plain = '"name"\n"Côte d\'Ivoire"\n'.encode()
    assert path.read_bytes() == plain
    csv_files.mark_for_excel(tmp_path)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [codecs.BOM_UTF8 + plain]


def test_the_catalogue_finds_a_standard_workflow():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_bytes())["usage"]
    assert usage["software-stack-deployment"]["conda"]
    assert (ROOT / "workflow/Snakefile").is_file() and (ROOT / "config/README.md").is_file()


# It makes an environment with nothing in it, and fails like pip on a folder that is not beside the file.
CONDA = """#!/bin/sh
base=$(dirname "$(dirname "$0")")
case "$1" in
  --version) echo conda 25.1.0 ;;
  info) echo '{"platform": "linux-64", "conda_prefix": "'"$base"'", "conda_version": "25.1.0"}' ;;
  config) echo '{"get": {"channel_priority": "strict"}, "channel_priority": "strict"}' ;;
  env) grep -q -e --editable "$6" && exit 1; exec "$HOST_PYTHON" -m venv --without-pip "$8" ;;
esac
"""
# As snakedeploy writes it.
DEPLOYED = f"""
configfile: "config/config.yaml"

module stablepop:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    config: config

use rule * from stablepop
"""


@posix
@pytest.mark.slow
def test_a_deployed_workflow_runs_in_snakemakes_conda_environment(tmp_path):
    files = {
        "conda/bin/conda": CONDA,
        "conda/bin/activate": 'export PATH="$1/bin:$PATH"\n',
        "workflow/Snakefile": DEPLOYED,
        "config/config.yaml": "sources: [data.csv]\nanalyses: []\nreport: false\n",
        "data.csv": provinces().to_csv(index=False),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "conda/bin/conda").chmod(0o755)
    environment = {"PATH": f"{tmp_path / 'conda/bin'}:{os.environ['PATH']}", "HOST_PYTHON": sys.executable}
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--sdm", "conda"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0 and "Activating conda environment" in done.stderr, done.stderr
    assert_same_tables(tmp_path, stablepop.analyse(tmp_path / "data.csv", analyses=[]))
