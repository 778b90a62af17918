"""Awkward sources and hasty people."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import mse_core
from mse_core.sources import store
from mse_core.sources.catalogue import find_source
from mse_core.web.state.view import View, unpack

LONG = "Ngāi Tahu <b>customary</b> catch in the far southern area over the long term"


@pytest.fixture
def added(cli, tmp_path):
    """Adds results with so many rules and objectives, all with very long names."""

    def add(rules, objectives):
        names = [f"{LONG} {at}" for at in range(objectives)]
        table = pd.DataFrame(np.random.default_rng(1).random((rules, objectives)), columns=names)
        table.insert(0, "rule", [f"{LONG.replace(' ', '_')}_{at}" for at in range(rules)])
        table.to_csv(tmp_path / "edge.csv", index=False)
        wishes = [f"--maximise={name}" for name in names]
        return cli("add", tmp_path / "edge.csv", "--title", LONG, *wishes)[1].strip()

    yield add
    for name in store.added():
        store.remove(name)


@pytest.mark.parametrize(("rules", "objectives"), [(1, 1), (6, 12)])
def test_a_single_rule_or_twelve_long_named_objectives_fit_a_phone(phone, added, rules, objectives):
    name = added(rules, objectives)
    best = mse_core.rank(name)["rule"][0]
    for path in ("/trade-offs", "/compare"):
        phone.open(f"{path}?study={name}").check_page()
        expect(phone.answer.locator(".lead")).to_contain_text(best)


def test_after_fast_dragging_the_last_position_wins_and_another_tab_is_untouched(user):
    first = user.open("/rule?study=lobster-nsn").page
    before = user.rule_shown.inner_text()
    user.page = user.context.new_page()
    user.open("/rule?study=lobster-nsn")
    for share in (0.9, 0.1, 0.8, 0.5):
        trigger = user.drag("Trigger", share)
    expect(user.settle().rule_shown).to_contain_text(f"trigger={trigger:g}")
    first.reload()
    expect(first.locator(".answer code").first).to_have_text(before)


def test_changing_study_in_the_middle_of_a_run_shows_the_new_study(user):
    user.open("/rule?study=tarakihi").page.get_by_text("What if…").click()
    user.press("Recruitment", "Home")
    expect(user.page.locator("#progress")).to_be_visible()
    user.choose("Study", mse_core.load_study("abalone").title)
    expect(user.rule_shown).to_have_text(mse_core.rank("abalone")["rule"][0])
    user.settle().check_page()


def test_a_button_pressed_in_the_middle_of_a_run_takes_effect_when_the_run_ends(user, server):
    def start_a_run(path, **assumed):
        view = View.default(find_source("tarakihi")).model_copy(update={"assumptions": assumed})
        user.page.goto(server.address + view.link(path))
        expect(user.page.locator("#progress")).to_be_visible()

    user.open(f"/facilitator?secret={server.secret}")
    start_a_run("/room", recruitment=0.9)
    user.click("Open the room")
    expect(user.page.locator("#plan-open")).to_have_text("Opening the room…")
    user.click("Cancel")
    expect(user.page.get_by_role("alert")).to_contain_text("No room was opened")
    user.click("Carry on")
    with user.page.expect_navigation():
        user.click("Open the room")
    expect(user.page.locator("#console-status")).to_contain_text("0 joined")

    start_a_run("/trade-offs", recruitment=0.8)
    user.page.get_by_text("Share").click()
    report = user.download(user.page.get_by_role("button", name="Download a report"))
    assert user.settle().rule_shown.inner_text() in report.read_text(encoding="utf-8")


def test_a_page_says_when_the_server_is_gone_and_carries_on_with_the_last_move(user):
    user.open("/rule?study=abalone").expects_outage = True
    user.context.set_offline(True)
    user.press("Gain", "End")
    gain = float(user.slider("Gain").get_attribute("aria-valuenow"))
    expect(user.page.get_by_role("alert")).to_contain_text("The dashboard has stopped")
    user.context.set_offline(False)
    expect(user.rule_shown).to_contain_text(f"gain={gain:g},")
    user.settle().check_page()


def test_a_phone_shows_sliders_and_figure_together_and_its_menu_and_settings_fold(phone):
    phone.open("/trade-offs?study=lobster-nss").page.get_by_role("button", name="Settings").click()
    expect(phone.answer).to_contain_text("rule C is not one of these candidates, and scores higher")
    expect(phone.page.get_by_role("slider")).to_have_count(0)
    phone.open("/trade-offs?study=abalone").click("Skip")
    expect(phone.page.locator("#trade-offs .nsewdrag")).to_be_in_viewport(ratio=1)
    expect(phone.slider("Legal catch: weight")).to_be_in_viewport(ratio=1)
    expect(phone.page.get_by_role("navigation")).to_be_hidden()
    expect(phone.go("One rule").answer).to_contain_text("This rule")


def test_a_swipe_over_a_slider_scrolls_and_only_a_tap_or_sideways_drag_moves_it(phone):
    thumb = phone.open("/trade-offs?study=abalone").slider("Legal catch: least acceptable (m)")
    touch = phone.context.new_cdp_session(phone.page)

    def swipe(start, across, down):
        box = thumb.bounding_box()
        x, y = box["x"] + box["width"] / 2 + start, box["y"] + box["height"] / 2
        for step in range(6 if across or down else 1):
            points = [{"x": x + across * step / 5, "y": y + down * step / 5}]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        saved = unpack(phone.settle().page.url.partition("view=")[2])
        return saved.preferences.objectives["yield"].m

    tapped = swipe(45, 0, 0)
    dragged = swipe(0, 45, 2)
    assert 0 < tapped < dragged == pytest.approx(2 * tapped, abs=0.05)
    assert swipe(-40, 3, -60) == dragged
    assert phone.page.locator(".controls").evaluate("(panel) => panel.scrollTop") > 0

    phone.open("/rule?study=abalone")
    for kind, y in [("touchStart", 420), ("touchMove", 380), ("touchMove", 300)]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": y}]})
    phone.page.wait_for_function("scrollY > 0")


def test_a_finger_moves_the_handle_that_it_lands_on_and_the_two_never_swap(phone):
    phone.open("/trade-offs?study=abalone")
    least, enough = "Legal catch: least acceptable (m)", "Legal catch: enough (l)"
    before = phone.drag(enough, 0.8), phone.drag(least, 0.7)
    touch = phone.context.new_cdp_session(phone.page)

    def pull_left():
        box = phone.slider(least).bounding_box()
        for step in range(6):
            points = [{"x": box["x"] + 14 - 10 * step, "y": box["y"] + 11}]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        after = unpack(phone.settle().page.url.partition("view=")[2]).preferences.objectives[
            "yield"
        ]
        assert (after.l, after.m < before[1]) == (before[0], True)

    pull_left()
    assert phone.drag(least, 0.99) == before[0]
    assert float(phone.slider(enough).get_attribute("aria-valuenow")) == before[0]
    phone.press(least, "ArrowLeft")
    pull_left()


def test_a_new_tab_takes_up_the_last_settings_unless_their_study_is_gone(user, added):
    def new_tab():
        user.settle().page.close()
        user.page = user.context.new_page()
        user.page.goto(f"{user.server.address}/rule")

    user.open("/rule?study=abalone").press("Gain", "End")
    moved = user.settle().rule_shown.inner_text()
    new_tab()
    expect(user.rule_shown).to_have_text(moved)
    name = added(1, 1)
    user.open(f"/rule?study={name}")
    store.remove(name)
    new_tab()
    expect(user.page.get_by_role("alert")).to_have_count(0)
    expect(user.rule_shown).to_contain_text("prerecruit")
    user.settle().check_page()


_FLICK = """(thumb, x) => {
    const at = { bubbles: true, pointerId: 1, pointerType: "mouse", clientX: x };
    thumb.dispatchEvent(new PointerEvent("pointermove", at));
    thumb.dispatchEvent(new PointerEvent("pointerup", at));
}"""


def test_when_the_last_move_and_the_release_come_at_once_the_value_shown_is_used(user):
    thumb = user.open("/learn?study=lobster-nsn").slider("Your quota")
    on_the_way = user.drag("Your quota", 0.5, release=False)
    thumb.evaluate(_FLICK, thumb.bounding_box()["x"] + 60)
    user.page.mouse.up()
    used = unpack(user.settle().page.url.partition("view=")[2]).game.quota
    assert on_the_way < used == float(thumb.get_attribute("aria-valuenow"))
