"""What an office's table leaves open, what a description says of it, and the file types."""

import io
import json
import zipfile

import pandas as pd
import pytest

import stablepop
from stablepop.errors import InputError
from stablepop.paths import RESOURCES
from stablepop.sources.files import limits
from stablepop.sources.observations import OPEN, UNKNOWN_AGE
from stablepop.sources.read import is_data
from table_files import Read, workbook

X = {"location": "X", "year": 2020}


def text(*lines):
    return "\n".join(lines)


def by_status(*labels, heading="Marital status"):
    rows = (
        f"{age},{label},{number * (at + 1)}"
        for at, age in enumerate(("0-14", "15-44", "45-64", "65+"))
        for label, number in labels
    )
    return text("Female population", f"Age,{heading},Value", *rows)


def first(found, measure="population", sex="female"):
    return min(found.series(measure, sex).items())[1]


@pytest.mark.parametrize(
    ("content", "description", "expected"),
    [
        (by_status(("Single", 10), ("All statuses", 30), ("Married", 20)), {}, 30),
        (by_status(("A", 10), ("T9", 30), ("B", 20)), {}, 30),
        (by_status(("Total foreign", 10), ("Nationals", 20), ("Everybody", 30)), {}, 30),
        (by_status(("Single", 10), ("Married", 20)), {"where": {"marital status": "Single"}}, 10),
        (
            by_status(("Single", 10), ("Married", 20), ("Other", 5)),
            {"where": {"Marital status": ["Single", "Married"]}},
            30,
        ),
        (by_status(("Single", 10), ("Married", 20), ("Other", 5)), {"where": {"Marital status": "*"}}, 35),
        (by_status(("1: Single", 10), ("2: Married", 20), heading="MS: Status"), {"where": {"MS": 2}}, 20),
    ],
)
def test_a_further_dimension_is_reduced(content, description, expected):
    found = Read(content, **X, **description)
    assert (first(found), found.notes) == (expected, [])


@pytest.mark.parametrize(
    ("content", "description", "message"),
    [
        (
            by_status(("Single", 10), ("Married", 20)),
            X,
            r"(?s)'Single', 'Married', and no total.*where: \{Marital status: \[Single, Married\]\}",
        ),
        (
            by_status(("Red", 10), ("Blue", 20), heading="Colour"),
            {"year": 2020},
            r"(?s)'Red', 'Blue', and no total.*Colour: location",
        ),
        (by_status(("Single", 10)), X | {"where": {"Marital status": "Singel"}}, "Did you mean 'Single'"),
        (
            by_status(("Single", 10)),
            X | {"where": {"Status": "Red"}},
            "'Status', which the table does not have",
        ),
        (
            text("Age,Females", "0-4,1", "5+,2"),
            {},
            r"(?s)what the numbers are; .*which year.*\n +measure: .*\n +year: ",
        ),
        (text("Deaths and births", "Age,Females", "0-4,1", "5+,2"), X, "the title names deaths and births"),
        (text("Percentage of the population", "Age,Females", "0-4,1", "5+,2"), X, "what the numbers are"),
        (text("Population (%)", "Age,Females", "0-4,1", "5+,2"), X, "what the numbers are"),
        (
            text("Fertility rates", "Age,2020", "15-19,9", "20-24,40", "25-29,90"),
            {},
            r"(?s)gives no unit.*unit: per 1000",
        ),
        (
            text("In thousands", "Age,Population,Deaths", "0-4,1,2", "5+,2,3"),
            X,
            r"(?s)population or of deaths.*unit: ",
        ),
        (
            text("Deaths", "Age,2020", "0-4,1", "5+,2", "0-4,3", "5+,4"),
            {},
            "line 5: repeats the place, year, sex and age of line 3",
        ),
        (text("Deaths", "Age,Males,Age,Males", "0,11,2,13", "1,12,3,14"), X, "both give deaths"),
        (
            text("Births", "Age of mother,Sex of child,2020", "15-19,Girls,9", "20-24,Girls,40"),
            {},
            "girls only",
        ),
        (
            text("Population", "Date,Age,Value", "1/7/2020,0-4,1", "1/7/2020,5+,2"),
            {},
            "'1/7/2020' is not a year",
        ),
        (text("Age,Deaths", "0,1"), {"date": "soon"}, "date: 'soon' is not understood"),
        (text("Age,Deaths", "0,1"), {"unit": "dozens"}, "unit: 'dozens' is not understood"),
        (text("Age,Deaths", "0,1"), {"measure": "deahts"}, "Did you mean 'deaths'"),
        (text("Age,Deaths", "0,1"), {"encoding": "rot13"}, "encoding: 'rot13' is not understood"),
        (
            text("Возраст;Умершие", "0;1", "1;2").encode("cp1251"),
            X,
            r"(?s)encoding that cannot be told.*encoding: ",
        ),
        (
            workbook(
                North=[["Age", "Deaths"], ["0-4", 1], ["5+", 2]],
                South=[["Age", "Deaths"], ["0-4", 3], ["5+", 4]],
            ),
            X,
            r"(?s)'North', 'South'.*sheet: ",
        ),
    ],
    ids=lambda value: "",
)
def test_where_two_readings_are_possible_it_asks(content, description, message):
    with pytest.raises(InputError, match=message):
        Read(content, **description)


def test_labels_that_nothing_explains_are_places_only_with_a_flag():
    content = text("Female deaths 2020", "Age,Aa Bb,Cc Dd", "0-4,1,2", "5+,3,4")
    assert (set(Read(content).places), Read(content).codes) == ({"Aa Bb", "Cc Dd"}, {"places_assumed"})
    assert not Read(content.replace("deaths", "deaths by county,")).notes


def test_one_part_alone_is_flagged():
    assert Read(by_status(("Married", 20)), **X).codes == {"part_only"}


def test_sheets_may_be_places_or_be_chosen():
    book = workbook(
        North=[["Age", "Deaths"], ["0-4", 1], ["5+", 2]], South=[["Age", "Deaths"], ["0-4", 3], ["5+", 4]]
    )
    assert set(Read(book, year=2020, columns={"sheet": "location"}).places) == {"North", "South"}
    assert first(Read(book, **X, sheet="South"), "deaths", "both") == 3


def test_a_sheet_for_each_age():
    book = workbook(
        **{
            label: [["Female deaths"], ["Region", 2020], ["X", at]]
            for at, label in enumerate(("0", "1-4", "5+"))
        }
    )
    assert Read(book).series("deaths") == {(0, 1): 0, (1, 4): 1, (5, OPEN): 2}


def test_another_language_goes_through_the_description():
    content = text(
        "Возраст;Пол;Умершие", "0-4 лет;2;1", "5-9 лет;2;2", "10-14 лет;2;3", "15 и старше;2;4"
    ).encode("cp1251")
    columns = {"Возраст": "age", 2: "sex", "Умершие": "deaths"}
    found = Read(content, **X, encoding="cp1251", columns=columns, labels={2: "female", "15 и старше": "15+"})
    assert found.series("deaths") == {(0, 5): 1, (5, 5): 2, (10, 5): 3, (15, OPEN): 4}


def test_a_label_changes_only_where_it_fits():
    rows = [f"{sex},{age},{10 * sex + age}" for sex in (1, 2) for age in range(12)]
    found = Read(text("SEX,AGE,POP2020", *rows), location="X", labels={1: "male", 2: "female"})
    assert found.series() == {(age, 1 if age < 11 else OPEN): 20 + age for age in range(12)}


def test_the_finest_groups_are_read_and_the_total_checks_them():
    rows = ["Total,{}", "0-4,5", "0,1", "1,1", "5-9,6", "3 and over,13", "10+,4", "Not stated,2"]
    sound, off = (Read(text("Age,Female deaths", *rows).format(total), **X) for total in (17, 20))
    assert sound.series("deaths") == {(0, 5): 5, (5, 5): 6, (10, OPEN): 4, (UNKNOWN_AGE, OPEN): 2}
    assert (sound.codes, off.codes) == (set(), {"total_differs"})


@pytest.mark.parametrize(
    ("total", "description", "zeros"),
    [(9, {}, 2), (10, {}, 0), (10, {"zero": "-"}, 1), (10, {"zero": ["-", "absent"]}, 2)],
)
def test_a_dash_or_a_lost_row_is_zero_only_if_something_says_so(total, description, zeros):
    content = text("Age,Female deaths", "0-4,5", "5-9,-", "15+,4", f"Total,{total}")
    assert list(Read(content, **X, **description).series("deaths").values()).count(0) == zeros


@pytest.mark.parametrize(
    ("title", "label", "description", "expected"),
    [
        ("Population on 1 January", "2020", {}, "2020-01-01"),
        ("Population au 1er janvier", "2020", {"date": "31 December"}, "2020-12-31"),
        ("Population", "15.03.2020", {}, "2020-03-15"),
        ("Population", "2020K3", {"date": "1 January"}, "2020-07-01"),
        ("Population", "2020M02", {"date": "31 December"}, "2020-02-29"),
        ("Population\nLast update: 4 May 2021", "2020", {}, "NaT"),
    ],
)
def test_a_count_has_its_date(title, label, description, expected, tmp_path):
    (path := tmp_path / "a.csv").write_text(text(title, f"Age,{label}", "0-4,1", "5+,2"))
    row = stablepop.read({"file": path, **description}).iloc[0]
    assert (row["year"], str(row["date"])[:10]) == (2020, expected)


def test_months_are_summed_and_a_short_year_is_set_aside():
    rows = [
        f"{year}M{month:02},{age},{month}"
        for year, last in ((2020, 12), (2021, 7))
        for month in range(1, last + 1)
        for age in ("0-4", "5+")
    ]
    found = Read(text("Month,Age,Female deaths", *rows), location="X")
    assert found.values["X", 2020, 1, "female", "deaths", 0, 5] == 78
    assert {(note.year, note.code) for note in found.notes} == {(2021, "year_incomplete")}


def test_a_label_over_the_middle_of_its_columns():
    found = Read(
        text("Deaths", ",,Males,,,Females,", "Age,2018,2019,2020,2018,2019,2020", "0+,1,2,3,4,5,6"),
        location="X",
    )
    assert {key[1::2][:2]: value for key, value in found.values.items() if key[1] == 2018} == {
        (2018, "male"): 1,
        (2018, "female"): 4,
    }


def test_sections_with_their_totals_in_the_column_of_ages():
    rows = [
        f"{name},{10 * at}\n0-4,{at}\n5-9,{2 * at}\n10-14,{3 * at}\n15+,{4 * at}"
        for at, name in (
            (3, "North"),
            (1, "Males"),
            (2, "Females"),
            (9, "South"),
            (4, "Males"),
            (5, "Females"),
        )
    ]
    found = Read(text("Population by region", "Age,2020", *rows))
    assert {
        key[0]: value for key, value in found.values.items() if key[3:6] == ("female", "population", 0)
    } == {"North": 2, "South": 5}
    assert not found.notes


@pytest.mark.parametrize(
    ("content", "measure", "expected"),
    [
        (
            text(
                "Deaths by sex, age and time",
                '" "," ","2020"',
                '"Women"',
                '" ","0-4 years",1',
                '" ","5+ years",2',
            ),
            "deaths",
            1,
        ),
        (
            text(
                "Live births per one thousand females", "Year;15-19;20-24;15-24 together", "2020;16,7;47,7;30"
            ),
            "fertility_rate",
            0.0167,
        ),
        (
            text(
                "Popolazione 2020",
                "Età;Celibi;Totale maschi;Nubili;Vedove;Divorziate;Totale femmine",
                "0-4;1;2;3;0;0;4",
                "5+;1;2;3;0;0;4",
            ),
            "population",
            4,
        ),
        (
            text(
                "AGE,Age,Sex,Time,Value",
                *(
                    f"D{age}X,Population (hist) {age:02}-{age + 4:02},Females,2020,{age + 1}"
                    for age in (0, 5, 10)
                ),
            ),
            "population",
            1,
        ),
        (
            text(
                "Table 2a Live births",
                "Year,Age of mother at birth,,,",
                ",,,,",
                ",All,Under,20 to 39,40 and",
                ",ages,20,,over",
                ",Numbers,,,",
                *(f"{year},60,10,20,30" for year in range(2015, 2021)),
            ),
            "births",
            10,
        ),
        (
            text('"Sexo 1=Hombre 2=Mujer",Edad,Poblacion 2020', "1,0-4,5", "1,5+,6", "2,0-4,7", "2,5+,8"),
            "population",
            7,
        ),
        (
            text(
                "Age,Cap I,Cap II,Total",
                "0-4,1,2,3",
                "5-9,1,2,3",
                "10+,1,2,3",
                "",
                "Óbitos por residência",
                "Estado: Pará",
                "Sexo: Feminino",
                "Período:2020",
            ),
            "deaths",
            3,
        ),
        (
            text("Female deaths", "Age,2018,2019", "0-4,1,2", "5+,3,4", "Age,2020,2021", "0-4,5,6", "5+,7,8"),
            "deaths",
            5,
        ),
        (
            text(
                "Series,2020",
                *(
                    f"Total {who},{9 * at}\n0-4,{at}\n5-9,{3 * at}\n10+,{5 * at}"
                    for at, who in enumerate(("Male Residents", "Female Residents", "Female Malays"), 1)
                ),
            ),
            "population",
            2,
        ),
    ],
    ids=lambda value: "",
)
def test_habits_of_offices(content, measure, expected):
    own = {
        key[5:]: value
        for key, value in Read(content).values.items()
        if key[1:5] == (2020, 1, "female", measure)
    }
    assert own[min(own)] == pytest.approx(expected, rel=1e-12)


def test_an_age_that_cannot_be_read_is_never_taken_for_a_heading():
    rows = [
        f"{sex},{age},50"
        for sex in ("Males", "Females")
        for age in ("Newborn", "1 year", "2 years", "3 years", "4 years", "5 years", "6 years", "7+")
    ]
    with pytest.raises(InputError, match=r"(?s)'Newborn' is not an age.*labels: \{Newborn: AGE\}"):
        Read(text("Sex,Age,Population 2020", *rows))


def test_two_years_of_events_are_asked_about():
    content = text("Deaths 2019-2020", "Age,Females", "0-4,1", "5+,2")
    with pytest.raises(InputError, match="period_years: 2"):
        Read(content)
    assert {key[1:3] for key in Read(content, period_years=2).values} == {(2019, 2)}


def test_codes_that_contradict_the_countries_names_are_not_isos():
    content = text(
        "country_code,country_name,year,sex,age,deaths",
        "CH,China,2020,f,0+,1",
        "US,United States,2020,f,0+,1",
    )
    assert set(Read(content).places) == {"CHN", "USA"}


def test_a_place_is_needed_only_beside_files_that_name_one():
    bare, named = (
        text("Age,Female deaths 2020", "0+,1"),
        text("Iceland", "Age,Female population 2020", "0+,1"),
    )
    assert (set(Read(bare).places), Read(bare).codes) == ({"unnamed"}, {"location_unnamed"})
    assert set(Read(bare, named, assume={"location": "Ísland"}).places) == {"ISL"}
    assert set(Read(named, assume={"location": "Chad"}).places) == {"ISL"}
    with pytest.raises(InputError, match="which place"):
        Read(bare, named)


ROWS = [["Age", "Females 2020"], ["0-4", 1], ["5+", 1234]]
HTML = (
    "<html><body><p>Deaths</p><table><tr><th rowspan=2>Age<th "
    "colspan=2>2020<tr><th>Males<th>Females<tr><td>0-4<td>7<td>1<tr><td>5+<td>7<td>1&nbsp;234</table>"
)


def xml_2003():
    rows = "".join(
        f'<Row><Cell><Data ss:Type="String">{age}</Data></Cell><Cell ss:Index="3"><Data '
        f'ss:Type="{kind}">{value}</Data></Cell></Row>'
        for (age, value), kind in zip(ROWS, ("String", "Number", "Number"), strict=True)
    )
    return (
        f'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet '
        f'ss:Name="Deaths"><Table>{rows}</Table></Worksheet></Workbook>'
    )


def ods(more=""):
    def cell(value):
        kind = (
            f'office:value-type="float" office:value="{value}"'
            if isinstance(value, int)
            else 'office:value-type="string"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS) + more
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr(
            "content.xml",
            (
                f"<office:document-content><table:table "
                f'table:name="Deaths">{rows}</table:table></office:document-content>'
            ),
        )
    return buffer.getvalue()


PX = (
    'CHARSET="ANSI";\nCONTENTS="Deaths";\nSTUB="sex","age";\nHEADING="year";\nVALUES("sex")="male","female";\n'
    'VALUES[sv]("kön")="män","kvinnor";\nVALUES("age")="0-4","5+";\nVALUES("year")="2020";\n'
)
STAT = {
    "dataset": {
        "label": "Deaths 2020, females",
        "dimension": {"id": ["age"], "size": [2], "age": {"category": {"index": ["0-4", "5+"]}}},
        "value": [1, 1234],
    }
}


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (HTML, "a.xls"),
        (xml_2003(), "a.xls"),
        (ods(), "a.ods"),
        (f'{PX}DATA=\n"-" ".."\n1 1234;', "a.px"),
        (
            f'{PX}KEYS("sex")=VALUES;\nKEYS("age")=VALUES;\nDATA=\n"female","5+",1234\n"female","0-4",1;',
            "a.px",
        ),
        (json.dumps(STAT), "a.json"),
        (
            json.dumps([{"sex": "F", "year": 2020, "age": age, "deaths": value} for age, value in ROWS[1:]]),
            "a.json",
        ),
    ],
    ids=lambda value: value if len(value) < 8 else "",
)
def test_file_types(content, name, tmp_path):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    table = stablepop.read(path).query("sex == 'female'")
    assert table[["year", "measure", "age", "value"]].to_numpy().tolist() == [
        [2020, "deaths", 0, 1],
        [2020, "deaths", 5, 1234],
    ]


def far_corner():
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Age", 1
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (far_corner(), "a.xlsx"),
        (
            ods(
                '<table:table-row table:number-rows-repeated="999999"><table:table-cell '
                'table:number-columns-repeated="9999" office:value-type="float" '
                'office:value="1"/></table:table-row>'
            ),
            "a.ods",
        ),
        (HTML.replace("colspan=2", "colspan=99999999"), "a.xls"),
        (
            'CHARSET="ANSI";\nSTUB="a","b","c";\n'
            + "".join(f'VALUES("{name}")={",".join([chr(34) + "x" + chr(34)] * 400)};\n' for name in "abc")
            + "DATA=1;",
            "a.px",
        ),
    ],
    ids=lambda value: value if len(value) < 8 else "",
)
def test_a_small_file_cannot_ask_for_all_memory(content, name):
    with pytest.raises(InputError, match="past the limit of 50,000,000 cells"):
        Read(content, name=name)


@pytest.mark.parametrize(
    "content", [json.dumps(STAT), f"{PX}DATA=1 2 3 4;", workbook(Deaths=ROWS)], ids=["json", "px", "xlsx"]
)
def test_a_file_that_is_read_at_once_has_a_limit_and_may_not_be_cut_off(content, monkeypatch):
    with pytest.raises(InputError, match=r"cut off|cannot be read as a workbook"):
        Read(content[:-4])
    monkeypatch.setattr(limits, "WHOLE_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        Read(content)


YEARBOOK = "Country or Area,Year,Area,Sex,Age,Record Type,Reliability,Source Year,Value,Value Footnotes"


def yearbook(*series):
    return text(
        YEARBOOK,
        *(
            f'Chad,2020,{area},{sex},{age},{kind},"{quality} figure, complete",{source},{value},'
            for area, kind, quality, source, value in series
            for sex in ("Female", "Male")
            for age in ("0 - 4", "5 +")
        ),
    )


@pytest.mark.parametrize(
    ("series", "measure"),
    [
        (
            [
                ("Total", "Census - de facto - complete tabulation", "Final", 2023, 9),
                ("Total", "Estimate - de facto", "Provisional", 2021, 1),
            ],
            "population",
        ),
        (
            [
                ("Total", "Estimate - de jure", "Final", 2022, 9),
                ("Total", "Estimate - de jure", "Final", 2023, 1),
                ("Urban", "Estimate - de jure", "Final", 2024, 9),
            ],
            "population",
        ),
        (
            [
                ("Total", "Data tabulated by year of registration", "Final", 2022, 9),
                ("Total", "Data tabulated by year of occurrence", "Final", 2021, 1),
            ],
            "deaths",
        ),
    ],
)
def test_the_yearbooks_series_is_chosen_by_its_rule_and_flagged(series, measure):
    found = Read(yearbook(*series))
    assert (found.series(measure), found.codes, set(found.places)) == (
        {(0, 5): 1, (5, OPEN): 1},
        {"series_chosen"},
        {"TCD"},
    )
    assert found.chunks[0].origin.publisher == "undata"


def test_wpp_workbooks_of_2024_and_of_the_data_query():
    heading = [
        "Index",
        "Variant",
        "Region, subregion, country or area *",
        "Notes",
        "Location code",
        "ISO3 Alpha-code",
        "Type",
        "Parent code",
        "Year",
        "0-4",
        "5+",
    ]
    title = [
        ["World Population Prospects 2024"],
        ["File POP/02-3: Female population by five-year age group, annually for 1950-2100 (thousands)"],
        [],
        [*[None] * 9, "Female population by five-year age group, as of 1 July (thousands)"],
    ]
    variants = {
        name: [
            *title,
            heading,
            [1, name, "Chad", None, 148, "TCD", "Country/Area", 911, year, 1.5, value],
            [2, name, "World", None, 900, None, "World", 0, year, 9, 9],
        ]
        for name, year, value in (("Estimates", 2023, 2), ("Medium", 2024, 3), ("High", 2024, 4))
    }
    found = Read(workbook(**variants))
    assert {key[1]: value for key, value in found.values.items() if (key[0], key[5]) == ("TCD", 5)} == {
        2023: 2000,
        2024: 3000,
    }
    assert {(chunk.origin.publisher, chunk.origin.counted) for chunk in found.chunks} == {("wpp2024", False)}
    assert found.places["900"].aggregate
    query = [
        ["Deaths by age (thousands)"],
        ["ISO 3166-1 numeric code", "Location", "Time", "Sex", "Note", "0-4", "5+"],
        [903, "Africa"],
        [148, "   Chad", "2005 - 2010", "Female", None, 1, 2],
    ]
    assert (
        Read(workbook(Instructions=[["Use it well"]], Data=query)).values[
            "TCD", 2005, 5, "female", "deaths", 0, 5
        ]
        == 1000
    )


def test_whos_life_tables_as_odata():
    records = [
        {
            "Id": at,
            "IndicatorCode": code,
            "SpatialDimType": "COUNTRY",
            "SpatialDim": "TCD",
            "TimeDim": 2019,
            "Dim1": "SEX_FMLE",
            "Dim2": f"AGEGROUP_YEARS{age}",
            "Value": "0",
            "NumericValue": value,
        }
        for at, (code, age, value) in enumerate(
            [
                ("LIFE_0000000029", "00-01", 0.1),
                ("LIFE_0000000029", "01-04", 0.01),
                ("LIFE_0000000029", "05-09", 0.02),
                ("LIFE_0000000029", "10PLUS", 0.2),
                ("LIFE_0000000035", "01-04", 60),
            ]
        )
    ]
    found = Read(json.dumps({"@odata.context": "", "value": records}), name="a.json")
    assert found.series("death_rate") == {(0, 1): 0.1, (1, 4): 0.01, (5, 5): 0.02, (10, OPEN): 0.2}
    assert len(found.values) == 4


def test_eurostats_json_stat_goes_by_eurostats_rules():
    categories = {
        "freq": ["A"],
        "unit": ["NR"],
        "age": ["Y15-19", "Y20-24"],
        "indic_de": ["NMAR", "LBIRTH"],
        "geo": ["EL"],
        "time": ["2020"],
    }
    content = {
        "label": "Live births by mother's age and legal marital status",
        "id": list(categories),
        "size": list(map(len, categories.values())),
        "dimension": {
            name: {"label": name.title(), "category": {"index": {code: at for at, code in enumerate(own)}}}
            for name, own in categories.items()
        },
        "value": {"3": 40, "0": 1, "1": 10, "2": 2},
        "status": {"3": "p"},
        "extension": {"id": "DEMO_FAGEC", "agencyId": "ESTAT"},
    }
    found = Read(json.dumps(content), name="a.json")
    assert (found.series("births"), set(found.places), found.codes) == (
        {(15, 5): 10, (20, 5): 40},
        {"GRC"},
        {"provisional"},
    )


def test_what_is_read_is_a_source_that_gives_the_same_results():
    example = pd.read_csv(RESOURCES / "example.csv")
    table = stablepop.read(example)
    pd.testing.assert_frame_equal(stablepop.read(table), table)
    pd.testing.assert_frame_equal(
        *(stablepop.analyse(each, analyses=[]).indicators for each in (table, example))
    )


def test_a_stray_table_does_not_stop_a_folder(tmp_path):
    (tmp_path / "a.csv").write_bytes((RESOURCES / "example.csv").read_bytes())
    (tmp_path / "notes.txt").write_text(text("Age\tShare", "0-4\t1", "5+\t2"))
    (ignored,) = stablepop.analyse(tmp_path, analyses=[]).manifest["ignored_files"]
    assert ignored["file"].endswith("notes.txt") and "name it by itself" in ignored["reason"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (by_status(("Single", 1)), True),
        (json.dumps(STAT), True),
        ("Service unavailable, try again in 5 minutes", False),
        ('{"error": 503}', False),
        ("<?xml version='1.0'?><queued>1,2</queued>", False),
        ("", False),
    ],
    ids=lambda value: "",
)
def test_a_servers_reply_is_not_data(content, expected, tmp_path):
    (path := tmp_path / "download").write_text(content)
    assert is_data(path, "http://127.0.0.1/a") == expected


GROUPS = ("0-14", "15-44", "45-64", "65+")


def test_numbered_age_groups_are_asked_about():
    rows = (f"{code},{100 + code}" for code in range(1, 19))
    with pytest.raises(InputError, match="seem to be codes of groups"):
        Read(text("Female population", "Age,Value", *rows), **X)


def test_numbered_years_are_asked_about():
    rows = (f"{code},{age},10" for code in (1, 2, 3) for age in GROUPS)
    with pytest.raises(InputError, match="seem to be codes"):
        Read(text("Female population", "Year,Age,Value", *rows), location="X")


def test_numbered_months_are_summed():
    rows = (f"{month},{age},{month}" for month in range(1, 13) for age in GROUPS)
    found = Read(text("Female deaths", "Month,Age,Value", *rows), **X)
    assert first(found, "deaths") == 78


def test_a_table_below_another_has_its_own_title():
    def part(title, number):
        return text(title, "Age,Females,Males", *(f"{age},{number},{number}" for age in GROUPS))

    found = Read(text(part("Population", 500), "", part("Deaths", 7)), **X)
    assert (first(found), first(found, "deaths")) == (500, 7)


def test_a_footnotes_digit_is_not_part_of_an_age():
    found = Read(text("Female population", "Age,Value", "0-14,1", "15-44,2", "45 and over 1,3"), **X)
    assert found.series()[45, OPEN] == 3


def test_numbers_that_count_the_columns_are_no_ages():
    headings = "Sex,Age,TotalPopulation_1,NeverMarried_2,Married_3,Widowed_4"
    rows = (f"Women,{code},{100 + at},50,40,10" for at, code in enumerate((10010, 10100, 10200, 10300)))
    with pytest.raises(InputError, match=r"'10010' is not an age"):
        Read(text(headings, *rows), **X)


def test_labels_reach_the_ages_inside_headings():
    headings = ",".join(f"Females {code} Population" for code in range(18))
    labels = {str(code): f"{5 * code}-{5 * code + 4}" for code in range(17)} | {"17": "85+"}
    found = Read(text(f"Year,{headings}", "2020," + ",".join(map(str, range(100, 118)))), labels=labels, **X)
    assert found.series()[85, OPEN] == 117


def test_rates_with_their_country_in_the_title_and_their_unit_below():
    rows = (f"{age},{rate}" for age, rate in zip(GROUPS, (0.5, 1.25, 6.0, 50.0), strict=True))
    title = "New Zealand age-specific death rates, 2020"
    found = Read(text(title, "Age,Females", *rows, "Units:", "/ 1000"))
    assert (set(found.places), found.series("death_rate")[65, OPEN]) == ({"NZL"}, 0.05)


def test_tables_side_by_side_do_not_share_a_measure():
    rows = (f"{age},500,,{age},7" for age in GROUPS)
    content = text("Population,,,Deaths,", "Age,Females,,Age,Females", *rows)
    with pytest.raises(InputError, match="nothing says what the numbers are"):
        Read(content, columns={"5": "ignore"}, **X)
    assert first(Read(content, columns={"2": "population female", "5": "deaths female"}, **X), "deaths") == 7
