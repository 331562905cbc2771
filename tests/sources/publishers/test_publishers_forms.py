"""Each publisher's layout, saved in many forms and damaged in many ways."""

from contextlib import suppress
from typing import NamedTuple
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from publisher_files import PACKINGS, chunks_of, delimited, observed, padded, save, wpp_table
from stablepop.errors import InputError
from stablepop.sources.observations import OPEN

GROUPS = [(0, 1), (1, 1), (2, OPEN)]


class Sample(NamedTuple):
    name: str
    table: list
    expected: dict
    title: str = ""


def by_age(location, year, measure, values, groups=GROUPS):
    return {(location, year, measure, "female", *g): v for g, v in zip(groups, values, strict=True)}


def wpp_bulk(values):
    rows = [[*group, 0.5, value] for group, value in zip(GROUPS, values, strict=True)]
    table = wpp_table(["AgeGrpStart", "AgeGrpSpan", "DeathMale", "DeathFemale"], rows)
    persons = [1000 * value for value in values]
    return Sample(
        "a.csv", table, by_age("CIV", 2019, "deaths", persons) | by_age("NAM", 2019, "deaths", persons)
    )


def data_portal(values):
    header = (
        "LocationId Location Iso3 IndicatorId Indicator Variant TimeLabel EstimateMethod Sex AgeLabel Value"
    )
    first = [
        384,
        "Côte d'Ivoire",
        "CIV",
        69,
        "Deaths by 1-year age groups and sex",
        "Median",
        2021,
        "Interpolation",
    ]
    rows = [
        [*first, sex, age, value]
        for sex in ("Female", "Both sexes")
        for age, value in zip(("0", "1", "2+"), values, strict=True)
    ]
    return Sample("a.csv", [header.split(), *rows], by_age("CIV", 2021, "deaths", values), "Export of today")


def r_package(values):
    rows = [[516, "Namibia", age, value] for age, value in zip(("0-4", "5-9", "10+"), values, strict=True)]
    persons = [1000 * value for value in values]
    expected = by_age("NAM", 1950, "population_start", persons, [(0, 5), (5, 5), (10, OPEN)])
    return Sample("popF.txt", [["country_code", "name", "age", "1950"], *rows], expected)


def hmd(values):
    rows = [[1999, age, value, 0.5, 0.5] for age, value in zip(("0", "1", "2+"), values, strict=True)]
    title = "France, Total Population, Exposure to risk (period 1x1), Last modified: 01 Aug 2024, MPv5"
    table = [["Year", "Age", "Female", "Male", "Total"], *rows]
    return Sample("a.txt", table, by_age("FRA", 1999, "exposure", values), title)


def sdmx(values):
    header = ["DATAFLOW", "unit", "sex", "age", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
    rows = [
        ["ESTAT:DEMO_MAGEC(1.0)", "NR", "F", age, "EL", 2020, value, ""]
        for age, value in zip(("Y_LT1", "Y1", "Y_OPEN"), values, strict=True)
    ]
    return Sample("a.csv", [header, *rows], by_age("GRC", 2020, "deaths", values))


def tsv(values):
    rows = [[f"A,NR,{age},F,UK", f"{v} "] for age, v in zip(("Y_LT1", "Y1", "Y_OPEN"), values, strict=True)]
    table = [["freq,unit,age,sex,geo\\TIME_PERIOD", "2020 "], *rows]
    return Sample("a.tsv", table, by_age("GBR", 2020, "population_start", values))


LAYOUTS = pytest.mark.parametrize("layout", [wpp_bulk, data_portal, r_package, hmd, sdmx, tsv])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("forms")


def female(path):
    return {key: value for key, value in observed(path).items() if key[3] == "female"}


@LAYOUTS
@settings(max_examples=25)
@given(
    values=st.lists(st.integers(0, 10**8).map(lambda cents: cents / 100), min_size=3, max_size=3),
    delimiter=st.sampled_from(",;\t|"),
    habits=st.sets(st.sampled_from(["quotes", "comma", "blank", "capitals", "unended"])),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    packing=st.sampled_from(list(PACKINGS)),
    block_bytes=st.sampled_from([61, 1 << 20]),
    random=st.randoms(use_true_random=False),
)
def test_every_form_reads_back(
    folder, layout, values, delimiter, habits, encoding, newline, packing, block_bytes, random
):
    name, (header, *rows), expected, title = layout(values)
    random.shuffle(rows)
    if "comma" in habits and delimiter != ",":
        rows = [
            [str(cell).replace(".", ",") if type(cell) is float else cell for cell in row] for row in rows
        ]
    if "blank" in habits:
        rows = [[], *rows, [""] * len(header), []]
    if "capitals" in habits:
        header = [cell.upper() for cell in header]
    text = delimited([*[[title]] * bool(title), header, *rows], delimiter, "quotes" in habits)
    text = text.rstrip("\n") if "unended" in habits else text
    path = save(folder, name, text, encoding=encoding, newline=newline, packing=packing)
    with patch("stablepop.sources.publishers.delimited.BLOCK_BYTES", block_bytes):
        assert female(path) == pytest.approx(expected, rel=1e-14)


@LAYOUTS
@settings(max_examples=40)
@given(
    packing=st.sampled_from(["", "", "", *PACKINGS]),
    place=st.floats(0, 1),
    lost=st.sampled_from([0, 1, 9, 10**6]),
    put=st.sampled_from([b"", b"\0", b'"', b"\n", b",", b"\t", b"-", b"9e999", b"99999", b"\xff\xfe", b"x"]),
)
def test_damage_gives_no_traceback(folder, layout, packing, place, lost, put):
    name, table, _, title = layout([12.5, 7.0, 3.25])
    text = padded(title, table) if layout is hmd else delimited(table, "\t" if layout is tsv else ",")
    path = save(folder, name, text, packing=packing)
    data = path.read_bytes()
    at = int(place * len(data))
    path.write_bytes(data[:at] + put + data[at + lost :])
    try:
        observed(path)
    except InputError as error:
        assert path.name in str(error)


def with_column(folder, layout, name, factors):
    """The layout's file with its rows once for each label of a new column."""
    file, (header, *_), expected, title = layout([8.0, 4.0, 2.0])
    rows = [
        [label, *row]
        for label, factor in factors.items()
        for row in layout([8.0 * factor, 4.0 * factor, 2.0 * factor]).table[1:]
    ]
    return save(folder, file, delimited([*[[title]] * bool(title), [name, *header], *rows])), expected


@pytest.mark.parametrize("layout", [wpp_bulk, data_portal, r_package, hmd, sdmx])
def test_no_dimension_is_dropped_unseen(folder, layout):
    path, expected = with_column(folder, layout, "Residence", {"Urban": 0.25, "Total": 1, "Rural": 0.75})
    assert list(observed(path).xs("female", level="sex")) == list(dict(sorted(expected.items())).values())
    with pytest.raises(InputError, match=r"'residence' lacks '(total|TOTAL)' and has only 'Rural', 'Urban'"):
        observed(with_column(folder, layout, "Residence", {"Urban": 0.25, "Rural": 0.75})[0])


@pytest.mark.parametrize("layout", [wpp_bulk, data_portal, r_package, hmd])
def test_a_column_with_one_label_is_flagged(folder, layout):
    path, expected = with_column(folder, layout, "Residence", {"Urban": 1})
    assert female(path) == expected
    notes = [note for chunk in chunks_of(path) for note in chunk.notes]
    assert {(note.code, "'Urban'" in note.message) for note in notes} == {("column_ignored", True)}


def test_the_data_portals_categories_need_their_total(folder):
    with pytest.raises(InputError, match="'Category' lacks 'total' and has only 'Married'"):
        observed(with_column(folder, data_portal, "Category", {"Married": 1})[0])


def test_the_data_portal_gives_both_sexes_where_it_has_no_other(folder):
    name, (header, *rows), _, _ = data_portal([8.0, 4.0, 2.0])
    values = observed(save(folder, name, delimited([header, *rows[3:]])))
    assert values["CIV", 2021, "deaths", "both"].tolist() == [8, 4, 2]


@pytest.mark.parametrize("packing", [each for each in PACKINGS if each])
def test_a_cut_off_download_is_never_read_as_whole(folder, packing):
    name, table, expected, _ = wpp_bulk([12.5, 7.0, 3.25])
    path = save(folder, name, delimited(table), packing=packing)
    data = path.read_bytes()
    for kept in range(12, len(data), 17):
        path.write_bytes(data[:kept])
        with suppress(InputError):
            assert female(path) == expected
    path.write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match=r"a\.csv.* cut off or damaged"):
        observed(path)
