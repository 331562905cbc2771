"""Sorting and grouping by several columns of integers, as one key."""

import numpy as np


def combine(*columns: np.ndarray) -> np.ndarray:
    """One integer per row that sorts and compares as the columns do together."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns if len(key) else ():
        low = int(column.min())
        span = int(column.max()) - low + 1
        if int(key.max()) >= 2**62 // span:
            key = np.unique(key, return_inverse=True)[1]
        key *= span
        key += column
        key -= low
    return key


def run_starts(key: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins."""
    return np.flatnonzero(np.concatenate([np.ones(min(len(key), 1), dtype=bool), key[1:] != key[:-1]]))


def split_by(key: np.ndarray) -> list[np.ndarray]:
    """The positions of each value of `key`."""
    order = np.argsort(key, kind="stable")
    return np.split(order, run_starts(key[order])[1:]) if len(key) else []


def split_by_rows(table: np.ndarray) -> list[np.ndarray]:
    """The positions of each distinct row of integers."""
    varying = table[:, (table != table[:1]).any(axis=0)]
    return split_by(combine(np.zeros(len(table), dtype=np.int64), *varying.T))
