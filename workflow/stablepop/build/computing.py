"""The jobs of the core stages and of the optional analyses."""

from collections.abc import Sequence
from pathlib import Path

from stablepop.build import storage
from stablepop.settings import Settings
from stablepop.settings.declarations import CORE_STAGES
from stablepop.stages import pipeline
from stablepop.stages.batch import Shard


def core_stage(name: str, populations: str, output: str, settings: Settings) -> None:
    shard = storage.read_shard(Path(populations), CORE_STAGES[: CORE_STAGES.index(name)])
    fields, tables = pipeline.run_core(name, shard, settings)
    folder = Path(output)
    folder.mkdir(parents=True, exist_ok=True)
    storage.write_fields(folder, fields)
    storage.write_tables(folder, tables)


def analysis(name: str, populations: str | list[str], output: str, settings: Settings) -> None:
    if isinstance(populations, str):
        shards: Sequence[Shard] = [storage.read_shard(Path(populations), CORE_STAGES)]
    else:
        shards = pipeline.Mapped(list(populations), lambda path: storage.read_shard(Path(path), CORE_STAGES))
    tables, missing = pipeline.run_analysis(name, shards, settings)
    folder = Path(output)
    folder.mkdir(parents=True, exist_ok=True)
    storage.write_tables(folder, tables, missing=missing)
