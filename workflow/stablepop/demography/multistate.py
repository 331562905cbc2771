"""People who move between states: regions, parities, marital states, or causes of exit.

Values by state have the axes (..., state, age), and moves have (..., to, from, age). The diagonal of
the moves is ignored: whoever does not move stays. A block matrix acts on the states laid end to end,
each with all its ages.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stablepop.demography import _slips as slips
from stablepop.demography import leslie
from stablepop.demography._arrays import (
    Floats,
    check_choice,
    distribution,
    floats,
    non_negative,
    per_age,
    probability,
    product_below,
    quiet,
    shares,
    sum_above,
)
from stablepop.demography._matrices import exponential, from_rows, solve, square
from stablepop.demography.leslie import Leslie
from stablepop.demography.life_table import LifeTable

__all__ = [
    "Decrements",
    "StableState",
    "StateTable",
    "block_matrix",
    "decrements",
    "marriage_rates",
    "parity_moves",
    "rate_matrix",
    "school_matrix",
    "stable_state",
    "state_table",
]

Timing = Literal["end", "start", "start_with_origin_rates"]

# 2^50 steps part any two roots that differ by more than their rounding.
_SQUARINGS = 50


class StableState(NamedTuple):
    root: Floats
    """The growth factor per step."""
    shares: Floats
    """By state and age, summing to 1 over both."""


class StateTable(NamedTuple):
    """By state and age, per person at the first age: survivors to exact ages, and person-years."""

    lx: Floats
    nLx: Floats


class Decrements(NamedTuple):
    """By cause and age, with radix 1."""

    dx: Floats
    eventual: Floats
    """The chance, at each exact age, of leaving by this cause in the end."""
    lx_without: Floats
    """Survivors if this cause were removed and the others kept their forces."""


@slips.checked(states=slips.leslie)
@quiet
def block_matrix(
    states: Leslie, moves: ArrayLike, *, timing: Timing = "end", newborn_state: int | None = None
) -> Floats:
    """The projection matrix of several states, from a Leslie matrix for each and the shares that move.

    People move at the `end` of the step, by their age class then, or at its `start`, taking on the
    rates of the new state at once or, with `start_with_origin_rates`, a step later. Children join
    their mother's state (regions), or else the `newborn_state` (parities, marital states). Keyfitz
    (1968), equations 14.1.2 and 14.1.8-14.1.12.
    """
    patterns = {
        "end": "...jab,...ija->...iajb",
        "start": "...iab,...ijb->...iajb",
        "start_with_origin_rates": "...jab,...ijb->...iajb",
    }
    check_choice("timing", timing, patterns)
    moving = _between_states(moves)
    leaving = moving.sum(axis=-3, keepdims=True)
    # Shares that are meant to sum to 1 may pass it by their rounding.
    staying = np.where(leaving < 1 + 1e-12, np.maximum(1 - leaving, 0), np.nan)
    transfer = moving + np.eye(moving.shape[-2])[..., None] * staying
    own = leslie.dense(Leslie(*map(non_negative, states)))
    blocks = np.einsum(patterns[timing], own if own.ndim > 2 else own[None], transfer)
    return _joined(blocks, newborn_state)


@slips.checked(mx=slips.death_rates, maternity=slips.birth_rates)
@quiet
def rate_matrix(
    mx: ArrayLike,
    maternity: ArrayLike,
    moves: ArrayLike,
    ageing: ArrayLike,
    *,
    newborn_state: int | None = None,
) -> Floats:
    """The matrix A of N′ = A N by state and age, for `interaction.linear_path`; all rates are per year.

    `maternity` counts daughters. `ageing` is the rate at which each closed age group passes into the
    next, about 1 / width. Keyfitz (1968), equations 13.3.1-13.3.3 and 13.5.1-13.5.2.
    """
    rates = _generator(mx, moves)
    states, classes = np.eye(rates.shape[-1]), np.eye(rates.shape[-3])
    older = np.einsum("...c,ca,cb->...ab", non_negative(ageing), np.diff(classes, axis=0), classes[:-1])
    blocks = np.einsum("...aij,ab->...iajb", rates, classes) + np.einsum("ij,...ab->...iajb", states, older)
    daughters = non_negative(maternity) + np.zeros((len(states), len(classes)))
    births = np.einsum("...jb,ij,a->...iajb", daughters, states, classes[0])
    return _joined(blocks, None) + _joined(births, newborn_state)


@quiet
def stable_state(matrix: ArrayLike, states: int) -> StableState:
    """The dominant root of a `block_matrix`, and its stable population.

    Of states that exchange nobody, the one that grows fastest takes all. Repeated squaring only adds
    and multiplies positive numbers, and so is safe on the reducible matrices that defeat eigenvector
    routines. Keyfitz (1968), equations 14.1.10-14.1.12.
    """
    matrix = non_negative(square(matrix))
    # Adding I keeps the vectors, and damps the waves of a matrix that is not primitive.
    power = matrix + np.eye(matrix.shape[-1])
    for _ in range(_SQUARINGS):
        power = power @ power
        power /= power.max(axis=(-2, -1), keepdims=True)
    vector = shares(power.sum(axis=-1))
    root = np.matvec(matrix, vector).sum(axis=-1)
    return StableState(root, vector.reshape(*vector.shape[:-1], states, -1))


@slips.checked(mx=slips.death_rates)
@quiet
def state_table(
    mx: ArrayLike, moves: ArrayLike, ages: ArrayLike, start: ArrayLike | None = None
) -> StateTable:
    """The life table by state, for death rates and `moves` per person-year that are constant in each group.

    The last age group is open. All begin in the first state, unless `start` gives their shares. Events
    are rates times `nLx`, so the net maternity of a parity table is Σ nLx f / (1 + sex ratio at birth)
    over its states. Keyfitz (1968), equations 14.2.1 and 14.3.3.
    """
    rates, widths = _generator(mx, moves), np.diff(floats(ages))
    if (widths <= 0).any() or rates.shape[-3] != len(widths) + 1:
        raise ValueError("ages must be rising lower bounds, one for each rate on the last axis")
    size = rates.shape[-1]
    # Person-years are further states that gather the survivors, so one exponential gives both.
    extended = np.zeros((*rates.shape[:-3], 2 * size, 2 * size))
    extended[..., size:, :size] = np.eye(size)
    alive = (np.eye(size)[0] if start is None else distribution(start)) + 0 * rates.sum(axis=(-3, -2))
    lx, nLx = [alive], []
    for x, width in enumerate(widths):
        extended[..., :size, :size] = rates[..., x, :, :]
        later = np.matvec(exponential(width * extended)[..., :size], lx[-1])
        lx.append(later[..., :size])
        nLx.append(later[..., size:])
    nLx.append(solve(-rates[..., -1, :, :], lx[-1]))
    return StateTable(np.stack(lx, axis=-1), np.stack(nLx, axis=-1))


def parity_moves(rates: ArrayLike) -> Floats:
    """The moves of states that are passed in order, from the rate or share that leaves each for the next.

    The last state is open: a birth in it moves nobody. Keyfitz (1968), equation 14.2.1.
    """
    rates = floats(rates)
    return np.eye(rates.shape[-2], k=-1)[..., None] * rates[..., None, :, :]


@quiet
def decrements(table: LifeTable, causes: ArrayLike) -> Decrements:
    """A life table's exits by cause, from counts or rates by cause and age that add up to all its exits.

    The causes keep their proportions within an age group, so that without a cause of share s the
    chance of surviving the group is p^(1 − s), by Chiang's rule. Keyfitz (1968), section 14.2.
    """
    causes = non_negative(causes)
    qx, lx = table.qx[..., None, :], table.lx[..., None, :]
    share = np.where(qx == 0, 0, causes / causes.sum(axis=-2, keepdims=True))
    dx = share * qx * lx
    return Decrements(dx, sum_above(dx) / lx, product_below((1 - qx) ** (1 - share)))


@slips.checked(
    boys=slips.rate,
    girls=slips.rate,
    single_male_death=slips.rate,
    single_female_death=slips.rate,
    husband_death=slips.rate,
    wife_death=slips.rate,
)
def marriage_rates(
    *,
    marriage: ArrayLike,
    boys: ArrayLike,
    girls: ArrayLike,
    single_male_death: ArrayLike,
    single_female_death: ArrayLike,
    husband_death: ArrayLike,
    wife_death: ArrayLike,
) -> Floats:
    """The matrix A of N′ = A N for single men, single women and couples, for `interaction.linear_path`.

    All rates are per year: `marriage` per single woman, `boys` and `girls` per couple. The widowed are
    single again. Kendall's and Goodman's model, in Keyfitz (1968), equation 13.4.1.
    """
    m, husband, wife = non_negative(marriage), non_negative(husband_death), non_negative(wife_death)
    return from_rows(
        [-non_negative(single_male_death), -m, non_negative(boys) + wife],
        [0, -non_negative(single_female_death) - m, non_negative(girls) + husband],
        [0, m, -husband - wife],
    )


def school_matrix(
    class_size: ArrayLike, to_secondary: ArrayLike, to_teaching: ArrayLike, retention: ArrayLike
) -> Leslie:
    """The Leslie matrix of primary pupils, secondary pupils and teachers by seniority, in five-year steps.

    Each teacher takes `class_size` primary pupils, of whom the share `to_secondary` goes on, and of
    those the share `to_teaching` teaches. `retention` holds the shares of teachers who stay for a
    second, third, ... step; the most senior need no class. Knolle, section 3.1, equations 9-10.
    """
    entering = from_rows([to_secondary, to_teaching])[..., 0, :]
    retention = floats(retention)
    shape = np.broadcast_shapes(np.shape(class_size), entering.shape[:-1], retention.shape[:-1])
    parts = [np.broadcast_to(part, (*shape, part.shape[-1])) for part in (entering, retention)]
    survival = probability(np.concatenate(parts, axis=-1))
    first_row = non_negative(per_age(class_size)) * survival
    first_row[..., 0] = survival[..., -1] = 0
    return Leslie(first_row, survival)


def _between_states(moves: ArrayLike) -> Floats:
    moves = floats(moves)
    if moves.ndim < 3 or moves.shape[-3] != moves.shape[-2]:
        raise ValueError(f"moves need the axes (..., to, from, age), not the shape {moves.shape}")
    return np.where(np.eye(moves.shape[-2], dtype=bool)[..., None], 0, non_negative(moves))


def _generator(mx: ArrayLike, moves: ArrayLike) -> Floats:
    """The rates of change by (..., age, to, from): moves off the diagonal, and all exits on it."""
    moving = _between_states(moves)
    exits = non_negative(mx) + moving.sum(axis=-3)
    return np.moveaxis(moving - np.eye(moving.shape[-2])[..., None] * exits[..., None, :, :], -1, -3)


def _joined(blocks: Floats, newborn_state: int | None) -> Floats:
    """One matrix of blocks by (..., to, age, from, age), whose first ages are births."""
    if newborn_state is not None:
        births = blocks[..., 0, :, :].sum(axis=-3)
        blocks[..., 0, :, :] = 0
        blocks[..., newborn_state, 0, :, :] = births
    size = blocks.shape[-1] * blocks.shape[-2]
    return blocks.reshape(*blocks.shape[:-4], size, size)
