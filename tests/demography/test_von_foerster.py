"""Von Foerster's equation, against solutions in closed form."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import von_foerster


def survivors(a):
    return np.exp(-((a / 60) ** 3))


def test_cohorts_follow_their_characteristics():
    a, t = np.arange(0, 101, 5.0), np.arange(0, 151, 5.0)
    found = von_foerster.density(200 - a, 1e5 * survivors(a), 300 + t)
    born = t[:, None] - a
    expected = np.where(born > 0, 300 + born, (200 + born) / survivors(np.maximum(-born, 0))) * survivors(a)
    assert_allclose(found, expected, rtol=1e-13)


def test_births_converge_with_the_square_of_the_step():
    # With m = c a exp(−k a), no deaths and u(a, 0) = 1, the Laplace transform of B is
    # c (s + 2k) / (k² ((s + k)² − c)). The start does not agree with its own births.
    c, k, t = 0.06, 0.2, 30
    w = np.sqrt(c)
    exact = c / k**2 * np.exp(-k * t) * (np.cosh(w * t) + k / w * np.sinh(w * t))
    errors = []
    for step in (0.5, 0.25):
        a = np.arange(0, 150, step)
        found = von_foerster.births(1, np.ones_like(a), c * a * np.exp(-k * a), step, int(t / step))
        errors.append(found[-1] / exact - 1)
    assert abs(errors[1]) < 2e-3
    assert_allclose(errors[0] / errors[1], 4, rtol=0.01)


def test_a_stable_population_stays_stable_beside_a_bad_one():
    a = np.arange(101.0)
    stable, shape = np.exp(-0.02 * a) * survivors(a), np.exp(-(((a - 28) / 6) ** 2))
    maternity = shape / np.trapezoid(shape * stable)
    births = von_foerster.births([stable, -stable], survivors(a), maternity, 1, 80)
    found = von_foerster.density([stable, -stable], survivors(a), births)
    assert_allclose(found[0], np.outer(np.exp(0.02 * np.arange(81)), stable), rtol=1e-12)
    assert np.isnan(found[1]).all()
    assert_array_equal(births[0], von_foerster.births(stable, survivors(a), maternity, 1, 80))
