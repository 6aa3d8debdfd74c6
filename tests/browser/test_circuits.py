import json
import math
import random
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

from cache import Results
from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.figures.catalog import FIGURES, export_figure
from components.circuits.view import TABS, CircuitView
from tests.browser.test_accessibility import problems
from tests.browser.test_first_sight import FAULTY_TEXTS, SCROLL_BAR

CASES = Path(__file__).parents[1] / "cases"
C422 = (CASES / "c422.stim").read_text()
PAGE = "?page=circuits"
DRAW = """({ data, layout }) => {
    const box = document.body.appendChild(document.createElement("div"));
    box.style.width = `${layout.width}px`;
    return Plotly.newPlot(box, data, layout, { staticPlot: true });
}"""
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.getElementById("circuit-figure").dispatchEvent(drop);
}"""


def paste(app, text):
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    app("#circuit-text").select_text()
    app.page.keyboard.press("ControlOrMeta+V")
    app.settle()


def open_file(app, name):
    with app.page.expect_file_chooser() as chooser:
        app("#circuit-open").click()
    chooser.value.set_files(CASES / name)
    expect(app("#circuit-title")).to_have_text(name)
    app.settle()


def pixel(app, figure, x, y):
    """Where some fractions of a figure's axes are."""
    app.page.evaluate("scrollTo(0, 0)")
    box = app(f"#circuit-{figure}-graph .nsewdrag").bounding_box()
    return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]


def test_exploring_an_example(visit):
    app = visit(width=1280 - SCROLL_BAR, height=720)
    app.choose("page", "circuits")
    expect(app("#circuit-answer")).to_contain_text("at fault distance 3; this is exact")
    expect(app("#circuit-map-graph .annotation").first).to_be_visible()
    box = app("#circuit-map-graph .nsewdrag").bounding_box()
    assert min(box["width"], box["height"]) >= 450
    expect(app("#circuit-map-graph .xtitle")).to_be_in_viewport()
    assert not app("#circuit-map-graph").evaluate(FAULTY_TEXTS)

    app.page.mouse.click(*pixel(app, "map", *[math.log(x / 1e-4, 300) for x in (0.01, 0.003)]))
    app.settle()
    rates = [app.params[name] for name in ("two_qubit", "one_qubit")]
    assert [*map(float, rates)] == pytest.approx([0.01, 0.003], rel=0.03)
    assert max(map(len, rates)) <= 7
    exact = json.loads(Path(app.download("circuit-tables.json").path()).read_text())
    expect(app("#circuit-tables-content")).to_contain_text(f"{exact['acceptance']:.10f}")

    app.drag(pixel(app, "map", 0.5, 0.5), pixel(app, "map", 0.9, 0.9))
    assert float(app.params["two_qubit_range"].split(":")[0]) == pytest.approx(0.0017, rel=0.05)
    app("#circuit-unzoom").click()
    app.press("Pin to compare")
    app.choose("circuit-rule", "4th-coord")
    expect(app("#circuit-answer")).to_contain_text("At the same rates, the pinned circuit")
    expect(app("#circuit-map-graph .legend")).to_contain_text("Pinned contours")
    app("#circuit-export-menu summary").click()
    with Image.open(app.download("circuit-map.png").path()) as image:
        assert len(image.convert("RGB").resize((60, 60)).getcolors(3600)) > 100

    app(".timeline").scroll_into_view_if_needed()
    app.page.wait_for_function("document.querySelector('.timeline img').naturalWidth")

    app("#circuit-gallery summary").click()
    app.page.get_by_role("button", name="15-to-1 distillation").click()
    app.settle()
    expect(app("#circuit-map-graph")).to_be_hidden()
    expect(app("#circuit-curve-graph .legend")).to_contain_text("Break-even")
    app.page.mouse.click(*pixel(app, "curve", 1 / 3, 0.5))
    app.settle()
    assert float(app.params["one_qubit"]) == pytest.approx(0.001, rel=0.03)


def test_a_laptop_shows_the_text_the_answer_and_the_whole_figure(visit):
    query = "&pin_example=iceberg&example=four-qubit&postselect=4th-coord&two_qubit=0.01&grid=8"
    app = visit(PAGE + query, width=1280 - SCROLL_BAR, height=720)
    expect(app("#circuit-answer .warning").first).to_be_visible()
    for selector in (".xtitle", ".legend"):
        expect(app(f"#circuit-map-graph {selector}")).to_be_in_viewport(ratio=0.95)
    for name in ("answer", "editor", "settings"):
        expect(app(f"#circuit-{name}")).to_be_in_viewport(ratio=0.99)
    editor = app("#circuit-text").bounding_box()
    assert editor["width"] >= 58 * 7.25
    assert editor["height"] >= 16 * 17
    app("#circuit-timeline").scroll_into_view_if_needed()
    expect(app("#circuit-editor")).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize(
    ("query", "answer"), [(PAGE, "circuit-answer"), ("?lines=none", "verdict")]
)
def test_on_a_phone_the_answer_comes_first(visit, query, answer):
    app = visit(query, width=390, height=760)
    assert app(f"#{answer}").bounding_box()["y"] == app("main").bounding_box()["y"]


def test_a_mistake_is_marked_and_no_text_is_lost(visit):
    app = visit(PAGE + "&two_qubit=0.002")
    editor, answer = app("#circuit-text"), app("#circuit-answer")
    paste(app, C422)
    expect(answer).to_contain_text("1.132e-3")

    editor.press_sequentially("Q 0", delay=30)
    expect(answer).to_contain_text("Line 19")
    app.settle()
    expect(editor).to_have_value(C422 + "Q 0")
    expect(editor).to_have_css("--faulty-line", "19")
    expect(app("#circuit-map-graph")).to_be_hidden()
    expect(app("#circuit-tables-content")).not_to_contain_text("1.132")
    app.press("Go to line 19")
    assert editor.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)") == "Q 0"

    open_file(app, "tiny.dem")
    expect(answer).to_contain_text("6.376e-6")
    expect(editor).to_have_attribute("aria-invalid", "false")
    app.page.go_back()
    expect(editor).to_have_value(C422 + "Q 0")

    name = "<img src=x onerror=alert(1)>.stim"
    app.page.evaluate(DROP, [name, C422.replace("M(", "M[<b>tag</b>](")])
    expect(app("#circuit-title")).to_have_text(name)
    app.settle()
    app.choose("circuit-show", "budget")
    expect(app("#circuit-budget-graph")).to_contain_text("M[<b>tag</b>]")
    expect(app(".listing [data-largest]")).to_contain_text("M[<b>tag</b>](0.01) 0 1 2 3")
    expect(app(".listing [data-largest]")).to_be_in_viewport()

    other = visit(f"?{app.page.url.partition('?')[2]}")
    expect(other("#circuit-text")).to_have_value(editor.input_value())
    expect(other("#circuit-answer")).to_contain_text("1.132e-3")


def test_t_gates_their_stand_in_and_random_detectors(visit):
    app = visit(PAGE + "&example=t-check&grid=4")
    app.press("Pin its stand-in")
    expect(app("#circuit-answer")).to_contain_text("logical error ×6.12")
    app.press("Unpin")
    open_file(app, "gauge.stim")
    app.press("Allow random detectors")
    expect(app("#circuit-answer")).to_contain_text("0.02481")
    assert app.params["gauge"] == "yes"
    app("#circuit-gauge input").click()
    expect(app("#circuit-answer")).to_contain_text("random even without noise")


def test_a_circuit_too_long_for_a_link_or_for_the_page(visit):
    app = visit("?page=method")
    expect(app("#method-page")).to_contain_text("A circuit of your own")
    app.press("purified-pair: Open in Circuits")
    expect(app("#circuit-answer")).to_contain_text("this is exact")

    long = f"{C422}# {random.Random(0).randbytes(9000).hex()}"
    paste(app, long)
    expect(app("#circuit-link")).to_contain_text("The link does not hold this circuit")
    app.page.reload()
    expect(app("#circuit-text")).to_have_value(long, timeout=30_000)
    assert app.params["circuit"] == "too-long"

    app.settle()
    app("#circuit-text").evaluate("box => (box.dataset.longest = 100)")
    paste(app, C422)
    expect(app("#circuit-refusal")).to_contain_text("takes circuits of up to")
    expect(app("#circuit-answer p.good")).to_be_hidden()
    expect(app("#circuit-text")).to_have_value(C422)


def test_long_work_waits_and_can_be_cancelled(visit):
    app = visit(PAGE + "&grid=128")
    figure = app("#circuit-map-part")
    expect(figure).to_contain_text("width of 5 bits")
    assert not problems(app)
    figure.get_by_role("button", name="Go ahead").click()
    expect(figure).to_contain_text("Computing 16,384 points")
    assert app.params == {"page": "circuits", "grid": "128"}
    figure.get_by_role("button", name="Cancel").click()
    expect(figure).to_contain_text("This was cancelled")
    expect(app("#circuit-answer")).to_contain_text("this is exact")


def test_no_exported_figure_has_text_that_is_tiny_clipped_or_overprinted(visit):
    page = visit("?page=method").page
    page.wait_for_function("window.Plotly")
    view = CircuitView(ChosenCircuit(C422), grid=8)
    for name in FIGURES:
        for clean in (False, True):
            figure, _ = export_figure(name, view, Evaluator(Results(None)), clean=clean)
            assert not page.evaluate_handle(DRAW, figure).evaluate(FAULTY_TEXTS), (name, clean)


@pytest.mark.parametrize(("width", "scheme"), [(390, "dark"), (1280, "light")])
def test_every_tab_passes_axe_and_fits(visit, width, scheme):
    app = visit(PAGE + "&pin_example=iceberg&grid=8&shots=1e5", width=width)
    app.page.emulate_media(color_scheme=scheme)
    for tab in TABS:
        app.choose("circuit-show", tab)
        if tab == "sample":
            app.press("Draw a sample")
            expect(app("#circuit-sample-content")).to_contain_text("99.9")
        assert not problems(app), tab
        for graph in app(".graph:visible").all():
            assert not graph.evaluate(FAULTY_TEXTS), tab
    if width < 500:
        slider, figure = (app(f"#circuit-{x}").bounding_box() for x in ("settings", "figure"))
        assert 0 <= slider["y"] - figure["y"] - figure["height"] < 20
    open_file(app, "random-detector.stim")
    app("#circuit-gallery summary").click()
    assert not problems(app)
