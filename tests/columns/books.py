"""The analysis `published`: the measures of Keyfitz's tables, by his conventions."""

import csv
from cmath import exp, sqrt
from functools import cache, cached_property
from math import inf, log, nan, pi
from pathlib import Path

import numpy as np
from scipy import stats

from columns.cross import crossed
from columns.plain import (
    SEXES,
    Counts,
    LifeTable,
    Line,
    between,
    cumulants,
    delta,
    dominant,
    leslie,
    pooled,
    shares,
)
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
        self.table = iterated_table(self.mx, self.persons)
        L = pooled(self.table.nLx, AGES, CLASSES)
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


def ending_at(p, size):
    """The later first row goes to the last class, by the chance of living from there."""
    A = p.A[:size, :size].copy()
    A[0, -1] = sum(p.A[0, i] * p.L[i] / p.L[size - 1] for i in range(size - 1, len(p.L)))
    return A


def of_matrix(p):
    nine = ending_at(p, 9)
    root, w = dominant(nine)
    pairs = sorted((z for z in np.linalg.eigvals(nine) if z.imag > 0), key=lambda z: -z.real)
    cubed = np.linalg.matrix_power(nine, 3)
    small = np.array(
        [[sum(cubed[i : i + 3, j : j + 3] @ shares(w[j : j + 3])) for j in (0, 3, 6)] for i in (0, 3, 6)]
    )
    roots = sorted(np.linalg.eigvals(small), key=lambda z: (-abs(z), -z.imag))
    condensed = {
        "condensed_first_row": [*small[0], nan],
        "condensed_subdiagonal": [small[1, 0], small[2, 1], nan, nan],
        "condensed_root_real": [*np.real(roots), nan],
        "condensed_root_imag": [*np.imag(roots), nan],
        "condensed_r": [log(root) / 5, nan, nan, nan],
    }
    values = np.array([total_value(p, one) for one in np.eye(len(p.L))])
    found = {
        "lambda1": root,
        **by_group(BROAD, **condensed),
        **by_group(CLASSES, first_row=p.A[0], subdiagonal=[*np.diag(p.A, -1), 0], reproductive_value=values),
        **summed(group_population=p.persons / 1000, group_value=values * p.persons / 1000),
    }
    for k, z in zip((2, 4, 6, 8), [*pairs, *[complex(nan, nan)] * 4], strict=False):
        found |= {f"lambda{k}_real": z.real, f"lambda{k}_imag": z.imag}
    for method, r in (("matrix", p.matrix_roots[0].real), ("lotka", p.r)):
        found |= summed(**{f"stable_group_{method}": p.stable_at(r)}) | {
            f"birth_rate_{method}": 1000 * p.birth_rate(r),
            f"mean_age_{method}": shares(p.stable_at(r)) @ p.midpoints,
            f"generation_time_{method}": log(p.nrr) / r,
        }
    return found


def of_curves(p):
    mean, variance, kappa3, kappa4 = corrected_cumulants(p)
    raw, z, k = cumulants(p.phi, p.midpoints)[1], complex(log(p.nrr), 2 * pi), mean**2 / variance
    curves = {
        "normal": (stats.norm(mean, variance**0.5), (mean - sqrt(mean**2 - 2 * raw * z)) / raw),
        "wicksell": (stats.gamma(k, scale=mean / k), mean / raw * (exp(raw * z / mean**2) - 1)),
        "hadwiger": (stats.invgauss(1 / k, scale=mean * k), z / mean + raw * z**2 / (2 * mean**3)),
    }
    found = summed(phi=p.phi) | {"beta1": kappa3**2 / variance**3, "beta2": 3 + kappa4 / variance**2}
    for name, (curve, root) in curves.items():
        skew, excess = curve.stats("sk")
        found |= summed(**{f"phi_{name}": -p.nrr * np.diff(curve.sf([-inf, *CLASSES[1:], inf]))})
        found |= {f"beta1_{name}": skew**2, f"beta2_{name}": 3 + excess}
        found |= {f"{name}_r2_real": root.real, f"{name}_r2_imag": root.imag}
    return found | {"lotka_r2_real": p.lotka_roots[1].real, "lotka_r2_imag": p.lotka_roots[1].imag}


def of_life_table(p):
    return {
        "survival_to_50": p.table.at("lx", 50),
        "under_5_by_census": 1e5 * (1 - p.table.at("lx", 5)),
        **{f"life_kappa{k}": value for k, value in enumerate(cumulants(p.L, p.midpoints), 1)},
        **by_group(AGES, age_death_rate=1000 * p.mx),
    }


def under_5_by_births(p, sex):
    """Equations 10.4.8-10, solved for l1 and l5 together."""
    years = [each for each in p.world.history(p.location) if p.year - 5 <= each.year <= p.year][::-1]
    if len(years) < 6:
        return nan
    girls = np.array([sum(each.female.counts.births) / (1 + each.sex_ratio_at_birth) for each in years])
    births = girls * ([each.sex_ratio_at_birth for each in years] if sex == "male" else 1)
    deaths = pooled(getattr(p, sex).counts.deaths, p.world.ages, AGES)[:2]

    def expected(q):
        l1, l5 = 1 - q[0], 1 - sum(q)
        b = 5 * (l1 - l5) / (4 + l5 - 5 * l1)
        a = l1 * (1 + b) - b
        L = np.diff([a * x + b * (1 - a) * log(x + b) for x in range(6)])
        return [births[:2] @ -np.diff([1, L[0], l1]), births[1:] @ -np.diff([l1, *L[1:], l5])]

    q = deaths / births[0]
    for _ in range(50):
        q *= deaths / expected(q)
    return 1e5 * sum(q)


def summed(**measures):
    groups = [*zip(labels(CLASSES), CLASSES, [*CLASSES[1:], inf], strict=True)]
    groups += [("55+", 55, inf), ("65+", 65, inf), ("total", 0, inf)]
    return {
        f"{name} {label}": between(values, CLASSES, first, end)
        for name, values in measures.items()
        for label, first, end in groups
    }


def of_couples(female, male):
    r, s = female.r, female.s
    girls, male_deaths = female.birth_rate(r), male.birth_rate(r) - r
    women, men = female.persons, male.persons
    growth = {}
    for year in range(5, 101, 5):
        before = sum(men), sum(women)
        women = female.A @ women
        men = np.append(s * women[0] * male.L[0] / female.L[0], (male.A @ men)[1:])
        growth |= {
            f"male_growth_{year}": sum(men) / before[0],
            f"female_growth_{year}": sum(women) / before[1],
        }
    observed, stable = male.persons / female.persons, s * male.L / female.L
    return {
        **by_group(
            CLASSES, observed_ratio=observed, stable_ratio=stable, observed_over_stable=observed / stable
        ),
        **growth,
        **summed(men=male.persons, women=female.persons),
        **by_group(CLASSES, older_men_per_woman=np.roll(male.persons, -1) / female.persons),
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
        **by_group(AGES, death_rate_change=100 * (other.mx / p.mx - 1)),
    }


@cache
def measures(members, sex):
    p = both_sexes(members)[sex]
    return of_one(p) | of_matrix(p) | of_curves(p) | of_life_table(p) | of_couples(**both_sexes(members))


def figure(name, members, sex, age, against=()):
    sex = sex if sex in SEXES else "female"
    if name.startswith("cohort_"):
        # The chosen years are too late for a cohort to be followed; exports/test_published.py follows one.
        return nan
    if name == "under_5_by_births":
        return under_5_by_births(members[0], sex)
    found = of_two(both_sexes(members)[sex], both_sexes(against)[sex]) if against else measures(members, sex)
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
