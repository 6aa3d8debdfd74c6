"""A circuit that has been read, completed and traced."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeGuard

from engine.circuits import rates
from engine.circuits.faults import Faults
from engine.circuits.imports import stim
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import completion, parser, records, rotations
from engine.circuits.reading.detectors import find_detectors
from engine.circuits.reading.error_model import error_model_faults
from engine.circuits.reading.ideal import ideal_kinds
from engine.circuits.reading.tracing import circuit_faults
from engine.shared import text as texts
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part, silent

_ADDED = {
    "two_qubit": "DEPOLARIZE2 after each two-qubit gate (DEPOLARIZE3 after one on three)",
    "one_qubit": (
        "DEPOLARIZE1 after each one-qubit gate, a flip after each reset, and a flip of each "
        "measurement result"
    ),
}
_INSTRUCTION = re.compile(r"\s*\w+(\[[^\]]*\])?(\([^)]*\))?\s+!?[DLXYZ]?\d[\w\s*!^\[\]-]*(#.*)?")
"""An instruction with its targets, which no file is likely to be called."""


@dataclass(frozen=True, eq=False)
class Circuit:
    """A program with whatever was added to it, and its faults.

    Attributes:
        notes: What was added, and what is still missing, in sentences.
        found_detectors: The lines that declare those that the file did not.
    """

    program: Program
    faults: Faults
    notes: tuple[str, ...]
    found_detectors: tuple[str, ...] = ()
    noise_was_added: bool = False

    @cached_property
    def noisiest(self) -> dict[str, Instruction]:
        """See `rates.noisiest`."""
        return rates.noisiest(self.program)

    @cached_property
    def ideal(self) -> list[str]:
        """See `ideal_kinds`."""
        return ideal_kinds(self.program)


def is_path(source: object) -> TypeGuard[str | os.PathLike[str]]:
    """Tell a file's name from a circuit's text.

    >>> [is_path(x) for x in ("H 0", "error(0.1) L0", "run 2.stim", "circuit")]
    [False, False, True, True]
    """
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    if "\n" in source or "\r" in source or not source.strip():
        return False
    return os.path.exists(source) or not _INSTRUCTION.fullmatch(source)  # noqa: PTH110


def text_from(source: Any) -> str:
    """Get the text of a path, of a file's bytes, or of one of Stim's objects. Text stays text."""
    if is_path(source):
        source = texts.read_file(os.fspath(source), parser.MAX_BYTES)
    if isinstance(source, str):
        return source
    if isinstance(source, bytes):
        parser.check_length(source)
        return texts.decode(source)
    if isinstance(source, stim().Circuit):
        return parser.text_of(source)
    if isinstance(source, stim().DetectorErrorModel):
        return str(source)
    raise InputError(
        "A circuit is a stim.Circuit, a stim.DetectorErrorModel, text or a path; "
        f"not {type(source).__name__}."
    )


def read_circuit(
    text: str,
    *,
    two_qubit: bool = False,
    one_qubit: bool = False,
    progress: Progress = silent,
    noise_model: str | None = None,
    postselected: Collection[int] = (),
    gauge: bool = False,
) -> Circuit:
    """Read a circuit's text, and complete it.

    Args:
        text: A circuit or a detector error model.
        two_qubit: Add that kind of noise, if there is no noise.
        one_qubit: Likewise.
        progress: Receives the fraction done.
        noise_model: Replace the noise by that model's.
        postselected: The observables that become detectors.
        gauge: Allow a Clifford circuit detectors and observables that are random.
    """
    program = parser.parse(text, part(progress, 0, 3))
    parser.check_size(program)
    as_written, notes = program, list[str]()
    if program.is_error_model:
        given = {"two_qubit": two_qubit, "one_qubit": one_qubit, "noise_model": noise_model}
        if fields := [name for name, value in given.items() if value]:
            message = "A detector error model has no gates, so it can only be rescaled by --scale."
            raise InputError(message, *fields)
    elif noise_model:
        program = completion.with_model(program, completion.MODELS[noise_model])
        notes += _on_model(as_written, noise_model)
    elif (two_qubit or one_qubit) and not completion.has_noise(program):
        program = completion.with_noise(program, two_qubit=two_qubit, one_qubit=one_qubit)
        notes += _on_added_noise(program, two_qubit=two_qubit, one_qubit=one_qubit)
    if noise_was_added := program is not as_written:
        parser.check_size(program)

    found: tuple[Instruction, ...] = ()
    if not program.is_error_model and all(x.name != "DETECTOR" for x, _ in program.written()):
        found, note = _detectors(program, part(progress, 1, 3), gauge=gauge)
        program = program._replace(body=(*program.body, *found))
        notes.append(note)
    if postselected:
        program = records.with_observables_as_detectors(program, postselected)

    if program.is_error_model:
        faults = error_model_faults(program)
    else:
        faults = circuit_faults(program, part(progress, 2, 3), gauge=gauge)
    notes += _on_postselected(postselected, faults)
    notes += _lacks(faults, is_error_model=program.is_error_model)
    return Circuit(program, faults, tuple(notes), tuple(map(str, found)), noise_was_added)


def _on_model(as_written: Program, name: str) -> Iterator[str]:
    done = "replaced the file's noise" if completion.has_noise(as_written) else "was added"
    yield (
        f"The {name} noise model {done}. MPP, feedback and anything tagged [noiseless] stay ideal."
    )
    if not completion.has_moments(as_written):
        yield "The file has no TICK, so it has no moments, and idle qubits do not err."


def _on_added_noise(noisy: Program, *, two_qubit: bool, one_qubit: bool) -> Iterator[str]:
    kinds = rates.noisiest(noisy)
    if kinds:
        yield (
            f"The file has no noise, so this was added: {'; '.join(_ADDED[x] for x in kinds)}. "
            "MPP, SPP, feedback and anything tagged [noiseless] stay ideal, and idle qubits do "
            "not err."
        )
    for kind, wanted in (("two_qubit", two_qubit), ("one_qubit", one_qubit)):
        name = kind.replace("_", "-")
        if kinds and kind not in kinds:
            yield (
                f"The {name} rate has no effect: the circuit has no operation that it is for."
                if wanted
                else f"No {name} rate was given, so no {name} noise was added."
            )


def _detectors(
    program: Program, progress: Progress, *, gauge: bool
) -> tuple[tuple[Instruction, ...], str]:
    """Find the detectors of a circuit that declares none, and say so."""
    if rotations.has_rotations(program) or (gauge and circuit_faults(program, gauge=True).webs):
        return (), (
            "The file has no detectors, and none were looked for, since that can only be done "
            "for Clifford gates and certain observables. So no result is checked. Add lines such "
            "as DETECTOR rec[-1]."
        )
    if not completion.has_noise(program):  # Locality is measured in faults.
        program = completion.with_noise(program, two_qubit=True, one_qubit=True)
    if not (found := find_detectors(program, progress)):
        return (), (
            "The file has no detectors, and none were found: apart from observables, no parity "
            "of its results is certain. A check is declared as in DETECTOR rec[-1]."
        )
    return found, (
        f"The file has no detectors, so the most local ones were found: {len(found):,} of them. "
        "The answer depends on this choice, at times by orders of magnitude, since a detector "
        "plus an observable is certain too. Check their list, or declare your own with lines "
        "such as DETECTOR rec[-1]."
    )


def _on_postselected(observables: Collection[int], faults: Faults) -> Iterator[str]:
    for detector, index in enumerate(sorted(observables), faults.detectors - len(observables)):
        kept = " It keeps its number, with an error of 0." if index < faults.observables else ""
        yield f"L{index} is postselected as detector {detector}, so it is no observable.{kept}"


def _lacks(faults: Faults, *, is_error_model: bool) -> Iterator[str]:
    if not faults.locations:
        yield f"There is no noise{'' if faults.webs else ', so nothing can go wrong'}. " + (
            "Add lines such as error(0.001) D0 L0."
            if is_error_model
            else "Add lines such as DEPOLARIZE2(0.001) 0 1, or give a two-qubit and a one-qubit "
            "rate (--two-qubit 0.1% --one-qubit 0.1%)."
        )
    if not faults.observables:
        how = "L0 among an error's targets" if is_error_model else "OBSERVABLE_INCLUDE(0) rec[-1]"
        yield f"There are no observables, so there is no logical error. Add one, as with {how}."
