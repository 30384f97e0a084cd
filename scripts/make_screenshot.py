"""Photograph the explorer in JupyterLab for the README: `python -m scripts.make_screenshot`."""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.lab import ROOT, chromium, serve

CELL = """election = uw.datasets.fetch_election()
explorer = uw.explore(election, predictors=["LR", "AS", "E"])
explorer"""


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        serve(browser, Path(home)) as lab,
        lab.notebook(CELL, size=(1300, 900)) as sheet,
    ):
        explorer = sheet.widget()
        expect(explorer).not_to_contain_text("working", timeout=30_000)
        sheet.settle()
        explorer.screenshot(path=ROOT / "docs" / "explorer.png")


if __name__ == "__main__":
    main()
