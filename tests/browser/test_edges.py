"""Awkward sources and hasty people."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import mse_core
from mse_core.library import shelf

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
    for name in shelf.added():
        shelf.remove(name)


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
