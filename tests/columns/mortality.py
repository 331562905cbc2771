"""The analyses `mortality` and `model_life_tables`."""

import json
from functools import cache
from itertools import pairwise
from math import ceil, floor, log, nan
from pathlib import Path

import numpy as np
from scipy import optimize, stats

from columns.plain import SEXES, pooled
from columns.registry import each, whole

# Per million, at 0-4, 5-9, ..., 100+: Ahmad and others (WHO, 2001).
WHO = [88569, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877, 60379, 53681]
WHO += [45484, 37187, 29590, 22092, 15195, 9097, 4398, 1500, 400, 50]
TABLE_1_3 = Path(__file__).parents[1] / "cases/keyfitz1968_table_1_3.json"


def standard(p, sex, kind):
    """A standard's ages, persons and deaths."""
    name = p.world.settings["mortality"][f"{kind}_standard"]
    if name == "who":
        return range(0, 101, 5), WHO, [nan] * len(WHO)
    if name == "keyfitz":
        men = json.loads(TABLE_1_3.read_text(encoding="utf-8"))["inputs"]
        return men["age"], men["population"], men["deaths"]
    other = getattr(p.world.named(name), sex)
    return other.classes, other.exposure, other.deaths


def death_rates(p, own):
    """Each rate as its weights on the deaths of the five-year groups, with those deaths."""
    found = {"crude": (np.full(len(own.deaths), 1 / sum(own.exposure)), own.deaths)}
    for kind in ("direct", "indirect"):
        ages, *counts = standard(p, own.sex, kind)
        bounds = [x for x in p.fives if x in ages]
        persons, deaths = (pooled(x, ages, bounds) for x in counts)
        exposure = own.on(own.exposure, bounds)
        if kind == "direct":
            weights = persons / sum(persons) / exposure
        else:
            weights = np.full(len(bounds), sum(deaths) / sum(persons) / (exposure @ (deaths / persons)))
        found[kind] = weights, own.on(own.deaths, bounds)
    return found


def greatest_likelihood(hazard, start, x, rates, weights):
    """The parameters at which the Poisson likelihood is level; its slopes are by the complex step."""

    def likelihood(parameters):
        fitted = hazard(x, *parameters)
        return sum(weights * (rates * np.log(fitted) - fitted))

    def slopes(parameters):
        return [likelihood(parameters + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(start))]

    return optimize.root(slopes, start, method="lm", tol=1e-15).x


@each("mortality")
def mortality(p):
    first, last = p.world.settings["mortality"]["fit_ages"]
    for own in p.sexes:
        table = own.table
        used = [(i, (x + end) / 2) for i, (x, end) in enumerate(pairwise(own.ages)) if first <= x < last]
        groups, x = map(np.array, zip(*used, strict=True))
        data = x, table.mx[groups], table.nLx[groups]
        a, b = greatest_likelihood(lambda x, a, b: np.exp(a + b * x), [-10, 0.09], *data)
        makeham = greatest_likelihood(lambda x, a, b, c: c + np.exp(a + b * x), [a, b, 0], *data)
        level, slope, constant = makeham if makeham[2] > 0 else (a, b, 0)
        yield {
            "sex": own.sex,
            **{f"death_rate_{kind}": w @ deaths for kind, (w, deaths) in death_rates(p, own).items()},
            "death_rate_life_table": 1 / table.ex[0],
            "gompertz_level": np.exp(a),
            "gompertz_slope": b,
            "doubling_time": log(2) / b,
            "makeham_level": np.exp(level),
            "makeham_slope": slope,
            "makeham_constant": constant,
        }


class Regression:
    """Of q or ln q in one age group on e10, over some populations."""

    def __init__(self, world, members, sex, age, end):
        tables = [getattr(p, sex).table for p in members]
        self.members, self.group = members, {"age": age, "width": end - age}
        self.logarithmic = world.settings["model_life_tables"]["scale"] == "log"
        self.e10 = np.array([table.at("ex", 10) for table in tables])
        self.qx = np.array([1 - table.at("lx", end) / table.at("lx", age) for table in tables])
        self.y = np.log(self.qx) if self.logarithmic else self.qx
        self.line = stats.linregress(self.e10, self.y)
        self.residuals = [self._left_out(i) if len(members) > 3 else nan for i in range(len(members))]

    def model(self, e10):
        y = self.line.intercept + self.line.slope * e10
        return np.exp(y) if self.logarithmic else y

    def _left_out(self, i):
        """The error with which the line through the others predicts this table, in its standard errors."""
        x, y = np.delete(self.e10, i), np.delete(self.y, i)
        dx, dy, away = x - x.mean(), y - y.mean(), self.e10[i] - x.mean()
        slope = dx @ dy / (dx @ dx)
        variance = ((dy - slope * dx) ** 2).sum() / (len(x) - 2) * (1 + 1 / len(x) + away**2 / (dx @ dx))
        return (self.y[i] - y.mean() - slope * away) / variance**0.5


@cache
def regressions(world):
    """By group and sex, those of all ages."""
    groups = {}
    for p in world.populations:
        for group in ("all", p.region) if p.kind == "estimate" else ():
            groups.setdefault(group, []).append(p)
    ages = list(pairwise([0, 1, *range(5, 86, 5)]))
    return [
        ({"group": group, "sex": sex}, [Regression(world, members, sex, *span) for span in ages])
        for group, members in groups.items()
        for sex in SEXES
    ]


@whole("model_life_table_fits")
def fits(world):
    for key, by_age in regressions(world):
        for fit in by_age:
            line = fit.line
            errors = fit.y - line.intercept - line.slope * fit.e10
            yield {
                **key,
                **fit.group,
                "tables": len(errors),
                "intercept": line.intercept,
                "slope": line.slope,
                "correlation": line.rvalue,
                "intercept_se": line.intercept_stderr,
                "slope_se": line.stderr,
                "residual_deviation": (errors @ errors / (len(errors) - 2)) ** 0.5,
            }


@whole("model_life_tables")
def model_tables(world):
    for key, by_age in regressions(world):
        levels = by_age[0].e10 / 2.5
        for e10 in 2.5 * np.arange(ceil(min(levels)), floor(max(levels)) + 1):
            alive = 1.0
            for fit in by_age:
                q = fit.model(e10) if 0 <= fit.model(e10) <= 1 else nan
                yield key | fit.group | {"e10": e10, "qx": q, "lx": alive}
                alive *= 1 - q


@each("model_life_table_residuals")
def residuals(p):
    for key, by_age in regressions(p.world):
        for fit in by_age:
            if p in fit.members:
                i = fit.members.index(p)
                model = fit.model(fit.e10[i])
                yield key | fit.group | {"qx": fit.qx[i], "qx_model": model, "residual": fit.residuals[i]}


@whole("model_life_table_outliers")
def outliers(world):
    threshold = world.settings["model_life_tables"]["outlier_threshold"]
    for key, by_age in regressions(world):
        for i, p in enumerate(by_age[0].members):
            worst = max(by_age, key=lambda fit, i=i: abs(fit.residuals[i]))
            residual = worst.residuals[i]
            yield {
                **p.key,
                **key,
                "e10": worst.e10[i],
                "largest_residual": residual,
                "at_age": nan if np.isnan(residual) else worst.group["age"],
                "outlier": bool(abs(residual) > threshold),
            }
