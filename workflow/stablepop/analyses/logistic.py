"""A logistic curve through each location's totals, and the births that it implies."""

import numpy as np
import pandas as pd

from stablepop.demography import logistic
from stablepop.demography.logistic import Curve
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import DEFAULT_SEX_RATIO, Batch, Shard, Tables, by_age, problems, stack, timeline

_STEP = 5
# Over fewer years any growth looks straight, so finding no ceiling would say nothing of the population.
_LEAST_YEARS = 20
_ROUNDING = 1e-6
_CAUSES = {
    "not_growing": "the population did not grow on the whole",
    "no_ceiling": "the totals fit as well or better without one",
    "ceiling_passed": "the population has already been larger than the best curve's ceiling",
}


def run(shard: Shard, settings: Settings) -> Tables:
    rows = timeline.index(shard).assign(female=np.nan, male=np.nan)
    for batch, own in timeline.batches(shard, rows):
        for sex in SEXES:
            if f"population_{sex}" in batch:
                rows.loc[own.index, sex] = batch[f"population_{sex}"].sum(axis=-1)
    rows["both"] = rows["male"].notna().groupby(rows["location"]).transform("all")
    rows["population"] = rows["female"] + rows["male"].where(rows["both"], 0)
    rows["in_fit"] = (rows["kind"] == "estimate") | settings["logistic"]["use_projections"]
    dates = rows["date"].where(rows["in_fit"]).groupby(rows["location"])
    rows = rows[dates.transform("max") - dates.transform("min") >= _LEAST_YEARS]
    if not len(rows):
        return {}

    fits = _fit(rows[rows["in_fit"]])
    failed = fits[fits["reason"] != ""]
    messages = [
        f"No logistic ceiling can be identified from {first} to {last}: {_CAUSES[reason]}."
        for first, last, reason in failed[["first_year", "last_year", "reason"]].to_numpy()
    ]
    rows = rows.merge(fits[["location", *Curve._fields]], on="location")
    with np.errstate(all="ignore"):
        paths = stack(_path(batch, own) for batch, own in timeline.batches(shard, rows))
    return {
        "logistic_fits": fits,
        "logistic_paths": paths,
        "problems": problems(
            failed["location"].to_numpy(), failed["last_year"].to_numpy(), "no_ceiling", messages
        ),
    }


def _fit(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each location that has enough dates."""
    series = rows.groupby("location")
    dates, totals = np.full((2, series.ngroups, series.size().max()), np.nan)
    cells = series.ngroup().to_numpy(), series.cumcount().to_numpy()
    dates[cells], totals[cells] = rows["date"], rows["population"]
    fit = logistic.fit(dates, totals)
    fits = series.agg(first_year=("year", "min"), last_year=("year", "max"), dates=("year", "size"))
    fits = fits.assign(
        sexes=np.where(series["both"].first(), "both", "female"),
        **fit.curve._asdict(),
        ceiling_low=fit.ceiling_low,
        ceiling_high=fit.ceiling_high,
        relative_error=np.sqrt(fit.sum_squares / fits["dates"]) / series["population"].mean(),
        reason=fit.reason,
    )
    passed = fits["ceiling"] * (1 + _ROUNDING) < series["population"].max()
    fits.loc[passed, [*Curve._fields, "ceiling_low", "ceiling_high", "relative_error"]] = np.nan
    fits.loc[passed, "reason"] = "ceiling_passed"
    return fits[fits["reason"] != "too_few_dates"].reset_index()


def _path(batch: Batch, rows: pd.DataFrame) -> pd.DataFrame:
    curve = Curve(*(rows[name].to_numpy() for name in Curve._fields))
    date, both = rows["date"].to_numpy(), rows["both"].to_numpy()
    ratio = batch.fields.get("sex_ratio_at_birth", np.full(len(batch), DEFAULT_SEX_RATIO))
    born = (by_age.counts(batch, "fertility_female") * batch["population_female"]).sum(axis=-1)

    implied, classes = np.full(len(batch), np.nan), batch.classes[batch.classes % _STEP == 0]
    if len(classes) > 1:
        girls, boys = (by_age.person_years(batch, sex, classes) for sex in SEXES)
        L = np.where(both[:, None], (girls + ratio[:, None] * boys) / (1 + ratio[:, None]), girls)
        implied = logistic.births(curve, date, L, _STEP)
    return batch.table(
        in_fit=rows["in_fit"],
        population=rows["population"],
        population_fitted=logistic.total(curve, date[:, None]),
        births=np.where(both, born, born / (1 + ratio)),
        births_implied=implied,
    )
