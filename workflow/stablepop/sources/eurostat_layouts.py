"""Eurostat's three layouts (TSV, SDMX-CSV and the retired Data Explorer's CSV) as one long table."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources import labels
from stablepop.sources.delimited import Block, Header, blocks, find_header, first_cells, split
from stablepop.sources.document import Document

FLAGS = "bdepuf"
"""The flags that are kept, each as the bit of its position."""

_DIMENSIONS = ("geo", "age", "sex", "unit", "agedef")
_CELL = re.compile(r"(?:(-?[0-9](?:[0-9.,\s]*[0-9])?(?:[eE][-+]?[0-9]+)?)|:|NA|)\s*([A-Za-z@ ]*)")


class Layout(NamedTuple):
    header: Header
    dimensions: list[str]  # those that matter here, in the file's order
    data_set: str  # such as `demo_pjan`; empty where neither the file nor its name says
    long: tuple[str, str, str] | None  # the columns of year, value and flags; None in a TSV file


def layout(document: Document) -> Layout | None:
    for number, line in enumerate(document.lines, 1):
        if match := re.match(r'(?i)\s*"?([\w,]+)\\time(?:_period)?\s*?"?\s*?([\t;,|])', line):
            header = Header([cell.lower() for cell in split(line, match[2])], number, match[2])
            return Layout(header, match[1].lower().split(","), _data_set(document.path.name), None)
    for long in (("TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"), ("TIME", "Value", "Flag and Footnotes")):
        if found := _long_header(document, *long[:2]):
            flow = [*first_cells(document, found, "DATAFLOW"), *first_cells(document, found, "STRUCTURE_ID")]
            data_set = _data_set(document.path.name)
            if flow and ":" in flow[0]:
                data_set = re.split("[:(]", flow[0].lower())[1]
            if data_set or long[0] == "TIME_PERIOD" or found.has(long[2]):
                return Layout(found, [name for name in found.names if name in _DIMENSIONS], data_set, long)
    return None


def cells(document: Document, form: Layout) -> pd.DataFrame:
    """A row for each cell with a value: `year`, `value`, `flags`, and the dimensions' codes or labels."""
    read = _long_cells if form.long else _wide_cells
    return pd.concat(list(read(document, form)), ignore_index=True)


def _long_header(document: Document, *names: str) -> Header | None:
    header = find_header(document, "geo", *names)
    if header:
        return header
    # With codes and labels in one cell, SDMX-CSV 2.0 heads a column `geo: Geopolitical entity`.
    header = find_header(document, "STRUCTURE", "STRUCTURE_ID")
    header = header and Header([name.split(":")[0] for name in header.names], header.line, header.delimiter)
    return header if header and header.has("geo", *names) else None


def _data_set(name: str) -> str:
    match = re.search(r"demo_(r_)?[a-z][a-z0-9]*", name.lower())
    return match[0] if match else ""


def _wide_cells(document: Document, form: Layout) -> Iterator[pd.DataFrame]:
    key, *columns = form.header.names
    years = [column for column in columns if re.fullmatch("[0-9]{4}", column)] or ["a year"]

    def codes(label: str) -> list[str] | None:
        parts = [part.strip() for part in label.split(",")]
        return parts if len(parts) == len(form.dimensions) else None

    for block in blocks(document, form.header, labels=[key, *years]):
        keys = block.mapped(key, codes, f"{len(form.dimensions)} codes joined by commas")
        values, flags = np.concatenate([_values(block, year) for year in years]).T
        rows = np.flatnonzero(~np.isnan(values))
        yield pd.DataFrame(
            {
                **{
                    name: pd.Categorical(keys[:, position])[rows % len(block)]
                    for position, name in enumerate(form.dimensions)
                    if name in _DIMENSIONS
                },
                "year": np.array(years, int)[rows // len(block)],
                "value": values[rows],
                "flags": flags[rows].astype(int),
            }
        )


def _long_cells(document: Document, form: Layout) -> Iterator[pd.DataFrame]:
    assert form.long
    time, value, flag = form.long
    optional = [flag] if form.header.has(flag) else []
    for block in blocks(document, form.header, labels=[*form.dimensions, time, value, *optional]):
        values, flags = _values(block, value).T
        table = {"year": block.mapped(time, _year, "a year"), "value": values, "flags": flags.astype(int)}
        if optional:
            table["flags"] |= block.mapped(flag, _flags)
        for name in form.dimensions:
            positions, codes = block.parsed(name, lambda label: label.split(":")[0].strip(), "")
            table[name] = pd.Categorical(codes)[positions]
        yield pd.DataFrame(table)[~np.isnan(values)]


def _year(label: str) -> int | None:
    return labels.year(label.split(":")[0])


def _values(block: Block, column: str) -> np.ndarray:
    return block.mapped(column, _cell, "a number, or ':' for a missing one")


def _cell(text: str) -> tuple[float, int] | None:
    """The value and flags of `2441864 b`, `: p` or `444,802,830`."""
    if text.isascii() and text.isdigit():
        return float(text), 0
    match = _CELL.fullmatch(text)
    if not match or (match[2] and not match[1] and not text.startswith(":")):
        return None
    number = "".join((match[1] or "nan").split())
    # Counts are whole, and rates by age are below 1, so these commas can only mark thousands.
    grouped = re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", number)
    try:
        return float(number.replace(",", "" if grouped else ".")), _flags(match[2])
    except ValueError:
        return None


def _flags(text: str) -> int:
    """From letters such as `bep`, or from their labels, such as `break in time series, provisional`."""
    words = re.findall("[a-z]+", text.lower().split(":")[0])
    if any(len(word) > 4 for word in words):
        named = {"break": "b", "definition": "d", "estimated": "e", "provisional": "p", "reliability": "u"}
        words = [named.get(word, "") for word in words]
    return sum(1 << bit for bit, letter in enumerate(FLAGS) if letter in "".join(words))
