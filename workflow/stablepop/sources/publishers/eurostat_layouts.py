"""Eurostat's three layouts (TSV, SDMX-CSV and the retired Data Explorer's CSV) as one long table."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from stablepop.sources.files.document import Document
from stablepop.sources.publishers import eurostat_sets, labels
from stablepop.sources.publishers.delimited import Block, Header, blocks, find_header, first_cells, split

FLAGS = "bdepufi"
"""The flags that are kept, each as the bit of its position."""

_FLAG_WORDS = dict(
    zip(
        ("break", "definition", "estimated", "provisional", "reliability", "forecast", "imputed"),
        FLAGS,
        strict=True,
    )
)
_IDS = {  # by the start of a dimension's label
    "geo": r"geo\b|geopolitical entity",
    "age": r"age$|age class|age \(",
    "sex": r"sex\b",
    "unit": r"unit\b",
    "freq": "time frequency",
    "agedef": "age definition",
    "indic_de": "demographic indicator",
}
_FLOWS = ("DATAFLOW", "STRUCTURE_ID")
_NO_DIMENSION = re.compile(
    r"|x|dataflow|last.update|action|time(_period)?|(unnamed|structure|obs|conf_|flag).*|.*_label"
)
_CELL = re.compile(r"(?:(-?[0-9](?:[0-9.,\s]*[0-9])?(?:[eE][-+]?[0-9]+)?)|:|NA|)\s*([A-Za-z@ ]*)")


class Layout(NamedTuple):
    header: Header
    dimensions: list[str]  # in the file's order
    data_set: str  # such as `demo_pjan`; empty where neither the file nor its name says
    long: tuple[str, str, str] | None  # the columns of year, value and flags; None in a TSV file


def layout(document: Document) -> Layout | None:
    for number, line in enumerate(document.lines, 1):
        if match := re.match(r'(?i)\s*"?([\w,]+)\\time(?:_period)?\s*?"?\s*?([\t;,|])', line):
            header = Header([cell.lower() for cell in split(line, match[2])], number, match[2])
            return Layout(header, match[1].lower().split(","), eurostat_sets.named(document), None)
    for long in (("TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"), ("TIME", "Value", "Flag and Footnotes")):
        if found := _long_header(document, *long[:2]):
            flow = next((cell for name in _FLOWS for cell in first_cells(document, found, name)), "")
            # Other offices write SDMX-CSV too.
            if ":" in flow and not flow.upper().startswith("ESTAT:"):
                return None
            data_set = eurostat_sets.stated(flow) if ":" in flow else eurostat_sets.named(document)
            if data_set or found.has("Flag and Footnotes"):
                return Layout(found, _long_dimensions(found, long[1]), data_set, long)
    return None


def dimension_ids(names: Iterable[str]) -> dict[str, str]:
    """The id of each dimension that is named by its id or label. Of a code and its label, the code counts."""
    columns: dict[str, str] = {}
    for name in sorted(names, key=lambda name: name.lower() not in _IDS):
        plain = name.strip().lower()
        columns.setdefault(next((key for key in _IDS if re.match(_IDS[key], plain)), plain), name)
    return {name: key for key, name in columns.items()}


def flag_bits(text: str) -> int:
    """From letters such as `bep`, or from their labels, such as `break in time series, provisional`."""
    words = re.findall("[a-z]+", re.split("[:@]", text.lower())[0])
    if any(len(word) > 4 for word in words):
        words = [_FLAG_WORDS.get(word, "") for word in words]
    return sum(1 << bit for bit, letter in enumerate(FLAGS) if letter in "".join(words))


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


def _long_dimensions(header: Header, value: str) -> list[str]:
    """Dimensions stand before the value, and attributes after it, unless the columns have been moved."""
    before = header.names[: header.names.index(value.lower())]
    if "structure_name" in before:
        # Each code is followed by its label, in the language of the download.
        before = before[before.index("structure_name") + 1 :: 2]
    names = (name for name in header.names if name in before or name in (*_IDS, "ord_brth"))
    return list(dimension_ids(name for name in names if not _NO_DIMENSION.fullmatch(name)))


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
                },
                "year": np.array(years, int)[rows // len(block)],
                "value": values[rows],
                "flags": flags[rows].astype(int),
            }
        )


def _long_cells(document: Document, form: Layout) -> Iterator[pd.DataFrame]:
    assert form.long
    time, value, flag = form.long
    optional = list(filter(form.header.has, (flag, "OBS_STATUS")))
    flows = list(filter(form.header.has, _FLOWS))

    def same_set(flow: str) -> bool | None:
        return ":" not in flow or eurostat_sets.stated(flow) == form.data_set or None

    for block in blocks(document, form.header, labels=[*form.dimensions, time, value, *optional, *flows]):
        for flow in flows:
            block.parsed(flow, same_set, f"{form.data_set}, the data set of the first row")
        values, flags = _values(block, value).T
        table = {"year": block.mapped(time, _year, "a year"), "value": values, "flags": flags.astype(int)}
        for name in optional:
            table["flags"] |= block.mapped(name, flag_bits)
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
        return float(number.replace(",", "" if grouped else ".")), flag_bits(match[2])
    except ValueError:
        return None
