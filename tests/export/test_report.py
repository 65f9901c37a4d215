import json
import os
import shutil
from pathlib import Path

import pytest
from building import coarse, need
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import fesfrc

pytestmark = pytest.mark.slow

FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking"
FLAGS += " disable-component-update disable-sync disable-dev-shm-usage window-size=1200,1000"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    need(program and shutil.which("chromedriver"), "Chromium and its driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["no-sandbox"] * as_root:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def opened(browser, folder):
    address = (Path(folder) / "report.html").resolve().as_uri()
    browser.get(address)
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    sent = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    requests = {each["request"]["url"] for each in sent if each["documentURL"] == address}
    assert {url for url in requests if not url.startswith("data:")} == {address}
    return lambda selector: browser.find_element("css selector", selector)


def crack_count(browser):
    return browser.execute_script("return document.querySelectorAll('#cracks line').length")


def test_the_slider_moves_cracks_and_cursor_and_hovering_gives_the_width(browser, p0):
    result, folder = p0
    assert (folder / "report.html").stat().st_size < 3e6
    find = opened(browser, folder)
    lines = result.crack_lines("failure")
    assert crack_count(browser) == len(lines["crack"]) - len(set(lines["crack"]))
    assert (
        find("#cracks line")
        .get_attribute("data-tip")
        .startswith(f"crack {lines['crack'][0]}: width")
    )
    Select(find("#view")).select_by_value("points")
    assert crack_count(browser) == (result.cracks("failure")["width_mm"] >= 0.001).sum()
    ActionChains(browser).move_to_element(find("#cracks line:last-child")).perform()
    assert find("#tip").text.startswith(
        f"width {round(float(result.cracks('failure')['width_mm'].max()), 3)} mm"
    )

    cursor = find("#cursor").get_attribute("cx")
    find("#slider").send_keys(Keys.HOME)
    assert (crack_count(browser), find("#state").text[:7]) == (0, "step 0:")
    assert find("#cursor").get_attribute("cx") != cursor
    find("#curve").click()
    assert crack_count(browser) > 0
    assert "0.3 of the plate width" in find("#inputs").text
    assert browser.get_log("browser") == []


def test_equations_come_with_their_warnings_and_the_page_fits_a_phone(browser, p0):
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    find = opened(browser, p0[1])
    find("#others summary").click()
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    (plain,) = (row for row in find("#unsuited").text.split("\n") if "[ec2_2004]" in row)
    assert "it ignores the fibres" in plain
    assert "[mc2010_een]" in find("#suited").text
    assert (
        find("#legend").location["y"]
        >= find("#curve").location["y"] + find("#curve").size["height"]
    )
    # The load has a shaft and a head, and each support a triangle and its ground.
    drawn = (browser.find_elements("css selector", f"#{g} path") for g in ("loads", "supports"))
    assert list(map(len, drawn)) == [2, 4]
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_markup_in_a_title_shows_as_text(browser):
    title = '</script><b id="bold">$x^$</b> /*DATA*/ &amp; <!--'
    fesfrc.run(coarse(title=title, **{"stages.0.target": 1, "stages.0.steps": 2}), out="out")
    assert opened(browser, "out")("h1").text == title
    assert browser.find_elements("id", "bold") == []
    assert browser.get_log("browser") == []
