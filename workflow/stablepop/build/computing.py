"""The jobs of the core stages and of the optional analyses."""

from collections.abc import Sequence
from functools import lru_cache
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


def analysis(name: str, populations: Sequence[Path], folder: Path, settings: Settings) -> list[Path]:
    """Gives the files that it has written."""
    tables, missing = pipeline.run_analysis(name, pipeline.Mapped(populations, _finished_shard), settings)
    return storage.write_tables(folder, tables, missing=missing)


@lru_cache(maxsize=1)
def _finished_shard(populations: Path) -> Shard:
    """The analyses of one shard share what is read of it."""
    return storage.read_shard(populations, CORE_STAGES)
