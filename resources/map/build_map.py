"""Make `world.json`, the page's map, from the npm package world-atlas.

Usage: python resources/map/build_map.py world-atlas-2.0.2.tgz
"""

import csv
import json
import sys
import tarfile
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
CENTRE = 11
"""The central meridian. The edge then passes through the Bering Strait and cuts no mainland."""
SCALE = 740
"""Grid units to the Earth's radius, which makes the map about 4,000 wide."""
SMALL = 450
"""Area in grid units (about 33,000 km²) below which a country also gets a dot."""

UNCODED = {"Kosovo": "XKX", "N. Cyprus": "CYP", "Somaliland": "SOM"}
"""Shapes without an M49 code, and the location in which the UN's statistics count them."""
COUNTED_APART = {
    "FRA": {
        "GUF": (-53.2, 3.9),
        "GLP": (-61.6, 16.2),
        "MTQ": (-61.0, 14.6),
        "REU": (55.5, -21.1),
        "MYT": (45.1, -12.8),
    },
    "NLD": {"BES": (-68.3, 12.2)},
    "NZL": {"TKL": (-171.8, -9.2)},
    "RUS": {"UKR": (34.3, 45.3)},
}
"""Parts of a shape, by longitude and latitude, that the UN's statistics count under another code."""
SAHARA = 27 + 40 / 60
"""Natural Earth's Morocco reaches south of this latitude, into the statistics' Western Sahara."""


def read_rings(archive: Path, scale: str) -> dict[str, list[np.ndarray]]:
    """Each location's rings in degrees, from the TopoJSON file of one scale."""
    with tarfile.open(archive) as tar:
        topology = json.load(tar.extractfile(f"package/countries-{scale}.json"))  # type: ignore[arg-type]
    with (HERE.parent / "locations.csv").open(encoding="utf-8") as file:
        iso3 = {row["m49"].zfill(3): row["iso3"] for row in csv.DictReader(file)}
    transform = topology["transform"]
    arcs = [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in topology["arcs"]]
    rings = defaultdict(list)
    for shape in topology["objects"]["countries"]["geometries"]:
        name = shape["properties"]["name"]
        if name == "Antarctica" or not shape["type"]:
            continue
        code = iso3.get(shape.get("id")) or UNCODED.get(name, "")
        for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
            for indices in polygon:
                ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
                apart = COUNTED_APART.get(code, {})
                near = (other for other, point in apart.items() if np.hypot(*(ring.mean(0) - point)) < 1.2)
                rings[next(near, code)].append(ring)
    morocco = max(rings.pop("MAR"), key=len)
    rings["MAR"] = [cut(morocco, SAHARA, north=True)]
    rings["ESH"].append(cut(morocco, SAHARA, north=False))
    return rings | {code: merged(rings[code]) for code in ("CYP", "ESH", "SOM")}


def cut(ring: np.ndarray, latitude: float, *, north: bool) -> np.ndarray:
    """The part of a closed ring on one side of a parallel."""
    points = []
    for a, b in pairwise(ring):
        if (a[1] > latitude) == north:
            points.append(a)
        if (a[1] > latitude) != (b[1] > latitude):
            points.append(a + (b - a) * (latitude - a[1]) / (b[1] - a[1]))
    return np.array([*points, points[0]])


def merged(rings: list[np.ndarray]) -> list[np.ndarray]:
    """Without the borders between parts of one location."""
    edges = {(a, b) for ring in rings for a, b in pairwise(map(tuple, ring.round(6))) if a != b}
    onward = defaultdict(list)
    for a, b in sorted(edges - {(b, a) for a, b in edges}):
        onward[a].append(b)
    outlines = []
    for start in list(onward):
        outline = [start]
        while onward[outline[-1]]:
            outline.append(onward[outline[-1]].pop())
        outlines += [np.array(outline)] * (len(outline) > 1)
    return outlines


def project(ring: np.ndarray) -> np.ndarray:
    """The Equal Earth projection (Šavrič, Patterson and Jenny 2018), with y downward."""
    longitude = np.unwrap(ring[:, 0] - CENTRE, period=360)
    longitude -= 360 * np.round(longitude.mean() / 360)
    m = np.sqrt(3) / 2
    theta = np.arcsin(m * np.sin(np.radians(ring[:, 1])))
    y = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    return SCALE * np.column_stack(
        [np.radians(longitude) * np.cos(theta) / (m * y.deriv()(theta)), -y(theta)]
    )


def area(ring: np.ndarray) -> float:
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def svg_path(ring: np.ndarray) -> str:
    points = ring.round().astype(int)
    steps = [f"{dx},{dy}" for dx, dy in np.diff(points, axis=0) if dx or dy]
    return f"M{points[0, 0]},{points[0, 1]}l{' '.join(steps)}z" if steps else ""


def main(archive: Path) -> None:
    coarse, fine = (
        {code: [project(ring) for ring in rings] for code, rings in read_rings(archive, scale).items()}
        for scale in ("110m", "10m")
    )
    dots = {
        code: max(rings, key=area).mean(axis=0).round().astype(int).tolist()
        for code, rings in sorted(fine.items())
        if code and (code not in coarse or sum(map(area, rings)) < SMALL)
    }
    points = np.concatenate([*(ring for rings in coarse.values() for ring in rings), list(dots.values())])
    corner = points.min(axis=0).astype(int) - 25
    world = {
        "box": [*corner.tolist(), *(points.max(axis=0).astype(int) + 25 - corner).tolist()],
        "shapes": {code: "".join(map(svg_path, rings)) for code, rings in sorted(coarse.items())},
        "dots": dots,
    }
    (HERE / "world.json").write_text(json.dumps(world, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
