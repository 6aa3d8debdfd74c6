"""What a refusal advises is tried, and works."""

import re

import pytest

from engine import InputError
from engine.circuits import resources
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_plans import tangle
from tests.engine.circuits.test_sampling import code

READ = "\nM 0\nDETECTOR\nOBSERVABLE_INCLUDE(0) rec[-1]"


def refusal(text, **options):
    with pytest.raises(InputError) as refused:
        analyze(text, **options)
    return str(refused.value)


@pytest.mark.parametrize("chance", [0.15, 0.1, 0.7, 1.5e-9])
def test_the_largest_scale_that_is_named_is_allowed(chance):
    text = f"X_ERROR({chance}) 0{READ}"
    most = re.search(r"at most (.*)\.$", refusal(text, scale=1e10))[1]
    assert float(analyze(text, scale=most).logical_error) == pytest.approx(1, abs=1e-5)


def test_postselecting_more_is_advised_only_where_there_is_more():
    assert "Postselect more" in refusal(code(), postselect="none")
    assert analyze(code(), postselect="0-65").logical_error
    assert "postselect more" not in refusal(code(), memory="1kB").lower()


def test_what_fits_without_its_orders_is_told_so():
    text, _ = tangle(1)
    options = {"postselect": "none", "memory": 15 * 2 ** analyze(text, postselect="none").width}
    assert "leave out --orders" in refusal(text, orders=True, **options)
    assert analyze(text, **options).acceptance


def test_the_time_limit_that_is_named_is_enough(monkeypatch):
    monkeypatch.setattr(resources, "UNASKED", 1e-3)
    text, _ = tangle(1)
    limit = re.search(r"about \d+ s.*--time-limit (\w+)", refusal(text, memory="200kB"))[1]
    assert analyze(text, memory="200kB", time_limit=limit).acceptance


@pytest.mark.parametrize(
    ("line", "advised"),
    [
        ("READOUT_NOISE(0.01) rec[-1]", "M(0.01) 0"),
        ("RZZ(0.5) 0 1", "R_ZZ"),
        ("RZ(0.5) 0", "R_Z"),
        ("LOSS(0.1) 0", "HERALDED_ERASE"),
    ],
)
def test_the_instruction_that_is_advised_is_read(line, advised):
    assert advised in refusal(line + READ)
    mended = advised if " " in advised else re.sub(r"^\w+", advised, line)
    assert analyze(mended + READ).acceptance == 1


@pytest.mark.parametrize(
    ("option", "value"),
    [("target", 1e-4), ("max_discard", 0), ("detectors", True), ("discard_curve", True)],
)
def test_a_sample_is_advised_without_what_it_cannot_do(option, value):
    options = {"postselect": "none", "sample": 100}
    advice = f"leave out --{option.replace('_', '-')}, and estimate"
    assert refusal(code(), **options, **{option: value}).count(advice) == 1
    assert analyze(code(), **options).sample.accepted == 100


def test_a_sample_says_which_questions_it_leaves_unanswered():
    (note,) = analyze(code(), postselect="none", sample=100, budget=True, faults=1).notes
    assert note.endswith("with --budget and --faults, which a sample cannot answer.")


def test_a_curve_that_does_not_fit_is_refused_before_any_search(monkeypatch):
    monkeypatch.delattr("engine.circuits.planning.route.find_route")
    assert "The curve starts from" in refusal(f"{code()}\n# unplanned", discard_curve=True)
