"""The source `wpp2024`: which of the UN's bulk files a run needs. `wpp_bulk` reads them."""

from typing import TYPE_CHECKING

from stablepop.addresses import joined
from stablepop.settings import Settings, years_read
from stablepop.sources.files import InputFile

if TYPE_CHECKING:
    from stablepop.sources.files.download import Downloads

CORRECTIONS = "WPP2024_CSV_files_update.zip"
NOT_APPLIED = "The UN's corrections of January 2026 (Togo) are not applied"

_ESTIMATES = (1950, 2023)
_PROJECTIONS = (2024, 2100)


def files(downloads: "Downloads", settings: Settings) -> list[InputFile]:
    """The main files, and last the archive of corrections, unless a mirror lacks it."""
    main = [downloads.get(url) for url in _addresses(settings)]
    # The UN keeps the archive one folder up; a mirror may keep all in one.
    base = settings["wpp2024"]["base_url"]
    places = dict.fromkeys(joined(base, CORRECTIONS, up=up) for up in (True, False))
    if archive := downloads.first_of(places):
        note = "The UN's corrections of January 2026 (Togo) replace the rows of the main files."
        return [*main, archive._replace(note=note)]
    note = f"{NOT_APPLIED}: {CORRECTIONS} could not be had from `wpp2024.base_url` or the folder above it."
    note += " `--refresh` asks again."
    return [file._replace(note=note) for file in main]


def _addresses(settings: Settings) -> list[str]:
    """The addresses of population, life tables, fertility and the sex ratio at birth."""
    asked = years_read(settings)
    if asked:
        spans = [span for span in (_ESTIMATES, _PROJECTIONS) if _overlaps(span, asked)] or [_ESTIMATES]
    else:
        spans = [_ESTIMATES, _PROJECTIONS]
    if settings["age_step"] == 1:
        split = ["PopulationBySingleAgeSex_Medium"]
        split += [f"Life_Table_Complete_Medium_{sex}" for sex in ("Female", "Male")]
        whole = ["Fertility_by_Age1"]
    else:
        split = ["Life_Table_Abridged_Medium"]
        whole = ["PopulationByAge5GroupSex_Medium", "Fertility_by_Age5"]
    names = [f"{name}_{first}-{last}" for name in split for first, last in spans]
    base = settings["wpp2024"]["base_url"]
    return [
        joined(base, f"WPP2024_{name}.csv.gz") for name in (*names, *whole, "Demographic_Indicators_Medium")
    ]


def _overlaps(span: tuple[int, int], others: list[tuple[int, int]]) -> bool:
    return any(first <= span[1] and span[0] <= last for first, last in others)
