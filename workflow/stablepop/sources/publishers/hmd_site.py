"""The sources `hmd:...` and `hfd:...`: log in with the user's account, and find each country's files.

The two sites are built alike. The steps are those that the R package HMDHFDplus takes.
"""

import netrc
import os
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

from stablepop import locations
from stablepop.addresses import joined, publisher_of
from stablepop.errors import InputError
from stablepop.settings import Settings, chosen_labels
from stablepop.sources.files import InputFile
from stablepop.sources.files.download import Downloads
from stablepop.sources.files.web import Refused, Unavailable
from stablepop.sources.publishers.hmd import WHOLE_COUNTRIES

_HMD_ITEMS = ("Deaths_1x1", "Exposures_1x1", "Population", "Births")
_HFD_ITEMS = (("birthsRR", "exposRR"), ("asfrRR",))  # counts, or else rates
_LOGIN = "Account/Login"


def files(downloads: Downloads, settings: Settings) -> list[InputFile]:
    site = _Site(downloads, settings)
    if "@" in downloads.source:
        remedy = f"Set {site.title}_USER and {site.title}_PASSWORD. {site.example}"
        raise InputError("the account is no part of a source's name", file=site.title, remedy=remedy)
    asked = [part.strip() for part in downloads.source.partition(":")[2].split(",") if part.strip()]
    if not asked:
        raise InputError("names no country", file=downloads.source, remedy=site.example)
    codes = [] if [each.lower() for each in asked] == ["all"] else [site.code(each) for each in asked]
    site.log_in()
    found, lacking = [], []
    for code in dict.fromkeys(codes or site.chosen(settings)):
        found += (own := site.files(code))
        lacking += [] if own else [code]
    cause = f"{site.title} has no files for {', '.join(lacking)}"
    if lacking and (codes or not found):
        raise Unavailable(cause, file=downloads.source, remedy="Check the codes on its home page.")
    return (
        [file._replace(note=f"{cause}, which its home page lists.") for file in found] if lacking else found
    )


class _Page(HTMLParser):
    """The links of a page, and the hidden fields of its login form."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.links: list[str] = []
        self.fields: dict[str, str] = {}
        self.asks_for_password = False
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "a":
            # HFD writes its links with backslashes.
            self.links.append(unquote(given.get("href", "")).replace("\\", "/"))
        elif tag == "input" and given.get("type", "").lower() == "hidden" and "name" in given:
            self.fields.setdefault(given["name"], given.get("value", ""))
        elif tag == "input" and given.get("name") == "Password":
            self.asks_for_password = True


class _Site:
    def __init__(self, downloads: Downloads, settings: Settings) -> None:
        self._downloads, self._source = downloads, downloads.source
        self._publisher = str(publisher_of(self._source))
        self._base = settings[self._publisher]["base_url"]
        self.title = self._publisher.upper()
        self._has_served = False
        downloads.web.reads_netrc = False  # the account goes in the form, and in no header
        self.example = f"Write {self._publisher}:SWE,NOR or {self._publisher}:all."

    def code(self, label: str) -> str:
        """The site's code for a country, given by any code or name, or for a part such as GBR_SCO."""
        if country := locations.find(label):
            return next((own for own, code in WHOLE_COUNTRIES.items() if code == country.code), country.code)
        if not re.fullmatch(r"[A-Z]{3}[A-Z_]{2,4}", label.upper()):
            raise InputError(f"'{label}' is no country's code", file=self._source, remedy=self.example)
        return label.upper()

    def chosen(self, settings: Settings) -> list[str]:
        """The populations on the home page, as far as `locations` asks for them."""
        links = " ".join(self._page("").links)
        listed = sorted(set(re.findall(r"[?&]cntr=([A-Z_]+)\b", links)))
        if not listed:
            raise self._changed("its home page lists no countries")
        labels = chosen_labels(settings)
        wanted = {self.code(label) for label in labels if locations.find(label)}
        if not all(map(locations.find, labels)):
            # Such a label may be the code or the name of any part of a country.
            wanted |= {code for code in listed if not locations.find(WHOLE_COUNTRIES.get(code, code))}
        return [code for code in listed if code in wanted or not labels]

    def log_in(self) -> None:
        user, password = self._account()
        fields = self._page(_LOGIN).fields
        if "__RequestVerificationToken" not in fields:
            raise self._changed("its login page has no form that stablepop knows")
        # The form goes to this address alone, whatever the page names as its action.
        if self._page(_LOGIN, fields | {"Email": user, "Password": password}).asks_for_password:
            raise self._refused()
        self._has_served = False

    def files(self, code: str) -> list[InputFile]:
        """All that a country needs, or none."""
        try:
            if self._publisher == "hmd":
                paths = [f"File/GetDocument/hmd.v6/{code}/STATS/{item}.txt" for item in _HMD_ITEMS]
            else:
                paths = self._hfd_paths(code)
            return [self._get(path) for path in paths]
        except Refused as refusal:
            if refusal.status == 404:
                return []
            raise

    def _hfd_paths(self, code: str) -> list[str]:
        """These hold the date of the release, so they are taken from the country's page."""
        pattern = rf"File/GetDocument/[\w/-]*/{code}(\w+)\.txt$"
        links = self._page("Country/Country", query=f"cntr={code}").links
        paths = {match[1]: match[0] for link in links if (match := re.search(pattern, link))}
        for items in _HFD_ITEMS:
            if paths.keys() >= set(items):
                return [paths[item] for item in items]
        return []

    def _get(self, path: str) -> InputFile:
        try:
            file = self._downloads.get(
                joined(self._base, path), slot=joined(self._base, re.sub(r"/\d{8}/", "/", path))
            )
        except Refused as refusal:
            # Without a session, the sites answer with their login or registration page.
            is_page = refusal.status == 200 and re.search(r"(?i)<(html|form)\b", refusal.reply)
            if not is_page and refusal.status not in (401, 403):
                raise
            if not self._has_served:
                raise self._refused() from None
            self.log_in()
            return self._get(path)
        self._has_served = True
        return file

    def _page(self, path: str, form: dict[str, str] | None = None, query: str = "") -> _Page:
        web, url = self._downloads.web, joined(self._base, path, query)
        return _Page(web.retrying(lambda: web.text(url, self._source, form), self._source))

    def _account(self) -> tuple[str, str]:
        address = urlsplit(self._base)
        host = address.hostname or ""
        if address.scheme != "https" and not re.fullmatch(r"localhost|127(\.\d+){3}|::1", host):
            raise InputError(
                "a password is sent only over https", file=self._source, place=f"{self._publisher}.base_url"
            )
        names = f"{self.title}_USER", f"{self.title}_PASSWORD"
        user = os.environ.get(names[0]) or os.environ.get(f"{names[0]}NAME")
        if user and (password := os.environ.get(names[1])):
            return user, password
        if account := _from_netrc(host):
            return account
        raise InputError(
            f"needs your account at {self.title}, which is free",
            file=self._source,
            remedy=f"Set {' and '.join(names)}, or add the machine {host} to your .netrc.",
        )

    def _refused(self) -> Unavailable:
        return Unavailable(
            f"{self.title} did not accept the login",
            file=self._source,
            remedy="Check the e-mail address and the password in a browser, and accept the user agreement.",
        )

    def _changed(self, cause: str) -> Unavailable:
        remedy = f"Check `{self._publisher}.base_url`, or download the files in a browser."
        return Unavailable(f"{self.title}'s site may have changed: {cause}", file=self._source, remedy=remedy)


def _from_netrc(host: str) -> tuple[str, str] | None:
    """Only an entry for this very site counts: `default` holds a password that is meant for others."""
    named = [os.environ["NETRC"]] if os.environ.get("NETRC") else ["~/.netrc", "~/_netrc"]
    path = next(filter(os.path.isfile, map(os.path.expanduser, named)), None)
    try:
        hosts = netrc.netrc(path).hosts if path else {}
    except (netrc.NetrcParseError, UnicodeError):
        # The parser's own message quotes the file.
        raise InputError(
            "is not a valid .netrc", file=path, remedy="Put a password that holds spaces in double quotes."
        ) from None
    entry = hosts.get(host) or hosts.get(host.removeprefix("www."))
    return (entry[0], entry[2]) if entry and entry[0] and entry[2] else None
