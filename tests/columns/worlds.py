"""Two made-up sets of registered counts, one in five-year groups and periods and one by single age and year.

Each has a century of one country, which is called Canada so that the books' tables find it, and a few periods
of two neighbours. No two numbers are alike and no setting is neutral, so that a mix-up shows.
"""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.stats import nbinom

from columns.plain import SEXES, Counts, Population
from made_up import labels

FIVE_YEAR_SETTINGS = {
    "cross": {"populations": ["CAN 1900", "Northland"], "reference": "Southland"},
    "kin": {"years": 1965},
    "projection": {"horizon": 60, "ages_every": 25},
}
SINGLE_AGE_SETTINGS = {
    "dissimilarity_groups": [0, 3, 10, 22, 40, 65, 80],
    "completeness_fit_ages": [35, 75],
    "kin": {"years": 1965},
    "fathers": {"male_dominance": 0.3},
    "families": {"survival_age": 27, "generations": 6, "open_group_excess": 1.4},
    "mortality": {
        "direct_standard": "Northland 1964",
        "indirect_standard": "Southland 1966",
        "fit_ages": [35, 85],
    },
    "model_life_tables": {"scale": "log", "outlier_threshold": 2.5},
    "relations": {"rates": [-0.015, 0.025], "regression_ages": [20, 54]},
    "variable_r": {"completeness_ages": [30, 70]},
    "waves": {"pairs": 3, "leading_pairs": 4},
    "cross": {"populations": ["CAN 1965", "Northland 1964", "Southland"], "reference": "Southland"},
    "projection": {
        "base_years": [1965],
        "horizon": 35,
        "every": 10,
        "ages_every": 15,
        "scenarios": {
            "drifting": {
                "fertility_change": [-8, 3],
                "mortality_change": -4,
                "migrants": 9000,
                "migration_rate": -0.0004,
                "migration_change": 6,
            },
            "northern": {"target": "Northland", "target_year": 1964, "transition": 12},
            "southern_births": {"target": "Southland", "target_rates": "fertility"},
            "southern_deaths": {"target": "Southland", "target_rates": "mortality", "transition": 20},
        },
    },
}


class World:
    def __init__(self, step, ages, settings):
        self.step, self.ages, self.given_settings = step, ages, settings
        around_1965 = range(1965 - step, 1965 + 2 * step, step)
        with_gap = [1965 - 2 * step, 1965 - step, 1965, 1975 if step == 5 else 1969]
        self.populations = [
            *self._country("CAN", "North", range(1900, 2005, step), seed=1, mortality=1.0, fertility=1.0),
            *self._country("Northland", "North", with_gap, seed=2, mortality=0.7, fertility=0.62),
            *self._country("Southland", "South", around_1965, seed=3, mortality=1.9, fertility=1.5),
        ]
        self.history("Northland")[-1].kind = "projection"
        self.checked = [self["CAN", 1965], self["Northland", 1965]]
        """One that grows and one that shrinks, from the middle of their batch."""

    def __getitem__(self, key):
        return next(p for p in self.populations if (p.location, p.year) == key)

    def history(self, location):
        return [p for p in self.populations if p.location == location]

    def named(self, label):
        """`Northland 1964`, or a location's last estimate."""
        location, *year = label.split()
        estimates = [p for p in self.history(location) if p.kind == "estimate"]
        return self[location, int(year[0])] if year else estimates[-1]

    @cached_property
    def locations(self):
        return sorted({p.location for p in self.populations})

    def _country(self, location, region, years, seed, mortality, fertility):
        rng, n = np.random.default_rng(seed), self.step
        yearly = _simulate(mortality, fertility)
        for year in years:
            counts = {}
            for sex in SEXES:
                period = sum(yearly[t, sex] for t in range(year, year + n))
                lived, deaths, births = np.add.reduceat(period, self.ages, axis=1)
                persons = np.round(lived / n)
                exposure = (
                    np.round(persons * rng.uniform(0.997, 1.003, len(lived))) if n == 1 else n * persons
                )
                counts[sex] = Counts(persons, exposure, rng.poisson(deaths), rng.poisson(births))
            sizes = nbinom(9, 9 / (9 + 2.9 * fertility))
            parities = rng.poisson(50_000 * np.append(sizes.pmf(range(8)), sizes.sf(7)))
            ratio = round(rng.uniform(1.04, 1.07), 3 if location == "CAN" else 6)
            yield Population(self, location, region, year, counts, ratio, parities)

    def sources(self):
        """The counts as a user's own tables."""
        by_age, by_parity = [], []
        for p in self.populations:
            period = p.year if self.step == 1 else f"{p.year}-{p.year + self.step}"
            where = {"location": p.location, "region": p.region, "year": period, "kind": p.kind}
            for own in p.sexes:
                columns = {
                    "sex": own.sex,
                    "age": labels(self.ages),
                    "population": own.counts.persons,
                    "exposure": own.counts.exposure if self.step == 1 else np.nan,
                    "deaths": own.counts.deaths,
                    "births": own.counts.births,
                    "sex_ratio_at_birth": p.sex_ratio_at_birth,
                }
                by_age.append(pd.DataFrame(where | columns))
            if p in self.checked:
                columns = {"children_ever_born": labels(range(len(p.parities))), "women": p.parities}
                by_parity.append(pd.DataFrame(where | columns))
        return [pd.concat(by_age).dropna(axis=1, how="all"), pd.concat(by_parity)]


def _simulate(mortality, fertility):
    """Person-years, deaths and births by single age, through a fall of both rates and a baby boom."""
    x = np.arange(111) + 0.5
    persons = dict.fromkeys(SEXES, 1e5 * np.exp(-0.02 * x - (x / 70) ** 5))
    yearly = {}
    for year in range(1800, 2005):
        level = mortality * (0.6 + 2.6 / (1 + np.exp((year - 1935) / 18)))
        children = fertility * (1.7 + 2.4 / (1 + np.exp((year - 1945) / 20)))
        children *= 1 + 0.25 * np.exp(-(((year - 1957) / 9) ** 2))
        mx = {}
        for sex, excess, first, last in (("female", 1, 14, 50), ("male", 1.25, 16, 64)):
            young = 0.07 * np.exp(-1.6 * x) + 0.0005 + 0.004 * (excess - 1) * np.exp(-(((x - 23) / 9) ** 2))
            old = 0.00003 * excess**2 * level**0.4 * np.exp(0.094 * x)
            mx[sex] = excess * level * young + old / (1 + old)
            shape = np.clip(x - first, 0, None) ** 2 * np.clip(last - x, 0, None) ** (3.5 * excess)
            yearly[year, sex] = persons[sex] * np.array([x**0, mx[sex], children * shape / shape.sum()])
        born = yearly[year, "female"][2].sum()
        arrivals = 1 + 0.0006 * np.exp(-(((x - 26) / 10) ** 2))
        for sex, share in zip(SEXES, (0.487, 0.513), strict=True):
            hazard = (mx[sex] + np.append(0, mx[sex][:-1])) / 2
            persons[sex] = np.append(share * born, persons[sex][:-1]) * np.exp(-hazard) * arrivals
    return yearly


def five_year():
    return World(5, [0, 1, *range(5, 91, 5)], FIVE_YEAR_SETTINGS)


def single_age():
    return World(1, list(range(101)), SINGLE_AGE_SETTINGS)
