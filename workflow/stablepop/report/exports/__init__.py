"""The comparison tables and the books' tables as CSV, as one workbook and as LaTeX."""

import re
import unicodedata
from pathlib import Path
from typing import Any

from stablepop.csv_files import write_csv
from stablepop.errors import InputError
from stablepop.report.exports import comparison, latex, published, workbook
from stablepop.report.exports.sheet import Sheet
from stablepop.report.view import Reading
from stablepop.settings import Settings

_LARGEST, _ALL_TOGETHER = 60_000, 400_000
"""Cells of one table, and of all, that go into the workbook and LaTeX. The rest is written as CSV alone."""
_NAME_LENGTH = 27
"""A worksheet's name has at most 31 characters, of which some may go to a number."""
_RESERVED = {"all", "published", "contents", "history", "con", "prn", "aux", "nul"}
_RESERVED |= {f"{port}{number}" for port in ("com", "lpt") for number in range(10)}
"""Names that this module, Excel or Windows keeps for itself."""


def write(folder: Path, settings: Settings, manifest: dict[str, Any]) -> None:
    """Add the exports to `folder`'s `tables/`, from the Parquet files there."""
    tables = folder / "tables"
    compared = list(comparison.sheets(Reading(folder, settings)))
    own = len(settings["comparisons"])
    # The standing tables are named first, so that a user's cannot take their names.
    taken = set(_RESERVED)
    books = {f"books/{_stem(sheet.name, taken)}.csv": sheet for sheet in published.rebuilt(folder)}
    standing = {f"comparisons/{_stem(sheet.name, taken)}.csv": sheet for sheet in compared[own:]}
    files = (
        {f"comparisons/{_stem(sheet.name, taken)}.csv": sheet for sheet in compared[:own]} | standing | books
    )
    beside = {f"published/{sheet.name}.csv": sheet for sheet in published.compared(folder)}
    for file, sheet in (files | beside).items():
        (tables / file).parent.mkdir(exist_ok=True)
        if not write_csv(sheet.frame, tables / file):
            cause = f"has {len(sheet.frame):,} rows, more than a spreadsheet takes"
            raise InputError(cause, place=f"comparisons.{sheet.name}", remedy="Choose fewer, or set `top`.")

    fitting, too_large = _by_size(files)
    if fitting:
        (tables / "latex").mkdir(exist_ok=True)
        texts = {Path(file).stem: latex.table(sheet) for file, sheet in fitting.items()}
        for name, text in (texts | {"all": latex.document(texts)}).items():
            (tables / "latex" / f"{name}.tex").write_text(text, encoding="utf-8")
    fitting |= {sheet.name: sheet for sheet in published.all_compared(folder)}
    workbook.write(tables / "comparisons.xlsx", fitting, too_large, manifest)


def _by_size(files: dict[str, Sheet]) -> tuple[dict[str, Sheet], dict[str, Sheet]]:
    fitting, room = set(), _ALL_TOGETHER
    for file, sheet in sorted(files.items(), key=lambda item: item[1].frame.size):
        if sheet.frame.size <= min(room, _LARGEST):
            fitting.add(file)
            room -= sheet.frame.size
    return (
        {file: sheet for file, sheet in files.items() if file in fitting},
        {file: sheet for file, sheet in files.items() if file not in fitting},
    )


def _stem(name: str, taken: set[str]) -> str:
    """A new name that is safe for a file, a worksheet and LaTeX's `input`."""
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    stem = base = re.sub(r"[^a-z0-9]+", "_", plain).strip("_")[:_NAME_LENGTH] or "table"
    number = 1
    while stem in taken:
        number += 1
        stem = f"{base}_{number}"
    taken.add(stem)
    return stem
