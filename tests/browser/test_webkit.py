"""A phone's whole path in WebKit, the engine of every browser on an iPhone."""

import os
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser import hall

_COMMAND = ["xvfb-run", "-a", "dbus-run-session", "WebKitWebDriver"]
_LISTEN = "window.faults = []; addEventListener('error', (event) => faults.push(event.message));"


@pytest.fixture
def webkit():
    browser = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    if not (browser and all(shutil.which(name) for name in _COMMAND if name != "-a")):
        pytest.skip("no WebKit: install Debian's webkit2gtk-driver, xvfb, xauth and dbus-x11")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    environment = os.environ | {"WEBKIT_DISABLE_COMPOSITING_MODE": "1", "NO_AT_BRIDGE": "1"}
    process = subprocess.Popen([*_COMMAND, f"--port={port}"], env=environment, process_group=0)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        options = webdriver.WebKitGTKOptions()
        options.binary_location = str(browser)
        options.add_argument("--automation")
        with webdriver.Remote(f"http://127.0.0.1:{port}", options=options) as driver:
            yield driver
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def test_a_phone_joins_answers_chooses_votes_and_sees_the_decision(webkit, user):
    until = WebDriverWait(webkit, 60, 0.1, [WebDriverException]).until

    def find(selector):
        return until(lambda _: webkit.find_element("css selector", selector))

    def shows(selector, words):
        until(lambda _: words in find(selector).text, f"{selector} never showed {words}")

    def press(words):
        button = f"//button[.='{words}' and not(@disabled)]"
        until(lambda _: webkit.find_element("xpath", button).click() or True, f"no {words}")

    code = hall.open_room(user)
    user.click("Open round 1")
    webkit.get(f"{user.server.address}/join/{code}")
    webkit.execute_script(_LISTEN)
    find(".field input").send_keys("Ana")
    find("[type=radio]").click()
    press("Join")
    shows(".tally", "Rules left: 250 of 250")
    find("[type=range]").send_keys(webdriver.Keys.ARROW_RIGHT * 30)
    shows("#saving", "Saved")
    limit = find(".slider b").text
    assert limit.startswith("≥ ")
    assert find(".term").value_of_css_property("text-decoration-line") == "underline"
    press("Next")
    for place in range(1, 7):
        shows("#place", f"{place} / 6")
        press("This one")
    shows(".rule-card", "Your best rule")
    assert webkit.execute_script("return faults") == []

    webkit.refresh()
    webkit.execute_script(_LISTEN)
    press("Limits")
    shows(".slider b", limit)
    expect(user.page.locator("#console-status")).to_contain_text("1 of 1 have answered")
    for step in ("Close and show the result", "Draw up the ballot", "Open the vote"):
        user.click(step)
    for place, rating in enumerate(["No", "Strong yes", "No"], 1):
        shows("#place", f"Vote · {place} / 3")
        assert find(".picture svg").size["height"] > 50
        press(rating)
    shows("#saving", "Saved")
    user.click("Close and show the result")
    expect(user.panel.locator("h1")).to_have_text("B leads")
    user.click("Choose B")
    expect(user.panel.locator("h1")).to_have_text("The decision")
    shows("main", "Your vote: Strong yes")
    assert find(".end").text == user.panel.locator(".end").first.inner_text()
    assert webkit.execute_script("return faults") == []
