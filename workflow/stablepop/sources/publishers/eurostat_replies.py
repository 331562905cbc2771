"""What Eurostat's API answers in the place of data: a fault, or the key to a request in its queue.

The steps are those of "API - Detailed guidelines - Asynchronous API" in Eurostat's user guide.
"""

import html
import re
import sys
from collections.abc import Iterable
from urllib.parse import unquote

from stablepop.addresses import without_login
from stablepop.sources.files.web import Refused, Transient, Web

_WAITING = "Eurostat is still preparing the file"
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 30


def fault(reply: str) -> str:
    """Eurostat's reason, from SOAP or from the JSON of its statistics API."""
    in_json = re.match(r'(?s)\s*\{\s*"(?:error|warning)".*?"label"\s*:\s*"([^"]*)', reply)
    return " ".join((in_json[1] if in_json else _element(reply, "faultstring")).split())


def data_sets(names: Iterable[str]) -> list[str]:
    """The data sets that addresses or headers name. Nothing else of these is kept, as it may be secret."""
    return sorted(set(re.findall(r"demo_(?:r_)?[a-z][a-z0-9]*", unquote(" ".join(names)).lower())))


class Queue:
    """Follows one request. Its addresses lie beside the one that was asked, whatever a reply may name."""

    def __init__(self, web: Web, url: str, name: str) -> None:
        self._web, self._url, self._name = web, url, name
        self._pause = max(web.options["retry_wait"], _FIRST_PAUSE)

    def next_address(self, refusal: Refused, asked: str) -> str:
        """Where to ask next, after the wait that the refusal calls for. Any other refusal is raised."""
        reason = fault(refusal.reply)
        if key := _key(refusal.reply):
            print(f"{self._name}: Eurostat has queued the request.", file=sys.stderr)
            self._await(key)
            return self._address("data", key)
        if reason.startswith(("DATA_NOT_YET_AVAILABLE", "ASYNCHRONOUS_RESPONSE")):
            self._rest()
            return asked
        if reason.startswith("UNKNOWN_REQUEST"):
            raise Transient("Eurostat has lost the queued request")
        if not reason:
            raise refusal from None
        # The words after the fault's code may quote the request.
        shown = reason[:300] if without_login(self._url) == self._url else re.split("[^A-Z_]", reason)[0]
        remedy = "Ask for fewer locations or years." if "TOO_BIG" in reason else "Check the address."
        raise Refused(
            f"Eurostat answered: {shown}", refusal.status, refusal.reply, file=self._name, remedy=remedy
        ) from None

    def _await(self, key: str) -> None:
        status = "SUBMITTED"
        while status in ("SUBMITTED", "PROCESSING"):
            self._rest()
            try:
                status = _element(self._web.text(self._address("status", key), self._name), "status")
            except Refused:
                status = ""
        if status != "AVAILABLE":
            state = "has expired" if status == "EXPIRED" else "has failed"
            raise Transient(f"the request in Eurostat's queue {state}")

    def _rest(self) -> None:
        self._web.wait(self._pause, _WAITING, self._name)
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)

    def _address(self, kind: str, key: str) -> str:
        api = re.match(r"([^?#]*?)/(?:sdmx|statistics)/[0-9]", self._url)
        base = api[1] if api else re.sub(r"(//[^/?#]*).*", r"\1/eurostat/api/dissemination", self._url)
        return f"{base}/1.0/async/{kind}/{key}"


def _key(reply: str) -> str:
    key = _element(reply, "id") if re.search(r"<(\w+:)?queued\b", reply) else ""
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else ""


def _element(reply: str, name: str) -> str:
    """The first text of that name. An XML parser would refuse the guide's faults, which declare no prefix."""
    match = re.search(rf"<(?:\w+:)?{name}(?:\s[^>]*)?>\s*([^<\s][^<]*)<", reply)
    return html.unescape(match[1]).strip() if match else ""
