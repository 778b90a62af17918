import os
from collections import defaultdict

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import Visitor
from tests.serving import Server, launch_chromium

expect.set_options(timeout=int(os.environ.get("PATIENCE", "150")) * 1000)

# WebGL is slow in software, and hides a figure's words from the budgets.
_NO_WEBGL = """HTMLCanvasElement.prototype.getContext = ((own) => function (kind, ...rest) {
    return kind.includes("webgl") ? null : own.call(this, kind, ...rest);
})(HTMLCanvasElement.prototype.getContext)"""


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        if chromium is None:
            pytest.skip("no Chromium: run `uv run playwright install chromium`")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server():
    with Server(os.environ["MSE_WORKSHOP_HOME"]) as running:
        yield running
        assert "Traceback" not in running.errors(), running.errors()


@pytest.fixture(scope="session")
def idle():
    """Browsers between tests, by kind. A used one has compiled Plotly, which takes seconds."""
    return defaultdict(list)


@pytest.fixture
def visitors(browser, idle):
    """Makes people with browsers of their own; fails on console errors and outside requests."""
    made = []

    def make(server, phone=False, language="en", webgl=False):
        if idle[kind := (phone, language, webgl)]:
            visitor = idle[kind].pop()
            visitor.server = server
        else:
            visitor = Visitor(browser, server, phone, language)
            if not webgl:
                visitor.context.add_init_script(_NO_WEBGL)
        made.append((kind, visitor))
        return visitor

    yield make
    complaints = [complaint for _, each in made for complaint in each.complaints]
    for kind, each in made:
        if each.page.is_closed() or each.page.url.startswith("file") or idle[kind]:
            each.context.close()
        else:
            each.forget()
            idle[kind].append(each)
    assert complaints == []


@pytest.fixture
def user(visitors, server):
    return visitors(server)


@pytest.fixture
def phone(visitors, server):
    return visitors(server, phone=True)
