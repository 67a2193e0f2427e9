import shutil

import pytest
from playwright.sync_api import sync_playwright

import nx_flowstability as fs

BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome"]
# The last flag keeps the browser itself from looking up any host.
BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
LAPTOP = {"width": 1280, "height": 640}


@pytest.fixture(scope="module")
def browser():
    paths = [path for path in map(shutil.which, BROWSER_NAMES) if path]
    if not paths:
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=paths[0], args=BROWSER_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Open a file. The test fails if the page logs an error, asks for anything or opens a box."""
    page = browser.new_page(viewport=LAPTOP)
    faults = []
    opened = []

    def on_console(message):
        if message.type in ("error", "warning"):
            faults.append(message.text)

    def on_request(request):
        if request.url not in opened and not request.url.startswith(("data:", "blob:")):
            faults.append(f"request for {request.url}")

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append("a dialog opened"), dialog.dismiss()))

    def visit(path):
        opened.append(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert faults == []


@pytest.fixture
def explore(visit, tmp_path):
    """Export a page, open it and wait until it is ready."""

    def explore(G, communities, **keywords):
        fs.export(G, communities, tmp_path / "study.html", **keywords)
        page = visit(tmp_path / "study.html")
        page.wait_for_selector("main[aria-busy=false]")
        return page

    return explore
