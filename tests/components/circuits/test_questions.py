"""The questions that follow the answer. The right values are by brute force, in 300 bits."""

import json
import re
from xml.etree import ElementTree

import pytest

from components.circuits import admission
from components.circuits.gallery import GALLERY
from engine.circuits.questions import failing_sets
from tests.components.circuits.conftest import Visitor

QUESTIONS = ("budget", "failures", "marked", "detectors", "discarding", "target")


def exported(page, name):
    return json.loads(page.download(f"{name}.json")["text"])


def error(page):
    return exported(page, "tables")["logical_error"]


def ringed(page):
    """List the qubit, the sign in the box and the label of each ring on the exported diagram."""
    nodes = list(ElementTree.fromstring(page.download("diagram.svg")["text"]))
    found = []
    for ring, label in zip(nodes, nodes[2:], strict=False):
        if ring.get("class") == "mark":
            x, y = (float(ring.get(axis)) + 21 for axis in "xy")
            signs = (n for n in nodes if n.tag.endswith("text") and float(n.get("x")) == x)
            sign = next(n for n in signs if abs(float(n.get("y")) - y) < 10)
            found.append((int(y) // 64 - 1, "".join(sign.itertext()), label.text))
    return sorted(found)


def test_failing_sets_are_listed_and_exported(page):
    page.load("c422.stim").edit("failing", "sets")
    assert page.text("failures").count("1.000e-4") == 6
    assert "7 6.667e-6" in page.text("failures")
    assert len(exported(page.edit("faults", "30"), "failures")["faults"]) == 30


def test_the_chosen_set_is_marked_until_the_list_changes(page):
    page.load("steane-verified.stim").edit("show", "failures").edit("failing", "sets")
    faults = exported(page.edit("mark", "2"), "failures")["faults"][1]["faults"]
    (lines,) = re.findall('data-lines="(.*?)"', page.html("failures"))
    assert {*map(int, lines.split())} == {fault["line"] for fault in faults}
    assert {qubit for qubit, _, _ in ringed(page)} <= {
        int(qubit) for fault in faults for qubit in fault["targets"].split()
    }
    assert len(ringed(page)) >= len(faults) == 3
    assert ringed(page.edit("show", "tables")) == []
    assert page.edit("show", "failures").view.mark == 2
    assert page.edit("scale", "2").view.mark == 0


@pytest.mark.parametrize(
    ("noise", "expected"),
    [
        ("Z_ERROR(0.1) 0 1\nX_ERROR[a](0.1) 2 1\nZ_ERROR(0.1) 1", [(1, "ERRX", "X1")]),
        ("PAULI_CHANNEL_1(0, 0.1, 0) 0 1", [(1, "PAULI_CHANNEL_1", "Y1")]),
        (
            f"PAULI_CHANNEL_2({'0,' * 12}0.1,0,0) 0 1",
            [(0, "PAULI_CHANNEL_20", "Z0"), (1, "PAULI_CHANNEL_21", "X1")],
        ),
        ("E(0.1) Z0\nELSE_CORRELATED_ERROR(0.1) Z0 X1", [(0, "EEZ", "Z0"), (1, "EEX", "X1")]),
        ("T 1\nREPEAT 2 {\nX_ERROR(0.1) 1\n}", [(1, "ERRX", "X1")]),
        ("DEPOLARIZE3(0.1) 0 1 2", [(1, "DEP3", "X1")]),
        ("HERALDED_ERASE(0.1) 0 1", [(1, "HErase", "X1")]),
        ("M(0.1) 0 1\nCX rec[-1] 1", [(1, "M", "flip")]),
        ("MPP(0.1) Z2 Z0*Z1\nCX rec[-1] 1", [(0, "MPPZ", "flip"), (1, "MPPZ", "flip")]),
    ],
)
def test_a_ring_is_around_its_faults_own_box(page, noise, expected):
    text = f"R 0 1 2\n{noise}\nM 0 1\nDETECTOR rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]"
    page.edit("paste", text).edit("show", "failures").edit("failing", "sets").edit("mark", "1")
    assert ringed(page) == expected


def test_a_group_is_marked_on_the_noise_that_a_model_added(page):
    text = "R 0 1\nTICK\nH 0\nTICK\nM 1\nOBSERVABLE_INCLUDE(0) rec[-1]"
    page.edit("paste", text).edit("noise_model", "uniform").edit("show", "failures")
    assert ringed(page.edit("mark", "1")) == [(1, "DEP1", "a"), (1, "ERRX", "a"), (1, "M", "a")]


def test_a_search_that_is_given_up_can_be_given_longer(page, monkeypatch):
    monkeypatch.setattr(failing_sets, "PER_SECOND", 1000)
    assert "given up" in page.load("steane-verified.stim").text("failures")
    assert 'data-edit="circuit-go" data-value="faults"' in page.html("failures")
    assert "given up" not in page.edit("go", "faults").text("failures")


def test_the_detectors_are_weighed_sorted_and_exported(page):
    def order():
        return re.findall(r'data-value="(D\d)"', page.html("detectors"))

    assert re.search(
        r"D0 \d+ 0.0355817 0.937107 .* 6.97328e-3", page.load("c422.stim").text("detectors")
    )
    assert order() == ["D0", "D1"]
    page.edit("sort", "-wrong")
    assert order() == ["D1", "D0"]
    fires = [x["fires"] for x in exported(page, "detectors")["by_detector"]]
    assert fires == pytest.approx([3.558173735888e-2, 6.289324654828e-2], rel=1e-11)


def test_a_tick_stops_or_starts_postselecting(page):
    def rule(*names):
        return [page.edit("toggle", name) for name in names][-1].view.circuit.options.postselect

    page.load("c422.stim")
    assert rule("L1") == "all,L1"
    assert error(page) == pytest.approx(3.309627992691e-4, rel=1e-11)
    assert page.html("detectors").count('data-value="L1"') == 2
    assert [rule("D0"), rule("D1"), rule("L1"), rule("D1")] == ["1,L1", "L1", "none", "1"]
    page.edit("max_discard", "50 %")
    assert (rule("D0"), page.box("max_discard")) == ("all", "")
    assert "no detector 7" in page.edit("toggle", "D7").reply["messages"]["circuit-toggle"]


def test_the_budget_ranks_the_gates(page):
    first, second, *_ = exported(page, "budget")["budget"]["gates"]
    rows = (
        f"{x['line']}: {x['name']} {x['targets']} {x['sensitivity']:.6f}" for x in (first, second)
    )
    assert re.search(".*".join(rows), page.text("budget"))
    row = page.download("gates.csv")["text"].splitlines()[1]
    assert row.startswith(
        ",".join(str(first[x]) for x in ("name", "line", "targets", "sensitivity"))
    )


def test_the_budget_has_no_more_digits_than_the_error(page):
    page.load("distill-15.stim").edit("scale", "2e-7")
    (kept,) = re.findall(r"(\d+) of the logical error", page.text("tables"))
    places = {
        len(x) for x in re.findall(r"\d\.(\d+) [\d.]+ %", page.text("budget").split("Each line")[0])
    }
    assert places == {min(6, int(kept) - 1)}
    assert int(kept) < 7


def test_the_target_can_be_gone_to(page):
    assert "scale the noise by 9.52872e-4" in page.load("c422.stim").edit("scale", "3").text(
        "target"
    )
    assert exported(page, "target")["target"]["scale"] == pytest.approx(9.52872209651e-4, rel=1e-10)
    (scale,) = re.findall('data-edit="circuit-scale" data-value="(.*?)"', page.html("target"))
    assert "1.000e-9" in page.edit("scale", scale).text("answer")
    assert "The page is at this scale" in page.text("target")
    assert "Even without noise" in page.edit("example", "over-rotation").text("target")
    assert "button" not in page.html("target")


def test_max_discard_needs_a_decoder(page):
    page.load("steane-verified.stim").edit("max_discard", "5 %")
    assert "there are none. Postselect None" in page.reply["messages"]["circuit-max_discard"]
    page.edit("rule", "none").edit("max_discard", "5 %")
    assert error(page) == pytest.approx(4.745173675081e-4, rel=1e-11)
    assert exported(page.edit("grid", "3"), "map")["settings"]["max_discard"] == 0.05
    assert "since those" in page.edit("max_discard", "1e-30").text("answer")
    assert page.edit("rule", "all").box("max_discard") == ""


def test_each_step_of_the_curve_can_be_picked(page):
    curve = page.load("steane-verified.stim").traces("discarding")["Discarding"]
    assert len(exported(page, "discard")["discard_curve"]["points"]) == len(curve["y"])
    for most, height in zip(curve["customdata"], curve["y"], strict=True):
        assert error(page.edit("discarding-pick", most)) == pytest.approx(10**height, rel=1e-9)
    page.edit("pin", "on").load("c422.stim").edit("against", "attempts")
    assert 10 ** page.traces("discarding")["Pinned: as chosen"]["x"][0] == pytest.approx(
        1 / (1 - 0.1372361543538)
    )


@pytest.mark.parametrize(
    ("model", "right"), [("uniform", 1.292120073667e-2), ("si1000", 2.416659447751e-2)]
)
def test_a_noise_model_has_one_rate_and_a_curve(page, model, right):
    page.load("idle-only.stim").edit("one_qubit", "2 %").edit("noise_model", model)
    assert (page.box("rate"), page.box("one_qubit")) == ("2 %", "")
    assert error(page.edit("rate", "1 %")) == pytest.approx(right, rel=1e-11)
    curve = exported(page, "curve")
    (there,) = (x for x in curve["points"] if x["rate"] == pytest.approx(0.01))
    assert (there["logical_error"], curve["settings"]["noise_model"]) == (
        pytest.approx(right),
        model,
    )
    assert page.edit("curve-point", [0.003, 1]).box("rate") == "0.3 %"
    assert "noise_model" not in page.edit("reset").query


def test_a_model_that_cannot_be_had_says_why_and_its_switch_goes_back(page):
    page.load("tiny.dem").edit("noise_model", "uniform")
    assert "no gates" in page.reply["messages"]["circuit-noise_model"]
    assert page.box("noise_model") == "file"
    page.load("c422.stim").edit("noise_model", "si1000").edit("rate", "30 %")
    assert "at most 0.2" in page.reply["messages"]["circuit-rate"]


def test_two_models_are_not_called_the_same_noise(page):
    page.edit("noise_model", "uniform").edit("pin", "on").edit("rate", "0.2 %")
    assert "logical error unchanged" in page.text("answer")
    assert "The pinned one has uniform noise 0.2 %" in page.edit("noise_model", "si1000").text(
        "answer"
    )
    assert "same rates" not in page.text("answer")
    assert "same rates" not in page.edit("noise_model", "file").text("answer")


@pytest.mark.parametrize(
    ("file", "edits"),
    [
        ("idle-only.stim", {"noise_model": "si1000", "rate": "1 %", "scale": "0.5"}),
        ("c422.stim", {"two_qubit": "2 %", "postselect": "0,L1", "max_discard": "9 %"}),
        ("t-flip.stim", {"noise_model": "uniform"}),
        ("tiny.dem", {"scale": "2"}),
    ],
)
def test_the_circuit_as_analysed_goes_into_the_editor_and_out_again(page, results, file, edits):
    page.load(file)
    for name, value in edits.items():
        page.edit(name, value)
    query, before = page.query, error(page)
    shared = Visitor(results, page.edit("write").reply["link"])
    assert (shared.box("scale"), shared.box("noise_model"), shared.view.before) == (
        "1",
        "file",
        None,
    )
    assert error(shared) == pytest.approx(before, rel=1e-12)
    assert "--" not in shared.view.circuit.text
    assert "already" in page.edit("write").reply["messages"]["circuit-write"]
    assert page.edit("undo").query == query
    assert page.edit("write").edit("text", "H 0").reply["props"]["circuit-undo"]["hidden"]


@pytest.mark.parametrize(
    ("part", "task"),
    [("failures", "faults"), ("detectors",) * 2, ("discarding",) * 2, ("target",) * 2],
)
def test_a_long_question_waits_and_can_be_cancelled(page, monkeypatch, part, task):
    page.text("answer")
    monkeypatch.setattr(admission, "PATIENCE", 0)
    assert "waits for your go-ahead" in page.text(part)
    assert "This was cancelled" in page.edit("stop", task).text(part)
    assert not re.search("go-ahead|cancelled", page.edit("go", task).text(part))


@pytest.mark.slow
@pytest.mark.parametrize("model", ["file", "si1000"])
@pytest.mark.parametrize("name", [name for name in GALLERY if re.match("t-|over", name)])
def test_circuits_with_rotations_get_every_answer(page, name, model):
    page.edit("example", name).edit("noise_model", model).edit("mark", "1")
    for part in QUESTIONS:
        json.dumps(page.part(part), allow_nan=False)
        assert not re.search(r"\b(nan|inf|None)\b|--\w|go-ahead", page.text(part)), part


def test_a_refusal_offers_what_can_be_done_instead(page):
    page.edit("paste", "".join(f"error(0.01) D{n} L0\n" for n in range(40)))
    assert "has no curve" in page.edit("paste", page.view.circuit.text + "error(0.1) L0").text(
        "discarding"
    )
    assert 'data-value="sample">Open' in page.edit("rule", "none").html("answer")
    assert "Clear Max discard" in page.edit("max_discard", "5 %").text("answer")
    assert all("nothing to show" in page.text(part) for part in QUESTIONS)
