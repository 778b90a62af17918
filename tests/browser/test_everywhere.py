import pytest
from playwright.sync_api import expect

from mse_core.studies import built_in
from tests.serving import Server

PAGES = ["/learn", "/trade-offs", "/rule", "/surfaces", "/compare", "/evidence"]


@pytest.mark.parametrize("study", built_in())
def test_every_page_answers_for_every_study(user, study):
    for path in PAGES:
        user.open(f"{path}?study={study}").check_page()
        expect(user.answer.locator(".lead"), path).not_to_be_empty()
        expect(user.page.locator("[role=slider]:not([aria-label])"), path).to_have_count(0)


def test_every_page_fits_a_phone_and_has_no_serious_accessibility_fault(phone):
    for path in ["/", "/data", *PAGES]:
        phone.open(path).check_page()
        assert phone.accessibility_faults() == [], path


def test_settings_follow_the_user_survive_a_reload_fit_in_a_link_and_reset(user, visitors, server):
    weight = user.open("/trade-offs").slider("Catch: weight")
    user.press("Catch: weight", "End")
    user.go("Surfaces")
    expect(weight).to_have_attribute("aria-valuenow", "5")
    user.press("Catch: weight", "ArrowLeft")
    user.settle().page.go_back()
    expect(weight).to_have_attribute("aria-valuenow", "4.5")
    user.page.reload()
    expect(weight).to_have_attribute("aria-valuenow", "4.5")
    user.open("/surfaces")
    expect(weight).to_have_attribute("aria-valuenow", "4.5")

    other = visitors(server)
    expect(other.open("/trade-offs").slider("Catch: weight")).to_have_attribute(
        "aria-valuenow", "1"
    )
    other.open(user.page.url)
    expect(other.slider("Catch: weight")).to_have_attribute("aria-valuenow", "4.5")

    user.click("Reset")
    expect(weight).to_have_attribute("aria-valuenow", "1")


def test_a_damaged_link_is_explained_and_loses_nothing(user):
    user.open("/trade-offs").press("Catch: weight", "End")
    user.open(user.settle().page.url[:-30])
    expect(user.page.get_by_role("alert")).to_contain_text("This link is damaged")
    expect(user.answer).to_contain_text("Best rule")
    expect(user.open("/trade-offs").slider("Catch: weight")).to_have_attribute("aria-valuenow", "5")


def test_a_first_run_shows_progress_and_can_be_cancelled_and_resumed(visitors, tmp_path):
    uncompiled = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    with Server(tmp_path, environment=uncompiled) as fresh:
        user = visitors(fresh)
        user.page.goto(f"{fresh.address}/trade-offs?study=tarakihi")
        user.click("Cancel")
        expect(user.page.locator("#progress")).to_contain_text("Stopped")
        user.click("Carry on")
        expect(user.page.locator("#progress")).to_contain_text(
            "Testing 18,176 rules on 300 futures"
        )
        expect(user.answer).to_contain_text("Best rule")
        expect(user.page.locator("#progress")).to_be_hidden()
        user.settle().page.close()
