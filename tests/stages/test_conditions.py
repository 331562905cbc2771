"""Every number lies in its column's range, or is empty with a note that says why."""

import numpy as np
import pandas as pd
import pytest

import made_up
import stablepop
from stablepop.settings import declarations
from stablepop.stages.batch.conditions import enforce

BOTH = ("female", "male")
HARD = "ARE,ARM,BGD,CHN,HKG,KHM,KWT,LSO,PRK,QAT,RWA,SWE,VCT"
"""Famine, war, AIDS, mass migration, tiny counts and very low fertility."""


def small_areas(count):
    """Counts of 500 to 20,000 persons that vary by chance, with fathers and with family sizes."""
    rng, frames = np.random.default_rng(1), []
    grids = [made_up.ABRIDGED[:19], made_up.ABRIDGED, made_up.SINGLE[:91], made_up.ABRIDGED[:16]]
    for area in range(count):
        true = made_up.population(f"Area {area}", ages=grids[area % 4], sexes=BOTH, seed=area)
        fertility = np.tile((true.births / true.population)[true.sex == "female"], 2)
        mean = true.population / true.population.sum() * 500 * 40 ** rng.random() ** 2
        for year in (2000, 2005, 2010, 2015, 2020, 2021):
            persons = rng.poisson(mean)
            births = np.where(np.isnan(fertility), np.nan, rng.poisson(np.nan_to_num(fertility) * persons))
            deaths = rng.poisson(true.deaths / true.population * persons)
            frames.append(true.assign(year=year, population=persons, deaths=deaths, births=births))
    parity = pd.DataFrame({"children_ever_born": [*"01234", "5+"], "year": 2020})
    sizes = (
        parity.assign(location=f"Area {area}", women=rng.poisson([5, 6, 9, 5, 2, 1])) for area in range(count)
    )
    return [pd.concat(frames, ignore_index=True), pd.concat(sizes, ignore_index=True)]


def hmd(reference):
    countries = [reference / "data/hmd" / code for code in ("AUS", "ITA", "NOR", "SWE", "USA")]
    return [*countries, reference / "data/hfd/birthsRR.txt", reference / "data/hfd/NORasfrRR.txt"]


def assert_within_ranges(results):
    """The guard would hide what lies outside, so it must have had nothing to do."""
    assert results.problems.query("code == 'out_of_range'").message.unique().tolist() == []
    for name in results:
        for key, values in results[name].select_dtypes("number").items():
            low, high = declarations.table(name).columns[key].range
            known = values.dropna().to_numpy(float)
            assert (np.isfinite(known) & (known >= low) & (known <= high)).all(), (name, key)


@pytest.fixture(scope="module")
def hard():
    return stablepop.analyse(locations=HARD)


def notes(results, code):
    rows = results.problems[results.problems.code == code]
    assert (rows.severity == "note").all()
    return set(zip(rows.location, rows.year.fillna(0), strict=True))


def test_every_numeric_column_declares_its_range():
    columns = {
        (name, key): column
        for name, table in declarations.tables().items()
        for key, column in table.columns.items()
    }
    assert [
        key for key, column in columns.items() if (column.type in ("text", "bool")) == bool(column.range)
    ] == []


def test_conditions_name_columns_that_can_be_empty():
    for declaration in declarations.declarations().values():
        for condition in declaration.conditions.values():
            for name, columns in condition.empties.items():
                types = {declaration.tables[name].columns[key].type for key in columns}
                assert types <= {"float", "optional int"}


def test_hard_countries_and_small_areas_stay_within_all_ranges(hard):
    assert_within_ranges(hard)
    assert_within_ranges(stablepop.analyse(small_areas(8)))


@pytest.mark.slow
@pytest.mark.parametrize("data", ["bundled", "wpp2019", "hmd", "small areas"])
def test_every_column_stays_within_its_range(data, reference):
    sources = {"wpp2019": reference / "data/wpp2019", "hmd": hmd(reference)}
    assert_within_ranges(
        stablepop.analyse(small_areas(100) if data == "small areas" else sources.get(data, data))
    )


def test_the_guard_empties_what_is_impossible_and_forgives_rounding():
    given = pd.DataFrame(
        {"location": "A", "year": range(2000, 2004), "maternal_orphanhood": [-1e-17, 0.5, 1.5, np.inf]}
    )
    kept = enforce(declarations.declarations()["kin"], {"indicators": given})
    np.testing.assert_array_equal(kept["indicators"].maternal_orphanhood, [0, 0.5, np.nan, np.nan])
    assert kept["problems"][["year", "code"]].to_numpy().tolist() == [
        [2002, "out_of_range"],
        [2003, "out_of_range"],
    ]


def test_a_note_names_the_years_sex_and_age_only_where_some_pass():
    rows = pd.MultiIndex.from_product(
        [["A", "B"], [2000, 2001], BOTH, [0, 5]], names=["location", "year", "sex", "age"]
    )
    given = rows.to_frame(index=False).assign(qx_se=0.1)
    fails = given.eval("location == 'A' or (year == 2001 and sex == 'male' and age == 5)")
    kept = enforce(
        declarations.declarations()["uncertainty"], {"life_table_errors": given.assign(deaths_fitted=fails)}
    )
    assert kept["life_table_errors"].equals(given.assign(qx_se=given.qx_se.mask(fails)))
    said = kept["problems"][["location", "year", "sex", "age"]].astype(object).fillna("")
    assert said.to_numpy().tolist() == [["A", "", "", ""], ["B", 2001, "male", 5]]


def test_notes_neither_flag_nor_fail_a_strict_run():
    results = stablepop.analyse(locations="NGA,QAT,VCT", years="1980-2020", strict=True)
    assert "no_ceiling" in results.problems.code.tolist() and (results.indicators["flags"] == "").all()
    with pytest.raises(ValueError, match=r"strict and met .*\n  warning jump"):
        stablepop.analyse(locations="QAT", years="1960-1970", strict=True, analyses="variable_r")


@pytest.mark.parametrize(
    ("table", "column", "location", "year", "code"),
    [
        ("variable_r", "completeness", "QAT", 1960, "deaths_not_registered"),
        ("variable_r", "e0_from_deaths", "QAT", 1960, "open_population"),
        ("variable_r", "net_migrants", "CHN", 1950, "years_between_unknown"),
        ("stable_relations", "birth_rate_regression", "QAT", 2010, "far_from_stable"),
        ("sexes", "mortality_ratio_mean_female", "VCT", 2020, "too_few_deaths"),
    ],
)
def test_a_method_that_does_not_apply_leaves_its_cell_empty(hard, table, column, location, year, code):
    cells = hard[table].query("location == @location and year == @year")[column]
    assert len(cells) and cells.isna().all() and notes(hard, code) & {(location, year), (location, 0)}


def test_sound_populations_keep_their_numbers(hard):
    assert hard.sexes.query("location == 'SWE'").mortality_ratio_mean_female.between(1, 3).all()
    assert (
        hard.stable_relations.query("location == 'BGD' and year == 1960").birth_rate_regression.notna().all()
    )
    assert hard.mortality.set_index(["location", "year", "sex"]).doubling_time.isna().loc[
        "PRK", 1950
    ].tolist() == [False, True]


def test_no_ceiling_lies_below_a_total_already_reached(hard):
    fits, reached = hard.logistic_fits.set_index("location"), hard.logistic_paths.query("in_fit")
    assert not (fits.ceiling < reached.groupby("location").population.max()).any()
    assert fits.reason["VCT"] == "ceiling_passed" and ("VCT", 2020) in notes(hard, "no_ceiling")


def test_a_model_life_table_gives_no_negative_probability(hard):
    empty = hard.model_life_table_residuals.query("qx_model.isna()")
    assert len(empty) and set(empty.location) <= {
        location for location, _ in notes(hard, "line_leaves_range")
    }


def test_cohorts_mark_the_years_that_the_input_lacks(hard):
    assert hard.cohort_life_tables.query("location == 'RWA' and year == 1990 and age == 5").interpolated.all()
    assert ("RWA", 0) in notes(hard, "years_interpolated")
    years = [
        made_up.population(year=year, ages=made_up.SINGLE) for year in (2000, 2001, 2002, 2003, 2008, 2009)
    ]
    assert made_up.analyse(*years, analyses="cohorts").cohorts.interpolated_from[0] == 3
    assert not made_up.analyse(*years[:4], analyses="cohorts").cohort_life_tables.interpolated.any()


def test_a_projection_says_that_it_starts_from_a_war_year(hard):
    assert notes(hard, "unusual_base_year") == {("ARM", 2020), ("VCT", 2020)}
    alone = stablepop.analyse(locations="ARM,SWE", years=2020, analyses="projection")
    assert notes(alone, "unusual_base_year") == {("ARM", 2020)}


@pytest.mark.parametrize(("base", "events", "factor"), [(2002, "births", 0.7), (2000, "deaths", 2)])
def test_a_dip_in_births_or_an_epidemic_is_an_unusual_base_year(base, events, factor):
    years = {year: made_up.population(year=year) for year in (2000, 2001, 2002)}
    years[base][events] *= factor
    results = made_up.analyse(*years.values(), analyses="projection", projection={"base_years": "all"})
    assert notes(results, "unusual_base_year") == {("Northland", base)}


def test_a_population_that_emigrates_has_no_ratios_left():
    projection = {"scenarios": {"flight": {"migration_rate": -0.05}}}
    results = stablepop.analyse(locations="JPN", years=2020, analyses="projection", projection=projection)
    assert_within_ranges(results)
    ratios = results.projections.set_index("years_ahead")[["dependency", "sex_ratio"]]
    assert (
        ratios.loc[:5].notna().all(axis=None) and ratios.loc[200].isna().all() and notes(results, "died_out")
    )


def test_a_pool_has_the_period_and_origin_of_its_members(reference):
    members = ["BEL", "NLD", "LUX"]
    results = stablepop.analyse(
        reference / "data/wpp2019",
        locations=members,
        years=2015,
        groups={"Benelux": members},
        analyses="variable_r",
    )
    intervals = results.variable_r.set_index("location")
    assert (intervals.start == 2015).all() and (intervals.end == 2020).all()
    assert intervals.net_migrants["Benelux"].sum() == pytest.approx(
        intervals.net_migrants[members].sum(), rel=0.002
    )
    assert results.indicators.groupby(["mortality_from", "fertility_from"]).size().to_dict() == {
        ("death_rate", "fertility_rate"): 4
    }


def test_a_pool_inherits_the_flags_of_its_members():
    results = stablepop.analyse(
        locations="QAT,IND", years="1950-1980", groups={"Pair": ["QAT", "IND"]}, analyses=[]
    )
    assert results.indicators.query("location == 'Pair'")["flags"].tolist() == ["", "", "jump", ""]
