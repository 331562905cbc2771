"""Publishing a build, also under the documented behaviour of Windows and NFS, which is injected."""

import errno
import json
import os
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

import stablepop
from stablepop.build import publishing
from stablepop.build.job import Failure


def publish(results, number, *, figures=True, keep=2):
    (results / "intermediate/report").mkdir(parents=True, exist_ok=True)
    with publishing.staging(results) as staged:
        (staged / "tables").mkdir()
        pd.DataFrame({"build": [number]}).to_parquet(staged / "tables/indicators.parquet")
        manifest = {"format_version": 1, "tables": {"indicators": {}}, "build": number}
        (staged / "manifest.json").write_text(json.dumps(manifest))
        if figures:
            (staged / "figures").mkdir()
            (staged / "report.html").touch()
        if number:
            publishing.keep_in_history(results, staged, "2020-01-01T00:00:00Z")
        publishing.publish(results, staged, keep)


@pytest.mark.parametrize("renames", range(11))
def test_a_kill_between_any_two_renames_leaves_one_whole_build(tmp_path, monkeypatch, renames):
    publish(tmp_path, 0)
    allowed, replace = iter(range(renames)), Path.replace

    def dying(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "rename", dying)
        patch.setattr(Path, "replace", dying)
        publish(tmp_path, 1, figures=False)
        raise KeyboardInterrupt
    results = stablepop.load(tmp_path)
    number = min(renames, 1)
    assert results.manifest["build"] == results.indicators["build"].item() == number
    assert (tmp_path / "report.html").exists() == (tmp_path / "figures").exists() == (number == 0)


def test_only_the_set_number_of_builds_is_kept(tmp_path):
    for number in range(5):
        publish(tmp_path, number)
    kept = sorted((tmp_path / "history").iterdir())
    assert [json.loads((each / "manifest.json").read_text())["build"] for each in kept] == [2, 3]


def test_tables_of_two_builds_are_never_mixed(tmp_path):
    publish(tmp_path, 0)
    results = stablepop.load(tmp_path)
    publish(tmp_path, 1)
    with pytest.raises(ValueError, match="rebuilt after it was opened"):
        results["indicators"]


@pytest.fixture
def opened(monkeypatch):
    """As Windows treats a file that Excel has open: neither it nor a folder above it can be moved."""
    monkeypatch.setattr(publishing, "_WAITS", (0, 0))

    @contextmanager
    def opened(file, attempts=10**6):
        left, rename, open_ = iter(range(attempts)), Path.rename, Path.open

        def refuse(path):
            if file.is_relative_to(path) and next(left, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied", str(path))

        with monkeypatch.context() as patch:
            patch.setattr(Path, "rename", lambda path, to: refuse(path) or rename(path, to))
            patch.setattr(
                Path,
                "open",
                lambda path, mode="r", *a, **k: ("+" in mode and refuse(path)) or open_(path, mode, *a, **k),
            )
            yield

    return opened


def build_in(results):
    loaded = stablepop.load(results)
    assert loaded.manifest["build"] == loaded.indicators["build"].item()
    return loaded.manifest["build"]


@pytest.mark.parametrize("name", ["tables/indicators.parquet", "report.html", "manifest.json"])
def test_an_open_file_is_named_and_the_last_build_stays_whole(tmp_path, opened, name):
    publish(tmp_path, 0)
    with opened(tmp_path / name):
        with pytest.raises(Failure, match="open in Excel") as refusal:
            publish(tmp_path, 1, figures=False)
        assert str(refusal.value).startswith(f"{tmp_path / name} cannot be replaced")
        assert build_in(tmp_path) == 0
    assert build_in(tmp_path) == 0 and (tmp_path / "figures").is_dir() and not (tmp_path / "history").exists()
    publish(tmp_path, 2)
    assert build_in(tmp_path) == 2


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, opened):
    publish(tmp_path, 0)
    with opened(tmp_path / "report.html", attempts=2):
        publish(tmp_path, 1)
    assert build_in(tmp_path) == 1


@pytest.fixture
def killed(tmp_path, monkeypatch):
    """A second build, killed once it had moved the first one's tables aside."""
    publish(tmp_path, 0)
    with monkeypatch.context() as patch:
        patch.setattr(publishing, "finish", lambda _: None)
        publish(tmp_path, 1)
    (tmp_path / "tables").rename(tmp_path / ".next/tables.old")


def test_load_opens_the_last_build_where_it_cannot_finish_a_killed_one(tmp_path, opened, killed):
    with opened(tmp_path / "report.html"):
        assert build_in(tmp_path) == 0


def test_load_refuses_a_mixture_that_it_cannot_finish(tmp_path, opened, killed):
    (tmp_path / ".next/tables").rename(tmp_path / "tables")
    with opened(tmp_path / "report.html"), pytest.raises(ValueError, match=r"half replaced.*report\.html"):
        stablepop.load(tmp_path)
    assert build_in(tmp_path) == 1


def test_a_file_that_cannot_be_deleted_stops_no_later_build(tmp_path, monkeypatch):
    unlink = os.unlink

    def busy(path, **options):
        if Path(path).name == ".nfs0001":
            raise OSError(errno.EBUSY, "Device or resource busy", path)
        unlink(path, **options)

    monkeypatch.setattr(os, "unlink", busy)
    for number in range(5):
        publish(tmp_path, number, keep=1)
        for folder in (tmp_path / "tables", *tmp_path.glob("history/*")):
            (folder / ".nfs0001").touch()
        assert build_in(tmp_path) == number
    monkeypatch.undo()
    publish(tmp_path, 5, keep=1)
    assert not list(tmp_path.glob("intermediate/report/*")) and len(list(tmp_path.glob("history/*"))) == 1


def test_a_file_system_without_locks_is_published_to(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_locks)
    publish(tmp_path, 0)
    # What a job leaves when it is killed on another host.
    marker = tmp_path / "intermediate/.publishing.marker"
    marker.write_text("1\nanother-host\n", encoding="utf-8")
    os.utime(marker, (0, 0))
    publish(tmp_path, 1)
    assert build_in(tmp_path) == 1
