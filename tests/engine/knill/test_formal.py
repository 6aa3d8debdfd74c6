from fractions import Fraction

import numpy as np
import pytest

from engine import InputError, Settings, expand_pair
from engine.knill.arithmetic.digits import Digits
from engine.knill.arithmetic.series import Parameter
from engine.knill.physics import bell
from engine.knill.physics.code import CODES
from engine.knill.physics.models import physical_models


@pytest.mark.parametrize("spectator", "+0")
def test_orders_match_minimum_weights_after_one_cycle(spectator):
    raw, *purified = expand_pair(Settings(cnot="0.01", prep="0.01", spectators=spectator)).after
    assert sum(x.order < x.min_weight for x in raw) == 148
    assert min(x.order for x in raw if x.undetected) == 2
    for pair in purified:
        assert all(x.order == x.min_weight for x in pair)
        assert min(x.order for x in pair if x.undetected) == 2
        assert sum(x.undetected for x in pair) == 3


@pytest.mark.parametrize("cnot", ["0.002", "0.00001"])
def test_polynomials_are_within_their_bounds_of_the_true_values(cnot):
    settings = Settings(cnot=cnot, prep=float(cnot) / 4, bias=3, cycles=1)
    formal = expand_pair(settings, largest="0.002")

    digits, code = Digits(40), CODES["+"]
    rates = digits.array(settings.cnot), digits.array(settings.prep)
    models = physical_models(*rates, settings, digits.number)
    *_, last = bell.purify(bell.raw_pair(code, models), code, models, 1)
    c, used = Fraction(settings.cnot), []
    for series, true in zip(
        formal.after[1][1:], digits.to_decimals(last.likelihoods)[1:], strict=True
    ):
        error = abs(Fraction(true) - sum(a * c**k for k, a in enumerate(series.coefficients)))
        used.append(error / Fraction(series.tail) / c**5)
    assert 0.3 < max(used) <= 1  # The bounds hold, and are not idle.


def test_series_division_is_exact_with_any_scale():
    x = Parameter(degree=3, largest=Fraction(1, 10), scale=1).variable()
    series = x * Fraction(1, 3) / (x * -1 + 1)
    assert series.coefficients() == [0, Fraction(1, 3), Fraction(1, 3), Fraction(1, 3)]
    np.testing.assert_allclose(series.tail, 0.1**4 / 3 / 0.9)


def test_too_large_a_range_is_refused():
    with pytest.raises(InputError, match="smaller"):
        expand_pair(Settings(), largest="0.25")
