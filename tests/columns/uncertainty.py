"""The analysis `uncertainty`. Derivatives are taken numerically, by a step in the complex plane."""

from math import exp, factorial, pi

import numpy as np
from scipy import integrate
from scipy.special import eval_hermitenorm

from columns.mortality import death_rates
from columns.plain import LifeTable, pooled, shares
from columns.registry import each

STEP = 1e-30j


def effects_of_deaths(result, table, deaths):
    """The change in `result(L, lx)` for one standard error of each q, and of the open group's e."""
    n, found = np.diff(table.ages), []
    for group in np.eye(len(deaths)):
        q = (table.qx + STEP * group * table.qx * np.sqrt((1 - table.qx) / deaths))[:-1]
        lx = np.cumprod([1, *(1 - q)])
        left = np.append(
            n - (n - table.ax[:-1]) * q, table.ex[-1] * (1 + STEP * group[-1] / deaths[-1] ** 0.5)
        )
        found.append(np.imag(result(lx * left, lx)) / STEP.imag)
    return np.array(found)


def expectancy_errors(own):
    effects = effects_of_deaths(lambda L, lx: np.cumsum(L[::-1])[::-1] / lx, own.table, own.counts.deaths)
    return np.linalg.norm(effects, axis=0)


@each("life_table_errors")
def life_table_errors(p):
    for own in p.sexes:
        for x, q, deaths, of_e in zip(
            own.ages, own.table.qx, own.counts.deaths, expectancy_errors(own), strict=True
        ):
            yield {"sex": own.sex, "age": x, "qx_se": q * ((1 - q) / deaths) ** 0.5, "ex_se": of_e}


@each("death_rate_errors")
def death_rate_errors(p):
    for own in p.sexes:
        rates = death_rates(p, own).items()
        yield {"sex": own.sex} | {
            f"death_rate_{kind}_se": (w**2 @ deaths) ** 0.5 for kind, (w, deaths) in rates
        }


def growth_with(f, phi):
    """Lotka's r for a net maternity near that of the line: one of Newton's steps."""
    return f.r + (phi @ np.exp(-f.r * f.midpoints) - f.psi(f.r)) / f.parents_age


def effects_of_births(result, p, births):
    """The change in `result(phi)` for one standard error of each class's births, and of the girls' share."""
    f, s = p.female, p.sex_ratio_at_birth
    relative = [np.eye(len(births))[x] / births[x] ** 0.5 for x in np.flatnonzero(births)]
    if s != round(s, 3):
        relative.append((s / sum(births)) ** 0.5)
    return np.array([np.imag(result(f.phi * (1 + STEP * change))) / STEP.imag for change in relative])


@each("indicators")
def reproduction_errors(p):
    f = p.female

    def measures(phi, L=f.L):
        r = growth_with(f, phi)
        return sum(phi), r, 1 / sum(L * np.exp(-r * f.mean_ages))

    def with_table(L, _):
        L = pooled(L, f.ages, f.classes)
        return measures(L * f.own_births, L)

    effects = [
        *effects_of_births(measures, p, f.births),
        *effects_of_deaths(with_table, f.table, f.counts.deaths),
    ]
    names = ("nrr_se", "r_lotka_se", "birth_rate_intrinsic_se")
    yield dict(zip(names, np.linalg.norm(effects, axis=0), strict=True))
    yield {f"e0_{own.sex}_se": expectancy_errors(own)[0] for own in p.sexes}


def effects_on_stable_shares(p, grid, births, deaths):
    """A share is proportional to L exp(−r a), on the five-year groups cut at the bounds of Δ's."""
    f, groups = p.female, p.world.settings["dissimilarity_groups"]
    lx, L = np.array([f.table.at("lx", x) for x in grid]), f.on(f.L, grid)
    table = LifeTable(f.table.rates(grid), (L[:-1] - np.diff(grid) * lx[1:]) / -np.diff(lx), grid)
    stay = 1 / (1 + f.r * table.ex[-1])
    a = np.append((f.on(f.w * f.midpoints, grid) / f.on(f.w, grid))[:-1], grid[-1] + stay * table.ex[-1])

    def stable(phi, relative_L=1):
        return pooled(
            shares(f.on(f.w, grid) * relative_L * np.exp((f.r - growth_with(f, phi)) * a)), grid, groups
        )

    def with_table(changed, _):
        by_class = (changed / L)[np.searchsorted(grid, f.classes, side="right") - 1]
        return stable(f.phi * by_class, changed / L)

    of_deaths = effects_of_deaths(with_table, table, deaths)
    return np.array([*effects_of_births(stable, p, births), *of_deaths[:-1], stay * of_deaths[-1]])


def absolute_normal(z0):
    """The variance of |z0 + Z|, and its covariances with the first four of Hermite's polynomials in Z."""

    def mean(f):
        kink = np.clip(-z0, -11, 11)
        return integrate.quad(lambda z: f(z) * exp(-(z**2) / 2), -12, 12, points=[kink])[0] / (2 * pi) ** 0.5

    centre = mean(lambda z: abs(z0 + z))
    terms = [mean(lambda z, k=k: (abs(z0 + z) - centre) * eval_hermitenorm(k, z)) for k in range(1, 5)]
    return mean(lambda z: (abs(z0 + z) - centre) ** 2), *terms


def variance_of_absolute_sum(gaps, covariance):
    """Of Σ |X| for normal X: exact variances, and four terms of Hermite's series for each covariance."""
    sd = np.diag(covariance) ** 0.5
    exact, *terms = np.transpose([absolute_normal(z0) for z0 in gaps / sd])
    correlation = covariance / np.outer(sd, sd) - np.eye(len(sd))
    series = (h @ correlation**k @ h / factorial(k) for k, h in enumerate(terms * sd, 1))
    return sd**2 @ exact + sum(series)


@each("indicators")
def chance_in_delta(p):
    f, groups = p.female, p.world.settings["dissimilarity_groups"]
    grid, w = sorted({*p.fives, *groups}), f.on(f.w, groups)
    counted = effects_on_stable_shares(p, grid, f.births, f.on(f.deaths, grid))
    births = f.fertility * f.w * sum(f.births) / (f.fertility @ shares(f.persons))
    deaths = f.table.rates(grid) * f.on(f.w, grid) * sum(f.exposure)
    if_stable = effects_on_stable_shares(p, grid, births, deaths)
    variances = w * (1 - w) / sum(f.persons) + (if_stable**2).sum(axis=0)
    yield {
        "dissimilarity_se": 50
        * variance_of_absolute_sum(f.on(shares(f.persons), groups) - w, counted.T @ counted) ** 0.5,
        "dissimilarity_by_chance": 50 * (2 / pi) ** 0.5 * sum(variances**0.5),
    }
