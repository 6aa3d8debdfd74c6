"""Draws a circuit's shots: with Stim, or with Clifft if it has rotations.

A detector or observable counts from its noiseless value where that is certain, and else from 0.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.circuits import memory
from engine.circuits.faults import Bits, Faults
from engine.circuits.imports import clifft, stim
from engine.circuits.options import CircuitOptions
from engine.circuits.program import Program
from engine.circuits.reading import rotations, writing
from engine.shared.errors import InputError, LineError

Packed = NDArray[np.uint8]
"""Bits, eight to a byte with the lowest first. Each row is a shot."""

_BITS_PER_BATCH = 2**24
"""Stim holds the GIL for a whole batch, so a larger one would stall the server."""
_AMPLITUDES_PER_BATCH = 2**22
_BYTES_PER_AMPLITUDE = 24
"""A complex number, and half as much again for Clifft to work in."""


class Simulator(NamedTuple):
    """A circuit that is ready to be sampled.

    Attributes:
        batch: The most shots to ask for at once.
        accepted: Runs so many shots, and returns the detectors and observables of those accepted.
    """

    name: str
    batch: int
    accepted: Callable[[int], tuple[Packed, Packed]]


def packed(bits: Any) -> Packed:
    """Pack the bits of one shot or of many."""
    return np.packbits(np.asarray(bits, dtype=bool), axis=-1, bitorder="little")


def flags(bits: Bits, faults: Faults) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Tell for each detector, and for each observable, whether it is among some bits."""
    return np.isin(np.arange(faults.detectors), bits), np.isin(~np.arange(faults.observables), bits)


def offsets(circuit: Any, faults: Faults) -> tuple[Packed, Packed]:
    """Find the detectors and observables that Stim counts from the other value than we do."""
    if not faults.uncertain:
        detectors, observables = flags((), faults)
    else:
        signs, uncertain = circuit.reference_detector_and_observable_signs(), faults.uncertain
        detectors, observables = map(np.logical_and, signs, flags(uncertain, faults))
    return packed(detectors), packed(observables)


def simulator_for(
    program: Program, faults: Faults, checked: Sequence[bool], options: CircuitOptions
) -> Simulator:
    """Compile a program. `checked` tells for each detector whether it is postselected."""
    size = max(len(faults.locations), faults.detectors + faults.observables, 512)
    batch = max(256, _BITS_PER_BATCH // size // 256 * 256)
    compile_ = _clifft if rotations.has_rotations(program) else _stim
    return compile_(program, faults, checked, options, batch)


def _stim(
    program: Program, faults: Faults, checked: Sequence[bool], options: CircuitOptions, batch: int
) -> Simulator:
    checks, asked = packed(checked), {"bit_packed": True}
    if program.is_error_model:
        source = stim().DetectorErrorModel(str(program))
        sampler = source.compile_sampler(seed=options.seed)
    else:
        source, asked["separate_observables"] = writing.stim_circuit(program), True
        sampler = source.compile_detector_sampler(seed=options.seed)
    offset = offsets(source, faults)

    def accepted(shots: int) -> tuple[Packed, Packed]:
        detectors, observables = map(np.bitwise_xor, sampler.sample(shots, **asked), offset)
        kept = ~(detectors & checks).any(axis=1)
        return detectors[kept], observables[kept]

    return Simulator("Stim", batch, accepted)


def _clifft(
    program: Program, faults: Faults, checked: Sequence[bool], options: CircuitOptions, batch: int
) -> Simulator:
    library, written = clifft(), writing.for_clifft(program)
    ones = [x.astype(int).tolist() for x in flags(faults.ones, faults)]
    try:
        compiled = library.compile(str(written), [int(x) for x in checked], *ones)
    except (library.ParseError, ValueError, RuntimeError) as error:
        raise _refusal(str(error), written) from None
    width = compiled.peak_active_width
    needed = _BYTES_PER_AMPLITUDE << width
    if needed > (can_have := memory.usable(options.memory, needed)):
        raise InputError(
            f"The circuit is too wide to sample: Clifft would hold {width} qubits in a state of "
            f"{memory.size(needed)}, and {memory.size(can_have)} can be had. Use fewer rotations.",
            "sample",
        )
    seeds = np.random.default_rng(options.seed)

    def accepted(shots: int) -> tuple[Packed, Packed]:
        seed = int(seeds.integers(2**63))
        found = library.sample_survivors(compiled, shots, seed=seed, keep_records=True)
        return packed(found.detectors), packed(found.observables)

    return Simulator("Clifft", min(batch, max(1, _AMPLITUDES_PER_BATCH >> width)), accepted)


def _refusal(complaint: str, written: Program) -> InputError:
    """Turn Clifft's complaint about the rewritten circuit into one about the user's."""
    place, _, cause = complaint.partition(": ")
    if place.startswith("Line "):
        before = str(written).splitlines()[: int(place.removeprefix("Line ")) - 1]
        index = sum(not line.endswith(("{", "}")) for line in before)
        for instruction, _ in list(written.written())[index : index + 1]:
            return LineError(instruction.line, f"Clifft cannot sample this: {cause}.")
    return InputError(f"Clifft cannot sample this circuit: {complaint}.", "sample")
