"""What each population's past contributes to its Δ, and two other measures of what its ages hold in store."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.demography import ages, causes, leslie, spectral
from stablepop.demography._arrays import quiet, shares
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, by_age, stack_tables, widths

_YEARS_BACK = 100
_FIELDS = (
    *("location", "year", "period_years", "population_female", "fertility_female", "sex_ratio_at_birth"),
    *("L", "first_row", "survival", "nrr", "lambda", "stable"),
)


def run(shard: Shard, settings: Settings) -> Tables:
    # Small areas come in hundreds of batches, but on few sets of classes.
    alike = defaultdict(list)
    for batch in shard:
        bounds = np.intersect1d(settings["dissimilarity_groups"], batch.printed(batch.classes))
        alike[batch.step, len(batch.classes), tuple(bounds)].append(batch)
    joined = [_joined(batches) for batches in alike.values()]
    return stack_tables(
        _tables(batch, joined, np.array(bounds)) for batch, (*_, bounds) in zip(joined, alike, strict=True)
    )


def _joined(batches: Shard) -> Batch:
    fields = {name: np.concatenate([batch[name] for batch in batches]) for name in _FIELDS}
    return replace(batches[0], fields=fields | {"date": np.concatenate([batch.dates for batch in batches])})


def _tables(batch: Batch, shard: Shard, bounds: np.ndarray) -> Tables:
    past = _with_other_years(batch, shard)
    found = causes.split(
        leslie.build(past["L"], past["fertility"], past["sex_ratio"]),
        past["L"][:, 0],
        past["women"],
        past["date"] / batch.step,
        series=pd.factorize(past["location"])[0],
        reach=_YEARS_BACK / batch.step,
        rows=np.arange(len(batch)),
    )
    by_group = causes.Causes(*ages.pool(np.array(found.causes), batch.classes, bounds))
    excess = 100 * ages.pool(shares(batch["population_female"]) - batch["stable"], batch.classes, bounds)
    parts = by_group.of_dissimilarity()._asdict()
    rows_by_age = batch.table(
        age=bounds[None],
        width=widths(bounds),
        excess=excess,
        **{name: 100 * part for name, part in by_group._asdict().items()},
    )
    return {
        "causes": batch.table(
            dissimilarity=np.abs(excess).sum(axis=-1) / 2,
            **parts,
            since=past["year"][found.start],
            longest_gap=batch.step * found.longest_gap,
            no_history=found.alone,
        ),
        "causes_by_age": rows_by_age[np.repeat(~found.alone, len(bounds))],
        "indicators": batch.table(
            **{f"dissimilarity_{name}": part for name, part in parts.items()},
            **_transients(batch),
            no_history=found.alone,
        ),
    }


def _with_other_years(batch: Batch, shard: Shard) -> dict[str, np.ndarray]:
    """The batch, then its locations' other populations whose classes are no wider, all on its classes."""
    others = (
        other.take(pd.Index(other["location"]).isin(batch["location"]))
        for other in shard
        if other is not batch and batch.step % other.step == 0
    )
    parts = [_on_classes(each, batch.classes) for each in (batch, *others) if len(each)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@quiet
def _on_classes(batch: Batch, classes: np.ndarray) -> dict[str, np.ndarray]:
    L, fertility, women = batch["L"], batch["fertility_female"], batch["population_female"]
    if not np.array_equal(batch.classes, classes):
        # An open class that starts lower is spread as its own survival ratio implies.
        more = max(classes[-1] - batch.classes[-1], 0) // batch.step
        spread = -np.diff(batch["survival"][:, -1:] ** np.arange(more + 1), append=0)
        L, births, women = (
            ages.pool(
                np.c_[values[:, :-1], values[:, -1:] * spread],
                batch.step * np.arange(len(batch.classes) + more),
                classes,
            )
            for values in (L, fertility * L, women)
        )
        fertility = np.where(L == 0, 0, births / L)
    labels = {"location": batch["location"], "year": batch["year"], "date": batch.dates}
    return labels | {"L": L, "fertility": fertility, "women": women, "sex_ratio": batch["sex_ratio_at_birth"]}


def _transients(batch: Batch) -> dict[str, np.ndarray]:
    matrix, observed = by_age.matrix(batch), shares(batch["population_female"])
    return {
        "momentum_stable": leslie.momentum(matrix, batch["stable"], batch["nrr"]),
        "momentum_nonstable": leslie.stable_equivalent(matrix, observed, batch["lambda"]),
        "cohen_d1": spectral.cohen_distance(matrix, observed),
    }
