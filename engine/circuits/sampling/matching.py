"""Minimum-weight matching, for the samples of a circuit that is too wide for the best decoder."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.circuits.faults import Faults
from engine.circuits.imports import matching_decoder, stim
from engine.circuits.program import Program
from engine.circuits.reading import rotations
from engine.circuits.reading.writing import stim_circuit
from engine.circuits.sampling.simulators import Packed, offsets
from engine.shared.errors import InputError

_LAST_RESORT = 1e-30
"""The chance given to a lone detector's firing, so that every syndrome has a matching."""
_TWIRLED = (
    "PyMatching's weights come from a circuit with S for T, and Pauli noise for other rotations. "
    "The shots are the real circuit's."
)


class Matching:
    """PyMatching on the error model that sinter would give it.

    Attributes:
        notes: What the decoder does not know of the circuit.

    Raises:
        InputError: If the libraries are missing, or the circuit has no model to match on.
    """

    def __init__(self, program: Program, faults: Faults, checked: Sequence[bool]) -> None:
        decoder, notes = matching_decoder(), []
        if program.is_error_model:
            source = model = stim().DetectorErrorModel(str(program))
        else:
            source = stim_circuit(rotations.twirled(program))
            model = _error_model(source)
        model = model.flattened()
        if rotations.has_rotations(program):
            notes.append(_TWIRLED)
        if ignored := _count_hyperedges(model, checked):
            notes.append(
                f"PyMatching ignores {ignored:,} of the model's {model.num_errors:,} errors, which "
                "flip more than two detectors and are not split into pairs. A decoder that suits "
                "this circuit could do far better."
            )
        if notes:
            lone = (f"error({_LAST_RESORT}) D{detector}" for detector in range(faults.detectors))
            model += stim().DetectorErrorModel("\n".join(lone))
        self.notes, self._offsets = tuple(notes), offsets(source, faults)
        try:
            self._decoder = decoder.compile_decoder_for_dem(dem=model)
            self._predict(np.zeros_like(self._offsets[0])[None])  # The graph is built on first use.
        except ValueError as error:
            raise InputError(f"PyMatching cannot use the circuit's errors: {error}") from None

    def is_wrong(self, detectors: Packed, observables: Packed) -> NDArray[np.bool_]:
        """Tell which shots it gets wrong."""
        predicted = self._predict(detectors ^ self._offsets[0]) ^ self._offsets[1]
        return np.asarray((predicted != observables).any(axis=1))

    def _predict(self, detectors: Packed) -> Packed:
        found = self._decoder.decode_shots_bit_packed(bit_packed_detection_event_data=detectors)
        return np.asarray(found)


def _error_model(circuit: Any) -> Any:
    try:
        return circuit.detector_error_model(
            decompose_errors=True,
            ignore_decomposition_failures=True,
            approximate_disjoint_errors=True,
            allow_gauge_detectors=True,
        )
    except ValueError as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"Stim cannot make the error model that matching needs: {cause}") from None


def _count_hyperedges(model: Any, checked: Sequence[bool]) -> int:
    """Count the errors that are accepted, and have a part that is no edge of a graph."""
    ignored = 0
    for error in model:
        if error.type == "error":
            parts = [
                [target.val for target in part if target.is_relative_detector_id()]
                for part in error.target_groups()
            ]
            is_caught = any(checked[detector] for part in parts for detector in part)
            ignored += not is_caught and any(len(part) > 2 for part in parts)
    return ignored
