"""Zoom, the two fits, and the questions about a point."""

import csv
import json

import pytest
from playwright.sync_api import expect

from benchmarks import rig
from tests.browser.conftest import Explorer


def ends(app, name):
    return [float(end) for end in app.params[name].split(":")]


def within(app, graph, x, y):
    box = app(f"#{graph} .nsewdrag").last.bounding_box()
    return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]


def test_a_drag_zooms_a_click_then_selects_and_one_click_resets(visit):
    app = visit("?lines=none")
    app.drag(app.pixel_of(0.02, 0.03), app.pixel_of(0.06, 0.003))
    assert app.params.keys() == {"lines", "cnot_range", "prep_range"}
    assert ends(app, "cnot_range") == pytest.approx([0.02, 0.06], rel=0.04)
    assert ends(app, "prep_range") == pytest.approx([0.003, 0.03], rel=0.05)
    expect(app("#map")).to_contain_text("4 %")

    app.page.mouse.click(*within(app, "map", 0.5, 0.5))
    app.settle()
    assert float(app.params["cnot"]) == pytest.approx((0.02 * 0.06) ** 0.5, rel=0.04)
    assert len(app("input#cnot").input_value()) <= len("3.464 %")
    app.press("Reset zoom")
    assert app.params.keys() == {"lines", "cnot", "prep"}
    expect(app("#unzoom")).to_be_hidden()
    app.page.go_back()
    app.settle()
    expect(app("#unzoom")).to_be_visible()


def test_every_map_on_the_page_takes_clicks_and_drags(visit):
    app = visit("?lines=none&level=paper&tab=independence")
    app.page.mouse.click(*within(app, "quality-graph", 0.3, 0.3))
    app.settle()
    assert float(app.params["prep"]) == pytest.approx(0.1 * 2 ** (0.3 * 9 - 10), rel=0.05)
    app.drag(within(app, "map", 0.5, 0.2), within(app, "map", 0.9, 0.7))
    assert ends(app, "cnot_range")[0] == pytest.approx(0.1 * 2 ** (0.5 * 9.5 - 10), rel=0.08)
    wider = ends(app, "prep_range")
    app.drag(within(app, "quality-graph", 0.2, 0.2), within(app, "quality-graph", 0.8, 0.8))
    assert wider[0] < ends(app, "prep_range")[0] < ends(app, "prep_range")[1] < wider[1]


def test_a_finger_selects_and_can_still_scroll(browser, url):
    page = browser.new_page(has_touch=True, is_mobile=True, viewport={"width": 390, "height": 800})
    page.goto(url + "?lines=none")
    rig.settle(page)
    app = Explorer(page)
    app(".term").filter(has_text="given acceptance").first.tap()
    expect(page.get_by_role("tooltip")).to_contain_text("thrown away")
    app("#map").scroll_into_view_if_needed()
    page.touchscreen.tap(*app.pixel_of(0.0011, 0.00055))
    app.settle()
    assert float(app.params["cnot"]) == pytest.approx(0.0011, rel=0.06)
    assert app("#map .js-plotly-plot").evaluate("plot => plot.layout.dragmode") is False
    page.close()


def test_ranges_can_be_typed_and_a_point_brought_into_view(visit):
    app = visit("?lines=none&levels=2", width=1280, height=720)
    app.unfold("Zoom")
    app.type("cnot_range", "5%:3%")
    expect(app("#cnot_range-message")).to_contain_text("from low to high")
    app.type("cnot_range", "3%:5%")
    expect(app("input#cnot_range")).to_have_value("3 % to 5 %")
    expect(app("#reveal")).to_be_hidden()
    app.type("prep", "1e-6")
    expect(app("#map .legend")).to_contain_text("Selected (off the map)")
    expect(app("#reveal")).to_be_in_viewport()
    app.press("Bring the point into view")
    assert (ends(app, "cnot_range"), ends(app, "prep_range")) == ([0.03, 0.05], [5e-7, 0.05])
    expect(app("#map .legend")).not_to_contain_text("off the map")


def test_the_fit_is_judged_switched_and_compared(visit):
    app = visit("?cnot=0.06%25&prep=2%25")
    expect(app("#verdict")).to_contain_text("16.9 times too high")
    expect(app("#fit")).to_be_in_viewport()
    app.choose("fit", "tight")
    expect(app("#verdict")).to_contain_text("This point scales")
    expect(app("#fit-meaning")).to_contain_text("An estimate")
    assert app.row(1, "CNOT marginal")[-1] == "5.28e-3"
    app.press("Show both thresholds")
    for fit in ("paper's fit", "tight fit"):
        expect(app("#map .legend")).to_contain_text(f"Threshold, {fit}")
    app.choose("shading", "plain")
    assert app.params.items() >= {"fit": "tight", "shading": "plain"}.items()


def test_each_question_gets_its_answer_and_its_files(visit):
    app = visit("?prep=0.008&levels=3&lines=none")
    app.choose("question", "why")
    expect(app("#advice-content")).to_contain_text("Improve the CNOT first")
    expect(app("#budget-graph")).to_contain_text("Raw Bell pair")
    parts = list(csv.DictReader(app.download("budget.csv").path().read_text().splitlines()))
    assert sum(float(x["share"]) for x in parts if x["split"] == "stage") == pytest.approx(1)

    app.choose("question", "limits")
    expect(app("#pseudo-content")).to_contain_text("3.6454 %")
    expect(app("#ray-graph .legend")).to_contain_text("Threshold, 3.679 %")
    assert len(json.loads(app.download("ray.json").path().read_text())["pseudo_thresholds"]) == 3
    app.choose("tab", "bias")
    found = json.loads(app.download("bias.json").path().read_text())["rows"]
    assert [f"{x['cnot']:.3%}" for x in found if x["bias"] == 1] == ["3.679%", "4.625%"]

    app.choose("question", "trust")
    assert app("#check-content tbody tr").count() == 3
    assert "exact_cnot" in app.download("check.csv").path().read_text()
