import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from made_up import population
from stablepop import settings
from stablepop.errors import InputError
from stablepop.report import exports

COUNTRIES = ["BEL", "JPN", "NER", "NLD", "NOR", "SWE"]
HOSTILE = ["=1+1</script><script>alert(1)</script>", r"A & B_c 5% $x\input{y}/z", "[1em] *#~^", "#REF!"]


@pytest.fixture(scope="module")
def world(export):
    return export(
        locations=COUNTRIES,
        groups={"Low Countries": ["BEL", "NLD"]},
        analyses=["sexes"],
        comparisons={
            "listed": {"columns": ["tfr", "sexes.e0_gap"], "locations": ["Sweden", 392, "Low Countries"]},
            "oldest": {
                "columns": ["nrr"],
                "regions": ["europe"],
                "years": 2050,
                "order": "-e0_male",
                "top": 2,
            },
            "wide": {
                "columns": ["nrr", "tfr"],
                "regions": ["Northern Europe", "Africa"],
                "years": "1950,2020",
                "order": "nrr",
                "years_across": True,
            },
            "Ranking": {"columns": ["tfr"]},
        },
    )


@pytest.fixture(scope="module")
def hostile(export):
    frames = [population(name, 2000, seed=seed) for seed, name in enumerate(HOSTILE)]
    own = {name: {"columns": ["tfr"], "locations": [name]} for name in HOSTILE}
    return export(pd.concat(frames), analyses=["published"], comparisons=own | {"../all": own[HOSTILE[0]]})


def read(tables, name):
    return pd.read_csv(tables / "comparisons" / f"{name}.csv")


def test_ranking_orders_the_last_estimates_without_aggregates(world):
    results, tables = world
    expected = results.indicators.query("year == 2020 and location in @COUNTRIES").sort_values(
        "dissimilarity"
    )
    ranking = read(tables, "ranking")
    assert ranking["rank"].tolist() == [1, 2, 3, 4, 5, 6]
    assert ranking["location"].tolist() == expected["location"].tolist()
    assert ranking["dissimilarity"].tolist() == expected["dissimilarity"].tolist()


def test_table_by_year_has_every_estimate_and_aggregates_last(world):
    results, tables = world
    table = read(tables, "nrr_by_year").set_index("location")
    assert table.columns.tolist() == ["name", *map(str, range(1950, 2021, 10))]
    assert table.index[-1] == "Low Countries"
    for row in results.indicators.query("kind == 'estimate'").itertuples():
        assert table.loc[row.location, str(row.year)] == row.nrr


def test_own_table_keeps_the_listed_order_and_joins_other_tables(world):
    results, tables = world
    table = read(tables, "listed")
    assert table["location"].unique().tolist() == ["SWE", "JPN", "Low Countries"]
    assert table["year"].max() == 2020
    both = table.merge(results.indicators, on=["location", "year"])
    np.testing.assert_allclose(both["sexes.e0_gap"], both["e0_female"] - both["e0_male"])


def test_own_table_sorts_by_a_column_that_it_does_not_show(world):
    results, tables = world
    expected = results.indicators.query("year == 2050 and region == 'Europe'").nlargest(2, "e0_male")
    assert read(tables, "oldest")["location"].tolist() == expected["location"].tolist()
    assert "projections" in (tables / "latex" / "oldest.tex").read_text()


def test_years_across_are_ordered_by_the_last(world):
    table = read(world[1], "wide")
    assert table.columns.tolist() == ["name", "location", "nrr_1950", "nrr_2020", "tfr_1950", "tfr_2020"]
    assert set(table["location"]) == {"NER", "NOR", "SWE"}
    assert table["nrr_2020"].is_monotonic_increasing


def test_own_table_cannot_replace_a_standing_one(world):
    assert read(world[1], "ranking_2").columns.tolist() == ["name", "location", "year", "tfr"]


def test_workbook_has_frozen_headings_formats_and_definitions(world):
    book = load_workbook(world[1] / "comparisons.xlsx")
    sheet, table = book["r_lotka_by_year"], read(world[1], "r_lotka_by_year")
    assert sheet.freeze_panes == "C2"
    assert sheet["C2"].number_format == "#,##0.00000"
    assert [cell.value for cell in sheet["C"][1:]] == pytest.approx(table["1950"].tolist(), rel=1e-15)
    assert book["listed"]["C2"].number_format == "General"
    defined = {row[0]: row for row in book["Sources and definitions"].values}
    assert defined["r_lotka"][2] == "per year"
    assert "World Population Prospects" in defined["Source"][3]
    links = {cell.hyperlink.location for cell in book["Contents"]["A"][1:]}
    assert links == {f"'{name}'!A1" for name in book.sheetnames[1:-1]}


def test_latex_shows_the_declared_digits(world):
    text = (world[1] / "latex" / "r_lotka_by_year.tex").read_text()
    japan = read(world[1], "r_lotka_by_year").set_index("location").loc["JPN"]
    assert f"Japan & JPN & {japan['1950']:.5f} & $-${-japan['1960']:.5f} &" in text
    assert all(rule in text for rule in (r"\toprule", r"\midrule", r"\bottomrule"))


def test_a_wide_table_goes_on_in_parts_and_a_huge_one_is_csv_alone(export, monkeypatch):
    monkeypatch.setattr(exports, "_LARGEST", 40)
    own = {"long": {"columns": ["tfr", "nrr"], "years": "1950-2100"}}
    _, tables = export(locations=["JPN"], page={"projections": True}, comparisons=own)
    text = (tables / "latex" / "r_lotka_by_year.tex").read_text()
    assert text.count(r"\begin{longtable}") == text.count("Japan & JPN") == 2
    assert len(re.findall(r"0\.\d{5}", text)) == 16
    book = load_workbook(tables / "comparisons.xlsx")
    assert "long" not in book and len(read(tables, "long")) == 16
    assert "Too large" in list(book["Contents"].values)[-1][2]


def test_life_tables_alone_are_ranked_by_life_expectancy(export):
    frames = pd.concat(population(name, seed=seed) for seed, name in enumerate("ABC"))
    _, tables = export(frames.drop(columns=["births", "sex_ratio_at_birth"]), analyses=["published"])
    assert {path.stem for path in (tables / "comparisons").iterdir()} == {"ranking", "e0_female_by_year"}
    assert read(tables, "ranking")["e0_female"].is_monotonic_increasing
    of_mortality = {f"keyfitz_{number}" for number in ("1_1", "1_2", "7_3", "7_8", "10_7")}
    assert {path.stem for path in (tables / "books").iterdir()} == of_mortality


def test_names_stay_text_in_the_workbook(hostile):
    book = load_workbook(hostile[1] / "comparisons.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells}.isdisjoint("fe")
    assert {cell.value for cell in book["ranking"]["B"][1:]} == set(HOSTILE)


def test_names_stay_text_in_csv(hostile):
    assert set(read(hostile[1], "ranking")["name"]) == {f"'{HOSTILE[0]}", *HOSTILE[1:]}
    for path in hostile[1].glob("*/*.csv"):
        assert '"=' not in path.read_text(encoding="utf-8"), path


def test_names_stay_text_in_latex(hostile):
    text = (hostile[1] / "latex" / "ranking.tex").read_text(encoding="utf-8")
    assert r"A \& B\_c 5\% \$x\textbackslash{}input\{y\}/z" in text
    assert r"=1+1\textless{}/script\textgreater{}" in text
    assert r"{[}1em{]} {*}\#\textasciitilde{}\textasciicircum{}" in text
    for path in hostile[1].glob("latex/*.tex"):
        text = path.read_text(encoding="utf-8")
        assert text.isascii() and r"\input{y}" not in text, path


def test_names_do_not_reach_file_names(hostile):
    files = [path for path in hostile[1].parent.rglob("*") if path.is_file()]
    assert all(re.fullmatch(r"tables/(\w+/)?\w+\.\w+", str(f.relative_to(hostile[1].parent))) for f in files)
    assert (hostile[1] / "latex" / "all_2.tex").is_file()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"columns": ["disimilarity"]}, r"comparisons.t.columns: .*Did you mean 'dissimilarity'"),
        ({"columns": ["tfr"], "order": "-momentun"}, r"comparisons.t.order: .*'momentum'"),
        ({"columns": ["e0_gap"]}, "the analysis 'sexes', which is not run"),
        ({"columns": ["tfr"], "locations": ["Swedn"]}, "Did you mean 'Sweden'"),
        ({"columns": ["tfr"], "regions": ["Eurpe"]}, "Did you mean 'Europe'"),
        ({"columns": ["tfr"], "years": "soon"}, "not a year"),
        ({"colums": ["tfr"]}, "columns"),
    ],
)
def test_mistakes_are_met_with_the_settings(table, message):
    with pytest.raises(InputError, match=message):
        settings.resolve({"analyses": "none", "comparisons": {"t": table}})


def test_a_config_may_name_the_provinces_of_a_source_given_as_a_flag(tmp_path):
    (tmp_path / "config.yaml").write_text("comparisons: {t: {columns: [tfr], locations: [Northland]}}")
    assert settings.read(tmp_path / "config.yaml")["comparisons"]["t"]["locations"] == ["Northland"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"locations": ["Nortland"]}, "Did you mean 'Northland'"),
        ({"regions": ["Europe"]}, "no region 'Europe'"),
        ({"years": 1900}, "no population in 1900"),
    ],
)
def test_mistakes_that_only_the_input_shows(export, table, message):
    with pytest.raises(InputError, match=message):
        export(population(), comparisons={"t": {"columns": ["tfr"], **table}})
