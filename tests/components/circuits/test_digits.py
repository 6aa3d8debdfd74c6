"""Where terms cancel, no digit is printed that was not kept, and a bound is never a 0."""

import csv
import json
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest

from components.circuits.chosen import ChosenCircuit
from components.circuits.exports.result import document
from components.circuits.reports import comparison, digits, sweep
from components.circuits.reports import result as report
from components.shared.blocks import Table, Text
from engine import analyze_circuit
from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.circuits.sums.rounding import Rounded
from engine.shared.progress import silent
from sweeps.results import SweepFailure, SweepPoint, SweepResult
from tests.engine.circuits.test_right_answers import CASES

FILE = CASES / "distill-15.stim"
SCALES = ["1e-4", "1e-6", "1e-7", "1e-8", "1e-12", "0"]
CERTAINTY = r"never|(?<!nearly )always|cannot|this is exact|(?<![\d.e-])0(?![\d.]| in a bound)"


@cache
def at(scale):
    return analyze_circuit(FILE, scale=scale, budget=True)


def true_error(scale):
    """Bravyi and Kitaev's formula."""
    u = 1 - 2 * Fraction(scale) / 100
    return (1 - 15 * u**7 + 15 * u**8 - u**15) / (2 + 30 * u**8)


def holds(text, truth):
    """Tell whether a bound is above the truth, or a number's last digit is within one of it."""
    if text.startswith("below "):
        return truth < Fraction(text.removeprefix("below "))
    return abs(Fraction(text) - truth) <= Fraction(10) ** Decimal(text).as_tuple().exponent


def words(blocks):
    return " ".join(
        x.text if isinstance(x, Text) else " ".join(map(" ".join, x.rows)) for x in blocks
    )


def point(scale):
    return SweepPoint("a.stim", Decimal(scale), None, None, at(scale))


def side(scale):
    return comparison.Side(ChosenCircuit(FILE.read_text()), at(scale))


@pytest.mark.parametrize("scale", SCALES)
def test_every_way_of_writing_the_error_is_true(scale):
    result, options = at(scale), CircuitOptions(scale=scale)
    number = r"((?:below )?[\d.e-]+\d)"
    written = [
        re.search(f"wrong with probability {number}", report.answer(result, options))[1],
        report.tables(result, options)[0].rows[2][1],
        sweep.report([point(scale)])[0].rows[0][-1],
        comparison.table(side(scale), side("1e-4")).rows[0][1],
        re.search(f"logical_error={number}", repr(result))[1],
    ]
    assert [text for text in written if not holds(text, true_error(scale))] == []


@pytest.mark.parametrize("scale", ["1e-12", "0"])
def test_a_bound_is_not_called_certain(scale):
    result = at(scale)
    for text in (
        words(report.report(result, CircuitOptions())),
        words(comparison.summary(side("1e-4"), side(scale))),
        words([comparison.table(side(scale), side(scale))]).partition("Attempts")[0],
        result._repr_html_(),
        SweepResult((point(scale),), ())._repr_html_().replace("<td>0</td>", "", scale == "0"),
    ):
        assert "below 2e-" in text
        assert not re.search(CERTAINTY, text.replace("observable_0", ""))
    assert result.rows()[0]["logical_error"] == 0


def test_the_report_says_what_was_kept():
    text = words(report.report(at("1e-6"), CircuitOptions()))
    kept = len(at("1e-6").logical_error.as_tuple().digits)
    assert re.search(f"done in double-doubles.* and {kept} of the logical error", text)
    assert "Terms cancel" not in words(
        report.report(analyze_circuit(CASES / "c422.stim"), CircuitOptions())
    )


def test_what_is_derived_has_no_more_digits():
    rough, fine = (at(x).rounded()["logical_error"] for x in ("1e-8", "1e-7"))
    assert holds(digits.ratio(fine, rough)[1:], true_error("1e-7") / true_error("1e-8"))
    assert at("1e-8").budget is None
    tables = [x for x in report.report(at("2e-7"), CircuitOptions()) if isinstance(x, Table)]
    assert tables[1].rows == [["E", "3.0000", "100.00 %"]]
    near_1, rest = (Rounded(Decimal(x), Decimal("3e-6")) for x in ("0.99998", "0.00002"))
    assert digits.brief_probability(near_1, rest) == "0.99998"


def test_a_figure_has_only_points_with_digits():
    points = [(scale, None, None) for scale in ("1e-6", "1e-8")]
    found = Analyst(lambda stage: silent).evaluate(
        FILE.read_text(), CircuitOptions(), points, silent
    )
    assert 10 ** found.log10_error[0] == pytest.approx(
        float(at("1e-6").logical_error), rel=1e-13, abs=0
    )
    assert str(found.log10_error[1]) == "nan"


@pytest.mark.parametrize("scale", ["1e-6", "1e-12"])
def test_exports_have_the_rounding_and_the_bounds(scale):
    result, options = at(scale), CircuitOptions()
    found = json.loads("".join(document(result, options, "a").text("json")), parse_float=Decimal)
    assert str(found["logical_error"]) == str(result.logical_error)
    assert found["rounding"]["logical_error"] == result.rounding.logical_error > 0
    bound = found["rounding"]["upper_bounds"].get("logical_error")
    assert (bound is None) == (scale == "1e-6")
    failed = SweepFailure("b.stim", Decimal(1), None, None, "No.")
    for export in (document(result, options, "a"), sweep.document([point(scale), failed], options)):
        row, *_ = csv.DictReader(export.text("csv"))
        assert row["logical_error"] == str(result.logical_error)
        assert row["upper_bound_logical_error"] == str(bound or "")
        assert Decimal(row["rounding_logical_error"]) == result.rounding.logical_error
        assert list(row).index("rounding_arithmetic") > list(row).index("format")


def test_a_budgets_sums_and_shares_have_no_more_digits_than_the_error():
    result = at("1e-7")
    budget, kept = result.budget, result.rounded()["logical_error"].digits
    for entries, sensitivity in ((budget.sources, 3), (budget.locations, 0.2), (budget.gates, 0.2)):
        for entry in entries:
            assert entry.sensitivity == pytest.approx(sensitivity, rel=1e-3)
            assert entry.share == pytest.approx(sensitivity / 3, rel=1e-3)
            assert len(Decimal(repr(entry.share)).as_tuple().digits) <= kept + 1
