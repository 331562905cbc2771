"""The female Leslie matrix, and the rates of reproduction that go into it."""

from stablepop.demography import ages, leslie, lotka
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, widths


def run(batch: Batch, settings: Settings) -> Output:
    L = ages.pool(batch["nLx_female"], batch.ages, batch.classes)
    fertility, ratio = batch["fertility_female"], batch["sex_ratio_at_birth"]
    matrix = leslie.build(L, fertility, ratio)._asdict()
    phi = lotka.net_maternity(L, fertility, ratio)
    tfr = batch.step * fertility.sum(axis=-1)
    return Output(
        {"L": L, "phi": phi, **matrix},
        {
            "indicators": batch.table(
                sex_ratio_at_birth=ratio, tfr=tfr, grr=tfr / (1 + ratio), nrr=phi.sum(axis=-1)
            ),
            "matrices": batch.table(
                age=batch.classes[None],
                width=widths(batch.classes),
                fertility_rate=fertility,
                net_maternity=phi,
                **matrix,
            ),
        },
    )
