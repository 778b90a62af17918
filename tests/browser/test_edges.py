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
        phone.open(f"{path}?study={name}").check_page(f"long-{rules}-{path[1:]}")
        phone.expect_rule(best)


def test_after_fast_dragging_the_last_position_wins_and_another_tab_is_untouched(user):
    first = user.open("/rule?study=lobster-nsn").page
    before = user.rule
    user.page = user.context.new_page()
    user.open("/rule?study=lobster-nsn")
    for share in (0.9, 0.1, 0.8, 0.5):
        trigger = user.drag("Trigger", share)
    assert user.rule.endswith(f"trigger={trigger:g}")
    first.reload()
    expect(first.locator(".rule-card")).to_have_attribute("data-rule", before)


def test_changing_study_in_the_middle_of_a_run_shows_the_new_study(user):
    user.open("/rule?study=tarakihi").unfold("What if…")
    user.press("Recruitment", "Home")
    expect(user.page.locator("#progress")).to_be_visible()
    user.choose("Study", mse_core.load_study("abalone").file.name)
    user.expect_rule(mse_core.rank("abalone")["rule"][0])
    user.settle().check_page()


def test_a_button_pressed_in_the_middle_of_a_run_takes_effect_when_the_run_ends(user, server):
    def start_a_run(path, **assumed):
        view = View.default(find_source("tarakihi")).model_copy(update={"assumptions": assumed})
        user.page.goto(server.address + view.link(path))
        expect(user.page.locator("#progress")).to_be_visible()

    user.open(f"/facilitator?secret={server.secret}")
    start_a_run("/room", recruitment=0.9)
    user.click("Open the room")
    expect(user.page.locator("#plan-open")).to_be_disabled()
    user.click("Cancel")
    expect(user.page.get_by_role("alert")).to_contain_text("No room was opened")
    user.click("Carry on")
    with user.page.expect_navigation():
        user.click("Open the room")
    expect(user.page.locator("#console-status")).to_contain_text("0 joined")

    start_a_run("/trade-offs", recruitment=0.8)
    report = user.download(user.share("Download a report"))
    assert user.rule in report.read_text(encoding="utf-8")


def test_a_page_says_when_the_server_is_gone_and_carries_on_with_the_last_move(user):
    user.open("/rule?study=abalone").expects_outage = True
    user.context.set_offline(True)
    user.press("Gain", "End")
    moved = unpack(user.page.url.partition("view=")[2]).rule
    expect(user.page.get_by_role("alert")).to_contain_text("The dashboard has stopped")
    user.context.set_offline(False)
    user.expect_rule(mse_core.load_study("abalone").find_rule(moved).spec)
    user.settle().check_page()


def test_a_phone_shows_sliders_and_card_together_and_its_menu_and_settings_fold(phone):
    phone.open("/trade-offs?study=lobster-nss").page.get_by_role("button", name="Settings").click()
    expect(phone.page.get_by_role("slider")).to_have_count(0)
    opener = phone.open("/trade-offs?study=abalone").page.locator(".dock .opener").bounding_box()
    phone.page.touchscreen.tap(opener["x"] + 50, opener["y"] + 20)  # a click would scroll to it
    expect(phone.card.locator(".picture").first).to_be_in_viewport(ratio=1)
    expect(phone.slider("Legal catch: weight")).to_be_in_viewport(ratio=1)
    expect(phone.page.locator(".bar nav")).to_be_hidden()
    expect(phone.go("One rule").card).to_contain_text("Best of 72")


def test_a_swipe_over_a_slider_scrolls_and_only_a_tap_or_sideways_drag_moves_it(phone):
    phone.open("/trade-offs?study=abalone")
    touch = phone.context.new_cdp_session(phone.page)

    def swipe(start, across, down):
        x, y = phone.thumb("Legal catch: least acceptable (m)")
        x += start
        for step in range(6 if across or down else 1):
            points = [{"x": x + across * step / 5, "y": y + down * step / 5}]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return phone.view.preferences.objectives["yield"].m

    tapped = swipe(65, 0, 0)
    dragged = swipe(0, 45, 2)
    assert 0 < tapped < dragged
    assert swipe(-40, 3, -60) == dragged
    assert phone.page.locator(".controls").evaluate("(panel) => panel.scrollTop") > 0

    phone.open("/rule?study=abalone")
    for kind, y in [("touchStart", 420), ("touchMove", 380), ("touchMove", 300)]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": y}]})
    phone.page.wait_for_function("scrollY > 0")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_finger_moves_the_handle_that_it_lands_on_and_the_two_never_swap(phone):
    phone.open("/trade-offs?study=abalone")
    least, enough = "Legal catch: least acceptable (m)", "Legal catch: enough (l)"
    before = phone.drag(enough, 0.8), phone.drag(least, 0.7)
    touch = phone.context.new_cdp_session(phone.page)

    def pull_left():
        x, y = phone.thumb(least)
        for step in range(6):
            points = [{"x": x - 10 * step, "y": y}]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        after = phone.view.preferences.objectives["yield"]
        assert (after.l, after.m < before[1]) == (before[0], True)

    pull_left()
    assert phone.drag(least, 0.99) == before[0]
    assert phone.view.preferences.objectives["yield"].l == before[0]
    phone.press(least, "ArrowLeft")
    pull_left()


def test_a_new_tab_takes_up_the_last_settings_unless_their_study_is_gone(user, added):
    def new_tab():
        user.settle().page.close()
        user.page = user.context.new_page()
        user.page.goto(f"{user.server.address}/rule")

    user.open("/rule?study=abalone").press("Gain", "End")
    moved = user.rule
    new_tab()
    user.expect_rule(moved)
    name = added(1, 1)
    user.open(f"/rule?study={name}")
    store.remove(name)
    new_tab()
    expect(user.page.get_by_role("alert")).to_have_count(0)
    expect(user.card).to_contain_text("Pre-recruit")
    user.settle().check_page()
