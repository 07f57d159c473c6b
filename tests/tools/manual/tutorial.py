"""The tutorial's pictures, as `draw` makes them."""

from panel.drawing.picture import picture_of
from panel.drawing.review import review_file
from panel.i18n.language import LANGUAGES, translator
from tests.tools.manual.pages import ROOT

FILES = ROOT / "docs/examples/tutorial"


def tutorial_pictures():
    reviews = {name: review_file(FILES / f"{name}.toml") for name in ("1-track", "2-equipment")}
    return {
        ROOT / f"docs/images/tutorial/{name}-{language}.svg": picture_of(
            review, translator(language)
        ).encode()
        for name, review in reviews.items()
        for language in LANGUAGES
    }
