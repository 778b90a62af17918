"""Use the dashboard as a person does."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESK, PHONE = {"width": 1280, "height": 720}, {"width": 390, "height": 844}
_BUSY = "[data-dash-is-loading=true], #progress.busy, .answer:empty, [aria-busy]"
_QUIET_FOR = """async (busy) => {
    for (let calm = 0, tries = 0; calm < 5; calm = document.querySelector(busy) ? 0 : calm + 1) {
        if (++tries > 2000) throw new Error("The page never settled");
        await new Promise((done) => setTimeout(done, 50));
    }
}"""


class Visitor:
    def __init__(self, browser, server, phone=False):
        self.server = server
        self.context = browser.new_context(viewport=PHONE if phone else DESK, has_touch=phone)
        self.context.set_default_timeout(60_000)
        self.complaints = []
        self.expects_outage = False
        self.context.on("console", self._heard)
        self.context.on("weberror", lambda error: self.complaints.append(str(error.error)))
        self.context.on("request", self._saw)
        self.page = self.context.new_page()

    def _heard(self, message):
        if message.type == "error" and not self.expects_outage:
            self.complaints.append(message.text)

    def _saw(self, request):
        if not request.url.startswith((self.server.address, "data:", "blob:", "file:")):
            self.complaints.append(f"outside request: {request.url}")

    def open(self, path):
        self.page.goto(path if "://" in path else self.server.address + path)
        return self.settle()

    def settle(self):
        self.page.wait_for_selector("main")
        self.page.evaluate(_QUIET_FOR, _BUSY)
        return self

    def open_menu(self):
        """On a phone the pages and tools are behind a button."""
        closed = self.page.locator(".bar .opener[aria-expanded=false]")
        if closed.is_visible():
            closed.click()

    def go(self, name):
        self.open_menu()
        with self.page.expect_navigation():
            self.page.get_by_role("navigation").get_by_role("link", name=name).click()
        return self.settle()

    @property
    def answer(self):
        return self.page.locator(".answer")

    @property
    def rule_shown(self):
        return self.answer.locator("code").first

    def slider(self, name):
        return self.page.get_by_role("slider", name=name, exact=True)

    def press(self, name, *keys):
        for key in keys:
            self.slider(name).press(key)

    def drag(self, name, share, release=True):
        """Drag a thumb to this share of its track."""
        thumb = self.slider(name)
        thumb.hover()
        track = thumb.locator("xpath=ancestor::*[contains(@class,'dash-slider-root')]")
        box = track.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=4)
        if release:
            self.page.mouse.up()
        return float(thumb.get_attribute("aria-valuenow"))

    def choose(self, menu, option):
        self.page.get_by_role("combobox", name=menu, exact=True).select_option(label=option)

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def download(self, control):
        with self.page.expect_download() as started:
            control.click()
        return started.value.path()

    def traces(self, gallery, place=0):
        plot = self.page.locator(f"#{gallery} .js-plotly-plot").nth(place)
        return plot.evaluate("(plot) => plot.data")

    def check_page(self):
        """No error shown, no empty figure, no sideways scrolling."""
        expect(self.page.locator(".problem:visible")).to_have_count(0)
        self.page.wait_for_function(
            """() => [...document.querySelectorAll("figure")]
                .every((each) => each.querySelector(".js-plotly-plot")?.data?.length)"""
        )
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def accessibility_faults(self):
        found = Axe().run(self.page).response["violations"]
        return [
            (each["id"], each["nodes"][0]["html"][:200])
            for each in found
            if each["impact"] in ("serious", "critical")
        ]
