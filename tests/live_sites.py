"""Stand-ins for the publishers' sites, for `serving(site=...)`, with made-up populations.

Eurostat's acts as its API guidelines and FAQ describe, and HMD's and HFD's as HMDHFDplus expects.
"""

import gzip
import re
import uuid
from urllib.parse import parse_qsl, urlsplit

from file_server import Reply
from publisher_files import DEATHS, FERTILITY, MOTHERS, POPULATION, eurostat_tsv, padded

BIRTHS = (FERTILITY * POPULATION[MOTHERS]).round()
EMAIL, PASSWORD, COOKIE = "reader@example.org", "pw&+ 7Qz=hunter", "cookie9Xk2"

_AGES = ["Y_LT1", *(f"Y{age}" for age in range(1, 100)), "Y_OPEN"]
_MOTHERS = [f"Y{age}" for age in MOTHERS]


def soap(body):
    return (
        '<env:Envelope xmlns:env="http://schemas.xmlsoap.org/soap/envelope/"><env:Header />\n'
        f"<env:Body>{body}</env:Body></env:Envelope>"
    ).encode()


def queued(key, more=""):
    queue = f"<queued><id>{key}</id><status>SUBMITTED</status>{more}</queued>"
    return soap(
        f'<ns0:syncResponse xmlns:ns0="urn:x"><processingTime>4</processingTime>{queue}</ns0:syncResponse>'
    )


def fault(status, text):
    return Reply(
        status, f"<S:Fault><faultcode>1</faultcode><faultstring>{text}</faultstring></S:Fault>".encode()
    )


class Eurostat:
    """With `statuses`, each request is queued and passes through them. It sends no validators."""

    def __init__(self, years=(2018, 2019, 2020)):
        self.years, self.statuses, self.revised, self.largest = list(years), [], {}, None
        self._queue, self._packings = {}, 0

    def __call__(self, request):
        address = urlsplit(request.path)
        if match := re.fullmatch(r"/api/1.0/async/(status|data)/([\w-]+)", address.path):
            return self._from_queue(*match.groups())
        name, key = re.fullmatch(r"/api/sdmx/2.1/data/(\w+)(?:/(.+))?", address.path).groups()
        reply = self._data(name, key, dict(parse_qsl(address.query)))
        if self.statuses and isinstance(reply, bytes):
            self._queue[key := str(uuid.uuid4())] = reply
            return queued(key)
        return reply

    def _from_queue(self, kind, key):
        if kind == "data":
            return self._queue[key]
        status = self.statuses.pop(0) if len(self.statuses) > 1 else self.statuses[0]
        return soap(f"<ns1:status>\n<ns1:key>{key}</ns1:key><ns1:status>{status}</ns1:status></ns1:status>")

    def _data(self, name, key, query):
        assert (query["format"], query["compressed"]) == ("TSV", "true")
        dimensions, series = self._series(name)
        wanted = key.split(".")[2:] if key else [""] * len(dimensions)
        if len(wanted) != len(dimensions):
            return fault(400, "INVALID_QUERY_NB_FILTERS: Incorrect number of filters")
        places = ["SE", "NO", "EL"] + (["SE11", "SE12"] if "_r_" in name else [])
        for code in filter(None, wanted[-1].split("+")):
            if code not in places:
                return fault(400, f"INVALID_QUERY_DIMENSION_VALUE: ... are not allowed: GEO={code}.")
        years = [*self.years, self.years[-1] + 1] if "jan" in name else self.years
        years = [y for y in years if int(query.get("startPeriod", 0)) <= y <= int(query.get("endPeriod", y))]
        if not years:
            return fault(404, "NO_RESULTS: The query that has been sent did not return any results.")
        rows = {
            ",".join((*codes, geo)): [round(value * self.revised.get((name, geo, year), 1)) for year in years]
            for geo in places
            for codes, value in series.items()
            if all(not ask or code in ask.split("+") for code, ask in zip((*codes, geo), wanted, strict=True))
        }
        if self.largest and len(rows) > self.largest and (key or "startPeriod" in query):
            return fault(413, "EXTRACTION_TOO_BIG: The requested extraction is too big")
        self._packings += 1
        return gzip.compress(
            eurostat_tsv(",".join(dimensions), years, rows).encode(), 1, mtime=self._packings
        )

    def _series(self, name):
        births = dict(zip([*_MOTHERS, "TOTAL"], [*BIRTHS, BIRTHS.sum()], strict=True))
        if name == "demo_fagec":
            shares = {"LBIRTH": 1, "MAR": 0.6}
            return ["age", "indic_de", "geo"], {
                (a, k): n * s for a, n in births.items() for k, s in shares.items()
            }
        if name == "demo_fasec":
            shares = {"F": 0.48, "M": 0.52, "T": 1}
            return ["age", "sex", "geo"], {
                (a, k): n * s for a, n in births.items() for k, s in shares.items()
            }
        if name == "demo_r_fagec":
            return ["age", "geo"], {(age,): count for age, count in births.items()}
        counts = dict(zip(_AGES, POPULATION if "jan" in name else DEATHS, strict=True))
        if name == "demo_pjan":
            return ["age", "sex", "geo"], {(age, sex): n for age, n in counts.items() for sex in "FM"}
        return ["sex", "age", "geo"], {(sex, age): n for age, n in counts.items() for sex in "FM"}


class Database:
    """HMD or HFD. A file needs the cookie of a login, which needs the token and cookie of the form."""

    NAMES = {"SWE": "Sweden", "NOR": "Norway", "FRATNP": "France, Total Population"}  # noqa: RUF012

    def __init__(self, years=(2018, 2019, 2020)):
        self.years, self.released, self.revised = list(years), "20250130", {}
        self.logins, self.files_per_login, self._served = 0, 1000, 0

    def __call__(self, request):
        cookies, path = request.headers["Cookie"] or "", request.path
        if path.startswith("/Account/Login"):
            return self._login(dict(parse_qsl(request.form or "")), cookies)
        if path == "/":
            return _page(
                f'<a href="/Country/Country?cntr={code}">{name}</a>' for code, name in self.NAMES.items()
            )
        if code := path.partition("/Country/Country?cntr=")[2]:
            items = ("asfrRR", "birthsRR", "birthsRRbo", "exposRR") if code in self.NAMES else ()
            folder = rf"/File/GetDocument/Files\{code}\{self.released}"
            return _page(rf'<a href="{folder}\{code}{item}.txt">All</a>' for item in items)
        self._served += 1
        if f"Authorization={COOKIE}" not in cookies or self._served > self.files_per_login:
            return Reply(302, headers={"Location": f"/Account/Login?ReturnUrl={path}"})
        match = re.fullmatch(
            rf"/File/GetDocument/(?:hmd.v6/(\w+)/STATS/|Files/(\w+)/{self.released}/\2)(\w+).txt", path
        )
        code = match and (match[1] or match[2])
        return self._file(code, match[3]).encode() if code in self.NAMES else Reply(404)

    def _login(self, form, cookies):
        right = {"Email": EMAIL, "Password": PASSWORD, "__RequestVerificationToken": "form-token"}
        if form == right and "Antiforgery=1" in cookies:
            self.logins, self._served = self.logins + 1, 0
            return Reply(302, headers={"Location": "/", "Set-Cookie": f"Authorization={COOKIE}; path=/"})
        inputs = '<input name="Email"><input name="Password" type="password">'
        token = '<input name="__RequestVerificationToken" type="hidden" value="form-token" />'
        form = f'<form method="post" action="http://elsewhere.invalid/">{inputs}{token}</form>'
        return Reply(200, _page([form]), {"Set-Cookie": "Antiforgery=1; path=/"})

    def _file(self, code, item):
        name = self.NAMES[code]
        if item == "Births":
            rows = [[year, 480, 520, 1000] for year in self.years]
            return padded(f"{name}, Births (1-year)", [["Year", "Female", "Male", "Total"], *rows])
        if item in ("birthsRR", "exposRR"):
            title, column, counts = {
                "birthsRR": ("Live births", "Total", BIRTHS),
                "exposRR": ("Female population exposure", "Exposure", POPULATION[MOTHERS]),
            }[item]
            rows = [[year, *cells] for year in self.years for cells in zip(MOTHERS, counts, strict=True)]
            head = f"{name}, {title} by calendar year and age (Lexis squares)\nLast modified: 30/01/2025\n"
            return head + padded("", [["Year", "Age", column], *rows])
        title, counts = {
            "Deaths_1x1": ("Deaths (period 1x1)", DEATHS),
            "Exposures_1x1": ("Exposure to risk (period 1x1)", POPULATION),
            "Population": ("Population size (abridged)", POPULATION),
        }[item]
        rows = [
            [year, age if age < 100 else "100+", n, n, 2 * n]
            for year in self.years + [self.years[-1] + 1] * (item == "Population")
            for age, n in enumerate((counts * self.revised.get((item, code, year), 1)).round())
        ]
        return padded(f"{name}, {title}", [["Year", "Age", "Female", "Male", "Total"], *rows])


def _page(parts):
    return f"<!DOCTYPE html>\n<html><body>{''.join(parts)}</body></html>".encode()
