import re
from collections import Counter

import pytest

from panel.i18n.language import translations
from panel.live.runtime import Runtime
from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from panel.web.served_desk import ServedDesk
from panel.web.texts import STATIC, script_texts
from panel.web.viewer import Viewer


def test_every_text_has_its_czech_with_the_same_blanks():
    sources = [*STATIC.parent.glob("*.py"), *STATIC.parent.glob("templates/*")]
    pattern = re.compile(r'(?:marked|{{ t)\(\s*"([^"]+)"')
    texts = [
        *script_texts("en"),
        *(text for path in sources for text in pattern.findall(path.read_text("utf-8"))),
    ]
    czech = translations("cs")
    assert [text for text in texts if text not in czech] == []
    for text in texts:
        assert sorted(re.findall(r"{\w+}", text)) == sorted(re.findall(r"{\w+}", czech[text]))


@pytest.mark.parametrize("name", bundled_stations())
def test_a_screen_reader_can_tell_all_elements_apart(name):
    station_file = load_station(name)
    elements = ServedDesk(Runtime(build_station(station_file)), station_file).description(Viewer(), "en")[
        "elements"
    ]
    names = Counter(element["name"] for element in elements.values())
    assert [name for name, count in names.items() if count > 1 or "[" in name] == []


@pytest.mark.parametrize(("language", "article"), [("en", "Z2/4 art. 2"), ("cs", "Z2/4 čl. 2")])
def test_an_article_is_cited_in_the_language_of_the_page(language, article):
    station_file = load_station("lhota")
    description = ServedDesk(Runtime(build_station(station_file)), station_file).description(
        Viewer(), language
    )
    assert description["elements"]["P1.closed"]["article"] == article
