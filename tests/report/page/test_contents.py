"""What the page says and which figures there are, without a browser."""

import numpy as np
import pandas as pd
import pytest
from markupsafe import Markup, escape
from PIL import Image

import made_up
from stablepop.report import figures
from stablepop.report.figures import canvas, causes
from stablepop.report.page import answer, charts, findings
from stablepop.report.view import CAUSES, Reading
from stablepop.settings import declarations

FIGURES = [
    "dissimilarity_heat_map",
    "dissimilarity_over_time",
    "intrinsic_and_observed_growth",
    "observed_and_stable_ages",
    "roots",
]


def reading(made, **page):
    return Reading(made.folder, made.settings | {"page": made.settings["page"] | page})


def said(made, **page):
    return [Markup(sentence).striptags() for sentence in answer.sentences(reading(made, **page))]


def test_the_answer_names_the_ends_and_the_median_of_countries_alone(world):
    rows = world.table("indicators").query("not aggregate")
    now, then = (rows[rows["year"] == year].set_index("name") for year in (2020, 1950))
    delta = now["dissimilarity"].sort_values()
    ends, _, movement, growth = said(world)
    assert ends.startswith(f"In 2020, {delta.index[0]} (Δ {delta.iloc[0]:.1f}), {delta.index[1]}")
    assert f"stability. {delta.index[-1]} (Δ {delta.iloc[-1]:.1f})" in ends
    assert f"from {then['dissimilarity'].median():.1f} in 1950 to {delta.median():.1f} in 2020" in movement
    rose = rows[rows["year"] == 1960].set_index("name")["dissimilarity"] - then["dissimilarity"] > 0
    assert f"rose in {rose.sum()} of the 12 locations" in said(world, year=1960)[2]
    assert f"{(now['r_lotka'] < 0).sum()} of the 12 populations would come to shrink" in growth


def test_the_answer_says_what_the_gap_comes_from_where_there_is_a_past(world, build):
    parts = world.table("causes").query("year == 2020 and location != 'Benelux'")[CAUSES]
    fertile = (parts["fertility"] == parts.max(axis="columns")).sum()
    assert f"from past fertility in {fertile} of the 12 populations" in said(world)[1]
    assert "residual" in said(world)[1] and "up to 10 years apart" in said(world)[1]
    assert not any("residual" in sentence for sentence in said(world, year=1950))
    sweden = build(locations=["SWE"], years="1960-2020", analyses=["causes"])
    last = sweden.table("causes").iloc[-1]
    assert said(sweden)[1].startswith(f"Of its Δ, migration accounts for {last.migration:.1f} points, ")
    assert f"its age structure of 1960 for {last.inherited:.1f}" in said(sweden)[1].replace("−", "-")


@pytest.mark.parametrize("locations", [["QAT"], ["CHN", "RWA"]])
def test_the_figure_of_causes_draws_each_part_at_its_size(build, locations):
    made = build(locations=locations, years="1950-2020", analyses=["causes"])
    rows, alone = made.table("causes"), len(locations) == 1
    rows = rows if alone else rows.query("year == 2020").sort_values("dissimilarity")
    whole = causes.causes(reading(made)).figure.axes[0]
    for cause, bars in zip(CAUSES, whole.collections, strict=True):
        sizes = [np.diff(bar.vertices[:2, int(alone)])[0] for bar in bars.get_paths()]
        assert bars.get_label() == cause.capitalize() and sizes == pytest.approx(rows[cause].tolist())


def test_projections_are_shown_when_asked_or_alone(world, build):
    assert reading(world).indicators["year"].max() == 2020
    assert said(world, projections=True)[0].startswith("In 2100, as projected, ")
    assert said(world, year=1963)[0].startswith("In 1960, ")
    assert said(build(locations=["JPN"], years="2040-2050"))[0].startswith("In 2050, as projected, Japan")


def test_a_late_year_that_few_locations_have_does_not_open_the_report(build, provinces):
    made = build(pd.concat([provinces("ABC", [2000, 2010]), provinces("A", [2011])]))
    assert reading(made).year == 2010


def test_the_page_gives_its_caveat_sources_and_versions(world):
    text = (world.folder / "report.html").read_text(encoding="utf-8")
    assert escape(declarations.publishers()["bundled"].caveat[:80]) in text.partition("</header>")[0]
    assert world.manifest["inputs"][0]["sha256"] in text
    assert f"numpy {np.__version__}" in text
    assert "Natural Earth" in text


@pytest.mark.parametrize("name", ["world", "hostile"])
def test_figures_are_written_as_png_and_pdf(name, request):
    folder = request.getfixturevalue(name).folder / "figures"
    drawn = ["causes_of_dissimilarity", *FIGURES] if name == "world" else FIGURES
    assert sorted(path.name for path in folder.iterdir()) == [
        f"{n}.{e}" for n in drawn for e in ("pdf", "png")
    ]
    for figure in drawn:
        assert (folder / f"{figure}.pdf").read_bytes().startswith(b"%PDF")
        with Image.open(folder / f"{figure}.png") as image:
            assert image.width == 1800


def test_figures_draw_the_tables_values_and_names(world, hostile):
    rows = world.table("indicators").query("year == 2020 and not aggregate").sort_values("dissimilarity")
    ages = world.table("age_structure").query("year == 2020").set_index("location")
    with canvas.style():
        last = figures.ages(reading(world)).figure.axes[-1]
        heat = figures.heat_map(reading(world)).figure.axes[0]
        legend = figures.trends(reading(hostile)).figure.legends[0]
    assert last.get_title("left").startswith(rows["name"].iloc[-1])
    assert last.patches[1].get_data().values == pytest.approx(
        20 * ages.loc[rows["location"].iloc[-1], "stable"]
    )
    assert [text.get_text() for text in heat.texts] == rows["name"].tolist()
    assert heat.collections[0].get_array()[:, -1].tolist() == rows["dissimilarity"].tolist()
    names = sorted(hostile.table("indicators")["name"].unique())
    assert [text.get_text()[:30] for text in legend.texts] == [name[:30] for name in names]


def test_revisions_are_ordered_by_their_size_against_the_indicators_spread(build):
    made = build(locations=["JPN", "SWE"], years="1950-2020")
    rows = [
        ("JPN", 1960, "population_female", 47e6, 47e6 + 1000),
        ("SWE", 1970, "nrr", 0.9, 1.2),
        ("SWE", 1980, "e0_female", 78.81, 78.82),
        ("NOR", 1960, "nrr", 1.3, np.nan),
    ]
    made.replace("changes", pd.DataFrame(rows, columns=["location", "year", "indicator", "old", "new"]))
    changes = findings.changes(reading(made))
    assert [(name, year, values) for name, year, _, values in changes["largest"]] == [
        ("Sweden", 1970, ["0.900", "1.200", "+0.300"]),
        ("Sweden", 1980, ["78.81", "78.82", "+0.01"]),
        ("Japan", 1960, ["47,000,000", "47,001,000", "+1,000"]),
    ]
    assert changes["kinds"] == [("revised", 3, "Japan; Sweden"), ("removed", 1, "NOR")]


def test_the_pyramids_rows_are_not_drawn_as_charts_of_their_own(build):
    made = build(made_up.population("Town"), analyses=["sexes"])
    shown = [chart for chart in charts.declared(reading(made)) if chart.owner is not None]
    assert shown and all(chart.panel.title for chart in shown)
