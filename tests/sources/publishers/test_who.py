import numpy as np
import pytest

import stablepop
from publisher_files import DEATHS, POPULATION, chunks_of, delimited, observed, save
from stablepop.errors import InputError
from stablepop.sources.observations import OPEN, UNKNOWN_AGE

COLUMN_AGES = [0, 1, 2, 3, 4, *range(5, 96, 5)]
ABRIDGED = [0, 1, *range(5, 86, 5)]
NAMES = 'country,name\n9001,Norway\n9002,"Germany, Former Federal Republic"\n9003,"Sudan, Former"\n'


def cells(counts, bounds=ABRIDGED, unknown=0):
    pooled = dict(zip(bounds, np.add.reduceat(counts, bounds), strict=True))
    return [counts.sum() + unknown, *(pooled.get(age, "") for age in COLUMN_AGES), unknown]


def population(folder, *rows):
    """A row has the country, its part, sex, format, cells and births."""
    header = ["Country", "Admin1", "SubDiv", "Year", "Sex", "Frmat", *(f"Pop{n}" for n in range(1, 27)), "Lb"]
    return save(folder, "pop", delimited([header, *([c, "", part, 2000, *rest] for c, part, *rest in rows)]))


def deaths(folder, *rows):
    """A row has the list, cause, sex and cells."""
    header = ["Country", "Admin1", "SubDiv", "Year", "List", "Cause", "Sex", "Frmat", "IM_Frmat"]
    table = [[*header, *(f"Deaths{n}" for n in range(1, 27))]]
    table += [[9001, "", "", 2000, *row[:3], "02", "08", *row[3]] for row in rows]
    return save(folder, "Morticd10_part1", delimited(table))


@pytest.mark.parametrize(
    ("stated", "bounds"),
    [
        ("00", COLUMN_AGES),
        ("01", COLUMN_AGES[:-2]),
        ("02", ABRIDGED),
        ("03", COLUMN_AGES[:-4]),
        ("04", ABRIDGED[:-2]),
        ("05", ABRIDGED[:-3]),
        ("06", ABRIDGED[:-4]),
        ("07", [0, 1, 5, 15, 25, 35, 45, 55, 65, 75]),
        ("08", [0, 1, 5, 15, 25, 35, 45, 55, 65]),
        ("02", COLUMN_AGES),
    ],
)
def test_each_format_covers_every_age_once(tmp_path, stated, bounds):
    path = population(tmp_path, [9001, "", 2, stated, *cells(POPULATION, bounds, unknown=7), ""])
    groups = [(UNKNOWN_AGE, OPEN), *zip(bounds, [*np.diff(bounds), OPEN], strict=True)]
    expected = dict(zip(groups, [7, *np.add.reduceat(POPULATION, bounds)], strict=True))
    assert observed(path)["WHO9001", 2000, "population", "female"].to_dict() == expected


def test_the_code_list_names_the_countries(tmp_path):
    path = population(tmp_path, *([code, "", 2, 2, *cells(POPULATION), ""] for code in (9001, 9002, 9003)))
    (alone,) = chunks_of(path)
    assert set(alone.places) == {"WHO9001", "WHO9002", "WHO9003"}
    assert ["country_codes" in note.message for note in alone.notes] == [True] * 3
    (named,) = chunks_of(path, save(tmp_path / "other", "codes", NAMES))
    assert set(named.places) == {"NOR", "DEUTW", "WHO9003"}
    assert named.places["WHO9003"].name == "Sudan, Former"


def test_a_part_never_passes_for_its_country(tmp_path):
    part, whole = [9001, "A35", 2, 2, *cells(POPULATION), ""], [9002, "", 2, 2, *cells(POPULATION), ""]
    (chunk,) = chunks_of(population(tmp_path, part, whole))
    assert set(chunk.rows["location"]) == {"WHO9002"}
    assert [note.location for note in chunk.notes if "only a part, A35, in 2000" in note.message] == [
        "WHO9001"
    ]
    with pytest.raises(InputError, match=r"no row for a whole country.*A35"):
        chunks_of(population(tmp_path, part))


@pytest.mark.parametrize(
    ("causes", "every", "one"), [("104", "AAA", "A000"), ("07A", "A000", "A001"), ("09B", "B00", "B01")]
)
def test_deaths_are_those_of_all_causes(tmp_path, causes, every, one):
    path = deaths(tmp_path, [causes, one, 2, cells(DEATHS // 9)], [causes, every, 2, cells(DEATHS)])
    assert observed(path).sum() == DEATHS.sum()
    for rows in (
        [[causes, one, 2, cells(DEATHS)]],
        [[causes, every, 2, cells(DEATHS // 9)], [causes, one, 2, cells(DEATHS)]],
    ):
        with pytest.raises(InputError, match="no row for all causes"):
            chunks_of(deaths(tmp_path, *rows))


def test_deaths_of_unknown_sex_and_a_wrong_total_are_noted(tmp_path):
    wrong = [2 * DEATHS.sum(), *cells(DEATHS)[1:]]
    (chunk,) = chunks_of(deaths(tmp_path, ["104", "AAA", 1, wrong], ["104", "AAA", 9, cells(DEATHS)]))
    assert set(chunk.rows["sex"]) == {"male"}
    assert {note.code for note in chunk.notes if note.year} == {"measure_unused", "total_differs"}


def test_the_three_files_give_a_life_table_and_the_sex_ratio(tmp_path):
    population(
        tmp_path, *([9001, "", sex, 2, *cells(POPULATION), born] for sex, born in ((1, 212), (2, 200)))
    )
    deaths(tmp_path, ["104", "AAA", 2, cells(DEATHS)])
    save(tmp_path, "country_codes", NAMES)
    assert observed(tmp_path)["NOR", 2000, "sex_ratio_at_birth"].tolist() == [1.06]
    results = stablepop.analyse(tmp_path, analyses=[])
    rates = np.add.reduceat(DEATHS, ABRIDGED) / np.add.reduceat(POPULATION, ABRIDGED)
    np.testing.assert_allclose(results.life_tables["mx"][: len(ABRIDGED) - 1], rates[:-1], rtol=1e-12)
    assert results.manifest["publishers"] == ["who_mortality"]
