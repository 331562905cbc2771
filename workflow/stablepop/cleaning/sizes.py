"""The persons at mid-period and their person-years, from whichever measures of size the input has."""

from dataclasses import replace

import numpy as np

from stablepop.cleaning import mortality, unused
from stablepop.cleaning.cells import days_in
from stablepop.cleaning.ends import EXTREME_AGE
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.layout import Layout
from stablepop.cleaning.series import Schedule
from stablepop.demography.ages import pool
from stablepop.sources.observations import BOTH, SEXES

Sizes = dict[str, Schedule]
"""Under the names of their fields."""


def given(layout: Layout, sex: str, report: Reporter) -> Sizes:
    """The mid-period population, and the counts that bound it."""
    sizes = {}
    middles = [middle] if (middle := layout.get(sex, "population")) else []
    start, end = layout.get(sex, "population_start"), layout.get(sex, "population_end")
    if start and end:
        middles.append(_sum(start, end, 0.5, 0.5))
        sizes = {f"population_start_{sex}": start, f"population_end_{sex}": end}
    if exposure := layout.get(sex, "exposure"):
        middles.append(replace(exposure, values=exposure.values / layout.labels["period_years"][:, None]))
    if before := layout.get(sex, "count_before"):
        sizes = {
            f"population_start_{sex}": before,
            f"population_end_{sex}": layout.schedules["count_after", sex],
        }
        middles.append(_from_counts_around(layout, sex, report))
    unused.compare_sizes(middles, sex, report)
    return {f"population_{sex}": middles[0], **sizes} if middles else {}


def exposure(layout: Layout, sex: str, sizes: Sizes) -> Schedule | None:
    if size := sizes.get(f"population_{sex}"):
        years = layout.labels["period_years"][:, None]
        return layout.get(sex, "exposure") or replace(size, values=size.values * years)
    if sex != BOTH or not layout.get(BOTH, "deaths"):
        return None
    women, men = (exposure(layout, each, sizes) for each in SEXES)
    return _sum(women, men, 1, 1) if women and men else None


def sound(sizes: Sizes, layout: Layout, report: Reporter) -> Sizes:
    found = {}
    for name, size in sizes.items():
        sex = name.rpartition("_")[2]
        # Beside deaths, blank top ages have been judged already, and lower the open age.
        judged = (size.ages >= EXTREME_AGE) & (("deaths", sex) in layout.schedules) & (not size.stops)
        size = found[name] = replace(size, values=np.where(judged & np.isnan(size.values), 0, size.values))
        mortality.report_blanks(size, "population", sex, report)
        report.add(
            (np.nansum(size.values, axis=1) == 0) & (("deaths", sex) not in layout.schedules),
            "empty_age",
            lambda row, size=size: f"{size.files[row]}: the population is 0 at every age.",
            sex=sex,
        )
    return found


def _sum(one: Schedule, other: Schedule, first: np.ndarray | float, second: np.ndarray | float) -> Schedule:
    """A weighted sum, on the age groups that both have."""
    ages = np.intersect1d(one.ages, other.ages)
    values = first * pool(one.values, one.ages, ages) + second * pool(other.values, other.ages, ages)
    return replace(one, ages=ages, values=values, stops=one.stops or other.stops)


def _from_counts_around(layout: Layout, sex: str, report: Reporter) -> Schedule:
    """Each age group on a straight line between the two counts."""
    before, after = (layout.schedules[f"count_{side}", sex] for side in ("before", "after"))
    (first, last), middle = layout.count_dates[sex], layout.labels["date"]
    report.add(
        (first == last) & (first != middle),
        "one_count",
        lambda row: (
            f"{before.files[row]}: the count of {_day(first[row])} stands for the population of "
            f"{_day(middle[row])}, since there is none on the other side of that date."
        ),
        sex=sex,
    )
    report.add(
        last - first > layout.labels["period_years"] + 1,
        "population_interpolated",
        lambda row: (
            f"{before.files[row]}: the population of each age group is interpolated between the counts of "
            f"{_day(first[row])} and {_day(last[row])}."
        ),
        sex=sex,
    )
    share = np.where(last > first, (middle - first) / (last - first), 0)[:, None]
    return _sum(before, after, 1 - share, share)


def _day(date: float) -> str:
    year, part = divmod(date, 1)
    if part == 0.5:
        return f"mid-{year:.0f}"
    first = np.datetime64(int(year) - 1970, "Y")
    return str(first.astype("M8[D]") + round(part * int(days_in(np.array(int(year))))))
