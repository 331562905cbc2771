"""Which columns of a header are read, and whether they are enough."""

from stablepop.errors import InputError, did_you_mean
from stablepop.sources.table.header import KEYS, PLACES, VALUES, Column, split_unit
from stablepop.sources.table.sheet import Sheet
from stablepop.sources.table.words import plain, quoted

_BY_AGE = {"population", "exposure", "deaths", "death_rate", "births", "fertility_rate"}
_OF_EITHER_SEX = {"population", "exposure", "deaths", "death_rate"}
_DOCUMENTED = (*KEYS, *VALUES, "name", "region", "kind", "period_years", "children_ever_born")


def choose(sheet: Sheet, given: set[str]) -> tuple[dict[int, Column], list[tuple[str, str]]]:
    """The columns to read by position, and the code and message of each doubt about the header.

    `given` are the keys that the sheet's name supplies.
    """
    columns, line = sheet.header.columns, sheet.header_line
    has_sex = "sex" in sheet.header.fields | given
    split = {each.field for each in columns if each.sex in ("female", "male")}
    used: dict[int, Column] = {}
    unknown = []
    for position, each in enumerate(columns):
        if each.field == "births" and each.sex in ("female", "male"):
            raise sheet.error(
                line,
                f"{quoted(each.text)} is ambiguous: it may give the sex of the child or of the parent",
                "Give children of both sexes, by age of mother, in one column named births.",
            )
        total = each.sex == "both" or (not each.sex and each.field in split)
        if each.field == "remark" or not each.text or (total and not has_sex and each.field in split):
            continue
        if not each.field or (each.sex in ("female", "male") and has_sex):
            unknown.append(each.text)
            continue
        each = each._replace(sex="") if total else each
        for other in used.values():
            if (other.field, other.sex) == (each.field, each.sex):
                if each.field == "code":  # ISO2 beside ISO3
                    break
                cause = f"the columns {quoted(other.text)} and {quoted(each.text)} both give {each.field}"
                raise sheet.error(line, cause, "Remove or rename one.")
        else:
            used[position] = each
    if error := _lacking(sheet, list(used.values()), given, unknown):
        raise error

    where = sheet.where(line)
    doubts = [
        ("column_ignored", f"{where}: the column {quoted(name)} is not read. {_nearest(name)}".strip())
        for name in unknown
    ]
    if split_unit(plain(sheet.header.title))[1] and not any(each.power for each in used.values()):
        message = (
            f"{where}: the text above the header mentions a unit, which is not applied. If it holds, put it "
            "in the column's name, as in 'population (thousands)'; if not, remove it."
        )
        doubts.append(("unit_in_title", message))
    return used, doubts


def _nearest(name: str) -> str:
    return did_you_mean(name, _DOCUMENTED)


def _lacking(sheet: Sheet, used: list[Column], given: set[str], unknown: list[str]) -> InputError | None:
    fields = {each.field for each in used} | given
    needs_sex = any(each.field in _OF_EITHER_SEX and not each.sex for each in used)
    parity = {"children_ever_born", "women"}
    lacking = [
        name
        for name, absent in {
            "location": not fields & set(PLACES),
            "year": "year" not in fields,
            "sex": needs_sex and "sex" not in fields,
            "age": bool(fields & _BY_AGE) and "age" not in fields,
            **{name: bool(fields & parity) and name not in fields for name in sorted(parity)},
            "population, deaths or births": not fields & set(VALUES),
        }.items()
        if absent
    ]
    if not lacking:
        return None
    remedy = "Add it; `stablepop init` writes an example."
    if unknown:
        names = [f"{quoted(name)}. {_nearest(name)}".strip() for name in unknown[:8]]
        remedy = f"Add it, or rename a column that is not known: {' '.join(names)}"
    if any(each.sex and not each.field for each in sheet.header.columns):
        remedy = "With a column for each sex, name the measure too, as in 'population female'."
    return sheet.error(sheet.header_line, f"there is no column for {', nor for '.join(lacking)}", remedy)
