"""Which feature of the user's map is which location. No property need be named: the best one is found."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from stablepop import locations

Labels = Mapping[str, str]


class Join(NamedTuple):
    codes: list[str | None]
    """Each feature's location."""
    properties: list[str]
    """Those that found one."""
    names: list[str]
    """What to call each feature."""


def join(features: Sequence[Labels], names: Mapping[str, str]) -> Join:
    """Match the features to the locations, whose `names` are given by code.

    The property that finds most locations decides. Another fills its gaps only if the two agree wherever
    both find one, which keeps out row numbers and the names of larger regions.
    """
    index = _Index(names)
    keys = dict.fromkeys(key for labels in features for key in labels)
    values = {key: [labels.get(key, "") for labels in features] for key in keys}
    found = {key: index.find(values[key]) for key in keys}
    wordy = {key: sum(any(map(str.isalpha, value)) for value in set(values[key])) for key in keys}
    ranked = sorted(keys, key=lambda key: (len(set(found[key]) - {None}), wordy[key]), reverse=True)
    codes: list[str | None] = [None] * len(features)
    used: list[str] = []
    for key in ranked:
        pairs = list(zip(codes, found[key], strict=True))
        agree = {old == new for old, new in pairs if old is not None and new is not None}
        filled = [new if old is None else old for old, new in pairs]
        if filled != codes and (not used or agree == {True}):
            codes = filled
            used.append(key)
    # A name says more than a code to one who looks for the feature.
    naming = max(ranked, key=lambda key: (wordy[key], "nam" in key.casefold()))
    called = [
        " · ".join(dict.fromkeys(labels[key] for key in (naming, *used[:1]) if key in labels))
        or f"Feature {position}"
        for position, labels in enumerate(features, 1)
    ]
    return Join(codes, used, called)


class _Index:
    """The locations by their codes and names: as written, folded, and without a word that most share."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names
        pairs = [(label, code) for code, name in names.items() for label in (code, name)]
        shared = _shared_words(names.values())
        self.exact = _unambiguous(pairs) | {code: code for code in names}
        self.folded = _unambiguous((_folded(label), code) for label, code in pairs)
        self.bare = _unambiguous((_folded(label, shared), code) for label, code in pairs)

    def find(self, labels: Sequence[str]) -> list[str | None]:
        shared = _shared_words(labels)
        found = {
            label: self.exact.get(label)
            or self.folded.get(_folded(label))
            or self.bare.get(_folded(label, shared))
            or self._country(label)
            for label in set(labels)
        }
        return [found[label] for label in labels]

    def _country(self, label: str) -> str | None:
        country = None if label.isdecimal() else locations.find(label)
        return country.code if country and country.code in self.names else None


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    owners = defaultdict(set)
    for label, code in pairs:
        owners[label].add(code)
    return {label: codes.pop() for label, codes in owners.items() if label and len(codes) == 1}


def _shared_words(labels: Iterable[str]) -> frozenset[str]:
    """Such as "Region" in "Otago Region"."""
    distinct = set(labels)
    counts = Counter(word for label in distinct for word in set(label.casefold().split()))
    return frozenset(word for word, count in counts.items() if count > max(len(distinct) / 2, 1))


def _folded(label: str, without: frozenset[str] = frozenset()) -> str:
    """Also without leading zeros. A negative or decimal number is no code."""
    if not any(map(str.isalpha, label)):
        return label.lstrip("0") or label
    return locations.fold(" ".join(word for word in label.casefold().split() if word not in without))
