"""Times as a person meets them, in Chromium."""

import os
import statistics
import tempfile
import time

from playwright.sync_api import sync_playwright

from tests.benchmarks.reporting import report
from tests.browser.driving import Visitor
from tests.serving import Server, launch_chromium

_WATCH = """() => {
    window.delays = [];
    let moved;
    addEventListener("pointermove", () => { moved = performance.now(); }, true);
    new MutationObserver(() => {
        const since = moved;
        moved = null;
        if (since) requestAnimationFrame(() => window.delays.push(performance.now() - since));
    }).observe(document.querySelector(".answer"),
        { childList: true });
}"""
_DRAWN = "document.querySelector('.plot .xtitle') && !document.querySelector('.plot[aria-busy]')"


def start(browser, home, environment=None):
    """Seconds from the command to the answer with its sliders, and to the figure."""
    user, started = Visitor(browser, None), time.perf_counter()
    with Server(home, environment=environment) as user.server:
        user.page.goto(f"{user.server.address}/trade-offs", wait_until="commit")
        user.page.wait_for_function("document.querySelector('.rule-card')")
        usable = time.perf_counter() - started
        user.page.wait_for_function(_DRAWN)
        drawn = time.perf_counter() - started
        user.context.close()
    return usable, drawn


def dragging(user, slider):
    """The median milliseconds from a move of the pointer to the frame with the new card."""
    x, y = user.thumb(slider)
    user.page.mouse.move(x, y)
    user.page.evaluate(_WATCH)
    user.page.mouse.down()
    for step in range(1, 21):
        user.page.mouse.move(x + 6 * step, y)
        user.page.wait_for_timeout(300)
    delays = user.page.evaluate("window.delays")
    user.page.mouse.up()
    assert len(delays) >= 10
    return statistics.median(delays)


def measure():
    home = os.environ["MSE_WORKSHOP_HOME"]
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as empty:
        browser = launch_chromium(playwright)
        first = start(browser, empty, {"NUMBA_CACHE_DIR": empty})[1]
        report("very first start, to the trade-off figure", first, "s", at_most=30)
        usable, drawn = sorted(start(browser, empty, {"NUMBA_CACHE_DIR": empty}) for _ in range(3))[
            1
        ]
        report("warm start, to the card and sliders", usable, "s", at_most=3)
        report("and to the scatter matrix", drawn, "s", at_most=3.5)
        with Server(home) as server:
            for path, slider in [
                ("/trade-offs?study=lobster-nsn", "Catch: least acceptable (m)"),
                ("/trade-offs?study=tarakihi", "Price"),
                ("/rule?study=lobster-nsn", "Trigger"),
            ]:
                user = Visitor(browser, server).open(path)
                report(f"slider to card, `{path}`", dragging(user, slider), "ms", at_most=100)
                user.context.close()
