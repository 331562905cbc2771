"""The analysis `cross`."""

from columns.plain import Line
from columns.registry import each, whole


def crossed(mortality, fertility):
    """The measures of the stable population with one line's person-years and another's births."""
    line = Line(mortality.L, fertility.own_births, mortality.n, mortality.mean_ages[-1])
    return line.structure(line.stable_at(line.r)) | {"r": line.r}


@whole("cross")
def cross(world):
    chosen = [world.named(label) for label in world.settings["cross"]["populations"]]
    for p in chosen:
        for other in chosen:
            named = {"fertility_location": other.location, "fertility_year": other.year}
            yield p.key | named | crossed(p.female, other.female)


@each("decomposition")
def decomposition(p):
    world = p.world
    references = world.history(world.settings["cross"]["reference"])
    bases = {
        "reference": min(references, key=lambda other: abs(other.year - p.year)),
        "previous": world[p.location, p.year - p.n],
    }
    for against, base in bases.items():
        old, new = base.female, p.female
        for measure, start in crossed(old, old).items():
            both, fertility, mortality = (
                crossed(*pair)[measure] - start for pair in ((new, new), (old, new), (new, old))
            )
            yield {
                "against": against,
                "measure": measure,
                "base_location": base.location,
                "base_year": base.year,
                "value": start + both,
                "base": start,
                "difference": both,
                "fertility": fertility,
                "mortality": mortality,
                "interaction": both - fertility - mortality,
            }
