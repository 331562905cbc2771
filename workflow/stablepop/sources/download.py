"""Keep a local copy of a remote file. A copy is replaced only by a whole and accepted download."""

import hashlib
import json
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote, urlsplit

import requests
from filelock import FileLock
from tqdm import tqdm

from stablepop.checksums import sha256
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.sources import limits

_BLOCK = 1 << 18
_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)\b", re.I | re.S
)
_BY_HAND = "Download it in a browser and give the file."


class _Transient(Exception):
    """A failure that another attempt may not meet."""


def download(
    url: str, name: str, folder: Path, options: Settings, *, refresh: bool, accept: Callable[[str], object]
) -> Path:
    """The copy of `url` under `folder`. `accept` sees the SHA-256 of new content and may raise to refuse it.

    With `refresh`, the server is asked whether the file changed: by ETag, by Last-Modified, and failing
    both by the content itself. Messages call the file `name`.
    """
    home = folder / hashlib.sha256(url.encode()).hexdigest()[:16]
    path = home / "file" / _file_name(url, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    for attempt in range(options["retries"] + 1):
        # Several processes may share one folder of downloads.
        with FileLock(home / "lock"):
            known = _known(home, path)
            try:
                if refresh or not _acceptable(known, accept):
                    _transfer(url, name, home, path, known, options["timeout"], accept)
                return path
            except _Transient as failure:
                cause = str(failure)
            finally:
                (home / "partial").unlink(missing_ok=True)
        if attempt < options["retries"]:
            print(f"{name}: {cause}; trying again.", file=sys.stderr)
            time.sleep(options["retry_wait"] * 2**attempt)
    attempts = f" ({options['retries'] + 1} attempts)" if options["retries"] else ""
    raise InputError(
        cause + attempts, file=name, remedy="Check the address and the connection, or try later."
    )


def _acceptable(known: dict[str, Any], accept: Callable[[str], object]) -> bool:
    """A copy that is not the pinned one may merely be old."""
    with suppress(InputError):
        if known:
            accept(known["sha256"])
            return True
    return False


def _file_name(url: str, name: str) -> str:
    try:
        last = unquote(urlsplit(url).path).rstrip("/").rpartition("/")[2]
    except ValueError:
        raise InputError("not a valid address", file=name) from None
    return re.sub(r"[^\w.+-]", "_", last, flags=re.ASCII).lstrip(".")[-120:] or "download"


def _known(home: Path, path: Path) -> dict[str, Any]:
    """What is recorded of the copy, if that is still as it was downloaded."""
    try:
        known = json.loads((home / "state.json").read_bytes())
        return known if known["sha256"] == sha256(path) else {}
    except (OSError, ValueError, KeyError):
        return {}


def _transfer(
    url: str,
    name: str,
    home: Path,
    path: Path,
    known: dict[str, Any],
    timeout: float,
    accept: Callable[[str], object],
) -> None:
    headers = {"User-Agent": "stablepop", "Accept-Encoding": "identity"}
    if known.get("etag"):
        headers["If-None-Match"] = known["etag"]
    elif known.get("last_modified"):
        headers["If-Modified-Since"] = known["last_modified"]
    try:
        with requests.get(url, headers=headers, stream=True, timeout=timeout) as response:
            if response.status_code == 304 and known:
                return
            _check_status(response, name)
            partial = home / "partial"
            with partial.open("wb") as file:
                digest = _copy(response, file, name, path.name)
            accept(digest)
            if digest != known.get("sha256"):
                partial.replace(path)
    except requests.Timeout:
        raise _Transient(f"the server gave no answer within {timeout:g} s") from None
    except requests.exceptions.SSLError:
        raise InputError("the secure connection failed", file=name, remedy=_BY_HAND) from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise _Transient("the download was cut off") from None
    except requests.ConnectionError as error:
        stalled = "timed out" in str(error)
        raise _Transient(
            f"the download stalled for {timeout:g} s" if stalled else "the server cannot be reached"
        ) from None
    except requests.TooManyRedirects:
        raise InputError("the server redirects without end", file=name, remedy=_BY_HAND) from None
    except requests.RequestException:
        raise InputError("not a valid address", file=name) from None
    state = {"sha256": digest}
    # Where the server states no length, a cut-off copy looks whole, and must not be vouched for by a 304.
    if "Content-Length" in response.headers or "chunked" in response.headers.get("Transfer-Encoding", ""):
        state |= {
            "etag": response.headers.get("ETag", ""),
            "last_modified": response.headers.get("Last-Modified", ""),
        }
    if state != known:
        (home / "state.json").write_text(json.dumps(state))


def _check_status(response: requests.Response, name: str) -> None:
    status = response.status_code
    answer = f"the server answered {status} {response.reason or ''}".strip()
    if status >= 500 or status in (408, 429):
        raise _Transient(answer)
    if status in (401, 403, 407):
        raise InputError(f"{answer}, and may want a login", file=name, remedy=_BY_HAND)
    if status != 200:
        raise InputError(answer, file=name, remedy="Check the address.")


def _copy(response: requests.Response, file: IO[bytes], name: str, label: str) -> str:
    stated = response.headers.get("Content-Length", "")
    total = int(stated) if stated.isdecimal() else None
    limits.check_size(total or 0, name)
    digest = hashlib.sha256()
    if not sys.stderr.isatty():
        print(f"Downloading {name}", file=sys.stderr)
    with tqdm(total=total, desc=label[:40], unit="B", unit_scale=True, disable=None, leave=False) as bar:
        for block in response.iter_content(_BLOCK):
            if not file.tell() and _PAGE.match(block[:4096]):
                raise InputError(
                    "is a web page, perhaps a login page, and not data", file=name, remedy=_BY_HAND
                )
            file.write(block)
            limits.check_size(file.tell(), name)
            digest.update(block)
            bar.update(len(block))
    if not file.tell():
        raise _Transient("the server sent an empty file")
    return digest.hexdigest()
