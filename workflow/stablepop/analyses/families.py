"""Family size from women by children ever born, and the chance that a woman's female line dies out."""

import numpy as np
import pandas as pd
from scipy.special import gammaln, pdtrc, xlogy

from stablepop.demography import ages, branching, family_size
from stablepop.settings import Settings
from stablepop.stages.batch import Batch, Shard, Tables, stack, stack_tables

# Above this share of women, an open group's extrapolated size weighs on the mean and the fits.
_LARGE_OPEN_GROUP = 0.1


def run(shard: Shard, settings: Settings) -> Tables:
    return stack_tables(_analyse(batch, settings["families"]) for batch in shard)


def _analyse(batch: Batch, settings: Settings) -> Tables:
    excess = settings["open_group_excess"]
    women = _by_exact_number(batch, excess)
    usable = women.sum(axis=-1) > 0
    problems = [_unusable(batch.take(~usable))]
    if not usable.any():
        return {"problems": stack(problems)}
    batch, share = batch.take(usable), women[usable] / women[usable].sum(axis=-1, keepdims=True)

    sizes, by_children = _sizes(batch, share)
    survival, without_mortality = _survival(batch, settings)
    lines, by_generation = _lines(batch, share, survival, settings["generations"])
    problems.append(
        batch.problems(
            without_mortality,
            "daughters_all_survive",
            "There is no female mortality, so all daughters are taken to grow up, which understates "
            "`extinction`. Give death rates, or set families.survival.",
            sex="female",
        )
    )
    if excess is None:
        problems.append(_large_open_group(batch, sizes["open_group_children"]))
    return {
        "families": batch.table(**sizes, **lines),
        "family_sizes": by_children,
        "line_extinction": by_generation,
        "problems": stack(problems),
    }


def _by_exact_number(batch: Batch, excess: float | None) -> np.ndarray:
    women = batch["women_by_parity"]
    spread = family_size.spread_open_group(women, excess)
    closed = np.pad(women, ((0, 0), (0, spread.shape[-1] - women.shape[-1])))
    return np.where(batch["parity_open"][:, None], spread, closed)


def _sizes(batch: Batch, share: np.ndarray) -> tuple[dict[str, np.ndarray], pd.DataFrame]:
    women, is_open = batch["women_by_parity"], batch["parity_open"]
    number, last = np.arange(share.shape[-1]), women.shape[-1] - 1
    mean = (share * number).sum(axis=-1)
    beyond = share[:, last:].sum(axis=-1)
    in_last = (share * number)[:, last:].sum(axis=-1) / np.where(is_open & (beyond > 0), beyond, np.nan)

    def as_reported(shares: np.ndarray) -> np.ndarray:
        """Of one group more than the table has, which an open group takes in."""
        shares[is_open, last] += shares[is_open, last + 1]
        shares[is_open, last + 1] = 0
        return shares

    spread, geometric = family_size.fit_negative_binomial(share), family_size.fit_geometric(share)
    m, children = mean[:, None], number[: last + 1]
    poisson = np.exp(xlogy(children, m) - gammaln(children + 1) - m)
    fits = {
        "poisson": as_reported(np.hstack([poisson, pdtrc(last, m)])),
        "negative_binomial": as_reported(spread.shares(last + 2)),
        "geometric": as_reported(geometric.shares(last + 2)),
    }
    observed = np.pad(women / women.sum(axis=-1, keepdims=True), ((0, 0), (0, 1)))
    columns = {
        "women": women.sum(axis=-1),
        "childless": share[:, 0],
        "mean_children": mean,
        "variance_children": (share * (number - mean[:, None]) ** 2).sum(axis=-1),
        "open_group_children": in_last,
        "negative_binomial_shape": spread.shape,
        "negative_binomial_rate": spread.rate,
        "geometric_ratio": geometric.ratio,
        **{f"misfit_{name}": ages.dissimilarity(observed, fitted) for name, fitted in fits.items()},
    }
    progression = family_size.progression_ratios(observed)[:, :-1]
    progression[is_open, last] = np.nan
    return columns, batch.table(
        children=number[None, : last + 1],
        or_more=is_open[:, None] & (number[: last + 1] == last),
        women=women,
        observed=observed[:, :-1],
        progression_ratio=progression,
        **{name: fitted[:, :-1] for name, fitted in fits.items()},
    )


def _survival(batch: Batch, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """The share of daughters who grow up, and where it is 1 for want of a life table."""
    if settings["survival"] is not None:
        return np.full(len(batch), float(settings["survival"])), np.zeros(len(batch), dtype=bool)
    known = batch.has("lx_female")
    if not known.any():
        return np.ones(len(batch)), ~known
    age = settings["survival_age"]
    group = np.searchsorted(batch.ages, age, side="right") - 1
    within = np.exp(-batch["mx_female"][:, group] * (age - batch.ages[group]))
    return np.where(known, batch["lx_female"][:, group] * within, 1), ~known


def _lines(
    batch: Batch, share: np.ndarray, survival: np.ndarray, generations: int
) -> tuple[dict[str, np.ndarray], pd.DataFrame]:
    chance = survival / (1 + batch["sex_ratio_at_birth"])
    daughters = family_size.thin(share, chance)
    columns = {
        "daughter_survival": survival,
        "mean_daughters": (daughters * np.arange(daughters.shape[-1])).sum(axis=-1),
        "extinction": branching.extinction(daughters),
        "extinction_geometric": branching.geometric_extinction(daughters[:, 0], daughters[:, 1]),
        "extinction_at_most": branching.extinction(family_size.thin(batch["women_by_parity"], chance)),
    }
    extinct = branching.generating_function(daughters, generations)[:, 1:]
    return columns, batch.table(generation=np.arange(1, generations + 1)[None], extinct=extinct)


def _unusable(batch: Batch) -> pd.DataFrame:
    women = batch["women_by_parity"]
    too_open = (
        f"The size of families with {women.shape[-1] - 1} or more children cannot be extrapolated, since "
        "no women are in the group before. Give more groups, or set families.open_group_excess."
    )
    messages = np.where(women.sum(axis=-1) > 0, too_open, "The table by children ever born holds no women.")
    return batch.problems(True, "no_family_sizes", messages.tolist(), sex="female")


def _large_open_group(batch: Batch, children: np.ndarray) -> pd.DataFrame:
    women = batch["women_by_parity"]
    share = women[:, -1] / women.sum(axis=-1)
    large = batch["parity_open"] & (share > _LARGE_OPEN_GROUP)
    messages = [
        f"{part:.0%} of the women have {women.shape[-1] - 1} or more children, and their mean of {mean:.1f} "
        "is extrapolated. If it is known, set families.open_group_excess."
        for part, mean in zip(share[large], children[large], strict=True)
    ]
    return batch.problems(large, "large_open_parity", messages, sex="female")
