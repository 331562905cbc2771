"""A worked example of the books, and the comparison with its printed results."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np

CASES = Path(__file__).parent / "cases"


class Case:
    def __init__(self, name):
        self.name = name
        self.raw = json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))
        self.inputs = SimpleNamespace(**{key: _array(value) for key, value in self.raw["inputs"].items()})

    def expected(self, key):
        """The printed value, with misprints replaced by their recomputed values; NaN for a blank cell."""
        value = np.array(self.raw["printed"][key], dtype=float)
        for misprint in self.raw["misprints"]:
            if misprint["key"].split("[")[0] == key:
                index = tuple(int(i) for i in re.findall(r"\[(\d+)\]", misprint["key"]))
                value[index] = misprint["recomputed"]
        return value

    def check(self, **computed):
        for key, value in computed.items():
            value, expected = np.asarray(value), self.expected(key)
            if np.iscomplexobj(value):
                value = np.stack([value.real, value.imag], axis=-1)
            assert value.shape == expected.shape, f"{key}: shape {value.shape}, printed {expected.shape}"
            tolerance = np.array(self.raw["tolerance"][key], dtype=float)
            within = (np.abs(value - expected) <= tolerance) | np.isnan(expected)
            assert within.all(), f"{key}: computed {value}, expected {expected} ± {tolerance}"


def _array(value):
    try:
        return np.array(value, dtype=float) if isinstance(value, list) else value
    except (TypeError, ValueError):
        return value
