"""Regressions of q on e10 over groups of populations, with their model tables and outliers."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from stablepop.demography import model_life_tables
from stablepop.demography._arrays import product_below
from stablepop.errors import InputError, did_you_mean
from stablepop.locations import is_called
from stablepop.settings import Settings, year_spans
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, Tables, by_age, stack, stack_tables

_BOUNDS = np.array([0, 1, *range(5, 90, 5)])
_AGES, _WIDTHS = _BOUNDS[:-1], np.diff(_BOUNDS)
_Q = [f"q{age}" for age in _AGES]
_LEVEL_STEP = 2.5


def run(shards: Sequence[Shard], settings: Settings) -> Tables:
    own = settings["model_life_tables"]
    tables = stack(_abridged(batch, sex) for shard in shards for batch in shard for sex in TABLE_SEXES)
    if not len(tables):
        return {}
    # In one order whatever the shards, since the last digit of a sum follows its order.
    tables = tables.sort_values(["location", "year", "sex"], ignore_index=True)
    if not own["use_projections"]:
        tables = tables[tables["kind"] == "estimate"]
    return stack_tables(
        _model(some, name, str(sex), own)
        for name, members in dict(_groups(tables, own)).items()
        for sex, some in members.groupby("sex")
    )


def _abridged(batch: Batch, sex: str) -> pd.DataFrame:
    """e10, and q in those of the usual groups whose bounds the life table has and whose rates are given."""
    batch = batch.having(f"lx_{sex}")
    if not batch or 10 not in batch.ages:
        return stack([])
    lx = np.full((len(batch), len(_BOUNDS)), np.nan)
    lx[:, np.isin(_BOUNDS, batch.ages)] = batch[f"lx_{sex}"][:, np.isin(batch.ages, _BOUNDS)]
    qx = 1 - lx[:, 1:] / np.where(lx[:, :-1] > 0, lx[:, :-1], np.nan)
    qx[by_age.on_curve(batch, sex, _AGES)] = np.nan
    return batch.table(
        sex=sex,
        e10=batch[f"ex_{sex}"][:, np.searchsorted(batch.ages, 10)],
        **{name: batch[name] for name in ("name", "region", "kind", "aggregate")},
        **dict(zip(_Q, qx.T, strict=True)),
    )


def _groups(tables: pd.DataFrame, settings: Settings) -> Iterator[tuple[str, pd.DataFrame]]:
    """A total of other locations would count them twice, so it joins only a group that names it."""
    countries = tables[~tables["aggregate"]]
    yield "all", countries
    if settings["by_region"]:
        yield from ((str(region), some) for region, some in countries.groupby("region") if region)
    for name, group in settings["groups"].items():
        place = f"model_life_tables.groups.{name}"
        members = _members(tables, group["locations"], place) if group["locations"] else countries
        if spans := year_spans(group["years"], place):
            members = members[np.any([members["year"].between(*span) for span in spans], axis=0)]
        if members["sex"].value_counts().to_numpy().max(initial=0) < 3:
            raise InputError(
                "a regression needs three life tables, and the group has fewer",
                place=place,
                remedy="Add locations or years; projected years count only with `use_projections`.",
            )
        yield name, members


def _members(tables: pd.DataFrame, labels: list[str | int], place: str) -> pd.DataFrame:
    places = tables.drop_duplicates("location")[["location", "name", "region", "aggregate"]].to_numpy()
    codes = []
    for label in map(str, labels):
        found = [
            code for code, _, region, total in places if region.casefold() == label.casefold() and not total
        ]
        found = found or [code for code, name, *_ in places if is_called(label, code, name)]
        if not found:
            remedy = did_you_mean(label, sorted(set(places[:, :3].ravel())))
            raise InputError(
                f"the run has no life table of '{label}'",
                place=f"{place}.locations",
                remedy=remedy or "Name locations or regions that the run computes.",
            )
        codes += found
    return tables[tables["location"].isin(codes)]


def _model(tables: pd.DataFrame, group: str, sex: str, settings: Settings) -> Tables:
    qx, e10, logarithmic = tables[_Q].to_numpy(), tables["e10"].to_numpy(), settings["scale"] == "log"
    values = np.log(np.where(qx > 0, qx, np.nan)) if logarithmic else qx
    fit = model_life_tables.regress(values, e10)
    fitted = np.isfinite(fit.slope)
    if not fitted.any():
        return {}

    def predict(levels: np.ndarray) -> np.ndarray:
        line = model_life_tables.predict(fit, levels)
        return np.exp(line) if logarithmic else line

    def rows_by_age(rows: dict[str, np.ndarray], **columns: np.ndarray) -> pd.DataFrame:
        ages = {"age": _AGES, "width": _WIDTHS}
        cells = np.broadcast_arrays(*(x[:, None] for x in rows.values()), *ages.values(), *columns.values())
        flat = {name: x[..., fitted].ravel() for name, x in zip([*rows, *ages, *columns], cells, strict=True)}
        return pd.DataFrame(flat).assign(group=group, sex=sex)

    levels = _LEVEL_STEP * np.arange(np.ceil(e10.min() / _LEVEL_STEP), e10.max() // _LEVEL_STEP + 1)
    model, own = predict(levels), predict(e10)
    impossible = (model < 0) | (model > 1)
    residuals = model_life_tables.studentised_residuals(fit, values, e10)
    worst = np.nan_to_num(np.abs(residuals), nan=-1).argmax(axis=-1)
    largest = residuals[np.arange(len(tables)), worst]
    return {
        "model_life_table_fits": rows_by_age(
            {}, **{k: v for k, v in fit._asdict().items() if k != "mean_level"}
        ),
        "model_life_tables": rows_by_age(
            {"e10": levels},
            qx=model,
            lx=product_below(1 - np.where(impossible, np.nan, model)),
            line_leaves_range=impossible,
        ),
        "model_life_table_residuals": rows_by_age(
            {name: tables[name].to_numpy() for name in ("location", "year")},
            qx=qx,
            qx_model=own,
            line_leaves_range=(own < 0) | (own > 1),
            residual=residuals,
        ),
        "model_life_table_outliers": tables[["location", "year", "sex", "e10"]].assign(
            group=group,
            largest_residual=largest,
            at_age=np.where(np.isnan(largest), np.nan, _AGES[worst]),
            outlier=np.abs(largest) > settings["outlier_threshold"],
        ),
    }
