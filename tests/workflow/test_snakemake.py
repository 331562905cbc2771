"""The Snakefile without the command line: alone, and as a module of another workflow."""

import re
from types import SimpleNamespace

import pytest

import stablepop
from runs import CORE, assert_same_tables, provinces, snakemake
from stablepop.build import plan
from stablepop.paths import ROOT

USERS_WORKFLOW = """
from stablepop.paths import ROOT

module stablepop:
    snakefile: str(ROOT / "Snakefile")
    config: {"sources": ["data.csv"], "analyses": ["cross"], "report": False}
    prefix: "demography"

use rule * from stablepop as stablepop_*

rule count:
    default_target: True
    input: "demography/results/tables/indicators.csv"
    output: "count.txt"
    run: Path(output[0]).write_text(str(len(Path(input[0]).read_bytes().splitlines())))
"""


@pytest.mark.slow
def test_as_a_module(tmp_path):
    (tmp_path / "Snakefile").write_text(USERS_WORKFLOW)
    provinces().to_csv(tmp_path / "data.csv", index=False)
    snakemake(tmp_path, "--cores", 2)
    assert int((tmp_path / "count.txt").read_text()) == 1 + 8
    assert_same_tables(tmp_path / "demography", stablepop.analyse(tmp_path / "data.csv", analyses="cross"))
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", 2)

    provinces().query("location != 'West'").to_csv(tmp_path / "data.csv", index=False)
    snakemake(tmp_path, "--cores", 2)
    assert int((tmp_path / "count.txt").read_text()) == 1 + 6


def test_a_first_dry_run_shows_every_rule_and_builds_nothing(tmp_path):
    said = snakemake(tmp_path, "--snakefile", ROOT / "Snakefile", "--dry-run")
    assert set(re.findall(r"(?m)^(\w+) +1$", said)) >= {
        "fetch",
        "clean",
        *CORE,
        "analyses",
        "across",
        "report",
    }
    assert not (tmp_path / "results").exists()


def test_a_mistyped_setting_is_named_with_the_nearest(tmp_path):
    said = snakemake(
        tmp_path, "--snakefile", ROOT / "Snakefile", "--dry-run", "--config", "year=2020", status=1
    )
    assert "no setting 'year'" in said and "'years'" in said and "Traceback" not in said


def test_resources_follow_a_shards_size_and_grow_on_retry(tmp_path):
    (tmp_path / "small").write_bytes(bytes(10))
    (tmp_path / "large").write_bytes(bytes(10**7))
    small, large = (SimpleNamespace(populations=str(tmp_path / name)) for name in ("small", "large"))
    for resource in (plan.shard_memory, plan.shard_minutes):
        assert resource(None, small, 1) < resource(None, large, 1) < resource(None, large, 2)
