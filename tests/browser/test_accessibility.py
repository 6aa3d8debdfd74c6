import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.knill.view import TABS


def problems(app):
    found = [
        (violation["id"], [node["html"] for node in violation["nodes"][:3]])
        for violation in Axe().run(app.page).response["violations"]
    ]
    if app.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("the page scrolls sideways")
    return found


@pytest.mark.parametrize("width", [390, 1920])
def test_every_tab_passes_axe_and_fits(visit, width):
    app = visit("?pin_cycles=3&bad=1&cnot_range=0.035:0.05", width=width)
    for fold in ("Noise and purification", "Lines on the map", "All 15 CNOT errors", "Zoom"):
        app.unfold(fold)
    assert not problems(app)
    for tab in TABS:
        app.open_tab(tab)
        assert not problems(app), tab
    app.choose("page", "method")
    assert not problems(app)


def test_the_keyboard_alone_works_the_page(visit):
    app = visit()
    keys = app.page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if app.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    for selector, key in [
        ("#cnot-slider [role=slider]", "ArrowLeft"),
        ("#spectator-1 input", "ArrowRight"),
        ("#fit input", "ArrowRight"),
        ("#pin", "Enter"),
        ("#level input", "ArrowLeft"),
        ("#tab input", "ArrowRight"),
    ]:
        tab_to(selector)
        keys.press(key)
        app.settle()
    changed = {
        "cnot": "0.0295",
        "spectators": "0000+",
        "fit": "tight",
        "level": "4",
        "tab": "errors",
    }
    assert app.params.items() >= changed.items()
    assert app.params["pin_cnot"] == "0.0295"
    expect(app.page.get_by_role("slider", name="CNOT slider")).to_have_attribute(
        "aria-valuetext", "2.95 %"
    )
