"""The explorer's size, the time to write it, and how soon it answers in headless Chromium."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

import nx_flowstability as fs

from . import networks, report
from .timing import measure

# The last flag keeps the browser itself from looking up any host.
_BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
_LAPTOP: Any = {"width": 1366, "height": 700}
# Bokeh paints in the frame after a change, so the one after that begins when it has finished.
_NEXT_PAINT = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


@contextmanager
def browser_page() -> Iterator[Page]:
    """A window of a laptop's size."""
    chromium = shutil.which("chromium")
    if chromium is None:
        raise SystemExit("This needs chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_BROWSER_FLAGS)
        yield browser.new_page(viewport=_LAPTOP)
        browser.close()


def open_explorer(page: Page, path: Path) -> None:
    """Load a page, and wait until it is ready."""
    page.goto(path.as_uri())
    page.wait_for_selector("main[aria-busy=false]")


def search(page: Page, text: str) -> None:
    """Type into the search box, and choose the first match."""
    page.fill("#search", text)
    page.press("#search", "Enter")


def size_and_speed(quick: bool) -> str:
    """Writing is timed once. A search or a step is the slowest of five."""
    cases = [("openflights", networks.real("openflights").A, fs.detect_communities)]
    if not quick:
        cora = networks.real("cora_full").A
        cases += [
            ("cora_full", cora, fs.detect_communities),
            ("cora_full, a scan", cora, partial(fs.flow_stability, dangling="stay")),
            ("200,000 generated", networks.heavy_tailed(200_000, 2800)[0], fs.detect_communities),
        ]

    rows = []
    for name, A, find in cases:
        found = measure(partial(find, A, seed=0))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "study.html")
            writing = measure(partial(fs.export, A, found.value, path)).seconds
            size = f"{path.stat().st_size / 1e6:.1f} MB"
            answers = [f"{seconds:.2f} s" for seconds in _times_in_browser(path)]
        rows.append([name, size, f"{writing:.1f} s", f"{writing / found.seconds:.1f}×", *answers])
    header = ["Network", "File", "Writing", "Over finding", "Opening", "A slider step", "A search"]
    return report.table(header, rows)


def _times_in_browser(path: Path) -> list[float]:
    """The seconds to open the page, to step the slider, and to find a node, each until painted."""
    with browser_page() as page:

        def seconds_for(action: Callable[[], None]) -> float:
            start = time.perf_counter()
            action()
            page.evaluate(_NEXT_PAINT)
            return time.perf_counter() - start

        def step(key: str) -> None:
            before = page.inner_text("#stop")
            page.press("#slider", key)
            has_changed = "before => document.getElementById('stop').textContent != before"
            page.wait_for_function(has_changed, arg=before)

        opening = seconds_for(partial(open_explorer, page, path))
        first = "ArrowRight" if page.input_value("#slider") == "0" else "Home"
        keys = [first, "End", "ArrowLeft", "Home", "ArrowRight"]
        stepping = max(seconds_for(partial(step, key)) for key in keys)
        queries = ["1", "20", "300", "1234", "3000"]
        searching = max(seconds_for(partial(search, page, query)) for query in queries)
    return [opening, stepping, searching]
