import os
import re
import subprocess

import pytest

import stablepop
from file_server import serving
from runs import assert_same_tables, command, provinces
from secret_search import SECRET, holding, with_secrets


@pytest.mark.skipif(
    not os.environ.get("STABLEPOP_SLURM"), reason="needs the cluster of `.ci/slurm pytest ...`"
)
def test_a_cluster_gives_the_tables_of_a_local_run(tmp_path):
    cluster = tmp_path / "on the cluster"
    with serving({with_secrets("data.csv"): provinces().to_csv(index=False).encode()}) as server:
        run = [
            "run",
            with_secrets(f"{server.url}/data.csv"),
            "--skip-script-cleanup",
            "--analyses",
            "kin,cross",
            "--no-report",
        ]
        command(tmp_path, *run, "--directory", "local")
        on_cluster = ["--profile", "slurm", "--slurm-keep-successful-logs", "--shards", 2, "--refresh"]
        command(tmp_path, *run, "--directory", cluster, *on_cluster)
    assert_same_tables(cluster, stablepop.load(tmp_path / "local"))

    listed = subprocess.check_output(["scontrol", "--oneliner", "show", "jobs"], text=True)
    submitted = sorted(re.findall(r"Comment=(?:rule_|group_)([a-z]+)", listed))
    assert submitted == ["across", "clean", "report", "shard", "shard"], listed
    assert SECRET not in listed and not holding(cluster)
