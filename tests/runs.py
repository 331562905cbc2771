"""Run the command line as a user does, on a small table, and see what it did."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass

import pandas as pd

import stablepop
from stablepop.paths import RESOURCES, ROOT

COMMAND = [sys.executable, "-m", "stablepop"]
CORE = ("life_table", "matrix", "roots", "stable")

SHARDS = {"East": "1", "North": "1", "South": "0", "West": "0"}
"""The provinces of `provinces`, and where each falls among two shards."""


def provinces(**deaths):
    """The example's latest year under four labels, for two years. A keyword scales a province's deaths."""
    example = pd.read_csv(RESOURCES / "example.csv", dtype={"age": str})
    one = example[
        (example["location"] == example["location"].iloc[-1]) & (example["year"] == example["year"].iloc[-1])
    ]
    return pd.concat(
        one.assign(location=name, year=year, deaths=one["deaths"] * (1 + number / 20) * deaths.get(name, 1))
        for number, name in enumerate(SHARDS)
        for year in (2019, 2020)
    )


@dataclass
class Run:
    status: int
    text: str

    @property
    def jobs(self):
        return set(re.findall(r"(?m)^ *[\d.]+ s  (.+) done$", self.text))


def command(directory, *arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=directory,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=900,
        **options,
    )
    assert done.returncode == status, done.stdout
    assert "Traceback" not in done.stdout and "\x1b" not in done.stdout, done.stdout
    return Run(done.returncode, done.stdout)


def snakemake(directory, *arguments, status=0):
    command = [sys.executable, "-m", "snakemake", *map(str, arguments)]
    done = subprocess.run(
        command,
        cwd=directory,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def shard_jobs(*shards, stages=CORE):
    return {f"{stage} {shard}" for stage in stages for shard in shards}


def published(directory):
    """The content and date of each file of the finished build."""
    files = (directory / "results").rglob("*")
    return {
        path.relative_to(directory): (path.read_bytes(), path.stat().st_mtime_ns)
        for path in files
        if path.is_file() and "intermediate" not in path.parts
    }


def assert_same_tables(directory, expected):
    built = stablepop.load(directory)
    assert list(built) == list(expected)
    for name in set(expected) - {"changes"}:
        pd.testing.assert_frame_equal(built[name], expected[name], rtol=1e-9, obj=name)


def edited_code(folder, module, addition):
    """The environment in which a copy of the project runs, with lines added to one of its modules."""
    for name in ("workflow", "resources", "config"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy2(ROOT / "Snakefile", folder)
    with (folder / "workflow" / "stablepop" / module).open("a") as file:
        file.write(addition)
    return os.environ | {"PYTHONPATH": str(folder / "workflow")}
