"""The source `wpp2024`: which of the UN's bulk files a run needs. `wpp_bulk` reads them."""

from stablepop.settings import Settings, year_spans

_ESTIMATES = (1950, 2023)
_PROJECTIONS = (2024, 2100)


def downloads(settings: Settings) -> list[str]:
    """The addresses of population, life tables, fertility and the sex ratio at birth."""
    asked = year_spans(settings["years"])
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
    base = settings["wpp2024"]["base_url"].rstrip("/")
    return [f"{base}/WPP2024_{name}.csv.gz" for name in (*names, *whole, "Demographic_Indicators_Medium")]


def _overlaps(span: tuple[int, int], others: list[tuple[int, int]]) -> bool:
    return any(first <= span[1] and span[0] <= last for first, last in others)
