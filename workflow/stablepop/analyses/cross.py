"""Why stable populations differ: one population's mortality crossed with another's fertility."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stablepop.demography import cross
from stablepop.settings import Settings
from stablepop.stages.batch import Shard, Tables, problems, stack, timeline

_KEYFITZ = ("VEN", "USA", "MDG", "GBR", "SWE")
"""The countries of his table; the United Kingdom stands for England and Wales."""
_PAIRS_AT_ONCE = 1000


class _Schedules(NamedTuple):
    """One population on its own age classes."""

    location: str
    year: int
    step: int
    L: np.ndarray
    mean_ages: np.ndarray
    daughters: np.ndarray


_Pair = tuple[_Schedules, _Schedules]


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    index = timeline.index_all(shards, "r_lotka")
    reference_label, labels = settings["cross"]["reference"], settings["cross"]["populations"]
    references = timeline.reference(index, reference_label)
    found = {label: timeline.latest(timeline.named(index, label)) for label in labels}
    chosen = stack(found.values()) if labels else _usual_set(index)
    absent = [label for label, rows in {**found, reference_label: references}.items() if not len(rows)]

    wanted = _keys(references) | _keys(chosen)
    kept = {key: each for shard in shards for key, each in _schedules(shard, wanted).items()}
    bases = [kept[key] for key in sorted(_keys(references))]
    return {
        "cross": _cross([kept[key] for key in sorted(_keys(chosen))]),
        "decomposition": stack(_decompositions(list(_schedules(shard).values()), bases) for shard in shards),
        "problems": problems(
            [str(label) for label in absent],
            None,
            "not_in_cross",
            [
                f"The setting `cross` names '{label}', which has no stable population in this run."
                for label in absent
            ],
        ),
    }


def _usual_set(index: pd.DataFrame) -> pd.DataFrame:
    latest = timeline.latest(index)
    if set(_KEYFITZ) <= set(latest["location"]):
        return latest[latest["location"].isin(_KEYFITZ)]
    ranked = latest.sort_values(["r_lotka", "location"]) if len(latest) > 1 else index
    return ranked.iloc[np.unique(np.linspace(0, len(ranked) - 1, len(_KEYFITZ)).round().astype(int))]


def _keys(rows: pd.DataFrame) -> set[tuple[str, int]]:
    return set(zip(rows["location"], rows["year"], strict=True)) if len(rows) else set()


def _schedules(shard: Shard, wanted: set[tuple[str, int]] | None = None) -> dict[tuple[str, int], _Schedules]:
    """In the order of location and year."""
    found = {}
    for batch in shard:
        keys = list(zip(batch["location"].tolist(), batch["year"].tolist(), strict=True))
        rows = [row for row, key in enumerate(keys) if wanted is None or key in wanted]
        # A copy of these rows, so that a population kept for later does not keep its whole shard.
        some = batch.take(np.array(rows, dtype=int))
        daughters = some["fertility_female"] / (1 + some["sex_ratio_at_birth"][:, None])
        for row, *arrays in zip(rows, some["L"], some.mean_ages(), daughters, strict=True):
            found[keys[row]] = _Schedules(*keys[row], batch.step, *arrays)
    return dict(sorted(found.items()))


def _cross(chosen: list[_Schedules]) -> pd.DataFrame:
    pairs = [(mortality, fertility) for mortality in chosen for fertility in chosen]
    measures = dict(zip(cross.Measures._fields, _measures(pairs).T, strict=True))
    return pd.DataFrame(
        {
            **_labels(each for each, _ in pairs),
            **_labels((each for _, each in pairs), "fertility_"),
            **measures,
        }
    )


def _decompositions(populations: list[_Schedules], references: list[_Schedules]) -> pd.DataFrame:
    previous = [(base, each) for base, each in pairwise(populations) if base.location == each.location]
    years = {each.year for each in populations} if references else set()
    nearest = {year: min(references, key=lambda base: abs(base.year - year)) for year in years}
    against = [
        (base, each)
        for each in populations
        if (base := nearest.get(each.year)) and (base.location, base.year) != (each.location, each.year)
    ]
    return stack([_decomposition(previous, "previous"), _decomposition(against, "reference")])


def _decomposition(pairs: list[_Pair], against: str) -> pd.DataFrame:
    base, new_fertility, new_mortality, value = (
        _measures([(pair[mortality], pair[fertility]) for pair in pairs])
        for mortality, fertility in ((0, 0), (0, 1), (1, 0), (1, 1))
    )
    effects = cross.decompose(base, new_fertility, new_mortality, value)
    columns = {"value": value, "base": base, "difference": value - base, **effects._asdict()}
    labels = pd.DataFrame(
        {**_labels(each for _, each in pairs), **_labels((each for each, _ in pairs), "base_")}
    )
    return stack(
        labels.assign(
            against=against, measure=measure, **{name: each[:, k] for name, each in columns.items()}
        )
        for k, measure in enumerate(cross.Measures._fields)
    )


def _labels(populations: Iterable[_Schedules], prefix: str = "") -> dict[str, list[Any]]:
    each = list(populations)
    return {f"{prefix}location": [one.location for one in each], f"{prefix}year": [one.year for one in each]}


def _measures(pairs: list[_Pair]) -> np.ndarray:
    """A row of `cross.Measures` for each pair of a mortality and a fertility, on the mortality's classes."""
    by_grids = defaultdict(list)
    for row, (mortality, fertility) in enumerate(pairs):
        by_grids[mortality.step, len(mortality.L), fertility.step, len(fertility.L)].append(row)
    found = np.empty((len(pairs), len(cross.Measures._fields)))
    for (step, size, fertility_step, _), rows in by_grids.items():
        for start in range(0, len(rows), _PAIRS_AT_ONCE):
            some = rows[start : start + _PAIRS_AT_ONCE]
            L, mean_ages = (
                np.array([getattr(pairs[row][0], name) for row in some]) for name in ("L", "mean_ages")
            )
            daughters = _regrouped(
                np.array([pairs[row][1].daughters for row in some]), fertility_step, step, size
            )
            found[some] = np.transpose(cross.measures(L, daughters, step, mean_ages))
    return found


def _regrouped(rates: np.ndarray, old_step: int, step: int, size: int) -> np.ndarray:
    """Rates by `size` classes of another step: a group's rate for each of its years, or the years' mean."""
    rates = np.repeat(rates, max(old_step // step, 1), axis=-1)
    per_class = max(step // old_step, 1)
    rates = np.pad(rates, [(0, 0), (0, max(size * per_class - rates.shape[1], 0))])[:, : size * per_class]
    return rates.reshape(len(rates), size, per_class).mean(axis=-1)
