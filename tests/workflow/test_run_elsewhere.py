"""A run under what other systems are documented to do, injected here."""

import os
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from runs import command, provinces
from stablepop.build import fetching, plan
from stablepop.build.records import is_intact, read_record
from stablepop.cli import main
from stablepop.settings import resolve


def test_snakemake_gets_a_config_that_is_closed_as_windows_demands(tmp_path, monkeypatch):
    seen = []

    def opening(parsed, _):
        (config,) = map(Path, parsed.configfile)
        seen.append((config, [each.path for each in psutil.Process().open_files()], read_record(config)))
        return True

    monkeypatch.setattr("snakemake.cli.args_to_api", opening)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert main(["run", "--dry-run", "--directory", str(tmp_path)]) == 0
    ((config, held, settings),) = seen
    assert settings["sources"] == ["bundled"]
    assert str(config.resolve()) not in held and not config.exists()


def test_an_input_may_lie_on_another_drive(tmp_path, monkeypatch):
    def across_drives(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    (data := tmp_path / "data.csv").write_text("1")
    receipt = tmp_path / "inputs.json"
    with monkeypatch.context() as windows:
        windows.setattr(os.path, "relpath", across_drives)
        fetching.run(str(receipt), resolve({"sources": [data]}), refresh=False)
    assert is_intact(receipt)
    data.write_text("12")
    assert not is_intact(receipt)


def test_on_windows_python_is_found_in_a_folder_with_a_space(monkeypatch):
    system = SimpleNamespace(name="nt", environ={"PATH": r"C:\Windows"})
    python = SimpleNamespace(executable=r"C:\Users\Ana Maria\Scripts\python.exe")
    monkeypatch.setattr(plan, "os", system)
    monkeypatch.setattr(plan, "sys", python)
    plan.make_python_callable()
    assert (python.executable, system.environ["PATH"]) == (
        "python.exe",
        r"C:\Users\Ana Maria\Scripts;C:\Windows",
    )


@pytest.mark.slow
def test_a_run_needs_no_home_that_can_be_written(tmp_path):
    # Not even root can make a folder within a file.
    (tmp_path / "file").touch()
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "MPL"))}
    provinces().to_csv(tmp_path / "data.csv", index=False)
    run = command(
        tmp_path, "run", "data.csv", "--analyses", "none", env=environment | {"HOME": str(tmp_path / "file")}
    )
    assert "8 populations computed" in run.text and "matplotlib" not in run.text.lower()
