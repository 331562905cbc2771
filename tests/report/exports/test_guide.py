"""`README.md` and `datapackage.json` say what the folder of tables holds."""

import csv
import json
import re

import pyarrow as pa
import pytest

import stablepop
from runs import provinces
from stablepop.build.gathering import schema_of, write_table
from stablepop.report import guide
from stablepop.settings import declarations

CASTS = {
    "number": float,
    "integer": int,
    "string": str,
    "boolean": {"true": True, "false": False}.__getitem__,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    results = stablepop.analyse(provinces(North=-1), analyses=["sexes", "relations", "families"])
    for name, table in declarations.tables(results.manifest["settings"]["analyses"]).items():
        write_table(folder, name, table, [pa.Table.from_pandas(results[name], schema_of(table))])
    (folder / "books").mkdir()
    guide.write(folder, results.manifest)
    return folder


def test_the_readme_leads_with_five_tables_and_names_all(folder):
    text = (folder / "README.md").read_text("utf-8")
    links = re.findall(r"\]\(([^)]+)\)", text)
    assert links[:5] == [
        f"{name}.csv" for name in ("indicators", "life_tables", "age_structure", "matrices", "problems")
    ]
    assert all((folder / link).exists() for link in links) and {"books/", "sensitivities.parquet"} < {*links}
    assert all(re.search(rf"[\[`]{path.stem}[.`]", text) for path in folder.glob("*.parquet"))
    assert re.search(r"indicators.csv.*\| 6 \|", text)


def test_every_cell_is_as_the_data_package_says(folder):
    resources = json.loads((folder / "datapackage.json").read_bytes())["resources"]
    assert sorted(each["name"] for each in resources) == sorted(
        path.stem for path in folder.glob("*.parquet")
    )
    for resource in resources:
        fields = resource["schema"]["fields"]
        assert (folder / resource["path"]).is_file() and all(field["unit"] for field in fields)
        if resource["format"] != "csv":
            continue
        with (folder / resource["path"]).open(encoding="utf-8", newline="") as file:
            head, *rows = csv.reader(file)
        assert head == [field["name"] for field in fields]
        for field, cells in zip(fields, zip(*rows, strict=True), strict=False):
            values, bounds = [CASTS[field["type"]](c) for c in cells if c], field.get("constraints", {})
            assert all(bounds.get("minimum", v) <= v <= bounds.get("maximum", v) for v in values)
        if key := resource["schema"].get("primaryKey"):
            keys = {tuple(row[head.index(name)] for name in key) for row in rows}
            assert len(keys) == len(rows) and all(map(all, keys))
    life_tables = resources[1]["schema"]
    assert life_tables["primaryKey"] == ["location", "year", "sex", "age"]
    assert {"name": "mx", "type": "number", "unit": "per person-year"}.items() < life_tables["fields"][
        5
    ].items()
