"""Remake the README's picture from a report: python docs/report_picture.py results/report.html

Needs Playwright, and Chromium on PATH.
"""

import shutil
import sys
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

WIDTH = 1280


def main(report: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": WIDTH, "height": 900}, device_scale_factor=1.25)
        tab.goto(report.resolve().as_uri())
        tab.wait_for_selector("body[data-drawn=true]")
        bottom = tab.eval_on_selector("#explore", "section => section.getBoundingClientRect().bottom")
        shot = tab.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom + 12})
    picture = Image.open(BytesIO(shot)).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name("report.png"), optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
