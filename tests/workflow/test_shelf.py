"""A file that has not changed is not read again, and what is kept of it is what reading would give."""

import pandas as pd
import pytest

from runs import provinces
from stablepop.build.shelf import Shelf
from stablepop.build.spill import Spill
from stablepop.cleaning.reading import Reading
from stablepop.errors import InputError
from stablepop.settings import resolve
from stablepop.sources import tables
from stablepop.sources.publishers import bundled


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read through the shelf, check that against a plain reading, and give the files that were opened."""
    monkeypatch.chdir(tmp_path)
    opened, load, read_bundled = [], tables.load, bundled.read

    def loading(source, *more):
        opened.append(source.document.name)
        return load(source, *more)

    def reading_bundled(*arguments):
        opened.append("bundled")
        yield from read_bundled(*arguments)

    monkeypatch.setattr(tables, "load", loading)
    monkeypatch.setattr(bundled, "read", reading_bundled)

    def read(*sources, code="", **settings):
        opened.clear()
        through, plain = (Reading.fetching(resolve({"sources": sources, **settings}), {}) for _ in range(2))
        kept, found = Shelf(tmp_path / "shelf", through, code).observations(), set(opened)
        fresh = Spill()
        fresh.add(tmp_path / "fresh", plain.chunks())
        assert kept.shards(1) == fresh.shards(1) and through.facts() == plain.facts()
        (locations,) = kept.shards(1).values()
        for ours, theirs in zip(kept.chunks(locations), fresh.chunks(locations), strict=True):
            assert (ours.origin, ours.places, ours.notes) == (theirs.origin, theirs.places, theirs.notes)
            assert ours.rows.equals(theirs.rows)
        return found

    provinces().to_csv("large.csv", index=False)
    provinces().query("location == 'East'").assign(location="Centre").to_csv("small.csv", index=False)
    return read


def test_only_a_new_or_revised_file_is_read(read, tmp_path):
    assert read("bundled", "large.csv") == {"bundled", "large.csv"}
    assert read("bundled", "large.csv", "small.csv") == {"small.csv"}
    pd.read_csv("small.csv").assign(year=lambda rows: rows["year"] + 1).to_csv("small.csv", index=False)
    assert read("bundled", "large.csv", "small.csv", open_age=80) == {"small.csv"}
    held = len(list((tmp_path / "shelf").iterdir()))
    assert read("large.csv", "small.csv") == set()
    assert len(list((tmp_path / "shelf").iterdir())) == held - 1


@pytest.mark.parametrize(
    "change", [{"years": 2020}, {"locations": "East"}, {"assume": {"period_years": 1}}, {"code": "edited"}]
)
def test_all_that_decides_the_reading_has_a_file_read_again(read, change):
    read("large.csv")
    assert read("large.csv", **change) == {"large.csv"}


def test_so_do_a_description_and_a_cut_off_copy(read, tmp_path):
    read("large.csv")
    assert read({"file": "large.csv", "zero": ["-"]}) == {"large.csv"}
    next(tmp_path.glob("shelf/*/observations")).write_bytes(b"")
    assert read({"file": "large.csv", "zero": ["-"]}) == {"large.csv"}


def test_so_does_another_file_that_changes_what_its_labels_mean(read):
    states = {"East": "Georgia", "North": "Ohio", "South": "Texas", "West": "Utah"}
    rows = provinces().replace({"location": states})
    rows.query("location == 'Georgia' and year == 2019").to_csv("georgia.csv", index=False)
    rows.query("year == 2020").to_csv("states.csv", index=False)
    read("georgia.csv", locations="GEO")
    assert read("georgia.csv") == {"georgia.csv"}
    assert read("georgia.csv", "states.csv") == {"georgia.csv", "states.csv"}


def test_what_is_kept_still_refuses_what_reading_would(read):
    read("large.csv")
    provinces().query("location == 'East'").drop(columns="location").to_csv("nowhere.csv", index=False)
    with pytest.raises(InputError, match="which place"):
        read("large.csv", "nowhere.csv")
    for _ in range(2):
        with pytest.raises(InputError, match="no location 'Nord'"):
            read("large.csv", locations="Nord")
