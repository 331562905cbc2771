"""Take a shard a few populations at a time, so that working memory does not grow with it."""

from collections.abc import Callable

from stablepop.stages.batch import Batch, Shard, Tables, stack_tables

_CELLS_AT_ONCE = 80_000


def in_chunks(shard: Shard, work: Callable[[Batch], Tables]) -> Tables:
    """The tables that `work` makes of all populations."""
    return stack_tables(
        work(batch.take(slice(start, start + size)))
        for batch in shard
        for size in [_CELLS_AT_ONCE // max(len(batch.ages), 1) + 1]
        for start in range(0, len(batch), size)
    )
