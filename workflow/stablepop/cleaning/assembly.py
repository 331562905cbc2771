"""Bring the measures of populations with one layout onto common age groups, as batches."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from stablepop.cleaning import fertility, measures, open_ages
from stablepop.cleaning.fertility import Fertility
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.layout import Layout
from stablepop.cleaning.measures import Measures
from stablepop.cleaning.mortality import Mortality
from stablepop.cleaning.series import Schedule
from stablepop.demography.ages import pool
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, age_label
from stablepop.stages.batch.sorting import split_by_rows

_NO_AGES = np.empty(0, dtype=np.int64)


def assemble(layout: Layout, settings: Settings, report: Reporter) -> Iterator[Batch]:
    """One batch for each set of age groups that the populations bear. Those with errors are left out."""
    found = measures.measure(layout, settings, report)
    ages = _common([each.ages for each in found.dying.values()])
    step = _step(layout, [ages, *(size.ages for size in found.persons.values())], settings)
    ages = _abridged(ages) if step == 5 else ages
    if len(ages) == 1:
        message = "The age groups of the deaths and the population have no bound in common."
        report.add(True, "missing_age", message)
        return
    grids = [(ages, step), (_abridged(ages), 5), (_classes(ages, 5), 5)]
    plans = _plan(found, [bounds for bounds, _ in grids], report)
    measures.check(found, layout, report)
    for sex in found.bearing:
        schedule = layout.get(sex, "births", "fertility_rate")
        assert schedule is not None
        fertility.report_wide_groups(schedule, step, sex, report)
    if found.dying:
        _report_missing_parts(found, plans, np.array([bounds[1:2].sum() for bounds, _ in grids]), report)

    sound = np.flatnonzero(~report.failed)
    for rows in (sound[alike] for alike in split_by_rows(plans[sound])):
        grid, *highest = plans[rows[0]]
        ages, step = grids[grid]
        yield _batch(found.take(rows), ages, step, highest, layout.counted, report.take(rows))


def _plan(found: Measures, grids: list[np.ndarray], report: Reporter) -> np.ndarray:
    """By population: the finest of the `grids` that has no avoidable gap, then each sex's open age in it."""
    plans = np.zeros((len(report), 1 + len(found.dying)), dtype=np.int64)
    if not found.dying:
        return plans
    open_ages.report_coarser_sex(found.dying, report)
    gap = first = open_ages.first_gap(found.dying, grids[0])
    for number in (1, 2) if np.isfinite(gap).any() and len(grids[2]) else ():
        coarser = open_ages.first_gap(found.dying, grids[number])
        plans[np.isfinite(gap) & ((coarser > gap) if number == 2 else len(grids[1]) < len(grids[0])), 0] = (
            number
        )
        gap = coarser
    report.add(
        plans[:, 0] > 0,
        "ages_grouped",
        lambda row: f"Nobody is at risk at age {first[row]:.0f}, so five-year groups are used.",
        age=lambda row: int(first[row]),
    )
    for number in np.unique(plans[:, 0]):
        rows = np.flatnonzero(plans[:, 0] == number)
        dying = {sex: each.take(rows).on(grids[number]) for sex, each in found.dying.items()}
        plans[rows, 1:] = open_ages.find(dying, grids[number], found.extends, report.take(rows))
    return plans


def _batch(
    found: Measures,
    ages: np.ndarray,
    step: int,
    highest: list[int],
    counted: frozenset[tuple[str, str]],
    report: Reporter,
) -> Batch:
    own_ages = {
        sex: ages[: top + 1]
        for sex, top in zip(found.dying, highest, strict=True)
        if top != open_ages.SET_ASIDE
    }
    batch = Batch(max(own_ages.values(), key=len, default=_NO_AGES), _NO_AGES, step, found.fields)
    for sex, own in own_ages.items():
        dying = found.dying[sex].on(ages)
        dying, mended = (
            open_ages.close(dying, own, sex, report) if found.extends else (dying.on(own), np.False_)
        )
        batch = _with_mortality(batch, dying, mended, sex, ("deaths", sex) in counted)
    # The matrix is the women's, and closes where their table does.
    batch = _with_classes(batch, own_ages.get("female", batch.ages), found.persons, report)
    for sex, born in found.bearing.items():
        rates = born.rates_by(batch.classes, step)
        if sex == "female" and len(batch.ages):
            batch = batch.adding({"tfr": born.total(rates, step)})
        if len(batch.classes):
            batch = _with_fertility(batch, born, rates, sex, ("births", sex) in counted, report)
    return batch


def _common(grids: list[np.ndarray]) -> np.ndarray:
    return reduce(np.intersect1d, grids) if grids else _NO_AGES


def _step(layout: Layout, grids: list[np.ndarray], settings: Settings) -> int:
    mothers = layout.get("female", "births", "fertility_rate")
    single = all((np.diff(ages) == 1).all() for ages in grids) and (
        not mothers or fertility.is_by_single_age(mothers)
    )
    return 1 if single and settings["age_step"] != 5 else 5


def _classes(ages: np.ndarray, step: int) -> np.ndarray:
    """The matrix's classes within these bounds; none if a group is wider than the step or straddles it."""
    classes = np.arange(0, ages[-1] + 1, step) if len(ages) else _NO_AGES
    return classes if len(classes) > 1 and np.isin(classes, ages).all() else _NO_AGES


def _abridged(ages: np.ndarray) -> np.ndarray:
    classes = _classes(ages, 5)
    return np.union1d(classes, ages[(ages > 0) & (ages < 5)][:1]) if len(classes) else ages


def _report_missing_parts(
    found: Measures, plans: np.ndarray, first_widths: np.ndarray, report: Reporter
) -> None:
    width = first_widths[plans[:, 0]]
    report.add(
        width > 1,
        "infants_pooled",
        lambda row: f"The infants' share of the deaths at ages 0-{width[row] - 1} is modelled.",
        age=0,
    )
    # The women come first among the sexes.
    women = (plans[:, 1] != open_ages.SET_ASIDE) & ("female" in found.dying)
    fertile, counted = "female" in found.bearing, "population_female" in found.persons
    for where, code, lacking in (
        (~women, "life_tables_only", "female mortality, which the matrix needs"),
        (women & (not fertile), "life_tables_only", "fertility by age of mother, which the matrix needs"),
        (
            women & fertile & (not counted),
            "no_population",
            "female population to compare the stable one with",
        ),
    ):
        report.add(where, code, f"There is no {lacking}.", sex="female")


def _with_mortality(
    batch: Batch, dying: Mortality, mended: np.ndarray | np.bool, sex: str, counted: bool
) -> Batch:
    lowered = dying.ages[-1] if len(dying.ages) < len(batch.ages) else None
    marks = {"printed_to": lowered, "fitted_from": 0 if dying.is_split else dying.extended_from}
    fields = {name: np.full(len(batch), float(age)) for name, age in marks.items() if age is not None}
    if mended.any():
        fields["fitted_from"] = np.fmin(
            fields.get("fitted_from", np.nan), np.where(mended, dying.ages[-1], np.nan)
        )
    dying = dying.held_to(batch.ages)
    fields["mx"] = dying.rates
    if counted and dying.deaths is not None:
        fields |= {"deaths": dying.deaths, "exposure": dying.weights}
    return batch.adding({f"{name}_{sex}": values for name, values in fields.items()})


def _with_classes(batch: Batch, ages: np.ndarray, sizes: dict[str, Schedule], report: Reporter) -> Batch:
    if len(ages) and not len(_classes(ages, batch.step)):
        _report_irregular(ages, "mortality", "there is no matrix", None, report)
        return batch
    usable = {}
    for name, size in sizes.items():
        if len(_classes(size.ages, batch.step)):
            usable[name] = size
        elif name.count("_") == 1:
            _report_irregular(
                size.ages, "the population", "only its total is used", name.rpartition("_")[2], report
            )
    grids = [ages, *(size.ages for size in usable.values())]
    classes = _common([_classes(bounds, batch.step) for bounds in grids if len(bounds)])
    fields = {name: pool(size.values, size.ages, classes) for name, size in usable.items()}
    return replace(batch, classes=classes).adding(fields)


def _report_irregular(ages: np.ndarray, what: str, result: str, sex: str | None, report: Reporter) -> None:
    position = int(np.argmax(np.append(ages[:-1] // 5 != (ages[1:] - 1) // 5, True)))
    message = f"The group {age_label(ages, position)} of {what} does not fit five-year classes, so {result}."
    report.add(True, "irregular_ages", message, sex=sex, age=ages[position])


def _with_fertility(
    batch: Batch, born: Fertility, rates: np.ndarray, sex: str, counted: bool, report: Reporter
) -> Batch:
    beyond = (born.rates[:, batch.classes[-1] :] > 0).sum(axis=1) > 0
    message = f"Children are born within the open group {batch.classes[-1]}+, which the matrix cannot hold."
    report.add(
        beyond,
        "measure_unused",
        message,
        sex=sex,
        age=batch.classes[-1],
    )
    if sex == "female":
        report.add(beyond, "life_tables_only", message, sex=sex, age=batch.classes[-1])
    fields = {f"fertility_{sex}": rates}
    if counted and (births := born.births_by(batch.classes, batch.step)) is not None:
        fields[f"births_{sex}"] = births
    return batch.adding({name: np.where(beyond[:, None], np.nan, values) for name, values in fields.items()})
