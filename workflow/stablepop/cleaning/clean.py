"""From observations to sound populations on common age groups, with a reason for each one set aside."""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from stablepop.cleaning import cells, jumps, ranking, runs, unused
from stablepop.cleaning.assembly import assemble
from stablepop.cleaning.findings import Findings, Reporter
from stablepop.cleaning.layout import Layout
from stablepop.cleaning.missed_deaths import Correction
from stablepop.cleaning.reshaping import reshape
from stablepop.cleaning.roster import ABSENT, FERTILITY, MORTALITY, Chosen, Roster, choose, enrol
from stablepop.cleaning.selection import in_years
from stablepop.cleaning.series import SeriesSet
from stablepop.settings import Settings, declarations, year_spans
from stablepop.sources.observations import ALL_SEXES, Chunk, Note, Place
from stablepop.stages.batch import Batch, Shard, Tables, problems, stack
from stablepop.stages.batch.sorting import split_by_rows

_COUNTS = ("women_by_parity", *(f"given_groups_{sex}" for sex in ALL_SEXES))


def run(chunks: Iterable[Chunk], settings: Settings) -> tuple[Shard, Tables]:
    """The populations of whole locations, and the first parts of `problems` and `indicators`."""
    chunks = list(chunks)
    places = {code: place for chunk in reversed(chunks) for code, place in chunk.places.items()}
    notes = list(dict.fromkeys(note for chunk in chunks for note in chunk.notes))
    origins = sorted({chunk.origin for chunk in chunks}, key=repr)
    codes = np.array(sorted(places), dtype=object)
    observed = cells.collect(chunks, pd.Index(codes), origins)
    del chunks
    if settings["prefer"]:
        observed = ranking.keep_preferred(observed, origins, settings["prefer"])

    # Populations with errors are computed along with the rest until they can be left out.
    with np.errstate(all="ignore"):
        series = SeriesSet(observed, origins)
        del observed
        if settings["pool_years"] > 1:
            runs.pool_years(series, settings["pool_years"])
        roster = enrol(series, settings)
        findings = Findings(codes[roster.location], roster.year)
        unattached = _attach(notes, codes[roster.location], roster.year, settings["pool_years"], findings)
        sound = ~np.isin(np.arange(len(series.block) + 1), list(series.findings))
        chosen = choose(roster, series.trait("counted", False), sound, np.append(series.stops, False))
        batches = partial(_batches, roster, series, chosen, codes, places, settings)
        correction = None
        if settings["correct_deaths"] != "none":
            # Completeness rests on several years, so it takes a first pass, whose findings are dropped.
            correction = Correction(_merged(batches(deepcopy(findings), None)), settings)
        shard = _merged(batches(findings, correction))
        spare = _without_mortality(roster, chosen, codes, settings, findings)
        found = [findings.table(), spare, unattached, jumps.find(shard)]
        for position, batch in enumerate(shard):
            shard[position], reshaped = reshape(batch, settings)
            found.append(reshaped)
    found.append(_absent(codes, roster, series, notes, settings))
    return shard, {"problems": stack(found), "indicators": stack(map(_basis, shard))}


def _batches(
    roster: Roster,
    series: SeriesSet,
    chosen: Chosen,
    codes: np.ndarray,
    places: dict[str, Place],
    settings: Settings,
    findings: Findings,
    correction: Correction | None,
) -> Iterator[Batch]:
    counted = series.trait("counted", False)
    everyone = Reporter(findings, np.arange(len(roster.year)))
    everyone.add(
        roster.other_period > 0,
        "conflict",
        lambda row: (
            f"The input has periods of {roster.other_period[row]} and of {roster.period[row]} years that "
            "start in this year. Remove one, or rank their sources with the setting `prefer`."
        ),
    )
    _report_series(series, chosen, findings)
    unused.report(roster, series, chosen, everyone)

    rule = series.trait("infant_rule", "andreev-kingkade")[
        _first_given([chosen[m, sex] for sex in ALL_SEXES for m in MORTALITY])
    ]
    rule = rule if settings["infant_rule"] == "auto" else np.full(len(rule), settings["infant_rule"])
    projected = series.trait("projection", False)[
        [chosen[m, sex] for sex in ALL_SEXES for m in (*MORTALITY, *FERTILITY, "population")]
    ]
    labels = {
        "location": codes[roster.location],
        "year": roster.year,
        "period_years": roster.period,
        "date": roster.middle,
        "name": np.array([places[code].name for code in codes], dtype=object)[roster.location],
        "region": np.array([places[code].region for code in codes], dtype=object)[roster.location],
        "aggregate": np.array([places[code].aggregate for code in codes], dtype=bool)[roster.location],
        "kind": np.where(projected.any(axis=0), "projection", "estimate").astype(object),
        "infant_rule": rule.astype(object),
        "mortality_from": _measure_used(chosen, MORTALITY, ALL_SEXES),
        "fertility_from": _measure_used(chosen, FERTILITY, ("female",)),
    }

    block = np.append(series.block, ABSENT)
    events = [(measure, sex) for measure in ("deaths", "death_rate", *FERTILITY) for sex in ALL_SEXES]
    shape = np.column_stack(
        [
            *(block[used] for used in chosen.values()),
            *(counted[chosen[key]] for key in events),
            rule == "coale-demeny",
        ]
    )
    sound = np.flatnonzero(~findings.failed)
    for rows in (sound[alike] for alike in split_by_rows(shape[sound])):
        layout = Layout(
            {key: series.schedule(used[rows]) for key, used in chosen.items() if used[rows[0]] != ABSENT},
            frozenset(key for key in events if counted[chosen[key][rows[0]]]),
            {name: values[rows] for name, values in labels.items()},
            {
                sex: (each.first[rows], each.last[rows])
                for sex, each in zip(ALL_SEXES, roster.counts, strict=True)
            },
        )
        if correction:
            layout = correction.apply(layout, everyone.take(rows))
        for batch in assemble(layout, settings, everyone.take(rows)):
            # Counts without mortality give no indicators, but some analyses can use them.
            if len(batch.ages) or any(name in batch for name in _COUNTS):
                yield batch


def _without_mortality(
    roster: Roster, chosen: Chosen, codes: np.ndarray, settings: Settings, findings: Findings
) -> pd.DataFrame:
    """An error for each such population, unless it is a spare year of a location that has complete ones."""
    without = _measure_used(chosen, MORTALITY, ALL_SEXES) == ""
    spare = without & np.isin(roster.location, roster.location[~without]) & ~findings.failed
    spare &= ~np.isin(roster.year, _named_years(settings))
    findings.withdraw(spare)
    pooled = settings["pool_years"]
    unused.report_no_mortality(roster, without & ~spare, pooled, Reporter(findings, np.arange(len(without))))
    place = (roster.location.astype(np.int64) << 20) + roster.year
    in_a_run = np.isin(place, place[~without, None] + np.arange(pooled))
    return unused.spare_years(roster, spare & ~in_a_run, pooled, codes)


def _named_years(settings: Settings) -> list[int]:
    return [first for first, last in year_spans(settings["years"]) if first == last]


def _first_given(candidates: list[np.ndarray]) -> np.ndarray:
    return np.select([each != ABSENT for each in candidates], candidates, ABSENT)


def _measure_used(chosen: Chosen, measures: tuple[str, ...], sexes: tuple[str, ...]) -> np.ndarray:
    keys = [(measure, sex) for sex in sexes for measure in measures]
    return np.select([chosen[key] != ABSENT for key in keys], [measure for measure, _ in keys], "").astype(
        object
    )


def _report_series(series: SeriesSet, chosen: Chosen, findings: Findings) -> None:
    """Charge each series' own findings to the populations that use it."""
    for (measure, sex), used in chosen.items() if series.findings else ():
        if measure == "count_after":
            used = np.where(used == chosen["count_before", sex], ABSENT, used)
        found = pd.DataFrame(
            [
                (row, *finding)
                for row in np.flatnonzero(np.isin(used, list(series.findings)))
                for finding in series.findings[used[row]]
            ],
            columns=["row", "code", "message", "age"],
        )
        for code, some in found.groupby("code") if len(found) else ():
            findings.add(
                some["row"].to_numpy(), str(code), some["message"].tolist(), sex=sex, age=some["age"].tolist()
            )


def _attach(
    notes: list[Note], location: np.ndarray, year: np.ndarray, pooled: int, findings: Findings
) -> pd.DataFrame:
    """Charge the readers' notes to their populations. Returns those that stand by themselves."""
    if not notes:
        return stack([])
    rows = {key: row for row, key in enumerate(zip(location.tolist(), year.tolist(), strict=True))}
    # What is found in a year holds for every run of years that has it.
    earlier = (
        note._replace(year=note.year - back) for back in range(1, pooled) for note in notes if note.year
    )
    notes = list(dict.fromkeys([*notes, *(note for note in earlier if note[:2] in rows)]))
    alone = []
    for code, some in pd.DataFrame(notes, dtype=object).groupby("code"):
        error = declarations.problems()[str(code)].severity == "error"
        row = np.array([rows.get(key, ABSENT) for key in zip(some["location"], some["year"], strict=True)])
        own, lasting = some[row != ABSENT], some["year"].isna().to_numpy()
        findings.add(
            row[row != ABSENT],
            str(code),
            own["message"].tolist(),
            sex=own["sex"].tolist(),
            age=own["age"].tolist(),
        )
        rest = some[(row == ABSENT) & (lasting | error)]
        columns = {name: rest[name].tolist() for name in ("location", "year", "message", "sex", "age")}
        alone.append(problems(code=str(code), **columns))
        if error:
            findings.failed |= np.isin(location, some["location"][lasting])
    return stack(alone)


def _merged(batches: Iterable[Batch]) -> Shard:
    """As few batches as their age groups and fields allow, in an order that the input's does not affect."""
    alike: dict[tuple[object, ...], list[Batch]] = {}
    for batch in batches:
        shapes = tuple((name, values.shape[1:]) for name, values in sorted(batch.fields.items()))
        printed = tuple(len(batch.printed(batch.ages, sex)) for sex in ALL_SEXES)
        key = (batch.step, tuple(batch.ages), tuple(batch.classes), batch["infant_rule"][0], shapes, printed)
        alike.setdefault(key, []).append(batch)
    shard = []
    for _, parts in sorted(alike.items()):
        whole = replace(
            parts[0],
            fields={name: np.concatenate([part[name] for part in parts]) for name in parts[0].fields},
        )
        shard.append(whole.take(np.lexsort((whole["year"], pd.factorize(whole["location"], sort=True)[0]))))
    return shard


def _absent(
    codes: np.ndarray, roster: Roster, series: SeriesSet, notes: list[Note], settings: Settings
) -> pd.DataFrame:
    """What was asked for, or has rows in the input, and has no value at all."""
    blank = series.blank.take(in_years(series.blank.year, settings) & (series.blank.measure != cells.START))
    wanted = {(code, year) for code in codes for year in _named_years(settings)}
    if len(blank.year):
        filled = set(zip(codes[series.keys.location], series.keys.year.tolist(), strict=True))
        wanted |= set(zip(codes[blank.location], blank.year.tolist(), strict=True)) - filled
    errors = {
        (note.location, note.year) for note in notes if declarations.problems()[note.code].severity == "error"
    }
    known = set(zip(codes[roster.location], roster.year.tolist(), strict=True)) | errors
    missing = sorted(wanted - known)
    empty = sorted(set(codes) - {code for code, _ in (*known, *missing)})
    return stack(
        [
            problems(
                [code for code, _ in missing],
                [year for _, year in missing],
                "no_data",
                "The input has no values for this year.",
            ),
            problems(
                empty, None, "no_data", "The input has no values for this location in the years asked for."
            ),
        ]
    )


def _basis(batch: Batch) -> pd.DataFrame:
    if not len(batch.ages):
        return stack([])
    return batch.table(mortality_from=batch["mortality_from"], fertility_from=batch["fertility_from"])
