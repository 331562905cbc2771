"""Which jobs run after each kind of change. Each test starts from a copy of one build in two shards."""

import json
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pyarrow import parquet

import stablepop
from runs import SHARDS, assert_same_tables, command, edited_code, provinces, published, shard_jobs

CONFIG = "sources: data.csv\nshards: 2\nanalyses: none\nreport: false\n"
GATHERING = {"fetch", "clean", "report"}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    directory = tmp_path_factory.mktemp("first")
    provinces().to_csv(directory / "data.csv", index=False)
    (directory / "config.yaml").write_text(CONFIG)
    return directory, command(directory, "run")


@pytest.fixture
def built(first, tmp_path):
    return shutil.copytree(first[0], tmp_path / "my {run} $HOME's é")


def test_the_seven_rules_give_the_tables_of_analyse(first):
    directory, run = first
    assert run.jobs == GATHERING | shard_jobs(0, 1)
    assert "8 populations computed in 4 locations, 0 flagged, 0 set aside" in run.text
    assert_same_tables(directory, stablepop.analyse(directory / "data.csv", analyses=[]))
    assert stablepop.load(directory).changes.empty


def test_files_say_what_they_hold(first):
    results = first[0] / "results"
    manifest = json.loads((results / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    assert [each["origin"] for each in manifest["inputs"]] == ["data.csv"]
    assert (
        parquet.read_schema(results / "tables/indicators.parquet").field("r_lotka").metadata[b"unit"]
        == b"per year"
    )
    as_csv = pd.read_csv(results / "tables/indicators.csv", converters={"r_lotka": float})
    assert as_csv["r_lotka"].tolist() == stablepop.load(results).indicators["r_lotka"].tolist()


def test_a_new_date_alone_reruns_and_rewrites_nothing(built):
    before = published(built)
    (built / "data.csv").touch()
    run = command(built, "run", "--refresh")
    assert run.jobs == set() and "Nothing has changed" in run.text
    assert published(built) == before


def test_a_revised_country_reruns_its_shard_whatever_the_files_date(built):
    old, stat = stablepop.load(built).indicators.set_index(["location", "year"]), (built / "data.csv").stat()
    provinces(North=1.1).to_csv(built / "data.csv", index=False)
    os.utime(built / "data.csv", ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert command(built, "run").jobs == GATHERING | shard_jobs(SHARDS["North"])

    expected = stablepop.analyse(built / "data.csv", analyses=[])
    assert_same_tables(built, expected)
    changes = stablepop.load(built).changes.set_index(["location", "year", "indicator"])
    assert set(changes.index.unique("location")) == {"North"} and "tfr" not in changes.index.unique(
        "indicator"
    )
    new = expected.indicators.set_index(["location", "year"])
    row = changes.loc["North", 2020, "e0_female"]
    assert row.tolist() == ["revised", *(each.loc[("North", 2020), "e0_female"] for each in (old, new))]
    (kept,) = (built / "results/history").iterdir()
    assert pd.read_parquet(kept / "indicators.parquet").set_index(["location", "year"]).equals(old)

    # Making the same build again neither forgets its changes nor adds to the history.
    (built / "results/tables/roots.csv").unlink()
    assert command(built, "run").jobs == {"report"}
    assert (built / "results/tables/roots.csv").exists()
    assert len(stablepop.load(built).changes) == len(changes)
    assert list((built / "results/history").iterdir()) == [kept]


def test_a_setting_reruns_what_reads_it(built, first):
    (built / "config.yaml").write_text(CONFIG + "dissimilarity_groups: [0, 15, 65]\nkeep_builds: 0\n")
    assert command(built, "run").jobs == shard_jobs(0, 1, stages=["stable"]) | {"report"}
    assert set(stablepop.load(built).changes["indicator"]) == {"dissimilarity"}
    assert not (built / "results/history").exists()

    # A backup that is put back was made with other settings than Snakemake remembers.
    shutil.rmtree(built / "results")
    shutil.copytree(first[0] / "results", built / "results")
    command(built, "run")
    assert set(stablepop.load(built).changes["indicator"]) == {"dissimilarity"}


def test_a_stages_code_reruns_that_stage(built, tmp_path):
    edit = "run = lambda batch, settings, run=run: run(batch, settings | {'dissimilarity_groups': [0, 65]})"
    environment = edited_code(tmp_path / "copy", "stages/stable.py", edit)
    assert command(built, "run", env=environment).jobs == shard_jobs(0, 1, stages=["stable"]) | {"report"}
    assert set(stablepop.load(built).changes["indicator"]) == {"dissimilarity"}


@pytest.mark.slow
def test_a_removed_analysis_or_country_leaves_nothing_behind(built):
    def files():
        """What was read lies in folders whose names follow the selection."""
        found = (path for path in (built / "results").rglob("*") if "history" not in path.parts)
        return sorted(Path(re.sub("[0-9a-f]{24}", "part", str(path))) for path in found if path.is_file())

    before = files()
    assert command(built, "run", "--analyses", "kin").jobs == {"analyses 0", "analyses 1", "report"}
    assert len(stablepop.load(built).kin)

    assert command(built, "run", "--locations", "East,North").jobs == {"clean", "report"}
    results = stablepop.load(built)
    assert_same_tables(built, stablepop.analyse(built / "data.csv", locations="East,North", analyses=[]))
    gone = results.changes.query("indicator == 'e0_female'")
    assert set(gone["location"]) == {"South", "West"} and set(gone["change"]) == {"removed"}
    assert files() == [path for path in before if "0" not in (path.parent.name, path.stem)]


@pytest.mark.slow
def test_analyses_share_a_job_and_only_those_out_of_date_are_computed(built):
    def run(config):
        (built / "config.yaml").write_text(CONFIG.replace("none", "[kin, sexes, cross]") + config)
        jobs = command(built, "run").jobs - {"report"}
        receipts = {job: built / f"results/intermediate/{job.replace(' ', '/')}.json" for job in jobs}
        return {job: json.loads(path.read_text())["computed"] for job, path in receipts.items()}

    both = ["kin", "sexes"]
    assert run("") == {"analyses 0": both, "analyses 1": both, "across cross": ["cross"]}
    (built / "results/intermediate/sexes/1/sexes.parquet").unlink()
    assert run("kin: {kinds: [mother]}\n") == {"analyses 0": ["kin"], "analyses 1": both}
    expected = stablepop.analyse(built / "data.csv", analyses="kin,sexes,cross", kin={"kinds": ["mother"]})
    assert_same_tables(built, expected)

    shutil.rmtree(built / "results/intermediate/cross")
    (built / "results/tables/roots.csv").unlink()
    assert run("kin: {kinds: [mother]}\n") == {"across cross": ["cross"]}


@pytest.mark.slow
def test_a_changed_setting_is_noticed_without_snakemakes_records(built):
    shutil.rmtree(built / ".snakemake")
    (built / "config.yaml").write_text(CONFIG + "dissimilarity_groups: [0, 15, 65]\n")
    command(built, "run")
    assert set(stablepop.load(built).changes["indicator"]) == {"dissimilarity"}
