import pytest

import stablepop
from stablepop.report import exports
from stablepop.settings import resolve


@pytest.fixture(scope="session")
def export(tmp_path_factory):
    """The results of a run, and its folder of tables with the exports written."""

    def make(source="bundled", analyses=(), **settings):
        results = stablepop.analyse(source, analyses=analyses, **settings)
        tables = tmp_path_factory.mktemp("results") / "tables"
        tables.mkdir()
        for name in results:
            results[name].to_parquet(tables / f"{name}.parquet")
        exports.write(tables.parent, resolve(results.manifest["settings"]), results.manifest)
        return results, tables

    return make
