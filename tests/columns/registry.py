"""Which plain calculation gives the rows of which result table.

A calculation yields one dict a row, with the table's keys and any of its columns; several may fill one row.
NaN stands for an empty cell, and `pytest.approx` for a number that cannot be held to the usual tolerance.
"""

from collections import defaultdict

OF_ALL = defaultdict(list)
OF_ONE = defaultdict(list)
NEED_SINGLE_AGES = defaultdict(list)
"""By table, the columns that may be empty throughout in the world of five-year groups."""


def whole(table):
    """For a function of a `World` that yields every row of the table."""
    return lambda rows: OF_ALL[table].append(rows) or rows


def each(table):
    """For a function of a `Population` that yields its rows, without `location` and `year`."""
    return lambda rows: OF_ONE[table].append(rows) or rows
