"""Men beside women: the male stable population, sex ratios, and male against female mortality."""

from dataclasses import replace

import numpy as np

from stablepop.demography import ages, leslie, sexes
from stablepop.demography._arrays import quiet, ratio, shares
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, Tables, by_age, stack_tables, widths
from stablepop.stages.batch.standards import Grouped, grouped

_DOMINANCE = {"female": 0.0, "mixed": 0.5, "male": 1.0}
_PER_POPULATION = ("sex_ratio_at_birth", "lambda", "r_lotka", "generation_time")
_PER_CLASS = ("population_female", "population_male", "phi")
_FAR_APART, _ENOUGH_DEATHS = 10, 10
_FEWEST_SURVIVORS = 1e-4


def run(shard: Shard, settings: Settings) -> Tables:
    return stack_tables(_tables(_filled(batch), settings) for batch in shard)


def _filled(batch: Batch) -> Batch:
    """With NaN for what the input lacks, so that mortality alone still gives its comparisons."""
    if len(batch.classes) < 2:
        counts = {name: values for name, values in batch.fields.items() if name not in _PER_CLASS}
        batch = replace(batch, classes=batch.ages, fields=counts)
    blank = {name: np.full(len(batch), np.nan) for name in _PER_POPULATION}
    blank |= {name: np.full((len(batch), len(batch.classes)), np.nan) for name in _PER_CLASS}
    return batch.adding({name: values for name, values in blank.items() if name not in batch})


@quiet
def _tables(batch: Batch, settings: Settings) -> Tables:
    classes, s = batch.classes, batch["sex_ratio_at_birth"]
    women, men = (batch[f"population_{sex}"] for sex in SEXES)
    female_L, male_L = (by_age.person_years(batch, sex) for sex in SEXES)
    stable_men = leslie.stable_vector(leslie.build(male_L, 0.0, s), batch["lambda"])
    by_class = sexes.sex_ratios(men, women, sexes.stable_sex_ratios(male_L, female_L, s))

    top = min(by_age.own_ages(batch, sex)[-1] for sex in SEXES)
    fives = classes[(classes % 5 == 0) & (classes <= top)]
    men_5, women_5, male_L_5, female_L_5, stable_men_5 = (
        ages.pool(values, classes, fives) for values in (men, women, male_L, female_L, stable_men)
    )
    ratios = sexes.sex_ratios(men_5, women_5, sexes.stable_sex_ratios(male_L_5, female_L_5, s))
    grooms, brides = (fives >= 25) & (fives < 35), (fives >= 20) & (fives < 30)
    squeeze = ratio(men_5[:, grooms].sum(axis=-1), women_5[:, brides].sum(axis=-1))

    abridged = batch.ages[((batch.ages % 5 == 0) | (batch.ages == 1)) & (batch.ages <= top)]
    female_mx, male_mx = (by_age.death_rates(batch, sex, abridged) for sex in SEXES)
    female, male = (grouped(batch, sex, fives) for sex in SEXES)
    lived = [by_age.exposure(batch, sex) for sex in SEXES]
    unsound = _too_few_deaths(
        female.mx, male.mx, *(ages.pool(each, batch.ages, female.bounds) for each in lived)
    )
    reached = np.minimum(*(by_age.survivors(batch, sex, fives) for sex in SEXES))
    gap = (batch["ex_female"] - batch["ex_male"])[:, np.searchsorted(batch.ages, abridged)]
    return {
        "sexes": batch.table(
            e0_gap=gap[:, 0],
            **_mortality_indices(female, male),
            too_few_deaths=(unsound & (female.population + male.population > 0)).any(axis=-1),
            dissimilarity_male=by_age.dissimilarity(
                men, stable_men, classes, by_age.printed_groups(batch, settings["dissimilarity_groups"])
            ),
            sex_ratio=ratio(men.sum(axis=-1), women.sum(axis=-1)),
            **_ultimate(batch),
            marriage_squeeze=squeeze if fives[-1] >= 35 else np.nan,
            karmel_gap=sexes.karmel_gap(
                by_class.observed_over_stable, batch["phi"], batch["generation_time"]
            ),
        ),
        "sex_ratios": batch.table(
            age=fives[None],
            width=widths(fives),
            **ratios._asdict(),
            marriage_squeeze=sexes.marriage_squeeze(men_5, women_5),
            share_observed_male=shares(men_5),
            share_stable_male=stable_men_5,
            few_survivors=reached < _FEWEST_SURVIVORS,
        ),
        "mortality_ratios": batch.table(
            age=abridged[None],
            width=widths(abridged),
            ratio=ratio(male_mx, female_mx),
            ex_gap=gap,
            too_few_deaths=_too_few_deaths(
                female_mx, male_mx, *(ages.pool(each, batch.ages, abridged) for each in lived)
            ),
        ),
    }


def _too_few_deaths(
    female_mx: np.ndarray, male_mx: np.ndarray, women: np.ndarray, men: np.ndarray
) -> np.ndarray:
    """Where the rates are far apart, and the lower one is not known to rest on enough deaths."""
    deaths = np.where(female_mx < male_mx, female_mx * women, male_mx * men)
    far = np.maximum(female_mx, male_mx) >= _FAR_APART * np.minimum(female_mx, male_mx)
    return far & ~(deaths >= _ENOUGH_DEATHS)


def _mortality_indices(female: Grouped, male: Grouped) -> dict[str, np.ndarray]:
    return {
        f"mortality_ratio_{kind}_{sex}": index(male.mx, female.mx, weights.population)
        for kind, index in (("mean", sexes.mean_ratio), ("aggregative", sexes.aggregative_ratio))
        for sex, weights in zip(SEXES, (female, male), strict=True)
    }


def _ultimate(batch: Batch) -> dict[str, np.ndarray]:
    r = batch["r_lotka"]
    girls, boys = (by_age.stable_birth_rate(batch, sex, r) for sex in SEXES)
    rates = sexes.Rates(
        batch["sex_ratio_at_birth"] * girls, girls, male_death=boys - r, female_death=girls - r
    )
    return {
        "boys_per_woman": np.asarray(rates.boys),
        "birth_rate_stable_male": boys,
        "death_rate_stable_male": boys - r,
        **{f"ultimate_ratio_{name}": sexes.ultimate_ratio(rates, D) for name, D in _DOMINANCE.items()},
    }
