"""The office beside the desk of a plain `relay-panel run`."""

import pytest
from playwright.sync_api import expect

from tests.support import browser
from tests.support.browser import SMALL_SCREEN
from tests.support.command import running
from tests.support.served import client_of

pytestmark = pytest.mark.browser
chromium, open_page = browser.chromium, browser.open_page
COUNT_RINGS = """
window.rings = 0;
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (...given) { window.rings++; start.apply(this, given); };
"""


def press(where, name):
    where.get_by_role("button", name=name, exact=True).click()


def test_calls_measures_and_books(open_page, tmp_path):
    with running("run", "--port", 0, "--data", tmp_path) as process:
        url = process.ready_line.split()[-1]
        page = open_page(url, viewport=SMALL_SCREEN)
        page.evaluate(f"() => {{ {COUNT_RINGS} }}")
        page.locator("h1").click()  # a browser allows sound only after a press
        expect(page.get_by_role("button", name="Sound on")).to_be_visible()
        with client_of(url) as elsewhere:
            elsewhere.steps("train Os1 at L1", "call Dolany hold")
            expect(page.locator(".incoming")).to_contain_text("Dolany")
        assert page.evaluate("rings") == 1
        press(page.locator(".incoming"), "Office")
        expect(page.locator(".incoming")).to_be_empty()
        expect(page.get_by_label("Train list")).to_contain_text("Os1 It starts at signal L1.")

        page.locator(".stop-key").click()
        expect(page.locator(".calls .is-own").last).to_contain_text("All trains")
        press(page, "Os1")
        press(page, "Ask a driver whether the train stands")
        expect(page.locator(".calls .is-incoming").last).to_contain_text("Os1")

        press(page, "The maintainer")
        page.get_by_role("button", name="Report a failure").dblclick()
        expect(page.locator(".subjects")).to_be_visible()
        page.keyboard.press("Escape")
        expect(page.locator(".calls .is-own")).to_have_count(3)

        for reason in ("", "A tree has fallen."):
            press(page, "Horky")
            press(page, "Ask a neighbour to send no trains")
            if reason:
                page.locator(".menu").get_by_label("Reason").fill(reason)
            page.keyboard.press("Enter")
            expect(page.locator(".calls .is-own").last).to_contain_text(f"Hold the trains! {reason}".strip())
            expect(page.locator(".switchboard .menu")).to_be_hidden()

        slip = page.get_by_role("group", name="Traffic measures for P1")
        press(slip, "Issue")
        expect(slip).to_contain_text("in force")
        press(slip, "Lift")
        expect(slip).to_contain_text("not issued")

        press(page, "Shift handover")
        log = page.get_by_role("dialog", name="Telefonní zápisník")
        log.get_by_label("Who takes over").fill("<u>Eva</u>")
        page.keyboard.press("Enter")
        expect(log.locator("li").last).to_contain_text("<u>Eva</u>")
        with page.expect_popup() as opened:
            log.get_by_role("link", name="Print").click()
        expect(opened.value.locator("body")).to_contain_text("<u>Eva</u>")
