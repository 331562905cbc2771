"""The sources `eurostat:countries` and `eurostat:regions`: what to ask of the SDMX 2.1 API."""

import re

from stablepop.addresses import joined
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import LAST_YEAR, Settings, chosen_labels, years_read
from stablepop.sources.files import InputFile
from stablepop.sources.files.download import Downloads
from stablepop.sources.files.web import Refused
from stablepop.sources.publishers import eurostat_geo, eurostat_replies

# Each data set with its key up to `geo`, which is the last dimension of all.
_DATA_SETS = {
    "countries": {
        "demo_pjan": "A....",
        "demo_magec": "A....",
        "demo_fagec": "A....",
        # It starts only in 2007, and so gives no more than the sex ratio at birth.
        "demo_fasec": "A..TOTAL..",
    },
    "regions": {"demo_r_d2jan": "A....", "demo_r_magec": "A....", "demo_r_fagec": "A..."},
}


def files(downloads: Downloads, settings: Settings) -> list[InputFile]:
    scope = eurostat_geo.scope(downloads.source)
    if scope not in _DATA_SETS:
        names = [f"eurostat:{each}" for each in _DATA_SETS]
        remedy = did_you_mean(downloads.source, names) or f"Write {' or '.join(names)}."
        raise InputError("there is no such source", file=downloads.source, remedy=remedy)
    base, places, years = settings["eurostat"]["base_url"], _places(scope, settings), _years(settings)
    return [_get(downloads, base, name, key, places, years) for name, key in _DATA_SETS[scope].items()]


def _get(downloads: Downloads, base: str, name: str, key: str, places: list[str], years: str) -> InputFile:
    """Eurostat refuses a whole query for one code that a data set lacks, and one that is too large or
    finds nothing. It always serves a whole data set, from its cache.
    """
    while True:
        part = f"/{key}{'+'.join(places)}" if places or key.strip("A.") else ""
        url = joined(base, f"sdmx/2.1/data/{name}{part}", f"format=TSV&compressed=true{years}")
        try:
            return downloads.get(url)
        except Refused as refusal:
            reason = eurostat_replies.fault(refusal.reply)
            is_empty = "\\TIME_PERIOD" in refusal.reply
            if not (places or years) or not (reason or is_empty or refusal.status in (400, 413, 414)):
                raise
        lacking = set(re.findall(r"\w+", reason.partition("GEO=")[2])) & set(places)
        if lacking and lacking != set(places):
            places = [code for code in places if code not in lacking]
        else:
            places, years = [], ""


def _places(scope: str, settings: Settings) -> list[str]:
    """Eurostat's codes of the chosen locations; none for all, as a key has no wildcard for regions."""
    each = [eurostat_geo.codes(label) for label in chosen_labels(settings)]
    if not all(each) or (scope == "regions" and eurostat_geo.divided(settings)):
        return []
    return sorted({code for codes in each for code in codes})


def _years(settings: Settings) -> str:
    if not (spans := years_read(settings)):
        return ""
    first, last = min(first for first, _ in spans), max(last for _, last in spans)
    # A year ends with the population of the next 1 January.
    return f"&startPeriod={first:04}" + (f"&endPeriod={last + 1:04}" if last < LAST_YEAR else "")
