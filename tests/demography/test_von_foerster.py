"""Von Foerster's equation, against solutions in closed form."""

import numpy as np
from numpy.testing import assert_allclose

from stablepop.demography import von_foerster


def survivors(a):
    return np.exp(-((a / 60) ** 3))


def test_cohorts_follow_their_characteristics():
    a, t = np.arange(0, 101, 5.0), np.arange(0, 151, 5.0)
    found = von_foerster.density(200 - a, 1e5 * survivors(a), 300 + t)
    born = t[:, None] - a
    expected = np.where(born > 0, 300 + born, (200 + born) / survivors(np.maximum(-born, 0))) * survivors(a)
    assert_allclose(found, expected, rtol=1e-13)


def test_a_stable_population_stays_stable_beside_a_bad_one():
    a, births = np.arange(101.0), np.exp(0.02 * np.arange(81))
    lx = np.maximum(1 - a / 90, 0)
    stable = np.exp(-0.02 * a) * lx
    found = von_foerster.density([stable, -stable], lx, births)
    assert_allclose(found[0], np.outer(births, stable), rtol=1e-12)
    assert np.isnan(found[1, 0, :90]).all()
