"""The tables of `mortality` on lifespans."""

from itertools import pairwise

from columns.plain import by_age, pooled
from columns.registry import each


@each("lifespan_disparity")
def disparity(p):
    for own in p.sexes:
        t = own.table
        within = [
            t.ex[i] + t.ax[i] / (b - a) * (t.ex[i + 1] - t.ex[i]) for i, (a, b) in enumerate(pairwise(t.ages))
        ]
        lost = [*within, t.ex[-1]]
        for age in (0, 10, 65):
            older = range(t.ages.index(age), len(t.ages))
            deaths = [(t.dx[i] / t.at("lx", age), t.ages[i] + t.ax[i]) for i in older]
            e_dagger = sum(t.dx[i] * lost[i] for i in older) / t.at("lx", age)
            difference = sum(d * other * abs(x - y) for d, x in deaths for other, y in deaths)
            yield {
                "sex": own.sex,
                "age": age,
                "e_dagger": e_dagger,
                "entropy": e_dagger / t.at("ex", age),
                "gini": difference / (2 * t.at("ex", age)),
            }


def arriaga(base, t, bounds):
    """The direct and the indirect effect of each of the table's own groups, then summed."""
    parts = base.lx * (t.nLx / t.lx - base.nLx / base.lx)
    for i in range(len(t.ages) - 1):
        parts[i] += t.Tx[i + 1] * (base.lx[i] / t.lx[i] - base.lx[i + 1] / t.lx[i + 1])
    return pooled(parts, t.ages, bounds)


@each("life_expectancy_gaps")
def gaps(p):
    world = p.world
    bounds = [x for x in world.ages if x == 1 or x % 5 == 0]
    previous = world[p.location, p.year - p.n]
    references = world.history(world.settings["cross"]["reference"])
    reference = min(references, key=lambda other: abs(other.year - p.year))
    labels = {
        "previous_year": previous.year,
        "reference_location": reference.location,
        "reference_year": reference.year,
    }
    for i, own in enumerate(p.sexes):
        bases = {"other_sex": p.sexes[1 - i], "previous": previous.sexes[i], "reference": reference.sexes[i]}
        parts = {name: arriaga(base.table, own.table, bounds) for name, base in bases.items()}
        for row in by_age(bounds, **parts):
            yield row | labels | {"sex": own.sex}
