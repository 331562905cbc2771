"""The user's own map, and the territories of the world map."""

import json
import re

import numpy as np
import pytest
import yaml
from matplotlib.path import Path as Outline

from on_the_page import in_page
from stablepop import cli
from stablepop.build import plan
from stablepop.errors import InputError
from stablepop.paths import RESOURCES
from stablepop.report.page import geojson, maps
from stablepop.report.page.map_join import join
from stablepop.report.view import Reading
from stablepop.settings import resolve

SCRIPT = "</script><img src=x onerror=alert(1)>"


def square(x, y, side=1, **properties):
    ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def outlines(path):
    rings = (np.array(re.findall(r"-?\d+", ring), float) for ring in path.split("z")[:-1])
    return [ring.reshape(-1, 2).cumsum(axis=0) for ring in rings]


def test_provinces_are_joined_and_those_left_over_are_listed_as_text(
    build, provinces, visit, no_figures, tmp_path
):
    file = tmp_path / "regions.geojson"
    shapes = [("OTAGO", 170), ("Manawatū", 172), ("=1+1 <b>", 174), (SCRIPT, -177), ("OTAGO", 168)]
    file.write_text(collection(*(square(x, -44, **{f"n{SCRIPT}": name}) for name, x in shapes)))
    table = provinces(["Otago", "Manawatu", "=1+1 <b>", "<i>Nelson"], [2000, 2010])
    made = build(table, page={"map": file}).write()
    tab = visit(made, width=360)
    assert tab.locator("#unmatched li").all_text_contents() == [SCRIPT]
    assert tab.locator("#unmapped li").all_text_contents() == ["<i>Nelson"]
    assert f"joined by n{SCRIPT}." in tab.inner_text("#joined")
    tab.fill("#ranking-year", "0")
    tips = tab.eval_on_selector_all("#map [data-tip]", "all => all.map(shape => shape.dataset.tip)")
    rows = made.table("indicators").query("year == 2000 and location != '<i>Nelson'")
    expected = [f"{r.name}, 2000: {in_page(r.dissimilarity, 'dissimilarity')}" for r in rows.itertuples()]
    assert sorted(tips) == sorted([*expected, f"{SCRIPT}: not in the data"])
    tab.click("#map [data-code=Manawatu]")
    assert tab.inner_text("#profile-title") == "Manawatu, 2000"
    assert tab.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(
    ("features", "names", "expected"),
    [
        ([{"c": "2"}, {"c": "10"}], {"02": "Auckland", "10": "Otago"}, ["02", "10"]),
        ([{"n": "Otago Region"}, {"n": "Nelson Region"}], {"a": "Nelson", "b": "Otago"}, ["b", "a"]),
        ([{"n": "Otago"}, {"n": "Nelson"}], {"a": "Nelson Region", "b": "Otago Region"}, ["b", "a"]),
        ([{"iso": "SE"}, {"iso": "Norway"}], {"SWE": "Sweden", "NOR": "Norge"}, ["SWE", "NOR"]),
        # Row numbers look like codes, and must not overrule the names or fill their gaps.
        (
            [{"row": "1", "n": "B"}, {"row": "2", "n": "A"}, {"row": "9", "n": "C"}, {"row": "3", "n": "?"}],
            {"1": "A", "2": "B", "3": "C"},
            ["2", "1", "3", None],
        ),
        # A code fills the gap of a name that is spelt otherwise, and a name that of a code.
        (
            [{"c": "x1", "n": "A"}, {"c": "x2", "n": "?"}, {"c": "old", "n": "C"}],
            {"x1": "A", "x2": "B", "x3": "C"},
            ["x1", "x2", "x3"],
        ),
        ([{"n": "Centre"}, {"n": "Sud"}], {"a": "Centre", "b": "Centre", "c": "Sud"}, [None, "c"]),
    ],
)
def test_features_find_their_locations(features, names, expected):
    assert join(features, names).codes == expected


@pytest.mark.parametrize(
    ("corners", "side", "east_in_sides"),
    [([(178, -0.5), (-179, -0.5)], 1, 3), ([(1_500_000, 5_000_000), (1_520_000, 5_000_000)], 10_000, 2)],
)
def test_shapes_keep_their_form_across_180_degrees_and_on_a_national_grid(
    hostile, tmp_path, corners, side, east_in_sides
):
    file = tmp_path / "map.json"
    file.write_text(collection(*(square(*at, side, name=str(i)) for i, at in enumerate(corners))))
    settings = hostile.settings | {"page": hostile.settings["page"] | {"map": str(file)}}
    shapes = sorted(maps.describe(Reading(hostile.folder, settings), [])["shapes"], key=lambda mark: mark[1])
    (west,), (east,) = (outlines(path) for *_, path in shapes)
    width, height = np.ptp(west, axis=0)
    assert (east[0, 0] - west[0, 0]) / width == pytest.approx(east_in_sides, rel=0.01)
    assert height == pytest.approx(width, rel=0.01) and west[2, 1] < west[1, 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04\xff\xfe", "not text in UTF-8"),
        ('{\n"type": ', "not JSON at line 2"),
        ('{"type": "Topology"}', "TopoJSON"),
        ("[]", "no FeatureCollection"),
        (collection(), "no feature has a polygon"),
        (collection(square(0, 0)), "no feature has a code or a name"),
        (collection(square(0, 0, n="A"), square(0, float("nan"), n="B")), "feature 2 is not"),
        (collection({"geometry": {"type": "Polygon", "coordinates": [[1, 2]]}}), "feature 1 is not"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, cause):
    (file := tmp_path / "bad.json").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError, match=f"bad.json.*page.map.*{cause}"):
        geojson.read(str(file))


def test_a_run_stops_at_a_bad_map_before_it_makes_anything(tmp_path, capsys):
    (tmp_path / "bad.json").write_text("[]")
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"page": {"map": "bad.json"}}))
    assert cli.main(["run", "--config", str(tmp_path / "config.yaml"), "-d", str(tmp_path / "out")]) == 2
    assert "no FeatureCollection" in capsys.readouterr().err and not (tmp_path / "out").exists()
    with pytest.raises(SystemExit, match="no FeatureCollection"):
        plan.check_map(resolve({"page": {"map": tmp_path / "bad.json"}}))


def test_the_maps_content_decides_whether_the_page_is_drawn_again(tmp_path):
    settings, found = resolve({"page": {"map": tmp_path / "map.json"}}), []
    for name in "ABA":
        (tmp_path / "map.json").write_text(collection(square(0, 0, name=name)))
        found.append(plan.map_checksum(settings))
    assert found[0] == found[2] != found[1]


@pytest.mark.parametrize(
    ("longitude", "latitude", "code"),
    [(44.1, 9.6, "SOM"), (-13.0, 26.5, "ESH"), (-8.0, 31.6, "MAR"), (34.1, 45.1, "UKR"), (-53, 4, "GUF")],
)
def test_a_territory_is_drawn_with_the_location_that_counts_it(longitude, latitude, code):
    # The Equal Earth projection about 11° E, at 740 units to the Earth's radius.
    t = np.arcsin(np.sqrt(3) / 2 * np.sin(np.radians(latitude)))
    y = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    point = 740 * np.array([np.radians(longitude - 11) * np.cos(t) / (np.sqrt(3) / 2 * y.deriv()(t)), -y(t)])
    shapes = json.loads((RESOURCES / "map" / "world.json").read_text())["shapes"]
    holders = [c for c, path in shapes.items() for r in outlines(path) if Outline(r).contains_point(point)]
    assert holders == [code]
    assert len(outlines(shapes["SOM"])) == len(outlines(shapes["CYP"])) == len(outlines(shapes["ESH"])) == 1


def test_territories_follow_the_publisher(build, provinces):
    made = build(provinces(["SRB", "FRA", "Channel Islands", "Atlantis"], [2000]))

    def holders(publisher):
        drawn = maps.describe(Reading(made.folder, made.settings), [publisher])
        assert drawn["unmapped"] == ["Atlantis"]
        found = {name.split(" (")[0]: code for code, name, _ in drawn["shapes"] + drawn["dots"]}
        return [found[name] for name in ("Kosovo", "French Guiana", "Jersey")]

    assert holders("wpp2019") == ["SRB", None, "830"]
    assert holders("wpp2024") == [None, None, "830"]
    assert holders("eurostat") == [None, "FRA", "830"]
