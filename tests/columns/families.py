"""The analysis `families`."""

from functools import cache
from math import floor, nan

import numpy as np
from scipy import stats

from columns.plain import delta, shares, solve
from columns.registry import each


class Families:
    def __init__(self, p):
        settings = p.world.settings["families"]
        self.observed, self.bound = shares(p.parities), len(p.parities) - 1
        self.spread = np.append(self.observed[:-1], self._open_group(settings["open_group_excess"]))
        self.children = np.arange(len(self.spread))
        self.mean = self.spread @ self.children
        self.variance = self.spread @ (self.children - self.mean) ** 2
        self.shape = self.mean**2 / (self.variance - self.mean)
        self.ratio = 1 - (1 - self.observed[0]) / self.mean
        self.survival = p.female.table.at("lx", settings["survival_age"])
        self.grown_daughter = self.survival / (1 + p.sex_ratio_at_birth)

    def _open_group(self, excess):
        before, size = self.observed[-2:]
        if excess is not None:
            return size * np.array([*[0] * floor(excess), 1 - excess % 1, excess % 1])

        def tail(c):
            return before * np.cumprod(c / np.arange(self.bound, 60))

        return tail(solve(lambda c: sum(tail(c)) - size, 0, 20))

    def laws(self):
        closed = np.arange(self.bound)
        mothers = (1 - self.observed[0]) * stats.geom(1 - self.ratio).pmf(closed[1:])
        laws = {
            "poisson": stats.poisson(self.mean).pmf(closed),
            "negative_binomial": stats.nbinom(self.shape, self.mean / self.variance).pmf(closed),
            "geometric": [self.observed[0], *mothers],
        }
        return {name: [*law, 1 - sum(law)] for name, law in laws.items()}

    def dies_out(self, s, sizes):
        """The chance that a woman's line does, if each grown daughter's does with the chance s."""
        return sum(share * (1 - self.grown_daughter * (1 - s)) ** n for n, share in enumerate(sizes))

    def extinction(self, sizes):
        if sizes @ np.arange(len(sizes)) * self.grown_daughter <= 1:
            return 1
        return solve(lambda s: self.dies_out(s, sizes) - s, 0, 0.999)


of = cache(Families)


@each("families")
def families(p):
    own = of(p)
    none, one = (own.spread @ stats.binom.pmf(k, own.children, own.grown_daughter) for k in (0, 1))
    yield {
        "women": sum(p.parities),
        "childless": own.observed[0],
        "mean_children": own.mean,
        "variance_children": own.variance,
        "open_group_children": np.average(own.children[own.bound :], weights=own.spread[own.bound :]),
        "negative_binomial_shape": own.shape,
        "negative_binomial_rate": own.shape / own.mean,
        "geometric_ratio": own.ratio,
        **{f"misfit_{name}": delta(own.observed, law) for name, law in own.laws().items()},
        "daughter_survival": own.survival,
        "mean_daughters": own.mean * own.grown_daughter,
        "extinction": own.extinction(own.spread),
        "extinction_geometric": min(1, none / (1 - one / (1 - none))),
        "extinction_at_most": own.extinction(own.observed),
    }


@each("family_sizes")
def family_sizes(p):
    own = of(p)
    for n, women in enumerate(p.parities):
        yield {
            "children": n,
            "or_more": n == own.bound,
            "women": women,
            "observed": own.observed[n],
            "progression_ratio": sum(p.parities[n + 1 :]) / sum(p.parities[n:]) if n < own.bound else nan,
            **{name: law[n] for name, law in own.laws().items()},
        }


@each("line_extinction")
def line_extinction(p):
    own, extinct = of(p), 0
    for generation in range(1, p.world.settings["families"]["generations"] + 1):
        extinct = own.dies_out(extinct, own.spread)
        yield {"generation": generation, "extinct": extinct}
