"""The analyses `cohorts` and `variable_r`."""

from functools import cache
from itertools import pairwise
from math import exp, log, nan

import numpy as np
from pytest import approx
from scipy import integrate

from columns.plain import SEXES, LifeTable, between, by_age, delta, pooled, shares, solve
from columns.registry import each, whole


def first_age(ages, marks):
    return next((x for x, marked in zip(ages, marks, strict=False) if marked), nan)


def cohort(history, born, sex):
    """The row of `cohorts` and those of `cohort_life_tables`."""
    ages, dates = born.world.ages, [p.date for p in history]
    tables, own = [getattr(p, sex).table for p in history], getattr(born, sex).table
    middles = [own.ax[0], *((x + end) / 2 for x, end in pairwise(ages[1:])), ages[-1] + born.n / 2]
    lived = [born.date + age for age in middles if born.date + age <= dates[-1]]
    m, a = (
        [
            np.interp(date, dates, [getattr(table, column)[i] for table in tables])
            for i, date in enumerate(lived)
        ]
        for column in ("mx", "ax")
    )
    whole_life, unlived = len(lived) == len(ages), [0.1] * (len(ages) - len(lived))
    table = LifeTable(m + unlived, (a + unlived)[:-1], ages)
    projected = [date > max(p.date for p in history if p.kind == "estimate") for date in lived]
    gaps = [(p.date, later.date) for p, later in pairwise(history) if later.year > p.year + p.n]
    interpolated = np.cumsum([any(start < date < end for start, end in gaps) for date in lived]) > 0
    ex = table.ex if whole_life else nan * table.ex
    summary = {
        "followed_to": nan if whole_life else ages[len(lived)],
        "projected_from": first_age(ages, projected),
        "interpolated_from": first_age(ages, interpolated),
        "e0_cohort": ex[0],
        "e0_period": own.ex[0],
    }
    rows = by_age(ages, mx=table.mx, qx=table.qx, lx=table.lx, nLx=table.nLx, ex=ex)
    marked = zip(rows, projected, interpolated, strict=False)
    return summary, [row | {"projected": ahead, "interpolated": guessed} for row, ahead, guessed in marked]


@cache
def followed(world):
    """The first cohort of every five years, if the periods go on after its birth."""
    found = []
    for history in map(world.history, world.locations):
        firsts = {p.year // 5: p for p in reversed(history[:-1])}
        found += [(p.key | {"sex": sex}, *cohort(history, p, sex)) for p in firsts.values() for sex in SEXES]
    return found


@whole("cohorts")
def cohorts(world):
    return (key | summary for key, summary, _ in followed(world))


@whole("cohort_life_tables")
def cohort_life_tables(world):
    return (key | row for key, _, rows in followed(world) for row in rows)


def tabulated(value):
    """stablepop reads the open group's expectancy off a table, which is good to five digits."""
    return nan if np.isnan(value) else approx(value, rel=1e-5)


def gompertz_years(hazard, first, end):
    """Person-years between two ages, for one person at age 0."""
    return integrate.quad(lambda t: exp(-hazard / 0.1 * (exp(0.1 * t) - 1)), first, end)[0]


class Interval:
    """One sex from a population to the next of its location. The open group is 90+."""

    def __init__(self, p, sex):
        history = p.world.history(p.location)
        self.ends = p, history[history.index(p) + 1]
        self.n, self.years = p.n, self.ends[1].date - p.date
        self.classes = [x for x in p.classes if x <= 90]
        self.both = [getattr(end, sex) for end in self.ends]
        self.first, self.second = (own.on(own.persons, self.classes) for own in self.both)
        self.persons, self.r = (
            np.sqrt(self.first * self.second),
            np.log(self.second / self.first) / self.years,
        )
        self.L = self.mean(lambda own: own.L)
        self.lx = np.mean([[own.table.at("lx", x) for x in self.classes] for own in self.both], axis=0)
        self.ex = np.cumsum(self.L[::-1])[::-1] / self.lx

    def mean(self, by_class):
        return np.mean([own.on(by_class(own), self.classes) for own in self.both], axis=0)

    def events(self, rates):
        """Per year."""
        return (
            self.mean(lambda own: rates(own) * own.persons)
            / self.mean(lambda own: own.persons)
            * self.persons
        )

    def S(self, r, into):
        """The integral of r up to so many years into each group."""
        return np.array([self.n * sum(r[:i]) for i in range(len(r))]) + r * into

    def discount(self, open_expectancy):
        """exp(−S) in each group. In the open one survival falls in a straight line."""
        factors, end = np.exp(-self.S(self.r, [*[self.n / 2] * (len(self.r) - 1), 0])), 2 * open_expectancy
        factors[-1] *= integrate.quad(lambda t: (1 - t / end) * exp(-self.r[-1] * t), 0, end)[0] / (end / 2)
        return factors

    def expectancy_from_counts(self):
        def stationary(hazard):
            return self.persons / self.discount(gompertz_years(hazard, 0, 90))

        def misfit(hazard):
            L = stationary(hazard)
            curve = gompertz_years(hazard, 0, 90) / gompertz_years(hazard, -5, 0)
            return log(L[-1] / between(L, self.classes, 85, 90) / curve)

        hazard = solve(misfit, 0.05, 1)
        L = stationary(hazard)
        closed = [sum(L[i:]) / ((L[i - 1] + L[i]) / (2 * self.n)) for i in range(1, len(L) - 1)]
        return np.array([nan, *closed, gompertz_years(hazard, 0, 90)])

    def from_deaths(self, open_expectancy):
        """The persons and the life expectancies that the deaths imply."""
        a = np.append((self.L[:-1] - self.n * self.lx[1:]) / -np.diff(self.lx), 0)
        dying = self.events(lambda own: own.deaths / own.n / own.persons) * np.exp(self.S(self.r, a))
        end = 2 * open_expectancy
        dying[-1] /= integrate.quad(lambda t: exp(-self.r[-1] * t), 0, end)[0] / end
        lx = np.cumsum(dying[::-1])[::-1]
        L = np.append(self.n * lx[1:] + (a * dying)[:-1], dying[-1] * open_expectancy)
        return L * self.discount(open_expectancy), np.cumsum(L[::-1])[::-1] / lx

    def migration(self):
        """The growth of each cohort beyond what survival gives, placed at its mean age."""
        steps, middles = round(self.years / self.n), np.array(self.classes[:-1]) + self.n / 2
        start, end = (self.first / self.L)[: -1 - steps], (self.second / self.L)[steps:-1]
        return np.interp(middles, middles[:-steps] + self.years / 2, np.log(end / start) / self.years)

    def nrr(self, r):
        return shares(self.events(lambda own: own.fertility)) @ np.exp(self.S(r, self.n / 2))


@cache
def interval_rows(p, sex):
    own, settings = Interval(p, sex), p.world.settings
    unknown, ten = own.years - p.n, own.classes.index(10)
    implied = sum(own.persons) * shares(own.L * own.discount(own.ex[-1]))
    ex_counts = own.expectancy_from_counts()
    from_deaths, ex_deaths = own.from_deaths(ex_counts[-1])
    migration = own.migration() * (1 if unknown <= 4 else nan)
    judged = [
        between(x, own.classes, *settings["variable_r"]["completeness_ages"])
        for x in (from_deaths, own.persons)
    ]

    def distance(persons):
        return delta(
            *(pooled(x, own.classes, settings["dissimilarity_groups"]) for x in (own.persons, persons))
        )

    of_women = {
        "dissimilarity_stable": distance(own.mean(lambda line: line.w)),
        "nrr": np.mean([line.nrr for line in own.both]),
        "nrr_variable_r": own.nrr(own.r),
        "nrr_with_migration": own.nrr(own.r - np.append(migration, 0)),
    }
    summary = {
        "start": p.date,
        "end": p.date + own.years,
        "kind": own.ends[1].kind,
        "registered_deaths": True,
        "years_unknown": unknown,
        "dissimilarity_variable_r": distance(implied),
        **(of_women if sex == "female" else {}),
        "e10": own.ex[ten],
        "e10_from_counts": tabulated(ex_counts[ten]),
        "e0": own.ex[0],
        "e0_from_deaths": tabulated(ex_deaths[0]),
        "completeness": tabulated(judged[0] / judged[1]),
        "net_migrants": migration @ own.persons[:-1],
        "net_migration_rate": migration @ own.persons[:-1] / sum(own.persons),
    }
    rows = by_age(
        own.classes,
        population=own.persons,
        growth_rate=own.r,
        population_implied=implied,
        population_from_deaths=[*map(tabulated, from_deaths)],
        ex_from_counts=[*map(tabulated, ex_counts)],
        ex_from_deaths=[*map(tabulated, ex_deaths)],
        net_migration_rate=[*migration, nan],
    )
    return summary, list(rows)


@each("variable_r")
def variable_r(p):
    return ({"sex": sex} | interval_rows(p, sex)[0] for sex in SEXES)


@each("variable_r_ages")
def variable_r_ages(p):
    return ({"sex": sex} | row for sex in SEXES for row in interval_rows(p, sex)[1])
