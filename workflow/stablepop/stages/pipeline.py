"""Run a declared stage. The rules and `analyse` both come through here, so they give the same tables."""

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import Any, NamedTuple, overload

import numpy as np

from stablepop.settings import Settings, for_stage
from stablepop.settings.declarations import declarations
from stablepop.stages.batch import FIELDS, Shard, Tables, stack_tables
from stablepop.stages.batch.conditions import enforce


class Analysed(NamedTuple):
    tables: Tables
    missing: list[str]
    """What the input lacks, where the analysis could take no population at all."""


def run_core(name: str, shard: Shard, settings: Settings) -> tuple[list[dict[str, np.ndarray]], Tables]:
    """The fields that a core stage adds to each batch of a shard, and its parts of the result tables."""
    run = import_module(declarations()[name].module).run
    fields: list[dict[str, np.ndarray]] = []
    tables = []
    for batch in shard:
        able = batch.has(*declarations()[name].needs)
        if not able.any():
            fields.append({})
            continue
        output = run(batch.where(able), for_stage(name, settings))
        fields.append({field: _spread(values, able) for field, values in output.fields.items()})
        tables.append(output.tables)
    return fields, enforce(declarations()[name], stack_tables(tables))


def run_analysis(name: str, shards: Sequence[Shard], settings: Settings) -> Analysed:
    """An optional analysis, on the populations that have what it needs.

    Its `run` takes one shard; with `scope: all` it takes the sequence of shards, which may load each
    from disk as it is asked for.
    """
    declaration = declarations()[name]
    if missing := _missing(shards, declaration.needs):
        return Analysed({}, missing)
    run = import_module(declarations()[name].module).run
    able = Mapped(
        shards, lambda shard: [some for batch in shard if (some := batch.having(*declaration.needs))]
    )
    own = for_stage(name, settings)
    if declaration.scope == "all":
        tables = run(able, own)
    else:
        tables = stack_tables(run(shard, own) for shard in able if shard)
    lacking = declaration.also_needs and not any(map(len, tables.values()))
    return Analysed(enforce(declaration, tables), [declaration.also_needs] if lacking else [])


def _missing(shards: Sequence[Shard], needs: tuple[str, ...]) -> list[str]:
    never = dict.fromkeys(needs)
    for shard in shards:
        for batch in shard:
            if batch.has(*needs).any():
                return []
            never = {need: None for need in never if not batch.has(need).any()}
    return list(dict.fromkeys(FIELDS[need] for need in never or needs)) or ["a population"]


def _spread(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    if rows.all():
        return values
    spread = np.full((len(rows), *values.shape[1:]), np.nan, dtype=values.dtype)
    spread[rows] = values
    return spread


class Mapped(Sequence[Shard]):
    """Shards that are made, each from one item, as they are asked for."""

    def __init__(self, shards: Sequence[Any], change: Callable[[Any], Shard]) -> None:
        self._shards, self._change = shards, change

    def __len__(self) -> int:
        return len(self._shards)

    @overload
    def __getitem__(self, index: int) -> Shard: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Shard]: ...
    def __getitem__(self, index: Any) -> Any:
        found: Any = self._shards[index]
        return Mapped(found, self._change) if isinstance(index, slice) else self._change(found)

    def __iter__(self) -> Iterator[Shard]:
        return map(self._change, self._shards)
