"""The main path: sliders, the map, the tables and the tabs."""

import pytest
from playwright.sync_api import expect

from components.shared.formatting import scientific
from engine import Settings, analyze


def cnot_total(level, **settings):
    return scientific(
        analyze(Settings(**settings)).levels[level - 1].probabilities["cnot"]["total"]
    )


def test_it_opens_on_the_first_example_with_everything_in_view(visit):
    app = visit()
    app.unfold("Dismiss")
    assert app.row(1, "CNOT marginal") == ["1.83e-2", "6.11e-3", "3.70e-4", "2.98e-2"]
    assert app.row(5, "Independence quality") == ["1.94"]
    expect(app("#verdict")).to_contain_text("scales: level 5 reaches an error of 6.87e-8")
    for selector in ("#controls", "#map-box", "#thumbnails-box", "#tables-content"):
        expect(app(selector)).to_be_in_viewport(ratio=0.9 if selector == "#controls" else 1)
    for mark in ("Fails", "Grid point", "Staircase", "Threshold", "examples", "Selected"):
        expect(app("#map .legend")).to_contain_text(mark)

    app.unfold("All 15 CNOT errors")
    cells = app("#tables-content details[open] td").all_inner_texts()
    assert len(list(filter(None, cells))) == 15
    assert cells[1] == scientific(analyze(Settings()).levels[0].probabilities["cnot"]["IX"])


def test_dragging_a_slider_updates_the_tables_on_the_way(visit):
    app = visit()
    thumb = app("#cnot-slider [role=slider]").bounding_box()
    x, y = thumb["x"] + 8, thumb["y"] + 8
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    entries = app.page.evaluate("history.length")
    for distance in (20, 40, 60):  # However slow the drag, one step back undoes it.
        app.page.wait_for_timeout(900)
        app.page.mouse.move(x - distance, y, steps=4)
        app.settle()
    assert app.page.evaluate("history.length") == entries + 1
    cnot = app.params["cnot"]
    assert 0.001 < float(cnot) < 0.01
    assert app.row(3, "CNOT marginal")[-1] == cnot_total(3, cnot=cnot)
    app.page.mouse.up()
    assert float(Settings(cnot=app("input#cnot").input_value()).cnot) == float(cnot)
    app.drag((x - 60, y), (x - 80, y))
    assert app.page.evaluate("history.length") == entries + 2


def test_a_click_selects_a_grid_point_or_anywhere_else(visit):
    app = visit()
    app.click_map(0.00635, 0.00155)
    assert app.params == {"cnot": "0.00625", "prep": "0.0015625"}
    assert app.row(2, "CNOT marginal")[-1] == cnot_total(2, cnot="0.00625", prep="0.0015625")
    expect(app("input#cnot")).to_have_value("0.625 %")
    expect(app("#cnot-slider [role=slider]")).to_have_attribute("aria-valuenow", "-2.2")

    app.click_map(0.0011, 0.00055)
    rates = app.params
    assert [float(rate) for rate in rates.values()] == pytest.approx([0.0011, 0.00055], rel=0.03)
    assert app.row(2, "CNOT marginal")[-1] == cnot_total(2, **rates)

    for width in (1440, 1700):  # The ring follows the selection, and stays there on a redraw.
        app.page.set_viewport_size({"width": width, "height": 900})
        app.page.wait_for_timeout(1000)
        ring = app("#map [class*=tracering] .point").last.bounding_box()
        centre = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
        assert centre == pytest.approx(app.pixel_of(0.0011, 0.00055), abs=3)


def test_a_small_map_enlarges(visit):
    app = visit()
    app("#thumbnails .nsewdrag").nth(1).click()
    app.settle()
    assert app.params == {"level": "2"}
    expect(app("#map")).to_contain_text("Level 2")


def test_a_bad_entry_gets_a_message_and_the_view_stays(visit):
    app = visit()
    app.type("cnot", "3")
    expect(app("#cnot-message")).to_contain_text("write 3%")
    expect(app("input#cnot")).to_have_value("3")
    assert (app.params, app.row(1, "CNOT marginal")[-1]) == ({}, "2.98e-2")
    app.type("cnot", "0,8 %")
    expect(app("#cnot-message")).to_be_empty()
    assert app.params == {"cnot": "0.008"}


def test_failure_and_the_staircase_are_reported(visit):
    app = visit("?cnot=6%25")
    expect(app("#verdict")).to_contain_text("fails at level 2")
    assert app("#tables-content > .table").count() == 2
    app.click_map(0.0003, 0.009)
    expect(app("#verdict .warning")).to_contain_text("staircase")


def test_schedules(visit):
    app = visit()
    app.choose("spectator-2", "+")
    app.type("levels", "6")
    assert app.params == {"spectators": "++00+", "levels": "6"}
    app.type("levels", "5")
    app.press("Find best")
    app.press("Apply +00++")
    expect(app("#verdict")).to_contain_text("3.32e-10")
    app.press("All auto")
    app.page.mouse.move(*app.pixel_of(0.025, 0.00625))
    chosen = analyze(Settings(cnot="0.025", prep="0.00625", spectators="auto")).schedule
    expect(app("#map .hoverlayer")).to_contain_text(f"Spectators {chosen}")


def test_pinning_shows_both(visit):
    app = visit()
    app.press("Pin to compare")
    app.unfold("Noise and purification")
    app.choose("cycles", "3")
    assert app.row(1, "Independence quality")[0].split()[1] == "×0.413"
    for mark in ("Pinned contours", "Pinned threshold"):
        expect(app("#map .legend")).to_contain_text(mark)
    assert app("#map [class*=tracering] .point").count() == 2  # A ring and its halo, no more.
    app.choose("tab", "errors")
    expect(app("#errors-graph .legend")).to_contain_text("CNOT, pinned")
    app.press("Unpin")
    assert app.params == {"cycles": "3", "tab": "errors"}


def test_long_work_shows_progress_and_gives_way(visit):
    app = visit()
    app("#resolution input[value='128']").click()
    expect(app("#maps-live [role=status]")).to_contain_text("128 × 128")
    expect(app("#maps-live progress")).to_be_visible()
    app.type("digits", "200", wait=False)
    expect(app("#tables-live [role=status]")).to_contain_text("200 digits")
    app.type("digits", "", wait=False)
    app.type("cnot", "1%", wait=False)
    app.choose("resolution", "paper")
    assert app.row(1, "CNOT marginal")[-1] == cnot_total(1, cnot="1%")
    expect(app("#map .legend")).to_contain_text("Grid point")


def test_many_digits(visit, paper):
    app = visit("?levels=1&digits=41")
    published = paper["high_precision"]["levels"][0]["ratio_max"]
    assert app.row(1, "Independence quality") == [published.removesuffix("e+0")]


def test_the_method_page(visit):
    app = visit("?page=method")
    expect(app("#comparison-content")).to_contain_text("80 of 80 entries agree")
    expect(app("#comparison-content")).to_contain_text("45 of 48 entries agree")
    assert app(".diagrams img").evaluate_all("all => all.filter(i => i.naturalWidth).length") == 9
    app("textarea#network").fill("add +0\ncnot 0 1\n")
    app.settle()  # The server's echo must leave the unfinished line alone.
    app("textarea#network").press_sequentially("error XI=0.25 0 1", delay=60)
    app.settle()
    expect(app("#own-network-content")).to_contain_text("2.50000e-1")
    app("textarea#network").fill("add +0\ncnot 0 2")
    app.settle()
    expect(app("#own-network-live [role=status]")).to_contain_text("Line 2: There is no qubit 2")
