"""Which of Eurostat's data sets a file holds. Several look alike, so only a set's code tells them apart."""

import re
from urllib.parse import unquote

from stablepop.sources.files.document import Document

MEASURES = {
    **dict.fromkeys(
        ("demo_pjan", "demo_pjangroup", "demo_r_d2jan", "demo_r_pjangroup", "demo_r_pjangrp3"),
        "population_start",
    ),
    **dict.fromkeys(("demo_magec", "demo_r_magec", "demo_r_magec3"), "deaths"),
    **dict.fromkeys(("demo_fasec", "demo_fagec", "demo_fordagec", "demo_r_fagec", "demo_r_fagec3"), "births"),
    "demo_frate": "fertility_rate",
    "demo_mlifetable": "life_table_rate",
}
"""The data sets that are read. Deaths and births are those by age in completed years."""

_BY_AGE_REACHED = {"demo_mager": "demo_magec", "demo_fager": "demo_fasec", "demo_fordager": "demo_fordagec"}

_CODE = (
    r"demo_(?:r_)?[a-z][a-z0-9]*|(?:hlth|migr|edat|educ|ilc|urt|lfs[a-z]?)(?:_[a-z0-9]+)+"
    r"|(?:cens|proj)_[0-9]{2}[a-z][a-z0-9]*|tps[0-9]{5}"
)
_IN_NAME = re.compile(
    rf"(?=demo_|(?<![a-z0-9]))({_CODE})|\bestat_(?!demo_)([a-z]+(?:_[a-z][a-z0-9]*)+)|^(\w+?)__custom_[0-9]"
)
_IN_API = re.compile(r"/[0-9]\.[0-9]/data/(?:dataflow/estat/|estat,)?(\w+)")
# Anybody's folder may be called `demo_data`.
_FOLDER = re.compile(
    r"(?:estat_)?(demo_(?:r_)?(?:pjan|d2jan|mage|fage|fase|fordage|frate)[a-z0-9]*)(?:[._].*)?"
)


def stated(text: str) -> str:
    """The code in `DEMO_PJAN`, `ESTAT:DEMO_PJAN$DEFAULTVIEW(1.0)` or `A title [demo_pjan__custom_1]`."""
    match = re.search(r"\[(\w+)[^\]]*\]", text) or re.match(r"\s*(?:\w+:)?(\w*)", text)
    return match[1].lower().partition("__")[0] if match else ""


def named(document: Document) -> str:
    """The code in the document's name or address, or in those under which its server sent it.

    A set that is not read goes first: a request for one may have been answered with another.
    """
    own = _in_address if re.match("(?i)https?://", document.name) else _in_path
    codes = [*own(document.name), *(code for alias in document.aliases for code in _in_address(alias))]
    return min(codes, key=MEASURES.__contains__, default="")


def refusal(code: str) -> str | None:
    """What a data set is, if it is not read."""
    if code in _BY_AGE_REACHED:
        return (
            f"a Eurostat data set other than {_BY_AGE_REACHED[code]}: {code} is by age reached during the "
            "year, and no substitute for completed years"
        )
    if code not in MEASURES:
        which = f"namely {code}" if code else "or one of them without that code in its name"
        return f"a Eurostat data set other than those that are read ({', '.join(MEASURES)}), {which}"
    return None


def _in_address(address: str) -> list[str]:
    path = re.sub("^https?://[^/?]*", "", unquote(address).lower())
    parts = re.split("[/?&=]", path)
    return [*map(stated, _IN_API.findall(path)), *(code for part in parts for code in _in_name(part))]


def _in_path(path: str) -> list[str]:
    *folders, file = re.split(r"[/\\]", path.lower())
    return _in_name(file) or [match[1] for match in map(_FOLDER.fullmatch, folders) if match][-1:]


def _in_name(name: str) -> list[str]:
    return ["".join(groups) for groups in _IN_NAME.findall(name)]
