"""The job of `clean`: read what has changed, then clean the shards whose observations have changed."""

import hashlib
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from stablepop.build import storage
from stablepop.build.records import MADE, how_made, read_record, sizes, write_record
from stablepop.build.shelf import Shelf
from stablepop.checksums import sha256
from stablepop.cleaning import clean
from stablepop.cleaning.pooling import Pools
from stablepop.cleaning.reading import Reading
from stablepop.settings import Settings
from stablepop.stages.batch import Shard, Tables
from stablepop.stages.fetch import Fetched

_SHELF = "read"


def run(inputs: str, index: str, settings: Settings, code: str, threads: int, at_once: int) -> None:
    folder = Path(index).parent
    files = [Fetched.from_entry(each) for each in read_record(Path(inputs))["inputs"]]
    reading = Reading(settings, files)
    spill = Shelf(folder / _SHELF, reading, code).observations()
    count, apart = settings["shards"], set()
    if count == "auto":
        count = spill.fitting_count(at_once, max((each["of"] for each in _earlier(folder)), default=0))
        # Such a file changes more often than the large ones, and then reruns none of their shards.
        apart = spill.of_small_files() if count > 1 else set()
    members = spill.shards(count, apart)
    # A further source changes only the shards that it has observations for.
    own = {key: value for key, value in settings.items() if key != "sources"}

    def cleaned(name: str) -> dict[str, Any]:
        key = hashlib.sha256(repr((spill.digest(members[name]), own, code, count)).encode()).hexdigest()
        if (made := how_made(folder / name)).get("key") == key:
            return made
        of = count if settings["shards"] == "auto" else 0
        return _store(folder / name, *clean.run(spill.chunks(members[name]), own), key=key, of=of)

    with ThreadPoolExecutor(threads) as pool:
        shards = dict(zip(members, pool.map(cleaned, members), strict=True))
    if (pools := Pools(settings)).wanted:
        for name in shards:
            problems = folder / name / "problems.parquet"
            found = pd.read_parquet(problems) if problems.exists() else None
            pools.add(storage.read_shard(folder / name / storage.POPULATIONS), found)
        shards["pooled"] = _store(folder / "pooled", *pools.finish(), key="", of=0)
    for path in folder.iterdir():
        if path.is_dir() and path.name not in (*shards, _SHELF):
            shutil.rmtree(path, ignore_errors=True)
    listed = {
        name: {"populations": made["populations"], "sha256": made["sha256"]} for name, made in shards.items()
    }
    written = sizes((folder / name / file for name, made in shards.items() for file in made["files"]), folder)
    write_record(Path(index), {"shards": listed, "files": written, "reading": reading.facts()})


def _visible(folder: Path) -> list[Path]:
    """A network disk keeps a deleted file that is still open under a hidden name, which cannot be removed."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def _earlier(folder: Path) -> list[dict[str, Any]]:
    return [made for path in folder.iterdir() if path.is_dir() and (made := how_made(path))]


def _store(folder: Path, shard: Shard, tables: Tables, **facts: Any) -> dict[str, Any]:
    """Replace only the files that differ: the date of the others tells Snakemake that nothing need follow."""
    new = folder.with_name(f".{folder.name}.new")
    shutil.rmtree(new, ignore_errors=True)
    new.mkdir(exist_ok=True)
    storage.write_populations(new, shard)
    storage.write_tables(new, tables)
    checksums = {path.name: sha256(path) for path in _visible(new)}
    folder.mkdir(exist_ok=True)
    (folder / MADE).unlink(missing_ok=True)
    for path in _visible(folder):
        if checksums.get(path.name) != sha256(path):
            path.unlink()
    for name in checksums:
        if not (folder / name).exists():
            (new / name).replace(folder / name)
    shutil.rmtree(new, ignore_errors=True)
    files = sizes((folder / name for name in checksums), folder)
    made = {**facts, "populations": sum(map(len, shard)), "sha256": checksums, "files": files}
    write_record(folder / MADE, made)
    return made
