"""What the page shows of a circuit."""

import json
import math
import re
import subprocess
import sys
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from tests.components.circuits.conftest import CASES, PARTS, Visitor

OWN_PARTS = [name.removeprefix("circuit-") for name in PARTS if name.startswith("circuit-")]
HOSTILE = "<img src=x onerror=alert(1)>&amp;"


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (
            "c422.stim",
            "0.9173 (1.09 attempts on average), and is then wrong with probability 1.132e-3, "
            "at fault distance 2; this is exact.",
        ),
        ("tiny.dem", "wrong with probability 6.376e-6"),
        ("cat3.stim", "or give a two-qubit and a one-qubit rate."),
        ("never-accepted.stim", "never accepted"),
        ("random-detector.stim", "Line 5: Detector D0 is random"),
        ("broadcast.net", "on the Method page"),
        ("bit-flip-only.json", "on the Explore page"),
    ],
)
def test_the_answer(page, file, expected):
    assert expected in page.load(file).text("answer")


@pytest.mark.parametrize("file", sorted(path.name for path in CASES.iterdir()))
def test_every_part_copes_with_every_case(page, file):
    page.edit("pin", "on").load(file).edit("grid", "4").edit("shots", "1e5").edit("sample")
    page.edit("mark", "1")
    for name in OWN_PARTS:
        json.dumps(page.part(name), allow_nan=False)
        assert not re.search(r"\b(nan|inf|None)\b|--\w|_qubit", page.text(name)), name


@pytest.mark.parametrize(
    ("file", "figure"),
    [("c422.stim", "map"), ("cat3.stim", "map"), ("bbpssw.stim", "curve"), ("tiny.dem", "curve")],
)
def test_one_kind_of_noise_gets_the_curve(page, file, figure):
    parts = page.load(file).reply["parts"]
    assert [name for name in ("map", "curve") if parts[f"circuit-{name}"]] == [figure]


def test_the_lines_on_the_map_are_where_the_engine_says(page):
    traces = page.load("c422.stim").traces("map")
    found = {"Break-even": set(), "Discarded": set()}
    for name, seen in found.items():
        for x, y in list(zip(traces[name]["x"], traces[name]["y"], strict=True))[-2::-25]:
            if x:
                page.edit("two_qubit", str(x)).edit("one_qubit", str(y))
                exact = json.loads(page.download("tables.json")["text"])
                value = exact["discard"] if name == "Discarded" else exact["logical_error"] / x
                seen.add(float(f"{value:.2g}"))
    assert found == {"Break-even": {1}, "Discarded": {0.001, 0.01, 0.1, 0.5}}


def test_the_curve_of_purification_is_the_textbooks(page):
    curve = page.load("bbpssw.stim").traces("curve")["Logical error, if accepted"]
    for p, height in zip(curve["x"], curve["y"], strict=True):
        good, bad = 1 - p, p / 3
        error = (2 * good * bad + 4 * bad**2) / (good**2 + 2 * good * bad + 5 * bad**2)
        assert height == pytest.approx(math.log10(error), abs=1e-12)


@pytest.mark.slow
def test_a_pinned_circuit_is_compared_everywhere(page):
    page.load("steane-verified.stim").edit("pin", "on").edit("rule", "4th-coord")
    assert "logical error ×272, attempts ×0.944" in page.text("answer")
    assert "2.270e-3 8.358e-6 ×272" in page.text("tables")
    assert "Fault distance 2 3" in page.text("tables")
    assert {"Pinned contours", "Pinned point"} <= page.traces("map").keys()
    assert "Pinned: error" in page.traces("scaling")


@pytest.mark.parametrize("change", [("scale", "10"), ("two_qubit", "5%"), ("one_qubit", "0")])
def test_a_circuit_is_no_worse_than_itself(page, change):
    page.load("c422.stim").edit("pin", "on").edit(*change)
    ours, theirs = re.findall(r"wrong with probability (\S+), at", page.text("answer"))
    assert ours == theirs != "1.132e-3"
    assert "At the same rates" in page.text("answer")
    assert "logical error unchanged, attempts unchanged" in page.text("answer")
    assert re.search("As it was pinned, with .* probability 1.132e-3", page.text("tables"))


def test_the_pinned_circuit_takes_this_ones_rates(page):
    page.load("steane-verified.stim").edit("two_qubit", "0.3%").edit("one_qubit", "0.2%")
    (alone,) = re.findall(r"wrong with probability \S+ at fault distance 3", page.text("answer"))
    page.load("steane-verified.stim").edit("pin", "on").load("c422.stim")
    page.edit("two_qubit", "3%").edit("one_qubit", "2%").edit("scale", "0.1")
    assert f"At the same rates, the pinned circuit is {alone}" in page.text("answer")
    assert "Two-qubit noise 0.3 % 0.3 % One-qubit noise 0.2 % 0.2 %" in page.text("tables")


@pytest.mark.parametrize(
    ("pinned", "other", "caveat"),
    [
        ("tiny.dem", "c422.stim", "An error model has no rates to match"),
        ("c422.stim", "tiny.dem", "An error model has no rates to match"),
        ("idle-only.stim", "c422.stim", "The pinned one has one-qubit noise 1 %."),
        ("c422.stim", "idle-only.stim", "two-qubit noise 0.001 %, one-qubit noise 0.001 %."),
    ],
)
def test_rates_that_cannot_be_matched_are_not_called_the_same(page, pinned, other, caveat):
    answer = page.load(pinned).edit("pin", "on").load(other).text("answer")
    assert caveat in answer
    assert "same rates" not in answer


def test_a_stand_in_has_s_for_t_and_the_same_options(page):
    assert page.reply["props"]["circuit-stand_in"]["hidden"]
    page.load("t-flip.stim").edit("scale", "0.5")
    assert not page.reply["props"]["circuit-stand_in"]["hidden"]
    pinned = page.edit("stand_in").view.pinned
    assert pinned.text == re.sub("(?m)^T", "S", page.view.circuit.text)
    assert (pinned.title, pinned.options) == (
        "t-flip.stim, with S for T",
        page.view.circuit.options,
    )
    refused = page.load("over-rotation.stim").edit("stand_in")
    assert "Line 3: R_X has no Clifford stand-in" in refused.reply["messages"]["circuit-stand_in"]


def test_a_noiseless_circuits_stand_in_gets_its_noise_at_the_same_places(page):
    page.edit("paste", "RX 0 1\nTPP Z0*Z1\nTPP_DAG Z0*Z1\nMX 0\nOBSERVABLE_INCLUDE(0) rec[-1]")
    pinned = page.edit("stand_in").view.pinned
    assert re.search(r"SPP Z0\*Z1\nDEPOLARIZE2.*\nSPP_DAG Z0\*Z1\nDEPOLARIZE2", pinned.text)
    assert (pinned.rate("two_qubit"), pinned.rate("one_qubit")) == (0, 0)


def test_random_detectors_can_be_allowed_and_a_link_keeps_that(page, results):
    assert 'data-edit="circuit-gauge"' in page.load("gauge.stim").html("answer")
    refused = page.reply["parts"]
    page.edit("gauge", ["yes"])
    assert all(
        key != refused[name]
        for name, key in page.reply["parts"].items()
        if key and name != "circuit-diagram"
    )
    other = Visitor(results, page.edit("pin", "on").reply["link"])
    assert other.box("gauge") == ["yes"]
    assert other.text("answer").count("wrong with probability 0.02481") == 2
    assert "gauge" in other.download("curve.json")["stem"]
    assert "random even without noise" in other.edit("gauge", []).text("answer")


def test_a_figure_says_where_the_errors_digits_cancel(page):
    page.load("distill-15.stim")
    assert "rounding" not in page.text("scaling")
    page.edit("scale_range", "1e-14 to 1")
    assert re.search(r"At \d+ points the error is 0 or too small", page.text("scaling"))
    curve = page.traces("scaling")["Logical error, if accepted"]
    assert curve["y"][0] is None
    for scale, height in zip(curve["x"], curve["y"], strict=True):
        if height is not None and scale < 0.01:
            assert 10**height == pytest.approx(35 * (scale / 100) ** 3, rel=0.01, abs=0)


def test_a_stand_in_loses_the_t_gates_of_an_ideal_readout_that_starts_from_y(page):
    text = "RX 0\nT 0\nZ_ERROR(0.1) 0\nT 0\nMY 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    pinned = page.edit("paste", text).edit("stand_in").view.pinned
    assert pinned.text == text.replace("T 0", "S 0", 1).replace("T 0", "I 0")
    assert "logical error unchanged" in page.text("answer")


def test_a_stand_in_whose_check_is_random_says_how_to_mend_it(page):
    text = "RX 0\nT 0\nZ_ERROR(0.1) 0\nT 0\nMY(0.01) 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    page.edit("paste", text).edit("stand_in")
    assert "With S for T, the check on line 6 is random" in page.text("answer")
    mended = page.edit("swap").view.circuit.text.replace("S 0\nMY", "MY")
    assert "logical error unchanged" in page.edit("text", mended).edit("swap").text("answer")
    page.edit("gauge", ["yes"]).edit("stand_in")
    assert "Pinned: Even without noise, L0 is not certain" in page.text("answer")


def test_marked_says_so_if_no_detector_is(page):
    assert "No detector is marked" not in page.edit("rule", "4th-coord").text("answer")
    page.load("c422.stim").edit("rule", "4th-coord")
    assert "No detector is marked" in page.text("answer")
    assert "No detector is marked" in str(page.download("budget.svg")["figure"])


def test_a_pinned_circuit_is_drawn_at_the_same_rate(page):
    traces = page.load("bbpssw.stim").edit("scale", "0.1").edit("pin", "on").traces("curve")
    assert traces["Pinned: error"]["y"] == traces["Logical error, if accepted"]["y"]


def test_a_broken_pinned_circuit_spoils_nothing(page):
    page.load("random-detector.stim").edit("pin", "on").load("c422.stim")
    assert "1.132e-3" in page.text("answer")
    assert "The pinned circuit is left out. Line 5" in page.text("answer")
    assert "1.132283240e-3" in page.text("tables")
    assert "Break-even" in page.traces("map")


def test_the_budget_has_bars_and_shades_its_lines(page):
    page.load("c422.stim")
    assert page.traces("budget")[None]["text"] == ["71.1 %", "28.9 %"]
    rows = re.findall(r'<tr style="--share: (\S+)"[^>]*><th scope="row">(\d+)', page.html("budget"))
    assert [int(line) for _, line in rows] == [4, 6, 8, 10, 12, 13, 15]
    assert max(rows) == ("1.000", "15")


def test_a_sample_is_for_one_point_only(page):
    page.load("c422.stim").edit("shots", "1e5").edit("sample")
    first = page.text("sample")
    assert "100,000 shots" in first
    assert page.edit("show", "budget").text("sample") == first
    assert page.edit("sample").text("sample") != first
    assert "shots" not in page.edit("scale", "2").text("sample")


def test_a_circuit_that_is_too_wide_says_so_and_can_be_sampled(page):
    page.edit("paste", "".join(f"error(0.01) D{n} L0\n" for n in range(40))).edit("rule", "none")
    assert re.search("width is 4. bits.*Sample tab", page.text("answer"))
    assert "sampled, not exact" in page.edit("shots", "1e5").edit("sample").text("sample")
    pytest.importorskip("pymatching")
    assert "Decoded by PyMatching, it is then wrong with probability" in page.text("sample")


@pytest.mark.parametrize("text", ["H 48", "H 0\n" * 401, "error(0.1) L0"])
def test_no_diagram_is_drawn_that_could_not_be_read(page, text):
    assert re.search("too large|no gates", page.edit("paste", text).text("diagram"))


def drawn_texts(page, text):
    page.edit("paste", text)
    svg = ElementTree.fromstring(page.download("diagram.svg")["text"])
    return ["".join(node.itertext()) for node in svg if node.tag.endswith("text")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T 0 1\nS[T] 0\nS_DAG[T] 0\nS 0", "T T T T† S"),
        ("I[R_Z(theta=-0.3*pi)] 0\nR_XX(0.5) 1 0", "RZ −0.3π RX 0.5π RX"),
        ("TPP X0*Z1 !Y0\nR_PAULI(0.1) !X0*Y1", "TX TZ T†Y RX RY −0.1π"),
        ("E(0.5) X0 Z1\nI_ERROR 0 1\nREPEAT 2 {\nT 1\n}", "EX EZ 0.5 ERRI ERRI REP2 T"),
        ("U3(0.5, 0.25, 0) 0\nCH 0 1\nCCX 0 1 2", "U3 (0.5,0.25,0)π H X"),
        ("DEPOLARIZE3(0.01) 0 1 2", "DEP3 DEP3 DEP3 0.01"),
    ],
)
def test_the_gates_that_stim_lacks_are_drawn_as_themselves(page, text, expected):
    assert sorted(drawn_texts(page, text)) == sorted(expected.split())


def test_a_rate_that_leaves_gates_ideal_is_told_beside_it(page):
    page.load("idle-only.stim").edit("one_qubit", "1%")
    assert "stay ideal" in page.text("tables")
    assert page.html("answer").count("<p") == 1  # Or the map would move under the pointer.
    assert "In the file Analysed One-qubit 0.001 % 1 %" in page.text("tables")
    meaning = page.reply["props"]["circuit-noise-meaning"]["children"]
    assert meaning.startswith("Rescaled from 0.001 % one-qubit. Ideal, until you choose a model: ")


def test_text_from_a_circuit_stays_text(page):
    text = (CASES / "c422.stim").read_text().replace("M(", f"M[{HOSTILE}](") + f"# {HOSTILE}"
    page.load(f"={HOSTILE}\n.stim", text.encode()).edit("pin", "on").edit("grid", "4")
    for name in OWN_PARTS:
        assert "<img src=x" not in str(page.part(name)), name
    assert HOSTILE in page.text("budget")
    for figure in ("map", "budget", "budget-clean"):
        file = page.download(f"{figure}.svg")
        assert "<img" not in str(file)
        assert re.fullmatch(r"[\w.+-]+", file["stem"])
    assert ",=" not in page.download("tables.csv")["text"]
    svg = unquote(re.search('source="data:image/svg\\+xml,(.*?)"', page.html("diagram"))[1])
    assert svg == page.download("diagram.svg")["text"]
    assert not [node for node in ElementTree.fromstring(svg).iter() if "img" in node.tag]
    assert "nonsense &lt;b&gt;" in page.edit("text", "nonsense <b>").html("answer")


@pytest.mark.slow
def test_the_page_opens_without_stim():
    script = """
import sys
sys.modules["stim"] = None
import app
from cache import Results
from tests.components.circuits.conftest import PARTS, Visitor
page = Visitor(Results(None))
print(page.text("answer"), page.text("map"), page.text("diagram"), sep="\\n")
print(page.edit("example", "surface-code").reply["messages"])
"""
    output = subprocess.check_output(
        [sys.executable, "-c", script], cwd=CASES.parents[1], text=True
    )
    assert ["needs Stim" in line for line in output.splitlines()] == [True, False, True, True]
