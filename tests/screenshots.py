"""Remake the pictures in the docs: `uv run python -m tests.screenshots`."""

import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.driving import Visitor
from tests.serving import ROOT, Server, launch_chromium

PICTURES = {"trade-offs": "/trade-offs", "surfaces": "/surfaces?study=tarakihi"}

with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
    user = Visitor(launch_chromium(playwright), server)
    for name, path in PICTURES.items():
        user.open(path).check_page()
        if (skip := user.page.get_by_role("button", name="Skip")).is_visible():
            skip.click()
        user.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
