"""Whether the data can be believed: heaped ages, uneven age groups and missed deaths."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stablepop.cleaning import registration
from stablepop.demography import quality
from stablepop.settings import Settings
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import TABLE_SEXES, Batch, Shard, Tables, problems, stack, stack_tables
from stablepop.stages.batch.chunks import in_chunks

_FIRST_AGE, _LAST_AGE = 23, 62
_MYERS_ENDS = (69, 79, 89)
# A run of a million tiny populations would have one such excess by chance.
_STANDARD_ERRORS = 5
_FEWEST_PEAKS = 6
_AT_ONCE = 2000
_COUNTS = ("given_", "population_", "deaths_", "exposure_")
_TWO_CENSUS_METHODS = ["growth_balance", "extinct_generations", "combined"]


def run(shard: Shard, settings: Settings) -> Tables:
    own, shard = settings["quality"], [_counts_alone(batch) for batch in shard]
    with np.errstate(all="ignore"):
        parts = [in_chunks(shard, lambda batch: _sexes(batch, own["heaping_above"]), _AT_ONCE)]
    for sex in SEXES:
        found = registration.estimates(shard, sex, settings)
        parts += [found, {"problems": _missed(shard, sex, found, own["incomplete_below"])}]
    return stack_tables(parts)


def _counts_alone(batch: Batch) -> Batch:
    """Without the life tables and the matrix, which every choice of populations would copy."""
    fields = {
        name: values for name, values in batch.fields.items() if values.ndim == 1 or name.startswith(_COUNTS)
    }
    return replace(batch, fields=fields)


def _sexes(batch: Batch, limit: float) -> Tables:
    given = (sex for sex in TABLE_SEXES if f"given_groups_{sex}" in batch)
    counted = {sex: batch.take(np.nansum(batch[f"given_groups_{sex}"], axis=1) > 0) for sex in given}
    return stack_tables(_ages(some, sex, limit) for sex, some in counted.items() if some)


def _ages(batch: Batch, sex: str, limit: float) -> Tables:
    own = batch[f"given_groups_{sex}"]
    # Pooled from 75, so that the total is known although some older groups are not given.
    women, men = (batch.fields.get(f"given_groups_{each}", np.nan * own) for each in SEXES)
    scores = quality.age_sex_scores(*(np.c_[x[:, :15], np.nansum(x[:, 15:], axis=1)] for x in (men, women)))
    age_ratio = quality.age_sex_scores(own, np.nan).age_ratio_male
    ungrouped = np.isnan(own[:, 14])
    columns = {
        "age_ratio_score": age_ratio,
        "sex_ratio_score": scores.sex_ratio,
        "age_sex_accuracy": scores.accuracy,
        "age_sex_accuracy_adjusted": scores.accuracy_adjusted,
        "groups_unfit": ungrouped | np.isnan(age_ratio),
        "sexes_not_paired": ~ungrouped & ~np.isnan(age_ratio) & np.isnan(scores.accuracy),
    }
    counts = batch.fields.get(f"given_ages_{sex}")
    if counts is None:
        return {"quality": batch.table(sex=sex, **columns, ages_not_single=True)}
    whipple, myers, last = quality.whipple(counts), *_myers(counts)
    bachi, error = quality.bachi(counts).overall, _whipple_error(counts)
    table = batch.table(
        sex=sex,
        whipple=whipple,
        whipple_se=np.where(np.isnan(whipple), np.nan, error),
        myers=myers.overall,
        myers_last_age=last,
        bachi=bachi,
        **columns,
        ages_not_single=np.isnan(whipple),
        single_ages_short=~np.isnan(whipple) & np.isnan(bachi),
    )
    known = ~np.isnan(myers.overall)
    digits = batch.take(known).table(sex=sex, digit=np.arange(10)[None], percent=myers.digits[known])
    return {"quality": table, "digit_preference": digits, "problems": _heaped(batch, counts, sex, limit)}


def _myers(counts: np.ndarray) -> tuple[quality.Preference, np.ndarray]:
    """Over as many decades as the single ages allow, with the last age of those."""
    overall, digits, last = (np.full((len(counts), *more), np.nan) for more in ((), (10,), ()))
    for end in _MYERS_ENDS:
        found = quality.myers(counts, (10, end))
        able = ~np.isnan(found.overall)
        overall[able], digits[able], last[able] = found.overall[able], found.digits[able], end
    return quality.Preference(overall, digits), last


def _whipple_error(counts: np.ndarray) -> np.ndarray:
    """Of 500 times a binomial share of a fifth."""
    return 200 / np.sqrt(counts[:, _FIRST_AGE : _LAST_AGE + 1].sum(axis=1))


def _heaped(batch: Batch, counts: np.ndarray, sex: str, limit: float) -> pd.DataFrame:
    """Rounded years of birth heap on other digits than 0 and 5, so each pair of digits is tried."""
    shifts = np.arange(-2, 3)
    windows = np.stack([np.roll(counts, -shift, axis=1)[:, : _LAST_AGE + 1] for shift in shifts], axis=1)
    index = quality.whipple(windows)
    # A cohort that a war or a boom has marked is one peak, where rounding makes a peak every five years.
    fives = windows[..., _FIRST_AGE:].reshape(len(counts), len(shifts), -1, 5)
    regular = (fives[..., 2] > fives.mean(axis=-1)).sum(axis=-1) >= _FEWEST_PEAKS
    beyond_chance = index > 100 + _STANDARD_ERRORS * _whipple_error(counts)[:, None]
    marked = np.where(regular & beyond_chance & (index >= limit), index, 0)
    digit, excess = shifts[marked.argmax(axis=1)] % 5, marked.max(axis=1)
    messages = [
        f"Ages that end in {d} or {d + 5} hold {value / 100:.2f} times their share of adults. "
        "The setting `smooth_ages` evens them out."
        for d, value in zip(digit[excess > 0], excess[excess > 0], strict=True)
    ]
    return batch.problems(excess > 0, "age_heaping", messages, sex=sex)


def _missed(shard: Shard, sex: str, found: Tables, limit: float) -> pd.DataFrame:
    """Flag uncorrected deaths that fall short by every method of two censuses whose conditions hold."""
    if "combined" not in found.get("completeness", ()):
        return stack([])
    held = registration.within_conditions(found)
    held["highest"] = held[_TWO_CENSUS_METHODS].max(axis=1).where(held["combined"].notna())
    if not (held["highest"] < limit).any():
        return stack([])
    uncorrected = [batch.take(registration.divisors(batch, sex) == 1) for batch in shard]
    rows = registration.by_population(uncorrected, sex, held, "highest")
    rows = rows[rows["highest"] < limit]
    messages = [
        f"At most {share:.0%} of adults' deaths seem to be registered, unless many adults emigrated. "
        "The setting `correct_deaths` allows for it."
        for share in rows["highest"]
    ]
    return problems(rows["location"], rows["year"], "deaths_incomplete", messages, sex=sex)
