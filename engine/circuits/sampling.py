"""Stim's own estimate, as a check on ours, or for a circuit that is too wide."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from engine.circuits.imports import stim
from engine.circuits.options import CircuitOptions, postselection
from engine.circuits.problem import Problem, Run
from engine.circuits.program import Program
from engine.circuits.rates import Factors, rescaled
from engine.circuits.reading.circuit import Circuit
from engine.circuits.reading.writing import stim_circuit
from engine.circuits.samples import Estimate, Sample
from engine.shared.progress import Stages

CONFIDENCE = 0.999
_BITS_PER_BATCH = 2**24
"""Stim holds the GIL for a whole batch, so a larger one would stall the server."""

Packed = NDArray[np.uint8]


class Decoder(NamedTuple):
    """The best decoder, as a table of the class of `observables` by the syndrome of `detectors`."""

    detectors: list[int]
    observables: list[int]
    choices: NDArray[np.integer]

    @staticmethod
    def of(problem: Problem, run: Run) -> "Decoder":
        """Read the table off a run's last state."""
        readout = problem.readout
        kind = np.min_scalar_type(2 ** len(readout.observables))
        choices = [best.astype(kind) for best, _ in readout.chunks(run.runner.state())]
        return Decoder(readout.detectors, readout.observables, np.concatenate(choices))

    def is_wrong(self, detectors: Packed, observables: Packed) -> NDArray[np.bool_]:
        """Tell which shots it gets wrong."""
        chosen = self.choices[_number(detectors, self.detectors)]
        return np.asarray(chosen != _number(observables, self.observables))


def _number(shots: Packed, bits: list[int]) -> NDArray[np.intp]:
    number = np.zeros(len(shots), dtype=np.intp)
    for place, bit in enumerate(bits):
        number |= (shots[:, bit // 8] >> bit % 8 & 1).astype(np.intp) << place
    return number


def _sampler(program: Program, seed: int | None) -> Callable[[int], Any]:
    if program.is_error_model:
        of_model = stim().DetectorErrorModel(str(program)).compile_sampler(seed=seed)
        return lambda shots: of_model.sample(shots, bit_packed=True)[:2]
    of_circuit = stim_circuit(program).compile_detector_sampler(seed=seed)
    return lambda shots: of_circuit.sample(shots, separate_observables=True, bit_packed=True)


def sample(
    circuit: Circuit,
    factors: Factors,
    options: CircuitOptions,
    decoder: Decoder | None,
    stages: Stages,
) -> Sample:
    """Sample a circuit. Without a decoder, errors are counted only if all is postselected."""
    faults, shots, progress = circuit.faults, options.sample or 0, stages("Sampling with Stim")
    is_postselected, postselected = postselection(options.postselect, faults)
    checked = np.fromiter(map(is_postselected, range(faults.detectors)), dtype=bool)
    checks = np.packbits(checked, bitorder="little")
    draw = _sampler(rescaled(circuit.program, factors), options.seed)
    size = max(len(faults.locations), faults.detectors + faults.observables, 512)
    batch = max(256, _BITS_PER_BATCH // size // 256 * 256)

    accepted = errors = 0
    for done in range(0, shots, batch):
        progress(done / shots)
        detectors, observables = draw(min(batch, shots - done))
        kept = ~(detectors & checks).any(axis=1)
        accepted += int(kept.sum())
        if decoder:
            errors += int(decoder.is_wrong(detectors[kept], observables[kept]).sum())
        else:
            errors += int(observables[kept].any(axis=1).sum())
    judged = faults.observables > 0 and (decoder is not None or postselected == faults.detectors)
    return Sample(
        shots=shots,
        accepted=accepted,
        errors=errors if judged else None,
        acceptance=_estimate(accepted, shots),
        discard=_estimate(shots - accepted, shots),
        logical_error=_estimate(errors, accepted) if judged and accepted else None,
        confidence=CONFIDENCE,
    )


def _estimate(hits: int, trials: int) -> Estimate:
    tail, misses = (1 - CONFIDENCE) / 2, trials - hits
    low = scipy.special.betaincinv(hits, misses + 1, tail) if hits else 0
    high = scipy.special.betaincinv(hits + 1, misses, 1 - tail) if misses else 1
    return Estimate(hits / trials, float(low), float(high))
