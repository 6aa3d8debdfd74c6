"""Noisy Clifford networks as data, and what comes out of them after postselection."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.knill import pauli
from engine.knill.arithmetic.arrays import Numbers, evaluate, product, total
from engine.knill.arithmetic.plan import Plan, make_plan
from engine.shared.faults import Source

_CONJUGATE: Mapping[str, Callable[..., int]] = {
    "CX": pauli.through_cnot,
    "H": pauli.through_hadamard,
    "SWAP": pauli.through_swap,
}


class Prepare(NamedTuple):
    """A qubit starts in the +1 eigenstate of `basis`, X or Z."""

    basis: str
    qubit: int


class Gate(NamedTuple):
    """An error-free `CX`, `H` or `SWAP`."""

    name: str
    qubits: tuple[int, ...]


class Noise(NamedTuple):
    """An error location. Row `r` of `model` is the product of the generators that `r` picks."""

    model: str
    qubits: tuple[int, ...]
    generators: tuple[int, ...]


class Measure(NamedTuple):
    """A qubit ends in a measurement of `basis`."""

    basis: str
    qubit: int


Step = Prepare | Gate | Noise | Measure


@dataclass(frozen=True, eq=False)
class Network:
    """Steps, and the Pauli operators that are looked at after the last one.

    Attributes:
        checks: A run is accepted if its errors flip none of these.
        outputs: Bit `i` of a result's row tells whether the errors flip `outputs[i]`.
    """

    steps: tuple[Step, ...]
    checks: tuple[int, ...]
    outputs: tuple[int, ...]

    @cached_property
    def locations(self) -> tuple[Noise, ...]:
        """The error locations, in order."""
        return tuple(step for step in self.steps if isinstance(step, Noise))

    @property
    def width(self) -> int:
        """The number of qubits."""
        return 1 + max(qubit for location in self.locations for qubit in location.qubits)

    @cached_property
    def models(self) -> list[str]:
        """The names of the error models that the network needs."""
        return sorted({location.model for location in self.locations})

    @cached_property
    def plan(self) -> Plan:
        """Find what each fault flips, by carrying the observables backwards through the gates."""
        observables = [*self.outputs, *self.checks]
        sources = []
        for step in reversed(self.steps):
            if isinstance(step, Gate):
                observables = [_CONJUGATE[step.name](seen, *step.qubits) for seen in observables]
            elif isinstance(step, Noise):
                faults = (pauli.place(generator, step.qubits) for generator in step.generators)
                masks = [pauli.syndrome(fault, observables) for fault in faults]
                sources.append(Source(self.models.index(step.model), masks))
        return make_plan(sources[::-1], len(self.outputs))

    @cached_property
    def unselected(self) -> "Network":
        """The same steps with nothing discarded, and with the checks as the outputs."""
        return Network(self.steps, checks=(), outputs=self.checks)

    def run(self, **models: Numbers) -> "Outcome":
        """Apply each named model at its locations, and postselect."""
        return Outcome(self, models, evaluate(self.plan, [models[name] for name in self.models]))


class Outcome(NamedTuple):
    """The weight of the accepted runs of a network, for each value of its outputs."""

    network: Network
    models: Mapping[str, Numbers]
    weights: Numbers

    @property
    def likelihoods(self) -> Numbers:
        """The weights, scaled so that no error has 1."""
        return self.weights / self.weights[0]

    @property
    def acceptance(self) -> Numbers:
        """The accepted weight over the weight of all runs."""
        totals = {name: total(self.models[name]) for name in self.network.models}
        all_runs = product(np.stack([totals[noise.model] for noise in self.network.locations]))
        return total(self.weights) / all_runs

    @property
    def discard(self) -> Numbers:
        """The rejected weight over the weight of all runs.

        It is summed over the ways to fail the checks: `1 - acceptance` would lose a small one.
        """
        by_checks = self.network.unselected.run(**self.models).weights
        return total(by_checks[1:]) / total(by_checks)
