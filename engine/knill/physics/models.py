"""Error models of gates, and the probabilities that are read from them.

A model has one row for each Pauli product, numbered as in `engine.knill.pauli`. The row holds that
error's *likelihood*: its probability divided by the probability of no error.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from engine.knill.arithmetic.arrays import Numbers, largest, total
from engine.knill.settings import Settings

_WITH_ON_CONTROL = np.arange(16).reshape(4, 4)[:, 1:]
_WITH_ON_TARGET = np.arange(16).reshape(4, 4).T[:, 1:]


class Models(NamedTuple):
    """The error models of one level's four gates."""

    prep: Numbers
    meas: Numbers
    cnot: Numbers
    hadamard: Numbers


def physical_models(
    cnot: Numbers, prep: Numbers, settings: Settings, number: Callable[[Fraction], Any] = float
) -> Models:
    """Build level 0 from arrays of error probabilities.

    `settings` gives the shape of the noise, and `number` makes a constant of the arrays' kind.
    """
    one = cnot * 0 + 1

    def model(probability: Numbers, weights: Sequence[Fraction]) -> Numbers:
        likelihood = probability / (one - probability)
        return np.stack([one, *(likelihood * number(w / sum(weights)) for w in weights)])

    x_and_z = Fraction(1), Fraction(1), Fraction(0)
    shape = settings.biased_noise
    return Models(
        prep=model(prep * 2, x_and_z),
        meas=model(prep * number(2 * Fraction(settings.meas_ratio)), x_and_z),
        cnot=model(cnot, shape.rows("cnot")),
        hadamard=model(prep * number(Fraction(3, 2)), shape.rows("hadamard")),
    )


def marginals(cnot: Numbers) -> Numbers:
    """Make a one-qubit model from a CNOT's: each Pauli's likelihood on the worse of its qubits."""
    worse = np.maximum(total(cnot[_WITH_ON_CONTROL]), total(cnot[_WITH_ON_TARGET]))
    return np.concatenate([cnot[:1], worse])


def probabilities(model: Numbers) -> Numbers:
    """Turn likelihoods into probabilities."""
    return model / total(model)


def total_error(model: Numbers) -> Numbers:
    """Return the probability of any error."""
    errors = total(model[1:])
    return errors / (errors + 1)


def worse_basis_error(model: Numbers) -> Numbers:
    """Return the error of a preparation or measurement, which only one Pauli can harm."""
    return largest(probabilities(model)[1:])


def max_error(models: Models) -> Numbers:
    """Return the error probability of the worst gate."""
    errors = worse_basis_error(models.prep), total_error(models.cnot), total_error(models.hadamard)
    return largest(np.stack(errors))
