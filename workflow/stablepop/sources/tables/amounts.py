"""From a column's numbers to persons or rates per person: decimal marks, units and signs for zero."""

from dataclasses import dataclass

import numpy as np

from stablepop.errors import quoted
from stablepop.sources.tables.cells import Cells, Values
from stablepop.sources.tables.cube import Column, Labels
from stablepop.sources.tables.description import Ask, Description
from stablepop.sources.tables.numbers import MARKS, UNDECIDED
from stablepop.sources.tables.phrases import COUNTS, RATES, facts
from stablepop.sources.tables.words import plain


@dataclass(frozen=True)
class Amounts:
    """What holds for all numbers of a table."""

    given: Description
    assumed: Description
    titled: dict[str, int]
    """The power of ten that the title gives the `counts` or the `rates`."""
    decimal_marks: frozenset[str]

    def values(self, cells: Cells, measure: str, column: Column, own_power: Labels) -> Values:
        power = self._power(measure, own_power)
        numbers = self._with_marks_settled(cells, measure, column, power)
        if zeros := {plain(mark) for mark in self.given.over(self.assumed).zero}:
            empty = np.isnan(numbers) & column.odd.where(lambda text: plain(text) in zeros)
            numbers = np.where(empty, 0, numbers)
            column.odd.codes[empty] = 0
        if power.any():
            with np.errstate(over="ignore"):
                numbers = numbers * 10.0 ** np.maximum(power, 0) / 10.0 ** np.maximum(-power, 0)
        return Values(measure, column.heading or measure, numbers, column.odd)

    def stated(self, measure: str, description: Description) -> int | None:
        """The power of ten that a description gives this measure, if it gives one."""
        is_count = measure in COUNTS
        for unit in (
            description.unit
            if measure not in ("lx", "sex_ratio_at_birth") or description.measure == measure
            else ()
        ):
            if is_count == (facts(unit).measure != "rate" and not facts(unit).percent):
                return facts(unit).power
        return None

    def _power(self, measure: str, own: Labels) -> np.ndarray:
        if (stated := self.stated(measure, self.given)) is not None:
            return np.array([stated])
        kind = "counts" if measure in COUNTS else "rates" if measure in RATES else ""
        otherwise = self.titled.get(kind) or self.stated(measure, self.assumed) or 0
        powers = [
            int(text) if text.lstrip("-").isdecimal() and len(text) < 3 else otherwise for text in own.texts
        ]
        fitting = [power if kind and (power > 0) == (kind == "counts") else 0 for power in powers]
        return np.array(fitting[:1]) if len(set(fitting)) == 1 else own.each(fitting, int)

    def _with_marks_settled(
        self, cells: Cells, measure: str, column: Column, power: np.ndarray
    ) -> np.ndarray:
        """Decide 1.234 and 1,234 by the column's other cells, else by the other columns."""
        numbers = column.numbers
        stated = self.given.decimal or self.assumed.decimal * (not self.decimal_marks)
        marks = {stated} if stated else column.decimal_marks or self.decimal_marks
        # No rate per person reaches a thousand, and one per 1,000 so seldom that it needs a witness.
        may_be_grouped = measure not in RATES or power.min() < -3 or (power.min() == -3 and len(marks) == 1)
        for mark in MARKS if may_be_grouped else "":
            if marks == {mark} or UNDECIDED + mark not in column.odd.texts:
                continue
            rows = np.flatnonzero(column.odd.codes == column.odd.texts.index(UNDECIDED + mark))
            if not len(rows):
                continue
            # A spreadsheet that separates cells by commas does not write decimal commas, and an office counts
            # whole persons.
            whole = not power.any() and (
                mark == cells.site.separator or not (cells.tidy or cells.site.separator == ",")
            )
            if len(marks) == 1 or (not marks and whole):
                numbers = numbers.copy()
                numbers[rows] = np.rint(numbers[rows] * 1000)
            elif marks or not power.any() or cells.site.separator != ",":
                raise _undecided(cells, column, int(rows[0]), mark)
            elif mark == ",":
                numbers = numbers.copy()
                numbers[rows] = np.rint(numbers[rows] * 1000)
        return numbers


def _undecided(cells: Cells, column: Column, row: int, mark: str) -> Exception:
    text = f"{column.numbers[row]:.3f}".replace(".", mark)
    cause = (
        f"{quoted(text)}{column.heading and f' under {quoted(column.heading)}'} is ambiguous: its "
        f"{'point' if mark == '.' else 'comma'} may be a decimal mark or a thousands separator"
    )
    other = MARKS.replace(mark, "")
    hint = f'if it is {text.replace(mark, "")}; "{mark}" if it is {text}0'
    return cells.site.question(int(cells.lines[row]), Ask(cause, "decimal", f'"{other}"', hint))
