"""The facilitator's and the participants' moves in a room."""

from playwright.sync_api import expect

from tests.browser.driving import seen


def open_room(chair, study="lobster-nsn", button="Open the room"):
    chair.page.request.get(f"{chair.server.address}/facilitator?secret={chair.server.secret}")
    with chair.open(f"/room?study={study}").page.expect_navigation():
        chair.click(button)
    return chair.page.url.rsplit("/", 1)[1]


def open_projector(chair):
    with chair.context.expect_page() as opened:
        chair.page.get_by_role("link", name="Open the projector").click()
    return opened.value


def join(phone, code, name, sector):
    phone.page.goto(f"{phone.server.address}/join/{code}")
    phone.page.locator(".field input").fill(name)
    phone.page.get_by_label(sector).check()
    phone.page.locator("form button").click()


def saved(phone):
    expect(phone.page.locator("#saving")).to_contain_text("✓")


def choose_the_first_each_time(phone):
    """Through the either/or choices to the best rule. Returns how many there were."""
    count, screen = 0, phone.page.locator("main")
    while True:
        phone.page.wait_for_selector("main.choose .choice > button:enabled, main.best .rule-card")
        if screen.get_attribute("class") == "best":
            return count
        check_phone(phone, f"choice-{count}")
        screen.locator(".choice > button").first.click()
        count += 1


def check_phone(phone, name):
    shown = seen(phone.page, f"{phone.name}-{name}")
    assert (name, shown.spilled, shown.height, shown.width) == (name, [], 844, 390)
    assert len(shown.words) <= 70 or phone.language != "en", (name, shown.words)


def check_wall(projector, title, name):
    expect(projector.locator("h1")).to_contain_text(title)
    shown = seen(projector, name)
    assert (name, shown.spilled, shown.height, shown.width) == (name, [], 720, 1280)
    assert shown.smallest >= 20, name
    assert len(shown.words) <= 70 or projector.locator(".wall[lang=en]").count() == 0, shown.words


def check_console(chair, step):
    """Each step is one screen, with one main button."""
    expect(chair.page.locator("[aria-current=step]")).to_have_text(step)
    expect(chair.page.locator("#console-step .primary")).to_be_in_viewport(ratio=1)
    assert chair.check_page(f"console-{step}").height == 720
