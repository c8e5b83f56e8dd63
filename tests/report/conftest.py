import os
import shutil
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.special import softmax

import nuclr
from nuclr.api.table import Table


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


@pytest.fixture(scope="session")
def study():
    """Sixty samples of uneven depth in two groups, with a gradient across both."""
    rng = np.random.default_rng(0)
    group, ph = np.repeat([0, 1], 30), rng.uniform(4, 8, 60)
    logs = rng.normal(0, 1.5, 40) + np.outer(group, rng.normal(0, 2, 40))
    logs += np.outer(ph - 6, rng.normal(0, 0.6, 40))
    counts = rng.multinomial(rng.integers(150, 3_000, 60), softmax(logs, axis=1))
    samples = pd.Index([f"s{k}" for k in range(60)])
    taxa = pd.Index([f"t{k}" for k in range(40)])
    metadata = pd.DataFrame({"site": np.array(["gut", "skin"])[group], "ph": ph}, samples)
    return Table(csr_array(counts), samples, taxa, metadata=metadata)


@pytest.fixture(scope="session")
def fitted(study):
    return nuclr.fit(study)


@pytest.fixture(scope="session")
def relabel(fitted):
    """The same fit, with other ids, metadata, taxonomy or source."""
    return lambda **labels: replace(fitted, table=replace(fitted.table, **labels))
