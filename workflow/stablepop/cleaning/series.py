"""Series: one measure of one population and sex by age, checked by itself and stored with its like."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stablepop.cleaning import ends as top
from stablepop.cleaning.cells import PARTIAL, Cells, joined, merge_repeats
from stablepop.cleaning.findings import Finding, Reporter
from stablepop.sources.observations import MEASURES, OPEN, UNKNOWN_AGE, Origin
from stablepop.stages.batch.sorting import combine, run_starts, split_by, split_by_rows

_RATES = ("death_rate", "life_table_rate", "fertility_rate", "sex_ratio_at_birth", "qx", "lx")
_OLDEST = 150
# A printed subtotal may differ from the sum of its rounded parts by this share.
_SUBTOTAL_SLACK = 0.005


@dataclass(frozen=True)
class Schedule:
    """A measure by age for several populations: adjoining groups from `ages`, the last ending at `end`."""

    ages: np.ndarray
    end: int | None  # None where the last group is open
    values: np.ndarray
    files: np.ndarray  # for each population, to name in messages
    stops: bool = False
    """Whether the input stops short of the open group, whose values are then NaN."""

    def take(self, rows: np.ndarray) -> "Schedule":
        return replace(self, values=self.values[rows], files=self.files[rows])

    def label(self, position: int) -> str:
        end = self.end if position == len(self.ages) - 1 else self.ages[position + 1]
        return _label(self.ages[position], OPEN if end is None else end - self.ages[position])

    def report_first(
        self, cells: np.ndarray, code: str, about: Callable[[str], str], sex: str, report: Reporter
    ) -> None:
        """One finding for each population with any of these `cells`, `about` the first one's age group."""
        first = cells.argmax(axis=1)
        report.add(
            cells.any(axis=1),
            code,
            lambda row: f"{self.files[row]}: {about(self.label(first[row]))}",
            sex=sex,
            age=lambda row: self.ages[first[row]],
        )


class SeriesSet:
    """Every series of a run. `keys` has one entry for each: its first cell."""

    def __init__(self, cells: Cells, origins: list[Origin]) -> None:
        cells, yielded = top.without_incomplete(top.without_silent_rows(cells))
        cells, kept, other = merge_repeats(cells)
        starts = run_starts(cells.series_key())
        lengths = np.diff(starts, append=len(cells.value))
        filled = np.logical_or.reduceat(~np.isnan(cells.value), starts)
        self.blank = cells.take(starts[~filled])
        """The keys of series without any value, which count as absent."""
        starts = starts[filled]
        lengths = top.given_lengths(cells, starts, lengths[filled])

        self.keys = cells.take(starts)
        self.findings: dict[int, list[Finding]] = defaultdict(list)
        """By series. They count against a population only if it uses the series."""
        self._origins = origins
        self._files = np.array([origin.file for origin in origins], dtype=object)
        self._note_conflicts(kept, other)
        for series, origin in zip(self._numbers(yielded).tolist(), yielded.origin, strict=True):
            self._note(
                series,
                "series_replaced",
                f"is used in place of that of {self._files[origin]}, which lacks ages.",
            )
        for series in np.flatnonzero(top.close_false_open(cells, starts, lengths)).tolist():
            age = cells.age[starts[series] + lengths[series] - 1]
            text = f"at the last age, {age}, fits one year of age, so it is not taken as {age}+."
            self._note(series, "last_age_closed", text, age)

        self.block = np.zeros(len(starts), dtype=np.int64)
        """Series of one block share their measure and their age groups."""
        self._row = np.zeros(len(starts), dtype=np.int64)
        self._blocks: list[Schedule] = []
        for members in _by_grid(cells, starts, lengths):
            first = slice(starts[members[0]], starts[members[0]] + lengths[members[0]])
            values = cells.value[starts[members, None] + np.arange(lengths[members[0]])]
            self.block[members], self._row[members] = len(self._blocks), np.arange(len(members))
            self._blocks.append(
                self._check(members, cells.age[first].astype(int), cells.width[first].astype(int), values)
            )

    def trait(self, name: str, absent: object) -> np.ndarray:
        """A fact of each series' origin; an extra last entry answers for the number −1."""
        facts = np.array([*(getattr(origin, name) for origin in self._origins), absent])
        return facts[np.append(self.keys.origin, -1)]

    @property
    def stops(self) -> np.ndarray:
        """Which series stop short of an open group."""
        return np.array([block.stops for block in self._blocks], dtype=bool)[self.block]

    def schedule(self, series: np.ndarray) -> Schedule:
        """The values of series that lie in one block."""
        return self._blocks[self.block[series[0]]].take(self._row[series])

    def add(self, keys: Cells, block: Schedule, parts: np.ndarray) -> None:
        """New series, each made of a row of `parts`, whose findings it takes over."""
        for row in np.flatnonzero(np.isin(parts, list(self.findings)).any(axis=1)).tolist():
            found = [each for part in parts[row] for each in self.findings.get(part, ())]
            self.findings[len(self.block) + row] = list(dict.fromkeys(found))
        self.keys = joined(self.keys, keys)
        self.block = np.append(self.block, np.full(len(parts), len(self._blocks)))
        self._row = np.append(self._row, np.arange(len(parts)))
        self._blocks.append(block)

    def drop(self, series: np.ndarray) -> None:
        kept = np.delete(np.arange(len(self.block)), series)
        self.keys, self.block, self._row = self.keys.take(kept), self.block[kept], self._row[kept]
        self.findings = {
            new: self.findings[old] for new, old in enumerate(kept.tolist()) if old in self.findings
        }

    def _note(self, series: int, code: str, text: str, age: int | None = None) -> None:
        file, measure = self._files[self.keys.origin[series]], MEASURES[self.keys.measure[series]]
        if measure == "women_by_parity":
            measure, text, age = "women", re.sub(r"\bage\b", "children_ever_born", text), None
        self.findings[series].append(Finding(code, f"{file}: {measure} {text}", age))

    def _numbers(self, cells: Cells) -> np.ndarray:
        """The series that these cells belong to."""
        key = joined(self.keys, cells).series_key()
        return np.searchsorted(key[: len(self.keys.year)], key[len(self.keys.year) :])

    def _note_conflicts(self, kept: Cells, other: Cells) -> None:
        series = self._numbers(kept)
        for cell in run_starts(series):
            files = self._files[[kept.origin[cell], other.origin[cell]]]
            remedy = (
                "Remove one of the rows."
                if files[0] == files[1]
                else "Rank the files with the setting `prefer`."
            )
            rival = "another row" if files[0] == files[1] else files[1]
            measure = MEASURES[kept.measure[cell]]
            text = f"is {kept.value[cell]:.10g}, but {other.value[cell]:.10g} in {rival}. {remedy}"
            if measure != "sex_ratio_at_birth":
                text = f"at age {_label(kept.age[cell], kept.width[cell])} {text}"
            self.findings[int(series[cell])].append(
                Finding("conflict", f"{files[0]}: {measure} {text}", kept.age[cell])
            )

    def _check(
        self, members: np.ndarray, ages: np.ndarray, widths: np.ndarray, values: np.ndarray
    ) -> Schedule:
        measure = MEASURES[self.keys.measure[members[0]]]
        impossible = (values < 0) | np.isinf(values)
        for row in np.flatnonzero(impossible.any(axis=1)):
            x = impossible[row].argmax()
            text = f"at age {_label(ages[x], widths[x])} is {values[row, x]:.10g}, which cannot be."
            self._note(members[row], "impossible_value", text, max(ages[x], 0))

        known = ages != UNKNOWN_AGE
        unknown = np.nansum(values[:, ~known], axis=1)
        keep = known.copy()
        ends = np.where(widths == OPEN, np.inf, ages + widths)
        for whole, parts in _subtotals(ages, ends, known):
            keep[whole] = False
            if measure != "qx":
                self._check_subtotal(members, values[:, whole], values[:, parts], ages[whole], widths[whole])
        ages, widths, ends, values = ages[keep], widths[keep], ends[keep], values[:, keep]

        if fault := _grid_fault(ages, widths, ends, whole_life=measure not in PARTIAL):
            text = fault.message + (zero_hint(measure) if fault.message.startswith("lacks") else "")
            for series in members:
                self._note(series, fault.code, text, fault.age)
        elif unknown.any() and measure not in _RATES:
            values = self._spread_unknown(members, values, unknown)
        end = int(ends[-1]) if len(ends) and np.isfinite(ends[-1]) else None
        files = self._files[self.keys.origin[members]]
        if end is None or measure in PARTIAL or measure == "lx":
            return Schedule(ages, end, values, files, stops=measure == "lx")
        return Schedule(np.append(ages, end), None, np.c_[values, np.full(len(values), np.nan)], files, True)

    def _check_subtotal(
        self, members: np.ndarray, whole: np.ndarray, parts: np.ndarray, age: int, width: int
    ) -> None:
        if MEASURES[self.keys.measure[members[0]]] in _RATES:
            low, high = parts.min(axis=1), parts.max(axis=1)
        else:
            low, high = parts.sum(axis=1) - parts.shape[1] / 2, parts.sum(axis=1) + parts.shape[1] / 2
        for row in np.flatnonzero(
            (whole < low * (1 - _SUBTOTAL_SLACK)) | (whole > high * (1 + _SUBTOTAL_SLACK))
        ):
            text = (
                f"at age {_label(age, width)} is {whole[row]:.10g}, which its finer groups contradict. "
                "Remove one set of rows, or rank their files with the setting `prefer`."
            )
            self._note(members[row], "conflict", text, age)

    def _spread_unknown(self, members: np.ndarray, values: np.ndarray, unknown: np.ndarray) -> np.ndarray:
        total = np.nansum(values, axis=1)
        for row in np.flatnonzero(unknown > 0):
            if total[row] > 0:
                share = unknown[row] / (total[row] + unknown[row])
                text = f"has {unknown[row]:.10g} of unknown age ({share:.2%}), spread in proportion."
                self._note(members[row], "unknown_age", text)
            else:
                self._note(members[row], "missing_age", "is of unknown age throughout.")
        return values * (1 + np.divide(unknown, total, out=np.zeros_like(total), where=total > 0))[:, None]


def zero_hint(measure: str) -> str:
    """What to add to a message about a missing age."""
    hint = " If a dash or a row left out means zero, give the file `zero: ['-', absent]` in `sources`."
    return hint if measure in ("deaths", "births") else ""


def _by_grid(cells: Cells, starts: np.ndarray, lengths: np.ndarray) -> list[np.ndarray]:
    """The series, grouped by measure and age groups."""
    cell = (cells.age.astype(np.int32) << 16) + cells.width
    groups = []
    for alike in split_by(combine(cells.measure[starts], lengths)):
        grids = cell[starts[alike, None] + np.arange(lengths[alike[0]])]
        groups += [alike[rows] for rows in split_by_rows(grids)]
    return groups


def _subtotals(ages: np.ndarray, ends: np.ndarray, known: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """Each group that finer ones tile exactly, with the finest of those."""
    inside = known & known[:, None] & (ages >= ages[:, None]) & (ends <= ends[:, None])
    np.fill_diagonal(inside, False)
    found = []
    for whole in np.flatnonzero(inside.any(axis=1)):
        parts = np.flatnonzero(inside[whole] & ~inside.any(axis=1))
        if np.array_equal(np.r_[ages[whole], ends[parts]], np.r_[ages[parts], ends[whole]]):
            found.append((int(whole), parts))
    return found


def _grid_fault(ages: np.ndarray, widths: np.ndarray, ends: np.ndarray, whole_life: bool) -> Finding | None:
    if not len(ages):
        return Finding("missing_age", "is of unknown age throughout.")
    for x in np.flatnonzero((ages < 0) | (ages > _OLDEST) | (ends <= ages))[:1]:
        return Finding(
            "impossible_value", f"has the age group {_label(ages[x], widths[x])}, which cannot be."
        )
    for x in np.flatnonzero(ends[:-1] != ages[1:])[:1]:
        if ends[x] < ages[x + 1]:
            return Finding(
                "missing_age", f"lacks age {_label(ends[x], ages[x + 1] - ends[x])}.", int(ends[x])
            )
        pair = f"{_label(ages[x], widths[x])} and {_label(ages[x + 1], widths[x + 1])}"
        return Finding("overlapping_ages", f"has the overlapping age groups {pair}.", ages[x + 1])
    if whole_life and ages[0] > 0:
        return Finding("missing_age", f"lacks age {_label(0, ages[0])}.", 0)
    if whole_life and ends[-1] < top.LOWEST_OPEN_AGE:
        text = (
            f"ends with the closed group {_label(ages[-1], widths[-1])}. Add the ages {ends[-1]:.0f}+, "
            f"or write {ages[-1]}+ if that group holds them."
        )
        return Finding("missing_age", text, int(ends[-1]))
    if whole_life and len(ages) < 2:
        return Finding("missing_age", "is not given by age.")
    return None


def _label(age: float, width: float) -> str:
    if age == UNKNOWN_AGE:
        return "unknown"
    return f"{age:.0f}" + ("+" if width == OPEN else "" if width == 1 else f"-{age + width - 1:.0f}")
