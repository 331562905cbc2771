"""Crude and standardised death rates, the curves of Gompertz and Makeham, and lifespans."""

from collections.abc import Sequence

import numpy as np

from stablepop.analyses.mortality import lifespans
from stablepop.demography import mortality_laws
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, Tables, by_age, stack_tables
from stablepop.stages.batch.standards import Standards

_FEWEST_DEATHS = 20
_LEAST_SLOPE = 0.02


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    own = settings["mortality"]
    first, last = own["fit_ages"]
    if last - first < 20:
        raise InputError(
            f"{first} to {last} is too short to fit a curve",
            place="mortality.fit_ages",
            remedy="Give a lower and an upper age at least 20 years apart.",
        )
    standards, parts = Standards.of(shards, own), []
    reference, absent = lifespans.references(shards, settings["cross"]["reference"])
    for shard in shards:
        parts.append({"life_expectancy_gaps": lifespans.gaps(shard, reference)})
        for batch in shard:
            for sex in TABLE_SEXES:
                if some := batch.having(f"nLx_{sex}"):
                    rates = _rates(some, sex, standards)
                    rows = some.table(sex=sex, **rates, **_fits(some, sex, first, last))
                    parts.append({"mortality": rows, "lifespan_disparity": lifespans.disparity(some, sex)})
    return stack_tables([*parts, {"problems": absent}])


def _rates(batch: Batch, sex: str, standards: Standards) -> dict[str, np.ndarray]:
    rates = {**standards.death_rates(batch, sex), "life_table": 1 / batch[f"ex_{sex}"][:, 0]}
    return {f"death_rate_{kind}": values for kind, values in rates.items()}


def _fits(batch: Batch, sex: str, first: int, last: int) -> dict[str, np.ndarray]:
    bounds = batch.ages
    used = np.flatnonzero((bounds[:-1] >= first) & (bounds[1:] <= last))
    gompertz = makeham = mortality_laws.Makeham(*np.full((3, len(batch)), np.nan))
    given = ~by_age.on_curve(batch, sex, bounds[used])
    if len(used) >= 4:
        data = (
            batch[f"mx_{sex}"][:, used],
            (bounds[used] + bounds[used + 1]) / 2,
            batch[f"nLx_{sex}"][:, used] * given,
        )
        gompertz, makeham = mortality_laws.fit_gompertz(*data), mortality_laws.fit_makeham(*data)
    slope = np.asarray(gompertz.slope)
    few = np.zeros(len(batch), dtype=bool)
    if f"deaths_{sex}" in batch:
        few = (batch[f"deaths_{sex}"][:, used] * given).sum(axis=-1) < _FEWEST_DEATHS
    return {
        "gompertz_level": np.asarray(gompertz.level),
        "gompertz_slope": slope,
        "doubling_time": np.log(2) / np.where(slope > 1e-9, slope, np.nan),
        **{f"makeham_{name}": np.asarray(values) for name, values in makeham._asdict().items()},
        "too_few_to_fit": few,
        "no_ageing": ~few & ~((slope >= _LEAST_SLOPE) & (given.sum(axis=-1) >= 4)),
    }
