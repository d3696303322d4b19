"""A browser, for the tests of the widgets and of the book."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


# Not for the session: Playwright's event loop would get in the way of other tests.
@pytest.fixture(scope="module")
def browser():
    found = map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])
    if not (program := next(filter(None, found), None)):
        stop = pytest.fail if os.environ.get("IFDLAB_REQUIRE_BROWSER") else pytest.skip
        stop("No chromium or google-chrome on PATH.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()
