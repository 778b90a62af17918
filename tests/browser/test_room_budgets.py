"""How much the wall, the console and a phone may say, for every built-in study."""

import pytest
from playwright.sync_api import expect

from mse_core.studies import built_in
from tests.browser import hall


@pytest.mark.parametrize("study", built_in())
def test_a_made_up_room_reaches_a_decision_within_the_budgets(user, phone, study):
    code, phone.name = hall.open_room(user, study, "Try it with a made-up room"), f"{study}-phone"
    projector = hall.open_projector(user)

    def wall(title, name):
        hall.check_wall(projector, title, f"{study}-wall-{name}")
        expect(projector.locator(".practice")).to_have_text("Practice")

    wall("", "join")
    hall.check_console(user, "Join")
    user.click("Open round 1")
    hall.check_console(user, "Answer")
    hall.join(phone, code, "Ana", "Commercial")
    expect(phone.page.locator(".tally")).to_contain_text("Rules left")
    hall.check_phone(phone, "limits")
    for _ in range(0, len(built_in()[study].preferences.objectives), 5):
        phone.click("Next")
        hall.saved(phone)
    assert 3 <= hall.choose_the_first_each_time(phone) <= 6
    hall.check_phone(phone, "best")
    phone.click("Fine-tune")
    hall.check_phone(phone, "tune")

    user.click("Close and show the result")
    hall.check_console(user, "Discuss")
    wall("everyone", "result")
    user.click("Open round 2")
    hall.check_console(user, "Answer")
    user.click("Close and show the result")
    for button, title in [("Options", "options"), ("Sectors", "sector"), ("Movement", "moved")]:
        user.click(button)
        wall(title, button)
    user.click("What if…")
    wall("What if we", "proposal")
    user.click("Now")
    user.click("Draw up the ballot")
    hall.check_console(user, "Ballot")
    wall("Which can you live with?", "ballot")
    assert len(set(projector.locator(".rule-card h2").all_inner_texts())) > 1

    user.click("Open the vote")
    hall.check_console(user, "Vote")
    for place in range(count := projector.locator(".rule-card").count()):
        expect(phone.page.locator("#place")).to_have_text(f"Vote · {place + 1} / {count}")
        hall.check_phone(phone, f"vote-{place}")
        phone.click("Yes")
    hall.saved(phone)
    user.click("Close and show the result")
    hall.check_console(user, "Decide")
    expect(projector.locator(".voted")).to_be_visible()
    wall("", "vote")
    user.page.locator("#console-step .primary").click()
    hall.check_console(user, "Report")
    wall("The decision", "decision")
    expect(phone.page.locator("h1")).to_have_text("The decision")
    expect(phone.page.locator(".rule-card")).to_be_visible()
    hall.check_phone(phone, "decision")
