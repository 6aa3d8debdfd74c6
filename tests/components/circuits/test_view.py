"""Links, and what each control does."""

import random
import zlib

import pytest

from components.circuits.view import LONGEST_LINK, PARAMETERS, CircuitView
from components.knill.view import POINT, View
from components.shared.packing import LONGEST_TEXT, pack, unpack
from components.shared.params import readers
from components.site.shell import PANELS
from components.site.state import respond
from components.site.view import read_query
from engine import InputError
from tests.components.circuits.conftest import CASES, Visitor

STORED_LINK = (
    "page=circuits&two_qubit_range=0.001%3A0.02&one_qubit_range=0.0001%3A0.1"
    "&scale_range=0.5%3A2.0&grid=8&show=budget&shots=1e7&scale=2&postselect=0-1&name=a%20b.dem"
    "&circuit=eNpLLSrKL9Iw0DPUVHAxUPAx4AIALmMERQ&pin_example=iceberg&pin_two_qubit=0.002"
)
LATER_LINK = (
    "page=circuits&show=failures&rate_range=0.001%3A0.02&faults=30&failing=sets&mark=2&sort=-fires"
    "&against=attempts&wanted_error=1e-12&example=four-qubit&rate=0.002&postselect=L1"
    "&noise_model=si1000&max_discard=0.05&pin_example=iceberg&pin_rate=0.003&pin_noise_model=uniform"
)


def noise(characters):
    """Write a circuit that compresses badly."""
    return f"# {random.Random(0).randbytes(characters // 2).hex()}\nX_ERROR(0.1) 0\nM 0\n"


def test_a_stored_link_opens_whole():
    view, problems = read_query(STORED_LINK)
    assert (problems, view.circuits.circuit.text) == ([], "error(0.1) D0 L0\n")
    assert read_query(view.to_link())[0] == view
    changed = {k for k, value in vars(view.circuits).items() if value != getattr(CircuitView(), k)}
    later = read_query(LATER_LINK)[0].circuits
    changed |= {k for k, value in vars(later).items() if value != getattr(CircuitView(), k)}
    assert vars(view.circuits).keys() - changed == {"seed", "decisions", "before"}


def test_a_link_keeps_every_question():
    view, problems = read_query(LATER_LINK)
    assert (problems, view.to_link()) == ([], LATER_LINK)


def test_the_two_pages_share_no_parameter():
    assert not PARAMETERS & {*readers(View), *POINT}


def test_the_first_example_needs_no_parameter(page):
    assert (page.reply["link"], page.view.circuit.example) == ("page=circuits", "steane")


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (f"circuit={pack('H 0 # so much text')[:-3]}", "cut short"),
        ("circuit=%C2%BD", "damaged"),
        ("pin_circuit=AAAA", "damaged"),
        ("circuit=too-long", "ask its sender"),
        ("example=nothing", "must be one of"),
        ("two_qubit=2", "from 0 to 1"),
        ("grid=129", "from 3 to 128"),
        ("go_map=maybe", "must be one of"),
        ("noise_model=sd6", "uniform or si1000"),
        ("rate=0.01", "is a noise model's, and none is chosen"),
        ("max_discard=0.1", "Max discard lets the decoder drop syndromes, but with every detector"),
        ("wanted_error=2", "The wanted error"),
    ],
)
def test_a_bad_parameter_is_named_and_the_rest_opens(bad, cause):
    view, (problem,) = read_query(f"page=circuits&{bad}&scale=3")
    assert bad.split("=")[0] in problem
    assert cause in problem
    assert view.to_query() == "page=circuits&scale=3"


def test_a_small_link_cannot_unpack_to_a_huge_text():
    with pytest.raises(InputError, match="up to 2 MB"):
        unpack(pack("#" * (LONGEST_TEXT + 1)))


def test_a_long_circuit_stays_on_the_page_but_out_of_the_link(page):
    page.edit("pin", "on").edit("paste", noise(2 * LONGEST_LINK)).edit("scale", "2")
    assert page.view.circuit.text == noise(2 * LONGEST_LINK)
    assert page.reply["link"] == "page=circuits&pin_example=steane&circuit=too-long"
    assert "does not hold this circuit" in page.reply["props"]["circuit-link"]["children"]
    page.edit("swap")
    assert "does not hold the pinned circuit" in page.reply["props"]["circuit-link"]["children"]
    assert page.edit("pin", "off").reply["props"]["circuit-link"]["hidden"]


@pytest.mark.parametrize("name", ["cultivation-d5.stim", "rp2-d5.stim"])
def test_a_distance_five_file_fits_in_a_link(page, published, name):
    page.load(name, published(name).read_bytes())
    assert read_query(page.reply["link"])[0].circuits.circuit.text == published(name).read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_opens_as_it_reads(page, encoding):
    text = (CASES / "c422.stim").read_text()
    page.load("c422.stim", text.replace("\n", "\r\n").encode(encoding))
    assert page.view.circuit.text == text


@pytest.mark.parametrize(
    ("content", "cause"),
    [(zlib.compress(b"") + b"\0" * 9, "not text"), (b"#" * 2_000_001, "2 MB")],
    ids=["binary", "long"],
)
def test_a_refused_file_leaves_the_circuit_as_it_was(page, content, cause):
    assert cause in page.load("x.stim", content).reply["messages"]["circuit-file"]
    assert page.query == "page=circuits"


def test_an_edit_keeps_the_rates_that_apply_and_a_paste_starts_afresh(page):
    page.load("c422.stim").edit("two_qubit", "2 %").edit("one_qubit-slider", -3)
    text = page.view.circuit.text
    page.edit("text", text + "nonsense").edit("text", text + "# mended")
    assert (page.box("two_qubit"), page.box("one_qubit")) == ("2 %", "0.1 %")
    assert page.view.circuit.name == "c422.stim (edited)"
    page.edit("text", text.replace("DEPOLARIZE2", "#"))
    assert (page.view.circuit.options.two_qubit, page.box("one_qubit")) == (None, "0.1 %")
    assert page.edit("paste", text).box("one_qubit") == "1 %"


def test_a_click_selects_round_rates_and_undoes_the_scale(page):
    page.edit("scale", "2").edit("map-point", [0.00707106781, 0.000123456])
    assert [page.box(x) for x in ("two_qubit", "one_qubit", "scale")] == [
        "0.707 %",
        "0.0123 %",
        "1",
    ]
    assert page.edit("scaling-point", [3.14159, None]).box("scale") == "3.14"
    assert page.edit("reset").query == "page=circuits"


def test_zooming_and_bringing_the_point_back_into_view(page):
    page.edit("map-zoom", [[0.0030001, 0.01], None])
    assert (page.box("two_qubit_range"), page.box("one_qubit_range")) == ("0.3 % to 1 %", "")
    assert not page.reply["props"]["circuit-reveal"]["hidden"]
    assert page.edit("reveal").view.window.holds((0.001, 0.001))
    assert page.edit("main-zoom").query == "page=circuits"
    page.load("tiny.dem").edit("curve-zoom", [[2, 5], None]).edit("curve-point", [3, 1e-300])
    assert (page.box("scale_range"), page.box("scale")) == ("2 to 5", "3")


def test_the_two_controls_of_postselection_take_turns(page):
    page.edit("postselect", "3, 0 1")
    assert (page.box("rule"), page.box("postselect")) == ("", "0-1,3")
    page.edit("rule", "none")
    assert (page.box("rule"), page.box("postselect")) == ("none", "")


def test_a_network_of_the_method_page_opens_with_its_settings(results):
    request = {"query": "page=method&cnot=0.002", "edits": [["analyse", "raw-pair"]]}
    page = Visitor(results, respond(request, PANELS, results)["query"])
    assert ("page=circuits" in page.query, page.box("two_qubit")) == (True, "0.2 %")
    assert "this is exact" in page.text("answer")


@pytest.mark.parametrize("text", ["", "H 0", "TICK", (CASES / "c422.stim").read_text()])
def test_a_text_that_is_replaced_loses_its_title(page, text):
    assert page.edit("text", text).view.circuit.title == "Your circuit"
