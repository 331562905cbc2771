"""Formats that state their cube outright: JSON-stat (json-stat.org) and PC-Axis (Statistics Sweden)."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stablepop.errors import InputError
from stablepop.sources.files import limits
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document
from stablepop.sources.tables.cube import Cube, Labels, Site
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.numbers import Numbers
from stablepop.sources.tables.phrases import facts
from stablepop.sources.tables.words import text_of

_ROLES = {"geo": "location", "time": "year", "metric": "measure"}
_STATEMENT = re.compile(r'\s*([\w-]+)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*);?')
_PX_START = re.compile(r'(?im)^(?:CHARSET|AXIS-VERSION|MATRIX|SUBJECT-AREA)\s*=\s*"')


def is_json(document: Document) -> bool:
    return bool(re.match(r'\s*(\{\s*"|\[\s*\{)', "\n".join(document.lines)))


def is_pc_axis(document: Document) -> bool:
    return bool(_PX_START.search("\n".join(document.lines[:12])))


def json_content(document: Document) -> Any:
    try:
        return json.loads(document.text())
    except (ValueError, RecursionError) as error:
        raise _damaged(document, "JSON", error) from None


def json_stat(document: Document, content: Any, given: Description) -> Iterator[Cube]:
    """The data set of version 2, or those in a bundle of version 1."""
    bundle = content if isinstance(content, dict) else {}
    for data_set in [bundle] if "dimension" in bundle else bundle.values():
        if isinstance(data_set, dict) and "dimension" in data_set:
            try:
                yield _data_set(document, data_set, given)
            except (LookupError, TypeError, AttributeError, ValueError, OverflowError) as error:
                raise (
                    error if isinstance(error, InputError) else _damaged(document, "JSON-stat", error)
                ) from None


def _data_set(document: Document, data_set: Mapping[str, Any], given: Description) -> Cube:
    frame = data_set if "id" in data_set else data_set["dimension"]
    sizes, values = frame["size"], data_set["value"]
    if isinstance(values, dict):
        positions = np.array(list(values), np.int64)
        given_cells = list(values.values())
        cells = [given_cells[at] for at in np.argsort(positions).tolist()]
        positions.sort()
    elif len(values) == math.prod(sizes):
        positions, cells = np.arange(len(values)), values
    else:
        raise ValueError(f"{len(values):,} values for {math.prod(sizes):,} cells")
    roles = {name: _ROLES.get(role, "") for role, names in frame.get("role", {}).items() for name in names}
    dimensions = []
    for name, codes in zip(frame["id"], np.unravel_index(positions, sizes), strict=True):
        dimension = data_set["dimension"][name]
        category = dimension["category"]
        index = category.get("index", list(category.get("label", ())))
        ids = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        texts = [category.get("label", {}).get(each, each) for each in ids]
        heading = text_of(dimension.get("label", name))
        # A place of birth has the role of a place too.
        role = roles.get(name) if facts(heading).key != "further" else ""
        meant = given.column(heading) or given.column(name) or role or heading
        meant = name if not facts(meant).key and facts(name).key else meant
        dimensions.append(replace(_dimension(heading, codes, texts, ids, meant), name=name))
        if units := category.get("unit"):
            said = [_unit(units.get(each, {})) for each in ids]
            dimensions.append(_dimension("unit", codes, said, (), "unit"))
    extension = data_set.get("extension", {})
    title = [[text_of(data_set.get("label"))]]
    if "ESTAT" in (extension.get("agencyId"), data_set.get("source")):
        title = [[f"{title[0][0]} [{text_of(extension.get('id')).lower()}]"], ["Source: Eurostat"]]
    if isinstance(status := data_set.get("status"), dict):
        flags = Labels.of("status", (text_of(status.get(str(at))) for at in positions.tolist()))
        dimensions.append(replace(flags, meant="flags"))
    return _cube(document, dimensions, cells, title)


def _unit(unit: Mapping[str, Any]) -> str:
    words = {3: "thousands", 6: "millions"}.get(unit.get("multiplier", 0))
    return words or text_of(unit.get("label") or unit.get("base"))


def pc_axis(document: Document, given: Description) -> Cube:
    page = re.search(r'(?i)CODEPAGE\s*=\s*"([^"]+)"', "\n".join(document.lines))
    head, found, data = re.sub(
        r"(?m)^DATA\s*=", "\0", document.text(page[1] if page else ""), count=1
    ).partition("\0")
    # A keyword with a language in brackets is a translation, and strings that adjoin are one.
    said = {
        (keyword.upper(), *_strings(of)): _strings(text) or [text.strip()]
        for keyword, language, of, text in _STATEMENT.findall(head)
        if not language
    }
    names = [*said.get(("STUB",), ()), *said.get(("HEADING",), ())]
    if not found or not names or any(("VALUES", name) not in said for name in names):
        raise _damaged(document, "PC-Axis", "it lacks DATA, STUB, HEADING or VALUES")
    sizes = [len(said["VALUES", name]) for name in names]
    tokens = re.findall(r'"[^"]*"|[^\s;,"]+', data)
    limits.check_cells(document.name, math.prod(sizes))
    try:
        tokens = _keyed(said, sizes, tokens) if any(key[0] == "KEYS" for key in said) else tokens
    except (ValueError, LookupError) as error:
        raise _damaged(document, "PC-Axis", f"a row has no place: {error}") from None
    if len(tokens) != math.prod(sizes):
        raise _damaged(document, "PC-Axis", f"{len(tokens):,} values for {math.prod(sizes):,} cells")
    codes = np.unravel_index(np.arange(len(tokens)), sizes)
    dimensions = []
    for name, own in zip(names, codes, strict=True):
        texts = said["VALUES", name]
        content = said.get(("CONTVARIABLE",)) == [name]
        meant = given.column(name) or (
            "measure" if content else "year" if ("TIMEVAL", name) in said else name
        )
        dimensions.append(_dimension(name, own, texts, said.get(("CODES", name), ()), meant))
        if content:
            units = [said.get(("UNITS", text), [""])[0] for text in texts]
            dimensions.append(_dimension("unit", own, units, (), "unit"))
    # The point is the only decimal mark of this format, and a dash is its sign for nil.
    cells = [
        0.0 if token == '"-"' else float(token) if re.fullmatch(r"-?\d*\.?\d+", token) else token.strip('"')
        for token in tokens
    ]
    keywords = ["CONTENTS", "TITLE", "DESCRIPTION"] + ["UNITS"] * (("CONTVARIABLE",) not in said)
    title = [[text_of(said[keyword,][0])] for keyword in keywords if (keyword,) in said]
    title += [
        [text_of(each[0])] for key, each in said.items() if key[0] == "REFPERIOD" and facts(each[0]).day
    ]
    return _cube(document, dimensions, cells, title)


def _strings(text: str) -> list[str]:
    return re.findall(r'"([^"]*)"', re.sub(r'"[ \t]*\r?\n\s*"', "", text))


def _keyed(said: Mapping[tuple[str, ...], list[str]], sizes: list[int], tokens: list[str]) -> list[str]:
    """All values of a file whose rows begin with their labels, and are left out if all zero."""
    stub = said["STUB",]
    width = math.prod(sizes[len(stub) :])
    index = [{text: at for at, text in enumerate(said[said["KEYS", name][0].upper(), name])} for name in stub]
    cells = ["0"] * math.prod(sizes)
    for start in range(0, len(tokens), len(stub) + width):
        row = tokens[start : start + len(stub) + width]
        keys = [known[token.strip('"')] for known, token in zip(index, row, strict=False)]
        first = int(np.ravel_multi_index(keys, sizes[: len(stub)])) * width
        cells[first : first + width] = row[len(stub) :]
    return cells


def _dimension(
    heading: str, codes: np.ndarray, texts: Sequence[object], ids: Sequence[str], meant: str
) -> Labels:
    labels = Labels.of(text_of(heading), map(text_of, texts))
    own = dict(zip(map(text_of, texts), ids, strict=False))
    return replace(labels, codes=labels.codes[codes], meant=meant, ids=own)


def _cube(
    document: Document, dimensions: list[Labels], cells: Sequence[object], title: list[list[str]]
) -> Cube:
    limits.check_cells(document.name, len(cells))
    numbers = Numbers()
    numbers.add(cells)
    site = Site(document.name, document.source, line_word="value")
    across = Labels.of("", ["value"], across=True)
    return Cube(site, np.arange(1, len(cells) + 1), [*dimensions, across], [numbers.column("value")], title)


def _damaged(document: Document, kind: str, why: object) -> InputError:
    cause = f"is a {kind} file that is cut off or damaged ({str(why)[:120]})"
    return InputError(cause, file=document.name, remedy=DOWNLOAD_AGAIN)
