"""The female Leslie matrix, and the rates of reproduction that go into it."""

import numpy as np
import pandas as pd

from stablepop.demography import ages, leslie, lotka
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, by_age, widths


def run(batch: Batch, settings: Settings) -> Output:
    tfr, ratio = batch["tfr"], batch["sex_ratio_at_birth"]
    totals = {"sex_ratio_at_birth": ratio, "tfr": tfr, "grr": tfr / (1 + ratio)}
    able = batch.has("nLx_female", "fertility_female")
    if not able.any():
        return Output({}, {"indicators": batch.table(**totals)})
    L = np.where(able[:, None], by_age.person_years(batch, "female"), np.nan)
    fertility = batch["fertility_female"]
    matrix, phi = leslie.build(L, fertility, ratio), lotka.net_maternity(L, fertility, ratio)
    nrr, rows = phi.sum(axis=-1), _rows(batch, matrix, phi)
    return Output(
        {"L": L, "phi": phi, "nrr": nrr, **matrix._asdict()},
        {
            "indicators": batch.table(**totals, nrr=nrr),
            "matrices": rows if able.all() else rows[np.repeat(able, len(rows) // len(able))],
        },
    )


def _rows(batch: Batch, matrix: leslie.Leslie, phi: np.ndarray) -> pd.DataFrame:
    bounds, survival = batch.printed(batch.classes), matrix.survival
    sums = {"fertility_rate": batch["fertility_female"], "net_maternity": phi, "first_row": matrix.first_row}
    if len(bounds) < len(batch.classes):
        sums = {name: ages.pool(values, batch.classes, bounds) for name, values in sums.items()}
        # The pooled classes survive as in the stable population, which so stays the matrix's own.
        root = np.nan_to_num(leslie.dominant_root(matrix), nan=1.0)
        root = np.where(root > survival[:, -1], root, 1.0)
        below, top = ages.pool(leslie.stable_vector(matrix, root), batch.classes, bounds)[:, -2:].T
        corner = np.divide(root * top, below + top, out=np.zeros_like(top), where=top > 0)
        survival = np.c_[survival[:, : len(bounds) - 2], corner, corner]
    return batch.table(age=bounds[None], width=widths(bounds), survival=survival, **sums)
