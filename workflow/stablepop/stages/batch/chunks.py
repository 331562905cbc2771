"""Take a shard a few populations at a time, so that working memory does not grow with it."""

from collections.abc import Callable, Iterable

from stablepop.stages.batch import Batch, Tables, stack_tables

_CELLS_AT_ONCE = 80_000


def in_chunks(batches: Iterable[Batch], work: Callable[[Batch], Tables], size: int | None = None) -> Tables:
    """The tables that `work` makes of all populations, `size` at a time or as many as their ages allow."""
    return stack_tables(
        work(batch.take(slice(start, start + at_once)))
        for batch in batches
        for at_once in [size or _CELLS_AT_ONCE // max(len(batch.ages), 1) + 1]
        for start in range(0, len(batch), at_once)
    )
