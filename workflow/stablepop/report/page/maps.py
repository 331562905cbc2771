"""The page's map: the user's own, or the world with its territories as the data count them.

A map has a `box`, SVG paths as `shapes` and points as `dots`. A mark is a location's code, or None where
the data have no such location, then its name, then its path or point.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from stablepop import locations
from stablepop.paths import RESOURCES
from stablepop.report.page import geojson
from stablepop.report.page.map_join import join
from stablepop.report.view import Reading

_GRID = 2000
"""Steps along the longer side of a user's map: about three to a pixel."""
_MOST_BYTES = 500_000
_SMALL = 1 / 120
"""A shape gets a dot where the root of its area is under this share of the longer side."""

_STAND_INS = {"FRA": ["FX", "FRACNP"], "GGY": ["830"], "JEY": ["830"]}
"""Locations that have no shape of their own, by the shape that they fill where the data lack its code."""
_COUNTED_WITHIN = {
    "eurostat": dict.fromkeys(("GUF", "GLP", "MTQ", "REU", "MYT"), "FRA"),
    **{f"wpp{revision}": {"XKX": "SRB"} for revision in (2015, 2017, 2019)},
}
"""By publisher, the territories that it counts within another location."""


def describe(reading: Reading, publishers: list[str]) -> dict[str, Any] | None:
    if file := reading.settings["page"]["map"]:
        return _own(reading, file)
    return _world(reading, publishers)


def _world(reading: Reading, publishers: list[str]) -> dict[str, Any] | None:
    """Nothing unless it has two of the locations."""
    world = json.loads((RESOURCES / "map" / "world.json").read_text(encoding="utf-8"))
    names = {each.code: each.name for each in locations.all_locations()}
    # With several publishers, it is not known here which of them a location comes from.
    within = _COUNTED_WITHIN.get(publishers[0], {}) if len(publishers) == 1 else {}

    def marks(drawn: dict[str, Any]) -> list[list[Any]]:
        return [[holder(code), names.get(code, ""), mark] for code, mark in drawn.items()]

    def holder(code: str) -> str | None:
        candidates = (code, *_STAND_INS.get(code, ()), within.get(code))
        return next((each for each in candidates if each in reading.places.index), None)

    shapes, dots = marks(world["shapes"]), [dot for dot in marks(world["dots"]) if dot[0]]
    mapped = {code for code, *_ in shapes + dots} - {None}
    if len(mapped) < 2:
        return None
    return {"box": world["box"], "shapes": shapes, "dots": dots, "unmapped": _unmapped(reading, mapped)}


def _own(reading: Reading, file: str) -> dict[str, Any]:
    features = geojson.read(file)
    joined = join([feature.labels for feature in features], reading.places["name"].to_dict())
    rings = [ring for feature in features for ring in feature.rings]
    points = _projected(np.concatenate(rings))
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    flat = iter(np.split(points, np.cumsum([len(ring) for ring in rings])))
    areas: dict[tuple[str | None, str], list[np.ndarray]] = defaultdict(list)
    for feature, code, name in zip(features, joined.codes, joined.names, strict=True):
        areas[code, "" if code else name] += [next(flat) for _ in feature.rings]
    for grid in (_GRID, _GRID // 2, _GRID // 4, _GRID // 8):
        shapes = [(*key, "".join(_path(grid * ring) for ring in own)) for key, own in areas.items()]
        if sum(len(path) for *_, path in shapes) <= _MOST_BYTES:
            break
    margin = grid // 50
    return {
        "box": [-margin, -margin, *(np.ceil(grid * points.max(axis=0)) + 2 * margin).tolist()],
        # The largest lie lowest, so that a country does not cover its provinces.
        "shapes": [shapes[i] for i in np.argsort([-sum(map(_area, own)) for own in areas.values()])],
        "dots": [
            [*key, (grid * max(own, key=_area).mean(axis=0)).round().tolist()]
            for key, own in areas.items()
            if sum(map(_area, own)) < _SMALL**2 / max(1, len(areas) / 100)
        ],
        "unmapped": _unmapped(reading, set(joined.codes)),
        "file": Path(file).name,
        "properties": joined.properties,
        "unmatched": sorted(name for code, name in areas if code is None),
    }


def _unmapped(reading: Reading, mapped: set[str | None]) -> list[str]:
    """The names of the ranked locations that the map lacks."""
    places = reading.places
    ranked = places if places["aggregate"].all() else places[~places["aggregate"].astype(bool)]
    return sorted(ranked.loc[~ranked.index.isin(mapped), "name"])


def _projected(points: np.ndarray) -> np.ndarray:
    """Lambert's azimuthal equal-area projection about the map's middle, with y downward.

    Coordinates that cannot be degrees are a national grid, and stay as they are.
    """
    if (np.abs(points).max(axis=0) > [360.1, 90.1]).any():
        return points * [1, -1]
    # The map is cut in its widest empty band, so that islands beyond 180° stay beside their country.
    taken = np.unique(np.floor(points[:, 0] % 360))
    gaps = np.diff(taken, append=taken[0] + 360)
    if gaps.max() < 150:
        return points * [1, -1]
    east = (points[:, 0] - taken[gaps.argmax()] - gaps.max() / 2) % 360
    longitude, latitude = np.radians(east - (east.min() + east.max()) / 2), np.radians(points[:, 1])
    middle = (latitude.min() + latitude.max()) / 2
    across = np.cos(latitude) * np.cos(longitude)
    k = np.sqrt(2 / (1 + np.sin(middle) * np.sin(latitude) + np.cos(middle) * across))
    north = np.cos(middle) * np.sin(latitude) - np.sin(middle) * across
    return np.column_stack([k * np.cos(latitude) * np.sin(longitude), -k * north])


def _area(ring: np.ndarray) -> float:
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def _path(ring: np.ndarray) -> str:
    """Rounding to the grid thins the outline, and keeps neighbours on the same border."""
    points = ring.round().astype(int)
    steps = np.diff(points, axis=0)
    text = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{text}z" if text else ""
