"""The shape of net maternity, and the three curves fitted to it."""

import numpy as np

from stablepop.demography import ages, lotka, maternity, moments
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, stack, widths
from stablepop.stages.batch.chunks import in_chunks

_GROUPS = np.array([0, *range(10, 56, 5)])


def run(shard: Shard, settings: Settings) -> Tables:
    return in_chunks(shard, _tables)


def _tables(batch: Batch) -> Tables:
    phi, r = batch["phi"], batch["r_lotka"]
    nrr, raw = batch["nrr"], moments.cumulants(phi, batch.midpoints)
    corrected = moments.sheppard(raw, batch.step)
    skewness, kurtosis = moments.pearson(corrected)
    # Every distribution has β₂ ≥ β₁ + 1. With births in few classes, the correction can break that.
    narrow = (corrected[:, 1] <= 0) | (kurtosis < skewness + 1)
    corrected[narrow, 1:] = skewness[narrow] = kurtosis[narrow] = np.nan
    mean, variance = corrected[:, 0], corrected[:, 1]
    mothers = lotka.mean_age_of_mothers(phi, batch.midpoints, r)

    groups = np.intersect1d(_GROUPS, batch.classes)
    observed = ages.pool(phi, batch.classes, groups)
    fitted = {curve: maternity.areas(curve, nrr, mean, variance, groups) for curve in maternity.CURVES}
    roots = {
        curve: np.stack([maternity.root(curve, nrr, mean, raw[:, 1], wave) for wave in (0, 1)], axis=-1)
        for curve in maternity.CURVES
    }
    return {
        "indicators": batch.table(mean_age_net_maternity=mean, mean_age_mothers_stable=mothers),
        "maternity": batch.table(
            **{f"moment_{k}": each for k, each in enumerate(moments.raw(phi, batch.midpoints).T)},
            mean=mean,
            variance_raw=raw[:, 1],
            variance=variance,
            kappa3=raw[:, 2],
            kappa4_raw=raw[:, 3],
            kappa4=corrected[:, 3],
            beta1=skewness,
            beta2=kurtosis,
            mean_age_mothers_normal=moments.mean_at_rate(corrected[:, :2], r),
            skew_criterion=maternity.skew_criterion(corrected),
            best_fit=maternity.best_curve(corrected),
            **{f"misfit_{curve}": ages.dissimilarity(observed, areas) for curve, areas in fitted.items()},
        ).replace({"best_fit": {"": None}}),
        "maternity_fits": batch.table(age=groups[None], width=widths(groups), observed=observed, **fitted),
        "roots": stack(
            batch.table(method=curve, rank=[[1, 2]], real=each.real, imag=each.imag).dropna()
            for curve, each in roots.items()
        ),
        "problems": batch.problems(
            narrow,
            "narrow_maternity",
            "Births fall in so few age classes that no distribution has their cumulants after Sheppard's "
            "correction, so no curve is fitted.",
        ),
    }
