import pytest
from playwright.sync_api import expect

from tests.browser.lab import chromium, find_chromium, serve

expect.set_options(timeout=40_000)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip("needs Chromium on the PATH, or its path in the variable CHROMIUM")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """JupyterLab, as the plain `unfoldwidgets` command starts it."""
    with serve(browser, tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed and report.when == "call" and "sheet" in item.funcargs:
        report.sections.append(("The page", item.funcargs["sheet"].describe()))
    return report
