"""An estimate from shots: as a check on the exact values, or for a circuit that is too wide."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from engine.circuits.options import CircuitOptions, postselection
from engine.circuits.rates import Factors, rescaled
from engine.circuits.reading.circuit import Circuit
from engine.circuits.running.summing import Run
from engine.circuits.sampling.matching import Matching
from engine.circuits.sampling.samples import BEST, MATCHING, Estimate, Sample
from engine.circuits.sampling.simulators import Packed, simulator_for
from engine.shared.errors import InputError
from engine.shared.progress import Stages

CONFIDENCE = 0.999
DROPPED = -1
"""A decoder's choice for a syndrome that it discards."""

Judge = Callable[[Packed, Packed], NDArray[np.bool_]]
"""Tells which shots are wrong, from their detectors and observables."""


class Decoder(NamedTuple):
    """The best decoder, as a table of the class of `observables` by the syndrome of `detectors`."""

    detectors: list[int]
    observables: list[int]
    choices: NDArray[np.integer]

    @staticmethod
    def of(run: Run) -> "Decoder":
        """Read the table off a run's last state."""
        readout = run.readout
        kind = np.min_scalar_type(-(2 ** len(readout.observables)))
        choices = np.concatenate([best.astype(kind) for best, _ in readout.chunks(run.state)])
        if readout.dropped is not None:
            choices[readout.dropped] = DROPPED
        return Decoder(readout.detectors, readout.observables, choices)

    def kept(self, detectors: Packed, observables: Packed) -> tuple[Packed, Packed]:
        """Leave out the shots that it discards."""
        keeps = self.choices[_number(detectors, self.detectors)] != DROPPED
        return detectors[keeps], observables[keeps]

    def is_wrong(self, detectors: Packed, observables: Packed) -> NDArray[np.bool_]:
        """Tell which shots it gets wrong."""
        chosen = self.choices[_number(detectors, self.detectors)]
        return np.asarray(chosen != _number(observables, self.observables))


def _number(shots: Packed, bits: list[int]) -> NDArray[np.intp]:
    number = np.zeros(len(shots), dtype=np.intp)
    for place, bit in enumerate(bits):
        number |= (shots[:, bit // 8] >> bit % 8 & 1).astype(np.intp) << place
    return number


def sample(
    circuit: Circuit,
    factors: Factors,
    options: CircuitOptions,
    best: Decoder | None,
    stages: Stages,
) -> Sample:
    """Sample a circuit. Without the best decoder, what is not postselected goes to PyMatching."""
    faults, shots, program = circuit.faults, options.sample or 0, rescaled(circuit.program, factors)
    is_postselected, postselected = postselection(options.postselect, faults)
    checked = [is_postselected(detector) for detector in range(faults.detectors)]
    simulator = simulator_for(program, faults, checked, options)

    is_wrong: Judge | None = None
    decoder, notes = None, tuple[str, ...]()
    if faults.observables and postselected == faults.detectors:
        is_wrong = _is_flipped
    elif faults.observables and best:
        decoder, is_wrong = BEST, best.is_wrong
    elif faults.observables:
        stages("Building the decoder")(0)
        try:
            matching = Matching(program, faults, checked)
            decoder, is_wrong, notes = MATCHING, matching.is_wrong, matching.notes
        except InputError as error:
            notes = (f"Errors were not counted. {error}",)

    accepted = errors = 0
    progress = stages(f"Sampling with {simulator.name}")
    for done in range(0, shots, simulator.batch):
        progress(done / shots)
        detectors, observables = simulator.accepted(min(simulator.batch, shots - done))
        if best:
            detectors, observables = best.kept(detectors, observables)
        accepted += len(detectors)
        if is_wrong and len(detectors):
            errors += int(is_wrong(detectors, observables).sum())
    return Sample(
        shots=shots,
        accepted=accepted,
        errors=errors if is_wrong else None,
        acceptance=_estimate(accepted, shots),
        discard=_estimate(shots - accepted, shots),
        logical_error=_estimate(errors, accepted) if is_wrong and accepted else None,
        confidence=CONFIDENCE,
        sampler=simulator.name,
        decoder=decoder,
        notes=notes,
    )


def _is_flipped(detectors: Packed, observables: Packed) -> NDArray[np.bool_]:
    return np.asarray(observables.any(axis=1))


def _estimate(hits: int, trials: int) -> Estimate:
    tail, misses = (1 - CONFIDENCE) / 2, trials - hits
    low = scipy.special.betaincinv(hits, misses + 1, tail) if hits else 0
    high = scipy.special.betaincinv(hits + 1, misses, 1 - tail) if misses else 1
    return Estimate(hits / trials, float(low), float(high))
