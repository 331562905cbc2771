"""Lotka's complex roots, and the waves of births that they describe."""

import numpy as np
import pandas as pd

from stablepop.demography import ages, approximations, lotka, renewal, spectral
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, by_age, stack, stack_tables, widths
from stablepop.stages.batch.chunks import in_chunks

_YEARS_AHEAD = np.arange(0, 101, 5)
_GENERATIONS = ("daughters", "granddaughters", "great_granddaughters", "later_generations")
_SPLIT_BELOW = 55
_CONDENSED_WIDTH = 15


def run(shard: Shard, settings: Settings) -> Tables:
    return in_chunks(shard, lambda batch: _tables(batch, settings["waves"]))


def _tables(batch: Batch, settings: Settings) -> Tables:
    every_root = lotka.roots(batch["phi"], batch.step)
    roots = every_root[:, : 1 + max(settings["pairs"], settings["leading_pairs"])]
    # Without a population everything that depends on it stays empty.
    women = by_age.counts(batch, "population_female")
    founders = renewal.births_to_founders(women, batch["L"], batch["phi"])
    q = renewal.coefficients(founders, batch["phi"], batch.step, roots)
    kept, leading = (np.s_[:, : 1 + settings[name]] for name in ("pairs", "leading_pairs"))
    return stack_tables(
        [
            _waves(batch, roots[kept], q[kept]),
            _approximations(batch, every_root),
            {
                "roots": _complex_roots(batch, every_root),
                "births_ahead": _births_ahead(batch, founders, roots[leading], q[leading]),
                "age_components": _age_components(batch.having("population_female", "stable")),
                "condensed_matrices": _condensed(batch.having("stable")),
            },
        ]
    )


def _complex_roots(batch: Batch, roots: np.ndarray) -> pd.DataFrame:
    waves = roots[:, 1 : np.isfinite(roots).sum(axis=-1).max()]
    rank = np.arange(2, waves.shape[1] + 2)[None]
    return batch.table(method="lotka", rank=rank, real=waves.real, imag=waves.imag).dropna()


def _waves(batch: Batch, roots: np.ndarray, q: np.ndarray) -> Tables:
    rank = np.arange(1, roots.shape[1] + 1)[None]
    period = lotka.wave_period(roots)
    amplitude = np.where(rank > 1, 2 * np.abs(q), np.nan) / np.where(q.real > 0, q.real, np.nan)[:, :1]
    newborn = renewal.cohort_coefficients(batch["phi"], batch.step, roots)
    years = lotka.years_to_converge(roots)
    waves = batch.table(
        rank=rank,
        real=roots.real,
        imag=roots.imag,
        period=period,
        residual=lotka.residual(batch["phi"][:, None], batch.midpoints, roots),
        amplitude=amplitude,
        q_real=q.real,
        q_imag=q.imag,
        q_newborn_real=newborn.real,
        q_newborn_imag=newborn.imag,
    ).dropna(subset="real")
    # A wave has a period near the mean age of mothers, which the grid can only hold if that is two steps.
    lost = np.isnan(roots[:, 1]) & (batch["generation_time"] > 2 * batch.step)
    return {
        "waves": waves,
        "indicators": batch.table(
            wave_period_lotka=period[:, 1],
            wave_amplitude=amplitude[:, 1],
            years_to_converge=np.where(np.isinf(years), np.nan, years),
        ),
        "problems": stack(
            [
                batch.problems(
                    np.isinf(years),
                    "undamped_wave",
                    "Births fall in one age class, or in a few spaced ones, so the waves of Lotka's "
                    "equation never die out.",
                ),
                batch.problems(
                    lost,
                    "no_complex_root",
                    "No complex root of Lotka's equation passed its check, so none is given.",
                ),
            ]
        ),
    }


def _approximations(batch: Batch, roots: np.ndarray) -> Tables:
    phi, step, r = batch["phi"], batch.step, batch["r_lotka"]
    r_matrix, r_histogram = np.log(batch["lambda"]) / step, approximations.real_root(phi, step, "histogram")
    mothers = lotka.mean_age_of_mothers(phi, batch.midpoints, r)
    # Spreading births over the class damps each wave further, and the faster ones most, which may
    # change their order.
    waves = approximations.histogram_roots(phi, step, roots[:, 1:4])
    wave = waves[np.arange(len(batch)), np.nan_to_num(waves.real, nan=-np.inf).argmax(axis=-1)]
    both = np.stack([r_histogram, wave], axis=-1)
    return {
        "roots": batch.table(method="histogram", rank=[[1, 2]], real=both.real, imag=both.imag).dropna(),
        "approximations": batch.table(
            r_matrix=r_matrix,
            r_lotka=r,
            r_histogram=r_histogram,
            r_grouped=approximations.real_root(phi, step, "grouped"),
            gap=r_matrix - r,
            gap_predicted=approximations.root_shift(r, mothers, step, "matrix"),
        ),
    }


def _births_ahead(batch: Batch, founders: np.ndarray, roots: np.ndarray, q: np.ndarray) -> pd.DataFrame:
    if "population_female" not in batch:
        return stack([])
    steps = _YEARS_AHEAD // batch.step
    born = renewal.births_by_generation(founders, batch["phi"], steps[-1], len(_GENERATIONS))[..., steps]
    generations = dict(zip(_GENERATIONS, born.swapaxes(0, 1), strict=True))
    leading = renewal.from_roots(roots, q, _YEARS_AHEAD)
    return batch.table(
        years_ahead=_YEARS_AHEAD[None],
        direct=sum(generations.values()),
        leading_roots=leading,
        waves_exceed_trend=leading < 0,
        stable_trend=renewal.from_roots(roots[:, :1], q[:, :1], _YEARS_AHEAD),
        **generations,
    ).dropna(subset="direct")


def _age_components(batch: Batch) -> pd.DataFrame:
    if not len(batch) or batch.classes[-1] < 5:
        return stack([])
    women = batch["population_female"]
    parts = spectral.split(by_age.matrix(batch), batch["eigenvalues"], women)
    young = batch.classes < min(_SPLIT_BELOW, batch.classes[-1] // 5 * 5)
    groups = batch.classes[young & (batch.classes % 5 == 0)]
    columns = {"population": women, **parts._asdict()}
    return batch.table(
        age=groups[None],
        width=5,
        **{
            name: ages.pool(values[:, young], batch.classes[young], groups)
            for name, values in columns.items()
        },
    )


def _condensed(batch: Batch) -> pd.DataFrame:
    starts = np.flatnonzero(batch.classes % _CONDENSED_WIDTH == 0)
    if not len(batch) or len(starts) < 2:
        return stack([])
    small = spectral.condense(by_age.matrix(batch), batch["stable"], starts, _CONDENSED_WIDTH // batch.step)
    groups = np.arange(len(starts))
    return batch.table(
        age=batch.classes[starts][None],
        width=widths(batch.classes[starts]),
        first_row=small[:, 0],
        survival=small[:, np.minimum(groups + 1, groups[-1]), groups],
    )
