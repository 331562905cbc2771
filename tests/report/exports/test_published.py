import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import stablepop
from book_case import Case
from made_up import SINGLE, analyse, as_rates, population
from stablepop.analyses.published import printed
from stablepop.analyses.published.conventions import measure
from stablepop.analyses.published.tabulated import OneSex
from stablepop.errors import InputError
from stablepop.report.exports import published_page

BOTH = ("female", "male")
CLASSES = np.arange(0, 86, 5)


@pytest.fixture(scope="module")
def bundled(export):
    return export(
        locations=["GBR", "JPN", "SWE", "USA"],
        analyses=["published", "maternity"],
        published={"locations": ["Japan", "SWE"], "years": "1990,2020"},
    )


def figures(rows, table, **where):
    rows = rows[rows["table"] == table]
    for name, value in where.items():
        rows = rows[rows[name] == value]
    assert len(rows)
    return rows


def rebuilt(*frames, **settings):
    return analyse(*frames, analyses=["published"], **settings)


def test_every_printed_figure_has_a_value_or_a_reason(bundled):
    results, tables = bundled
    for name, table in printed.tables().items():
        rows = pd.read_csv(tables / "published" / f"{name}.csv")
        shown = rows["printed"].astype(object).fillna(rows.get("printed_word", ""))
        assert shown.tolist() == [
            f.printed if f.printed.isalpha() else float(f.printed) for f in table.figures()
        ]
        np.testing.assert_allclose(rows["difference"], rows["recomputed"] - rows["printed"], atol=1e-9)
    rows = results.published
    empty = rows["recomputed"].isna() & rows["recomputed_word"].isna()
    assert (empty == (rows["why_empty"] != "")).all() and (empty == (rows["match"] == "no data")).all()


@pytest.mark.parametrize(
    ("table", "where", "match", "said"),
    [
        ("keyfitz_13_3", {"population": "Japan 1960"}, "exact", "Japan 1960"),
        ("keyfitz_7_2", {"population": "Japan 1963"}, "near year", "Japan 1960"),
        ("keyfitz_3_2", {"population": "Japan 1959-61"}, "near year", "Japan 1960"),
        (
            "keyfitz_5_5",
            {"population": "England and Wales 1963"},
            "near year, different territory",
            "Kingdom",
        ),
        ("keyfitz_5_5", {"population": "Sweden 1778-82"}, "no data", "nothing for Sweden in or near 1778-82"),
        ("keyfitz_5_5", {"population": "United States 1964", "sex": "male"}, "no data", "age of father"),
        ("keyfitz_7_6", {"against": "United States 1959-61"}, "no data", "not 5 years apart"),
    ],
)
def test_how_a_row_was_matched(bundled, table, where, match, said):
    rows = figures(bundled[0].published, table, **where)
    assert set(rows["match"]) == {match}
    assert (rows["used"] + rows["why_empty"]).str.contains(said).all()


def test_japan_1960_is_as_far_from_stable_as_printed(bundled):
    row = figures(bundled[0].published, "keyfitz_3_2", location="JPN", measure="dissimilarity_broad")
    assert row["printed"].item() == 18.9 and abs(row["difference"].item()) < 0.3


def test_chosen_populations_agree_with_the_result_tables(bundled):
    """The books' conventions differ only above age 85, which the fertile ages do not feel."""
    results, tables = bundled
    rows = results.indicators.merge(results.maternity).query(
        "location in ['JPN', 'SWE'] and year in [1990, 2020]"
    )
    for name, columns in {
        "keyfitz_5_5": rows[["nrr", "mean", "variance", "kappa3", "kappa4"]],
        "keyfitz_11_1": 1000 * rows[["r_matrix", "r_lotka"]],
    }.items():
        table = pd.read_csv(tables / "books" / f"{name}.csv")
        assert table["Population"].tolist() == ["Japan 1990", "Japan 2020", "Sweden 1990", "Sweden 2020"]
        np.testing.assert_allclose(table.iloc[:, 2 : 2 + columns.shape[1]], columns, rtol=1e-9)


def test_identities_between_the_columns_of_a_table(bundled):
    rows = bundled[0].book_tables

    def wide(table):
        return figures(rows, table).pivot(index="population", columns="measure", values="value")

    value, rates, sexes, ageing = map(wide, ("keyfitz_3_5", "keyfitz_11_1", "keyfitz_13_3", "keyfitz_7_6"))
    np.testing.assert_allclose(value["total_value"] / value["stable_value"], value["stable_equivalent"])
    np.testing.assert_allclose(rates["gap"], rates["predicted_gap"], rtol=0.02)
    np.testing.assert_allclose(
        sexes["ultimate_sex_ratio"], sexes["goodman_birth_rate"] / sexes["karmel_birth_rate"]
    )
    np.testing.assert_allclose(sexes["projected_sex_ratio"], sexes["ultimate_sex_ratio"], atol=0.005)
    crossed = pd.read_csv(bundled[1] / "books" / "article_1.csv").set_index(["Measure", "Population"])
    own = crossed.loc[("Intrinsic growth r (per 1,000)", "Japan 2020"), "Fertility of Japan 2020"]
    assert own == pytest.approx(rates.loc["Japan 2020", "r_lotka"])
    assert ageing["by_both"].isna().tolist() == [False, True, False, True]


def test_a_period_pools_the_counts_of_its_years_in_the_books_groups():
    years = [population("Mexico", year, SINGLE, BOTH, seed=year) for year in (1959, 1960, 1961)]
    frames = [*years, population("Mexico", 1962, SINGLE, BOTH)]
    rows = rebuilt(*frames).published.query("population == 'Mexico 1959-61' and match == 'exact'")
    men = pd.concat(years).query("sex == 'male'")
    crude = 1000 * men["deaths"].sum() / men["population"].sum()
    rates = figures(rows, "keyfitz_1_1").set_index("measure")["recomputed"]
    assert rates[["crude_death_rate", "indirect_death_rate"]].tolist() == pytest.approx([crude, crude])

    groups = np.r_[0, 1, 5:86:5]
    grouped = pd.concat(population("Mexico", 1960, groups, seed=year) for year in (1959, 1960, 1961))
    summed = grouped.groupby(["location", "year", "sex", "age"], as_index=False).sum(min_count=1)
    expected = analyse(summed.assign(sex_ratio_at_birth=1.05), life_table="keyfitz").indicators
    r = figures(rows, "keyfitz_6_1", measure="r")["recomputed"].item()
    assert r == pytest.approx(1000 * expected["r_lotka"].item(), rel=1e-9)


def test_a_places_own_territory_goes_before_a_larger_one():
    frames = [population("England and Wales", 1962), population("United Kingdom", 1963, seed=1)]
    for near_years, match in ((5, "near year"), (0, "different territory")):
        rows = rebuilt(*frames, published={"near_years": near_years}).published
        assert set(figures(rows, "keyfitz_5_5", population="England and Wales 1963")["match"]) == {match}


def test_men_with_the_womens_rates_have_their_figures():
    women = population("Chile", 1964).assign(sex_ratio_at_birth=1.0)
    rows = figures(rebuilt(women, women.assign(sex="male")).published, "keyfitz_5_5", location="CHL")
    female, male = (rows.loc[rows["sex"] == sex, "recomputed"] for sex in BOTH)
    assert male.notna().all()
    np.testing.assert_allclose(male, female, rtol=1e-6)


def test_populations_with_different_open_ages_are_set_against_each_other():
    given = population("A", ages=np.r_[0, 1, 5:71:5]), population("B", ages=SINGLE)
    crude = figures(rebuilt(*given).book_tables, "keyfitz_1_1", measure="crude_death_rate")["value"]
    np.testing.assert_allclose(crude, 1000 * given[0].deaths.sum() / given[0].population.sum())
    rows = rebuilt(*given, old_age_closure="none").book_tables
    need_other_years = {"cohort_e0", "cohort_survival_to_50", "under_5_by_births"}
    assert set(rows.query("location == 'B' and why_empty != ''")["measure"]) == need_other_years
    rates = figures(rows, "keyfitz_1_1").query("measure != 'life_table_death_rate'")["value"]
    np.testing.assert_allclose(rates, rates.iloc[0])


def test_unknown_choices_are_refused():
    with pytest.raises(InputError, match=r"published.locations: .*Did you mean 'Northland'"):
        rebuilt(population(), published={"locations": ["Nortland"]})
    with pytest.raises(InputError, match="no population in 1900"):
        rebuilt(population(), published={"years": 1900})


@pytest.mark.parametrize(
    ("table", "place", "sex", "source"),
    [
        ("keyfitz_7_2", "Japan 1963", "female", "wpp2024"),
        ("keyfitz_5_4", "United States 1944-46", "female", "hmd:USA, hfd:USA"),
        ("keyfitz_7_8", "England and Wales 1860-62", "female", "hmd:GBRTENW"),
        ("keyfitz_7_7", "England and Wales 1861", "female", ""),
        ("keyfitz_3_1", "England and Wales 1960-62", "female", "hmd:GBRTENW, hfd:GBRTENW"),
        ("keyfitz_5_5", "United States 1964", "male", ""),
        ("keyfitz_6_7", "Ohio 1959-61", "female", ""),
    ],
)
def test_the_source_of_the_exact_years_is_named(bundled, table, place, sex, source):
    rows = figures(bundled[0].published, table, population=place, sex=sex, against="")
    assert set(rows["exact_source"]) == {source}


def test_hfd_begins_where_it_is_said_to(reference):
    rates = pd.read_csv(reference / "data" / "hfd" / "asfrRR.txt", sep=r"\s+", skiprows=2, usecols=[0, 1])
    first = rates.groupby("Code")["Year"].min()
    assert all(first[code] == year for code, _, year in printed.registers().values())


def test_a_cohort_meets_each_age_five_years_later():
    """Mortality doubles from 1828, when those aged 0-4 in 1803-07 are 25-29."""
    good = as_rates(population("Sweden"))[["location", "sex", "age", "death_rate"]]
    bad = good.assign(death_rate=2 * good.death_rate)
    years = [(good if year < 1828 else bad).assign(year=year) for year in range(1803, 1893)]
    years += [each.assign(location=name, year=2000) for name, each in (("good", good), ("bad", bad))]
    results = rebuilt(*years, published={"locations": ["good"]})
    early, late = (
        results.life_tables.query("location == @name").set_index("age") for name in ("good", "bad")
    )
    rows = figures(results.published, "keyfitz_1_2").pivot(
        index="population", columns="measure", values="recomputed"
    )
    first, later = rows.loc["Sweden 1803-07"], rows.loc["Sweden 1828-32"]
    to_25 = early.lx[25] / early.lx[0]
    assert first.cohort_survival_to_50 == pytest.approx(to_25 * late.lx[50] / late.lx[25])
    # The books close the table at 85.
    assert first.cohort_e0 == pytest.approx(early.ex[0] + to_25 * (late.ex[25] - early.ex[25]), abs=1e-3)
    assert later.cohort_survival_to_50 == pytest.approx(later.survival_to_50)
    why = figures(
        results.published, "keyfitz_1_2", population="Sweden 1808-12", measure="cohort_e0"
    ).why_empty
    assert why.item() == "the input lacks Sweden 1893"


def test_deaths_under_5_from_the_french_births_of_table_10_6():
    given = Case("keyfitz1968_table_10_6").inputs
    years = []
    for back, boys in enumerate(given.births_1965_back_to_1960):
        frame = population("France", 1965 - back, sexes=BOTH)
        frame["births"] *= boys * 2.05 / 1.05 / frame["births"].sum()
        frame.loc[(frame.sex == "male") & frame.age.isin(["0", "1-4"]), "deaths"] = (
            given.deaths_0,
            given.deaths_1_4,
        )
        years.append(frame)
    row = figures(
        rebuilt(*years).published, "keyfitz_10_7", location="FRA", sex="male", measure="under_5_by_births"
    )
    assert round(row["recomputed"].item()) == row["printed"].item() == 2422


@pytest.fixture(scope="module")
def own_counts(reference):
    """Keyfitz's women of 1964 and his life table, by which his one sum for the ages past 60 is spread."""
    book = pd.read_csv(reference / "printed-tables" / "populations" / "united_states_1964_female.csv")
    column = {name: own["value"].to_numpy() for name, own in book.groupby("variable")}
    L = column["nLx"][0] * np.cumprod([1, *column["survival_ratio"]]) / 1e5
    women = np.append(column["population"][:-1], column["population"][-1] * L[12:] / L[12:].sum())
    fertility = np.pad(column["births_both_sexes"], (0, 8)) / women
    return L, women, fertility, column["male_births"][0] / column["female_births"][0]


def test_the_books_own_counts_give_its_figures(own_counts):
    own = OneSex(SimpleNamespace(classes=CLASSES, midpoints=CLASSES + 2.5, label=""), "female")
    own.L, own.persons, own.fertility, own.other_per_own = own_counts
    own.whole.of = lambda sex: own
    # The book's reproductive values are all low by one factor, which its total shows.
    total = measure("group_value", own.whole, "female", "total", None)
    Case("keyfitz1968_table_3_4").check(V_thousands=total)
    for name in ("keyfitz_3_4", "keyfitz_6_5"):
        found = [each for each in printed.tables()[name].figures() if each[:2] == ("United States", "1964")]
        found = [each for each in found if each.sex == "female"]
        assert found
        for each in found:
            value = measure(each.measure, own.whole, "female", each.age, None)
            value *= 55_728 / total if name == "keyfitz_3_4" else 1
            assert abs(value - float(each.printed)) <= 10.0**-each.digits, each
    curves = {"normal": "normal", "wicksell": "wicksell", "hadwiger": "hadwiger", "ungraduated": "lotka"}
    for key, curve in curves.items():
        root = [measure(f"{curve}_r2_{part}", own.whole, "female", "", None) for part in ("real", "imag")]
        Case("keyfitz1968_table_6_8").check(**{f"{key}_1964": root})


def test_an_early_open_group_is_not_passed_off_as_five_years():
    rows = rebuilt(population(ages=np.r_[0, 1, 5:51:5], sexes=BOTH), old_age_closure="none").book_tables
    for name in ("life_kappa1", "mean_age_lotka", "birth_rate_matrix", "male_growth_5"):
        assert rows.loc[rows["measure"] == name, "why_empty"].str.contains("before age 80").all()
    survival = figures(rows, "keyfitz_2_4", measure="subdiagonal").set_index("age_group")["value"]
    assert survival["40-44"] < 1 and np.isnan(survival["45-49"])


def test_the_page_parts_the_same_years_from_near_ones(bundled):
    results, tables = bundled
    books = published_page.describe(tables.parent, results.manifest["settings"])
    exact, near, chosen = (
        {each.name: each for each in part} for part in (books.exact, books.near, books.chosen)
    )
    assert set(exact) == set(results.published.query("match == 'exact'")["table"])
    assert set(chosen) == set(printed.tables()) and "keyfitz_5_4" not in exact
    assert "`hmd:USA`" in near["keyfitz_5_4"].note
    lines = near["keyfitz_7_2"].lines
    line = [each[0] for each in lines].index("Japan 1963")
    r = figures(results.published, "keyfitz_7_2", location="JPN", measure="r")["recomputed"].item()
    assert [lines[line][-1], lines[line + 1][-1]] == ["−2.77", f"−{-r:.2f}"]
    assert "from Japan 1960" in lines[line + 1]
    twice = [each[2] for each in near["keyfitz_5_5"].lines if each[0] == "United States 1964"]
    assert twice == ["1.510", "1.526"]


@pytest.mark.parametrize("column", [{}, {"exact_source": None}])
def test_a_stored_build_without_sources_still_gives_its_section(bundled, tmp_path, column):
    results = bundled[0]
    (tmp_path / "tables").mkdir()
    stored = results.published.query("table == 'keyfitz_7_2'").drop(columns="exact_source").assign(**column)
    stored.to_parquet(tmp_path / "tables" / "published.parquet")
    books = published_page.describe(tmp_path, results.manifest["settings"])
    assert books.sources == "" and "source" not in books.near[0].note


def test_conventions_against_the_book_on_hmd_with_hfd(reference):
    """The raw variance would be 2.08 higher, and the period from the matrix over half a year longer."""
    data = reference / "data"
    sources = [data / "hmd" / "USA", data / "hfd" / "asfrRR.txt"]
    rows = stablepop.analyse(sources, locations="USA", years="1959-1967", analyses=["published"]).published
    exact = rows[rows["match"] == "exact"]
    bounds = {"variance": 0.5, "mean": 0.05, "mothers_age": 0.05, "wave_period": 0.1, "r2_imag": 0.001}
    # Moving the late births by the numbers of women would put the last root 0.03 off.
    bounds |= {"lambda8_imag": 0.005, "condensed_subdiagonal": 0.0001, "under_5_by_births": 10}
    for name, bound in (bounds | {"life_table_death_rate": 0.05, "dissimilarity": 0.5}).items():
        assert exact.loc[exact["measure"] == name, "difference"].abs().max() < bound, name


def test_the_docs_account_for_every_printed_table(reference):
    text = (Path(__file__).parents[3] / "docs" / "books.md").read_text(encoding="utf-8")
    listed = {}
    for book, numbers, state in re.findall(r"^\| (\w[\w ]*) \| (.+?) \| (Rebuilt|Not rebuilt)", text, re.M):
        listed |= {(book, number.lower()): state for number in numbers.split(", ")}
    rebuilt_here, files = set(), list((reference / "printed-tables").glob("*.csv"))
    books = {"keyfitz1968": "Keyfitz", "keyfitz_age_sex": "The article", "lotka1939": "Lotka"}
    expected = set()
    for path in files:
        book, rest = re.fullmatch(f"({'|'.join(books)})_(.*)", path.stem).groups()
        rest = re.sub(r"^(section_\d+_\d+).*", r"\1", re.sub("^tables?_", "", rest))
        for name in rest.split("_") if "tables" in path.stem else [rest]:
            key = books[book], re.sub(r"(?<=\d)_", ".", name).replace("_", " ")
            expected.add(key)
            if listed.get(key) == "Rebuilt":
                rebuilt_here.add(f"{books[book].split()[-1].lower()}_{name}")
    assert len(files) == 51 and set(listed) == expected
    assert rebuilt_here == set(printed.tables())
