"""Rates by single age from five-year groups. Sprague's multipliers come from his formula."""

from math import exp, log

import numpy as np
from scipy.interpolate import BarycentricInterpolator, PchipInterpolator


def fifths(totals):
    running, t = np.cumsum([0, *totals]), np.linspace(0, 1, 6)
    knots = np.arange(len(running))
    for i in range(len(totals)):
        first = np.clip(i - 2, 0, len(running) - 5)
        near = slice(first, first + 5)
        curve = BarycentricInterpolator(knots[near], running[near])(i + t)
        if 2 <= i < len(totals) - 2:
            curve += t**3 * (t - 1) * (5 * t - 7) / 24 * np.diff(running[i - 2 : i + 4], 5)
        if min(np.diff(curve)) < 0:
            curve = PchipInterpolator(knots, running)(i + t)
        yield from np.diff(curve) if totals[i] else np.zeros(5)


def fertility(own):
    return np.array([*fifths(5 * own.own_births[:-1]), 0])


def death_rates(own):
    table = own.table
    hazards = [-log(1 - q) for q in table.qx[:-1]]
    # At 1-4 the hazard falls geometrically; the ratio that gives the group's a is read off a table.
    ratios = np.linspace(0.05, 1, 96)
    mean_years = [np.average([0.5, 1.5, 2.5, 3.5], weights=ratio ** np.arange(4)) for ratio in ratios]
    falling = np.interp(table.ax[1], mean_years, ratios) ** np.arange(4)
    single = [*(hazards[1] * falling / sum(falling)), *fifths(hazards[2:])]
    return np.array([table.mx[0], *(2 * (1 - exp(-h)) / (1 + exp(-h)) for h in single), table.mx[-1]])
