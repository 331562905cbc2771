"""The causes of Δ, in populations whose history is known, and against separate calculations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import made_up
import stablepop
from made_up import ABRIDGED, analyse, labels
from stablepop.demography import causes, leslie, life_table, spectral

PARTS = ["fertility", "mortality", "migration", "inherited"]
KEYS = ["location", "year"]
SINGLE = np.arange(101)


def simulated(years, step=5, fertility=np.ones_like, mortality=np.ones_like, arriving=0.0):
    """Women who are stable in the first year, and then move by the mean of each two years' rates."""
    ages, classes = ABRIDGED if step == 5 else SINGLE, np.arange(0, 101, step)
    mx = mortality(years)[:, None] * (0.03 * np.exp(-2.0 * ages) + 0.0004 + 0.00003 * np.exp(0.092 * ages))
    fx = fertility(years)[:, None] * 0.16 * np.exp(-(((ages - 26) / 8) ** 2)) * ((ages >= 15) & (ages < 50))
    starts = np.searchsorted(ages, classes)
    L = np.add.reduceat(life_table.un(mx, ages, "female", "andreev-kingkade").nLx, starts, axis=1)
    first_row, survival = leslie.build(L, fx[:, starts], 1.05)
    women = [1e6 * leslie.stable_vector(leslie.Leslie(first_row[0], survival[0]))]
    for i in range(len(years) - 1):
        births, infants, carried = (
            x[i : i + 2].mean(axis=0) for x in (first_row / L[:, :1], L[:, 0], survival)
        )
        closed = leslie.advance(leslie.Leslie(births * infants, carried), women[-1])
        women.append(closed * (1 + arriving * step * (classes == 25)))
    frames = []
    for year, rates, births, persons in zip(years, mx, fx, women, strict=True):
        where = {"location": "Northland", "year": year, "sex": "female", "sex_ratio_at_birth": 1.05}
        frames += [
            pd.DataFrame(where | {"age": labels(ages), "death_rate": rates}),
            pd.DataFrame(
                where | {"age": labels(classes), "population": persons, "fertility_rate": births[starts]}
            ),
        ]
    return pd.concat(frames, ignore_index=True)


def falling(years):
    return np.interp(years, [1960, 1990], [1, 0.5])


def boom(years):
    return np.interp(years, [1960, 1975, 1990], [1, 1.5, 1])


def split(*frames, **settings):
    return analyse(*frames, analyses=["causes"], **settings)


@pytest.fixture(scope="module")
def wpp(reference):
    return stablepop.analyse(reference / "data/wpp2019", years="1950-2015", analyses=["causes"])


def test_the_parts_are_those_of_a_separate_calculation(reference, wpp):
    expected = pd.read_csv(reference / "oracle/causes.csv").set_index(KEYS)
    assert_allclose(
        wpp.causes.set_index(KEYS).loc[expected.index, expected.columns], expected, rtol=0, atol=1e-6
    )
    assert_allclose(wpp.causes[PARTS].sum(axis=1), wpp.indicators.dissimilarity, rtol=1e-11)


def test_momentum_and_cohens_distance_are_popdemos(reference, wpp):
    expected = pd.read_csv(reference / "oracle/peers/transient.csv").query("ages == 'all'").set_index(KEYS)
    names = {"cohen_d1": "cohen_d1", "momentum_stable": "stable_momentum", "momentum_nonstable": "inertia"}
    found = wpp.indicators.set_index(KEYS).loc[expected.index, list(names)]
    assert_allclose(found, expected[list(names.values())], rtol=1e-9)


def test_cohens_distance_in_the_fertile_classes_is_popdemos(reference):
    inputs = pd.read_csv(reference / "oracle/peers/transient_inputs.csv").groupby(KEYS)
    for row in pd.read_csv(reference / "oracle/peers/transient.csv").query("ages == 'fertile'").itertuples():
        own = inputs.get_group((row.location, row.year)).head(row.classes)
        matrix = leslie.Leslie(own.first_row, np.append(own.survival[:-1], 0))
        assert spectral.cohen_distance(matrix, own.women) == pytest.approx(row.cohen_d1, rel=1e-9)


def test_ages_that_never_converge_have_no_cohens_distance():
    assert np.isnan(spectral.cohen_distance(leslie.Leslie([0, 0, 6], [1 / 2, 1 / 3, 0]), [1, 1, 1]))


@pytest.mark.parametrize("step", [5, 1])
@pytest.mark.parametrize(
    ("history", "cause"), [({"fertility": boom}, "fertility"), ({"arriving": 0.05}, "migration")]
)
def test_a_single_cause_gets_all(step, history, cause):
    last = split(simulated(np.arange(1950.0, 1996, step), step, **history)).causes.iloc[-1]
    assert last[cause] == pytest.approx(last.dissimilarity, rel=1e-9)
    assert last[cause] > 0.2
    assert_allclose(last[PARTS].drop(cause).astype(float), 0, atol=1e-10)


def test_a_change_of_mortality_alone_is_mortality_but_for_the_mothers_who_die_within_a_step():
    last = split(simulated(np.arange(1950.0, 1996, 5), mortality=boom)).causes.iloc[-1]
    assert_allclose([last.migration, last.inherited], 0, atol=1e-10)
    assert abs(last.fertility) < 0.01 * last.mortality


def test_a_closed_population_has_no_migration():
    found = split(simulated(np.arange(1950.0, 2081, 5), fertility=falling, mortality=falling))
    assert_allclose(found.causes_by_age.migration, 0, atol=1e-11)
    by_year = found.causes.set_index("year")
    assert by_year.loc[1950, PARTS].tolist()[:3] == [0, 0, 0]
    assert by_year.since.tolist() == [max(1950, year - 100) for year in by_year.index]


def test_nothing_further_back_than_a_century_counts():
    frame = simulated(np.arange(1950.0, 2081, 5), fertility=falling, arriving=0.02)
    whole, recent = (split(some).causes.iloc[-1] for some in (frame, frame[frame.year >= 1980]))
    assert whole.tolist() == pytest.approx(recent.tolist())


def test_yearly_five_year_data_pair_dates_one_step_apart():
    series = [simulated(np.arange(first, 1995.0, 5), fertility=falling) for first in range(1950, 1955)]
    together, apart = split(*series).causes, pd.concat(split(each).causes for each in series[:2])
    assert_allclose(together.migration, 0, atol=1e-11)
    pd.testing.assert_frame_equal(
        together.set_index(KEYS).loc[apart.set_index(KEYS).index], apart.set_index(KEYS)
    )


def test_gaps_are_bridged_and_said_and_a_year_out_of_step_is_left_empty():
    frame = simulated(np.arange(1950.0, 2001, 5), fertility=falling, mortality=falling)
    odd = frame[frame.year == 1990].assign(year=1992)
    found, full = split(frame[~frame.year.isin([1965, 1970, 1985])], odd), split(frame).causes.iloc[-1]
    by_year = found.causes.set_index("year")
    assert by_year.longest_gap.dropna().tolist() == [0, 5, 5, 15, 15, 15, 15, 15]
    # The rates do move in a straight line, but survival is not quite linear in them.
    assert_allclose(by_year.loc[2000, PARTS].astype(float), full[PARTS].astype(float), atol=0.01)
    assert by_year.loc[1992, PARTS].isna().all() and 1992 not in set(found.causes_by_age.year)
    assert found.problems.query("code == 'no_history'").year.tolist() == [1992]


def test_one_year_has_no_causes_but_its_momentum_is_split():
    found = split(made_up.population())
    assert found.causes[PARTS].isna().all(axis=None) and found.problems.code.tolist() == ["no_history"]
    row = found.indicators.iloc[0]
    assert row.momentum_nonstable == pytest.approx(row.stable_equivalent / row.population_female)


@pytest.mark.parametrize("settings", [{}, {"open_age": 70}, {"dissimilarity_groups": [0, 12, 40]}])
def test_years_with_other_age_groups_serve_as_the_past(settings):
    ages = {1990: SINGLE, 1995: ABRIDGED[:-3], 2000: SINGLE[:91], 2005: ABRIDGED, 2010: SINGLE}
    mixed = split(*(made_up.population(year=y, ages=a, seed=y) for y, a in ages.items()), **settings)
    assert_allclose(mixed.causes[PARTS].sum(axis=1), mixed.indicators.dissimilarity, rtol=1e-11)
    assert mixed.causes.longest_gap.tolist() == [0, 5, 10, 5, 10]
    alike = split(*(made_up.population(year=y, seed=y) for y in ages), **settings)
    assert_allclose(mixed.causes[PARTS].iloc[3], alike.causes[PARTS].iloc[3], atol=0.1)


@given(st.integers(0, 2**32 - 1))
def test_the_parts_add_up_in_any_order_and_with_empty_classes(seed):
    rng = np.random.default_rng(seed)
    L = np.cumprod(rng.uniform(0.5, 1, (12, 7)), axis=1) * [1, 1, 1, 1, 1, 1, 0.3]
    matrix = leslie.build(L, rng.uniform(0.5, 3, L.shape) * [0, 1, 1, 1, 0, 0, 0], 1.05)
    women = rng.poisson(1.5, L.shape) + np.eye(7)[1]
    dates, series = rng.permutation(30)[:12] / 2, rng.integers(2, size=12)
    found = causes.split(matrix, L[:, 0], women, dates, series=series, reach=8)
    gap = women / women.sum(axis=1, keepdims=True) - leslie.stable_vector(matrix)
    assert_allclose(np.sum(found.causes, axis=0), gap, atol=1e-12)
    for row, start in enumerate(found.start):
        back = dates[row] - dates
        assert back[start] == back[(series == series[row]) & (back % 1 == 0) & (back <= 8)].max()
    some, scaled = rng.permutation(12)[:5], women * np.where(series, 1000, 3)[:, None]
    again = causes.split(matrix, L[:, 0], scaled, dates, series=series, reach=8, rows=some)
    assert_allclose(again.causes, np.array(found.causes)[:, some], atol=1e-12)
