"""What the reader of a user's table makes of each doubtful thing."""

import io
import zipfile

import pandas as pd
import pytest

import stablepop
from stablepop.errors import InputError
from stablepop.paths import RESOURCES
from stablepop.sources.observations import OPEN, UNKNOWN_AGE
from table_files import Read, workbook

HEADER = "location,year,sex,age,population"


def lines(*rows, header=HEADER):
    return "\n".join([header, *rows])


def by_age(*ages):
    return lines(*(f"X,2020,female,{age},100" for age in ages))


def numbers(*cells, separator=";", column="population"):
    rows = [
        f'X,2020,female,{age},"@"'.replace(",", separator).replace("@", cell)
        for age, cell in enumerate(cells)
    ]
    return lines(*rows, header='location,year,sex,age,"@"'.replace(",", separator).replace("@", column))


def places(*labels, column="location"):
    return lines(*(f"{label},2020,female,0,1" for label in labels), header=HEADER.replace("location", column))


def periods(*labels, column="deaths"):
    return lines(*(f"X,{label},female,0,1" for label in labels), header=f"location,year,sex,age,{column}")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (numbers("1.234", "12.5"), [1.234, 12.5]),
        (numbers("1.234", "12,5"), [1234, 12.5]),
        (numbers("1.234", "1.234.567"), [1234, 1234567]),
        (numbers("1,234", "0,125"), [1.234, 0.125]),
        (numbers("1,234", "12", separator=","), [1234, 12]),
        (numbers("1 234", "12,34,567", "１２", "1e3"), [1234, 1234567, 12, 1000]),
        (numbers("1,234", column="death_rate"), [1.234]),
        (numbers("12,345", "850.5", column="deaths per 100,000"), [0.12345, 0.008505]),
        (numbers("1.5", column="Población (miles)"), [1500]),
        (numbers("125", column="Births per 1,000 women"), [0.125]),
        (numbers("105", column="sex ratio at birth (per 100 girls)"), [1.05]),
    ],
)
def test_numbers_and_units(content, expected):
    assert [value for _, value in sorted(Read(content).values.items())] == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (numbers("12", "1.234"), r"(?s)line 3: '1.234' under 'population' is ambiguous.*1234.*1.2340"),
        (numbers("1,234"), "line 2: '1,234' .* ambiguous"),
        (numbers("1,234", "1,5", "2.5"), "line 2: '1,234' .* ambiguous"),
        (lines("X,2020,female,0,5", "X,2020,female,1,1,234"), "line 3: has 6 cells where the header has 5"),
        (lines("X,2020,female,0,5", 'X,2020,"female,1,1', "X,2020,female,5,1"), "line 3: a quotation mark"),
        (f"{by_age(*range(20))}\nX,2020,female,2", "line 22: has 4 cells .* cut off"),
        (periods("2015-2019"), "line 2: .*'2015-2019' .* 4 or 5 years. Write 2015-2020"),
        (periods("2020", "soon"), "line 3: 'soon' is not a year"),
        (lines("X,2020,M,0,1", header="lugar,año,sexo,edad,población"), "line 2: .*male or mujer"),
        (lines("X,2020,1,0,1", "X,2020,2,0,1"), "line 2: '1' is not a sex"),
        (places("Москва").encode("cp1251"), "(?s)line 2: .* encoding .* UTF-8"),
        (lines("X,2020,f,0,1", header="location,year,sex,age,populaton"), "Did you mean 'population'"),
        (lines("X,f,0,1", header="location,sex,age,population"), "(?s)line 1: .* which year.*\n +year: "),
        (lines("X,2020,f,0,1,2", header=f"{HEADER},pop"), "'population' and 'pop' both give"),
        (
            lines("X,2020,20,1,2", header="location,year,age,births_female,births_male"),
            "child or of the parent",
        ),
        (lines("X,2020,f,0,1", "place,time,sex,age,deaths", "X,2020,f,1,1"), "line 3: a second table"),
        (
            lines("ES,2020,f,0,1,A", "ES,2021,f,0,1,B", header=f"{HEADER},region"),
            "line 3: .* both 'A' and 'B'",
        ),
        (pd.read_csv(io.StringIO(places("FR", "FR", "NA", "NA", "NA"))), "row 3: .*keep_default_na"),
        (pd.DataFrame({"a": [1]}), "is not a table"),
        (HEADER, "no numbers"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook.* Save it again"),
        (b"PAR1 and no more", "cut off or damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_refused_is_named(content, message):
    with pytest.raises(InputError, match=message):
        Read(content)


def test_other_files_are_not_taken_for_tables():
    def archive(name, content):
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as file:
            file.writestr(name, content)
        return buffer.getvalue()

    for content in ("Deaths by age, sex and year.", archive("word/document.xml", "")):
        with pytest.raises(InputError, match="is not a table"):
            Read(content)
    with pytest.raises(InputError, match="no column or row of headings holds ages"):
        Read("name,size\nChad,148")


@pytest.mark.parametrize(
    ("content", "expected", "codes"),
    [
        (periods("2015-2020", "2021"), {(2015, 5), (2021, 1)}, set()),
        (periods("2010-2014", "2015–19"), {(2010, 5), (2015, 5)}, set()),
        (periods("2010-2012", "2012-2014"), {(2010, 2), (2012, 2)}, set()),
        (periods("2015-2019", column="death_rate"), {(2015, 4)}, {"period_assumed"}),
        (
            periods("2018-2020", "2019-2021", "2020-2022"),
            {(2018, 2), (2019, 2), (2020, 2)},
            {"period_assumed"},
        ),
        (
            lines("X,2015-2019,f,0,1,5", header="location,year,sex,age,deaths,period_years"),
            {(2015, 5)},
            set(),
        ),
    ],
)
def test_periods(content, expected, codes):
    found = Read(content)
    assert ({key[1:3] for key in found.values}, found.codes) == (expected, codes)


@pytest.mark.parametrize(
    ("content", "expected", "doubted"),
    [
        (places("NA"), {"NAM"}, False),
        (places("516"), {"NAM"}, False),
        (places("Namibia", "Atlantis", "Lemuria"), {"NAM", "Atlantis", "Lemuria"}, False),
        (places("CA", "FR"), {"CAN", "FRA"}, False),
        (places("Georgia", "Armenia"), {"GEO", "ARM"}, False),
        (places("4", "516"), {"AFG", "NAM"}, False),
        (places("CA", "GA", "TX"), {"CA", "GA", "TX"}, False),
        (places("CA", "Texas"), {"CA", "Texas"}, False),
        (places("Georgia", "Alabama"), {"Georgia", "Alabama"}, False),
        (places("México", "Jalisco"), {"México", "Jalisco"}, False),
        (places("1", "2", "3", "4"), {"1", "2", "3", "4"}, False),
        (places("CA", "GA", column="state"), {"CA", "GA"}, False),
        (places("CA", "GA", column="country"), {"CAN", "GAB"}, False),
        (places("North", "North", "NORTH"), {"North"}, False),
        (places("CA", "GA"), {"CAN", "GAB"}, True),
        (places("Georgia"), {"GEO"}, True),
        (places("4"), {"AFG"}, True),
        (places("GE", "Georgia", "FR"), {"GEO", "FRA"}, True),
    ],
)
def test_provinces_do_not_turn_into_countries(content, expected, doubted):
    found = Read(content)
    assert (set(found.places), found.codes) == (expected, {"country_assumed"} if doubted else set())


def test_files_agree_on_a_label():
    assert set(Read(places("CA"), places("CA", "TX")).places) == {"CA", "TX"}


def test_totals_of_locations_are_aggregates():
    found = Read(places("World", "Europe", "France", "Somme", "Total")).places
    assert {code for code, place in found.items() if not place.aggregate} == {"FRA", "Somme"}


def test_name_region_and_kind():
    header = f"{HEADER},name,region,kind"
    found = Read(lines("P1,2020,f,0,1,Hills,North,", "P1,2030,f,0,1,Hills,North,Projection", header=header))
    assert found.places["P1"][:2] == ("Hills", "North")
    kinds = {(year, chunk.origin.projection) for chunk in found.chunks for year in chunk.rows["year"]}
    assert kinds == {(2020, False), (2030, True)}
    assert all(chunk.origin.counted for chunk in found.chunks)


@pytest.mark.parametrize(("page", "codes"), [("cp1252", set()), ("mac_roman", {"encoding_assumed"})])
def test_western_code_pages(page, codes):
    found = Read(places("Córdoba", column="localización").encode(page))
    assert (set(found.places), found.codes) == ({"Córdoba"}, codes)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["under 5", "5 – 9 years", "10 or more"], [(0, 5), (5, 5), (10, OPEN)]),
        (["0-5", "5-10", "10+"], [(0, 5), (5, 5), (10, OPEN)]),
        (['"[0, 5)"', '"[5, 10)"', ">=10"], [(0, 5), (5, 5), (10, OPEN)]),
        (["Y_LT5", "Y5-9", "Y_GE10"], [(0, 5), (5, 5), (10, OPEN)]),
        (["0-4", "5-9", "over 9"], [(0, 5), (5, 5), (10, OPEN)]),
        (["0-4", "5-9", "over 10"], [(0, 5), (5, 5), (10, OPEN)]),
        (["0-4", "5-9", "10"], [(0, 5), (5, 5), (10, OPEN)]),
        (["0", "2", "5", "10"], [(0, 2), (2, 3), (5, 5), (10, OPEN)]),
        (["0", "5-9", "10+"], [(0, 1), (5, 5), (10, OPEN)]),
        (["0", "1", "2+", "No consta", "All ages"], [(UNKNOWN_AGE, OPEN), (0, 1), (1, 1), (2, OPEN)]),
    ],
)
def test_age_labels(labels, expected):
    found = Read(by_age(*labels))
    assert (sorted(found.series()), found.notes) == (expected, [])


@pytest.mark.parametrize("label", ["02-Mar", "2026-07-08", "9-5", "2.5", "999", "young", ""])
def test_an_unreadable_age_sets_its_population_aside(label):
    (note,) = Read(by_age("0-4", "5+", label)).notes
    assert (note.code, note.year) == ("unreadable_cell", 2020)
    assert "line 4" in note.message and label in note.message


def test_measures_on_their_own_lower_bounds():
    header = "location,year,sex,age,population,deaths,births"
    rows = ["0,500,9,", "1,,3,", "5,480,1,", "10,470,1,", "15,460,1,20", "20,450,2,60", "25,900,40,"]
    found = Read(lines(*(f"X,2020,female,{row}" for row in rows), header=header))
    assert found.series()[0, 5] == 500
    assert (found.series("deaths")[0, 1], found.series("deaths")[1, 4]) == (9, 3)
    assert found.series("births") == {(15, 5): 20, (20, 5): 60}
    assert not found.notes


@pytest.fixture(scope="module")
def bounds():
    """Kenya by lower bounds alone."""
    frame = pd.read_csv(RESOURCES / "example.csv").query("location == 'Kenya' and year == 2010")
    frame["age"] = frame["age"].str.extract(r"(\d+)")[0].astype(int)
    return frame.assign(sex_ratio_at_birth=1.03).reset_index(drop=True)


def test_no_lost_row_or_cell_widens_its_neighbour(bounds):
    cases = {"whole": bounds}
    for row in bounds.index:
        cases[f"row {row}"] = bounds.drop(index=row)
        inner_births = bounds.at[row, "sex"] == "female" and 15 <= bounds.at[row, "age"] <= 45
        for column in ("population", "deaths", *["births"] * int(inner_births)):
            cases[f"{column} {row}"] = bounds.assign(**{column: bounds[column].drop(index=row)})
    frame = pd.concat(part.assign(location=name) for name, part in cases.items())
    results = stablepop.analyse(frame, analyses=[])
    assert set(results.problems["location"]) == set(cases) - {"whole"}
    # An empty top age may instead lower the open age, with a flag.
    top = {
        f"{column} {row}" for column in ("population", "deaths") for row in bounds.query("age == 85").index
    }
    assert set(results.indicators["location"]) - top == {"whole"}


def test_a_measure_may_have_its_own_open_age(bounds):
    found = Read(bounds.assign(deaths=bounds["deaths"].where(bounds["age"] <= 75)))
    assert (max(found.series("deaths")), max(found.series())) == ((75, OPEN), (85, OPEN))
    assert found.codes == {"open_age_assumed"}


@pytest.mark.parametrize("cell", ["12a", "#DIV/0!", "inf", "<5", "12²"])
def test_a_cell_that_is_no_number_stops_one_population_only(cell, tmp_path):
    text = (RESOURCES / "example.csv").read_text().replace("female,5-9,200403", f"female,5-9,{cell}")
    (path := tmp_path / "counts.csv").write_text(text, encoding="utf-8")
    results = stablepop.analyse(path, analyses=[])
    (problem,) = results.problems.itertuples()
    assert (problem.location, problem.year, problem.severity) == ("CRI", 2000, "error")
    assert f"counts.csv, line 4: '{cell}' under 'population'" in problem.message
    assert len(results.indicators) == 3


@pytest.mark.parametrize(
    ("content", "code", "text"),
    [
        (lines("X,2020,f,0,1,2", header=f"{HEADER},deahts"), "column_ignored", "Did you mean 'deaths'?"),
        (lines("X,2020,f,0,1,2", header=f"{HEADER},deaths (hundreds)"), "column_ignored", "hundreds"),
        (
            lines("X,2020,f,0,1,2", header=f"In thousands\n{HEADER},deaths"),
            "unit_in_title",
            "population (thousands)",
        ),
        (lines("X,2020,0,1", header="location,year,age,population"), "sexes_combined", "line 1"),
        (lines("X,2020,f,0,1", "X,2020,unknown,0,2"), "unknown_sex", "line 3"),
        (lines("X,2020,f,0,1", "X,2020,femal,1,2"), "unreadable_cell", "'femal' is not a sex"),
    ],
)
def test_nothing_is_left_out_in_silence(content, code, text):
    (note,) = Read(content).notes
    assert note.code == code and text in note.message


def test_a_column_for_each_sex():
    flat = lines("X,2020,0,1,2,3", header="location,year,age,female_population,Male population,population")
    stacked = "location,year,age,Population,,\n,,,Female,Male,Total\nX,2020,0,1,2,3"
    grouped = ",,,Population,,\nlocation,year,age,Female,Male,Total\nX,2020,0,1,2,3"
    for found in map(Read, (flat, stacked, grouped)):
        assert (found.series(), found.series(sex="male"), found.notes) == ({(0, 1): 1}, {(0, 1): 2}, [])


def test_a_row_of_units_and_columns_aligned_by_spaces():
    assert Read(lines(",,,years,thousands", "X,2020,f,0,2")).series() == {(0, 1): 2000}
    assert Read(by_age(0).replace(",", "   ")).series() == {(0, 1): 100}


def test_empty_cells_at_the_end_of_rows_may_be_left_off():
    found = Read(by_age(*range(20)).replace("population", "population,births") + ",7")
    assert (len(found.series()), found.series("births")) == (20, {(19, 1): 7})


def test_all_sheets_with_a_table_are_read():
    keys = ["location", "year", "sex", "age"]
    sheets = {name: [[*keys, name], ["X", 2020, "f", 0, 1.234]] for name in ("population", "deaths")}
    found = Read(workbook(About=[["Two sheets"]], **sheets))
    assert found.series() == found.series("deaths") == {(0, 1): 1.234}


@pytest.mark.parametrize("ratios", [("1.04", "", ""), ("", "", "1.04"), ("1.04", "1.04", "1.04")])
def test_the_sex_ratio_once_or_on_every_row(ratios):
    rows = (f"X,2020,{key},1,{ratio}" for key, ratio in zip(("f,0", "f,1", "m,total"), ratios, strict=True))
    found = Read(lines(*rows, header=f"{HEADER},sex_ratio_at_birth"))
    assert found.series("sex_ratio_at_birth") == {(0, OPEN): 1.04}


def births(*men):
    rows = ["female,20-24,1000", "female,25-29,2000", f"male,20-24,{men[0]}", f"male,25-29,{men[1]}"]
    return lines(*(f"X,2020,{row}" for row in rows), header="location,year,sex,age,births")


@pytest.mark.parametrize("men", [(200, 2000), (1000, 2000), (400, 2750)])
def test_births_on_male_rows_are_by_age_of_father(men):
    found = Read(births(*men))
    assert (found.series("births", "male"), found.codes) == ({(20, 5): men[0], (25, 5): men[1]}, set())


def test_births_that_can_only_be_sons_are_added_with_a_flag():
    found = Read(births(1050, 2100))
    assert (found.series("births"), found.series("births", "male")) == ({(20, 5): 2050, (25, 5): 4100}, {})
    assert found.codes == {"births_by_sex_of_child"}


def test_a_description_says_whose_sex_it_is():
    assert Read(births(1050, 2100), columns={"sex": "parent"}).series("births") == {
        (20, 5): 1000,
        (25, 5): 2000,
    }
    found = Read(births(200, 2000), columns={"sex": "child"})
    assert (found.series("births"), found.codes) == ({(20, 5): 1200, (25, 5): 4000}, set())
    assert found.series("sex_ratio_at_birth") == {(0, OPEN): 2200 / 3000}


def test_women_by_children_ever_born():
    rows = ["X,2020,0,10", "X,2020,1,30", "X,2020,2+,60", "X,2020,total,100"]
    alone = lines(*rows, header="location,year,children_ever_born,women")
    by_ages = [f"{row},45-49" for row in rows] + ["X,2020,0,99,20-24"]
    for content in (alone, lines(*by_ages, header="location,year,children_ever_born,women,age")):
        found = Read(content)
        assert (found.series("women_by_parity"), found.notes) == ({(0, 1): 10, (1, 1): 30, (2, OPEN): 60}, [])
