"""Rules that hold the project together: the direction of imports, and one set of dependencies."""

import ast
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from stablepop.paths import PACKAGE, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

# Each part may import those before it.
ORDER = [
    *("paths", "errors", "checksums", "bars", "addresses", "locations", "csv_files", "demography"),
    *("settings", "manifest", "sources", "stages", "cleaning", "analyses", "report", "build"),
    *("notebook", "results", "api", "cli"),
]


def imports(part=""):
    """Each module of a part of the package, with each name that it imports, split at the dots."""
    for path in [*(PACKAGE / part).rglob("*.py"), *PACKAGE.glob(f"{part}.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    yield path.relative_to(PACKAGE), f"{start}{alias.name}".split(".")


@pytest.mark.parametrize("part", ORDER)
def test_imports_point_one_way(part):
    later = ORDER[ORDER.index(part) + 1 :]
    assert not [(path, name) for path, name in imports(part) if name[0] == "stablepop" and name[1] in later]


def test_every_part_has_its_place_in_the_order():
    parts = {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")}
    assert parts == {*ORDER, "__init__", "__main__"}


def test_no_analysis_imports_another():
    for path, name in imports("analyses"):
        assert name[:2] != ["stablepop", "analyses"] or name[2] == path.parts[1].removesuffix(".py"), path


def test_the_mathematics_needs_only_numpy_and_scipy():
    allowed = {"numpy", "scipy", *sys.stdlib_module_names} - {"os", "pathlib", "io"}
    for path, name in imports("demography"):
        assert name[0] in allowed or name[:2] == ["stablepop", "demography"], path


def test_only_the_command_line_imports_snakemake():
    assert {path.parts[0] for path, name in imports() if name[0] == "snakemake"} == {"cli"}


def test_the_snakefile_imports_nothing_heavy():
    code = "import sys; from stablepop.build import lock, plan; print({'numpy', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_conda_environments_have_the_projects_dependencies():
    needed = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]]
    *listed, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert listed == [*(each.replace("snakemake", "snakemake-minimal") for each in needed), "pip"]
    assert pip == {"pip": ["--editable ."]}
    # Snakemake copies a rule's environment elsewhere, so it can name no folder.
    jobs = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_bytes())["dependencies"]
    assert jobs == [each for each in needed if not each.startswith("snakemake")]


def test_every_dependency_has_a_pin_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text().splitlines()[1:]
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    extras = [
        each
        for name in ("slurm", "test", "lint", "benchmark")
        for each in PROJECT["optional-dependencies"][name]
    ]
    for needed in map(Requirement, [*PROJECT["dependencies"], *extras]):
        pin = pins.get(canonicalize_name(needed.name))
        assert pin and pin in needed.specifier, f"run `make pins` for {needed}"
