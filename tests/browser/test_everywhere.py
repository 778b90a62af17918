"""The view follows the user, and long work can be stopped."""

from playwright.sync_api import expect

from tests.serving import Server

WEIGHT = "Catch: weight"


def test_settings_follow_the_user_survive_a_reload_fit_in_a_link_and_reset(user, visitors, server):
    user.open("/trade-offs").press(WEIGHT, "End")
    user.go("Compare").expect_reading(WEIGHT, "5")
    user.press(WEIGHT, "ArrowLeft")
    user.settle().page.go_back()
    user.expect_reading(WEIGHT, "4.5")
    user.page.reload()
    user.expect_reading(WEIGHT, "4.5")
    user.open("/compare").expect_reading(WEIGHT, "4.5")

    other = visitors(server)
    other.open("/compare").expect_reading(WEIGHT, "1")
    other.open(user.page.url).expect_reading(WEIGHT, "4.5")

    user.share("Reset all settings").click()
    user.expect_reading(WEIGHT, "1")


def test_a_damaged_link_is_explained_and_loses_nothing(user):
    user.open("/compare").press(WEIGHT, "End")
    user.open(user.settle().page.url[:-30])
    expect(user.page.get_by_role("alert")).to_contain_text("This link is damaged")
    expect(user.card).to_contain_text("Best on balance")
    user.open("/compare").expect_reading(WEIGHT, "5")


def test_a_first_run_shows_progress_and_can_be_cancelled_and_resumed(visitors, tmp_path):
    uncompiled = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    with Server(tmp_path, environment=uncompiled) as fresh:
        user = visitors(fresh)
        progress = user.page.locator("#progress")
        user.page.goto(f"{fresh.address}/trade-offs?study=tarakihi")
        user.click("Cancel")
        expect(progress).to_contain_text("Stopped")
        user.click("Carry on")
        expect(progress).to_contain_text("Testing 18,176 rules on 300 futures")
        expect(user.card).to_contain_text("Best on balance")
        expect(progress).to_be_hidden()
        user.settle().page.close()
