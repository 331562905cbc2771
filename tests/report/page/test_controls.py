"""The pyramid, the plot of two indicators and the saved files, against the tables."""

import re

import numpy as np
import pandas as pd
import pytest

import made_up
from on_the_page import cells, drawn, expected_ranking, in_page, numbers, printed, saved
from stablepop.report import page
from stablepop.settings import declarations

# Shown to 0.01 percent, from shares that the page holds to 0.001 percent.
PERCENT = 0.005 + 0.001


def columns(rows):
    return pd.DataFrame(rows[1:], columns=rows[0]).set_index(rows[0][0])


def plain(text):
    return text.replace("−", "-").replace(",", "").replace("–", "")


def test_the_profile_opens_with_both_sexes_in_their_true_proportion(world, visit):
    tab = visit(world, "location=IND&year=2020")
    assert tab.locator("#profile figure").first.get_attribute("data-chart") == "pyramid"
    tab.fill("#profile-year", "3")
    shown = columns(saved(tab, "[data-chart=pyramid]")).astype(float)
    one, women, men = (
        world.table(name).query("location == 'IND' and year == 1980")
        for name in ("indicators", "age_structure", "sex_ratios")
    )
    persons = {
        "observed": (men["share_observed_male"] * one["population_male"].item(), women["population"]),
        # Only in the open group does growth not quite cancel from the sex ratio.
        "stable": (men["stable"] * women["stable"].to_numpy(), women["stable"]),
    }
    for kind, (males, females) in persons.items():
        for sex, own in (("Males", males), ("Females", females)):
            expected = 100 * own.to_numpy() / (males.sum() + females.sum())
            assert shown[f"{sex}, {kind} (%)"].to_numpy() == pytest.approx(expected, abs=PERCENT)
    bars = tab.eval_on_selector("[data-chart=pyramid] .plot", "plot => plot.data[0].x")
    assert bars == pytest.approx(-shown["Males, observed (%)"].to_numpy() / 5, abs=0.001)
    assert shown.index[[0, -1]].tolist() == ["0–4", "100+"]


def test_the_pyramid_draws_whatever_sexes_and_measures_a_location_has(build, provinces, visit, no_figures):
    women = provinces(["Women"], [2000])
    counts = women.drop(columns="fertility_rate").assign(location="Counts")
    rates = counts.drop(columns="population")
    table = pd.concat(
        [
            women,
            counts,
            counts.assign(sex="male", population=counts["population"] * np.linspace(3, 1, len(counts))),
            rates.assign(location="Men", sex="male"),
            rates.assign(location="Together", sex="both"),
        ]
    )
    made = build(table, ["sexes"]).write()
    lived = made.table("life_tables").set_index("location")["nLx"]
    counted = table.query("location == 'Counts'").set_index("sex")["population"]
    expected = {
        "Women": {"Females, observed (%)": women["population"] / women["population"].sum()},
        "Counts": {f"{s.title()}s, observed (%)": counted[s] / counted.sum() for s in ("male", "female")},
        "Men": {"Males, stationary (%)": lived["Men"] / lived["Men"].sum()},
        "Together": {"Both sexes, stationary (%)": lived["Together"] / lived["Together"].sum()},
    }
    tab = visit(made)
    for location, series in expected.items():
        tab.select_option("#location", location)
        shown = columns(saved(tab, "[data-chart=pyramid]")).astype(float)
        assert len(shown.columns) == {"Women": 2, "Counts": 4}.get(location, 1)
        for name, shares in series.items():
            assert shown[name].to_numpy() == pytest.approx(100 * shares.to_numpy(), abs=PERCENT)


def test_single_ages_are_pooled_to_the_groups_of_the_males(build, visit, no_figures):
    table = made_up.population("Town", ages=made_up.SINGLE, sexes=("female", "male"))
    shown = columns(saved(visit(build(table, ["sexes"]).write()), "[data-chart=pyramid]")).astype(float)
    girls = table.query("sex == 'female'")["population"].iloc[5:10].sum()
    expected = 100 * girls / table["population"].sum()
    assert shown.loc["5–9", "Females, observed (%)"] == pytest.approx(expected, abs=PERCENT)


def test_any_two_indicators_follow_the_year_and_lead_to_a_profile(world, visit):
    tab = visit(world)
    tab.select_option("#pairs-x", "e0_female")
    tab.select_option("#pairs-y", "r_lotka")
    tab.fill("#pairs-year", "2")
    tab.wait_for_url(re.compile("year=1970"))
    tab.reload()
    rows = world.table("indicators").query("year == 1970 and not aggregate").sort_values("name")
    assert numbers(tab, "pairs") == [
        [
            r.location,
            r.name,
            r.region,
            "1970",
            in_page(r.e0_female, "e0_female"),
            in_page(r.r_lotka, "r_lotka"),
        ]
        for r in rows.itertuples()
    ]
    assert cells(tab, "[data-chart=pairs] thead tr")[0][-1] == "Intrinsic growth (per 1,000 a year)"
    points = tab.eval_on_selector(
        "[data-chart=pairs] .plot",
        "plot => plot.data.slice(0, -1).flatMap(t => t.customdata.map((code, i) => [code, t.x[i], t.y[i]]))",
    )
    expected = rows.sort_values("location")[["e0_female", "r_lotka"]].to_numpy() * [1, 1000]
    assert np.array([point[1:] for point in sorted(points)]) == pytest.approx(expected, abs=0.002)
    tab.locator("[data-chart=pairs] .point").first.click(force=True, delay=150)
    assert tab.inner_text("#profile-title") == "Côte d'Ivoire, 1970"


def test_tables_and_charts_are_saved_as_they_are_shown(world, visit):
    tab = visit(world, "location=JPN&indicator=r_lotka")
    tab.fill("#search", "europe")
    header, *rows = saved(tab, "#explore")
    europe = world.table("indicators").query("region == 'Europe'")["name"].tolist()
    expected = [[n, plain(v)] for n, v in expected_ranking(world, 2020, "r_lotka", False) if n in europe]
    assert header[6] == "Intrinsic growth (per 1,000 a year)"
    assert [[row[2], row[6]] for row in rows] == expected and expected[-1][1].startswith("-")

    japan = world.table("indicators").query("location == 'JPN' and year <= 2020")
    assert saved(tab, "[data-chart=growth]")[1:] == [
        [str(row.year), *(plain(printed(1000 * r, 2)) for r in (row.r_lotka, row.r_observed))]
        for row in japan.itertuples()
    ]
    tab.click("text=Every indicator")
    every = dict(saved(tab, "details:has(#every-indicator)"))
    assert every["Female population (persons)"] == f"{japan['population_female'].iloc[-1]:.0f}"

    tab.click("#analysis-cross > summary")
    parts = world.table("decomposition").query(
        "location == 'JPN' and against == 'previous' and measure == 'r'"
    )
    assert saved(tab, "[data-chart=cross-0]")[1][1] == plain(printed(1000 * parts["fertility"].iloc[0], 2))
    assert tab.locator("main table").count() == tab.locator(".save").count()


def test_names_stay_text_in_saved_files(build, provinces, visit, no_figures):
    names = ["=1+1", "-2+3", "+cmd|' /C calc'!A0", "@SUM(A1)", 'Say "a", =b', "東京"]
    tab = visit(build(provinces(names, [2000, 2010])).write())
    expected = sorted("'" * (name[0] in "=+-@") + name for name in names)
    assert sorted(row[2] for row in saved(tab, "#explore")[1:]) == expected
    assert sorted(row[1] for row in saved(tab, "#pairs")[1:]) == expected
    tab.select_option("#location", "=1+1")
    tab.select_option("#compare", "-2+3")
    assert [cell[:5] for cell in saved(tab, "[data-chart=delta]")[0][1:]] == ["'=1+1", "'-2+3"]
    tab.click("text=Every indicator")
    assert saved(tab, "details:has(#every-indicator)")[0][1:] == ["'=1+1, 2010", "'-2+3, 2010"]


def test_the_analyses_stand_under_their_questions_with_whole_summaries(world, visit):
    with_panels = {name for name, each in declarations.declarations().items() if each.panels}
    assert sorted(name for names in page._QUESTIONS.values() for name in names) == sorted(with_panels)
    tab = visit(world, width=360)
    drawn(tab)
    assert tab.locator(".question").all_text_contents()[:5] == list(page._QUESTIONS)
    assert tab.locator(".analysis").first.get_attribute("id") == "analysis-projection"
    assert tab.eval_on_selector_all(
        ".analysis > summary", "all => all.every(s => s.scrollWidth <= s.clientWidth)"
    )
