"""Holds a result to the truth, as closely as the result itself claims."""

from decimal import Decimal

from engine.circuits.sums.rounding import upper_bound


def check_value(value, estimate, truth, *, cancels=True):
    """Allow the estimate, and half of the last place. Every digit must be right to within one."""
    if not value:
        assert truth <= (upper_bound(estimate) if estimate else Decimal("1e-200"))
    elif cancels and estimate:
        place = Decimal(1).scaleb(value.as_tuple().exponent)
        assert abs(value - truth) <= estimate + place / 2
        assert abs(value - truth) <= place or value == 1
    else:  # A double's shortest decimal is up to half of its last bit away.
        assert abs(value - truth) <= estimate + value * Decimal(2**-53)


def check_result(result, truth):
    """Check each chance. Where the decoder's choice is a tie, each observable's depends on it."""
    names, rounding = ["acceptance", "discard"], result.rounding
    if not result.acceptance:
        assert result.logical_error is None
    elif truth.observables:
        names.append("logical_error")
    triples = [[getattr(x, name) for x in (result, rounding, truth)] for name in names]
    if result.acceptance and not truth.tied:
        assert not any(truth.observables[len(result.observables) :])
        triples += zip(result.observables, rounding.observables, truth.observables, strict=False)
    for triple in triples:
        check_value(*triple, cancels=rounding.cancels)
