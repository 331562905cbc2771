"""One known cube, written in random layouts, languages and file types, and read back equal."""

import csv
import io
import json
import random
from itertools import product
from typing import NamedTuple

import pytest

from stablepop.sources.observations import OPEN
from table_files import Read, workbook


class Language(NamedTuple):
    headings: str  # place, year, sex, age, a further dimension, measure, value
    sexes: str  # female, male, both
    measures: str  # population, deaths
    ages: str  # under 1, a range, the open group, all
    further: str  # its total, and two parts
    thousands: str
    source: str


LANGUAGES = [
    Language(
        "Region|Year|Sex|Age group|Marital status|Measure|Value",
        "Females|Males|Both sexes",
        "Population|Deaths",
        "Under 1 year|{} to {} years|{} years and over|All ages",
        "Total|Single|Married",
        "thousands",
        "Source",
    ),
    Language(
        "Provincia|Año|Sexo|Edad|Estado civil|Indicador|Valor",
        "Mujeres|Hombres|Ambos sexos",
        "Población|Defunciones",
        "Menos de 1 año|De {} a {} años|{} y más años|Todas las edades",
        "Total|Solteros|Casados",
        "miles",
        "Fuente",
    ),
    Language(
        "Département|Année|Sexe|Âge|État matrimonial|Indicateur|Valeur",
        "Femmes|Hommes|Ensemble",
        "Population|Décès",
        "Moins d'un an|{} à {} ans|{} ans ou plus|Tous âges",
        "Ensemble|Célibataires|Mariés",
        "en milliers",
        "Source",
    ),
    Language(
        "Município|Ano|Sexo|Faixa etária|Cor ou raça|Variável|Valor",
        "Mulheres|Homens|HM",
        "População|Óbitos",
        "Menor 1 ano|{} a {} anos|{} anos e mais|Total",
        "Total|Branca|Parda",
        "milhares",
        "Fonte",
    ),
    Language(
        "Bundesland|Jahr|Geschlecht|Altersgruppen|Familienstand|Merkmal|Anzahl",
        "weiblich|männlich|Insgesamt",
        "Bevölkerung|Gestorbene",
        "unter 1 Jahr|{} bis unter {2} Jahre|{} Jahre und mehr|Insgesamt",
        "Insgesamt|ledig|verheiratet",
        "in 1000",
        "Quelle",
    ),
    Language(
        "Territorio|Anno|Sesso|Età|Stato civile|Indicatore|Valore",
        "femmine|maschi|totale",
        "Popolazione|Decessi",
        "meno di 1 anno|{}-{} anni|{} anni e più|totale",
        "totale|celibi|coniugati",
        "migliaia",
        "Fonte",
    ),
    Language(
        "Regio's|Perioden|Geslacht|Leeftijd|Burgerlijke staat|Onderwerp|Waarde",
        "Vrouwen|Mannen|Totaal mannen en vrouwen",
        "Bevolking|Overledenen",
        "0 jaar|{} tot {2} jaar|{} jaar of ouder|Totaal leeftijd",
        "Totaal burgerlijke staat|Ongehuwd|Gehuwd",
        "x 1 000",
        "Bron",
    ),
    Language(
        "OMRÅDE|TID|KØN|ALDER|CIVILSTAND|TAVLE|INDHOLD",
        "Kvinder|Mænd|I alt",
        "Folketal|Døde",
        "0 år|{}-{} år|{} år og derover|I alt",
        "I alt|Ugift|Gift",
        "tusinde",
        "Kilde",
    ),
    Language(
        "region|år|kjønn|alder|sivilstand|statistikkvariabel|verdi",
        "Kvinner|Menn|Begge kjønn",
        "Folkemengde|Døde",
        "0 år|{}-{} år|{} år eller eldre|Alle aldre",
        "I alt|Ugift|Gift",
        "tusen",
        "Kilde",
    ),
    Language(
        "län|år|kön|ålder|civilstånd|tabellinnehåll|värde",
        "kvinnor|män|båda könen",
        "Folkmängd|Döda",
        "0 år|{}–{} år|{}+ år|totalt ålder",
        "samtliga|ogifta|gifta",
        "tusental",
        "Källa",
    ),
    Language(
        "Alue|Vuosi|Sukupuoli|Ikä|Siviilisääty|Tiedot|Arvo",
        "Naiset|Miehet|Yhteensä",
        "Väestö|Kuolleet",
        "0|{} - {}|{} -|Yhteensä",
        "Yhteensä|Naimaton|Naimisissa",
        "tuhatta",
        "Lähde",
    ),
    Language(
        "Sveitarfélag|Ár|Kyn|Aldur|Hjúskaparstaða|Eining|Fjöldi",
        "Konur|Karlar|Alls",
        "Mannfjöldi|Dánir",
        "Á 1. ári|{}-{} ára|{} ára og eldri|Alls",
        "Alls|Ógiftir|Giftir",
        "1000s",
        "Heimild",
    ),
]
KEYS = ("place", "year", "sex", "age", "further", "measure")
GROUPS = [(0, 1), (1, 4), *((age, 5) for age in range(5, 30, 5)), (30, OPEN)]
PLACES = ["Norte", "Ostmark", "Vale Verde"]


class Cube:
    """Labels for each dimension, with the keys that each stands for, and the true value of each key."""

    def __init__(self, chance):
        self.words = words = chance.choice(LANGUAGES)
        *headings, self.value = words.headings.split("|")
        self.headings = dict(zip(KEYS, headings, strict=True))
        infants, between, oldest, all_ages = words.ages.split("|")
        between = between.replace("{}", "{0}", 1).replace("{}", "{1}")
        ages = [
            infants,
            *(between.format(age, age + n - 1, age + n) for age, n in GROUPS[1:-1]),
            oldest.format(30),
        ]
        female, male, both = words.sexes.split("|")
        total, one, other = words.further.split("|")
        self.labels = {
            "place": {place: [place] for place in PLACES[: chance.randint(1, 3)]},
            "year": {str(year): [year] for year in range(2018, chance.randint(2019, 2021))},
            "sex": {female: ["female"], male: ["male"]}
            | ({both: ["female", "male"]} if chance.random() < 0.5 else {}),
            "age": {text: [group] for text, group in zip(ages, GROUPS, strict=True)},
            "further": {total: [0, 1], one: [0], other: [1]},
            "measure": dict(
                chance.sample(
                    list(zip(words.measures.split("|"), (["population"], ["deaths"]), strict=True)),
                    chance.randint(1, 2),
                )
            ),
        }
        if chance.random() < 0.5:
            self.labels["age"] = chance.choice(
                [{all_ages: GROUPS} | self.labels["age"], self.labels["age"] | {all_ages: GROUPS}]
            )
        self.in_thousands = len(self.labels["measure"]) == 1 and chance.random() < 0.3
        keys = [sorted({key for keys in self.labels[name].values() for key in keys}) for name in KEYS]
        self.cells = {
            key: chance.randint(3, 90) * (1000 if self.in_thousands else 997) for key in product(*keys)
        }
        if chance.random() < 0.6:
            self.labels["further"] = {"": [0, 1]}

    def number(self, labels):
        total = sum(self.cells[key] for key in product(*(self.labels[name][labels[name]] for name in KEYS)))
        return total // 1000 if self.in_thousands else total

    def truth(self):
        values = {}
        for (place, year, sex, group, _, measure), value in self.cells.items():
            key = (place, year, 1, sex, measure, *group)
            values[key] = values.get(key, 0) + value
        return values


def sheet(cube, fixed, down, across, style):
    """Rows of cells, with the `fixed` labels in the title."""
    unit = f" ({cube.words.thousands})" * cube.in_thousands
    title = ", ".join(fixed[name] for name in ("measure", "year") if name in fixed) + unit
    rows = [[title.strip()]] * bool(title)
    rows += [[f"{cube.headings[name]}: {fixed[name]}"] for name in ("place", "sex", "age") if name in fixed]
    rows += [[]] * style["gap"]
    sectioned = down[0] if style["sections"] and len(down) > 1 and down[0] in ("sex", "year") else None
    beside = [name for name in down if name != sectioned]
    columns = [
        dict(zip(across, labels, strict=True)) for labels in product(*(cube.labels[name] for name in across))
    ]
    names = [cube.headings[name] if style["named"] or name in ("place", "further") else "" for name in beside]
    if not across:
        rows.append([*names, cube.value])
    elif style["joined"] and not {"place", "further"} & set(across):
        rows.append([*names, *(" ".join(column.values()) for column in columns)])
    else:
        for depth, name in enumerate(across):
            keys = [tuple(column[each] for each in across[: depth + 1]) for column in columns]
            cells = [
                key[-1] * (not style["once"] or key != before)
                for key, before in zip(keys, [(), *keys], strict=False)
            ]
            if name in ("place", "further"):
                rows.append([*[""] * len(beside), cube.headings[name]])
            rows.append([*(names if name == across[-1] else [""] * len(beside)), *cells])
    last = ()
    for labels in product(*(cube.labels[name] for name in down)):
        own = dict(zip(down, labels, strict=True))
        if sectioned and labels[:1] != last[:1]:
            rows.append([labels[0]])
        shown = [
            own[name] * (not style["once"] or labels[: down.index(name) + 1] != last[: down.index(name) + 1])
            for name in beside
        ]
        rows.append([*shown, *(cube.number(fixed | own | column) for column in columns)])
        last = labels
    return rows + [[], [f"{cube.words.source}: 2024"], ["1) 2020"]] * style["footer"]


def as_table(cube, chance):
    names = [name for name in KEYS if "" not in cube.labels[name]]
    fixed = {name: "" for name in KEYS if name not in names}
    fixed |= {
        name: next(iter(cube.labels[name]))
        for name in names
        if len(cube.labels[name]) == 1 and chance.random() < 0.7
    }
    names = [name for name in names if name not in fixed]
    chance.shuffle(names)
    is_book = chance.random() < 0.3
    tabs = names.pop() if is_book and names[-1] in ("sex", "year") and len(names) > 1 else None
    cut = chance.randint(1, len(names))
    down, across = names[:cut], names[cut:]
    if not across and "measure" not in fixed | dict.fromkeys(down):
        down, across = down[:-1], down[-1:]
    style = {name: chance.random() < 0.5 for name in ("gap", "sections", "named", "joined", "once", "footer")}
    if is_book:
        sheets = {}
        for label in cube.labels[tabs] if tabs else ["Table 1"]:
            rows = sheet(cube, fixed | ({tabs: label} if tabs else {}), down, across, style)
            sheets[label] = [[cell if cell != "" else None for cell in row] for row in rows]
        return workbook(**sheets), "table.xlsx"
    rows = sheet(cube, fixed, down, across, style)
    separator, mark = chance.choice([(",", ""), (";", ""), ("\t", ""), (";", "."), (";", "\xa0"), (",", ",")])
    mark = "" if cube.in_thousands else mark  # 1.493 thousands would be ambiguous
    width = max(map(len, rows)) * (chance.random() < 0.5)
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [f"{cell:,}".replace(",", mark) if isinstance(cell, int) else cell for cell in row]
        + [""] * (width - len(row))
        for row in rows
    )
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])), chance.choice(
        ["table.csv", "table.xls"]
    )


def as_stated(cube, chance):
    names = [name for name in KEYS if "" not in cube.labels[name]]
    chance.shuffle(names)
    labels = [list(cube.labels[name]) for name in names]
    values = [cube.number({"further": ""} | dict(zip(names, own, strict=True))) for own in product(*labels)]
    title = f"Table 7 ({cube.words.thousands})" if cube.in_thousands else "Table 7"
    if chance.random() < 0.5:
        dimensions = {
            f"D{at}": {
                "label": cube.headings[name],
                "category": {
                    "index": {f"c{n}": n for n in range(len(own))},
                    "label": {f"c{n}": text for n, text in enumerate(own)},
                },
            }
            for at, (name, own) in enumerate(zip(names, labels, strict=True))
        }
        sparse = {str(at): value for at, value in reversed(list(enumerate(values)))}
        content = {
            "label": title,
            "id": list(dimensions),
            "size": list(map(len, labels)),
            "dimension": dimensions,
            "value": chance.choice([values, sparse]),
        }
        return json.dumps(content).encode(), "table.json"

    def listed(texts):
        return ",".join(f'"{text}"' for text in texts)

    headings = [cube.headings[name] for name in names]
    lines = [
        'CHARSET="ANSI"',
        f'TITLE="{title}"',
        f"STUB={listed(headings[:2])}",
        f"HEADING={listed(headings[2:])}",
    ]
    lines += [f'VALUES("{heading}")={listed(own)}' for heading, own in zip(headings, labels, strict=True)]
    return ";\n".join([*lines, f"DATA=\n{' '.join(map(str, values))}", ""]).encode("cp1252"), "table.px"


def written(seed):
    chance = random.Random(seed)
    cube = Cube(chance)
    return cube, *(as_stated if chance.random() < 0.15 else as_table)(cube, chance)


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_any_layout_gives_the_same_cube(first):
    for seed in range(first, first + 40):
        cube, content, name = written(seed)
        found = Read(content, name=name)
        assert found.values == cube.truth(), seed
        assert not found.notes, seed
