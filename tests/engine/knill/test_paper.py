"""The engine against the paper's own numbers."""

from decimal import Decimal

import pytest

from engine import EXAMPLES, Settings, analyze
from tests.numbers import worst_difference

MISPRINTS = {
    ("0.008", 1, "hadamard", "Z"): "4.46e-4",
    ("0.008", 2, "decode", "X"): "3.22e-3",
    ("0.008", 2, "decode", "Z"): "1.08e-3",
}


@pytest.mark.slow
@pytest.mark.parametrize(("digits", "tolerance"), [(None, 1e-12), (48, 1e-39)])
def test_high_precision_output(paper, digits, tolerance):
    result = analyze(Settings(digits=digits))
    assert worst_difference(result.levels, paper["high_precision"]["levels"]) < tolerance


def test_printed_tables_differ_in_the_three_misprints_only(paper):
    differences = {}
    for table, settings in zip(paper["printed_tables"], EXAMPLES, strict=True):
        assert settings == Settings(**{key: table[key] for key in ("cnot", "prep", "spectators")})
        for printed, level in zip(table["levels"], analyze(settings).levels, strict=True):
            assert f"{level.ratio_max:.2f}" == printed["independence_quality"]
            ours = level.probabilities | {
                "cnot_marginal": level.probabilities["cnot_marginal"]
                | {"total": level.probabilities["cnot"]["total"]}
            }
            for gate in ("prep", "cnot_marginal", "hadamard", "decode"):
                for name, text in printed[gate].items():
                    if (rounded := f"{ours[gate][name]:.2e}") != text:
                        differences[table["cnot"], level.level, gate, name] = rounded
    assert differences == MISPRINTS


def test_decoding_as_the_prose_describes():
    totals = [level.probabilities["decode_full"]["total"] for level in analyze(Settings()).levels]
    assert [f"{total:.2%}" for total in totals] == ["2.42%", "2.79%", "2.45%", "2.30%", "2.35%"]


def test_acceptance():
    level = analyze(Settings()).levels[0]
    assert [f"{a:.4f}" for a in level.purification_acceptance] == [
        "0.5584",
        "0.4220",
        "0.6157",
        "0.5838",
    ]
    assert f"{level.gate_acceptance['cnot']:.4f}" == "0.3919"


def test_one_cycle_leaves_poor_independence():
    quality = analyze(EXAMPLES[1].replace(cycles=1)).levels[0].ratio_max
    assert 2.5e4 < quality < 3.5e4


def test_a_point_stops_at_the_level_where_it_fails():
    result = analyze(Settings(cnot="5%", prep="1%"))
    *before, last = result.levels
    assert result.failed_at == last.level < 5
    assert last.max_error > Decimal("0.25") >= max(level.max_error for level in before)
    assert result.first_level_below(Decimal("0.01")) is None
