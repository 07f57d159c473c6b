import pytest
from playwright.sync_api import expect

from tests.support import browser
from tests.support.browser import part, shows
from tests.support.served import served

pytestmark = pytest.mark.browser
chromium, open_page = browser.chromium, browser.open_page

OUT_OF_SIGHT = """(node) => [node.scrollWidth - node.clientWidth, node.scrollHeight - node.clientHeight]"""
SMALLEST_LETTERING = """() => Math.min(...[...document.querySelectorAll(".desk .legend")]
    .map((each) => each.getAttribute("font-size") * each.getScreenCTM().a))"""


def test_the_whole_desk_shows_and_one_pointer_works_it(open_page):
    def press(*elements, tool=None):
        if tool:
            page.keyboard.press(tool)
        for element in elements:
            part(page, element).click()

    with served("brezina") as desk:
        page = open_page(desk.url)
        shows(page, "L.red", "on")
        assert page.locator("#stage").evaluate(OUT_OF_SIGHT) == [0, 0]
        assert page.locator(".mosaic").evaluate(OUT_OF_SIGHT)[0] == 0
        assert page.evaluate(SMALLEST_LETTERING) >= 10

        # The end of track 1 is found by its own id, though the shunt start of S1 stands for it.
        press("L.train", "1K.end")
        shows(page, "L.green", "on")
        press("S.train", "L1.shunt")
        page.get_by_role("button", name="Why?").click()
        expect(page.locator(".explanation")).to_contain_text("Train route S–1K cannot be set now")
        expect(page.locator(".explanation")).to_contain_text("Engraved on the desk: 1K as 1.")
        page.keyboard.press("Escape")

        press("6.switch", tool="t")
        expect(page.locator('[data-tag="6.switch"]')).to_have_count(1)
        assert desk.value("6.switch") == "centre"

        press("8.emergency.seal")
        shows(page, "8.emergency.seal", "broken")
        press("8.emergency", tool="h")
        part(page, "8.switch").press("ArrowRight")
        shows(page, "8.switch", "minus")
        assert desk.value("8.emergency") == "pushed"
