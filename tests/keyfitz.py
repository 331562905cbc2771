"""The schedules of Keyfitz's worked examples, from a case's inputs."""

from types import SimpleNamespace

import numpy as np

from stablepop.demography import leslie, lotka


def united_states(inputs):
    """Females in 1964 (tables 2.1 and 2.2), to 85+ where the case has the older survival ratios."""
    L = inputs.L / inputs.radix
    older = L[-1] * np.cumprod(getattr(inputs, "survival_ratios_from_45", []))
    women = np.pad(inputs.women_thousands, (0, len(older)))
    fertility = np.pad(inputs.births_both_sexes / inputs.women_thousands / 1000, (0, len(older)))
    L, ratio = np.append(L, older), inputs.total_births / inputs.female_births - 1
    ages, phi = 5.0 * np.arange(len(L)), lotka.net_maternity(L, fertility, ratio)
    return SimpleNamespace(
        ages=ages,
        midpoints=ages + 2.5,
        L=L,
        women=women,
        phi=phi,
        r=lotka.real_root(phi, ages + 2.5),
        matrix=leslie.build(L, fertility, ratio, open_ended=False),
    )


def from_age_0(inputs):
    """A printed φ and its midpoints, from age 0, and scaled to R0 if that is given."""
    phi = np.pad(inputs.phi, (int(inputs.age[0] // 5), 0))
    return phi * getattr(inputs, "R0", phi.sum()) / phi.sum(), 5 * np.arange(len(phi)) + 2.5


def as_leslie(square):
    return leslie.Leslie(square[0], np.append(np.diag(square, -1), 0))


def without_deaths(coefficients):
    """The matrix whose characteristic equation has these coefficients."""
    return leslie.Leslie(coefficients, np.append(np.ones(len(coefficients) - 1), 0))
