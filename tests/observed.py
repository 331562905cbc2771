"""Observations as a reader gives them, for what a user's tidy table cannot say."""

from datetime import date

import numpy as np
import pandas as pd

from stablepop.api import compute
from stablepop.cleaning import clean
from stablepop.cleaning.reading import Reading
from stablepop.settings import resolve
from stablepop.sources.observations import OPEN, Chunk, Origin, Place, observations


def series(measure, ages, values, *, year=2000, on=None, sex="female", end=None, file="office", **more):
    """One series of the location X. `on` is the date of a count, and `end` closes the last group."""
    if on:
        year, more["day"] = date.fromisoformat(on).year, date.fromisoformat(on).timetuple().tm_yday
    width = np.append(np.diff(ages), OPEN if end is None else end - ages[-1])
    rows = observations(
        location="X", year=year, sex=sex, measure=measure, age=ages, width=width, value=values, **more
    )
    return Chunk(Origin(file, file, "user", True), rows, {"X": Place("X")})


def computed(*chunks, **settings):
    return pd.Series(compute(chunks, resolve({"analyses": [], **settings}))[0])


def cleaned(source, **settings):
    """The largest batch of a source's populations."""
    settings = resolve({"sources": [str(source)], **settings})
    return max(clean.run(Reading.fetching(settings, {}).chunks(), settings)[0], key=len)


def codes(results, severity=None):
    problems = results.problems
    return set(problems.code if severity is None else problems.code[problems.severity == severity])
