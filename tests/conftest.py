import os
import sys
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import settings

from book_case import Case

REFERENCE = "STABLEPOP_REFERENCE"

# No test, and no process that one starts, may reach a publisher's site.
sys.path.append(str(Path(__file__).with_name("loopback")))
import_module("loopback_only").install()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def case(request):
    """The worked example that the test is named after."""
    return Case(request.node.originalname.removeprefix("test_"))


@pytest.fixture(scope="session")
def reference():
    """The folder with `data/` (publishers' files) and `oracle/` (results of other packages)."""
    if not os.environ.get(REFERENCE):
        pytest.skip(f"needs publishers' files that cannot be redistributed: set {REFERENCE}")
    folder = Path(os.environ[REFERENCE]).resolve()
    assert (folder / "data").is_dir() and (folder / "oracle").is_dir(), f"{folder} lacks data/ or oracle/"
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and os.environ.get(REFERENCE) and "reference" in item.fixturenames:
        report.outcome = "failed"
        report.longrepr = f"skipped although {REFERENCE} is set: {report.longrepr}"
    return report
