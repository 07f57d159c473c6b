from xml.etree import ElementTree

import pytest

from tests.support.command import invoke
from tests.support.packs import Page, plan_for, rows_of
from wiring.pack.files import pack_files

HOSTILE_NAME = "=1+1 <script>alert(1)</script> & Žďár"


@pytest.mark.parametrize("name", ["lhota", "empty"])
def test_the_page_leads_to_every_file_and_to_nothing_else(name):
    plan = plan_for(name)
    files = pack_files(plan)
    page = Page(files.pop("index.html").decode())
    assert page.links - page.ids == set(files)
    names = [wire.name for wire in plan.wiring.wires]
    assert all(each in page.text for each in names)
    assert {row["Element"] for row in rows_of(files["connections.csv"])} == {"", *names}
    assert all(int(row["Quantity"]) > 0 and row["Part"] in page.text for row in rows_of(files["parts.csv"]))


def test_a_users_text_stays_text_and_an_earlier_pack_is_kept(tmp_path):
    station, wiring, folder = tmp_path / "s.toml", tmp_path / "w.toml", tmp_path / "stavební balík"
    station.write_text(
        f'format = 1\nname = "{HOSTILE_NAME}"\n[[crossing]]\nid = "Ř-1"\ntype = "new"\n', encoding="utf-8"
    )
    wiring.write_text(
        'format = 1\n[expanders."Č1"]\naddress = 0x27\n[pins]\n"Ř-1.ready" = "Č1.A0"\n', encoding="utf-8"
    )
    arguments = ("wiring", "pack", station, "--wiring", wiring, "-o", folder)
    result = invoke(*arguments)
    assert result.exit_code == 0
    assert "panel.heartbeat" in result.stderr
    page = Page((folder / "index.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert HOSTILE_NAME in page.text
    assert all((folder / link).is_file() for link in page.links - page.ids)
    assert all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in folder.glob("*.svg"))
    assert HOSTILE_NAME in ElementTree.parse(folder / "faceplate.svg").getroot().itertext()
    cells = [
        cell for path in folder.glob("*.csv") for row in rows_of(path.read_bytes()) for cell in row.values()
    ]
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)

    (folder / "index.html").unlink()
    (folder / "parts.csv").write_text("with my prices")
    assert invoke(*arguments).exit_code == 2
    assert (folder / "parts.csv").read_text() == "with my prices"
    assert not (folder / "index.html").exists()


def test_a_wiring_that_check_refuses_gets_no_pack(tmp_path):
    wiring = tmp_path / "w.toml"
    wiring.write_text('format = 1\n[pins]\n"vnpn.bell" = "GPIO4"\n')
    result = invoke("wiring", "pack", "vnpn-box", "--wiring", wiring, "-o", tmp_path / "pack")
    assert result.exit_code == 2
    assert list(tmp_path.iterdir()) == [wiring]
