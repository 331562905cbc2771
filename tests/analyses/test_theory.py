"""The analyses `waves`, `maternity` and `relations`, from a table to their results."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import stablepop
from made_up import ABRIDGED, SINGLE, analyse, as_rates, population
from stablepop.demography import approximations, lotka
from stablepop.errors import InputError
from stablepop.settings import declarations
from stablepop.stages.batch import chunks

NAMES = ["waves", "maternity", "relations"]
TABLES = {table for name in NAMES for table in declarations.declarations()[name].tables} | {"roots"}
KEYS = ["location", "year"]
GRIDS = {"Five": ABRIDGED, "One": SINGLE}


def only(table, location):
    return table[table.location == location].reset_index(drop=True)


def born_only_at(frame, age):
    return frame.assign(births=frame.births * (frame.age == age))


def at_replacement(frame):
    """Births scaled to a net reproduction rate of 1, and the ages of the life table."""
    rates, first = as_rates(frame), analyse(frame)
    rates["fertility_rate"] /= first.indicators.nrr[0]
    return rates.assign(location="Level", population=1000 * first.life_tables.nLx)


@pytest.fixture(scope="module")
def frames():
    usual = [population(name, year, ages, seed=year) for name, ages in GRIDS.items() for year in (2000, 2005)]
    return [
        *usual,
        at_replacement(population()),
        born_only_at(population("Once"), "25-29"),
        born_only_at(population("Once by year", ages=SINGLE), "27"),
        born_only_at(population("Never"), ""),
        population("Short", ages=ABRIDGED[ABRIDGED <= 55]),
        as_rates(population("Uncounted")).drop(columns="population"),
    ]


@pytest.fixture(scope="module")
def results(frames):
    return analyse(*frames, analyses=NAMES)


def test_the_first_complex_root_agrees_with_the_oracle(reference):
    expected = pd.read_csv(reference / "oracle/wpp2019.csv", keep_default_na=False).set_index(KEYS)
    locations = expected.index.unique("location").tolist()
    roots = stablepop.analyse(reference / "data/wpp2019", locations=locations, analyses=["waves"]).roots
    found = roots.query("method == 'lotka' and rank == 2").set_index(KEYS).loc[expected.index]
    assert_allclose(found[["real", "imag"]], expected[["lotka_r2_real", "lotka_r2_imag"]], rtol=0, atol=1e-8)


@pytest.mark.parametrize("location", GRIDS)
def test_every_column_is_filled_at_either_step(results, location):
    for name in NAMES:
        for table, declared in declarations.declarations()[name].tables.items():
            found = only(getattr(results, table), location)
            found = found[found["rank"] > 1] if table == "waves" else found
            assert len(found), table
            assert found[[c for c in declared.columns if c != "width"]].notna().all(axis=None), table


@pytest.mark.parametrize(("location", "step"), [("Five", 5), ("One", 1)])
def test_roots_of_every_method_stand_side_by_side(results, location, step):
    roots = only(results.roots, location).query("year == 2000")
    roots = {method: (each.real + 1j * each.imag).to_numpy() for method, each in roots.groupby("method")}
    assert set(roots) == {"matrix", "lotka", "histogram", "normal", "wicksell", "hadwiger"}
    phi = only(results.matrices, location).query("year == 2000")
    phi, midpoints = phi.net_maternity.to_numpy(), phi.age.to_numpy() + step / 2
    for method, factor in (
        ("lotka", 1),
        ("matrix", np.cosh(roots["matrix"][:2] * step / 2)),
        ("histogram", approximations.grouping_factor(roots["histogram"], step)),
    ):
        assert_allclose(lotka.psi(phi, midpoints, roots[method][:2]) * factor, 1, atol=1e-10)
    for each in roots.values():
        assert_allclose(each[:2], roots["lotka"][:2], atol=0.015)
    assert (np.diff(roots["lotka"].real) < 0).all() and (roots["lotka"].imag < np.pi / step).all()
    sides = only(results.approximations, location)
    assert_allclose(sides.gap, sides.gap_predicted, rtol=0.02)


@pytest.mark.parametrize("location", GRIDS)
def test_births_ahead_start_as_observed_and_join_the_leading_roots(results, location):
    now = only(results.indicators, location).iloc[0]
    ahead = only(results.births_ahead, location).query("year == 2000").set_index("years_ahead")
    assert ahead.direct[0] == pytest.approx(now.birth_rate_observed * now.population_female)
    assert ahead.granddaughters[10] == 0 and ahead.daughters[50] == 0
    assert_allclose(ahead.leading_roots.loc[40:], ahead.direct.loc[40:], rtol=0.003)
    assert ahead.stable_trend[100] == pytest.approx(ahead.stable_trend[0] * np.exp(100 * now.r_lotka))
    assert ahead.stable_trend[0] == pytest.approx(now.stable_equivalent * now.birth_rate_intrinsic, rel=0.005)


def test_roots_lists_all_of_lotkas_whatever_waves_describes():
    found = analyse(population(), population("One", ages=SINGLE), analyses=["waves"], waves={"pairs": 1})
    assert found.waves["rank"].max() == 2
    for location, step in (("Northland", 5), ("One", 1)):
        phi = np.trim_zeros(only(found.matrices, location).net_maternity.to_numpy(), "b")
        u = np.roots([1, *np.stack([-phi, 0 * phi], axis=-1).ravel()[:-1]])
        expected = np.sort(2 / step * np.log(u[(u.real > 1e-9) & (u.imag >= 0)]))[::-1]
        roots = only(found.roots, location).query("method == 'lotka'")
        assert_allclose(roots.real + 1j * roots.imag, expected, atol=1e-8)


def test_the_condensed_matrix_grows_as_the_full_one(results):
    for location in GRIDS:
        small = only(results.condensed_matrices, location).query("year == 2000")
        root = np.linalg.eigvals(np.vstack([small.first_row, np.diag(small.survival)[:-1]])).real.max()
        assert np.log(root) / 15 == pytest.approx(only(results.indicators, location).r_matrix[0])


def test_a_stationary_population_has_its_limits(results):
    row, relations = (
        only(table, "Level").iloc[0] for table in (results.indicators, results.stable_relations)
    )
    assert_allclose(
        [row.r_lotka, row.wave_amplitude, relations.r_from_under_25, relations.r_regression], 0, atol=1e-12
    )
    assert_allclose([row.generation_time, row.mean_age_mothers_stable], row.mean_age_net_maternity)
    assert_allclose([row.mean_age_stable, row.mean_age_observed], relations.life_table_kappa1)
    assert row.replacement_index == pytest.approx(1)
    assert_allclose(only(results.births_ahead, "Level")[["direct", "leading_roots", "stable_trend"]], 1000)
    assert_allclose(only(results.age_components, "Level")[["first_wave", "remainder"]], 0, atol=1e-8)
    assert_allclose(only(results.approximations, "Level").iloc[:, 2:], 0, atol=1e-15)
    level = only(results.stable_at_rate, "Level").set_index("r").loc[0]
    assert_allclose([level.birth_rate, level.death_rate], 1 / row.e0_female)


@pytest.mark.parametrize("location", ["Once", "Once by year"])
def test_a_single_fertile_class_is_a_named_problem(results, location):
    row = only(results.indicators, location).iloc[0]
    assert {"undamped_wave", "narrow_maternity"} <= set(only(results.problems, location).code)
    assert row.wave_period_lotka == pytest.approx(27.5)
    assert np.isnan(row.years_to_converge) and only(results.maternity, location).best_fit.isna().all()


def test_no_fertility_is_a_named_problem(results):
    assert "no_births" in set(only(results.problems, "Never").code)
    assert not any(len(only(getattr(results, table), "Never")) for table in TABLES - {"indicators"})


def test_what_the_input_does_not_allow_stays_empty(results):
    rates, short = (only(results.indicators, name).iloc[0] for name in ("Uncounted", "Short"))
    assert rates[["wave_amplitude", "mean_age_observed", "replacement_index"]].isna().all()
    assert rates[["years_to_converge", "mean_age_stable"]].notna().all() and rates["flags"] == ""
    assert only(results.births_ahead, "Uncounted").empty
    assert short.dependency_stable > 0 and "old_ages_fitted" in short["flags"]


def test_there_are_no_stable_ages_where_the_open_class_dominates():
    frame = population(ages=ABRIDGED[ABRIDGED <= 55])
    frame = frame.assign(births=frame.births / 5, deaths=frame.deaths * 0.7)
    found = analyse(frame, analyses=[*NAMES, "cross"], relations={"rates": [-0.1, 0]}, old_age_closure="none")
    assert "open_group_dominates" in found.indicators["flags"][0]
    assert np.isnan([found.indicators.mean_age_stable[0], found.cross.mean_age[0]]).all()
    assert found.indicators[["birth_rate_intrinsic", "death_rate_intrinsic"]].isna().all(axis=None)
    assert found.cross.r[0] == found.indicators.r_lotka[0]
    assert found.stable_at_rate.mean_age.isna().tolist() == [True, False]


def test_results_do_not_depend_on_chunks(frames, results, monkeypatch):
    monkeypatch.setattr(chunks, "_CELLS_AT_ONCE", 1)
    single = analyse(*frames[:4], analyses=NAMES)
    for table, location in product(TABLES, GRIDS):
        alone, together = (only(getattr(each, table), location) for each in (single, results))
        assert_frame_equal(alone, together, check_exact=True)


def test_settings_choose_the_roots_and_the_rates():
    found = analyse(
        population(ages=SINGLE),
        analyses=NAMES,
        waves={"pairs": 100},
        relations={"rates": [0.02, 0.02, -0.05]},
    )
    # Of the 49 pairs, half are aliases.
    assert found.waves["rank"].max() in (25, 26) and found.waves.residual.max() < 1e-12
    assert found.stable_at_rate.r.tolist() == [-0.05, 0.02]
    with pytest.raises(InputError, match=r"relations\.regression_ages"):
        analyse(population(), analyses=NAMES, relations={"regression_ages": [60, 30]})
