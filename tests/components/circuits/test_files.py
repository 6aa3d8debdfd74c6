"""Downloads, and the figures that commands and notebooks get."""

import csv
import json

import pytest
import stim

from components.shared.style import COLUMN
from engine import InputError
from engine.circuits.analysis import analyze_circuit
from tests.components.circuits.conftest import CASES
from threshold_explorer import circuit_figure

C422 = (CASES / "c422.stim").read_text()


def test_the_tables_have_the_right_answer_and_their_inputs(page):
    file = (
        page.load("c422.stim")
        .edit("two_qubit", "3%")
        .edit("one_qubit", "0.1%")
        .download("tables.json")
    )
    found = json.loads(file["text"])
    assert found["logical_error"] == pytest.approx(1.352977223435e-3, rel=1e-11)
    assert (found["settings"]["two_qubit"], found["fault_distance"]) == (0.03, 2)
    assert file["stem"].startswith("c422_")
    assert file["stem"].endswith("_tables_two-qubit0.03_one-qubit0.001")


@pytest.mark.parametrize(
    ("file", "name", "count"),
    [
        ("c422.stim", "map", 16),
        ("c422.stim", "scaling", 49),
        ("dejmps.stim", "curve", 49),
        ("tiny.dem", "curve", 49),
    ],
)
def test_each_row_of_a_figures_values_can_be_recomputed_from_itself(page, file, name, count):
    page.load(file).edit("grid", "4").edit("scale", "2")
    if file == "c422.stim":
        page.edit("two_qubit", "3%")
    rows = list(csv.DictReader(page.download(f"{name}.csv")["text"].splitlines()))
    assert len(rows) == count == len(json.loads(page.download(f"{name}.json")["text"])["points"])
    for row in rows[1::6]:
        options = {key: row[key] for key in ("scale", "two_qubit", "one_qubit") if row.get(key)}
        exact = analyze_circuit(CASES / file, **options)
        for key in ("logical_error", "discard", "acceptance"):
            assert float(row[key]) == pytest.approx(float(getattr(exact, key)), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("file", "edit", "read"),
    [
        ("erasure-feedback.stim", "two_qubit", stim.Circuit),
        ("cat3.stim", "two_qubit", stim.Circuit),
        ("tiny.dem", "scale", stim.DetectorErrorModel),
    ],
)
def test_the_circuit_as_analysed_gives_the_same_answer(page, file, edit, read):
    page.load(file).edit(edit, "0.2")
    exported, shown = (
        page.download("analysed.stim"),
        json.loads(page.download("tables.json")["text"]),
    )
    assert file.endswith(exported["suffix"])
    again = analyze_circuit(read(exported["text"]))
    assert 0 < float(again.discard) == pytest.approx(shown["discard"], rel=1e-12)


def test_the_exported_sample_is_the_one_on_show(page):
    with pytest.raises(InputError, match="no values"):
        page.download("sample.json")
    page.edit("shots", "1e5").edit("sample")
    accepted = json.loads(page.download("sample.json")["text"])["sample"]["accepted"]
    assert f"{accepted:,} accepted" in page.text("sample")


@pytest.mark.parametrize("name", ["map", "curve", "scaling", "budget"])
def test_a_figure_is_captioned_or_clean(name, tmp_path):
    file = tmp_path / "Mine"
    file.write_text(C422, encoding="utf-8")
    captioned, clean = (
        circuit_figure(file, name, two_qubit="2%", clean=style, grid=4, cache=False)
        for style in (False, True)
    )
    assert "Mine: two-qubit noise 2 %, one-qubit noise 1 %" in captioned.layout.title.subtitle.text
    assert (clean.layout.width, clean.layout.title.text, clean.layout.annotations) == (
        COLUMN,
        None,
        (),
    )
    assert "Selected" not in [trace.name for trace in clean.data]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("error(0.1) L0", "map", "has a curve"),
        ("X_ERROR(0.1) 0", None, "nothing to draw"),
        (C422, "cost", "figures are"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(text, name, cause):
    with pytest.raises(InputError, match=cause):
        circuit_figure(text, name, cache=False)
