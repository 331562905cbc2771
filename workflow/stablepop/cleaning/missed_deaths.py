"""The setting `correct_deaths`: registered deaths, divided by the share of all deaths that they are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.cleaning import registration
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.layout import Layout
from stablepop.settings import Settings
from stablepop.sources.observations import ALL_SEXES, SEXES
from stablepop.stages.batch import Shard


class Correction:
    """The divisors that the populations give as they were registered, by location and year."""

    def __init__(self, registered: Shard, settings: Settings) -> None:
        self._method = settings["correct_deaths"]
        self._divisors = {str(sex): _divisors(registered, sex, settings) for sex in SEXES}

    def apply(self, layout: Layout, report: Reporter) -> Layout:
        schedules, labels = dict(layout.schedules), dict(layout.labels)
        keys = pd.MultiIndex.from_arrays([labels["location"], labels["year"]])
        for sex in ALL_SEXES:
            if not layout.get(sex, "deaths", "death_rate", "life_table_rate", "qx", "lx"):
                continue
            known = self._divisors.get(sex) if ("deaths", sex) in layout.counted else None
            divisors = np.full(len(keys), np.nan) if known is None else known.reindex(keys).to_numpy()
            self._report(divisors, sex, report)
            if known is not None:
                deaths, used = schedules["deaths", sex], np.nan_to_num(divisors, nan=1)
                schedules["deaths", sex] = replace(deaths, values=deaths.values / used[:, None])
                labels[f"deaths_divisor_{sex}"] = used
        return replace(layout, schedules=schedules, labels=labels)

    def _report(self, divisors: np.ndarray, sex: str, report: Reporter) -> None:
        report.add(
            np.isfinite(divisors),
            "deaths_corrected",
            lambda row: (
                f"The deaths at all ages were divided by {divisors[row]:.3f}, the completeness of adults' "
                f"deaths by `{self._method}`."
            ),
            sex=sex,
        )
        needs = "a count" if self._method == "brass" else "counts on both sides of this date"
        message = (
            f"The deaths were not corrected: `{self._method}` needs registered deaths by sex and {needs}, "
            "within the conditions that the analysis `quality` gives."
        )
        report.add(np.isnan(divisors), "not_adjusted", message, sex=sex)


def _divisors(shard: Shard, sex: str, settings: Settings) -> "pd.Series[float] | None":
    """The completeness against the population as it stands, whichever count is the fuller."""
    method = settings["correct_deaths"]
    found = registration.within_conditions(registration.estimates(shard, sex, settings))
    if method not in found:
        return None
    if method == "growth_balance":
        found[method] = (1 / found["slope"]).where(found[method].notna())
    elif method == "combined":
        found[method] /= np.sqrt(found["census_ratio"])
    if method != "brass":
        found = registration.by_population(shard, sex, found, method)
    return found.set_index(["location", "year"])[method]
