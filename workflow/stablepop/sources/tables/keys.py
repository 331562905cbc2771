"""From a cube's dimensions, its title and its description to the keys of each number."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from stablepop.errors import quoted
from stablepop.sources.tables import roles, title
from stablepop.sources.tables.ages import Form, ages
from stablepop.sources.tables.arrange import SECTION
from stablepop.sources.tables.cube import Cube, Labels, determines
from stablepop.sources.tables.description import Description
from stablepop.sources.tables.mixed import split
from stablepop.sources.tables.phrases import MEASURES, OTHER, PLACES, facts, sexes
from stablepop.sources.tables.places import UNHEADED, country_of
from stablepop.sources.tables.roles import FURTHER, MIXED
from stablepop.sources.tables.times import is_time, times
from stablepop.sources.tables.title import Found, Title
from stablepop.sources.tables.words import is_total

_BY_SEX = {"population", "exposure", "deaths", "death_rate", "qx", "lx"}
_STATED = ("year", "period_years", "sex")


@dataclass
class Keyed:
    """A cube whose dimensions have roles."""

    cube: Cube
    dimensions: dict[str, list[Labels]]
    """By role. Where several have one, a number takes the first label that it has."""
    fixed: dict[str, Found]
    """The roles that have one label."""
    title: Title
    tidy: bool
    """Whether each key has a column under its name, and each measure too.

    Such a table is taken at its word.
    """
    places: list[tuple[str, Labels]] = field(default_factory=list)
    """The dimensions of places with their kinds, the best first."""
    unread: list[str] = field(default_factory=list)
    guessed: str = ""
    """The name of a dimension that is taken for places only because nothing else names one."""


def keyed(cube: Cube, given: Description, assumed: Description) -> Keyed:
    cube = _with_parity(cube)
    numbered = cube.numbered()
    among = numbered if numbered.any() and not numbered.all() else None
    used = {id(each): each.used(None if each.across else among) for each in cube.dimensions}
    by_role = defaultdict(list)
    ranked = [(roles.role(each, used[id(each)]), each) for each in cube.dimensions]
    for (name, _), each in sorted(ranked, key=lambda pair: pair[0].strength, reverse=True):
        by_role[name].append(each)
    _one_of_each(by_role, used)
    places = [
        (name, each) for role, each in sorted(ranked, key=_rank_of_place) if (name := role.name) in PLACES
    ]
    lowest = next(each for each in cube.dimensions if each.across)
    tidy = _is_tidy(cube, lowest, by_role, any(not each.across for _, each in places))
    if tidy and not any(not each.across and facts(each.meant).key == "measure" for each in by_role[MIXED]):
        by_role[FURTHER] += by_role.pop("width", [])
    if not any(
        facts(text).measure == "women_by_parity" for each in by_role[MIXED] for text in each.texts[:400]
    ):
        by_role[FURTHER] += by_role.pop("children_ever_born", [])

    captions, unread = [], []
    _set_aside_mixed(by_role, used, tidy)
    weak = [each for role, each in ranked if role.strength == roles.UNREADABLE and not tidy]
    taken = {
        role
        for role in ("year", "sex", "age")
        if any(not _is_section(each) and not _among(each, weak) for each in by_role[role])
    }
    for each in by_role.pop(MIXED):
        texts = used[id(each)]
        if (
            len(texts) == 1
            and each is not lowest
            and not _is_section(each)
            and facts(each.meant).key != "unit"
            and each.codes.all()
        ):
            captions += texts
            continue
        parts, passed = split(each, texts, taken, tidy=tidy)
        unread += passed
        if age := parts.get("age"):
            parts["age"] = age.renamed([given.labels.get(text, text) for text in age.texts])
        for role, part in parts.items():
            # Codes that cannot be read yield to the labels beside them.
            codes = [other for other in by_role[role] if role != FURTHER and _among(other, weak)]
            by_role[role] = [*(other for other in by_role[role] if not _among(other, codes)), part]
            by_role[FURTHER] += codes
    for role in ("year", "age"):
        for each in [each for each in by_role[role] if each.across]:
            if strays := _strays(role, each):
                by_role["measure"].append(each.renamed([OTHER * (text in strays) for text in each.texts]))
                unread += strays
    # In a column of ages may stand a row such as `Median age`.
    for each in [each for each in by_role["age"] if not each.across and not tidy]:
        if strays := [text for text in _strays("age", each) if facts(text).measure == OTHER]:
            by_role["measure"].append(each.renamed([OTHER * (text in strays) for text in each.texts]))
    by_role["sex"] = [_in_words(each) for each in by_role["sex"]]
    by_role["date"] = [_as_days(each, by_role["year"]) for each in by_role["date"]]

    said = title.read(cube, captions)
    dimensions = {
        role: sorted(own, key=lambda each: each.across)
        for role, own in by_role.items()
        if own and role not in PLACES
    }
    table = Keyed(cube, dimensions, _fixed(cube, dimensions, said, assumed), said, tidy, places, unread)
    _find_places(table, used, given, assumed)
    for role in _STATED:
        if text := getattr(given, role):
            _state(table, role, sexes([text], "")[0] if role == "sex" else text)
    if day := given.day():
        table.fixed["date"] = Found("{}-{}".format(*day), "the description")
        dimensions.pop("date", None)
        if "year" not in dimensions and not given.year and (written := facts(given.date).times):
            table.fixed["year"] = Found(written[0], "the description")
    return table


def _with_parity(cube: Cube) -> Cube:
    """Beside the number of children ever born, `women` is a measure."""
    if not any(facts(each.meant).key == "children_ever_born" for each in cube.dimensions):
        return cube

    def meaning(text: str) -> str:
        said = facts(text)
        return (
            f"women by parity{' (thousands)' * (said.power == 3)}"
            if said.sex == "female" and not (said.measure or said.rest)
            else text
        )

    return replace(
        cube,
        dimensions=[
            each.renamed(list(map(meaning, each.texts))) if each.across else each for each in cube.dimensions
        ],
    )


def _among(dimension: Labels, others: list[Labels]) -> bool:
    return any(dimension is other for other in others)


def _is_section(dimension: Labels) -> bool:
    return dimension.name.startswith(SECTION) and not dimension.heading


def _one_of_each(by_role: dict[str, list[Labels]], used: dict[int, list[str]]) -> None:
    """Of several dimensions of years, ages or sexes, the others are further ones.

    Most prove to be its codes.
    """
    if not by_role["year"]:
        by_role["year"], by_role["date"] = by_role["date"], []
    for role in ("year", "age", "sex"):
        candidates = by_role[role]
        if role == "age" and len(candidates) > 1:
            # A code such as 15 for `Under 15 years` says less than its label.
            worded = [each for each in candidates if not all(text.isdecimal() for text in used[id(each)])]
            witnessed = [each for each in worded if facts(each.meant).key == facts(candidates[0].meant).key]
            candidates.sort(key=lambda each: not (witnessed and each is witnessed[0]))
        # Sections go on from a heading that stands above the first of them.
        joined = 1 + (
            len(candidates) > 1
            and any(map(_is_section, candidates[:2]))
            and any(each.across for each in candidates[:2])
        )
        by_role[role], by_role[FURTHER] = candidates[:joined], by_role[FURTHER] + candidates[joined:]


def _set_aside_mixed(by_role: dict[str, list[Labels]], used: dict[int, list[str]], tidy: bool) -> None:
    """Columns of labels that say nothing new: codes beside their labels, and any where headings name the
    measures.
    """
    down = [each for each in by_role[MIXED] if not each.across and facts(each.meant).key != "unit"]
    down.sort(key=lambda each: -sum(bool(facts(text).measure) for text in used[id(each)][:400]))
    kept: list[Labels] = []
    for each in down:
        twin = len(used[id(each)]) > 1 and any(
            determines(each.codes, other.codes) and determines(other.codes, each.codes) for other in kept
        )
        if twin or (tidy and not by_role["width"]):
            by_role[MIXED] = [other for other in by_role[MIXED] if other is not each]
            by_role[FURTHER].append(each)
        else:
            kept.append(each)


def _rank_of_place(pair: tuple[roles.Role, Labels]) -> tuple[float, int, int]:
    role, dimension = pair
    finest = -len(dimension.texts) * (role.name == "province")
    return (-role.strength[0], PLACES.index(role.name), finest) if role.name in PLACES else (0, 0, 0)


def _is_tidy(cube: Cube, lowest: Labels, by_role: dict[str, list[Labels]], has_place: bool) -> bool:
    def is_named(role: str) -> bool:
        return any(not each.across and facts(each.heading).exact for each in by_role[role][:1])

    across = [text for each in cube.dimensions if each.across for text in each.texts]
    measures = [each for each in map(facts, across) if each.measure in MEASURES and not each.rest]
    # Under a measure's name may stand a column for each sex.
    measures += [
        each for text in lowest.texts if (each := facts(text)).sex and len(across) > len(lowest.texts)
    ]
    tab = cube.site.tab
    return (
        (any(each.measure for each in measures) or bool(by_role["width"] or by_role["children_ever_born"]))
        and (has_place or (len(tab) > 2 and country_of(tab) != ""))
        and (is_named("year") or is_time(tab))
        and (is_named("age") or not by_role["age"])
        and (
            is_named("sex")
            or any(each.sex for each in (facts(tab), *measures))
            or not _BY_SEX & {each.measure for each in measures}
        )
        and not any(facts(text).age and not facts(text).rest for text in lowest.texts)
    )


def _strays(role: str, dimension: Labels) -> list[str]:
    """Labels among the years or ages that head something else, such as `Median age` or `Change 2010-2020`."""
    texts = dimension.texts
    read = times(texts) if role == "year" else [age.form is not Form.UNREADABLE for age in ages(texts)]
    return [
        text
        for text, found in zip(texts, read, strict=True)
        if text
        and not found
        and not is_total(text)
        and (facts(text).measure or role == "year" or not re.search(r"\d", text))
    ]


def _in_words(sex: Labels) -> Labels:
    return sex.renamed(
        [found or text for found, text in zip(sexes(sex.texts, sex.meant), sex.texts, strict=True)]
    )


def _as_days(date: Labels, years: list[Labels]) -> Labels:
    """A column of dates as months and days.

    One that is not of the rows' years, such as a download's, is none.
    """
    dated = times(date.texts)
    if not any(dated):
        return date
    if years and years[0].across == date.across:
        own = date.each([each.first if each else 0 for each in dated], int)
        given = years[0].each([each.first if each else 0 for each in times(years[0].texts)], int)
        dated = dated if ((own == 0) | (own == given)).all() else [None] * len(dated)
    return date.renamed(["{}-{}".format(*each.day) if each and each.day else "" for each in dated])


def _fixed(
    cube: Cube, dimensions: dict[str, list[Labels]], said: Title, assumed: Description
) -> dict[str, Found]:
    fixed = dict(said.facts)
    for each in reversed(cube.dimensions):
        heading, where = facts(each.meant), f"the heading {quoted(each.heading)}"
        if heading.day and heading.key in ("year", "age"):
            fixed["date"] = Found("{}-{}".format(*heading.day), where)
        if (
            heading.parent
            and heading.key == "age"
            and any(each.heading == own.heading for own in dimensions.get("age", ()))
        ):
            fixed["parent"] = Found(heading.parent, where)
    day = assumed.day()
    by_assumption = {
        "year": assumed.year or "".join(facts(assumed.date).times[:1]),
        "period_years": assumed.period_years,
        "sex": sexes([assumed.sex], "")[0],
        "measure": assumed.measure,
        "date": "{}-{}".format(*day) if day else "",
    }
    fixed = {role: Found(text, "`assume`") for role, text in by_assumption.items() if text} | fixed
    # What the title says of a key holds only for the rows above the first section.
    for role in ("year", "sex", "age"):
        if not all(map(_is_section, dimensions.get(role, ()))):
            fixed.pop(role, None)
    return fixed


def _state(table: Keyed, role: str, text: str) -> None:
    """A key that the description gives. Of a dimension with several labels it can only choose one."""
    for each in table.dimensions.get(role, ()):
        if len(each.used()) > 1 and role != "period_years":
            same = _same_times(each.texts, text) if role == "year" else [own == text for own in each.texts]
            if not each.each(same, bool).any():
                cause = f"the description gives the {role} {quoted(text)}, but the table has its own"
                raise table.cube.site.error(
                    None, cause, f"Remove `{role}`, or give one of: {', '.join(each.used()[:12])}."
                )
            table.dimensions.setdefault("measure", []).append(
                each.renamed([OTHER * (not own) for own in same])
            )
            return
    table.dimensions.pop(role, None)
    table.fixed[role] = Found(text, "the description")


def _same_times(texts: list[str], text: str) -> list[bool]:
    wanted = times([text])[0]
    return [bool(each and wanted) and each[:2] == wanted[:2] for each in times(texts)]  # type: ignore[index]


def _find_places(table: Keyed, used: dict[int, list[str]], given: Description, assumed: Description) -> None:
    """A dimension that no heading explains is one of places if its labels or the title say so."""
    further = table.dimensions.get(FURTHER, [])
    candidates = [(each, used[id(each)]) for each in further if id(each) in used]
    candidates.sort(key=lambda pair: -len(pair[1]))
    by_place = any(set(each.keys) & set(PLACES) for each in table.title.lines)
    unplaced = not (given.location or assumed.location or "location" in table.fixed)
    for test in (
        ()
        if table.places
        else (
            roles.look_like_places,
            lambda each, texts: (
                (by_place or unplaced)
                and not each.heading
                and len(texts) > 1
                and roles.may_be_places(each, texts)
            ),
        )
    ):
        if found := next((each for each, texts in candidates if test(each, texts)), None):
            further[:] = [each for each in further if each is not found]
            table.places = [(UNHEADED, replace(found, meant=""))]
            table.guessed = "" if by_place or test is roles.look_like_places else found.name
            break
    if given.location:
        table.fixed["location"] = Found(given.location, "the description")
    elif assumed.location:
        table.fixed.setdefault("location", Found(assumed.location, "`assume`"))
