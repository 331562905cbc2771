"""Publishers' downloads against the values of a separate, model-labelled reading."""

import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest

import stablepop
from publisher_files import chunks_of
from stablepop.sources.observations import OPEN

FOLDERS = ("chmd", "hmd", "ppgp_wpp2024", "wpp2015")
FILES = (
    "eurostat/demo_pjan_1_Data.csv",
    "eurostat/estat_demo_fordagec_defaultview_filtered_en.csv",
    "eurostat/estat_demo_pjangroup_filtered_en.csv",
    "who/pop",
)
MEASURES = {
    "population_start": "population",
    "population_1jan": "population",
    "life_table_rate": "death_rate",
}


@pytest.fixture(scope="module")
def tables(reference):
    return reference / "data/tables"


@pytest.fixture(scope="module")
def expected(tables):
    table = pd.read_csv(tables / "expected.csv", dtype={"year": str, "note": str})
    table = table[table["path"].isin(FILES) | table["path"].str.split("/").str[0].isin(FOLDERS)]
    source = table["path"].where(table["path"].isin(FILES), table["path"].str.split("/").str[0])
    return table.assign(source=source, year=table["year"].str[:4].astype(int)).replace({"measure": MEASURES})


@cache
def rows_of(source):
    beside = [source.with_name("country_codes")] if source.name == "pop" else []
    chunks = chunks_of(source, *beside)
    rows = pd.concat(chunk.rows for chunk in chunks).astype({"location": str, "measure": str})
    return rows.replace({"measure": MEASURES, "location": {"Canada-Ontario": "Ontario"}})


def value_read(rows, row):
    rows = rows[(rows["location"] == row.location) & (rows["year"] == row.year)]
    of_fertility = row.measure in ("tfr", "percent_of_tfr")
    rows = rows[rows["measure"] == ("fertility_rate" if of_fertility else row.measure)]
    rows = rows[rows["sex"] == ("female" if row.measure == "births" else row.sex)]
    values = rows["value"] * (rows["width"] if of_fertility else 1)
    own = values
    if row.age_from != "all":
        width = OPEN if row.age_to == "open" else int(row.age_to) - int(row.age_from) + 1
        own = values[(rows["age"] == int(row.age_from)) & (rows["width"] == width)]
    return own.sum() / (1000 if row.note == "thousands" else 1), values.sum()


@pytest.mark.parametrize("source", [*FOLDERS, *FILES])
def test_the_values_are_read(tables, expected, source):
    own = expected[(expected["source"] == source) & (expected["measure"] != "e0")]
    # Two totals are no sums of ages, and WHO's births become a ratio. These have their own tests.
    own = own[~(own["source"].str.contains("who/|fordagec") & (own["age_from"] == "all"))]
    assert len(own)
    for row in own.itertuples():
        found, total = value_read(rows_of(tables / source), row)
        if row.measure in ("tfr", "percent_of_tfr"):
            period = own[own["year"] == row.year].set_index(["measure", "age_from"])["value"]
            # Seven percentages, rounded to two decimals, need not add up to 100.
            assert total == pytest.approx(period["tfr", "all"].item(), rel=7 * 0.005 / 100), row
            if row.measure == "percent_of_tfr":
                assert 100 * found / period["tfr", "all"].item() == pytest.approx(row.value, rel=1e-8), row
        else:
            assert found == pytest.approx(row.value, rel=1e-9), row


def test_the_ages_are_read_where_they_miss_the_published_total(tables, expected):
    totals = expected.query("age_from == 'all' and source in @FILES").set_index(["source", "measure"])
    sweden = pd.read_csv(tables / "who/pop").query("Country == 4290 and Year == 1965 and Sex == 2").iloc[0]
    dutch = pd.read_csv(tables / FILES[1]).query("geo == 'NL' and TIME_PERIOD == 2015")
    for key, cells in (
        (("who/pop", "population"), sweden.filter(like="Pop").to_numpy(float)),
        ((FILES[1], "births"), dutch.sort_values("age")["OBS_VALUE"].to_numpy()),
    ):
        row = next(totals.loc[[key]].reset_index().itertuples())
        assert cells[0] == row.value
        assert value_read(rows_of(tables / row.source), row)[0] == np.nansum(cells[1:])


def test_whos_births_give_the_sex_ratio(tables, expected):
    girls = expected.query("source == 'who/pop' and measure == 'births'")["value"].item()
    boys = pd.read_csv(tables / "who/pop").query("Country == 4290 and Year == 1965 and Sex == 1")["Lb"].item()
    rows = rows_of(tables / "who/pop").query("location == 'SWE' and year == 1965")
    assert rows.query("measure == 'sex_ratio_at_birth'")["value"].item() == boys / girls


@pytest.mark.parametrize("source", FOLDERS)
def test_life_expectancy_is_the_publishers(tables, expected, source):
    own = expected[(expected["source"] == source) & (expected["measure"] == "e0")]
    place, years = own["location"].iloc[0], sorted(set(own["year"].tolist()))
    found = stablepop.analyse(tables / source, locations=[place], years=years, analyses=[]).indicators
    for row in own.itertuples():
        assert found.set_index("year").loc[row.year, f"e0_{row.sex}"] == pytest.approx(row.value, abs=0.15), (
            row
        )


@pytest.mark.parametrize(
    ("source", "publisher", "first_projected"),
    [
        ("tables/wpp2015", "wpp2015", 2015),
        ("wpp2019/mxF.txt", "wpp2019", 2020),
        ("tables/ppgp_wpp2024", "wpp2024", 2020),
        ("tables/ppgp_wpp2024/mxF5.txt", "wpp", 2020),
        ("tables/wpp2015/mxF.txt", "wpp", 2015),
    ],
)
@pytest.mark.parametrize("names", ["as published", "older"])
def test_the_revision_is_right_or_not_known(reference, tmp_path, source, publisher, first_projected, names):
    path = reference / "data" / source
    for file in path.iterdir() if path.is_dir() else [path]:
        shutil.copy(file, tmp_path / (f"{file.stem.rstrip('5')}.txt" if names == "older" else file.name))
    chunks = chunks_of(tmp_path)
    assert {chunk.origin.publisher for chunk in chunks} == {publisher}
    assert min(chunk.rows["year"].min() for chunk in chunks if chunk.origin.projection) == first_projected
    assert {chunk.origin.infant_rule == "coale-demeny" for chunk in chunks} == {"wpp2024" not in source}
