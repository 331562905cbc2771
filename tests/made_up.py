"""Made-up populations of a realistic shape, in the layout of a user's own table."""

from itertools import pairwise

import numpy as np
import pandas as pd

import stablepop

ABRIDGED = np.r_[0, 1, 5:101:5]
SINGLE = np.arange(111)


def population(location="Northland", year=2000, ages=ABRIDGED, sexes=("female",), seed=0):
    """Counts by single age, summed over the groups that start at `ages`; other seeds give other levels."""
    rng = np.random.default_rng(seed)
    level, fertility, growth = rng.uniform([0.7, 0.06, -0.005], [1.5, 0.2, 0.02])
    frames = []
    for sex in sexes:
        x = SINGLE
        mx = (
            level
            * (1.3 if sex == "male" else 1)
            * (0.03 * np.exp(-2.0 * x) + 0.0004 + 0.00003 * np.exp(0.092 * x))
        )
        persons = 1e5 * np.exp(-np.cumsum(mx) + mx / 2 - growth * x) * (1 + 0.1 * np.sin(x / 4))
        fertile = (x >= 15) & (x < 50) & (sex == "female")
        births = persons * fertility * np.exp(-(((x - 28) / 8) ** 2)) * fertile
        persons, deaths, births = (
            np.add.reduceat(counts, ages) for counts in (persons, persons * mx, births)
        )
        frame = {
            "location": location,
            "year": year,
            "sex": sex,
            "age": labels(ages),
            "population": persons,
            "deaths": deaths,
        }
        frames.append(
            pd.DataFrame(frame | {"births": np.where(births > 0, births, np.nan), "sex_ratio_at_birth": 1.05})
        )
    return pd.concat(frames, ignore_index=True)


def labels(ages):
    closed = [str(a) if b - a == 1 else f"{a}-{b - 1}" for a, b in pairwise(ages)]
    return [*closed, f"{ages[-1]}+"]


def as_rates(frame):
    rates = frame.assign(
        death_rate=frame.deaths / frame.population, fertility_rate=frame.births / frame.population
    )
    return rates.drop(columns=["deaths", "births"])


def changed(frame, ages, **values):
    frame = frame.copy()
    for column, value in values.items():
        frame.loc[frame.age.isin(np.atleast_1d(ages)), column] = value
    return frame


def analyse(*frames, **settings):
    return stablepop.analyse(pd.concat(frames, ignore_index=True), **{"analyses": [], **settings})


def numbers(table):
    return table.select_dtypes("float").to_numpy()
