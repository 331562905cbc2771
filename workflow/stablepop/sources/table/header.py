"""Find a table's header, and what each column holds and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from stablepop.sources.table.labels import sex_of_word
from stablepop.sources.table.words import is_missing, plain

KEYS = ("location", "year", "sex", "age")
COUNTS = ("population", "exposure", "deaths", "births", "women")
RATES = ("death_rate", "fertility_rate", "sex_ratio_at_birth")
VALUES = (*COUNTS, *RATES)
PLACES = ("location", "province", "code", "country", "name", "region")
"""The columns that can tell the location, best first."""

# Names are given without accents and without the words of _FILLER.
_NAMES = {
    "location": "location, loc, place, area, geo, ref area, territory, geography, entity, lugar, ubicacion, "
    "localizacion, territorio, zona, lieu, localisation, territoire, zone, location code, emplacement",
    "province": "province, state, district, county, department, municipality, city, canton, prefecture, "
    "provincia, estado, departamento, municipio, distrito, entidad, entidad federativa, comuna, localidad, "
    "comunidad autonoma, departement, commune, localite",
    "code": "iso, iso3, iso2, iso3c, iso code, iso3 code, iso2 code, m49, country code, un code, loc id, "
    "codigo pais, code pays",
    "country": "country, country name, country or area, nation, pais, pays",
    "name": "name, location name, nombre, nom",
    "region": "region, continent, continente",
    "year": "year, yr, period, time, time period, calendar year, reference year, year or period, ano, anio, "
    "anyo, periodo, annee, an, periode",
    "period_years": "period years, period length",
    "sex": "sex, gender, sexo, genero, sexe, genre",
    "age": "age, ages, age group, age groups, age grp, age class, age band, age range, age interval, "
    "age start, age years, age group years, age mother, mother age, edad, edades, grupo edad, "
    "grupos edad, grupo edades, grupo etario, rango edad, edad anos, edad madre, groupe age, groupe ages, "
    "classe age, tranche age, age ans, age annees, age revolu, age mere",
    "kind": "kind",
    "children_ever_born": "children ever born, parity, ceb, hijos nacidos vivos, hijos tenidos, paridez, "
    "enfants nes vivants, parite",
    "population": "population, pop, populations, mean population, average population, population size, "
    "inhabitants, poblacion, poblacion media, pob, habitantes, population moyenne, effectif, effectifs, "
    "habitants",
    "exposure": "exposure, exposures, person years, exposicion, anos persona, exposition, personnes annees",
    "deaths": "deaths, death, defunciones, muertes, fallecidos, fallecimientos, decesos, deces, morts",
    "death_rate": "death rate, death rates, mortality rate, mortality, mx, nmx, n mx, asdr, asmr, "
    "tasa mortalidad, tasas mortalidad, mortalidad, taux mortalite, mortalite",
    "births": "births, birth, live births, nacimientos, nacidos, nacidos vivos, naissances, "
    "naissances vivantes",
    "fertility_rate": "fertility rate, fertility rates, fertility, asfr, fx, nfx, n fx, tasa fecundidad, "
    "tasas fecundidad, fecundidad, tasa fertilidad, taux fecondite, fecondite",
    "sex_ratio_at_birth": "sex ratio birth, srb, razon sexos nacer, razon sexo nacer, "
    "razon masculinidad nacer, relacion masculinidad nacer, indice masculinidad nacer, "
    "razon sexos nacimiento, rapport masculinite naissance, sex ratio naissance",
    "remark": "note, notes, comment, comments, remark, remarks, source, sources, footnote, footnotes, id, "
    "index, row, unnamed, nota, notas, fuente, comentario, comentarios, observaciones, remarque, "
    "remarques, commentaire, commentaires",
}
_FIELDS = {name.replace(" ", ""): field for field, names in _NAMES.items() for name in names.split(",")}
_FILLER = re.compile(
    r"\b(?:of|the|in|at|by|de|del|la|le|en|al|a|d|l|du|des|number|numero|no|count|counts|persons|people"
    r"|personas|personnes(?! annees)|mid ?year|age specific|especificas?|por edad|par age|nombre(?= d))\b"
)
_UNITS = [
    (r"(?:\bper|\bpor(?: cada)?|\bpour|/) ?100[ ,.']?000|\bper 100 ?k\b", -5),
    (r"(?:\bper|\bpor(?: cada)?|\bpour|/) ?10[ ,.']?000", -4),
    (r"(?:\bper|\bpor(?: cada)?|\bpour|/) ?(?:1[ ,.']?000|thousand|mille|mil)\b|‰", -3),
    (r"(?:\bper|\bpor(?: cada)?|\bpour|/) ?(?:100|cent|ciento)\b|%", -2),
    (r"\bthousands?\b|\bmiles\b|\bmilliers\b|\b1?[,']?000s\b|'000\b|\(1?[ ,.]?000\)", 3),
    (r"\bmillions?\b|\bmillones\b", 6),
]
_DENOMINATOR = r" ?(?:(?:wom[ae]n|person)(?:[ -]years?)?|girls?|population|mujeres|habitant\w+|femmes|filles)"
_RATE_OF = {"deaths": "death_rate", "births": "fertility_rate"}


class Column(NamedTuple):
    text: str
    field: str = ""  # empty where the name is not known
    sex: str = ""  # where each sex has a column of its own
    power: int = 0
    """The cells times ten to this power are persons, or rates per person."""


@dataclass
class Header:
    columns: list[Column]
    row: int  # of the names, from 0
    data_row: int
    title: str

    @property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns}

    @property
    def score(self) -> int:
        return len(self.fields - {"", "remark"})


def column(text: str) -> Column:
    name = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_|(?<=per)(?=\d)", " ", text[:200]))
    name, power = split_unit(name)
    # A footnote's mark, and the number that pandas gives to a column without a name.
    name = re.sub(r"[(\[]\w[)\]]$|(?<=unnamed): \d+|\bper" + _DENOMINATOR, " ", name)
    words = _FILLER.sub(" ", " ".join(re.findall(r"[^\W_]+", name))).split()
    field, sex = _FIELDS.get("".join(words), ""), ""
    if not field:
        sexes = [word for word in words if sex_of_word(word)]
        if len(sexes) == 1 or sexes == ["both", "sexes"]:
            sex = sex_of_word(sexes[0])
            field = _FIELDS.get("".join(word for word in words if word not in sexes), "")
            if field not in VALUES:
                return Column(text, sex=sex if words == sexes else "", power=power)
    if power < 0:
        field = _RATE_OF.get(field, field)
    if power and field not in (RATES if power < 0 else COUNTS):
        return Column(text)
    return Column(text, field, sex, power)


def split_unit(name: str) -> tuple[str, int]:
    """A plain name without the unit that it states, and that unit as a power of ten."""
    for pattern, power in _UNITS:
        rest, found = re.subn(f"(?:{pattern})(?:{_DENOMINATOR})?", " ", name)
        if found:
            return rest, power
    return name, 0


def find_header(rows: Sequence[Sequence[str]]) -> Header | None:
    """The row of the first ones that names most columns, if it names enough of them for a table."""
    best = None
    for number, row in enumerate(rows):
        if sum(bool(re.search(r"[^\W\d]", cell)) for cell in row) < 2 or len(row) > 2000:
            continue
        header = _at(rows, number)
        if best is None or header.score > best.score:
            best = header
        if best.fields >= set(KEYS) and best.fields & set(VALUES):
            break
    if best is None:
        return None
    keys = len(best.fields & set(KEYS[1:])) + bool(best.fields & set(PLACES))
    return best if keys >= 3 or (keys and best.fields & set(VALUES)) else None


def _at(rows: Sequence[Sequence[str]], number: int) -> Header:
    names, data_row = list(rows[number]), number + 1
    columns = [column(name) for name in names]
    if data_row < len(rows) and _continues(columns, rows[data_row]):
        below = list(rows[data_row])
        names += [""] * (len(below) - len(names))
        columns = _joined(names, below + [""] * (len(names) - len(below)))
        data_row += 1
    elif number and any(each.sex and not each.field for each in columns):
        above = list(rows[number - 1])
        columns = _joined(above + [""] * (len(names) - len(above)), names)
    if any(each.field == "children_ever_born" for each in columns):
        columns = [
            each._replace(field="women", sex="") if each.sex == "female" and not each.field else each
            for each in columns
        ]
    title = " ".join(cell for row in rows[:number] for cell in row if cell)
    return Header(columns, number, data_row, title)


def _continues(columns: list[Column], row: Sequence[str]) -> bool:
    """Whether the row below the names gives units or sexes."""
    cells = [(each.field, cell) for each, cell in zip(columns, row, strict=False) if cell]
    return any(field in VALUES and not is_missing(cell) for field, cell in cells) and not any(
        re.search(r"\d", split_unit(plain(cell))[0]) and not (field == "age" and "(" in cell)
        for field, cell in cells
    )


def _joined(upper: list[str], lower: list[str]) -> list[Column]:
    """The columns of a header in two rows, where one name may span the columns of both sexes."""
    columns, group = [], ""
    for top, bottom in zip(upper, lower, strict=False):
        group = top or group
        first, second = column(top), column(bottom)
        if first.field and first.field not in VALUES:
            columns.append(first)
        elif second.field and not first.field and not first.sex:
            columns.append(second)
        elif first.field and not second.sex and not split_unit(plain(bottom))[1]:
            # An unread unit with a number in it may change the scale, so the column is not known.
            columns.append(Column(f"{top} {bottom}") if re.search(r"\d|hundred", bottom) else first)
        else:
            columns.append(column(f"{group if bottom else top} {bottom}".strip()))
    return columns
