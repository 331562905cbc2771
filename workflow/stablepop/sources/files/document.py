"""Documents: the files that readers see, once archives are opened and compression is undone.

Nothing is unpacked to disk, and every read passes the limits.
"""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO, NamedTuple, cast

from stablepop.errors import InputError
from stablepop.sources.files import InputFile, is_hidden, limits
from stablepop.sources.observations import Chunk

HEAD_BYTES = 64 * 1024
_STEP = 1 << 23
DOWNLOAD_AGAIN = "Download or save it again."

_COMPRESSIONS: dict[bytes, Callable[[BinaryIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# zipfile raises RuntimeError for a password, and ValueError or its kin for damaged names and offsets.
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    OverflowError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


@dataclass
class Document:
    """One file's content. A workbook is one document, though it is a zip archive."""

    name: str  # for messages; `archive.zip/member` inside an archive
    source: str
    opener: Callable[[], BinaryIO]
    named: bool = True  # by the user, and not merely found in a folder or archive
    aliases: tuple[str, ...] = ()  # other names of a download, such as the address that it was redirected to
    encoding: str = ""  # where the user names it
    file: Path | None = None  # that holds it on disk

    def open(self) -> BinaryIO:
        """A new, seekable stream of the unpacked bytes. Damage is met as an InputError."""
        with _reading(self.name):
            return self.opener()

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @cached_property
    def wide_encoding(self) -> str | None:
        """The encoding, where it is named or is one in which ASCII takes more than a byte."""
        if self.encoding:
            return self.encoding
        if self.head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            return "utf-32"
        if self.head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        if re.match(rb"(?:[^\0]\0){8}", self.head):
            return "utf-16-le"
        return "utf-16-be" if re.match(rb"(?:\0[^\0]){8}", self.head) else None

    @cached_property
    def lines(self) -> list[str]:
        """The first lines as text, by which to recognise the document."""
        head = self.head.decode(self.wide_encoding, "replace").encode() if self.wide_encoding else self.head
        return [decode(line) for line in head.removeprefix(codecs.BOM_UTF8).splitlines()[:60]]

    def text(self, declared: str = "") -> str:
        """All of it, for a format that has to be read at once. `declared` serves where it is not UTF-8."""
        with self.open() as stream:
            parts = []
            while data := stream.read(_STEP):
                parts.append(data)
                limits.check_whole(self.name, stream.tell())
        whole = b"".join(parts)
        if self.wide_encoding:
            return whole.decode(self.wide_encoding, "replace").removeprefix("\ufeff")
        for encoding in ("utf-8-sig", declared):
            with suppress(UnicodeError, LookupError):
                return whole.decode(encoding)
        return decode(whole)

    @property
    def path(self) -> PurePosixPath:
        """The name as a path, without an address's query and the ending of its compression."""
        name = re.sub(r"^(https?://[^?]*\.\w+)\?[^/]*$", r"\1", self.name).replace("\\", "/")
        return PurePosixPath(re.sub(r"(?i)\.(gz|bz2|xz)$", "", name))


class Part(NamedTuple):
    """Documents that are read together. A caller that has their chunks from before need not take them."""

    documents: Sequence[Document]
    given: object
    """All else that decides the chunks, told apart by its `repr`."""
    chunks: Iterator[Chunk]


def decode(text: bytes) -> str:
    """Publishers write UTF-8, and spreadsheets save it again in the Western code page."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def documents(file: InputFile, archives: ExitStack) -> Iterator[Document]:
    """The documents in a file. They can be read until `archives` is closed."""
    with _reading(file.name):
        size = file.path.stat().st_size
    limits.check_size(size, file.name)
    whole = Document(
        file.name,
        file.source,
        lambda: file.path.open("rb"),
        file.name == file.source,
        getattr(file, "aliases", ()),
        file=file.path,
    )
    return _unpack(whole, size, archives, depth=0)


def _unpack(document: Document, size: int, archives: ExitStack, depth: int) -> Iterator[Document]:
    if depth > limits.NESTING:
        raise InputError(
            f"is packed more than the limit of {limits.NESTING} layers deep",
            file=document.name,
            remedy="Unpack it yourself.",
        )
    for magic, decompress in _COMPRESSIONS.items():
        if re.match(magic, document.head):
            inner = replace(document, opener=partial(_decompressed, document, decompress, size))
            yield from _unpack(inner, size, archives, depth + 1)
            return
    with _reading(document.name):
        members = _members(document, size, archives)
    if members is None:
        yield document
        return
    for member, opener in sorted(members.items()):
        if not any(map(is_hidden, PurePosixPath(member).parts)):
            name = f"{document.name}/{PurePosixPath(member)}"
            inner = replace(document, name=name, opener=partial(_guarded, opener, name, size), named=False)
            yield from _unpack(inner, size, archives, depth + 1)


def _members(document: Document, size: int, archives: ExitStack) -> dict[str, Callable[[], Any]] | None:
    """An opener for each file in an archive; None for anything else, a workbook included."""
    entries: Iterator[tuple[str, int, Callable[[], Any]]]
    if document.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        zipped = archives.enter_context(zipfile.ZipFile(archives.enter_context(document.open())))
        if {"[Content_Types].xml", "mimetype"} & set(zipped.namelist()):
            limits.check_unpacked(document.name, sum(each.file_size for each in zipped.infolist()), size)
            zipped.close()
            return None
        if any(each.flag_bits & 1 for each in zipped.infolist()):
            raise InputError("needs a password", file=document.name, remedy="Unpack it yourself.")
        entries = (
            (each.filename, each.file_size, partial(zipped.open, each))
            for each in zipped.infolist()
            if not each.filename.endswith("/")
        )
    elif document.head[257:262] == b"ustar":
        tarred = archives.enter_context(tarfile.TarFile(fileobj=archives.enter_context(document.open())))
        entries = (
            (each.name, each.size, partial(tarred.extractfile, each)) for each in tarred if each.isfile()
        )
    else:
        return None
    members: dict[str, Callable[[], Any]] = {}
    total = 0
    for name, unpacked, opener in entries:
        member = name.replace("\\", "/")
        if re.match(r"/|[A-Za-z]:", member) or ".." in member.split("/"):
            raise InputError(
                f"the path {name!r} leaves the archive's folder",
                file=document.name,
                remedy="Pack the files again, or get the archive from its publisher.",
            )
        if member in members:
            raise InputError(f"holds {name!r} twice", file=document.name, remedy="Pack the files again.")
        members[member] = opener
        total += unpacked
        limits.check_unpacked(document.name, total, size)
        limits.check_files(document.name, len(members))
    return members


def _decompressed(packed: Document, decompress: Callable[[BinaryIO], Any], size: int) -> BinaryIO:
    stream = packed.open()
    return cast(BinaryIO, _Guarded([decompress(stream), stream], packed.name, size))


def _guarded(opener: Callable[[], Any], name: str, size: int) -> BinaryIO:
    return cast(BinaryIO, _Guarded([opener()], name, size))


class _Guarded(io.BufferedIOBase):
    """The first of some layered streams, within the limits and with its failures explained."""

    def __init__(self, layers: list[BinaryIO], name: str, packed_size: int) -> None:
        self._layers, self._name, self._packed_size = layers, name, packed_size

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            return b"".join(iter(partial(self.read, _STEP), b""))
        with _reading(self._name):
            data = self._layers[0].read(size)
        limits.check_unpacked(self._name, self.tell(), self._packed_size)
        return data

    def read1(self, size: int = -1) -> bytes:
        return self.read(HEAD_BYTES if size < 0 else size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:  # the way there is decompressed too, so it has to pass the limits
            while self.read(_STEP):
                pass
        with _reading(self._name):
            return self._layers[0].seek(offset, whence)

    def tell(self) -> int:
        return self._layers[0].tell()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        for layer in self._layers:
            layer.close()
        super().close()


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.filename:
            raise InputError(f"cannot be read: {error.strerror}", file=name) from None
        raise InputError(f"is cut off or damaged ({error})", file=name, remedy=DOWNLOAD_AGAIN) from None
