"""Sources that overlap: which one gives a population its period, its size and its events."""

import numpy as np
import pytest

import stablepop
from stablepop.api import compute
from stablepop.settings import resolve
from stablepop.sources.observations import OPEN, Chunk, Origin, Place, observations

AGES = np.arange(0, 86, 5)


def source(name, measure, by_year, *, period=1, counted=True):
    """The same value at every age."""
    rows = observations(
        location="X",
        year=np.repeat(list(by_year), len(AGES)),
        period_years=period,
        sex="female",
        measure=measure,
        age=np.tile(AGES, len(by_year)),
        width=np.tile(np.where(AGES < 85, 5, OPEN), len(by_year)),
        value=np.repeat(list(by_year.values()), len(AGES)),
    )
    return Chunk(Origin(name, name, "user", counted), rows, {"X": Place("X")})


def sizes(*chunks, **settings):
    """The persons in each age group by year and period, where nothing is set aside."""
    tables, _ = compute(chunks, resolve({"analyses": [], **settings}))
    assert not (tables["problems"].severity == "error").any()
    persons = tables["indicators"].set_index(["year", "period_years"]).population_female
    return (persons / len(AGES)).to_dict()


DEATHS = source("deaths", "deaths", {2004: 20, 2005: 20})
COUNTS = source("office", "population_start", {2004: 1000, 2005: 1010, 2006: 1020})
OWN_SIZES = {(2004, 1): 1005, (2005, 1): 1015}
FIVE_YEARLY = [
    source("un", "population_start", {2005: 1100, 2010: 1200}, period=5, counted=False),
    source("un", "death_rate", {2005: 0.02}, period=5, counted=False),
]


@pytest.mark.parametrize(
    ("best", "expected"), [("un", {(2004, 1): 1005, (2005, 5): 1150}), ("deaths", OWN_SIZES)]
)
def test_the_best_source_sets_the_period_and_each_closes_its_own(best, expected):
    assert sizes(DEATHS, COUNTS, *FIVE_YEARLY, prefer=[best], years="2004-2005") == expected


def test_a_yearly_count_is_never_closed_by_a_five_yearly_one():
    assert sizes(DEATHS, COUNTS, *FIVE_YEARLY, years=2004) == {(2004, 1): 1005}


@pytest.mark.parametrize(
    ("best", "expected"),
    [
        (source("best", "exposure", {2005: 1030}), {(2004, 1): 1005, (2005, 1): 1030}),
        (source("best", "population_start", {2004: 1020, 2005: 1040}), {(2004, 1): 1030, (2005, 1): 1015}),
        (source("best", "population_start", {2005: 1020, 2006: 1040}), {(2004, 1): 1005, (2005, 1): 1030}),
    ],
)
def test_winning_one_year_takes_no_count_from_its_neighbour(best, expected):
    assert sizes(DEATHS, COUNTS, best, prefer=["best"]) == expected


@pytest.mark.parametrize("measure", ["population", "exposure"])
def test_a_registered_population_goes_before_a_modelled_one_unless_ranked(measure):
    modelled = source("un", measure, {2005: 1100}, counted=False)
    assert sizes(DEATHS, COUNTS, modelled) == OWN_SIZES
    assert sizes(DEATHS, COUNTS, modelled, prefer=["un"])[2005, 1] == 1100


def test_yearly_counts_bound_a_longer_period():
    counts = source("office", "population_start", {2000: 1000, 2005: 1100})
    deaths = source("deaths", "deaths", {2000: 100}, period=5)
    assert sizes(deaths, counts) == sizes(deaths, counts, prefer=["office"]) == {(2000, 5): 1050}


def test_fertility_that_a_publisher_marks_as_missing_is_not_zero():
    rates = source("office", "fertility_rate", {2004: 0.05})
    rates.rows["value"] = rates.rows.value.where(rates.rows.age.between(15, 25))
    tables, _ = compute([DEATHS, COUNTS, rates], resolve({"analyses": [], "years": 2004}))
    assert tables["problems"][["code", "age"]].to_numpy().tolist() == [["missing_age", 30]]


def test_a_rank_that_names_no_file_is_refused():
    with pytest.raises(ValueError, match=r"prefer: 'bundeld' names no file.*Did you mean 'bundled'"):
        stablepop.analyse("bundled", locations="JPN", prefer=["bundeld"])


def test_pooled_regions_come_near_the_aggregates_of_wpp2019(reference):
    """The male rates of Europe and Northern America have repeated rows, some out of order."""
    folder = reference / "data/wpp2019"
    results = stablepop.analyse(folder, years=2015, aggregates=True, pool_regions=True, analyses=[])
    found = results.indicators.set_index("location")[["e0_female", "e0_male", "tfr"]]
    for region, code in (("Europe", "908"), ("Northern America", "905"), ("Africa", "903")):
        assert found.loc[region].tolist() == pytest.approx(found.loc[code].tolist(), rel=1e-3)


def test_empty_ages_of_wpp2019_leave_growth_rates_finite(reference):
    folder = reference / "data/wpp2019"
    results = stablepop.analyse(folder, locations="COM,DJI", years="1950-1970", analyses=["variable_r"])
    assert (results.age_structure.observed == 0).any() and (results.problems.severity == "note").all()
    for name in results.manifest["tables"]:
        assert not np.isinf(getattr(results, name).select_dtypes("float")).any(axis=None)
