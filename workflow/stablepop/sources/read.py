"""Give each file to the reader that recognises its content.

What no publisher's reader claims goes to `tables`. A publisher's reader is a module with
`recognise(document) -> bool` and `read(documents, selection)`, which gets its documents together. It may
have `unused(document)`: what a recognised document is, if it is of no use; `superseded(documents)`: by
name, why it need not read some of them beside the others; and `apart(documents)`: the groups that it can read
each without the rest, so that a change in one spares the others.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from io import BytesIO
from itertools import product
from pathlib import Path
from types import ModuleType

import pandas as pd

from stablepop.errors import InputError
from stablepop.sources import tables
from stablepop.sources.files import InputFile
from stablepop.sources.files.document import DOWNLOAD_AGAIN, Document, Part, decode, documents
from stablepop.sources.observations import EVERYTHING, Chunk, Selection
from stablepop.sources.publishers import bundled, data_portal, eurostat, hmd, who, wpp2019, wpp_bulk
from stablepop.sources.tables import stated, tagged
from stablepop.sources.tables.description import Description, Question
from stablepop.sources.tables.opening import Source, cubes, grid_in, is_special
from stablepop.sources.tables.places import STATED, identify

_PUBLISHERS = (bundled, wpp_bulk, data_portal, wpp2019, eurostat, who, hmd)

_MEANT_AS_DATA = re.compile(
    r"(?i).*\.(csv|tsv|xls[xm]?|ods|parquet)|.*(pop|death|birth|fert|mx|tfr|asfr|sexratio).*\.txt"
)
_NOT_DATA = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|citation|changelog|news|description|namespace|md5|makefile|snakefile)"
    r"(\.\w+)?|.*\.(r|rd|rmd|rproj|qmd|py|ipynb|do|sh|smk|md|rst|tex|bib|pdf|docx?|pptx?|odt|html?|css|js"
    r"|json|ya?ml|toml|log|png|jpe?g|gif|svg)"
)
_MESSAGE_BYTES = 4096
# The letters are Eurostat's flags.
_NUMBER_CELL = re.compile(r"""(^|[,;|\t]|\d ) *"?[-.]?\d[\d.'\xa0\u202f]*( [a-z]{1,3})?"? *([,;|\t]|$)""")
_WEB_PAGE = re.compile(r"(?is)\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|script)\b")


def read(
    files: Sequence[InputFile],
    frames: Mapping[str, pd.DataFrame],
    descriptions: Mapping[str, Sequence[Description]],
    selection: Selection,
    run: tables.Run,
) -> Iterator[Part]:
    """The observations in the files and DataFrames, in parts, of which each must be taken before the next.

    `descriptions` are by source, and `run` learns what is met.
    """
    with ExitStack() as archives:
        taken: dict[ModuleType, list[Document]] = {reader: [] for reader in _PUBLISHERS}
        renamed: list[tuple[ModuleType, Document, str]] = []
        others = [
            Source(Document(name, name, BytesIO), given, frame)
            for name, frame in frames.items()
            for given in descriptions[name]
        ]
        met: list[Document] = []
        for file in files:
            for document, given in product(documents(file, archives), descriptions[file.source]):
                met.append(document)
                reader = reader_of(document, given)
                if isinstance(reader, Source):
                    others.append(reader)
                elif isinstance(reader, str) and document.named:
                    raise InputError(f"cannot be used: it is {reader}", file=document.name)
                elif isinstance(reader, str):
                    run.ignored[document.name] = reader
                elif given.location:
                    renamed.append((reader, document, given.location))
                elif all(each is not document for each in taken[reader][-1:]):
                    taken[reader].append(document)
        _check_used(files, met, run)
        for reader, own in taken.items():
            run.ignored |= reader.superseded(own) if hasattr(reader, "superseded") else {}
            if own := [document for document in own if document.name not in run.ignored]:
                run.placed = True
                for some in reader.apart(own) if hasattr(reader, "apart") else [own]:
                    yield Part(some, reader.__name__, reader.read(some, selection))
        for reader, document, location in renamed:
            run.placed = True
            chunks = map(partial(_under, location), reader.read([document], EVERYTHING))
            yield Part([document], (reader.__name__, location), chunks)
        yield from tables.read(others, selection, run)
        _check_used(files, met, run)


def is_data(path: Path, name: str) -> bool:
    """Whether a download begins as data do, and is no web page, server's reply or empty file."""
    with ExitStack() as archives:
        try:
            found = list(documents(InputFile(path, name, name), archives))
        except InputError:
            return False
        for document in found:
            try:
                # Some readers claim a file by its name alone.
                if _holds_data(replace(document, name=f"download{document.path.suffix}", named=True)):
                    return True
            except Question:
                return True
            except InputError:
                continue
    return False


def _holds_data(document: Document) -> bool:
    """A server's message may pass for a table, but has at most one line with a number."""
    if tagged.is_markup(document) or stated.is_json(document):
        return any(each.cube.numbered().sum() > 1 for each in cubes(Source(document), Description()))
    if is_special(document):
        return True
    head = document.head
    text = head.decode(document.wide_encoding, "replace") if document.wide_encoding else decode(head)
    rows = sum(bool(_NUMBER_CELL.search(line)) for line in text.splitlines()[1:])
    if not isinstance(reader_of(document, Description()), Source):
        return rows > 0
    found = grid_in(document)
    return found is not None and (len(head) > _MESSAGE_BYTES or rows > (0 if found.named else 1))


def _check_used(files: Sequence[InputFile], met: list[Document], run: tables.Run) -> None:
    used = {document.source for document in met if document.name not in run.ignored}
    for file in files:
        if file.source not in used:
            raise InputError(
                "holds no population, deaths or births that can be read",
                file=file.source,
                remedy="Name one of its files to learn why.",
            )


def reader_of(document: Document, given: Description) -> ModuleType | Source | str:
    """The document's publisher; or it as a source of tables; or what it is, if it is neither."""
    special = is_special(document)
    if (
        not document.named
        and _NOT_DATA.fullmatch(document.path.name)
        and not (special and document.path.suffix == ".json")
    ):
        return "not a data file"
    if not special and _WEB_PAGE.match("\n".join(document.lines)):
        raise InputError(
            "is a web page, such as a login or error page, and not data",
            file=document.name,
            remedy="Log in at the publisher's site (HMD and HFD ask for it) and download the file again.",
        )
    for reader in () if given.gives_layout else _PUBLISHERS:
        if reader.recognise(document):
            return (hasattr(reader, "unused") and reader.unused(document)) or reader
    if not document.head.strip():
        raise InputError("is empty", file=document.name, remedy=DOWNLOAD_AGAIN)
    if document.named or _MEANT_AS_DATA.fullmatch(document.path.name):
        return Source(document, given)
    found = None
    with suppress(Question):
        found = None if special else grid_in(document)
    if special or found:
        return Source(document, given, optional=not (found and found.named))
    return "not in a layout that stablepop knows"


def _under(label: str, chunk: Chunk) -> Chunk:
    """A publisher's chunk of one place, under the location that its description gives."""
    identity = identify([label], [label], STATED)[label]
    if len(chunk.places) > 1 or identity.code in chunk.places:
        if identity.code not in chunk.places:
            cause = (
                f"the description gives the location '{label}', but the file has {len(chunk.places)} places"
            )
            raise InputError(
                cause, file=chunk.origin.file, remedy="Remove it, and choose with the setting `locations`."
            )
        return chunk
    rows = chunk.rows.assign(location=pd.Categorical([identity.code] * len(chunk.rows)))
    notes = [note._replace(location=identity.code) for note in chunk.notes if note.code != "unknown_location"]
    return Chunk(chunk.origin, rows, {identity.code: identity.place}, notes)
