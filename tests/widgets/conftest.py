import pytest


@pytest.fixture
def show(browser):
    """Open a widget on an offline page as wide as a phone, with the clock stopped."""
    pages, errors = [], []

    def open_page(widget, **settings):
        size = {"width": 390, "height": 800}
        page = browser.new_page(viewport=size, offline=True, **settings)
        pages.append(page)
        page.on("pageerror", lambda error: errors.append(error.message))
        page.clock.install(time=0)
        page.set_content(f"<!doctype html>{widget.data}")
        if "ifdlab-player" in widget.data:
            page.wait_for_selector(".ifdlab-player[data-ready]")
        page.clock.pause_at(1000)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not errors
