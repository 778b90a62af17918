import pandas as pd
import pytest
from playwright.sync_api import expect

import mse_core
from mse_core.evidence.validation import comparisons
from mse_core.simulation.jobs import run
from mse_core.text.numbers import number, percent


def row(user, table, heading):
    region = user.page.get_by_role("region", name=table, exact=True)
    return region.locator("tr", has=user.page.get_by_text(heading, exact=True)).locator("td")


def test_the_table_has_the_shortlist_and_no_fishing_and_screening_follows_a_pass_mark(user):
    specs = ["constant:tac=250", "survey", "adaptive-survey"]
    cards = user.open("/compare?study=tarakihi").answer.locator(".rule-card")
    assert len({k.locator("line").first.get_attribute("y1") for k in cards.all()}) == 1
    user.tab("Numbers")
    catches = mse_core.simulate("tarakihi", rules=[*specs, "constant:tac=0"])["yield"]
    expect(row(user, "Performance", "Catch")).to_have_text(
        ["Catch", *(f"{number(x)} t" for x in catches)]
    )

    user.tab("Pass marks").press("Catch: pass mark", "ArrowRight", "ArrowRight")
    mark = user.settle().slider("Catch: pass mark").get_attribute("aria-valuetext").split()[1]
    assert float(mark) > 500
    marks = {"method": "screening", "pass_marks": ["risk<=0", "variability<=50", f"yield>={mark}"]}
    joint = mse_core.rank("tarakihi", rules=specs, preferences=marks).sort_values(
        "rate", na_position="first"
    )
    heading = "All at once"
    expect(row(user, "Screening", heading)).to_have_text([heading, *map(percent, joint["utility"])])


def test_a_scenario_and_an_assumption_change_the_numbers_as_on_the_command_line(user):
    study = mse_core.load_study("abalone")
    user.open("/compare?study=abalone").choose("Scenario", study.file.scenarios["k3000-p75"].label)
    user.settle().press(study.file.assumptions["poaching"].label, "Home")
    expected = mse_core.simulate(
        study, scenarios="k3000-p75", rules=study.shortlist, assume={"poaching": 0}
    )
    depletion = study.indicators["depletion"]
    cells = row(user.tab("Numbers"), "Performance", depletion.label)
    for at, value in enumerate(expected["depletion"]):
        expect(cells.nth(at + 1)).to_have_text(depletion.show(value))
    utilities = row(user, "Performance", "Utility").all_inner_texts()
    regrets = row(user.tab("Scenarios"), "Robustness", "Largest regret")
    expect(regrets).to_have_count(len(expected) + 2)

    button = user.tab("Numbers").panel.locator("[data-address*=comparison]")
    numbers = pd.read_csv(user.download(button)).set_index("scenario")
    assert sorted(numbers["tag"]) == sorted("AB" * len(study.scenarios))
    shown = numbers.loc["k3000-p75"].sort_values("tag")
    assert shown["depletion"].tolist() == pytest.approx(expected["depletion"])
    assert utilities == ["Utility", *(f"{x:.3f}" for x in shown["utility"]), ""]


def test_evidence_shows_each_figure_and_what_differs(user):
    user.open("/evidence?study=lobster-nsn").tab("Findings")
    found = comparisons(mse_core.load_study("lobster-nsn"), run)
    expect(user.answer).to_contain_text("Reconstructed")
    expect(user.page.get_by_text("✗ differs")).to_have_count(
        sum(c.result == "differs" for c in found)
    )
    ranked = mse_core.rank("lobster-nsn").set_index("rule")["rank"]
    place = ranked["prerecruit:cpue_years=2,prerecruit_years=1,trigger=0.5"]
    expect(
        user.page.locator("tr", has_text="its rank among 250").locator("td").nth(3)
    ).to_have_text(str(place))
