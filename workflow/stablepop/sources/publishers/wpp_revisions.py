"""Which revision of World Population Prospects some tables of the UN's R packages are of.

No table says so. Each trait rules some revisions out, and the revision is known where one is left.
"""

import re
from collections.abc import Iterator, Sequence

from stablepop.sources.files.document import Document
from stablepop.sources.publishers.delimited import Header, first_cells

LAST_ESTIMATES = {2012: 2010, 2015: 2015, 2017: 2015, 2019: 2020, 2022: 2020, 2024: 2020}
"""By revision, the year in which its last five-year period of estimates ends."""

_LATER = {2022, 2024}
_LAST_OBSERVED = {"2018": {2019}, "2021": {2022}, "2023": {2024}}
# Sub-Saharan Africa, which stands among the first rows, changed its number.
_BY_AGGREGATE = {"947": {2012, 2015, 2017, 2019}, "1834": _LATER}


def possible(tables: Sequence[tuple[Document, Header, int | None]]) -> set[int]:
    """The revisions that fit all tables of a folder, each with the end of its estimates if it shows that."""
    revisions = set(LAST_ESTIMATES)
    for table in tables:
        revisions.intersection_update(*_traits(*table))
    named = re.findall(r"(?i)wpp_?(20\d\d)", tables[0][0].name)
    return revisions & set(map(int, named[-1:])) or revisions


def _traits(document: Document, header: Header, last_estimate: int | None) -> Iterator[set[int]]:
    def cells(name: str) -> set[str]:
        return set(first_cells(document, header, name))

    if header.has("name"):
        yield {2017, 2019, *_LATER}
    else:
        yield {2012, 2015} if header.names.index("country") < header.names.index("country_code") else _LATER
    if last_estimate:
        yield {revision for revision, year in LAST_ESTIMATES.items() if year == last_estimate}
    if document.path.stem.endswith("5"):
        yield _LATER
    if document.path.stem.lower().startswith("mx") and (top := cells("age") & {"100", "100+"}):
        yield _LATER if "100+" in top else set(LAST_ESTIMATES) - _LATER
    if world := (cells("name") | cells("country")) & {"WORLD", "World"}:
        yield {2012, 2015, 2017} if "WORLD" in world else set(LAST_ESTIMATES) - {2017}
    yield from (_LAST_OBSERVED[year] for year in cells("last.observed") & _LAST_OBSERVED.keys())
    yield from (_BY_AGGREGATE[code] for code in cells("country_code") & _BY_AGGREGATE.keys())
