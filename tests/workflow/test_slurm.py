import os
import re
import subprocess

import pytest

import stablepop
from file_server import serving
from runs import assert_same_tables, command, provinces


@pytest.mark.skipif(
    not os.environ.get("STABLEPOP_SLURM"), reason="needs the cluster of `.ci/slurm pytest ...`"
)
def test_a_cluster_gives_the_tables_of_a_local_run(tmp_path):
    cluster = tmp_path / "on the cluster"
    with serving({"data.csv": provinces().to_csv(index=False).encode()}) as server:
        run = ["run", f"{server.url}/data.csv", "--analyses", "kin,cross", "--no-report"]
        command(tmp_path, *run, "--directory", "local")
        command(tmp_path, *run, "--directory", cluster, "--shards", 2, "--profile", "slurm", "--refresh")
    assert_same_tables(cluster, stablepop.load(tmp_path / "local"))

    listed = subprocess.check_output(["scontrol", "--oneliner", "show", "jobs"], text=True)
    submitted = sorted(re.findall(r"Comment=(?:rule_|group_)([a-z]+)", listed))
    assert submitted == ["clean", "cross", "report", "shard", "shard"], listed
