import pytest
from playwright.sync_api import expect

from tests.support import browser
from tests.support.browser import SMALL_SCREEN, part, shows
from tests.support.served import served

pytestmark = pytest.mark.browser
chromium, open_page = browser.chromium, browser.open_page

OUT_OF_SIGHT = """(node) => [node.scrollWidth - node.clientWidth, node.scrollHeight - node.clientHeight]"""
SMALLEST_LETTERING = """() => Math.min(...[...document.querySelectorAll(".desk .legend")]
    .map((each) => each.getAttribute("font-size") * each.getScreenCTM().a))"""


@pytest.fixture
def page(open_page):
    with served("lhota") as desk:
        page = open_page(desk.url)
        shows(page, "L.red", "on")
        page.get_by_label("Speed of the clock").select_option("60")
        yield page


def press(page, *elements):
    for element in elements:
        part(page, element).click()


def choose(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start_train(page, place):
    page.get_by_role("combobox", name="From").select_option(place)
    choose(page, "Start a train")


def train(page, name):
    return page.locator(f'[data-train="{name}"]')


def test_a_train_runs_through_and_then_an_overrun_stops_two_trains(page):
    journal = page.get_by_role("list", name="Journal")
    press(page, "L.train", "1K.end")
    shows(page, "L.green", "on")
    press(page, "L1.train", "TU2.end")
    shows(page, "L1.green", "on")
    shows(page, "1K.white", "on")
    start_train(page, "from TU1")
    shows(page, "SK.white", "off")
    expect(train(page, "Os1")).to_have_count(0)
    expect(journal).to_contain_text("P2 závory: down")
    shows(page, "L.red", "on")
    shows(page, "vnpn.alarm", "off")

    press(page, "S.train", "2K.end")
    shows(page, "S.green", "on")
    # Both begin at one moment of the panel's time, however slow this computer is.
    choose(page, "Pause")
    expect(page.get_by_role("button", name="Pause")).to_have_attribute("aria-pressed", "true")
    start_train(page, "from TU2")
    expect(train(page, "Os2")).to_have_attribute("data-state", "running")
    choose(page, "Overrun at signal L1")
    expect(train(page, "Os3")).to_have_count(1)
    choose(page, "Pause")
    shows(page, "vnpn.east.alarm", "on")
    expect(journal).to_contain_text("Train Os2 has stopped.")
    expect(journal).to_contain_text("It overran signal L1 by")
    for name in ("Os2", "Os3"):
        expect(train(page, name)).to_have_attribute("data-state", "standing")


def test_a_route_is_cancelled_by_pulling_and_a_point_is_thrown(page):
    press(page, "S1.shunt", "LK.end")
    shows(page, "S1.white", "on")
    choose(page, "Pull")
    press(page, "S1.shunt")
    shows(page, "S1.white", "off")
    shows(page, "V1.white", "off")
    part(page, "1.switch").press("ArrowRight")
    shows(page, "1.minus", "on")
    shows(page, "1.position", "minus")


def test_one_box_at_a_time_is_enlarged_and_still_works(page):
    def width(element):
        return part(page, element).bounding_box()["width"]

    usual = width("P1.close")
    choose(page, "Enlarge: PZS km 11,820 (P1)")
    assert width("P1.close") > 1.8 * usual
    press(page, "P1.close")
    shows(page, "P1.closed", "on")
    press(page, "P1.close")
    shows(page, "P1.close", "released")
    choose(page, "Enlarge: VNPN")
    assert width("P1.close") == pytest.approx(usual, rel=0.05)
    choose(page, "Enlarge: VNPN")
    expect(page.locator(".is-enlarged")).to_have_count(0)


def test_a_bell_that_rings_below_a_small_screen_is_pointed_out(page):
    page.locator("summary", has_text="(P2)").click()
    page.locator('[data-input="P2.fault.major"]').click()
    expect(page.get_by_role("list", name="Journal")).to_contain_text("P2 dopravní opatření: needed")
    notice = page.get_by_role("button", name="Sounding out of sight: P2")
    expect(notice).to_be_hidden()
    page.set_viewport_size(SMALL_SCREEN)
    notice.click()
    expect(part(page, "P2.major_bell")).to_be_in_viewport()
    expect(notice).to_be_hidden()


def test_a_refused_route_says_why_until_it_is_set(page):
    card = page.locator(".explanation")
    press(page, "1K.possession", "L.train", "1K.end")
    expect(page.get_by_role("alert").filter(has_text="Route L–1K was refused.")).to_be_visible()
    choose(page, "Why?")
    expect(card.get_by_role("listitem")).to_have_text(["section 1K is under a track possession [ours]"])
    part(page, "1K.possession").press("Space")
    expect(card).to_contain_text("Train route L–1K can be set now.")
    choose(page, "Close")
    press(page, "L.train", "1K.end", "L.green")
    expect(card).to_contain_text("The aspect of signal L is: proceed.")
    expect(page.get_by_role("button", name="Why?")).to_have_count(0)


def test_the_whole_z1_desk_shows_and_one_pointer_works_it(open_page):
    with served("brezina") as desk:
        page = open_page(desk.url)
        shows(page, "L.red", "on")
        assert page.locator("#stage").evaluate(OUT_OF_SIGHT) == [0, 0]
        assert page.locator(".mosaic").evaluate(OUT_OF_SIGHT)[0] == 0
        assert page.evaluate(SMALLEST_LETTERING) >= 10

        # The end of track 1 is found by its own id, though the shunt start of S1 stands for it.
        press(page, "L.train", "1K.end")
        shows(page, "L.green", "on")
        press(page, "S.train", "L1.shunt")
        page.get_by_role("button", name="Why?").click()
        expect(page.locator(".explanation")).to_contain_text("Train route S–1K cannot be set now")
        expect(page.locator(".explanation")).to_contain_text("Engraved on the desk: 1K as 1.")
        page.keyboard.press("Escape")

        page.keyboard.press("t")
        press(page, "6.switch")
        expect(page.locator('[data-tag="6.switch"]')).to_have_count(1)
        assert desk.value("6.switch") == "centre"

        press(page, "8.emergency.seal")
        shows(page, "8.emergency.seal", "broken")
        page.keyboard.press("h")
        press(page, "8.emergency")
        part(page, "8.switch").press("ArrowRight")
        shows(page, "8.switch", "minus")
        assert desk.value("8.emergency") == "pushed"
