"""Keep a local copy of a remote file. A copy is replaced only by a whole download that holds data."""

import hashlib
import json
import re
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote

import requests

from stablepop import bars
from stablepop.addresses import identity, in_full, without_login
from stablepop.checksums import sha256
from stablepop.errors import InputError
from stablepop.sources.files import InputFile, limits
from stablepop.sources.files.document import documents
from stablepop.sources.files.web import BY_HAND, REPLY_BYTES, Refused, Transient, Unavailable, Web
from stablepop.sources.publishers import eurostat_replies
from stablepop.sources.read import is_data

_BLOCK = 1 << 16
_GZIP = b"\x1f\x8b"
_ABANDONED_SECONDS = 24 * 3600
_PAGE = re.compile(r"(?is)\ufeff?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)\b")


@dataclass
class Downloads:
    """The copies that one source keeps under `folder`, which several processes may share.

    With `refresh`, the server is asked whether a file changed: by ETag, by Last-Modified, and failing both
    by the content itself. `accept` sees the name and SHA-256 of a file, and may raise to refuse it.
    Good copies are replaced at the end of the `with` block, so that a failure mixes no two releases.
    """

    source: str
    folder: Path
    web: Web
    refresh: bool
    accept: Callable[[str, str], object]
    _work: ExitStack = field(default_factory=ExitStack)
    _waiting: dict[Path, Path] = field(default_factory=dict)  # new files by the places that they will take

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._work, closing(self.web):
            if not failure:
                _move(self._waiting)

    def get(self, url: str, *, slot: str | None = None) -> InputFile:
        """The copy of `url`. Addresses with one `slot` are releases of one file, and share its place."""
        name = without_login(url)
        home = self.folder / identity(slot or url)
        path = home / "file" / _file_name(name)
        known = _known(home, path, name)
        if self.refresh or not known or not self._is_acceptable(name, known["sha256"]):
            path.parent.mkdir(parents=True, exist_ok=True)
            _remove_abandoned(home)
            work = Path(tempfile.mkdtemp(prefix="partial", dir=home))
            self._work.callback(shutil.rmtree, work, ignore_errors=True)
            asked = known if known.get("name") == name else {}
            transfer = _Transfer(self.web, in_full(url), name, work / "body", path, asked)
            if self.web.retrying(transfer.attempt, name):
                old = known.get("sha256")
                digest, form = self._accepted(path, transfer, old)
                known = {"sha256": digest, "name": name, **transfer.facts}
                (work / "state").write_text(json.dumps(known))
                moves = ({} if digest == old else {path: form}) | {home / "state.json": work / "state"}
                if old:
                    self._waiting |= moves
                else:
                    _move(moves)
        return InputFile(path, self.source, known["name"] if slot else name, tuple(known.get("aliases", ())))

    def first_of(self, urls: Collection[str]) -> InputFile | None:
        """A file that can be done without, from the first address that has it. One that was had must stay."""
        for url in urls:
            if (self.folder / identity(url) / "state.json").exists():
                return self.get(url)
        for url in urls:
            with suppress(Unavailable):
                return self.get(url)
        return None

    def _is_acceptable(self, name: str, digest: str) -> bool:
        """A copy that is not the pinned one may merely be old."""
        with suppress(InputError):
            self.accept(name, digest)
            return True
        return False

    def _accepted(self, path: Path, transfer: "_Transfer", old: str | None) -> tuple[str, Path]:
        """The checksum and the file that the copy is to be."""
        if old and _is_repacked(path, transfer.forms[0]) and self._is_acceptable(transfer.name, old):
            return old, path
        forms = [(sha256(form), form) for form in transfer.forms]
        digest, form = next((each for each in forms if self._is_acceptable(transfer.name, each[0])), forms[0])
        self.accept(transfer.name, digest)
        return digest, form


@dataclass
class _Transfer:
    """The attempts to get one file. Each goes on from the bytes that the one before has left in `body`."""

    web: Web
    url: str
    name: str
    body: Path
    copy: Path
    known: dict[str, Any]
    forms: list[Path] = field(default_factory=list)
    """The file, and after it the other way to take its `Content-Encoding`, to which a pin may refer."""
    facts: dict[str, Any] = field(default_factory=dict)
    _names: list[str] = field(default_factory=list)  # what addresses and headers have called the file
    _resumable: tuple[str, str] | None = None  # the address and the version that `body` is a part of

    def attempt(self) -> bool:
        """Whether there is a download, and not word that the copy is current."""
        address = self._resumable[0] if self._resumable else self.url
        queue = eurostat_replies.Queue(self.web, self.url, self.name)
        while True:
            try:
                return self._receive(address)
            except Refused as refusal:
                self._resumable = None
                address = queue.next_address(refusal, address)

    def _receive(self, address: str) -> bool:
        had = self.body.stat().st_size if self._resumable else 0
        headers = {}
        if self._resumable and had:
            headers = {"Range": f"bytes={had}-", "If-Range": self._resumable[1]}
        elif address == self.url and self.known.get("etag"):
            headers = {"If-None-Match": self.known["etag"]}
        elif address == self.url and self.known.get("last_modified"):
            headers = {"If-Modified-Since": self.known["last_modified"]}
        with self.web.open(address, self.name, headers) as response:
            if response.status_code == 304 and "Range" not in headers:
                return False
            start, total = self._extent(response, had)
            said = response.headers
            self._resumable = (address, version) if (version := _version(response)) else None
            self._copy(response, start, total)
        self._resumable = None
        self._names += [each.url for each in (*response.history, response)]
        self._names += [said.get("Content-Disposition", ""), said.get("Content-Type", "")]
        self._decode(said.get("Content-Encoding", "").lower())
        # Where the server states no length, a cut-off copy looks whole, and must not be vouched for by a 304.
        whole = total is not None or "chunked" in said.get("Transfer-Encoding", "")
        self._recognise(whole=whole)
        self.facts = {"aliases": eurostat_replies.data_sets(self._names)}
        if whole and address == self.url:
            self.facts |= {"etag": said.get("ETag", ""), "last_modified": said.get("Last-Modified", "")}
        return True

    def _extent(self, response: requests.Response, had: int) -> tuple[int, int | None]:
        """Where in the file the body starts, and the size of the file if the server tells it."""
        if response.status_code == 200:
            stated = response.headers.get("Content-Length", "")
            return 0, int(stated) if stated.isdecimal() else None
        part = re.fullmatch(rf"bytes {had}-\d+/(\d+)", response.headers.get("Content-Range", ""))
        if part and self._resumable and _version(response) in (None, self._resumable[1]):
            return had, int(part[1])
        self._resumable = None
        raise Transient("the server did not go on where the download had stopped")

    def _copy(self, response: requests.Response, start: int, total: int | None) -> None:
        limits.check_size(total or 0, self.name)
        if not sys.stderr.isatty():
            print(f"{'Resuming' if start else 'Downloading'} {self.name}", file=sys.stderr)
        label = _file_name(self.name)[:40]
        with (
            self.body.open("ab" if start else "wb") as file,
            bars.bar(total=total, initial=start, desc=label, unit="B", unit_scale=True) as bar,
        ):
            for block in response.raw.stream(_BLOCK, decode_content=False):
                bar.update(file.write(block))
                limits.check_size(file.tell(), self.name)
            # urllib3 before 2.0 does not compare the body with its stated length.
            if file.tell() < (total or 0):
                raise Transient("the download was cut off")
            if not file.tell():
                raise Transient("the server sent an empty file")

    def _decode(self, encoding: str) -> None:
        """Some servers call a .gz file gzip-encoded. That one is the file as it is, and not a wrapping."""
        self.forms = [self.body]
        if encoding not in ("gzip", "x-gzip", "deflate"):
            return
        decoded = self.body.with_name("decoded")
        try:
            _decompress(self.body, decoded, self.name)
        except (zlib.error, EOFError):
            raise Transient("the download was cut off") from None
        is_packed = any(re.search(r"(?i)(\.t?gz|gzip|compress(ed)?=true)\b", name) for name in self._names)
        as_it_is = is_packed and _head(self.body).startswith(_GZIP) and not _head(decoded).startswith(_GZIP)
        self.forms.insert(as_it_is, decoded)

    def _recognise(self, *, whole: bool) -> None:
        file = self.forms[0]
        try:
            _unpack(file, self.name)
        except InputError as error:
            raise (Unavailable(str(error)) if whole else Transient("the download was cut off")) from None
        if not whole and self.known and _is_start_of(file, self.copy):
            raise Transient("the download was cut off")
        if not is_data(file, self.name):
            reply = _reply(file)
            cause = "the server sent something that is not data"
            if _PAGE.match(reply):
                cause = "is a web page, perhaps a login page, and not data"
            raise Refused(cause, 200, reply, file=self.name, remedy=BY_HAND)


def _file_name(name: str) -> str:
    last = unquote(re.sub(r"^[^/]*//[^/]*|[?#].*", "", name)).rstrip("/").rpartition("/")[2]
    return re.sub(r"[^\w.+-]", "_", last, flags=re.ASCII).strip(".")[-120:] or "download"


def _known(home: Path, path: Path, name: str) -> dict[str, Any]:
    """What is recorded of the copy, if that is still as it was downloaded."""
    try:
        known = json.loads((home / "state.json").read_bytes())
        if known["sha256"] != sha256(path):
            return {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    # A record without a name is of a release that kept whatever the server sent.
    return known if "name" in known or is_data(path, name) else {}


def _move(files: dict[Path, Path]) -> None:
    for place, file in files.items():
        file.replace(place)


def _remove_abandoned(home: Path) -> None:
    """What killed processes have left."""
    for folder in home.glob("partial*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(folder)


def _version(response: requests.Response) -> str | None:
    """What `If-Range` may name: a weak ETag does not promise the same bytes."""
    tag = response.headers.get("ETag")
    return None if tag and tag.startswith("W/") else tag or response.headers.get("Last-Modified")


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(REPLY_BYTES)


def _reply(path: Path) -> str:
    head = _head(path)
    with suppress(zlib.error):
        head = zlib.decompressobj(31).decompress(head, REPLY_BYTES)
    return head.decode(errors="replace")


def _decompress(packed: Path, unpacked: Path, name: str) -> None:
    size = packed.stat().st_size
    with packed.open("rb") as source, unpacked.open("wb") as file:
        stream = zlib.decompressobj(47)  # with the header of gzip or of zlib
        while data := stream.unused_data or source.read(_BLOCK):
            if stream.eof:
                stream = zlib.decompressobj(47)
            file.write(stream.decompress(data))
            limits.check_unpacked(name, file.tell(), size)
        if not stream.eof:
            raise EOFError


def _unpack(path: Path, name: str) -> None:
    """Read all that is packed in a file, since damage may show only at its end."""
    with ExitStack() as archives:
        for document in documents(InputFile(path, name, name), archives):
            with document.open() as stream:
                while stream.read(1 << 23):
                    pass


def _is_start_of(part: Path, whole: Path) -> bool:
    """Whether a file is the beginning of another, up to the middle of a line."""
    last = b""
    with part.open("rb") as one, whole.open("rb") as other:
        while block := one.read(_BLOCK):
            if block != other.read(len(block)):
                return False
            last = block[-1:]
        return last != b"\n" and bool(other.read(3).strip())


def _is_repacked(old: Path, new: Path) -> bool:
    """Whether two files differ at most in the time at which gzip packed them."""
    if old.stat().st_size != new.stat().st_size or not _head(old).startswith(_GZIP):
        return False
    with old.open("rb") as one, new.open("rb") as other:
        one.seek(8)
        other.seek(8)
        return hashlib.file_digest(one, "sha256").digest() == hashlib.file_digest(other, "sha256").digest()
