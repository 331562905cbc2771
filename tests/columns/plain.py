"""A population's life tables, matrix and roots, by loops and general routines."""

from functools import cached_property
from itertools import pairwise
from math import exp, inf, log, nan, pi
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

SEXES = ("female", "male")


class Counts(NamedTuple):
    persons: np.ndarray
    exposure: np.ndarray
    deaths: np.ndarray
    births: np.ndarray


def spans(bounds):
    return list(pairwise([*bounds, inf]))


def age_groups(bounds):
    """The columns `age` and `width` of each group."""
    return [{"age": x, "width": nan if end == inf else end - x} for x, end in spans(bounds)]


def by_age(bounds, **columns):
    """One row for each group, of columns that may run on past the last."""
    for i, group in enumerate(age_groups(bounds)):
        yield group | {name: values[i] for name, values in columns.items()}


def between(values, ages, first, end=inf):
    return sum(value for value, x in zip(values, ages, strict=True) if first <= x < end)


def pooled(values, ages, bounds):
    return np.array([between(values, ages, first, end) for first, end in spans(bounds)])


def shares(values):
    return np.array(values) / sum(values)


def delta(first, second):
    """Keyfitz's Δ as the sum of the positive differences."""
    return 100 * sum(max(a - b, 0) for a, b in zip(shares(first), shares(second), strict=True))


def solve(f, low=-0.2, high=0.2):
    return brentq(f, low, high, xtol=1e-16, rtol=1e-15)


def years_lived_by_the_dying(m, ages, sex):
    """The United Nations' a of the closed groups, with Andreev and Kingkade's rule for infants."""
    infants = {
        "female": [(0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (inf, 0.31411, 0)],
        "male": [(0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (inf, 0.29915, 0)],
    }
    children = {
        "female": [(0.107, 1.522, -1.518), (inf, 1.361, 0)],
        "male": [(0.107, 1.651, -2.816), (inf, 1.352, 0)],
    }
    a = []
    for i, (x, end) in enumerate(pairwise(ages)):
        if x == 0 or (x, end) == (1, 5):
            pieces = (children if x else infants)[sex]
            a.append(next(level + slope * m[0] for below, level, slope in pieces if m[0] < below))
        elif x < 15 or end - x == 1:
            a.append((end - x) / 2)
        else:
            j = min(i, len(ages) - 3)
            greville = 2.5 - 25 / 12 * (m[i] - 0.1 * log(m[j + 1] / m[j - 1]))
            a.append(max(greville, 0.97) if x >= 45 else greville)
    return a


class LifeTable:
    def __init__(self, m, a, ages):
        self.ages, self.mx, self.ax = ages, np.array(m), np.array([*a, 1 / m[-1]])
        rows, alive = [], 1.0
        for i, (x, end) in enumerate(pairwise(ages)):
            n = end - x
            q = n * m[i] / (1 + (n - a[i]) * m[i])
            rows.append((q, alive, alive * q, n * alive * (1 - q) + a[i] * alive * q))
            alive *= 1 - q
        self.qx, self.lx, self.dx, self.nLx = np.transpose([*rows, (1, alive, alive, alive / m[-1])])
        self.Tx = np.cumsum(self.nLx[::-1])[::-1]
        self.ex = self.Tx / self.lx

    @classmethod
    def un(cls, m, ages, sex):
        return cls(m, years_lived_by_the_dying(m, ages, sex), ages)

    def at(self, column, age):
        return getattr(self, column)[self.ages.index(age)]

    def rates(self, bounds):
        return pooled(self.dx, self.ages, bounds) / pooled(self.nLx, self.ages, bounds)


def leslie(L, own_births):
    """The whole square matrix, with a corner for the open class."""
    size = len(L)
    A = np.zeros((size, size))
    for x in range(size - 2):
        A[x + 1, x] = L[x + 1] / L[x]
        A[0, x] = L[0] / 2 * (own_births[x] + A[x + 1, x] * own_births[x + 1])
    A[-1, -2] = A[-1, -1] = L[-1] / (L[-2] + L[-1])
    return A


def survival(A):
    return np.array([*np.diag(A, -1), A[-1, -1]])


def dominant(A):
    """The largest root, and its right vector with the sum 1."""
    roots, vectors = np.linalg.eig(A)
    first = roots.real.argmax()
    return roots[first].real, shares(vectors[:, first].real)


def cumulants(weights, ages):
    """The first five, from the central moments."""
    mean = np.average(ages, weights=weights)
    m2, m3, m4, m5 = (np.average((ages - mean) ** k, weights=weights) for k in (2, 3, 4, 5))
    return mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m2 * m3


def structure(persons, classes, mean_ages):
    young, middle, old = shares(pooled(persons, classes, [0, 15, 65]))
    mean_age = np.average(mean_ages, weights=persons)
    return {"under_15": young, "over_65": old, "dependency": (young + old) / middle, "mean_age": mean_age}


def ranked(roots):
    """One of each conjugate pair, by falling real part."""
    return sorted((complex(r.real, abs(r.imag)) for r in roots if r.imag > -1e-12), key=lambda r: -r.real)


class Line:
    """Descent through one sex: its person-years and its children of the same sex, by classes of n years."""

    def __init__(self, L, own_births, n, open_mean_age):
        self.L, self.own_births, self.n = L, own_births, n
        self.classes = [n * i for i in range(len(L))]
        self.midpoints = np.array(self.classes) + n / 2
        self.mean_ages = np.append(self.midpoints[:-1], open_mean_age)
        self.phi = L * own_births
        self.nrr = sum(self.phi)

    def psi(self, r, power=0):
        return sum(self.midpoints**power * self.phi * np.exp(-r * self.midpoints))

    @cached_property
    def r(self):
        return solve(lambda r: self.psi(r) - 1)

    @cached_property
    def generation_time(self):
        return log(self.nrr) / self.r

    @cached_property
    def parents_age(self):
        return self.psi(self.r, power=1)

    @cached_property
    def lotka_roots(self):
        """ψ = 1 is a polynomial in exp(−r n / 2). Newton's method polishes its roots."""
        coefficients = np.zeros(2 * len(self.phi))
        coefficients[0], coefficients[1::2] = -1, self.phi
        roots = -2 / self.n * np.log(np.roots(coefficients[::-1]).astype(complex))
        roots = [r for r in roots if abs(r.imag) < pi / self.n - 1e-9]
        return ranked(r + (self.psi(r) - 1) / self.psi(r, power=1) for r in roots)

    def stable_at(self, r):
        """Persons by class for one birth a year."""
        return np.array([L * exp(-r * a) for L, a in zip(self.L, self.mean_ages, strict=True)])

    def birth_rate(self, r):
        return 1 / sum(self.stable_at(r))

    def structure(self, persons):
        return structure(persons, self.classes, self.mean_ages)

    @cached_property
    def A(self):
        return leslie(self.L, self.own_births)

    @cached_property
    def matrix_roots(self):
        """Of the fertile block, per year."""
        size = np.flatnonzero(self.A[0])[-1] + 1
        return ranked(np.log(np.linalg.eigvals(self.A[:size, :size]).astype(complex)) / self.n)

    @cached_property
    def root(self):
        return dominant(self.A)[0]

    @cached_property
    def w(self):
        return dominant(self.A)[1]

    @cached_property
    def v(self):
        left = dominant(self.A.T)[1]
        return left / left[0]


class OneSex(Line):
    """What the counts of one sex give."""

    def __init__(self, sex, counts, ages, n, share_of_births):
        self.sex, self.counts, self.ages, self.share_of_births = sex, counts, ages, share_of_births
        self.table = LifeTable.un(counts.deaths / counts.exposure, ages, sex)
        classes = list(range(0, ages[-1] + 1, n))
        self.persons, self.exposure, self.deaths, self.births = (pooled(x, ages, classes) for x in counts)
        self.fertility = self.births / self.exposure
        L = pooled(self.table.nLx, ages, classes)
        super().__init__(L, share_of_births * self.fertility, n, ages[-1] + self.table.ex[-1])

    def on(self, values, bounds):
        return pooled(values, self.classes, bounds)


class Population:
    kind = "estimate"

    def __init__(self, world, location, region, year, counts, sex_ratio_at_birth, parities):
        self.world, self.location, self.region, self.year = world, location, region, year
        self.sex_ratio_at_birth, self.parities = sex_ratio_at_birth, parities
        self.n, self.date = world.step, year + world.step / 2
        self.key = {"location": location, "year": year}
        girls = 1 / (1 + sex_ratio_at_birth)
        self.female = OneSex("female", counts["female"], world.ages, self.n, girls)
        self.male = OneSex("male", counts["male"], world.ages, self.n, 1 - girls)
        self.sexes = (self.female, self.male)
        self.classes = self.female.classes
        self.fives = [x for x in self.classes if x % 5 == 0]

    def delta(self, first, second, groups=None):
        groups = groups or self.world.settings["dissimilarity_groups"]
        return delta(pooled(first, self.classes, groups), pooled(second, self.classes, groups))
