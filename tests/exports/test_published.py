import numpy as np
import pandas as pd
import pytest

import stablepop
from made_up import SINGLE, analyse, population
from stablepop import printed
from stablepop.errors import InputError
from stablepop.report import published

BOTH = ("female", "male")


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
    assert rows.query("location == 'B'")["why_empty"].eq("").all()
    rates = figures(rows, "keyfitz_1_1").query("measure != 'life_table_death_rate'")["value"]
    np.testing.assert_allclose(rates, rates.iloc[0])


def test_unknown_choices_are_refused():
    with pytest.raises(InputError, match=r"published.locations: .*Did you mean 'Northland'"):
        rebuilt(population(), published={"locations": ["Nortland"]})
    with pytest.raises(InputError, match="no population in 1900"):
        rebuilt(population(), published={"years": 1900})


def test_sections_set_the_recomputed_line_under_the_printed_one(bundled):
    results, tables = bundled
    sections = {
        each.citation: each for each in published.sections(tables.parent, results.manifest["settings"])
    }
    frame = sections["Keyfitz (1968), table 7.2"].frame
    line = frame.index[frame["Population"] == "Japan 1963"].item()
    r = figures(results.published, "keyfitz_7_2", location="JPN", measure="r")["recomputed"].item()
    assert frame.iloc[line : line + 2, -1].tolist() == ["−2.77", f"−{-r:.2f}"]
    assert frame["Figures"][line + 1].split() == ["from", "JPN", "1960"]
    assert frame["Population"].iloc[-1] == "Sweden 2020"
    twice = sections["Keyfitz (1968), table 5.5"].frame.query("Population == 'United States 1964'")
    assert twice.iloc[:, 3].tolist() == ["1.510", "1.526"]


def test_conventions_against_the_book_on_hmd_with_hfd(reference):
    """The raw variance would be 2.08 higher, and the period from the matrix over half a year longer."""
    data = reference / "data"
    sources = [data / "hmd" / "USA", data / "hfd" / "asfrRR.txt"]
    rows = stablepop.analyse(sources, locations="USA", years="1959-1967", analyses=["published"]).published
    exact = rows[rows["match"] == "exact"]
    bounds = {"variance": 0.5, "mean": 0.05, "mothers_age": 0.05, "wave_period": 0.1, "r2_imag": 0.001}
    for measure, bound in (bounds | {"life_table_death_rate": 0.05, "dissimilarity": 0.5}).items():
        assert exact.loc[exact["measure"] == measure, "difference"].abs().max() < bound, measure
