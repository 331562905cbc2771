"""Years whose rates should not be taken to last: a war, an epidemic, a sudden dip in births."""

import numpy as np
import pandas as pd

from stablepop.demography._arrays import ratio
from stablepop.sources.observations import SEXES
from stablepop.stages.batch import Batch, Shard, by_age, problems, timeline

_NEIGHBOURS = 3
_YEARS_LOST, _LIFE_REACH = 2, 10
_FERTILITY_CHANGE, _FERTILITY_REACH = 0.2, 3
_EXCESS_OF_MEN = 8
_MEASURES = [*SEXES, "tfr", "excess"]


def unusual_years(shard: Shard, chosen: pd.DataFrame) -> pd.DataFrame:
    """A note for each of the `chosen` rows of the shard's index that stands out."""
    rows = timeline.index([batch.adding(_measures(batch)) for batch in shard], *_MEASURES)
    own = rows.loc[chosen.index]
    said = pd.Series("", own.index, dtype=object)

    def say(where: pd.Series, values: pd.Series, text: str) -> None:
        said[where] += values[where].map(text.format).astype(object)

    for sex in SEXES:
        lost = _usual(rows, sex, _LIFE_REACH, progress=1).loc[own.index] - own[sex]
        say(
            lost > _YEARS_LOST,
            lost,
            f"{sex} life expectancy is {{:.1f}} years lower than in the years nearby; ",
        )
    change = own["tfr"] / _usual(rows, "tfr", _FERTILITY_REACH).loc[own.index] - 1
    say(change.abs() > _FERTILITY_CHANGE, change, "fertility differs by {:+.0%} from the years nearby; ")
    say(own["excess"] > _EXCESS_OF_MEN, own["excess"], "men of 15-34 die at {:.0f} times the women's rate; ")
    own, said = own[said != ""], said[said != ""]
    messages = [
        f"The base year is unusual: {text[:-2]}. The projection carries that on; "
        "`projection.base_years` chooses another year."
        for text in said
    ]
    return problems(own["location"].to_numpy(), own["year"].to_numpy(), "unusual_base_year", messages)


def _measures(batch: Batch) -> dict[str, np.ndarray]:
    young = (batch.classes >= 15) & (batch.classes < 35)
    women, men = (by_age.death_rates(batch, sex, batch.classes)[:, young].sum(axis=-1) for sex in SEXES)
    return {
        **{sex: by_age.person_years(batch, sex).sum(axis=-1) for sex in SEXES},
        "tfr": batch.step * batch["fertility_female"].sum(axis=-1),
        "excess": ratio(men, women),
    }


def _usual(rows: pd.DataFrame, measure: str, reach: float, progress: float = 0) -> pd.Series:
    """The median of the last few periods; without any, of the next few, less their yearly `progress`."""
    by_location = rows.groupby("location")[["date", measure]]

    def median(direction: int) -> pd.Series:
        values = []
        for distance in range(1, _NEIGHBOURS + 1):
            other = by_location.shift(direction * distance)
            years = other["date"] - rows["date"]
            values.append((other[measure] - progress * years.clip(lower=0)).where(years.abs() <= reach))
        return pd.concat(values, axis="columns").dropna(how="all").median(axis="columns")

    return median(1).combine_first(median(-1)).reindex(rows.index)
