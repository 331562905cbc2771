"""`analyse`: the whole workflow in one process."""

from collections.abc import Iterable

from stablepop import declarations
from stablepop.settings import Settings
from stablepop.sources.observations import Chunk
from stablepop.stages import clean, pipeline
from stablepop.stages.batch import Tables
from stablepop.stages.gather import gather
from stablepop.stages.pooling import Pools


def compute(chunks: Iterable[Chunk], settings: Settings) -> tuple[Tables, dict[str, list[str]]]:
    """The result tables of selected observations, and what is missing for each analysis that could not run."""
    shard, found = clean.run(chunks, settings)
    pools = Pools(settings)
    pools.add(shard)
    pooled, found_in_pools = pools.finish()
    shard += pooled
    parts = [found, found_in_pools]
    for name in declarations.CORE_STAGES:
        fields, tables = pipeline.run_core(name, shard, settings)
        shard = [batch.adding(new) for batch, new in zip(shard, fields, strict=True)]
        parts.append(tables)
    analysed = {name: pipeline.run_analysis(name, [shard], settings) for name in settings["analyses"]}
    parts += [each.tables for each in analysed.values()]
    skipped = {name: each.missing for name, each in analysed.items() if each.missing}
    return gather(parts, declarations.tables(settings["analyses"])), skipped
