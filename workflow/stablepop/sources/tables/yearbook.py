"""UNdata's exports of the Demographic Yearbook, which name no measure and may give a year several times."""

import re

import numpy as np
import pandas as pd

from stablepop.sources.tables.ages import Form, ages
from stablepop.sources.tables.cells import Cells
from stablepop.sources.tables.cube import Cube, Labels, combined
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.phrases import facts

_FRAME = re.compile(
    r"(?i)country or area|year|area|sex|age( of (mother|father))?|record type|reliability|source year"
    r"|value.*|birth order"
)


def described(cube: Cube) -> Description:
    """The measure, where the columns or the footnotes show it, and that the sex of births is the child's."""
    down = {each.heading.lower(): each for each in cube.dimensions if not each.across}
    if not all(map(_FRAME.fullmatch, filter(None, down))):
        return Description()
    if "age of mother" in down or "age of father" in down:
        return Description(measure="births")
    kinds = " ".join(down["record type"].used()).lower() if "record type" in down else ""
    notes = " ".join(cube.footer).lower()
    population = bool(
        re.search(r"^estimate| estimate - |census - ", kinds)
        or (not kinds and re.search("enumerat|de jure|de facto|resident population", notes))
    )
    deaths = bool(re.search("tabulated|vital statistics", kinds) or (not kinds and "death" in notes))
    return (
        Description(measure="population" if population else "deaths")
        if population != deaths
        else Description()
    )


def one_series(cells: Cells) -> Cells:
    """For each place and year the best series, with a flag where it had a rival.

    One with both sexes and ages from first to last goes first. Then come estimates, which are of mid-year,
    before censuses; events by year of occurrence; final figures; and the latest source. Where `Area` is
    hidden, the series that counts most persons follows the first rule, since the others are its urban and
    rural parts.
    """
    traits = {each.heading.lower(): each for each in cells.further if each.meant == "series"}
    footnotes = traits.pop("value footnotes", None)
    size, key = len(cells), pd.factorize(cells.key())[0]
    year = pd.factorize(combined((cells.get("location"), cells.get("year")), size))[0]
    frame = pd.DataFrame({"year": year, "key": key, "traits": combined(traits.values(), size)})
    # A footnote may be on one cell, so it tells series apart only where nothing else does.
    alike = frame.assign(twice=frame.duplicated()).groupby(["year", "traits"])["twice"].transform("any")
    frame["notes"] = np.where(alike, footnotes.codes, 0) if footnotes else 0
    frame["turn"] = frame.groupby(["key", "traits", "notes"]).cumcount()
    frame["series"] = frame.groupby(["year", "traits", "notes", "turn"], sort=False).ngroup()

    def says(heading: str, pattern: str) -> np.ndarray:
        own = traits.get(heading) or cells.get("")
        return own.where(lambda text: re.search(pattern, text.lower()))

    age, sex = cells.get("age"), cells.get("sex")
    groups = ages(age.texts)
    source = traits.get("source year") or cells.get("")
    ranks = frame.assign(
        female=sex.where("female".__eq__),
        male=sex.where("male".__eq__),
        aged=age.each([each.lower >= 0 for each in groups], bool),
        closed=age.each([each.form is Form.OPEN for each in groups], bool),
        largest=np.nan_to_num(cells.values[0].numbers) * (not _has_area(cells.further)),
        preferred=says("record type", "estimate|occurrence"),
        final=says("reliability", "final"),
        source=source.each(
            [float(text) if re.fullmatch(r"\d+(\.0)?", text) else 0 for text in source.texts], float
        ),
    )
    order = ["aged", "female", "male", "closed", "largest", "preferred", "final", "source"]
    series = ranks.groupby("series")[["year", *order]].max()
    best = series.sort_values(order, ascending=False, kind="stable").drop_duplicates("year").index
    kept = np.isin(frame["series"], best)
    rivals = series.groupby("year").size().to_numpy()[year]
    messages = [
        f"the Yearbook has {count} series for this year. Used: "
        + (", ".join(filter(None, (each.at(row) for each in traits.values()))) or "the first")
        + ("." if _has_area(cells.further) else ", which counts most persons; the column Area is hidden.")
        if count > 1
        else ""
        for row, count in zip(np.flatnonzero(kept).tolist(), rivals[kept].tolist(), strict=True)
    ]
    cells = cells.take(kept)
    cells.flags["series_chosen"] = Labels.of("", messages)
    return cells


def _has_area(further: list[Labels]) -> bool:
    return any(facts(each.heading).key == "location" for each in further)
