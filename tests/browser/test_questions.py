"""The questions that follow a circuit's answer."""

import json
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.browser.test_accessibility import problems
from tests.browser.test_circuits import C422, PAGE, open_file

SMALL_MAP = PAGE + "&grid=3"


def test_a_failing_set_is_marked_in_the_text_and_on_the_diagram(visit):
    app = visit(SMALL_MAP + "&example=t-check")
    app.choose("circuit-show", "failures")
    app.choose("circuit-failing", "sets")
    first = json.loads(Path(app.download("circuit-failures.json").path()).read_text())["faults"][0]
    chooser = app.page.get_by_role("button", name="Mark set 1", exact=True)
    chooser.press("Enter")
    app.settle()
    expect(chooser).to_be_focused()
    assert not problems(app)

    for tab in (app, visit(f"?{app.page.url.partition('?')[2]}")):
        (fault,) = first["faults"]
        stripes = tab("#circuit-text").evaluate("box => getComputedStyle(box).backgroundPositionY")
        assert stripes.startswith(f"{4 + 17 * (fault['line'] - 1)}px, ")
        picture = tab("#circuit-marked-content img")
        picture.scroll_into_view_if_needed()
        expect(picture).to_have_js_property("complete", value=True)
        assert "class%3D%22mark%22" in picture.get_attribute("data-source")
        assert tab("#circuit-marked-content .timeline").evaluate("box => box.scrollLeft") > 0

    app.choose("circuit-show", "tables")
    expect(app("#circuit-text")).to_have_attribute("data-marked", "")
    expect(app("#circuit-diagram-content img")).to_be_attached()


def test_detectors_are_sorted_and_ticked_by_mouse_and_by_key(visit):
    app = visit(SMALL_MAP + "&show=detectors")
    open_file(app, "c422.stim")
    app.press("Fires")
    expect(app(".choices tbody th")).to_have_text(["D1", "D0"])
    tick = app.page.get_by_role("checkbox", name="Postselect D0")
    tick.click()
    app.settle()
    expect(tick).not_to_be_checked()
    assert (app.params["postselect"], app.params["sort"]) == ("1", "-fires")
    app.page.keyboard.press("Space")
    app.settle()
    expect(tick).to_be_checked()
    app.page.get_by_role("checkbox", name="Postselect L1").click()
    expect(app("#circuit-answer")).to_contain_text("3.310e-4")
    expect(app("input#circuit-postselect")).to_have_value("all,L1")


def test_a_click_on_the_curve_sets_the_discard(visit):
    app = visit(SMALL_MAP + "&show=discarding&pin_example=four-qubit")
    app.type("circuit-max_discard", "1 %")
    expect(app("#circuit-max_discard-message")).to_contain_text("Postselect None")
    step = app("#circuit-discarding-graph .trace").first.locator(".point").nth(-2)
    step.scroll_into_view_if_needed()
    step.hover(force=True)
    expect(app("#circuit-discarding-graph .hovertext")).to_contain_text("Error 5.")
    step.click(force=True)
    app.settle()
    assert (app.params["postselect"], app.params["max_discard"][:5]) == ("none", "0.012")
    expect(app("#circuit-max_discard-message")).to_be_empty()
    app.choose("circuit-against", "attempts")
    expect(app("#circuit-discarding-graph .xtitle")).to_contain_text("Attempts")
    with Image.open(app.download("circuit-attempts.png").path()) as image:
        assert len(image.convert("RGB").resize((60, 60)).getcolors(3600)) > 20


def test_a_model_is_taken_to_a_target_and_written_into_the_editor(visit):
    app = visit(SMALL_MAP + "&show=target")
    open_file(app, "c422.stim")
    app.choose("circuit-noise_model", "si1000")
    expect(app("#circuit-curve-graph .xtitle")).to_have_text("SI1000 noise")
    app.type("circuit-wanted_error", "2e-7")
    app.press("Go to this scale")
    expect(app("#circuit-answer")).to_contain_text("2.000e-7")

    params = app.params
    app.press("Put in the editor")
    assert "H 0\nDEPOLARIZE1(3.21608e-06) 0" in app("#circuit-text").input_value()
    assert not {"noise_model", "scale", "before_circuit"} & app.params.keys()
    expect(app("#circuit-answer")).to_contain_text("2.000e-7")
    app.press("Undo")
    expect(app("#circuit-text")).to_have_value(C422)
    assert app.params == params


def test_a_change_of_rate_moves_neither_the_map_nor_its_slider(visit):
    app = visit(SMALL_MAP)
    places = [app(f"#circuit-{name}") for name in ("map-graph", "two_qubit-field")]
    before = [place.bounding_box() for place in places]
    app.type("circuit-two_qubit", "0.2 %")
    assert [place.bounding_box() for place in places] == before
