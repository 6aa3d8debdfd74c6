"""Discard rates keep their digits where the acceptance rounds to 1."""

from decimal import Decimal, localcontext
from itertools import pairwise

import pytest

from engine import Settings, analyze, estimate_cost
from engine.shared.decimals import context
from tests.numbers import relative_error


def discards(level):
    return [*level.purification_discard, *level.gate_discard.values()]


def acceptances(level):
    return [*level.purification_acceptance, *level.gate_acceptance.values()]


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "levels"), [("0.02", 1), ("1e-6", 4)])
def test_they_are_what_many_digits_of_the_acceptance_leave(rate, levels):
    settings = Settings(cnot=rate, prep=rate, levels=levels, cycles=1)
    quick, precise = analyze(settings), analyze(settings.replace(digits=90))
    success = Decimal(1)
    with localcontext(context(90)):
        for ours, theirs, cost in zip(
            quick.levels, precise.levels, estimate_cost(quick), strict=True
        ):
            left = [1 - acceptance for acceptance in acceptances(theirs)]
            assert len(discards(ours)) == len(left)
            assert max(map(relative_error, discards(ours), left)) < 1e-12
            assert max(map(relative_error, discards(theirs), left)) < 1e-30
            success = theirs.gate_acceptance["cnot"] * success**4
            assert relative_error(cost.gate_discard, 1 - success) < 1e-12


def test_they_go_far_below_the_range_of_doubles():
    levels = analyze(Settings(cnot="1e-9", prep="1e-9", levels=16)).levels
    for below, level in pairwise(levels):
        # A step has only some dozens of places where the level below can err.
        assert all(rate > 0 for rate in discards(level))
        assert -1 < max(discards(level)).adjusted() - below.max_error.adjusted() < 4
    assert levels[-1].gate_discard["cnot"].adjusted() < -200_000
