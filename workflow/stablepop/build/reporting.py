"""The job of `report`: gather the tables, compare them with the last build, draw, and publish."""

import hashlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from stablepop.build import drawing, publishing
from stablepop.build.changes import changes
from stablepop.build.gathering import gathered, parts_in, write_table
from stablepop.build.job import Failure
from stablepop.build.records import CONTENTS, read_record, remember_build, sizes, write_record
from stablepop.checksums import sha256
from stablepop.csv_files import mark_for_excel
from stablepop.errors import InputError
from stablepop.manifest import new_manifest, read_manifest
from stablepop.report import exports, guide, verdict
from stablepop.settings import Settings, declarations
from stablepop.stages.batch import FIELDS

Folders = dict[str, list[Path]]
"""The output folders of each stage's jobs, in the order of the workflow."""


def run(receipt: str, analysed: list[str], settings: Settings, threads: int) -> None:
    """`analysed` are the receipts of the analyses' jobs."""
    home = Path(receipt).parent
    intermediate, results = home.parent, home.parents[1]
    index = read_record(intermediate / "clean" / "index.json")
    folders = _folders(intermediate, index["shards"], settings["analyses"])
    with publishing.staging(results) as staged, drawing.aside(staged, settings, threads) as draw:
        tables = _write_tables(staged / "tables", folders, settings["analyses"], threads)
        counts = _judge(staged / "tables", tables, settings, home / "problems.csv")
        manifest = new_manifest(
            settings,
            **index["reading"],
            skipped_analyses=_skipped(folders, settings["analyses"]),
            counts=counts,
            tables=tables,
        )
        _compare_with_last(results, staged, manifest)
        drawn = draw()
        exports.write(staged, settings, manifest)
        guide.write(staged / "tables", manifest)
        if settings["report"]:
            from stablepop.report import page

            page.write(staged, settings, manifest, threads, drawn)
        if settings["csv_for_excel"]:
            mark_for_excel(staged / "tables")
        write_record(staged / "manifest.json", manifest)
        publishing.publish(results, staged, settings["keep_builds"])
    remember_build(results)
    _remove_stale(intermediate, folders, list(map(Path, analysed)))
    published = [
        path for name in publishing.PUBLISHED for path in (results / name, *results.glob(f"{name}/**/*"))
    ]
    write_record(Path(receipt), {"files": sizes(filter(Path.is_file, sorted(published)), home)})


def _folders(intermediate: Path, shards: dict[str, Any], analyses: list[str]) -> Folders:
    filled = [name for name, shard in shards.items() if shard["populations"]]
    names = {"clean": list(shards)} | {
        stage: filled if declarations.declarations()[stage].scope == "shard" else ["all"]
        for stage in (*declarations.CORE_STAGES, *analyses)
    }
    return {stage: [intermediate / stage / name for name in own] for stage, own in names.items()}


def _write_tables(folder: Path, folders: Folders, analyses: list[str], threads: int) -> dict[str, Any]:
    folder.mkdir()
    declared = declarations.tables(analyses)
    stages = [parts_in(own) for own in folders.values()]

    def write(name: str) -> dict[str, object]:
        return write_table(folder, name, declared[name], gathered(name, declared[name], stages))

    with ThreadPoolExecutor(threads) as pool:
        return dict(zip(declared, pool.map(write, declared), strict=True))


def _judge(folder: Path, tables: dict[str, Any], settings: Settings, refused: Path) -> dict[str, int]:
    """Count the populations, and stop a build that has no result or that `strict` does not allow."""
    refused.unlink(missing_ok=True)
    problems = pd.read_parquet(folder / "problems.parquet")
    empty = not any(entry["rows"] for name, entry in tables.items() if name != "problems")
    if empty or (settings["strict"] and len(verdict.faults(problems))):
        message = verdict.nothing_computed(problems) if empty else verdict.strict_failure(problems)
        if len(problems) and (folder / "problems.csv").exists():
            (folder / "problems.csv").replace(refused)
            message += f"\nAll problems: {refused.absolute()}"
        raise InputError(message) if empty else Failure(message)
    indicators = pd.read_parquet(folder / "indicators.parquet", columns=["location", "year", "flags"])
    return verdict.counts(indicators, problems)


def _skipped(folders: Folders, analyses: list[str]) -> dict[str, list[str]]:
    """What is missing for each analysis that could take no population in any shard."""
    skipped = {}
    for name in analyses:
        missing = [read_record(folder / CONTENTS)["missing"] for folder in folders[name]]
        if all(missing):
            own = declarations.declarations()[name]
            everywhere = (
                [need for need in missing[0] if all(need in each for each in missing)] if missing else []
            )
            needs = list(dict.fromkeys(FIELDS[need] for need in own.needs))
            skipped[name] = [own.also_needs] if [own.also_needs] in missing else everywhere or needs
    return skipped


def _compare_with_last(results: Path, staged: Path, manifest: dict[str, Any]) -> None:
    """Write `changes` and keep the last build in the history, unless this is that very build made again."""
    old, new = results / "tables", staged / "tables"
    facts = [manifest["settings"], manifest["inputs"], sha256(new / "indicators.parquet")]
    manifest |= {"build": hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16], "previous_build": None}
    try:
        last = read_manifest(results)
        again = last["build"] == manifest["build"]
        pq.read_metadata(old / ("changes.parquet" if again else "indicators.parquet"))
    except (OSError, ValueError, KeyError):
        return
    table = declarations.tables()["changes"]
    if again:
        blocks: Any = [pq.read_table(old / "changes.parquet")]
        manifest["previous_build"] = last["previous_build"]
    else:
        blocks = changes(old / "indicators.parquet", new / "indicators.parquet", table)
        manifest["previous_build"] = last["created"]
        if manifest["settings"]["keep_builds"]:
            publishing.keep_in_history(results, staged, last["created"])
    (new / "changes.csv").unlink()
    manifest["tables"]["changes"] = write_table(new, "changes", table, blocks)


def _remove_stale(intermediate: Path, folders: Folders, receipts: list[Path]) -> None:
    """What jobs left for analyses and shards that this build does not have."""
    used = {(path.parent.name, path.stem) for path in chain(receipts, *folders.values())}
    for step in intermediate.iterdir():
        if step.is_dir() and step.name not in ("fetch", "clean", "report"):
            stale = [path for path in step.iterdir() if (step.name, path.stem) not in used]
            for path in stale if any(name == step.name for name, _ in used) else [step]:
                _remove(path)


def _remove(path: Path) -> None:
    """The build is published by now, and a file that another program holds must not fail it."""
    with suppress(OSError):
        shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink()
