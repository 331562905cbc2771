"""The analysis `quality`. The worlds' ages are not heaped, so each index is small but its own."""

from functools import cache
from itertools import pairwise
from math import exp, log, nan, sqrt
from statistics import mean, pstdev

import numpy as np
from scipy.special import exp1

from columns.across_years import tabulated
from columns.plain import SEXES, between, solve
from columns.registry import NEED_SINGLE_AGES, each, whole

FIVES = list(range(0, 86, 5))
NEED_SINGLE_AGES["quality"] = ["whipple", "whipple_se", "myers", "myers_last_age", "bachi"]
NEED_SINGLE_AGES["digit_preference"] = ["year", "digit", "percent"]


def blended(persons):
    """Myers's own way: the sum of ten counts by last digit, which start at the ages 10 to 19."""
    sums = [
        sum(persons[x] for s in range(10) for x in range(10 + s, 80 + s) if x % 10 == d) for d in range(10)
    ]
    return [100 * each / sum(sums) for each in sums]


def bachi_share(persons, digit):
    first = next(x for x in range(23, 28) if x % 5 == digit % 5)
    ranges = [range(start, start + 50) for start in (first, first + 1)]
    return mean(100 * sum(persons[x] for x in r if x % 10 == digit) / sum(persons[r]) for r in ranges)


def age_ratio_score(own):
    N = own.on(own.persons, FIVES)
    return mean(abs(100 * N[i] / mean([N[i - 1], N[i + 1]]) - 100) for i in range(1, 14))


@each("quality")
def quality(p):
    women, men = (own.on(own.persons, FIVES)[:15] for own in p.sexes)
    sex_ratio = mean(abs(a - b) for a, b in pairwise(100 * men / women))
    accuracy = 3 * sex_ratio + sum(map(age_ratio_score, p.sexes))
    total = sum(sum(own.persons) for own in p.sexes)
    for own in p.sexes:
        row = {
            "sex": own.sex,
            "age_ratio_score": age_ratio_score(own),
            "sex_ratio_score": sex_ratio,
            "age_sex_accuracy": accuracy,
            "age_sex_accuracy_adjusted": accuracy - max(3500 / sqrt(total) - 3.5, 0),
        }
        if p.n == 1:
            adults = between(own.persons, own.classes, 23, 63)
            row |= {
                "whipple": 500 * sum(own.persons[25:61:5]) / adults,
                "whipple_se": 500 * sqrt(0.2 * 0.8 / adults),
                "myers": sum(max(share - 10, 0) for share in blended(own.persons)),
                "myers_last_age": 89,
                "bachi": sum(abs(bachi_share(own.persons, digit) - 10) for digit in range(10)) / 2,
            }
        yield row


@each("digit_preference")
def digit_preference(p):
    for own in p.sexes if p.n == 1 else ():
        yield from ({"sex": own.sex, "digit": d, "percent": x} for d, x in enumerate(blended(own.persons)))


def gompertz_years(hazard, first):
    """Person-years from an age on, for one person at age 0."""
    return 10 * exp(10 * hazard) * exp1(10 * hazard * exp(first / 10))


def open_expectancy(persons, r):
    """Gompertz's law that fits the open group to the one below, with a straight line to weigh its growth."""

    def misfit(hazard):
        years = gompertz_years(hazard, 0)
        t = (np.arange(2000) + 0.5) / 2000
        above = persons[-1] / np.average(np.exp(-r[-1] * 2 * years * t), weights=1 - t)
        return log(above / (persons[-2] * exp(-2.5 * r[-2])) * (gompertz_years(hazard, -5) / years - 1))

    return gompertz_years(solve(misfit, 0.02, 1), 0)


def extinct(first, second, deaths, r):
    persons = np.sqrt(first * second)
    z = r[-1] * open_expectancy(persons, r)
    N = [deaths[-1] * (exp(z) - z**2 / 6)]
    for i in reversed(range(17)):
        N.insert(0, N[0] * exp(5 * r[i]) + deaths[i] * exp(2.5 * r[i]))
    return {x: 2.5 * (N[i] + N[i + 1]) / persons[i] for i, x in enumerate(FIVES[:-1])}


def balance(first, second, deaths, years, fitted):
    """The points by age, and the line's intercept and slope."""
    X, Y = {}, {}
    for i, x in list(enumerate(FIVES))[1:-1]:
        lived, grown = sqrt(sum(first[i:]) * sum(second[i:])), (sum(second[i:]) - sum(first[i:])) / years
        X[x], Y[x] = sum(deaths[i:]) / lived, (sqrt(first[i - 1] * second[i]) / 5 - grown) / lived
    slope = pstdev(Y[x] for x in fitted) / pstdev(X[x] for x in fitted)
    return X, Y, mean(Y[x] - slope * X[x] for x in fitted), slope


def from_one_census(own, fitted):
    persons, deaths = own.on(own.persons, FIVES), own.on(own.deaths, FIVES) / own.n
    X, Y, a, b = balance(persons, persons, deaths, 1, fitted)
    ratios = extinct(persons, persons, deaths, [a] * len(FIVES))
    summary = {"brass": 1 / b, "brass_growth": a, "preston_coale": tabulated(mean(ratios[x] for x in fitted))}
    line = {x: a + b * X[x] for x in fitted}
    by_age = {"brass_death_rate": X, "brass_entry_rate": Y, "brass_line": line, "preston_coale": ratios}
    return summary if sum(persons[:3]) >= 0.35 * sum(persons) else {}, by_age


def from_two_censuses(p, sex, fitted):
    history = p.world.history(p.location)
    later, years = history[history.index(p) :], {q.year for q in history}
    last = next((q for q in later if q.year == p.year + 5 or (q.year > p.year and p.n == 5)), None)
    if last is None:
        spanned = any(year + 5 in years for year in years if year < p.year)
        # Counts a year apart have their dates and no estimate.
        return {} if spanned or len(later) == 1 else {"start": p.date, "end": later[1].date}, {}
    years, within = last.year - p.year, [getattr(q, sex) for q in later if q.year <= last.year]
    persons = np.array([own.on(own.persons, FIVES) for own in within])
    inside = np.array([0.5, *[1] * (len(within) - 2), 0.5])
    rates = inside @ [own.on(own.deaths, FIVES) / p.n for own in within] / (inside @ persons)
    first, second = persons[0], persons[-1]
    deaths = rates * np.sqrt(first * second)
    X, Y, a, b = balance(first, second, deaths, years, fitted)
    ratios = {
        name: extinct(opening, second, deaths, np.log(second / opening) / years)
        for name, opening in (("extinct_generations", first), ("combined", first / exp(a * years)))
    }
    summary = {name: tabulated(mean(own[x] for x in fitted)) for name, own in ratios.items()}
    summary |= {"start": p.date, "end": last.date, "intercept": a, "slope": b}
    summary |= {"census_ratio": exp(a * years), "growth_balance": exp(-abs(a) * years / 2) / b}
    line = {x: a + b * X[x] for x in fitted}
    return summary, {"death_rate": X, "entry_less_growth": Y, "line": line, **ratios}


@cache
def estimates(p, sex):
    fitted = range(*p.world.settings["completeness_fit_ages"], 5)
    one, two = from_one_census(getattr(p, sex), fitted), from_two_censuses(p, sex, fitted)
    stable = one[0] and abs(log(one[0]["brass"] * two[0].get("slope", 1 / one[0]["brass"]))) <= log(1.15)
    ages = {"first_age": fitted[0], "last_age": fitted[-1] + 4}
    return ages | (one[0] if stable else {}) | two[0], one[1] | two[1]


@whole("completeness")
def completeness(world):
    return (p.key | {"sex": sex} | estimates(p, sex)[0] for p in world.populations for sex in SEXES)


@each("completeness_by_age")
def completeness_by_age(p):
    for own in p.sexes:
        for x in FIVES[1:-1]:
            row = {name: values.get(x, nan) for name, values in estimates(p, own.sex)[1].items()}
            ratios = row.keys() & {"extinct_generations", "combined", "preston_coale"}
            yield {"sex": own.sex, "age": x} | row | {name: tabulated(row[name]) for name in ratios}
