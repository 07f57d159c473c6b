from collections import Counter

import pytest

from panel.live.runtime import Runtime
from panel.station.builder import build_station
from panel.station.loading import bundled_stations, load_station
from panel.web.served_desk import ServedDesk
from panel.web.viewer import Viewer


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
