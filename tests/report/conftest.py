import os
import shutil
from dataclasses import dataclass

import pytest


@pytest.fixture(scope="session")
def chromium():
    """The path of the system's Chromium. CI must have one, so there its absence is a failure."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("chromium is not on PATH (on Debian: apt-get install chromium)")
    return path


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@dataclass
class Visit:
    page: object
    errors: list
    requests: list


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page from disk, offline, once its figures are drawn. Errors and requests are kept."""
    context = browser.new_context(offline=True, viewport={"width": 1000, "height": 900})

    def open_page(html):
        path = tmp_path / "page.html"
        path.write_text(html, encoding="utf-8")
        seen = Visit(context.new_page(), [], [])

        def on_console(message):
            if message.type in ("error", "warning"):
                seen.errors.append(message.text)

        def on_request(request):
            if request.url != path.as_uri() and not request.url.startswith(("data:", "blob:")):
                seen.requests.append(request.url)

        seen.page.on("console", on_console)
        seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
        seen.page.on("request", on_request)
        seen.page.goto(path.as_uri())
        seen.page.wait_for_selector("body.drawn")
        return seen

    yield open_page
    context.close()
