"""All roots of the matrix, and Lotka's real root."""

import numpy as np

from stablepop.demography import leslie, lotka
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, by_age, stack


def run(batch: Batch, settings: Settings) -> Output:
    matrix = by_age.matrix(batch)
    root, eigenvalues = leslie.dominant_root(matrix), leslie.eigenvalues(matrix)
    r_matrix, r_lotka = np.log(root) / batch.step, lotka.real_root(batch["phi"], batch.midpoints)
    generation_time = lotka.generation_time(batch["phi"], batch.midpoints, r_lotka)

    rates = leslie.growth_rates(eigenvalues, batch.step)
    rates[:, 0] = r_matrix
    rates = rates[:, : max(2, np.isfinite(rates).sum(axis=-1).max())]
    roots = stack(
        [
            batch.table(
                method="matrix", rank=np.arange(1, rates.shape[1] + 1)[None], real=rates.real, imag=rates.imag
            ),
            batch.table(method="lotka", rank=1, real=r_lotka, imag=0.0),
        ]
    )
    barren = np.isnan(root)
    periodic = ~barren & ~leslie.is_primitive(matrix)
    return Output(
        {"lambda": root, "r_lotka": r_lotka, "generation_time": generation_time, "eigenvalues": eigenvalues},
        {
            "indicators": batch.table(
                **{"lambda": root},
                r_matrix=r_matrix,
                r_lotka=r_lotka,
                generation_time=generation_time,
                damping_ratio=leslie.damping_ratio(eigenvalues),
                wave_period=lotka.wave_period(rates[:, 1]),
            ),
            "roots": roots[roots["real"].notna()],
            "problems": stack(
                [
                    batch.problems(
                        barren, "no_births", "Nobody is born, so there is no root and no stable population."
                    ),
                    batch.problems(
                        periodic,
                        "no_convergence",
                        "The fertile ages have a common period, so the population does not converge "
                        "to its stable form.",
                    ),
                ]
            ),
        },
    )
