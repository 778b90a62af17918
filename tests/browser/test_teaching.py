"""The game, presenting and the report of one person."""

import json
import re
import shlex

from playwright.sync_api import expect

import mse_core
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.playing import play
from mse_core.text.numbers import number
from tests.browser.driving import print_to_pdf
from tests.builders import table_of
from tests.released.comparing import V1


def open_report(user, folder):
    report = folder / "report.html"
    report.write_bytes(user.settle().download(user.share("Download a report")).read_bytes())
    user.page.goto(report.as_uri())


def test_a_fisher_plays_on_a_phone_sees_the_truth_and_takes_the_three_steps(phone):
    phone.open("/learn?study=abalone").click("Fish for a year")
    expect(phone.answer).to_contain_text("Set the quota for 2018")
    phone.settle().press("Your quota", "Home")
    phone.settle().click("5 years")
    expect(phone.answer).to_contain_text(re.compile("for 2023.*Last year it was 0 t"))
    expect(phone.settle().page.locator("main")).not_to_contain_text("The true stock")

    phone.click("To the end")
    played = play(Experiment.of(mse_core.load_study("abalone")), 0, [16] + [0] * 18)
    expect(phone.panel.get_by_role("table")).to_contain_text("1.6")
    expect(phone.answer).to_contain_text(f"{number(played.series['biomass'][-1])} t")
    assert [trace["name"] for trace in phone.traces()] == ["A", "B", "You"]
    phone.check_page("phone-learn-end")
    phone.click("Try another future")
    expect(phone.answer).to_contain_text("Set the quota for 2017")
    expect(phone.settle().page.get_by_role("table")).to_have_count(0)
    phone.click("To the end")
    for words in ("A rule does", "1,000", "72 rules"):
        phone.settle().click("Next")
        expect(phone.page.locator(".controls")).to_contain_text(words)
    phone.settle().check_page()


def test_saved_views_are_presented_with_the_arrow_keys_and_a_report_downloads(user, tmp_path):
    rules = []
    views = {"/rule?study=abalone": "Poaching <b>", "/trade-offs?study=lobster-nsn": "Lobster"}
    for path, name in views.items():
        rules.append(user.open(path).rule)
        user.share("Present…").click()
        user.page.get_by_role("dialog").get_by_label("Name").fill(name)
        user.click("Save this view")
    user.click("Present the saved views")
    expect(user.page.locator(".remote")).to_contain_text("Poaching <b> (1 / 2)")
    user.expect_rule(rules[0])
    expect(user.page.locator(".bar")).to_be_hidden()
    user.settle().check_page("presenting-rule")
    user.page.keyboard.press("ArrowRight")
    user.expect_rule(rules[1])
    user.settle().check_page("presenting-trade-offs")
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".bar")).to_be_visible()

    open_report(user, tmp_path)
    best = mse_core.rank("lobster-nsn").iloc[0]
    expect(user.page.locator(".rule-card").first).to_have_attribute("data-rule", best["rule"])
    for words in (best["rule"], f"{best['utility']:.3f}", "Quota keeps falling", "Seed"):
        expect(user.page.locator("main")).to_contain_text(words)
    expect(user.page.locator(".js-plotly-plot").last).to_be_visible()
    print_to_pdf(user.page, "own-report")


def test_downloads_say_what_holds_in_which_scenario(user, tmp_path):
    user.open("/trade-offs?study=abalone")
    with user.page.expect_download() as started:
        user.download_as("CSV")
    assert started.value.suggested_filename == "abalone-k4500-p350-trade-offs.csv"

    best = user.rule
    open_report(user, tmp_path)
    catch = mse_core.simulate("abalone", scenarios="k2000-p75", rules=best)["yield"][0]
    row = user.page.locator("tr", has_text="2,000 t unfished, 75 t a year poached")
    expect(row.last.locator("td").nth(1)).to_have_text(f"{number(catch)} t")


def test_the_sliders_download_as_the_command_that_repeats_them_and_the_figure_zooms(
    user, cli, tmp_path, monkeypatch
):
    user.open("/trade-offs?study=abalone").tab("One pair").choose(
        "Pair", "Legal catch × Stock left"
    )
    user.settle().drag("Legal catch: least acceptable (m)", 0.3)
    user.settle().press("Poaching", "Home")
    user.settle().click("Zoom")
    expect(user.panel).to_contain_text("some rules lie outside")
    text = user.download(user.share("Download my preferences")).read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "abalone-preferences.toml").write_text(text, encoding="utf-8")
    ranked = table_of(cli(*shlex.split(text.splitlines()[0])[2:])[1])
    user.expect_rule(ranked["rule"][0])
    expect(user.card).to_contain_text(f"Utility {ranked['utility'][0]:.3f}")

    low, high = user.plot().evaluate("(p) => p.layout.xaxis.range")
    assert ranked["yield"].min() < low < ranked["yield"][0] <= ranked["yield"][:10].max() < high


def test_views_saved_by_a_release_are_presented(user):
    kept = (V1 / "saved-views.json").read_text("utf-8")
    user.open("/trade-offs?study=abalone").page.evaluate("(v) => localStorage.views = v", kept)
    user.share("Present…").click()
    names = [view["name"] for view in json.loads(kept)["views"]]
    expect(user.page.locator("a.saved")).to_have_text(names)
    user.page.locator("a.saved").last.click()
    expect(user.card).to_contain_text("388 t")
