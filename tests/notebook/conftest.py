from pathlib import Path

import pytest

import stablepop


@pytest.fixture(scope="session")
def results():
    return stablepop.analyse(locations="PER,QAT,JPN", years="1990-2030", analyses=["sexes", "causes"])


@pytest.fixture
def released():
    """The stored build of the first release: Japan in 1960, without analyses."""
    return stablepop.load(Path(__file__).parents[1] / "workflow" / "format_1")
