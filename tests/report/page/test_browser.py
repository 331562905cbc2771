"""The page in a real browser, against the Parquet tables behind it."""

import re

import numpy as np
import pandas as pd
import pytest

import made_up
from on_the_page import COLUMNS, cells, drawn, expected_ranking, in_page, numbers, printed, ranking
from stablepop.report import page
from stablepop.report.page.packing import pack_numbers
from stablepop.settings import declarations


def test_ranking_follows_indicator_year_sort_and_search(world, visit):
    tab = visit(world)
    assert ranking(tab) == expected_ranking(world, 2020, "dissimilarity", ascending=True)
    tab.select_option("#indicator", "r_lotka")
    tab.fill("#ranking-year", "1")
    expected = expected_ranking(world, 1960, "r_lotka", ascending=False)
    assert ranking(tab) == expected
    assert COLUMNS["r_lotka"].description in tab.inner_text("#meaning")
    tab.click("th[data-key=value] button")
    assert ranking(tab) == expected[::-1]
    tab.click("th[data-key=name] button")
    assert ranking(tab) == sorted(expected)
    tab.fill("#search", "cote")
    assert [name for name, _ in ranking(tab)] == ["Côte d'Ivoire"]
    tab.fill("#search", "asia")
    assert [name for name, _ in ranking(tab)] == ["India", "Japan", "Republic of Korea"]


def test_the_causes_are_in_the_profile_and_among_the_maps_indicators(world, visit):
    tab = visit(world, "location=SWE&year=2010&indicator=dissimilarity_migration")
    assert ranking(tab) == expected_ranking(world, 2010, "dissimilarity_migration", ascending=False)
    parts = world.table("causes").query("location == 'SWE' and year == 2010").iloc[0]
    assert f"{printed(parts.migration, 1)} from migration" in tab.inner_text("#causes")
    groups = world.table("causes_by_age").query("location == 'SWE' and year == 2010")
    shown = groups[["fertility", "mortality", "migration", "inherited", "excess"]].map(printed, digits=2)
    assert [row[1:] for row in numbers(tab, "causes_by_age")] == shown.to_numpy().tolist()
    tab.fill("#profile-year", "0")
    assert "inherited all" in tab.inner_text("#causes")


def test_profile_shows_the_tables_numbers_and_the_address_keeps_it(world, visit):
    tab = visit(world)
    tab.click("#map circle[data-code=MLT]")
    assert tab.inner_text("#profile-title") == "Malta, 2020"
    tab.select_option("#location", "JPN")
    tab.select_option("#compare", "Benelux")
    tab.fill("#profile-year", "1")
    tab.click("nav >> text=Problems")
    tab.wait_for_url(re.compile("section=problems"))

    tab = visit(world, tab.url.partition("#")[2])
    assert tab.inner_text("#profile-title") == "Japan, 1960 and Benelux, 1960"
    indicators = world.table("indicators").set_index(["location", "year"])
    names = tab.eval_on_selector_all("#every-indicator tbody tr", "rows => rows.map(r => r.dataset.measure)")
    assert {"dissimilarity", "population_female", "r_lotka"} < set(names)
    assert [row[1:] for row in cells(tab, "#every-indicator tbody tr")] == [
        [in_page(indicators.loc[(code, 1960), name], name) for code in ("JPN", "Benelux")] for name in names
    ]
    ages = world.table("age_structure").query("location == 'JPN' and year == 1960")
    shown = numbers(tab, "ages")
    assert [row[1:3] for row in shown] == [
        [f"{a:.5f}", f"{b:.5f}"] for a, b in ages[["observed", "stable"]].values
    ]
    assert (shown[0][0], shown[-1][0]) == ("0–4", "100+")
    stable = tab.eval_on_selector("[data-chart=ages] .plot", "plot => plot.data[1].y")
    assert stable == pytest.approx(100 * ages["stable"].to_numpy() / 5, abs=1e-4)
    japan = indicators.loc["JPN"].query("kind == 'estimate'")["dissimilarity"]
    assert [row[:2] for row in numbers(tab, "delta")] == [[str(y), f"{v:.1f}"] for y, v in japan.items()]
    roots = world.table("roots").query("location == 'JPN' and year == 1960 and method == 'matrix'")
    points = numbers(tab, "roots")
    assert points[1][:2] == [printed(1000 * roots["real"].iloc[1], 2), printed(roots["imag"].iloc[1], 5)]
    # The fertile block has as many roots as classes.
    block = world.table("matrices").query("location == 'JPN' and year == 1960 and first_row > 0")
    assert sum(name == "Japan" for *_, name in points) == block["age"].max() // 5 + 1


def test_keyboard_reaches_a_profile_and_moves_the_year(world, visit):
    tab = visit(world)
    tab.focus("#search")
    for key in ["Tab"] * 5 + ["ArrowDown", "Enter"]:
        tab.keyboard.press(key)
    for key in ["Tab"] * 3 + ["ArrowLeft"]:
        tab.keyboard.press(key)
    second = expected_ranking(world, 2020, "dissimilarity", ascending=True)[1][0]
    assert tab.inner_text("#profile-title") == f"{second}, 2010"


def test_every_panel_draws_within_a_phones_width(world, visit):
    tab = visit(world, "location=SWE&year=2000", width=360)
    tab.evaluate("document.querySelectorAll('details.part').forEach(part => part.open = true)")
    tab.wait_for_function("() => [...document.querySelectorAll('.plot')].every(plot => plot.data)")
    assert tab.locator(".analysis .plot:not(.empty)").count() >= 4
    assert not re.search(r"undefined|NaN|\[object", tab.inner_text("main"))
    assert tab.evaluate("document.documentElement.scrollWidth") == 360


def test_a_note_is_listed_among_the_problems_and_flags_nothing(world, visit):
    assert "no_ceiling" in world.table("problems").query("location == 'NER'")["code"].tolist()
    tab = visit(world, "location=NER")
    assert "no data flags" in tab.inner_text("#flags")
    assert "note no_ceiling" in tab.inner_text("#problems")
    assert tab.locator("#ranking .chosen").count() == 1
    assert tab.locator("#ranking .chosen abbr").count() == 0


def test_chance_stands_beside_the_dissimilarity_of_counted_populations(build, visit):
    town = made_up.population("Town")
    town[["population", "deaths", "births"]] /= 1000
    made = build(town, analyses=["uncertainty"]).write()
    error, level = (
        f"{made.table('indicators')[f'dissimilarity_{name}'][0]:.1f}" for name in ("se", "by_chance")
    )
    tab = visit(made)
    assert f"± {error}" in tab.inner_text("#key-numbers") and f"a Δ of {level}" in tab.inner_text("#flags")
    assert f"Its standard error is {error}" in tab.inner_text("body")


def test_hostile_names_stay_text(hostile, visit):
    names = sorted(hostile.table("indicators")["name"].unique())
    tab = visit(hostile, "location=nowhere&year=soon&indicator=constructor")
    assert len(names) == 4
    assert sorted(name for name, _ in ranking(tab)) == names
    assert all(name in tab.inner_text(".answer") for name in names)
    assert tab.locator("#map").count() == 0
    tab.select_option("#location", label=names[0])
    tab.select_option("#compare", label=names[1])
    tab.wait_for_url(re.compile("compare="))
    tab.reload()
    drawn(tab)
    assert tab.locator("[data-chart=delta] .legendtext").all_text_contents() == names[:2]


def test_one_province_with_life_tables_alone(build, provinces, visit):
    made = build(provinces(["Uusimaa"], [2010]).drop(columns=["population", "fertility_rate"]), "all").write()
    tab = visit(made)
    e0 = made.table("indicators")["e0_female"].item()
    assert tab.inner_text(".answer") == f"In 2010, female life expectancy in Uusimaa was {e0:.1f} years."
    assert tab.locator("#explore, #map, [data-chart=ages]").count() == 0
    assert [row[1] for row in numbers(tab, "report-1")] == [
        f"{lx:.5f}" for lx in made.table("life_tables")["lx"]
    ]
    assert tab.locator("#skipped li").count() == len(made.manifest["skipped_analyses"]) > 0
    assert sorted(path.name for path in (made.folder / "figures").iterdir()) == [
        "life_tables.pdf",
        "life_tables.png",
    ]


def test_scattered_years_flags_and_errors(build, provinces, visit, no_figures):
    table = pd.concat(
        provinces([name], [year]) for name, year in zip("ABCD", [1960, 1970, 1980, 1990], strict=True)
    )
    table.loc[(table["location"] == "D") & (table["age"] == 40), "death_rate"] = -1
    made = build(table).write()
    tab = visit(made, "location=A")
    assert sorted(name for name, _ in ranking(tab)) == ["A", "B", "C"]
    assert "A has no results for 1980" in tab.inner_text("#flags")
    for code in made.table("indicators")["flags"].iloc[0].split(","):
        assert declarations.problems()[code].meaning.replace("`", "") in tab.inner_text("#flags")
    assert "1 population could not be computed" in tab.inner_text("#scope")
    assert made.table("problems").query("severity == 'error'")["message"].iloc[0] in tab.inner_text(
        "#problems"
    )
    tab.uncheck("#nearest")
    assert [name for name, _ in ranking(tab)] == ["C"]


def test_nothing_computed(build, provinces, visit):
    made = build(provinces(["A"], [2000]))
    for name in ("indicators", "life_tables", "matrices", "roots", "age_structure"):
        made.replace(name, made.table(name).iloc[:0])
    assert "No indicator could be computed" in visit(made.write()).inner_text(".answer")


def test_a_page_short_of_room_keeps_some_years_and_says_so(build, provinces, visit, no_figures, monkeypatch):
    monkeypatch.setattr(page, "_size_limit", lambda populations: 0)
    made = build(provinces(["A", "B"], range(2001, 2010))).write()
    tab = visit(made, "location=B&year=2003")
    ages = made.table("age_structure").query("location == 'B' and year == 2009")
    assert [row[1] for row in numbers(tab, "ages")] == [f"{share:.5f}" for share in ages["observed"]]
    assert tab.inner_text("[data-chart=ages] .subject") == "B, 2009"
    assert "one year of each location" in tab.inner_text("[data-chart=ages] .caption")
    assert len(numbers(tab, "delta")) == 9


def test_packed_numbers_print_as_the_stored_ones(browser):
    random = np.random.default_rng(5)
    ordinary = random.normal(size=400) * 10.0 ** random.integers(-6, 9, 400)
    columns = [
        np.array([*ordinary, 18.949999, 18.950001, -0.04999, 0, np.nan, np.inf]),
        np.array([1e300, 0.26]),
    ]
    tab = browser.new_page()
    tab.set_content('<p id="data">{"places": [], "indicators": {"year": {"plain": []}}}</p>')
    scripts = "".join((page._WEB / name).read_text(encoding="utf-8") for name in ("dom.js", "data.js"))
    show = f"async column => {{ {scripts}; return Array.from(await unpack(column), v => number(v, 1)) }}"
    expected = [printed(value if np.isfinite(value) else np.nan, 1) for value in columns[0]]
    for spare in (0, 1, 2):
        assert tab.evaluate(show, pack_numbers(columns[0], 1, spare)) == expected
    assert tab.evaluate(show, pack_numbers(columns[1], 1))[1] == "0.3"
    tab.close()
