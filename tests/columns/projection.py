"""The analysis `projection`."""

from functools import cache

import numpy as np

from columns.plain import by_age, dominant, leslie, shares, structure
from columns.registry import whole


def matrices(mortality, fertility, factor=1):
    """The women's matrix, the men's without births, and the boys for each girl in the first class."""
    women, men = mortality.female.L, mortality.male.L
    boys = fertility.sex_ratio_at_birth * men[0] / women[0]
    return leslie(women, factor * fertility.female.own_births), leslie(men, 0 * men), boys


def final_matrices(p, scenario):
    if scenario["target"] in (None, "replacement"):
        return matrices(p, p, 1 / p.female.nrr if scenario["target"] else 1)
    other = p.world.named(f"{scenario['target']} {scenario['target_year'] or ''}")
    taken = {"both": (other, other), "fertility": (p, other), "mortality": (other, p)}
    return matrices(*taken[scenario["target_rates"]])


def compounded(percent, years):
    if not isinstance(percent, list):
        return (1 + percent / 100) ** (years / 5)
    return np.prod([(1 + change / 100) ** np.clip(years / 5 - i, 0, 1) for i, change in enumerate(percent)])


def changed(A, fertility, mortality):
    survivors = np.where(A[1:] > 0, 1 - mortality * (1 - A[1:]), 0)
    return np.vstack([fertility * A[0], survivors])


def migrants(own, scenario):
    """A year's net arrivals of one sex, by class."""
    x = own.midpoints
    rates = 0.02 * np.exp(-0.1 * x) + 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20))) + 0.003
    total = scenario["migrants"] / 2 + scenario["migration_rate"] * sum(own.persons)
    return total * shares(own.persons * rates)


def path(p, scenario, horizon):
    """By the years ahead: the women, the men, and the women's matrix that led there."""
    women, men = p.female.persons, p.male.persons
    found = {0: (women, men, p.female.A)}
    ends = list(zip(matrices(p, p), final_matrices(p, scenario), strict=True))
    s = scenario["transition"] / p.n
    for i in range(horizon // p.n):
        w = i * (i + 1) * (3 * s - 2 * i + 2) / (s * (s + 1) * (s + 2)) if i < s else 1
        A, B, boys = ((1 - w) * first + w * last for first, last in ends)
        fertility, mortality, migration = (
            compounded(scenario[f"{of}_change"], (i + 0.5) * p.n)
            for of in ("fertility", "mortality", "migration")
        )
        A, B = changed(A, fertility, mortality), changed(B, fertility, mortality)
        women, men = A @ women, B @ men
        men[0] = boys * women[0]
        women = women + p.n * migration * migrants(p.female, scenario)
        men = men + p.n * migration * migrants(p.male, scenario)
        found[(i + 1) * p.n] = women, men, A
    return found


@cache
def dates(world, every):
    """The key, base population and state of each row."""
    settings = world.settings["projection"]
    years, horizon = settings["base_years"], settings["horizon"]
    latest = [world.named(location) for location in world.locations]
    return [
        (p.key | {"scenario": name, "years_ahead": ahead}, p, *state)
        for p in (latest if years == "latest" else [p for p in world.populations if p.year in years])
        for name, scenario in settings["scenarios"].items()
        for ahead, state in path(p, scenario, horizon).items()
        if ahead % settings[every] == 0 or ahead == horizon
    ]


@whole("projections")
def projections(world):
    for key, p, women, men, A in dates(world, "every"):
        ages = structure(women + men, p.classes, p.female.midpoints)
        yield key | {
            "date": p.date + key["years_ahead"],
            "population_female": sum(women),
            "population_male": sum(men),
            "relative_size": sum(women) / sum(p.female.persons),
            "dissimilarity": p.delta(women, dominant(A)[1]),
            **{name: ages[name] for name in ("under_15", "over_65", "dependency")},
            "sex_ratio": sum(men) / sum(women),
        }


@whole("projection_ages")
def projection_ages(world):
    for key, p, women, men, _ in dates(world, "ages_every"):
        for row in by_age(p.classes, population_female=women, population_male=men):
            yield key | row
