"""How much a page may say, for every built-in study and in every language."""

import pytest
from playwright.sync_api import expect

from mse_core.studies import built_in
from mse_core.text.language import speaking, tr, translation_notice
from tests.browser.driving import accessibility_faults, seen
from tests.catalogues import TRANSLATED

WORKING_PAGES = ["trade-offs", "rule", "surfaces", "compare"]
PAGES = [*WORKING_PAGES, "learn", "evidence"]
ALL_DRAWN = ["abalone"]
"""Drawing is slow, and a tab has its height before it. This study has every kind of tab."""


@pytest.mark.parametrize("study", built_in())
def test_every_page_keeps_to_its_words_and_its_height(user, study):
    words, heights = {}, {}
    for page in PAGES:
        user.open(f"/{page}?study={study}")
        expect(user.answer).not_to_be_empty()
        words[page] = len(user.check_page(f"{study}-{page}").words)
        drawn = study in ALL_DRAWN
        for tab in user.each_tab(drawn) if page in WORKING_PAGES else ():
            expect(user.page.locator(".problem")).to_have_count(0)
            shown = user.check_page(f"{study}-{page}-{tab}") if drawn else seen(user.page)
            heights[page, tab] = shown.height
    assert {page: count for page, count in words.items() if not 10 < count <= 130} == {}
    assert {tab: height for tab, height in heights.items() if height > 1500} == {}


def test_the_start_has_a_picture_of_each_studys_trade_off(user):
    pictures = user.open("/").page.locator(".thumbnail img")
    for picture in pictures.all():
        expect(picture).not_to_have_js_property("naturalWidth", 0)
    assert pictures.count() == len(built_in())
    assert len(user.check_page("start").words) <= 130
    assert len(user.open("/data").check_page("data").words) <= 130


def test_no_page_has_a_serious_accessibility_fault_on_a_phone_or_a_desk(phone, user):
    for page in ["", "data", *PAGES]:
        phone.open(f"/{page}").check_page(f"phone-{page}")
        assert accessibility_faults(phone.page) == [], page
    assert accessibility_faults(user.open("/trade-offs").page) == []
    assert accessibility_faults(user.tab("Ranking").page) == []
    assert accessibility_faults(user.open("/compare").tab("Numbers").page) == []


@pytest.mark.parametrize(("language", "study"), [*zip(TRANSLATED, built_in(), strict=False)])
def test_the_browsers_language_is_spoken_and_nothing_is_cut_off(visitors, server, language, study):
    user = visitors(server, language=language)
    for page in WORKING_PAGES:
        user.open(f"/{page}?study={study}").check_page(f"{language}-{page}")
    with speaking(language):
        expect(user.card).to_contain_text(tr("next year"))
        expect(user.page.locator(".translated")).to_have_text(translation_notice())
    assert user.page.evaluate("document.documentElement.lang") == language


def test_a_chosen_language_outlasts_the_page_and_changes_no_number(user):
    rule = user.open("/trade-offs").rule
    expect(user.card).to_contain_text("1.41 kg")
    with user.page.expect_navigation():
        user.choose("Language", "Español")
    expect(user.card).to_contain_text("1,41 kg")
    assert user.open("/rule").rule == rule
    expect(user.card).to_contain_text("Cuota")
    assert user.download_as("CSV", 1).read_text("utf-8-sig").startswith("year,")
