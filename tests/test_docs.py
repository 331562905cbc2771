"""The docs say what the product does: generated pages are current, examples run, links lead somewhere."""

import ast
import re
import runpy
from importlib import import_module

import pytest
import yaml

import stablepop
from book_case import CASES
from stablepop import demography, settings
from stablepop.paths import ROOT
from stablepop.settings import declarations

PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("resources/*/README.md")])


def blocks(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S))
    ]


def test_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert (ROOT / path).read_text("utf-8") == text, f"run `make docs` for {path}"


def test_the_shipped_config_holds_the_defaults():
    assert settings.resolve(settings.read(ROOT / "config/config.yaml")) == settings.resolve({})


@pytest.mark.parametrize("code", blocks("python"))
def test_an_example_runs_and_prints_what_its_comments_say(code, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    printed = " ".join(capsys.readouterr().out.split())
    for promised in re.findall(r"^print\(.*\)  # (.*)$", code, re.M):
        assert " ".join(promised.split()) in printed


@pytest.mark.parametrize(
    "text", [each for each in blocks("yaml") if "stablepop/analyses/" not in each.values[0]]
)
def test_a_config_example_is_valid(text):
    assert settings.resolve(yaml.safe_load(text)) != settings.resolve({})


def test_an_analysis_is_one_declaration_and_one_module(tmp_path, monkeypatch):
    page = (ROOT / "docs/contributing.md").read_text("utf-8")
    for language, path in (("yaml", "youth.yaml"), ("python", "youth.py")):
        (tmp_path / path).write_text(re.search(rf"```{language}\n(.*?)```", page, re.S)[1])
    monkeypatch.setitem(
        declarations.declarations(), "youth", declarations._read(tmp_path / "youth.yaml", optional=True)
    )
    room = import_module("stablepop.analyses")
    monkeypatch.setattr(room, "__path__", [*room.__path__, str(tmp_path)])
    results = stablepop.analyse(locations="JPN", years=1960, analyses="youth")
    assert results.indicators.youth[0] == pytest.approx(results.age_structure.query("age < 15").stable.sum())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(
        r"\]\(([^):#]+)(?:#[\w-]+)?\)", re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)
    )
    assert not [target for target in targets if not (page.parent / target).exists()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_headings(page):
    for target, anchor in re.findall(r"\]\(([^):#]*)#([\w-]+)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8")
        headings = re.findall(r"(?m)^#+ (.*)", text.lower())
        assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], target


def test_the_map_of_the_books_names_real_modules_and_tables():
    rows = [
        line.split("|")
        for line in (ROOT / "docs/books.md").read_text("utf-8").splitlines()
        if line[:2] == "| "
    ]
    modules, tables = (
        {name for row in rows for name in re.findall(r"`(\w+)`", row[cell])} for cell in (3, 4)
    )
    assert modules == set(demography.__all__)
    assert tables <= set(declarations.tables())


def test_every_worked_example_has_its_test():
    trees = [ast.parse(path.read_text("utf-8")) for path in ROOT.glob("tests/**/test_*.py")]
    names = {node.name for tree in trees for node in tree.body if isinstance(node, ast.FunctionDef)}
    assert not {f"test_{case.stem}" for case in CASES.glob("*.json")} - names
