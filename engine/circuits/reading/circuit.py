"""A circuit that has been read, completed and traced."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from engine.circuits import rates
from engine.circuits.faults import Faults
from engine.circuits.imports import stim
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import completion, parser
from engine.circuits.reading.error_model import error_model_faults
from engine.circuits.reading.tracing import circuit_faults
from engine.shared import text as texts
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part, silent


@dataclass(frozen=True, eq=False)
class Circuit:
    """A program with whatever was added to it, and its faults.

    Attributes:
        notes: What was added, and what is still missing, in sentences.
    """

    program: Program
    faults: Faults
    notes: tuple[str, ...]

    @cached_property
    def noisiest(self) -> dict[str, Instruction]:
        """See `rates.noisiest`."""
        return rates.noisiest(self.program)


def text_from(source: Any) -> str:
    """Get the text of a path, of a file's bytes, or of one of Stim's objects."""
    if isinstance(source, str | os.PathLike):
        if "\n" in str(source):
            raise InputError("Text is taken as a path. Pass a circuit as stim.Circuit(text).")
        source = texts.read_file(os.fspath(source), parser.MAX_BYTES)
    if isinstance(source, bytes):
        parser.check_length(source)
        return texts.decode(source)
    if isinstance(source, stim().Circuit):
        return parser.text_of(source)
    if isinstance(source, stim().DetectorErrorModel):
        return str(source)
    raise InputError(
        "A circuit is a stim.Circuit, a stim.DetectorErrorModel or a path; "
        f"not {type(source).__name__}."
    )


def read_circuit(
    text: str, *, two_qubit: bool = False, one_qubit: bool = False, progress: Progress = silent
) -> Circuit:
    """Read a circuit's text. If it has no noise, the two flags say which kinds to add."""
    program, notes = parser.parse(text, part(progress, 0, 2)), []
    if program.is_error_model:
        if two_qubit or one_qubit:
            message = "A detector error model has no gates, so it can only be rescaled by --scale."
            raise InputError(message, "two_qubit" if two_qubit else "one_qubit")
        parser.check_size(program)
        faults = error_model_faults(program)
        return Circuit(program, faults, _lacks(faults, is_error_model=True))

    if (two_qubit or one_qubit) and not completion.has_noise(program):
        program = completion.with_noise(program, two_qubit=two_qubit, one_qubit=one_qubit)
        added = [completion.TWO_QUBIT_NOISE] * two_qubit + [completion.ONE_QUBIT_NOISE] * one_qubit
        notes.append(
            f"The file has no noise, so this was added: {'; '.join(added)}. MPP, SPP, feedback "
            "and anything tagged [noiseless] stay ideal, and idle qubits do not err."
        )
    parser.check_size(program)
    faults = circuit_faults(program, part(progress, 1, 2))
    if not faults.detectors:
        found = completion.missing_detectors(program)
        program = program._replace(body=(*program.body, *found))
        faults = circuit_faults(program, part(progress, 1, 2)) if found else faults
        notes.append(
            f"The file has no detectors, so Stim's missing_detectors was asked, and found "
            f"{len(found) or 'none'}. To choose your own, add lines such as DETECTOR rec[-1]."
        )
    return Circuit(program, faults, (*notes, *_lacks(faults, is_error_model=False)))


def _lacks(faults: Faults, *, is_error_model: bool) -> tuple[str, ...]:
    noise = (
        "Add lines such as error(0.001) D0 L0."
        if is_error_model
        else "Add lines such as DEPOLARIZE2(0.001) 0 1, or give a two-qubit and a one-qubit rate "
        "(--two-qubit 0.1% --one-qubit 0.1%)."
    )
    observable = (
        "L0 among an error's targets" if is_error_model else "OBSERVABLE_INCLUDE(0) rec[-1]"
    )
    notes = [f"There is no noise, so nothing can go wrong. {noise}"] * (not faults.locations)
    notes += [
        f"There are no observables, so there is no logical error. Add one, as with {observable}."
    ] * (not faults.observables)
    return tuple(notes)
