"""Working a line from the browser, and what a student's socket may not do there."""

import pytest
from playwright.sync_api import expect

from panel.classroom.viewers import EXAMINEE, IN_PRACTICE
from tests.support import browser
from tests.support.browser import part, shows
from tests.support.served import client_of, served
from tests.support.worked_lhota import worked_lhota

chromium, open_page = browser.chromium, browser.open_page


@pytest.mark.parametrize("viewer", [EXAMINEE, IN_PRACTICE])
def test_a_student_neither_sees_nor_plays_the_neighbour(viewer):
    with served(worked_lhota("telephone", "ah88"), viewer) as desk, client_of(desk.url) as client:
        assert [name for name in (*client.description["elements"], *client.values) if ".far." in name] == []
        assert not any(line["may_play"] for line in client.description["lines"])
        for step in ("neighbour TU1 manual", "tap TU2.far.request", "set TU2.far.departure on"):
            assert "You may not" in client.refusal(step)
        answers = []
        for step in ("offer TU1 Os1 6:03", "neighbour TU1 last", "restart"):
            client.send(type="wording", step=step)
            answers.append(client.next("wording").get("text"))
        assert answers == [
            "Will you accept train Os1, leaving station Lhota at 6:03? Dispatcher.",
            None,
            None,
        ]
        assert desk.value("TU1.agreed") == "free"


@pytest.mark.browser
def test_a_train_is_accepted_and_registered_and_a_block_is_worked_from_both_ends(open_page):
    with served(worked_lhota("telephone", "ah83", "<i>Dolany")) as desk:
        page = open_page(desk.url, viewport={"width": 1200, "height": 680}, reduced_motion="reduce")
        shows(page, "TU2.free", "on")
        page.locator("summary", has_text="Horky (TU2)").click()
        page.get_by_role("switch", name="I play the neighbour myself").click()
        part(page, "TU2.far.grant").click()
        shows(page, "TU2.received", "on")

        with client_of(desk.url) as elsewhere:
            elsewhere.steps("tap L1.train", "tap TU2.end", "train Os1 from TU1")
            elsewhere.sees("TU2.block", "blocked")
        page.get_by_role("button", name="Call from: <i>Dolany").click()
        expect(page.get_by_label("Calls with <i>Dolany")).to_contain_text("leaving station <i>Dolany at 6:03")
        page.get_by_role("button", name="Yes, I accept").dblclick()
        expect(page.locator(".sentence")).to_contain_text("Yes, I accept train Os1")
        assert desk.value("TU1.agreed") == "offered"
        page.get_by_role("button", name="Say it").click()
        expect(page.locator('[data-line="TU1"]')).to_contain_text("Os1 to us 6:03: accepted")

        page.get_by_role("button", name="Train register").click()
        page.get_by_label("Note for column 17").fill('<u>"late"</u>')
        page.keyboard.press("Enter")
        expect(page.locator('[data-train="Os1"] .notes')).to_contain_text('<u>"late"</u>')
        page.keyboard.press("Escape")

        page.locator('[data-guard="TU2.block_reset"]').click()
        part(page, "TU2.block_reset").press("Space")
        expect(page.locator(".advice")).to_contain_text("You let go too soon")
        shows(page, "TU2.free", "off")
        desk.runtime.set_speed(30)
        page.locator('[data-guard="TU2.block_reset"]').press("Space")
        part(page, "TU2.block_reset").focus()
        page.keyboard.down("Space")
        expect(page.locator(".chip")).to_be_visible()
        shows(page, "TU2.free", "on")
