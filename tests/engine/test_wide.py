"""Wide numbers of either sign, against exact fractions."""

import operator
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from engine.arithmetic.wide import ZERO_EXPONENT, Wide

ROUNDING = Fraction(1, 2**53)
SIZES = [(m, e) for m in (0.5, 0.7, 1 - 2**-53) for e in (-5000, -1060, -1, 0, 1, 3, 60, 5000)]
NUMBERS = [(0.0, 0), *((sign * m, e) for sign in (1, -1) for m, e in SIZES)]


def wide(pairs):
    return Wide.normalized(*map(np.array, zip(*pairs, strict=True)))


def exact(numbers):
    pairs = zip(numbers.mantissa.tolist(), numbers.exponent.tolist(), strict=True)
    return [Fraction(m) * Fraction(2) ** e if m else Fraction(0) for m, e in pairs]


A, B = map(wide, zip(*product(NUMBERS, repeat=2), strict=True))


def assert_close(found, expected, tolerance):
    assert all(abs(x - y) <= tolerance * abs(y) for x, y in zip(found, expected, strict=True))


@pytest.mark.parametrize("name", ["lt", "le", "eq", "ne", "ge", "gt"])
def test_order(name):
    relation = getattr(operator, name)
    assert relation(A, B).tolist() == list(map(relation, exact(A), exact(B)))
    assert relation(A, -4).tolist() == [relation(x, -4) for x in exact(A)]


def test_extremes_and_signs():
    assert exact(np.maximum(A, B)) == list(map(max, exact(A), exact(B)))
    assert exact(np.minimum(A, B)) == list(map(min, exact(A), exact(B)))
    assert exact(-A) == [-x for x in exact(A)]
    assert exact(abs(A)) == [abs(x) for x in exact(A)]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_is_rounded_once(operation):
    a, b = (A[B != 0], B[B != 0]) if operation is operator.truediv else (A, B)
    found = operation(a, b)
    assert_close(exact(found), map(operation, exact(a), exact(b)), ROUNDING)
    assert set(found.exponent[found.mantissa == 0]) == {ZERO_EXPONENT}


def test_a_sum_is_accurate_to_its_terms_sizes():
    rows = np.stack([A, B, -A, B])
    for found, a, b in zip(exact(rows.sum()), exact(A), exact(B), strict=True):
        assert abs(found - 2 * b) <= 3 * ROUNDING * 2 * (abs(a) + abs(b))


@pytest.mark.parametrize("cancel", [lambda x: x - x, lambda x: np.stack([x, -x]).sum()])
def test_a_cancelled_zero_swallows_nothing(cancel):
    zero = cancel(A)
    assert exact(zero + B) == exact(np.stack([zero, B]).sum()) == exact(B)
    assert (zero < B).tolist() == [x > 0 for x in exact(B)]
    assert set(map(str, (-zero).to_decimals())) == {"0.0"}


def test_decimals_and_doubles():
    numbers = wide(NUMBERS)
    assert_close(map(Fraction, numbers.to_decimals()), exact(numbers), ROUNDING)
    typed = [Decimal(x) for x in ("-4", "-1.5e-2000", "-7e2000", "3e-320", "0e4000", "-0e-4000")]
    read = Wide.of_decimals(typed)
    assert_close(exact(read), map(Fraction, typed), ROUNDING)
    assert read.exponent[-2:].tolist() == [ZERO_EXPONENT] * 2
    assert read.to_doubles().tolist() == [-4, 0, -np.inf, 3e-320, 0, 0]
