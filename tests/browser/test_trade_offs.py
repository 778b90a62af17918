import re

import pandas as pd
from playwright.sync_api import expect

import mse_core
from mse_core.text.numbers import number


def expect_best(user, study, **options):
    """The page names the rule that `rank` puts first, with the same numbers."""
    best = mse_core.rank(study, **options).iloc[0]
    expect(user.rule_shown).to_have_text(best["rule"])
    expect(user.answer).to_contain_text(f"catch {number(best['yield'])} t")
    utility = best["utility"]
    expect(user.answer).to_contain_text(f"{utility:,.0f}" if utility > 1 else f"{utility:.3f}")
    return best["rule"]


def test_the_best_lobster_rule_follows_m_a_weight_and_the_risk_limit(user):
    user.open("/")
    user.page.get_by_role("link", name="Northern rock lobster").click()
    objectives = mse_core.load_study("lobster-nsn").preferences.model_dump()["objectives"]
    preferences = {"objectives": objectives}
    first = expect_best(user, "lobster-nsn")

    objectives["yield"]["m"] = user.drag("Catch: least acceptable (m)", 0.8)
    after_m = expect_best(user, "lobster-nsn", preferences=preferences)
    user.press("Catch: weight", "End")
    objectives["yield"]["weight"] = 5
    after_weight = expect_best(user, "lobster-nsn", preferences=preferences)
    user.press("Risk limit", *["ArrowRight"] * 9)
    expect(user.slider("Risk limit")).to_have_attribute("aria-valuetext", "safety at least 98%")
    after_limit = expect_best(user, "lobster-nsn", preferences=preferences, require="safety>=0.98")

    assert first != after_m != after_weight != after_limit
    expect(user.page.locator("#top-ten code").first).to_have_text(after_limit)


def test_tarakihi_is_valued_in_money_or_by_thresholds_with_or_without_a_risk_limit(user):
    user.open("/trade-offs?study=tarakihi")
    limited = expect_best(user, "tarakihi")
    expect(user.answer).to_contain_text("300 futures are too few for a limit of 0.1%")
    expect(user.page.locator("#trade-offs")).to_contain_text("of 18,176 rules")

    user.press("Cost of fishing", "Home")
    free = {"method": "monetary", "money": {"fishing_cost": 0}}
    cheap = expect_best(user, "tarakihi", preferences=free, require="risk<=0.001")
    user.press("Risk limit", "Home")
    assert limited != cheap != expect_best(user, "tarakihi", preferences=free)

    user.choose("Judge rules by", "Thresholds and weights")
    objectives = {name: {} for name in ["yield", "abundance", "variability", "cost", "risk"]}
    equal = expect_best(user, "tarakihi", preferences={"objectives": objectives})
    objectives["yield"]["m"] = user.drag("Catch: least acceptable (m)", 0.85)
    assert equal != expect_best(user, "tarakihi", preferences={"objectives": objectives})


def test_the_leaders_are_rerun_on_fresh_futures_as_rank_does(user):
    user.open("/trade-offs?study=tarakihi").click("Rerun the leaders")
    expect(user.page.locator("#rerun h2")).to_have_text("The leaders on 20,000 fresh futures")
    expected = mse_core.rank("tarakihi", rerun=10)["rule"].tolist()
    expect(user.page.locator("#rerun code")).to_have_text(expected)


def test_words_follow_a_drag_and_the_table_waits_for_release(user):
    user.open("/trade-offs")
    before = user.rule_shown.inner_text()
    user.drag("Catch: least acceptable (m)", 0.9, release=False)
    expect(user.rule_shown).not_to_have_text(before)
    expect(user.page.locator("#top-ten code").first).to_have_text(before)
    user.page.mouse.up()
    expect(user.page.locator("#top-ten code").first).not_to_have_text(before)


def test_with_no_acceptable_rule_none_is_crowned_and_the_way_out_is_named(user):
    user.open("/trade-offs")
    user.drag("Catch: least acceptable (m)", 0.98)
    user.drag("Catch rate: least acceptable (m)", 0.9)
    expect(user.answer).to_contain_text("No rule is acceptable. None gives catch at least")
    expect(user.answer).to_contain_text("The smallest change that lets one in: ease the limit on")
    expect(user.page.locator("#top-ten h2")).to_have_text("The nearest misses")
    user.settle()
    assert "Best rule" not in [trace.get("name") for trace in user.traces("trade-offs")]
    eased = re.search(r"on catch rate from .*? to ([\d.]+)", user.answer.inner_text())[1]
    user.click("Make this change")
    expect(user.answer).to_contain_text("Best rule:")
    expect(user.page.locator(".objective").nth(1)).to_contain_text(f"at least {eased},")


def test_a_best_rule_that_misses_a_limit_in_another_scenario_is_flagged(user):
    expect(user.open("/trade-offs?study=abalone").answer).to_contain_text("suggests at most 10%")
    expect(user.go("One rule").answer).to_contain_text("suggests at most 10%")
    expect(user.page.locator("#quota-course")).to_contain_text("the quota starts at")
    user.go("Trade-offs")
    user.press("Risk limit", *["ArrowRight"] * 8)
    expect(user.slider("Risk limit")).to_have_attribute("aria-valuetext", "at most 5% (1 in 20)")
    best = user.settle().rule_shown.inner_text()
    indicator = mse_core.load_study("abalone").file.risk.indicator
    risks = mse_core.simulate("abalone", scenarios="all", rules=best)[indicator]
    expect(user.answer).to_contain_text(
        f"misses a limit in {(risks > 0.05).sum()} scenarios of {len(risks) - 1}"
    )
    user.press("Risk limit", "Home")
    expect(user.answer).not_to_contain_text("misses a limit")


def test_all_weights_zero_is_explained_and_survives_a_reload(user):
    user.open("/trade-offs")
    for label in ["Catch", "Catch rate", "Safety", "Steady quota", "Mix of sizes"]:
        user.press(f"{label}: weight", "Home")
    expect(user.answer).to_contain_text("all weights are zero")
    user.page.reload()
    expect(user.answer).to_contain_text("all weights are zero")
    user.press("Safety: weight", "ArrowRight")
    expect(user.answer).to_contain_text("safety 100%")


def test_a_click_on_a_panel_enlarges_that_pair(user):
    user.open("/trade-offs").check_page()
    user.page.locator("#trade-offs .xy2 > .nsewdrag").click(position={"x": 8, "y": 60})
    expect(user.page.locator("#trade-offs .ytitle")).to_have_text("Safety")
    expect(user.page.locator("#trade-offs .xtitle")).to_have_text("Catch (t)")
    user.click("Back to all pairs")
    expect(user.page.locator("#trade-offs .x4title")).to_have_text("Steady quota")


def test_a_preset_sets_the_sliders_and_the_answer(user):
    user.open("/trade-offs").page.get_by_text("Objectives and presets").click()
    user.click("B: catch counts twice")
    expect(user.slider("Catch: weight")).to_have_attribute("aria-valuenow", "2")
    preferences = {"objectives": {"yield": {"weight": 2}, "safety": {}}}
    expect_best(user, "lobster-nsn", preferences=preferences)


def test_a_figure_downloads_as_an_image_and_as_the_table_that_rank_gives(user):
    user.open("/trade-offs").check_page()
    image = user.download(user.page.get_by_role("button", name="Image"))
    assert image.read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(user.download(user.page.get_by_role("button", name="CSV")))
    pd.testing.assert_frame_equal(table, mse_core.rank("lobster-nsn"), check_dtype=False)
