"""Numbers as people type them, read exactly: a typed rate never passes through a double."""

import re
from dataclasses import dataclass
from decimal import Decimal

from engine.shared.decimals import context
from engine.shared.errors import InputError, quote

Typed = Decimal | str | float
"""A number, or the text of one. A float stands for its shortest decimal form."""

_LONGEST = 250
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,9})?", re.ASCII | re.IGNORECASE)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
EXACT = context(2 * _LONGEST)
"""A context in which the product of two typed numbers loses nothing."""

SMALLEST = Decimal("1e-100")
"""The least non-zero value of a setting that may be zero."""


def read_number(value: object, label: str, field: str, *, percent: bool = False) -> Decimal:
    """Read a finite number, with a decimal point or comma, and a percent sign if allowed.

    >>> read_number("0,8 %", "The rate", "rate", percent=True)
    Decimal('0.008')
    """
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    if not text:
        raise InputError(f"{label} is empty: enter a number.", field)
    if len(text) > _LONGEST:
        raise InputError(f"{label} is longer than {_LONGEST} characters.", field)
    digits = text.removesuffix("%").rstrip() if percent else text
    if not _NUMBER.fullmatch(digits):
        example = ", such as 0.008 or 0.8%" if percent else ""
        raise InputError(f"{label} must be a finite number{example}, not {quote(text)}.", field)
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise InputError(f"{label} {quote(text)} is ambiguous: write {either}.", field)
    number = Decimal(digits.replace(",", ".")).scaleb(0 if digits == text else -2, EXACT)
    return Decimal(plain(number))


def plain(number: Decimal) -> str:
    """Write a number in full, without needless zeros.

    >>> plain(Decimal("0.0300")), plain(Decimal("1E+2")), plain(Decimal("1E-9"))
    ('0.03', '100', '1e-9')
    """
    number = EXACT.plus(number).normalize(EXACT)
    return f"{number:f}" if -6 <= number.adjusted() < 16 else f"{number:e}"


@dataclass(frozen=True)
class Limits:
    """What one numeric setting is called, and which values it may take."""

    field: str
    label: str
    low: str
    high: str

    def number(self, value: object, *, percent: bool = False) -> Decimal:
        """Read a number within the limits."""
        number = read_number(value, self.label, self.field, percent=percent)
        low, high = Decimal(self.low), Decimal(self.high)
        if not low <= number <= high:
            text = str(value).strip()
            message = f"{self.label} must be from {self.low} to {self.high}, not {quote(text)}."
            if percent and "%" not in text and high < number <= 100 * high:
                message += f" For a percentage, write {text}%."
            raise InputError(message, self.field)
        if low == 0 < number < SMALLEST:
            raise InputError(f"{self.label} must be 0 or at least {plain(SMALLEST)}.", self.field)
        return number

    def rate(self, value: object) -> Decimal:
        """Read a probability, which may be written as a percentage."""
        return self.number(value, percent=True)

    def whole(self, value: object) -> int:
        """Read a whole number."""
        number = self.number(value)
        if number != int(number):
            message = f"{self.label} must be a whole number, not {quote(value)}."
            raise InputError(message, self.field)
        return int(number)
