"""A whole workshop, with a facilitator, a projector and three phones."""

import io
import os
import zipfile
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from mse_core.text.numbers import quantity
from tests.browser.driving import DESK
from tests.builders import table_of
from tests.serving import Server

NAMES = ["<script>alert(1)</script>", "=1+1", "Ngāi Tahu"]
SECTORS = ["Commercial <b>", "Conservation", "Ngāi Tahu"]


def picture(page, name):
    """For looking at the walk afterwards: set SCREENSHOTS to a folder."""
    if folder := os.environ.get("SCREENSHOTS"):
        page.wait_for_timeout(1500)
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


@pytest.fixture
def lan_server(new_home):
    """A server on the local network that can be killed and started again."""
    home = new_home()
    servers = [Server(home, "--lan")]

    def restart():
        servers.append(Server(home, "--lan", port=servers[0].port))

    yield servers[0], restart
    for server in servers:
        server.stop()
    for server in servers:
        assert "Traceback" not in server.errors(), server.errors()


def join(phone, code, name, sector):
    phone.page.goto(f"{phone.server.address}/join")
    phone.page.get_by_label("The room's code").fill(f"{code[:3]} {code[3:]}".lower())
    phone.click("Continue")
    phone.page.get_by_label("Your name").fill(name)
    phone.page.get_by_label(sector).check()
    phone.click("Join")
    expect(phone.page.locator("#who")).to_have_text(f"{name} · {sector}")


def state(phone, objective, least, matters=None):
    expect(phone.page.locator("#objective")).to_have_text(objective)
    slider = phone.page.get_by_role("slider", name="you could accept")
    slider.fill(str(least or slider.get_attribute("min")))
    if matters:
        phone.page.get_by_label(matters).check()


def saved(phone):
    expect(phone.page.locator("#saving")).to_have_text("✓ Saved")


def test_a_whole_workshop(visitors, lan_server, cli, tmp_path):
    server, restart = lan_server
    chair, phones = visitors(server), [visitors(server, phone=True) for _ in NAMES]
    chair.open("/room").page.get_by_label("Facilitator's secret").fill(server.secret)
    chair.click("Continue")
    expect(chair.answer).to_contain_text("It has 250 rules")
    chair.page.get_by_label("Sectors, one a line").fill("\n".join(SECTORS))
    for objective in ("Steady quota", "Mix of sizes"):
        chair.page.locator("#plan-objectives").get_by_text(objective).click()
    picture(chair.page, "1-setting-up")
    with chair.page.expect_navigation():
        chair.click("Open the room")
    code = chair.page.url.rsplit("/", 1)[1]
    with chair.context.expect_page() as opened:
        chair.page.get_by_role("link", name="Open the projector view").click()
    projector = opened.value
    expect(projector.get_by_role("img", name=f"/join/{code}")).to_be_visible()

    for phone, name, sector in zip(phones, NAMES, SECTORS, strict=True):
        join(phone, code, name, sector)
    expect(projector.get_by_role("status")).to_have_text("3 joined")
    expect(chair.page.locator("#console-people")).to_contain_text(NAMES[0])

    # Round 1: the fisher's least catch and the conservationist's least catch rate conflict.
    chair.click("Open round 1")
    wishes = [(90, 0, 0), (0, 70, 95), (50, 50, 90)]
    for phone, least in zip(phones, wishes, strict=True):
        for objective, m in zip(["Catch", "Catch rate", "Safety"], least, strict=True):
            state(phone, objective, m, "Most of all" if m == max(least) else None)
            saved(phone)
            picture(phone.page, "2-phone")
            phone.click("Finish" if objective == "Safety" else "Next")
    expect(projector.get_by_role("status")).to_contain_text("3 of 3 have answered")
    expect(projector.locator("main")).not_to_contain_text("No rule suits everyone")
    picture(projector, "3-join")
    assert phones[0].accessibility_faults() == []
    chair.click("Close round 1")
    expect(chair.page.locator("#console-panel .primary")).to_have_text("Reveal the results")
    chair.click("Reveal the results")
    expect(projector.locator(".troubles ul").first.locator("li")).to_have_text([
        "catch at least 484 t (1 from Commercial <b>)",
        "catch rate at least 1.4 kg per potlift (1 from Conservation)",
    ])  # fmt: skip
    expect(projector.locator(".annotation-text", has_text=SECTORS[0])).to_be_visible()
    expect(projector.locator("main")).not_to_contain_text(NAMES[1])
    picture(projector, "4-conflict")
    expect(projector.locator(".ytitle")).to_contain_text("Catch rate")
    candidates = chair.page.locator("#console-candidates")
    expect(candidates.locator("tbody tr").first).to_contain_text("The nearest compromise")

    # Round 2: the server is killed, and the fisher gives way while it is down.
    chair.click("Open round 2")
    notes = chair.page.get_by_label("Notes for the report")
    phones[0].page.get_by_role("button", name="At least 484 t").click()
    saved(phones[0])
    for each in (chair, *phones):
        each.expects_outage = True
    server.stop()
    state(phones[0], "Catch", 65)
    expect(phones[0].page.locator("#saving")).to_contain_text("Not saved")
    expect(projector.get_by_role("alert")).to_contain_text("The dashboard has stopped")
    notes.fill("Typed in the dark.")
    expect(chair.page.locator("#notes-saved")).to_contain_text("Not saved")
    chair.page.goto("about:blank")
    restart()
    saved(phones[0])
    for phone in phones:
        phone.page.reload()
    expect(phones[0].page.locator("#m-words")).to_have_text("349 t")
    phones[0].click("Done")
    expect(phones[0].page.locator("#summary")).to_contain_text("At least 349 t")
    expect(chair.open("/").page.locator(".resume")).to_contain_text("Round 2 is open: 1 of 3")
    chair.page.get_by_role("link", name="Back to your room").click()
    expect(notes).to_have_value("Typed in the dark.")
    picture(phones[1].page, "5-phone-summary")
    phones[1].click("Keep these answers")
    expect(projector.get_by_role("status")).to_contain_text("Round 2 is open: 2 of 3 have answered")
    expect(projector.get_by_role("alert")).to_be_hidden()
    chair.click("Close round 2")
    chair.click("Reveal the results")
    expect(projector.locator("main")).to_contain_text("The best fit for the room")
    picture(projector, "6-result")

    archive = zipfile.ZipFile(chair.download(chair.page.get_by_role("link", name="Data (CSV)")))
    archive.extractall(tmp_path / "record")
    files = sorted((tmp_path / "record" / "preferences" / "round-2").iterdir())
    ranked = table_of(cli("rank", "lobster-nsn", *(f"--preferences={path}" for path in files))[1])
    own = table_of(cli("rank", "lobster-nsn", "--preferences", files[0])[1])
    expect(phones[0].page.locator("#count")).to_contain_text(
        f"accept {own['acceptable'].sum()} of 250"
    )
    chair.click("The consensus ranking")
    expected = [
        f"{ranked[name][0]:.3f}" for name in ("utility_nash", "utility_mean", "utility_min")
    ]
    expect(projector.locator("tbody").first).to_contain_text("100%" + "".join(expected))
    expect(projector.locator("tbody").first).to_contain_text(f"catch {ranked['yield'][0]:.0f} t")
    projector.set_viewport_size({"width": 1024, "height": 600})
    expect(projector.locator("tbody").last).to_be_in_viewport(ratio=1)
    projector.set_viewport_size(DESK)
    picture(projector, "7-ranking")
    chair.click("How opinion moved")
    expect(projector.locator("main")).to_contain_text(
        f"went from 0 to {ranked['acceptable'].sum()}"
    )
    expect(projector.locator("main")).to_contain_text("484 t → 349 t")
    picture(projector, "8-movement")
    chair.click("What each sector wants")
    chair.choose("Names", "Projected")
    expect(projector.locator(".textpoint", has_text=NAMES[0]).first).to_be_visible()
    picture(projector, "9-spread")
    expect(projector.locator("main")).to_contain_text("For Commercial <b> it is catch.")

    chair.page.get_by_role("link", name="Draw up the shortlist").click()
    candidates.locator("tr", has_text=ranked["rule"][0]).get_by_role("button", name="Add").click()
    expect(candidates.get_by_role("button", name="Remove")).to_have_count(1)
    chair.page.get_by_label("Any other of the room's rules").fill(f" {ranked['rule'][1]} ")
    chair.click("Add it")
    expect(candidates.get_by_role("button", name="Remove")).to_have_count(2)
    expect(chair.page.locator("#console-panel .primary")).to_have_text("Open the vote")
    chair.click("Open the vote")
    expect(projector.locator("tbody")).to_have_count(2)
    expect(projector.locator("tbody").first).to_contain_text("AFollow catch rates")
    expect(projector.locator("tbody").first).to_contain_text(f"{ranked['yield'][0]:.0f} t")
    expect(projector.locator("tbody").first).to_contain_text("Best of these on catch.")
    picture(projector, "10-ballot")
    for phone, second in zip(
        phones, ["Cannot live with it", "Support it", "Support it"], strict=True
    ):
        phone.page.get_by_label("Strongly support it").first.check()
        phone.page.get_by_label(second, exact=True).last.check()
        saved(phone)
    picture(phones[0].page, "10-phone-vote")
    expect(projector.get_by_role("status")).to_contain_text("3 of 3 have voted")
    expect(projector.locator("main")).not_to_contain_text("leads")
    chair.click("Close the vote")
    expect(projector.get_by_role("status")).to_contain_text("The vote is closed: 3 of 3 have voted")
    expect(projector.locator("tbody tr").first).to_contain_text("AFollow catch rates")
    chair.click("Reveal the results")
    expect(projector.locator("main")).to_contain_text("A leads: 3 of 3 voters can live with it.")
    picture(projector, "11-vote")
    candidates.get_by_role("button", name="Choose").first.click()
    expect(phones[2].page.locator("#waiting")).to_contain_text(
        "The decision: A. Follow catch rates"
    )
    expect(projector.locator("main")).to_contain_text("Chosen: A. Follow catch rates")
    given = f"It gives catch {ranked['yield'][0]:.0f} t"
    expect(projector.locator("main")).to_contain_text(given)
    expect(phones[2].page.locator("#decided")).to_contain_text(f"Catch{ranked['yield'][0]:.0f} t")
    expect(phones[2].page.locator("#decided")).to_contain_text("It meets all your limits.")
    expect(phones[2].page.locator("#decided")).to_contain_text("Your vote on it: strongly support")
    expect(projector.get_by_role("heading")).to_have_text("The decision")
    expect(phones[2].page.locator("#outlook")).to_be_hidden()
    picture(phones[2].page, "12-phone-decision")
    picture(chair.page, "12-console")
    assert chair.accessibility_faults() == []

    chair.expects_outage = False
    report = tmp_path / "report.html"
    notes.fill("Agreed </script> for 5 years.")
    report.write_bytes(
        chair.download(chair.page.get_by_role("link", name="Report", exact=True)).read_bytes()
    )
    sheet = chair.download(chair.page.get_by_role("link", name="Data (xlsx)")).read_bytes()
    names = [row[1] for row in openpyxl.load_workbook(io.BytesIO(sheet))["participants"]][1:]
    assert [(cell.value, cell.data_type) for cell in names] == [(name, "s") for name in NAMES]
    projector.goto(report.as_uri())
    for words in [*NAMES, ranked["rule"][0], "Agreed </script> for 5 years.", "Seed", "round 2"]:
        expect(projector.locator("main")).to_contain_text(words)
    expect(projector.locator(".js-plotly-plot")).to_have_count(6)
    if folder := os.environ.get("SCREENSHOTS"):
        projector.pdf(path=Path(folder) / "report.pdf")

    room_file = chair.download(chair.page.get_by_role("link", name="Room file"))
    with chair.open("/room").page.expect_navigation():
        chair.page.locator("input[type=file]").set_input_files(room_file)
    assert not chair.page.url.endswith(code)
    expect(chair.page.locator("#console-preview")).to_contain_text("3 of 3 voters can live with it")


def test_the_enough_that_a_phone_shows_is_the_one_that_is_scored(user, phone, server):
    user.open(f"/facilitator?secret={server.secret}").open("/room?study=lobster-nss")
    with user.page.expect_navigation():
        user.click("Open the room")
    user.click("Open round 1")
    join(phone, user.page.url.rsplit("/", 1)[1], "Early", "Commercial")
    phone.click("Next")
    expect(phone.page.locator("#objective")).to_have_text("Years to rebuild")
    saved(phone)
    archive = zipfile.ZipFile(user.download(user.page.get_by_role("link", name="Data (CSV)")))
    scored = table_of(archive.read("answers.csv").decode("utf-8-sig"))["enough"][1]
    assert scored > 5
    expect(phone.page.locator("#l-words")).to_have_text(quantity(scored, "years"))


def test_someone_with_no_phone_is_answered_for_and_anyone_can_be_removed(user, phone, server):
    user.open(f"/facilitator?secret={server.secret}").open("/room")
    with user.page.expect_navigation():
        user.click("Open the room")
    code = user.page.url.rsplit("/", 1)[1]
    user.click("Open round 1")
    with user.context.expect_page() as opened:
        user.page.get_by_role("link", name="Add someone with no phone").click()
    desk = opened.value
    desk.get_by_label("Customary").check()
    desk.get_by_role("button", name="Join").click()
    desk.get_by_role("slider", name="you could accept").fill("80")
    expect(desk.locator("#saving")).to_have_text("✓ Saved")
    desk.close()
    with user.context.expect_page() as opened:
        user.page.get_by_role("link", name="Anonymous 1").click()
    expect(opened.value.locator("#m-words")).to_have_text("430 t")

    sizes = []
    phone.page.on("requestfinished", lambda request: sizes.append((request.url, request.sizes())))
    join(phone, code, "Late", "Commercial")
    assert sum(size["responseBodySize"] for _, size in sizes) < 500_000
    assert not [url for url, _ in sizes if "plotly" in url]
    state(phone, "Catch", 98)
    expect(phone.page.locator("#help")).to_contain_text("The quota starts at 534 t.")
    expect(phone.page.locator("#caution")).to_contain_text("the study suggests at least 90%")
    phone.click("Next")
    state(phone, "Catch rate", 90)
    expect(phone.page.locator("#count")).to_contain_text("accept 0 of")
    advice = phone.page.locator("#best").inner_text()
    promised = phone.page.locator("#gives").inner_text().partition("would then give")[2]
    phone.click("Make this change")
    expect(phone.page.locator("#gives")).to_have_text(f"It gives{promised}")
    expect(phone.page.locator("#best")).to_contain_text("Your best rule")
    assert f"to {phone.page.locator('#m-words').inner_text()}" in advice
    phone.page.go_back()
    expect(phone.page.locator("#objective")).to_have_text("Catch")
    user.page.locator("tr", has_text="Late").get_by_role("button", name="Remove").click()
    expect(phone.page.locator("#waiting")).to_contain_text("removed you")
    expect(user.page.locator("#console-status")).to_contain_text(
        "0 of 1 have answered, 1 under way"
    )
