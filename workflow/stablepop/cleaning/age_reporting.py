"""A population's ages as they were reported, and as the setting `smooth_ages` evens them out."""

from dataclasses import replace

import numpy as np

from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.layout import Layout
from stablepop.cleaning.series import Schedule
from stablepop.cleaning.sizes import Sizes
from stablepop.demography import quality
from stablepop.demography.ages import pool
from stablepop.sources.observations import ALL_SEXES

_KEPT_TO = 90
# Higher up the groups shrink too fast for the formulas, which then give negative counts.
_SMOOTHED_TO = 85
_FEWEST_GROUPS = 6


def as_given(persons: Sizes) -> dict[str, np.ndarray]:
    """The fields `given_ages` and `given_groups`, before anything is pooled, split, smoothed or extended."""
    fields = {}
    for sex in ALL_SEXES:
        if (size := persons.get(f"population_{sex}")) is None:
            continue
        if len(single := _regular(size.ages, 1, _KEPT_TO)) > _FEWEST_GROUPS:
            fields[f"given_ages_{sex}"] = _padded(size, single, _KEPT_TO)[:, :-1]
        fields[f"given_groups_{sex}"] = _padded(size, _regular(size.ages, 5, _KEPT_TO), _KEPT_TO // 5)
    return fields


def smooth(
    layout: Layout, persons: Sizes, method: quality.Smoothing, report: Reporter
) -> tuple[Layout, Sizes]:
    """With every measure of the population's size in smoothed five-year groups."""
    schedules, smoothed = dict(layout.schedules), dict(persons)
    for sex in ALL_SEXES:
        own = {name: size for name, size in persons.items() if name.endswith(f"_{sex}")}
        if not own:
            continue
        if exposure := layout.get(sex, "exposure"):
            own["exposure"] = exposure
        even = {name: _smoothed(size, method) for name, size in own.items()}
        able = np.all([np.isfinite(values[:, 0]) for values in even.values()], axis=0)
        report.add(able, "ages_smoothed", f"The population's ages were smoothed by `{method}`.", sex=sex)
        message = f"`{method}` needs five-year groups up to age 30 or more, none of which it makes negative."
        report.add(~able, "not_adjusted", f"The ages were not smoothed: {message}", sex=sex)
        smoothed |= {name: _rescaled(size, even[name], able) for name, size in own.items()}
        if exposure:
            schedules["exposure", sex] = smoothed.pop("exposure")
    return replace(layout, schedules=schedules), smoothed


def _regular(ages: np.ndarray, width: int, highest: int) -> np.ndarray:
    """The bounds 0, width, 2 width, ..., for as long as `ages` have them."""
    bounds = np.arange(0, highest + 1, width)
    return bounds[np.logical_and.accumulate(np.isin(bounds, ages))]


def _padded(size: Schedule, bounds: np.ndarray, groups: int) -> np.ndarray:
    """So many closed groups, NaN beyond the `bounds`, and then all who are older."""
    pooled = pool(np.nan_to_num(size.values), size.ages, bounds)
    return np.c_[pooled[:, :-1], np.full((len(pooled), groups + 1 - len(bounds)), np.nan), pooled[:, -1]]


def _smoothed(size: Schedule, method: quality.Smoothing) -> np.ndarray:
    """The closed five-year groups; NaN where they cannot be smoothed."""
    bounds = _regular(size.ages, 5, _SMOOTHED_TO)
    if len(bounds) <= _FEWEST_GROUPS:
        return np.full((len(size.values), 1), np.nan)
    return quality.smooth(pool(np.nan_to_num(size.values), size.ages, bounds), method)[:, :-1]


def _rescaled(size: Schedule, groups: np.ndarray, able: np.ndarray) -> Schedule:
    """In abridged groups, since the single ages within them are as heaped as before."""
    if groups.shape[1] < _FEWEST_GROUPS:
        return size
    ages = size.ages[(size.ages == 1) | (size.ages % 5 == 0) | (size.ages == size.ages[-1])]
    given = pool(size.values, size.ages, ages)
    smoothed, young = given.copy(), np.searchsorted(ages, 5)
    smoothed[:, :young] *= groups[:, :1] / given[:, :young].sum(axis=1, keepdims=True).clip(1e-100)
    smoothed[:, young : young + groups.shape[1] - 1] = groups[:, 1:]
    # A blank stays one, to be reported.
    return replace(size, ages=ages, values=np.where(able[:, None] & ~np.isnan(given), smoothed, given))
