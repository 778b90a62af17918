"""The game, the guide, presenting and the report of one person."""

import json
import re
import shlex

from playwright.sync_api import expect

import mse_core
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.playing import play
from mse_core.text.numbers import number
from tests.builders import table_of
from tests.released.comparing import V1


def test_a_fisher_plays_on_a_phone_sees_the_truth_and_takes_the_three_steps(phone):
    phone.open("/learn?study=abalone").click("Fish for a year")
    expect(phone.answer).to_contain_text("Set the quota for 2018. Last year it was 16 t")
    phone.press("Your quota", "Home")
    phone.click("5 years")
    expect(phone.answer).to_contain_text("for 2023. Last year it was 0 t")
    expect(phone.settle().page.locator("main")).not_to_contain_text("The true stock")

    phone.click("To the end")
    played = play(Experiment.of(mse_core.load_study("abalone")), 0, [16] + [0] * 18)
    expect(phone.answer).to_contain_text("legal catch 1.6 t")
    expect(phone.answer).to_contain_text(f"ended at {number(played.series['biomass'][-1])} t.")
    assert [trace["name"] for trace in phone.settle().traces("lesson")] == ["A", "B", "You"]
    phone.click("Try another future")
    expect(phone.answer).to_contain_text("Set the quota for 2017")
    expect(phone.settle().page.get_by_role("table")).to_have_count(0)
    phone.click("To the end")
    for step, words in [
        ("one future", "A rule does"),
        ("many futures", "1,000 futures"),
        ("many rules", "72 rules"),
    ]:
        phone.click(f"Next: {step}")
        expect(phone.answer).to_contain_text(words)
        expect(phone.settle().answer).to_be_in_viewport()
    phone.settle().check_page()


def test_the_guide_shows_on_a_first_visit_only(user):
    guide = user.open("/trade-offs").page.locator("#guide")
    for words, button in [
        ("least you accept", "Next"),
        ("enough", "Next"),
        ("matters most", "Next"),
        ("frontier", "Done"),
    ]:
        expect(guide.locator("p:visible")).to_contain_text(words)
        user.click(button)
    expect(user.open("/trade-offs").page.locator("#guide")).to_be_hidden()


def test_saved_views_are_presented_with_the_arrow_keys_and_a_report_downloads(user, tmp_path):
    def share(action):
        user.page.get_by_text("Share", exact=True).click()
        return user.page.get_by_role("button", name=action)

    rules = []
    for path, name in [
        ("/rule?study=abalone", "Poaching <b>"),
        ("/rule?study=lobster-nsn", "Lobster"),
    ]:
        rules.append(user.open(path).answer.locator(".lead").inner_text())
        share("Present…").click()
        user.page.get_by_role("dialog").get_by_label("Name").fill(name)
        user.click("Save this view")
    user.click("Present the saved views")
    expect(user.page.locator(".remote")).to_contain_text("Poaching <b> (1 of 2)")
    expect(user.answer.locator(".lead")).to_have_text(rules[0])
    expect(user.page.locator(".bar")).to_be_hidden()
    user.page.keyboard.press("ArrowRight")
    expect(user.answer.locator(".lead")).to_have_text(rules[1])
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".bar")).to_be_visible()

    report = tmp_path / "report.html"
    report.write_bytes(user.settle().download(share("Download a report")).read_bytes())
    user.page.goto(report.as_uri())
    best = mse_core.rank("lobster-nsn").iloc[0]
    expect(user.page.locator("main")).to_contain_text(
        re.compile(f"{best['rule']}.*{best['utility']:.3f}.*Seed", re.DOTALL)
    )
    expect(user.page.locator(".js-plotly-plot")).to_have_count(8)


def test_downloads_say_what_holds_in_which_scenario(user, tmp_path):
    user.open("/trade-offs?study=abalone")
    with user.page.expect_download() as started:
        user.click("CSV")
    assert started.value.suggested_filename == "abalone-k4500-p350-trade-offs.csv"

    best, report = user.rule_shown.inner_text(), tmp_path / "report.html"
    user.page.get_by_text("Share", exact=True).click()
    button = user.page.get_by_role("button", name="Download a report")
    report.write_bytes(user.download(button).read_bytes())
    user.page.goto(report.as_uri())
    catch = mse_core.simulate("abalone", scenarios="k2000-p75", rules=best)["yield"][0]
    row = user.page.locator("tr", has_text="2,000 t unfished, 75 t a year poached")
    expect(row.locator("td").nth(1)).to_have_text(f"{number(catch)} t")


def test_the_sliders_download_as_the_command_that_repeats_them_and_the_figure_zooms(
    user, cli, tmp_path, monkeypatch
):
    user.open("/trade-offs?study=abalone").choose("Show", "Legal catch and Stock left")
    user.drag("Legal catch: least acceptable (m)", 0.3)
    user.settle().press("Poaching", "Home")
    user.settle().click("Zoom in on the leaders")
    expect(user.page.locator("#trade-offs")).to_contain_text("some of the 72 rules lie outside")
    user.page.get_by_text("Share", exact=True).click()
    text = user.download(user.page.get_by_role("button", name="Download my preferences")).read_text(
        "utf-8"
    )
    monkeypatch.chdir(tmp_path)
    (tmp_path / "abalone-preferences.toml").write_text(text, encoding="utf-8")
    ranked = table_of(cli(*shlex.split(text.splitlines()[0])[2:])[1])
    expect(user.page.locator("#top-ten code")).to_have_text(ranked["rule"][:10].tolist())
    expect(user.answer).to_contain_text(f"Utility {ranked['utility'][0]:.3f}")

    low, high = (
        user.settle().page.locator("#trade-offs .plot").evaluate("(p) => p.layout.xaxis.range")
    )
    assert ranked["yield"].min() < low < ranked["yield"][0] <= ranked["yield"][:10].max() < high


def test_views_saved_by_a_release_are_presented(user):
    kept = (V1 / "saved-views.json").read_text("utf-8")
    user.open("/trade-offs?study=abalone").page.evaluate("(v) => localStorage.views = v", kept)
    user.page.get_by_text("Share", exact=True).click()
    user.click("Present…")
    names = [view["name"] for view in json.loads(kept)["views"]]
    expect(user.page.locator("a.saved")).to_have_text(names)
    user.page.locator("a.saved").last.click()
    expect(user.answer).to_contain_text("388 t")
