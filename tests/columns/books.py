"""The analysis `published`: the measures of Keyfitz's tables, by his conventions."""

import csv
from functools import cache, cached_property
from math import log, nan, pi
from pathlib import Path

import numpy as np

from columns.cross import crossed
from columns.plain import SEXES, Counts, LifeTable, Line, delta, leslie, pooled, shares
from columns.registry import whole
from columns.theory import best_curve, corrected_cumulants, total_value
from made_up import labels

PRINTED = Path(__file__).parents[2] / "resources/printed"
CLASSES = list(range(0, 86, 5))
AGES = sorted([1, *CLASSES])
BROAD = [0, 15, 30, 45]


def years_lived_by_the_dying(table):
    """From a hyperbola under 5, a straight line at 5-9 and a cubic above."""
    lx, dx = table.lx, table.dx
    b = 5 * (lx[1] - lx[2]) / (4 + lx[2] - 5 * lx[1])
    a = lx[1] * (1 + b) - b
    L = [*np.diff([a * x + b * (1 - a) * log(x + b) for x in (0, 1, 5)]), 2.5 * (lx[2] + lx[3])]
    later = [*dx[:-1], min(dx[-1], dx[-3])]
    L += [2.5 * (lx[i] + lx[i + 1]) + 5 / 24 * (later[i + 1] - dx[i - 1]) for i in range(3, len(lx) - 1)]
    return (L - np.diff(AGES) * lx[1:]) / dx[:-1]


def iterated_table(observed, persons):
    table = LifeTable(observed, np.diff(AGES) / 2, AGES)
    for _ in range(40):
        born = persons / pooled(table.nLx, AGES, CLASSES)
        r = np.clip(0.1 * np.log(born[:-2] / born[2:]), 0, 0.1)
        r[11:] = r[11:].mean()
        m, d, L = observed.copy(), table.dx, table.nLx
        for i, tilt in enumerate(5 * r / 24, 2):
            implied = (d[i] - tilt * (d[i + 1] - d[i - 1])) / (L[i] - tilt * (L[i + 1] - L[i - 1]))
            m[i] *= table.mx[i] / implied
        table = LifeTable(m, years_lived_by_the_dying(table), AGES)
    return LifeTable([*m[:-1], m[-1] * (1 + 5 * r[-1] / 12)], table.ax[:-1], AGES)


class BookSex(Line):
    """One sex over some years. The open group is one more five-year group, which nobody outlives."""

    def __init__(self, members, sex):
        self.s = np.mean([p.sex_ratio_at_birth for p in members])
        sums = sum(np.array(getattr(p, sex).counts) for p in members)
        counts = Counts(*(pooled(x, members[0].world.ages, AGES) for x in sums))
        persons, exposure, deaths, births = (pooled(x, AGES, CLASSES) for x in counts)
        self.persons, self.mx = persons / len(members), counts.deaths / counts.exposure
        self.class_mx = deaths / exposure
        L = pooled(iterated_table(self.mx, self.persons).nLx, AGES, CLASSES)
        super().__init__(L, births / exposure * (self.s if sex == "male" else 1) / (1 + self.s), 5, 87.5)

    @cached_property
    def A(self):
        A = leslie(self.L, self.own_births)
        A[-1, -2:] = self.L[-1] / self.L[-2], 0
        return A


@cache
def both_sexes(members):
    return {sex: BookSex(members, sex) for sex in SEXES}


def of_one(p):
    mean, variance, kappa3, kappa4 = corrected_cumulants(p)
    first, second, *_ = p.matrix_roots
    g = kappa3 * mean / variance**2
    per_thousand = {
        "crude_death_rate": shares(p.persons) @ p.class_mx,
        "life_table_death_rate": 1 / sum(p.L),
        "crude_growth": shares(p.persons) @ (p.own_births - p.class_mx),
        "r": p.r,
        "birth_rate": p.birth_rate(p.r),
        "death_rate": p.birth_rate(p.r) - p.r,
        "r_matrix": first.real,
        "r_lotka": p.r,
        "gap": first.real - p.r,
        "predicted_gap": 25 * p.r**2 / (8 * p.parents_age),
    }
    observed, stable = (100 * pooled(shares(x), CLASSES, BROAD) for x in (p.persons, p.w))
    return {
        **{name: 1000 * rate for name, rate in per_thousand.items()},
        **by_group(BROAD, observed_percent=observed, stable_percent=stable),
        **by_group(BROAD, stable_less_observed=stable - observed),
        "e0": sum(p.L),
        "dissimilarity": delta(p.persons, p.w),
        "dissimilarity_broad": delta(observed, stable),
        "population": sum(p.persons) / 1000,
        "total_value": total_value(p, p.persons) / 1000,
        "stable_value": total_value(p, p.w),
        "stable_equivalent": total_value(p, p.persons) / total_value(p, p.w) / 1000,
        "r1": first.real,
        "r2_real": second.real,
        "r2_imag": second.imag,
        "nrr": p.nrr,
        "mean": mean,
        "variance": variance,
        "kappa3": kappa3,
        "kappa4": kappa4,
        "mothers_age_normal": mean - p.r * variance,
        "mothers_age": p.parents_age,
        "generation_time": p.generation_time,
        "wave_period": 2 * pi / p.lotka_roots[1].imag,
        "criterion": g**2,
        "best_fit": best_curve(g),
    }


def of_couples(female, male):
    r, s = female.r, female.s
    girls, male_deaths = female.birth_rate(r), male.birth_rate(r) - r
    women, men = female.persons, male.persons
    for _ in range(20):
        women = female.A @ women
        men = np.append(s * women[0] * male.L[0] / female.L[0], (male.A @ men)[1:])
    observed, stable = male.persons / female.persons, s * male.L / female.L
    return {
        **by_group(
            CLASSES, observed_ratio=observed, stable_ratio=stable, observed_over_stable=observed / stable
        ),
        **by_group(AGES, mortality_ratio=male.mx / female.mx),
        "male_death_rate": 1000 * male_deaths,
        "goodman_birth_rate": 1000 * s * girls,
        "karmel_birth_rate": 1000 * male.birth_rate(r),
        "sex_ratio": sum(male.persons) / sum(female.persons),
        "ultimate_sex_ratio": s * girls / (r + male_deaths),
        "projected_sex_ratio": sum(men) / sum(women),
    }


def by_group(bounds, **measures):
    return {
        f"{name} {label}": value
        for name, values in measures.items()
        for label, value in zip(labels(bounds), values, strict=True)
    }


@cache
def of_two(p, other):
    cross, start = crossed(p, other), crossed(p, p)["mean_age"]
    observed_over_expected = p.persons @ p.class_mx / (p.persons @ other.class_mx)
    return {
        "indirect_death_rate": 1000 * shares(other.persons) @ other.class_mx * observed_over_expected,
        "standardised_growth": 1000 * shares(other.persons) @ (p.own_births - p.class_mx),
        "by_mortality": crossed(other, p)["mean_age"] - start,
        "by_fertility": cross["mean_age"] - start,
        "by_both": crossed(other, other)["mean_age"] - start,
        **{name: 100 * cross[name] for name in ("under_15", "over_65", "dependency")},
        "mean_age": cross["mean_age"],
        "crossed_r": 1000 * cross["r"],
    }


@cache
def measures(members, sex):
    return of_one(both_sexes(members)[sex]) | of_couples(**both_sexes(members))


def figure(name, members, sex, age, against=()):
    sex = sex if sex in SEXES else "female"
    if against:
        return of_two(both_sexes(members)[sex], both_sexes(against)[sex])[name]
    found = measures(members, sex)
    return found[name] if name in found else found[f"{name} {age}"]


def canada(world, period):
    """The years of a printed period such as 1940-42, or the five-year period whose middle is nearest."""
    first, last = int(period[:4]), int(period[:2] + period[-2:])
    if world.step == 1:
        return tuple(world["CAN", year] for year in range(first, last + 1))
    return (min(world.history("CAN"), key=lambda p: abs(p.date - (first + last + 1) / 2)),)


@whole("published")
def published(world):
    for path in PRINTED.glob("*.csv"):
        for cell, line in enumerate(csv.DictReader(path.read_text(encoding="utf-8").splitlines()), 1):
            is_word = line["measure"] == "best_fit"
            printed, value, year = nan if is_word else float(line["printed"]), nan, nan
            if line["place"] == "Canada" and not line.get("against"):
                members = canada(world, line["period"])
                value, year = figure(line["measure"], members, line["sex"], line.get("age")), members[0].year
            numbers = {"printed": printed, "recomputed": value, "difference": value - printed, "year": year}
            yield {"table": path.stem, "cell": cell} | numbers


@whole("book_tables")
def book_tables(world):
    """The rows say which figure each holds."""

    def named(label):
        return (world.named(label.replace("Canada", "CAN").split("-")[0]),)

    rows = world.results["book_tables"].fillna({"against": ""})
    assert set(rows.table) == {path.stem for path in PRINTED.glob("*.csv")}
    for row in rows.itertuples():
        members = named(row.population)
        value = figure(row.measure, members, row.sex, row.age_group, row.against and named(row.against))
        found = {"value": nan, "word": value} if isinstance(value, str) else {"value": value}
        yield {"table": row.table, "cell": row.cell} | members[0].key | found
