"""The age groups of one measure, where some rows give only a lower bound and some cells are empty.

A number alone reaches to the next age that has a value. That would let a lost row widen its neighbour,
so a group that is wider than the pattern allows is reported instead.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from stablepop.sources.observations import OPEN
from stablepop.sources.tables.ages import OLDEST, Age, Form

LEFT_OUT = 0
NONE = -1

# So that `under 18` does not displace 15-19, and leave 18 and 19 without a group.
_GAP_YEARS = 20


class Layout(NamedTuple):
    """Positions are those of the population's rows, or NONE."""

    widths: list[int]  # LEFT_OUT for an empty row that the measure has no use for
    too_wide: int = NONE
    wide_first: int = NONE  # a 0 that reaches to 5
    bare_last: int = NONE  # the highest age with a value, if it is a number alone
    splits_infants: bool = False


def layout(ages: Sequence[Age], filled: Sequence[bool], fertility: bool, open_last: bool = False) -> Layout:
    """`ages` are in rising order. With `open_last` the last value is open though empty rows follow."""
    given = [age for age, has in zip(ages, filled, strict=True) if has and age.form is not Form.UNKNOWN]
    bounds = sorted({age.lower for age in given})
    all_bounds = sorted({age.lower for age in ages if age.form is not Form.UNKNOWN})
    bare = {age.lower for age in given if age.form is Form.BARE}
    # Among ranges, as in 0, 1-4, 5-9, a number alone is a single age.
    are_bounds = len(bare) > len({age for age in given if age.width > 1})
    steps = {lower: upper - lower for lower, upper in pairwise(bounds)}
    row_steps = {lower: upper - lower for lower, upper in pairwise(all_bounds)}
    width_of = {lower: steps.get(lower, 1) if are_bounds else 1 for lower in bare}
    last = bounds[-1] if len(bounds) > 1 and bounds[-1] in bare else None
    if last is not None:
        ends = not fertility and (open_last or last == all_bounds[-1]) and Age(Form.OPEN, last) not in given
        width_of[last] = OPEN if ends else min(steps[bounds[-2]], 5)
    elif fertility and len(bounds) == 1 and all(age.width <= 1 for age in ages):
        # A single fertile age has only the empty rows to show how wide it is.
        width_of[bounds[0]] = row_steps.get(bounds[0], 1)

    def width(age: Age) -> int:
        return width_of[age.lower] if age.form is Form.BARE else age.width

    covered = {year for age in given for year in _years(age.lower, width(age))}
    widths = []
    for age, has in zip(ages, filled, strict=True):
        if has:
            widths.append(width(age))
            continue
        own = row_steps.get(age.lower, OPEN) if age.form is Form.BARE else age.width
        missing = given and not fertility and age.form is not Form.UNKNOWN
        widths.append(own if missing and covered.isdisjoint(_years(age.lower, own)) else LEFT_OUT)
    if not any(filled):
        widths[0] = OPEN  # so that the year is known to be in the input

    def position(lower: int | None) -> int:
        rows = (row for row, age in enumerate(ages) if filled[row] and age == Age(Form.BARE, lower or 0, 1))
        return NONE if lower is None else next(rows, NONE)

    return Layout(
        widths,
        too_wide=position(_too_wide(steps, bare, all_bounds, fertility) if are_bounds else None),
        wide_first=position(0 if width_of.get(0) == 5 and not fertility else None),
        bare_last=position(None if fertility else last),
        splits_infants=1 in bounds,
    )


def _years(lower: int, width: int) -> range:
    return range(lower, OLDEST + 1 if width == OPEN else lower + width)


def _too_wide(steps: dict[int, int], bare: set[int], all_bounds: list[int], fertility: bool) -> int | None:
    """Groups may widen with age, but not once only, nor over rows that narrower groups had used."""
    lowers, widths = list(steps), list(steps.values())
    for index, (lower, width) in enumerate(steps.items()):
        if lower not in bare or (fertility and index == 0 and lower + width <= 15):
            continue
        later = widths[index + 1 :]
        widens = any(start >= 5 and step < width for start, step in zip(lowers[:index], widths, strict=False))
        skips_rows = any(lower < bound < lower + width for bound in all_bounds)
        if (later and width > min(later)) or (widens and (skips_rows or (not later and width > widths[-2]))):
            return lower
    return None


def finest(groups: Sequence[tuple[int, int]], filled: Sequence[bool]) -> list[bool]:
    """Of groups by lower bound and width, the finest set that covers each age once. Values go before blanks.

    Equal groups are all kept, for `clean` to compare, and so is the group of unknown age.
    """
    has_value: dict[tuple[int, int], bool] = {}
    for group, has in zip(groups, filled, strict=True):
        if group[0] >= 0:
            has_value[group] = has_value.get(group, False) or has
    # By the age at which it ends, the best chain: years covered less the cost of its gaps, groups, members.
    chains: dict[int, tuple[int, int, tuple[tuple[int, int], ...]]] = {-1: (_GAP_YEARS, 0, ())}
    for group in sorted(each for each, has in has_value.items() if has):
        years = _years(*group)
        best = max(
            (covered + len(years) - _GAP_YEARS * (end != years.start), count + 1, (*members, group))
            for end, (covered, count, members) in chains.items()
            if end <= years.start
        )
        chains[years.stop] = max(best, chains.get(years.stop, best))
    chosen = set(max(chain for end, chain in chains.items() if end >= 0 or len(chains) == 1)[2])
    covered = {year for group in chosen for year in _years(*group)}
    for group in sorted(has_value, key=lambda each: (not has_value[each], len(_years(*each)))):
        if covered.isdisjoint(_years(*group)):
            chosen.add(group)
            covered.update(_years(*group))
    return [group in chosen or group[0] < 0 for group in groups]
