"""The female Leslie matrix, and the rates of reproduction that go into it."""

from stablepop.demography import leslie, lotka
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Output, widths
from stablepop.stages.shared import by_age


def run(batch: Batch, settings: Settings) -> Output:
    L = by_age.person_years(batch, "female")
    fertility, ratio = batch["fertility_female"], batch["sex_ratio_at_birth"]
    matrix = leslie.build(L, fertility, ratio)._asdict()
    phi = lotka.net_maternity(L, fertility, ratio)
    tfr, nrr = batch.step * fertility.sum(axis=-1), phi.sum(axis=-1)
    return Output(
        {"L": L, "phi": phi, "nrr": nrr, **matrix},
        {
            "indicators": batch.table(sex_ratio_at_birth=ratio, tfr=tfr, grr=tfr / (1 + ratio), nrr=nrr),
            "matrices": batch.table(
                age=batch.classes[None],
                width=widths(batch.classes),
                fertility_rate=fertility,
                net_maternity=phi,
                **matrix,
            ),
        },
    )
