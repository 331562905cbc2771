"""The analysis `causes`."""

from functools import cache
from itertools import pairwise, permutations

import numpy as np

from columns.plain import by_age, dominant, pooled, shares
from columns.registry import each

CAUSES = ("fertility", "mortality", "migration", "inherited")


def matrix(fertility, mortality):
    """Each is a list of (weight, population)."""
    A = sum(weight * p.female.A for weight, p in mortality)
    infants = sum(weight * p.female.L[0] for weight, p in mortality)
    A[0] = infants * sum(weight * p.female.A[0] / p.female.L[0] for weight, p in fertility)
    return A


def past(p):
    return [q for q in p.world.history(p.location) if 0 <= p.year - q.year <= 100]


def projected(p, on):
    persons = past(p)[0].female.persons if "inherited" in on else p.female.w
    for old, new in pairwise(past(p)):
        steps, closed = (new.year - old.year) // p.n, old.female.persons
        for i in range(steps):
            mixed = [(1 - (i + 0.5) / steps, old), ((i + 0.5) / steps, new)]
            persons = matrix(*(mixed if cause in on else [(1, p)] for cause in CAUSES[:2])) @ persons
            closed = matrix(mixed, mixed) @ closed
        if "migration" in on:
            persons = persons * new.female.persons / closed
    return pooled(shares(persons), p.classes, p.world.settings["dissimilarity_groups"])


@cache
def parts(p):
    """By age, in percentage points, as the mean over all orders."""
    world = cache(lambda on: projected(p, on))
    found = dict.fromkeys(CAUSES, 0)
    for order in permutations(CAUSES):
        for i, cause in enumerate(order):
            found[cause] += 100 * (world(frozenset(order[: i + 1])) - world(frozenset(order[:i]))) / 24
    groups = p.world.settings["dissimilarity_groups"]
    return found | {"excess": 100 * pooled(shares(p.female.persons) - p.female.w, p.classes, groups)}


def of_delta(p):
    return {cause: sum(np.sign(parts(p)["excess"]) * parts(p)[cause]) / 2 for cause in CAUSES}


@each("causes_by_age")
def causes_by_age(p):
    return by_age(p.world.settings["dissimilarity_groups"], **parts(p))


@each("causes")
def causes(p):
    yield of_delta(p) | {
        "dissimilarity": p.delta(p.female.persons, p.female.w),
        "since": past(p)[0].year,
        "longest_gap": max(new.year - old.year for old, new in pairwise(past(p))),
    }


def inertia(A, persons):
    left = dominant(A.T)[1]
    return left @ shares(persons) / (left @ dominant(A)[1])


@each("indicators")
def indicators(p):
    women = p.female
    replacement = np.vstack([women.A[0] / women.nrr, women.A[1:]])
    # The gaps are a geometric series in A / λ less its limit.
    limit = np.outer(women.w, women.v) / (women.v @ women.w)
    fading, same = women.A / women.root - limit, np.eye(len(limit))
    gaps = np.linalg.solve(same - fading, (same - limit) @ shares(women.persons))
    yield {f"dissimilarity_{cause}": part for cause, part in of_delta(p).items()} | {
        "momentum_stable": inertia(replacement, women.w),
        "momentum_nonstable": inertia(women.A, women.persons),
        "cohen_d1": sum(abs(gaps)),
    }
