"""Give each file to the reader that recognises its content.

A reader is a module with `recognise(document) -> bool` and `read(documents, selection)`, which gets all
its documents at once. It may have `unused(document)`: what a recognised document is, if it is of no use;
and `superseded(documents)`: by name, why it need not read some of them beside the others.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from types import ModuleType

from stablepop.errors import InputError
from stablepop.sources import bundled, data_portal, eurostat, hmd, table, who, wpp2019, wpp_bulk
from stablepop.sources.document import DOWNLOAD_AGAIN, Document, documents
from stablepop.sources.files import InputFile
from stablepop.sources.observations import Chunk, Selection

_PUBLISHERS = (bundled, wpp_bulk, data_portal, wpp2019, eurostat, who, hmd)

_MEANT_AS_DATA = re.compile(
    r"(?i).*\.(csv|tsv|xls[xm]?|ods|parquet)|.*(pop|death|birth|fert|mx|tfr|asfr|sexratio).*\.txt"
)
_NOT_DATA = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|citation|changelog|news|description|namespace|md5|makefile|snakefile)"
    r"(\.\w+)?|.*\.(r|rd|rmd|rproj|qmd|py|ipynb|do|sh|smk|md|rst|tex|bib|pdf|docx?|pptx?|odt|html?|css|js"
    r"|json|ya?ml|toml|log|png|jpe?g|gif|svg)"
)
_WEB_PAGE = re.compile(r"(?is)\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|script)\b")


def read(
    files: Sequence[InputFile], selection: Selection, on_ignored: Callable[[str, str], None]
) -> Iterator[Chunk]:
    """The observations in the files. `on_ignored` gets the name of each file passed over, and the reason."""
    with ExitStack() as archives:
        taken: dict[ModuleType, list[Document]] = {reader: [] for reader in (*_PUBLISHERS, table)}
        for file in files:
            for document in documents(file, archives):
                reader = _reader(document)
                if not isinstance(reader, str):
                    taken[reader].append(document)
                elif document.named:
                    raise InputError(f"cannot be used: it is {reader}", file=document.name)
                else:
                    on_ignored(document.name, reader)
        used = {document.source for each in taken.values() for document in each}
        for file in files:
            if file.source not in used:
                raise InputError(
                    "holds no population, deaths or births that can be read",
                    file=file.source,
                    remedy="Name one of its files to learn why.",
                )
        for reader, own in taken.items():
            needless = reader.superseded(own) if hasattr(reader, "superseded") else {}
            for name, reason in needless.items():
                on_ignored(name, reason)
            if own := [document for document in own if document.name not in needless]:
                yield from reader.read(own, selection)


def _reader(document: Document) -> ModuleType | str:
    """The document's reader, or what the document is if it has none."""
    if not document.named and _NOT_DATA.fullmatch(document.path.name):
        return "not a data file"
    if _WEB_PAGE.match("\n".join(document.lines)):
        raise InputError(
            "is a web page, such as a login or error page, and not data",
            file=document.name,
            remedy="Log in at the publisher's site (HMD and HFD ask for it) and download the file again.",
        )
    for reader in _PUBLISHERS:
        if reader.recognise(document):
            return (hasattr(reader, "unused") and reader.unused(document)) or reader
    if not document.head.strip():
        raise InputError("is empty", file=document.name, remedy=DOWNLOAD_AGAIN)
    if table.recognise(document):
        return table
    if document.named or _MEANT_AS_DATA.fullmatch(document.path.name):
        raise InputError(
            "is neither a publisher's file that stablepop knows nor a table by location, year, sex and age",
            file=document.name,
            remedy="`stablepop init` writes an example of such a table.",
        )
    return "not in a layout that stablepop knows"
