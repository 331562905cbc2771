"""Bring the measures of populations with one layout onto common age groups, as batches."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce
from itertools import product

import numpy as np

from stablepop.demography.ages import pool
from stablepop.demography.life_table import Sex
from stablepop.settings import Settings
from stablepop.sources.observations import ALL_SEXES, SEXES
from stablepop.stages.batch import DEFAULT_SEX_RATIO, TABLE_SEXES, Batch, age_label
from stablepop.stages.cleaning import fertility, mortality, old_ages, plausibility, sizes, unused
from stablepop.stages.cleaning.fertility import Fertility
from stablepop.stages.cleaning.findings import Reporter
from stablepop.stages.cleaning.layout import Layout
from stablepop.stages.cleaning.mortality import Mortality
from stablepop.stages.cleaning.series import Schedule
from stablepop.stages.shared.keys import split_by

_NO_AGES = np.empty(0, dtype=np.int64)


def assemble(layout: Layout, settings: Settings, report: Reporter) -> Iterator[Batch]:
    """One batch for each open age that the populations turn out to bear. Those with errors are left out."""
    persons = {name: size for sex in ALL_SEXES for name, size in sizes.given(layout, sex, report).items()}
    exposures = {sex: sizes.exposure(layout, sex, persons) for sex in ALL_SEXES}
    dying = {sex: found for sex in TABLE_SEXES if (found := _mortality(layout, sex, exposures[sex], report))}
    persons = _whole(sizes.sound(persons, layout, report), dying, report)
    bearing = {sex: born for sex in SEXES if (born := _fertility(layout, sex, exposures[sex], report))}
    fields = {**layout.labels, **_sex_ratio(layout, report), **_parity(layout, report)}

    ages = _common([each.ages for each in dying.values()])
    step = _step(layout, [ages, *(size.ages for size in persons.values())], settings)
    ages = _abridged(ages) if step == 5 else ages
    if len(ages) == 1:
        report.add(
            True, "missing_age", "The age groups of the deaths and the population have no bound in common."
        )
        return
    mortality.report_coarser_sex(dying, report)
    dying = {sex: each.on(ages) for sex, each in dying.items()}
    highest = mortality.common_open_age(dying, ages, report)
    for sex, each in dying.items():
        plausibility.check_mortality(each, highest, sex, report)
        if spare := layout.get(sex, "spare_death_rate"):
            by_year = np.repeat(each.rates[:, :-1], np.diff(ages), axis=1)
            unused.compare(by_year, spare, "death_rate", each.files, sex, report)
    for sex, born in bearing.items():
        schedule = layout.get(sex, "births", "fertility_rate")
        assert schedule is not None
        plausibility.check_fertility(born, schedule.files, sex, report)
        if len(_classes(ages, step)):
            fertility.report_wide_groups(schedule, step, sex, report)
        if spare := layout.get(sex, "spare_fertility_rate"):
            unused.compare(born.rates, spare, "fertility_rate", schedule.files, sex, report)
    _report_missing_parts(set(dying), set(bearing), set(persons), ages, report)

    sound = np.flatnonzero(~report.failed)
    for rows in (sound[alike] for alike in split_by(highest[sound])):
        own_ages = ages[: highest[rows[0]] + 1]
        batch = Batch(own_ages, _NO_AGES, step, {name: values[rows] for name, values in fields.items()})
        for sex, each in dying.items():
            batch = _with_mortality(
                batch, each.take(rows).on(own_ages), sex, ("deaths", sex) in layout.counted
            )
        batch = _with_classes(
            batch, {name: size.take(rows) for name, size in persons.items()}, report.take(rows)
        )
        for sex, born in bearing.items() if len(batch.classes) else ():
            batch = _with_fertility(
                batch, born.take(rows), sex, ("births", sex) in layout.counted, report.take(rows)
            )
        yield batch


def _mortality(layout: Layout, sex: Sex, exposure: Schedule | None, report: Reporter) -> Mortality | None:
    if (deaths := layout.get(sex, "deaths")) and exposure:
        dying, stops = mortality.from_counts(deaths, exposure, sex, report), deaths.stops or exposure.stops
    elif rates := layout.get(sex, "death_rate", "life_table_rate"):
        dying, stops = mortality.from_rates(rates, exposure, sex, report), rates.stops
    elif table := layout.get(sex, "qx", "lx"):
        measure, rule = "qx" if layout.get(sex, "qx") else "lx", layout.labels["infant_rule"][0]
        return old_ages.from_life_table(table, measure, exposure, sex, rule, report)
    else:
        return None
    return old_ages.extend(dying, sex, report) if stops and len(dying.ages) > 1 else dying


def _whole(persons: sizes.Sizes, dying: Mapping[Sex, Mortality], report: Reporter) -> sizes.Sizes:
    """The sizes of the two sexes, where they have their oldest ages or mortality to estimate those by."""
    whole = {}
    for (name, size), sex in product(persons.items(), TABLE_SEXES[:2]):
        if not name.endswith(f"_{sex}"):
            continue
        if not size.stops:
            whole[name] = size
        elif own := dying.get(sex) or dying.get("both"):
            whole[name] = old_ages.extend_size(size, own)
            if name == f"population_{sex}":
                old_ages.report_size(size, sex, report)
    return whole


def _fertility(layout: Layout, sex: str, exposure: Schedule | None, report: Reporter) -> Fertility | None:
    if (births := layout.get(sex, "births")) and (at_risk := layout.get(sex, "birth_exposure") or exposure):
        return fertility.from_births(births, at_risk, exposure, sex, report)
    rates = layout.get(sex, "fertility_rate")
    return fertility.from_rates(rates, exposure, sex, report) if rates else None


def _sex_ratio(layout: Layout, report: Reporter) -> dict[str, np.ndarray]:
    needed = ("births", "fertility_rate", "women_by_parity")
    if given := layout.get("female", "sex_ratio_at_birth"):
        plausibility.check_sex_ratio(given.values[:, 0], given.files, report)
        return {"sex_ratio_at_birth": given.values[:, 0]}
    if not any(layout.get(sex, *needed) for sex in SEXES):
        return {}
    report.add(True, "sex_ratio_assumed", f"No sex ratio at birth is given, so {DEFAULT_SEX_RATIO} is used.")
    return {"sex_ratio_at_birth": np.full(len(report), DEFAULT_SEX_RATIO)}


def _parity(layout: Layout, report: Reporter) -> dict[str, np.ndarray]:
    women = layout.get("female", "women_by_parity")
    if women is None:
        return {}
    each_number = np.array_equal(women.ages, np.arange(len(women.ages))) and women.end in (
        None,
        len(women.ages),
    )
    unusable = np.isnan(women.values).any(axis=1) | (not each_number)
    report.add(
        unusable,
        "measure_unused",
        lambda row: f"{women.files[row]}: women by children ever born need a value for each number from 0.",
        sex="female",
    )
    return {
        "women_by_parity": np.where(unusable[:, None], np.nan, women.values),
        "parity_open": np.full(len(report), women.end is None),
    }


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
    dying: set[str], bearing: set[str], sizes: set[str], ages: np.ndarray, report: Reporter
) -> None:
    if not dying:
        return
    if ages[1] > 1:
        message = f"The infants' share of the deaths at ages {age_label(ages, 0)} is modelled."
        report.add(True, "infants_pooled", message, age=0)
    if "female" not in dying:
        report.add(
            True, "life_tables_only", "There is no female mortality, which the matrix needs.", sex="female"
        )
    elif "female" not in bearing:
        report.add(
            True,
            "life_tables_only",
            "There is no fertility by age of mother, which the matrix needs.",
            sex="female",
        )
    elif "population_female" not in sizes:
        report.add(
            True,
            "no_population",
            "There is no female population to compare the stable one with.",
            sex="female",
        )


def _with_mortality(batch: Batch, dying: Mortality, sex: str, counted: bool) -> Batch:
    fields = {f"mx_{sex}": dying.rates}
    if dying.fitted_from is not None:
        fields[f"fitted_from_{sex}"] = dying.fitted_from
    if counted and dying.deaths is not None:
        fields |= {f"deaths_{sex}": dying.deaths, f"exposure_{sex}": dying.weights}
    return batch.adding(fields)


def _with_classes(batch: Batch, sizes: dict[str, Schedule], report: Reporter) -> Batch:
    if len(batch.ages) and not len(_classes(batch.ages, batch.step)):
        _report_irregular(batch.ages, "mortality", "there is no matrix", None, report)
        return batch
    usable = {}
    for name, size in sizes.items():
        if len(_classes(size.ages, batch.step)):
            usable[name] = size
        elif name.count("_") == 1:
            _report_irregular(size.ages, "the population", "it is not used", name.rpartition("_")[2], report)
    grids = [batch.ages, *(size.ages for size in usable.values())]
    classes = _common([_classes(ages, batch.step) for ages in grids if len(ages)])
    fields = {name: pool(size.values, size.ages, classes) for name, size in usable.items()}
    return replace(batch, classes=classes).adding(fields)


def _report_irregular(ages: np.ndarray, what: str, result: str, sex: str | None, report: Reporter) -> None:
    position = int(np.argmax(np.append(ages[:-1] // 5 != (ages[1:] - 1) // 5, True)))
    message = f"The group {age_label(ages, position)} of {what} does not fit five-year classes, so {result}."
    report.add(True, "irregular_ages", message, sex=sex, age=ages[position])


def _with_fertility(batch: Batch, born: Fertility, sex: str, counted: bool, report: Reporter) -> Batch:
    beyond = (born.rates[:, batch.classes[-1] :] > 0).sum(axis=1) > 0
    message = f"Children are born within the open group {batch.classes[-1]}+, which the matrix cannot hold."
    report.add(
        beyond,
        "life_tables_only" if sex == "female" else "measure_unused",
        message,
        sex=sex,
        age=batch.classes[-1],
    )
    fields = {f"fertility_{sex}": born.rates_by(batch.classes, batch.step)}
    if counted and (births := born.births_by(batch.classes, batch.step)) is not None:
        fields[f"births_{sex}"] = births
    return batch.adding({name: np.where(beyond[:, None], np.nan, values) for name, values in fields.items()})
