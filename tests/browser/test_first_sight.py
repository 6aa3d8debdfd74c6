"""What a newcomer meets: on a laptop, on a phone, in the dark, and on the way to a paper."""

import json

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from cache import Results
from components.knill.figures.catalog import FIGURES, export_figure
from components.site.view import read_query
from tests.browser.test_accessibility import problems
from tests.browser.test_sharing import upload

SCROLL_BAR = 17
FAULTY_TEXTS = """(plot) => {
    const frame = plot.getBoundingClientRect();
    const texts = [...plot.querySelectorAll("svg text")].filter((text) => text.textContent.trim());
    const boxes = texts.map((text) => text.getBoundingClientRect());
    // A text's box is a few pixels taller than its letters.
    const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    const meet = (a, b) => shared(a, b, "left", "right") > 2 && shared(a, b, "top", "bottom") > 4;
    const clipped = (box) =>
        shared(box, frame, "left", "right") < box.width - 2 ||
        shared(box, frame, "top", "bottom") < box.height - 3;
    const small = (text) => parseFloat(getComputedStyle(text).fontSize) * 0.75 < 7;
    return texts
        .filter((text, at) => small(text) || clipped(boxes[at]) ||
            boxes.slice(0, at).some((box) => meet(box, boxes[at])))
        .map((text) => text.textContent);
}"""


def test_on_a_laptop_the_map_is_large_and_stays_put(visit):
    app = visit(width=1280 - SCROLL_BAR, height=720)
    area = app("#map .nsewdrag")
    box = area.bounding_box()
    assert min(box["width"], box["height"]) >= 450
    for shown in (area, app("#map-hint"), app("#map .xtitle"), app("#fit")):
        expect(shown).to_be_in_viewport(ratio=0.95)
    assert not app("#map").evaluate(FAULTY_TEXTS)
    assert "3.502\N{NO-BREAK SPACE}%" in app("#verdict").inner_text()
    app.click_map(0.0003, 0.009)
    expect(app("#verdict .warning")).to_be_visible()
    assert area.bounding_box() == box


def test_on_a_phone_the_sliders_and_the_map_share_the_screen(visit):
    app = visit("?lines=none", width=390, height=760)
    app("#rates").evaluate("rates => rates.scrollIntoView()")
    for selector in ("#cnot-slider", "#prep-slider", "#map .nsewdrag"):
        expect(app(selector)).to_be_in_viewport(ratio=1)
    assert not app("#map").evaluate(FAULTY_TEXTS)


def test_the_page_explains_itself(visit):
    app = visit("?lines=none")
    tip = app.page.get_by_role("tooltip")

    def term(word):
        return app(".term:visible").filter(has_text=word).first

    term("threshold").hover()
    expect(tip).to_contain_text("1e-12")
    term("independence quality").focus()
    expect(tip).to_contain_text("Higher is worse")
    app.page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    for word, meaning in [("spectator", "two logical"), ("ray", "ratio"), ("staircase", "steps")]:
        term(word).dispatch_event("click")  # As a tap does, with no hover.
        expect(tip).to_contain_text(meaning)
        expect(tip).to_be_in_viewport(ratio=1)

    expect(app("#introduction p").first).to_be_visible()
    app.unfold("Dismiss")
    app.unfold("Cite")
    with app.page.expect_download() as started:
        app.page.get_by_role("link", name="Download as BibTeX").click()
    assert started.value.path().read_text().count("@misc") == 2
    app.page.reload()
    app.settle()
    expect(app("#introduction p").first).to_be_hidden()

    with app.page.expect_popup() as opened:
        app.page.get_by_role("link", name="Manual").click()
    opened.value.get_by_role("link", name="Reading the plots").first.click()
    expect(opened.value.get_by_role("heading", level=1)).to_have_text("Reading the plots")
    assert not problems(type(app)(opened.value))


def test_the_dark_scheme_is_followed_and_exports_stay_light(visit):
    app = visit("?lines=none&tab=errors&cnot=0.0003&prep=0.009")
    app.page.emulate_media(color_scheme="dark")
    for graph in ("#map", "#errors-graph"):
        expect(app(f"{graph} .xtitle")).to_have_css("fill", "rgb(228, 233, 238)")
    expect(app("body")).to_have_css("background-color", "rgb(23, 28, 35)")
    assert not problems(app)
    image = Image.open(app.download("errors-clean.png").path()).convert("L")
    assert image.width > 2000
    assert np.median(np.asarray(image)) == 255


def test_a_noise_file_of_probabilities_is_offered_its_own_rate(visit):
    app = visit("?lines=none&levels=1")
    app.unfold("Noise and purification")
    upload(app, b'{"cnot":{"XI":0.0001,"YI":0.0001,"ZI":0.0008}}')
    expect(app("#noise-reading")).to_contain_text("rescaled to 3 %")
    app("#noise-reading button").click()
    app.settle()
    assert app.params["cnot"] == "0.001"
    expect(app("#noise-reading")).to_be_empty()


@pytest.mark.parametrize(
    ("names", "query"),
    [
        (FIGURES, "pin_cycles=1&lines=none"),
        (["errors", "cost"], "levels=16"),
        (["map", "paper"], "cnot_range=0.03:0.05&prep_range=1e-7:1e-3&lines=none&shading=plain"),
    ],
)
def test_no_text_in_a_clean_figure_is_tiny_clipped_or_on_another(visit, names, query):
    app, results = visit("?lines=none&levels=1"), Results(None)
    app.page.evaluate("document.body.insertAdjacentHTML('beforeend', '<div id=sheet></div>')")
    for name in names:
        figure = export_figure(name, read_query(query)[0].knill, results, clean=True)[0]
        app.page.evaluate("f => Plotly.newPlot('sheet', JSON.parse(f)) && null", json.dumps(figure))
        assert not app("#sheet .svg-container").evaluate(FAULTY_TEXTS), name
