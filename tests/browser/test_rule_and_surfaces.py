from playwright.sync_api import expect

import mse_core
from mse_core.text.numbers import number
from tests.builders import table_of


def test_a_rule_between_grid_points_is_simulated_and_can_be_shortlisted(user):
    user.open("/rule?study=lobster-nsn").choose("Kind of rule", "Target catch rate")
    user.press("Response", "ArrowRight", "ArrowRight", "ArrowRight")
    spec = "target:years=3,trigger=0.3,response=0.23"
    expect(user.rule_shown).to_have_text(spec)
    expect(user.answer).to_contain_text("Cut or raise the quota by 23% when the 3-year average")
    row = mse_core.simulate("lobster-nsn", rules=spec).iloc[0]
    expect(user.answer).to_contain_text(f"catch {number(row['yield'])} t")
    expect(user.answer).to_contain_text(f"safety {number(100 * row['safety'])}%")
    shape = user.settle().traces("rule-overview")[1]["y"]
    assert (round(min(shape), 6), round(max(shape), 6)) == (411.18, 656.82)  # 534 t ± 23%

    user.click("Add to shortlist")
    expect(user.page.locator("#shortlist code")).to_have_text([spec])
    user.go("Trade-offs").check_page()
    stars = [each for each in user.traces("trade-offs") if each.get("hovertext") == [spec]]
    assert stars[0]["x"] == [row["yield"]]


def test_a_rule_in_the_top_ten_leads_to_its_page(user):
    link = user.open("/trade-offs").page.locator("#top-ten a").nth(3)
    spec = user.page.locator("#top-ten code").nth(3).inner_text()
    link.click()
    expect(user.answer).to_contain_text("No. 4 among 250 rules")
    expect(user.rule_shown).to_have_text(spec)


def test_the_surface_optimum_follows_the_family_and_the_risk_limit(user):
    user.open("/surfaces?study=tarakihi").choose("Kind of rule", "Constant quota")
    ranked = mse_core.rank("tarakihi", rules="constant:*")
    expect(user.rule_shown).to_have_text(ranked["rule"][0])
    curve = user.settle().traces("surface")[0]
    assert sum(y is not None for y in curve["y"]) == ranked["acceptable"].sum()

    user.press("Risk limit", "Home")
    richest = ranked.loc[ranked["utility"].idxmax()]
    assert richest["tac"] > ranked["tac"][0]
    expect(user.rule_shown).to_have_text(richest["rule"])


def test_a_third_parameter_is_optimised_out_or_fixed_by_its_slider(user):
    user.open("/surfaces?study=lobster-nsn")
    ranked = mse_core.rank("lobster-nsn", rules="prerecruit:*")
    expect(user.rule_shown).to_have_text(ranked["rule"][0])
    best = ranked.pivot_table("utility", "prerecruit_years", "cpue_years", aggfunc="max")
    assert user.traces("surface")[0]["z"] == best.to_numpy().tolist()

    user.press("Trigger", "End")
    expect(user.rule_shown).to_have_text(ranked.query("trigger == 0.5")["rule"].iloc[0])


def test_the_search_finds_the_rule_that_tune_does_and_it_can_be_shortlisted(user, cli):
    user.open("/surfaces?study=abalone").click("Find a better rule")
    _, out, notes = cli("tune", "abalone", user.rule_shown.inner_text().split(":")[0])
    found = table_of(out)["rule"][0]
    expect(user.page.locator("#search code").first).to_have_text(found)
    verdict = next(line for line in notes.splitlines() if "fresh futures" in line)
    expect(user.page.locator("#search")).to_contain_text(verdict)
    user.page.locator("#search").get_by_role("button", name="Add").first.click()
    expect(user.go("One rule").page.locator("#shortlist")).to_contain_text(found)
    expect(user.answer.get_by_role("button", name="Find a better rule")).to_be_visible()


def test_the_surface_opens_on_the_kind_of_rule_that_is_best_for_this_user(user):
    user.open("/trade-offs?study=lobster-sa").press("5-year mean catch: weight", "Home")
    user.press("30-year catch swings: weight", "Home")
    expect(user.rule_shown).to_contain_text("steps:")
    best = user.settle().rule_shown.inner_text()
    expect(user.go("Surfaces").rule_shown).to_have_text(best)
