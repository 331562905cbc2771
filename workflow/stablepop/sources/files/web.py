"""Requests to a server: whom a login is sent to, what is tried again, and what a failure is called.

No message of `requests` is passed on, since these quote the address and the proxy in full.
"""

import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from http.client import responses
from typing import Any, TypeVar
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from stablepop.addresses import HIDDEN
from stablepop.errors import InputError
from stablepop.settings import Settings

Result = TypeVar("Result")

BY_HAND = "Download it in a browser and give the file."
REPLY_BYTES = 1 << 16

_PAGE_BYTES = 1 << 23
_REDIRECTS = 30
_TIMEOUTS_OF_PATIENCE = 10


class Unavailable(InputError):
    """A file that could not be had."""


class Refused(Unavailable):
    """An answer other than the file. `reply` is how its body begins."""

    def __init__(self, cause: str, status: int, reply: str, *, file: str, remedy: str) -> None:
        super().__init__(cause, file=file, remedy=remedy)
        self.status, self.reply = status, reply


class Transient(Exception):
    """A failure that another attempt may not meet, `after` the seconds that the server asks for."""

    def __init__(self, cause: str, after: float = 0) -> None:
        super().__init__(cause)
        self.after = after


class Web:
    """The servers of one source. Each has a session of its own, so that none sees another's cookies."""

    def __init__(self, options: Settings) -> None:
        self.options = options
        self.reads_netrc = True
        self._sessions: dict[tuple[Any, ...], requests.Session] = {}
        self._deadline: float | None = None

    def close(self) -> None:
        for session in self._sessions.values():
            session.close()

    def retrying(self, attempt: Callable[[], Result], name: str) -> Result:
        self._deadline = None
        retries = self.options["retries"]
        for number in range(retries + 1):
            try:
                return attempt()
            except Transient as failure:
                cause, after = str(failure), failure.after
            if number < retries:
                if after and after > self._patience():
                    raise self._impatient(f"{cause}, and asks for a wait of {after:.0f} s", name)
                print(f"{name}: {cause}; trying again.", file=sys.stderr)
                time.sleep(max(after, self.options["retry_wait"] * 2**number))
        attempts = f" ({retries + 1} attempts)" if retries else ""
        raise Unavailable(
            cause + attempts, file=name, remedy="Check the address and the connection, or try later."
        )

    def wait(self, seconds: float, cause: str, name: str) -> None:
        """Wait for a server that is preparing a file, unless the time allowed for that is over."""
        if (left := self._patience()) <= 0:
            raise self._impatient(cause, name)
        time.sleep(min(seconds, left))

    def text(self, url: str, name: str, form: Mapping[str, str] | None = None) -> str:
        with self.open(url, name, form=form) as response:
            return response.raw.read(_PAGE_BYTES, decode_content=True).decode(errors="replace")

    @contextmanager
    def open(
        self, url: str, name: str, headers: Mapping[str, str] = {}, form: Mapping[str, str] | None = None
    ) -> Iterator[requests.Response]:
        """The answer at the end of the redirects, with its body unread. A `form` follows no redirect."""
        if HIDDEN in url:
            raise Unavailable("a part of this address is hidden", file=name, remedy="Give it in full.")
        with self._explained(name), self._send(url, name, headers, form) as response:
            if not (form and response.is_redirect):
                _check_status(response, name, expected=(200, 206, 304, 416) if headers else (200,))
            yield response

    def _send(
        self, url: str, name: str, headers: Mapping[str, str], form: Mapping[str, str] | None
    ) -> requests.Response:
        login = requests.utils.get_auth_from_url(url)
        url, home = requests.utils.urldefragauth(url), _origin(url)
        earlier: list[requests.Response] = []
        while len(earlier) <= _REDIRECTS:
            origin = _origin(url)
            at_home = origin == home or (home[::2], origin) == (("http", 80), ("https", home[1], 443))
            if origin not in self._sessions:
                self._sessions[origin] = requests.Session()
            # Given no `auth`, requests takes a login from .netrc.
            auth: Any = None if at_home and self.reads_netrc else lambda request: request
            response = self._sessions[origin].request(
                "POST" if form else "GET",
                url,
                data=form,
                headers={"User-Agent": "stablepop", "Accept-Encoding": "identity", **headers},
                auth=login if at_home and any(login) else auth,
                stream=True,
                allow_redirects=False,
                timeout=self.options["timeout"],
            )
            if form or not response.is_redirect:
                response.history = earlier
                return response
            response.close()
            earlier.append(response)
            target = self._sessions[origin].get_redirect_target(response)
            url = urljoin(url, target)
        raise Unavailable("the server redirects without end", file=name, remedy=BY_HAND)

    @contextmanager
    def _explained(self, name: str) -> Iterator[None]:
        timeout, errors = self.options["timeout"], requests.exceptions
        try:
            yield
        except InputError:
            raise
        except errors.Timeout:
            raise Transient(f"the server gave no answer within {timeout:g} s") from None
        except urllib3.exceptions.ReadTimeoutError:
            raise Transient(f"the download stalled for {timeout:g} s") from None
        except errors.SSLError:
            raise Unavailable("the secure connection failed", file=name, remedy=BY_HAND) from None
        except errors.ProxyError:
            raise Transient("the proxy cannot be reached, or refuses the connection") from None
        except errors.ConnectionError:
            raise Transient("the server cannot be reached") from None
        except (errors.RequestException, ValueError) as error:
            if "Missing dependencies for SOCKS" in str(error):
                cause, remedy = "a SOCKS proxy is set, but its package is missing", "Install PySocks."
            elif isinstance(error, errors.InvalidProxyURL | urllib3.exceptions.ProxySchemeUnknown):
                cause, remedy = "the proxy's address is not valid", "Check HTTPS_PROXY and HTTP_PROXY."
            else:
                cause, remedy = "not a valid address, or redirected to one that is not", ""
            raise Unavailable(cause, file=name, remedy=remedy) from None
        except urllib3.exceptions.HTTPError:
            raise Transient("the download was cut off") from None

    def _allowed(self) -> float:
        limit = self.options["max_wait"]
        return _TIMEOUTS_OF_PATIENCE * self.options["timeout"] if limit is None else limit

    def _patience(self) -> float:
        """The seconds left of those that the server may keep one file waiting."""
        if self._deadline is None:
            self._deadline = time.monotonic() + self._allowed()
            return self._allowed()
        return self._deadline - time.monotonic()

    def _impatient(self, cause: str, name: str) -> Unavailable:
        remedy = f"Try later, or allow more than {self._allowed():g} s in `download.max_wait`."
        return Unavailable(cause, file=name, remedy=remedy)


def _origin(url: str) -> tuple[str, str | None, int]:
    parts = urlsplit(url)
    return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)


def _check_status(response: requests.Response, name: str, expected: tuple[int, ...]) -> None:
    if (status := response.status_code) in expected:
        return
    answer = f"the server answered {status} {responses.get(status, '')}".strip()
    if status >= 500 or status in (408, 429):
        raise Transient(answer, _retry_after(response.headers))
    reply = ""
    with suppress(urllib3.exceptions.HTTPError):
        reply = response.raw.read(REPLY_BYTES, decode_content=True).decode(errors="replace")
    if status in (401, 403, 407):
        raise Refused(f"{answer}, and may want a login", status, reply, file=name, remedy=BY_HAND)
    raise Refused(answer, status, reply, file=name, remedy="Check the address.")


def _retry_after(headers: Mapping[str, str]) -> float:
    """Seconds, or a date, which counts from the server's own clock."""
    asked = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", asked):
        return float(asked)
    with suppress(ValueError, OverflowError):
        now = parsedate_to_datetime(headers["Date"]).timestamp() if "Date" in headers else time.time()
        return max(parsedate_to_datetime(asked).timestamp() - now, 0)
    return 0
