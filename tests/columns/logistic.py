"""The analysis `logistic`. Only Canada has dates enough."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from columns.registry import whole


def total(p):
    return sum(p.female.persons) + sum(p.male.persons)


def curve(t, ceiling, rate, midpoint):
    return ceiling / (1 + np.exp(-rate * (t - midpoint)))


@cache
def fit(world):
    """The parameters of least squares, the errors, and the curve's derivatives by the parameters."""
    dates, totals = np.transpose([(p.date, total(p)) for p in world.history("CAN")])
    scale = np.array([max(totals), 0.03, np.mean(dates)])

    def derivatives(parameters):
        return np.array([curve(dates, *parameters + 1e-30j * unit).imag / 1e-30 for unit in np.eye(3)]).T

    parameters = optimize.curve_fit(curve, dates, totals, scale)[0]
    for _ in range(30):
        errors, J = totals - curve(dates, *parameters), derivatives(parameters)
        parameters = parameters + scale * np.linalg.lstsq(J * scale, errors)[0]
    return parameters, errors, J


@whole("logistic_fits")
def fits(world):
    history = world.history("CAN")
    (ceiling, rate, midpoint), errors, J = fit(world)
    freedom, lengths = len(errors) - 3, np.linalg.norm(J, axis=0)
    variance = (
        errors @ errors / freedom * np.linalg.inv((J / lengths).T @ (J / lengths))[0, 0] / lengths[0] ** 2
    )
    margin = stats.t.ppf(0.975, freedom) * variance**0.5 / ceiling**2
    yield {
        "location": "CAN",
        "first_year": history[0].year,
        "last_year": history[-1].year,
        "dates": len(history),
        "sexes": "both",
        "ceiling": ceiling,
        "ceiling_low": 1 / (1 / ceiling + margin),
        "ceiling_high": 1 / (1 / ceiling - margin),
        "rate": rate,
        "midpoint": midpoint,
        "relative_error": np.mean(errors**2) ** 0.5 / np.mean([total(p) for p in history]),
    }


def implied_births(p, parameters):
    """N(t) = Σ B(t − a) L(a), solved for the youngest group at one date after another from long ago."""
    L = sum(own.share_of_births * own.on(own.L, p.fives) for own in p.sexes)
    staying = L[-1] / (L[-2] + L[-1])
    L = np.append(L[:-1], L[-2] * staying ** np.arange(1, 400))
    births = np.zeros(len(L) - 1)
    for N in curve(p.date + 2.5 - np.arange(2000, -1, -5), *parameters):
        births = np.append((N - births @ L[1:]) / L[0], births[:-1])
    return births[0]


@whole("logistic_paths")
def paths(world):
    parameters = fit(world)[0]
    for p in world.history("CAN"):
        yield p.key | {
            "population": total(p),
            "population_fitted": curve(p.date, *parameters),
            "births": p.female.fertility @ p.female.persons,
            "births_implied": implied_births(p, parameters),
        }
