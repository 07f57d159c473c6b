"""Real Chromium, from the system's PATH. A test module imports the fixtures that it uses."""

import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.command import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)
# The headless shell is the same engine without the browser's own windows, which cost more than our pages.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")
FULL_HD = {"width": 1920, "height": 1080}
SMALL_SCREEN = {"width": 1024, "height": 600}
PHONE = {"width": 390, "height": 844}


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not path:
        pytest.skip("Browser tests need chromium on PATH. On Debian: sudo apt install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium):
    """Opens an address in a fresh profile. A script error or a breach of the page's policy fails the test."""
    complaints = []

    def note(message):
        if "Content Security Policy" in message.text:
            complaints.append(message.text)

    with ExitStack() as stack:

        def open_one(url, **options):
            context = chromium.new_context(**{"viewport": FULL_HD, "locale": "en-GB"} | options)
            stack.callback(context.close)
            context.set_default_timeout(PATIENCE * 1000)
            page = context.new_page()
            page.on("pageerror", lambda error: complaints.append(error.stack))
            page.on("console", note)
            page.goto(url)
            return page

        yield open_one
    assert complaints == []


def part(page, element):
    """The drawn lamp, button, seal or counter."""
    return page.locator(f'[data-element="{element}"]').first


def shows(page, element, value):
    expect(part(page, element)).to_have_attribute("data-value", value)
