"""The variance of Δ where gaps lie near 0, so that the higher terms of its series count."""

import numpy as np
import pytest

from columns.uncertainty import variance_of_absolute_sum
from stablepop.demography import _chance


@pytest.mark.parametrize("seed", range(3))
def test_the_series_is_that_of_numerical_integration(seed):
    rng = np.random.default_rng(seed)
    gaps, effects = rng.normal(0, 0.01, 4), rng.normal(0, 0.005, (4, 3))
    expected = 50**2 * variance_of_absolute_sum(gaps, effects @ effects.T)
    assert _chance.dissimilarity_variance(gaps[None], effects[None])[0] == pytest.approx(expected, rel=1e-8)
