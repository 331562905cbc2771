"""Results as the workflow's figures and page read them."""

import shutil
import tempfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.dataset as ds

from stablepop.build.gathering import schema_of
from stablepop.build.storage import parquet_writer
from stablepop.errors import InputError
from stablepop.notebook.tables import Tables
from stablepop.report.verdict import nothing_computed
from stablepop.report.view import Reading, matching
from stablepop.settings import Settings, declarations, resolve


class Chosen(Reading):
    """The report's view of the populations `where` says, with the `page` settings changed as given."""

    def __init__(self, results: Tables, where: Mapping[str, Any], **page: Any) -> None:
        self._results, self._where = results, where
        settings = _settings(results)
        super().__init__(Path(), {**settings, "page": settings["page"] | page})
        if "location" in where:
            # A total that is asked for by name is drawn beside its parts.
            self.indicators["aggregate"] = False

    def dataset(self, table: str) -> ds.Dataset | None:
        if table not in self._results:
            return None
        whole = _dataset(self._results, table, self.declared[table])
        return whole.filter(matching({k: v for k, v in self._where.items() if k in whole.schema.names}))


def write_page(results: Tables, path: Path) -> Path:
    from stablepop.report import page

    settings, path = _settings(results), path / "report.html" if path.is_dir() else path
    if not any(entry["rows"] for name, entry in results.manifest["tables"].items() if name != "problems"):
        raise InputError(nothing_computed(results.problems))
    declared = declarations.tables(settings["analyses"])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="stablepop-") as temporary:
            folder = Path(temporary)
            (folder / "tables").mkdir()
            for name in results:
                dataset = _dataset(results, name, declared[name])
                with parquet_writer(folder / "tables" / f"{name}.parquet", dataset.schema) as writer:
                    for batch in dataset.to_batches(batch_readahead=1, use_threads=False):
                        writer.write_batch(batch)
            page.write(folder, settings, results.manifest, cores=2)
            shutil.copyfile(folder / "report.html", path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", file=path) from None
    return path


def _settings(results: Tables) -> Settings:
    """With the defaults of those that an earlier release lacked, and the map where the run found it."""
    settings = resolve(results.manifest["settings"])
    if file := settings["page"]["map"]:
        settings["page"]["map"] = str(results._directory / Path(file).expanduser())
    return settings


def _dataset(results: Tables, name: str, declared: declarations.Table) -> ds.Dataset:
    """With today's columns: one that an earlier release lacked is empty."""
    schema = schema_of(declared)
    if stored := results._stored(name):
        return stored.opened(partial(ds.dataset, schema=schema))
    table = pa.Table.from_pandas(results[name].filter(schema.names), preserve_index=False)
    columns = [
        table[f.name] if f.name in table.schema.names else pa.nulls(len(table), f.type) for f in schema
    ]
    return ds.dataset(pa.table(columns, schema=schema))
