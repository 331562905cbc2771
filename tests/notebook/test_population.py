"""One population, the meanings of columns, the displays and the progress of `analyse`."""

import pickle
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stablepop
from runs import provinces
from stablepop import bars
from stablepop.demography import ages, leslie
from stablepop.results import Results
from stablepop.settings import declarations

MARKUP = '<img src=x onerror="alert(1)"> $a$ &amp; `b`'


class Shown(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_the_parts_of_a_population_agree_with_each_other(results, released):
    for one in (results.population("Peru", 2000), released.population("japan")):
        square, found = one.matrix, one.indicators
        assert square.index.tolist() == square.columns.tolist() == one.ages.index.tolist()
        assert_allclose(square @ one.ages["stable"], found["lambda"] * one.ages["stable"], rtol=1e-12)
        assert_allclose(np.exp(5 * one.roots.loc[("matrix", 1), "real"]), found["lambda"])
        assert_allclose(
            leslie.momentum(leslie.from_dense(square), one.ages.population, found.nrr), found.momentum
        )
        pooled = (ages.pool(one.ages[c], one.ages.index, range(0, 90, 5)) for c in ("observed", "stable"))
        assert_allclose(ages.dissimilarity(*pooled), found.dissimilarity)
        women = one.life_table.loc["female"]
        assert women.ex[0] == found.e0_female
        assert_allclose(square.loc[10, 5], women.nLx[10] / women.nLx[5])
    assert (one.location, one.year, one.name) == ("JPN", 1960, "Japan")


def test_a_population_is_found_by_any_name_and_any_year_of_its_period(results):
    for label, year in (("PER", 2000), ("peru", "2000"), (604, np.float64(2000))):
        assert results.population(label, year).indicators.name == "Peru, 2000"
    kinds = results.indicators.query("location == 'PER'").groupby("kind")["year"].max()
    assert results.population("Peru").year == kinds["estimate"] < kinds["projection"]
    assert results.population("Qatar", 2010)["sex_ratios"].index.name == "age"
    pooled = stablepop.analyse(provinces(), analyses=[], pool_years=2, years=2019)
    assert pooled.population("North", 2020).indicators.name == "North, 2019–2021"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.population("Perru", 2000), "Did you mean 'Peru'"),
        (lambda r: r.population("Peru", 2001), "no population of PER in 2001. Its years are 1990, 2000"),
        (lambda r: r.population("Peru", "2000-2010"), "not a year"),
        (lambda r: r.population("Peru")["kin"], "analysis 'kin', which was not run"),
        (lambda r: r.describe("r_lotak"), "Did you mean 'r_lotka'"),
        (lambda r: r.describe("living"), "analysis 'fathers'|analysis 'kin'"),
        (lambda r: r.describe("marriage_squeeze"), "'sexes.marriage_squeeze', 'sex_ratios.marriage_squeeze'"),
    ],
)
def test_what_is_not_there_is_explained(results, call, message):
    with pytest.raises((ValueError, KeyError), match=message):
        call(results)


def test_a_population_without_a_part_and_one_set_aside():
    results = stablepop.analyse(provinces(North=-1).drop(columns="births"), analyses=[])
    with pytest.raises(ValueError, match=r"North 2019 was set aside: .*deaths at age 0 is -"):
        results.population("North", 2019)
    south = results.population("South", 2019)
    assert south.matrix.empty and south.roots.empty and len(south.life_table)
    assert "life_tables_only" in south.problems["code"].tolist()


def test_a_columns_meaning_and_unit(results, released):
    for each in (results, released):
        assert each.describe("mx").unit == each.describe("life_tables").unit["mx"] == "per person-year"
        assert each.describe("observed").table == "age_structure"
        assert each.describe().rows.to_dict() == {name: len(each[name]) for name in each}
    assert results.describe("sex_ratios.observed").unit == "males per female"
    whole = declarations.table("indicators").columns["dissimilarity"].description
    assert whole in Shown(results.describe("indicators")._repr_html_()).text


def test_names_and_messages_stay_text_in_the_displays():
    table = provinces(South=-1).replace({"location": {"North": MARKUP}})
    table.loc[table["location"] == MARKUP, "births"] *= 3
    results = stablepop.analyse(table, analyses=[])
    results.problems["message"] += MARKUP
    one = results.population(MARKUP)
    for shown, times in ((results, 1), (one, 1 + len(one.problems))):
        html = Shown(shown._repr_html_())
        assert html.text.count(MARKUP) == times and "img" not in html.tags
    assert len(one.problems) and f"{one.indicators.e0_female:.1f}" in html.text and MARKUP in repr(one)


def test_no_method_hides_a_table_and_results_still_pickle(results):
    assert not [name for name in declarations.tables() if hasattr(Results, name)]
    assert {*results, "manifest", "plot", "population"} <= {*dir(results)}
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(results)).roots, results.roots)


def test_tables_and_displays_need_no_plotting_library():
    code = (
        "import sys, stablepop; assert 'pandas' not in sys.modules; r = stablepop.load(sys.argv[1]); r.roots;"
        "assert 'jinja2' not in sys.modules; r._repr_html_(); r.population('JPN')._repr_html_();"
        "assert not {'matplotlib', 'scipy'} & {*sys.modules}"
    )
    stored = Path(__file__).parents[1] / "workflow" / "format_1"
    subprocess.run([sys.executable, "-c", code, stored], check=True)


@pytest.mark.parametrize(
    ("progress", "watched", "patience", "shown"),
    [
        (True, False, 99, True),
        (None, True, 0, True),
        (None, True, 99, False),
        (None, False, 0, False),
        (False, True, 0, False),
    ],
)
def test_progress_shows_in_a_long_run_that_somebody_watches(
    capsys, monkeypatch, progress, watched, patience, shown
):
    monkeypatch.setattr(bars, "_PATIENCE", patience)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: watched)
    stablepop.analyse(locations="JPN", years=1960, analyses=["sexes"], progress=progress)
    out, err = capsys.readouterr()
    assert not out and ("sexes" in err and "6/7 steps" in err if shown else not err)
