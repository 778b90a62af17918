"""A whole workshop, with a facilitator, a projector and three phones."""

import io
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

import mse_core
from mse_core.text.language import speaking, tr
from mse_core.text.numbers import number, quantity
from tests.browser import hall
from tests.browser.driving import accessibility_faults, print_to_pdf
from tests.builders import table_of
from tests.serving import Server

NAMES = ["<script>alert(1)</script>", "=1+1", "Ngāi Tahu"]
SECTORS = ["Commercial <b>", "Conservation", "Ngāi Tahu"]
A4_INSIDE_MARGINS = (297 - 30) / 25.4 * 96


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


def set_limit(phone, place, least):
    phone.page.get_by_role("slider").nth(place).fill(str(least))


def record(chair, name):
    chair.click("Record")
    return chair.download(chair.panel.get_by_role("link", name=name, exact=True))


def rules_on(page):
    return [each.get_attribute("data-rule") for each in page.locator(".rule-card").all()]


def test_a_divided_room_reaches_a_decision_through_a_restart_in_two_languages(
    visitors, lan_server, cli, tmp_path
):
    server, restart = lan_server
    chair = visitors(server)
    fisher, spaniard, third = phones = [visitors(server, True, k) for k in ("en", "es", "en")]
    chair.open("/room").page.get_by_label("Facilitator's secret").fill(server.secret)
    chair.click("Continue")
    expect(chair.answer).to_contain_text("250 rules")
    chair.page.get_by_label("Sectors, one a line").fill("\n".join(SECTORS))
    for objective in ("Steady quota", "Mix of sizes"):
        chair.page.locator("#plan-objectives").get_by_text(objective).click()
    with chair.page.expect_navigation():
        chair.click("Open the room")
    code, projector = chair.page.url.rsplit("/", 1)[1], hall.open_projector(chair)
    wall = projector.locator("main")
    expect(projector.get_by_role("img", name=f"/join/{code}")).to_be_visible()
    for phone, name, sector in zip(phones, NAMES, SECTORS, strict=True):
        hall.join(phone, code, name, sector)
    expect(projector.get_by_role("status")).to_have_text("3 joined")

    # Round 1: the fisher's least catch and the conservationist's least catch rate conflict.
    chair.click("Open round 1")
    with speaking("es"):
        expect(spaniard.page.locator("h1")).to_have_text(tr("What is the least you could accept?"))
    for phone, limits in zip(phones, [{0: 90}, {1: 70, 2: 95}, {0: 50, 2: 90}], strict=True):
        for place, least in limits.items():
            set_limit(phone, place, least)
        hall.saved(phone)
        hall.check_phone(phone, "limits")
        assert phone is not fisher or accessibility_faults(phone.page) == []
        phone.page.locator(".steps .primary").click()
        hall.choose_the_first_each_time(phone)
    expect(projector.get_by_role("status")).to_contain_text("3 of 3 have answered")
    expect(wall).not_to_contain_text("suits everyone")
    chair.click("Close and show the result")
    hall.check_wall(projector, "No rule suits everyone yet", "wall-divided")
    expect(projector.locator(".rule-card h2")).to_have_text("Nearest compromise")
    everything = mse_core.simulate("lobster-nsn").set_index("rule")
    highest = everything[["yield", "abundance"]].max()
    richer = everything[everything["yield"] >= 0.9 * highest["yield"]]
    fuller = everything[everything["abundance"] >= 0.7 * highest["abundance"]]
    gap = [f"{number(x)} t" for x in (fuller["yield"].max(), richer["yield"].min())]
    expect(projector.locator(".scale b")).to_have_text(gap)
    expect(wall).to_contain_text(SECTORS[0])
    expect(wall).not_to_contain_text(NAMES[1])
    assert accessibility_faults(projector) == []

    # Round 2: the server is killed, and the fisher gives way while it is down.
    chair.click("Open round 2")
    notes = chair.page.get_by_label("Notes for the report")
    expect(fisher.page.locator("h1")).to_have_text("Change anything?")
    fisher.click("Limits")
    expect(fisher.page.locator(".slider b").first).to_have_text("≥ 484 t")
    for each in (chair, *phones):
        each.expects_outage = True
    server.stop()
    set_limit(fisher, 0, 65)
    expect(fisher.page.locator("#saving")).to_contain_text("Not saved")
    expect(projector.get_by_role("alert")).to_contain_text("The dashboard has stopped")
    notes.fill("Typed in the dark.")
    expect(chair.page.locator("#notes-saved")).to_contain_text("Not saved")
    chair.page.goto("about:blank")
    restart()
    hall.saved(fisher)
    for phone in phones:
        phone.page.reload()
    expect(fisher.page.locator(".slider b").first).to_have_text("≥ 349 t")
    fisher.click("Next")
    expect(fisher.page.locator("h1")).to_have_text("Thank you")
    chair.open("/").page.get_by_role("link", name="Back to your room").click()
    expect(notes).to_have_value("Typed in the dark.")
    third.click("Keep my answers")
    expect(projector.get_by_role("status")).to_contain_text("2 of 3 have answered")
    expect(projector.get_by_role("alert")).to_be_hidden()
    chair.click("Close and show the result")

    zipfile.ZipFile(record(chair, "Data (CSV)")).extractall(tmp_path / "record")
    files = sorted((tmp_path / "record" / "preferences" / "round-2").iterdir())
    ranked = table_of(cli("rank", "lobster-nsn", *(f"--preferences={path}" for path in files))[1])
    agreed, best = ranked["acceptable"].sum(), ranked.iloc[0]
    hall.check_wall(projector, f"{agreed} rules suit everyone", "wall-agreed")
    assert rules_on(projector) == [best["rule"]]
    chair.click("Movement")
    expect(wall).to_contain_text(f"0 → {agreed}")
    expect(wall).to_contain_text("≥ 484 t → ≥ 349 t")

    # Someone proposes a rule between the grid's points, and it joins the ballot.
    chair.click("Draw up the ballot")
    chair.page.get_by_label("Name of rule A").fill("Middle <i>")
    chair.click("What if…")
    expect(projector.locator("h1")).to_have_text("What if we…?")
    chair.press("Trigger", "ArrowRight")
    expect(projector.locator(".rule-card")).not_to_have_attribute("data-rule", best["rule"])
    [proposed] = rules_on(projector)
    assert proposed not in everything.index
    row = mse_core.simulate("lobster-nsn", rules=proposed).iloc[0]
    expect(projector.locator(".bars b").first).to_have_text(f"{number(row['yield'])} t")
    accept = [row["yield"] >= 0.65 * highest["yield"], row["safety"] >= 0.9]
    accept.append(row["abundance"] >= 0.7 * highest["abundance"] and row["safety"] >= 0.95)
    expect(wall).to_contain_text(f"{sum(accept)} of 3 accept")
    chair.click("Put it on the ballot")
    expect(chair.page.locator("#console-step .primary")).to_be_disabled()
    chair.click("Settings")
    chair.choose("The wall's language", "Français")
    chair.click("Now")
    chair.click("Draw up the ballot")
    chair.click("Open the vote")
    with speaking("fr"):
        hall.check_wall(projector, tr("Which can you live with?"), "wall-french-ballot")
        decision, falling = tr("The decision"), tr("Quota keeps falling")
    ballot = rules_on(projector)
    assert (ballot[0], ballot[-1]) == (best["rule"], proposed)

    for phone in phones:
        for place, rule in enumerate(ballot):
            expect(phone.page.locator(".rule-card")).to_have_attribute("data-rule", rule)
            hall.check_phone(phone, f"vote-{place}")
            phone.page.locator(".steps button").nth(0 if place else 3).click()
        hall.saved(phone)
    expect(chair.page.locator("#console-status")).to_contain_text("3 of 3 have voted")
    expect(projector.locator(".ratings")).to_have_count(0)
    chair.click("Close and show the result")
    chair.click("Choose A")
    hall.check_wall(projector, decision, "wall-french-decision")
    for page in (projector, third.page, spaniard.page):
        expect(page.locator(".rule-card h2")).to_have_text("Middle <i>")
        expect(page.locator(".bars b").first).to_have_text(f"{number(best['yield'])} t")
    end = third.page.locator(".end").first.inner_text()
    expect(projector.locator(".end").first).to_have_text(end)
    expect(wall).to_contain_text(falling)
    expect(third.page.locator("main")).to_contain_text("Your vote: Strong yes")
    assert accessibility_faults(chair.page) == accessibility_faults(third.page) == []

    chair.expects_outage = False
    notes.fill("Agreed </script> for 5 years.")
    (report := tmp_path / "report.html").write_bytes(record(chair, "Report").read_bytes())
    sheet = record(chair, "Data (xlsx)").read_bytes()
    names = [row[1] for row in openpyxl.load_workbook(io.BytesIO(sheet))["participants"]][1:]
    assert sorted((k.value, k.data_type) for k in names) == sorted((k, "s") for k in NAMES)
    projector.goto(report.as_uri())
    for words in [decision, best["rule"], end, "TAC", "Agreed </script> for 5 years."]:
        expect(projector.locator(".to-sign")).to_contain_text(words)
    for name in NAMES:
        expect(wall).to_contain_text(name)
    projector.emulate_media(media="print")
    signatures = projector.locator(".signatures").bounding_box()
    assert signatures["y"] + signatures["height"] < A4_INSIDE_MARGINS
    print_to_pdf(projector, "room-report")

    room_file = record(chair, "Room file")
    with chair.open("/room").page.expect_navigation():
        chair.page.locator("input[type=file]").set_input_files(room_file)
    assert not chair.page.url.endswith(code)
    expect(chair.panel.locator(".end").first).to_have_text(end)


def test_the_enough_that_a_phone_shows_is_the_one_that_is_scored(user, phone):
    code = hall.open_room(user, "lobster-nss")
    user.click("Open round 1")
    hall.join(phone, code, "Early", "Commercial")
    phone.click("Fine-tune")
    phone.page.get_by_role("slider").last.fill("4")
    phone.click("Next")
    expect(phone.page.locator("h1")).to_have_text("Years to rebuild")
    hall.saved(phone)
    archive = zipfile.ZipFile(record(user, "Data (CSV)"))
    scored = table_of(archive.read("answers.csv").decode("utf-8-sig"))["enough"][1]
    assert scored > 5
    expect(phone.page.locator(".slider b").nth(1)).to_have_text(quantity(scored, "years"))


def test_someone_with_no_phone_is_answered_for_a_taken_name_is_queried_and_anyone_can_be_removed(
    user, phone
):
    code = hall.open_room(user)
    user.click("Open round 1")
    user.click("People")
    with user.context.expect_page() as opened:
        user.page.get_by_role("link", name="Add someone with no phone").click()
    desk = opened.value
    desk.get_by_label("Your name").fill("Ana")
    desk.get_by_label("Customary").check()
    desk.get_by_role("button", name="Join").click()
    desk.get_by_role("slider").first.fill("80")
    expect(desk.locator("#saving")).to_have_text("✓ Saved")
    desk.close()
    with user.context.expect_page() as opened:
        user.page.get_by_role("link", name="Ana").click()
    expect(opened.value.locator(".slider b").first).to_have_text("≥ 430 t")

    sizes, phone.expects_outage = [], True  # the browser logs the query about the name
    phone.page.on("requestfinished", lambda request: sizes.append((request.url, request.sizes())))
    phone.page.goto(f"{phone.server.address}/join")
    phone.page.get_by_label("The code on the screen").fill(f"{code[:3]} {code[3:]}".lower())
    phone.click("Continue")
    phone.page.get_by_label("Your name").fill("ana")
    phone.page.get_by_label("Commercial").check()
    phone.click("Join")
    expect(phone.page.get_by_role("alert")).to_contain_text("add a surname")
    phone.page.get_by_label("Your name").fill("Ana Late")
    phone.click("Join")
    set_limit(phone, 0, 98)
    phone.expects_outage = False
    assert sum(size["responseBodySize"] for _, size in sizes) < 500_000
    assert not [url for url, _ in sizes if "plotly" in url]
    set_limit(phone, 1, 90)
    expect(phone.page.locator(".tally")).to_contain_text("No rule meets all your limits.")
    hall.check_phone(phone, "none-left")
    phone.click("Ease my limits")
    expect(phone.page.locator(".tally")).to_contain_text("Rules left")
    phone.click("Fine-tune")
    phone.page.go_back()
    expect(phone.page.locator("h1")).to_have_text("What is the least you could accept?")
    user.page.locator("tr", has_text="Late").get_by_role("button", name="Remove").click()
    expect(phone.page.locator("h1")).to_contain_text("removed you")
    expect(user.page.locator("#console-status")).to_contain_text("0 of 1 have answered")
