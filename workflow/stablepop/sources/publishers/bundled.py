"""The data that come with the package; `resources/bundled/README.md` says what they are."""

from collections.abc import Iterator

import pyarrow.parquet as pq

from stablepop.locations import all_locations
from stablepop.sources.files.document import Document
from stablepop.sources.observations import Chunk, Origin, Place, Selection, observations

NAME = "bundled"
LAST_ESTIMATE = 2020


def recognise(document: Document) -> bool:
    return document.source == NAME


def read(documents: list[Document], selection: Selection) -> Iterator[Chunk]:
    """The estimates, then the projections."""
    for document in documents:
        with document.open() as stream:
            stored = pq.ParquetFile(stream).read().to_pandas()
        held = set(stored["location"].cat.categories)
        places = {each.code: Place(each.name, each.region) for each in all_locations() if each.code in held}
        codes = [code for code, place in places.items() if selection.location(code, place)]
        years = [year for year in stored["year"].unique().tolist() if selection.year(year)]
        stored = stored[stored["location"].isin(codes) & stored["year"].isin(years)]
        for projection in (False, True):
            part = stored[(stored["year"] > LAST_ESTIMATE) == projection]
            rows = observations(**{name: column.array for name, column in part.items()})
            yield Chunk(Origin(document.name, NAME, NAME, counted=False, projection=projection), rows, places)
