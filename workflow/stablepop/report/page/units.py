"""The units of the page. The tables keep a rate as −0.01461 a year; a reader is used to −14.61 per 1,000."""

from dataclasses import replace

from stablepop.settings.declarations import Column

_PER_1000 = {
    "per year": "per 1,000 a year",
    "per person-year": "per 1,000 a year",
    "per woman-year": "per 1,000 women a year",
}


def as_shown(column: Column) -> tuple[Column, int]:
    """The column as the page shows it, and the factor that takes its values there."""
    # Without decimals, "per year" is a count of events.
    if column.unit not in _PER_1000 or column.digits < 3:
        return column, 1
    return replace(column, unit=_PER_1000[column.unit], digits=column.digits - 3), 1000
