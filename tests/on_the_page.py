"""Reading the page in a browser, and what it should show."""

import csv
from pathlib import Path

import pandas as pd

from stablepop.settings import declarations

COLUMNS = declarations.tables()["indicators"].columns


def printed(value, digits):
    return "–" if pd.isna(value) else f"{value:z,.{digits}f}".replace("-", "−")


def in_page(value, indicator):
    """Growth and crude rates are per 1,000."""
    if indicator.startswith(("r_", "birth_rate", "death_rate")):
        return printed(1000 * value, COLUMNS[indicator].digits - 3)
    return printed(value, COLUMNS[indicator].digits)


def cells(tab, selector):
    return tab.eval_on_selector_all(selector, "rows => rows.map(r => [...r.cells].map(c => c.textContent))")


def ranking(tab):
    return tab.eval_on_selector_all(
        "#ranking tbody tr", "rows => rows.map(r => [r.querySelector('a').text, r.cells[3].textContent])"
    )


def expected_ranking(made, year, indicator, ascending):
    rows = made.table("indicators").query("year == @year and not aggregate")
    rows = rows.sort_values(indicator, ascending=ascending)
    return [[name, in_page(value, indicator)] for name, value in rows[["name", indicator]].values]


def drawn(tab):
    tab.wait_for_selector("body[data-drawn=true]")


def numbers(tab, chart):
    drawn(tab)
    tab.locator(f"[data-chart={chart}] details:not([open]) summary").click()
    tab.wait_for_selector(f"[data-chart={chart}] td")
    return cells(tab, f"[data-chart={chart}] tbody tr")


def saved(tab, within):
    """The rows of the file that the button gives."""
    with tab.expect_download() as download:
        tab.locator(f"{within} .save").first.click()
    assert download.value.suggested_filename.endswith(".csv")
    with Path(download.value.path()).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))
