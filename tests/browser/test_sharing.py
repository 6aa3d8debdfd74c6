"""Links, history, uploads and downloads."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
import stim
from PIL import Image
from playwright.sync_api import expect

from benchmarks import rig
from components.knill.figures.catalog import FIGURES
from components.shared.style import SHADES
from engine import NoiseShape
from tests.browser.conftest import Explorer

SHAPE = {"cnot": {"ZI": 10, "XX": 1, "YY": 1, "IX": 1}}


def upload(app, content):
    file = {"name": "noise.json", "mimeType": "application/json", "buffer": content}
    app("#noise-upload input").set_input_files(file)
    app.page.wait_for_timeout(300)
    app.settle()


def test_a_link_restores_the_whole_view(visit):
    app = visit("?cnot=0.008&prep=0.002&spectators=+00&lines=break-even")
    app.press("Pin to compare")
    app.unfold("Noise and purification")
    upload(app, json.dumps(SHAPE).encode("utf-16"))
    app.choose("level", "2")
    seen = app("#tables-content").inner_text(), app("#map").text_content()
    assert "×" in seen[0]
    assert NoiseShape.from_json(app.download("noise.json").path().read_bytes()) == NoiseShape(
        **SHAPE
    )

    other = visit("?" + app.page.url.partition("?")[2])
    assert other("#tables-content").inner_text() == seen[0]
    expect(other("#map .legend")).to_contain_text("Break-even")
    expect(other("#level input[value='2']")).to_be_checked()

    other.type("cnot", "2%")  # The first tab is not disturbed.
    app.page.bring_to_front()
    app.page.reload()
    app.settle()
    assert app("#tables-content").inner_text() == seen[0]


def test_back_and_forward(visit):
    app = visit()
    app.press("Example 2")
    app.type("prep", "0.1%")
    app.page.go_back()
    app.settle()
    expect(app("input#prep")).to_have_value("0.2 %")
    app.page.go_back()
    app.settle()
    assert app.row(5, "CNOT marginal")[-1] == "6.87e-8"
    app.page.go_forward()
    app.settle()
    assert app.row(3, "CNOT marginal")[-1] == "1.04e-9"


def test_bad_input_is_named_and_stays_text(visit):
    app = visit("?cnot=<b id=bold>1</b>&prep=0.2%25&levels=99")
    for named in ("'cnot'", "<b id=bold>", "'levels'"):
        expect(app("#link-message")).to_contain_text(named)
    assert app.params == {"prep": "0.002"}
    app.unfold("Noise and purification")
    upload(app, b'{"cnot": {"<i id=bold>": 1}}')
    expect(app("#noise-message")).to_contain_text("<i id=bold>")
    upload(app, b" " * 3_000_000)
    expect(app("#noise-message")).to_contain_text("larger than 64 kB")
    assert (app("#bold").count(), app.params) == (0, {"prep": "0.002"})


def test_a_png_has_the_map_in_its_pixels(visit):
    app = visit()
    app.unfold("Export")
    download = app.download("map.png")
    assert download.suggested_filename == "map_level5_cnot0.03_prep0.01_+000+_cycles2.png"
    pixels = np.asarray(Image.open(download.path()).convert("RGB"))
    assert min(pixels.shape[:2]) > 2000

    def where(colour):
        return np.argwhere((pixels == list(bytes.fromhex(colour[1:]))).all(axis=2))

    areas = [where(colour) for colour in (*SHADES, "#000000")]
    assert min(map(len, areas)) > 20_000
    # From the lightest band to the black, each lies further up and to the right.
    positions = [area[:, 1].mean() - area[:, 0].mean() for area in areas]
    assert positions[:-2] == sorted(positions[:-2])
    assert positions[-1] > positions[4]


@pytest.mark.parametrize("name", sorted(FIGURES.keys() - {"map"}))
def test_every_figure_exports_with_its_settings(visit, name):
    app = visit("?bias=2" + (f"&tab={name}" if name not in ("paper", "levels") else ""))
    if name in ("paper", "levels"):
        app.unfold("Export")
    text = "".join(ElementTree.parse(app.download(f"{name}.svg").path()).getroot().itertext())
    assert "CNOT 3 %, preparation 1 %, spectators +000+, 2 purification cycles, bias 2" in text


def test_data_downloads(visit):
    app = visit("?cnot=1e-4&prep=1e-4&spectators=+000+0+0+0&lines=none")
    assert "E-2722" in app.download("tables.json").path().read_text()
    app.unfold("Export")
    rows = list(csv.DictReader(app.download("grid.csv").path().read_text().splitlines()))
    assert sum(row["level"] == "1" for row in rows) == 120
    app.choose("page", "method")
    assert stim.Circuit(app.download("purified-pair.stim").path().read_text()).num_qubits == 128


def test_an_export_includes_what_was_just_typed(visit):
    app = visit()
    app("input#cnot").fill("1%")
    assert json.loads(app.download("tables.json").path().read_text())["settings"]["cnot"] == 0.01


def test_a_lost_server_is_reported_and_recovered_from(browser, tmp_path):
    app = Explorer(browser.new_page())
    with rig.server(tmp_path) as server:
        app.page.goto(server.url + "?lines=none")
        app.settle()
    app.type("cnot", "1%", wait=False)
    expect(app("#server-message")).to_contain_text("not answering")
    with rig.server(tmp_path, port=int(server.url.strip("/").rpartition(":")[2])):
        app.settle()
        expect(app("#server-message")).to_be_empty()
        assert app.params["cnot"] == "0.01"
    app.page.close()
