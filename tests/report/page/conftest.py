import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stablepop
from stablepop.report import figures, page
from stablepop.settings import resolve

COUNTRIES = ["BEL", "BRA", "CIV", "IND", "JPN", "KOR", "LUX", "MLT", "NER", "NLD", "SWE", "USA"]
HOSTILE = [
    "=1+1</script><script>alert(1)</script>",
    r"$\frac{a$ & 5% <b>x</b>/%{y}",
    "東京 <!--",
    "__proto__",
]
QUIET = [
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@dataclass
class Build:
    folder: Path
    manifest: dict

    @property
    def settings(self):
        return resolve(self.manifest["settings"])

    def table(self, name):
        return pd.read_parquet(self.folder / "tables" / f"{name}.parquet")

    def replace(self, name, frame):
        frame.to_parquet(self.folder / "tables" / f"{name}.parquet")

    def write(self):
        page.write(self.folder, self.settings, self.manifest, cores=2)
        return self


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Result tables on disk, as the report rule finds them."""

    def make(source="bundled", analyses=(), **settings):
        results = stablepop.analyse(source, analyses=analyses, **settings)
        made = Build(tmp_path_factory.mktemp("results"), results.manifest)
        (made.folder / "tables").mkdir()
        for name in results:
            made.replace(name, results[name])
        return made

    return make


@pytest.fixture(scope="session")
def provinces():
    """A user's table of invented populations, later ones with higher fertility and lower mortality."""

    def make(names, years):
        age = np.arange(0, 90, 5)
        return pd.concat(
            pd.DataFrame(
                {
                    "location": name,
                    "year": year,
                    "sex": "female",
                    "age": age,
                    "population": 9000 * np.exp(-((age / 70) ** 3) - 0.0004 * (2030 - year) * age),
                    "death_rate": (0.001 + 0.00005 * np.exp(0.095 * age)) / (1 + 0.1 * index),
                    "fertility_rate": (0.1 + 0.03 * index)
                    * np.exp(-(((age - 25) / 8) ** 2))
                    * (abs(age - 30) < 20),
                }
            )
            for index, name in enumerate(names)
            for year in years
        )

    return make


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(figures, "write", lambda reading, folder: [])


@pytest.fixture(scope="session")
def world(build):
    return build(locations=COUNTRIES, groups={"Benelux": ["BEL", "NLD", "LUX"]}, analyses="all").write()


@pytest.fixture(scope="session")
def hostile(build, provinces):
    return build(provinces(HOSTILE, [2000, 2010])).write()


@pytest.fixture(scope="session")
def browser():
    executable = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if executable is None:
        pytest.skip("needs Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a build's page. The test fails on any console message, dialog or request."""
    context = browser.new_context(offline=True)
    faults = []

    def open_page(made, selection="", width=1280):
        address = (made.folder / "report.html").as_uri()
        tab = context.new_page()
        tab.set_viewport_size({"width": width, "height": 800})
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(error.stack))
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on(
            "request",
            lambda request: request.url.startswith((address, "data:")) or faults.append(request.url),
        )
        tab.goto(f"{address}#{selection}")
        tab.wait_for_selector("body[data-drawn]")
        return tab

    yield open_page
    context.close()
    assert faults == []
