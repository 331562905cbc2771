"""What follows from a stable population, and what its growth answers to."""

import numpy as np
import pandas as pd

from stablepop.demography import lotka, moments, sensitivity, stable
from stablepop.demography._arrays import shares, sum_above
from stablepop.errors import InputError
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, by_age, widths
from stablepop.stages.batch.chunks import in_chunks

_OBSERVED = (
    "replacement_index",
    "reproductive_value_total",
    "r_from_under_25",
    "r_regression",
    "birth_rate_regression",
)
_NEAR_STABLE = np.log(1.25)


def run(shard: Shard, settings: Settings) -> Tables:
    first, last = settings["relations"]["regression_ages"]
    if last - first < 9:
        raise InputError(
            f"ages {first} to {last} are too few for a regression",
            place="relations.regression_ages",
            remedy="Give a first and a last age that span ten years or more, such as [30, 64].",
        )
    return in_chunks(shard, lambda batch: _tables(batch, settings["relations"]))


def _tables(batch: Batch, settings: Settings) -> Tables:
    L, mean_ages = batch["L"], batch.mean_ages()
    women = by_age.counts(batch, "population_female")
    observed = stable.structure(women, batch.classes, mean_ages)
    r = np.where(batch.has("stable"), batch["r_lotka"], np.nan)
    limit = stable.structure(stable.age_distribution(L, mean_ages, r), batch.classes, mean_ages)
    columns = {
        f"{measure}_{kind}": values
        for kind, each in (("stable", limit), ("observed", observed))
        for measure, values in each._asdict().items()
    }
    columns |= _inferred(batch, women, settings["regression_ages"])
    cumulants = moments.cumulants(L, mean_ages, 5)
    columns |= {f"life_table_kappa{k}": values for k, values in enumerate(cumulants.T, 1)}
    headline = ("mean_age_stable", "mean_age_observed", "dependency_stable", "dependency_observed")
    return {
        "indicators": batch.table(**{name: columns[name] for name in (*headline, "replacement_index")}),
        "stable_relations": batch.table(**columns),
        "stable_at_rate": _at_rates(batch, np.unique(settings["rates"])),
        "sensitivities": _sensitivities(batch),
    }


def _inferred(batch: Batch, women: np.ndarray, regression_ages: list[int]) -> dict[str, np.ndarray]:
    L, classes = batch["L"], batch.classes
    matrix = by_age.matrix(batch)
    found = dict.fromkeys(_OBSERVED, np.full(len(batch), np.nan))
    found["reproductive_value_total"] = stable.total_reproductive_value(matrix, women, L[:, 0], batch.step)
    share = shares(women)
    if 25 in classes:
        young = (share * (classes < 25)).sum(axis=-1)
        found["r_from_under_25"] = stable.rate_from_share(L, batch.mean_ages(), young)
    if 45 in classes:
        found["replacement_index"] = stable.replacement_index(women, L, classes)
    first, last = regression_ages
    fitted = (classes >= first) & (classes + batch.step <= last + 1) & (classes < classes[-1])
    if fitted.sum() > 1:
        found["r_regression"], found["birth_rate_regression"] = stable.bourgeois_pichat(
            L[:, fitted], batch.midpoints[fitted], share[:, fitted]
        )
        whole = found["birth_rate_regression"] / by_age.stable_birth_rate(
            batch, "female", found["r_regression"]
        )
        found["far_from_stable"] = batch.has("population_female") & ~(np.abs(np.log(whole)) <= _NEAR_STABLE)
    return found


def _at_rates(batch: Batch, rates: np.ndarray) -> pd.DataFrame:
    L, mean_ages = batch["L"][:, None], batch.mean_ages()[:, None]
    dominated = stable.open_group_dominates(L, rates, batch.step)
    possible = np.where(dominated, np.nan, rates)
    birth_rate = lotka.intrinsic_birth_rate(L, mean_ages, possible)
    structure = stable.structure(stable.age_distribution(L, mean_ages, possible), batch.classes, mean_ages)
    return batch.table(
        r=rates[None],
        birth_rate=birth_rate,
        death_rate=birth_rate - rates,
        **structure._asdict(),
        rate_too_low=dominated,
    )


def _sensitivities(batch: Batch) -> pd.DataFrame:
    of_root = sensitivity.of_dominant_root(by_age.matrix(batch), batch["lambda"])
    of_r = sensitivity.of_intrinsic_rate(
        batch["L"], batch["fertility_female"], batch["sex_ratio_at_birth"], batch.midpoints, batch["r_lotka"]
    )
    # Past the last fertile class survival has no effect, and there is no fertility to change.
    fertile = sum_above(batch["phi"]) > 0
    shown = np.s_[:, : fertile.sum(axis=-1).max()]
    table = batch.table(
        age=batch.classes[None][shown],
        width=widths(batch.classes)[shown],
        **{
            f"{of}_{name}": values[shown]
            for of, each in (("lambda", of_root), ("r", of_r))
            for name, values in each._asdict().items()
        },
    )
    return table[fertile[shown].ravel()]
