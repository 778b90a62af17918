"""Remake the pictures in the docs: `uv run python -m tests.screenshots`."""

import base64
import tempfile

from playwright.sync_api import expect, sync_playwright

from tests.browser import hall
from tests.browser.driving import Visitor
from tests.serving import ROOT, Server, launch_chromium

IMAGES = ROOT / "docs" / "images"
PAGES = {"trade-offs": "/trade-offs", "surfaces": "/surfaces?study=tarakihi"}


def desk(user):
    for name, path in PAGES.items():
        user.open(path).check_page()
        user.page.screenshot(path=IMAGES / f"{name}.png")


def room(chair, phone):
    code = hall.open_room(chair, button="Try it with a made-up room")
    projector = hall.open_projector(chair)
    chair.click("Open round 1")
    hall.join(phone, code, "", "Commercial")
    phone.page.get_by_role("slider").first.fill("70")
    hall.saved(phone)
    screens = [phone.page.screenshot()]
    phone.click("Next")
    expect(phone.page.locator(".choice")).to_have_count(2)
    screens.append(phone.page.screenshot())
    chair.click("Close and show the result")
    expect(projector.locator(".gap")).to_be_visible()
    projector.screenshot(path=IMAGES / "wall.png")
    chair.click("Draw up the ballot")
    chair.click("Open the vote")
    expect(phone.page.locator(".vote .rule-card")).to_be_visible()
    screens.append(phone.page.screenshot())

    images = [f'<img src="data:image/png;base64,{base64.b64encode(k).decode()}">' for k in screens]
    projector.goto("about:blank")
    projector.set_content(f'<div style="display: inline-flex; gap: 16px">{"".join(images)}</div>')
    projector.locator("div").screenshot(path=IMAGES / "phone.png")


with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
    browser = launch_chromium(playwright)
    desk(Visitor(browser, server))
    room(Visitor(browser, server), Visitor(browser, server, phone=True))
