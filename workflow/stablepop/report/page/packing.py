"""Columns of numbers as short text, for `web/data.js` to unpack.

A column is rounded to whole multiples of its last digit and differenced. Each difference is coded
as 0 (missing), 1 (none), 2 (−1), 3 (+1) and so on, and the codes' bytes are deflated, lowest first.
"""

import zlib
from base64 import b64encode
from typing import Any

import numpy as np
import pandas as pd

from stablepop.report.page.units import as_shown
from stablepop.settings.declarations import Column

_EXACT = 2.0**50
"""Up to here the differences and their codes are exact in JavaScript's numbers."""


def shown(column: Column) -> dict[str, Any]:
    """What the page needs to know of a column."""
    column, _ = as_shown(column)
    return {key: getattr(column, key) for key in ("label", "unit", "description", "type", "digits")}


def pack(values: pd.Series, column: Column, spare: int = 0) -> dict[str, Any]:
    """`spare` digits beyond the declared ones order close values and smooth a chart's lines."""
    if column.type in ("text", "bool"):
        codes, labels = pd.factorize(values, sort=True)
        return pack_numbers(np.where(codes < 0, np.nan, codes), 0) | {"labels": labels.tolist()}
    numbers = values.to_numpy(dtype=float, na_value=np.nan)
    if column.type != "float":
        return pack_numbers(numbers, 0)
    column, factor = as_shown(column)
    return pack_numbers(factor * numbers, column.digits, spare)


def deflated(content: bytes, level: int = 4) -> str:
    return b64encode(zlib.compress(content, level)).decode()


def pack_numbers(values: np.ndarray, digits: int, spare: int = 0) -> dict[str, Any]:
    known = np.isfinite(values)
    numbers = values[known].astype(float)
    if np.abs(numbers).max(initial=0) >= _EXACT / 10.0 ** (digits + spare):
        # One wild value must not cost its neighbours their digits.
        return {"plain": [float(value) if np.isfinite(value) else None for value in values]}
    # The spare digits never tip the rounding: the page shows what the unpacked value would.
    rounded, slack = np.rint(numbers * 10.0**digits) * 10**spare, (10**spare - 1) // 2
    whole = np.clip(np.rint(numbers * 10.0 ** (digits + spare)), rounded - slack, rounded + slack)
    steps = np.diff(whole.astype(np.int64), prepend=0)
    codes = np.zeros(len(values), "<u8")
    codes[known] = 2 * np.abs(steps) + (steps >= 0)
    width = max(1, (int(codes.max(initial=0)).bit_length() + 7) // 8)
    planes = codes.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes()
    return {"digits": digits + spare, "width": width, "bytes": deflated(planes)}
