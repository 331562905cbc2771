"""The tables of `kin.years`, by whole matrices whose blocks are the sexes."""

from functools import cache
from math import nan

import numpy as np
from scipy.linalg import block_diag

from columns import splitting
from columns.kin import AGES, close, descent
from columns.plain import shares
from columns.registry import each

SIZE = len(AGES)
KINDS = ["mother", "grandmother", "great_grandmother", "daughters", "granddaughters"]
KINDS += ["sisters", "nieces", "aunts", "cousins"]
OF_BOTH_SEXES = ["parents", "grandparents", "great_grandparents", "children", "grandchildren"]
OF_BOTH_SEXES += ["siblings", "nieces_and_nephews", "aunts_and_uncles", "cousins"]


class Rates:
    """U, and F by all parents and by mothers alone. `parents` has each sex's shares of the births by age."""

    def __init__(self, U, F, parents):
        self.U, self.F, self.parents = U, F, parents
        self.by_mothers = F * (np.arange(len(F)) < SIZE)

    def at_birth(self, k):
        """`k` has a column for each age of the woman."""
        mothers, either = self.parents[0], sum(self.parents)
        return {
            "mother": np.concatenate(self.parents),
            "grandmother": k["mother"] @ either,
            "great_grandmother": k["grandmother"] @ either,
            "sisters": k["daughters"] @ mothers,
            "nieces": k["granddaughters"] @ mothers,
            "aunts": k["sisters"] @ either,
            "cousins": k["nieces"] @ either,
        }

    def born(self, k):
        return {
            "daughters": self.F[:, :SIZE],
            "granddaughters": self.F @ k["daughters"],
            "sisters": self.by_mothers @ k["mother"],
            "nieces": self.F @ k["sisters"],
            "aunts": self.by_mothers @ k["grandmother"],
            "cousins": self.F @ k["aunts"],
        }

    def step(self, k, lost):
        """A year on: the living, the deaths and all losses, each by the kin's age and hers."""
        at_birth, born, nobody = self.at_birth(k), self.born(k), np.zeros(len(self.U))
        dying = {kind: np.c_[nobody, ((1 - self.U.sum(axis=0)) * k[kind].T).T[:, :-1]] for kind in KINDS}
        living = {
            kind: np.c_[at_birth.get(kind, nobody), (self.U @ k[kind] + born.get(kind, 0))[:, :-1]]
            for kind in KINDS
        }
        return living, dying, {kind: np.c_[nobody, lost[kind][:, :-1]] + dying[kind] for kind in KINDS}

    def always(self):
        k = dict.fromkeys(KINDS, np.zeros((len(self.U), SIZE)))
        for kind in ["daughters", "granddaughters", *KINDS[:3], *KINDS[5:]]:
            births = self.born(k).get(kind, 0 * k[kind])
            by_age = [self.at_birth(k).get(kind, np.zeros(len(self.U)))]
            for x in AGES[:-1]:
                by_age.append(self.U @ by_age[x] + births[:, x])
            k[kind] = np.transpose(by_age)
        dying = self.step(k, k)[1]
        return k, dying, {kind: dying[kind].cumsum(axis=1) for kind in KINDS}


def survival_and_births(A):
    return np.vstack([0 * A[0], A[1:]]), np.vstack([A[0], 0 * A[1:]])


@cache
def female_line(p):
    women = descent(p.female)
    return Rates(*survival_and_births(women.A), [shares(women.A[0] * women.w)]).always()


def rows(state, names=KINDS, part=slice(None), living_too=True):
    for kind, name in zip(KINDS, names, strict=True):
        living, deaths, lost = (each[kind][part] for each in state)
        ages = np.arange(len(living)) % SIZE
        for x in AGES[::5]:
            row = {"kin": name, "focal_age": x}
            row |= {"deaths": close(sum(deaths[:, x])), "lost": close(sum(lost[:, x]))}
            count = sum(living[:, x])
            mean_age = ages @ living[:, x] / count if count else nan
            yield row | ({"living": close(count), "mean_age": close(mean_age)} if living_too else {})


@each("kin_lost")
def kin_lost(p):
    return rows(female_line(p), living_too=False)


@each("kin_both_sexes")
def kin_both_sexes(p):
    lines = [descent(own) for own in p.sexes]
    newborn = [line.L[0] * own.share_of_births for line, own in zip(lines, p.sexes, strict=True)]
    children = [line.A[0] / each for line, each in zip(lines, newborn, strict=True)]
    U, F = block_diag(*(survival_and_births(line.A)[0] for line in lines)), np.zeros((2 * SIZE, 2 * SIZE))
    F[::SIZE] = np.outer(newborn, np.concatenate(children))
    parents = [shares(line.L * line.A[0] / lines[0].root ** np.array(AGES)) for line in lines]
    state = Rates(U, F, parents).always()
    for sex, part in (("female", slice(SIZE)), ("male", slice(SIZE, None)), ("both", slice(None))):
        yield from (row | {"sex": sex} for row in rows(state, OF_BOTH_SEXES, part))


@each("kin_changing")
def kin_changing(p):
    history, year = p.world.history(p.location), p.year + p.n // 2
    history = [q for q in history if q.year <= p.year]
    lines = [descent(q.female) for q in history]
    newborn = [line.L[0] * q.female.share_of_births for line, q in zip(lines, history, strict=True)]
    women = [
        q.female.persons[:-1] if p.n == 1 else [*splitting.fifths(q.female.persons[:-1])] for q in history
    ]
    women = [np.pad(each, (0, SIZE - len(each))) for each in women]

    def rates(t, stable=False):
        weights = [np.interp(t + 0.5, [q.date for q in history], own) for own in np.eye(len(history))]
        mixed = [(weight, i) for i, weight in enumerate(weights) if weight]
        U = sum(weight * survival_and_births(lines[i].A)[0] for weight, i in mixed)
        F = sum(weight * survival_and_births(lines[i].A)[1] / newborn[i] for weight, i in mixed)
        persons = lines[0].w if stable else sum(weight * women[i] for weight, i in mixed)
        return Rates(U, F * np.dot(weights, newborn), [shares(F[0] * persons)])

    state = rates(history[0].year, stable=True).always()
    for t in range(history[0].year, year):
        state = rates(t).step(state[0], state[2])
    return (row | {"years_known": year - history[0].year} for row in rows(state))
