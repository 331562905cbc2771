"""The section of the books' tables, in a browser."""

import re

import numpy as np
import pytest


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def test_the_plot_has_the_figures_of_the_same_years_alone(world, visit):
    tab, exact = visit(world), world.table("published").query("match == 'exact'")
    points = tab.eval_on_selector_all(
        "#agreement circle",
        "all => all.map(p => [p.cx.baseVal.value, p.cy.baseVal.value, p.textContent, p.classList[0]])",
    )
    ticks = tab.eval_on_selector_all(
        "#agreement text.y",
        "all => all.map(t => [t.previousSibling.getAttribute('x'), t.getAttribute('y'), t.textContent])",
    )
    x, y, label = np.array([[number(each) for each in tick] for tick in ticks]).T
    # A tick's label stands 4 below its line.
    across, up = (np.polyfit(at, np.log10(label), 1) for at in (x, y - 4))
    drawn = sorted((10 ** np.polyval(across, x), 10 ** np.polyval(up, y)) for x, y, *_ in points)
    expected = exact[["printed", "recomputed"]].abs().to_numpy()
    np.testing.assert_allclose(np.sort(drawn, axis=0), np.sort(expected, axis=0), rtol=0.005)
    for *_, title, band in points:
        was, now = map(number, re.search(r"printed (\S+), recomputed (\S+)$", title).groups())
        if not 0.008 < (apart := abs(now / was - 1)) < 0.012:
            assert (band == "band-0") == (apart < 0.01), title
    assert sum(map(int, re.findall(r": (\d+)", tab.inner_text("#bands")))) == len(exact)


@pytest.mark.parametrize("width", [1280, 390])
def test_near_years_are_folded_and_open_to_the_tables_figures(world, visit, width):
    tab, rows = visit(world, width=width), world.table("published")
    near = tab.locator("#near-years [data-table=keyfitz_5_4]")
    assert "test nothing" in tab.inner_text("#near-years") and not near.is_visible()
    assert "wpp2024" in tab.inner_text("#exact-sources")
    tab.click("#near-years > summary")
    near.locator("summary").click()
    printed = near.locator("tr", has_text="United States 1944-46")
    shown = [line.locator("td").last.inner_text() for line in (printed, printed.locator("+ tr"))]
    row = rows.query("table == 'keyfitz_5_4' and population == 'United States 1944-46' and measure == 'r'")
    assert shown == ["6.88", f"{row['recomputed'].item():.2f}"] and "hmd:USA" in near.inner_text()

    tab.click("#chosen-tables > summary")
    for part, table, column in (
        ("same-years", rows, "recomputed"),
        ("chosen-tables", world.table("book_tables"), "value"),
    ):
        tab.click(f"#{part} [data-table=keyfitz_13_2] summary")
        own = table.query("table == 'keyfitz_13_2' and measure == 'female_growth_100'")
        own = own[own["match"] == "exact"] if "match" in own else own
        cells = tab.locator(
            f"#{part} [data-table=keyfitz_13_2] tbody tr:last-child .number:visible"
        ).all_inner_texts()
        assert cells == [f"{value:.4f}" for value in own[column]]
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
