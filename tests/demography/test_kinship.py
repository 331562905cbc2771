"""Kin under changing rates, of both sexes and lost to death, against DemoKin and identities."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import kin, kinship
from stablepop.demography.leslie import Leslie

GIRLS = 1 / 2.04
CODES = {
    "mother": ["m"],
    "grandmother": ["gm"],
    "great_grandmother": ["ggm"],
    "daughters": ["d"],
    "granddaughters": ["gd"],
    "great_granddaughters": ["ggd"],
    "sisters": ["os", "ys"],
    "nieces": ["nos", "nys"],
    "aunts": ["oa", "ya"],
    "cousins": ["coa", "cya"],
}
AGES = np.arange(101)
SURVIVAL = np.exp(-0.004 - 0.00004 * np.exp(0.095 * AGES))
FERTILITY = 0.2 * np.exp(-(((AGES - 28) / 8) ** 2)) * (AGES > 14) * (AGES < 50)


def agree(found, rows, year, sex):
    """DemoKin lists older and younger kin apart."""
    rows = rows.assign(ages=rows.living * rows.mean_age)
    for kind, codes in CODES.items():
        expected = rows[rows.kin.isin(codes)].groupby("age")[["living", "ages", "deaths"]].sum()
        living, mean_age, deaths, _ = (column[year, sex, expected.index] for column in found[kind])
        assert len(expected) > 20
        assert_allclose(living, expected.living, rtol=0, atol=1e-9)
        assert_allclose(mean_age, expected.ages / expected.living, rtol=0, atol=1e-9)
        assert_allclose(deaths, expected.deaths, rtol=0, atol=1e-9)


def test_kin_under_changing_rates_are_those_of_demokin(reference):
    inputs = pd.read_csv(reference / "oracle/peers/kin_varying_inputs.csv")
    expected = pd.read_csv(reference / "oracle/peers/kin_varying.csv")
    for (name, mothers), rows in expected.groupby(["population", "mothers"]):
        own = inputs[inputs.population == name]
        p, f, women = (own[column].to_numpy().reshape(-1, 1, 101) for column in ("p", "f", "women"))
        years = rows.year.unique()
        counted = women if mothers == "counted" else None
        found = kinship.network(p, f, [GIRLS], population=counted, years=years - own.year.min())
        for position, year in enumerate(years):
            agree(found, rows[rows.year == year], position, 0)


def test_kin_of_both_sexes_are_those_of_demokin(reference):
    inputs = pd.read_csv(reference / "oracle/peers/kin_two_sex_inputs.csv")
    for name, rows in pd.read_csv(reference / "oracle/peers/kin_two_sex.csv").groupby("population"):
        own = inputs[inputs.population == name]
        p, f = (own[[f"{rate}_male", f"{rate}_female"]].to_numpy().T[None] for rate in "pf")
        found = kinship.network(p, f, [1 - GIRLS, GIRLS])
        for position, sex in enumerate(["male", "female"]):
            agree(found, rows[rows.sex == sex], 0, position)


def test_rates_that_never_change_give_the_kin_of_fixed_rates():
    found = kinship.network(np.tile(SURVIVAL, (30, 1, 1)), FERTILITY, [GIRLS], years=[0, -1])
    for kind, fixed in kin.expected(Leslie(GIRLS * FERTILITY, SURVIVAL)).items():
        assert_allclose(found[kind].living[:, 0], [fixed.living] * 2, rtol=1e-10)
        assert_allclose(found[kind].lost[1], found[kind].lost[0], rtol=1e-10)


def test_the_living_and_the_lost_are_all_who_were_born():
    trend = np.linspace(1.5, 0.6, 40)[:, None, None]
    found = kinship.network([[SURVIVAL**1.4, SURVIVAL]] ** trend, FERTILITY * trend, [0.5, 0.5], years=[39])
    for kind, each in {"mother": 1, "grandmother": 2}.items():
        assert ((found[kind].living + found[kind].lost)[..., 1:] <= each + 1e-12).all()
    assert_allclose(found["mother"].living + found["mother"].lost, 1)
    born = 0.5 * FERTILITY[:35] @ trend[4:39, 0, 0]
    assert_allclose((found["daughters"].living + found["daughters"].lost)[0, :, 35], born)


def test_like_sexes_multiply_the_kin_of_the_female_line():
    women, both = (kinship.network([[SURVIVAL] * sexes], FERTILITY, [0.5]) for sexes in (1, 2))
    factors = {"mother": 2, "grandmother": 4, "granddaughters": 4, "sisters": 2, "aunts": 4, "cousins": 8}
    for kind, factor in factors.items():
        assert_allclose(both[kind].living.sum(axis=1), factor * women[kind].living[:, 0], rtol=1e-10)


def test_a_bad_population_does_not_touch_its_neighbours():
    fertility = np.array([FERTILITY, -FERTILITY, 0 * FERTILITY])[:, None, None]
    together, alone = (kinship.network(SURVIVAL, each, [GIRLS]) for each in (fertility, fertility[0]))
    assert_array_equal(together["cousins"].living[0], alone["cousins"].living)
    assert np.isnan(together["cousins"].living[1:]).all()
    with pytest.raises(ValueError, match="year, sex"):
        kinship.network(SURVIVAL, FERTILITY, [GIRLS])
