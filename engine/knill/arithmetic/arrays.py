"""The operations that the physics needs beyond `+`, `*`, `/` and `>`, for every kind of number."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import starmap
from operator import add, mul
from typing import Any, TypeAlias, TypeVar

import numpy as np

from engine.arithmetic.wide import Wide
from engine.knill.arithmetic import compiled, digits
from engine.knill.arithmetic.plan import Plan

Numbers: TypeAlias = Any
"""An array of any kind that this package lists. They share NumPy's protocols, not a base class."""

Record = TypeVar("Record")


def evaluate(plan: Plan, inputs: Sequence[Numbers]) -> Numbers:
    """Run a plan on arrays of the shape (rows, points), compiled if their kind allows."""
    if isinstance(inputs[0], Wide):
        rows: Numbers = np.concatenate(inputs)
        result = compiled.run(plan, np.stack([rows.mantissa, rows.exponent], axis=1))
        return Wide.normalized(result[:, 0], result[:, 1].astype(np.int64))
    if not isinstance(inputs[0], np.ndarray):
        return interpret(plan, inputs)
    if inputs[0].dtype == object:
        return interpret(plan, inputs, digits.sum_of_products)
    return compiled.run(plan, np.concatenate(inputs)[:, None])[:, 0]


def _sum_of_products(factors: Iterator[tuple[Numbers, Numbers]]) -> Numbers:
    return reduce(add, starmap(mul, factors))


def interpret(
    plan: Plan, inputs: Sequence[Numbers], dot: Callable[..., Numbers] = _sum_of_products
) -> Numbers:
    """Run a plan uncompiled. By default that takes nothing but indexing, `*` and `+`."""
    values = list(inputs)
    for stage in plan.stages:
        a, b = (values[operand] for operand in stage.operands)
        values.append(dot((a[stage.rows[0] ^ i], b[stage.rows[1] ^ j]) for i, j in stage.terms.T))
    return values[-1]


def _fold(operation: np.ufunc, rows: Numbers) -> Numbers:
    # Halving fixes the order of operations. NumPy's own reductions choose theirs by the array's
    # shape, which would make a point's last digit depend on the size of its batch.
    half, odd = divmod(len(rows), 2)
    if half == 0:
        return rows[0]
    folded = _fold(operation, operation(rows[:half], rows[half : 2 * half]))
    return operation(folded, rows[-1]) if odd else folded


def total(rows: Numbers) -> Numbers:
    """Sum over the first axis."""
    return _fold(np.add, rows)


def product(rows: Numbers) -> Numbers:
    """Multiply over the first axis."""
    return _fold(np.multiply, rows)


def largest(rows: Numbers) -> Numbers:
    """Take the maximum over the first axis."""
    return _fold(np.maximum, rows)


def smallest(rows: Numbers) -> Numbers:
    """Take the minimum over the first axis."""
    return _fold(np.minimum, rows)


def each(function: Callable[..., Numbers], *records: Record) -> Record:
    """Apply `function` to the corresponding arrays of some named tuples, which may be nested."""
    first: Any = records[0]
    if not isinstance(first, tuple):
        return function(*records)  # type: ignore[no-any-return]
    fields = zip(*records, strict=True)
    return type(first)(*(each(function, *field) for field in fields))  # type: ignore[return-value]


def take(record: Record, points: Any) -> Record:
    """Keep some of the points of a batch."""
    return each(lambda array: array[..., points], record)


def join(records: Sequence[Record]) -> Record:
    """Join batches into one."""
    if len(records) == 1:
        return records[0]
    return each(lambda *arrays: np.concatenate(arrays, axis=-1), *records)
