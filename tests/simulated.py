"""A population far from stable whose mortality, fertility and migration are known at every age."""

from types import SimpleNamespace

import numpy as np

FINE = 20
AGE = (np.arange(120 * FINE) + 0.5) / FINE
HAZARD = 0.002 + 0.00005 * np.exp(0.095 * AGE)
FERTILITY = np.where((AGE > 15) & (AGE < 50), 0.2 * np.exp(-(((AGE - 28) / 9) ** 2)), 0)
SEX_RATIO = 1.05


def _integral(rates):
    return (np.cumsum(rates) - rates / 2) / FINE


def observe(width, years, *, migration=0.0, start=0, open_age=90):
    """Two counts `years` apart and the yearly events between them, with the true values by age group.

    Births swing about a rising trend. `migration` is the rate of net immigration at its peak, age 25.
    """
    ages = np.arange(0, open_age + 1, width)
    survival, arriving = np.exp(-_integral(HAZARD)), migration * np.exp(-(((AGE - 25) / 16) ** 2))

    def girls(date):
        return 10_000 * np.exp(0.015 * date + 0.15 * np.sin(date / 12))

    def density(date):
        return girls(date - AGE) * survival * np.exp(_integral(arriving))

    def grouped(values):
        return np.add.reduceat(values, ages * FINE) / FINE

    dates = start + (np.arange(20) + 0.5) / 20 * years
    mean = np.mean([density(date) for date in dates], axis=0)
    fertility = FERTILITY * girls(dates).mean() * (1 + SEX_RATIO) / grouped(FERTILITY * mean).sum()
    nLx = grouped(survival)
    return SimpleNamespace(
        ages=ages,
        first=grouped(density(start)),
        second=grouped(density(start + years)),
        population=grouped(mean),
        deaths=grouped(HAZARD * mean),
        births=grouped(fertility * mean),
        migration=grouped(arriving * mean) / grouped(mean),
        nLx=nLx,
        ex=np.cumsum(nLx[::-1])[::-1] / np.exp(-np.append(0, np.cumsum(HAZARD)) / FINE)[ages * FINE],
        nrr=grouped(fertility * survival).sum() / (1 + SEX_RATIO),
    )
