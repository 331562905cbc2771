"""A publisher's delimited text, read by column name and in blocks, so that memory stays flat."""

import codecs
import csv
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.csv

from stablepop.errors import InputError
from stablepop.sources.files import limits
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document, decode

BLOCK_BYTES = 1 << 24

_T = TypeVar("_T")
_DELIMITERS = ",\t;|"
_MISSING = ["", "NA", "N/A", "n/a", "NaN", "NULL", ".", "..", "...", "…"]
_LABEL = pa.dictionary(pa.int32(), pa.binary())


@dataclass(frozen=True)
class Header:
    names: list[str]  # in lower case
    line: int  # counted from 1
    delimiter: str  # a space stands for any run of white space

    def has(self, *names: str) -> bool:
        return all(name.lower() in self.names for name in names)


def find_header(document: Document, *names: str) -> Header | None:
    """The first line that has all these columns, whatever stands above it and separates them."""
    for number, line in enumerate(document.lines, 1):
        if all(name.lower() in line.lower() for name in names) and "\0" not in line:
            header = header_of(line, number)
            if header.has(*names):
                return header
    return None


def header_of(line: str, number: int) -> Header:
    delimiter = max(_DELIMITERS, key=line.count)
    delimiter = delimiter if delimiter in line else " "
    return Header([cell.lower() for cell in split(line, delimiter)], number, delimiter)


def split(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def first_cells(document: Document, header: Header, name: str) -> list[str]:
    """A column's cells in the first lines."""
    if not header.has(name):
        return []
    position = header.names.index(name.lower())
    rows = (split(line, header.delimiter) for line in document.lines[header.line :])
    return [row[position] for row in rows if len(row) > position and row[position]]


def whole_lines(document: Document) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines that end in LF and keep ASCII as it is, each with its first line's number."""
    decoder = document.wide_encoding and codecs.getincrementaldecoder(document.wide_encoding)("replace")
    line, rest = 1, b""
    # Decompression takes as long as parsing, so the next block is read meanwhile.
    with document.open() as stream, ThreadPoolExecutor(1) as reader:
        data = stream.read(BLOCK_BYTES)
        while data:
            ahead = reader.submit(stream.read, BLOCK_BYTES) if len(data) == BLOCK_BYTES else None
            text = rest + (decoder.decode(data).encode() if decoder else data)
            if line == 1:
                text = text.removeprefix(codecs.BOM_UTF8)
            # A last CR may be half of a CRLF.
            end = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
            limits.check_line(document.name, len(text) - end)
            text, rest = (text[:end], text[end:]) if ahead else (text, b"")
            yield line, (text := _with_line_feeds(text))
            line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
            limits.check_rows(document.name, line - 1)
            data = ahead.result() if ahead else b""
    if rest:
        yield line, _with_line_feeds(rest)


def _with_line_feeds(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


@dataclass
class Block:
    """Some rows of a document. Columns go by the names under which they were asked for."""

    document: Document
    table: pa.Table
    text: bytes
    first_line: int
    rows: np.ndarray | None = None  # those of `table` that are kept

    def __len__(self) -> int:
        return self.table.num_rows if self.rows is None else len(self.rows)

    def where(self, keep: np.ndarray) -> "Block":
        if keep.all():
            return self
        rows = np.flatnonzero(keep) if self.rows is None else self.rows[keep]
        return Block(self.document, self.table, self.text, self.first_line, rows)

    def numbers(self, name: str) -> np.ndarray:
        """A column of numbers, with NaN for missing cells."""
        return self._kept(self.table[name].to_numpy())

    def whole(self, name: str, lowest: int, highest: int) -> np.ndarray:
        """A column of whole numbers, none of which may be missing."""
        values = self.numbers(name)
        sound = (values >= lowest) & (values <= highest) & (values == np.floor(values))
        if not sound.all():
            row = int(sound.argmin())
            found = "empty" if np.isnan(values[row]) else f"{values[row]:g}"
            raise self.error(row, f"{name} is {found}, not a whole number from {lowest} to {highest}")
        return values.astype(np.int32)

    def labels(self, name: str) -> tuple[np.ndarray, list[str]]:
        """A column of text, as each row's position in a list of labels."""
        column = self.table[name].combine_chunks()
        labels = [decode(label).strip() for label in column.dictionary.to_pylist()]
        return self._kept(column.indices.to_numpy()), labels

    def parsed(self, name: str, parse: Callable[[str], _T | None], meant: str) -> tuple[np.ndarray, list[_T]]:
        """Like `labels`, with what `parse` makes of each label in use. None is an error."""
        positions, labels = self.labels(name)
        used = np.bincount(positions, minlength=len(labels)) > 0
        values = []
        for position in np.flatnonzero(used).tolist():
            if (value := parse(labels[position])) is None:
                row = int((positions == position).argmax())
                raise self.error(row, f"{labels[position][:40]!r} under '{name}' is not {meant}")
            values.append(value)
        return (np.cumsum(used) - 1)[positions], values

    def mapped(self, name: str, parse: Callable[[str], object], meant: str = "") -> np.ndarray:
        """What `parse` makes of each row's label: numbers, or rows of numbers. None is an error."""
        positions, values = self.parsed(name, parse, meant)
        return np.array(values)[positions]

    def label(self, name: str, row: int) -> str:
        return decode(self.table[name][self._in_table(row)].as_py()).strip()

    def error(self, row: int, cause: str, remedy: str = DOWNLOAD_AGAIN) -> InputError:
        line, _ = _locate(self.text, self.first_line, self._in_table(row))
        return InputError(cause, file=self.document.name, place=f"line {line}", remedy=remedy)

    def _kept(self, values: np.ndarray) -> np.ndarray:
        return values if self.rows is None else values[self.rows]

    def _in_table(self, row: int) -> int:
        return int(row if self.rows is None else self.rows[row])


def blocks(
    document: Document, header: Header, *, numbers: Sequence[str] = (), labels: Sequence[str] = ()
) -> Iterator[Block]:
    """The rows below the header. Only the named columns are converted, and empty rows are left out."""
    types = dict.fromkeys(numbers, pa.float64()) | dict.fromkeys(labels, _LABEL)
    require(document, header, types)
    names = [f"#{position}" for position in range(len(header.names))]
    for name in types:
        names[header.names.index(name.lower())] = name
    comma = header.delimiter != "," and _has_decimal_commas(document, header, numbers)
    convert = pyarrow.csv.ConvertOptions(
        column_types=types,
        include_columns=list(types),
        null_values=_MISSING,
        decimal_point="," if comma else ".",
    )
    empty = True
    for line, text in whole_lines(document):
        if line <= header.line:
            above = text.split(b"\n", header.line - line + 1)
            line, text = line + len(above) - 1, above[-1]
        if header.delimiter == " ":
            text = _with_single_spaces(text)
        try:
            table = _parse(text, names, header.delimiter, convert)
        except pa.ArrowInvalid:
            text = re.sub(rb"(?m)^[ \t,;|\x1a]+$", b"", text)
            try:
                table = _parse(text, names, header.delimiter, convert)
            except pa.ArrowInvalid as error:
                raise _explain(error, document, header, text, line) from None
        block = Block(document, table, text, line)
        if len(block) and len(block := block.where(_filled(block, numbers, labels))):
            empty = False
            yield block
    if empty:
        raise InputError("has a header but no rows", file=document.name, remedy=DOWNLOAD_AGAIN)


def require(document: Document, header: Header, names: Collection[str], remedy: str = "") -> None:
    if missing := [name for name in names if not header.has(name)]:
        raise InputError(
            f"lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}",
            file=document.name,
            place=f"line {header.line}",
            remedy=remedy or "If the publisher has renamed a column, give it this name again.",
        )


def _parse(text: bytes, names: list[str], delimiter: str, convert: pyarrow.csv.ConvertOptions) -> pa.Table:
    # One thread, so that an error tells its row and a job keeps to its core.
    read = pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 21)
    return pyarrow.csv.read_csv(
        pa.BufferReader(text or b"\n"), read, pyarrow.csv.ParseOptions(delimiter=delimiter), convert
    )


def _with_single_spaces(text: bytes) -> bytes:
    """Padded columns with one space between them, and none around a line."""
    codes = np.frombuffer(b"\n" + text.replace(b"\t", b" ") + b"\n", np.uint8)
    space = codes == ord(" ")
    squeezed = codes[~(space & np.roll(space, 1))].tobytes()
    return squeezed.replace(b"\n ", b"\n").replace(b" \n", b"\n")[1:-1]


def _filled(block: Block, numbers: Sequence[str], labels: Sequence[str]) -> np.ndarray:
    filled = np.zeros(len(block), bool)
    for name in (*numbers, *labels):
        if name in numbers:
            filled |= ~np.isnan(block.numbers(name))
        else:
            codes, found = block.labels(name)
            filled |= np.array([bool(label) for label in found])[codes]
        if filled.all():
            break
    return filled


def _has_decimal_commas(document: Document, header: Header, numbers: Sequence[str]) -> bool:
    """Whether a number holds a comma that cannot be a thousands separator."""
    return any("," in line and re.search(r"\d,\d", line) for line in document.lines[header.line :]) and any(
        re.fullmatch(r"-?\d+,\d+([eE][-+]?\d+)?", cell) and not re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell)
        for name in numbers
        for cell in first_cells(document, header, name)
    )


def _locate(text: bytes, first_line: int, row: int) -> tuple[int, bytes]:
    filled = ((number, line) for number, line in enumerate(text.split(b"\n"), first_line) if line)
    return next(islice(filled, row, None), (first_line, b""))


def _explain(error: Exception, document: Document, header: Header, text: bytes, first: int) -> InputError:
    message = str(error)
    row = re.search(r"Row #(\d+)", message)
    line, content = _locate(text, first, int(row[1]) - 1) if row else (0, b"")
    if found := re.search(r"Expected (\d+) columns, got (\d+)", message):
        cause = f"has {found[2]} cells where the header has {found[1]}"
        if text.rstrip(b"\n").endswith(content):
            cause += ", as in a file that is cut off"
    elif found := re.search(r"(?s)column #(\d+).*invalid value '(.*)'", message):
        cause = f"{found[2][:40]!r} under '{header.names[int(found[1])]}' is not a plain number"
    else:
        cause = "cannot be read as a table"
    return InputError(cause, file=document.name, place=f"line {line}" if line else "", remedy=DOWNLOAD_AGAIN)
