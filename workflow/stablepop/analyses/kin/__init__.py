"""Living kin in the female line, maternal orphanhood, and on request the wider kin of chosen years."""

from stablepop.analyses.kin import networks
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables
from stablepop.stages.batch.chunks import in_chunks
from stablepop.stages.batch.descent import LINES_AT_ONCE, Line


def run(shard: Shard, settings: Settings) -> Tables:
    tables = in_chunks(shard, lambda batch: _tables(batch, settings), LINES_AT_ONCE)
    return tables if settings["kin"]["years"] is None else tables | networks.tables(shard, settings)


def _tables(batch: Batch, settings: Settings) -> Tables:
    line = Line(batch, "female", settings["split_method"])
    return {
        "kin": line.rows({kind: kind for kind in settings["kin"]["kinds"]}),
        "orphanhood": batch.table(focal_age=line.focal_ages[None], maternal=1 - line.parent_alive()),
        "indicators": batch.table(maternal_orphanhood=1 - line.parent_alive_in_childhood()),
    }
