"""Further dimensions in a publisher's file. Each is reduced to its total, or stops the run."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from stablepop.errors import InputError, listed
from stablepop.sources.files.document import Document
from stablepop.sources.observations import Note
from stablepop.sources.publishers.delimited import Block, Header, blocks, first_cells

_TOTAL = r"_?t|tot|total|all|all \w+|both sexes|not applicable"
_NUMBER = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?|na|nan|n/a|null|…", re.IGNORECASE)


def is_total(label: str, also: str = "") -> bool:
    """Whether a label is a total, or matches the pattern for what stands for one."""
    return bool(label and re.fullmatch(f"{_TOTAL}|{also}", label, re.IGNORECASE))


def no_total(name: str, labels: Iterable[str], document: Document, wanted: str = "total") -> InputError:
    return InputError(
        f"the dimension '{name}' lacks '{wanted}' and has only {listed(sorted(set(labels)))}",
        file=document.name,
        remedy=f"Download the table again with '{wanted}' chosen there.",
    )


@dataclass
class Reduced:
    """A file's rows at the total of each further dimension."""

    document: Document
    header: Header
    totals: list[str] = field(default_factory=list)
    constants: dict[str, str] = field(default_factory=dict)

    def blocks(self, *, numbers: Sequence[str], labels: Sequence[str]) -> Iterator[Block]:
        for block in blocks(self.document, self.header, numbers=numbers, labels=[*labels, *self.totals]):
            for name in self.totals:
                block = block.where(block.mapped(name, is_total).astype(bool))
            if len(block):
                yield block

    def notes(self, locations: Iterable[str]) -> list[Note]:
        """One label throughout may be a remark or a part of the population; the file does not say."""
        messages = [
            f"{self.document.name} has {label[:40]!r} under '{name}' throughout. That column is ignored, "
            "and the rows are taken for the whole population."
            for name, label in self.constants.items()
        ]
        return [Note(code, None, "column_ignored", message) for code in locations for message in messages]


def reduced(document: Document, header: Header, keys: Sequence[str], known: Collection[str]) -> Reduced:
    """Judge the columns of text beyond the `known` ones and the `keys`, which should tell the rows apart.

    A column that tells apart rows with the same keys is a dimension. Any other only describes the keys.
    """
    keys = list(filter(header.has, keys))
    own = {name.lower() for name in (*keys, *known)}
    further = [
        name
        for name in dict.fromkeys(header.names)
        if name not in own and not all(map(_NUMBER.fullmatch, first_cells(document, header, name)))
    ]
    result = Reduced(document, header)
    if not further:
        return result
    rows = pd.concat(
        _keyed(block, keys, further) for block in blocks(document, header, labels=keys + further)
    )
    while varying := [name for name in further if _varies(rows, name)]:
        name = next((name for name in varying if any(map(is_total, rows[name].unique()))), None)
        if name is None:
            raise no_total(varying[0], rows[varying[0]].unique(), document)
        rows = rows[rows[name].isin(list(filter(is_total, rows[name].unique())))]
        further.remove(name)
        result.totals.append(name)
    for name in further:
        if len(found := rows[name].unique()) == 1 and not is_total(found[0]):
            result.constants[name] = found[0]
    return result


def _keyed(block: Block, keys: list[str], further: list[str]) -> pd.DataFrame:
    """The further columns, by one number for each row's keys."""
    columns = {}
    for name in (*keys, *further):
        positions, labels = block.labels(name)
        columns[name] = pd.Categorical(labels)[positions]
    table = pd.DataFrame(columns)
    return table[further].set_axis(np.asarray(pd.util.hash_pandas_object(table[keys], index=False)))


def _varies(rows: pd.DataFrame, name: str) -> bool:
    return bool(rows[name].groupby(level=0).nunique().max() > 1)
