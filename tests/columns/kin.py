"""The analysis `kin`, and the kin and orphanhood of `fathers`."""

from functools import cache, cached_property
from math import exp, nan

import numpy as np
from pytest import approx
from scipy import integrate

from columns import splitting
from columns.plain import LifeTable, Line, between, shares, solve
from columns.registry import each

AGES = list(range(101))
MALE_NAMES = ["father", "grandfather", "great_grandfather", "sons", "grandsons"]
MALE_NAMES += ["brothers", "nephews", "uncles", "cousins"]


def close(value):
    """stablepop finds the curve of the oldest ages by ten halvings and a straight line."""
    return nan if np.isnan(value) else approx(value, rel=1e-6, abs=1e-10)


def hazard(slope, age):
    """Kannisto's curve through 0.7 at 110."""
    return 1 / (1 + 3 / 7 * np.exp(slope * (110 - age)))


def open_rate(slope, bounds, relative_size):
    """The curve's death rate from `bounds[1]` up, at the growth that gives those ages their counted size."""
    x = (bounds[:-1] + bounds[1:]) / 2
    m = hazard(slope, x)
    L = -np.diff(np.exp(-np.cumsum([0, *(m * np.diff(bounds))]))) / m
    r = solve(lambda r: L[1:] @ np.exp(r * (x[0] - x[1:])) / L[0] - relative_size, -1, 1)
    return np.average(m[1:], weights=(L * np.exp(-np.clip(r, -0.08, 0.08) * x))[1:])


def open_group_to_100(own):
    """Its rates by single age, on the curve that gives its own."""
    first = own.ages[-1]
    bounds = np.array([first - 5, *np.arange(first, 120, 2.5)])
    size = own.exposure[-1] / between(own.exposure, own.classes, first - 5, first)
    slope = solve(lambda slope: open_rate(slope, bounds, size) - own.table.mx[-1], 0.04, 0.18)

    def alive(t):
        return ((1 - hazard(slope, 100 + t)) / (1 - hazard(slope, 100))) ** (1 / slope)

    return [*hazard(slope, np.arange(first, 100) + 0.5), 1 / integrate.quad(alive, 0, 60)[0]]


class Descent(Line):
    """One sex by single age."""

    def __init__(self, own):
        mx, births = own.table.mx, own.own_births
        if own.n == 5:
            mx, births = splitting.death_rates(own), splitting.fertility(own)
        if len(mx) < len(AGES):
            mx = [*mx[:-1], *open_group_to_100(own)]
        self.table = LifeTable.un(mx, AGES, own.sex)
        self.focal_ages = range(0, own.ages[-1] + 1, 5)
        super().__init__(self.table.nLx, np.pad(births, (0, len(AGES) - len(births))), 1, nan)
        self.at_birth = self.phi * np.exp(-self.r * self.midpoints)

    @cached_property
    def kin(self):
        """Each kind by the focal person's age and its own."""
        F, U = self.A[0], np.vstack([0 * self.A[0], self.A[1:]])
        mothers, newborn = shares(F * self.w), np.eye(len(AGES))[0]
        nobody = np.zeros((len(AGES), len(AGES)))

        def follow(at_birth=nobody[0], born_to=nobody):
            kin = [at_birth]
            for x in AGES[:-1]:
                kin.append(U @ kin[x] + newborn * (F @ born_to[x]))
            return np.array(kin)

        daughters = follow(born_to=np.eye(len(AGES)))
        granddaughters, mother = follow(born_to=daughters), follow(mothers)
        grandmother = follow(mothers @ mother)
        sisters = follow(mothers @ daughters, born_to=mother)
        nieces = follow(mothers @ granddaughters, born_to=sisters)
        aunts = follow(mothers @ sisters, born_to=grandmother)
        return {
            "mother": mother,
            "grandmother": grandmother,
            "great_grandmother": follow(mothers @ grandmother),
            "daughters": daughters,
            "granddaughters": granddaughters,
            "sisters": sisters,
            "nieces": nieces,
            "aunts": aunts,
            "cousins": follow(mothers @ nieces, born_to=aunts),
        }

    def rows(self, names):
        for name, by_focal_age in zip(names, self.kin.values(), strict=True):
            for x in self.focal_ages:
                living = sum(by_focal_age[x])
                mean_age = by_focal_age[x] @ AGES / living if living else nan
                yield {"kin": name, "focal_age": x, "living": close(living), "mean_age": close(mean_age)}

    def lived_at(self, age):
        """Person-years in one year of age; from 100 the hazard is constant."""
        m = self.table.mx[-1]
        return self.L[age] if age < 100 else self.L[-1] * (1 - exp(-m)) * exp(-m * (age - 100))

    def parent_alive(self, x):
        return sum(self.at_birth[a] * self.lived_at(a + x) / self.L[a] for a in np.flatnonzero(self.phi))

    def parent_alive_in_childhood(self):
        parents = np.flatnonzero(self.phi)
        alive = [
            sum(self.at_birth[a] * self.table.lx[a + x + 1] / self.L[a] for a in parents) for x in range(18)
        ]
        return np.average(alive, weights=[self.L[x] * exp(-self.r * x) for x in range(18)])

    @cached_property
    def posthumous(self):
        return 0.75 * self.at_birth @ self.table.mx


descent = cache(Descent)


@each("kin")
def kin(p):
    women = descent(p.female)
    return women.rows(women.kin)


@each("orphanhood")
def orphanhood(p):
    women = descent(p.female)
    return ({"focal_age": x, "maternal": close(1 - women.parent_alive(x))} for x in women.focal_ages)


@each("indicators")
def maternal_orphanhood(p):
    yield {"maternal_orphanhood": 1 - descent(p.female).parent_alive_in_childhood()}


@each("paternal_kin")
def paternal_kin(p):
    return descent(p.male).rows(MALE_NAMES)


@each("paternal_orphanhood")
def paternal_orphanhood(p):
    women, men = map(descent, p.sexes)
    for x in men.focal_ages:
        lost = 1 - (1 - men.posthumous) * men.parent_alive(x)
        yield {"focal_age": x, "paternal": close(lost), "both": close(lost * (1 - women.parent_alive(x)))}


@each("fathers")
def fatherless(p):
    men = descent(p.male)
    yield {
        "posthumous_share": men.posthumous,
        "paternal_orphanhood": 1 - (1 - men.posthumous) * men.parent_alive_in_childhood(),
    }
