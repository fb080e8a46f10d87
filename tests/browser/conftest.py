import os

import pytest
from playwright.sync_api import expect

from tests.serving import Server, chromium, chromium_path

expect.set_options(timeout=15_000)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None and not os.environ.get("CI"):
        pytest.skip("no Chromium on PATH; PORTQUAKE_CHROMIUM can name one")
    with chromium() as launched:
        yield launched


@pytest.fixture
def server(workspace):
    with Server(workspace.folder) as running:
        yield running


@pytest.fixture
def complaints():
    """Console errors and requests to other hosts. Any that is left at the end fails the test."""
    heard = []
    yield heard
    assert heard == []


@pytest.fixture
def visit(browser, server, complaints):
    """Open an address in a browser of its own."""
    contexts = []

    def open_page(address="/", locale="en-GB", size=(1366, 768), at=None):
        url = (at or server).url
        contexts.append(browser.new_context(locale=locale, viewport={"width": size[0], "height": size[1]}))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda r: r.url.startswith((url, "blob:", "data:")) or complaints.append(r.url))
        page.goto(url + address)
        return page

    yield open_page
    for context in contexts:
        context.close()
