"""Follows docs/primer.md in Chromium, on the real commands, and takes its pictures.

Run `python -m tests.tools.primer_pictures [en] [cs]` after a change to the look of the desk.
A picture of the desk alone serves both languages, since the legends are Czech in both.
"""

import io
import re
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import expect, sync_playwright

from panel.i18n.language import translate
from state_machines.texts import say
from tests.support.browser import part, shows
from tests.support.command import PATIENCE, running

FOLDER = Path(__file__).parents[2] / "docs/images/primer"
SCREEN = {"width": 1600, "height": 900}
# Left, top, right and bottom on that screen.
WHOLE = (0, 0, 1600, 900)
DIAGRAM = (0, 190, 1284, 492)
FIELD_AND_BOXES = (0, 44, 1284, 696)
WITH_OFFICE = (0, 44, 1600, 696)
# The primer's list of the parts of the screen has these numbers.
NUMBERS = [(190, 155), (45, 445), (45, 655), (45, 795), (1555, 470), (1555, 865), (1240, 875), (950, 21)]


class Reader:
    """Presses what the primer says, by the words that stand on the page."""

    def __init__(self, page, language):
        self.page = page
        self.language = language

    def word(self, text, **blanks):
        return translate(say(text, **blanks), self.language)

    def choose(self, text, within=None, **blanks):
        name = self.word(text, **blanks)
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def press(self, *elements):
        for element in elements:
            part(self.page, element).click()

    def tab(self, text):
        self.page.get_by_role("tab", name=self.word(text)).click()

    def call(self, party, phrase, subject=None, sign=None):
        name = self.word(party)
        self.page.locator(".switchboard .keys").get_by_role("button", name=name).click()
        self.choose(phrase, self.page.locator(".switchboard .menu"))
        if subject:
            self.page.locator(".switchboard .subjects button", has_text=subject).click()
        if sign:
            self.page.locator(".switchboard .menu").get_by_role("button", name=self.word(sign)).click()

    def write(self, cover, form, subject):
        self.page.locator(f".cover.is-{cover}").click()
        book = self.page.locator(".book:visible")
        book.get_by_label(self.word("Kind of entry")).select_option(form)
        if cover == "handover":
            book.locator("[name=text]").fill(subject)
        else:
            book.locator("[name=subject]").select_option(subject)
        self.choose("Write it in", book)

    def close_book(self):
        self.choose("Close", self.page.locator(".book:visible"))

    def speed(self, times):
        self.page.get_by_label(self.word("Speed of the clock")).select_option(str(times))

    def sees(self, element, value):
        shows(self.page, element, value)

    def train_stands(self, name):
        expect(self.page.locator(f'[data-train="{name}"]')).to_have_attribute("data-state", "standing")

    def picture(self, name, area, has_words=False, numbers=(), ringed=()):
        """`area` is a rectangle, or the selector of what to show. `ringed` are the buttons to point out."""
        if not has_words and self.language != "en":
            return
        self.page.mouse.move(400, 20)
        is_rectangle = isinstance(area, tuple)
        taken = (self.page if is_rectangle else self.page.locator(area)).screenshot()
        image = Image.open(io.BytesIO(taken)).convert("RGB")
        pen = ImageDraw.Draw(image)
        for number, (x, y) in enumerate(numbers, 1):
            pen.ellipse((x - 19, y - 19, x + 19, y + 19), fill="#ffd400", outline="black", width=2)
            pen.text((x, y), str(number), "black", ImageFont.load_default(26), "mm", stroke_width=0.5)
        for element in ringed:
            box = part(self.page, element).bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            pen.ellipse((x - 18, y - 18, x + 18, y + 18), outline="#c400c4", width=4)
        suffix = f"-{self.language}" if has_words else ""
        (image.crop(area) if is_rectangle else image).save(
            FOLDER / f"{name}{suffix}.jpg", quality=68, optimize=True
        )


def receive_and_send_a_train(reader):
    reader.sees("L.red", "on")
    reader.picture("screen", WHOLE, has_words=True, numbers=NUMBERS)
    reader.press("L.train", "1K.end")
    reader.sees("L.green", "on")
    reader.picture("route", DIAGRAM, ringed=["L.train", "1K.end"])
    reader.choose("Start a train")
    reader.speed(2)
    reader.sees("P1.closed", "on")
    reader.picture("crossing-closes", FIELD_AND_BOXES)
    reader.speed(5)
    reader.sees("P1.1.annulation", "on")
    reader.speed(30)
    reader.train_stands("Os1")
    reader.picture("arrived", DIAGRAM, ringed=["L1.train", "TU2.end"])
    reader.speed(1)
    reader.press("L1.train", "TU2.end")
    reader.sees("P2.closed", "flashing")
    reader.sees("L1.green", "on")
    reader.choose("Pause")
    reader.picture("departure", FIELD_AND_BOXES)
    reader.sees("L1.green", "on")  # or the clock was paused too late for the picture
    reader.choose("Pause")
    reader.speed(30)
    expect(reader.page.locator("[data-train]")).to_have_count(0)


def deal_with_an_overrun(reader):
    reader.speed(2)
    reader.choose("Overrun at signal {name}", name="L1")
    reader.sees("vnpn.alarm", "on")
    reader.tab("Office")
    reader.page.locator(".stop-key").click()
    reader.train_stands("Os2")
    reader.call("Os2", "Ask a driver whether the train stands")
    expect(reader.page.locator(".calls")).to_contain_text(re.compile("(point|výhybce) 4"))
    reader.picture("overrun", WITH_OFFICE, has_words=True, ringed=["vnpn.acknowledge"])
    reader.press("vnpn.acknowledge")
    reader.sees("vnpn.alarm", "off")
    reader.sees("vnpn.acknowledge.count", "1")
    reader.call("traffic control", "Report a signal passed at danger", "L1")
    for form, subject in (("log_overrun", "L1"), ("log_counter", "vnpn.acknowledge")):
        reader.write("log", form, subject)
        reader.close_book()
    reader.tab("Events")
    reader.choose("Remove {name}", name="Os2")
    reader.sees("P2.closed", "off")


def deal_with_a_failed_crossing(reader):
    page = reader.page
    page.locator("summary", has_text="(P1)").click()
    page.locator('[data-input="P1.fault.major"]').click()
    reader.sees("P1.major_bell", "on")
    reader.press("P1.mute_major.seal", "P1.mute_major")
    reader.sees("P1.major_bell", "off")
    reader.tab("Office")
    reader.choose("Issue", page.locator(".slip", has_text="P1"))
    reader.call("Dolany", "Report a failure (porucha)", "P1", "red is lit")
    reader.call("the maintainer", "Report a failure (porucha)", "P1", "red is lit")
    reader.write("fault_book", "book_failure", "P1")
    reader.close_book()
    reader.picture("failure", WITH_OFFICE, has_words=True, ringed=["P1.mute_major"])
    reader.speed(30)
    reader.sees("P1.ready", "on")
    reader.sees("P1.major_bell", "on")
    reader.press("P1.mute_major")
    reader.sees("P1.mute_major.seal", "intact")
    reader.choose("Lift", page.locator(".slip", has_text="P1"))
    reader.call("Dolany", "Report that a crossing is in order again", "P1")
    page.locator(".cover.is-fault_book").click()
    reader.picture("fault-book", ".book:visible", has_words=True)


def pass_the_first_exercise(reader):
    page = reader.page
    sheet = page.locator(".paper")
    expect(sheet).to_contain_text("Os784")
    is_from_dolany = "Os7841" in sheet.inner_text()
    entry, departure, line = ("L", "L1", "TU2") if is_from_dolany else ("S", "S1", "TU1")
    reader.choose("Start")
    reader.speed(5)
    expect(page.locator(".hint").first).to_be_visible()
    reader.picture("exercise", (0, 0, 1600, 512), has_words=True)
    reader.press(f"{entry}.train", "1K.end")
    reader.speed(10)
    reader.train_stands("Os7841" if is_from_dolany else "Os7842")
    reader.press(f"{departure}.train", f"{line}.end")
    expect(page.locator(".calls .is-incoming")).to_have_count(2)
    reader.speed(1)
    reader.write("handover", "handover", "Střídající výpravčí")
    reader.speed(10)
    expect(sheet).to_contain_text("100")


@contextmanager
def reader_at(browser, language, *command):
    with TemporaryDirectory() as data, running(*command, "--data", data, "--port", 0) as process:
        page = browser.new_page(viewport=SCREEN, locale=language)
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(re.search(r"http://\S+/", process.ready_line)[0])
        yield Reader(page, language)
        page.close()


def main(languages):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for language in languages:
            with reader_at(browser, language, "run") as reader:
                receive_and_send_a_train(reader)
                deal_with_an_overrun(reader)
                deal_with_a_failed_crossing(reader)
            with reader_at(browser, language, "learn", "first-train") as reader:
                pass_the_first_exercise(reader)


if __name__ == "__main__":
    main(sys.argv[1:] or ["en", "cs"])
