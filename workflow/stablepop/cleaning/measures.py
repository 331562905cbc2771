"""What the schedules of one layout give: persons, mortality and fertility, each on its own age groups."""

from dataclasses import dataclass, replace

import numpy as np

from stablepop.cleaning import age_reporting, fertility, mortality, old_ages, plausibility, sizes, unused
from stablepop.cleaning.fertility import Fertility
from stablepop.cleaning.findings import Reporter
from stablepop.cleaning.layout import Layout
from stablepop.cleaning.mortality import Mortality
from stablepop.cleaning.roster import FERTILITY
from stablepop.cleaning.series import Schedule
from stablepop.demography import graduation
from stablepop.demography.life_table import Sex
from stablepop.settings import Settings
from stablepop.sources.observations import ALL_SEXES, SEXES
from stablepop.stages.batch import DEFAULT_SEX_RATIO, TABLE_SEXES

_WIDEST_SPLIT = 10


@dataclass(frozen=True)
class Measures:
    persons: sizes.Sizes
    dying: dict[Sex, Mortality]
    bearing: dict[Sex, Fertility]
    fields: dict[str, np.ndarray]
    """Those that do not follow the batch's age groups."""
    extends: bool
    """Whether a curve may stand in for an open group's own rate."""

    def take(self, rows: np.ndarray) -> "Measures":
        return Measures(
            {name: size.take(rows) for name, size in self.persons.items()},
            {sex: each.take(rows) for sex, each in self.dying.items()},
            {sex: each.take(rows) for sex, each in self.bearing.items()},
            {name: values[rows] for name, values in self.fields.items()},
            self.extends,
        )


def measure(layout: Layout, settings: Settings, report: Reporter) -> Measures:
    extends = settings["old_age_closure"] != "none"
    persons = {name: size for sex in ALL_SEXES for name, size in sizes.given(layout, sex, report).items()}
    reported = age_reporting.as_given(persons)
    if settings["smooth_ages"] != "none":
        layout, persons = age_reporting.smooth(layout, persons, settings["smooth_ages"], report)
    exposures = {sex: sizes.exposure(layout, sex, persons) for sex in ALL_SEXES}
    dying = {
        sex: own for sex in TABLE_SEXES if (own := _mortality(layout, sex, exposures[sex], extends, report))
    }
    persons = _whole(sizes.sound(persons, layout, report), dying, extends, report)
    bearing: dict[Sex, Fertility] = {
        sex: born for sex in SEXES if (born := _fertility(layout, sex, exposures[sex], report))
    }
    fields = {**layout.labels, **reported, **_sex_ratio(layout, persons, report), **_parity(layout, report)}
    fields |= {
        f"total_{sex}": size.values.sum(axis=1) for sex in SEXES if (size := persons.get(f"population_{sex}"))
    }
    for sex in (sex for sex in SEXES if layout.get(sex, "count_before")):
        fields[f"start_date_{sex}"], fields[f"end_date_{sex}"] = layout.count_dates[sex]
    found = Measures(persons, dying, bearing, fields, extends)
    return _in_fives(found, report) if "female" in dying and "female" in bearing else found


def check(found: Measures, layout: Layout, report: Reporter) -> None:
    """Judge the fertility, and compare each measure with the others that bear on it."""
    for sex, each in found.dying.items():
        if spare := layout.get(sex, "spare_death_rate"):
            rates = np.where(np.isfinite(each.rates), each.rates, 0)[:, :-1]
            by_year = np.repeat(rates, np.diff(each.ages), axis=1)[:, : each.extended_from]
            unused.compare(by_year, spare, "death_rate", each.files, sex, report)
    for sex, born in found.bearing.items():
        schedule = layout.get(sex, "births", "fertility_rate")
        assert schedule is not None
        plausibility.check_fertility(born, schedule.files, sex, report)
        if spare := layout.get(sex, "spare_fertility_rate"):
            unused.compare(born.rates, spare, "fertility_rate", schedule.files, sex, report)
        women, girls = found.persons.get("population_female"), found.dying.get("female")
        if sex == "female" and women and girls and layout.counted & {(each, sex) for each in FERTILITY}:
            plausibility.check_infants(born, women, girls, found.fields, schedule.files, report)


def _mortality(
    layout: Layout, sex: Sex, exposure: Schedule | None, extends: bool, report: Reporter
) -> Mortality | None:
    if (deaths := layout.get(sex, "deaths")) and exposure:
        dying, stops = mortality.from_counts(deaths, exposure, sex, report), deaths.stops or exposure.stops
        if not layout.get(sex, "exposure") and (start := layout.get(sex, "population_start")):
            plausibility.check_swing(start, layout.schedules["population_end", sex], sex, report)
    elif rates := layout.get(sex, "death_rate", "life_table_rate"):
        dying, stops = mortality.from_rates(rates, exposure, sex, report), rates.stops
        # A publisher's model may cap its rates at 1.
        if ("death_rate", sex) in layout.counted:
            plausibility.check_probabilities(rates, sex, report)
    elif table := layout.get(sex, "qx", "lx"):
        given, rule = "qx" if layout.get(sex, "qx") else "lx", layout.labels["infant_rule"][0]
        return old_ages.from_life_table(table, given, exposure, sex, rule, report)
    else:
        return None
    if len(dying.ages) > 1 and (stops or (extends and old_ages.closes_early(dying.ages))):
        return old_ages.extend(dying, sex, report, stationary=bool(layout.get(sex, "life_table_rate")))
    return dying


def _whole(persons: sizes.Sizes, dying: dict[Sex, Mortality], extends: bool, report: Reporter) -> sizes.Sizes:
    """The sizes of the two sexes with their oldest ages. One that stops needs mortality for that."""
    whole = {}
    for sex in SEXES:
        own = dying.get(sex) or dying.get("both")
        for name, size in ((name, size) for name, size in persons.items() if name.endswith(f"_{sex}")):
            early = own and extends and old_ages.closes_early(size.ages) and own.ages[-1] > size.ages[-1]
            if own and (size.stops or early):
                # Counts that close together are flagged once, with their death rates.
                if name == f"population_{sex}" and (size.stops or own.extended_from is None):
                    old_ages.report_size(size, sex, report)
                size = old_ages.extend_size(size, own)
            if not size.stops:
                whole[name] = size
    return whole


def _in_fives(found: Measures, report: Reporter) -> Measures:
    """With ten-year groups split, so that there can be a matrix."""
    persons, dying = dict(found.persons), dict(found.dying)
    for name, size in found.persons.items():
        if len(ages := _fives(size.ages)) > len(size.ages):
            persons[name] = replace(
                size, ages=ages, values=graduation.split_wide(size.values, size.ages, ages)
            )
    for sex, each in found.dying.items():
        if len(ages := _fives(each.ages)) > len(each.ages):
            dying[sex] = each.split(ages)
    fields = dict(found.fields)
    if any(persons[name] is not size for name, size in found.persons.items()):
        fields["counted_width"] = np.full(len(report), float(_WIDEST_SPLIT))
    report.add(
        "counted_width" in fields or any(each.is_split for each in dying.values()),
        "wide_groups_split",
        "Ten-year groups were split by a smooth curve: their halves are estimates.",
    )
    return replace(found, persons=persons, dying=dying, fields=fields)


def _fives(ages: np.ndarray) -> np.ndarray:
    """The bounds with every multiple of five, if splitting groups of up to ten years gives them."""
    able = len(ages) > 3 and np.diff(ages).max() <= _WIDEST_SPLIT
    return np.union1d(ages, np.arange(0, ages[-1], 5)) if able else ages


def _fertility(layout: Layout, sex: str, exposure: Schedule | None, report: Reporter) -> Fertility | None:
    if (births := layout.get(sex, "births")) and (at_risk := layout.get(sex, "birth_exposure") or exposure):
        return fertility.from_births(births, at_risk, exposure, sex, report)
    rates = layout.get(sex, "fertility_rate")
    return fertility.from_rates(rates, exposure, sex, report) if rates else None


def _sex_ratio(layout: Layout, persons: sizes.Sizes, report: Reporter) -> dict[str, np.ndarray]:
    needed = ("births", "fertility_rate", "women_by_parity")
    if given := layout.get("female", "sex_ratio_at_birth"):
        plausibility.check_sex_ratio(given.values[:, 0], given.files, report)
        return {"sex_ratio_at_birth": given.values[:, 0]}
    if not any(layout.get(sex, *needed) for sex in SEXES):
        return {}
    plausibility.check_assumed_sex_ratio(
        persons.get("population_female"), persons.get("population_male"), report
    )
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
