"""The figures and the page of `Results`, and the example notebook."""

import ast
import json
from functools import partial

import matplotlib as mpl
import nbformat
import numpy as np
import pytest
from numpy.testing import assert_allclose

import stablepop
from file_server import serving
from live_sites import Eurostat
from runs import provinces
from stablepop.demography import ages
from stablepop.paths import ROOT
from stablepop.report import figures


def drawn(figure):
    """Each outline of a pyramid, in percent by age group."""
    stairs = {patch.get_label(): patch.get_data() for patch in figure.axes[0].patches}
    return {label: data.values * np.diff(data.edges) for label, data in stairs.items()}


def test_the_pyramid_shows_both_sexes_as_shares_of_all(results):
    shown, one = drawn(results.plot.pyramid("Qatar", 2010)), results.population("Qatar", 2010)
    counts = stablepop.read(locations="QAT", years=2010).query("measure == 'population' and year == 2010")
    root, ratio = one.indicators[["lambda", "sex_ratio_at_birth"]]
    stable = {}
    for sex, side, born in (("male", -1, ratio), ("female", 1, 1)):
        own = counts.query("sex == @sex")["value"]
        assert_allclose(shown[f"{sex.capitalize()}s, observed"], side * 100 * own / counts["value"].sum())
        table = one.life_table.loc[sex]
        L = ages.pool(table.nLx, table.index, one.ages.index)
        stable[sex] = (born * L / root ** np.arange(len(L)))[:-1]
    scale = shown["Females, stable"][0] / stable["female"][0]
    assert_allclose(shown["Females, stable"][:-1], scale * stable["female"])
    assert_allclose(shown["Males, stable"][:-1], -scale * stable["male"])
    assert shown["Females, stable"].sum() - shown["Males, stable"].sum() == pytest.approx(100)


@pytest.mark.parametrize("settings", [{"open_age": 65}, {"age_step": 1}])
def test_the_sexes_of_a_pyramid_share_their_age_groups(results, settings):
    other = stablepop.analyse(locations="QAT", years=2010, analyses=["sexes"], **settings)
    shown, usual = drawn(other.plot.pyramid("QAT")), drawn(results.plot.pyramid("QAT", 2010))
    for sex in ("Males", "Females"):
        assert_allclose(shown[f"{sex}, observed"][:13], usual[f"{sex}, observed"][:13])
    assert shown["Females, stable"].sum() - shown["Males, stable"].sum() == pytest.approx(100)


def test_a_pyramid_without_males_says_so(released):
    figure = released.plot.pyramid("Japan", 1960)
    assert_allclose(drawn(figure)["Females, observed"], 100 * released.age_structure["observed"])
    assert len(drawn(figure)) == 2 and "sexes" in figure.caption


@pytest.mark.parametrize("name", [make.__name__ for make in figures.makers("").values()])
def test_each_figure_of_the_workflow_is_a_method_that_draws_the_chosen(results, name):
    before = dict(mpl.rcParams)
    figure = getattr(results.plot, name)(["Peru", "QAT"])
    text = " ".join(each.get_text() for each in figure.findobj(mpl.text.Text))
    assert ("Peru" in text or "2 locations" in text) and "Japan" not in text
    assert dict(mpl.rcParams) == before


def test_a_year_an_indicator_and_a_sex_are_those_drawn(results):
    peru = results.indicators.query("location == 'PER' and kind == 'estimate'")
    line = results.plot.trends("Peru", indicator="r_lotka").axes[0].lines[0]
    assert_allclose(line.get_xydata(), peru[["year", "r_lotka"]] * [1, 1000])
    assert "per 1,000" in line.figure.get_supylabel()
    survivors = results.plot.life_tables("Peru", 2030, sex="male").axes[1].lines[0]
    assert_allclose(survivors.get_ydata(), results.population("Peru", 2030).life_table.lx["male"])
    assert results.plot.causes("Peru", 2030).axes[1].get_title("left").startswith("Peru, 2030")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plot: plot.trends(), "two years"),
        (lambda plot: plot.causes(), "analysis `causes`"),
        (lambda plot: plot.roots(year=1961), "no population in 1961"),
        (lambda plot: plot.ages("Peru"), "no location 'Peru'"),
        (lambda plot: plot.heat_map(indicator="nr"), "Did you mean 'nrr'"),
        (lambda plot: plot.life_tables(sex="men"), "Choose from"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(released, call, message):
    with pytest.raises(ValueError, match=message):
        call(released.plot)


def test_a_figure_shows_itself_and_a_name_is_no_formula():
    name = r"$\frac{a$ <b>"
    results = stablepop.analyse(provinces().replace({"location": {"North": name}}), analyses=[])
    figure = results.plot.pyramid(name)
    shown, _ = figure._repr_mimebundle_(include=None, exclude=None)
    assert shown["image/png"].startswith("iVBORw0KGgo") and shown["image/png"] in shown["text/html"]
    figure.canvas.draw()
    assert figure.axes[0].get_title("left").startswith(name)


def test_the_page_of_a_released_build(released, tmp_path):
    page = released.report(tmp_path)
    assert list(tmp_path.iterdir()) == [page] == [tmp_path / "report.html"]
    answer = page.read_text("utf-8").partition('class="answer"')[2][:1500]
    assert "Japan" in answer and f"{released.indicators.dissimilarity[0]:.1f}" in answer
    with pytest.raises(ValueError, match="cannot be written"):
        released.report(page / "below_a_file.html")


def test_the_page_of_an_analysis_has_its_settings_and_finds_its_map(tmp_path, monkeypatch):
    shape = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape} for name in ("North", "Moor")
    ]
    (tmp_path / "map.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    monkeypatch.chdir(tmp_path)
    table = provinces().query("location == 'North' and year == 2020").drop(columns="births")
    results = stablepop.analyse(table, analyses=[], page={"title": "<b>Deaths</b>", "map": "map.json"})
    monkeypatch.chdir(tmp_path.parent)
    text = results.report(tmp_path / "new" / "north.html").read_text("utf-8")
    assert "<h1>&lt;b&gt;Deaths&lt;/b&gt;</h1>" in text and f"{results.indicators.e0_female[0]:.1f}" in text
    assert '"Moor"' in text


def test_the_example_notebook_runs_from_a_download_to_a_finding(tmp_path, monkeypatch, capsys):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    nbformat.validate(notebook)
    monkeypatch.chdir(tmp_path)
    site, names = Eurostat(), {}
    site.revised = {("demo_fagec", "EL", 2020): 0.6}
    with serving(site=site) as server:
        local = {"eurostat": {"base_url": f"{server.url}/api/"}, "download": {"folder": str(tmp_path)}}
        monkeypatch.setitem(vars(stablepop), "analyse", partial(stablepop.analyse, **local))
        for cell in notebook.cells:
            if cell.cell_type == "code":
                *body, last = ast.parse(cell.source).body
                exec(compile(ast.Module(body, []), "cell", "exec"), names)
                value = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
                getattr(value, "_repr_html_", lambda: None)()
    assert server.requests
    greece = names["results"].population("GRC", 2020).indicators
    finding = capsys.readouterr().out
    assert finding.startswith("In 2020, the female population of Greece")
    assert f"the other {1000 * (greece.r_observed - greece.r_lotka):.1f} came" in finding
