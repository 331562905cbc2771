"""The sex in a table of births: the child's, or that of the parent whose age is given."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.sources.tables.ages import Form, ages
from stablepop.sources.tables.cells import Cells, Values, summed
from stablepop.sources.tables.cube import constant
from stablepop.sources.tables.description import Ask, in_yaml
from stablepop.sources.tables.phrases import FERTILITY, facts

# Fathers are some three years older than mothers, while boys and girls have mothers of one age.
_LEAST_GAP_OF_PARENTS = 1.5
_MOST_GAP_OF_CHILDREN = 0.4
_SPREAD = 6  # of the ages at which children are born, in years
_STANDARD_ERRORS = 3
# Beside no more girls than this, boys that have no row were none; and the other way round.
_FEW = 10
_ENOUGH_FOR_A_RATIO = 1000


def by_parent(cells: Cells, *, absent_is_zero: bool) -> list[Cells]:
    """The cells, with boys and girls added and their ratio beside them where the sex is the child's."""
    born = next((each for each in cells.values if each.measure in FERTILITY), None)
    if born is None:
        return [cells]
    sex = cells.get("sex")
    present = set(sex.used(born.numbers > 0))
    key = "child" if sex.meant == "child" else "parent" if sex.meant == "parent" else facts(sex.meant).key
    if key != "parent" and (key == "child" or {"female", "male"} <= present):
        inferred = key != "child" and not (cells.parent and not cells.tidy)
        if not inferred or _are_sons(cells, born):
            return _added(cells, born, inferred, absent_is_zero)
    if cells.parent == "male" and not present & {"female", "male"}:
        return [replace(cells, labels=cells.labels | {"sex": constant("", "male", len(cells))})]
    if present == {"male"} and key != "parent" and cells.parent != "male" and not cells.tidy:
        raise _question(cells)
    return [cells]


def _are_sons(cells: Cells, born: Values) -> bool:
    """Whether the births on male rows are boys, by their number and the age at which they are born."""
    if born.measure != "births":
        return False
    sex, age = cells.get("sex"), cells.get("age")
    groups = ages(age.texts)
    lower = age.each(
        [each.lower if each.form in (Form.BARE, Form.RANGE, Form.OPEN) else -1 for each in groups], int
    )
    population = cells.key("sex", "age", "width")
    own = [sex.where(name.__eq__) & (born.numbers > 0) & (lower >= 0) for name in ("female", "male")]
    shared = np.isin(population, population[own[0]]) & np.isin(population, population[own[1]])
    if not shared.any():
        return False
    counts, means, variances = [], [], []
    for rows in (each & shared for each in own):
        weights, years = born.numbers[rows], np.maximum(lower[rows], 10)
        counts.append(weights.sum())
        means.append(np.average(years, weights=weights))
        variances.append(_SPREAD**2 / counts[-1])
    gap, slack = means[1] - means[0], _STANDARD_ERRORS * np.sqrt(sum(variances))
    excess, chance = np.log(counts[1] / counts[0]), _STANDARD_ERRORS * np.sqrt(1 / counts[0] + 1 / counts[1])
    children = abs(gap) <= _MOST_GAP_OF_CHILDREN + slack and 0.01 - chance <= excess <= 0.25 + chance
    # Each birth has one mother and one father.
    if not children or abs(excess) < 1e-9:
        return False
    if gap + slack >= _LEAST_GAP_OF_PARENTS:
        raise _question(cells)
    return True


def _question(cells: Cells) -> Exception:
    name = cells.get("sex").name or "sex"
    cause = "the sex of the births is ambiguous: it may be that of the child or of the parent"
    return cells.site.question(None, Ask(cause, "columns", f"{{{in_yaml(name)}: child}}", "or `parent`"))


def _added(cells: Cells, born: Values, inferred: bool, absent_is_zero: bool) -> list[Cells]:
    others = replace(cells, values=[each for each in cells.values if each.measure not in FERTILITY])
    births = replace(cells, values=[each for each in cells.values if each.measure in FERTILITY])
    sex, key = cells.get("sex"), pd.factorize(cells.key("sex"))[0]
    girls, boys, both = (sex.where(name.__eq__) & born.filled() for name in ("female", "male", "both"))
    if not both.any() and not (girls.any() and boys.any()):
        cause = f"has the births of {'girls' if girls.any() else 'boys'} only"
        raise cells.site.error(None, cause, "Download both sexes, or their total.")
    has_girls, has_boys, has_both = (np.bincount(key, each)[key] > 0 for each in (girls, boys, both))
    half = ~has_both & (has_girls != has_boys) & (born.numbers > _FEW) & (not absent_is_zero)
    births = replace(
        births, values=[each._replace(numbers=np.where(half, np.nan, each.numbers)) for each in births.values]
    )
    kept = np.where(has_both, both, born.filled() | ~(has_girls | has_boys))
    births = summed(births.take(kept), key[kept])
    births.labels["sex"] = constant("", cells.parent or "female", len(births))
    if inferred:
        message = (
            "the births on the male rows are as many and as early as sons are, so boys and girls are added."
        )
        births = births.flagged("births_by_sex_of_child", message)
    given = any(each.measure == "sex_ratio_at_birth" for each in others.values)
    # A ratio that was itself the evidence for sons is no finding about them.
    ratios = [] if given or inferred or born.measure != "births" else [_sex_ratios(cells, born, girls, boys)]
    return [each for each in (births, others, *ratios) if each.values and each.numbered().any()]


def _sex_ratios(cells: Cells, born: Values, girls: np.ndarray, boys: np.ndarray) -> Cells:
    age = cells.get("age")
    total = age.each([each.form is Form.TOTAL for each in ages(age.texts)], bool) | (age.codes == 0)
    _, first, population = np.unique(cells.key("sex", "age", "width"), return_index=True, return_inverse=True)
    # Groups may overlap, so a published total is best.
    rows = (
        total
        == (np.bincount(population, total & girls) * np.bincount(population, total & boys) > 0)[population]
    )
    female, male = (
        np.bincount(population, np.nan_to_num(born.numbers) * (each & rows)) for each in (girls, boys)
    )
    ratio = np.divide(male, female, out=np.zeros_like(male), where=female > 0)
    # Among few births an odd ratio is chance, and would be taken for a fault.
    sound = (ratio > 0) & ((female + male >= _ENOUGH_FOR_A_RATIO) | ((ratio >= 0.9) & (ratio <= 1.25)))
    ratios = cells.take(first[sound])
    values = Values("sex_ratio_at_birth", born.heading, ratio[sound], constant("", "", len(ratios)))
    labels = {role: each for role, each in ratios.labels.items() if role not in ("sex", "age", "width")}
    return replace(ratios, labels=labels, values=[values])
