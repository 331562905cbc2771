"""The sentences that open the page."""

import pandas as pd
from markupsafe import Markup

from stablepop.report.page.units import as_shown
from stablepop.report.view import CAUSES, Reading, number, period, when

_NAMED = 3
"""Populations named at each end of the ranking."""
_SPOKEN = dict(zip(CAUSES, ("past fertility", "past mortality", "migration", "inherited ages"), strict=True))


def question(reading: Reading) -> str:
    one = reading.indicators["location"].nunique() == 1
    subject = "this population" if one else "these populations"
    whom = "people" if "e0_male" in reading.measures else "women"
    questions: dict[str | None, str] = {
        "dissimilarity": f"How far from stable {'is' if one else 'are'} {subject}?",
        "r_lotka": f"Where do the rates of {subject} lead?",
        "e0_female": f"How long do {whom} live in {subject}?",
        "e0_both": f"How long do people live in {subject}?",
        "e0_male": f"How long do men live in {subject}?",
    }
    return reading.settings["page"]["title"] or questions.get(reading.headline, "Results")


def sentences(reading: Reading) -> list[Markup]:
    if reading.headline is None:
        return [Markup('No indicator could be computed. The <a href="#problems">problems</a> say why.')]
    parts = [
        _ends(reading, reading.headline),
        _chance(reading),
        _causes(reading),
        _movement(reading, reading.headline),
        _growth(reading),
    ]
    return [part for part in parts if part]


def _ends(reading: Reading, measure: str) -> Markup:
    rows, (column, factor) = reading.cross_section, as_shown(reading.column(measure))
    dated = rows["year"].nunique() > 1
    opening = f"In the years nearest to {reading.year}" if dated else f"In {when(rows)}"
    if (rows["kind"] == "projection").all():
        opening += ", as projected"

    def named(some: pd.DataFrame) -> Markup:
        links = [
            Markup("{} ({}{}{})").format(
                _link(row),
                "Δ\N{NO-BREAK SPACE}" if measure == "dissimilarity" else "",
                number(factor * row[measure], column.digits),
                f" in {period(row['year'], row['period_years'])}" if dated else "",
            )
            for _, row in some.iterrows()
        ]
        return _listed(links)

    if len(rows) == 1:
        row = rows.iloc[0]
        text = (
            "{0}, {1} was {2} {3} from its stable age structure."
            if measure == "dissimilarity"
            else "{0}, {4} in {1} was {2} {3}."
        )
        value = number(factor * row[measure], column.digits)
        return Markup(text).format(opening, _link(row), value, column.unit, _lower(column.label))
    count = min(_NAMED, len(rows) // 2)
    low, high = named(rows.head(count)), named(rows.iloc[::-1].head(count))
    if measure == "dissimilarity":
        text = (
            "{0}, {1} {3} <strong>nearest to stability</strong>. {2} {3} <strong>farthest</strong> from it."
        )
        return Markup(text).format(opening, low, high, "was" if count == 1 else "were")
    text = "{}, {} ({}) was <strong>highest</strong> in {}, and <strong>lowest</strong> in {}."
    return Markup(text).format(opening, _lower(column.label), column.unit, high, low)


def _chance(reading: Reading) -> Markup:
    """How much of Δ may be chance, where the counts are registered."""
    if "dissimilarity_se" not in reading.measures:
        return Markup()
    rows = reading.cross_section.dropna(subset=["dissimilarity_se"])
    if len(rows) == len(reading.cross_section) == 1:
        error, level = (number(rows[f"dissimilarity_{name}"].iloc[0], 1) for name in ("se", "by_chance"))
        text = "Its standard error is {}. Chance alone would give a stable population of that size a Δ of {}."
        # In a large population both round to nothing.
        return Markup(text).format(error, level) if float(error) else Markup()
    near = (rows["dissimilarity"] < 2 * rows["dissimilarity_by_chance"]).sum()
    if not near:
        return Markup()
    text = "In {} counted populations, Δ is under twice what <strong>chance alone</strong> would give."
    return Markup(text).format(_share(near, len(rows)))


def _causes(reading: Reading) -> Markup:
    """What Δ comes from, where there are earlier years to tell by."""
    rows = reading.causes(reading.cross_section).query("since < year")
    if rows.empty:
        return Markup()
    if len(rows) == 1:
        row = rows.iloc[0]
        spoken = _SPOKEN | {"inherited": f"its age structure of {period(row['since'], row['period_years'])}"}
        first, *others = row[CAUSES].astype(float).sort_values(ascending=False).items()
        text = Markup("Of {} Δ, <strong>{}</strong> accounts for {} points, {}.").format(
            "its" if len(reading.cross_section) == 1 else Markup("{}’s").format(_link(row)),
            spoken[first[0]],
            number(first[1], 1),
            _listed([Markup("{} for {}").format(spoken[name], number(part, 1)) for name, part in others]),
        )
    else:
        (commonest, count), *others = rows[CAUSES].idxmax(axis="columns").value_counts().items()
        clause = Markup("The largest part of Δ comes from <strong>{}</strong> in {} populations")
        clauses = [clause.format(_SPOKEN[commonest], _share(count, len(rows)))]
        clauses += [Markup("from <strong>{}</strong> in {:,}").format(_SPOKEN[name], n) for name, n in others]
        text = Markup("{}.").format(_listed(clauses))
    gap = rows["longest_gap"].max()
    unseen = f"what happened between dates up to {gap} years apart"
    caveat = " Migration is a residual: it also holds errors in the data and {}."
    return text + Markup(caveat).format(unseen if gap > rows["period_years"].max() else "unrecorded crises")


def _movement(reading: Reading, measure: str) -> Markup:
    """The change up to the opening year, among the same locations throughout."""
    rows, (column, factor) = reading.ranked, as_shown(reading.column(measure))
    values = rows[rows["year"] <= reading.year].pivot(index="location", columns="year", values=measure)
    values = factor * values[values[reading.year].notna()]
    values = values.loc[:, 2 * values.count() >= len(values)]
    if reading.scattered or values.shape[1] < 2:
        return Markup()
    values = values[values.iloc[:, 0].notna()]
    medians = values.dropna(axis="columns").median()
    first, last = medians.index[[0, -1]]

    def at(year: int) -> str:
        some = rows[(rows["year"] == year) & rows["location"].isin(values.index)]
        return f"{number(medians[year], column.digits)} in {when(some)}"

    shown = medians.round(column.digits)
    verb = "went" if shown[last] == shown[first] else "rose" if shown[last] > shown[first] else "fell"
    label = "Δ" if measure == "dissimilarity" else _lower(column.label)
    if len(values) > 1:
        subject = f"The median {label}"
    elif len(reading.cross_section) > 1:
        subject = f"In {rows.loc[rows['location'] == values.index[0], 'name'].iloc[0]}, {label}"
    else:
        subject = f"Its {label}"
    text = f"{subject} {verb} from {at(first)} to {at(last)}"
    if shown.max() > shown[[first, last]].max():
        text += f", after a peak of {at(medians.idxmax())}"
    if len(values) > 1:
        rose = (values[last] > values[first]).sum()
        text += f". Over the whole span, {label} rose in {_share(rose, len(values))} locations"
        text += " that have both dates" * (len(values) < len(reading.cross_section))
    return Markup("{}.").format(text)


def _growth(reading: Reading) -> Markup:
    rows = reading.cross_section.dropna(subset=["r_lotka", "r_observed"])
    if rows.empty:
        return Markup()
    if len(rows) == 1:
        intrinsic, observed = rows.iloc[0][["r_lotka", "r_observed"]]
        return Markup(
            "If its rates lasted, it would come to {} by {} per 1,000 a year; its natural growth was {}."
        ).format(
            "shrink" if intrinsic < 0 else "grow",
            number(1000 * abs(intrinsic), 1),
            number(1000 * observed, 1),
        )
    shrinking = rows[rows["r_lotka"] < 0]
    growing = (shrinking["r_observed"] > 0).sum()
    text = f"If their rates lasted, {_share(len(shrinking), len(rows))} populations would come to shrink"
    if growing:
        some = (
            f"{'all' if growing == len(shrinking) else growing} of those"
            if len(shrinking) > 1
            else "that one"
        )
        text += f", though in {some}, female births still outnumbered deaths"
    return Markup("{}.").format(text)


def _listed(items: list[Markup]) -> Markup:
    return Markup(" and ").join(filter(None, [Markup(", ").join(items[:-1]), items[-1]]))


def _share(part: int, whole: int) -> str:
    if part == whole:
        return "both" if whole == 2 else f"all {whole:,}"
    if part == 0:
        return "neither of the two" if whole == 2 else f"none of the {whole:,}"
    return f"{part:,} of the {whole:,}"


def _lower(label: str) -> str:
    return label[0].lower() + label[1:]


def _link(row: pd.Series) -> Markup:
    return Markup('<a href="#profile" data-location="{}">{}</a>').format(row["location"], row["name"])
